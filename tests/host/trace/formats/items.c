#include "tests/host/trace/formats/items.h"
#include "host/trace/formats/signal.h"

#include <stdio.h>
#include <string.h>

static iol_arena memory;

static void *lasting(size_t size) {
    void *block = iol_arena_alloc(&memory, 1, size);
    require(block);
    return block;
}

reading *new_reading(void) {
    return lasting(sizeof(reading));
}

static void add(reading *to, const iol_item *items, size_t count) {
    require(to->count + count <= MOST_ITEMS);
    memcpy(to->items + to->count, items, count * sizeof *items);
    to->count += count;
}

static void drain(reading *into, iol_capture *capture) {
    const iol_item *items = NULL;
    size_t count = 0;
    while (capture && iol_capture_read(capture, &items, &count, &into->error) && count > 0) {
        add(into, items, count);
    }
    if (capture) {
        into->info = *iol_capture_describe(capture);
        snprintf(into->channel, sizeof into->channel, "%s",
                 into->info.channel ? into->info.channel : "");
    }
    iol_capture_close(capture);
}

reading *read_file(const char *path, const iol_capture_options *options) {
    reading *read = new_reading();
    drain(read, iol_capture_open(path, options, &read->error));
    return read;
}

void read_memory(reading *into, const void *content, size_t size) {
    into->count = 0;
    into->error.kind = IOL_ERROR_NONE;
    drain(into, iol_capture_open_memory("text", content, size, NULL, &into->error));
}

reading *read_text(const char *text) {
    reading *read = new_reading();
    read_memory(read, text, strlen(text));
    return read;
}

static const char *describe(const reading *read, bool with_sides) {
    static const char *const words[][2] = {
        {"", ""}, {"pulse", "pulse"}, {"low", "high"}, {"off", "on"}};
    if (read->error.kind) {
        return read->error.message;
    }
    char *text = lasting(read->count * sizeof " | - pulse" + 2);
    char *end = text;
    for (size_t i = 0; i < read->count; i++) {
        const iol_item *item = &read->items[i];
        if (item->kind != IOL_ITEM_OCTET) {
            bool shown = with_sides || item->kind != IOL_ITEM_SUPPLY;
            end += shown ? sprintf(end, " %s", words[item->kind][item->value != 0]) : 0;
            continue;
        }
        bool replies = item->flags & IOL_ITEM_FROM_DEVICE &&
                       (i == 0 || !(item[-1].flags & IOL_ITEM_FROM_DEVICE));
        end += sprintf(end, "%s%s %02X%s",
                       with_sides && item->flags & IOL_ITEM_BEGINS_SEQUENCE ? " |" : "",
                       with_sides && replies ? " -" : "", item->value,
                       item->flags & IOL_ITEM_DAMAGED ? "!" : "");
    }
    return text + 1;
}

const char *in_words(const reading *read) {
    return describe(read, true);
}

const char *as_seen_on_the_line(const reading *read) {
    return describe(read, false);
}

static void see(void *to, const iol_signal *signal) {
    iol_item items[IOL_MAX_BURST];
    add(to, items, iol_signal_items(signal, items));
}

reading *record_startup(rig *r, iol_rate rate) {
    reading *seen = new_reading();
    iol_tap tap = {.see = see, .user = seen};
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    rig_await(r, IOL_PORT_NO_DEVICE);
    iol_sim_run(r->sim, 200 * IOL_MILLISECOND);
    iol_wire_add_tap(r->wire, &tap);
    r->sensor.config.rate = rate;
    rig_start(r);
    iol_request result;
    assert_int_equal(rig_read(r, IOL_INDEX_SERIAL_NUMBER, 0, &result), IOL_ISDU_OK);
    iol_wire_remove_tap(r->wire, &tap);
    return seen;
}

const char *write_trace(const char *name, const reading *from) {
    const char *path = scratch_path(name);
    iol_trace_writer *writer = iol_trace_writer_create(path, NULL);
    require(writer);
    iol_trace_writer_add(writer, from->items, from->count);
    assert_true(iol_trace_writer_commit(writer, NULL));
    iol_trace_writer_destroy(writer);
    return path;
}
