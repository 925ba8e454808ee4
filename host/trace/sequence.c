/* One M-sequence: what is wrong with it, whether it is a retry, and its timing. */
#include <string.h>

#include "host/trace/monitor.h"

#define CYCLE_LEAST 0.99
#define CYCLE_MOST 1.10

/* The part of a frame that one side sent. */
typedef struct part {
    iol_side side;
    const iol_item *items;
    const uint8_t *octets;
    size_t length;
    size_t due_length;
    size_t check; /* the place of CKT or CKS */
} part;

static part message_of(const iol_frame *frame, iol_layout layout) {
    return (part){IOL_SIDE_MASTER,
                  frame->items,
                  frame->octets,
                  frame->message_length,
                  iol_master_length(layout, frame->octets[0]),
                  1};
}

static part reply_of(const iol_frame *frame, iol_layout layout) {
    return (part){IOL_SIDE_DEVICE,
                  frame->items + frame->message_length,
                  frame->octets + frame->message_length,
                  frame->reply_length,
                  iol_reply_length(layout, frame->octets[0]),
                  frame->reply_length - 1};
}

static bool has_wrong_checksum(const part *sent) {
    return sent->length == sent->due_length &&
           !iol_checksum_holds(sent->octets, sent->length, sent->check);
}

static bool find_fault(const part *sent, iol_layout layout, iol_violation *fault) {
    *fault = (iol_violation){.side = sent->side, .measure = IOL_MEASURE_OCTET};
    for (size_t i = 0; i < sent->length; i++) {
        if (sent->items[i].flags & IOL_ITEM_DAMAGED) {
            fault->rule = IOL_RULE_DAMAGED_OCTET;
            fault->what = sent->items[i].flags & IOL_ITEM_PARITY_ERROR
                              ? "an octet has a parity error"
                              : "an octet has no stop bit";
            fault->measured = sent->octets[i];
            fault->limit = IOL_NOTHING_DUE;
            return true;
        }
    }
    if (has_wrong_checksum(sent)) {
        fault->rule = IOL_RULE_CHECKSUM;
        fault->what = "the checksum is wrong";
        fault->measured = sent->octets[sent->check] & IOL_CHECKSUM_MASK;
        fault->limit = iol_checksum(sent->octets, sent->length, sent->check);
    } else if (sent->side == IOL_SIDE_MASTER && sent->length >= IOL_HEADER_LENGTH &&
               (sent->octets[1] & IOL_CKT_TYPE_MASK) != iol_ckt_type(layout)) {
        fault->rule = IOL_RULE_M_SEQUENCE_TYPE;
        fault->what = "the type in CKT is not the one of this state";
        fault->measured = sent->octets[1] & IOL_CKT_TYPE_MASK;
        fault->limit = iol_ckt_type(layout);
    } else if (sent->length != sent->due_length) {
        fault->rule = IOL_RULE_MESSAGE_LENGTH;
        fault->what = sent->length < sent->due_length ? "too few octets" : "too many octets";
        fault->measure = IOL_MEASURE_COUNT;
        fault->measured = (double)sent->length;
        fault->limit = (double)sent->due_length;
    }
    return fault->what != NULL;
}

/* ---- Timing ---- */

/* Only the widest gap of a message is judged. */
static void judge_gaps(iol_monitor *monitor, const part *sent, double bit_ns) {
    const iol_item *items = sent->items;
    size_t widest = 0;
    double widest_ns = 0;
    for (size_t i = 1; i < sent->length; i++) {
        double span_ns = iol_ns_between(items[i - 1].start_ns, items[i].start_ns);
        if (span_ns > widest_ns) {
            widest = i;
            widest_ns = span_ns;
        }
    }
    iol_time_rule gap = {.rule = IOL_RULE_OCTET_GAP,
                         .side = sent->side,
                         .most = sent->side == IOL_SIDE_MASTER ? IOL_MASTER_GAP_MAX_BITS
                                                               : IOL_DEVICE_GAP_MAX_BITS,
                         .too_long = "the gap between two octets is too long",
                         .bit_ns = bit_ns};
    if (widest > 0) {
        iol_monitor_judge_time(monitor, &gap, iol_moment_after_octet(&items[widest - 1]),
                               iol_moment_of(&items[widest]));
    }
}

