/* What the writers of all formats share. They write without checking; the commit checks. */
#ifndef IOLAB_HOST_TRACE_FORMATS_WRITER_H
#define IOLAB_HOST_TRACE_FORMATS_WRITER_H

#include <iolab/capture.h>

#include "host/base/file.h"
#include "host/trace/formats/record.h"

/* What a .txt has said in its comments so far. */
typedef struct iol_text_state {
    iol_rate rate;
    uint32_t resolution_ns;
    bool knows_response;
    int64_t response_ns;
} iol_text_state;

typedef struct iol_vcd_state {
    bool started;
    int64_t origin_ns;
    int64_t tick;          /* of the last change */
    int64_t busy_until_ns; /* with an octet or a pulse */
    bool high;             /* as drawn */
} iol_vcd_state;

typedef struct iol_trace_format {
    const char *ending;
    void (*begin)(iol_trace_writer *writer);
    /* The octets of a record share rate and resolution, and the master's come first. */
    void (*record)(iol_trace_writer *writer, const iol_item *items, size_t count);
    void (*end)(iol_trace_writer *writer); /* may be NULL */
} iol_trace_format;

struct iol_trace_writer {
    const iol_trace_format *format;
    iol_output output;
    const char *refusal; /* why the format cannot hold what it was given */
    iol_wire *wire;
    iol_tap tap;
    union {
        iol_text_state text;
        iol_vcd_state vcd;
    };
    size_t count;
    iol_item record[IOL_RECORD_ITEMS];
};

extern const iol_trace_format iol_text_format, iol_vcd_format, iol_pcapng_format;

#endif
