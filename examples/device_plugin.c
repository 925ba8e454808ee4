/* A plug-in for `iolab conform device`, with a whole device stack in it: a proximity switch that
 * has one bit of input and no ISDUs. The first half stands in for your stack; the second is the
 * adapter.
 *
 *     cc -shared -fPIC -Iinclude examples/device_plugin.c -o switch.so
 *     iolab conform device examples/iolab-Switch-20261220-IODD1.1.xml --adapter switch.so
 */
#include <iolab/adapter.h>

/* ---- The stack ---- */

#define BIT_NS UINT64_C(26042) /* COM2 */
#define OCTET_NS (11 * BIT_NS)
#define BACK_TO_SIO_NS UINT64_C(200000000)

enum {
    MC_READ = 0x80,
    MC_CHANNEL = 0x60,
    MC_PAGE = 0x20,
    MC_ADDRESS = 0x1F,
    TYPE_MASK = 0xC0,
    TYPE_0 = 0x00,
    TYPE_2 = 0x80,
    CHECKSUM_MASK = 0x3F,

    MASTER_COMMAND = 0,
    MASTER_CYCLE_TIME = 1,
    FALLBACK = 0x5A,
    DEVICE_STARTUP = 0x97,
    DEVICE_OPERATE = 0x99,
    DEVICE_PREOPERATE = 0x9A,
};

static struct sensor {
    enum {
        SIO,
        WOKEN,
        STARTUP,
        PREOPERATE,
        OPERATE
    } state;
    uint64_t sio_at_ns;
    uint64_t last_octet_ns;
    uint8_t message[3];
    size_t length;
    bool damaged;
    uint8_t page[MC_ADDRESS + 1];
} sensor;

static void sensor_init(void) {
    sensor = (struct sensor){
        .sio_at_ns = UINT64_MAX,
        /* 2.3 ms, TYPE_0 and TYPE_2_1, revision 1.1, 1 bit in with SIO, no outputs, the IDs */
        .page = {[2] = 0x17, 0x00, 0x11, 0x41, 0x00, 0xFF, 0xFF, 0x00, 0x11, 0x03}};
}

/* Over a message whose checksum bits are 0. */
static uint8_t checksum(const uint8_t *octets, size_t length) {
    static const uint8_t bits_of[] = {0x03, 0x0C, 0x30, 0xC0, 0x55, 0xAA};
    unsigned sum = 0x52;
    unsigned result = 0;
    for (size_t i = 0; i < length; i++) {
        sum ^= octets[i];
    }
    for (size_t bit = 0; bit < sizeof bits_of; bit++) {
        result |= (unsigned)__builtin_parity(sum & bits_of[bit]) << bit;
    }
    return (uint8_t)result;
}

static void sensor_write(uint8_t address, uint8_t value, uint64_t now_ns) {
    if (address == MASTER_CYCLE_TIME) {
        sensor.page[address] = value;
    } else if (address != MASTER_COMMAND) {
        return;
    } else if (value == FALLBACK) {
        sensor.sio_at_ns = now_ns + 2 * BACK_TO_SIO_NS;
    } else if (value == DEVICE_STARTUP) {
        sensor.state = STARTUP;
    } else if (value == DEVICE_PREOPERATE && sensor.state == STARTUP) {
        sensor.state = PREOPERATE;
    } else if (value == DEVICE_OPERATE && sensor.state == PREOPERATE) {
        sensor.state = OPERATE;
    }
}

static size_t sensor_answer(uint64_t now_ns, uint8_t *reply) {
    uint8_t mc = sensor.message[0];
    bool on_page = (mc & MC_CHANNEL) == MC_PAGE;
    bool operating = sensor.state == OPERATE;
    size_t length = 0;
    if (sensor.state == WOKEN) {
        sensor.state = STARTUP;
        sensor.sio_at_ns = UINT64_MAX;
    }
    if (sensor.message[1] != (operating ? TYPE_2 : TYPE_0)) {
        sensor.state = STARTUP;
        return 0;
    }
    if (mc & MC_READ) {
        reply[length++] = on_page ? sensor.page[mc & MC_ADDRESS] : 0;
    } else if (on_page) {
        sensor_write(mc & MC_ADDRESS, sensor.message[2], now_ns);
    }
    if (operating) {
        reply[length++] = 1; /* an object is near */
    }
    reply[length] = checksum(reply, length);
    return length + 1;
}

/* What a UART's interrupt would call. Returns the length of the reply, if this ends a message. */
static size_t sensor_receive(uint8_t octet, bool damaged, uint64_t now_ns, uint8_t *reply) {
    if (now_ns - sensor.last_octet_ns > 2 * OCTET_NS) {
        sensor.length = 0;
        sensor.damaged = false;
    }
    sensor.last_octet_ns = now_ns;
    sensor.damaged |= damaged;
    if (sensor.state == SIO || sensor.damaged) {
        return 0;
    }
    sensor.message[sensor.length++] = octet;
    size_t length = sensor.message[0] & MC_READ ? 2 : 3;
    if (sensor.length < length) {
        return 0;
    }
    uint8_t sent = sensor.message[1] & CHECKSUM_MASK;
    sensor.message[1] &= TYPE_MASK;
    sensor.length = 0;
    sensor.damaged = checksum(sensor.message, length) != sent;
    return sensor.damaged ? 0 : sensor_answer(now_ns, reply);
}

static void sensor_wake_up(uint64_t now_ns) {
    if (sensor.state <= WOKEN) {
        sensor.state = WOKEN;
        sensor.sio_at_ns = now_ns + BACK_TO_SIO_NS;
    }
}

static uint64_t sensor_run(uint64_t now_ns) {
    if (now_ns >= sensor.sio_at_ns) {
        sensor.state = SIO;
        sensor.sio_at_ns = UINT64_MAX;
    }
    return sensor.sio_at_ns;
}

/* ---- The adapter. The stack lives in a global, so `self` need only be the host ---- */

static void *create(iol_adapter_host *host, const void *context) {
    (void)context;
    return host;
}

static void destroy(void *self) {
    (void)self;
}

static void power_on(void *self) {
    iol_adapter_host *host = self;
    sensor_init();
    host->set_rate(host, IOL_COM2);
}

static uint64_t process(void *self) {
    iol_adapter_host *host = self;
    uint64_t next_ns = sensor_run(host->now_ns(host));
    host->drive(host, sensor.state == SIO);
    return next_ns;
}

static void receive(void *self, const uint8_t *octets, size_t length) {
    iol_adapter_host *host = self;
    for (size_t i = 0; i < length; i++) {
        uint8_t reply[3];
        uint64_t ended_ns = host->now_ns(host) - (length - 1 - i) * OCTET_NS;
        size_t reply_length = sensor_receive(octets[i], false, ended_ns, reply);
        if (reply_length > 0) {
            host->send(host, 2 * BIT_NS, reply, reply_length);
        }
    }
}

static void receive_error(void *self) {
    iol_adapter_host *host = self;
    uint8_t reply[3];
    sensor_receive(0, true, host->now_ns(host), reply);
}

static void pulse(void *self, uint32_t width_ns) {
    iol_adapter_host *host = self;
    (void)width_ns;
    sensor_wake_up(host->now_ns(host));
}

const iol_device_adapter iol_plugin_device = {
    .stack = {.version = IOL_ADAPTER_VERSION,
              .name = "the example plug-in",
              .create = create,
              .destroy = destroy,
              .power_on = power_on,
              .process = process,
              .receive = receive,
              .receive_error = receive_error,
              .pulse = pulse},
};
