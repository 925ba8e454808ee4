#include "core/backplane/link.h"

#include <string.h>

#include "core/backplane/controller.h"

#define REPEAT_US 3000

/* An acknowledgement, or the report of a gap. The controller's have MAC ID 0 in the identifier. */
enum {
    REPORT_CODE_AT = 0,
    REPORT_MAC_AT = 1,
    REPORT_STREAM_AT = 2,
    REPORT_COUNT_AT = 3,
    REPORT_LENGTH = 4,

    CODE_ACKNOWLEDGE = 1,
    CODE_GAP = 2,
};

/* Explicit messages that every type knows. */
enum {
    MESSAGE_SETTING = 1, /* index, value */
    SETTING_LENGTH = 6,
    MESSAGE_START = 2,
    MESSAGE_BLINK = 3, /* milliseconds */
    BLINK_LENGTH = 3,
    FIRST_OF_TYPES = 0x10,
};

void iol_bp_link_init(iol_bp_link *link, const iol_bp_type *type, void *state) {
    memset(link, 0, sizeof *link);
    link->type = type;
    link->state = state;
    for (unsigned i = 0; i < iol_bp_setting_count(type); i++) {
        link->settings[i] = iol_bp_setting_at(type, i).initial;
    }
    link->streams[IOL_BP_EXPLICIT_STREAM] =
        (iol_bp_stream){.queue = link->explicit_queue,
                        .queue_capacity = IOL_BP_EXPLICIT_FRAGMENTS,
                        .message = link->explicit_message,
                        .message_capacity = IOL_BP_MAX_EXPLICIT};
    if (type->behaviour) {
        type->behaviour->init(link);
    }
}

void iol_bp_link_provide(iol_bp_link *link, iol_bp_fragment *queue, uint16_t queue_capacity,
                         uint8_t *message, uint16_t message_capacity) {
    iol_bp_stream *stream = &link->streams[IOL_BP_DATA_STREAM];
    stream->queue = queue;
    stream->queue_capacity = queue_capacity;
    stream->message = message;
    stream->message_capacity = (uint16_t)iol_bp_least(message_capacity, IOL_BP_MAX_MESSAGE);
}

void iol_bp_link_open(iol_bp_link *link) {
    for (unsigned i = 0; i < IOL_BP_STREAMS; i++) {
        iol_bp_stream_reset(&link->streams[i]);
    }
    link->open = true;
    if (!link->is_module) {
        link->unsent_settings =
            UINT32_MAX >> (IOL_BP_MAX_SETTINGS - iol_bp_setting_count(link->type));
        link->start_due = true;
    }
}

void iol_bp_link_close(iol_bp_link *link) {
    bool was_open = link->open;
    link->open = link->running = link->alive = false;
    if (was_open && link->type->behaviour) {
        link->type->behaviour->reset(link);
    }
}

bool iol_bp_link_send(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length) {
    unsigned stream = is_explicit ? IOL_BP_EXPLICIT_STREAM : IOL_BP_DATA_STREAM;
    return link->open && iol_bp_stream_push(&link->streams[stream], message, length);
}

size_t iol_bp_link_read(iol_bp_link *link, unsigned channel, uint8_t *octets, size_t capacity) {
    const iol_bp_type *type = link->type;
    return channel < type->channel_count ? type->behaviour->read(link, channel, octets, capacity)
                                         : 0;
}

size_t iol_bp_link_write(iol_bp_link *link, unsigned channel, const uint8_t *octets,
                         size_t length) {
    const iol_bp_type *type = link->type;
    return channel < type->channel_count ? type->behaviour->write(link, channel, octets, length)
                                         : 0;
}

void iol_bp_link_blink(iol_bp_link *link, uint16_t duration_ms) {
    link->blink_ms = duration_ms;
    link->blink_due = true;
}

static unsigned points_kind(const iol_bp_type *type, bool from_module) {
    return type->is_analogue ? (from_module ? IOL_BP_ANALOGUE_IN : IOL_BP_ANALOGUE_OUT)
                             : (from_module ? IOL_BP_DIGITAL_IN : IOL_BP_DIGITAL_OUT);
}

static unsigned stream_kind(const iol_bp_type *type, unsigned stream, bool from_module) {
    if (stream == IOL_BP_EXPLICIT_STREAM) {
        return from_module ? IOL_BP_EXPLICIT_IN : IOL_BP_EXPLICIT_OUT;
    }
    return from_module ? type->data_in : type->data_out;
}

/* ---- Receiving ---- */

static bool is_report(const iol_can_frame *frame) {
    unsigned kind = iol_bp_kind_of(frame->id);
    return kind == IOL_BP_ERROR || kind == IOL_BP_ACKNOWLEDGE;
}