static void judge_octet_times(iol_monitor *monitor, const part *message, const part *reply) {
    iol_time_rule delay = {IOL_RULE_RESPONSE_DELAY,
                           IOL_SIDE_DEVICE,
                           IOL_RESPONSE_MIN_BITS,
                           IOL_RESPONSE_MAX_BITS,
                           "the reply came too soon",
                           "the reply came too late",
                           iol_exact_bit_ns(message->items[0].rate)};
    if (delay.bit_ns == 0) {
        return;
    }
    judge_gaps(monitor, message, delay.bit_ns);
    if (reply) {
        iol_monitor_judge_time(monitor, &delay,
                               iol_moment_after_octet(&message->items[message->length - 1]),
                               iol_moment_of(reply->items));
        judge_gaps(monitor, reply, delay.bit_ns);
    }
}

/* From the start of the last message to the start of this one. */
static void judge_pace(iol_monitor *monitor) {
    const iol_sequence_watch *last = &monitor->sequence;
    double cycle_us = monitor->link.cycle_time_us;
    if (!last->was_good || monitor->summary.link.state == IOL_LINK_FALLBACK) {
        return;
    }
    if (last->state == IOL_LINK_OPERATE && monitor->link.state == IOL_LINK_OPERATE) {
        iol_time_rule cycle = {IOL_RULE_CYCLE_TIME,
                               IOL_SIDE_MASTER,
                               CYCLE_LEAST * cycle_us,
                               CYCLE_MOST * cycle_us,
                               "the cycle is too short",
                               "the cycle is too long",
                               0};
        if (cycle_us > 0) {
            iol_monitor_judge_time(monitor, &cycle, last->start, monitor->now);
        }
    } else if ((last->state == IOL_LINK_STARTUP || last->state == IOL_LINK_PREOPERATE) &&
               monitor->link.state != IOL_LINK_OPERATE && monitor->link.rate != IOL_RATE_NONE) {
        iol_time_rule recovery = {.rule = IOL_RULE_RECOVERY_TIME,
                                  .side = IOL_SIDE_MASTER,
                                  .least = last->recovery_bits,
                                  .too_short = "the device had too little time to recover",
                                  .bit_ns = iol_exact_bit_ns((uint8_t)monitor->link.rate)};
        iol_monitor_judge_time(monitor, &recovery, last->start, monitor->now);
    }
}

/* ---- Retries ---- */

void iol_monitor_doubt(iol_monitor *monitor) {
    monitor->sequence.was_good = false;
    monitor->startup.is_whole = false;
    monitor->isdu.doubt = true;
    monitor->events.doubt = true;
    memset(monitor->events.appeared, 0, sizeof monitor->events.appeared);
    monitor->pd.last_turn = IOL_TURN_UNKNOWN;
    monitor->pd.has_offset = monitor->pd.pass_is_whole = false;
}

static const uint8_t *written_od(const iol_frame *frame, iol_layout layout) {
    return frame->octets + IOL_HEADER_LENGTH + layout.pd_out;
}

