#include "core/link/m_sequence.h"

extern inline uint8_t iol_xor(const uint8_t *octets, size_t length);
extern inline uint8_t iol_copy_and_xor(uint8_t *to, const uint8_t *from, size_t length);
extern inline uint8_t iol_fold(uint8_t sum);

/* The equations of annex A.1.6. */
#define BIT(d, n) ((d) >> (n)&1)
#define PAIR(d, n) (BIT(d, n) ^ BIT(d, (n) + 1))
#define COLUMN(d, n) (BIT(d, n) ^ BIT(d, (n) + 2) ^ BIT(d, (n) + 4) ^ BIT(d, (n) + 6))
#define FOLD(d)                                                                                    \
    (COLUMN(d, 1) << 5 | COLUMN(d, 0) << 4 | PAIR(d, 6) << 3 | PAIR(d, 4) << 2 | PAIR(d, 2) << 1 | \
     PAIR(d, 0))
#define FOUR(first, step)                                                                          \
    FOLD((first) * (step)), FOLD(((first) + 1) * (step)), FOLD(((first) + 2) * (step)),            \
        FOLD(((first) + 3) * (step))

const uint8_t iol_nibble_folds[2][16] = {
    {FOUR(0, 0x01), FOUR(4, 0x01), FOUR(8, 0x01), FOUR(12, 0x01)},
    {FOUR(0, 0x10), FOUR(4, 0x10), FOUR(8, 0x10), FOUR(12, 0x10)},
};
