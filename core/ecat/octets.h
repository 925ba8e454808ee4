/* Little-endian numbers of up to eight octets. */
#ifndef IOLAB_CORE_ECAT_OCTETS_H
#define IOLAB_CORE_ECAT_OCTETS_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t iol_get_le(const uint8_t *octets, size_t length) {
    uint64_t value = 0;
    while (length > 0) {
        value = value << 8 | octets[--length];
    }
    return value;
}

static inline uint16_t iol_get_le16(const uint8_t *octets) {
    return (uint16_t)(octets[0] | octets[1] << 8);
}

static inline void iol_put_le(uint8_t *octets, size_t length, uint64_t value) {
    for (size_t i = 0; i < length; i++, value >>= 8) {
        octets[i] = (uint8_t)value;
    }
}

#endif
