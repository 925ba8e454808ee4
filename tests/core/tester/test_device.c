/* The General, ISDU and Data groups, as the master sees them. */
#include <stdio.h>
#include <string.h>

#include "tests/support/tester_rig.h"

TESTER_TEST(the_master_sees_a_new_identity) {
    assert_int_equal(port_status(r).identity.device_id, 0x002BD2);
    say(r, "SetDeviceParameter IOLinkVersion=1.1 Baudrate=COM3 VendorID=0x0378 DeviceID=0x010203 "
           "FunctionID=7 PDinLength=2 PDoutLength=0 MinCycleTime=2.3ms SerialNumber=4711");
    reach(r, IOL_PORT_OPERATE);
    iol_port_status status = port_status(r);
    assert_int_equal(status.rate, IOL_COM3);
    assert_int_equal(status.layout.type, IOL_TYPE_2_2);
    assert_int_equal(status.cycle_time_us, 2300);
    assert_contains(master_reads(r, 0, 0), "17171111100003780102030007");
    assert_string_equal(master_reads(r, 21, 0), "34373131");
    assert_string_equal(say(r, "GetStatus State MasterCycleTime"),
                        "State=OPERATE MasterCycleTime=2.3ms");
}

TESTER_TEST(every_frame_type_can_be_had) {
    for (const iol_tester_choice *type = iol_tester_describe_value(IOL_VAL_FRAME_TYPE)->choices;
         type->name; type++) {
        assert_contains(say(r, "DeviceParameter FrameType=%s", type->name), type->name);
        reach(r, IOL_PORT_OPERATE);
        assert_int_equal(port_status(r).layout.type,
                         type->number == IOL_TYPE_2_6 ? IOL_TYPE_2_V : type->number);
        assert_string_equal(master_reads(r, 21, 0), "30");
    }
    say(r, "DeviceParameter PDInLength=32 PDOutLength=32 ODLength=32 PreoperateODLength=8");
    assert_string_equal(say(r, "GetPage1 MSequenceCapability ProcessDataIn"),
                        "MSequenceCapability=0x2F ProcessDataIn=0x9F");
    say(r, "DeviceParameter IOLinkVersion=V1.0");
    reach(r, IOL_PORT_OPERATE);
    assert_int_equal(port_status(r).layout.type, IOL_TYPE_1_1);
    assert_contains(refusal(r, "DeviceParameter FrameType=TYPE_0 PDInLength=2 VendorID=1"),
                    "FrameType");
    assert_string_equal(say(r, "GetDeviceParameter VendorID"), "VendorID=0xFDE8");
}

TESTER_TEST(timings_change_with_no_restart_until_they_break_the_standard) {
    say(r, "DeviceParameter DeviceResponseTime=10 OctetGap=3");
    pass(r, 100 * MS);
    assert_int_equal(port_status(r).counters.retries, 0);
    say(r, "DeviceParameter DeviceResponseTime=60");
    reach(r, IOL_PORT_NO_DEVICE);
    say(r, "DeviceParameter DeviceResponseTime=1 WakeResponseTime=30");
    pass(r, 3000 * MS);
    assert_int_equal(port_status(r).state, IOL_PORT_NO_DEVICE);
    say(r, "DeviceParameter WakeResponseTime=5");
    reach(r, IOL_PORT_OPERATE);
}

TESTER_TEST(a_wake_up_in_operate_is_taken_only_on_request) {
    say(r, "SkipAnswers Count=3");
    pass(r, 500 * MS);
    assert_string_equal(say(r, "GetStatus WakeUps"), "WakeUps=3");
    say(r, "Behavior AlwaysWakes=1");
    say(r, "SkipAnswers Count=3");
    pass(r, 500 * MS);
    assert_string_equal(say(r, "GetStatus WakeUps"), "WakeUps=4");
    assert_int_equal(port_status(r).state, IOL_PORT_OPERATE);
}

TESTER_TEST(compatible_ids_serve_until_the_next_device_parameter) {
    say(r, "DeviceParameter DeviceID=99");
    say(r, "AddCompatible DeviceID=0x2BD2");
    assert_string_equal(say(r, "GetAddCompatible"), "DeviceIDs=002bd2");
    validate(r, IOL_COMPATIBLE_1_1);
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(say(r, "GetPage1 DeviceID"), "DeviceID=0x002BD2");
    say(r, "DeviceParameter");
    reach(r, IOL_PORT_DIAG);
    assert_contains(take_events(r), "fc:1803");
}

TESTER_TEST(a_compatible_id_may_have_another_revision) {
    say(r, "DeviceParameter DeviceID=99");
    say(r, "AddCompatible DeviceID=0x2BD2 IOLinkVersion=1.0");
    validate(r, IOL_COMPATIBLE_1_0);
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(say(r, "GetPage1 RevisionID DeviceID"),
                        "RevisionID=0x10 DeviceID=0x002BD2");
}

