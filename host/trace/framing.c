/* Cuts the stream into M-sequences. The layout in use is tried first, then the others that the
 * device has declared, then inference. What is left is a damaged M-sequence, or noise. */

#include "host/trace/inference.h"
#include "host/trace/monitor.h"

/* M-sequences in a row that rule out chance, where nothing else marks their ends. */
#define CONFIRMS_DECLARED 2
#define CONFIRMS_INFERRED 3

/* More than a message and its retries: the master is content with the replies. */
#define OVERRULES (IOL_MAX_RETRIES + 2)

/* From a wake-up to the COM1 probe and to the COM3 probe, with room for a master that is late. */
#define PROBE_WITHIN_NS 20e6
#define FIRST_PROBE_WITHIN_NS 0.8e6
#define LONGEST_WAKE_UP_NS 1e6

/* What UARTs at COM3 and COM2 make of a wake-up: 18 and 3 bits of 0. */
#define WAKE_UP_AT_COM3 0x00
#define WAKE_UP_AT_COM2 0xFC
#define BROKEN_WAKE_UP_WITHIN_NS 2.5e6
#define MOST_OCTETS_OF_A_PROBE 2

static bool is_directed(const iol_window *window, size_t at) {
    return window->marks[at] & (IOL_MARK_MASTER | IOL_MARK_DEVICE);
}

void iol_monitor_end_noise(iol_monitor *monitor) {
    if (monitor->noise.as.noise_octets > 0) {
        iol_monitor_emit(monitor, &monitor->noise);
        monitor->noise.as.noise_octets = 0;
    }
}

static void take_noise(iol_monitor *monitor, size_t count) {
    if (monitor->noise.as.noise_octets == 0) {
        monitor->noise = iol_monitor_record(monitor, IOL_RECORD_NOISE);
    }
    monitor->noise.as.noise_octets += count;
    monitor->summary.noise_octets += count;
    monitor->next += count;
    iol_monitor_line_noise(monitor, &monitor->window.items[monitor->next - 1]);
    if (monitor->link.state != IOL_LINK_ESTABLISH_COM) {
        iol_monitor_doubt(monitor);
    }
    if (monitor->noise.as.noise_octets > OVERRULES * iol_sequence_length(monitor->link.layout)) {
        monitor->in_step = false;
    }
}

static iol_frame cut(iol_monitor *monitor, size_t message_length, size_t reply_length) {
    size_t at = monitor->next;
    monitor->next += message_length + reply_length;
    iol_monitor_end_noise(monitor);
    return (iol_frame){monitor->window.items + at, monitor->window.values + at, message_length,
                       reply_length};
}

/* ---- Wake-ups ---- */

/* Whether a probe follows in time, after at most so many other octets. */
static bool leads_to_probe(const iol_window *window, size_t at, size_t others, double within_ns) {
    for (size_t i = at + 1; i < window->count && i <= at + 1 + others; i++) {
        if (iol_window_has_probe(window, i)) {
            return iol_ns_between(window->items[at].start_ns, window->items[i].start_ns) <
                   within_ns;
        }
        if (window->items[i].kind == IOL_ITEM_PULSE) {
            break;
        }
    }
    return false;
}

/* A switching output makes pulses too. */
static bool is_wake_up_pulse(const iol_window *window, size_t at) {
    const iol_item *item = &window->items[at];
    double width_ns = iol_ns_between(item->start_ns, item->end_ns);
    bool is_usual = width_ns >= IOL_WAKE_UP_MIN_US * IOL_NS_PER_US &&
                    width_ns <= IOL_WAKE_UP_MAX_US * IOL_NS_PER_US;
    bool is_possible = width_ns > iol_exact_bit_ns(IOL_COM3) && width_ns < LONGEST_WAKE_UP_NS;
    /* What is left of an octet, where a capture begins inside one, is a short pulse too. */
    bool is_short = width_ns < IOL_OCTET_BITS * iol_exact_bit_ns(IOL_COM3);
    double within_ns = is_short ? FIRST_PROBE_WITHIN_NS : PROBE_WITHIN_NS;
    return item->flags & IOL_ITEM_FROM_MASTER || is_usual ||
           (is_possible && leads_to_probe(window, at, IOL_OCTET_BITS, within_ns));
}