uint8_t iol_bp_link_mac_in(const iol_can_frame *frame) {
    return is_report(frame) && frame->length == REPORT_LENGTH
               ? frame->data[REPORT_MAC_AT] & IOL_BP_MAX_MAC
               : iol_bp_mac_of(frame->id);
}

static void start(iol_bp_link *link) {
    if (!link->running) {
        link->running = true;
        iol_bp_points_changed(link);
    }
}

static void obey(iol_bp_link *link, const uint8_t *message, size_t length, uint32_t now_us) {
    if (message[0] == MESSAGE_SETTING && length == SETTING_LENGTH) {
        iol_bp_link_store_setting(link, message[1],
                                  (int32_t)iol_get_be(message + 2, sizeof(int32_t)));
        iol_bp_points_changed(link);
    } else if (message[0] == MESSAGE_START) {
        start(link);
    } else if (message[0] == MESSAGE_BLINK && length == BLINK_LENGTH) {
        link->blinking = true;
        link->blink_end_us = now_us + iol_get_be16(message + 1) * IOL_BP_US_PER_MS;
    }
}

static void receive_fragment(iol_bp_link *link, unsigned index, const iol_can_frame *frame,
                             uint32_t now_us) {
    iol_bp_stream *stream = &link->streams[index];
    bool is_explicit = index == IOL_BP_EXPLICIT_STREAM;
    size_t length = iol_bp_stream_accept(stream, frame, now_us);
    if (length == 0) {
        return;
    }
    if (is_explicit && stream->message[0] < FIRST_OF_TYPES) {
        if (link->is_module) {
            obey(link, stream->message, length, now_us);
        }
    } else if (link->type->behaviour) {
        link->type->behaviour->receive(link, is_explicit, stream->message, length);
    }
}

static bool receive_report(iol_bp_link *link, const iol_can_frame *frame) {
    if (frame->length != REPORT_LENGTH || frame->data[REPORT_STREAM_AT] >= IOL_BP_STREAMS ||
        iol_bp_mac_of(frame->id) != (link->is_module ? 0 : link->mac)) {
        return false;
    }
    iol_bp_stream *stream = &link->streams[frame->data[REPORT_STREAM_AT]];
    if (frame->data[REPORT_CODE_AT] == CODE_ACKNOWLEDGE) {
        iol_bp_stream_acknowledged(stream, frame->data[REPORT_COUNT_AT]);
    } else if (frame->data[REPORT_CODE_AT] == CODE_GAP) {
        iol_bp_stream_go_back(stream, frame->data[REPORT_COUNT_AT]);
    }
    return true;
}

static bool receive_points(iol_bp_link *link, const iol_can_frame *frame, uint32_t now_us) {
    /* A module is started by a message, and its first inputs tell the controller so. */
    if ((link->is_module ? !link->running : link->start_due) || !iol_bp_points_read(link, frame)) {
        return false;
    }
    start(link);
    link->alive = true;
    link->heard_us = now_us;
    return true;
}

bool iol_bp_link_receive(iol_bp_link *link, const iol_can_frame *frame, uint32_t now_us) {
    if (!link->open) {
        return false;
    }
    if (is_report(frame)) {
        return receive_report(link, frame);
    }
    unsigned kind = iol_bp_kind_of(frame->id);
    for (unsigned i = 0; i < IOL_BP_STREAMS; i++) {
        if (kind == stream_kind(link->type, i, !link->is_module)) {
            receive_fragment(link, i, frame, now_us);
            return true;
        }
    }
    return kind == points_kind(link->type, !link->is_module) && receive_points(link, frame, now_us);
}

/* ---- Time ---- */

static bool send_setting(iol_bp_link *link, unsigned index) {
    const iol_bp_type *type = link->type;
    unsigned first_own = (unsigned)IOL_BP_COMMON_SETTINGS + type->point_count;
    if (index >= first_own && type->behaviour) {
        return type->behaviour->send_setting(link, index - first_own);
    }
    uint8_t message[SETTING_LENGTH] = {MESSAGE_SETTING, (uint8_t)index};
    iol_put_be(message + 2, sizeof(int32_t), (uint32_t)link->settings[index]);
    return iol_bp_link_send(link, true, message, sizeof message);
}

