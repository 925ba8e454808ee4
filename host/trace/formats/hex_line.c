#include "host/trace/formats/hex_line.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "host/trace/formats/digits.h"

#define NO_BREAK_SPACE "\u00A0"
#define LONGEST_PREFIX 200
#define ESCAPE 0x1B
#define LONGEST_MISTYPED 4 /* "0xAZ" */

typedef struct scanner {
    const char *at;
    iol_items *out;
    size_t first; /* of the line's items in `out` */
    uint16_t side;
    bool packed; /* the octets have no spaces between them */
    iol_hex_line line;
} scanner;

static size_t prefix_length(const char *text, const char *prefix) {
    return *text == *prefix && strncmp(text, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0;
}

static bool is_word_part(char character) {
    return isalnum((uint8_t)character) || character == '_';
}

static const char *skip_filler(const char *at) {
    for (;; at++) {
        switch (*at) {
        case ' ':
        case '\t':
        case ',':
        case ':':
        case '"':
        case '\'':
        case '`':
        case '[':
        case ']':
        case '{':
        case '}':
        case '\\':
        case '$':
            continue;
        case ESCAPE: /* a terminal's colour, up to its final letter */
            at += strspn(at + 1, "[0123456789;");
            at += at[1] == 'm';
            continue;
        default:
            if (!prefix_length(at, NO_BREAK_SPACE)) {
                return at;
            }
            at++;
        }
    }
}

static bool is_comment(const char *at) {
    return *at == '\0' || *at == '#' || (at[0] == '/' && (at[1] == '/' || at[1] == '*'));
}

/* A time has a fraction, or else "12:34:56" would be one and not three octets. */
static void read_time(scanner *self) {
    const char *start = self->at + (*self->at == '(');
    const char *rest = iol_time_read(start, IOL_SECONDS_SHIFT, &self->line.time);
    if (!rest || is_word_part(*rest)) {
        return;
    }
    const char *mark = start;
    while (mark < rest && *mark != '.' && *mark != ',') {
        mark++;
    }
    /* After a comma, two digits are the next octet. */
    self->line.timed = rest[-1] == 's' || (self->line.time.of_day && *rest == ']') ||
                       (mark < rest && (*mark == '.' || rest - mark > 3));
    if (self->line.timed) {
        self->at = rest + (*rest == ')' || *rest == ';');
    }
}

/* "12. ", "12) " and the offset of a hex dump. */
static void skip_numbering(scanner *self) {
    const char *at = self->at;
    while (iol_hex_digit(*at) != IOL_NO_DIGIT) {
        at++;
    }
    if (isdigit((uint8_t)*self->at) && (*at == '.' || *at == ')' || *at == ':') &&
        (at[1] == ' ' || at[1] == '\t')) {
        self->at = skip_filler(at + 1);
    }
}

static bool read_label(scanner *self) {
    static const struct {
        const char *word;
        uint16_t side;
    } labels[] = {{"master", IOL_ITEM_FROM_MASTER},
                  {"m", IOL_ITEM_FROM_MASTER},
                  {"device", IOL_ITEM_FROM_DEVICE},
                  {"d", IOL_ITEM_FROM_DEVICE},
                  {"slave", IOL_ITEM_FROM_DEVICE},
                  {"sensor", IOL_ITEM_FROM_DEVICE},
                  /* Which side these are depends on who kept the log. */
                  {"tx", 0},
                  {"rx", 0}};
    for (size_t i = 0; i < IOL_COUNT(labels); i++) {
        size_t length = strlen(labels[i].word);
        const char *rest = self->at + length;
        if (strncasecmp(self->at, labels[i].word, length) != 0 || is_word_part(*rest) ||
            (length == 1 && (*rest == '\0' || !strchr(":>-=", *rest)))) {
            continue;
        }
        /* "M->D", "Master -> Device" */
        const char *target = rest + strspn(rest, " -=>");
        size_t letters = strspn(target, "MDSmdsasterviclno");
        bool names_target = memchr(rest, '>', (size_t)(target - rest)) && letters > 0 &&
                            !is_word_part(target[letters]) && letters != 2;
        self->at = names_target ? target + letters : target;
        self->side = labels[i].side;
        self->line.has_sides |= self->side != 0;
        return true;
    }
    return false;
}

static void add_octet(scanner *self, unsigned value) {
    self->line.count++;
    if (self->out) {
        iol_items_add(self->out, (iol_item){.value = (uint8_t)value, .flags = self->side});
    }
}

/* "A2", "0xA2", "A2h", "0x0", or several without spaces. */
static bool read_octets(scanner *self) {
    const char *digits = self->at + (self->at[0] == '0' && (self->at[1] | ' ') == 'x');
    digits += (*digits | ' ') == 'x';
    const char *end = digits;
    bool has_number = false;
    for (; iol_hex_digit(*end) != IOL_NO_DIGIT; end++) {
        has_number |= *end <= '9';
    }
    size_t length = (size_t)(end - digits);
    const char *rest = end + ((*end | ' ') == 'h');
    bool marked = digits != self->at || (rest != end && has_number);
    if (length == 0 || is_word_part(*rest) || (*rest == '.' && isdigit((uint8_t)rest[1])) ||
        (length % 2 != 0 && !(marked && length == 1)) ||
        (length > 2 && !has_number && !marked && !self->packed)) {
        return false;
    }
    self->packed = length > 2;
    self->line.words++;
    if (length == 1) {
        add_octet(self, iol_hex_digit(*digits++));
    }
    for (; digits < end; digits += 2) {
        add_octet(self, iol_hex_digit(digits[0]) << 4 | iol_hex_digit(digits[1]));
    }
    self->at = rest;
    return true;
}

static size_t divider_length(const char *at) {
    static const char *const dividers[] = {"\u2013", "\u2014", "\u2212", "\u2192", "|", "/"};
    size_t length = strspn(at, "-=<>");
    for (size_t i = 0; length == 0 && i < IOL_COUNT(dividers); i++) {
        length = prefix_length(at, dividers[i]);
    }
    return length;
}

/* In "A2-00" and "A2-00-62-68" the dashes only join; in "A2 00-62 68" one divides. */
static bool is_joining_dash(const char *at, const char *text) {
    if (*at != '-' || at == text || !is_word_part(at[-1]) || !is_word_part(at[1])) {
        return false;
    }
    return strchr(at + 1, '-') || strchr(text, '-') != at || strlen(text) == strlen("A2-00");
}

static void divide(scanner *self) {
    if (!self->line.has_sides) {
        for (size_t i = self->first; self->out && i < self->out->count; i++) {
            self->out->items[i].flags = IOL_ITEM_FROM_MASTER;
        }
    }
    self->line.has_sides = true;
    self->side = IOL_ITEM_FROM_DEVICE;
}

/* Stops at the end, at a comment, or at the first word that is no octet. */
static void read_body(scanner *self) {
    const char *body = self->at;
    while (!is_comment(self->at = skip_filler(self->at))) {
        if (read_octets(self)) {
            continue;
        }
        size_t divider = divider_length(self->at);
        if (divider > 0 && self->side == IOL_ITEM_FROM_DEVICE && !is_joining_dash(self->at, body)) {
            return;
        }
        /* In front of all octets, only the dash of a reply without a message divides. */
        bool leads = self->line.count == 0 &&
                     (divider != 1 || *self->at != '-' || strchr(self->at + 1, '-'));
        if (divider > 0 && !leads && !is_joining_dash(self->at, body)) {
            divide(self);
        }
        if (divider > 0 || (*self->at == ';' && self->at > body && self->at[-1] != ' ')) {
            self->at += divider > 0 ? divider : 1;
        } else if (!read_label(self)) {
            return;
        }
    }
}

static bool looks_mistyped(const char *word) {
    size_t length = 0;
    size_t numbers = 0;
    size_t capitals = 0;
    for (; is_word_part(word[length]); length++) {
        numbers += isdigit((uint8_t)word[length]) != 0;
        capitals += word[length] >= 'A' && word[length] <= 'F';
    }
    bool all_hex = strspn(word, "0123456789abcdefABCDEF") == length;
    return (numbers > 0 && (all_hex ? word[length] != '.' : length <= LONGEST_MISTYPED) &&
            !(length > 2 && word[length - 1] == 's')) ||
           (length == 2 && capitals == 1 && isupper((uint8_t)word[0]) && isupper((uint8_t)word[1]));
}

static iol_hex_line_kind judge(scanner *self) {
    if (is_comment(self->at) || *self->at == ';') {
        return self->line.count > 0 ? IOL_LINE_OCTETS : IOL_LINE_BLANK;
    }
    if (looks_mistyped(self->at)) {
        self->line.mistake = self->at;
        scanner rest = {.at = self->at + strcspn(self->at, " \t,")};
        read_body(&rest);
        return self->line.count + rest.line.count >= 2 ? IOL_LINE_MISTYPED : IOL_LINE_PROSE;
    }
    return self->line.count >= 2 || (self->line.count == 1 && self->line.has_sides)
               ? IOL_LINE_OCTETS
               : IOL_LINE_PROSE;
}

static void scan(scanner *self) {
    read_body(self);
    self->line.kind = judge(self);
    if (self->line.kind != IOL_LINE_OCTETS && self->out) {
        self->out->count = self->first;
    }
}

iol_hex_line iol_hex_line_read(const char *text, iol_items *out) {
    scanner start = {.at = skip_filler(text), .out = out, .first = out ? out->count : 0};
    skip_numbering(&start);
    read_time(&start);
    scanner self = start;
    scan(&self);
    /* A logger's prefix, as in "INFO port 1: A2 00". */
    for (const char *colon = self.at; self.line.kind == IOL_LINE_PROSE &&
                                      (colon = strpbrk(colon, ":]#")) && *colon != '#' &&
                                      colon - text < LONGEST_PREFIX;) {
        self = start;
        self.at = ++colon;
        scan(&self);
        if (self.line.kind != IOL_LINE_OCTETS || self.line.count < 2 || *colon != ' ') {
            self.line.kind = IOL_LINE_PROSE;
        }
        if (self.line.kind == IOL_LINE_PROSE && out) {
            out->count = start.first;
        }
    }
    return self.line;
}
