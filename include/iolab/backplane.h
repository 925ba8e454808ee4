/* The plug-and-play CAN backplane: its module side, its controller side, and the module types.
 * Freestanding. docs/backplane-protocol.md has the frames; <iolab/rack.h> adds names and a
 * registry.
 *
 * Both sides are driven alike. Give each frame to `receive`. Call `process` after any other
 * function and when the microseconds that it returned have passed. Then, and whenever a frame has
 * left, call `transmit` until it has no more. Calls on one side must not overlap. */
#ifndef IOLAB_BACKPLANE_H
#define IOLAB_BACKPLANE_H

#include <iolab/master.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_CAN_MAX_DATA 8
#define IOL_CAN_MAX_ID 0x7FF
#define IOL_CAN_NO_ID 0x800 /* loses to every identifier */

typedef struct iol_can_frame {
    uint16_t id;
    uint8_t length;
    uint8_t data[IOL_CAN_MAX_DATA];
} iol_can_frame;

#define IOL_BP_BITRATE 1000000
#define IOL_BP_MAX_MAC 127
#define IOL_BP_MAX_MESSAGE 2048
#define IOL_BP_MAX_POINTS 24
#define IOL_BP_MAX_SETTINGS 32

/* The high four bits of an identifier. "In" is towards the controller. */
typedef enum iol_bp_kind {
    IOL_BP_ERROR = 0,
    IOL_BP_DIGITAL_IN = 1,
    IOL_BP_DIGITAL_OUT = 2,
    IOL_BP_ANALOGUE_IN = 3,
    IOL_BP_ANALOGUE_OUT = 4,
    IOL_BP_SERIAL_IN = 5,
    IOL_BP_SERIAL_OUT = 6,
    IOL_BP_ETHERNET_IN = 7,
    IOL_BP_ACKNOWLEDGE = 8,
    IOL_BP_ETHERNET_OUT = 9,
    IOL_BP_IOLINK_IN = 10,
    IOL_BP_IOLINK_OUT = 11,
    IOL_BP_EXPLICIT_IN = 12,
    IOL_BP_EXPLICIT_OUT = 13,
    IOL_BP_PRESENCE = 14,
    IOL_BP_MANAGEMENT = 15,
} iol_bp_kind;

/* ---- Module types ---- */

typedef struct iol_bp_link iol_bp_link;

/* An input or output. Those of one direction fill one frame at most, in their order. Each has one
 * setting: an output its `safe` value, a bit input its `debounce_ms`, a wider one its `deadband`.
 */
typedef struct iol_bp_point {
    const char *name; /* "IN1" */
    bool is_output;
    uint8_t bits; /* 1, or up to 30 for a signed number */
} iol_bp_point;

typedef struct iol_bp_setting {
    const char *point; /* the point or port that it belongs to, or NULL */
    const char *name;
    int32_t initial;
    int32_t min;
    int32_t max;
} iol_bp_setting;

/* A type's settings are these, then one for each point, then its own. */
enum iol_bp_common_setting {
    IOL_BP_CYCLE_MS = 0,    /* how often points are sent when nothing changes */
    IOL_BP_WATCHDOG_MS = 1, /* after so much silence outputs are safe, and inputs are bad */
    IOL_BP_COMMON_SETTINGS = 2,
};

/* One type, for both ends. A type that has only points needs no more than its first members.
 * Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_bp_type {
    uint8_t code;
    const char *name;   /* "motor" */
    const char *prefix; /* of its modules' names, unless a template says otherwise: "MOTOR" */
    const iol_bp_point *points;
    uint8_t point_count;
    bool is_analogue; /* its points travel as that kind */

    const iol_bp_setting *settings; /* its own */
    uint8_t setting_count;
    uint8_t data_in; /* the kinds of its stream of messages, if it has one */
    uint8_t data_out;
    uint8_t channel_count; /* for `read` and `write`, at the module */
    size_t state_size;     /* of `state` in each of its links */

    /* Once. It hands the link the memory for its data stream. */
    void (*init)(iol_bp_link *link);
    /* The session has ended: what was on its way is lost. */
    void (*reset)(iol_bp_link *link);
    /* A message of its data stream, or an explicit one that begins with 0x10 or more. */
    void (*receive)(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length);
    /* While the link runs. Returns the microseconds that it can wait. */
    uint32_t (*process)(iol_bp_link *link, uint32_t now_us);
    /* Sends one of its own settings, if not as an explicit message. False if there is no room. */
    bool (*send_setting)(iol_bp_link *link, unsigned own_index);
    size_t (*read)(iol_bp_link *link, unsigned channel, uint8_t *octets, size_t capacity);
    size_t (*write)(iol_bp_link *link, unsigned channel, const uint8_t *octets, size_t length);
} iol_bp_type;

