#include "host/conform/trial.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/utf8.h"

#define SEED 1
#define MOST_DEFERRED 16

struct iol_trial {
    jmp_buf exit;
    iol_arena arena;
    iol_conform_result result; /* its texts are in `arena`, or NULL */
    iol_error error;
    struct {
        void (*clean_up)(void *user);
        void *user;
    } deferred[MOST_DEFERRED];
    size_t deferred_count;
    iol_transcript transcript;
};

_Noreturn void iol_trial_abort(iol_trial *trial, const iol_error *error) {
    if (trial->error.kind == IOL_ERROR_NONE) {
        trial->error = *error;
    }
    longjmp(trial->exit, 1);
}

static void *obtained(iol_trial *trial, void *memory) {
    if (!memory) {
        iol_trial_abort(trial, &(iol_error){IOL_ERROR_SYSTEM, "out of memory"});
    }
    return memory;
}

void *iol_trial_alloc(iol_trial *trial, size_t count, size_t size) {
    return obtained(trial, iol_arena_alloc(&trial->arena, count, size));
}

IOL_PRINTF(2, 0) static char *format_text(iol_trial *trial, const char *format, va_list values) {
    char *text = NULL;
    int length = vasprintf(&text, format, values);
    if (length < 0) {
        return NULL;
    }
    char *copy = iol_arena_text(&trial->arena, text, (size_t)length);
    free(text);
    return copy;
}

const char *iol_trial_text(iol_trial *trial, const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *text = format_text(trial, format, values);
    va_end(values);
    return obtained(trial, text);
}

const char *iol_trial_hex(iol_trial *trial, const uint8_t *octets, size_t length) {
    char *text = iol_trial_alloc(trial, length + 1, sizeof " 00");
    for (size_t i = 0, at = 0; i < length; i++) {
        at += (size_t)sprintf(text + at, " %02X", octets[i]);
    }
    return length > 0 ? text + 1 : "no octets";
}

const char *iol_trial_isdu_error(iol_trial *trial, uint16_t error) {
    const char *name = iol_isdu_error_name(error);
    return error == IOL_ISDU_OK ? "success"
           : name               ? iol_trial_text(trial, "0x%04X (%s)", error, name)
                                : iol_trial_text(trial, "0x%04X", error);
}

void iol_trial_defer(iol_trial *trial, void (*clean_up)(void *user), void *user) {
    if (trial->deferred_count == MOST_DEFERRED) {
        clean_up(user);
        iol_trial_abort(trial, &(iol_error){IOL_ERROR_SYSTEM, "a case defers too much"});
    }
    trial->deferred[trial->deferred_count].clean_up = clean_up;
    trial->deferred[trial->deferred_count++].user = user;
}

static void destroy_sim(void *sim) {
    iol_sim_destroy(sim);
}

static void destroy_wire(void *wire) {
    iol_wire_destroy(wire);
}

iol_wire *iol_trial_wire(iol_trial *trial) {
    iol_tap *tap = iol_trial_alloc(trial, 1, sizeof *tap);
    iol_sim *sim = obtained(trial, iol_sim_create(SEED, NULL));
    iol_trial_defer(trial, destroy_sim, sim);
    iol_wire *wire = obtained(trial, iol_wire_create(sim, NULL));
    iol_trial_defer(trial, destroy_wire, wire);
    *tap = (iol_tap){.see = iol_transcript_see, .user = &trial->transcript};
    iol_wire_add_tap(wire, tap);
    return wire;
}

iol_transcript *iol_trial_transcript(iol_trial *trial) {
    return &trial->transcript;
}

