/* What the client does with test devices, in simulated time. */
#include <stdio.h>
#include <string.h>

#include <iolab/analyzer.h>
#include <iolab/tester_bench.h>

#include "host/control/json.h"
#include "tests/support/support.h"

static iol_error error;
static iol_client *client;

static int reconnect(void **state) {
    (void)state;
    iol_client_close(client);
    client = iol_client_open("sim:?devices=3&crc=0x8005", NULL, &error);
    return client ? 0 : -1;
}

static void command(uint8_t device, const char *line) {
    if (!iol_client_command(client, device, line, NULL, &error)) {
        fail_msg("%s: %s", line, error.message);
    }
}

static int64_t number(uint8_t device, const char *line, iol_val value) {
    iol_call_result result;
    require(iol_client_command(client, device, line, &result, &error));
    iol_answer_free(&result.answer);
    return iol_tester_get(&result.values, value, INT64_MIN);
}

TEST(all_127_devices_are_listed_and_reached) {
    static iol_nameplate devices[IOL_CONTROL_MAX_ID];
    size_t count = 0;
    iol_client_close(client);
    client = iol_client_open("sim:?devices=127", NULL, &error);
    require(client && iol_client_list(client, devices, &count, &error));
    assert_int_equal(count, 127);
    command(IOL_CONTROL_BROADCAST, "Load1L Current=100");
    command(126, "Load1L Current=200");
    assert_int_equal(number(127, "GetLoad1L", IOL_VAL_CURRENT), 100);
    assert_int_equal(iol_bench_outputs(iol_client_bench(client, 126))->load_ma[IOL_LOAD_1L], 200);
}

TEST(a_renamed_device_answers_to_its_new_id_only) {
    iol_nameplate nameplate;
    assert_false(iol_client_rename(client, 1, 3, NULL, NULL, &error));
    assert_contains(error.message, "ID 3 is taken by 'Tester 3'");
    assert_false(iol_client_rename(client, 1, 0, "Prüfstand", NULL, &error));
    assert_contains(error.message, "ASCII");
    assert_true(iol_client_rename(client, 1, 40, NULL, "", &error));
    assert_int_equal(iol_client_first_device(client), 40);
    assert_true(iol_client_identify(client, 40, &nameplate, &error));
    assert_string_equal(nameplate.name, "Tester 1");
    assert_string_equal(nameplate.description, "");
    assert_false(iol_client_identify(client, 1, &nameplate, &error));
    assert_int_equal(iol_client_now_ns(client), IOL_SECOND);
}

TEST(a_reset_restores_the_defaults_and_synchronizing_the_clock) {
    uint64_t clock_ms = 0;
    command(2, "Load1L Current=100");
    assert_true(iol_client_wait(client, 3 * IOL_SECOND, &error));
    assert_true(iol_client_reset(client, 2, &error));
    assert_true(iol_client_wait(client, IOL_SECOND, &error));
    assert_int_equal(number(2, "GetLoad1L", IOL_VAL_CURRENT), 0);
    assert_true(iol_client_read_clock(client, 2, &clock_ms, &error));
    assert_int_equal(clock_ms, 1000);
    assert_true(iol_client_synchronize(client, IOL_CONTROL_BROADCAST, &error));
    assert_true(iol_client_read_clock(client, 2, &clock_ms, &error));
    assert_int_equal(clock_ms, 4000);
}

static void raise_pin(void *bench) {
    iol_bench_drive_pin(bench, 2, true);
}

TEST(waiting_for_an_input_ends_with_the_level_or_the_timeout) {
    iol_timer *timer =
        iol_timer_create(iol_client_sim(client), raise_pin, iol_client_bench(client, 1), &error);
    iol_timer_set(timer, 5 * IOL_SECOND);
    assert_false(
        iol_client_command(client, 1, "WaitForInput Pin=2 Level=high Timeout=2s", NULL, &error));
    assert_int_equal(error.kind, IOL_ERROR_REFUSED);
    assert_int_equal(iol_client_now_ns(client), 2 * IOL_SECOND);
    command(1, "WaitForInput Pin=2 Level=high");
    assert_int_equal(iol_client_now_ns(client), 5 * IOL_SECOND);
    iol_timer_destroy(timer);
}

/* `expected` is a part of the answer, or of the error. */
static void check_json(const char *function, iol_tester_form form, const char *values,
                       const char *expected) {
    json_t *request = json_loads(values, 0, NULL);
    json_t *answer = iol_client_call_json(client, 1, function, form, request, &error);
    char *text = json_dumps(answer, JSON_COMPACT | JSON_REAL_PRECISION(9));
    assert_contains(text ? text : error.message, expected);
    free(text);
    json_decref(answer);
    json_decref(request);
}

