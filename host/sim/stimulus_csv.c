/* Input process data from a CSV file: a time column, and a column for each item. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/arena.h"
#include "host/base/csv.h"
#include "host/base/error.h"
#include "host/base/file.h"
#include "host/base/lines.h"
#include "host/base/parse.h"
#include "host/sim/stimulus.h"

#define MAX_COLUMNS 64
#define MAX_ROWS 1000000
#define MAX_SIZE (256 * IOL_MEGABYTE)
#define MAX_TITLE_LINES 20
#define LONGEST_TIME_NS 3e18
#define UNIT_SIZE 32
#define FIRST_UNIT_CODE 1000
#define LAST_UNIT_CODE 1999
#define DIGITS "0123456789"
#define GROUP_DIGITS 3
#define DEGREE "°"

typedef struct reader {
    const iol_stimulus *stimulus;
    const iol_iodd_variable *layout;
    uint64_t start_ns;
    char separator;
    bool has_decimal_comma, has_doubtful_point;
    size_t column_count; /* 0 until the header is found */
    size_t time_column;
    uint8_t subindices[MAX_COLUMNS];
    double time_unit_ns;
    iol_playback playback;
    size_t capacity;
    iol_playback_row row; /* an empty cell keeps what was above it */
} reader;

/* What stands in the brackets of "Level [cm]" or "Time (ms)", if there are any. */
static bool find_unit(const char *heading, char unit[UNIT_SIZE]) {
    const char *start = strpbrk(heading, "[(");
    if (!start) {
        return false;
    }
    start += 1 + strspn(start + 1, " ");
    size_t length = strcspn(start, "])");
    while (length > 0 && start[length - 1] == ' ') {
        length--;
    }
    snprintf(unit, UNIT_SIZE, "%.*s", (int)length, start);
    return true;
}

/* From brackets, or from the last word, as in "time_ms" and "timeMs"; seconds otherwise. */
static bool read_time_unit(const char *heading, double *unit_ns, iol_error *error) {
    static const struct {
        const char *names;
        double ns;
    } units[] = {{" ns nsec nanoseconds ", 1},
                 {" us usec \u00B5s \u03BCs micros microseconds ", 1e3},
                 {" ms msec millis milliseconds ", 1e6},
                 {" s sec secs seconds ", 1e9},
                 {" min mins minutes ", 60e9},
                 {" h hr hours ", 3600e9}};
    char unit[UNIT_SIZE];
    bool is_stated = find_unit(heading, unit);
    if (!is_stated) {
        const char *word = heading + strlen(heading);
        while (word > heading && !strchr(" _/.-", word[-1]) &&
               !(isupper((uint8_t)word[0]) && islower((uint8_t)word[-1]))) {
            word--;
        }
        snprintf(unit, sizeof unit, "%s", word);
    }
    char wanted[UNIT_SIZE + 2];
    snprintf(wanted, sizeof wanted, " %s ", unit);
    *unit_ns = 1e9;
    for (size_t i = 0; i < IOL_COUNT(units); i++) {
        if (strcasestr(units[i].names, wanted)) {
            *unit_ns = units[i].ns;
            return true;
        }
    }
    return !is_stated ||
           iol_fail_input(error, "the unit of \"%s\" is not ns, us, ms, s, min or h", heading);
}

/* Values are not converted, so a heading must not promise another unit than the item has. */
static bool check_unit(const reader *r, const char *heading, uint8_t subindex, iol_error *error) {
    const iol_iodd_item *item = iol_iodd_item_at(r->layout, subindex);
    const char *own = iol_iodd_unit_symbol(iol_iodd_display_of(item, r->stimulus->state).unit_code);
    const char *typed = own + (strncmp(own, DEGREE, strlen(DEGREE)) == 0 ? strlen(DEGREE) : 0);
    char unit[UNIT_SIZE];
    if (*own == '\0' || strcasecmp(heading, item->name) == 0 || !find_unit(heading, unit) ||
        *unit == '\0' || strcmp(unit, own) == 0 || strcmp(unit, typed) == 0) {
        return true;
    }
    for (uint16_t code = FIRST_UNIT_CODE; code <= LAST_UNIT_CODE; code++) {
        if (strcmp(unit, iol_iodd_unit_symbol(code)) == 0) {
            return iol_fail_input(error, "%s is in %s, not in %s", item->name, own, unit);
        }
    }
    return true;
}

