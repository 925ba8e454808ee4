/* The insides of a simulated module. */
#ifndef IOLAB_HOST_BACKPLANE_SIM_MODULE_H
#define IOLAB_HOST_BACKPLANE_SIM_MODULE_H

#include <iolab/rack.h>

#define IOL_SIM_LINE_BUFFER 4096

/* One direction of a serial line. The buffer is that of the equipment at the far end. */
typedef struct iol_sim_line {
    uint8_t octets[IOL_SIM_LINE_BUFFER];
    size_t used;
    uint64_t clock_ns; /* when its last octet ended, or it was last found idle */
    bool is_busy;
} iol_sim_line;

typedef struct iol_sim_uart {
    iol_sim_line in;
    iol_sim_line out;
} iol_sim_uart;

/* Moves the octets whose time has come, and returns when to do so again. */
uint64_t iol_sim_uart_process(iol_sim_uart *uart, iol_bp_link *link, unsigned port,
                              uint64_t now_ns);
size_t iol_sim_uart_read(iol_sim_uart *uart, uint8_t *octets, size_t capacity);
size_t iol_sim_uart_write(iol_sim_uart *uart, const uint8_t *octets, size_t length);

struct iol_sim_module {
    iol_bp_module module;
    iol_can_bus *bus;
    iol_sim *sim;
    iol_can_node node;
    iol_timer *timer;
    iol_timer *on_traffic; /* fired whenever the module has run; may be NULL */
    bool is_plugged;
    int32_t terminals[IOL_BP_MAX_POINTS];     /* of its inputs */
    iol_sim_uart *uarts;                      /* of a serial module */
    iol_sim_port *ports[IOL_BP_IOLINK_PORTS]; /* of an IO-Link master */
};

/* A port of an IO-Link master, from 0, for plugging a device into its wire; else NULL. */
iol_sim_port *iol_sim_module_port(iol_sim_module *module, unsigned port);

#endif
