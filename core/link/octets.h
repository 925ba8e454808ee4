/* Big-endian numbers of one to four octets. */
#ifndef IOLAB_CORE_LINK_OCTETS_H
#define IOLAB_CORE_LINK_OCTETS_H

#include <stddef.h>
#include <stdint.h>

inline uint32_t iol_get_be(const uint8_t *octets, size_t length) {
    uint32_t value = 0;
    for (size_t i = 0; i < length; i++) {
        value = value << 8 | octets[i];
    }
    return value;
}

inline uint16_t iol_get_be16(const uint8_t *octets) {
    return (uint16_t)(octets[0] << 8 | octets[1]);
}

inline void iol_put_be(uint8_t *octets, size_t length, uint32_t value) {
    for (; length > 0; value >>= 8) {
        octets[--length] = (uint8_t)value;
    }
}

#endif
