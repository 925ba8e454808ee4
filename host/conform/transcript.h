/* The last things that happened on the line, to show with a failure. A zeroed one is empty. */
#ifndef IOLAB_HOST_CONFORM_TRANSCRIPT_H
#define IOLAB_HOST_CONFORM_TRANSCRIPT_H

#include <iolab/sim.h>

#include "host/base/arena.h"

#define IOL_TRANSCRIPT_ROWS 32
#define IOL_TRANSCRIPT_COMMENT_SIZE 160

/* An M-sequence, or a comment. */
typedef struct iol_transcript_row {
    uint64_t time_ns;
    uint32_t repeats; /* further M-sequences just like it */
    uint8_t lengths[2];
    uint8_t octets[2][IOL_MAX_BURST]; /* by iol_side */
    char comment[IOL_TRANSCRIPT_COMMENT_SIZE];
} iol_transcript_row;

typedef struct iol_transcript {
    iol_transcript_row rows[IOL_TRANSCRIPT_ROWS]; /* a ring */
    size_t count;
    iol_rate rate; /* of the last burst */
} iol_transcript;

void iol_transcript_octets(iol_transcript *transcript, iol_side from, uint64_t time_ns,
                           const uint8_t *octets, size_t length);
void iol_transcript_comment(iol_transcript *transcript, const char *text);

/* For an iol_tap. */
void iol_transcript_see(void *transcript, const iol_signal *signal);

/* In the format of .txt traces. NULL when memory runs out. */
char *iol_transcript_text(iol_transcript *transcript, iol_arena *arena);

#endif
