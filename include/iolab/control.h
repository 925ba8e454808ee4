/* The protocol by which a PC controls test devices over a byte stream. Both ends run this code. It
 * is freestanding: it allocates nothing, and is given its octets and the time.
 *
 *   AA F2  AID  Timestamp  Descriptor  [SegmentKey]  [Length Payload]  CRC  F0 0F */
#ifndef IOLAB_CONTROL_H
#define IOLAB_CONTROL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Numbers and checksums ---- */

#define IOL_VLQ_MAX_SIZE 9

/* Of the CRC-16. Wherever a polynomial is asked for, 0 stands for this one. */
#define IOL_CONTROL_POLYNOMIAL 0x1021

/* ---- Packets ---- */

#define IOL_CONTROL_BROADCAST 0
#define IOL_CONTROL_MAX_ID 127
#define IOL_CONTROL_MAX_PAYLOAD 255
#define IOL_CONTROL_MAX_PACKET (9 + 2 * IOL_VLQ_MAX_SIZE + IOL_CONTROL_MAX_PAYLOAD)

typedef enum iol_pid {
    IOL_PID_SCRIPT = 0, /* only inside stored scripts; has a payload */
    IOL_PID_ACK = 1,
    IOL_PID_ERROR = 2,
    IOL_PID_COMMUNICATION = 3,
    IOL_PID_RESET = 4,
    IOL_PID_CONNECT = 5,
    IOL_PID_SYNCHRONIZE = 6,
    IOL_PID_HARDWARE = 7,
    IOL_PID_IOLINK = 8,
    IOL_PID_TRACES = 9,
} iol_pid;

/* A packet, or a message that was put together from segments. From a device, `write` marks what it
 * says unasked: a notice. Only its answer to a Synchronize read is a write too. */
typedef struct iol_packet {
    bool from_pc;
    uint8_t device;
    uint64_t timestamp_ms;
    iol_pid pid;
    bool write;
    bool respond;
    bool segmented;
    uint64_t segment_key;
    const uint8_t *payload;
    size_t length;
} iol_packet;

/* The first octet of an Error's payload. The FCTID and VALID concerned follow, or 0 for each, and
 * then any text. */
typedef enum iol_control_error {
    IOL_CONTROL_OK = 0,
    IOL_CONTROL_BAD_SOP = 1,
    IOL_CONTROL_BAD_PID = 2,
    IOL_CONTROL_BAD_CRC = 3,
    IOL_CONTROL_BAD_EOP = 4,
    IOL_CONTROL_BAD_FUNCTION = 5,
    IOL_CONTROL_BAD_VALUE_ID = 6,
    IOL_CONTROL_BAD_VALUE = 7,
    IOL_CONTROL_BAD_SEGMENT = 8, /* one is missing */
    IOL_CONTROL_CUT_OFF = 9,     /* a packet or a value ends too soon */
    IOL_CONTROL_NO_ROOM = 10,
    IOL_CONTROL_NOT_FOUND = 11,
    IOL_CONTROL_NOT_NOW = 12,
    IOL_CONTROL_TIMEOUT = 13,
} iol_control_error;

#define IOL_CONTROL_ERROR_SIZE 3

const char *iol_control_error_text(iol_control_error error);

/* `octets` has room for IOL_CONTROL_MAX_PACKET. Returns the size, or 0 if the payload is too long.
 */
size_t iol_control_encode(const iol_packet *packet, uint16_t polynomial, uint8_t *octets);

/* Reads the packet that `octets` begin with; its payload points into them. IOL_CONTROL_CUT_OFF
 * means that all is well so far. Unlike the decoder, it takes IOL_PID_SCRIPT. */
iol_control_error iol_control_parse(const uint8_t *octets, size_t length, uint16_t polynomial,
                                    iol_packet *packet, size_t *size);

/* ---- The decoder ---- */

/* After so much silence, a packet that has not ended no longer holds up those behind it. */
#define IOL_CONTROL_IDLE_MS 50

/* Members will be added, and NULL will be their default. */
typedef struct iol_decoder_hooks {
    /* The payload is valid during the call. Must not feed the same decoder. */
    void (*packet)(void *user, const iol_packet *packet);
    /* Once for each stretch of damage, with what was found first. May be NULL. */
    void (*damage)(void *user, iol_control_error error);
    void *user;
} iol_decoder_hooks;