TESTER_TEST(page_1_may_be_illegal_and_page_2_is_there) {
    say(r, "Page2 Data=0102 WritableMask=2");
    master_writes(r, 1, 1, "aa");
    master_writes(r, 1, 2, "bb");
    assert_contains(say(r, "GetPage2"), "Data=01bb00");
    say(r, "Page1 RevisionID=0x12");
    validate(r, IOL_COMPATIBLE_1_1);
    reach(r, IOL_PORT_DIAG);
    assert_int_equal(port_status(r).identity.revision, 0x12);
    assert_contains(take_events(r), "fc:6001");
}

TESTER_TEST(all_ten_types_travel_as_the_standard_codes_them) {
    static const char *const cases[][2] = {
        {"Type=BooleanT Value=true", "ff"},
        {"Type=UIntegerT Length=2 Value=1234", "04d2"},
        {"Type=IntegerT Value=-2", "fffffffe"},
        {"Type=Float32T Real=1.5", "3fc00000"},
        {"Type=StringT Text=\"a b\"", "612062"},
        {"Type=OctetStringT Data=010203", "010203"},
        {"Type=TimeT Data=0102030405060708", "0102030405060708"},
        {"Type=TimeSpanT Value=-4294967296", "ffffffff00000000"},
        {"Type=ArrayT BitLength=4 Data=1234", "1234"},
        {"Type=RecordT Data=aabb", "aabb"},
    };
    for (uint16_t i = 0; i < 10; i++) {
        say(r, "CreateIndex Index=%d %s", 65535 - i, cases[i][0]);
    }
    for (uint16_t i = 0; i < 10; i++) {
        assert_string_equal(master_reads(r, 65535 - i, 0), cases[i][1]);
    }
    assert_string_equal(master_reads(r, 65527, 3), "03");
    assert_string_equal(master_writes(r, 65533, 0, "ffffff00"), "");
    assert_string_equal(
        say(r, "ReadIndex Index=65533"),
        "Index=65533 Type=IntegerT Length=4 Access=rw SubIndexAccess=true Data=ffffff00 "
        "Value=-256");
    assert_contains(say(r, "ReadIndex Index=65532"), "Real=1.5");
    assert_contains(refusal(r, "WriteIndex Index=65534 Value=65536"), "Value");
    assert_contains(refusal(r, "WriteIndex Index=65534 Value=-1"), "Value");
    assert_contains(refusal(r, "CreateIndex Index=65534 Type=Float32T Text=x"), "Text");
    assert_string_equal(master_reads(r, 65534, 0), "04d2");
    say(r, "ResetConfiguration");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(master_reads(r, 65534, 0), "!8011");
}

TESTER_TEST(records_grow_and_keep_rights_and_ranges) {
    say(r, "CreateSubIndex Index=65 SubIndex=1 Type=BooleanT Value=1");
    say(r, "CreateIndex Index=66 Type=UIntegerT Length=1 Value=5");
    say(r, "AddRange Index=66 Min=1 Max=9");
    say(r, "CreateSubIndex Index=65 SubIndex=2 Type=IntegerT BitLength=12 Value=-1");
    say(r, "CreateSubIndex Index=65 SubIndex=7 Type=UIntegerT BitLength=4 BitOffset=12 Access=ro");
    say(r, "AddRange Index=65 SubIndex=2 Min=-5 Max=5");
    say(r, "WriteSubIndex Index=65 SubIndex=7 Value=10");
    assert_string_equal(master_reads(r, 65, 0), "01afff");
    assert_string_equal(master_reads(r, 65, 2), "ffff");
    assert_string_equal(master_writes(r, 65, 2, "0006"), "!8031");
    assert_string_equal(master_writes(r, 65, 7, "01"), "!8023");
    assert_string_equal(master_reads(r, 65, 3), "!8012");
    say(r, "AddRange Index=66 Min=20");
    assert_string_equal(master_writes(r, 65, 2, "0005"), "");
    say(r, "DeleteIndex Index=65");
    assert_string_equal(master_reads(r, 66, 0), "05");
    assert_string_equal(master_writes(r, 66, 0, "0a"), "!8030");
    assert_string_equal(master_writes(r, 66, 0, "14"), "");
    assert_contains(refusal(r, "ReadIndex Index=65"), "does not exist");
}

#define RECORDS 4
#define ITEMS 4

/* Each item allows two values, by two ranges; 0 stands for an item that is not there. */
static void check_records(tester_rig *r, uint8_t allowed[RECORDS][ITEMS]) {
    for (uint16_t i = 0; i < RECORDS; i++) {
        for (uint8_t k = 0; k < ITEMS; k++) {
            char hex[3];
            snprintf(hex, sizeof hex, "%02x", allowed[i][k]);
            if (allowed[i][k] == 0) {
                assert_contains(master_reads(r, 64 + i, k + 1), "!801");
                continue;
            }
            assert_string_equal(master_reads(r, 64 + i, k + 1), hex);
            assert_string_equal(master_writes(r, 64 + i, k + 1, "ff"), "!8030");
            assert_string_equal(master_writes(r, 64 + i, k + 1, "00"), "");
            assert_string_equal(master_writes(r, 64 + i, k + 1, hex), "");
        }
    }
}

