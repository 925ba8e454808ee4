/* The coding of one M-sequence (annex A.1):
 *
 *     master: MC CKT [PDout] [OD, if writing]      device: [OD, if reading] [PDin] CKS */
#ifndef IOLAB_CORE_LINK_M_SEQUENCE_H
#define IOLAB_CORE_LINK_M_SEQUENCE_H

#include <iolab/link.h>

#define IOL_MC_READ 0x80
#define IOL_MC_CHANNEL_MASK 0x60
#define IOL_MC_ADDRESS_MASK 0x1F

enum iol_channel {
    IOL_CHANNEL_PROCESS = 0x00,
    IOL_CHANNEL_PAGE = 0x20,
    IOL_CHANNEL_DIAGNOSIS = 0x40,
    IOL_CHANNEL_ISDU = 0x60,
};

#define IOL_HEADER_LENGTH 2 /* MC and CKT */
#define IOL_CKT_TYPE_MASK 0xC0
#define IOL_CKS_EVENT 0x80
#define IOL_CKS_PD_INVALID 0x40
#define IOL_CHECKSUM_MASK 0x3F

#define IOL_INTERLEAVE_PIECE 2 /* octets of process data in a TYPE_1_1 message */

#define IOL_STARTUP_LAYOUT ((iol_layout){.type = IOL_TYPE_0, .od = 1})

/* The layout's type as bits 7-6 of CKT. */
static inline uint8_t iol_ckt_type(iol_layout layout) {
    return (uint8_t)(layout.type << 2) & IOL_CKT_TYPE_MASK;
}

static inline size_t iol_master_length(iol_layout layout, uint8_t mc) {
    return IOL_HEADER_LENGTH + (size_t)layout.pd_out + (mc & IOL_MC_READ ? 0 : layout.od);
}

static inline size_t iol_reply_length(iol_layout layout, uint8_t mc) {
    return (size_t)(mc & IOL_MC_READ ? layout.od : 0) + layout.pd_in + 1;
}

static inline uint8_t iol_xor(const uint8_t *octets, size_t length) {
    uint8_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum ^= octets[i];
    }
    return sum;
}

/* The six checksum bits, from the XOR of a message's octets in which those bits are 0. */
static inline uint8_t iol_checksum_of_xor(uint8_t sum) {
    unsigned d = sum ^ 0x52U;
    unsigned pairs = d ^ d >> 1;   /* bits 6, 4, 2, 0: c3 to c0 */
    unsigned columns = d ^ d >> 4; /* bits 1 and 0, after one more fold: c5 and c4 */
    columns ^= columns >> 2;
    return (uint8_t)((columns & 3) << 4 | (pairs >> 3 & 8) | (pairs >> 2 & 4) | (pairs >> 1 & 2) |
                     (pairs & 1));
}

/* `check` is the place of CKT or CKS in the message. */
static inline uint8_t iol_checksum(const uint8_t *message, size_t length, size_t check) {
    return iol_checksum_of_xor(iol_xor(message, length) ^ (message[check] & IOL_CHECKSUM_MASK));
}

static inline bool iol_checksum_holds(const uint8_t *message, size_t length, size_t check) {
    return iol_checksum(message, length, check) == (message[check] & IOL_CHECKSUM_MASK);
}

static inline void iol_seal(uint8_t *message, size_t length, size_t check) {
    message[check] =
        (uint8_t)((message[check] & ~IOL_CHECKSUM_MASK) | iol_checksum(message, length, check));
}

#endif
