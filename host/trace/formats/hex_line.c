#include "host/trace/formats/hex_line.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "host/trace/formats/digits.h"

#define NO_BREAK_SPACE "\u00A0"
#define LONGEST_PREFIX 200
#define ESCAPE 0x1B
#define LONGEST_MISTYPED 4 /* "0xAZ" */
#define SHORTEST_SEQUENCE 4
#define DUMP_HALF 8 /* octets in front of a wider space */
#define AFTER_NUMBER " \t,;:|]\""
#define IEC_HEX "16#"
#define DECIMAL_DIGITS "0123456789"

typedef struct scanner {
    const char *at;
    iol_hex_style style;
    iol_items *out;
    size_t first; /* of the line's items in `out` */
    uint16_t side;
    bool divided;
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

static const char *skip_bullet(const char *text) {
    const char *at = skip_filler(text);
    return *at == '*' || *at == '|' ? skip_filler(at + 1) : at;
}

/* Of "12", "000000f0" or "10:15:02" at the start of a line; else 0. */
static size_t number_length(const char *at) {
    size_t length = strspn(at, DECIMAL_DIGITS "abcdefABCDEF:");
    length -= length > 0 && at[length - 1] == ':';
    return isdigit((uint8_t)*at) && strchr(AFTER_NUMBER, at[length]) ? length : 0;
}

static void skip_column(scanner *self) {
    size_t length = number_length(self->at);
    if (length > 0) {
        self->at += length;
        self->at += strspn(self->at, AFTER_NUMBER);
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

/* The length of the word at `at`, if it is one of those that bars separate; else 0. */
static size_t match_word(const char *at, const char *words) {
    for (const char *word = words; *word != '\0'; word += *word == '|') {
        size_t length = strcspn(word, "|");
        if (strncasecmp(at, word, length) == 0 && !is_word_part(at[length])) {
            return length;
        }
        word += length;
    }
    return 0;
}

/* "M->D", "Master -> Device" */
static const char *skip_target(const char *at) {
    const char *target = at + strspn(at, " -=>");
    bool has_arrow = memchr(at, '>', (size_t)(target - at)) != NULL;
    return target + (has_arrow ? match_word(target, "master|device|slave|sensor|m|d|s") : 0);
}

/* What stands between a label and its octets: "sends", "data", "[2]:", "(2 bytes)", "] - ". */
static const char *skip_details(const char *at) {
    const char *next = at + strspn(at, " ");
    size_t word = match_word(next, "sends|sent|answers|replies|data|message|frame|bytes");
    if (word > 0) {
        at = next + word;
        next = at + strspn(at, " ");
    }
    size_t digits = *next == '[' || *next == '(' ? strspn(next + 1, DECIMAL_DIGITS) : 0;
    if (digits > 0) {
        const char *end = next + 1 + digits;
        size_t unit = *end == ' ' ? match_word(end + 1, "byte|bytes|octet|octets") : 0;
        end += unit > 0 ? unit + 1 : 0;
        at = (*end == ']' || *end == ')') && (unit > 0 || end[1] == ':') ? end + 1 : at;
    }
    return skip_target(at + (*at == ']' || *at == ':'));
}

static bool read_label(scanner *self) {
    static const struct {
        const char *words;
        uint16_t side;
    } labels[] = {{"master|m|request", IOL_ITEM_FROM_MASTER},
                  {"device|d|slave|sensor|response|reply|answer", IOL_ITEM_FROM_DEVICE},
                  /* Which side these are depends on who kept the log. */
                  {"tx|rx|send|sent|sending|recv|receive|received|uart-1|uart", 0}};
    for (size_t i = 0; i < IOL_COUNT(labels); i++) {
        size_t length = match_word(self->at, labels[i].words);
        const char *rest = self->at + length;
        bool is_remark = self->divided && *rest != ':';
        if (length == 0 || is_remark ||
            (length == 1 && (*rest == '\0' || !strchr(":>-=", *rest)))) {
            continue;
        }
        self->at = skip_details(rest);
        self->side = labels[i].side;
        self->line.labelled = true;
        self->line.has_sides |= self->side != 0;
        return true;
    }
    return false;
}

/* sigrok puts the first and the last sample in front of a label: "1246-2079 UART: RX: A2". */
static void skip_samples(scanner *self) {
    const char *rest = self->at + strspn(self->at, DECIMAL_DIGITS "-");
    if (*rest == ' ' && match_word(rest + 1, "uart") > 0) {
        self->at = rest + 1;
    }
}

static void add_octet(scanner *self, unsigned value) {
    self->line.count++;
    if (self->out) {
        iol_items_add(self->out, (iol_item){.value = (uint8_t)value, .flags = self->side});
    }
}

/* "A2", "0xA2", "A2h", "16#A2", "0x0", or several without spaces. */
static bool read_octets(scanner *self) {
    const char *digits = self->at + (self->at[0] == '0' && (self->at[1] | ' ') == 'x');
    digits += prefix_length(digits, IEC_HEX);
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
        (length % 2 != 0 && !((marked || self->style.lone_digits) && length == 1)) ||
        (length > 2 && !has_number && !marked && !self->packed)) {
        return false;
    }
    self->packed = length > 2;
    self->line.padded |= length > 1 && *digits == '0';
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
    self->line.has_sides = self->divided = true;
    self->side = IOL_ITEM_FROM_DEVICE;
}

static bool ends_dump(const scanner *self) {
    return self->style.is_dump && self->line.count > 0 && self->at[0] == ' ' &&
           self->at[1] == ' ' && (self->line.count != DUMP_HALF || self->at[2] == ' ');
}

/* Stops at the end, at a comment, or at the first word that is no octet. */
static void read_body(scanner *self) {
    const char *body = self->at;
    while (!is_comment(self->at = skip_filler(self->at))) {
        if (read_octets(self)) {
            self->at += ends_dump(self) ? strlen(self->at) : 0;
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
        scanner rest = {.at = self->at + strcspn(self->at, " \t,"), .style = self->style};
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

/* Prose has words that are hex too. So what follows a logger's prefix, as in "INFO port 1: A2 00",
 * must be set off by a colon, have a label, or be a whole M-sequence. */
static bool read_after_prefix(scanner *self, const char *text) {
    const scanner start = *self;
    for (const char *gap = start.at;
         (gap = strpbrk(gap, " \t#")) && *gap != '#' && gap - text < LONGEST_PREFIX; gap++) {
        *self = start;
        self->at = gap;
        scan(self);
        const iol_hex_line *line = &self->line;
        bool is_set_off = gap > text && (gap[-1] == ':' || gap[-1] == ']');
        bool is_bare = is_comment(self->at);
        scanner first = {.at = skip_filler(gap)};
        if (line->kind == IOL_LINE_OCTETS &&
            ((is_set_off && line->count >= 2) || (is_bare && read_label(&first)) ||
             (self->divided && line->count >= SHORTEST_SEQUENCE && read_octets(&first)))) {
            return true;
        }
        if (self->out) {
            self->out->count = start.first;
        }
    }
    return false;
}

iol_hex_line iol_hex_line_read(const char *text, iol_hex_style style, iol_items *out) {
    scanner start = {
        .at = skip_bullet(text), .style = style, .out = out, .first = out ? out->count : 0};
    (style.numbered ? skip_column : skip_numbering)(&start);
    skip_samples(&start);
    read_time(&start);
    scanner self = start;
    scan(&self);
    return self.line.kind == IOL_LINE_PROSE && read_after_prefix(&start, text) ? start.line
                                                                               : self.line;
}

/* ---- Styles ---- */

static int compare_numbers(const char *a, const char *b) {
    size_t length = number_length(a);
    return length != number_length(b) ? (length > number_length(b) ? 1 : -1)
                                      : strncasecmp(a, b, length);
}

/* A column of numbers rises from line to line. Two digits may as well be an octet. */
static iol_hex_style find_numbering(const iol_line *lines, size_t count) {
    const char *first = NULL;
    const char *last = NULL;
    size_t numbered = 0;
    size_t rises = 0;
    size_t falls = 0;
    bool may_be_octets = true;
    bool is_decimal = true;
    for (size_t i = 0; i < count; i++) {
        const char *at = skip_bullet(lines[i].text);
        size_t length = number_length(at);
        scanner clock = {.at = at};
        read_time(&clock);
        if (length == 0 || clock.line.timed ||
            divider_length(skip_filler(at + length)) > (*lines[i].text == '|')) {
            continue;
        }
        int order = last ? compare_numbers(at, last) : 0;
        numbered++;
        rises += order > 0;
        falls += order < 0;
        may_be_octets &= length == 2;
        is_decimal &= strspn(at, DECIMAL_DIGITS ":") >= length;
        first = first ? first : at;
        last = at;
    }
    bool is_offset =
        first && number_length(first) >= 4 && strspn(first, "0") >= number_length(first);
    bool is_column = numbered * 2 > count && rises > 8 * falls + (is_offset ? 0 : 1) &&
                     !may_be_octets && (is_decimal || is_offset);
    return (iol_hex_style){.numbered = is_column, .is_dump = is_column && is_offset};
}

/* Where no octet has a leading zero, a single digit is no typing error. In a table it is a level.
 */
static bool has_lone_digits(const iol_line *lines, size_t count, iol_hex_style style) {
    iol_hex_style lone = style;
    lone.lone_digits = true;
    size_t mended = 0;
    bool has_pairs = false;
    for (size_t i = 0; i < count; i++) {
        iol_hex_line strict = iol_hex_line_read(lines[i].text, style, NULL);
        iol_hex_line loose = iol_hex_line_read(lines[i].text, lone, NULL);
        if (loose.kind != IOL_LINE_OCTETS) {
            continue;
        }
        if (loose.padded || strpbrk(lines[i].text, ",;\t")) {
            return false;
        }
        has_pairs |= strict.count > 0;
        mended += strict.kind != IOL_LINE_OCTETS;
    }
    return has_pairs && mended > 1;
}

iol_hex_style iol_hex_style_of(const iol_line *lines, size_t count) {
    iol_hex_style style = find_numbering(lines, count);
    style.lone_digits = has_lone_digits(lines, count, style);
    return style;
}
