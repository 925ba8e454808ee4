/* What tests of the analyzer keep of its records, and a recording of a wire to play to it. */
#ifndef IOLAB_TESTS_TRACE_FINDINGS_H
#define IOLAB_TESTS_TRACE_FINDINGS_H

#include <iolab/analyzer.h>

#include "tests/support/support.h"

#define FINDINGS_TEXT_SIZE 65536

typedef struct findings {
    iol_monitor_summary summary;
    bool saw_traffic;
    iol_violation first_violation;
    uint64_t rules; /* a bit for each that was broken */
    iol_link_view operating;
    uint8_t inputs[IOL_MAX_PD]; /* the last */
    size_t input_length;
    char story[FINDINGS_TEXT_SIZE];   /* a line for each record but the cyclic ones */
    char content[FINDINGS_TEXT_SIZE]; /* the same for ISDUs and events only */
} findings;

/* An on_record for a zeroed `findings`. */
void findings_note(void *user, const iol_record *record);

void findings_of(findings *found, const iol_item *items, size_t count,
                 const iol_identity *expected);
void assert_no_violation(const findings *found);

#define RECORDING_ITEMS 200000

typedef struct recording {
    iol_tap tap;
    size_t count;
    iol_item items[RECORDING_ITEMS];
} recording;

void recording_start(recording *tape, iol_wire *wire);

enum loss {
    WITHOUT_DIRECTION = 1,
    WITHOUT_TIMES = 2, /* and so without rates, pulses and levels */
    EVERY_LOSS = 4,
};

/* Copies the items from `first` on, as a poorer instrument would have them. The copy may be the
 * tape. */
void recording_degrade(recording *copy, const recording *tape, size_t first, unsigned losses);

#endif