static bool find_column(const reader *r, char *heading, uint8_t *subindex, iol_error *error) {
    iol_iodd_parameter item;
    bool found = iol_iodd_find_item(r->layout, heading, r->stimulus->state, &item, error);
    char *unit = strpbrk(heading, "[(");
    if (!found && unit) {
        char bracket = *unit;
        *unit = '\0';
        found = iol_iodd_find_item(r->layout, heading, r->stimulus->state, &item, error);
        *unit = bracket;
    }
    *subindex = found ? item.subindex : 0;
    return found;
}

static bool names_item(const reader *r, char *heading) {
    uint8_t subindex = 0;
    iol_error ignored;
    return find_column(r, heading, &subindex, &ignored);
}

static bool is_value(const char *field) {
    double number = 0;
    uint64_t time_ns = 0;
    return iol_csv_number(field, &number) || iol_parse_duration(field, &time_ns, NULL);
}

static bool says_time(const char *heading) {
    return strncasecmp(heading, "time", strlen("time")) == 0;
}

/* The column that says so, or else the first. An item's values must never pass for times. */
static bool find_time_column(reader *r, char **headings, size_t count, iol_error *error) {
    for (r->time_column = 0; r->time_column < count; r->time_column++) {
        if (says_time(headings[r->time_column]) && !names_item(r, headings[r->time_column])) {
            return true;
        }
    }
    r->time_column = 0;
    return says_time(headings[0]) || !names_item(r, headings[0]) ||
           iol_fail_input(error, "no column is headed \"time\", and \"%s\" is an item",
                          headings[0]);
}

