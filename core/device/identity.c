/* What the device is to its master: one of its DeviceIDs, at revision 1.0 or 1.1 (clause 9.3.3). */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/octets.h"

static const iol_identity *identity_by_number(const iol_device_config *config, unsigned number) {
    return number == 0 ? &config->identity : &config->compatible[number - 1];
}

void iol_device_assume_identity(iol_device *device, unsigned number) {
    number = number <= device->config->compatible_count ? number : 0;
    device->identity_number = (uint8_t)number;
    iol_page_encode(device->page, identity_by_number(device->config, number));
    device->wanted[0] = device->page[IOL_PAGE_REVISION];
    memcpy(device->wanted + 1, device->page + IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH);
}

void iol_device_restart_handlers(iol_device *device) {
    device->master_identified = false;
    device->legacy = false;
    device->notices |= IOL_NOTICE_COM_LOST;
    device->isdu.phase = IOL_DEVICE_ISDU_IDLE;
    iol_device_assume_identity(device, device->identity_number);
    iol_device_events_restart(device);
}

/* Becomes what the master wrote to the page, as far as the device can. */
static void check_compatibility(iol_device *device) {
    const iol_device_config *config = device->config;
    bool wants_1_0 = device->wanted[0] == IOL_REVISION_1_0;
    uint32_t wanted_id = iol_get_be(device->wanted + 1, IOL_DEVICE_ID_LENGTH);
    unsigned chosen = device->identity_number;
    for (unsigned number = 0; number <= config->compatible_count; number++) {
        if (identity_by_number(config, number)->device_id == wanted_id) {
            chosen = number;
        }
    }
    if (chosen != device->identity_number) {
        device->notices |= IOL_NOTICE_IDENTITY;
    }
    iol_device_assume_identity(device, chosen);
    if (wants_1_0 && config->compatible_with_1_0) {
        device->page[IOL_PAGE_REVISION] = device->wanted[0] = IOL_REVISION_1_0;
    }
}

void iol_device_identify(iol_device *device, unsigned command) {
    if (command == IOL_MCMD_MASTER_IDENT) {
        device->master_identified = true;
    } else {
        check_compatibility(device);
    }
}

bool iol_device_choose_layout(iol_device *device) {
    iol_identity identity = {.capability = device->page[IOL_PAGE_CAPABILITY],
                             .revision = device->page[IOL_PAGE_REVISION],
                             .pd_in = device->page[IOL_PAGE_PD_IN],
                             .pd_out = device->page[IOL_PAGE_PD_OUT]};
    bool legacy_master = device->state == IOL_DEVICE_STARTUP && !device->master_identified;
    if (legacy_master && identity.revision != IOL_REVISION_1_0) {
        if (!device->config->compatible_with_1_0) {
            return false;
        }
        identity.revision = IOL_REVISION_1_0;
    }
    device->legacy = identity.revision == IOL_REVISION_1_0;
    iol_operate_layout(&identity, &device->layout);
    return true;
}
