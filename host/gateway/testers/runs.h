/* Scripts that run on test devices: the latest of each. On a port a run is a timer of the
 * simulator, and behind a connection a thread. All of this needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_TESTERS_RUNS_H
#define IOLAB_HOST_GATEWAY_TESTERS_RUNS_H

#include <iolab/script.h>

#include "host/gateway/testers/testers.h"

typedef struct iol_run iol_run;

typedef enum iol_run_order {
    IOL_ORDER_RESUME,
    IOL_ORDER_PAUSE,
    IOL_ORDER_STEP,
    IOL_ORDER_STOP,
} iol_run_order;

/* Takes the script, even if it fails. The first order is IOL_ORDER_RESUME or IOL_ORDER_STEP. */
iol_run *iol_run_start(iol_testers *testers, const iol_target *target, iol_script *script,
                       const char *name, iol_run_order order, iol_fault *fault);

/* NULL if it has had none. */
iol_run *iol_run_of(const iol_testers *testers, const iol_target *target);

void iol_run_command(iol_run *run, iol_run_order order);

/* With the lines of its log whose number is above `after`. */
json_t *iol_run_json(iol_run *run, uint64_t after);

/* For the service's hooks. */
void iol_runs_follow(iol_testers *testers);
void iol_runs_check_port(iol_testers *testers, const iol_gateway_port *port);
void iol_runs_notice(iol_testers *testers, const iol_gateway_port *port, iol_event event);
void iol_runs_stop_on(iol_testers *testers, const iol_chain_link *link);

/* Stops and forgets all. Waits. */
void iol_runs_clear(iol_testers *testers);

#endif