static bool is_wake_up_octet(const iol_window *window, size_t at) {
    const iol_item *item = &window->items[at];
    if (!(item->flags & IOL_ITEM_DAMAGED) || is_directed(window, at) ||
        !(window->marks[at] & IOL_MARK_BREAK || at == 0) || !(item->flags & IOL_ITEM_TIMED)) {
        return false;
    }
    if (item->rate == IOL_COM3) {
        return item->value == WAKE_UP_AT_COM3 &&
               leads_to_probe(window, at, 0, BROKEN_WAKE_UP_WITHIN_NS);
    }
    return item->rate == IOL_COM2 && item->value == WAKE_UP_AT_COM2 &&
           leads_to_probe(window, at, MOST_OCTETS_OF_A_PROBE, BROKEN_WAKE_UP_WITHIN_NS);
}

static bool take_line_item(iol_monitor *monitor) {
    const iol_window *window = &monitor->window;
    const iol_item *item = &window->items[monitor->next];
    if (item->kind == IOL_ITEM_OCTET && !is_wake_up_octet(window, monitor->next)) {
        return false;
    }
    iol_monitor_end_noise(monitor);
    if (item->kind == IOL_ITEM_LEVEL) {
        iol_monitor_level(monitor, item);
    } else if (item->kind == IOL_ITEM_SUPPLY) {
        iol_monitor_supply(monitor, item);
    } else if (item->kind == IOL_ITEM_OCTET ||
               (item->kind == IOL_ITEM_PULSE && is_wake_up_pulse(window, monitor->next))) {
        iol_monitor_wake_up(monitor, item);
    }
    monitor->next++;
    return true;
}

/* ---- Good M-sequences ---- */

/* A retry or a new probe may pass for a reply, and always does if both are equally long. */
static bool goes_unanswered(const iol_window *window, size_t at, iol_layout layout) {
    size_t length = iol_master_length(layout, window->values[at]);
    size_t reply = at + length;
    uint8_t mc = window->values[at];
    if (is_directed(window, reply) ||
        (window->values[reply] != mc && window->values[reply] != IOL_MC_PROBE) ||
        !(iol_window_has_probe(window, reply) || iol_window_has_message(window, reply, layout))) {
        return false;
    }
    if (window->marks[reply] & IOL_MARK_GAP_KNOWN) {
        return window->gaps[reply] > IOL_RESPONSE_MAX_BITS * IOL_GAP_STEPS_PER_BIT;
    }
    return mc == IOL_MC_IDLE || mc == IOL_MC_PROBE ||
           (2 * length == iol_sequence_length(layout) &&
            iol_fit_layout(window, reply, layout, OVERRULES).sequences >=
                iol_fit_layout(window, reply + length, layout, OVERRULES).sequences);
}

static bool is_good(const iol_window *window, size_t at, iol_layout layout) {
    return iol_window_has_sequence(window, at, layout) && !goes_unanswered(window, at, layout);
}

static bool is_confirmed(const iol_window *window, size_t at, iol_layout layout) {
    size_t sequences = iol_fit_layout(window, at, layout, CONFIRMS_DECLARED).sequences;
    return sequences > 0 && is_good(window, at, layout) &&
           (sequences == CONFIRMS_DECLARED || iol_window_has_probe(window, at) ||
            iol_window_stands_alone(window, at, iol_sequence_length(layout)));
}

