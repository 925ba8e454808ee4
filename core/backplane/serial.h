/* What the library's own boards and controller ask of a serial link. Ports count from 0. */
#ifndef IOLAB_CORE_BACKPLANE_SERIAL_H
#define IOLAB_CORE_BACKPLANE_SERIAL_H

#include "core/backplane/link.h"

#define IOL_BP_SERIAL_ITEMS (IOL_BP_SERIAL_MODE + 1)

/* The index of a port's setting. */
#define IOL_BP_SERIAL_SETTING(port, item)                                                          \
    (IOL_BP_COMMON_SETTINGS + (port)*IOL_BP_SERIAL_ITEMS + (item))

/* Whether there is anything to read. */
bool iol_bp_serial_has_octets(const iol_bp_link *link, unsigned port);

/* At the controller: how often the module has reported an overrun. */
uint32_t iol_bp_serial_overruns(const iol_bp_link *link, unsigned port);

#endif
