#include <iolab/bits.h>

#include "tests/support/support.h"

#define LENGTH 10

static unsigned bit_at(const uint8_t *octets, size_t offset) {
    return (unsigned)octets[LENGTH - 1 - offset / 8] >> offset % 8 & 1;
}

static void check_place(unsigned offset, unsigned bits, uint8_t background) {
    const uint64_t value = UINT64_C(0xC3A5F00F9669E817);
    uint8_t octets[LENGTH];
    memset(octets, background, sizeof octets);
    bool wide = bits > 32;
    if (wide) {
        iol_bits_set_wide(octets, LENGTH, offset, bits, value);
    } else {
        iol_bits_set(octets, LENGTH, offset, bits, (uint32_t)value);
    }
    for (unsigned i = 0; i < 8 * LENGTH; i++) {
        bool inside = i >= offset && i < offset + bits;
        assert_int_equal(bit_at(octets, i), inside ? value >> (i - offset) & 1 : background & 1U);
    }
    uint64_t on_top = value << (64 - bits);
    assert_int_equal(wide ? iol_bits_get_wide(octets, LENGTH, offset, bits)
                          : iol_bits_get(octets, LENGTH, offset, bits),
                     on_top >> (64 - bits));
    assert_int_equal(wide ? iol_bits_get_wide_signed(octets, LENGTH, offset, bits)
                          : iol_bits_get_signed(octets, LENGTH, offset, bits),
                     (int64_t)on_top >> (64 - bits));
}

TEST(every_width_fits_every_offset) {
    for (unsigned bits = 1; bits <= 64; bits++) {
        for (unsigned offset = 0; offset + bits <= 8 * LENGTH; offset++) {
            check_place(offset, bits, 0x00);
            check_place(offset, bits, 0xFF);
        }
    }
}

TEST(text_is_padded_and_never_cut) {
    uint8_t octets[] = {1, 2, 3, 4, 5};
    char text[4];
    assert_true(iol_bits_set_text(octets, sizeof octets, 8, 24, "ab"));
    assert_false(iol_bits_set_text(octets, sizeof octets, 8, 24, "wxyz"));
    assert_octets(octets, sizeof octets, "01 61 62 00 05");
    assert_true(iol_bits_set_text(octets, sizeof octets, 8, 24, "xyz"));
    iol_bits_get_text(octets, sizeof octets, 8, 24, text);
    assert_string_equal(text, "xyz");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_width_fits_every_offset),
        cmocka_unit_test(text_is_padded_and_never_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
