/* The coding of one M-sequence (annex A.1):
 *
 *     master: MC CKT [PDout] [OD, if writing]      device: [OD, if reading] [PDin] CKS */
#ifndef IOLAB_CORE_LINK_M_SEQUENCE_H
#define IOLAB_CORE_LINK_M_SEQUENCE_H

#include <iolab/link.h>
#include <string.h>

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
#define IOL_CHECKSUM_SEED 0x52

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

/* A message and its reply together. */
static inline size_t iol_m_sequence_length(iol_layout layout) {
    return IOL_HEADER_LENGTH + (size_t)layout.pd_out + layout.od + layout.pd_in + 1;
}

inline uint8_t iol_xor(const uint8_t *octets, size_t length) {
    uint8_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum ^= octets[i];
    }
    return sum;
}

/* A single load or store, even under -ffreestanding. */
#ifdef __GNUC__
#define IOL_COPY_WORD(to, from) __builtin_memcpy(to, from, sizeof(uint32_t))
#else
#define IOL_COPY_WORD(to, from) memcpy(to, from, sizeof(uint32_t))
#endif

/* Copies, and returns the XOR of the octets. */
inline uint8_t iol_copy_and_xor(uint8_t *to, const uint8_t *from, size_t length) {
    uint32_t sum = 0;
    while (length % sizeof sum != 0) {
        length--;
        sum ^= to[length] = from[length];
    }
    while (length > 0) {
        uint32_t word = 0;
        length -= sizeof word;
        IOL_COPY_WORD(&word, from + length);
        IOL_COPY_WORD(to + length, &word);
        sum ^= word;
    }
    sum ^= sum >> 16;
    return (uint8_t)(sum ^ sum >> 8);
}

extern const uint8_t iol_nibble_folds[2][16];

/* Eight bits folded to the checksum's six. The fold of an XOR is the XOR of the folds. */
inline uint8_t iol_fold(uint8_t sum) {
    return iol_nibble_folds[0][sum & 0x0F] ^ iol_nibble_folds[1][sum >> 4];
}

/* The six checksum bits, from the XOR of a message's octets in which those bits are 0. */
static inline uint8_t iol_checksum_of_xor(uint8_t sum) {
    return iol_fold(sum ^ IOL_CHECKSUM_SEED);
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
