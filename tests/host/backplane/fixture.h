/* A rack on a simulated bus, with a registry in the scratch folder. */
#ifndef IOLAB_TESTS_BACKPLANE_FIXTURE_H
#define IOLAB_TESTS_BACKPLANE_FIXTURE_H

#include <iolab/rack.h>

#include "core/backplane/controller.h"
#include "core/backplane/serial.h"
#include "host/backplane/sim_module.h"
#include "tests/support/support.h"

#define FIXTURE_MODULES 140
#define FIXTURE_LOG_SIZE 65536
/* Longer than it takes to remove a module and start another. */
#define SETTLE_NS (2500 * IOL_MILLISECOND)

typedef struct fixture {
    iol_sim *sim;
    iol_can_bus *bus;
    iol_rack_options options;
    iol_rack *rack;
    iol_sim_module *modules[FIXTURE_MODULES];
    size_t count;
    char log[FIXTURE_LOG_SIZE]; /* faults begin with "! " */
    iol_error error;
} fixture;

int fixture_setup(void **state);
int fixture_teardown(void **state);
#define RACK_TEST(name)                                                                            \
    static void name##_on(fixture *f);                                                             \
    static void name(void **state) {                                                               \
        name##_on(*state);                                                                         \
    }                                                                                              \
    static void name##_on(fixture *f)
#define rack_test(name) cmocka_unit_test_setup_teardown(name, fixture_setup, fixture_teardown)

iol_sim_module *plug(fixture *f, const iol_bp_type *type, uint32_t serial);
void run_ms(fixture *f, uint64_t duration_ms);
void settle(fixture *f);

/* The controller ends without a word to its modules. */
void kill_controller(fixture *f);
void restart_controller(fixture *f);

iol_bp_link *link_of(fixture *f, const char *name);
iol_rack_status status_of(fixture *f, const char *name);
int32_t good_value(fixture *f, const char *point);
void configure(fixture *f, const char *setting, int32_t value);

#define assert_runs_as(f, name, serial_number)                                                     \
    do {                                                                                           \
        assert_int_equal(link_of(f, name)->serial, serial_number);                                 \
        assert_int_equal(status_of(f, name), IOL_RACK_GOOD);                                       \
    } while (0)

#endif
