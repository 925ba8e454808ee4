#include "host/script/text.h"

#include <inttypes.h>
#include <stdio.h>

#include <iolab/sim.h>

#include "host/base/utf8.h"

#define MINUTE (60 * IOL_SECOND)
#define HOUR (60 * MINUTE)

void iol_text_add_list(iol_text *text, const char *format, va_list values) {
    size_t room = sizeof text->characters - text->length;
    int length = vsnprintf(text->characters + text->length, room, format, values);
    if (length > 0) {
        text->length += (size_t)length < room ? (size_t)length : room - 1;
    }
}

void iol_text_add(iol_text *text, const char *format, ...) {
    va_list values;
    va_start(values, format);
    iol_text_add_list(text, format, values);
    va_end(values);
}

void iol_text_add_duration(iol_text *text, uint64_t ns) {
    if (ns >= MINUTE) {
        bool hours = ns >= HOUR;
        uint64_t whole = hours ? HOUR : MINUTE;
        iol_text_add(text, "%" PRIu64 "%s", ns / whole, hours ? "h" : "min");
        if (ns % whole > 0) {
            iol_text_add(text, " ");
            iol_text_add_duration(text, ns % whole);
        }
        return;
    }
    uint64_t unit = ns >= IOL_SECOND ? IOL_SECOND : IOL_MILLISECOND;
    uint64_t thousandths = ns % unit / (unit / 1000);
    iol_text_add(text, "%" PRIu64, ns / unit);
    if (thousandths > 0) {
        int digits = 3;
        for (; thousandths % 10 == 0; thousandths /= 10) {
            digits--;
        }
        iol_text_add(text, ".%0*" PRIu64, digits, thousandths);
    }
    iol_text_add(text, unit == IOL_SECOND ? "s" : "ms");
}

char *iol_text_clean(const iol_text *text, char clean[IOL_CLEAN_TEXT_SIZE]) {
    iol_utf8_repair((const uint8_t *)text->characters, text->length, clean);
    for (char *at = clean; *at; at++) {
        if (iol_utf8_is_c1_control(at)) {
            at[0] = at[1] = ' ';
        } else if ((unsigned char)*at < ' ' || *at == '\x7F') {
            *at = ' ';
        }
    }
    return clean;
}
