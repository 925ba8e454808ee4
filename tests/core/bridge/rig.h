/* A bridge on a master port, with the test as its controller and as its serial equipment. */
#ifndef IOLAB_TESTS_CORE_BRIDGE_RIG_H
#define IOLAB_TESTS_CORE_BRIDGE_RIG_H

#include "host/bridge/board.h"
#include "tests/support/rig.h"

#define CYCLE_NS (35200 * IOL_MICROSECOND)
#define INDEX_LINE 0x40

typedef struct bench {
    rig *r;
    iol_bridge_board *board;
    uint8_t sent[4096];
    size_t sent_length;
} bench;

int bench_setup(void **state);
int bench_teardown(void **state);
#define BENCH_TEST(name)                                                                           \
    static void name##_on(bench *b);                                                               \
    static void name(void **state) {                                                               \
        name##_on(*state);                                                                         \
    }                                                                                              \
    static void name##_on(bench *b)
#define bench_test(name) cmocka_unit_test_setup_teardown(name, bench_setup, bench_teardown)

/* Plugs in a new bridge, and waits for OPERATE. */
void bench_replace(bench *b, iol_bridge_config config);
void bench_run_cycles(bench *b, unsigned cycles);

/* Octets that count up from `first`, as hex. The text lasts until the next call. */
const char *counting(unsigned first, unsigned length);

/* The equipment sends a message of such octets, and time passes until it could be announced. */
void bench_feed(bench *b, unsigned first, unsigned length);

/* Sets the outputs to a header, the octets from the second on, zeros and the header, and lets the
 * bridge answer. */
void bench_put(bench *b, uint8_t header, const char *hex);

#define assert_inputs(b, header, hex) check_inputs(b, header, hex, __FILE__, __LINE__)
void check_inputs(const bench *b, uint8_t header, const char *hex, const char *file, int line);

#endif
