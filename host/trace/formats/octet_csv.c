/* Tables with a row for each octet, as the UART decoder of a logic analyzer exports them. */
#include <string.h>
#include <strings.h>

#include "core/link/timing.h"
#include "host/base/csv.h"
#include "host/trace/formats/digits.h"
#include "host/trace/formats/table.h"

#define VALUE_WORDS "value|data|byte|octet|result|hex|dec|decimal|rx|tx|wert|daten"
#define OTHER_WORDS "id|index|no|nr|number|duration|end|stop|parity|framing|error|channel|length"
#define ENOUGH_VOTES 8
#define CHARACTERS 0 /* as a base */
#define MOST_DECODERS 8

typedef enum role {
    IGNORED,
    REMARK,
    ANY_ERROR,
    PARITY,
    FRAMING
} role;

typedef struct octet_csv {
    iol_capture *capture;
    iol_table *table;
    int value_column;
    unsigned bare_base; /* of numbers that do not show theirs */
    int decoder_column; /* where several decoders have read the same line */
    const char *decoder;
    role roles[IOL_MAX_COLUMNS];
    uint32_t resolution_ns;
    iol_rate rate;
    unsigned votes[IOL_COM3 + 1];
    bool too_slow[IOL_COM3 + 1];
} octet_csv;

static const char *read_number(const char *text, unsigned base, uint8_t *octet) {
    unsigned value = 0;
    const char *at = text;
    for (; iol_hex_digit(*at) < base && value <= UINT8_MAX; at++) {
        value = value * base + iol_hex_digit(*at);
    }
    *octet = (uint8_t)value;
    return at > text && value <= UINT8_MAX ? at : NULL;
}

static bool is_end(const char *rest) {
    return rest && (*rest == '\0' || (rest[0] == ' ' && rest[1] == '('));
}

/* Saleae's ASCII: a character, or "'162'" for one that does not print. A quotation mark is not
 * quoted, and so turns the rest of its row into the cell. */
static bool read_character(const char *cell, uint8_t *octet) {
    static const struct {
        const char *name;
        char value;
    } named[] = {{"COMMA", ','}, {"' '", ' '}, {"\\t", '\t'}, {"\\n", '\n'}, {"\\r", '\r'}};
    for (size_t i = 0; i < IOL_COUNT(named); i++) {
        if (strcmp(cell, named[i].name) == 0) {
            *octet = (uint8_t)named[i].value;
            return true;
        }
    }
    if (cell[0] == '\'' && cell[1] != '\0') {
        const char *rest = read_number(cell + 1, 10, octet);
        return rest && strcmp(rest, "'") == 0;
    }
    *octet = *cell == ',' ? '"' : (uint8_t)*cell;
    return *cell == ',' || strlen(cell) == 1;
}

/* "162", "162.0", "0xA2", "A2h", "[A2]", "0b10100010", "'162' (0xA2)". A remark in brackets may
 * follow. */
static bool read_octet(const char *cell, unsigned bare_base, uint8_t *octet) {
    if (bare_base == CHARACTERS) {
        return read_character(cell, octet);
    }
    bool prefixed = cell[0] == '0' && (cell[1] == 'x' || cell[1] == 'X');
    if (is_end(prefixed ? read_number(cell + 2, 16, octet) : read_number(cell, bare_base, octet)) &&
        (prefixed || !strstr(cell, "(0x"))) {
        return true;
    }
    const char *inner = strstr(cell, "(0x");
    const char *rest = inner ? read_number(inner + strlen("(0x"), 16, octet)
                             : read_number(cell + (*cell == '['), 16, octet);
    if (rest && *rest != '\0' && strchr(inner ? ")" : *cell == '[' ? "]" : "hH", *rest)) {
        return true;
    }
    double number = 0;
    if (bare_base == 10 && iol_csv_number(cell, &number) && number >= 0 && number <= UINT8_MAX) {
        *octet = (uint8_t)number;
        return *octet == number;
    }
    return strncmp(cell, "0b", 2) == 0 && is_end(read_number(cell + 2, 2, octet));
}

/* Hex shows in its letters and leading zeros; decimal has octets of one and three digits. */
static unsigned find_bare_base(const iol_table *table, int column) {
    size_t hex = 0;
    size_t decimal = 0;
    size_t unprintable = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        const char *cell = table->rows[row].cells[column];
        uint8_t octet = 0;
        bool is_decimal = is_end(read_number(cell, 10, &octet));
        hex += strlen(cell) == 2 && (cell[0] == '0' || !is_decimal) &&
               is_end(read_number(cell, 16, &octet));
        decimal += is_decimal && strlen(cell) == 3;
        unprintable += *cell == '\'' && read_character(cell, &octet);
    }
    if (unprintable > hex + decimal) {
        return CHARACTERS;
    }
    return hex > decimal || (decimal == 0 && iol_name_has(table->names[column], "hex")) ? 16 : 10;
}

