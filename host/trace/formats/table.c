#include "host/trace/formats/table.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/csv.h"

#define TIME_WORDS "time|timestamp|t|start|zeit|seconds|milliseconds|microseconds|nanoseconds"
#define SAMPLE_WORDS "sample|samples"
#define SHORTEST_INCREMENT_S 1e-10
#define NO_UNIT (-1)
#define HEADER_ROWS 2 /* names, and perhaps units */

/* sigrok's comments begin with a semicolon, and so does a row whose first cell is empty. */
static bool is_comment(const char *text, char separator) {
    return (text[0] == '#' && !iol_csv_is_error(text)) || text[0] == '`' ||
           (text[0] == '/' && text[1] == '/') ||
           (text[0] == ';' && (separator != ';' || (text[1] == ' ' && isalpha((uint8_t)text[2]))));
}

static char find_separator(const iol_capture *capture) {
    static const char separators[] = {0, ',', ';', '\t'};
    size_t votes[UINT8_MAX + 1] = {0};
    for (size_t i = 0; i < capture->head_count; i++) {
        const char *text = capture->head[i].text;
        if (iol_csv_declared_separator(text)) {
            return iol_csv_declared_separator(text);
        }
        char separator = iol_csv_separator(text);
        bool has_bars = strchr(text, '|') && !separator;
        votes[(uint8_t)(has_bars ? '|' : separator)] += !is_comment(text, 0);
    }
    uint8_t best = '|';
    for (size_t i = 0; i < sizeof separators; i++) {
        best = votes[(uint8_t)separators[i]] >= votes[best] ? (uint8_t)separators[i] : best;
    }
    return (char)best;
}

bool iol_name_has(const char *name, const char *words) {
    for (const char *word = words; *word != '\0'; word += *word == '|') {
        size_t length = strcspn(word, "|");
        for (const char *at = name; *at != '\0'; at++) {
            bool begins = at == name || !isalpha((uint8_t)at[-1]) ||
                          (isupper((uint8_t)*at) && islower((uint8_t)at[-1]));
            if (begins && strncasecmp(at, word, length) == 0 &&
                (!isalpha((uint8_t)at[length]) ||
                 (isupper((uint8_t)at[length]) && islower((uint8_t)at[length - 1])))) {
                return true;
            }
        }
        word += length;
    }
    return false;
}

static bool read_whole_time(const char *cell, int shift, iol_time *time) {
    const char *rest = iol_time_read(cell, shift, time);
    return rest && *rest == '\0';
}

/* A number of any kind, or a time. */
static bool is_numeric(const char *cell) {
    iol_time time;
    const char *digits = cell + strspn(cell, "'[");
    return read_whole_time(cell, 0, &time) || strcasestr(cell, "0x") ||
           (strlen(cell) <= strlen("0b10100010") && isxdigit((uint8_t)digits[0]) &&
            digits[strspn(digits, "0123456789abcdefABCDEF]'hH")] == '\0' &&
            (isdigit((uint8_t)digits[0]) || (digits[1] && !isxdigit((uint8_t)digits[2]))));
}

static bool split_head(iol_capture *capture, iol_table *table, iol_error *error) {
    table->rows = iol_capture_alloc(capture, capture->head_count * sizeof *table->rows, error);
    for (size_t i = 0; table->rows && i < capture->head_count; i++) {
        const iol_line *line = &capture->head[i];
        if (is_comment(line->text, table->separator) || iol_csv_declared_separator(line->text)) {
            continue;
        }
        char *copy = iol_arena_text(&capture->arena, line->text, line->length);
        char **cells = iol_arena_alloc(&capture->arena, IOL_MAX_COLUMNS, sizeof *cells);
        if (!copy || !cells) {
            return iol_fail_memory(error);
        }
        size_t count = iol_csv_split(copy, table->separator, cells, IOL_MAX_COLUMNS);
        if (count > (size_t)table->columns) {
            table->columns = count < IOL_MAX_COLUMNS ? (int)count : IOL_MAX_COLUMNS;
        }
        table->rows[table->row_count] = (iol_row){line->number, cells};
        table->row_count += count > 0;
    }
    return table->rows != NULL;
}

