/* Hex logs, and our .txt traces: logs whose comments say what the octets alone do not. */
#include <stdlib.h>
#include <string.h>

#include "host/trace/formats/hex_line.h"
#include "host/trace/formats/record.h"

#define LONGEST_GAP_NS (10 * IOL_NS_PER_SECOND)

/* What a comment has said about an octet of the next line. */
typedef struct note {
    uint16_t flags;
    bool has_gap;
    int64_t gap_ns;
} note;

typedef struct log_reader {
    iol_capture *capture;
    bool is_ours;
    iol_hex_style style;
    bool has_sides; /* so a line without a dash is a message that got no reply */
    iol_timeline timeline;
    uint32_t resolution_ns;
    iol_rate rate;
    bool knows_response;
    int64_t response_ns;
    size_t noted;
    note notes[IOL_RECORD_ITEMS];
} log_reader;

static bool take_word(const char **at, const char *word) {
    const char *start = *at + strspn(*at, " \t");
    size_t length = strlen(word);
    if (strncmp(start, word, length) != 0 || (uint8_t)start[length] > ' ') {
        return false;
    }
    *at = start + length;
    return true;
}

static bool take_time(const char **at, int64_t *time_ns) {
    iol_time time;
    const char *rest = iol_time_read(*at + strspn(*at, " \t"), IOL_SECONDS_SHIFT, &time);
    if (rest) {
        *at = rest;
        *time_ns = time.ns;
    }
    return rest != NULL;
}

static bool take_gap(const char **at, int64_t *gap_ns) {
    return take_time(at, gap_ns) && llabs(*gap_ns) <= LONGEST_GAP_NS;
}

/* "pulse 80.000 us master", after its time if it has one. */
static void read_signal(log_reader *self, const char *at, uint64_t line) {
    iol_item item = {.line = line, .resolution_ns = self->resolution_ns};
    item.flags = take_time(&at, &item.start_ns) ? IOL_ITEM_TIMED : 0;
    int64_t width_ns = 0;
    if (take_word(&at, "pulse") && take_gap(&at, &width_ns)) {
        item.kind = IOL_ITEM_PULSE;
    } else if (take_word(&at, "level")) {
        item.value = take_word(&at, "high");
        item.kind = item.value || take_word(&at, "low") ? IOL_ITEM_LEVEL : IOL_ITEM_OCTET;
    } else if (take_word(&at, "supply")) {
        item.value = take_word(&at, "on");
        item.kind = item.value || take_word(&at, "off") ? IOL_ITEM_SUPPLY : IOL_ITEM_OCTET;
    }
    item.end_ns = item.start_ns + width_ns;
    item.flags |= take_word(&at, "master")   ? IOL_ITEM_FROM_MASTER
                  : take_word(&at, "device") ? IOL_ITEM_FROM_DEVICE
                                             : 0;
    if (item.kind != IOL_ITEM_OCTET) {
        iol_items_add(&self->capture->out, item);
    }
}

/* "3 parity framing gap 52.000 us". */
static void read_note(log_reader *self, const char *text) {
    char *rest = NULL;
    unsigned long number = strtoul(text, &rest, 10);
    if (number < 1 || number > IOL_RECORD_ITEMS) {
        return;
    }
    const char *at = rest;
    note *about = &self->notes[number - 1];
    about->flags |= take_word(&at, "parity") ? IOL_ITEM_PARITY_ERROR : 0;
    about->flags |= take_word(&at, "framing") ? IOL_ITEM_FRAMING_ERROR : 0;
    about->has_gap = take_word(&at, "gap") && take_gap(&at, &about->gap_ns);
    self->noted = number > self->noted ? number : self->noted;
}

static void read_comment(log_reader *self, const char *at, uint64_t line) {
    int64_t resolution_ns = 0;
    if (take_word(&at, "response")) {
        self->knows_response = take_gap(&at, &self->response_ns);
    } else if (take_word(&at, "octet")) {
        read_note(self, at);
    } else if (take_word(&at, "resolution") && take_gap(&at, &resolution_ns)) {
        self->resolution_ns = (uint32_t)resolution_ns;
    } else if (take_word(&at, "rate")) {
        for (iol_rate rate = IOL_RATE_NONE; rate <= IOL_COM3; rate++) {
            self->rate = take_word(&at, iol_rate_name(rate)) ? rate : self->rate;
        }
    } else {
        read_signal(self, at, line);
    }
}

