/* Two serial ports. Both ends work alike: each sends only as many octets as the other has granted
 * room for, so a port that is not read holds up neither the other port nor the bus. */
#include "core/backplane/serial.h"

#define BUFFER_SIZE 2048
#define MIN_GRANT (BUFFER_SIZE / 8)
#define GATHER_US 2000 /* octets wait this long for others to share their frames */
#define QUEUE_FRAGMENTS 64
#define PERCENT 100

enum message {
    MODE = 1,           /* port, mode */
    SETUP = 2,          /* port, item, value */
    COMMAND = 3,        /* port, command */
    DATA = 4,           /* port, octets */
    ACKNOWLEDGE = 0x0A, /* plus the port: how many more octets there is room for */

    COMMAND_OVERRUN = 1,

    SHORT_LENGTH = 3,
    SETUP_LENGTH = 7,
    DATA_HEADER = 2,
    MAX_LENGTH = 10 * IOL_BP_FRAGMENT_PAYLOAD,
};

typedef struct buffer {
    uint8_t octets[BUFFER_SIZE];
    uint16_t start;
    uint16_t used;
} buffer;

typedef struct uart {
    buffer to_bus;
    buffer from_bus;
    uint16_t credit;  /* what this end may still send */
    uint16_t granted; /* what the other end may */
    uint32_t sent_us;
    uint32_t overruns;
    bool overrun_due;
    bool holding; /* RTS is low */
} uart;

typedef struct serial {
    uart ports[IOL_BP_SERIAL_PORTS];
    iol_bp_fragment queue[QUEUE_FRAGMENTS];
    uint8_t message[MAX_LENGTH];
} serial;

#define PORT_SETTINGS(name)                                                                        \
    {name, "rate", 115200, 50, 460800}, {name, "data_bits", 8, 5, 8}, {name, "parity", 0, 0, 2},   \
        {name, "stop_bits", 1, 1, 2}, {name, "rts_cts", 1, 0, 1},                                  \
        {name, "high_percent", 80, 1, 99}, {name, "low_percent", 60, 1, 99}, {                     \
        name, "mode", 0, 0, 2                                                                      \
    }

static const iol_bp_setting settings[] = {PORT_SETTINGS("PORT1"), PORT_SETTINGS("PORT2")};

static uart *port_of(const iol_bp_link *link, unsigned number) {
    return &((serial *)link->state)->ports[number];
}

static size_t put(buffer *into, const uint8_t *octets, size_t length) {
    size_t count = 0;
    for (; count < length && into->used < BUFFER_SIZE; count++) {
        into->octets[(into->start + into->used++) % BUFFER_SIZE] = octets[count];
    }
    return count;
}

static size_t peek(const buffer *from, uint8_t *octets, size_t capacity) {
    size_t count = 0;
    for (; count < capacity && count < from->used; count++) {
        octets[count] = from->octets[(from->start + count) % BUFFER_SIZE];
    }
    return count;
}

static void drop(buffer *from, size_t count) {
    from->start = (uint16_t)((from->start + count) % BUFFER_SIZE);
    from->used = (uint16_t)(from->used - count);
}

static void follow_watermarks(const iol_bp_link *link, unsigned number) {
    uart *self = port_of(link, number);
    const int32_t *items = &link->settings[IOL_BP_SERIAL_SETTING(number, 0)];
    int32_t percent = self->to_bus.used * PERCENT / BUFFER_SIZE;
    self->holding = percent >= items[IOL_BP_SERIAL_HIGH_PERCENT] ||
                    (self->holding && percent > items[IOL_BP_SERIAL_LOW_PERCENT]);
}

static void init(iol_bp_link *link) {
    serial *self = link->state;
    iol_bp_link_provide(link, self->queue, QUEUE_FRAGMENTS, self->message, MAX_LENGTH);
}

static void reset(iol_bp_link *link) {
    for (unsigned number = 0; number < IOL_BP_SERIAL_PORTS; number++) {
        port_of(link, number)->credit = 0;
        port_of(link, number)->granted = 0;
    }
}

static bool send_setting(iol_bp_link *link, unsigned own_index) {
    uint8_t number = (uint8_t)(own_index / IOL_BP_SERIAL_ITEMS);
    uint8_t item = own_index % IOL_BP_SERIAL_ITEMS;
    uint32_t value = (uint32_t)link->settings[IOL_BP_COMMON_SETTINGS + own_index];
    if (item == IOL_BP_SERIAL_MODE) {
        return iol_bp_link_send(link, false, (const uint8_t[]){MODE, number, (uint8_t)value},
                                SHORT_LENGTH);
    }
    uint8_t message[SETUP_LENGTH] = {SETUP, number, item};
    iol_put_be(message + SHORT_LENGTH, sizeof value, value);
    return iol_bp_link_send(link, false, message, sizeof message);
}

