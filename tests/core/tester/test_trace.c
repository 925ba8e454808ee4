/* The Traces group, against what a tap on the wire sees. */
#include <string.h>

#include "host/tester/records.h"
#include "host/trace/formats/signal.h"
#include "tests/support/tester_rig.h"

#define MOST_ITEMS 4096

typedef struct items {
    iol_item all[MOST_ITEMS + IOL_MAX_BURST];
    size_t count;
} items;

static void see(void *user, const iol_signal *signal) {
    items *seen = user;
    require(seen->count < MOST_ITEMS);
    seen->count += iol_signal_items(signal, seen->all + seen->count);
}

static void read_items(tester_rig *r, items *traced) {
    iol_tester_call answer;
    iol_tester_record record;
    require(iol_bench_command(r->bench, "ReadTraceBuffer Data", &answer, NULL));
    const iol_tester_argument *data = answer.arguments;
    for (size_t at = 0, size; at < (size_t)data->number; at += size) {
        size = iol_tester_record_decode(data->octets + at, (size_t)data->number - at, &record);
        require(size > 0 && traced->count < MOST_ITEMS);
        traced->count += iol_tester_record_items(&record, traced->all + traced->count);
    }
}

TESTER_TEST(the_trace_is_the_line_to_two_microseconds) {
    static items seen, traced;
    iol_tap tap = {see, &seen, NULL};
    say(r, "DeviceParameter Baudrate=COM3 OctetGap=2");
    reach(r, IOL_PORT_OPERATE);
    master_reads(r, 21, 0);
    say(r, "ResetTraceBuffer");
    iol_wire_add_tap(iol_sim_port_wire(r->port), &tap);
    say(r, "ParityError Octet=1");
    say(r, "Unplug Time=100ms After=5");
    reach(r, IOL_PORT_OPERATE);
    master_reads(r, 21, 0);
    iol_wire_remove_tap(iol_sim_port_wire(r->port), &tap);
    read_items(r, &traced);

    size_t next = 0;
    bool supplied = true;
    for (const iol_item *real = seen.all; real < seen.all + seen.count; real++) {
        supplied = real->kind == IOL_ITEM_SUPPLY ? real->value : supplied;
        if (supplied || real->kind == IOL_ITEM_SUPPLY) {
            const iol_item *item = &traced.all[next++];
            assert_int_equal(item->kind, real->kind);
            assert_int_equal(item->value, real->value);
            assert_true(item->flags == real->flags || item->kind == IOL_ITEM_SUPPLY);
            assert_in_range(item->start_ns, real->start_ns - 2000, real->start_ns + 2000);
            assert_in_range(item->end_ns, real->end_ns - 2000, real->end_ns + 2000);
        }
    }
    assert_true(next > 100);
    assert_int_equal(next, traced.count);
}

TESTER_TEST(ignored_wake_ups_and_other_rates_are_recorded) {
    static items traced;
    say(r, "Unplug");
    pass(r, 1000 * MS);
    say(r, "IgnoreWakeUps Count=3");
    say(r, "Plug");
    say(r, "ResetTraceBuffer");
    reach(r, IOL_PORT_OPERATE);
    assert_contains(trace_text(r), "pulse 80 us\nfault IgnoreWakeUps\n");
    assert_contains(r->text, "message a200\ndamaged octet\n");
    read_items(r, &traced);
    int64_t pulses_ns[4] = {0};
    size_t count = 0;
    for (size_t i = 0; i < traced.count; i++) {
        if (traced.all[i].kind == IOL_ITEM_PULSE) {
            require(count < 4);
            pulses_ns[count++] = traced.all[i].start_ns;
        }
    }
    assert_int_equal(count, 4);
    assert_in_range(pulses_ns[1] - pulses_ns[0], 30 * MS, 50 * MS);
    assert_in_range(pulses_ns[3] - pulses_ns[0], 500 * MS, 1000 * MS);
}

TESTER_TEST(the_levels_choose_what_is_recorded) {
    say(r, "SetTraceLevel Type=Protocol Level=2");
    say(r, "ResetTraceBuffer");
    pass(r, 100 * MS);
    assert_string_equal(trace_text(r), "");
    master_reads(r, 21, 0);
    assert_contains(trace_text(r), "message 70");
    say(r, "SetTraceLevel Type=Protocol Level=1");
    say(r, "SetTraceLevel Type=ProcessData Level=2");
    say(r, "ResetTraceBuffer");
    say(r, "InputData Data=12");
    master_writes(r, 300, 2, "abcd");
    iol_smi_pd_out(r->master, (const uint8_t[]){0x77}, 1, true);
    pass(r, 100 * MS);
    assert_string_equal(trace_text(r), "inputs valid 12\nwrite 300.2 abcd\noutputs valid 77\n");
    assert_contains(refusal(r, "ResetTraceBuffer UpTo=1"), "UpTo");
}

TESTER_TEST(a_full_buffer_stops_until_its_front_is_dropped) {
    iol_tester_call answer;
    pass(r, 200000 * MS);
    require(iol_bench_command(r->bench, "GetTraceStatus", &answer, NULL));
    int64_t used = iol_tester_get(&answer, IOL_VAL_USED, 0);
    assert_in_range(used, (1 << 20) - 32, 1 << 20);
    assert_true(iol_tester_get(&answer, IOL_VAL_FULL, 0));
    say(r, "ResetTraceBuffer UpTo=%d", (int)used);
    pass(r, 10 * MS);
    assert_contains(trace_text(r), "message f1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        tester_test(the_trace_is_the_line_to_two_microseconds),
        tester_test(ignored_wake_ups_and_other_rates_are_recorded),
        tester_test(the_levels_choose_what_is_recorded),
        tester_test(a_full_buffer_stops_until_its_front_is_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
