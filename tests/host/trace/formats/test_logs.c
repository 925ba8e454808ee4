#include <string.h>

#include "tests/host/trace/formats/items.h"

TEST(octets_are_read_however_they_are_spelled) {
    static const char *const lines[] = {
        "A2 00 - 62 68",
        "A2h 00h - 62h 68h\r\n",
        "0xA2 0x00 - 0x62 0x68",
        "0xa2, 0x0 - 0x62, 0x68,",
        "a2 00 - 62 68 # read MinCycleTime",
        "a2 00 - 62 68 // 9.6 ms",
        "A2 00 - 62 68 ; a remark",
        "A2 00 - 62 68   read MinCycleTime",
        "A2 00 - 62 68 (bad cable?)",
        "A2 00 - 62 68 -> 20 ms",
        "a200 - 6268",
        "a2:00 - 62:68",
        "A2-00 - 62-68",
        "A2 00-62 68",
        "\tA2\t00\t-\t62\t68",
        "A2\u00A000\u00A0\u2013\u00A062 68",
        "A2 00 \x96 62 68",
        "A2 00 -> 62 68",
        "| A2 00 | 62 68 |",
        "\\xa2\\x00 - \\x62\\x68",
        "> A2 00 - 62 68",
        "- A2 00 - 62 68",
        "\033[1;32mA2 00\033[0m - 62 68",
        "12. A2 00 - 62 68",
        "Master: A2 00  Device: 62 68",
        "M: A2 00\nD: 62 68",
        "M->D A2 00\nD->M 62 68",
        "INFO port 1: A2 00 - 62 68",
        "DEBUG port1 A2 00 - 62 68",
        "* A2 00 - 62 68",
        "16#A2 16#00 - 16#62 16#68",
        "A2 00 - 62 68 response 20 ms",
        "Request A2 00\nResponse 62 68",
        "Master sends A2 00\nDevice answers 62 68",
        "time;from;data\n0.000;Master;A2 00\n0.001;Device;62 68",
        "```\nA2 00 - 62 68\n```",
        "\uFEFF# my log\n\nA2 00 - 62 68\n\n",
    };
    for (size_t i = 0; i < IOL_COUNT(lines); i++) {
        const char *words = in_words(read_text(lines[i]));
        if (strcmp(words, "| A2 00 - 62 68") != 0) {
            fail_msg("\"%s\" was read as \"%s\"", lines[i], words);
        }
    }
}

TEST(without_a_dash_there_is_no_direction) {
    assert_text_reads("A2 00 62 68\nA3 11 21 40", "A2 00 62 68 A3 11 21 40");
    assert_text_reads("A2-00-62-68", "A2 00 62 68");
    assert_text_reads("20:36:95:75", "20 36 95 75");
    assert_text_reads("20,36,95,75\n20,36,99,75", "20 36 95 75 20 36 99 75");
    assert_text_reads("A2\n00\n62\n68\n", "A2 00 62 68");
    assert_text_reads("00000000: a200 6268 a311 2140", "A2 00 62 68 A3 11 21 40");
    assert_text_reads("TX: A2 00\nRX: 62 68", "A2 00 62 68");
}

TEST(a_reply_of_one_octet_counts_behind_any_label) {
    static const char *const logs[] = {
        "Sent: 0x20, 0x36, 0x95\nReceived: 0x75",
        "Sent: 20 36 95 Received: 75",
        "TX[3]: 20 36 95\nRX[1]: 75",
        "TX (3 bytes): 20 36 95\nRX (1 byte): 75",
        "I (1000) iolink: tx 20 36 95\nI (1001) iolink: rx 75",
        "[00:00:01.000,000] <dbg> iol: tx: 20 36 95\n[00:00:01.001,000] <dbg> iol: rx: 75",
        "01.05.2024 10:00:00.000 [TX] - 20 36 95\n01.05.2024 10:00:00.002 [RX] - 75",
        "uart-1: 20\nuart-1: 36\nuart-1: 95\nuart-1: 75",
        ("100-933 UART: RX data: 20\n933-1037 UART: RX data: Stop bit\n1246-2079 UART: RX data: 36\n"
         "2392-3225 UART: RX data: 95\n3746-4579 UART: RX data: 75"),
    };
    for (size_t i = 0; i < IOL_COUNT(logs); i++) {
        const char *words = in_words(read_text(logs[i]));
        if (strcmp(words, "20 36 95 75") != 0) {
            fail_msg("\"%s\" was read as \"%s\"", logs[i], words);
        }
    }
}

