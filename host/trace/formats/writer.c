#include "host/trace/formats/writer.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/trace/formats/reader.h"
#include "host/trace/formats/signal.h"
#include "host/trace/formats/times.h"

static const iol_trace_format *format_of(const char *path) {
    static const iol_trace_format *const formats[] = {&iol_text_format, &iol_vcd_format,
                                                      &iol_pcapng_format, NULL};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && formats[i]; i++) {
        if (strcasecmp(ending, formats[i]->ending) == 0) {
            return formats[i];
        }
    }
    return NULL;
}

iol_trace_writer *iol_trace_writer_create(const char *path, iol_error *error) {
    const iol_trace_format *format = format_of(path);
    if (!format) {
        iol_fail_input(error, "%s: a trace's name must end in .txt, .vcd or .pcapng", path);
        return NULL;
    }
    iol_trace_writer *writer = calloc(1, sizeof *writer);
    if (!writer) {
        iol_fail_memory(error);
        return NULL;
    }
    if (!iol_output_open(&writer->output, path, error)) {
        free(writer);
        return NULL;
    }
    writer->format = format;
    format->begin(writer);
    return writer;
}

static void end_record(iol_trace_writer *writer) {
    if (writer->count > 0) {
        writer->format->record(writer, writer->record, writer->count);
    }
    writer->count = 0;
}

static bool continues_record(const iol_trace_writer *writer, const iol_item *item) {
    const iol_item *first = &writer->record[0];
    const iol_item *last = &writer->record[writer->count - 1];
    unsigned side = item->flags & IOL_SIDE_FLAGS;
    unsigned last_side = last->flags & IOL_SIDE_FLAGS;
    if (writer->count == IOL_RECORD_ITEMS || item->kind != IOL_ITEM_OCTET ||
        last->kind != IOL_ITEM_OCTET || item->flags & IOL_ITEM_BEGINS_SEQUENCE ||
        item->rate != last->rate ||
        (side != last_side &&
         !(last_side == IOL_ITEM_FROM_MASTER && side == IOL_ITEM_FROM_DEVICE))) {
        return false;
    }
    if (!(item->flags & IOL_ITEM_TIMED)) {
        return side != 0 || item->line == last->line;
    }
    /* Where sides are not known, a pause of more than an octet ends an M-sequence. */
    return last->flags & IOL_ITEM_TIMED && item->resolution_ns == first->resolution_ns &&
           item->start_ns >= first->start_ns &&
           item->start_ns - first->start_ns < IOL_NS_PER_SECOND &&
           (side != 0 || item->start_ns - last->end_ns <= iol_octet_time_ns(item->rate));
}

void iol_trace_writer_add(iol_trace_writer *writer, const iol_item *items, size_t count) {
    for (size_t i = 0; i < count && writer->output.stream; i++) {
        if (writer->count > 0 && !continues_record(writer, &items[i])) {
            end_record(writer);
        }
        writer->record[writer->count++] = items[i];
    }
}

static void see(void *writer, const iol_signal *signal) {
    iol_item items[IOL_MAX_BURST];
    iol_trace_writer_add(writer, items, iol_signal_items(signal, items));
}

static void detach(iol_trace_writer *writer) {
    if (writer->wire) {
        iol_wire_remove_tap(writer->wire, &writer->tap);
    }
    writer->wire = NULL;
}

void iol_trace_writer_attach(iol_trace_writer *writer, iol_wire *wire) {
    detach(writer);
    writer->wire = wire;
    writer->tap = (iol_tap){.see = see, .user = writer};
    iol_wire_add_tap(wire, &writer->tap);
    if (iol_wire_is_high(wire)) {
        see(writer, &(iol_signal){.kind = IOL_SIGNAL_LEVEL,
                                  .from = IOL_SIDE_DEVICE,
                                  .time_ns = iol_sim_now_ns(iol_wire_sim(wire)),
                                  .high = true});
    }
}

bool iol_trace_writer_commit(iol_trace_writer *writer, iol_error *error) {
    if (!writer->output.stream) {
        return iol_fail_input(error, "the trace is closed already");
    }
    detach(writer);
    end_record(writer);
    if (writer->format->end) {
        writer->format->end(writer);
    }
    if (writer->refusal) {
        iol_fail_input(error, "%s: %s", writer->output.path, writer->refusal);
        iol_output_discard(&writer->output);
        return false;
    }
    return iol_output_commit(&writer->output, error);
}

void iol_trace_writer_destroy(iol_trace_writer *writer) {
    if (writer) {
        detach(writer);
        iol_output_discard(&writer->output);
        free(writer);
    }
}
