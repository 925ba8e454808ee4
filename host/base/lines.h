/* The lines of a text file of any size, as UTF-8, however it was saved: UTF-8 or UTF-16 with or
 * without a byte-order mark, or Windows-1252; with LF, CRLF or CR. Binary files are refused.
 *
 *     iol_line line;
 *     while (iol_lines_next(lines, &line, error)) { ... }
 *     bool ok = !iol_lines_failed(lines);
 */
#ifndef IOLAB_HOST_BASE_LINES_H
#define IOLAB_HOST_BASE_LINES_H

#include "host/base/input.h"

#define IOL_LINE_LIMIT ((size_t)1024 * 1024) /* octets */

typedef struct iol_lines iol_lines;

typedef struct iol_line {
    char *text; /* terminated, without its line end; the caller may change it until the next line */
    size_t length;
    uint64_t number; /* from 1 */
} iol_line;

/* "-" is standard input. */
iol_lines *iol_lines_open(const char *path, iol_error *error);

/* Reads an input that is open and unread, and that stays the caller's. */
iol_lines *iol_lines_of(iol_input *input, iol_error *error);

/* Makes reading fail past so many octets, a whole number of megabytes. At first there is no limit.
 */
void iol_lines_limit(iol_lines *lines, size_t limit);

void iol_lines_close(iol_lines *lines);

/* False at the end, and on a failure, which alone fills `error`. */
bool iol_lines_next(iol_lines *lines, iol_line *line, iol_error *error);
bool iol_lines_failed(const iol_lines *lines);

/* Whether that line is the last, and has no line end. */
bool iol_lines_is_unfinished(const iol_lines *lines, const iol_line *line);

/* All the lines, with LF between them, for the caller to free. */
char *iol_lines_read_all(const char *path, size_t limit, iol_error *error);

#endif