TEST(a_column_of_rising_numbers_is_no_octets) {
    static const char *const logs[] = {
        "9\tA2 00 - 62 68\n10\tA3 11 - 21 40\n11\t20 36 95 - 75",
        "1000 A2 00 - 62 68\n1020 A3 11 - 21 40\n1040 20 36 95 - 75",
        "[1000] A2 00 - 62 68\n[1020] A3 11 - 21 40\n[1040] 20 36 95 - 75",
        "10:15:10 A2 00 - 62 68\n10:15:11 A3 11 - 21 40\n10:15:12 20 36 95 - 75",
        "| 1 | A2 00 | 62 68 |\n| 2 | A3 11 | 21 40 |\n| 3 | 20 36 95 | 75 |",
        "\"1\",\"A2 00 - 62 68\"\n\"2\",\"A3 11 - 21 40\"\n\"3\",\"20 36 95 - 75\"",
        "0,500 A2 00 - 62 68\n1,500 A3 11 - 21 40\n2,500 20 36 95 - 75",
        "5 ms A2 00 - 62 68\n25 ms A3 11 - 21 40\n125 ms 20 36 95 - 75",
        "1,0.00,A2 00 - 62 68\n2,0.02,A3 11 - 21 40\n3,0.04,20 36 95 - 75",
    };
    for (size_t i = 0; i < IOL_COUNT(logs); i++) {
        assert_text_reads(logs[i], "| A2 00 - 62 68 | A3 11 - 21 40 | 20 36 95 - 75");
    }
    assert_text_reads("61 8F 19 - 2D\n62 80 18 - 2D\n63 81 70 - 2D",
                      "| 61 8F 19 - 2D | 62 80 18 - 2D | 63 81 70 - 2D");
    assert_text_reads("203695 - 75\n203699 - 75\n211530 - 75",
                      "| 20 36 95 - 75 | 20 36 99 - 75 | 21 15 30 - 75");
}

TEST(the_offsets_and_characters_of_a_dump_are_no_octets) {
    static const char *const dumps[] = {
        "00000000  30 30 20 41 31 20 00 00  a2 00 62 68 a3 11 21 40  |00 A1 ....bh..!@|\n"
        "00000010  41 32                                             |A2|\n00000012",
        "00000000: 3030 2041 3120 0000 a200 6268 a311 2140  00 A1 ....bh..!@\n"
        "00000010: 4132                                     A2",
        "0000000 30 30 20 41 31 20 00 00 a2 00 62 68 a3 11 21 40\n0000020 41 32\n0000022",
    };
    for (size_t i = 0; i < IOL_COUNT(dumps); i++) {
        assert_text_reads(dumps[i], "30 30 20 41 31 20 00 00 A2 00 62 68 A3 11 21 40 41 32");
    }
}

TEST(a_log_without_leading_zeros_has_octets_of_one_digit) {
    assert_text_reads("A2 0 - 62 68\nA7 3 - 1 64", "| A2 00 - 62 68 | A7 03 - 01 64");
    assert_text_refused("A2 00 - 62 68\nA7 3 - 01 64\nA8 3 - 36 76", "text:2: \"3\"");
}

TEST(a_message_may_have_no_reply) {
    assert_text_reads("A2 00 -\nA2 00 - no answer\nA2 00 - 62 68",
                      "| A2 00 | A2 00 | A2 00 - 62 68");
    assert_text_reads("A2 00\nA2 00 - 62 68\nA3 11 - 21 40",
                      "| A2 00 | A2 00 - 62 68 | A3 11 - 21 40");
}

TEST(a_time_belongs_to_the_first_octet) {
    static const char *const logs[] = {
        "0.000 A2 00 - 62 68\n1.250 A3 11 - 21 40",
        "[0.000] A2 00 - 62 68\n[  1.250] A3 11 - 21 40",
        "0,000 A2 00 - 62 68\n1,250 A3 11 - 21 40",
        "0.000;A2 00 - 62 68\n1.250;A3 11 - 21 40",
        "0 ms A2 00 - 62 68\n1250 ms A3 11 - 21 40",
        "23:59:59.500 A2 00 - 62 68\n00:00:00.750 A3 11 - 21 40",
        "[2025-12-31 23:59:59.500] A2 00 - 62 68\n[2026-01-01 00:00:00.750] A3 11 - 21 40",
    };
    for (size_t i = 0; i < IOL_COUNT(logs); i++) {
        const reading *read = read_text(logs[i]);
        assert_string_equal(in_words(read), "| A2 00 - 62 68 | A3 11 - 21 40");
        assert_int_equal(read->items[4].start_ns, 1250000000);
        assert_int_equal(read->items[4].resolution_ns, 1000000);
        assert_int_equal(read->items[4].line, 2);
        assert_true(read->items[4].flags & IOL_ITEM_TIMED);
        assert_false(read->items[5].flags & IOL_ITEM_TIMED);
    }
}