TESTER_TEST(changing_one_parameter_leaves_the_others_whole) {
    uint8_t allowed[RECORDS][ITEMS] = {{0}};
    for (int round = 0; round < 300; round++) {
        uint32_t i = iol_sim_random(r->sim, RECORDS);
        uint32_t k = iol_sim_random(r->sim, ITEMS + 1);
        if (k == ITEMS) {
            memset(allowed[i], 0, ITEMS);
            say(r, "CreateIndex Index=%u Type=IntegerT", 64 + i);
            say(r, round % 2 ? "DeleteIndex Index=%u" : "AddRange Index=%u Min=7", 64 + i);
        } else {
            uint8_t value = allowed[i][k] = (uint8_t)(1 + iol_sim_random(r->sim, 250));
            say(r, "CreateSubIndex Index=%u SubIndex=%u Type=UIntegerT Length=1 Value=%u", 64 + i,
                k + 1, value);
            say(r, "AddRange Index=%u SubIndex=%u Min=%u", 64 + i, k + 1, value);
            say(r, "AddRange Index=%u SubIndex=%u Min=0", 64 + i, k + 1);
        }
        check_records(r, allowed);
    }
}

TESTER_TEST(the_longest_and_the_empty_parameter_travel) {
    char hex[2 * IOL_MAX_ISDU_DATA + 1];
    for (size_t i = 0; i < IOL_MAX_ISDU_DATA; i++) {
        sprintf(hex + 2 * i, "%02zx", i);
    }
    say(r, "CreateIndex Index=300 Type=OctetStringT Length=232");
    assert_string_equal(master_writes(r, 300, 0, hex), "");
    assert_contains(say(r, "ReadIndex Index=300 Data"), hex);
    say(r, "WriteIndex Index=300 Data=");
    assert_string_equal(master_reads(r, 300, 0), "");
}

TESTER_TEST(process_data_goes_both_ways_and_round) {
    uint8_t inputs[IOL_MAX_PD];
    bool valid = false;
    say(r, "InputData Data=5a");
    iol_smi_pd_out(r->master, (const uint8_t[]){0x77}, 1, true);
    pass(r, 20 * MS);
    assert_octets(inputs, iol_smi_pd_in(r->master, inputs, &valid), "5a");
    assert_true(valid);
    assert_string_equal(say(r, "GetOutputData Data Valid"), "Data=77 Valid=true");
    say(r, "Loopback");
    say(r, "InputData Valid=false");
    pass(r, 20 * MS);
    assert_octets(inputs, iol_smi_pd_in(r->master, inputs, &valid), "77");
    assert_false(valid);
}

static uint8_t digital_input(tester_rig *r) {
    uint8_t inputs[IOL_MAX_PD];
    pass(r, MS);
    iol_smi_pd_in(r->master, inputs, NULL);
    return inputs[0];
}

TESTER_TEST(c_q_is_a_switching_signal_in_sio) {
    say(r, "Behavior PortMode=SIO");
    pass(r, 3000 * MS);
    assert_int_equal(port_status(r).state, IOL_PORT_NO_DEVICE);
    iol_smi_port_configuration(r->master, &(iol_port_config){.mode = IOL_MODE_DI});
    reach(r, IOL_PORT_DI);
    say(r, "InputData Level=high");
    assert_int_equal(digital_input(r), 1);
    say(r, "InputData Level=low");
    assert_int_equal(digital_input(r), 0);
    say(r, "SetDILoad");
    assert_int_equal(digital_input(r), 1);
    say(r, "DisableDILoad");
    assert_int_equal(digital_input(r), 0);
    iol_smi_port_configuration(r->master, &(iol_port_config){.mode = IOL_MODE_DO});
    iol_smi_pd_out(r->master, (const uint8_t[]){1}, 1, true);
    reach(r, IOL_PORT_DO);
    assert_string_equal(say(r, "GetOutputData Level"), "Level=true");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        tester_test(the_master_sees_a_new_identity),
        tester_test(every_frame_type_can_be_had),
        tester_test(timings_change_with_no_restart_until_they_break_the_standard),
        tester_test(a_wake_up_in_operate_is_taken_only_on_request),
        tester_test(compatible_ids_serve_until_the_next_device_parameter),
        tester_test(a_compatible_id_may_have_another_revision),
        tester_test(page_1_may_be_illegal_and_page_2_is_there),
        tester_test(all_ten_types_travel_as_the_standard_codes_them),
        tester_test(records_grow_and_keep_rights_and_ranges),
        tester_test(changing_one_parameter_leaves_the_others_whole),
        tester_test(the_longest_and_the_empty_parameter_travel),
        tester_test(process_data_goes_both_ways_and_round),
        tester_test(c_q_is_a_switching_signal_in_sio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
