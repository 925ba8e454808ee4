/* Every rule is tripped by traffic that is written out here, with limits from the standard. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/link/m_sequence.h"
#include "host/base/file.h"
#include "tests/host/trace/findings.h"

#define US 1e3
#define MS 1e6
#define MASTER IOL_SIDE_MASTER
#define DEVICE IOL_SIDE_DEVICE

static recording tape;
static findings found;
static uint64_t tripped;

/* How the next M-sequences are sent. */
static struct pen {
    double now_ns;   /* where the next thing starts */
    double cycle_ns; /* from start to start */
    double end_ns;   /* of the last octet */
    iol_rate rate;
    double gap_bits[2], delay_bits;
    uint8_t spoil[2]; /* bits to flip in the checksum */
    uint32_t resolution_ns;
} pen;

static double bit_ns(void) {
    return 1e9 / iol_rate_bits_per_second(pen.rate);
}

static void begin(void) {
    tape.count = 0;
    pen = (struct pen){.cycle_ns = 10 * MS, .rate = IOL_COM2, .delay_bits = 4};
}

static iol_item *put(iol_item_kind kind, iol_side from, double at_ns, uint8_t value) {
    tape.items[tape.count] = (iol_item){
        .start_ns = (int64_t)at_ns,
        .end_ns = (int64_t)at_ns,
        .resolution_ns = pen.resolution_ns,
        .flags = IOL_ITEM_TIMED | (from == MASTER ? IOL_ITEM_FROM_MASTER : IOL_ITEM_FROM_DEVICE),
        .kind = (uint8_t)kind,
        .value = value,
        .rate = kind == IOL_ITEM_OCTET ? (uint8_t)pen.rate : 0};
    return &tape.items[tape.count++];
}

static void put_message(iol_side from, double at_ns, const char *hex) {
    octet_string octets = from_hex(hex);
    size_t check = from == MASTER ? 1 : octets.length - 1;
    iol_seal(octets.data, octets.length, check);
    octets.data[check] ^= pen.spoil[from];
    pen.spoil[from] = 0;
    for (size_t i = 0; i < octets.length; i++) {
        iol_item *item = put(IOL_ITEM_OCTET, from, at_ns, octets.data[i]);
        item->flags |= i == 0 && from == MASTER ? IOL_ITEM_BEGINS_SEQUENCE : 0;
        pen.end_ns = at_ns + 11 * bit_ns();
        at_ns = pen.end_ns + pen.gap_bits[from] * bit_ns();
    }
}

/* M-sequences as "message-reply message-reply", with their checksums left 0. */
static void say(const char *script) {
    char words[1024];
    char *rest = NULL;
    snprintf(words, sizeof words, "%s", script);
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        char *reply = strchr(word, '-');
        require(reply);
        *reply++ = '\0';
        put_message(MASTER, pen.now_ns, word);
        if (*reply) {
            put_message(DEVICE, pen.end_ns + pen.delay_bits * bit_ns(), reply);
        }
        pen.now_ns += pen.cycle_ns;
    }
}

static void repeat(unsigned count, const char *script) {
    while (count-- > 0) {
        say(script);
    }
}

static void pulse(double width_us) {
    put(IOL_ITEM_PULSE, MASTER, pen.now_ns, 0)->end_ns += (int64_t)(width_us * US);
    pen.end_ns = pen.now_ns + 500 * US;
}

static void probe(iol_rate rate, double pause_bits, const char *script) {
    pen.rate = rate;
    pen.now_ns = pen.end_ns + pause_bits * bit_ns();
    say(script);
}

static void wake_nobody(unsigned count, double apart_ms, double burst_ms) {
    double start_ns = pen.now_ns;
    for (unsigned i = 1; i <= count; i++) {
        pulse(80);
        probe(IOL_COM3, 32, "a200-");
        probe(IOL_COM2, 32, "a200-");
        probe(IOL_COM1, 32, "a200-");
        pen.now_ns = start_ns + i * apart_ms * MS;
    }
    pen.now_ns = start_ns + burst_ms * MS;
}

/* A MinCycleTime of 5 ms. */
static void connect(void) {
    begin();
    pulse(80);
    probe(IOL_COM3, 32, "a200-");
    probe(IOL_COM2, 32, "a200-3200");
}

