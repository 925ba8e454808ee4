/* CSV as instruments and spreadsheets save it, one line at a time: a field has no line break. */
#ifndef IOLAB_HOST_BASE_CSV_H
#define IOLAB_HOST_BASE_CSV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* The separator that a line such as Excel's "sep=;" names, or 0 for any other line. */
char iol_csv_declared_separator(const char *line);

/* Whether a cell, or the first of a line, is what a spreadsheet saves for a formula that failed:
 * "#DIV/0!", "#N/A", "#WERT!". It begins like a comment, but is a row that has gone wrong. */
bool iol_csv_is_error(const char *text);

/* Tab, semicolon or comma: the first of these that the line has outside quotes. 0 for none. */
char iol_csv_separator(const char *line);

/* Splits in place, and takes off quotes and the spaces round each field. Returns the number of
 * fields without the empty ones at the end, so 0 for a blank row; only the first `capacity` are
 * stored, and entries past the last are "". A separator of 0 leaves one field. */
size_t iol_csv_split(char *line, char separator, char **fields, size_t capacity);

/* digits * 10^exponent, without the rounding of a double. Digits past the 18th are dropped. */
typedef struct iol_decimal {
    int64_t digits;
    int exponent;
} iol_decimal;

/* Reads "-1.5", "1,5" or "1.5E-06", and returns what follows, or NULL if there is no number. A
 * comma is always the decimal mark: "1,234" is never a thousand. */
const char *iol_decimal_read(const char *text, iol_decimal *number);

/* The number times 10^shift, rounded. False if that does not fit. */
bool iol_decimal_scale(iol_decimal number, int shift, int64_t *value);

/* A field that is a number, as iol_decimal_read() takes it, and nothing else. */
bool iol_csv_number(const char *field, double *value);

/* Writes a field of a comma-separated file. Text that a spreadsheet would run as a formula gets an
 * apostrophe in front; numbers stay numbers. */
void iol_csv_write_field(FILE *stream, const char *text);

#endif
