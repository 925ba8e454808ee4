#include "host/trace/window.h"

#include <string.h>

/* Far beyond any gap that is allowed inside an M-sequence, and short of the pause before a probe.
 */
#define PAUSE_BITS (IOL_T_DMT_MIN_BITS - 1)

static uint8_t marks_of(const iol_item *item) {
    if (item->kind != IOL_ITEM_OCTET) {
        return IOL_MARK_NO_OCTET;
    }
    return (uint8_t)((item->flags & IOL_ITEM_DAMAGED ? IOL_MARK_DAMAGED : 0) |
                     (item->flags & IOL_ITEM_FROM_MASTER ? IOL_MARK_MASTER : 0) |
                     (item->flags & IOL_ITEM_FROM_DEVICE ? IOL_MARK_DEVICE : 0) |
                     (item->flags & IOL_ITEM_BEGINS_SEQUENCE ? IOL_MARK_BEGINS : 0));
}

void iol_window_append(iol_window *window, const iol_item *item) {
    const iol_item *before = &window->newest;
    double bit_ns = iol_exact_bit_ns(item->rate);
    uint8_t marks = marks_of(item);
    uint8_t gap = 0;
    bool is_first = window->count == 0;
    if (item->rate != before->rate && !is_first &&
        !((item->flags | before->flags) & IOL_ITEM_DAMAGED)) {
        marks |= IOL_MARK_BEGINS;
    }
    if (item->flags & before->flags & IOL_ITEM_TIMED && bit_ns > 0) {
        double span_ns = iol_ns_between(before->start_ns, item->start_ns) - item->resolution_ns;
        double bits = span_ns / bit_ns - IOL_OCTET_BITS;
        if (bits > PAUSE_BITS) {
            marks |= IOL_MARK_PAUSE;
            bits = PAUSE_BITS;
        }
        marks |= item->resolution_ns < bit_ns ? IOL_MARK_GAP_KNOWN : 0;
        gap = bits > 0 ? (uint8_t)(bits * IOL_GAP_STEPS_PER_BIT) : 0;
    }
    size_t at = window->count++;
    window->values[at] = item->value;
    window->marks[at] = marks;
    window->gaps[at] = gap;
    window->items[at] = window->newest = *item;
}

void iol_window_drop(iol_window *window, size_t count) {
    window->count -= count;
    memmove(window->values, window->values + count, window->count);
    memmove(window->marks, window->marks + count, window->count);
    memmove(window->gaps, window->gaps + count, window->count);
    memmove(window->items, window->items + count, window->count * sizeof *window->items);
}

bool iol_window_has_octets(const iol_window *window, size_t at, size_t length, iol_side from) {
    if (at + length > window->count) {
        return false;
    }
    bool master = from == IOL_SIDE_MASTER;
    unsigned seen = window->marks[at] & ~(IOL_MARK_PAUSE | (master ? IOL_MARK_BEGINS : 0U));
    for (size_t i = 1; i < length; i++) {
        seen |= window->marks[at + i];
    }
    unsigned other_side = master ? IOL_MARK_DEVICE : IOL_MARK_MASTER;
    return !(seen & (IOL_MARK_BREAK | IOL_MARK_DAMAGED | other_side)) &&
           iol_checksum_holds(window->values + at, length, master ? 1 : length - 1);
}

bool iol_window_has_message(const iol_window *window, size_t at, iol_layout layout) {
    return at + 1 < window->count &&
           (window->values[at + 1] & IOL_CKT_TYPE_MASK) == iol_ckt_type(layout) &&
           iol_window_has_octets(window, at, iol_master_length(layout, window->values[at]),
                                 IOL_SIDE_MASTER);
}

bool iol_window_has_sequence(const iol_window *window, size_t at, iol_layout layout) {
    if (!iol_window_has_message(window, at, layout)) {
        return false;
    }
    size_t reply = at + iol_master_length(layout, window->values[at]);
    size_t end = at + iol_sequence_length(layout);
    if (!iol_window_has_octets(window, reply, end - reply, IOL_SIDE_DEVICE)) {
        return false;
    }
    bool comes_apart =
        (window->marks[reply] & (IOL_MARK_PAUSE | IOL_MARK_DEVICE)) == IOL_MARK_PAUSE;
    bool goes_on = end < window->count &&
                   (window->marks[end] & (IOL_MARK_DEVICE | IOL_MARK_BREAK)) == IOL_MARK_DEVICE;
    return !comes_apart && !goes_on;
}

bool iol_window_has_probe(const iol_window *window, size_t at) {
    return iol_window_has_message(window, at, IOL_STARTUP_LAYOUT) &&
           window->values[at] == IOL_MC_PROBE;
}

bool iol_window_stands_alone(const iol_window *window, size_t at, size_t length) {
    size_t end = at + length;
    bool begins =
        window->marks[at] & IOL_MARK_BREAK || (at > 0 && window->marks[at - 1] & IOL_MARK_DEVICE);
    return begins && (window->marks[at] & IOL_MARK_MASTER || end == window->count ||
                      window->marks[end] & IOL_MARK_BREAK);
}
