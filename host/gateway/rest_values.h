/* Names and values in the two formats of the REST interface. */
#ifndef IOLAB_HOST_GATEWAY_REST_VALUES_H
#define IOLAB_HOST_GATEWAY_REST_VALUES_H

#include "host/gateway/rest.h"

/* An IODD's name with _ for all but letters and digits, and before a leading digit. Where two are
 * the same, each ends in _INDEX or _SUBINDEX. The elements of an array are element_SUBINDEX. */
typedef struct iol_rest_name {
    char text[256];
} iol_rest_name;

iol_rest_name iol_rest_variable_name(const iol_iodd *iodd, const iol_iodd_variable *variable);
iol_rest_name iol_rest_item_name(const iol_iodd_variable *variable, const iol_iodd_item *item);

/* These give NULL with the fault set. */
const iol_iodd_variable *iol_rest_find_variable(const iol_iodd *iodd, const char *name,
                                                iol_fault *fault);
const iol_iodd_item *iol_rest_find_item(const iol_iodd_variable *variable, const char *name,
                                        iol_fault *fault);

/* The query's `format`. */
bool iol_rest_format(iol_http *http, bool *by_iodd);

json_t *iol_rest_octets_json(const uint8_t *octets, size_t length);
bool iol_rest_read_octets(const json_t *array, size_t capacity, iol_iodd_data *data,
                          iol_fault *fault);

/* {value} or {NAME: {value}, ...}, scaled as the IODD shows it. */
json_t *iol_rest_decode(const iol_iodd_variable *variable, uint8_t subindex,
                        const iol_iodd_data *data, const iol_iodd_state *state, iol_fault *fault);

/* The reverse. Items may be left out if `data` has the present value, and not a length of 0. */
bool iol_rest_encode(const iol_iodd_variable *variable, uint8_t subindex, const json_t *value,
                     const iol_iodd_state *state, iol_iodd_data *data, iol_fault *fault);

#endif