extern const iol_bp_type iol_bp_digital;  /* IN1 to IN8, OUT1 to OUT8 */
extern const iol_bp_type iol_bp_motor;    /* the same, and RUN */
extern const iol_bp_type iol_bp_analogue; /* IN1 to IN4, OUT1 to OUT4, of 16 bits */
extern const iol_bp_type iol_bp_serial;
extern const iol_bp_type iol_bp_ethernet;
extern const iol_bp_type iol_bp_iolink;

/* All of the above, ended by NULL. */
extern const iol_bp_type *const iol_bp_types[];

unsigned iol_bp_setting_count(const iol_bp_type *type);
iol_bp_setting iol_bp_setting_at(const iol_bp_type *type, unsigned index);

/* ---- Links: one end of the connection between the controller and one module ---- */

typedef struct iol_bp_fragment {
    uint8_t length;
    uint8_t data[IOL_CAN_MAX_DATA];
} iol_bp_fragment;

/* Messages both ways, whole, once and in order. Its members are private. */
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

#define IOL_BP_EXPLICIT_FRAGMENTS 96
#define IOL_BP_MAX_EXPLICIT 256

struct iol_bp_link {
    /* To be read. */
    const iol_bp_type *type;
    void *state; /* the type's */
    uint32_t serial;
    uint8_t mac; /* 0 without an address */
    bool is_module;
    bool running;  /* it has an address and its settings */
    bool alive;    /* and the other end's points arrive in time */
    bool blinking; /* at the module: to be shown */
    /* Of the points. At the module, inputs are debounced, and outputs are safe unless `alive`. */
    int32_t values[IOL_BP_MAX_POINTS];
    int32_t settings[IOL_BP_MAX_SETTINGS];

    /* private */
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
};

/* For types: the memory of the data stream, and sending. A message takes a fragment for each 7
 * octets. Sending is false if the link has no session, or no room now. */
void iol_bp_link_provide(iol_bp_link *link, iol_bp_fragment *queue, uint16_t queue_capacity,
                         uint8_t *message, uint16_t message_capacity);
bool iol_bp_link_send(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length);

/* The channels of a serial or Ethernet link, at either end. Both return how much they moved. A
 * serial channel is a port's octets. An Ethernet channel moves one whole frame or nothing; the
 * module has one for each port, and the controller one for both. */
size_t iol_bp_link_read(iol_bp_link *link, unsigned channel, uint8_t *octets, size_t capacity);
size_t iol_bp_link_write(iol_bp_link *link, unsigned channel, const uint8_t *octets, size_t length);

/* ---- The module side ---- */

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

/* ---- The controller side ---- */

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_bp_controller_setup {
    uint32_t poll_period_ms; /* 500; from 100 to 600000 */
    uint8_t missed_polls;    /* after which a module is removed; 3 */

    /* A module without a link has answered. It will again, until it is added. */
    void (*on_stranger)(void *user, uint8_t type_code, uint32_t serial);
    /* The time for answers is over: a good moment to add strangers. */
    void (*on_round)(void *user);
    /* The link has missed its polls, and the controller has let go of it. */
    void (*on_removed)(void *user, iol_bp_link *link);
    void *user;
} iol_bp_controller_setup;

/* Declared so that you can allocate it. Its members are private. */
typedef struct iol_bp_controller {
    iol_bp_controller_setup setup;
    struct iol_bp_slot {
        iol_bp_link *link;
        uint8_t missed;
        bool answered;
        bool assign_due;
    } slots[IOL_BP_MAX_MAC + 1];
    uint32_t poll_us;
    uint32_t round_end_us;
    uint8_t highest_mac;
    uint8_t turn;
    uint8_t bulk_in;
    uint8_t bulk_out;
    bool in_round;
    bool round_due;
    bool who_due;
    bool yielding;
} iol_bp_controller;

void iol_bp_controller_init(iol_bp_controller *controller, const iol_bp_controller_setup *setup,
                            uint32_t now_us);

/* Returns the link that the frame was for, or NULL. */
iol_bp_link *iol_bp_controller_receive(iol_bp_controller *controller, const iol_can_frame *frame,
                                       uint32_t now_us);
uint32_t iol_bp_controller_process(iol_bp_controller *controller, uint32_t now_us);
bool iol_bp_controller_transmit(iol_bp_controller *controller, uint16_t waiting,
                                iol_can_frame *frame);

