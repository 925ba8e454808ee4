/* The Data Storage group, against a master that backs up and restores. */
#include <stdio.h>

#include "tests/support/tester_rig.h"

static size_t backup_length(tester_rig *r) {
    uint8_t set[IOL_MAX_BACKUP];
    return iol_smi_ds_to_par_serv(r->master, set) - IOL_BACKUP_HEADER;
}

static void back_up_one(tester_rig *r) {
    say(r, "CreateIndex Index=64 Type=UIntegerT Length=1 Value=1");
    say(r, "AddDataStorageEntry Index=64");
    validate(r, IOL_BACKUP_AND_RESTORE);
}

TESTER_TEST(a_change_is_restored_unless_the_flag_is_up) {
    back_up_one(r);
    reach(r, IOL_PORT_OPERATE);
    assert_contains(say(r, "GetDataStorage"), "Command=DS_UploadEnd State=Inactive");
    say(r, "WriteIndex Index=64 Value=2");
    say(r, "PowerLoss");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(master_reads(r, 64, 0), "01");

    say(r, "WriteIndex Index=64 Value=3");
    say(r, "DataStorage UploadFlag=true");
    say(r, "PowerLoss");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(master_reads(r, 64, 0), "03");

    say(r, "WriteIndex Index=64 Value=4");
    say(r, "RequestUpload");
    pass(r, 2000 * MS);
    uint8_t set[IOL_MAX_BACKUP];
    iol_smi_ds_to_par_serv(r->master, set);
    assert_octets(set + IOL_BACKUP_HEADER, backup_length(r), "0040 00 01 04");
    assert_string_equal(say(r, "GetDataStorage UploadFlag"), "UploadFlag=false");
}

TESTER_TEST(a_forced_checksum_hides_a_change) {
    say(r, "DataStorage Checksum=0x12345678");
    back_up_one(r);
    reach(r, IOL_PORT_OPERATE);
    say(r, "WriteIndex Index=64 Value=2");
    say(r, "PowerLoss");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(master_reads(r, 64, 0), "02");
}

TESTER_TEST(a_set_of_408_objects_lies_in_chained_lists) {
    for (int i = 0; i < 408; i++) {
        say(r, "CreateIndex Index=%d Type=UIntegerT Length=1 Value=%d", 1000 + i, i % 256);
        say(r, "AddDataStorageEntry Index=%d List=%d", 1000 + i, (i + 35) / 70);
    }
    validate(r, IOL_BACKUP_AND_RESTORE);
    reach(r, IOL_PORT_OPERATE);
    assert_int_equal(backup_length(r), 2040);
    assert_contains(master_reads(r, 0x3FF0, 0), "0450003ff1");
    assert_string_equal(master_reads(r, 0x3FF6, 0), "!8011");
    say(r, "WriteIndex Index=1407 Value=0");
    say(r, "PowerLoss");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(master_reads(r, 1407, 0), "97");
}

TESTER_TEST(a_set_may_have_2048_octets_and_subindices) {
    for (int i = 0; i < 8; i++) {
        say(r, "CreateIndex Index=%d Type=OctetStringT Length=232", 64 + i);
    }
    say(r, "CreateSubIndex Index=72 SubIndex=1 Type=UIntegerT");
    say(r, "CreateSubIndex Index=72 SubIndex=2 Type=OctetStringT Length=156");
    say(r, "DataStorageList Entries=004000004100004200004300004400004500004600004700004802");
    assert_string_equal(say(r, "GetDataStorage Size"), "Size=2048");
    validate(r, IOL_RESTORE);
    reach(r, IOL_PORT_OPERATE);
    assert_int_equal(backup_length(r), 2048);
    assert_string_equal(say(r, "DataStorage Enabled=false Size=Auto"), "Enabled=false Size=0");
}

TESTER_TEST(each_fault_gives_its_port_event) {
    static const char *const cases[][3] = {
        {"DataStorage Lock=true", "fc:180b", "DataStorage Lock=false"},
        {"DataStorage State=Locked", "fc:180b", "DataStorage State=Auto"},
        {"DataStorage Size=2049", "fc:1809", "DataStorage Size=Auto"},
        {"ISDUError Index=3 SubIndex=5 Error=0x8023", "fc:180c", "ClearFaults"},
        {"ISDUError Index=64 Direction=Read Error=0x8023", "fc:180c", "ClearFaults"},
    };
    back_up_one(r);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        say(r, "%s", cases[i][0]);
        validate(r, IOL_BACKUP_AND_RESTORE);
        reach(r, IOL_PORT_DIAG);
        assert_contains(take_events(r), cases[i][1]);
        say(r, "%s", cases[i][2]);
        validate(r, IOL_BACKUP_AND_RESTORE);
        reach(r, IOL_PORT_OPERATE);
    }
    say(r, "ISDUError Index=64 Direction=Write Error=0x8023");
    say(r, "WriteIndex Index=64 Value=2");
    say(r, "PowerLoss");
    reach(r, IOL_PORT_DIAG);
    assert_contains(take_events(r), "fc:180d");
    assert_string_equal(say(r, "GetDataStorage Command"), "Command=DS_Break");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        tester_test(a_change_is_restored_unless_the_flag_is_up),
        tester_test(a_forced_checksum_hides_a_change),
        tester_test(a_set_of_408_objects_lies_in_chained_lists),
        tester_test(a_set_may_have_2048_octets_and_subindices),
        tester_test(each_fault_gives_its_port_event),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
