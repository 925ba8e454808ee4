/* An IODD in the terms of the device stack: its configuration, parameter table and defaults. */
#ifndef IOLAB_HOST_SIM_IODD_TABLE_H
#define IOLAB_HOST_SIM_IODD_TABLE_H

#include <iolab/iodd.h>
#include <iolab/parameters.h>

#include "host/base/arena.h"

/* Fills both, but for their hooks. All that they point to, the images too, is put in the arena.
 * Parameters that would take Data Storage past its 2048 octets are left out of its list. */
bool iol_iodd_configure_device(const iol_iodd *iodd, iol_arena *arena, iol_device_config *device,
                               iol_parameters_config *parameters, iol_error *error);

#endif