static void receive(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length) {
    if (is_explicit || length < SHORT_LENGTH) {
        return;
    }
    unsigned number = message[0] >= ACKNOWLEDGE ? message[0] - (unsigned)ACKNOWLEDGE : message[1];
    if (number >= IOL_BP_SERIAL_PORTS) {
        return;
    }
    uart *self = port_of(link, number);
    if (message[0] >= ACKNOWLEDGE) {
        self->credit += iol_get_be16(message + 1);
    } else if (message[0] == DATA) {
        size_t count = iol_bp_least((uint32_t)length - DATA_HEADER, self->granted);
        self->granted -= (uint16_t)put(&self->from_bus, message + DATA_HEADER, count);
    } else if (message[0] == COMMAND && message[2] == COMMAND_OVERRUN) {
        self->overruns++;
    } else if (message[0] == MODE && link->is_module) {
        iol_bp_link_store_setting(link, IOL_BP_SERIAL_SETTING(number, IOL_BP_SERIAL_MODE),
                                  message[2]);
    } else if (message[0] == SETUP && link->is_module && length == SETUP_LENGTH &&
               message[2] < IOL_BP_SERIAL_MODE) {
        iol_bp_link_store_setting(link, IOL_BP_SERIAL_SETTING(number, message[2]),
                                  (int32_t)iol_get_be(message + SHORT_LENGTH, sizeof(int32_t)));
    }
}

static void send_notes(iol_bp_link *link, uint8_t number) {
    uart *self = port_of(link, number);
    uint16_t room = (uint16_t)(BUFFER_SIZE - self->from_bus.used - self->granted);
    uint8_t grant[SHORT_LENGTH] = {ACKNOWLEDGE + number};
    iol_put_be(grant + 1, sizeof room, room);
    if (room >= MIN_GRANT && iol_bp_link_send(link, false, grant, sizeof grant)) {
        self->granted += room;
    }
    if (self->overrun_due) {
        const uint8_t report[] = {COMMAND, number, COMMAND_OVERRUN};
        self->overrun_due = !iol_bp_link_send(link, false, report, sizeof report);
    }
}

static bool send_data(iol_bp_link *link, uint8_t number) {
    uart *self = port_of(link, number);
    uint8_t message[MAX_LENGTH] = {DATA, number};
    size_t count = peek(&self->to_bus, message + DATA_HEADER,
                        iol_bp_least(self->credit, MAX_LENGTH - DATA_HEADER));
    if (count == 0 || !iol_bp_link_send(link, false, message, DATA_HEADER + count)) {
        return false;
    }
    drop(&self->to_bus, count);
    self->credit -= (uint16_t)count;
    follow_watermarks(link, number);
    return true;
}

static uint32_t process(iol_bp_link *link, uint32_t now_us) {
    uint32_t wait_us = IOL_NO_DEADLINE;
    for (uint8_t number = 0; number < IOL_BP_SERIAL_PORTS; number++) {
        uart *self = port_of(link, number);
        send_notes(link, number);
        if (self->to_bus.used == 0 || self->credit == 0) {
            continue;
        }
        if (now_us - self->sent_us >= GATHER_US) {
            self->sent_us = now_us;
            while (send_data(link, number)) {
            }
        }
        wait_us = iol_bp_least(wait_us, self->sent_us + GATHER_US - now_us);
    }
    return wait_us;
}

static size_t read_port(iol_bp_link *link, unsigned number, uint8_t *octets, size_t capacity) {
    buffer *from = &port_of(link, number)->from_bus;
    size_t count = peek(from, octets, capacity);
    drop(from, count);
    return count;
}

static size_t write_port(iol_bp_link *link, unsigned number, const uint8_t *octets, size_t length) {
    size_t count = put(&port_of(link, number)->to_bus, octets, length);
    follow_watermarks(link, number);
    return count;
}

int32_t iol_bp_serial_setting(const iol_bp_link *link, unsigned port, iol_bp_serial_item item) {
    return link->settings[IOL_BP_SERIAL_SETTING(port, (unsigned)item)];
}

bool iol_bp_serial_has_octets(const iol_bp_link *link, unsigned port) {
    return port_of(link, port)->from_bus.used > 0;
}

bool iol_bp_serial_is_ready(const iol_bp_link *link, unsigned port) {
    return !port_of(link, port)->holding;
}

void iol_bp_serial_report_overrun(iol_bp_link *link, unsigned port) {
    port_of(link, port)->overrun_due = true;
}

uint32_t iol_bp_serial_overruns(const iol_bp_link *link, unsigned port) {
    return port_of(link, port)->overruns;
}

static const iol_bp_behaviour behaviour = {
    .init = init,
    .reset = reset,
    .receive = receive,
    .process = process,
    .send_setting = send_setting,
    .read = read_port,
    .write = write_port,
};

const iol_bp_type iol_bp_serial = {
    .code = 4,
    .name = "serial",
    .prefix = "SERIAL",
    .settings = settings,
    .setting_count = IOL_BP_COUNT(settings),
    .data_in = IOL_BP_SERIAL_IN,
    .data_out = IOL_BP_SERIAL_OUT,
    .channel_count = IOL_BP_SERIAL_PORTS,
    .state_size = sizeof(serial),
    .behaviour = &behaviour,
};
