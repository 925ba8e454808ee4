/* XML scripts for test devices: reading them, running them as tests, and compiling them for a
 * device to run alone. docs/scripts.md describes the language. */
#ifndef IOLAB_SCRIPT_H
#define IOLAB_SCRIPT_H

#include <iolab/client.h>
#include <iolab/error.h>
#include <iolab/iodd.h>
#include <iolab/tester_bench.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Reading ---- */

#define IOL_SCRIPT_MAX_SIZE ((size_t)16 * 1024 * 1024)
#define IOL_SCRIPT_MAX_ELEMENTS 65536

/* It never changes, so any number of runners may share one. */
typedef struct iol_script iol_script;

/* Members will be added, and 0 will be their default. */
typedef struct iol_script_options {
    /* Makes a mistake of each command that needs the simulated master. */
    bool without_master;
    /* What <LoadIODD File="name"/> means; it is needed only until the next call. Without this, a
     * script from a file names files beside it, and one from memory can name none. */
    const iol_iodd *(*find_iodd)(void *user, const char *name, iol_error *error);
    void *user;
} iol_script_options;

/* These fail only for what is not XML, has no command, or is past a limit. A command with a mistake
 * stays in the script, to be skipped. `options` may be NULL; `name` is only for messages. */
iol_script *iol_script_load(const char *path, const iol_script_options *options, iol_error *error);
iol_script *iol_script_parse(const char *name, const void *content, size_t size,
                             const iol_script_options *options, iol_error *error);
void iol_script_free(iol_script *script);

typedef struct iol_script_mistake {
    unsigned line;
    const char *message;    /* UTF-8; ends with the suggestion, if there is one */
    const char *suggestion; /* the name that was probably meant, or NULL */
} iol_script_mistake;

/* In the order of the file; NULL past the last. */
const iol_script_mistake *iol_script_mistake_at(const iol_script *script, size_t i);

size_t iol_script_command_count(const iol_script *script);

/* ---- Stored scripts ----
 * Both fail for a script that has a mistake, needs a PC, or is for several devices. */

/* The form that iol_tester_run_script() takes, for the caller to free(). */
uint8_t *iol_script_compile(const iol_script *script, size_t *size, iol_error *error);

/* Sends it and starts it. `device` counts unless the script names one; 0 is the first. With `keep`,
 * the device also runs it each time it starts. */
bool iol_script_store(const iol_script *script, iol_client *client, uint8_t device, bool keep,
                      iol_error *error);

/* ---- Running ---- */

/* One run of a script. Its memory does not grow with time. Not thread-safe. */
typedef struct iol_runner iol_runner;

typedef struct iol_run_entry {
    uint64_t time_ms;
    bool by_device_clock;
    bool is_failure;
    unsigned line;    /* of the script; 0 for what a port or the runner says */
    const char *text; /* all of the above as one line of UTF-8, without control characters */
} iol_run_entry;

/* A simulated test device of yours. Its port's events stay yours: pass them on with
 * iol_runner_notice(). */
typedef struct iol_station {
    uint8_t device; /* the ID by which the script names it */
    iol_bench *bench;
} iol_station;

/* Members will be added, and 0 will be their default: a simulator of the runner's own, with a test
 * device and a master port for each ID that the script names. */
typedef struct iol_runner_options {
    /* Or your simulator. The runner is then one of its timers: it goes on whenever the simulator
     * runs, and never blocks. */
    iol_sim *sim;
    const iol_station *stations; /* copied */
    size_t station_count;

    /* Or the devices behind a client, whose clocks are set. Only sim: has master ports. */
    iol_client *client;

    uint8_t device;    /* for commands that name none; the first */
    uint32_t seed;     /* of its own simulator; unless 0, also of real devices */
    uint64_t limit_ns; /* stops the run after so long; never */

    /* Must not call the runner, but for iol_runner_interrupt(). */
    void (*log)(void *user, const iol_run_entry *entry);
    void *user;
} iol_runner_options;

/* No command has run yet when it returns. The script, and what the options point to, must outlive
 * it. `options` may be NULL. */
iol_runner *iol_runner_create(const iol_script *script, const iol_runner_options *options,
                              iol_error *error);

/* A read or write that is on its way on a port of yours is freed when the port ends it. */
void iol_runner_destroy(iol_runner *runner);

/* Blocks until the run is over or paused. Fails if the connection is lost; the report stands. */
bool iol_runner_run(iol_runner *runner, iol_error *error);

/* Makes the run stop soon. Alone of all these, it is safe from any thread and a signal handler. */
void iol_runner_interrupt(iol_runner *runner);

/* A pause lets the command that has begun go on, and holds the next one back. A step lets one more
 * begin. Devices and masters keep running. None of these does anything once the run is over. */
void iol_runner_pause(iol_runner *runner);
void iol_runner_step(iol_runner *runner);
void iol_runner_resume(iol_runner *runner);
void iol_runner_stop(iol_runner *runner);

void iol_runner_notice(iol_runner *runner, uint8_t device, iol_event event);

/* The master port of the device for commands that name none, or NULL. */
iol_sim_port *iol_runner_port(iol_runner *runner);

/* ---- Results ---- */

typedef enum iol_run_state {
    IOL_RUN_RUNNING = 0,
    IOL_RUN_PAUSED = 1,
    IOL_RUN_FINISHED = 2, /* from here on the run is over */
    IOL_RUN_STOPPED = 3,  /* by a call, or by the limit */
    IOL_RUN_LOST = 4,     /* the connection */
} iol_run_state;

typedef enum iol_case_outcome {
    IOL_CASE_SKIPPED = 0, /* not reached, or not to its end */
    IOL_CASE_PASSED = 1,
    IOL_CASE_FAILED = 2,
} iol_case_outcome;

/* "finished", "passed". */
const char *iol_run_state_name(iol_run_state state);
const char *iol_case_outcome_name(iol_case_outcome outcome);

/* A <Test>, or a command outside any. Wait, Repeat and Log count only if they have a mistake. */
typedef struct iol_script_case {
    const char *name;
    unsigned line;
    iol_case_outcome outcome;
    uint64_t runs; /* to its end */
    uint64_t failures;
    uint64_t duration_ns;
    const char *message; /* the log's line for the first failure, or NULL */
} iol_script_case;

/* Members will be added. */
typedef struct iol_run_report {
    iol_run_state state;
    unsigned line; /* of the command that runs or is next; 0 once the run is over */
    uint64_t elapsed_ns;
    size_t passed;
    size_t failed;
    size_t skipped;
} iol_run_report;

/* These may be asked at any time. They belong to the runner. A case past the last is NULL. */
const iol_run_report *iol_runner_report(iol_runner *runner);
const iol_script_case *iol_runner_case_at(const iol_runner *runner, size_t i);

bool iol_runner_save_junit(const iol_runner *runner, const char *path, iol_error *error);

#ifdef __cplusplus
}
#endif
#endif
