/* Direct Parameter page 1 (annex B.1). */
#ifndef IOLAB_CORE_LINK_PAGE_H
#define IOLAB_CORE_LINK_PAGE_H

#include <iolab/link.h>

enum iol_page_address {
    IOL_PAGE_MASTER_COMMAND = 0x00,
    IOL_PAGE_MASTER_CYCLE_TIME = 0x01,
    IOL_PAGE_MIN_CYCLE_TIME = 0x02,
    IOL_PAGE_CAPABILITY = 0x03,
    IOL_PAGE_REVISION = 0x04,
    IOL_PAGE_PD_IN = 0x05,
    IOL_PAGE_PD_OUT = 0x06,
    IOL_PAGE_VENDOR_ID = 0x07,
    IOL_PAGE_DEVICE_ID = 0x09,
    IOL_PAGE_FUNCTION_ID = 0x0C,
    IOL_PAGE_RESERVED = 0x0E,
    IOL_PAGE_SYSTEM_COMMAND = 0x0F,
};

#define IOL_DEVICE_ID_LENGTH 3

enum iol_master_command {
    IOL_MCMD_FALLBACK = 0x5A,
    IOL_MCMD_MASTER_IDENT = 0x95,
    IOL_MCMD_DEVICE_IDENT = 0x96,
    IOL_MCMD_DEVICE_STARTUP = 0x97,
    IOL_MCMD_OUTPUTS_VALID = 0x98, /* ProcessDataOutputOperate */
    IOL_MCMD_DEVICE_OPERATE = 0x99,
    IOL_MCMD_DEVICE_PREOPERATE = 0x9A,
};

/* Both touch only the addresses that an iol_identity holds. */
void iol_page_encode(uint8_t page[IOL_PAGE_SIZE], const iol_identity *identity);
iol_identity iol_page_decode(const uint8_t page[IOL_PAGE_SIZE]);

#define IOL_PREOPERATE_CODE(capability) ((capability) >> 4 & 3U)

/* `size_code` is 0 to 3, for 1, 2, 8 or 32 octets of OD. */
void iol_layout_without_process_data(iol_layout *layout, unsigned size_code);

/* iol_operate_layout() for revision 1.1 without interleave, and without checks. It calls each
 * TYPE_2_x TYPE_2_V, which is the same on the wire. */
void iol_variable_layout(const iol_identity *identity, iol_layout *layout);

inline uint8_t iol_pd_octets(uint8_t code) {
    return (uint8_t)((iol_pd_bits(code) + 7U) / 8U);
}

#endif
