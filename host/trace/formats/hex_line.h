/* One line of a hex log, as people and programs write it. */
#ifndef IOLAB_HOST_TRACE_FORMATS_HEX_LINE_H
#define IOLAB_HOST_TRACE_FORMATS_HEX_LINE_H

#include "host/trace/formats/reader.h"
#include "host/trace/formats/times.h"

typedef enum iol_hex_line_kind {
    IOL_LINE_BLANK, /* or a comment */
    IOL_LINE_OCTETS,
    IOL_LINE_PROSE,
    IOL_LINE_MISTYPED,
} iol_hex_line_kind;

typedef struct iol_hex_line {
    iol_hex_line_kind kind;
    bool timed;
    iol_time time;
    bool has_sides;
    bool labelled; /* "TX", "Master" */
    bool padded;   /* an octet has a leading zero */
    size_t count;
    size_t words; /* fewer than `count` where octets have no spaces between them */
    const char *mistake;
} iol_hex_line;

/* What only several lines show. */
typedef struct iol_hex_style {
    bool numbered;    /* a count, an offset or a coarse time comes first */
    bool is_dump;     /* and the octets are followed by the same as characters */
    bool lone_digits; /* octets have no leading zero */
} iol_hex_style;

iol_hex_style iol_hex_style_of(const iol_line *lines, size_t count);

/* Adds an item with value and side for each octet to `out`, which may be NULL. It adds none unless
 * the line is of the kind IOL_LINE_OCTETS. */
iol_hex_line iol_hex_line_read(const char *text, iol_hex_style style, iol_items *out);

#endif
