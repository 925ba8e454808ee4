/* The line outside communication: wake-ups, the search for the rate, and the way back to SIO. */
#include <math.h>

#include "host/trace/monitor.h"

/* Between the longest pause inside a burst of wake-ups and the shortest between two. */
#define BURSTS_APART_NS 200e6

/* How often in a row the rhythm of wake-ups must be wrong, and how alike. */
#define HABIT 3
#define ALIKE 0.1

static const iol_moment unknown = {0};

/* A master that is reconfigured starts afresh, and that cannot be seen on the line. So a fault in
 * the rhythm of wake-ups counts only when it keeps coming. */
static void judge_rhythm(iol_monitor *monitor, iol_habit *habit, const iol_violation *violation) {
    if (!violation) {
        *habit = (iol_habit){0};
        return;
    }
    bool is_alike = fabs(violation->measured - habit->measured) <= ALIKE * violation->measured;
    *habit = (iol_habit){is_alike ? habit->count + 1 : 1, violation->measured};
    if (habit->count >= HABIT) {
        iol_monitor_accuse(monitor, *violation);
    }
}

/* The test specification measures from pulse to pulse, the standard draws the pause after the last
 * probe. Either will do. */
static void judge_pause(iol_monitor *monitor, iol_time_rule rule, iol_moment first,
                        iol_habit *habit) {
    iol_time_rule shortest = rule;
    iol_violation violation;
    shortest.too_long = rule.too_short = NULL;
    bool odd = iol_time_breaks(&shortest, first, monitor->now, &violation) ||
               iol_time_breaks(&rule, monitor->line.activity, monitor->now, &violation);
    judge_rhythm(monitor, habit, odd ? &violation : NULL);
}

static void end_burst(iol_monitor *monitor) {
    static const iol_time_rule pause = {IOL_RULE_BURST_PAUSE,
                                        IOL_SIDE_MASTER,
                                        IOL_T_SD_MIN_US,
                                        IOL_T_SD_MAX_US,
                                        "bursts of wake-ups are too close",
                                        "bursts of wake-ups are too far apart",
                                        0};
    iol_line_watch *line = &monitor->line;
    if (line->burst_is_whole) {
        iol_violation count = {
            IOL_RULE_WAKE_UP_COUNT, IOL_SIDE_MASTER,  "a burst has the wrong number of wake-ups",
            IOL_MEASURE_COUNT,      line->burst_size, IOL_WAKE_UPS_IN_BURST};

        judge_rhythm(monitor, &line->odd_count,
                     line->burst_size != IOL_WAKE_UPS_IN_BURST ? &count : NULL);
        judge_pause(monitor, pause, line->burst, &line->odd_burst_pause);
    }
    line->burst_size = 0;
    line->burst_is_whole = true;
}

static void judge_repetition(iol_monitor *monitor) {
    static const iol_time_rule pause = {IOL_RULE_WAKE_UP_PAUSE,
                                        IOL_SIDE_MASTER,
                                        IOL_T_DWU_MIN_US,
                                        IOL_T_DWU_MAX_US,
                                        "wake-ups are too close",
                                        "wake-ups are too far apart",
                                        0};
    iol_line_watch *line = &monitor->line;
    if (!line->wake_up.known || !monitor->now.known) {
        line->burst_size = 0;
        line->burst_is_whole = monitor->link.state != IOL_LINK_UNKNOWN;
        line->odd_pause = line->odd_count = line->odd_burst_pause = (iol_habit){0};
    } else if (iol_ns_between(line->wake_up.ns, monitor->now.ns) > BURSTS_APART_NS) {
        end_burst(monitor);
    } else {
        judge_pause(monitor, pause, line->wake_up, &line->odd_pause);
    }
    if (line->burst_size++ == 0) {
        line->burst = monitor->now;
    }
    /* A burst that never ends. */
    if (line->burst_size == (HABIT + 1) * IOL_WAKE_UPS_IN_BURST) {
        iol_monitor_accuse_count(monitor, IOL_RULE_WAKE_UP_COUNT, IOL_SIDE_MASTER,
                                 "too many wake-ups in a burst", line->burst_size,
                                 IOL_WAKE_UPS_IN_BURST);
    }
}

/* The wake-up before this one went unanswered at every rate. */
static void judge_readiness(iol_monitor *monitor) {
    static const iol_time_rule ready = {.rule = IOL_RULE_DEVICE_READY,
                                        .side = IOL_SIDE_DEVICE,
                                        .most = IOL_T_RDL_US,
                                        .too_long =
                                            "a wake-up so long after power-on was not answered"};
    iol_line_watch *line = &monitor->line;
    if (line->probed_all_rates &&
        iol_monitor_judge_time(monitor, &ready, line->power_on, line->wake_up)) {
        line->power_on = unknown;
    }
}

