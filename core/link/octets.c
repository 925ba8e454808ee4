#include "core/link/octets.h"

/* The one copy of each, for where the compiler does not inline it. */
extern inline uint32_t iol_get_be(const uint8_t *octets, size_t length);
extern inline uint16_t iol_get_be16(const uint8_t *octets);
extern inline void iol_put_be(uint8_t *octets, size_t length, uint32_t value);
