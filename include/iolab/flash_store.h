/* Settings in flash memory that survive a power cut at any moment: the next start finds either the
 * image from before the interrupted write, or the new one. Freestanding; all of it runs in the main
 * loop. It is the `load` and `save` of an iol_parameters_config, but takes any image. */
#ifndef IOLAB_FLASH_STORE_H
#define IOLAB_FLASH_STORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_FLASH_MAX_UNIT 32
#define IOL_FLASH_OVERHEAD 12 /* octets that each stored copy takes beside the image */

/* Two sectors of equal size, addressed from 0 as if they were adjacent. Erasing sets all of one to
 * 0xFF; programming only clears bits, and is asked for once per unit between erasures. Members will
 * be added, and 0 will be their default. */
typedef struct iol_flash {
    uint32_t sector_size;
    uint8_t unit; /* octets that are programmed at once, up to IOL_FLASH_MAX_UNIT; 0 for 1 */
    void (*read)(void *user, uint32_t address, uint8_t *octets, size_t length);
    /* These may return before they are done, if `is_busy` says so. Failures need not be reported:
     * the store reads back what it wrote. `octets` is valid only during the call. */
    void (*erase)(void *user, uint32_t address);
    void (*program)(void *user, uint32_t address, const uint8_t *octets);
    bool (*is_busy)(void *user); /* may be NULL */
    void *user;
} iol_flash;

typedef enum iol_flash_store_state {
    IOL_FLASH_STORED = 0,
    IOL_FLASH_WRITING = 1,
    IOL_FLASH_FAILED = 2, /* the last image could not be stored; the next save tries again */
} iol_flash_store_state;

/* Declared so that you can allocate it. Its members are private. */
typedef struct iol_flash_store {
    const iol_flash *flash;
    const void *wanted; /* saved, and not yet begun */
    uint8_t *copy;
    uint32_t slot_size;
    uint32_t newest; /* addresses of slots */
    uint32_t target;
    uint32_t sequence;
    uint32_t written;
    uint32_t checksum;
    uint16_t size;
    uint8_t phase;
    uint8_t failures;
} iol_flash_store;

/* Finds the newest whole image of `size` octets. `copy` is room for one more, and like `flash` must
 * outlive the store. False if a sector cannot hold an image: then every save fails. */
bool iol_flash_store_init(iol_flash_store *store, const iol_flash *flash, void *copy, size_t size);

/* These two take an iol_flash_store as `user`. Loading gives false if nothing is stored. */
bool iol_flash_store_load(void *user, void *image, size_t size);

/* Returns at once. The image stays in place, and is stored as it is when its turn comes. */
void iol_flash_store_save(void *user, const void *image, size_t size);

/* Begins at most one operation of the flash, and never waits. Call it again soon while it returns
 * IOL_FLASH_WRITING. */
iol_flash_store_state iol_flash_store_process(iol_flash_store *store);

/* Flash that is memory, for simulations and boards without any. `octets` holds both sectors. */
typedef struct iol_memory_flash {
    iol_flash flash;
    uint8_t *octets;
} iol_memory_flash;

/* Leaves the content as it is. */
void iol_memory_flash_init(iol_memory_flash *memory, uint8_t *octets, uint32_t sector_size,
                           uint8_t unit);

#ifdef __cplusplus
}
#endif
#endif
