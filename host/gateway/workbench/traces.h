/* The traces that the gateway holds in memory: of dropped captures, and live from ports. */
#ifndef IOLAB_HOST_GATEWAY_WORKBENCH_TRACES_H
#define IOLAB_HOST_GATEWAY_WORKBENCH_TRACES_H

#include "host/gateway/http.h"
#include "host/gateway/workbench/recording.h"

#define IOL_MAX_TRACES 8
#define IOL_TRACE_NAME_SIZE 256

typedef struct iol_trace {
    unsigned id; /* 0 while the place is free */
    char name[IOL_TRACE_NAME_SIZE];
    iol_error flaw; /* of a capture that was read in part; else its message is empty */
    iol_recording *recording;

    /* Of a live trace. */
    iol_gateway_port *port;
    bool running;
    iol_tap tap;
    struct iol_kept_signal *signals, *last_signal; /* for saving it */
    size_t signal_count;
    iol_arena arena;
} iol_trace;

typedef struct iol_traces {
    iol_gateway *gateway;
    iol_subscriber subscriber;
    iol_trace all[IOL_MAX_TRACES];
    unsigned last_id;
} iol_traces;

/* ---- With the turn ---- */

iol_traces *iol_traces_of(const iol_gateway *gateway);

/* Takes the recording, even if it fails. */
iol_trace *iol_traces_add(iol_traces *traces, const char *name, iol_recording *recording,
                          iol_fault *fault);

iol_trace *iol_traces_record(iol_traces *traces, iol_gateway_port *port, iol_fault *fault);
void iol_trace_stop(iol_trace *trace);
void iol_trace_remove(iol_trace *trace);

/* ---- Without it ---- */

/* A live trace that has stopped, in the format of the path's ending. */
bool iol_trace_save(const iol_trace *trace, const char *path, iol_error *error);

typedef struct iol_capture_file {
    const char *name;
    const void *content;
    size_t size;
    iol_capture_options options;
} iol_capture_file;

/* False if the start of the capture does not show the device's IDs. */
bool iol_capture_identify(const iol_capture_file *file, iol_identity *identity);

/* `description` may be NULL. What is wrong with a capture that has some use goes to `flaw`. */
iol_recording *iol_capture_record(const iol_capture_file *file, iol_description *description,
                                  iol_error *flaw, iol_error *error);

#endif
