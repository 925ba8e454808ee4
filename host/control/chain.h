/* Simulated test devices behind one port, with IDs from 1. Each routes to the next, and is plugged
 * into a simulated master port of its own. */
#ifndef IOLAB_HOST_CONTROL_CHAIN_H
#define IOLAB_HOST_CONTROL_CHAIN_H

#include <iolab/tester_bench.h>

typedef struct iol_chain iol_chain;

/* `to_pc` gets what the first device sends. That one is plugged into `first_port`, unless it is
 * NULL. */
iol_chain *iol_chain_create(iol_sim *sim, iol_sim_port *first_port, size_t count,
                            uint16_t polynomial, iol_control_send *to_pc, void *user,
                            iol_error *error);

/* A chain of one device that stays the caller's. */
iol_chain *iol_chain_around(iol_sim *sim, iol_bench *bench, iol_control_send *to_pc, void *user,
                            iol_error *error);
void iol_chain_destroy(iol_chain *chain);

/* Octets from the PC. Not from inside a run of the simulator. */
void iol_chain_receive(iol_chain *chain, const uint8_t *octets, size_t length);

/* NULL if no device has this ID now. */
iol_bench *iol_chain_bench(iol_chain *chain, uint8_t device);

#endif
