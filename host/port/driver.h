/* Joins the master stack to a serial line and the wall clock. It waits for no more than it is told
 * to, so that it serves a loop of its own as well as a shared one. */
#ifndef IOLAB_HOST_PORT_DRIVER_H
#define IOLAB_HOST_PORT_DRIVER_H

#include <iolab/master.h>

#include "host/os/serial_line.h"

typedef struct iol_port_driver {
    iol_master_port *stack;
    iol_serial_line *line;
    iol_rate rate; /* IOL_RATE_NONE tries all */
    /* When the stack's clock was 0. That clock stands still while a wake-up settles, and skips the
     * probes that are left out. */
    uint64_t origin_ns;
    uint64_t due_ns; /* of the next iol_port_driver_process(), by the wall clock; or IOL_NEVER */
    uint64_t settled_ns;
    bool is_talking;
    bool has_probed; /* since the last wake-up, whose echo is not an answer */
    bool has_heard;
} iol_port_driver;

/* Gives the stack what comes until the deadline; 0 only looks. Call it before the stack looks at
 * its own deadlines, so that a busy PC loses no reply. */
bool iol_port_driver_receive(iol_port_driver *driver, uint64_t deadline_ns, iol_error *error);

/* Asks the stack what to do. This alone needs no line. */
iol_line_action iol_port_driver_process(iol_port_driver *driver);

bool iol_port_driver_act(iol_port_driver *driver, const iol_line_action *action, iol_error *error);

#endif
