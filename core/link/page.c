#include "core/link/page.h"

#include "core/link/octets.h"

#define CYCLE_BASE_SHIFT 6
#define CYCLE_MULTIPLIER_MASK 0x3FU
#define PD_IN_OCTETS 0x80
#define PD_LENGTH_MASK 0x1F

void iol_page_encode(uint8_t page[IOL_PAGE_SIZE], const iol_identity *identity) {
    page[IOL_PAGE_MIN_CYCLE_TIME] = identity->min_cycle_time;
    page[IOL_PAGE_CAPABILITY] = identity->capability;
    page[IOL_PAGE_REVISION] = identity->revision;
    page[IOL_PAGE_PD_IN] = identity->pd_in;
    page[IOL_PAGE_PD_OUT] = identity->pd_out;
    iol_put_be(page + IOL_PAGE_VENDOR_ID, 2, identity->vendor_id);
    iol_put_be(page + IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH, identity->device_id);
    iol_put_be(page + IOL_PAGE_FUNCTION_ID, 2, identity->function_id);
}

iol_identity iol_page_decode(const uint8_t page[IOL_PAGE_SIZE]) {
    return (iol_identity){
        .min_cycle_time = page[IOL_PAGE_MIN_CYCLE_TIME],
        .capability = page[IOL_PAGE_CAPABILITY],
        .revision = page[IOL_PAGE_REVISION],
        .pd_in = page[IOL_PAGE_PD_IN],
        .pd_out = page[IOL_PAGE_PD_OUT],
        .vendor_id = iol_get_be16(page + IOL_PAGE_VENDOR_ID),
        .device_id = iol_get_be(page + IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH),
        .function_id = iol_get_be16(page + IOL_PAGE_FUNCTION_ID),
    };
}

uint32_t iol_cycle_time_us(uint8_t code) {
    uint32_t multiplier = code & CYCLE_MULTIPLIER_MASK;
    switch (code >> CYCLE_BASE_SHIFT) {
    case 0:
        return 100 * multiplier;
    case 1:
        return 6400 + 400 * multiplier;
    case 2:
        return 32000 + 1600 * multiplier;
    default:
        return 0;
    }
}

uint16_t iol_pd_bits(uint8_t code) {
    unsigned length = code & PD_LENGTH_MASK;
    return (uint16_t)(code & PD_IN_OCTETS ? 8 * (length + 1) : length);
}
