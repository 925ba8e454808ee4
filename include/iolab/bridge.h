/* The serial bridge: RS-232 or RS-485 equipment as an IO-Link device. Freestanding.
 *
 * Its `device` is wired to the IO-Link line as <iolab/device.h> says. The serial functions are for
 * the interrupt handler of a second UART, on the same processor core as the main loop, which never
 * has to mask that interrupt. Both use one microsecond clock. */
#ifndef IOLAB_BRIDGE_H
#define IOLAB_BRIDGE_H

#include <iolab/bridge_controller.h>
#include <iolab/flash_store.h>
#include <iolab/parameters.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_BRIDGE_RING 512
#define IOL_BRIDGE_IMAGE_ROOM 256 /* a sector of 512 octets is enough to store it */

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_bridge_config {
    iol_rate rate;             /* IOL_COM2, as in the IODD, or IOL_COM3 */
    uint32_t cycle_time_us;    /* 35200, or 4000 at COM3; raised to what the rate allows */
    bool rs485;                /* two wires: driver enable, and no RTS or CTS */
    bool has_9_bits;           /* otherwise the frame 9N is refused */
    const char *serial_number; /* up to 16 characters */
    const iol_flash *flash;    /* NULL to store nothing */

    /* As in iol_device_config. */
    uint32_t latency_us;
    void (*guard)(void *user, bool enter);
    void *user;
} iol_bridge_config;

/* Members will be added, and 0 will be their default. */
typedef struct iol_bridge_sensors {
    bool inputs[2]; /* DIN1 and DIN2 */
    bool output_shorted;
    int8_t temperature_c;
    uint16_t supply_mv;
} iol_bridge_sensors;

typedef struct iol_bridge_line {
    uint32_t baud;
    uint8_t data_bits; /* 7, 8 or 9; a ninth is sent as 0, and ignored */
    char parity;       /* 'N', 'E' or 'O' */
    uint8_t stop_bits;
    bool uses_rts;
    bool uses_cts;
} iol_bridge_line;

/* What the bridge wants of its board, now. */
typedef struct iol_bridge_action {
    iol_bridge_line line;
    bool line_changed; /* set the UART up anew; true in the first pass too */
    bool output_on;    /* the switched 24 V */
    bool link_led;
    bool power_led;
} iol_bridge_action;

/* Declared so that you can allocate it. Its members are private, other than the first. */
typedef struct iol_bridge {
    iol_device device;

    const iol_bridge_config *config;
    iol_device_config device_config;
    iol_parameters_config parameters_config;
    iol_parameters parameters;
    iol_flash_store store;
    iol_bridge_line line;
    bool line_changed;

    /* Each member of these two has one writer. Positions count octets, and wrap. */
    volatile struct iol_bridge_ring {
        uint32_t last_us; /* the interrupt's */
        uint16_t head;
        uint8_t fault;
        uint8_t faults;
        uint8_t octets[IOL_BRIDGE_RING];
        uint8_t starts[IOL_BRIDGE_RING / 8]; /* a bit for each octet that came after a silence */

        uint32_t silence_us; /* the main loop's */
        uint32_t held_us;    /* when RTS was last found low within a message */
        uint32_t quiet_us;   /* the start of the last silence that was found */
        uint16_t held_at;    /* the head then */
        uint16_t tail;
        uint16_t quiet; /* the head, when the line was last found silent */
        uint16_t limit;
        uint8_t faults_seen;
        uint8_t mask;
        uint8_t to_skip;
        bool uses_rts;
        bool is_closed;
    } ring;

    volatile struct iol_bridge_sender {
        uint16_t taken; /* the interrupt's */
        uint16_t gone;

        uint16_t start; /* the main loop's */
        uint16_t end;
        bool uses_cts;
        uint8_t octets[IOL_BRIDGE_MAX_MESSAGE + 1];
    } sender;

    struct iol_bridge_job {
        uint32_t since_us;
        uint16_t progress; /* of the sender at that time */
        uint8_t state;
        uint8_t toggle; /* TI, as last seen */
        uint8_t announced;
        uint8_t size;
        uint8_t done;
        uint8_t header;
        uint8_t block[IOL_BRIDGE_BLOCK];
    } job;

    struct iol_bridge_monitor {
        uint32_t tick_us;
        uint8_t tick; /* within the second */
        bool has_measured;
        bool too_cold;
        bool too_hot;
        bool supply_low;
        bool shorted;
        bool store_failed;
    } monitor;

    uint8_t values[IOL_BRIDGE_IMAGE_ROOM];
    uint8_t staged[IOL_BRIDGE_IMAGE_ROOM];
    uint8_t stored[IOL_BRIDGE_IMAGE_ROOM];
} iol_bridge;

/* What one M-sequence of the bridge may take at that rate. */
uint32_t iol_bridge_shortest_cycle_us(iol_rate rate);

/* Powers it on, before either line runs. The configuration must outlive it. */
void iol_bridge_init(iol_bridge *bridge, const iol_bridge_config *config, uint32_t now_us);

/* One pass of the main loop. Call it after each M-sequence, after the serial interrupt, and when
 * the microseconds that it returned have passed; more often does no harm. Then have the serial
 * interrupt run, since there may be octets to send or a new level of RTS. */
uint32_t iol_bridge_process(iol_bridge *bridge, uint32_t now_us, const iol_bridge_sensors *sensors,
                            iol_bridge_action *action);

/* ---- The serial interrupt ---- */

/* An octet has ended. */
void iol_bridge_receive(iol_bridge *bridge, uint8_t octet, uint32_t now_us);

/* In its place: IOL_BRIDGE_PARITY, _NOISE, _FRAMING, or _OVERFLOW for the UART's own overrun. */
void iol_bridge_receive_error(iol_bridge *bridge, uint8_t error, uint32_t now_us);

/* The UART has room. False if there is nothing to send, or CTS is in use and forbids it. */
bool iol_bridge_transmit(iol_bridge *bridge, bool cts, uint8_t *octet);

/* The stop bit of the last octet that was taken has ended. */
void iol_bridge_transmitted(iol_bridge *bridge);

/* True while the equipment may send. */
bool iol_bridge_rts(const iol_bridge *bridge);

/* RS-485: true from when an octet is taken, so set the pin before the UART gets it, until
 * iol_bridge_transmitted(). What is received meanwhile is the echo, and is ignored. */
bool iol_bridge_driver_enable(const iol_bridge *bridge);

#ifdef __cplusplus
}
#endif
#endif
