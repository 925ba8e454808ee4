/* What the two ends of a link have in common. */
#ifndef IOLAB_CORE_BACKPLANE_LINK_H
#define IOLAB_CORE_BACKPLANE_LINK_H

#include "core/backplane/stream.h"

#define IOL_BP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum {
    IOL_BP_EXPLICIT_STREAM = 0,
    IOL_BP_DATA_STREAM = 1,
    IOL_BP_STREAMS = 2,
};

/* Every type's first settings. */
enum {
    IOL_BP_CYCLE_MS = 0,    /* how often points are sent when nothing changes */
    IOL_BP_WATCHDOG_MS = 1, /* after so much silence outputs are safe, and inputs are bad */
    IOL_BP_COMMON_SETTINGS = 2,
};

/* Of a type with messages of its own. Its `data_in` and `data_out` are the kinds of its data
 * stream, and its `channel_count` is that of `read` and `write` at the module. */
typedef struct iol_bp_behaviour {
    /* Once. It hands the link the memory for its data stream. */
    void (*init)(iol_bp_link *link);
    /* The session has ended: what was on its way is lost. */
    void (*reset)(iol_bp_link *link);
    /* A message of its data stream, or an explicit one that begins with 0x10 or more. */
    void (*receive)(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length);
    /* While the link runs. Returns the microseconds that it can wait. */
    uint32_t (*process)(iol_bp_link *link, uint32_t now_us);

    /* Only for a type with settings of its own: sends one. False if there is no room. */
    bool (*send_setting)(iol_bp_link *link, unsigned own_index);
    /* Only for a type with channels. */
    size_t (*read)(iol_bp_link *link, unsigned channel, uint8_t *octets, size_t capacity);
    size_t (*write)(iol_bp_link *link, unsigned channel, const uint8_t *octets, size_t length);
} iol_bp_behaviour;

/* `state` is `type->state_size` zeroed octets. The controller's end keeps its settings, outputs and
 * queued octets from one module to the next. */
void iol_bp_link_init(iol_bp_link *link, const iol_bp_type *type, void *state);

/* For types: the memory of the data stream, and sending. A message takes a fragment for each 7
 * octets. Sending is false if the link has no session, or no room now. */
void iol_bp_link_provide(iol_bp_link *link, iol_bp_fragment *queue, uint16_t queue_capacity,
                         uint8_t *message, uint16_t message_capacity);
bool iol_bp_link_send(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length);

/* A session lasts from one to the other. Closing is harmless without one. */
void iol_bp_link_open(iol_bp_link *link);
void iol_bp_link_close(iol_bp_link *link);

/* The MAC ID of the link that a frame below management belongs to. */
uint8_t iol_bp_link_mac_in(const iol_can_frame *frame);

/* False unless the frame is from the other end of a session. */
bool iol_bp_link_receive(iol_bp_link *link, const iol_can_frame *frame, uint32_t now_us);
uint32_t iol_bp_link_process(iol_bp_link *link, uint32_t now_us);

/* What of the data stream is to be held back. */
typedef struct iol_bp_hold {
    bool fragments;
    bool acknowledgements;
} iol_bp_hold;

/* The kind of its most urgent frame, or IOL_BP_NO_KIND; and then that frame. */
unsigned iol_bp_link_offer(const iol_bp_link *link, iol_bp_hold hold);
void iol_bp_link_take(iol_bp_link *link, iol_bp_hold hold, iol_can_frame *frame);

/* ---- Points ---- */

/* The point's setting. */
static inline int32_t iol_bp_point_setting(const iol_bp_link *link, unsigned point) {
    return link->settings[IOL_BP_COMMON_SETTINGS + point];
}

/* They are sent now, and once more soon, in case that frame is lost. */
static inline void iol_bp_points_changed(iol_bp_link *link) {
    link->points_due = true;
    link->repeat_due = true;
}

/* Only `min` and `max` count. */
iol_bp_setting iol_bp_point_range(const iol_bp_point *point);

void iol_bp_points_make_safe(iol_bp_link *link);

/* This end's points, and the other end's. Reading is false for a frame of the wrong length. */
void iol_bp_points_write(const iol_bp_link *link, iol_can_frame *frame);
bool iol_bp_points_read(iol_bp_link *link, const iol_can_frame *frame);

/* Takes a setting from the other end, or from a user. False if it is out of range. */
bool iol_bp_link_store_setting(iol_bp_link *link, unsigned index, int32_t value);

#endif