/* Revision 1.1 with ISDUs and 8 bits of input: TYPE_1_2 in PREOPERATE, then TYPE_2_1. */
#define IDENTIFY "a300-1100 a400-1100 a500-4800 a600-0000 "
#define IDLE "f180-000000 "

static void preoperate(void) {
    connect();
    say(IDENTIFY "200095-00 20009a-00");
}

static void operate(void) {
    preoperate();
    say("21404900-00 20409900-00 " IDLE);
}

static void interleave(void) {
    connect();
    say("a300-0100 a400-1000 a500-8300 a600-8200 210049-00 200099-00");
}

static void expect_none(void) {
    findings_of(&found, tape.items, tape.count, NULL);
    assert_no_violation(&found);
    assert_true(found.summary.m_sequences + found.summary.wake_ups > 0);
}

static void check(iol_rule rule, iol_side side, double measured, double limit, int line) {
    const iol_violation *first = &found.first_violation;
    findings_of(&found, tape.items, tape.count, NULL);
    if (found.rules == 0 || first->rule != rule || first->side != side ||
        fabs(first->measured - measured) > 0.06 + measured / 1e4 ||
        fabs(first->limit - limit) > 0.06) {
        fputs(found.story, stderr);
        fail_msg("line %d: not %s, %g, %g", line, iol_rule_id(rule), measured, limit);
    }
    tripped |= UINT64_C(1) << rule;
}

#define expect(rule, side, measured, limit) check(IOL_RULE_##rule, side, measured, limit, __LINE__)

TEST(traffic_at_the_limits_breaks_no_rule) {
    operate();
    pen.gap_bits[MASTER] = 1;
    pen.gap_bits[DEVICE] = 3;
    pen.delay_bits = 10;
    pen.cycle_ns = 11 * MS;
    say(IDLE IDLE);
    pen.delay_bits = 1;
    pen.cycle_ns = 9.9 * MS;
    say(IDLE IDLE IDLE);
    expect_none();
    begin();
    wake_nobody(3, 30, 500);
    wake_nobody(3, 30, 500);
    wake_nobody(3, 50, 1000);
    wake_nobody(3, 50, 1000);
    wake_nobody(3, 50, 1000);
    expect_none();
}

TEST(a_coarse_capture_accuses_nobody) {
    operate();
    pen.resolution_ns = 1000000;
    pen.delay_bits = 20;
    pen.cycle_ns = 11.9 * MS;
    say(IDLE IDLE IDLE);
    expect_none();
}

TEST(wake_ups) {
    begin();
    pulse(70);
    expect(WAKE_UP_WIDTH, MASTER, 70, 75);
    begin();
    pulse(90);
    expect(WAKE_UP_WIDTH, MASTER, 90, 85);
    begin();
    wake_nobody(3, 25, 700);
    expect_none();
    wake_nobody(3, 25, 0);
    expect(WAKE_UP_PAUSE, MASTER, 25000, 30000);
    begin();
    wake_nobody(3, 70, 700);
    wake_nobody(3, 70, 0);
    expect(WAKE_UP_PAUSE, MASTER, 70000 - 13391, 50000);
    begin();
    wake_nobody(15, 40, 0);
    expect(WAKE_UP_COUNT, MASTER, 12, 3);
    static const struct {
        unsigned count;
        double apart_ms;
    } bursts[] = {{2, 700}, {4, 700}, {3, 400}, {3, 1200}};
    for (size_t i = 0; i < IOL_COUNT(bursts); i++) {
        begin();
        for (unsigned n = 0; n < 6; n++) {
            wake_nobody(bursts[i].count, 40, bursts[i].apart_ms);
        }
        if (bursts[i].count != 3) {
            expect(WAKE_UP_COUNT, MASTER, bursts[i].count, 3);
        } else if (bursts[i].apart_ms < 500) {
            expect(BURST_PAUSE, MASTER, 400000, 500000);
        } else {
            expect(BURST_PAUSE, MASTER, 1200000 - 80000 - 13391, 1000000);
        }
    }
}

TEST(probes) {
    begin();
    pulse(80);
    probe(IOL_COM3, 10, "a200-");
    expect(PROBE_PAUSE, MASTER, 543.4, 617.2);
    begin();
    pulse(80);
    probe(IOL_COM3, 32, "a200-");
    probe(IOL_COM2, 40, "a200-3200");
    expect(PROBE_PAUSE, MASTER, 40, 37);
    begin();
    pulse(80);
    probe(IOL_COM2, 32, "a200-3200");
    expect(PROBE_ORDER, MASTER, 2, 3);
}