TEST(prose_is_skipped_and_counted) {
    const reading *read = read_text("A2 00 - 62 68\n10 cycles later\nA3 11 - 21 40\nadd a face");
    assert_string_equal(in_words(read), "| A2 00 - 62 68 | A3 11 - 21 40");
    assert_int_equal(read->info.skipped_lines, 2);
    assert_int_equal(read->info.first_skipped_line, 2);
}

TEST(a_typing_error_is_named_after_the_lines_before_it) {
    const reading *read = read_text("A2 00 - 62 68\nA3 11 - 2l 40\nA4 33 - 11 70");
    assert_int_equal(read->count, 4);
    assert_string_equal(read->error.message, "text:2: \"2l\" is not an octet in hex");
    assert_text_refused("A2 00 - 62 68\nA3 11 - 21 400", "\"400\"");
    assert_text_refused("A2 00 - 62 68\nA2 00 - 62 68\nAZ 11 - 21 40", "text:3: \"AZ\"");
}

/* As the first release wrote it. */
TEST(a_trace_of_version_1_keeps_its_meaning) {
    const reading *read = read_text("# iolab trace 1\n"
                                    "# level with the tank's rim\n"
                                    "# 0.000000000 supply on device\n"
                                    "# 0.001000000 level high device\n"
                                    "# 0.005000000 pulse 80.000 us master\n"
                                    "# rate COM2\n"
                                    "# response 52.084 us\n"
                                    "# octet 4 parity gap 10.000 us\n"
                                    "0.006000000 A2 00 - 32 3C\n"
                                    "0.010000000 A2 00 - 32 3C\n");
    assert_string_equal(in_words(read), "on high pulse | A2 00 - 32 3C! | A2 00 - 32 3C");
    assert_int_equal(read->items[2].end_ns, 5080000);
    assert_int_equal(read->items[6].start_ns, 6000000 + 3 * 11 * 26042 + 52084 + 10000);
    assert_int_equal(read->info.rate, IOL_COM2);
    assert_text_refused("# iolab trace 2\nA2 00 - 62 68", "needs a newer iolab");
}

TEST(other_kinds_of_file_are_refused_with_the_reason) {
    assert_text_refused("", "text: the file is empty");
    assert_text_refused("Dear Sir,\nmy sensor is dead.\n", "no lines of hex octets");
    assert_text_refused("{\"octets\": [162, 0]}", "JSON");
    assert_text_refused("%PDF-1.7\n", "a PDF document");
    assert_text_refused("PK\3\4 and nothing else", "damaged or cut short");
    assert_text_refused("A2 00\1\2\3", "binary data");
    assert_contains(in_words(read_file("examples/iolab-TankSensor-20261220-IODD1.1.xml", NULL)),
                    "an IODD");
    assert_contains(in_words(read_file("examples/iolab-logo.png", NULL)), "a PNG picture");
    assert_contains(in_words(read_file("LICENSE", NULL)), "not a capture");
    assert_contains(in_words(read_file("docs", NULL)), "docs: Is a directory");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(octets_are_read_however_they_are_spelled),
        cmocka_unit_test(without_a_dash_there_is_no_direction),
        cmocka_unit_test(a_reply_of_one_octet_counts_behind_any_label),
        cmocka_unit_test(a_column_of_rising_numbers_is_no_octets),
        cmocka_unit_test(the_offsets_and_characters_of_a_dump_are_no_octets),
        cmocka_unit_test(a_log_without_leading_zeros_has_octets_of_one_digit),
        cmocka_unit_test(a_message_may_have_no_reply),
        cmocka_unit_test(a_time_belongs_to_the_first_octet),
        cmocka_unit_test(prose_is_skipped_and_counted),
        cmocka_unit_test(a_typing_error_is_named_after_the_lines_before_it),
        cmocka_unit_test(a_trace_of_version_1_keeps_its_meaning),
        cmocka_unit_test(other_kinds_of_file_are_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
