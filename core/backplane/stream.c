#include "core/backplane/stream.h"

#include <string.h>

#define COUNT_MASK 0x3FU
#define TYPE_SHIFT 6
#define ACKNOWLEDGE_AFTER 24 /* fragments */
#define ACKNOWLEDGE_DELAY_US 5000
#define PROBE_US 25000
#define DISCARDING UINT16_MAX /* in `received`: there is no message to continue */

enum fragment_type {
    WHOLE = 0,
    FIRST = 1,
    MIDDLE = 2,
    LAST = 3,
};

void iol_bp_stream_reset(iol_bp_stream *stream) {
    *stream = (iol_bp_stream){.queue = stream->queue,
                              .queue_capacity = stream->queue_capacity,
                              .message = stream->message,
                              .message_capacity = stream->message_capacity,
                              .received = DISCARDING};
}

static iol_bp_fragment *fragment_at(const iol_bp_stream *stream, unsigned offset) {
    return &stream->queue[(stream->first + offset) % stream->queue_capacity];
}

bool iol_bp_stream_push(iol_bp_stream *stream, const uint8_t *message, size_t length) {
    if (length == 0 || length > stream->message_capacity ||
        stream->queued + IOL_BP_FRAGMENTS(length) > stream->queue_capacity) {
        return false;
    }
    stream->moved |= stream->queued == 0;
    for (size_t done = 0; done < length; done += IOL_BP_FRAGMENT_PAYLOAD) {
        bool is_last = length - done <= IOL_BP_FRAGMENT_PAYLOAD;
        size_t size = is_last ? length - done : IOL_BP_FRAGMENT_PAYLOAD;
        unsigned type = done == 0 ? (is_last ? WHOLE : FIRST) : (is_last ? LAST : MIDDLE);
        unsigned count = ((unsigned)stream->first_count + stream->queued) & COUNT_MASK;
        iol_bp_fragment *fragment = fragment_at(stream, stream->queued++);
        fragment->length = (uint8_t)(1 + size);
        fragment->data[0] = (uint8_t)(type << TYPE_SHIFT | count);
        memcpy(fragment->data + 1, message + done, size);
    }
    return true;
}

void iol_bp_stream_take(iol_bp_stream *stream, iol_can_frame *frame) {
    const iol_bp_fragment *fragment = fragment_at(stream, stream->next++);
    frame->length = fragment->length;
    memcpy(frame->data, fragment->data, fragment->length);
    stream->sent = stream->next > stream->sent ? stream->next : stream->sent;
    stream->moved = true;
}

static uint8_t distance(uint8_t from, uint8_t to) {
    return (uint8_t)((unsigned)(to - from) & COUNT_MASK);
}

void iol_bp_stream_acknowledged(iol_bp_stream *stream, uint8_t count) {
    uint8_t done = distance(stream->first_count, count);
    if (done > 0 && done <= stream->sent) {
        stream->first = (uint16_t)((stream->first + done) % stream->queue_capacity);
        stream->first_count = count;
        stream->queued -= done;
        stream->sent -= done;
        stream->next = stream->next > done ? stream->next - done : 0;
        stream->moved = true;
    }
}

/* This leaves the window where it is: a gap's frame overtakes acknowledgements, and they would then
 * be read against the wrong start. */
void iol_bp_stream_go_back(iol_bp_stream *stream, uint8_t count) {
    uint8_t offset = distance(stream->first_count, count);
    if (offset < stream->sent) {
        stream->next = offset;
    }
}

static size_t assemble(iol_bp_stream *stream, const iol_can_frame *frame) {
    unsigned type = (unsigned)frame->data[0] >> TYPE_SHIFT;
    size_t start = type == WHOLE || type == FIRST ? 0 : stream->received;
    size_t end = start + frame->length - 1;
    stream->received = DISCARDING;
    if (end > stream->message_capacity) {
        return 0;
    }
    memcpy(stream->message + start, frame->data + 1, end - start);
    if (type == WHOLE || type == LAST) {
        return end;
    }
    stream->received = (uint16_t)end;
    return 0;
}

size_t iol_bp_stream_accept(iol_bp_stream *stream, const iol_can_frame *frame, uint32_t now_us) {
    if (frame->length == 0 || !stream->message) {
        return 0;
    }
    uint8_t ahead = distance(stream->expected, frame->data[0]);
    if (ahead > IOL_BP_WINDOW) {
        stream->acknowledge_due = true; /* A repeat: the sender may have missed the last one. */
        return 0;
    }
    if (ahead > 0) {
        /* One report for each gap, and another if the sender went back and the gap is still there.
         */
        stream->gap_due |= stream->ahead == 0 || ahead <= stream->ahead;
        stream->ahead = ahead;
        return 0;
    }
    stream->ahead = 0;
    stream->gap_due = false;
    stream->expected = (stream->expected + 1U) & COUNT_MASK;
    if (stream->unacknowledged++ == 0) {
        stream->acknowledge_us = now_us + ACKNOWLEDGE_DELAY_US;
    }
    stream->acknowledge_due |= stream->unacknowledged >= ACKNOWLEDGE_AFTER;
    return assemble(stream, frame);
}

/* After a silence only the newest fragment is repeated: that draws an acknowledgement or the report
 * of a gap, and adds little to a bus that may be busy. */
static uint32_t probe(iol_bp_stream *stream, uint32_t now_us) {
    bool is_late = !stream->moved && iol_reached(now_us, stream->probe_us);
    if (is_late && stream->sent > 0 && stream->next == stream->sent) {
        stream->next--;
    }
    if (is_late || stream->moved) {
        stream->moved = false;
        stream->probe_us = now_us + PROBE_US;
    }
    return stream->probe_us - now_us;
}

uint32_t iol_bp_stream_process(iol_bp_stream *stream, uint32_t now_us) {
    uint32_t wait_us = stream->queued > 0 ? probe(stream, now_us) : IOL_NO_DEADLINE;
    if (stream->unacknowledged == 0 || stream->acknowledge_due) {
        return wait_us;
    }
    stream->acknowledge_due = iol_reached(now_us, stream->acknowledge_us);
    return stream->acknowledge_due ? wait_us
                                   : iol_bp_least(wait_us, stream->acknowledge_us - now_us);
}
