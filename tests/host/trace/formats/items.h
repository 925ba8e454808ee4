/* Items in lists and in words, for the tests of captures. What is returned lasts until the end. */
#ifndef IOLAB_TESTS_CAPTURE_ITEMS_H
#define IOLAB_TESTS_CAPTURE_ITEMS_H

#include <iolab/capture.h>

#include "tests/support/rig.h"

#define MOST_ITEMS 20000

typedef struct reading {
    iol_capture_info info;
    char channel[32];
    iol_error error; /* of the kind IOL_ERROR_NONE if all was read */
    size_t count;
    iol_item items[MOST_ITEMS];
} reading;

reading *new_reading(void);
reading *read_file(const char *path, const iol_capture_options *options);
reading *read_text(const char *text);

/* Reads into the caller's. */
void read_memory(reading *into, const void *content, size_t size);

/* "| A2 00 - 62 68!": a bar where an M-sequence begins, a dash where the device does, a mark on a
 * damaged octet; "pulse", "high", "low", "on", "off". The error's message, if there was one. */
const char *in_words(const reading *read);

/* The same without the sides, which edges do not show, and without the supply. */
const char *as_seen_on_the_line(const reading *read);

#define assert_text_reads(text, words) assert_string_equal(in_words(read_text(text)), words)
#define assert_text_refused(text, reason) assert_contains(read_text(text)->error.message, reason)

/* All that the wire carries while the sensor starts at that rate and is asked for its serial
 * number. */
reading *record_startup(rig *r, iol_rate rate);

const char *write_trace(const char *name, const reading *from);

#endif
