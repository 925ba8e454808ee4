#include "core/link/page.h"

#include <string.h>

#include "core/link/octets.h"

#define CYCLE_BASE_SHIFT 6
#define CYCLE_MULTIPLIER_MASK 0x3FU
#define PD_IN_OCTETS 0x80
#define PD_LENGTH_MASK 0x1F

/* An iol_identity starts with the page's single octets, in the page's order. */
#define SINGLE_OCTETS (IOL_PAGE_VENDOR_ID - IOL_PAGE_MIN_CYCLE_TIME)
_Static_assert(offsetof(iol_identity, pd_out) == SINGLE_OCTETS - 1, "no padding between them");

extern inline uint8_t iol_pd_octets(uint8_t code);

void iol_page_encode(uint8_t page[IOL_PAGE_SIZE], const iol_identity *identity) {
    memcpy(page + IOL_PAGE_MIN_CYCLE_TIME, identity, SINGLE_OCTETS);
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
    /* Table B.3, in units of 100 us. */
    static const struct {
        uint16_t offset;
        uint16_t step;
    } bases[] = {{0, 1}, {64, 4}, {320, 16}, {0, 0}};
    unsigned base = code >> CYCLE_BASE_SHIFT;
    return 100U * (bases[base].offset + bases[base].step * (code & CYCLE_MULTIPLIER_MASK));
}

uint16_t iol_pd_bits(uint8_t code) {
    unsigned length = code & PD_LENGTH_MASK;
    return (uint16_t)(code & PD_IN_OCTETS ? 8 * (length + 1) : length);
}