TEST(values_go_to_and_from_json) {
    const iol_tester_form get = IOL_FORM_READ;
    const iol_tester_form set = IOL_FORM_WRITE;
    check_json("deviceparameter", set, "{\"iolinkversion\": 1.0, \"VendorID\": \"0x0378\"}",
               "\"VendorID\":888");
    check_json("DeviceParameter", get, "{\"IOLinkVersion\": null}", "{\"IOLinkVersion\":\"1.0\"}");
    check_json("Index", set, "{\"Index\": 64, \"Type\": \"Float32T\", \"Real\": 0.1}",
               "\"Real\":0.1");
    check_json("Index", get, "{\"Index\": 64}", "\"Data\":\"3dcccccd\"");
    check_json("Loopback", set, "{\"Enabled\": true}", "{\"Enabled\":true}");
    check_json("WaitForInput", set, "{\"Pin\": 1, \"Level\": 1, \"Timeout\": 20000}", "timed out");
    assert_int_equal(iol_client_now_ns(client), 20 * IOL_MILLISECOND);
    check_json("InputData", set, "{\"Data\": 12}", "Data must be a string");
    check_json("Load1L", set, "{\"Current\": [1]}", "Current must be 0 to 8000 mA");
    check_json("Load1L", set, "[]", "a JSON object");
    check_json("Wait", set, "{\"Time\": 1}", "only in a script");
}

static char *saved(uint8_t device, iol_settings_kind kind) {
    iol_settings *settings = iol_settings_fetch(client, device, kind, &error);
    require(settings);
    char *text = iol_settings_format(settings, &error);
    iol_settings_free(settings);
    return text;
}

static void check_copy(iol_settings_kind kind, const char *part) {
    char *original = saved(1, kind);
    assert_contains(original, part);
    iol_settings *settings = iol_settings_parse("saved", original, strlen(original), &error);
    if (!settings || !iol_settings_apply(settings, client, 2, &error)) {
        fail_msg("%s", error.message);
    }
    char *copy = saved(2, kind);
    assert_string_equal(copy, original);
    iol_settings_free(settings);
    free(original);
    free(copy);
}

TEST(saved_settings_make_another_device_the_same) {
    static const char *const devices[] = {
        "DeviceParameter Baudrate=COM3 PDInLength=32 PDOutLength=5 ODLength=8 MinCycleTime=40ms",
        "DeviceParameter IOLinkVersion=1.0 FrameType=TYPE_1_1 DeviceResponseTime=200",
        "DeviceParameter IOLinkVersion=1.1 FrameType=TYPE_0 ISDU=false DeviceID=0xFFFFFF",
    };
    for (size_t i = 0; i < sizeof devices / sizeof *devices; i++) {
        command(1, devices[i]);
        check_copy(IOL_SETTINGS_DEVICE, "<DeviceConfiguration Version=\"1\">");
    }
    command(1, "Page1 ProcessDataIn=0x4C ProcessDataOut=1");
    check_copy(IOL_SETTINGS_DEVICE, "<DC_ProcessDataIn>0x4C<");
    assert_int_equal(number(2, "GetPage1", IOL_VAL_PD_OUT_CODE), 1);
    command(1, "DataStorage Enabled=true Size=50 State=Upload UploadFlag=true");
    check_copy(IOL_SETTINGS_DATA_STORAGE, "<DS_Size>50</DS_Size>");
    for (int i = 0; i < 75; i++) {
        char line[64];
        snprintf(line, sizeof line, "AddDataStorageEntry Index=%d SubIndex=2", 300 + i);
        command(1, line);
    }
    check_copy(IOL_SETTINGS_LIST, "<Index>374</Index>\n    <Subindex>2</Subindex>\n    <List>1<");
}

TEST(what_was_not_forced_is_not_forced_by_loading_it) {
    command(1, "DataStorage Enabled=true");
    command(2, "DataStorage Size=50 Checksum=7 State=Upload");
    check_copy(IOL_SETTINGS_DATA_STORAGE, "<DS_Size>Auto</DS_Size>");
    int64_t size = number(2, "GetDataStorage", IOL_VAL_DS_SIZE);
    command(2, "CreateIndex Index=64 Type=UIntegerT Length=4");
    command(2, "AddDataStorageEntry Index=64");
    assert_int_equal(number(2, "GetDataStorage", IOL_VAL_DS_SIZE), size + 4 + 4);
}

