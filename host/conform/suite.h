/* A suite is tables of cases, and a way to set the stage for one. */
#ifndef IOLAB_HOST_CONFORM_SUITE_H
#define IOLAB_HOST_CONFORM_SUITE_H

#include <iolab/conform.h>

#include "host/conform/trial.h"

struct iol_dtu; /* the device tester unit: a master that can misbehave */
struct iol_mtu; /* the master tester unit: a device that can */

/* {34, "7.2.1", "Any pause between messages will do", .device = any_pause} */
typedef struct iol_case {
    uint16_t number; /* of the ID: SDCI_TC_0034 */
    const char *clause;
    const char *title;
    union {
        void (*device)(struct iol_dtu *dtu);
        void (*master)(struct iol_mtu *mtu);
    };
    const void *row; /* for cases that share a function, and differ only in values */
} iol_case;

typedef struct iol_section {
    const char *title;
    const iol_case *cases;
    size_t count;
} iol_section;

#define IOL_SECTION(title, cases)                                                                  \
    { title, cases, IOL_COUNT(cases) }

typedef struct iol_suite {
    const char *name;
    const iol_section *const *sections; /* ended by NULL */
    /* Sets up, and calls the case. It has passed if this returns. */
    void (*play)(iol_trial *trial, const iol_case *test, void *target);
} iol_suite;

/* `options` may be NULL. Fails for a selection that names no case, or when a trial is aborted. */
iol_conform_report *iol_suite_run(const iol_suite *suite, void *target, const char *target_name,
                                  const iol_conform_options *options, iol_error *error);

#endif
