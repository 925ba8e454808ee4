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