static void send_orders(iol_bp_link *link) {
    for (unsigned i = 0; link->unsent_settings != 0; i++) {
        uint32_t bit = UINT32_C(1) << i;
        if ((link->unsent_settings & bit) && !send_setting(link, i)) {
            return;
        }
        link->unsent_settings &= ~bit;
    }
    if (link->start_due) {
        link->start_due = !iol_bp_link_send(link, true, (const uint8_t[]){MESSAGE_START}, 1);
    }
    if (link->blink_due) {
        uint8_t message[BLINK_LENGTH] = {MESSAGE_BLINK};
        iol_put_be(message + 1, sizeof link->blink_ms, link->blink_ms);
        link->blink_due = !iol_bp_link_send(link, true, message, sizeof message);
    }
}

static uint32_t setting_us(const iol_bp_link *link, unsigned index) {
    return (uint32_t)link->settings[index] * IOL_BP_US_PER_MS;
}

static uint32_t exchange_points(iol_bp_link *link, uint32_t now_us) {
    if (link->repeat_due) {
        link->repeat_due = false;
        link->cycle_us = now_us + REPEAT_US;
    } else if (iol_reached(now_us, link->cycle_us)) {
        link->points_due = true;
        link->cycle_us = now_us + setting_us(link, IOL_BP_CYCLE_MS);
    }
    uint32_t expiry_us = link->heard_us + setting_us(link, IOL_BP_WATCHDOG_MS);
    link->alive = link->alive && !iol_reached(now_us, expiry_us);
    return iol_bp_least(link->cycle_us - now_us,
                        link->alive ? expiry_us - now_us : IOL_NO_DEADLINE);
}

uint32_t iol_bp_link_process(iol_bp_link *link, uint32_t now_us) {
    if (!link->open) {
        return IOL_NO_DEADLINE;
    }
    send_orders(link);
    uint32_t wait_us = link->running ? exchange_points(link, now_us) : IOL_NO_DEADLINE;
    if (link->running && link->type->behaviour) {
        wait_us = iol_bp_least(wait_us, link->type->behaviour->process(link, now_us));
    }
    for (unsigned i = 0; i < IOL_BP_STREAMS; i++) {
        wait_us = iol_bp_least(wait_us, iol_bp_stream_process(&link->streams[i], now_us));
    }
    return wait_us;
}

/* ---- Sending ---- */

typedef struct offer {
    unsigned kind;
    unsigned stream; /* IOL_BP_STREAMS for the points */
} offer;

static offer best_offer(const iol_bp_link *link, iol_bp_hold hold) {
    offer best = {IOL_BP_NO_KIND, IOL_BP_STREAMS};
    if (link->running && link->points_due) {
        best.kind = points_kind(link->type, link->is_module);
    }
    for (unsigned i = 0; link->open && i < IOL_BP_STREAMS; i++) {
        const iol_bp_stream *stream = &link->streams[i];
        iol_bp_hold held = i == IOL_BP_DATA_STREAM ? hold : (iol_bp_hold){0};
        unsigned kind = stream->gap_due                                     ? IOL_BP_ERROR
                        : stream->acknowledge_due && !held.acknowledgements ? IOL_BP_ACKNOWLEDGE
                                                                            : IOL_BP_NO_KIND;
        if (!held.fragments && iol_bp_stream_has_fragment(stream)) {
            kind = iol_bp_least(kind, stream_kind(link->type, i, link->is_module));
        }
        if (kind < best.kind) {
            best = (offer){kind, i};
        }
    }
    return best;
}

unsigned iol_bp_link_offer(const iol_bp_link *link, iol_bp_hold hold) {
    return best_offer(link, hold).kind;
}

static void take_report(iol_bp_link *link, offer report, iol_can_frame *frame) {
    iol_bp_stream *stream = &link->streams[report.stream];
    frame->id = iol_bp_id(report.kind, link->is_module ? link->mac : 0);
    frame->length = REPORT_LENGTH;
    frame->data[REPORT_CODE_AT] = report.kind == IOL_BP_ERROR ? CODE_GAP : CODE_ACKNOWLEDGE;
    frame->data[REPORT_MAC_AT] = link->mac;
    frame->data[REPORT_STREAM_AT] = (uint8_t)report.stream;
    frame->data[REPORT_COUNT_AT] = stream->expected;
    if (report.kind == IOL_BP_ERROR) {
        stream->gap_due = false;
    } else {
        stream->acknowledge_due = false;
        stream->unacknowledged = 0;
    }
}

void iol_bp_link_take(iol_bp_link *link, iol_bp_hold hold, iol_can_frame *frame) {
    offer best = best_offer(link, hold);
    *frame = (iol_can_frame){.id = iol_bp_id(best.kind, link->mac)};
    if (best.stream == IOL_BP_STREAMS) {
        link->points_due = false;
        iol_bp_points_write(link, frame);
    } else if (is_report(frame)) {
        take_report(link, best, frame);
    } else {
        iol_bp_stream_take(&link->streams[best.stream], frame);
    }
}
