/* All that lies between a PLC program and the serial equipment, simulated: the controller's half,
 * our master, an IO-Link wire and the bridge on its board. */
#ifndef IOLAB_HOST_BRIDGE_CELL_H
#define IOLAB_HOST_BRIDGE_CELL_H

#include "host/bridge/board.h"

/* NULL and 0 are the defaults. */
typedef struct iol_bridge_setup {
    iol_bridge_config config;
    /* The bridge's parameters, as its IODD names their values. */
    const char *baud;
    const char *frame;
    const char *stop_bits;
    const char *flow;
    uint64_t silence_ns;
    double fault_rate; /* the share of the wire's messages that are damaged or dropped */
    uint64_t seed;
} iol_bridge_setup;

typedef struct iol_bridge_cell {
    iol_sim *sim;
    iol_sim_port *port;
    iol_bridge_board *board;
    iol_bridge_controller controller;

    /* The PLC program: it runs after each step of the controller, and gets its news. */
    void (*program)(void *user, unsigned news);
    void *user;

    /* private */
    iol_timer *timer;
    iol_tap tap;
    uint32_t faults_per_million;
} iol_bridge_cell;

/* Runs until the port is in OPERATE and the parameters are written. */
iol_bridge_cell *iol_bridge_cell_create(const iol_bridge_setup *setup, iol_error *error);
void iol_bridge_cell_destroy(iol_bridge_cell *cell);

/* For a program: sends a message that has come back to where it came from. */
void iol_bridge_cell_loop_back(iol_bridge_cell *cell);

iol_port_status iol_bridge_cell_status(const iol_bridge_cell *cell);

#endif
