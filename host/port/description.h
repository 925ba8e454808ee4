/* What is known of the device on a port: its IODD, and the values that this depends on. */
#ifndef IOLAB_HOST_PORT_DESCRIPTION_H
#define IOLAB_HOST_PORT_DESCRIPTION_H

#include <iolab/iodd.h>

#include "host/port/master.h"

/* Fails if the IODD is another device's. */
bool iol_port_check_description(const iol_port_master *master, const iol_iodd *iodd,
                                iol_error *error);

/* For a device that comes without an IODD: the standard's parameters, whether it has them or not,
 * and its process data as octets. */
iol_iodd *iol_port_describe(iol_port_master *master, iol_error *error);

/* It must not be moved. */
typedef struct iol_port_conditions {
    iol_iodd_state state;
    bool is_stale; /* set it after a write */
    iol_request *values;
    size_t count;
} iol_port_conditions;

bool iol_port_conditions_init(iol_port_conditions *conditions, const iol_iodd *iodd,
                              iol_error *error);

/* Reads them from the device, if they are stale. */
bool iol_port_conditions_update(iol_port_conditions *conditions, iol_port_master *master,
                                iol_error *error);
void iol_port_conditions_free(iol_port_conditions *conditions);

#endif
