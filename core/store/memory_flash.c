#include <string.h>

#include <iolab/flash_store.h>

#define ERASED 0xFF

static void read_memory(void *user, uint32_t address, uint8_t *octets, size_t length) {
    memcpy(octets, ((const iol_memory_flash *)user)->octets + address, length);
}

static void erase_memory(void *user, uint32_t address) {
    const iol_memory_flash *memory = user;
    memset(memory->octets + address, ERASED, memory->flash.sector_size);
}

static void program_memory(void *user, uint32_t address, const uint8_t *octets) {
    const iol_memory_flash *memory = user;
    for (size_t i = 0; i < memory->flash.unit; i++) {
        memory->octets[address + i] &= octets[i];
    }
}

void iol_memory_flash_init(iol_memory_flash *memory, uint8_t *octets, uint32_t sector_size,
                           uint8_t unit) {
    memory->octets = octets;
    memory->flash = (iol_flash){.sector_size = sector_size,
                                .unit = unit ? unit : 1,
                                .read = read_memory,
                                .erase = erase_memory,
                                .program = program_memory,
                                .user = memory};
}
