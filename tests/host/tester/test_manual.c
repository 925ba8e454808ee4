/* The reference in docs/tester.md is the function table's. Run this with IOLAB_WRITE_DOCS=1 to
 * bring it up to date. The manual's examples must be valid commands. */
#include <stdio.h>
#include <string.h>

#include <iolab/tester_text.h>

#include "host/tester/values.h"
#include "tests/support/support.h"

#define MANUAL "docs/tester.md"
#define MARK "<!-- The rest is generated from include/iolab/tester_table.h. -->\n"

static char manual[1 << 17];

/* The conditions of faults are listed once, and not with each. */
static bool is_condition(iol_val value) {
    return value >= IOL_VAL_COUNT && value <= IOL_VAL_DIRECTION;
}

static const char *use_of(unsigned access) {
    if (access & IOL_ACCESS_KEY) {
        return access & IOL_ACCESS_NEEDED ? "key" : "optional key";
    }
    if (access & IOL_ACCESS_NEEDED) {
        return access & IOL_ACCESS_R ? "needed, read" : "needed";
    }
    return access == IOL_ACCESS_RW ? "write, read" : access == IOL_ACCESS_W ? "write" : "read";
}

static void print_values(FILE *out, const iol_tester_function *function, bool conditions) {
    const char *head = "\n| Value | VALID | Use | Is | Meaning |\n|---|---|---|---|---|\n";
    for (const iol_tester_use *use = function->uses; use->value; use++) {
        const iol_tester_value_text *text = iol_tester_describe_value(use->value);
        char limits[IOL_TESTER_VALUE_TEXT_SIZE];
        if (is_condition(use->value) == conditions) {
            fprintf(out, "%s| %s | %u | %s | %s | %s |\n", head, text->name,
                    iol_tester_value_of(use->value)->id, use_of(use->access),
                    iol_tester_format_limits(use->value, limits), text->help);
            head = "";
        }
    }
}

static void print_function(FILE *out, const iol_tester_function *function) {
    static const char *const directions[] = {"", "read", "write", "read and write"};
    fprintf(out, "\n#### %s\n\nPID %u, FCTID %u; %s. %s\n", iol_tester_function_name(function),
            IOL_FCT_PID(function->code), function->code & 0xFFU, directions[function->access],
            iol_tester_function_help(function));
    if (iol_tester_access_of(function, IOL_VAL_COUNT)) {
        fprintf(out, "Takes the [conditions](#conditions) from Count to %s.\n",
                iol_tester_access_of(function, IOL_VAL_AT)         ? "MasterCommand"
                : iol_tester_access_of(function, IOL_VAL_AT_INDEX) ? "Direction"
                                                                   : "OneIn");
    }
    print_values(out, function, false);
}

static void print_reference(FILE *out) {
    size_t count = 0;
    const iol_tester_function *functions = iol_tester_functions(&count);
    fprintf(out, "\n### Conditions\n");
    print_values(out, iol_tester_function_of(IOL_FCT_SKIP_ANSWERS), true);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || functions[i].group != functions[i - 1].group) {
            fprintf(out, "\n### %s\n", iol_tester_group_name(functions[i].group));
        }
        print_function(out, &functions[i]);
    }
}

/* Returns where the reference begins. */
static char *read_manual(void) {
    FILE *file = fopen(MANUAL, "r");
    require(file);
    manual[fread(manual, 1, sizeof manual - 1, file)] = '\0';
    fclose(file);
    char *mark = strstr(manual, MARK);
    require(mark);
    return mark + strlen(MARK);
}

TEST(the_reference_is_current) {
    char *reference = read_manual();
    if (getenv("IOLAB_WRITE_DOCS")) {
        FILE *file = fopen(MANUAL, "w");
        require(file);
        fwrite(manual, 1, (size_t)(reference - manual), file);
        print_reference(file);
        assert_int_equal(fclose(file), 0);
        reference = read_manual();
    }
    static char expected[sizeof manual];
    FILE *out = fmemopen(expected, sizeof expected, "w");
    require(out);
    print_reference(out);
    assert_int_equal(fclose(out), 0);
    if (strcmp(reference, expected) != 0) {
        fail_msg(MANUAL " is out of date: run this test with IOLAB_WRITE_DOCS=1");
    }
}

TEST(the_examples_are_valid) {
    size_t count = 0;
    bool in_example = false;
    *read_manual() = '\0';
    for (char *rest = manual, *line; (line = strsep(&rest, "\n"));) {
        iol_tester_request request;
        iol_error error;
        if (strncmp(line, "```", 3) == 0) {
            in_example = strcmp(line, "```text") == 0;
        } else if (in_example && *line) {
            line[strcspn(line, "#")] = '\0';
            count++;
            if (!iol_tester_request_parse(&request, line, &error)) {
                fail_msg("%s: %s", line, error.message);
            }
        }
    }
    assert_true(count > 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_is_current),
        cmocka_unit_test(the_examples_are_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
