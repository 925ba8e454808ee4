#include <string.h>

#include "tests/host/trace/formats/items.h"

TEST(every_export_gives_the_same_octets_times_and_rate) {
    static const char *const tables[] = {
        /* Saleae Logic 1 */
        "Time [s],Value,Parity Error,Framing Error\n1.000000000000000,0xA2,,\n"
        "1.000287000000000,0x00,,\n1.000626000000000,0x62,Error,\n1.000913000000000,0x68,,\n",
        "Time [s], Analyzer Name, Decoded Protocol Result\n1.000000,Async Serial,'162' (0xA2)\n"
        "1.000287,Async Serial,'0' (0x00)\n1.000626,Async Serial,b (0x62) (parity error)\n"
        "1.000913,Async Serial,h (0x68)\n",
        "Time [s],Value,Parity Error,Framing Error\n1.000000,'162',,\n1.000287,'0',,\n"
        "1.000626,b,Error,\n1.000913,h,,\n",
        /* Logic 2, with the row of another analyzer */
        "name,type,start_time,duration,\"data\",\"error\"\n"
        "\"Async Serial\",\"data\",1,0.000273,0xA2,\n\"IO-Link\",\"frame\",1,0.0012,,\n"
        "\"Async Serial\",\"data\",1.000287,0.000273,0x00,\n"
        "\"Async Serial\",\"data\",1.000626,0.000273,0x62,\"parity\"\n"
        "\"Async Serial\",\"data\",1.000913,2.73e-4,0x68,\n",
        /* two decoders on one line */
        "name,type,start_time,duration,data,error\nCOM3,data,1,4.6e-5,0x00,framing\n"
        "COM2,data,1,0.000273,0xA2,\nCOM3,data,1.000078,4.6e-5,0x00,framing\n"
        "COM2,data,1.000287,0.000273,0x00,\nCOM2,data,1.000626,0.000273,0x62,parity\n"
        "COM3,data,1.000704,4.6e-5,0xE0,\nCOM2,data,1.000913,0.000273,0x68,\n",
        /* DSView */
        "Id,Time[ns],0:UART: RX/TX\n1,1000000000.00,A2\n2,1000287000.00,00\n"
        "3,1000626000.00,62 (parity error)\n4,1000913000.00,68\n",
        /* without a header */
        "162, , 2025-12-31T23:59:59.999500000000Z, 2025-12-31T23:59:59.999773000000Z, data\n"
        "0, , 2025-12-31T23:59:59.999787000000Z, 2026-01-01T00:00:00.000060000000Z, data\n"
        "98, parity, 2026-01-01T01:00:00.000126+01:00, 2026-01-01T00:00:00.000399Z, data\n"
        "104, , 2026-01-01T00:00:00.000413000000Z, 2026-01-01T00:00:00.000686000000Z, data\n",
        "-0.000287,A2h,\n0,00h,\n0.000339,62h,parity\n0.000626,68h,\n",
        /* through a spreadsheet */
        "```\nt,value,error\n0.0,162.0,0\n2.87E-4,0.0,0\n6.26E-4,9.8E1,parity\n9.13E-4,104.0,0\n```",
        "sep=;\nBench 3;;\n\nZeit;Wert;Fehler\n1;162;\n1,000287;0;\n;;\n1,000626;98;parity\n"
        "1,000913;104;\n",
        "\"time (ms)\",\"byte\",\"error\"\r\"1000\",\"A2\",\"\"\r\"1000,287\",\"0\",\"\"\r"
        "\"1000,626\",\"62\",\"parity\"\r\"1000,913\",\"68\",\"\"\r",
        "startTimeUs\tdata\tparity_error\n1000\t0b10100010\tfalse\n1287\t0b00000000\tfalse\n"
        "1626\t0b01100010\ttrue\n1913\t0b01101000\tfalse\n",
    };
    for (size_t i = 0; i < IOL_COUNT(tables); i++) {
        const reading *read = read_text(tables[i]);
        if (strcmp(in_words(read), "A2 00 62! 68") != 0) {
            fail_msg("%s\nwas read as \"%s\"", tables[i], in_words(read));
        }
        assert_int_equal(read->info.format, IOL_CAPTURE_OCTET_CSV);
        assert_int_equal(read->items[0].rate, IOL_COM2);
        assert_int_equal(read->items[3].start_ns - read->items[0].start_ns, 913000);
        assert_int_equal(read->items[2].flags, IOL_ITEM_TIMED | IOL_ITEM_PARITY_ERROR);
    }
}

TEST(the_rate_comes_from_the_timing_if_that_is_fine_enough) {
    assert_int_equal(read_text("0.1,0xA2\n0.100048,0x00\n0.100107,0x62")->info.rate, IOL_COM3);
    assert_int_equal(read_text("0.1,0xA2\n0.102292,0x00\n0.105001,0x62")->info.rate, IOL_COM1);
    assert_int_equal(read_text("0.100,0xA2\n0.100,0x00\n0.101,0x62")->info.rate, IOL_RATE_NONE);
}

TEST(coarse_times_do_not_make_a_fast_line_a_slow_one) {
    assert_int_equal(read_text("1.0000,0xA2\n1.0000,0x00\n1.0001,0x62\n1.0002,0x68\n1.0005,0xA3\n"
                               "1.0005,0x11\n1.0006,0x21\n1.0006,0x40\n")
                         ->info.rate,
                     IOL_RATE_NONE);
}

TEST(times_with_a_fixed_number_of_digits_grow_coarser) {
    const reading *read = read_text("t,data\n0.1000003,162\n0.1002868,0\n0.1006261,98\n"
                                    "100.0003,162\n100.0006,0\n");
    assert_true(read->items[2].resolution_ns < 1000);
    assert_int_equal(read->items[4].resolution_ns, 100000);
}

