#include "host/conform/transcript.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/link/isdu.h"
#include "core/link/m_sequence.h"

#define COMMENT_COLUMN 52
#define SECONDS "%" PRIu64 ".%06" PRIu64
#define SECONDS_OF(ns) (ns) / IOL_SECOND, (ns) % IOL_SECOND / IOL_MICROSECOND

static iol_transcript_row *row_from_end(iol_transcript *transcript, size_t back) {
    return &transcript->rows[(transcript->count - back) % IOL_TRANSCRIPT_ROWS];
}

static bool same_octets(const iol_transcript_row *a, const iol_transcript_row *b, iol_side side) {
    return a->lengths[side] == b->lengths[side] &&
           memcmp(a->octets[side], b->octets[side], a->lengths[side]) == 0;
}

/* Idle cycles would push all else out of the ring. */
static void fold_last_row(iol_transcript *transcript) {
    if (transcript->count < 2) {
        return;
    }
    const iol_transcript_row *last = row_from_end(transcript, 1);
    iol_transcript_row *before = row_from_end(transcript, 2);
    if (last->lengths[IOL_SIDE_MASTER] > 0 && same_octets(last, before, IOL_SIDE_MASTER) &&
        same_octets(last, before, IOL_SIDE_DEVICE)) {
        before->repeats++;
        transcript->count--;
    }
}

static iol_transcript_row *add_row(iol_transcript *transcript, uint64_t time_ns) {
    fold_last_row(transcript);
    transcript->count++;
    iol_transcript_row *row = row_from_end(transcript, 1);
    row->time_ns = time_ns;
    row->repeats = 0;
    row->lengths[IOL_SIDE_MASTER] = row->lengths[IOL_SIDE_DEVICE] = 0;
    row->comment[0] = '\0';
    return row;
}

void iol_transcript_octets(iol_transcript *transcript, iol_side from, uint64_t time_ns,
                           const uint8_t *octets, size_t length) {
    iol_transcript_row *row = row_from_end(transcript, 1);
    if (from == IOL_SIDE_MASTER || row->lengths[IOL_SIDE_MASTER] == 0 || row->lengths[from] > 0) {
        row = add_row(transcript, time_ns);
    }
    row->lengths[from] = (uint8_t)(length < IOL_MAX_BURST ? length : IOL_MAX_BURST);
    memcpy(row->octets[from], octets, row->lengths[from]);
}

void iol_transcript_comment(iol_transcript *transcript, const char *text) {
    snprintf(add_row(transcript, 0)->comment, IOL_TRANSCRIPT_COMMENT_SIZE, "%s", text);
}

static void note_rate(iol_transcript *transcript, iol_rate rate) {
    if (rate != transcript->rate) {
        transcript->rate = rate;
        iol_transcript_comment(transcript, iol_rate_name(rate));
    }
}

void iol_transcript_see(void *transcript, const iol_signal *signal) {
    if (signal->kind == IOL_SIGNAL_BURST) {
        note_rate(transcript, signal->burst->rate);
        iol_transcript_octets(transcript, signal->from, signal->time_ns, signal->burst->octets,
                              signal->burst->length);
        return;
    }
    const char *what = signal->kind == IOL_SIGNAL_PULSE   ? "wake-up"
                       : signal->kind == IOL_SIGNAL_LEVEL ? (signal->high ? "C/Q high" : "C/Q low")
                       : signal->high                     ? "the device has power"
                                                          : "the device has no power";
    snprintf(add_row(transcript, 0)->comment, IOL_TRANSCRIPT_COMMENT_SIZE, SECONDS " %s",
             SECONDS_OF(signal->time_ns), what);
}

static void write_address(FILE *stream, uint8_t mc) {
    static const char *const channels[] = {"process data", "page", "diagnosis", "ISDU"};
    unsigned channel = mc & IOL_MC_CHANNEL_MASK;
    unsigned address = mc & IOL_MC_ADDRESS_MASK;
    const char *flow = channel != IOL_CHANNEL_ISDU ? NULL
                       : address == IOL_FLOW_START ? "START"
                       : address == IOL_FLOW_IDLE  ? "IDLE"
                       : address == IOL_FLOW_ABORT ? "ABORT"
                                                   : NULL;
    fprintf(stream, "%s %s ", mc & IOL_MC_READ ? "read" : "write",
            channels[channel / IOL_CHANNEL_PAGE]);
    if (flow) {
        fputs(flow, stream);
    } else {
        fprintf(stream, "0x%02X", address);
    }
}

static void write_sequence(FILE *stream, const iol_transcript_row *row) {
    int column = fprintf(stream, SECONDS, SECONDS_OF(row->time_ns));
    for (size_t side = IOL_SIDE_MASTER; side <= IOL_SIDE_DEVICE; side++) {
        column += side == IOL_SIDE_DEVICE ? fprintf(stream, " -") : 0;
        for (size_t i = 0; i < row->lengths[side]; i++) {
            column += fprintf(stream, " %02X", row->octets[side][i]);
        }
    }
    fprintf(stream, "%*s # ", column < COMMENT_COLUMN ? COMMENT_COLUMN - column : 0, "");
    size_t reply_length = row->lengths[IOL_SIDE_DEVICE];
    if (row->lengths[IOL_SIDE_MASTER] > 0) {
        write_address(stream, row->octets[IOL_SIDE_MASTER][0]);
    } else {
        fputs("unasked", stream);
    }
    if (reply_length == 0) {
        fputs(", no reply", stream);
    } else if (row->octets[IOL_SIDE_DEVICE][reply_length - 1] & IOL_CKS_EVENT) {
        fputs(", event flag", stream);
    }
    if (row->repeats > 0) {
        fprintf(stream, ", %" PRIu32 " times", row->repeats + 1);
    }
    fputc('\n', stream);
}

char *iol_transcript_text(iol_transcript *transcript, iol_arena *arena) {
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream) {
        return NULL;
    }
    /* A folded row has taken the place of the oldest one. */
    size_t most = IOL_TRANSCRIPT_ROWS - 1;
    fold_last_row(transcript);
    for (size_t back = transcript->count < most ? transcript->count : most; back > 0; back--) {
        const iol_transcript_row *row = row_from_end(transcript, back);
        if (row->comment[0] != '\0') {
            fprintf(stream, "# %s\n", row->comment);
        } else {
            write_sequence(stream, row);
        }
    }
    char *copy = fclose(stream) == 0 && text ? iol_arena_text(arena, text, length) : NULL;
    free(text);
    return copy;
}