TEST(power_on_and_sio) {
    begin();
    put(IOL_ITEM_SUPPLY, MASTER, 0, 1);
    pen.now_ns = 280 * MS;
    wake_nobody(3, 40, 0);
    expect(DEVICE_READY, DEVICE, 320000, 300000);

    static const double returns_ms[] = {40, 100, 350};
    for (size_t i = 0; i < IOL_COUNT(returns_ms); i++) {
        begin();
        put(IOL_ITEM_LEVEL, DEVICE, 0, 1);
        pulse(80);
        put(IOL_ITEM_LEVEL, DEVICE, 400 * US, 0);
        put(IOL_ITEM_LEVEL, DEVICE, returns_ms[i] * MS, 1);
        if (i == 1) {
            expect_none();
        } else {
            expect(SIO_RETURN, DEVICE, returns_ms[i] * 1000, i == 0 ? 60000 : 300000);
        }
    }
    tape.items[2].start_ns = 600000;
    expect(RECEIVE_ENABLE, DEVICE, 600, 500);
}

TEST(fallback) {
    operate();
    say("20805a-0000");
    put(IOL_ITEM_LEVEL, DEVICE, pen.end_ns + 20 * MS, 1);
    expect(FALLBACK_DELAY, DEVICE, 20000, 30000);
    operate();
    say("20805a-0000");
    pen.now_ns = pen.end_ns + 510 * MS;
    say(IDLE);
    expect(FALLBACK_DELAY, DEVICE, 510000, 500000);
}

TEST(octet_times) {
    operate();
    pen.gap_bits[MASTER] = 1.5;
    say(IDLE);
    expect(OCTET_GAP, MASTER, 1.5, 1);
    operate();
    pen.gap_bits[DEVICE] = 3.5;
    say(IDLE);
    expect(OCTET_GAP, DEVICE, 3.5, 3);
    static const double delays[] = {0.5, 10.5, 60};
    for (size_t i = 0; i < IOL_COUNT(delays); i++) {
        operate();
        pen.delay_bits = delays[i];
        say(IDLE IDLE);
        expect(RESPONSE_DELAY, DEVICE, delays[i], i == 0 ? 1 : 10);
        recording_degrade(&tape, &tape, 0, WITHOUT_DIRECTION);
        expect(RESPONSE_DELAY, DEVICE, delays[i], i == 0 ? 1 : 10);
    }
}

TEST(pace) {
    operate();
    pen.now_ns -= 0.2 * MS;
    say(IDLE);
    expect(CYCLE_TIME, MASTER, 9800, 9900);
    operate();
    pen.now_ns += 1.1 * MS;
    say(IDLE);
    expect(CYCLE_TIME, MASTER, 11100, 11000);
    connect();
    pen.cycle_ns = 90 * bit_ns();
    say(IDENTIFY);
    expect(RECOVERY_TIME, MASTER, 90, 100);
    connect();
    say("a300-2100 a400-1100 a500-4800 a600-0000 200095-00 20009a-00");
    pen.cycle_ns = 200 * bit_ns();
    repeat(2, "f140-000000000000000000");
    expect(RECOVERY_TIME, MASTER, 200, 210);
}

TEST(damaged_messages) {
    operate();
    say(IDLE IDLE);
    tape.items[tape.count - 7].flags |= IOL_ITEM_PARITY_ERROR;
    expect(DAMAGED_OCTET, DEVICE, 0, -1);
    operate();
    pen.spoil[DEVICE] = 1;
    say(IDLE IDLE);
    expect(CHECKSUM, DEVICE, 0x2C, 0x2D);
    assert_int_equal(found.summary.checksum_errors, 1);
    assert_int_equal(found.summary.retries, 1);
    operate();
    pen.spoil[MASTER] = 1;
    say(IDLE IDLE);
    expect(CHECKSUM, MASTER, 0x15, 0x14);
    assert_contains(found.story, "device: octets were sent in reply to a bad message: 3, limit 0");
    tripped |= found.rules;
    operate();
    say("f180-0000 " IDLE);
    expect(MESSAGE_LENGTH, DEVICE, 2, 3);
    operate();
    say("f140- " IDLE);
    expect(M_SEQUENCE_TYPE, MASTER, 0x40, 0x80);
    operate();
    repeat(5, "f180-00112200");
    expect(M_SEQUENCE_TYPE, MASTER, 6, 5);
}

