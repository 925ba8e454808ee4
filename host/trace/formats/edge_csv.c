/* Tables of levels: a row for each change or for each sample, and a column for each channel. */
#include <strings.h>

#include "host/base/csv.h"
#include "host/trace/formats/digits.h"
#include "host/trace/formats/edges.h"
#include "host/trace/formats/table.h"

typedef enum level {
    LOW,
    HIGH,
    UNKNOWN,
    NO_LEVEL
} level;

typedef struct edge_csv {
    iol_table *table;
    iol_edges *edges;
    int channels[IOL_MAX_COLUMNS];
} edge_csv;

static level read_level(const char *cell) {
    double number = 0;
    if ((cell[0] == '0' || cell[0] == '1') && cell[1] == '\0') {
        return cell[0] == '1' ? HIGH : LOW;
    }
    if (cell[0] == '\0' || strcasecmp(cell, "x") == 0) {
        return UNKNOWN;
    }
    if (iol_csv_number(cell, &number) && (number == 0 || number == 1)) {
        return number == 1 ? HIGH : LOW;
    }
    return NO_LEVEL;
}

bool iol_edge_csv_is_channel(const iol_table *table, int column) {
    size_t counts[NO_LEVEL + 1] = {0};
    for (size_t row = 0; row < table->row_count; row++) {
        counts[read_level(table->rows[row].cells[column])]++;
    }
    /* A bad row is reported where it is. */
    return column != table->time_column && counts[LOW] + counts[HIGH] > 8 * counts[NO_LEVEL];
}

bool iol_edge_csv_is_busy(const iol_table *table) {
    for (int column = 0; column < table->columns; column++) {
        size_t changes = 0;
        for (size_t row = 1; row < table->row_count; row++) {
            changes += read_level(table->rows[row].cells[column]) !=
                       read_level(table->rows[row - 1].cells[column]);
        }
        if (changes * 2 > table->row_count && iol_edge_csv_is_channel(table, column)) {
            return true;
        }
    }
    return false;
}

/* The time of a row such as "7.18824890,1,0", which nearly all are; `*levels` is its first level.
 */
static bool read_plain_time(const iol_table *table, const iol_line *line, int64_t *time_ns,
                            const char **levels) {
    uint64_t digits = 0;
    const char *point = iol_digits_append(line->text, &digits);
    const char *end = *point == '.' ? iol_digits_append(point + 1, &digits) : point;
    size_t length = (size_t)(end - line->text);
    iol_decimal time = {(int64_t)digits, end == point ? 0 : (int)(point + 1 - end)};
    *levels = end + 1;
    return point > line->text && length <= IOL_SAFE_DIGITS &&
           line->length == length + 2 * (size_t)(table->columns - 1) &&
           iol_decimal_scale(time, table->time_shift, time_ns) && *time_ns >= table->now_ns &&
           *time_ns < IOL_LATEST_NS;
}

/* An octet is five rows, so this short cut decides the speed. */
static bool take_plain_row(edge_csv *self, const iol_line *line) {
    iol_table *table = self->table;
    int64_t time_ns = 0;
    const char *levels = NULL;
    if (table->time_column != 0 || table->sample_step || line->number < table->rows[0].line ||
        !read_plain_time(table, line, &time_ns, &levels)) {
        return false;
    }
    for (const char *at = levels; at[-1] != '\0'; at += 2) {
        if (at[-1] != table->separator || (*at != '0' && *at != '1')) {
            return false;
        }
    }
    table->now_ns = time_ns;
    for (int column = 1; column < table->columns; column++, levels += 2) {
        if (self->channels[column] != IOL_NO_CHANNEL) {
            iol_edges_set(self->edges, self->channels[column], time_ns, *levels == '1');
        }
    }
    return true;
}

static bool read_line(void *state, iol_line *line, iol_error *error) {
    edge_csv *self = state;
    char *cells[IOL_MAX_COLUMNS];
    if (take_plain_row(self, line) || !iol_table_split(self->table, line, cells)) {
        return true;
    }
    if (!iol_table_advance(self->table, cells, error)) {
        return false;
    }
    for (int column = 0; column < self->table->columns; column++) {
        level found =
            self->channels[column] == IOL_NO_CHANNEL ? UNKNOWN : read_level(cells[column]);
        if (found == NO_LEVEL) {
            return iol_fail_input(error, "\"%.40s\" is not a level, 0 or 1", cells[column]);
        }
        if (found != UNKNOWN) {
            iol_edges_set(self->edges, self->channels[column], self->table->now_ns, found == HIGH);
        }
    }
    return true;
}

bool iol_edge_csv_open(iol_capture *capture, iol_table *table, iol_error *error) {
    edge_csv *self = iol_capture_alloc(capture, sizeof *self, error);
    if (!self || !iol_edges_create(capture, table->sample_rate, error)) {
        return false;
    }
    *self = (edge_csv){.table = table, .edges = capture->edges};
    for (int column = 0; column < table->columns; column++) {
        self->channels[column] = IOL_NO_CHANNEL;
        if (iol_edge_csv_is_channel(table, column) &&
            !iol_edges_declare(self->edges, table->names[column], &self->channels[column], error)) {
            return false;
        }
    }
    capture->info.format = IOL_CAPTURE_EDGE_CSV;
    capture->reader = (iol_reader){.line = read_line, .self = self};
    return true;
}