static bool holds_octets(const iol_table *table, int column) {
    unsigned base = find_bare_base(table, column);
    size_t good = 0;
    size_t bad = 0;
    size_t counts_on = 0;
    int last = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        const char *cell = table->rows[row].cells[column];
        uint8_t octet = 0;
        bool is_octet = read_octet(cell, base, &octet);
        good += is_octet;
        bad += !is_octet && *cell != '\0';
        counts_on += is_octet && octet == last + 1;
        last = octet;
    }
    return good > 2 * bad && (counts_on < 2 || counts_on + 1 < good);
}

int iol_octet_csv_column(const iol_table *table) {
    int found = IOL_NO_COLUMN;
    for (int column = 0; column < table->columns; column++) {
        if (column == table->time_column || iol_edge_csv_is_channel(table, column) ||
            iol_edge_csv_is_bus(table, column) || !holds_octets(table, column)) {
            continue;
        }
        if (iol_name_has(table->names[column], VALUE_WORDS)) {
            return column;
        }
        bool plausible = !iol_name_has(table->names[column], OTHER_WORDS) &&
                         (table->time_column != IOL_NO_COLUMN || table->columns == 1);
        found = found == IOL_NO_COLUMN && plausible ? column : found;
    }
    return found;
}

static bool begins(const char *text, const char *word) {
    return (*text | ' ') == *word && strncasecmp(text, word, strlen(word)) == 0;
}

static uint16_t remark_flags(const char *cell) {
    uint16_t flags = 0;
    for (const char *at = cell; *at != '\0'; at++) {
        flags |= begins(at, "parity") ? IOL_ITEM_PARITY_ERROR : 0;
        flags |= begins(at, "framing") || begins(at, "frame err") ? IOL_ITEM_FRAMING_ERROR : 0;
    }
    flags |= begins(cell, "error") && !flags ? IOL_ITEM_FRAMING_ERROR : 0;
    flags |= begins(cell, "master") ? IOL_ITEM_FROM_MASTER : 0;
    return flags | (begins(cell, "device") ? IOL_ITEM_FROM_DEVICE : 0);
}

static bool is_set(const char *cell) {
    return *cell != '0' && *cell != '-' && !begins(cell, "fals") && !begins(cell, "no") &&
           !begins(cell, "ok");
}

static uint16_t read_flags(const octet_csv *self, char *const *cells) {
    const char *remark = strchr(cells[self->value_column], '(');
    uint16_t flags = remark ? remark_flags(remark) : 0;
    for (int column = 0; column < self->table->columns; column++) {
        role kind = self->roles[column];
        if (kind == IGNORED || *cells[column] == '\0') {
            continue;
        }
        if (kind == REMARK) {
            flags |= *cells[column] > '9' ? remark_flags(cells[column]) : 0;
        } else if (kind == ANY_ERROR && remark_flags(cells[column])) {
            flags |= remark_flags(cells[column]);
        } else if (is_set(cells[column])) {
            flags |= kind == PARITY ? IOL_ITEM_PARITY_ERROR : IOL_ITEM_FRAMING_ERROR;
        }
    }
    return flags;
}

/* The octets of a message follow each other after 11 to 14 bit times. */
static void vote(octet_csv *self, int64_t period_ns) {
    if (self->capture->options.rate || self->votes[self->rate] >= ENOUGH_VOTES) {
        return;
    }
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        int64_t bit_ns = iol_bit_time_ns(rate);
        if (!self->too_slow[rate] && period_ns >= (IOL_OCTET_BITS - 1) * bit_ns &&
            period_ns <= (IOL_OCTET_BITS + IOL_DEVICE_GAP_MAX_BITS) * bit_ns &&
            self->resolution_ns <= 4 * bit_ns && ++self->votes[rate] > self->votes[self->rate]) {
            self->rate = rate;
        }
    }
}

/* Logic 2 lists the rows of other analyzers too; those that are no UART have this cell empty. */
static bool is_wanted(const octet_csv *self, char *const *cells) {
    return *cells[self->value_column] != '\0' &&
           (!self->decoder || strcmp(cells[self->decoder_column], self->decoder) == 0);
}

static bool read_line(void *state, iol_line *line, iol_error *error) {
    octet_csv *self = state;
    iol_table *table = self->table;
    char *cells[IOL_MAX_COLUMNS];
    if (!iol_table_split(table, line, cells) || !is_wanted(self, cells)) {
        return true;
    }
    iol_item item = {.line = line->number, .flags = read_flags(self, cells)};
    if (!read_octet(cells[self->value_column], self->bare_base, &item.value)) {
        return iol_fail_input(error, "\"%.40s\" is not an octet in %s", cells[self->value_column],
                              self->bare_base == 16 ? "hex" : "decimal or with 0x");
    }
    if (table->time_column != IOL_NO_COLUMN) {
        int64_t before_ns = table->now_ns;
        if (!iol_table_advance(table, cells, error)) {
            return false;
        }
        vote(self, table->now_ns - before_ns);
        item.flags |= IOL_ITEM_TIMED;
        item.start_ns = table->now_ns;
        item.end_ns = table->now_ns + iol_octet_time_ns(self->rate);
        uint32_t rounding_ns = iol_table_rounding_ns(table);
        item.resolution_ns = rounding_ns > self->resolution_ns ? rounding_ns : self->resolution_ns;
    }
    item.rate = (uint8_t)self->rate;
    iol_items_add(&self->capture->out, item);
    return true;
}

