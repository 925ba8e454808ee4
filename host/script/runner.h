/* The inside of a runner. Nothing here waits: a step that is not over says when to call again. */
#ifndef IOLAB_HOST_SCRIPT_RUNNER_H
#define IOLAB_HOST_SCRIPT_RUNNER_H

#include <stdatomic.h>

#include <iolab/tester_client.h>

#include "host/script/program.h"

#define IOL_EVENT_KINDS 256

/* What a step's function returns once it is over. */
#define IOL_STEP_OVER 0

/* A port's events that no expectation has taken yet. Counting keeps it from growing. */
typedef struct iol_history {
    struct iol_event_count {
        iol_event event;
        uint64_t count;
    } kinds[IOL_EVENT_KINDS];
    size_t kind_count;
    bool overflowed;
    iol_port_counters baseline;
} iol_history;

/* A test device, and the master port that it is plugged into. */
typedef struct iol_post {
    iol_runner *runner;
    uint8_t device;
    iol_bench *bench;   /* NULL behind a client */
    iol_sim_port *port; /* NULL where the master is not ours */
    iol_history history;
} iol_post;

/* What lasts from one time that a step is reached to the next. */
typedef struct iol_step_state {
    bool skipped;
    int64_t jumps;          /* since it last went on */
    uint64_t next_jump_ns;  /* at the earliest */
    uint64_t loop_began_ns; /* at the end of a loop */
} iol_step_state;

/* What lasts while one step is under way. */
typedef struct iol_progress {
    bool has_begun;
    uint64_t began_ns;
    bool holds; /* the expectation has come true */
    uint64_t held_since_ns;
    bool has_asked; /* the master, for a read or write */
} iol_progress;

struct iol_runner {
    const iol_script *script;
    iol_runner_options options;
    iol_run_report report;
    iol_error loss;
    atomic_bool interrupted;

    iol_sim *sim; /* NULL behind a client */
    bool owns_sim;
    iol_timer *timer;
    uint64_t start_ns;
    iol_post *posts;
    size_t post_count;
    iol_post *default_post;
    iol_smi_job *job; /* on the heap, so that it can outlive the runner */

    size_t position;
    size_t next_position;
    bool may_step;
    iol_progress progress;
    iol_step_state *states;

    iol_script_case *cases;
    bool *cases_entered;
    iol_arena arena;
};

/* ---- runner.c ---- */

/* Since the run began. */
uint64_t iol_runner_now_ns(const iol_runner *runner);

/* ---- stations.c ---- */

bool iol_posts_open(iol_runner *runner, iol_error *error);
void iol_posts_close(iol_runner *runner);

/* NULL if there is none. 0 is the default. */
iol_post *iol_post_of(const iol_runner *runner, uint8_t device);

void iol_post_clear_history(iol_post *post);

/* ---- log.c. `step` may be NULL ---- */

void iol_log(iol_runner *runner, const iol_step *step, const char *format, ...) IOL_PRINTF(3, 4);
void iol_log_from_device(iol_runner *runner, const iol_step *step, uint64_t clock_ms,
                         const char *text);

/* Counts against the step's case. */
void iol_log_failure(iol_runner *runner, const iol_step *step, const char *format, ...)
    IOL_PRINTF(3, 4);

/* The same for a step that can never work, which is skipped from then on. */
void iol_log_refusal(iol_runner *runner, const iol_step *step, const char *cause);

/* "ExpectPort State=OPERATE Within=1s". */
void iol_text_add_step(iol_text *text, const iol_step *step);

/* "port error 0x1807 appears: overcurrent at L+". */
void iol_text_add_event(iol_text *text, iol_event event);

/* ---- report.c ---- */

/* Brings the case's outcome, and the counts of the report, up to date. */
void iol_case_judge(iol_runner *runner, size_t index);

/* ---- expectation.c ---- */

#define IOL_MAX_READINGS IOL_TESTER_MAX_ARGUMENTS

/* What is seen at one time, by the keys of attributes. Of octets and text, `number` is the length.
 */
typedef struct iol_sight {
    size_t count;
    struct iol_reading {
        unsigned key;
        int64_t number;
        const uint8_t *octets;
    } readings[IOL_MAX_READINGS];
    bool is_wrong;    /* whatever the readings say */
    bool is_decided;  /* by `is_wrong` alone */
    bool is_late;     /* it was asked for in time, but came after */
    const char *note; /* for the log, or NULL */
} iol_sight;

void iol_sight_add(iol_sight *sight, unsigned key, int64_t number, const uint8_t *octets);
bool iol_sight_matches(const iol_sight *sight, const iol_step *step);

/* Applies Within and For. Logs the verdict, or returns when to look again. */
uint64_t iol_expectation_weigh(iol_runner *runner, const iol_step *step, const iol_sight *sight,
                               uint64_t interval_ns);

/* ---- device_steps.c and master_steps.c ---- */

uint64_t iol_device_step(iol_runner *runner, const iol_step *step, iol_post *post);
uint64_t iol_master_step(iol_runner *runner, const iol_step *step, iol_post *post);

/* How long nothing new can be seen at the post. */
uint64_t iol_post_interval_ns(const iol_post *post);

#endif
