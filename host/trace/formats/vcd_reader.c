/* Value change dumps (IEEE 1364, clause 18). Each variable of one bit is a channel. */
#include <stdio.h>
#include <string.h>

#include "host/base/csv.h"
#include "host/trace/formats/digits.h"
#include "host/trace/formats/edges.h"
#include "host/trace/formats/times.h"

#define WORD_SIZE 64

/* What the words up to the next $end are. */
typedef enum section {
    CHANGES,
    IGNORED,
    TIMESCALE,
    VARIABLE
} section;
enum variable_word {
    TYPE,
    SIZE,
    CODE,
    NAME
};

typedef struct vcd {
    iol_capture *capture;
    bool begun; /* tools print lines of their own in front */
    section section;
    enum variable_word word;
    bool is_one_bit;
    char vector_value; /* of a change whose code is the next word; else 0 */
    int shift;         /* from the file's times to nanoseconds, as a power of ten */
    bool has_timescale;
    int64_t now_ns;
    char code[WORD_SIZE];
    int count;
    char codes[IOL_MAX_CHANNELS][WORD_SIZE];
} vcd;

static bool is_space(char character) {
    return character != '\0' && (uint8_t)character <= ' ';
}

/* "10ns", or "10" and then "ns". */
static bool read_timescale(vcd *self, const char *word, iol_error *error) {
    static const char *const units[] = {"fs", "ps", "ns", "us", "ms", "s"};
    const char *unit = word;
    if (*unit == '1') {
        size_t zeros = strspn(unit + 1, "0");
        self->shift = zeros < WORD_SIZE ? (int)zeros : WORD_SIZE;
        unit += 1 + zeros;
    }
    for (int i = 0; i < (int)IOL_COUNT(units); i++) {
        if (strcmp(unit, units[i]) == 0) {
            self->shift += 3 * (i - 2);
            self->has_timescale = true;
            return true;
        }
    }
    return *unit == '\0' || iol_fail_input(error, "\"%.40s\" is not a time scale", word);
}

static bool read_variable(vcd *self, const char *word, iol_error *error) {
    int index = IOL_NO_CHANNEL;
    if (self->word == SIZE) {
        self->is_one_bit = strcmp(word, "1") == 0;
    } else if (self->word == CODE) {
        snprintf(self->code, sizeof self->code, "%s", word);
    } else if (self->word == NAME) {
        self->section = IGNORED;
        if (self->is_one_bit && !iol_edges_declare(self->capture->edges, word, &index, error)) {
            return false;
        }
    }
    if (index != IOL_NO_CHANNEL) {
        memcpy(self->codes[self->count++], self->code, WORD_SIZE);
    }
    self->word++;
    return true;
}

static void begin_section(vcd *self, const char *keyword) {
    self->word = TYPE;
    if (strcmp(keyword, "$timescale") == 0) {
        self->section = TIMESCALE;
        self->shift = 0;
    } else if (strcmp(keyword, "$var") == 0) {
        self->section = VARIABLE;
    } else if (strncmp(keyword, "$dump", strlen("$dump")) != 0 && strcmp(keyword, "$end") != 0) {
        self->section = IGNORED;
    }
}

/* `*at` is past the "#", and is left past the number. */
static bool read_time(vcd *self, char **at, iol_error *error) {
    uint64_t ticks = 0;
    const char *start = *at;
    size_t length = (size_t)(iol_digits_append(start, &ticks) - start);
    int64_t time_ns = 0;
    *at += length;
    if (!self->has_timescale) {
        return iol_fail_input(error, "no $timescale says what the times mean");
    }
    if (length == 0 || length > IOL_SAFE_DIGITS || (uint8_t) * *at > ' ' ||
        !iol_decimal_scale((iol_decimal){(int64_t)ticks, 0}, self->shift, &time_ns) ||
        time_ns >= IOL_LATEST_NS) {
        return iol_fail_input(error, "\"#%.40s\" is not a time", start);
    }
    if (time_ns < self->now_ns) {
        return iol_fail_input(error, "time goes backwards");
    }
    self->now_ns = time_ns;
    return true;
}

/* An unknown or floating value leaves the level as it was. */
static void change(vcd *self, char value, const char *code) {
    for (int i = 0; i < self->count && (value == '0' || value == '1'); i++) {
        const char *known = self->codes[i];
        if (known[0] == code[0] && known[1] == code[1] && (!code[1] || strcmp(known, code) == 0)) {
            iol_edges_set(self->capture->edges, i, self->now_ns, value == '1');
        }
    }
}

static bool read_change(vcd *self, const char *word, iol_error *error) {
    if (self->vector_value) {
        change(self, self->vector_value, word);
        self->vector_value = 0;
    } else if (word[1] != '\0' && (*word == '0' || *word == '1' || strchr("xXzZuU", *word))) {
        change(self, *word, word + 1);
    } else if (*word == '$') {
        begin_section(self, word);
    } else if (strchr("bBrRsS", *word)) {
        self->vector_value = word[strlen(word) - 1];
    } else {
        return iol_fail_input(error, "\"%.40s\" is not a value change", word);
    }
    return true;
}

static bool read_word(vcd *self, const char *word, iol_error *error) {
    self->begun |= *word == '$';
    if (self->section == CHANGES) {
        return !self->begun || read_change(self, word, error);
    }
    if (strcmp(word, "$end") == 0) {
        self->section = CHANGES;
        return true;
    }
    return self->section == IGNORED ||
           (self->section == TIMESCALE ? read_timescale : read_variable)(self, word, error);
}

static bool read_line(void *state, iol_line *line, iol_error *error) {
    vcd *self = state;
    for (char *at = line->text; *at != '\0';) {
        if (*at == '#' && self->section == CHANGES && self->begun && !self->vector_value) {
            at++;
            if (!read_time(self, &at, error)) {
                return false;
            }
        }
        char *word = at;
        while ((uint8_t)*at > ' ') {
            at++;
        }
        bool empty = at == word;
        if (is_space(*at)) {
            *at++ = '\0';
        }
        if (!empty && !read_word(self, word, error)) {
            return false;
        }
    }
    return true;
}

bool iol_vcd_recognize(const iol_capture *capture) {
    for (size_t i = 0; i < capture->head_count; i++) {
        const char *text = capture->head[i].text + strspn(capture->head[i].text, " \t");
        if (*text == '$' && (strstr(text, "$timescale") || strstr(text, "$enddefinitions"))) {
            return true;
        }
    }
    return false;
}

bool iol_vcd_open(iol_capture *capture, iol_error *error) {
    vcd *self = iol_capture_alloc(capture, sizeof *self, error);
    if (!self) {
        return false;
    }
    self->capture = capture;
    capture->info.format = IOL_CAPTURE_VCD;
    capture->reader = (iol_reader){.line = read_line, .self = self};
    return iol_edges_create(capture, 0, error);
}