/* The master uses another layout than it should, though no message was missed that changes it. */
static void judge_change(iol_monitor *monitor, iol_layout layout) {
    iol_layout due = monitor->link.layout;
    if (!monitor->in_step || monitor->link.source != IOL_LAYOUT_DECLARED ||
        !monitor->sequence.was_good) {
        return;
    }
    if (iol_ckt_type(layout) != iol_ckt_type(due)) {
        iol_monitor_accuse_octet(monitor, IOL_RULE_M_SEQUENCE_TYPE, IOL_SIDE_MASTER,
                                 "the type in CKT is not the one of this state",
                                 iol_ckt_type(layout), iol_ckt_type(due));
    } else if (iol_sequence_length(layout) == iol_sequence_length(due)) {
        bool in_od = layout.od != due.od;
        iol_monitor_accuse_count(monitor, IOL_RULE_M_SEQUENCE_TYPE, IOL_SIDE_MASTER,
                                 in_od ? "on-request data is not as long as the device's page says"
                                       : "the outputs are not as long as the device's page says",
                                 in_od ? layout.od : layout.pd_out, in_od ? due.od : due.pd_out);
    } else {
        iol_monitor_accuse_count(monitor, IOL_RULE_M_SEQUENCE_TYPE, IOL_SIDE_MASTER,
                                 "the M-sequence is not as long as the device's page says",
                                 (double)iol_sequence_length(layout),
                                 (double)iol_sequence_length(due));
    }
}

/* Process data may look like a probe, or like an M-sequence or two of TYPE_0. It is the rest of a
 * longer M-sequence if more of those follow at once. */
static bool is_process_data(const iol_monitor *monitor) {
    const iol_window *window = &monitor->window;
    size_t at = monitor->next;
    iol_link_view link = monitor->link;
    iol_fit startup = iol_fit_layout(window, at, IOL_STARTUP_LAYOUT, CONFIRMS_INFERRED);
    bool knows_nothing = link.source == IOL_LAYOUT_NONE && link.state != IOL_LINK_ESTABLISH_COM;
    if (window->marks[at] & IOL_MARK_BREAK || startup.sequences == CONFIRMS_INFERRED ||
        startup.sense > 0 || (!knows_nothing && link.state != IOL_LINK_OPERATE)) {
        return false;
    }
    for (size_t shift = 1; shift < IOL_MAX_M_SEQUENCE; shift++) {
        iol_fit fit = knows_nothing
                          ? iol_infer_layout(window, at + shift, link.layout)
                          : iol_fit_layout(window, at + shift, link.layout, CONFIRMS_INFERRED);
        if (fit.sequences >= CONFIRMS_INFERRED && fit.layout.type != IOL_TYPE_0 &&
            shift < iol_sequence_length(fit.layout)) {
            return true;
        }
    }
    return false;
}