void iol_trial_step(iol_trial *trial, const char *format, ...) {
    char text[IOL_TRANSCRIPT_COMMENT_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    iol_transcript_comment(&trial->transcript, text);
}

void iol_trial_remark(iol_trial *trial, const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *text = format_text(trial, format, values);
    va_end(values);
    obtained(trial, text);
    const char *before = trial->result.remarks;
    trial->result.remarks = before ? iol_trial_text(trial, "%s\n%s", before, text) : text;
}

_Noreturn void iol_trial_fail(iol_trial *trial, const char *expected, const char *observed_format,
                              ...) {
    if (trial->result.verdict == IOL_CONFORM_PASSED) {
        va_list values;
        va_start(values, observed_format);
        char *observed = format_text(trial, observed_format, values);
        va_end(values);
        trial->result.observed = obtained(trial, observed);
        trial->result.expected = iol_trial_text(trial, "%s", expected);
        trial->result.trace =
            obtained(trial, iol_transcript_text(&trial->transcript, &trial->arena));
        trial->result.verdict = IOL_CONFORM_FAILED;
    }
    longjmp(trial->exit, 1);
}

_Noreturn void iol_trial_skip(iol_trial *trial, const char *reason) {
    if (trial->result.verdict == IOL_CONFORM_PASSED) {
        trial->result.reason = iol_trial_text(trial, "%s", reason);
        trial->result.verdict = IOL_CONFORM_SKIPPED;
    }
    longjmp(trial->exit, 1);
}

void iol_expect_code(iol_trial *trial, const char *what, uint32_t observed, uint32_t expected) {
    iol_expect(trial, observed == expected, iol_trial_text(trial, "%s: 0x%02X", what, expected),
               "0x%02X", observed);
}

void iol_expect_within(iol_trial *trial, const char *what, double observed, double min, double max,
                       const char *unit) {
    const char *space = *unit ? " " : "";
    iol_expect(trial, observed >= min && observed <= max,
               min < max ? iol_trial_text(trial, "%s: %g to %g%s%s", what, min, max, space, unit)
                         : iol_trial_text(trial, "%s: %g%s%s", what, min, space, unit),
               "%g%s%s", observed, space, unit);
}

void iol_expect_octets(iol_trial *trial, const char *what, const uint8_t *observed,
                       size_t observed_length, const uint8_t *expected, size_t expected_length) {
    bool same = observed_length == expected_length &&
                (expected_length == 0 || memcmp(observed, expected, expected_length) == 0);
    iol_expect(
        trial, same,
        iol_trial_text(trial, "%s: %s", what, iol_trial_hex(trial, expected, expected_length)),
        "%s", iol_trial_hex(trial, observed, observed_length));
}

void iol_expect_isdu_error(iol_trial *trial, const char *what, uint16_t observed,
                           uint16_t expected) {
    iol_expect(trial, observed == expected,
               iol_trial_text(trial, "%s: %s", what, iol_trial_isdu_error(trial, expected)), "%s",
               iol_trial_isdu_error(trial, observed));
}

static void play_and_clean_up(iol_trial *trial, void (*play)(iol_trial *trial, void *user),
                              void *user) {
    if (setjmp(trial->exit) == 0) {
        play(trial, user);
    }
    /* A clean-up that fails comes back here too, and the next one runs. */
    while (trial->deferred_count > 0) {
        size_t last = --trial->deferred_count;
        trial->deferred[last].clean_up(trial->deferred[last].user);
    }
}

/* Texts quote the target, which may say anything. */
static bool keep_text(iol_arena *keep, const char *text, const char **kept) {
    size_t length = text ? strlen(text) : 0;
    char *copy = iol_arena_alloc(keep, length + 1, 2);
    *kept = copy ? iol_utf8_repair((const uint8_t *)text, length, copy) : NULL;
    return copy != NULL;
}

bool iol_trial_run(void (*play)(iol_trial *trial, void *user), void *user, iol_arena *keep,
                   iol_conform_result *result, iol_error *error) {
    iol_trial *trial = calloc(1, sizeof *trial);
    if (!trial) {
        return iol_fail_memory(error);
    }
    const iol_conform_result *found = &trial->result;
    trial->result.verdict = IOL_CONFORM_PASSED;
    play_and_clean_up(trial, play, user);
    result->verdict = found->verdict;
    bool done = keep_text(keep, found->reason, &result->reason) &&
                keep_text(keep, found->expected, &result->expected) &&
                keep_text(keep, found->observed, &result->observed) &&
                keep_text(keep, found->trace, &result->trace) &&
                keep_text(keep, found->remarks, &result->remarks);
    if (trial->error.kind != IOL_ERROR_NONE) {
        done = iol_fail(error, trial->error.kind, "%s", trial->error.message);
    } else if (!done) {
        iol_fail_memory(error);
    }
    iol_arena_free(&trial->arena);
    free(trial);
    return done;
}
