#include "core/ecat/octets.h"

#include <iolab/ecat.h>

static const struct {
    uint8_t index;
    iol_ecat_number_type type;
} number_types[] = {
    {0x01, {"BOOL", 1, IOL_ECAT_BOOLEAN}},      {0x02, {"INT8", 1, IOL_ECAT_SIGNED}},
    {0x03, {"INT16", 2, IOL_ECAT_SIGNED}},      {0x04, {"INT32", 4, IOL_ECAT_SIGNED}},
    {0x05, {"UINT8", 1, IOL_ECAT_UNSIGNED}},    {0x06, {"UINT16", 2, IOL_ECAT_UNSIGNED}},
    {0x07, {"UINT32", 4, IOL_ECAT_UNSIGNED}},   {0x08, {"REAL32", 4, IOL_ECAT_REAL}},
    {0x10, {"INT24", 3, IOL_ECAT_SIGNED}},      {0x11, {"REAL64", 8, IOL_ECAT_REAL}},
    {0x12, {"INT40", 5, IOL_ECAT_SIGNED}},      {0x13, {"INT48", 6, IOL_ECAT_SIGNED}},
    {0x14, {"INT56", 7, IOL_ECAT_SIGNED}},      {0x15, {"INT64", 8, IOL_ECAT_SIGNED}},
    {0x16, {"UINT24", 3, IOL_ECAT_UNSIGNED}},   {0x18, {"UINT40", 5, IOL_ECAT_UNSIGNED}},
    {0x19, {"UINT48", 6, IOL_ECAT_UNSIGNED}},   {0x1A, {"UINT56", 7, IOL_ECAT_UNSIGNED}},
    {0x1B, {"UINT64", 8, IOL_ECAT_UNSIGNED}},   {0x1E, {"BYTE", 1, IOL_ECAT_UNSIGNED}},
    {0x1F, {"WORD", 2, IOL_ECAT_UNSIGNED}},     {0x20, {"DWORD", 4, IOL_ECAT_UNSIGNED}},
    {0x2D, {"BITARR8", 1, IOL_ECAT_UNSIGNED}},  {0x2E, {"BITARR16", 2, IOL_ECAT_UNSIGNED}},
    {0x2F, {"BITARR32", 4, IOL_ECAT_UNSIGNED}},
};

const iol_ecat_number_type *iol_ecat_number_type_at(uint16_t index) {
    for (size_t i = 0; i < sizeof number_types / sizeof number_types[0]; i++) {
        if (number_types[i].index == index) {
            return &number_types[i].type;
        }
    }
    return NULL;
}

uint64_t iol_ecat_unsigned(const iol_ecat_parameter *parameter) {
    return iol_get_le(parameter->data, parameter->length);
}

int64_t iol_ecat_signed(const iol_ecat_parameter *parameter) {
    uint64_t bits = iol_ecat_unsigned(parameter);
    if (parameter->length == 0 || parameter->length >= sizeof bits) {
        return (int64_t)bits;
    }
    uint64_t sign = (uint64_t)1 << (8 * parameter->length - 1);
    return (int64_t)((bits ^ sign) - sign);
}

/* Signed types count by their bits, since some masters put the qualifier in an INT8. */
static bool event_field(const iol_ecat_message *message, uint8_t position, uint16_t max,
                        uint16_t *value) {
    iol_ecat_parameter parameter;
    if (iol_ecat_parameter_at(message, position, &parameter) != IOL_ECAT_FOUND) {
        return false;
    }
    const iol_ecat_number_type *type = iol_ecat_number_type_at(parameter.type_index);
    bool whole = type ? type->form != IOL_ECAT_REAL : parameter.kind == IOL_ECAT_TEXT_ID;
    if (!whole || iol_ecat_unsigned(&parameter) > max) {
        return false;
    }
    *value = (uint16_t)iol_ecat_unsigned(&parameter);
    return true;
}

bool iol_ecat_decode_event(const iol_ecat_message *message, iol_ecat_event_layout layout,
                           uint8_t *port, iol_event *event) {
    uint16_t port_number = 0;
    uint16_t qualifier = 0;
    uint16_t code = 0;
    if (!event_field(message, layout.port, UINT8_MAX, &port_number) ||
        !event_field(message, layout.qualifier, UINT8_MAX, &qualifier) ||
        !event_field(message, layout.code, UINT16_MAX, &code)) {
        return false;
    }
    *port = (uint8_t)port_number;
    *event = (iol_event){.code = code, .qualifier = (uint8_t)qualifier};
    return true;
}