TEST(retries) {
    operate();
    say("f180- " IDLE);
    expect(NO_REPLY, DEVICE, 1, 0);
    operate();
    say("a380- " IDLE);
    expect(RETRY_MESSAGE, MASTER, 0xF1, 0xA3);
    operate();
    repeat(5, "f180-");
    expect(RETRY_COUNT, MASTER, 3, 2);
    operate();
    repeat(2, "f180-");
    pulse(80);
    expect(RETRY_COUNT, MASTER, 1, 2);
    operate();
    repeat(3, "f180-");
    pulse(80);
    expect_none();
}

TEST(startup) {
    connect();
    say("a300-1100 200095-00 20009a-00");
    expect(STARTUP_ORDER, MASTER, 0x9A, -1);
    connect();
    say(IDENTIFY "20009a-00");
    expect(STARTUP_ORDER, MASTER, 0x9A, -1);
    connect();
    say("a400-1000 200095-00");
    expect(STARTUP_ORDER, MASTER, 0x95, -1);
    preoperate();
    say("20409900-00");
    expect(STARTUP_ORDER, MASTER, 0x99, -1);
    preoperate();
    say("20409800-00");
    expect(STARTUP_ORDER, MASTER, 0x98, -1);
    preoperate();
    say("20404200-00");
    expect(MASTER_COMMAND, MASTER, 0x42, -1);
    preoperate();
    say("21401e00-00");
    expect(MASTER_CYCLE_TIME, MASTER, 3000, 5000);
    connect();
    say("a300-1500 a400-1100 a500-4800 a600-0000");
    expect(PAGE_CONTENT, DEVICE, 0x15, -1);
    connect();
    say("a300-1100 a400-1100 a500-1800 a600-0000");
    expect(PAGE_CONTENT, DEVICE, 0x18, -1);
}

TEST(type_2_6_is_no_fault) {
    for (unsigned losses = 0; losses < EVERY_LOSS; losses++) {
        connect();
        say("a300-0100 a400-1100 a500-1000 a600-0800 200095-00 20009a-00 210049-00 200099-00");
        repeat(4, "f1800007-00123400");
        recording_degrade(&tape, &tape, 0, losses);
        expect_none();
        assert_int_equal(found.operating.layout.type, IOL_TYPE_2_6);
        assert_octets(found.inputs, found.input_length, "1234");
    }
}

TEST(interleaved_order) {
#define OD " f140-000000 "
    interleave();
    say("8040-010200" OD "8240-030400" OD "00400a0b-00" OD "02400c00-00" OD "8040-010200");
    expect_none();
    assert_octets(found.inputs, found.input_length, "01020304");
    interleave();
    say("8040-010200 8240-030400");
    expect(INTERLEAVE_ORDER, MASTER, 0x82, -1);
    interleave();
    say("8040-010200" OD "00400a0b-00");
    expect(INTERLEAVE_ORDER, MASTER, 0x00, 0x82);
}

/* In PREOPERATE, with two octets a piece. */
#define READ_21 "70409315-00 61408600-00 "
#define ANSWER "f040-d34100 e140-920000 "
#define PAUSE "f140-000000 "

TEST(isdus) {
    preoperate();
    say(READ_21 "61408600-00 f040-010000 f040-d34100 " ANSWER "e140-920000 " PAUSE);
    expect_none();
    assert_string_equal(found.content, "isdu read 21 Serial Number: \"A\"\n");
    preoperate();
    say("70409315-00 62408600-00");
    expect(ISDU_FLOW, MASTER, 0x62, 0x61);
    preoperate();
    say(READ_21 READ_21);
    expect(ISDU_FLOW, MASTER, 0x70, 0xF0);
    preoperate();
    say(READ_21 ANSWER READ_21);
    expect(ISDU_FLOW, MASTER, 0x70, 0xF1);
    preoperate();
    say("70409315-00 61408700-00");
    expect(ISDU_CHECKSUM, MASTER, 0x87, 0x86);
    preoperate();
    say(READ_21 "f040-d34100 e140-930000");
    expect(ISDU_CHECKSUM, DEVICE, 0x93, 0x92);
    preoperate();
    say(READ_21 "f040-525200");
    expect(ISDU_SERVICE, DEVICE, 0x52, -1);
    preoperate();
    say("70407272-00");
    expect(ISDU_SERVICE, MASTER, 0x72, -1);
    preoperate();
    say(READ_21);
    repeat(700, "f040-010000");
    expect(ISDU_TIMEOUT, DEVICE, 5010000, 5000000);
    assert_contains(found.story, "master: the master has not aborted yet");
    connect();
    say("a300-1000 a400-1100 a500-4800 a600-0000 200095-00 20009a-00 " READ_21);
    expect(ISDU_UNSUPPORTED, MASTER, 0x10, 0x11);
}

