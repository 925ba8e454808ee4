/* A module of the plug-and-play CAN backplane, and the module types. Freestanding.
 * docs/backplane-protocol.md has the frames, and <iolab/rack.h> the controller.
 *
 * Give each frame to `receive`. Call `process` after any other function and when the microseconds
 * that it returned have passed. Then, and whenever a frame has left, call `transmit` until it has
 * no more. Calls on one module must not overlap. */
#ifndef IOLAB_BACKPLANE_H
#define IOLAB_BACKPLANE_H

#include <iolab/master.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_CAN_MAX_DATA 8
#define IOL_CAN_MAX_ID 0x7FF
#define IOL_CAN_NO_ID 0x800 /* loses to every identifier */

/* Members will be added, and 0 will be their default. */
typedef struct iol_can_frame {
    uint16_t id;
    uint8_t length;
    uint8_t data[IOL_CAN_MAX_DATA];
} iol_can_frame;

#define IOL_BP_BITRATE 1000000
#define IOL_BP_MAX_MAC 127

/* Of one type. These may rise. */
#define IOL_BP_MAX_POINTS 24
#define IOL_BP_MAX_SETTINGS 32

/* ---- Module types ---- */

/* An input or output. Those of one direction fill one frame at most, in their order.
 * Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_bp_point {
    const char *name; /* "IN1" */
    bool is_output;
    uint8_t bits; /* 1, or up to 30 for a signed number */
} iol_bp_point;

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_bp_setting {
    const char *point; /* the point or port that it belongs to, or NULL */
    const char *name;
    int32_t initial;
    int32_t min;
    int32_t max;
} iol_bp_setting;

/* Lower codes are kept for the library's types. */
#define IOL_BP_FIRST_OWN_TYPE 128

/* One type, for both ends. Yours gives the members down to `setting_count`.
 * Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_bp_type {
    uint8_t code;
    const char *name;   /* "motor" */
    const char *prefix; /* of its modules' names, unless a template says otherwise: "MOTOR" */
    const iol_bp_point *points;
    uint8_t point_count;
    bool is_analogue;               /* its points travel as that kind */
    const iol_bp_setting *settings; /* its own */
    uint8_t setting_count;

    size_t state_size; /* to be read: the memory that iol_bp_module_init() needs for it */

    /* private */
    uint8_t data_in;
    uint8_t data_out;
    uint8_t channel_count;
    const struct iol_bp_behaviour *behaviour;
} iol_bp_type;

extern const iol_bp_type iol_bp_digital;  /* IN1 to IN8, OUT1 to OUT8 */
extern const iol_bp_type iol_bp_motor;    /* the same, and RUN */
extern const iol_bp_type iol_bp_analogue; /* IN1 to IN4, OUT1 to OUT4, of 16 bits */
extern const iol_bp_type iol_bp_serial;
extern const iol_bp_type iol_bp_ethernet;
extern const iol_bp_type iol_bp_iolink;

/* All of the library's types, ended by NULL. */
extern const iol_bp_type *const iol_bp_types[];

/* A type's settings are `cycle_ms` and `watchdog_ms`; then one for each point: an output's `safe`
 * value, a bit input's `debounce_ms`, a wider one's `deadband`; and last its own. */
unsigned iol_bp_setting_count(const iol_bp_type *type);
iol_bp_setting iol_bp_setting_at(const iol_bp_type *type, unsigned index);

/* ---- Links: one end of the connection between the controller and one module ---- */

/* These four are private parts of a link, and declared so that you can allocate one. */
#define IOL_BP_EXPLICIT_FRAGMENTS 96
#define IOL_BP_MAX_EXPLICIT 256

typedef struct iol_bp_fragment {
    uint8_t length;
    uint8_t data[IOL_CAN_MAX_DATA];
} iol_bp_fragment;

typedef struct iol_bp_stream {
    iol_bp_fragment *queue;
    uint8_t *message;
    uint16_t queue_capacity;
    uint16_t message_capacity;
    uint16_t first; /* in the queue: the oldest that is not acknowledged */
    uint16_t queued;
    uint16_t received;
    uint32_t probe_us;
    uint32_t acknowledge_us;
    uint8_t first_count;
    uint8_t next; /* these two count from `first` */
    uint8_t sent;
    uint8_t expected;
    uint8_t unacknowledged;
    uint8_t ahead; /* how far the last fragment was beyond a gap */
    bool moved;
    bool acknowledge_due;
    bool gap_due;
} iol_bp_stream;

