#ifndef IOLAB_HOST_TRACE_FORMATS_HEX_H
#define IOLAB_HOST_TRACE_FORMATS_HEX_H

#include <stdint.h>

#define IOL_NO_DIGIT 16U

static inline unsigned iol_hex_digit(char character) {
    unsigned digit = (uint8_t)character - (unsigned)'0';
    unsigned letter = ((uint8_t)character | (unsigned)' ') - 'a';
    return digit < 10 ? digit : letter < 6 ? letter + 10 : IOL_NO_DIGIT;
}

#endif
