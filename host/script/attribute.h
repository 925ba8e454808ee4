/* An attribute of the language, and its values to and from text. */
#ifndef IOLAB_HOST_SCRIPT_ATTRIBUTE_H
#define IOLAB_HOST_SCRIPT_ATTRIBUTE_H

#include <iolab/tester_text.h>

#include "host/script/text.h"

#define IOL_RANGE_MARK ".."

/* What an attribute means: an iol_val, or one of these. */
enum iol_key {
    IOL_KEY_DEVICE = IOL_VAL_END,
    IOL_KEY_NAME,
    IOL_KEY_WITHIN,
    IOL_KEY_FOR,
    IOL_KEY_TIMES,
    IOL_KEY_FILE,
    IOL_KEY_PORT_MODE,
    IOL_KEY_PORT_STATE,
    IOL_KEY_VALIDATION,
    IOL_KEY_CYCLE_TIME,
    IOL_KEY_SERIAL_NUMBER,
    IOL_KEY_RETRIES,
    IOL_KEY_LOSSES,
    IOL_KEY_MASK,
};

typedef enum iol_role {
    IOL_ROLE_OPTIONAL,
    IOL_ROLE_NEEDED,
    IOL_ROLE_ASKED,    /* by a read, with an empty value */
    IOL_ROLE_EXPECTED, /* compared with what is seen */
} iol_role;

typedef struct iol_attribute {
    unsigned key;
    iol_role role;
    const char *help;
    const char *name;
    iol_val like; /* the row of the table that says how it is written; else these say it: */
    iol_tester_format format;
    int64_t min;
    int64_t max;
    const iol_tester_choice *choices; /* never NULL once it is complete */
    const char *unit;
} iol_attribute;

/* Fills in what the table knows. */
iol_attribute iol_attribute_complete(iol_attribute attribute);

static inline bool iol_attribute_is_string(const iol_attribute *attribute) {
    return attribute->format >= IOL_FORMAT_OCTETS;
}

bool iol_attribute_takes_range(const iol_attribute *attribute);

/* A number, or where it takes one a range: "2..5", "2..", "..5". */
bool iol_attribute_parse(const iol_attribute *attribute, const char *text, int64_t *low,
                         int64_t *high);

/* "0 to 8000 mA". */
void iol_attribute_add_limits(const iol_attribute *attribute, iol_text *text);

/* " Current=500 mA". Of octets and text, `number` is the length. */
void iol_attribute_add_value(const iol_attribute *attribute, int64_t number, const uint8_t *octets,
                             iol_text *text);

#endif
