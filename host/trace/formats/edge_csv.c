/* Tables of levels: a row for each change or for each sample, and a column for each channel. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/csv.h"
#include "host/trace/formats/comparator.h"
#include "host/trace/formats/digits.h"
#include "host/trace/formats/edges.h"
#include "host/trace/formats/table.h"

#define BUS_NAME "Data[Hex]" /* in Saleae Logic 1 */
#define BUS_CHANNELS 16
#define TIME_SPANS "time|duration|end|stop|delta"

typedef enum level {
    LOW,
    HIGH,
    UNKNOWN,
    NO_LEVEL
} level;

typedef struct edge_csv {
    iol_table *table;
    iol_edges *edges;
    int channels[IOL_MAX_COLUMNS]; /* by column, or by bit of the bus */
    int bus_column;
    bool has_voltages;
    bool is_voltage[IOL_MAX_COLUMNS];
    iol_comparator comparators[IOL_MAX_COLUMNS];
} edge_csv;

static level read_level(const char *cell) {
    double number = 0;
    if ((cell[0] == '0' || cell[0] == '1') && cell[1] == '\0') {
        return cell[0] == '1' ? HIGH : LOW;
    }
    if (cell[0] == '\0' || strcasecmp(cell, "x") == 0) {
        return UNKNOWN;
    }
    static const char *const words[] = {"l", "h", "low", "high", "false", "true"};
    for (size_t i = 0; i < IOL_COUNT(words); i++) {
        if (strcasecmp(cell, words[i]) == 0) {
            return i % 2 ? HIGH : LOW;
        }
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

bool iol_edge_csv_is_bus(const iol_table *table, int column) {
    return table->columns == 2 && table->time_column != IOL_NO_COLUMN &&
           strcmp(table->names[column], BUS_NAME) == 0;
}

bool iol_edge_csv_is_voltage(const iol_table *table, int column) {
    size_t numbers = 0;
    bool has_fractions = false;
    for (size_t row = 0; row < table->row_count; row++) {
        const char *cell = table->rows[row].cells[column];
        double volts = 0;
        bool is_number = iol_csv_number(cell, &volts);
        numbers += is_number;
        has_fractions |= is_number && strpbrk(cell, ".,eE");
    }
    return column != table->time_column && !iol_name_has(table->names[column], TIME_SPANS) &&
           has_fractions && numbers * 2 > table->row_count &&
           (table->time_column != IOL_NO_COLUMN || table->sample_rate > 0);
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
    if (table->time_column != 0 || table->sample_step || self->has_voltages ||
        self->bus_column != IOL_NO_COLUMN || line->number < table->rows[0].line ||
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

static bool take_level(edge_csv *self, int column, const char *cell, iol_error *error) {
    level found = read_level(cell);
    if (found == NO_LEVEL) {
        return iol_fail_input(error, "\"%.40s\" is not a level, 0 or 1", cell);
    }
    if (found != UNKNOWN) {
        iol_edges_set(self->edges, self->channels[column], self->table->now_ns, found == HIGH);
    }
    return true;
}

static bool take_voltage(edge_csv *self, int column, const char *cell, iol_error *error) {
    iol_comparator *comparator = &self->comparators[column];
    double volts = 0;
    if (!iol_csv_number(cell, &volts) || !isfinite(volts)) {
        return read_level(cell) == UNKNOWN ||
               iol_fail_input(error, "\"%.40s\" is not a voltage", cell);
    }
    bool had_swung = comparator->has_swung;
    if (iol_comparator_take(comparator, self->table->now_ns, volts)) {
        int channel = self->channels[column];
        if (!had_swung) {
            iol_edges_set(self->edges, channel, comparator->start_ns, !comparator->high);
        }
        iol_edges_set(self->edges, channel, self->table->now_ns, comparator->high);
    }
    return true;
}

static bool take_bus(edge_csv *self, const char *cell, iol_error *error) {
    char *rest = NULL;
    unsigned long levels = strtoul(cell, &rest, 16);
    if (rest == cell || *rest != '\0') {
        return iol_fail_input(error, "\"%.40s\" is not a number in hex", cell);
    }
    for (int bit = 0; bit < BUS_CHANNELS; bit++) {
        if (self->channels[bit] != IOL_NO_CHANNEL) {
            iol_edges_set(self->edges, self->channels[bit], self->table->now_ns, levels >> bit & 1);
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
    if (self->bus_column != IOL_NO_COLUMN) {
        return take_bus(self, cells[self->bus_column], error);
    }
    for (int column = 0; column < self->table->columns; column++) {
        if (self->channels[column] != IOL_NO_CHANNEL &&
            !(self->is_voltage[column] ? take_voltage : take_level)(self, column, cells[column],
                                                                    error)) {
            return false;
        }
    }
    return true;
}

/* Of a table that has a row for each sample; else 0. */
static uint64_t find_sample_rate(const iol_table *table) {
    iol_table rehearsal = *table;
    int64_t first_ns = 0;
    int64_t longest_ns = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        int64_t before_ns = rehearsal.now_ns;
        if (!iol_table_advance(&rehearsal, table->rows[row].cells, NULL)) {
            return 0;
        }
        first_ns = row == 0 ? rehearsal.now_ns : first_ns;
        int64_t step_ns = row == 0 ? 0 : rehearsal.now_ns - before_ns;
        longest_ns = step_ns > longest_ns ? step_ns : longest_ns;
    }
    double mean_ns = (double)(rehearsal.now_ns - first_ns) / (double)table->row_count;
    return longest_ns > 0 && (double)longest_ns <= 2 * mean_ns
               ? (uint64_t)(IOL_NS_PER_SECOND / longest_ns)
               : 0;
}

static bool declare_channels(edge_csv *self, iol_error *error) {
    const iol_table *table = self->table;
    bool is_bus = self->bus_column != IOL_NO_COLUMN;
    for (int i = 0; i < (is_bus ? BUS_CHANNELS : table->columns); i++) {
        self->channels[i] = IOL_NO_CHANNEL;
        if ((is_bus || self->is_voltage[i] || iol_edge_csv_is_channel(table, i)) &&
            !iol_edges_declare(self->edges, is_bus ? "" : table->names[i], &self->channels[i],
                               error)) {
            return false;
        }
    }
    return true;
}

bool iol_edge_csv_open(iol_capture *capture, iol_table *table, iol_error *error) {
    edge_csv *self = iol_capture_alloc(capture, sizeof *self, error);
    if (!self) {
        return false;
    }
    self->table = table;
    self->bus_column = IOL_NO_COLUMN;
    for (int column = 0; column < table->columns; column++) {
        self->bus_column = iol_edge_csv_is_bus(table, column) ? column : self->bus_column;
        self->is_voltage[column] = iol_edge_csv_is_voltage(table, column);
        self->has_voltages |= self->is_voltage[column];
    }
    bool is_sampled = self->has_voltages && table->sample_rate == 0;
    if (!iol_edges_create(capture, is_sampled ? find_sample_rate(table) : table->sample_rate,
                          error)) {
        return false;
    }
    self->edges = capture->edges;
    capture->info.format = IOL_CAPTURE_EDGE_CSV;
    capture->reader = (iol_reader){.line = read_line, .self = self};
    return declare_channels(self, error);
}
