/* Messages in fragments, with a sliding window. After a gap the sender goes back to it. */
#ifndef IOLAB_CORE_BACKPLANE_STREAM_H
#define IOLAB_CORE_BACKPLANE_STREAM_H

#include "core/backplane/frames.h"

#define IOL_BP_MAX_MESSAGE 2048
#define IOL_BP_FRAGMENT_PAYLOAD (IOL_CAN_MAX_DATA - 1)
#define IOL_BP_FRAGMENTS(length)                                                                   \
    (((length) + IOL_BP_FRAGMENT_PAYLOAD - 1) / IOL_BP_FRAGMENT_PAYLOAD)

/* Under half of the 64 counts, so that a repeated fragment is never taken for a later one. */
#define IOL_BP_WINDOW 31

/* Keeps its memory. */
void iol_bp_stream_reset(iol_bp_stream *stream);
uint32_t iol_bp_stream_process(iol_bp_stream *stream, uint32_t now_us);

/* ---- Sending ---- */

bool iol_bp_stream_push(iol_bp_stream *stream, const uint8_t *message, size_t length);

static inline bool iol_bp_stream_has_fragment(const iol_bp_stream *stream) {
    return stream->next < stream->queued && stream->next < IOL_BP_WINDOW;
}

/* Whether all that was pushed has been sent at least once. */
static inline bool iol_bp_stream_is_drained(const iol_bp_stream *stream) {
    return stream->sent == stream->queued;
}

/* Fills the frame's data. */
void iol_bp_stream_take(iol_bp_stream *stream, iol_can_frame *frame);

/* `count` is of the fragment that the receiver expects. */
void iol_bp_stream_acknowledged(iol_bp_stream *stream, uint8_t count);
void iol_bp_stream_go_back(iol_bp_stream *stream, uint8_t count);

/* ---- Receiving ---- */

/* Returns the length of `stream->message` if this fragment completes it, else 0. */
size_t iol_bp_stream_accept(iol_bp_stream *stream, const iol_can_frame *frame, uint32_t now_us);

#endif