static void complete_items(log_reader *self, const iol_hex_line *line, uint64_t number) {
    static const note none;
    iol_item *items = self->capture->out.items + self->capture->out.count - line->count;
    iol_rate rate = self->capture->options.rate ? self->capture->options.rate : self->rate;
    int64_t octet_ns = iol_octet_time_ns(rate);
    int64_t now_ns = line->timed ? iol_timeline_place(&self->timeline, line->time) : 0;
    uint16_t last_side = 0;
    for (size_t i = 0; i < line->count; i++) {
        const note *about = i < self->noted ? &self->notes[i] : &none;
        iol_item *item = &items[i];
        uint16_t side = !line->has_sides && self->has_sides ? IOL_ITEM_FROM_MASTER : item->flags;
        bool begins = side == IOL_ITEM_FROM_MASTER && side != last_side;
        item->flags = side | about->flags | (begins ? IOL_ITEM_BEGINS_SEQUENCE : 0);
        item->line = number;
        item->rate = (uint8_t)rate;
        if (line->timed && (i == 0 || self->knows_response)) {
            now_ns += about->has_gap               ? about->gap_ns
                      : i > 0 && side != last_side ? self->response_ns
                                                   : 0;
            item->flags |= IOL_ITEM_TIMED;
            item->resolution_ns = self->resolution_ns;
            item->start_ns = now_ns;
            item->end_ns = now_ns += octet_ns;
        }
        last_side = side;
    }
    memset(self->notes, 0, self->noted * sizeof *self->notes);
    self->noted = 0;
}

static bool read_line(void *state, iol_line *text, iol_error *error) {
    log_reader *self = state;
    iol_capture *capture = self->capture;
    const char *start = text->text + strspn(text->text, " \t");
    if (self->is_ours && *start == '#') {
        read_comment(self, start + 1, text->number);
        return true;
    }
    iol_hex_line line = iol_hex_line_read(start, self->style, &capture->out);
    if (line.kind == IOL_LINE_MISTYPED) {
        size_t length = strcspn(line.mistake, " \t,");
        return iol_fail_input(error, "\"%.*s\" is not an octet in hex",
                              length < 40 ? (int)length : 40, line.mistake);
    }
    if (line.kind == IOL_LINE_PROSE) {
        iol_capture_skip_line(capture, text->number);
    }
    if (line.kind == IOL_LINE_OCTETS && !capture->out.out_of_memory) {
        complete_items(self, &line, text->number);
    }
    return true;
}

typedef struct survey {
    unsigned long version; /* 0 if it is not our trace */
    size_t lines, with_octets, with_several, with_sides, with_dash;
    int last_place;
    iol_hex_style style;
} survey;

static survey survey_head(const iol_capture *capture) {
    survey found = {.last_place = IOL_SECONDS_SHIFT,
                    .style = iol_hex_style_of(capture->head, capture->head_count)};
    for (size_t i = 0; i < capture->head_count; i++) {
        const char *text = capture->head[i].text + strspn(capture->head[i].text, " \t");
        if (strncmp(text, IOL_TEXT_SIGNATURE, strlen(IOL_TEXT_SIGNATURE)) == 0 && !found.version) {
            found.version = strtoul(text + strlen(IOL_TEXT_SIGNATURE), NULL, 10);
        }
        iol_hex_line line = iol_hex_line_read(text, found.style, NULL);
        found.lines += line.kind != IOL_LINE_BLANK;
        if (line.kind != IOL_LINE_OCTETS && (line.kind != IOL_LINE_MISTYPED || !line.has_sides)) {
            continue;
        }
        found.with_octets++;
        /* A row of a table is often a time and an octet, or two numbers. */
        found.with_several +=
            line.words > 2 || (line.count >= 2 && (line.labelled || !strpbrk(text, ",;\t")));
        found.with_sides += line.labelled || (line.has_sides && line.count > 2);
        found.with_dash += line.has_sides && strstr(text, " - ");
        if (line.timed && line.time.last_place < found.last_place) {
            found.last_place = line.time.last_place;
        }
    }
    return found;
}

iol_likeness iol_log_likeness(const iol_capture *capture) {
    survey found = survey_head(capture);
    if (found.version || found.with_several * 2 > found.lines) {
        return IOL_JUST_LIKE;
    }
    return found.with_sides * 8 > found.lines || found.with_octets * 2 > found.lines
               ? IOL_SOMEWHAT_LIKE
               : IOL_UNLIKE;
}

bool iol_log_open(iol_capture *capture, iol_error *error) {
    survey found = survey_head(capture);
    if (found.version > IOL_TEXT_VERSION) {
        return iol_fail_input(error, "a trace of version %lu needs a newer iolab", found.version);
    }
    log_reader *self = iol_capture_alloc(capture, sizeof *self, error);
    if (!self) {
        return false;
    }
    self->capture = capture;
    self->is_ours = found.version > 0;
    self->style = self->is_ours ? (iol_hex_style){0} : found.style;
    self->has_sides = !self->is_ours && found.with_dash * 2 > found.with_octets;
    self->resolution_ns = !self->is_ours;
    for (int place = 0; place < found.last_place; place++) {
        self->resolution_ns *= 10;
    }
    capture->info.format = IOL_CAPTURE_TEXT;
    capture->reader = (iol_reader){.line = read_line, .self = self};
    return true;
}
