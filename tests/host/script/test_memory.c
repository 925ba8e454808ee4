/* Each of the library's own allocations fails in turn. The linker sends them through here. */
#include <string.h>

#include <iolab/script.h>

#include "tests/support/support.h"

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

static long allocations_left = -1;
static const char *report_path;

void *failing_calloc(size_t count, size_t size) {
    return allocations_left-- == 0 ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size) {
    return allocations_left-- == 0 ? NULL : real_realloc(memory, size);
}

static bool run_with_mistakes(iol_error *error) {
    static const char text[] =
        "<Wiat/><Test><SetLoad1L Curent='1'/><MasterRead Index='21'/></Test>";
    iol_script *script = iol_script_parse("s.xml", text, strlen(text), NULL, error);
    iol_runner *runner = script ? iol_runner_create(script, NULL, error) : NULL;
    bool done = runner && iol_runner_run(runner, error) &&
                iol_runner_save_junit(runner, report_path, error);
    iol_runner_destroy(runner);
    iol_script_free(script);
    return done;
}

static bool compile(iol_error *error) {
    size_t size = 0;
    iol_script *script = iol_script_load("examples/scripts/07-stand-alone.xml", NULL, error);
    uint8_t *octets = script ? iol_script_compile(script, &size, error) : NULL;
    bool done = octets != NULL;
    free(octets);
    iol_script_free(script);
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
            assert_true(allowed > 4);
            return;
        }
        assert_int_equal(error.kind, IOL_ERROR_SYSTEM);
    }
}

TEST(a_run_survives_every_failed_allocation) {
    report_path = scratch_path("report.xml");
    fail_each_allocation(run_with_mistakes);
}

TEST(so_does_compiling) {
    fail_each_allocation(compile);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_survives_every_failed_allocation),
        cmocka_unit_test(so_does_compiling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