static bool is_time_name(const char *name) {
    return iol_name_has(name, TIME_WORDS "|" SAMPLE_WORDS) && !iol_name_has(name, "end|stop|delta");
}

/* Data has numbers where nearly all rows have them. `faults` of them may be missing. */
static bool is_data(const iol_table *table, size_t row, const bool *numeric, int faults) {
    bool has_number = false;
    for (int column = 0; column < table->columns; column++) {
        const char *cell = table->rows[row].cells[column];
        if (numeric[column] && (is_numeric(cell) || iol_csv_is_error(cell))) {
            has_number = true;
        } else if (numeric[column] && (faults-- == 0 || is_time_name(cell))) {
            return false;
        }
    }
    return has_number;
}

static size_t find_first_data(const iol_table *table) {
    size_t numbers[IOL_MAX_COLUMNS] = {0};
    size_t most = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        for (int column = 0; column < table->columns; column++) {
            numbers[column] += is_numeric(table->rows[row].cells[column]);
            most = numbers[column] > most ? numbers[column] : most;
        }
    }
    bool numeric[IOL_MAX_COLUMNS] = {0};
    for (int column = 0; column < table->columns; column++) {
        numeric[column] = most * 4 >= table->row_count && numbers[column] * 4 > most * 3;
    }
    size_t first = 0;
    while (first < table->row_count && !is_data(table, first, numeric, 0)) {
        first++;
    }
    /* A bad first row is to be reported, not taken for a header. */
    while (first > 0 && first < table->row_count && is_data(table, first - 1, numeric, 1)) {
        first--;
    }
    return first;
}

/* The nearest row above the data that names a time; else the nearest, if it is no mere title. */
static void find_names(iol_table *table, size_t first_data) {
    for (size_t above = 1; above <= first_data && above <= HEADER_ROWS; above++) {
        char **cells = table->rows[first_data - above].cells;
        memcpy(table->names, cells, sizeof table->names);
        for (int column = 0; column < table->columns && *cells[1] != '\0'; column++) {
            if (is_time_name(table->names[column])) {
                table->units = above > 1 ? table->rows[first_data - 1].cells : NULL;
                return;
            }
        }
    }
    char **nearest = first_data > 0 ? table->rows[first_data - 1].cells : NULL;
    for (int column = 0; column < IOL_MAX_COLUMNS; column++) {
        table->names[column] =
            nearest && (table->columns == 1 || *nearest[1] != '\0') ? nearest[column] : "";
    }
}

/* "; Samplerate: 2 MHz" and "; Channels (2/8): D0, D1". */
static bool read_sigrok_comments(iol_capture *capture, iol_table *table, iol_error *error) {
    for (size_t i = 0; i < capture->head_count && capture->head[i].number < table->rows[0].line;
         i++) {
        const char *text = capture->head[i].text;
        const char *value = strchr(text, ':');
        if (value && (strcasestr(text, "samplerate") || strcasestr(text, "sample rate"))) {
            table->sample_rate = iol_sample_rate_read(value + 1);
        } else if (value && strncmp(text, "; Channels", strlen("; Channels")) == 0) {
            char *list = iol_arena_text(&capture->arena, value + 1, strlen(value + 1));
            if (!list) {
                return iol_fail_memory(error);
            }
            char *names[IOL_MAX_COLUMNS];
            iol_csv_split(list, ',', names, IOL_MAX_COLUMNS);
            for (int column = 0, next = 0; column < table->columns; column++) {
                if (strcmp(table->names[column], "logic") == 0) {
                    table->names[column] = names[next++];
                }
            }
        }
    }
    return true;
}

/* Rigol's scopes give the time from row to row under the name "Increment". */
static void read_increment(iol_table *table) {
    for (int column = 0; table->units && column < table->columns; column++) {
        double seconds = 0;
        if (strcasecmp(table->names[column], "increment") == 0 &&
            iol_csv_number(table->units[column], &seconds) && seconds >= SHORTEST_INCREMENT_S) {
            table->sample_rate = (uint64_t)llround(1 / seconds);
        }
    }
}

typedef struct time_survey {
    bool rises, has_fractions, is_of_day;
} time_survey;

