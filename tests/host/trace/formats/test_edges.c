#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/host/trace/formats/items.h"

/* A logic analyzer with its faults. It has C/Q on its second channel, and a clock on the first. */
typedef struct probe {
    bool inverted;
    double sample_hz; /* 0 for exact */
    double rate_error;
    double glitch_s; /* in every seventh octet */
    double clock_s;  /* half a period; 0 for none */
    FILE *csv;
    double clock_edge_s;
    bool clock, high;
} probe;

static void put_row(probe *p, double time_s) {
    time_s = p->sample_hz > 0 ? ceil(time_s * p->sample_hz) / p->sample_hz : time_s;
    fprintf(p->csv, "%.9f,%d,%d\n", time_s, p->clock, p->high != p->inverted);
}

static void set(probe *p, double time_s, bool high) {
    while (p->clock_s > 0 && p->clock_edge_s < time_s) {
        p->clock = !p->clock;
        put_row(p, p->clock_edge_s);
        p->clock_edge_s += p->clock_s;
    }
    if (high != p->high) {
        p->high = high;
        put_row(p, time_s);
    }
}

static void put_octet(probe *p, const iol_item *octet, bool glitch) {
    double bit_s = (1 + p->rate_error) / iol_rate_bits_per_second(octet->rate);
    unsigned parity = __builtin_parity(octet->value) != !!(octet->flags & IOL_ITEM_PARITY_ERROR);
    unsigned frame = (unsigned)octet->value << 1 | parity << 9 | 1U << 10;
    for (int bit = 0; bit < 11; bit++) {
        double time_s = (double)octet->start_ns / 1e9 + bit * bit_s;
        bool high = !(frame >> bit & 1);
        set(p, time_s, high);
        if (glitch && bit == 4 && p->glitch_s < bit_s / 4) {
            set(p, time_s + bit_s * 0.6, !high);
            set(p, time_s + bit_s * 0.6 + p->glitch_s, high);
        }
    }
}

static const char *sample(const reading *line, probe p) {
    const char *path = scratch_path("edges.csv");
    p.csv = fopen(path, "w");
    require(p.csv);
    fputs("Time [s],CLK,C/Q\n", p.csv);
    p.clock_edge_s = (double)line->items[0].start_ns / 1e9 - 0.001;
    put_row(&p, p.clock_edge_s);
    for (size_t i = 0; i < line->count; i++) {
        const iol_item *item = &line->items[i];
        if (item->kind == IOL_ITEM_OCTET) {
            put_octet(&p, item, p.glitch_s > 0 && i % 7 == 0);
        } else if (item->kind == IOL_ITEM_PULSE) {
            set(&p, (double)item->start_ns / 1e9, !p.high);
            set(&p, (double)item->end_ns / 1e9, !p.high);
        } else if (item->kind == IOL_ITEM_LEVEL) {
            set(&p, (double)item->start_ns / 1e9, item->value);
        }
    }
    fclose(p.csv);
    return path;
}

RIG_TEST(each_burst_is_read_at_its_own_rate_by_any_probe) {
    static const probe probes[] = {
        {.sample_hz = 0},
        {.inverted = true, .sample_hz = 24e6},
        {.sample_hz = 1e6},
        {.sample_hz = 2e6, .rate_error = 0.025},
        {.sample_hz = 2e6, .rate_error = -0.025},
        {.glitch_s = 0.5e-6},
        {.glitch_s = 4e-6},
        {.inverted = true, .clock_s = 26e-6},
    };
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        const reading *sent = record_startup(r, rate);
        assert_contains(as_seen_on_the_line(sent), "pulse A2 00");
        for (size_t i = 0; i < IOL_COUNT(probes); i++) {
            const reading *read = read_file(sample(sent, probes[i]), NULL);
            assert_string_equal(as_seen_on_the_line(read), as_seen_on_the_line(sent));
            assert_string_equal(read->channel, "C/Q");
            assert_int_equal(read->info.rate, rate);
            assert_int_equal(read->info.polarity,
                             probes[i].inverted ? IOL_POLARITY_UART : IOL_POLARITY_LINE);
            assert_int_equal(read->items[1].rate, IOL_COM3);
        }
    }
}

typedef struct scope {
    const char *head;
    const char *between; /* the time and the volts */
    double per_second;
    double low_v, high_v;
} scope;

