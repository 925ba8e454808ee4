/* Our master on a serial port, by the wall clock. It runs only inside these functions. */
#ifndef IOLAB_HOST_PORT_MASTER_H
#define IOLAB_HOST_PORT_MASTER_H

#include "host/port/options.h"

typedef struct iol_port_master_options {
    iol_port_options port;
    iol_rate rate;          /* IOL_RATE_NONE tries all */
    uint32_t cycle_time_us; /* raised to the device's shortest */
    uint64_t timeout_ns;    /* for finding the device */
} iol_port_master_options;

typedef struct iol_port_master iol_port_master;

/* In IOL_MODE_AUTOSTART, with invalid outputs. */
iol_port_master *iol_port_master_open(const iol_port_master_options *options, iol_error *error);

/* Sends the device back to SIO first. Accepts NULL. */
void iol_port_master_close(iol_port_master *master);

iol_master_port *iol_port_master_stack(iol_port_master *master);
iol_port_status iol_port_master_status(const iol_port_master *master);
uint64_t iol_port_master_now_ns(const iol_port_master *master);
void iol_port_master_on_event(iol_port_master *master,
                              void (*on_event)(void *user, iol_event event), void *user);

/* Until `done`, which may be NULL, holds or the time is over. False only if the port fails. */
bool iol_port_master_run(iol_port_master *master, bool (*done)(void *user), void *user,
                         uint64_t duration_ns, iol_error *error);

/* For so many M-sequences, or until the port leaves OPERATE. */
bool iol_port_master_run_cycles(iol_port_master *master, unsigned count, iol_error *error);

/* Until the port is in OPERATE. */
bool iol_port_master_await(iol_port_master *master, iol_error *error);

/* Reads or writes as `request` says, and leaves what was read in it. `refusal` is the device's
 * iol_isdu_error; a device that does not answer is an error. */
bool iol_port_master_transfer(iol_port_master *master, iol_request *request, uint16_t *refusal,
                              iol_error *error);

#endif
