/* Captures of one C/Q line, as a stream of items: read from a logic analyzer's file or a log, taken
 * from a simulated wire, and written to a trace file. Memory does not grow with the length. */
#ifndef IOLAB_CAPTURE_H
#define IOLAB_CAPTURE_H

#include <iolab/error.h>
#include <iolab/sim.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Items ---- */

typedef enum iol_item_kind {
    IOL_ITEM_OCTET = 0,
    IOL_ITEM_PULSE = 1,  /* against the line's level, as for a wake-up; of any width */
    IOL_ITEM_LEVEL = 2,  /* C/Q between messages has changed; `value` is 1 for high */
    IOL_ITEM_SUPPLY = 3, /* the device's power has changed; `value` is 1 for on */
} iol_item_kind;

enum iol_item_flag {
    IOL_ITEM_PARITY_ERROR = 0x01,
    IOL_ITEM_FRAMING_ERROR = 0x02,
    IOL_ITEM_DAMAGED = IOL_ITEM_PARITY_ERROR | IOL_ITEM_FRAMING_ERROR,
    IOL_ITEM_TIMED = 0x04,       /* `start_ns` and `resolution_ns` are known */
    IOL_ITEM_FROM_MASTER = 0x08, /* neither of these two is set where the source does not say */
    IOL_ITEM_FROM_DEVICE = 0x10,
    IOL_ITEM_BEGINS_SEQUENCE = 0x20, /* the source says that an M-sequence begins here */
};

/* Items come in the order of their start. A log has a time only for the first octet of a line.
 * Kinds and flags will be added, and members in place of `reserved`, which is 0. */
typedef struct iol_item {
    int64_t start_ns; /* negative before a trigger; from the first row, where a file has dates */
    int64_t end_ns;   /* of the stop bit or the pulse; else, or if not known, `start_ns` */
    uint64_t line;    /* in a text file, or 0 */
    uint32_t resolution_ns; /* how far a difference of two times may be off; 0 if exact */
    uint16_t flags;         /* iol_item_flag */
    uint8_t kind;           /* iol_item_kind */
    uint8_t value;
    uint8_t rate; /* iol_rate of an octet, or IOL_RATE_NONE */
    uint8_t reserved[7];
} iol_item;

/* ---- Reading ---- */

typedef struct iol_capture iol_capture;

typedef enum iol_capture_format {
    IOL_CAPTURE_TEXT = 0, /* our .txt, or a hex log */
    IOL_CAPTURE_OCTET_CSV = 1,
    IOL_CAPTURE_EDGE_CSV = 2,
    IOL_CAPTURE_VCD = 3,
    IOL_CAPTURE_SIGROK = 4,
    IOL_CAPTURE_PCAPNG = 5,
} iol_capture_format;

/* "edge CSV". */
const char *iol_capture_format_name(iol_capture_format format);

typedef enum iol_polarity {
    IOL_POLARITY_UNKNOWN = 0,
    IOL_POLARITY_LINE = 1, /* as on C/Q: idle is low */
    IOL_POLARITY_UART = 2, /* as behind a transceiver: idle is high */
} iol_polarity;

/* Members will be added. 0 always means: find it out. */
typedef struct iol_capture_options {
    iol_rate rate;
    iol_polarity polarity;
    const char *channel; /* its name, or its number from 0 */
} iol_capture_options;

/* "-" is standard input, for all formats but sigrok's. `options` may be NULL. The format is told
 * from the content; a file that is no capture is refused, with the reason. */
iol_capture *iol_capture_open(const char *path, const iol_capture_options *options,
                              iol_error *error);

/* `content` stays in place until the capture is closed. `name` is for messages. */
iol_capture *iol_capture_open_memory(const char *name, const void *content, size_t size,
                                     const iol_capture_options *options, iol_error *error);

void iol_capture_close(iol_capture *capture);

/* Points `*items` at the next `*count` items, which last until the next call. At the end `*count`
 * is 0. The items in front of a fault in the file are delivered before the call that fails. */
bool iol_capture_read(iol_capture *capture, const iol_item **items, size_t *count,
                      iol_error *error);

/* Members will be added. */
typedef struct iol_capture_info {
    iol_capture_format format;
    iol_polarity polarity;  /* of a file of edges */
    const char *channel;    /* of a file of edges; else NULL */
    iol_rate rate;          /* of most octets so far, or IOL_RATE_NONE */
    uint64_t position;      /* how far reading has come, out of `size` */
    uint64_t size;          /* 0 for a pipe */
    uint64_t skipped_lines; /* prose in a log, or a last row that is cut off */
    uint64_t first_skipped_line;
} iol_capture_info;

/* Belongs to the capture, and is brought up to date by each read. */
const iol_capture_info *iol_capture_describe(const iol_capture *capture);

/* ---- Writing ---- */

typedef struct iol_trace_writer iol_trace_writer;

/* The path's ending chooses the format: .txt, .vcd or .pcapng. */
iol_trace_writer *iol_trace_writer_create(const char *path, iol_error *error);

/* A failure is kept until iol_trace_writer_commit(). A VCD needs times and rates. */
void iol_trace_writer_add(iol_trace_writer *writer, const iol_item *items, size_t count);

/* Adds all that the wire carries from now on. Destroy the writer before the wire. */
void iol_trace_writer_attach(iol_trace_writer *writer, iol_wire *wire);

/* Puts the file in place, whole or not at all. Nothing can be added afterwards. */
bool iol_trace_writer_commit(iol_trace_writer *writer, iol_error *error);

/* Without a commit, what was at the path before stays. */
void iol_trace_writer_destroy(iol_trace_writer *writer);

#ifdef __cplusplus
}
#endif
#endif