/* Process data may be newer in a retry. */
static bool repeats(const iol_monitor *monitor, const iol_frame *frame) {
    const iol_sequence_watch *last = &monitor->sequence;
    iol_layout layout = monitor->link.layout;
    uint8_t mc = frame->octets[0];
    return mc == last->mc &&
           (mc & IOL_MC_READ || (mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PROCESS ||
            *written_od(frame, layout) == last->first_od);
}

static void note_retry(iol_monitor *monitor, const iol_frame *frame, bool message_is_good) {
    iol_sequence_watch *last = &monitor->sequence;
    if (message_is_good && last->has_message && !repeats(monitor, frame)) {
        iol_monitor_accuse_octet(monitor, IOL_RULE_RETRY_MESSAGE, IOL_SIDE_MASTER,
                                 "a message that failed was not repeated", frame->octets[0],
                                 last->mc);
        *last = (iol_sequence_watch){0};
        iol_monitor_doubt(monitor);
        return;
    }
    /* Both sides took a message that only the capture has damaged. */
    if (last->was_answered && !last->has_message) {
        *last = (iol_sequence_watch){0};
        iol_monitor_doubt(monitor);
        return;
    }
    iol_record record = iol_monitor_record(monitor, IOL_RECORD_RETRY);
    record.as.retry = last->failures;
    monitor->summary.retries++;
    iol_monitor_emit(monitor, &record);
    if (last->failures == IOL_MAX_RETRIES + 1) {
        iol_monitor_accuse_count(monitor, IOL_RULE_RETRY_COUNT, IOL_SIDE_MASTER, "too many retries",
                                 last->failures, IOL_MAX_RETRIES);
    }
}

static void note_failure(iol_monitor *monitor, const iol_frame *frame,
                         iol_sequence_outcome outcome) {
    iol_sequence_watch *last = &monitor->sequence;
    last->was_good = false;
    last->unanswered += outcome == IOL_SEQUENCE_NO_REPLY;
    last->was_answered = frame->reply_length > 0;
    last->has_message = outcome != IOL_SEQUENCE_BAD_MESSAGE;
    last->mc = frame->octets[0];
    if (last->has_message && !(last->mc & IOL_MC_READ)) {
        last->first_od = *written_od(frame, monitor->link.layout);
    }
    if (++last->failures > IOL_MAX_RETRIES) {
        monitor->in_step = false;
        iol_monitor_end_isdu(monitor);
        iol_monitor_show_state(monitor, IOL_LINK_LOST);
    }
}

void iol_monitor_given_up(iol_monitor *monitor) {
    const iol_sequence_watch *last = &monitor->sequence;
    /* A master that switches L+ off need not finish its retries, and then takes its time. */
    bool at_once = last->start.known && monitor->now.known &&
                   iol_ns_between(last->start.ns, monitor->now.ns) < IOL_T_RDL_US * IOL_NS_PER_US;
    if (last->failures > 0 && last->failures <= IOL_MAX_RETRIES && last->has_message && at_once &&
        monitor->summary.link.state != IOL_LINK_FALLBACK && last->mc != IOL_MC_PROBE) {
        iol_monitor_accuse_count(monitor, IOL_RULE_RETRY_COUNT, IOL_SIDE_MASTER,
                                 "the master gave up after too few retries", last->failures - 1,
                                 IOL_MAX_RETRIES);
    }
    monitor->sequence = (iol_sequence_watch){0};
}

/* ---- The M-sequence ---- */

static void record_sequence(iol_monitor *monitor, const iol_frame *frame,
                            iol_sequence_outcome outcome) {
    monitor->summary.m_sequences += outcome != IOL_SEQUENCE_PROBE;
    monitor->place.sequence = monitor->summary.m_sequences;
    iol_record record = iol_monitor_record(monitor, IOL_RECORD_M_SEQUENCE);
    record.as.m_sequence = (iol_m_sequence){
        .message = {frame->octets, frame->message_length},
        .reply = {frame->octets + frame->message_length, frame->reply_length},
        .outcome = outcome,
        .layout = monitor->link.layout,
        .rate = (iol_rate)frame->items[0].rate,
        .idle = outcome == IOL_SEQUENCE_GOOD && iol_mc_is_idle(frame->octets[0]),
    };
    iol_monitor_emit(monitor, &record);
}

static void pass_on(iol_monitor *monitor, const iol_frame *frame) {
    iol_layout layout = monitor->link.layout;
    uint8_t mc = frame->octets[0];
    uint8_t cks = frame->octets[frame->message_length + frame->reply_length - 1];
    iol_access access = {mc, mc & IOL_MC_ADDRESS_MASK, !(mc & IOL_MC_READ),
                         written_od(frame, layout), layout.od};
    iol_monitor_event_flag(monitor, &access, cks & IOL_CKS_EVENT);
    iol_monitor_process_data(monitor, &access, frame);
    switch (mc & IOL_MC_CHANNEL_MASK) {
    case IOL_CHANNEL_PAGE:
        iol_monitor_page(monitor, &access, frame);
        break;
    case IOL_CHANNEL_DIAGNOSIS:
        iol_monitor_diagnosis(monitor, &access);
        break;
    case IOL_CHANNEL_ISDU:
        iol_monitor_isdu(monitor, &access);
        break;
    default:
        break;
    }
}

static void succeed(iol_monitor *monitor, const iol_frame *frame) {
    /* Silence alone may be a pulled plug or a reset. Here the device was there all along. */
    if (monitor->sequence.unanswered > 0 && frame->octets[0] != IOL_MC_PROBE) {
        iol_monitor_accuse_count(monitor, IOL_RULE_NO_REPLY, IOL_SIDE_DEVICE,
                                 "good messages went unanswered", monitor->sequence.unanswered, 0);
    }
    monitor->sequence =
        (iol_sequence_watch){.was_good = true,
                             .start = monitor->now,
                             .state = monitor->link.state,
                             .recovery_bits = iol_recovery_bits(monitor->link.layout)};
    iol_monitor_line_answered(monitor);
    pass_on(monitor, frame);
}

void iol_monitor_sequence(iol_monitor *monitor, const iol_frame *frame) {
    iol_layout layout = monitor->link.layout;
    part message = message_of(frame, layout);
    part reply = reply_of(frame, layout);
    iol_violation fault;
    iol_sequence_outcome outcome = find_fault(&message, layout, &fault) ? IOL_SEQUENCE_BAD_MESSAGE
                                   : reply.length == 0                  ? IOL_SEQUENCE_NO_REPLY
                                   : find_fault(&reply, layout, &fault) ? IOL_SEQUENCE_BAD_REPLY
                                                                        : IOL_SEQUENCE_GOOD;
    record_sequence(monitor, frame, outcome);
    if (monitor->sequence.failures > 0) {
        note_retry(monitor, frame, outcome != IOL_SEQUENCE_BAD_MESSAGE);
    }
    if (frame->octets[0] == IOL_MC_PROBE && monitor->line.wake_up.known) {
        iol_monitor_line_probe(monitor, frame);
    }
    if (outcome != IOL_SEQUENCE_BAD_MESSAGE) {
        judge_pace(monitor);
        judge_octet_times(monitor, &message, outcome == IOL_SEQUENCE_GOOD ? &reply : NULL);
    }
    if (outcome == IOL_SEQUENCE_GOOD) {
        succeed(monitor, frame);
        return;
    }
    if (outcome != IOL_SEQUENCE_NO_REPLY) {
        monitor->summary.checksum_errors +=
            has_wrong_checksum(outcome == IOL_SEQUENCE_BAD_MESSAGE ? &message : &reply);
        iol_monitor_accuse(monitor, fault);
    }
    if (outcome == IOL_SEQUENCE_BAD_MESSAGE && reply.length > 0 &&
        reply.items[0].flags & IOL_ITEM_FROM_DEVICE) {
        iol_monitor_accuse_count(monitor, IOL_RULE_REPLY_TO_DAMAGE, IOL_SIDE_DEVICE,
                                 "octets were sent in reply to a bad message", (double)reply.length,
                                 0);
    }
    monitor->sequence.start = monitor->now;
    note_failure(monitor, frame, outcome);
}

void iol_monitor_probe(iol_monitor *monitor, const iol_frame *frame) {
    iol_monitor_given_up(monitor);
    iol_monitor_restart(monitor, IOL_LINK_ESTABLISH_COM);
    iol_monitor_show_state(monitor, IOL_LINK_ESTABLISH_COM);
    if (frame->reply_length > 0) {
        iol_monitor_sequence(monitor, frame);
        return;
    }
    part message = message_of(frame, IOL_STARTUP_LAYOUT);
    record_sequence(monitor, frame, IOL_SEQUENCE_PROBE);
    iol_monitor_line_probe(monitor, frame);
    judge_octet_times(monitor, &message, NULL);
}