static bool read_header(reader *r, char **fields, size_t count, iol_error *error) {
    if (is_value(fields[0])) {
        return iol_fail_input(error, "the values have no header, such as \"time,%s\"",
                              r->layout->items[0].name);
    }
    if (!find_time_column(r, fields, count, error) ||
        !read_time_unit(fields[r->time_column], &r->time_unit_ns, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (i != r->time_column && !(find_column(r, fields[i], &r->subindices[i], error) &&
                                     check_unit(r, fields[i], r->subindices[i], error))) {
            return false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (i != r->time_column) {
            iol_stimulus_mark(r->layout, r->subindices[i], r->playback.mask);
        }
    }
    r->column_count = count;
    return true;
}

static bool read_time(reader *r, const char *field, iol_error *error) {
    double count = 0;
    uint64_t time_ns = 0;
    if (!iol_csv_number(field, &count)) {
        if (!iol_parse_duration(field, &time_ns, NULL)) {
            return iol_fail_input(error, "\"%s\" is not a time such as 1.5 or 1500ms", field);
        }
    } else if (count < 0 || count * r->time_unit_ns > LONGEST_TIME_NS) {
        return iol_fail_input(error, "the time %s is negative or too large", field);
    } else {
        time_ns = (uint64_t)(count * r->time_unit_ns + 0.5);
    }
    if (r->start_ns + time_ns < r->row.time_ns) {
        return iol_fail_input(error, "the time %s is before that of the row above", field);
    }
    r->row.time_ns = r->start_ns + time_ns;
    return true;
}

static bool read_cell(reader *r, uint8_t subindex, char *field, iol_error *error) {
    double number = 0;
    char *comma = strchr(field, ',');
    if (comma && iol_csv_number(field, &number)) {
        *comma = '.';
    }
    return field[0] == '\0' ||
           iol_iodd_set(r->layout, subindex, field, r->stimulus->state, r->row.image, error);
}

static bool may_mark_thousands(const char *field, char mark) {
    const char *digits = field + (field[0] == '-');
    size_t lead = strspn(digits, DIGITS);
    return lead > 0 && lead <= GROUP_DIGITS && digits[0] != '0' && digits[lead] == mark &&
           strspn(digits + lead + 1, DIGITS) == GROUP_DIGITS;
}

/* A spreadsheet's "1,234" may be a thousand where commas separate, and so may "1.234" beside "1,5".
 */
static bool check_marks(reader *r, const char *field, iol_error *error) {
    double number = 0;
    if (r->separator == ',' && may_mark_thousands(field, ',')) {
        return iol_fail_input(error,
                              "the comma in \"%s\" may mark thousands or decimals; "
                              "leave it out, or write a point",
                              field);
    }
    r->has_decimal_comma |= strchr(field, ',') && iol_csv_number(field, &number);
    r->has_doubtful_point |= may_mark_thousands(field, '.');
    return !r->has_decimal_comma || !r->has_doubtful_point ||
           iol_fail_input(error,
                          "with \"%s\", both commas and points are in the numbers; "
                          "save them without marks for thousands",
                          field);
}

static bool read_row(reader *r, char **fields, size_t count, iol_error *error) {
    iol_playback *playback = &r->playback;
    if (count > r->column_count) {
        return iol_fail_input(error, "%zu values under %zu headings", count, r->column_count);
    }
    for (size_t i = 0; i < count; i++) {
        if (!check_marks(r, fields[i], error)) {
            return false;
        }
    }
    if (!read_time(r, fields[r->time_column], error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (i != r->time_column && !read_cell(r, r->subindices[i], fields[i], error)) {
            return false;
        }
    }
    if (playback->count == MAX_ROWS) {
        return iol_fail_input(error, "more than the limit of %d rows", MAX_ROWS);
    }
    if (playback->count == r->capacity) {
        r->capacity = 2 * r->capacity + 64;
        iol_playback_row *rows = reallocarray(playback->rows, r->capacity, sizeof *rows);
        if (!rows) {
            return iol_fail_memory(error);
        }
        playback->rows = rows;
    }
    playback->rows[playback->count++] = r->row;
    return true;
}

/* Lines above the header are titles. `doubt` is why the last of them was not the header. */
static bool read_line(reader *r, const iol_line *line, iol_error *doubt, iol_error *error) {
    char *fields[MAX_COLUMNS];
    if (line->text[0] == '#' && !iol_csv_is_error(line->text)) {
        return true;
    }
    if (iol_csv_declared_separator(line->text)) {
        r->separator = iol_csv_declared_separator(line->text);
        return true;
    }
    if (r->column_count == 0 && iol_csv_separator(line->text)) {
        r->separator = iol_csv_separator(line->text);
    }
    size_t count = iol_csv_split(line->text, r->separator, fields, MAX_COLUMNS);
    if (count > MAX_COLUMNS) {
        return iol_fail_input(error, "more than the limit of %d columns", MAX_COLUMNS);
    }
    if (r->column_count > 0) {
        return count == 0 || read_row(r, fields, count, error);
    }
    bool has_values = count > 0 && is_value(fields[0]);
    if (count > 1 && !(has_values && doubt->kind)) {
        read_header(r, fields, count, doubt);
    }
    if (r->column_count > 0 || (!has_values && line->number < MAX_TITLE_LINES)) {
        return true;
    }
    return iol_fail_input(error, "%s",
                          doubt->kind ? doubt->message : "no header with a time column and items");
}

static bool read_lines(reader *r, iol_lines *lines, const char *path, iol_error *error) {
    iol_error doubt = {0};
    iol_line line;
    while (iol_lines_next(lines, &line, error)) {
        if (!read_line(r, &line, &doubt, error)) {
            return iol_fail_in(error, "%s:%llu", path, (unsigned long long)line.number);
        }
    }
    const char *cause = r->column_count == 0 && doubt.kind ? doubt.message : "no rows of values";
    return !iol_lines_failed(lines) &&
           (r->playback.count > 0 || iol_fail_input(error, "%s: %s", path, cause));
}

bool iol_stimulus_play_csv(iol_stimulus *stimulus, const char *path, uint64_t start_ns,
                           iol_error *error) {
    iol_lines *lines =
        iol_stimulus_has_inputs(stimulus, error) ? iol_lines_open(path, error) : NULL;
    if (!lines) {
        return false;
    }
    iol_lines_limit(lines, MAX_SIZE);
    reader r = {.stimulus = stimulus,
                .layout = iol_iodd_layout(stimulus->iodd->pd_in, stimulus->state),
                .start_ns = start_ns};
    memcpy(r.row.image, stimulus->image, sizeof r.row.image);
    bool read = read_lines(&r, lines, path, error);
    iol_lines_close(lines);
    if (!read) {
        free(r.playback.rows);
        return false;
    }
    for (size_t i = 0; i < r.column_count; i++) {
        if (i != r.time_column) {
            iol_stimulus_release(stimulus, r.layout, r.subindices[i]);
        }
    }
    iol_stimulus_free(stimulus);
    stimulus->playback = r.playback;
    return true;
}