static time_survey survey_times(const iol_table *table, int column) {
    time_survey survey = {0};
    size_t rises = 0;
    size_t falls = 0;
    int64_t last_ns = INT64_MIN;
    for (size_t row = 0; row < table->row_count; row++) {
        const char *cell = table->rows[row].cells[column];
        iol_time time;
        if (!read_whole_time(cell, IOL_SECONDS_SHIFT, &time) && !read_whole_time(cell, 0, &time)) {
            falls++;
            continue;
        }
        rises += time.ns > last_ns;
        falls += time.ns < last_ns;
        last_ns = time.ns;
        survey.has_fractions |= strpbrk(cell, ".,s") != NULL;
        survey.is_of_day |= time.of_day;
    }
    survey.rises = falls * 4 < rises && (rises > 2 || survey.has_fractions);
    return survey;
}

static int find_time_column(const iol_table *table) {
    int named = IOL_NO_COLUMN;
    int unnamed = IOL_NO_COLUMN;
    int counter = IOL_NO_COLUMN;
    for (int column = table->columns - 1; column >= 0; column--) {
        time_survey survey = survey_times(table, column);
        bool precise = survey.has_fractions || survey.is_of_day;
        if (is_time_name(table->names[column]) &&
            (survey.rises || is_numeric(table->rows[table->row_count / 2].cells[column]))) {
            bool counts = iol_name_has(table->names[column], SAMPLE_WORDS);
            named = counts && named != IOL_NO_COLUMN ? named : column;
        } else if (survey.rises && precise) {
            unnamed = column;
        } else if (survey.rises && table->columns > 1 && *table->names[column] == '\0') {
            counter = column;
        }
    }
    return named != IOL_NO_COLUMN ? named : unnamed != IOL_NO_COLUMN ? unnamed : counter;
}

static int named_shift(const iol_table *table) {
    static const char *const units[] = {"ns|nanoseconds", "us|\u00B5s|\u03BCs|usec|microseconds",
                                        "ms|msec|milliseconds", "s|sec|seconds"};
    for (int i = 0; i < (int)IOL_COUNT(units); i++) {
        if (iol_name_has(table->names[table->time_column], units[i]) ||
            (table->units && iol_name_has(table->units[table->time_column], units[i]))) {
            return 3 * i;
        }
    }
    return NO_UNIT;
}

/* sigrok counts in the largest unit that a sample fills. Some versions round the period down, which
 * at 24 MHz is off by 1.6 %, and then count in such periods. */
static void use_sigrok_unit(iol_table *table) {
    uint64_t per_second = 1;
    for (table->time_shift = IOL_SECONDS_SHIFT; per_second < table->sample_rate;
         per_second *= 1000) {
        table->time_shift -= 3;
    }
    table->sample_step = per_second / table->sample_rate;
    for (size_t row = 0; row < table->row_count && table->sample_step > 0; row++) {
        iol_time count;
        if (read_whole_time(table->rows[row].cells[table->time_column], 0, &count) &&
            (uint64_t)count.ns % table->sample_step != 0) {
            table->sample_step = 0;
        }
    }
}

static bool find_time_unit(iol_table *table, bool from_sigrok, iol_error *error) {
    time_survey survey = survey_times(table, table->time_column);
    table->time_shift = named_shift(table);
    if (table->time_shift == NO_UNIT &&
        iol_name_has(table->names[table->time_column], SAMPLE_WORDS)) {
        table->sample_step = 1;
        return table->sample_rate > 0 ||
               iol_fail_input(error, "it counts samples but gives no sample rate: export times");
    }
    if (from_sigrok && table->sample_rate > 0 && !survey.has_fractions) {
        use_sigrok_unit(table);
    } else if (table->time_shift == NO_UNIT && (survey.has_fractions || survey.is_of_day)) {
        table->time_shift = IOL_SECONDS_SHIFT;
    } else if (table->time_shift == NO_UNIT) {
        return iol_fail_input(error,
                              "the times in column %d have no unit: head it with one, such as "
                              "\"Time [us]\"",
                              table->time_column + 1);
    }
    return true;
}