void iol_monitor_wake_up(iol_monitor *monitor, const iol_item *item) {
    static const iol_time_rule width = {IOL_RULE_WAKE_UP_WIDTH,
                                        IOL_SIDE_MASTER,
                                        IOL_WAKE_UP_MIN_US,
                                        IOL_WAKE_UP_MAX_US,
                                        "the wake-up pulse is too short",
                                        "the wake-up pulse is too long",
                                        0};
    iol_line_watch *line = &monitor->line;
    iol_moment end = monitor->now;
    end.ns = item->kind == IOL_ITEM_PULSE ? item->end_ns : item->start_ns;
    double width_ns = iol_ns_between(item->start_ns, end.ns);
    iol_monitor_given_up(monitor);

    iol_record record = iol_monitor_record(monitor, IOL_RECORD_WAKE_UP);
    record.as.wake_up_width_ns = width_ns > 0 && width_ns < UINT32_MAX ? (uint32_t)width_ns : 0;
    monitor->summary.wake_ups++;
    iol_monitor_emit(monitor, &record);
    if (width_ns > 0) {
        iol_monitor_judge_time(monitor, &width, monitor->now, end);
    }
    judge_readiness(monitor);
    judge_repetition(monitor);

    line->wake_up = monitor->now;
    line->activity = end;
    line->probe = line->fallback = unknown;
    line->probe_rate = IOL_RATE_NONE;
    line->probed_all_rates = false;
    line->after_wake_up = true;
    line->high_before_wake_up = line->high;
    iol_monitor_restart(monitor, IOL_LINK_ESTABLISH_COM);
    iol_monitor_show_state(monitor, IOL_LINK_ESTABLISH_COM);
}

static void judge_probe_pause(iol_monitor *monitor, uint8_t rate) {
    const iol_line_watch *line = &monitor->line;
    iol_time_rule pause = {IOL_RULE_PROBE_PAUSE,      IOL_SIDE_MASTER,
                           IOL_T_DMT_MIN_BITS,        IOL_T_DMT_MAX_BITS,
                           "the probe came too soon", "the probe came too late",
                           iol_exact_bit_ns(rate)};
    if (line->after_wake_up && rate == IOL_COM3) {
        /* Masters count the device's time to get ready from either edge of the pulse. */
        double bit_us = pause.bit_ns / IOL_NS_PER_US;
        pause.least = IOL_T_REN_US + pause.least * bit_us;
        pause.most = IOL_T_REN_US + IOL_WAKE_UP_MAX_US + pause.most * bit_us;
        pause.bit_ns = 0;
        iol_monitor_judge_time(monitor, &pause, line->wake_up, monitor->now);
    } else if (rate != IOL_RATE_NONE && rate + 1 == line->probe_rate) {
        iol_monitor_judge_time(monitor, &pause, line->probe, monitor->now);
    }
}

void iol_monitor_line_probe(iol_monitor *monitor, const iol_frame *frame) {
    iol_line_watch *line = &monitor->line;
    uint8_t rate = frame->items[0].rate;
    judge_probe_pause(monitor, rate);
    /* A capture that was decoded at one rate has no probes at the others. */
    bool sees_all_rates = frame->items[0].flags & IOL_ITEM_FROM_MASTER && rate != IOL_RATE_NONE;
    int due = line->probe_rate != IOL_RATE_NONE ? line->probe_rate - 1 : IOL_COM3;
    bool goes_back = line->probe_rate != IOL_RATE_NONE && rate > line->probe_rate;
    bool skips = sees_all_rates && rate < due && (line->after_wake_up || line->probe.known);
    if (line->wake_up.known && (goes_back || skips)) {
        iol_monitor_accuse_count(monitor, IOL_RULE_PROBE_ORDER, IOL_SIDE_MASTER,
                                 "the probes do not go COM3, COM2, COM1", rate,
                                 due < IOL_COM1 ? IOL_COM1 : due);
    }
    line->probe = line->activity = iol_moment_after_octet(&frame->items[IOL_HEADER_LENGTH - 1]);
    line->probe_rate = rate;
    line->probed_all_rates = rate == IOL_COM1 && frame->reply_length == 0;
    line->after_wake_up = false;
    if (frame->reply_length > 0) {
        line->power_on = unknown;
    }
}

