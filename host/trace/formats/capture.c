#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/trace/formats/edges.h"
#include "host/trace/formats/pcapng.h"
#include "host/trace/formats/reader.h"
#include "host/trace/formats/table.h"

#define BATCH_ITEMS 1024
#define BATCH_STEPS 4096 /* so that progress shows */
#define HEAD_SIZE ((size_t)256 * 1024)

const char *iol_capture_format_name(iol_capture_format format) {
    static const char *const names[] = {"text", "octet CSV", "edge CSV", "VCD", "sigrok", "pcapng"};
    return (size_t)format < IOL_COUNT(names) ? names[format] : "unknown";
}

bool iol_items_grow(iol_items *list) {
    size_t capacity = list->capacity + list->capacity / 2 + BATCH_ITEMS;
    iol_item *grown = reallocarray(list->items, capacity, sizeof *grown);
    if (!grown) {
        list->out_of_memory = true;
        return false;
    }
    list->items = grown;
    list->capacity = capacity;
    return true;
}

void *iol_capture_alloc(iol_capture *capture, size_t size, iol_error *error) {
    void *state = iol_arena_alloc(&capture->arena, 1, size);
    if (!state) {
        iol_fail_memory(error);
    }
    return state;
}

void iol_capture_skip_line(iol_capture *capture, uint64_t number) {
    if (capture->info.skipped_lines++ == 0) {
        capture->info.first_skipped_line = number;
    }
}

static bool read_head(iol_capture *capture, iol_error *error) {
    iol_line line;
    for (size_t size = 0; capture->head_count < IOL_HEAD_LINES && size < HEAD_SIZE &&
                          iol_lines_next(capture->lines, &line, error);) {
        if (line.text[strspn(line.text, " \t,;")] == '\0') {
            continue;
        }
        line.text = iol_arena_text(&capture->arena, line.text, line.length);
        if (!line.text) {
            return iol_fail_memory(error);
        }
        capture->head[capture->head_count++] = line;
        size += line.length;
    }
    return !iol_lines_failed(capture->lines);
}

static const char *other_kind_of_text(const iol_capture *capture) {
    const char *first = capture->head[0].text + strspn(capture->head[0].text, " \t");
    if (first[0] == '<' && (first[1] == '?' || first[1] == '!' || strstr(first, "xmlns"))) {
        for (size_t i = 0; i < capture->head_count; i++) {
            if (strstr(capture->head[i].text, "<IODevice")) {
                return "an IODD";
            }
        }
        return "XML or HTML";
    }
    if (first[0] == '{' && (first[1] == '"' || first[1] == '\0')) {
        return "JSON";
    }
    return strncmp(first, "{\\rtf", strlen("{\\rtf")) == 0 ? "rich text" : NULL;
}

static bool open_text(iol_capture *capture, iol_error *error) {
    if (capture->head_count == 0) {
        return iol_fail_input(error, "the file is empty");
    }
    if (iol_vcd_recognize(capture)) {
        return iol_vcd_open(capture, error);
    }
    iol_likeness log = iol_log_likeness(capture);
    const char *other = other_kind_of_text(capture);
    if (other && log != IOL_JUST_LIKE) {
        return iol_fail_input(error, "this is %s, not a capture", other);
    }
    iol_table *table = NULL;
    if (log != IOL_JUST_LIKE && !iol_table_find(capture, &table, error)) {
        return false;
    }
    if (table && (table->time_column != IOL_NO_COLUMN || table->sample_rate || !log)) {
        return iol_table_open(capture, table, error);
    }
    return log ? iol_log_open(capture, error)
               : iol_fail_input(error, "this text is not a capture: it has no lines of hex octets, "
                                       "and no columns of octets or levels");
}

static bool choose_reader(iol_capture *capture, iol_error *error) {
    iol_input *input = &capture->input;
    const char *kind = iol_input_kind(input);
    bool opened = false;
    if (iol_input_starts_with(input, "PK\3\4", 4)) {
        opened = iol_sigrok_open(capture, error);
    } else if (iol_input_starts_with(input, IOL_PCAPNG_MAGIC, strlen(IOL_PCAPNG_MAGIC))) {
        opened = iol_pcapng_open(capture, error);
    } else if (kind) {
        iol_fail_input(error,
                       "this is %s; captures are read from text, CSV, VCD, sigrok and pcapng "
                       "files",
                       kind);
    } else if ((capture->lines = iol_lines_of(input, error)) && read_head(capture, error)) {
        opened = open_text(capture, error);
    } else {
        return false;
    }
    return opened || iol_fail_in(error, "%s", input->name);
}