bool iol_table_find(iol_capture *capture, iol_table **found, iol_error *error) {
    iol_table *table = iol_capture_alloc(capture, sizeof *table, error);
    if (!table) {
        return false;
    }
    table->separator = find_separator(capture);
    table->now_ns = -IOL_LATEST_NS;
    table->decade_ns = 1;
    if (!split_head(capture, table, error)) {
        return false;
    }
    size_t first_data = find_first_data(table);
    if (first_data == table->row_count) {
        return true;
    }
    find_names(table, first_data);
    table->rows += first_data;
    table->row_count -= first_data;
    table->time_column = find_time_column(table);
    read_increment(table);
    *found = table;
    return read_sigrok_comments(capture, table, error);
}

bool iol_table_open(iol_capture *capture, iol_table *table, iol_error *error) {
    bool timed = table->time_column != IOL_NO_COLUMN;
    int octets = iol_edge_csv_is_busy(table) ? IOL_NO_COLUMN : iol_octet_csv_column(table);
    bool has_levels = false;
    for (int column = 0; column < table->columns; column++) {
        has_levels |= iol_edge_csv_is_channel(table, column) ||
                      iol_edge_csv_is_bus(table, column) || iol_edge_csv_is_voltage(table, column);
    }
    if (octets == IOL_NO_COLUMN && !has_levels) {
        return iol_fail_input(error,
                              "this table is not a capture: no column has octets (hex or decimal, "
                              "not characters) or levels (0 and 1, or volts)");
    }
    if (timed && !find_time_unit(table, strstr(capture->head[0].text, "sigrok") != NULL, error)) {
        return false;
    }
    if (octets != IOL_NO_COLUMN) {
        return iol_octet_csv_open(capture, table, octets, error);
    }
    return timed || table->sample_rate > 0
               ? iol_edge_csv_open(capture, table, error)
               : iol_fail_input(error, "it has levels, but neither times nor a sample rate");
}

bool iol_table_split(const iol_table *table, iol_line *line, char *cells[IOL_MAX_COLUMNS]) {
    if (line->number < table->rows[0].line || is_comment(line->text, table->separator) ||
        iol_csv_split(line->text, table->separator, cells, (size_t)table->columns) == 0) {
        return false;
    }
    /* Files that were joined repeat their header. */
    int key = table->time_column == IOL_NO_COLUMN ? 0 : table->time_column;
    return *cells[key] <= '9' || strcmp(cells[key], table->names[key]) != 0;
}

static void note_precision(iol_table *table, iol_time time) {
    for (; table->decade_ns <= llabs(time.ns) && table->last_place < IOL_SECONDS_SHIFT &&
           table->decade_ns < IOL_LATEST_NS / 10 && !time.of_day;
         table->decade_ns *= 10) {
        table->last_place++;
    }
    table->last_place = time.last_place < table->last_place ? time.last_place : table->last_place;
}

uint32_t iol_table_rounding_ns(const iol_table *table) {
    uint32_t rounding_ns = 1;
    for (int place = 0; place < table->last_place; place++) {
        rounding_ns *= 10;
    }
    return table->last_place > 0 ? rounding_ns : 0;
}

bool iol_table_advance(iol_table *table, char *const *cells, iol_error *error) {
    if (table->time_column == IOL_NO_COLUMN) {
        table->now_ns = iol_sample_time_ns(table->samples++, table->sample_rate);
        return true;
    }
    const char *cell = cells[table->time_column];
    iol_time time;
    if (!read_whole_time(cell, table->sample_step ? 0 : table->time_shift, &time)) {
        return iol_fail_input(error, "\"%.40s\" is not a time", cell);
    }
    int64_t time_ns = iol_timeline_place(&table->timeline, time);
    if (table->sample_step) {
        uint64_t sample = (uint64_t)(time_ns < 0 ? -time_ns : time_ns) / table->sample_step;
        time_ns = (time_ns < 0 ? -1 : 1) * iol_sample_time_ns(sample, table->sample_rate);
    }
    if (time_ns < table->now_ns) {
        return iol_fail_input(error, "time goes backwards, to %.40s", cell);
    }
    table->now_ns = time_ns;
    note_precision(table, time);
    return true;
}