void iol_monitor_line_noise(iol_monitor *monitor, const iol_item *item) {
    monitor->line.activity = iol_moment_after_octet(item);
    monitor->line.probe = unknown;
    monitor->line.after_wake_up = false;
}

void iol_monitor_line_answered(iol_monitor *monitor) {
    static const iol_time_rule awake = {.rule = IOL_RULE_SIO_RETURN,
                                        .side = IOL_SIDE_DEVICE,
                                        .most = IOL_T_DSIO_MAX_US,
                                        .too_long =
                                            "the device still answers, so long after the wake-up"};
    static const iol_time_rule staying = {.rule = IOL_RULE_FALLBACK_DELAY,
                                          .side = IOL_SIDE_DEVICE,
                                          .most = IOL_T_FBD_MAX_US,
                                          .too_long =
                                              "the device still answers, so long after Fallback"};
    iol_line_watch *line = &monitor->line;
    /* A wake-up that a UART did not show may lie between. */
    if (line->wake_up.known && (line->probe.known || line->after_wake_up) &&
        monitor->summary.noise_octets == 0) {
        iol_monitor_judge_time(monitor, &awake, line->wake_up, monitor->now);
    }
    if (line->fallback.known &&
        iol_monitor_judge_time(monitor, &staying, line->fallback, monitor->now)) {
        line->fallback = unknown;
    }
    line->wake_up = line->power_on = line->probe = unknown;
    line->probe_rate = IOL_RATE_NONE;
    line->after_wake_up = line->probed_all_rates = false;
}

void iol_monitor_line_fallback(iol_monitor *monitor, const iol_frame *frame) {
    iol_line_watch *line = &monitor->line;
    if (line->fallback.known) {
        return;
    }
    const iol_item *last = &frame->items[frame->message_length + frame->reply_length - 1];
    line->fallback = last->flags & IOL_ITEM_TIMED ? iol_moment_after_octet(last) : monitor->now;
    line->fallback_least_ns =
        IOL_T_FBD_MIN_CYCLES *
        (monitor->link.state == IOL_LINK_OPERATE
             ? monitor->link.cycle_time_us * IOL_NS_PER_US
             : iol_recovery_bits(monitor->link.layout) * iol_exact_bit_ns(last->rate));
}

/* The device drives its switching output again. A low output shows nothing, so the upper limit
 * counts only if it was high before. */
static void judge_return_to_sio(iol_monitor *monitor) {
    iol_line_watch *line = &monitor->line;
    iol_time_rule rule = {IOL_RULE_SIO_RETURN,
                          IOL_SIDE_DEVICE,
                          IOL_T_DSIO_MIN_US,
                          IOL_T_DSIO_MAX_US,
                          "the device is back in SIO too soon",
                          line->high_before_wake_up ? "the device is back in SIO too late" : NULL,
                          0};
    iol_moment from = line->wake_up;
    if (line->fallback.known) {
        rule.rule = IOL_RULE_FALLBACK_DELAY;
        rule.least = line->fallback_least_ns / IOL_NS_PER_US;
        rule.most = IOL_T_FBD_MAX_US;
        from = line->fallback;
    } else if (!line->high_before_wake_up) {
        return; /* it may never have woken */
    }
    iol_monitor_judge_time(monitor, &rule, from, monitor->now);
    line->fallback = unknown;
    line->high_before_wake_up = false;
}

void iol_monitor_level(iol_monitor *monitor, const iol_item *item) {
    static const iol_time_rule release = {.rule = IOL_RULE_RECEIVE_ENABLE,
                                          .side = IOL_SIDE_DEVICE,
                                          .most = IOL_T_REN_US,
                                          .too_long = "the device let go of C/Q too late"};
    iol_line_watch *line = &monitor->line;
    line->high = item->value != 0;
    if (!(item->flags & IOL_ITEM_FROM_DEVICE)) {
        return;
    }
    if (line->high) {
        judge_return_to_sio(monitor);
    } else if (line->high_before_wake_up && line->after_wake_up) {
        iol_monitor_judge_time(monitor, &release, line->wake_up, monitor->now);
    }
}

void iol_monitor_supply(iol_monitor *monitor, const iol_item *item) {
    monitor->line = (iol_line_watch){.power_on = item->value ? monitor->now : unknown};
    if (!item->value) {
        iol_monitor_restart(monitor, IOL_LINK_POWER_OFF);
        iol_monitor_show_state(monitor, IOL_LINK_POWER_OFF);
    }
}
