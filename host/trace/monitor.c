#include "host/trace/monitor.h"

#include <stdlib.h>

#include "host/base/error.h"
#include "host/trace/formats/signal.h"

#define SEQUENCES_BEYOND_CHANCE 8
#define OCTETS_PER_CHANCE 20

iol_moment iol_moment_of(const iol_item *item) {
    return (iol_moment){(item->flags & IOL_ITEM_TIMED) != 0, item->resolution_ns, item->start_ns};
}

/* Analyzers differ in where they let an octet end, but not in where it starts. */
iol_moment iol_moment_after_octet(const iol_item *item) {
    iol_moment end = iol_moment_of(item);
    int64_t length_ns = (int64_t)(IOL_OCTET_BITS * iol_exact_bit_ns(item->rate));
    end.known = end.known && length_ns > 0 && end.ns <= INT64_MAX - length_ns;
    end.ns += end.known ? length_ns : 0;
    return end;
}

void iol_monitor_look_at(iol_monitor *monitor, const iol_item *item) {
    monitor->now = iol_moment_of(item);
    monitor->rate = (iol_rate)item->rate;
    monitor->place.timed = monitor->now.known;
    monitor->place.time_ns = monitor->now.known ? item->start_ns : 0;
    monitor->place.line = item->line;
}

iol_monitor *iol_monitor_create(const iol_monitor_config *config, iol_error *error) {
    iol_monitor *monitor = calloc(1, sizeof *monitor);
    if (!monitor) {
        iol_fail_memory(error);
        return NULL;
    }
    if (config) {
        monitor->config = (iol_monitor_config){config->on_record, config->user, NULL};
    }
    if (config && config->identity) {
        iol_page_encode(monitor->startup.page, config->identity);
        monitor->startup.known = UINT16_MAX;
    }
    monitor->link.layout = IOL_STARTUP_LAYOUT;
    iol_monitor_doubt(monitor);
    return monitor;
}

void iol_monitor_destroy(iol_monitor *monitor) {
    if (monitor && monitor->wire) {
        iol_wire_remove_tap(monitor->wire, &monitor->tap);
    }
    free(monitor);
}

static void make_room(iol_monitor *monitor, size_t room) {
    if (monitor->window.count + room <= IOL_WINDOW_SIZE) {
        return;
    }
    iol_monitor_frame(monitor, monitor->window.count - IOL_LOOKAHEAD);
    iol_window_drop(&monitor->window, monitor->next);
    monitor->horizon -= monitor->horizon > monitor->next ? monitor->next : monitor->horizon;
    monitor->next = 0;
}

void iol_monitor_add(iol_monitor *monitor, const iol_item *items, size_t count) {
    for (size_t i = 0; i < count; i++) {
        make_room(monitor, 1);
        iol_window_append(&monitor->window, &items[i]);
        monitor->summary.octets += items[i].kind == IOL_ITEM_OCTET;
    }
}

static void see(void *user, const iol_signal *signal) {
    iol_monitor *monitor = user;
    iol_item items[IOL_MAX_BURST];
    size_t count = iol_signal_items(signal, items);
    bool awaits_reply = signal->kind == IOL_SIGNAL_BURST && signal->from == IOL_SIDE_MASTER;
    iol_monitor_add(monitor, items, count);
    iol_monitor_frame(monitor, monitor->window.count - (awaits_reply ? count : 0));
}

void iol_monitor_attach(iol_monitor *monitor, iol_wire *wire) {
    monitor->wire = wire;
    monitor->tap = (iol_tap){.see = see, .user = monitor};
    iol_wire_add_tap(wire, &monitor->tap);
}

void iol_monitor_finish(iol_monitor *monitor) {
    monitor->finishing = true;
    iol_monitor_frame(monitor, monitor->window.count);
    monitor->finishing = false;
    iol_monitor_end_noise(monitor);
    iol_monitor_end_isdu(monitor);
    iol_monitor_end_data_storage(monitor, IOL_TRANSFER_UNFINISHED);
    iol_monitor_doubt(monitor);
}

const iol_monitor_summary *iol_monitor_summarize(const iol_monitor *monitor) {
    return &monitor->summary;
}

bool iol_monitor_saw_traffic(const iol_monitor *monitor) {
    const iol_monitor_summary *summary = &monitor->summary;
    uint64_t framed = summary->octets - summary->noise_octets;
    return summary->wake_ups > 0 || summary->m_sequences >= SEQUENCES_BEYOND_CHANCE ||
           framed > summary->octets / OCTETS_PER_CHANCE;
}