/* The members are private. */
typedef struct iol_decoder {
    iol_decoder_hooks hooks;
    uint16_t polynomial;
    uint16_t length;
    bool in_damage;
    uint8_t octets[IOL_CONTROL_MAX_PACKET];
} iol_decoder;

void iol_decoder_init(iol_decoder *decoder, uint16_t polynomial, iol_decoder_hooks hooks);

/* After damage it finds the next good packet, even one that starts inside the damaged one. */
void iol_decoder_put(iol_decoder *decoder, uint8_t octet);

/* Call after IOL_CONTROL_IDLE_MS of silence. It loses nothing of a packet that is merely slow. */
void iol_decoder_idle(iol_decoder *decoder);

/* ---- Segments ---- */

/* Takes one whole packet, and must queue or send all of it. */
typedef void iol_control_send(void *user, const uint8_t *octets, size_t length);

/* These two are private parts of a router, and declared so that you can allocate one. */
typedef struct iol_segmenter {
    iol_packet packet;
    uint16_t polynomial;
    iol_control_send *send;
    void *user;
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
} iol_segmenter;

typedef struct iol_assembler {
    uint8_t *buffer;
    size_t capacity;
    size_t length;
    uint64_t next_key;
    iol_pid pid;
    iol_control_error error;
} iol_assembler;

/* ---- Who a device is ---- */

#define IOL_CONTROL_MAX_NAME 40
#define IOL_CONTROL_MAX_DESCRIPTION 200

typedef struct iol_nameplate {
    uint8_t id;
    char name[IOL_CONTROL_MAX_NAME + 1]; /* ASCII, as is the description */
    char description[IOL_CONTROL_MAX_DESCRIPTION + 1];
} iol_nameplate;

/* ---- The router: a device's end of the protocol ---- */

typedef enum iol_route {
    IOL_ROUTE_PC = 0,    /* the cable to the PC, or to the device before this one */
    IOL_ROUTE_CHAIN = 1, /* the secondary link, to further devices */
} iol_route;

#define IOL_ROUTES 2

/* Members will be added, and 0 will be their default. */
typedef struct iol_router_config {
    uint16_t polynomial;
    iol_control_send *send[IOL_ROUTES]; /* NULL where nothing is connected */
    void *send_user;
    /* A whole Hardware, IO-Link or Traces message for this device. Answer it, now or later, if it
     * is a read or has `respond`; refuse it in any case. */
    void (*request)(void *user, const iol_packet *request);
    /* A Reset: restore the defaults. The nameplate stays. */
    void (*reset)(void *user);
    void *user;
    uint8_t *buffer; /* for requests that come in segments; its size is their limit */
    size_t buffer_size;
} iol_router_config;

/* It deals with Connect, Communication, Reset and Synchronize itself, and passes on what is for
 * others. Only `nameplate` is public. It must not be moved. */
typedef struct iol_router {
    iol_nameplate nameplate;
    iol_router_config config;
    uint64_t now_ms;
    uint64_t clock_offset_ms;
    uint64_t idle_at_ms[IOL_ROUTES];
    iol_decoder decoders[IOL_ROUTES];
    iol_assembler assembler;
    iol_segmenter segmenter;
} iol_router;

/* In all these, `now_ms` is any clock that never goes back. */
void iol_router_init(iol_router *router, const iol_router_config *config,
                     const iol_nameplate *nameplate, uint64_t now_ms);
void iol_router_receive(iol_router *router, iol_route from, const uint8_t *octets, size_t length,
                        uint64_t now_ms);

/* Returns when it wants to be called at the latest, or UINT64_MAX. Call it also before sending
 * outside a request, so that the timestamp is fresh. */
uint64_t iol_router_process(iol_router *router, uint64_t now_ms);

/* The device's clock: since its start or Reset, or as the PC has set it. */
uint64_t iol_router_clock_ms(const iol_router *router, uint64_t now_ms);

/* An answer or a notice to the PC, of any length. */
void iol_router_send(iol_router *router, iol_pid pid, bool notice, const uint8_t *payload,
                     size_t length);

/* Sends an Error: as the answer if `request` waits for one, else, or if it is NULL, as a notice. */
void iol_router_refuse(iol_router *router, const iol_packet *request, iol_control_error error,
                       uint8_t function, uint8_t value_id);

#ifdef __cplusplus
}
#endif
#endif
