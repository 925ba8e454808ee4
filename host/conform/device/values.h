/* Values to test with, from what an IODD allows. */
#ifndef IOLAB_HOST_CONFORM_DEVICE_VALUES_H
#define IOLAB_HOST_CONFORM_DEVICE_VALUES_H

#include <iolab/iodd.h>

#define IOL_OCTETS(...)                                                                            \
    (&(const iol_iodd_data){{__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})

iol_iodd_data iol_value_of(const uint8_t *octets, size_t length);
iol_iodd_data iol_value_default(const iol_iodd_variable *variable);
iol_iodd_data iol_value_filled(uint8_t octet, size_t length);

/* Without a string's padding. `variable` may be NULL. */
size_t iol_value_significant_length(const iol_iodd_variable *variable, uint8_t subindex,
                                    const iol_iodd_data *value);

/* An item as it travels alone, from the whole variable and back. */
iol_iodd_data iol_value_get_item(const iol_iodd_variable *variable, const iol_iodd_item *item,
                                 const iol_iodd_data *whole);
void iol_value_set_item(const iol_iodd_variable *variable, const iol_iodd_item *item,
                        const iol_iodd_data *alone, iol_iodd_data *whole);

/* These change it to another valid value, as near as there is one. False if there is none. */
bool iol_value_change_item(const iol_iodd_variable *variable, const iol_iodd_item *item,
                           iol_iodd_data *alone);
bool iol_value_change(const iol_iodd_variable *variable, iol_iodd_data *whole);

/* Readable and writable through ISDUs, and no trigger of test events. */
bool iol_value_is_setting(const iol_iodd *iodd, const iol_iodd_variable *variable);

/* A setting that belongs in Data Storage, other than the access locks. */
bool iol_value_is_backed_up(const iol_iodd *iodd, const iol_iodd_variable *variable);

/* Of those, the least likely to depend on others. NULL if none can be changed. */
const iol_iodd_variable *iol_value_safest(const iol_iodd *iodd);

#endif
