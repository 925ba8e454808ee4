/* Each of the library's own allocations fails in turn. */
#include "tests/host/iodd/fixtures.h"
#include "tests/support/allocations.h"

static bool load_and_decode(iol_error *error) {
    iol_iodd *iodd = iol_iodd_load(TANK_IODD, "fr", error);
    const uint8_t outputs[2] = {0};
    iol_iodd_values *values =
        iodd ? iol_iodd_decode(iodd->pd_out, 0, outputs, sizeof outputs, NULL, error) : NULL;
    bool done = values != NULL;
    iol_iodd_free_values(values);
    iol_iodd_free(iodd);
    return done;
}

static bool check(iol_error *error) {
    iol_iodd_report *report = iol_iodd_check(TYPES_IODD, NULL, error);
    bool done = report != NULL;
    iol_iodd_free_report(report);
    return done;
}

TEST(running_out_of_memory_is_an_error) {
    assert_true(fail_each_allocation(load_and_decode) > 5);
    assert_true(fail_each_allocation(check) > 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(running_out_of_memory_is_an_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