typedef struct iol_bp_link {
    /* To be read. */
    const iol_bp_type *type;
    uint32_t serial;
    uint8_t mac;   /* 0 without an address */
    bool running;  /* it has an address and its settings */
    bool alive;    /* and the other end's points arrive in time */
    bool blinking; /* at the module: to be shown */
    /* Of the points. At the module, inputs are debounced, and outputs are safe unless `alive`. */
    int32_t values[IOL_BP_MAX_POINTS];
    int32_t settings[IOL_BP_MAX_SETTINGS];

    /* private */
    void *state;
    bool is_module;
    uint8_t session;
    bool open;
    bool points_due;
    bool repeat_due;
    bool start_due;
    bool blink_due;
    uint16_t blink_ms;
    uint32_t blink_end_us;
    uint32_t unsent_settings;
    uint32_t cycle_us;
    uint32_t heard_us;
    iol_bp_stream streams[2];
    iol_bp_fragment explicit_queue[IOL_BP_EXPLICIT_FRAGMENTS];
    uint8_t explicit_message[IOL_BP_MAX_EXPLICIT];
} iol_bp_link;

/* The channels of a serial or Ethernet link, at either end. Both return how much they moved. A
 * serial channel is a port's octets. An Ethernet channel moves one whole frame or nothing; the
 * module has one for each port, and the controller one for both. */
size_t iol_bp_link_read(iol_bp_link *link, unsigned channel, uint8_t *octets, size_t capacity);
size_t iol_bp_link_write(iol_bp_link *link, unsigned channel, const uint8_t *octets, size_t length);

/* ---- Modules ---- */

typedef struct iol_bp_module {
    iol_bp_link link;

    /* private */
    int32_t pins[IOL_BP_MAX_POINTS];
    uint32_t pin_changed_us[IOL_BP_MAX_POINTS];
    uint32_t random;
    uint32_t contact_us;
    uint32_t answer_us;
    uint8_t answer;
} iol_bp_module;

/* Powers it on. `state` is `type->state_size` zeroed octets. Serial numbers are unique in a type.
 */
void iol_bp_module_init(iol_bp_module *module, const iol_bp_type *type, uint32_t serial,
                        void *state);

/* False if the frame was of no concern to it. */
bool iol_bp_module_receive(iol_bp_module *module, const iol_can_frame *frame, uint32_t now_us);
uint32_t iol_bp_module_process(iol_bp_module *module, uint32_t now_us);

/* `waiting` is the identifier of the most urgent frame that the CAN controller still holds, or
 * IOL_CAN_NO_ID. Only a more urgent frame is given, so none ever waits behind a lesser one. */
bool iol_bp_module_transmit(iol_bp_module *module, uint16_t waiting, iol_can_frame *frame);

/* What an input's pin shows. */
void iol_bp_module_set_pin(iol_bp_module *module, unsigned point, int32_t value, uint32_t now_us);

/* ---- Serial modules. Ports count from 0 ---- */

#define IOL_BP_SERIAL_PORTS 2

typedef enum iol_bp_serial_item {
    IOL_BP_SERIAL_RATE = 0,
    IOL_BP_SERIAL_DATA_BITS = 1,
    IOL_BP_SERIAL_PARITY = 2, /* 0 none, 1 odd, 2 even */
    IOL_BP_SERIAL_STOP_BITS = 3,
    IOL_BP_SERIAL_RTS_CTS = 4,
    IOL_BP_SERIAL_HIGH_PERCENT = 5,
    IOL_BP_SERIAL_LOW_PERCENT = 6,
    IOL_BP_SERIAL_MODE = 7, /* 0 EIA-232, 1 EIA-422, 2 EIA-485 */
} iol_bp_serial_item;

/* What the port's UART is to be set to. */
int32_t iol_bp_serial_setting(const iol_bp_link *link, unsigned port, iol_bp_serial_item item);

/* At the module: RTS, which falls at the high watermark and rises at the low one. */
bool iol_bp_serial_is_ready(const iol_bp_link *link, unsigned port);

/* At the module: the UART has received octets that could not be written. */
void iol_bp_serial_report_overrun(iol_bp_link *link, unsigned port);

/* ---- Ethernet modules ---- */

#define IOL_BP_ETHERNET_PORTS 2
#define IOL_BP_MAX_ETHERNET_FRAME 1518 /* with a VLAN tag, without the checksum */

/* At the module: a cable was plugged or pulled. */
void iol_bp_ethernet_set_carrier(iol_bp_link *link, unsigned port, bool present);

/* At either end. */
bool iol_bp_ethernet_has_carrier(const iol_bp_link *link, unsigned port);

/* ---- IO-Link master modules. Ports count from 0 ---- */

#define IOL_BP_IOLINK_PORTS 4

/* At the module, once for each port after power-on: this initializes the master port, which the
 * board joins to its line. Call iol_master_process() after iol_bp_module_process(). */
void iol_bp_iolink_attach(iol_bp_link *link, unsigned port, iol_master_port *master);

#ifdef __cplusplus
}
#endif
#endif
