/* The store on flash that loses power, takes its time, and wears out. */
#include <string.h>

#include <iolab/flash_store.h>

#include "tests/support/support.h"

#define SECTOR 128
#define SIZE 21
#define FOREVER SIZE_MAX

typedef struct chip {
    iol_flash flash;
    uint8_t octets[2 * SECTOR];
    size_t power; /* octets that can still be changed; the last only in part */
    unsigned busy;
    unsigned operations;
    unsigned erasures;
    bool is_worn_out;
    iol_flash_store store;
    uint8_t copy[SIZE];
} chip;

static void change(chip *c, uint32_t address, uint8_t value) {
    if (c->power > 0 && !c->is_worn_out) {
        uint8_t reached = --c->power == 0 ? 0x5A : 0xFF;
        c->octets[address] = (uint8_t)((c->octets[address] & ~reached) | (value & reached));
    }
}

static void read_chip(void *user, uint32_t address, uint8_t *octets, size_t length) {
    const chip *c = user;
    require(address + length <= sizeof c->octets);
    memcpy(octets, c->octets + address, length);
}

static void begin_operation(chip *c) {
    assert_int_equal(c->busy, 0);
    c->busy = 2;
    c->operations++;
}

static void erase(void *user, uint32_t address) {
    chip *c = user;
    require(address == 0 || address == SECTOR);
    begin_operation(c);
    c->erasures++;
    for (uint32_t i = 0; i < SECTOR; i++) {
        change(c, address + i * 37 % SECTOR, 0xFF); /* in no particular order */
    }
}

static void program(void *user, uint32_t address, const uint8_t *octets) {
    chip *c = user;
    require(address % c->flash.unit == 0 && address < sizeof c->octets);
    begin_operation(c);
    for (uint32_t i = 0; i < c->flash.unit; i++) {
        assert_true(c->octets[address + i] == 0xFF || c->power == 0 || c->is_worn_out);
        change(c, address + i, c->octets[address + i] & octets[i]);
    }
}

static bool is_busy(void *user) {
    chip *c = user;
    return c->busy > 0 && --c->busy > 0;
}

/* Returns what the stored image is filled with, or -1 for none. */
static int start(chip *c, uint8_t unit) {
    uint8_t image[SIZE];
    c->flash = (iol_flash){SECTOR, unit, read_chip, erase, program, is_busy, c};
    c->power = FOREVER;
    c->busy = 0;
    assert_true(iol_flash_store_init(&c->store, &c->flash, c->copy, SIZE));
    if (!iol_flash_store_load(&c->store, image, SIZE)) {
        return -1;
    }
    assert_memory_equal(image, image + 1, SIZE - 1);
    return image[0];
}

static iol_flash_store_state finish(chip *c) {
    iol_flash_store_state state = IOL_FLASH_WRITING;
    while (state == IOL_FLASH_WRITING) {
        unsigned before = c->operations;
        state = iol_flash_store_process(&c->store);
        assert_in_range(c->operations - before, 0, 1);
    }
    return state;
}

static iol_flash_store_state store(chip *c, int filling) {
    uint8_t image[SIZE];
    unsigned before = c->operations;
    memset(image, filling, SIZE);
    iol_flash_store_save(&c->store, image, SIZE);
    assert_int_equal(c->operations, before);
    return finish(c);
}

static void cut_at_every_octet(const chip *before, uint8_t unit, int old) {
    bool completed = false;
    for (size_t power = 1; !completed; power++) {
        chip c = *before;
        start(&c, unit);
        c.power = power;
        store(&c, old + 1);
        completed = c.power > 0;
        int found = start(&c, unit);
        assert_true(found == old + 1 || (found == old && !completed));

        /* A second cut finds the traces of the first. */
        c.power = 1 + power * 7 % (SECTOR + SIZE);
        store(&c, 200);
        int then = start(&c, unit);
        assert_true(then == found || then == 200);
        assert_int_equal(store(&c, 0xFF), IOL_FLASH_STORED);
        assert_int_equal(start(&c, unit), 0xFF);
    }
}

TEST(a_cut_at_any_octet_leaves_the_old_or_the_new_image) {
    static const uint8_t units[] = {1, 4, 8, 32};
    for (size_t i = 0; i < IOL_COUNT(units); i++) {
        chip c = {0}; /* not even erased */
        for (int old = -1; old < 10; old++) {
            assert_int_equal(start(&c, units[i]), old);
            cut_at_every_octet(&c, units[i], old);
            store(&c, old + 1);
        }
        assert_in_range(c.erasures, 4, 6);
    }
}

TEST(the_format_stays_readable) {
    chip c = {0};
    start(&c, 4);
    store(&c, 0xAB);
    /* The CRC is zlib's. */
    assert_octets(c.octets, 36,
                  "01 00 0015 00000001 ababababababababababababababababababababab ffffff 3368da58");
}

TEST(a_change_during_a_write_is_stored_after_it) {
    chip c = {0};
    uint8_t image[SIZE] = {0};
    start(&c, 1);
    iol_flash_store_save(&c.store, image, SIZE);
    while (c.operations < SIZE) {
        iol_flash_store_process(&c.store);
    }
    memset(image, 2, SIZE);
    iol_flash_store_save(&c.store, image, SIZE);
    assert_int_equal(finish(&c), IOL_FLASH_STORED);
    assert_int_equal(c.octets[8 + SIZE - 1], 0);
    assert_int_equal(start(&c, 1), 2);
}

TEST(the_same_image_is_not_written_again) {
    chip c = {0};
    start(&c, 4);
    store(&c, 1);
    unsigned before = c.operations;
    assert_int_equal(store(&c, 1), IOL_FLASH_STORED);
    assert_int_equal(c.operations, before);
}

TEST(worn_flash_is_reported_and_keeps_the_old_image) {
    chip c = {0};
    start(&c, 4);
    for (int i = 1; i <= 6; i++) {
        store(&c, i);
    }
    c.is_worn_out = true;
    assert_int_equal(store(&c, 7), IOL_FLASH_FAILED);
    assert_int_equal(start(&c, 4), 6);
}

TEST(another_size_is_not_loaded_and_too_large_a_one_is_refused) {
    chip c = {0};
    uint8_t image[SECTOR] = {0};
    start(&c, 4);
    store(&c, 1);
    assert_true(iol_flash_store_init(&c.store, &c.flash, c.copy, SIZE + 1));
    assert_false(iol_flash_store_load(&c.store, image, SIZE + 1));
    assert_false(iol_flash_store_init(&c.store, &c.flash, image, SECTOR));
    iol_flash_store_save(&c.store, image, SECTOR);
    assert_int_equal(finish(&c), IOL_FLASH_FAILED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cut_at_any_octet_leaves_the_old_or_the_new_image),
        cmocka_unit_test(the_format_stays_readable),
        cmocka_unit_test(a_change_during_a_write_is_stored_after_it),
        cmocka_unit_test(the_same_image_is_not_written_again),
        cmocka_unit_test(worn_flash_is_reported_and_keeps_the_old_image),
        cmocka_unit_test(another_size_is_not_loaded_and_too_large_a_one_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