static bool adopt_startup(iol_monitor *monitor) {
    const iol_window *window = &monitor->window;
    if (!is_confirmed(window, monitor->next, IOL_STARTUP_LAYOUT) || is_process_data(monitor)) {
        return false;
    }
    /* A device without process data may run on TYPE_0 in any state. */
    bool probes = iol_window_has_probe(window, monitor->next);
    bool on_page = (window->values[monitor->next] & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PAGE;
    bool was_type_0 = monitor->link.layout.type == IOL_TYPE_0;
    iol_link_state state = monitor->link.state;
    if (probes || !was_type_0 || state <= IOL_LINK_ESTABLISH_COM) {
        state = probes || (on_page && !was_type_0) ? IOL_LINK_STARTUP : IOL_LINK_UNKNOWN;
    }
    if (state != monitor->link.state) {
        if (probes) {
            iol_monitor_given_up(monitor);
        }
        iol_monitor_restart(monitor, state);
        monitor->startup.is_whole = probes;
    }
    iol_monitor_enter(monitor, state, IOL_STARTUP_LAYOUT, IOL_LAYOUT_DECLARED);
    return true;
}

static bool adopt_declared(iol_monitor *monitor) {
    iol_layout layouts[IOL_MAX_DECLARED_LAYOUTS];
    size_t count = iol_monitor_declared_layouts(monitor, layouts);
    size_t operating = count - 1;
    for (size_t i = 0; i < count; i++) {
        if (layouts[i].type == IOL_TYPE_0 ||
            !is_confirmed(&monitor->window, monitor->next, layouts[i])) {
            continue;
        }
        iol_link_state state = i < operating ? IOL_LINK_OPERATE : IOL_LINK_PREOPERATE;
        if (state != monitor->link.state) {
            judge_change(monitor, layouts[i]);
            bool either = i < operating && iol_same_shape(layouts[i], layouts[operating]);
            state = either ? IOL_LINK_UNKNOWN : state;
            layouts[i] = either ? layouts[operating] : layouts[i];
        }
        iol_monitor_enter(monitor, state, layouts[i], IOL_LAYOUT_DECLARED);
        return true;
    }
    return false;
}

static void adopt_fit(iol_monitor *monitor, const iol_fit *fit) {
    iol_link_state state = monitor->link.state;
    if (fit->layout.pd_in > 0 || fit->layout.pd_out > 0) {
        state = IOL_LINK_OPERATE;
    } else if (state < IOL_LINK_PREOPERATE) {
        state = IOL_LINK_UNKNOWN;
    }
    monitor->horizon = monitor->next + fit->sequences * iol_sequence_length(fit->layout);
    iol_monitor_enter(monitor, state, fit->layout,
                      fit->rivalled ? IOL_LAYOUT_GUESSED : IOL_LAYOUT_INFERRED);
}

/* Whether the declared layout explains all that `fit` does, but for the first M-sequences. */
static bool declared_carries_on(const iol_monitor *monitor, const iol_fit *fit) {
    iol_layout layout = monitor->link.layout;
    size_t length = iol_sequence_length(layout);
    if (monitor->link.source != IOL_LAYOUT_DECLARED || length != iol_sequence_length(fit->layout)) {
        return false;
    }
    for (size_t skipped = 1; skipped < OVERRULES && skipped < fit->sequences; skipped++) {
        size_t rest = fit->sequences - skipped;
        if (iol_fit_layout(&monitor->window, monitor->next + skipped * length, layout, rest)
                .sequences == rest) {
            return true;
        }
    }
    return false;
}

static bool adopt_inferred(iol_monitor *monitor) {
    const iol_window *window = &monitor->window;
    size_t at = monitor->next;
    iol_layout old = monitor->link.layout;
    iol_fit fit = iol_infer_layout(window, at, old);
    if (fit.sequences == 0 || !is_good(window, at, fit.layout) ||
        declared_carries_on(monitor, &fit)) {
        return false;
    }
    size_t length = iol_sequence_length(fit.layout);
    bool alone = iol_window_stands_alone(window, at, length);
    bool refines = monitor->link.source >= IOL_LAYOUT_INFERRED &&
                   iol_ckt_type(old) == iol_ckt_type(fit.layout) &&
                   iol_sequence_length(old) == length;
    size_t needed = refines ? 1 : monitor->in_step ? OVERRULES : alone ? 1 : CONFIRMS_INFERRED;
    /* All that is left of a short capture is evidence enough. */
    bool is_the_rest =
        !monitor->in_step && fit.sequences > 1 && at + (fit.sequences + 1) * length > window->count;
    if ((fit.sequences < needed && !is_the_rest) ||
        (!alone && !refines && iol_fits_better_later(window, at, &fit))) {
        return false;
    }
    judge_change(monitor, fit.layout);
    adopt_fit(monitor, &fit);
    return true;
}

/* Idle cycles tell nothing new, but anything else may settle a guess. */
static void reconsider_guess(iol_monitor *monitor) {
    uint8_t mc = monitor->window.values[monitor->next];
    if (monitor->link.source == IOL_LAYOUT_GUESSED && monitor->next >= monitor->horizon &&
        mc != IOL_MC_IDLE) {
        iol_fit fit = iol_infer_layout(&monitor->window, monitor->next, monitor->link.layout);
        if (fit.sequences > 0) {
            adopt_fit(monitor, &fit);
        }
    }
}

/* The master goes on after something that the capture lacks, which may have been DeviceOperate. */
static bool may_have_left_preoperate(const iol_monitor *monitor) {
    const iol_sequence_watch *last = &monitor->sequence;
    bool retries = last->failures > 0 && monitor->window.values[monitor->next] == last->mc;
    return monitor->link.state == IOL_LINK_PREOPERATE && !last->was_good && !retries;
}

static bool find_layout(iol_monitor *monitor) {
    const iol_window *window = &monitor->window;
    iol_link_view link = monitor->link;
    if (may_have_left_preoperate(monitor) && adopt_declared(monitor)) {
        return true;
    }
    if (monitor->in_step && is_good(window, monitor->next, link.layout)) {
        reconsider_guess(monitor);
        return true;
    }
    if (window->marks[monitor->next] & (IOL_MARK_DAMAGED | IOL_MARK_DEVICE)) {
        return false;
    }
    if (link.source != IOL_LAYOUT_NONE && link.layout.type != IOL_TYPE_0 &&
        is_confirmed(window, monitor->next, link.layout)) {
        iol_monitor_enter(monitor, link.state, link.layout, link.source);
        return true;
    }
    return adopt_startup(monitor) || adopt_declared(monitor) || adopt_inferred(monitor);
}

/* ---- Damaged M-sequences ---- */

/* How many octets from that side follow each other. */
static size_t run_of(const iol_window *window, size_t at, unsigned side) {
    size_t end = at;
    while (end < window->count && end - at < IOL_MAX_BURST && window->marks[end] & side &&
           (end == at || !(window->marks[end] & IOL_MARK_BREAK))) {
        end++;
    }
    return end - at;
}

/* Whether a good M-sequence begins at `at`, or the retry of the one at `failed`. */
static bool resumes(const iol_monitor *monitor, size_t failed, size_t at) {
    const iol_window *window = &monitor->window;
    iol_layout layout = monitor->link.layout;
    bool retries =
        window->values[at] == window->values[failed] && iol_window_has_message(window, at, layout);
    if (retries || iol_window_has_probe(window, at) ||
        (is_good(window, at, layout) && iol_fit_layout(window, at, layout, 1).sequences > 0)) {
        return true;
    }
    /* What was damaged may have been the command that changes the layout. */
    iol_layout layouts[IOL_MAX_DECLARED_LAYOUTS];
    size_t count = monitor->link.state != IOL_LINK_OPERATE
                       ? iol_monitor_declared_layouts(monitor, layouts)
                       : 0;
    for (size_t i = 0; i < count; i++) {
        if (is_confirmed(window, at, layouts[i])) {
            return true;
        }
    }
    return false;
}

/* The length of the damaged M-sequence at `at`; 0 if nothing shows where it ends. */
static size_t extent_of(const iol_monitor *monitor, size_t at) {
    const iol_window *window = &monitor->window;
    iol_layout layout = monitor->link.layout;
    size_t whole = iol_sequence_length(layout);
    size_t message = iol_master_length(layout, window->values[at]);
    bool has_message = iol_window_has_message(window, at, layout);
    if (has_message &&
        iol_window_has_octets(window, at + message, whole - message, IOL_SIDE_DEVICE) &&
        !iol_window_has_message(window, at + message, layout) &&
        iol_window_stands_alone(window, at + message, whole - message)) {
        return whole; /* with a very late reply */
    }
    for (size_t length = has_message ? message : 1; length <= OVERRULES * whole; length++) {
        size_t end = at + length;
        if (end == window->count || window->marks[end] & IOL_MARK_BREAK ||
            resumes(monitor, at, end)) {
            return length < whole + message ? length : whole;
        }
    }
    return has_message ? whole : 0;
}

/* The end of a capture shortens its last M-sequence, and one of edges may end inside an octet. */
static bool is_cut_off(const iol_monitor *monitor, size_t at, size_t length) {
    const iol_window *window = &monitor->window;
    size_t end = at + length;
    bool may_be_partial =
        !is_directed(window, end - 1) && window->items[end - 1].flags & IOL_ITEM_TIMED;
    while (end < window->count && window->marks[end] & IOL_MARK_NO_OCTET &&
           !(window->items[end].kind == IOL_ITEM_PULSE && is_wake_up_pulse(window, end))) {
        end++;
    }
    return monitor->finishing && end == window->count &&
           (may_be_partial || length < iol_sequence_length(monitor->link.layout));
}

static void take_damage(iol_monitor *monitor) {
    const iol_window *window = &monitor->window;
    size_t at = monitor->next;
    iol_layout layout = monitor->link.layout;
    size_t message = iol_master_length(layout, window->values[at]);
    size_t length = 0;
    if (window->marks[at] & IOL_MARK_MASTER) {
        size_t run = run_of(window, at, IOL_MARK_MASTER);
        bool is_two = run > message && resumes(monitor, at, at + message);
        message = is_two ? message : run;
        length = message + run_of(window, at + message, IOL_MARK_DEVICE);
    } else if (!is_directed(window, at)) {
        length = extent_of(monitor, at);
        bool is_glitch = length < message && (length == 1 || window->marks[at] & IOL_MARK_DAMAGED);
        if (length > 0 && is_glitch) {
            take_noise(monitor, length);
            return;
        }
        message = length < message ? length : message;
    }
    if (length == 0) {
        take_noise(monitor, 1);
    } else if (is_cut_off(monitor, at, length)) {
        monitor->next += length;
    } else {
        iol_frame frame = cut(monitor, message, length - message);
        iol_monitor_sequence(monitor, &frame);
    }
}

static bool is_mid_message(const iol_window *window, size_t at) {
    if (window->marks[at] & IOL_MARK_BREAK) {
        return false;
    }
    if (at == 0) {
        return is_directed(window, at) || window->gaps[1] > IOL_GAP_STEPS_PER_BIT;
    }
    return window->marks[at] & IOL_MARK_GAP_KNOWN &&
           window->gaps[at] <= IOL_DEVICE_GAP_MAX_BITS * IOL_GAP_STEPS_PER_BIT;
}

static void take_octets(iol_monitor *monitor) {
    const iol_window *window = &monitor->window;
    size_t at = monitor->next;
    uint8_t rate = window->items[at].rate;
    if (find_layout(monitor)) {
        iol_layout layout = monitor->link.layout;
        uint8_t mc = window->values[at];
        iol_frame frame = cut(monitor, iol_master_length(layout, mc), iol_reply_length(layout, mc));
        iol_monitor_sequence(monitor, &frame);
        return;
    }
    bool talking = monitor->in_step && rate == monitor->link.rate;
    if (iol_window_has_probe(window, at) && !is_mid_message(window, at) &&
        !(talking && monitor->link.layout.type == IOL_TYPE_0) && !is_process_data(monitor)) {
        iol_frame frame = cut(monitor, IOL_HEADER_LENGTH,
                              run_of(window, at + IOL_HEADER_LENGTH, IOL_MARK_DEVICE));
        iol_monitor_probe(monitor, &frame);
    } else if (talking || (monitor->summary.link.state == IOL_LINK_LOST &&
                           iol_window_has_message(window, at, monitor->link.layout))) {
        take_damage(monitor);
    } else {
        take_noise(monitor, 1);
    }
}

void iol_monitor_frame(iol_monitor *monitor, size_t end) {
    while (monitor->next < end) {
        iol_monitor_look_at(monitor, &monitor->window.items[monitor->next]);
        if (!take_line_item(monitor)) {
            take_octets(monitor);
        }
    }
}
