/* A CSV file's columns, told from its first lines. */
#ifndef IOLAB_HOST_TRACE_FORMATS_TABLE_H
#define IOLAB_HOST_TRACE_FORMATS_TABLE_H

#include "host/trace/formats/reader.h"
#include "host/trace/formats/times.h"

#define IOL_MAX_COLUMNS 72
#define IOL_NO_COLUMN (-1)

typedef struct iol_row {
    uint64_t line;
    char **cells; /* as many as the table has columns */
} iol_row;

typedef struct iol_table {
    char separator;
    int columns;
    const char *names[IOL_MAX_COLUMNS]; /* "" where there is none */
    char **units;                       /* the row between names and data, or NULL */
    iol_row *rows;                      /* the first rows of data */
    size_t row_count;

    int time_column;
    int time_shift;       /* from its numbers to nanoseconds, as a power of ten */
    uint64_t sample_rate; /* where a comment gives it; else 0 */
    uint64_t sample_step; /* if not 0, the time column counts this much for each sample */
    uint64_t samples;     /* rows so far, in a table without times */
    iol_timeline timeline;
    int64_t now_ns;
    int64_t decade_ns; /* the power of ten that the times have yet to reach */
    int last_place;    /* the finest among the times since the one before */
} iol_table;

/* Leaves `*table` NULL if the text has no columns of numbers. */
bool iol_table_find(iol_capture *capture, iol_table **table, iol_error *error);

/* Sets the capture's reader, for octets or edges, or says why the table has neither. */
bool iol_table_open(iol_capture *capture, iol_table *table, iol_error *error);

/* Whether a column's name has one of these words, which a bar separates, in any case. */
bool iol_name_has(const char *name, const char *words);

/* False for a line without data: blank, a comment, or the header. */
bool iol_table_split(const iol_table *table, iol_line *line, char *cells[IOL_MAX_COLUMNS]);

/* Moves `now_ns` on to the row's time. */
bool iol_table_advance(iol_table *table, char *const *cells, iol_error *error);

/* What rounding may have taken from `now_ns`: where digits are counted from the first, it grows. */
uint32_t iol_table_rounding_ns(const iol_table *table);

int iol_octet_csv_column(const iol_table *table);
bool iol_octet_csv_open(iol_capture *capture, iol_table *table, int column, iol_error *error);

bool iol_edge_csv_is_channel(const iol_table *table, int column);

/* Whether the column is a number with a bit for each channel, or a voltage. */
bool iol_edge_csv_is_bus(const iol_table *table, int column);
bool iol_edge_csv_is_voltage(const iol_table *table, int column);

/* Whether a channel changes in so many rows that the table must be one of edges. */
bool iol_edge_csv_is_busy(const iol_table *table);
bool iol_edge_csv_open(iol_capture *capture, iol_table *table, iol_error *error);

#endif
