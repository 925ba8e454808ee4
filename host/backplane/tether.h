/* Ties a module's channels to what Linux programs use: each serial port to a pty, and Ethernet to a
 * TAP interface. These stay while the module is away, so a program can keep them open. */
#ifndef IOLAB_HOST_BACKPLANE_TETHER_H
#define IOLAB_HOST_BACKPLANE_TETHER_H

#include <iolab/rack.h>

#include "host/os/loop.h"

typedef struct iol_tether iol_tether;

typedef struct iol_tether_place {
    iol_sim *sim;
    iol_loop *loop;
    const char *folder; /* for links to the ptys, named NAME.PORT1 and NAME.PORT2 */
    /* Either the controller's end of a module, or the field side of a simulated one. That has its
     * serial number for a name, and its TAP is called fieldNUMBER. */
    iol_rack *rack;
    iol_rack_module *module;
    iol_sim_module *field;
} iol_tether_place;

/* For a serial or an Ethernet module, which must outlast it. */
iol_tether *iol_tether_create(const iol_tether_place *place, iol_error *error);
void iol_tether_destroy(iol_tether *tether);

/* The path of a link or the name of an interface, for each channel from 0; then NULL. */
const char *iol_tether_name(const iol_tether *tether, unsigned number);

#endif
