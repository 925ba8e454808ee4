/* Copies of the image are appended to one sector, and when that is full, to the other, which is
 * erased first. The sector with the newest whole copy is never erased. A copy fills a slot:
 *
 *     version (1), 0 (1), size (2), sequence number (4), image, 0xFF to fill up, CRC-32 (4)
 *
 * The CRC is written last, so a copy that was cut short does not count. */
#include <string.h>

#include <iolab/flash_store.h>

#include "core/link/octets.h"

#define FORMAT_VERSION 1
#define WORD 4
#define HEADER (2 * WORD)
#define ERASED 0xFF
#define NOWHERE UINT32_MAX
#define CRC_POLYNOMIAL 0xEDB88320U
#define MAX_FAILURES 3

enum phase {
    IDLE,
    CHOOSING,
    PROGRAMMING,
    CHECKING,
};

static uint32_t add_to_crc(uint32_t crc, uint8_t octet) {
    crc ^= octet;
    for (unsigned bit = 0; bit < 8; bit++) {
        crc = crc >> 1 ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
    }
    return crc;
}

static uint8_t unit_of(const iol_flash *flash) {
    return flash->unit ? flash->unit : 1;
}

static uint32_t read_number(const iol_flash_store *store, uint32_t address, size_t length) {
    uint8_t octets[WORD];
    store->flash->read(store->flash->user, address, octets, length);
    return iol_get_be(octets, length);
}

static uint32_t signature(const iol_flash_store *store) {
    return (uint32_t)FORMAT_VERSION << 24 | store->size;
}

static bool is_whole(const iol_flash_store *store, uint32_t slot) {
    uint32_t crc = UINT32_MAX;
    uint32_t end = slot + store->slot_size - WORD;
    for (uint32_t at = slot; at < end; at++) {
        crc = add_to_crc(crc, (uint8_t)read_number(store, at, 1));
    }
    return ~crc == read_number(store, end, WORD);
}

static bool is_blank(const iol_flash_store *store, uint32_t slot) {
    for (uint32_t i = 0; i < store->slot_size; i++) {
        if (read_number(store, slot + i, 1) != ERASED) {
            return false;
        }
    }
    return true;
}

/* From the end, since only the last whole copy of a sector can be the newest. */
static void scan(iol_flash_store *store, uint32_t sector) {
    for (uint32_t i = store->flash->sector_size / store->slot_size; i-- > 0;) {
        uint32_t slot = sector + i * store->slot_size;
        uint32_t sequence = read_number(store, slot + WORD, WORD);
        if (read_number(store, slot, WORD) == signature(store) && sequence > store->sequence &&
            is_whole(store, slot)) {
            store->newest = store->target = slot;
            store->sequence = sequence;
        }
    }
}

bool iol_flash_store_init(iol_flash_store *store, const iol_flash *flash, void *copy, size_t size) {
    uint32_t unit = unit_of(flash);
    uint32_t slot_size = ((uint16_t)size + IOL_FLASH_OVERHEAD + unit - 1U) / unit * unit;
    *store = (iol_flash_store){
        .flash = flash, .copy = copy, .newest = NOWHERE, .target = NOWHERE, .size = (uint16_t)size};
    if (size > UINT16_MAX || unit > IOL_FLASH_MAX_UNIT || slot_size > flash->sector_size) {
        return false;
    }
    store->slot_size = slot_size;
    scan(store, 0);
    scan(store, flash->sector_size);
    return true;
}

bool iol_flash_store_load(void *user, void *image, size_t size) {
    const iol_flash_store *store = user;
    if (store->newest == NOWHERE || size != store->size) {
        return false;
    }
    store->flash->read(store->flash->user, store->newest + HEADER, image, size);
    return true;
}

void iol_flash_store_save(void *user, const void *image, size_t size) {
    iol_flash_store *store = user;
    bool fits = store->slot_size > 0 && size == store->size;
    store->wanted = fits ? image : NULL;
    store->failures = fits ? 0 : MAX_FAILURES;
}

static bool is_stored_already(const iol_flash_store *store) {
    for (uint32_t i = 0; store->newest != NOWHERE && i < store->size; i++) {
        if (read_number(store, store->newest + HEADER + i, 1) != store->copy[i]) {
            return false;
        }
    }
    return store->newest != NOWHERE;
}

static void begin(iol_flash_store *store) {
    memcpy(store->copy, store->wanted, store->size);
    store->wanted = NULL;
    store->failures = 0;
    store->phase = is_stored_already(store) ? IDLE : CHOOSING;
}

/* Takes the next slot, unless an interrupted write has been there. */
static void choose_slot(iol_flash_store *store) {
    const iol_flash *flash = store->flash;
    if (store->target != NOWHERE &&
        store->target % flash->sector_size + 2 * store->slot_size <= flash->sector_size) {
        store->target += store->slot_size;
        if (!is_blank(store, store->target)) {
            return;
        }
    } else {
        store->target = store->newest < flash->sector_size ? flash->sector_size : 0;
        flash->erase(flash->user, store->target);
    }
    store->sequence++;
    store->written = 0;
    store->checksum = UINT32_MAX;
    store->phase = PROGRAMMING;
}

static uint8_t octet_of(uint32_t word, uint32_t position) {
    return (uint8_t)(word >> 8 * (WORD - 1 - position));
}

static uint8_t next_octet(iol_flash_store *store) {
    uint32_t at = store->written++;
    uint32_t crc_at = store->slot_size - WORD;
    if (at >= crc_at) {
        return octet_of(~store->checksum, at - crc_at);
    }
    uint8_t octet = ERASED;
    if (at < HEADER) {
        octet = octet_of(at < WORD ? signature(store) : store->sequence, at % WORD);
    } else if (at - HEADER < store->size) {
        octet = store->copy[at - HEADER];
    }
    store->checksum = add_to_crc(store->checksum, octet);
    return octet;
}

static void program_unit(iol_flash_store *store) {
    const iol_flash *flash = store->flash;
    uint8_t octets[IOL_FLASH_MAX_UNIT];
    uint32_t address = store->target + store->written;
    for (size_t i = 0; i < unit_of(flash); i++) {
        octets[i] = next_octet(store);
    }
    flash->program(flash->user, address, octets);
    store->phase = store->written < store->slot_size ? PROGRAMMING : CHECKING;
}

static void check(iol_flash_store *store) {
    /* An older copy that a failed erasure left there is whole too. */
    if (read_number(store, store->target + WORD, WORD) == store->sequence &&
        is_whole(store, store->target)) {
        store->newest = store->target;
        store->phase = IDLE;
    } else {
        store->phase = ++store->failures < MAX_FAILURES ? CHOOSING : IDLE;
    }
}

iol_flash_store_state iol_flash_store_process(iol_flash_store *store) {
    const iol_flash *flash = store->flash;
    if (store->phase == IDLE && !store->wanted) {
        return store->failures < MAX_FAILURES ? IOL_FLASH_STORED : IOL_FLASH_FAILED;
    }
    if (flash->is_busy && flash->is_busy(flash->user)) {
        return IOL_FLASH_WRITING;
    }
    if (store->phase == IDLE) {
        begin(store);
    } else if (store->phase == CHOOSING) {
        choose_slot(store);
    } else if (store->phase == PROGRAMMING) {
        program_unit(store);
    } else {
        check(store);
    }
    return IOL_FLASH_WRITING;
}