/* The first octets at 2 MHz, with noise, slopes and overshoot. */
static const char *show_on(const scope *model, const reading *line) {
    const char *path = scratch_path("scope.csv");
    FILE *csv = fopen(path, "w");
    require(csv);
    fputs(model->head, csv);
    double swing = model->high_v - model->low_v;
    double volts = model->low_v;
    double slope = 0;
    size_t at = 0;
    for (int64_t sample = 0; sample < 8000; sample++) {
        int64_t time_ns = line->items[0].start_ns + (sample - 1200) * 500;
        at += at + 1 < line->count && line->items[at + 1].start_ns <= time_ns;
        const iol_item *octet = &line->items[at];
        unsigned frame = (octet->value | (unsigned)__builtin_parity(octet->value) << 8) << 1;
        int64_t bit = (time_ns - octet->start_ns) * 230400 / 1000000000;
        bool high = time_ns >= octet->start_ns && bit < 10 && !(frame >> bit & 1);
        slope = 0.25 * slope + 0.7 * (model->low_v + high * swing - volts);
        volts += slope;
        fprintf(csv, "%.7g%s%.2e\n", (double)sample / 2e6 * model->per_second, model->between,
                volts + swing * 0.03 * sin((double)(sample * sample)));
    }
    fclose(csv);
    return path;
}

RIG_TEST(a_scopes_voltages_become_levels) {
    static const scope scopes[] = {
        {"Time [s],Channel 0\n", ",", 1, 0, 3.3},
        {"x-axis,1,2\nsecond,Volt,Volt\n", ",+24.01E+00,", 1, 1.5, 22.5},
        {"Model,MSO2024\nSample Interval,5e-07\n\nTIME,CH1\n", ",", 1, 0, 24},
        {"Time;Channel A\n(ms);(V)\n\n", ";", 1e3, 0.4, 23.6},
        {"X,CH1,Start,Increment,\nSequence,Volt,-6.0e-04,5.0e-07\n", ",", 2e6, 0, 24},
        {"Time [s],TX\n", ",", 1, 5, 0},
    };
    const reading *sent = record_startup(r, IOL_COM3);
    reading *line = new_reading();
    for (size_t i = 0; line->count < 12; i++) {
        line->items[line->count] = sent->items[i];
        line->count += sent->items[i].kind == IOL_ITEM_OCTET;
    }
    for (size_t i = 0; i < IOL_COUNT(scopes); i++) {
        const reading *read = read_file(show_on(&scopes[i], line), NULL);
        assert_string_equal(as_seen_on_the_line(read), as_seen_on_the_line(line));
        assert_in_range(read->items[0].start_ns, 599000, 601000);
        assert_in_range(read->items[0].resolution_ns, 500, 501);
    }
}

RIG_TEST(the_resolution_is_the_sample_period) {
    const reading *sent = record_startup(r, IOL_COM2);
    const reading *read = read_file(sample(sent, (probe){.sample_hz = 1e6}), NULL);
    assert_int_equal(read->items[0].resolution_ns, 1000);
    read = read_file(sample(sent, (probe){.sample_hz = 12e6}), NULL);
    assert_in_range(read->items[0].resolution_ns, 84, 86);
}

static void add(reading *line, iol_item_kind kind, int64_t start_us, unsigned value,
                iol_rate rate) {
    line->items[line->count++] = (iol_item){.kind = (uint8_t)kind,
                                            .start_ns = start_us * 1000,
                                            .end_ns = (start_us + value) * 1000,
                                            .value = (uint8_t)value,
                                            .rate = (uint8_t)rate};
}

static int64_t add_octets(reading *line, int64_t start_us, const char *hex, iol_rate rate) {
    octet_string octets = from_hex(hex);
    for (size_t i = 0; i < octets.length; i++, start_us += 11 * iol_bit_time_ns(rate) / 1000 + 1) {
        add(line, IOL_ITEM_OCTET, start_us, octets.data[i], rate);
    }
    return start_us;
}

static void assert_reads_back(const reading *line) {
    assert_string_equal(in_words(read_file(sample(line, (probe){0}), NULL)), in_words(line));
}

TEST(pulses_and_levels_are_not_taken_for_octets) {
    /* 52 and 104 us are whole octets at COM2, and 43 us at COM3. */
    static const unsigned widths_us[] = {80, 43, 52, 104, 208};
    for (size_t i = 0; i < IOL_COUNT(widths_us); i++) {
        reading *line = new_reading();
        add(line, IOL_ITEM_LEVEL, 10000, true, IOL_RATE_NONE);
        add(line, IOL_ITEM_PULSE, 20000, widths_us[i], IOL_RATE_NONE);
        add(line, IOL_ITEM_LEVEL, 20400, false, IOL_RATE_NONE);
        add_octets(line, 20900, "A2 00", IOL_COM3);
        add_octets(line, 22000, "A2 00 62 68", IOL_COM2);
        add(line, IOL_ITEM_PULSE, 60000, widths_us[i], IOL_RATE_NONE);
        add_octets(line, 60900, "A2 00", IOL_COM3);
        assert_reads_back(line);
    }
}

