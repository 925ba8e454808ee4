/* Numbers of any simple type, and their place in octets: alone, or packed at a bit offset. */
#ifndef IOLAB_HOST_IODD_PACKING_H
#define IOLAB_HOST_IODD_PACKING_H

#include <iolab/iodd.h>

/* The kinds that have ranges and a display: booleans, integers and floats. */
static inline bool iol_iodd_is_number(iol_iodd_kind kind) {
    return kind <= IOL_IODD_FLOAT32;
}

static inline bool iol_iodd_is_string(iol_iodd_kind kind) {
    return kind == IOL_IODD_STRING || kind == IOL_IODD_OCTET_STRING;
}

static inline bool iol_iodd_is_signed(iol_iodd_kind kind) {
    return kind == IOL_IODD_INTEGER || kind == IOL_IODD_TIME_SPAN;
}

static inline bool iol_iodd_is_scaled(const iol_iodd_display *display) {
    return display->gradient != 1 || display->offset != 0;
}

bool iol_iodd_is_less(iol_iodd_kind kind, iol_iodd_number one, iol_iodd_number other);
double iol_iodd_to_double(iol_iodd_kind kind, iol_iodd_number number);

/* All that the type's bits can hold. */
iol_iodd_range iol_iodd_limits(const iol_iodd_type *type);
bool iol_iodd_fits(const iol_iodd_type *type, iol_iodd_number number);

/* The single value that the number is, or else a range that it is in, or NULL. */
const iol_iodd_range *iol_iodd_range_of(const iol_iodd_type *type, iol_iodd_number number);

/* The low `bits` of the pattern as a number of that kind. */
iol_iodd_number iol_iodd_from_bits(iol_iodd_kind kind, uint64_t pattern, unsigned bits);

uint8_t iol_iodd_length_alone(const iol_iodd_type *type);
iol_iodd_number iol_iodd_read_alone(iol_iodd_kind kind, const uint8_t *octets, size_t length);
void iol_iodd_write_alone(const iol_iodd_type *type, iol_iodd_number number, iol_iodd_data *data);

/* An item that is no string, from all of its variable's octets. */
iol_iodd_number iol_iodd_number_in(const iol_iodd_variable *variable, const iol_iodd_item *item,
                                   const uint8_t *image);

/* Subindex access to the `image` of a packed variable: an item as it travels alone, and back.
 * Insert only what iol_iodd_validate() accepts. */
void iol_iodd_extract(const iol_iodd_variable *variable, const iol_iodd_item *item,
                      const uint8_t *image, iol_iodd_data *data);
void iol_iodd_insert(const iol_iodd_variable *variable, const iol_iodd_item *item,
                     const uint8_t *octets, size_t length, uint8_t *image);

#endif
