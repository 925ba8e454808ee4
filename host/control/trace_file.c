#include "host/control/trace_file.h"

#include <iolab/capture.h>

static void add_items(void *writer, const iol_item *items, size_t count) {
    iol_trace_writer_add(writer, items, count);
}

bool iol_device_trace_save(const iol_device_trace *trace, const char *path, iol_error *error) {
    iol_trace_writer *writer = iol_trace_writer_create(path, error);
    if (!writer) {
        return false;
    }
    iol_device_trace_items(trace, add_items, writer);
    bool is_done = iol_trace_writer_commit(writer, error);
    iol_trace_writer_destroy(writer);
    return is_done;
}
