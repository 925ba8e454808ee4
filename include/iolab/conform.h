/* The protocol cases of the IO-Link Test Specification V1.1.5, run against a master or a device.
 * A pre-check, not a certificate. Structs may grow at their ends, and 0 will be the default of new
 * members: use designated initializers. */
#ifndef IOLAB_CONFORM_H
#define IOLAB_CONFORM_H

#include <iolab/adapter.h>
#include <iolab/iodd.h>
#include <iolab/wiring.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Results ---- */

typedef enum iol_conform_verdict {
    IOL_CONFORM_LISTED = 0, /* not run */
    IOL_CONFORM_PASSED = 1,
    IOL_CONFORM_FAILED = 2,
    IOL_CONFORM_SKIPPED = 3, /* it does not apply to the target, or the target cannot support it */
} iol_conform_verdict;

/* "passed". */
const char *iol_conform_verdict_name(iol_conform_verdict verdict);

/* Texts are UTF-8, and "" where they do not apply. */
typedef struct iol_conform_result {
    const char *id;      /* "SDCI_TC_0034" */
    const char *clause;  /* "7.2.1" */
    const char *section; /* "STARTUP" */
    const char *title;
    iol_conform_verdict verdict;
    const char *reason;   /* for skipping */
    const char *expected; /* at the step that failed */
    const char *observed;
    const char *trace;   /* the lines that led up to the failure */
    const char *remarks; /* warnings and measured values, one a line */
    uint64_t duration_ns;
} iol_conform_result;

typedef struct iol_conform_report {
    const char *suite;  /* "device" or "master" */
    const char *target; /* what was tested, for people */
    const iol_conform_result *const *results;
    size_t count;
    size_t passed;
    size_t failed;
    size_t skipped;
} iol_conform_report;

void iol_conform_free_report(iol_conform_report *report);

/* Each file appears whole or not at all. The HTML page needs no other file. */
bool iol_conform_save_junit(const iol_conform_report *report, const char *path, iol_error *error);
bool iol_conform_save_html(const iol_conform_report *report, const char *path, iol_error *error);

/* ---- Running ---- */

typedef struct iol_conform_options {
    /* IDs, clauses and sections, with commas: "SDCI_TC_0034,52,7.6,Data Storage". NULL for all. */
    const char *only;
    /* Of those, every `shard_count`-th, starting with number `shard`, which counts from 1. */
    unsigned shard;
    unsigned shard_count;
    bool list_only;
    /* Called after each case. May be NULL. */
    void (*on_result)(void *user, const iol_conform_result *result);
    void *user;
} iol_conform_options;

/* These load a plug-in, which then stays loaded. Its code runs with the caller's rights. */
const iol_device_adapter *iol_conform_load_device(const char *path, iol_error *error);
const iol_master_adapter *iol_conform_load_master(const char *path, iol_error *error);

/* With neither an adapter nor a serial port, iolab's own device is tested: as the IODD describes
 * it or, without one, as built-in descriptions do. */
typedef struct iol_conform_device_target {
    const iol_iodd *iodd;
    const iol_device_adapter *adapter;
    const char *serial_port;
    uint32_t serial_cycle_us;   /* between messages; 0 for 20 ms */
    uint32_t serial_latency_us; /* how late a reply may be; 0 for 250 ms */
    iol_echo serial_echo;
    iol_rts serial_rts;
} iol_conform_device_target;

/* Clause 7, and the cases of 8.3 and 8.4. `options` may be NULL. A case that fails is in the
 * report; NULL means that the run itself could not start or go on. */
iol_conform_report *iol_conform_device(const iol_conform_device_target *target,
                                       const iol_conform_options *options, iol_error *error);

/* With neither an adapter nor URLs, iolab's own master is tested. */
typedef struct iol_conform_master_target {
    const iol_master_adapter *adapter;

    /* A real master, by its "JSON for IO-Link" interface: http[s]://[USER:PASSWORD@]HOST[:PORT],
     * then the base path unless that is /iolink/v1. The port's Data Storage set is lost. */
    const char *rest_url;
    const char *token;      /* sent as a bearer token; may be NULL */
    unsigned master_number; /* 0 for 1 */
    unsigned port_number;   /* 0 for 1 */
    const char *tester_url; /* of the test device on that port, as for iol_client_open() */
    uint8_t tester_id;      /* 0 for the first of its chain */
} iol_conform_master_target;

/* Clause 9. `options` and the result are as for iol_conform_device(). */
iol_conform_report *iol_conform_master(const iol_conform_master_target *target,
                                       const iol_conform_options *options, iol_error *error);

#ifdef __cplusplus
}
#endif
#endif
