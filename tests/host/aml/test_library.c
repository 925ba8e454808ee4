/* The converter through its public header, and with each of its allocations failing in turn. */
#include <stdio.h>
#include <string.h>

#include <iolab/aml.h>

#include "host/aml/batch.h"
#include "host/base/file.h"
#include "tests/support/allocations.h"

#define GSDML "tests/host/aml/GSDML-V2.35-iolab-Rack-20261220.xml"
#define IODD "examples/iolab-Switch-20261220-IODD1.1.xml"

static void keep_message(void *user, iol_aml_level level, const char *message) {
    char(*messages)[IOL_ERROR_MESSAGE_SIZE] = user;
    snprintf(messages[level], sizeof messages[level], "%s", message);
}

TEST(a_string_a_package_and_a_file_come_from_memory) {
    char messages[IOL_AML_ERROR + 1][IOL_ERROR_MESSAGE_SIZE] = {0};
    iol_aml_options options = {.caex = IOL_AML_CAEX_2_15, .log = keep_message, .user = messages};
    iol_aml_converter *converter = iol_aml_new(&options, NULL);
    size_t size = 0;
    char *source = iol_file_read(GSDML, IOL_MEGABYTE, &size, NULL);
    require(converter && source);
    iol_aml_document *document = iol_aml_convert_memory(converter, "my rack", source, size, NULL);
    free(source);
    require(document);
    assert_string_equal(iol_aml_format(document), "GSDML");
    assert_string_equal(iol_aml_name(document), "my_rack");
    assert_string_equal(messages[IOL_AML_INFO], "my rack: converting GSDML");
    assert_string_equal(messages[IOL_AML_WARNING],
                        "my rack:68: there is no picture \"GSDML-Rack\"");

    char *text = iol_aml_to_string(document, &size, NULL);
    require(text);
    assert_int_equal(strlen(text), size);
    assert_contains(text, "SchemaVersion=\"2.15\"");
    assert_true(iol_aml_save(document, scratch_path("rack.aml"), NULL));
    char *saved = iol_file_read(scratch_path("rack.aml"), IOL_MEGABYTE, &size, NULL);
    assert_string_equal(saved, text);
    void *package = iol_aml_to_package(document, &size, NULL);
    require(package);
    assert_memory_equal(package, "PK\3\4", 4);
    free(package);
    free(saved);
    free(text);
    iol_aml_free_document(document);
    iol_aml_free(converter);
}

TEST(a_version_of_a_later_release_is_refused) {
    iol_error error;
    assert_null(iol_aml_new(&(iol_aml_options){.caex = IOL_AML_CAEX_2_15 + 1}, &error));
    assert_contains(error.message, "only CAEX 2.15 and 3.0");
}

static bool stop_at_first(void *user, const iol_aml_step *step) {
    assert_int_equal(step->file_number, 1);
    assert_int_equal(step->file_count, 2);
    assert_string_equal(step->source, GSDML);
    assert_contains(step->target, "/many/GSDML-V2.35-iolab-Rack-20261220.amlx");
    ++*(int *)user;
    return false;
}

TEST(progress_can_stop_a_folder) {
    iol_aml_converter *converter = iol_aml_new(NULL, NULL);
    int calls = 0;
    assert_true(iol_aml_convert_all(converter, "tests/host/aml", scratch_path("many"), ".amlx",
                                    stop_at_first, &calls, NULL));
    assert_int_equal(calls, 1);
    iol_aml_free(converter);
}

static const char *source_path;

static bool make_package(iol_error *error) {
    size_t size = 0;
    iol_aml_converter *converter = iol_aml_new(NULL, error);
    iol_aml_document *document = converter ? iol_aml_convert(converter, source_path, error) : NULL;
    void *package = document ? iol_aml_to_package(document, &size, error) : NULL;
    bool made = package != NULL;
    free(package);
    iol_aml_free_document(document);
    iol_aml_free(converter);
    return made;
}

TEST(a_lack_of_memory_gives_an_error_and_never_a_part_of_the_result) {
    source_path = GSDML;
    assert_true(fail_each_allocation(make_package) > 20);
    source_path = IODD;
    assert_true(fail_each_allocation(make_package) > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_string_a_package_and_a_file_come_from_memory),
        cmocka_unit_test(a_version_of_a_later_release_is_refused),
        cmocka_unit_test(progress_can_stop_a_folder),
        cmocka_unit_test(a_lack_of_memory_gives_an_error_and_never_a_part_of_the_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
