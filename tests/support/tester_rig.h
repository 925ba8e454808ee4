/* A test device on its bench, driven by command lines and watched at the master. */
#ifndef IOLAB_TESTS_TESTER_RIG_H
#define IOLAB_TESTS_TESTER_RIG_H

#include <iolab/tester_bench.h>
#include <iolab/tester_text.h>

#include "host/base/error.h"
#include "tests/support/support.h"

#define MS IOL_MILLISECOND

typedef struct tester_rig {
    iol_sim *sim;
    iol_bench *bench;
    iol_sim_port *port;
    iol_master_port *master;
    char events[4096]; /* "f4:4210 " for each, but the port's notifications */
    char text[1 << 16];
} tester_rig;

/* Its tests have `r`, in OPERATE with the default device. */
#define TESTER_TEST(name)                                                                          \
    static void name##_body(tester_rig *r);                                                        \
    static void name(void **state) {                                                               \
        name##_body(*state);                                                                       \
    }                                                                                              \
    static void name##_body(tester_rig *r)
#define tester_test(name) cmocka_unit_test_setup_teardown(name, tester_set_up, tester_tear_down)

int tester_set_up(void **state);
int tester_tear_down(void **state);

/* Runs a command that must succeed. Returns its answer as "Name=value Name=value". */
const char *say(tester_rig *r, const char *format, ...) IOL_PRINTF(2, 3);

/* Runs one that must fail, and returns the message. */
const char *refusal(tester_rig *r, const char *line);

void pass(tester_rig *r, uint64_t duration_ns);
iol_port_status port_status(const tester_rig *r);

/* Lets the master notice a change, and waits for the state. */
void reach(tester_rig *r, iol_port_state state);

/* Manual mode, for the default device. */
void validate(tester_rig *r, iol_validation validation);

/* Through the master. Both return the data as hex, or "!8011" for an error. */
const char *master_reads(tester_rig *r, uint16_t index, uint8_t subindex);
const char *master_writes(tester_rig *r, uint16_t index, uint8_t subindex, const char *hex);

/* The events since the last call. */
const char *take_events(tester_rig *r);

/* The trace, a record a line. */
const char *trace_text(tester_rig *r);

#endif
