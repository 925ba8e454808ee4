/* Each of the library's own allocations fails in turn. The linker sends them through here. */
#include "tests/host/iodd/fixtures.h"

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

static long allocations_left = -1;

void *failing_calloc(size_t count, size_t size) {
    return allocations_left-- == 0 ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size) {
    return allocations_left-- == 0 ? NULL : real_realloc(memory, size);
}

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

static void fail_each_allocation(bool (*job)(iol_error *)) {
    for (long allowed = 0;; allowed++) {
        iol_error error = {0};
        allocations_left = allowed;
        bool done = job(&error);
        bool one_failed = allocations_left < 0;
        allocations_left = -1;
        assert_int_equal(done, !one_failed);
        if (done) {
            assert_true(allowed > 5);
            return;
        }
        assert_int_equal(error.kind, IOL_ERROR_SYSTEM);
    }
}

TEST(running_out_of_memory_is_an_error) {
    fail_each_allocation(load_and_decode);
    fail_each_allocation(check);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(running_out_of_memory_is_an_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
