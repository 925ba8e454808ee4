/* Tables of levels: a row for each change or for each sample, and a column for each channel. */
#include "host/trace/formats/edges.h"
#include "host/trace/formats/table.h"

#include <strings.h>

#include "host/base/csv.h"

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

static bool read_line(void *state, iol_line *line, iol_error *error) {
    edge_csv *self = state;
    char *cells[IOL_MAX_COLUMNS];
    if (!iol_table_split(self->table, line, cells)) {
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
