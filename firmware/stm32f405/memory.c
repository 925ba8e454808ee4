/* The settings' flash, the spare memory and the chip's number. */
#include <string.h>

#include "firmware/stm32f405/chip.h"

#define FIRST_SECTOR 6
#define SECTOR_SIZE (128 * 1024U)
#define CCM_SIZE (64 * 1024U)
#define HEX_DIGIT_BITS 4

extern uint32_t chip_settings[];
extern uint8_t chip_spare_start[], chip_spare_end[], CCM[];

static uint8_t *spare = chip_spare_start;

static void read_flash(void *user, uint32_t address, uint8_t *octets, size_t length) {
    (void)user;
    memcpy(octets, (const uint8_t *)chip_settings + address, length);
}

static void unlock(uint32_t operation) {
    if (FLASH.cr & FLASH_CR_LOCK) {
        FLASH.keyr = FLASH_KEY_1;
        FLASH.keyr = FLASH_KEY_2;
    }
    FLASH.sr = FLASH_SR_ERRORS;
    FLASH.cr = FLASH_CR_PSIZE_1 | operation;
}

static void erase(void *user, uint32_t address) {
    (void)user;
    unlock(FLASH_CR_SER | FLASH_CR_SNB(FIRST_SECTOR + address / SECTOR_SIZE));
    FLASH.cr |= FLASH_CR_STRT;
    __asm__ volatile("dsb" ::: "memory");
}

static void program(void *user, uint32_t address, const uint8_t *octets) {
    uint32_t word = 0;
    (void)user;
    memcpy(&word, octets, sizeof word);
    unlock(FLASH_CR_PG);
    ((volatile uint32_t *)chip_settings)[address / sizeof word] = word;
    __asm__ volatile("dsb" ::: "memory");
}

static bool is_busy(void *user) {
    (void)user;
    if (FLASH.sr & FLASH_SR_BSY) {
        return true;
    }
    if (!(FLASH.cr & FLASH_CR_LOCK)) {
        FLASH.cr = FLASH_CR_LOCK;
    }
    return false;
}

const iol_flash *board_flash(size_t image_size) {
    static const iol_flash flash = {.sector_size = SECTOR_SIZE,
                                    .unit = sizeof(uint32_t),
                                    .read = read_flash,
                                    .erase = erase,
                                    .program = program,
                                    .is_busy = is_busy};
    static iol_memory_flash stand_in;
    if (!chip_is_emulated) {
        return &flash;
    }
    /* Nothing clears the spare memory, so this lasts through a reset. */
    uint32_t sector_size = (image_size + IOL_FLASH_OVERHEAD + flash.unit) / flash.unit * flash.unit;
    iol_memory_flash_init(&stand_in, spare, sector_size, flash.unit);
    spare += 2 * sector_size;
    return &stand_in.flash;
}

uint8_t *board_spare_memory(size_t *size) {
    /* Not every QEMU has the core-coupled memory. */
    *size = chip_is_emulated ? (uintptr_t)chip_spare_end - (uintptr_t)spare : CCM_SIZE;
    return chip_is_emulated ? spare : CCM;
}

/* The chip's 96 bits, folded to 64. */
void board_serial_number(char text[BOARD_SERIAL_NUMBER_LENGTH + 1]) {
    uint64_t number = chip_is_emulated ? 1 : (uint64_t)(UID[2] ^ UID[1]) << 32 | UID[0];
    text[BOARD_SERIAL_NUMBER_LENGTH] = '\0';
    for (size_t i = BOARD_SERIAL_NUMBER_LENGTH; i-- > 0; number >>= HEX_DIGIT_BITS) {
        text[i] = "0123456789ABCDEF"[number % BIT(HEX_DIGIT_BITS)];
    }
}