TEST(every_octet_is_read_at_every_rate_whole_or_damaged) {
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        reading *line = new_reading();
        for (unsigned value = 0; value <= UINT8_MAX; value++) {
            char hex[sizeof "A2 00 62 68"];
            add_octets(line, value * 100000, "A2 00 62 68", rate);
            snprintf(hex, sizeof hex, "%02X %02X %02X 2D", value, value, value);
            add_octets(line, value * 100000 + 50000, hex, rate);
            line->items[line->count - 2].flags = IOL_ITEM_PARITY_ERROR;
        }
        assert_reads_back(line);
    }
}

TEST(a_long_capture_may_begin_with_a_long_time_in_sio) {
    reading *line = new_reading();
    int64_t time_us = 0;
    for (; line->count < 17000; time_us += 7000) {
        add(line, IOL_ITEM_LEVEL, time_us, line->count % 2 == 0, IOL_RATE_NONE);
    }
    size_t levels = line->count;
    for (; line->count < MOST_ITEMS - 4; time_us += 3000) {
        add_octets(line, time_us, "A2 00 62 68", IOL_COM2);
    }
    const reading *read = read_file(sample(line, (probe){0}), NULL);
    size_t octets = 0;
    for (size_t i = 0; i < read->count; i++) {
        octets +=
            read->items[i].kind == IOL_ITEM_OCTET && !(read->items[i].flags & IOL_ITEM_DAMAGED);
    }
    assert_int_equal(octets, line->count - levels);
}

RIG_TEST(options_overrule_what_is_found) {
    const char *path = sample(record_startup(r, IOL_COM2), (probe){.clock_s = 1e-3});
    assert_string_equal(read_file(path, &(iol_capture_options){.channel = "1"})->channel, "C/Q");
    assert_contains(in_words(read_file(path, &(iol_capture_options){.channel = "clk"})),
                    "no IO-Link on channel CLK");
    assert_contains(in_words(read_file(path, &(iol_capture_options){.channel = "D7"})),
                    "no channel \"D7\", only CLK, C/Q");
    assert_contains(
        in_words(read_file(path, &(iol_capture_options){.polarity = IOL_POLARITY_UART})),
        "no IO-Link");
    const reading *read = read_file(path, &(iol_capture_options){.rate = IOL_COM2});
    for (size_t i = 0; i < read->count; i++) {
        assert_int_not_equal(read->items[i].rate, IOL_COM3);
    }
    assert_int_equal(read->info.rate, IOL_COM2);
}

TEST(a_dump_may_have_vectors_unknowns_and_any_layout) {
    /* A2 00 at COM2, behind a transceiver. */
    const reading *read =
        read_text("$date today $end $timescale\n 1\n us\n$end\n"
                  "$scope module top $end $var reg 8 # bus [7:0] $end\n"
                  "$var wire 1 %$ rx $end $var real 64 $ volts $end $upscope $end\n"
                  "$enddefinitions $end $dumpvars x%$ bxxxxxxxx # $end\n"
                  "#10 1%$ r1.5 $ #1000 0%$ b1010 # #1052 b1 %$ #1078 0%$\n"
                  "$comment #0 1%$ $end #1156 1%$ #1182 0%$ #1208 1%$\n"
                  "#1286 0%$ #1547 1%$ #2000 z%$\n");
    assert_string_equal(in_words(read), "A2 00");
    assert_int_equal(read->items[0].start_ns, 1000000);
    assert_text_refused("$timescale 1 us $end $var wire 1 ! a $end #0 0! #9", "never changes");
    assert_text_refused("$timescale 1 us $end $var wire 1 ! a $end\n#9 0! #8 1!\n",
                        "text:2: time goes");
    assert_text_refused("$var wire 1 ! a $end\n$enddefinitions $end #9 0!\n", "no $timescale");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(each_burst_is_read_at_its_own_rate_by_any_probe),
        rig_test(a_scopes_voltages_become_levels),
        rig_test(the_resolution_is_the_sample_period),
        cmocka_unit_test(pulses_and_levels_are_not_taken_for_octets),
        cmocka_unit_test(every_octet_is_read_at_every_rate_whole_or_damaged),
        cmocka_unit_test(a_long_capture_may_begin_with_a_long_time_in_sio),
        rig_test(options_overrule_what_is_found),
        cmocka_unit_test(a_dump_may_have_vectors_unknowns_and_any_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
