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
        /* Logic 2, with the row of another analyzer */
        "name,type,start_time,duration,\"data\",\"error\"\n"
        "\"Async Serial\",\"data\",1,0.000273,0xA2,\n\"IO-Link\",\"frame\",1,0.0012,,\n"
        "\"Async Serial\",\"data\",1.000287,0.000273,0x00,\n"
        "\"Async Serial\",\"data\",1.000626,0.000273,0x62,\"parity\"\n"
        "\"Async Serial\",\"data\",1.000913,2.73e-4,0x68,\n",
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

TEST(faults_are_named_with_their_line) {
    assert_text_refused("t,data\n0.1,162\n0.2,0\n0.3,98\n0.4,256\n",
                        "text:5: \"256\" is not an octet");
    assert_text_refused("t,data\n0.1,162\n0.2,0\n0.3,98\n0.1,104\n", "text:5: time goes backwards");
    assert_text_refused("t,data\n0.1,162\n0.2,0\n0.3,98\nlate,104\n",
                        "text:5: \"late\" is not a time");
    assert_text_refused("t,data\nn/a,162\n0.2,0\n0.3,98\n0.4,1\n0.5,9\n", "text:2: \"n/a\"");
    assert_text_refused("time,data\n1000,162\n1287,0\n1626,98\n", "have no unit");
    assert_text_refused("Sample, Channel 0\n0, 0\n500, 1\n580, 0\n", "no sample rate");
    assert_text_refused("time,CH1\n0.1,0.02\n0.2,23.9\n0.3,24.1\n", "not volts");
    assert_text_refused("Time [s],Value\n0.1,H\n0.2,i\n0.3,!\n", "not characters");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_export_gives_the_same_octets_times_and_rate),
        cmocka_unit_test(the_rate_comes_from_the_timing_if_that_is_fine_enough),
        cmocka_unit_test(a_column_may_name_the_side),
        cmocka_unit_test(a_column_of_numbers_does_not_turn_edges_into_octets),
        cmocka_unit_test(faults_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