/* The controller's end. It is the caller's, and keeps its settings, outputs and queued octets from
 * one module to the next. `state` is `type->state_size` zeroed octets. */
void iol_bp_link_init(iol_bp_link *link, const iol_bp_type *type, void *state);

/* Gives the module with that serial number this link and a MAC ID, the preferred one if that is
 * free, when it next answers. False if all are taken. */
bool iol_bp_controller_add(iol_bp_controller *controller, iol_bp_link *link, uint32_t serial,
                           uint8_t preferred_mac);

/* Whether a module of this type did not answer in this round: a stranger may be its replacement. */
bool iol_bp_controller_misses(const iol_bp_controller *controller, const iol_bp_type *type);

/* These are false for a value that is out of range. */
bool iol_bp_link_set_output(iol_bp_link *link, unsigned point, int32_t value);
bool iol_bp_link_configure(iol_bp_link *link, unsigned setting, int32_t value);

void iol_bp_link_blink(iol_bp_link *link, uint16_t duration_ms);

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
    IOL_BP_SERIAL_ITEMS = 8,
} iol_bp_serial_item;

/* The index of a port's setting. */
#define IOL_BP_SERIAL_SETTING(port, item)                                                          \
    (IOL_BP_COMMON_SETTINGS + (port)*IOL_BP_SERIAL_ITEMS + (item))

/* Whether there is anything to read. */
bool iol_bp_serial_has_octets(const iol_bp_link *link, unsigned port);

/* At the module: RTS, which falls at the high watermark and rises at the low one. */
bool iol_bp_serial_is_ready(const iol_bp_link *link, unsigned port);

/* At the module: the UART has received octets that could not be written. */
void iol_bp_serial_report_overrun(iol_bp_link *link, unsigned port);

/* At the controller: how often that was reported. */
uint32_t iol_bp_serial_overruns(const iol_bp_link *link, unsigned port);

/* ---- Ethernet modules ---- */

#define IOL_BP_ETHERNET_PORTS 2
#define IOL_BP_MAX_ETHERNET_FRAME 1518 /* with a VLAN tag, without the checksum */

/* At the module: a cable was plugged or pulled. */
void iol_bp_ethernet_set_carrier(iol_bp_link *link, unsigned port, bool present);
bool iol_bp_ethernet_has_carrier(const iol_bp_link *link, unsigned port);

/* ---- IO-Link master modules. Ports count from 0 ---- */

#define IOL_BP_IOLINK_PORTS 4

/* At the module, once for each port after power-on: this initializes the master port, which the
 * board joins to its line. Call iol_master_process() after iol_bp_module_process(). */
void iol_bp_iolink_attach(iol_bp_link *link, unsigned port, iol_master_port *master);

/* The rest is for the controller: the services of <iolab/master.h>, answered from what was last
 * heard. A port's configuration, backup and outputs go to each module that takes the link. While
 * there is none, its state is IOL_PORT_NOT_AVAILABLE. Ports start in IOL_MODE_AUTOSTART. */
typedef struct iol_bp_iolink_listener {
    void (*on_event)(void *user, iol_event event);
    void (*on_backup)(void *user, const iol_backup *backup);
    void *user;
} iol_bp_iolink_listener;

void iol_bp_iolink_listen(iol_bp_link *link, unsigned port, iol_bp_iolink_listener listener);

/* Starts the port with what was stored. `backup` may be NULL. */
uint16_t iol_bp_iolink_open(iol_bp_link *link, unsigned port, const iol_port_config *config,
                            const iol_backup *backup);
uint16_t iol_bp_iolink_configure(iol_bp_link *link, unsigned port, const iol_port_config *config);
void iol_bp_iolink_status(const iol_bp_link *link, unsigned port, iol_port_status *status);

/* Starts `job->request`. The job ends without fail, also when the module is pulled. */
void iol_bp_iolink_submit(iol_bp_link *link, unsigned port, iol_smi_job *job);

size_t iol_bp_iolink_pd_in(const iol_bp_link *link, unsigned port, uint8_t *inputs, bool *valid);
size_t iol_bp_iolink_pd_readback_out(const iol_bp_link *link, unsigned port, uint8_t *outputs,
                                     bool *valid);
uint16_t iol_bp_iolink_pd_out(iol_bp_link *link, unsigned port, const uint8_t *outputs,
                              size_t length, bool valid);
uint16_t iol_bp_iolink_set_backup(iol_bp_link *link, unsigned port, const uint8_t *set,
                                  size_t length);
void iol_bp_iolink_power_off_on(iol_bp_link *link, unsigned port, uint16_t off_ms);

#ifdef __cplusplus
}
#endif
#endif
