/* Values at their place in a parameter or in process data: `length` octets, big-endian, with bit
 * offsets counted from the lowest bit of the last. The accessors that `iolab iodd gen-c` writes are
 * made of these. Freestanding. The place must lie within the octets. */
#ifndef IOLAB_BITS_H
#define IOLAB_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* 1 to 32 bits. */
static inline uint32_t iol_bits_get(const uint8_t *octets, size_t length, size_t offset,
                                    unsigned bits) {
    uint32_t value = 0;
    for (unsigned done = 0; done < bits;) {
        unsigned shift = (unsigned)((offset + done) % 8);
        value |= (uint32_t)(octets[length - 1 - (offset + done) / 8] >> shift) << done;
        done += 8 - shift;
    }
    return value & UINT32_MAX >> (32 - bits);
}

/* Takes the low bits of the value, and keeps all others of the octets. */
static inline void iol_bits_set(uint8_t *octets, size_t length, size_t offset, unsigned bits,
                                uint32_t value) {
    uint32_t mask = UINT32_MAX >> (32 - bits);
    for (unsigned done = 0; done < bits;) {
        unsigned shift = (unsigned)((offset + done) % 8);
        uint8_t *octet = &octets[length - 1 - (offset + done) / 8];
        *octet = (uint8_t)((*octet & ~(mask >> done << shift)) | (value & mask) >> done << shift);
        done += 8 - shift;
    }
}

static inline int32_t iol_bits_get_signed(const uint8_t *octets, size_t length, size_t offset,
                                          unsigned bits) {
    uint32_t sign = UINT32_C(1) << (bits - 1);
    return (int32_t)((iol_bits_get(octets, length, offset, bits) ^ sign) - sign);
}

/* 33 to 64 bits. */
static inline uint64_t iol_bits_get_wide(const uint8_t *octets, size_t length, size_t offset,
                                         unsigned bits) {
    return (uint64_t)iol_bits_get(octets, length, offset + 32, bits - 32) << 32 |
           iol_bits_get(octets, length, offset, 32);
}

static inline int64_t iol_bits_get_wide_signed(const uint8_t *octets, size_t length, size_t offset,
                                               unsigned bits) {
    uint64_t sign = UINT64_C(1) << (bits - 1);
    return (int64_t)((iol_bits_get_wide(octets, length, offset, bits) ^ sign) - sign);
}

static inline void iol_bits_set_wide(uint8_t *octets, size_t length, size_t offset, unsigned bits,
                                     uint64_t value) {
    iol_bits_set(octets, length, offset, 32, (uint32_t)value);
    iol_bits_set(octets, length, offset + 32, bits - 32, (uint32_t)(value >> 32));
}

/* These only copy bits, and so need no floating-point library. */
static inline float iol_bits_get_float(const uint8_t *octets, size_t length, size_t offset,
                                       unsigned bits) {
    uint32_t pattern = iol_bits_get(octets, length, offset, bits);
    float value;
    memcpy(&value, &pattern, sizeof value);
    return value;
}

static inline void iol_bits_set_float(uint8_t *octets, size_t length, size_t offset, unsigned bits,
                                      float value) {
    uint32_t pattern;
    memcpy(&pattern, &value, sizeof pattern);
    iol_bits_set(octets, length, offset, bits, pattern);
}

/* `value` has bits / 8 octets. */
static inline void iol_bits_get_octets(const uint8_t *octets, size_t length, size_t offset,
                                       unsigned bits, uint8_t *value) {
    for (; bits > 0; bits -= 8) {
        *value++ = (uint8_t)iol_bits_get(octets, length, offset + bits - 8, 8);
    }
}

static inline void iol_bits_set_octets(uint8_t *octets, size_t length, size_t offset, unsigned bits,
                                       const uint8_t *value) {
    for (; bits > 0; bits -= 8) {
        iol_bits_set(octets, length, offset + bits - 8, 8, *value++);
    }
}

/* `text` has room for bits / 8 characters and a 0. */
static inline void iol_bits_get_text(const uint8_t *octets, size_t length, size_t offset,
                                     unsigned bits, char *text) {
    iol_bits_get_octets(octets, length, offset, bits, (uint8_t *)text);
    text[bits / 8] = '\0';
}

/* Pads with 0. False, with nothing changed, if the text is too long. */
static inline bool iol_bits_set_text(uint8_t *octets, size_t length, size_t offset, unsigned bits,
                                     const char *text) {
    if (strlen(text) > bits / 8) {
        return false;
    }
    for (; bits > 0; bits -= 8) {
        iol_bits_set(octets, length, offset + bits - 8, 8, *text ? (uint8_t)*text++ : 0U);
    }
    return true;
}

#endif