TEST(a_fault_in_a_file_is_named_with_its_line) {
    static const char *const cases[][2] = {
        {"<Settings/>", "f:1: <Settings> is not"},
        {"<DeviceConfiguration><DC_ProcessDataIn>12</DC_ProcessDataIn>"
         "<DC_PDInLength>1</DC_PDInLength></DeviceConfiguration>",
         "contradicts"},
        {"<DataStorage Version='2'/>", "has version 2"},
        {"<DataStorage>\n<DS_Sise>1</DS_Sise></DataStorage>", "f:2: <DataStorage> has no element"},
        {"<DataStorage><DS_Size>1</DS_Size><DS_Size>2</DS_Size></DataStorage>", "twice"},
        {"<DeviceConfiguration><DC_Baudrate_Selected>\n\n<Coding>4</Coding>"
         "</DC_Baudrate_Selected></DeviceConfiguration>",
         "f:3: <DC_Baudrate_Selected> must be COM1, COM2 or COM3, not '4'"},
        {"<DeviceConfiguration><DC_VendorID><IsSelected/></DC_VendorID></DeviceConfiguration>",
         "has no <Coding>"},
        {"<ArrayOfDataStorage_ListEntry><DataStorage_ListEntry/></ArrayOfDataStorage_ListEntry>",
         "has no <Index>"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(iol_settings_parse("f", cases[i][0], strlen(cases[i][0]), &error));
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(dropping_a_trace_keeps_what_came_after_it_was_read) {
    iol_device_trace first;
    iol_device_trace both;
    iol_device_trace rest;
    command(3, "TraceLevel Type=Protocol Level=3");
    require(iol_client_wait(client, IOL_SECOND, &error));
    require(iol_client_read_trace(client, 3, &first, &error));
    require(iol_client_wait(client, IOL_SECOND, &error));
    require(iol_client_read_trace(client, 3, &both, &error));
    require(iol_client_drop_trace(client, 3, &first, &error));
    require(iol_client_read_trace(client, 3, &rest, &error));
    assert_true(first.record_count > 100 && rest.record_count > 100);
    assert_int_equal(rest.length, both.length - first.length);
    assert_memory_equal(rest.records, both.records + first.length, rest.length);
    iol_answer_free(&first.answer);
    iol_answer_free(&both.answer);
    iol_answer_free(&rest.answer);
}

static void analyze(void *monitor, const iol_item *items, size_t count) {
    iol_monitor_add(monitor, items, count);
}

TEST(the_analyzer_finds_in_a_trace_what_was_set) {
    iol_device_trace trace;
    command(3, "TraceLevel Type=Protocol Level=3");
    command(3, "DeviceParameter VendorID=0x0378");
    command(3, "WrongChecksum Count=2 State=OPERATE");
    require(iol_client_wait(client, IOL_SECOND, &error));
    require(iol_client_read_trace(client, 3, &trace, &error));
    iol_monitor *monitor = iol_monitor_create(NULL, &error);
    iol_device_trace_items(&trace, analyze, monitor);
    iol_monitor_finish(monitor);
    const iol_monitor_summary *summary = iol_monitor_summarize(monitor);
    assert_int_equal(summary->identity.vendor_id, 0x0378);
    assert_int_equal(summary->checksum_errors, 2);
    assert_int_equal(summary->retries, 2);
    iol_monitor_destroy(monitor);
    iol_answer_free(&trace.answer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(all_127_devices_are_listed_and_reached, reconnect),
        cmocka_unit_test_setup(a_renamed_device_answers_to_its_new_id_only, reconnect),
        cmocka_unit_test_setup(a_reset_restores_the_defaults_and_synchronizing_the_clock,
                               reconnect),
        cmocka_unit_test_setup(waiting_for_an_input_ends_with_the_level_or_the_timeout, reconnect),
        cmocka_unit_test_setup(values_go_to_and_from_json, reconnect),
        cmocka_unit_test_setup(saved_settings_make_another_device_the_same, reconnect),
        cmocka_unit_test_setup(what_was_not_forced_is_not_forced_by_loading_it, reconnect),
        cmocka_unit_test_setup(a_fault_in_a_file_is_named_with_its_line, reconnect),
        cmocka_unit_test_setup(dropping_a_trace_keeps_what_came_after_it_was_read, reconnect),
        cmocka_unit_test_setup(the_analyzer_finds_in_a_trace_what_was_set, reconnect),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    iol_client_close(client);
    return failures;
}
