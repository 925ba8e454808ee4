/* The device stack: from the octets on the line to process data, events and parameter requests.
 * Freestanding. <iolab/parameters.h> adds a parameter manager on top.
 *
 * The line functions are short and meant for interrupt handlers; they must not interrupt each
 * other. The application functions are for the main loop. Where the two run in different contexts,
 * give the configuration a `guard`. */
#ifndef IOLAB_DEVICE_H
#define IOLAB_DEVICE_H

#include <iolab/link.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Define this as 1, for the stack and for all that includes this header, to get the minimal build:
 * a revision 1.1 device with process data, page 1 and events, and nothing else. Of the
 * configuration it heeds `identity`, `rate`, `latency_us` and `guard`. */
#ifndef IOL_DEVICE_MINIMAL
#define IOL_DEVICE_MINIMAL 0
#endif

#if IOL_DEVICE_MINIMAL
#define iol_device_init                                                                            \
    iol_device_init_minimal /* so that a mix of the two builds does not link                       \
                             */
#define IOL_DEVICE_EVENT_QUEUE 4
#define IOL_DEVICE_MAX_M_SEQUENCE (2 + IOL_MAX_PD + 2 + IOL_MAX_PD + 1)
#else
#define IOL_DEVICE_MAX_CAUSES 8   /* errors and warnings that stand at one time */
#define IOL_DEVICE_EVENT_QUEUE 16 /* events that the master has yet to confirm */
#endif

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_device_config {
    iol_identity identity;
    iol_rate rate;

    /* What a master may ask the device to be instead, by DeviceID. */
    const iol_identity *compatible;
    uint8_t compatible_count;

    /* A revision 1.1 device that also works as revision 1.0 for masters that want that. */
    bool compatible_with_1_0;

    /* Reports events as bits of the StatusCode, as some revision 1.0 devices do. */
    bool events_without_details;

    /* Direct Parameter page 2, or NULL. Bit n of the mask lets the master write octet n. */
    uint8_t *page_2;
    uint16_t page_2_writable;

    /* How late octets may be reported, as by a USB adapter. Widens the timeouts. */
    uint32_t latency_us;

    /* Called with true before and false after the application functions touch what they share
     * with the line functions: mask the line's interrupts here. Calls do not nest. May be NULL. */
    void (*guard)(void *user, bool enter);
    void *user;
} iol_device_config;

typedef enum iol_device_state {
    IOL_DEVICE_HALTED = 0, /* deaf until iol_device_init(), as after back-to-box */
    IOL_DEVICE_SIO = 1,    /* the application may drive C/Q */
    IOL_DEVICE_ESTABLISH_COM = 2,
    IOL_DEVICE_STARTUP = 3,
    IOL_DEVICE_PREOPERATE = 4,
    IOL_DEVICE_OPERATE = 5,
} iol_device_state;

/* Declared so that you can allocate it. Its members are private. Those in most use come first,
 * where short instructions reach them. */
typedef struct iol_device {
    uint8_t state;
    uint8_t timer;
    bool inputs_valid;
    bool outputs_valid;
    iol_layout layout;

    struct iol_device_receiver {
        iol_layout last_layout; /* of the last good message */
        uint8_t last_header[2];
        uint8_t phase;
        uint8_t count;
        uint8_t length;
        uint8_t reply_length;
        uint8_t sum;
    } receiver;

#if !IOL_DEVICE_MINIMAL
    uint8_t notices; /* for the parameter manager */
    uint8_t identity_number;
    bool master_identified;
    bool legacy;

    struct iol_device_isdu {
        uint8_t phase;
        uint8_t flow;
        uint8_t ticket;
        uint8_t start; /* of the last piece */
        uint8_t end;
        uint8_t length;
    } isdu;
#endif

    struct iol_device_events {
        uint8_t count;
        bool flagged;
#if !IOL_DEVICE_MINIMAL
        bool showing; /* the first of the queue is in the event memory */
        bool told_invalid;
        uint8_t causes[IOL_DEVICE_MAX_CAUSES][3];
#endif
        uint8_t queue[IOL_DEVICE_EVENT_QUEUE][3];
    } events;

#if IOL_DEVICE_MINIMAL
    struct {
        uint8_t octets[IOL_DEVICE_MAX_M_SEQUENCE];
    } buffer;
#endif

    uint16_t octet_us;
    const iol_device_config *config;
    uint32_t last_octet_us;
    uint32_t deadline_us;
    uint32_t watchdog_us;
    uint8_t page[IOL_PAGE_SIZE];
    uint8_t inputs[IOL_MAX_PD];
    uint8_t outputs[IOL_MAX_PD];

#if !IOL_DEVICE_MINIMAL
    iol_sequence_buffer buffer;
    uint8_t next_output; /* in an interleaved pass */
    uint8_t isdu_octets[IOL_MAX_ISDU];
    uint8_t wanted[4]; /* RevisionID and DeviceID as the master wrote them */
    uint32_t appeared_us;
#endif
} iol_device;

/* Powers the device on: in SIO, with inputs that are 0 and invalid. The configuration must outlive
 * it. */
void iol_device_init(iol_device *device, const iol_device_config *config);

iol_device_state iol_device_get_state(const iol_device *device);

/* ---- The line ---- */

/* The transceiver saw a wake-up. Once the state has left SIO, release C/Q within 400 us. */
void iol_device_wake_up(iol_device *device, uint32_t now_us);

/* Takes octets that came back to back, the last of them ending at `now_us`; one at a time is fine.
 * Leave out the echo of the device's own. Returns the length of the reply, or 0 for none. Begin to
 * send `*reply` 1 to 10 bit times after `now_us`; it stays valid until the next octet is taken. */
size_t iol_device_receive(iol_device *device, const uint8_t *octets, size_t length, uint32_t now_us,
                          const uint8_t **reply);

/* An octet came with a parity or framing error. */
void iol_device_receive_error(iol_device *device, uint32_t now_us);

/* Acts on the message that was just answered, and runs the timers. Call it after a wake-up, once a
 * reply is on its way, and when the microseconds that it returned have passed; more often does no
 * harm. */
uint32_t iol_device_process(iol_device *device, uint32_t now_us);

/* ---- The application ---- */

/* Sets the first `length` octets of the input process data, of at most IOL_MAX_PD. The master gets
 * them as one consistent image. */
void iol_device_set_inputs(iol_device *device, const uint8_t *inputs, size_t length, bool valid);

/* Copies the output process data. False means that the outputs must be in their safe
 * state: the master has declared them invalid, or has been silent for four cycles. */
bool iol_device_get_outputs(const iol_device *device, uint8_t *outputs, size_t length);

/* Queues an event. An error or warning stands from its "appears" to its "disappears", and is
 * reported again after a break in communication; saying what already holds does nothing. False if
 * there is no room: try again later. The minimal build keeps no such list, and sends each event
 * once, as it is. */
bool iol_device_raise_event(iol_device *device, iol_event event);

#if !IOL_DEVICE_MINIMAL
/* Takes the master's ISDU request, if one waits. The master is told "busy" until you respond, and
 * gives up after 5 s. */
bool iol_device_take_request(iol_device *device, iol_request *request);

/* Answers a request, at once or later: with an iol_isdu_error, or with 0 and, for a read, the
 * request's `data` and `length`. False if the master no longer waits for it. */
bool iol_device_respond(iol_device *device, const iol_request *request, uint16_t error);
#endif

#ifdef __cplusplus
}
#endif
#endif
