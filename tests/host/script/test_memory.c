/* Each of the library's own allocations fails in turn. */
#include <string.h>

#include <iolab/script.h>

#include "tests/support/allocations.h"

static const char *report_path;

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

TEST(a_run_survives_every_failed_allocation) {
    report_path = scratch_path("report.xml");
    assert_true(fail_each_allocation(run_with_mistakes) > 4);
}

TEST(so_does_compiling) {
    assert_true(fail_each_allocation(compile) > 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_survives_every_failed_allocation),
        cmocka_unit_test(so_does_compiling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
