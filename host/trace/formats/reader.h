/* What the readers of all formats share. */
#ifndef IOLAB_HOST_TRACE_FORMATS_READER_H
#define IOLAB_HOST_TRACE_FORMATS_READER_H

#include <iolab/capture.h>

#include "host/base/arena.h"
#include "host/base/error.h"
#include "host/base/lines.h"

#define IOL_HEAD_LINES 1000
#define IOL_SIDE_FLAGS (IOL_ITEM_FROM_MASTER | IOL_ITEM_FROM_DEVICE)

typedef struct iol_items {
    iol_item *items;
    size_t count, capacity;
    bool out_of_memory;
} iol_items;

bool iol_items_grow(iol_items *list);

static inline void iol_items_add(iol_items *list, iol_item item) {
    if (list->count < list->capacity || iol_items_grow(list)) {
        list->items[list->count++] = item;
    }
}

/* A text format has `line`; any other has `step`, which reads a little and sets `ended` at last. */
typedef struct iol_reader {
    bool (*line)(void *self, iol_line *line, iol_error *error);
    bool (*step)(void *self, iol_error *error);
    bool (*finish)(void *self, iol_error *error); /* may be NULL */
    void (*close)(void *self);                    /* may be NULL */
    void *self;
} iol_reader;

struct iol_capture {
    iol_capture_options options;
    iol_capture_info info;
    iol_input input;
    iol_arena arena; /* holds the reader's state, and the head */
    iol_reader reader;
    struct iol_edges *edges; /* of the formats that have edges */
    iol_items out;
    bool ended, delivered;
    iol_error fault;
    uint64_t octets_at[IOL_COM3 + 1];

    iol_lines *lines;
    iol_line head[IOL_HEAD_LINES]; /* the first lines that are not blank, to tell the format by */
    size_t head_count, head_next;
};

/* Zeroed state for a reader; NULL and an error when memory runs out. */
void *iol_capture_alloc(iol_capture *capture, size_t size, iol_error *error);

void iol_capture_skip_line(iol_capture *capture, uint64_t number);

/* Each of these sets `reader` and `info.format`. Errors leave out the file's name, and those of
 * `line` the line's number too. */
bool iol_log_open(iol_capture *capture, iol_error *error);
bool iol_vcd_open(iol_capture *capture, iol_error *error);
bool iol_sigrok_open(iol_capture *capture, iol_error *error);
bool iol_pcapng_open(iol_capture *capture, iol_error *error);

typedef enum iol_likeness {
    IOL_UNLIKE,
    IOL_SOMEWHAT_LIKE,
    IOL_JUST_LIKE
} iol_likeness;

iol_likeness iol_log_likeness(const iol_capture *capture);
bool iol_vcd_recognize(const iol_capture *capture);

#endif
