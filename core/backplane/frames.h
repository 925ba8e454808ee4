/* Identifiers, and the frames of management. */
#ifndef IOLAB_CORE_BACKPLANE_FRAMES_H
#define IOLAB_CORE_BACKPLANE_FRAMES_H

#include <iolab/backplane.h>

#include "core/link/octets.h"
#include "core/link/timing.h"

#define IOL_BP_MAC_BITS 7
#define IOL_BP_NO_KIND (IOL_CAN_NO_ID >> IOL_BP_MAC_BITS)
#define IOL_BP_US_PER_MS 1000U

/* The high four bits of an identifier. "In" is towards the controller. */
enum iol_bp_kind {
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
};

enum {
    IOL_BP_ID_ASSIGN = 0x780,
    IOL_BP_ID_WHO = 0x781,
    IOL_BP_ID_FIRST_FRESH = 0x782, /* modules without an address draw one of these */
    IOL_BP_ID_LAST_FRESH = 0x7EE,
    IOL_BP_ID_YIELD = 0x7EF, /* the last that every CAN controller can send */
};

/* After "who", modules with an address answer at once, and the others within this span. */
#define IOL_BP_FRESH_FROM_US 20000U
#define IOL_BP_FRESH_SPAN_US 40000U
#define IOL_BP_ROUND_US 80000U

/* An answer; an assignment has the MAC ID after it. */
enum {
    IOL_BP_TYPE_AT = 0,
    IOL_BP_SERIAL_AT = 1,
    IOL_BP_SESSION_AT = 5,
    IOL_BP_ANSWER_LENGTH = 6,
    IOL_BP_ASSIGNED_MAC_AT = 6,
    IOL_BP_ASSIGN_LENGTH = 7,
};

static inline uint16_t iol_bp_id(unsigned kind, unsigned mac) {
    return (uint16_t)(kind << IOL_BP_MAC_BITS | mac);
}

static inline unsigned iol_bp_kind_of(uint16_t id) {
    return (unsigned)id >> IOL_BP_MAC_BITS;
}

static inline uint8_t iol_bp_mac_of(uint16_t id) {
    return id & IOL_BP_MAX_MAC;
}

static inline void iol_bp_write_answer(const iol_bp_link *link, uint16_t id, iol_can_frame *frame) {
    *frame = (iol_can_frame){.id = id, .length = IOL_BP_ANSWER_LENGTH};
    frame->data[IOL_BP_TYPE_AT] = link->type->code;
    iol_put_be(frame->data + IOL_BP_SERIAL_AT, sizeof link->serial, link->serial);
    frame->data[IOL_BP_SESSION_AT] = link->session;
}

static inline uint32_t iol_bp_serial_in(const iol_can_frame *frame) {
    return iol_get_be(frame->data + IOL_BP_SERIAL_AT, sizeof(uint32_t));
}

static inline bool iol_bp_is_named_in(const iol_bp_link *link, const iol_can_frame *frame) {
    return frame->data[IOL_BP_TYPE_AT] == link->type->code &&
           iol_bp_serial_in(frame) == link->serial;
}

static inline uint32_t iol_bp_least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

#endif