static bool read_line(iol_capture *capture, iol_error *error) {
    iol_line line;
    if (capture->head_next < capture->head_count) {
        line = capture->head[capture->head_next++];
    } else if (!iol_lines_next(capture->lines, &line, error)) {
        capture->ended = true;
        return !iol_lines_failed(capture->lines);
    }
    /* An export that was stopped ends in the middle of a row. A log's last line was typed. */
    if (capture->info.format != IOL_CAPTURE_TEXT &&
        iol_lines_is_unfinished(capture->lines, &line)) {
        if (!capture->reader.line(capture->reader.self, &line, NULL)) {
            iol_capture_skip_line(capture, line.number);
        }
        return true;
    }
    return capture->reader.line(capture->reader.self, &line, error) ||
           iol_fail_in(error, "%s:%" PRIu64, capture->input.name, line.number);
}

static bool step(iol_capture *capture, iol_error *error) {
    const iol_reader *reader = &capture->reader;
    bool good = reader->line ? read_line(capture, error)
                             : reader->step(reader->self, error) ||
                                   iol_fail_in(error, "%s", capture->input.name);
    if (good && !capture->ended) {
        return true;
    }
    capture->ended = true;
    if (!good) {
        if (capture->edges) {
            iol_edges_finish(capture->edges, NULL); /* for what came before the fault */
        }
        return false;
    }
    return ((!reader->finish || reader->finish(reader->self, error)) &&
            (!capture->edges || iol_edges_finish(capture->edges, error))) ||
           iol_fail_in(error, "%s", capture->input.name);
}

static void update_info(iol_capture *capture) {
    for (size_t i = 0; i < capture->out.count; i++) {
        capture->octets_at[capture->out.items[i].rate]++;
    }
    uint64_t most = 0;
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        if (capture->octets_at[rate] > most) {
            most = capture->octets_at[rate];
            capture->info.rate = rate;
        }
    }
    if (capture->info.format != IOL_CAPTURE_SIGROK) {
        capture->info.position = capture->input.position;
        capture->info.size = capture->input.size;
    }
}

/* A fault waits in the capture until the items in front of it have been taken. */
static void fill(iol_capture *capture) {
    iol_items *out = &capture->out;
    out->count = 0;
    for (size_t steps = 0; !capture->ended && out->count < BATCH_ITEMS; steps++) {
        if (!step(capture, &capture->fault) || (steps >= BATCH_STEPS && out->count > 0)) {
            break;
        }
    }
    if (out->out_of_memory) {
        capture->ended = true;
        out->count = 0;
        iol_fail_memory(&capture->fault);
    }
    update_info(capture);
}

static bool fail_with_fault(const iol_capture *capture, iol_error *error) {
    return iol_fail(error, capture->fault.kind, "%s", capture->fault.message);
}

static bool start(iol_capture *capture, const iol_capture_options *options, iol_error *error) {
    if (options) {
        capture->options = *options;
    }
    const char *channel = capture->options.channel;
    if (channel &&
        !(capture->options.channel = iol_arena_text(&capture->arena, channel, strlen(channel)))) {
        return iol_fail_memory(error);
    }
    if (capture->options.rate > IOL_COM3 || capture->options.polarity > IOL_POLARITY_UART) {
        return iol_fail_input(error, "no such rate or polarity");
    }
    if (!choose_reader(capture, error)) {
        return false;
    }
    fill(capture);
    return capture->out.count > 0 || !capture->fault.kind || fail_with_fault(capture, error);
}

static iol_capture *create(const char *name, const void *content, size_t size,
                           const iol_capture_options *options, iol_error *error) {
    iol_capture *capture = calloc(1, sizeof *capture);
    if (!capture) {
        iol_fail_memory(error);
        return NULL;
    }
    bool opened = content ? iol_input_open_memory(&capture->input, name, content, size, error)
                          : iol_input_open(&capture->input, name, error);
    if (!opened || !start(capture, options, error)) {
        iol_capture_close(capture);
        return NULL;
    }
    return capture;
}

iol_capture *iol_capture_open(const char *path, const iol_capture_options *options,
                              iol_error *error) {
    return create(path, NULL, 0, options, error);
}

iol_capture *iol_capture_open_memory(const char *name, const void *content, size_t size,
                                     const iol_capture_options *options, iol_error *error) {
    return create(name, content ? content : "", size, options, error);
}

void iol_capture_close(iol_capture *capture) {
    if (!capture) {
        return;
    }
    if (capture->reader.close) {
        capture->reader.close(capture->reader.self);
    }
    iol_lines_close(capture->lines);
    iol_input_close(&capture->input);
    iol_arena_free(&capture->arena);
    free(capture->out.items);
    free(capture);
}

bool iol_capture_read(iol_capture *capture, const iol_item **items, size_t *count,
                      iol_error *error) {
    if (capture->delivered) {
        fill(capture);
    }
    capture->delivered = true;
    *items = capture->out.items;
    *count = capture->out.count;
    return *count > 0 || !capture->fault.kind || fail_with_fault(capture, error);
}

const iol_capture_info *iol_capture_describe(const iol_capture *capture) {
    return &capture->info;
}
