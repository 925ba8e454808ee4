#include "host/gateway/workbench/traces.h"

#include <stdlib.h>
#include <string.h>

#include "host/gateway/workbench/workbench.h"
#include "host/trace/formats/signal.h"

/* Changes of level make no records, so they need a limit of their own. */
#define MAX_SIGNALS ((size_t)2 * IOL_MAX_RECORDS)

/* A signal, with no more of its burst than is used. */
typedef struct iol_kept_signal {
    struct iol_kept_signal *next;
    iol_signal signal;
    uint8_t bad_parity[IOL_MAX_BURST / 8];
    uint32_t gap_ns;
    uint8_t rate;
    uint8_t length;
    uint8_t octets[];
} kept_signal;

iol_traces *iol_traces_of(const iol_gateway *gateway) {
    return iol_gateway_service(gateway, &iol_trace_service);
}

iol_trace *iol_traces_add(iol_traces *traces, const char *name, iol_recording *recording,
                          iol_fault *fault) {
    for (iol_trace *trace = traces->all; trace < traces->all + IOL_MAX_TRACES; trace++) {
        if (trace->id == 0) {
            *trace = (iol_trace){.id = ++traces->last_id, .recording = recording};
            snprintf(trace->name, sizeof trace->name, "%s", name);
            return trace;
        }
    }
    iol_recording_destroy(recording);
    iol_refuse(fault, IOL_CODE_LOCKED, "the gateway holds %d traces already: close one first",
               IOL_MAX_TRACES);
    return NULL;
}

void iol_trace_remove(iol_trace *trace) {
    iol_trace_stop(trace);
    iol_recording_destroy(trace->recording);
    iol_arena_free(&trace->arena);
    *trace = (iol_trace){0};
}

/* ---- Live ---- */

static void keep_signal(void *user, const iol_signal *signal) {
    iol_trace *trace = user;
    const iol_burst *burst = signal->kind == IOL_SIGNAL_BURST ? signal->burst : NULL;
    size_t size = sizeof(kept_signal) + (burst ? burst->length : 0);
    kept_signal *kept =
        trace->signal_count++ < MAX_SIGNALS ? iol_arena_alloc(&trace->arena, 1, size) : NULL;
    if (!kept) {
        trace->recording->full = true;
        return;
    }
    kept->signal = *signal;
    kept->signal.time_ns -= (uint64_t)trace->recording->origin_ns;
    kept->signal.burst = NULL;
    if (burst) {
        kept->gap_ns = burst->gap_ns;
        kept->rate = (uint8_t)burst->rate;
        kept->length = (uint8_t)burst->length;
        memcpy(kept->bad_parity, burst->bad_parity, sizeof kept->bad_parity);
        memcpy(kept->octets, burst->octets, burst->length);
    }
    *(trace->last_signal ? &trace->last_signal->next : &trace->signals) = kept;
    trace->last_signal = kept;
}

bool iol_trace_save(const iol_trace *trace, const char *path, iol_error *error) {
    iol_trace_writer *writer = iol_trace_writer_create(path, error);
    for (const kept_signal *kept = trace->signals; writer && kept; kept = kept->next) {
        iol_signal signal = kept->signal;
        iol_burst burst = {.start_ns = signal.time_ns,
                           .gap_ns = kept->gap_ns,
                           .rate = (iol_rate)kept->rate,
                           .length = kept->length};
        memcpy(burst.bad_parity, kept->bad_parity, sizeof burst.bad_parity);
        memcpy(burst.octets, kept->octets, kept->length);
        signal.burst = &burst;
        iol_item items[IOL_MAX_BURST];
        iol_trace_writer_add(writer, items, iol_signal_items(&signal, items));
    }
    bool saved = writer && iol_trace_writer_commit(writer, error);
    iol_trace_writer_destroy(writer);
    return saved;
}

static void describe(iol_trace *trace) {
    iol_recording_describe(trace->recording, iol_port_description(trace->port),
                           iol_port_iodd_state(trace->port));
}

iol_trace *iol_traces_record(iol_traces *traces, iol_gateway_port *port, iol_fault *fault) {
    if (!port->line) {
        iol_refuse(fault, IOL_CODE_NOT_APPLICABLE,
                   "this port's wire is not simulated here, so it cannot be traced");
        return NULL;
    }
    iol_port_sample(port);
    iol_recording *recording = iol_recording_create(
        iol_port_has_device(port) ? &port->status.identity : NULL, &fault->error);
    iol_trace *trace =
        recording ? iol_traces_add(traces, port->settings.alias, recording, fault) : NULL;
    if (!trace) {
        return NULL;
    }
    trace->port = port;
    trace->running = true;
    trace->tap = (iol_tap){.see = keep_signal, .user = trace};
    recording->origin_ns = (int64_t)iol_sim_now_ns(port->gateway->sim);
    describe(trace);
    iol_monitor_attach(recording->monitor, iol_sim_port_wire(port->line));
    iol_wire_add_tap(iol_sim_port_wire(port->line), &trace->tap);
    return trace;
}

void iol_trace_stop(iol_trace *trace) {
    if (trace->running) {
        trace->running = false;
        iol_wire_remove_tap(iol_sim_port_wire(trace->port->line), &trace->tap);
        iol_recording_end(trace->recording);
    }
}

/* ---- The service ---- */

static void follow_port(void *user, iol_gateway_port *port) {
    iol_traces *traces = user;
    for (iol_trace *trace = traces->all; trace < traces->all + IOL_MAX_TRACES; trace++) {
        if (trace->running && trace->port == port) {
            describe(trace);
        }
    }
}

/* Taps cannot be removed while the wire calls them. */
static void stop_full_ones(void *user) {
    iol_traces *traces = user;
    for (iol_trace *trace = traces->all; trace < traces->all + IOL_MAX_TRACES; trace++) {
        if (trace->running && trace->recording->full) {
            iol_trace_stop(trace);
        }
    }
}

static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    (void)settings;
    iol_traces *traces = calloc(1, sizeof *traces);
    if (!traces) {
        iol_fail_memory(error);
        return NULL;
    }
    traces->gateway = gateway;
    traces->subscriber =
        (iol_subscriber){.on_port = follow_port, .on_tick = stop_full_ones, .user = traces};
    iol_gateway_subscribe(gateway, &traces->subscriber);
    return traces;
}

/* While the wires are still there. */
static void finish(void *self) {
    iol_traces *traces = self;
    iol_gateway_enter(traces->gateway);
    for (iol_trace *trace = traces->all; trace < traces->all + IOL_MAX_TRACES; trace++) {
        iol_trace_remove(trace);
    }
    iol_gateway_leave(traces->gateway);
}

const iol_service iol_trace_service = {.start = start, .finish = finish, .destroy = free};
