/* Uses the core and nothing else. Exits with 0 if an image comes back from flash. */
#include <iolab/flash_store.h>
#include <iolab/version.h>

#if IOL_VERSION < IOL_VERSION_OF(0, 1, 0)
#error "iolab is too old"
#endif

#define SECTOR_SIZE 64

int main(void) {
    static uint8_t sectors[2 * SECTOR_SIZE];
    const uint16_t image = 0x1234;
    uint16_t copy = 0;
    uint16_t loaded = 0;
    iol_memory_flash memory;
    iol_flash_store store;
    iol_memory_flash_init(&memory, sectors, SECTOR_SIZE, 1);
    iol_flash_store_init(&store, &memory.flash, &copy, sizeof copy);
    iol_flash_store_save(&store, &image, sizeof image);
    while (iol_flash_store_process(&store) == IOL_FLASH_WRITING) {
    }
    return iol_flash_store_load(&store, &loaded, sizeof loaded) && loaded == image ? 0 : 1;
}
