/* The page channel (annex B.1). */
#include "core/link/page.h"
#include "core/device/handlers.h"

uint8_t iol_device_page_read(const iol_device *device, unsigned address) {
    if (address < IOL_PAGE_SIZE) {
        return address == IOL_PAGE_SYSTEM_COMMAND ? 0 : device->page[address];
    }
    return device->config->page_2 ? device->config->page_2[address - IOL_PAGE_SIZE] : 0;
}

static bool is_retry(const iol_device *device, uint8_t system_command) {
    return device->receiver.last_header[0] == device->buffer.octets[0] &&
           system_command == device->page[IOL_PAGE_SYSTEM_COMMAND];
}

void iol_device_page_write(iol_device *device, unsigned address, uint8_t value) {
    const iol_device_config *config = device->config;
    if (address >= IOL_PAGE_SIZE) {
        if (config->page_2 && config->page_2_writable >> (address - IOL_PAGE_SIZE) & 1) {
            config->page_2[address - IOL_PAGE_SIZE] = value;
            device->notices |= IOL_NOTICE_PAGE_2;
        }
    } else if (address == IOL_PAGE_MASTER_CYCLE_TIME) {
        device->page[address] = value;
    } else if (address == IOL_PAGE_REVISION) {
        device->wanted[0] = value;
    } else if (address >= IOL_PAGE_DEVICE_ID && address < IOL_PAGE_FUNCTION_ID) {
        device->wanted[1 + address - IOL_PAGE_DEVICE_ID] = value;
    } else if (address == IOL_PAGE_SYSTEM_COMMAND &&
               !(device->page[IOL_PAGE_CAPABILITY] & IOL_CAPABILITY_ISDU) &&
               !is_retry(device, value)) {
        device->page[address] = value;
        device->notices |= IOL_NOTICE_SYSTEM_COMMAND;
    }
}