#define FLAG "f140-000080 "
#define EVENT(qualifier) "c040-810080 c140-" qualifier "0080 c240-400080 c340-000080 40400000-00 "

TEST(events) {
    preoperate();
    say(FLAG "70409315-80 61408600-80 f040-010080 f040-010080");
    expect(EVENT_PRIORITY, MASTER, 4, 3);
    preoperate();
    say(FLAG "c040-810080 c040-830080");
    expect(EVENT_MEMORY, DEVICE, 0x83, 0x81);
    preoperate();
    say(FLAG "c040-810080 c140-540000");
    expect(EVENT_MEMORY, DEVICE, 0, 0x80);
    preoperate();
    say(FLAG "c040-830080 c140-540080 c240-400080 c340-000080 40400000-00");
    expect(EVENT_UNREAD, MASTER, 1, 2);
    preoperate();
    say(FLAG EVENT("74"));
    expect(EVENT_QUALIFIER, DEVICE, 0x74, -1);
    preoperate();
    say(FLAG EVENT("f4") FLAG EVENT("f4"));
    expect(EVENT_QUALIFIER, DEVICE, 0xF4, 0xB4);
    preoperate();
    pen.cycle_ns = 4 * MS;
    say(PAUSE FLAG EVENT("f4") FLAG EVENT("b4"));
    expect(EVENT_SPACING, DEVICE, 32000, 50000);
}

#define WRITTEN "f040-525200 " PAUSE
#define UPLOAD_START "70402503-00 61400101-00 62402600-00 " WRITTEN

TEST(data_storage) {
    preoperate();
    say(UPLOAD_START "70402503-00 61400104-00 62402300-00 " WRITTEN);
    expect(DATA_STORAGE_ORDER, MASTER, 4, 2);
    preoperate();
    say(UPLOAD_START READ_21 "f040-c48000 e140-115500 " PAUSE
                             "70402503-00 61400102-00 62402500-00 " WRITTEN);
    expect(DATA_STORAGE_ORDER, MASTER, 2, 5);
    preoperate();
    say(UPLOAD_START "70401440-00 61400155-00 " WRITTEN);
    expect(DATA_STORAGE_ORDER, MASTER, 1, 0);
    preoperate();
    say("7040a403-00 614003a4-00 f040-d60000 e140-000800 e240-01df00");
    expect(DATA_STORAGE_SIZE, DEVICE, 2049, 2048);
}

TEST(each_rule_was_tripped_and_is_in_the_manual) {
    size_t size;
    char *manual = iol_file_read("docs/analyzer.md", IOL_MEGABYTE, &size, NULL);
    require(manual);
    for (iol_rule rule = 0; iol_rule_id(rule); rule++) {
        char row[64];
        snprintf(row, sizeof row, "| `%s` |", iol_rule_id(rule));
        assert_contains(manual, row);
        if (!(tripped >> rule & 1)) {
            fail_msg("no test trips %s", iol_rule_id(rule));
        }
    }
    free(manual);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(traffic_at_the_limits_breaks_no_rule),
        cmocka_unit_test(a_coarse_capture_accuses_nobody),
        cmocka_unit_test(wake_ups),
        cmocka_unit_test(probes),
        cmocka_unit_test(power_on_and_sio),
        cmocka_unit_test(fallback),
        cmocka_unit_test(octet_times),
        cmocka_unit_test(pace),
        cmocka_unit_test(damaged_messages),
        cmocka_unit_test(retries),
        cmocka_unit_test(startup),
        cmocka_unit_test(type_2_6_is_no_fault),
        cmocka_unit_test(interleaved_order),
        cmocka_unit_test(isdus),
        cmocka_unit_test(events),
        cmocka_unit_test(data_storage),
        cmocka_unit_test(each_rule_was_tripped_and_is_in_the_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
