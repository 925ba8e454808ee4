#include "host/sim/can_bits.h"

#define ID_BITS 11
#define CONTROL_BITS 3 /* RTR, IDE, r0 */
#define LENGTH_BITS 4
#define OCTET_BITS 8
#define CRC_BITS 15
#define CRC_POLYNOMIAL 0x4599U
#define STUFF_AFTER 5

typedef struct encoder {
    iol_can_bits *bits;
    unsigned crc;
    unsigned level;
    unsigned run;
} encoder;

static void put(encoder *self, unsigned value, unsigned width) {
    while (width-- > 0) {
        unsigned level = value >> width & 1U;
        unsigned carry = (self->crc >> (CRC_BITS - 1) ^ level) & 1U;
        self->crc = self->crc << 1 ^ carry * CRC_POLYNOMIAL;
        self->run = level == self->level ? self->run + 1 : 1;
        self->level = level;
        self->bits->levels[self->bits->count++] = (uint8_t)level;
        if (self->run == STUFF_AFTER) {
            self->level = !level;
            self->run = 1;
            self->bits->levels[self->bits->count++] = (uint8_t)self->level;
        }
    }
}

void iol_can_encode(const iol_can_frame *frame, iol_can_bits *bits) {
    encoder self = {.bits = bits, .level = 1};
    bits->count = 0;
    put(&self, 0, 1);
    put(&self, frame->id, ID_BITS);
    put(&self, 0, CONTROL_BITS);
    put(&self, frame->length, LENGTH_BITS);
    for (unsigned i = 0; i < frame->length && i < IOL_CAN_MAX_DATA; i++) {
        put(&self, frame->data[i], OCTET_BITS);
    }
    put(&self, self.crc, CRC_BITS);
}