/* Coarse times let the pauses of a faster rate pass for this one's octets. */
static bool is_too_slow(iol_rate rate, const int64_t *times_ns, size_t count,
                        uint32_t resolution_ns) {
    int64_t shortest_ns = (int64_t)(IOL_OCTET_BITS - 1) * iol_bit_time_ns(rate) - resolution_ns;
    size_t hasty = 0;
    for (size_t i = 1; i < count; i++) {
        hasty += times_ns[i] - times_ns[i - 1] < shortest_ns;
    }
    return hasty * 2 > count;
}

/* Whether octets of different decoders begin sooner after each other than a line can carry them. */
static bool decoders_overlap(const octet_csv *self, int column) {
    iol_table rehearsal = *self->table;
    const char *last = NULL;
    for (size_t row = 0; row < rehearsal.row_count; row++) {
        char **cells = rehearsal.rows[row].cells;
        int64_t before_ns = rehearsal.now_ns;
        if (!is_wanted(self, cells) || !iol_table_advance(&rehearsal, cells, NULL)) {
            continue;
        }
        if (last && strcmp(last, cells[column]) != 0 &&
            rehearsal.now_ns - before_ns < iol_octet_time_ns(IOL_COM3) / 2) {
            return true;
        }
        last = cells[column];
    }
    return false;
}

/* The one with the most good octets, less its bad ones. */
static const char *best_decoder(const octet_csv *self, int column) {
    const char *names[MOST_DECODERS] = {0};
    long scores[MOST_DECODERS] = {0};
    size_t count = 0;
    for (size_t row = 0; row < self->table->row_count; row++) {
        char **cells = self->table->rows[row].cells;
        size_t i = 0;
        while (i < count && strcmp(names[i], cells[column]) != 0) {
            i++;
        }
        if (i < MOST_DECODERS && is_wanted(self, cells)) {
            count += i == count;
            names[i] = cells[column];
            scores[i] += read_flags(self, cells) & IOL_ITEM_DAMAGED ? -1 : 1;
        }
    }
    size_t best = 0;
    for (size_t i = 1; i < count; i++) {
        best = scores[i] > scores[best] ? i : best;
    }
    return names[best];
}

/* People put a decoder for each rate on C/Q. Decoders that take turns, on TX and RX, are merged. */
static void choose_decoder(octet_csv *self) {
    for (int column = 0; column < self->table->columns && !self->decoder; column++) {
        if (iol_name_has(self->table->names[column], "name|analyzer") &&
            decoders_overlap(self, column)) {
            self->decoder = best_decoder(self, column);
            self->decoder_column = column;
        }
    }
}

static void study_times(octet_csv *self) {
    iol_table rehearsal = *self->table;
    int64_t times_ns[IOL_HEAD_LINES];
    size_t count = 0;
    for (size_t row = 0; row < rehearsal.row_count; row++) {
        char **cells = rehearsal.rows[row].cells;
        if (is_wanted(self, cells) && iol_table_advance(&rehearsal, cells, NULL)) {
            times_ns[count++] = rehearsal.now_ns;
        }
    }
    self->resolution_ns = count > 2 ? iol_time_resolution(times_ns, count) : 0;
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        self->too_slow[rate] = is_too_slow(rate, times_ns, count, self->resolution_ns);
    }
    for (size_t i = 1; i < count; i++) {
        vote(self, times_ns[i] - times_ns[i - 1]);
    }
}

bool iol_octet_csv_open(iol_capture *capture, iol_table *table, int column, iol_error *error) {
    octet_csv *self = iol_capture_alloc(capture, sizeof *self, error);
    if (!self) {
        return false;
    }
    *self = (octet_csv){.capture = capture,
                        .table = table,
                        .value_column = column,
                        .bare_base = find_bare_base(table, column),
                        .rate = capture->options.rate};
    for (int other = 0; other < table->columns; other++) {
        bool parity = iol_name_has(table->names[other], "parity");
        bool framing = iol_name_has(table->names[other], "framing|frame error|frame_error");
        role otherwise = iol_name_has(table->names[other], "error|errors") ? ANY_ERROR : REMARK;
        if (other != column && other != table->time_column) {
            self->roles[other] = parity == framing ? otherwise : parity ? PARITY : FRAMING;
        }
    }
    if (table->time_column != IOL_NO_COLUMN) {
        choose_decoder(self);
        study_times(self);
    }
    capture->info.format = IOL_CAPTURE_OCTET_CSV;
    capture->reader = (iol_reader){.line = read_line, .self = self};
    return true;
}