TEST(characters_are_read_as_saleae_writes_them) {
    assert_text_reads(
        "Time [s],Value,Parity Error,Framing Error\n0.1,'165',,\n0.2,\",,\n0.3,' ',,\n"
        "0.4,6,,\n0.5,COMMA,,\n0.6,\\r,,\n0.7,',,\n0.8,\\,,\n0.9,'0',,Error\n",
        "A5 22 20 36 2C 0D 27 5C 00!");
}

TEST(decoders_that_take_turns_are_merged) {
    assert_text_reads("name,start_time,data\nTX,0.1,0xA2\nTX,0.100287,0x00\nRX,0.100626,0x62\n",
                      "A2 00 62");
}

TEST(levels_may_be_words_or_the_bits_of_a_number) {
    assert_text_reads("t [us],CQ\n0,L\n1000,H\n1052,low\n1078,High\n1156,False\n1182,True\n"
                      "1208,L\n1286,H\n1547,L\n",
                      "A2 00");
    assert_text_reads("t [us],CQ\n0,0.0\n1000,1.0\n1052,0.0\n1078,1.0\n1156,0.0\n1182,1.0\n"
                      "1208,0.0\n1286,1.0\n1547,0.0\n",
                      "A2 00");
    const reading *read =
        read_text("Time[s], Data[Hex]\n0.0, A\n0.001, E\n0.001052, A\n0.001078, E\n"
                  "0.001156, B\n0.001182, F\n0.001208, B\n0.001286, F\n0.001547, B\n");
    assert_string_equal(in_words(read), "A2 00");
    assert_string_equal(read->channel, "2");
}

TEST(a_last_row_that_is_cut_off_is_skipped_and_counted) {
    const reading *read = read_text("t,data\n0.11,0xA2\n0.12,0x00\n0.13,0x62\n0.14,0x");
    assert_string_equal(in_words(read), "A2 00 62");
    assert_int_equal(read->info.first_skipped_line, 5);
    assert_text_reads("t,data\n0.11,0xA2\n0.12,0x00\n0.13,0x62\n0.14,0x68", "A2 00 62 68");
}

TEST(a_column_may_name_the_side) {
    assert_text_reads("time,from,data\n0.1,master,0xA2\n0.2,master,0x00\n0.3,device,0x62",
                      "A2 00 - 62");
    assert_text_reads("value\n162\n0\n98\n104\n", "A2 00 62 68");
}

TEST(a_column_of_numbers_does_not_turn_edges_into_octets) {
    assert_text_reads(
        "t [us],level,note\n0,0,7\n1000,1,12\n1052,0,9\n1078,1,7\n1156,0,3\n1182,1,5\n"
        "1208,0,7\n1286,1,44\n1547,0,7\n",
        "A2 00");
}

/* libsigrok 0.5 counts 41 ns for each sample at 24 MHz. */
TEST(sigroks_rounded_times_are_put_right) {
    const reading *read = read_text(
        "; CSV generated by libsigrok 0.5.2\n; Samplerate: 24 MHz\nTime,D0\n41,0\n"
        "984000,1\n1035250,0\n1060875,1\n1137750,0\n1163375,1\n1189000,0\n1265875,1\n1522125,0\n");
    assert_string_equal(in_words(read), "A2 00");
    assert_int_equal(read->items[0].start_ns, 1000000);
}

TEST(faults_are_named_with_their_line) {
    assert_text_refused("t,data\n0.1,162\n0.2,0\n0.3,98\n0.4,256\n",
                        "text:5: \"256\" is not an octet");
    assert_text_refused("t,data\n0.1,162\n0.2,0\n0.3,98\n0.1,104\n", "text:5: time goes backwards");
    assert_text_refused("t,data\n0.1,162\n0.2,0\n0.3,98\nlate,104\n",
                        "text:5: \"late\" is not a time");
    assert_text_refused("t,data\nn/a,162\n0.2,0\n0.3,98\n0.4,1\n0.5,9\n", "text:2: \"n/a\"");
    assert_text_refused("time,data\n1000,162\n1287,0\n1626,98\n", "have no unit");
    assert_text_refused("Sample, Channel 0\n0, 0\n500, 1\n580, 0\n", "no sample rate");
    assert_text_refused("time,CH1\n0.1,0.02\n0.2,23.9\n0.3,24.1\n", "no IO-Link on channel CH1");
    assert_text_refused("time,CH1\n0.1,0.02\n0.2,23.9\n0.3,over\n",
                        "text:4: \"over\" is not a voltage");
    assert_text_refused("start_time,duration,data\n0.1,2.7e-4,H\n0.2,2.7e-4,i\n0.3,2.7e-4,!\n",
                        "not characters");
    assert_text_refused("Time [s],Value\n0.1,H\n0.2,i\n0.3,!\n", "not characters");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_export_gives_the_same_octets_times_and_rate),
        cmocka_unit_test(the_rate_comes_from_the_timing_if_that_is_fine_enough),
        cmocka_unit_test(coarse_times_do_not_make_a_fast_line_a_slow_one),
        cmocka_unit_test(times_with_a_fixed_number_of_digits_grow_coarser),
        cmocka_unit_test(characters_are_read_as_saleae_writes_them),
        cmocka_unit_test(decoders_that_take_turns_are_merged),
        cmocka_unit_test(levels_may_be_words_or_the_bits_of_a_number),
        cmocka_unit_test(a_last_row_that_is_cut_off_is_skipped_and_counted),
        cmocka_unit_test(a_column_may_name_the_side),
        cmocka_unit_test(a_column_of_numbers_does_not_turn_edges_into_octets),
        cmocka_unit_test(sigroks_rounded_times_are_put_right),
        cmocka_unit_test(faults_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
