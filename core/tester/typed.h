/* The ten data types, and values of them as calls carry them. */
#ifndef IOLAB_CORE_TESTER_TYPED_H
#define IOLAB_CORE_TESTER_TYPED_H

#include <iolab/parameters.h>

#include "core/tester/payload.h"

/* The choices of the value Type. */
typedef enum iol_tester_type {
    IOL_T_BOOLEAN,
    IOL_T_UINTEGER,
    IOL_T_INTEGER,
    IOL_T_FLOAT32,
    IOL_T_STRING,
    IOL_T_OCTET_STRING,
    IOL_T_TIME,
    IOL_T_TIME_SPAN,
    IOL_T_ARRAY,
    IOL_T_RECORD,
} iol_tester_type;

/* A whole parameter, or an item, within the parameter's octets. */
typedef struct iol_field {
    iol_tester_type type;
    uint16_t bit_offset;
    uint16_t bit_length;
} iol_field;

/* An iol_value_kind. Arrays and records are plain octets here. */
uint8_t iol_type_kind(iol_tester_type type);

/* The bits that the type has unless it is told otherwise, and whether it can have so many. */
unsigned iol_type_usual_bits(iol_tester_type type);
bool iol_type_allows_bits(iol_tester_type type, unsigned bits);

/* The call's Data, Value, Real or Text; NULL if it has none. */
const iol_tester_argument *iol_typed_value(const iol_tester_call *call);

/* Puts the call's value, if any, into the field of these `length` octets, which a refusal may
 * spoil. */
iol_tester_result iol_typed_write(const iol_tester_call *call, iol_field field, uint8_t *octets,
                                  uint8_t length);

/* Puts a value, as it would travel, into `all`: as Data, and as what suits its type. */
void iol_typed_read(iol_tester_type type, const iol_request *value, iol_tester_call *all);

#endif
