/* The names of the rules, and the passing of judgement. */
#include <math.h>

#include "host/base/arena.h"
#include "host/trace/monitor.h"

/* A line's edges are not steep: where a probe sees them moves with its threshold. */
#define EDGE_ALLOWANCE_BITS 0.25
#define EDGE_ALLOWANCE_NS 500.0

/* Between the clock of the capture and that of the equipment. */
#define CLOCK_ALLOWANCE 0.001

const char *iol_rule_id(iol_rule rule) {
    static const char *const ids[] = {
        [IOL_RULE_WAKE_UP_WIDTH] = "wake-up-width",
        [IOL_RULE_WAKE_UP_PAUSE] = "wake-up-pause",
        [IOL_RULE_WAKE_UP_COUNT] = "wake-up-count",
        [IOL_RULE_BURST_PAUSE] = "burst-pause",
        [IOL_RULE_PROBE_PAUSE] = "probe-pause",
        [IOL_RULE_PROBE_ORDER] = "probe-order",
        [IOL_RULE_DEVICE_READY] = "device-ready",
        [IOL_RULE_RECEIVE_ENABLE] = "receive-enable",
        [IOL_RULE_SIO_RETURN] = "sio-return",
        [IOL_RULE_FALLBACK_DELAY] = "fallback-delay",
        [IOL_RULE_OCTET_GAP] = "octet-gap",
        [IOL_RULE_RESPONSE_DELAY] = "response-delay",
        [IOL_RULE_CYCLE_TIME] = "cycle-time",
        [IOL_RULE_RECOVERY_TIME] = "recovery-time",
        [IOL_RULE_DAMAGED_OCTET] = "damaged-octet",
        [IOL_RULE_CHECKSUM] = "checksum",
        [IOL_RULE_MESSAGE_LENGTH] = "message-length",
        [IOL_RULE_M_SEQUENCE_TYPE] = "m-sequence-type",
        [IOL_RULE_NO_REPLY] = "no-reply",
        [IOL_RULE_REPLY_TO_DAMAGE] = "reply-to-damage",
        [IOL_RULE_RETRY_MESSAGE] = "retry-message",
        [IOL_RULE_RETRY_COUNT] = "retry-count",
        [IOL_RULE_STARTUP_ORDER] = "startup-order",
        [IOL_RULE_MASTER_COMMAND] = "master-command",
        [IOL_RULE_MASTER_CYCLE_TIME] = "master-cycle-time",
        [IOL_RULE_PAGE_CONTENT] = "page-content",
        [IOL_RULE_INTERLEAVE_ORDER] = "interleave-order",
        [IOL_RULE_ISDU_FLOW] = "isdu-flow",
        [IOL_RULE_ISDU_CHECKSUM] = "isdu-checksum",
        [IOL_RULE_ISDU_SERVICE] = "isdu-service",
        [IOL_RULE_ISDU_TIMEOUT] = "isdu-timeout",
        [IOL_RULE_ISDU_UNSUPPORTED] = "isdu-unsupported",
        [IOL_RULE_EVENT_PRIORITY] = "event-priority",
        [IOL_RULE_EVENT_MEMORY] = "event-memory",
        [IOL_RULE_EVENT_UNREAD] = "event-unread",
        [IOL_RULE_EVENT_QUALIFIER] = "event-qualifier",
        [IOL_RULE_EVENT_SPACING] = "event-spacing",
        [IOL_RULE_DATA_STORAGE_ORDER] = "data-storage-order",
        [IOL_RULE_DATA_STORAGE_SIZE] = "data-storage-size",
    };
    return (size_t)rule < IOL_COUNT(ids) ? ids[rule] : NULL;
}

void iol_monitor_accuse(iol_monitor *monitor, iol_violation violation) {
    iol_record record = iol_monitor_record(monitor, IOL_RECORD_VIOLATION);
    record.as.violation = violation;
    monitor->summary.violations++;
    iol_monitor_emit(monitor, &record);
}

void iol_monitor_accuse_octet(iol_monitor *monitor, iol_rule rule, iol_side side, const char *what,
                              int found, int due) {
    iol_monitor_accuse(monitor, (iol_violation){rule, side, what, IOL_MEASURE_OCTET, found, due});
}

void iol_monitor_accuse_count(iol_monitor *monitor, iol_rule rule, iol_side side, const char *what,
                              double count, double limit) {
    iol_monitor_accuse(monitor, (iol_violation){rule, side, what, IOL_MEASURE_COUNT, count, limit});
}

bool iol_time_breaks(const iol_time_rule *rule, iol_moment from, iol_moment to,
                     iol_violation *violation) {
    /* Time runs backwards where captures were joined. */
    if (!from.known || !to.known ||
        iol_ns_between(from.ns, to.ns) < -IOL_OCTET_BITS * rule->bit_ns) {
        return false;
    }
    bool in_bits = rule->bit_ns > 0;
    double unit_ns = in_bits ? rule->bit_ns : IOL_NS_PER_US;
    double span_ns = iol_ns_between(from.ns, to.ns);
    double allowance_ns =
        (from.resolution_ns > to.resolution_ns ? from.resolution_ns : to.resolution_ns) +
        (in_bits ? EDGE_ALLOWANCE_BITS * unit_ns : EDGE_ALLOWANCE_NS) +
        CLOCK_ALLOWANCE * fabs(span_ns);
    bool is_short = rule->too_short && span_ns + allowance_ns < rule->least * unit_ns;
    bool is_long = rule->too_long && span_ns - allowance_ns > rule->most * unit_ns;
    if (!is_short && !is_long) {
        return false;
    }
    *violation = (iol_violation){
        .rule = rule->rule,
        .side = rule->side,
        .what = is_short ? rule->too_short : rule->too_long,
        .measure = in_bits ? IOL_MEASURE_BIT_TIMES : IOL_MEASURE_MICROSECONDS,
        .measured = span_ns / unit_ns,
        .limit = is_short ? rule->least : rule->most,
    };
    return true;
}

bool iol_monitor_judge_time(iol_monitor *monitor, const iol_time_rule *rule, iol_moment from,
                            iol_moment to) {
    iol_violation violation;
    bool broken = iol_time_breaks(rule, from, to, &violation);
    if (broken) {
        iol_monitor_accuse(monitor, violation);
    }
    return broken;
}
