/* One run of one case. A failed expectation, a skip or an abort leaves the case at once by
 * longjmp, so that cases read as plain steps. So take memory from the trial, defer all clean-up to
 * it, and call these from the case itself: never from a callback of the simulator. */
#ifndef IOLAB_HOST_CONFORM_TRIAL_H
#define IOLAB_HOST_CONFORM_TRIAL_H

#include <iolab/conform.h>
#include <iolab/sim.h>

#include "host/base/arena.h"
#include "host/base/error.h"
#include "host/conform/transcript.h"

typedef struct iol_trial iol_trial;

/* Plays a case and fills in its verdict, with texts from `keep`. False if it was aborted. */
bool iol_trial_run(void (*play)(iol_trial *trial, void *user), void *user, iol_arena *keep,
                   iol_conform_result *result, iol_error *error);

/* ---- Setting the stage. All of it lasts until the trial ends, and none of it returns NULL ---- */

void *iol_trial_alloc(iol_trial *trial, size_t count, size_t size);
const char *iol_trial_text(iol_trial *trial, const char *format, ...) IOL_PRINTF(2, 3);

/* "01 A2", or "no octets". */
const char *iol_trial_hex(iol_trial *trial, const uint8_t *octets, size_t length);

/* "0x8011 (no such index)", or for 0 "success". */
const char *iol_trial_isdu_error(iol_trial *trial, uint16_t error);

/* Runs however the case ends, the latest first. It may use expectations: the first verdict holds.
 */
void iol_trial_defer(iol_trial *trial, void (*clean_up)(void *user), void *user);

/* A wire in a new simulator, whose signals go into the transcript. */
iol_wire *iol_trial_wire(iol_trial *trial);

iol_transcript *iol_trial_transcript(iol_trial *trial);

/* ---- Telling what happens ---- */

/* A comment in the transcript. Safe in a callback. */
void iol_trial_step(iol_trial *trial, const char *format, ...) IOL_PRINTF(2, 3);

/* A warning or a measured value, which the reports show whatever the verdict. */
void iol_trial_remark(iol_trial *trial, const char *format, ...) IOL_PRINTF(2, 3);

/* ---- Verdicts ---- */

_Noreturn void iol_trial_fail(iol_trial *trial, const char *expected, const char *observed_format,
                              ...) IOL_PRINTF(3, 4);
_Noreturn void iol_trial_skip(iol_trial *trial, const char *reason);

/* Ends the whole run, for a fault of the environment and not of the target. */
_Noreturn void iol_trial_abort(iol_trial *trial, const iol_error *error);

/* The texts are evaluated only on failure. */
#define iol_expect(trial, holds, expected, ...)                                                    \
    ((holds) ? (void)0 : iol_trial_fail(trial, expected, __VA_ARGS__))
#define iol_skip_unless(trial, holds, reason) ((holds) ? (void)0 : iol_trial_skip(trial, reason))

/* `what` is a name, such as "MinCycleTime". Codes are shown in hex. */
void iol_expect_code(iol_trial *trial, const char *what, uint32_t observed, uint32_t expected);
void iol_expect_within(iol_trial *trial, const char *what, double observed, double min, double max,
                       const char *unit);
void iol_expect_octets(iol_trial *trial, const char *what, const uint8_t *observed,
                       size_t observed_length, const uint8_t *expected, size_t expected_length);
void iol_expect_isdu_error(iol_trial *trial, const char *what, uint16_t observed,
                           uint16_t expected);

#endif
