/* Digits, for the loops that decide how fast a capture is read. */
#ifndef IOLAB_HOST_TRACE_FORMATS_DIGITS_H
#define IOLAB_HOST_TRACE_FORMATS_DIGITS_H

#include <stdint.h>

#define IOL_NO_DIGIT 16U
#define IOL_SAFE_DIGITS 18 /* so many decimal ones fit 63 bits */

static inline unsigned iol_hex_digit(char character) {
    unsigned digit = (uint8_t)character - (unsigned)'0';
    unsigned letter = ((uint8_t)character | (unsigned)' ') - 'a';
    return digit < 10 ? digit : letter < 6 ? letter + 10 : IOL_NO_DIGIT;
}

/* Appends the decimal digits at `text` to `*number`, which may wrap, and returns what follows. */
static inline const char *iol_digits_append(const char *text, uint64_t *number) {
    uint64_t sum = *number;
    for (unsigned digit; (digit = (uint8_t)*text - (unsigned)'0') < 10; text++) {
        sum = sum * 10 + digit;
    }
    *number = sum;
    return text;
}

#endif
