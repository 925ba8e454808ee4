/* The PLC of an echo test: it sends back what the bridge on the given port receives, until it is
 * ended. It prints a line once the bridge is ready. */
#include <stdio.h>

#include <iolab/bridge_controller.h>

#include "host/port/master.h"

#define LATENCY_US 5000000

static iol_bridge_controller controller;

/* True if the bridge is ready. */
static bool step(iol_master_port *stack) {
    uint8_t inputs[IOL_MAX_PD];
    uint8_t outputs[IOL_BRIDGE_PD];
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    bool valid = false;
    iol_smi_pd_in(stack, inputs, &valid);
    iol_bridge_controller_step(&controller, valid ? inputs : NULL, outputs);
    iol_smi_pd_out(stack, outputs, sizeof outputs, true);
    if (iol_bridge_controller_can_send(&controller)) {
        size_t length = iol_bridge_controller_receive(&controller, message);
        iol_bridge_controller_send(&controller, message, length);
    }
    return valid && inputs[0] & IOL_BRIDGE_PW;
}

int main(int argc, char **argv) {
    iol_port_master_options options = {.port = {.path = argv[argc - 1], .latency_us = LATENCY_US},
                                       .rate = IOL_COM2,
                                       .timeout_ns = 60 * IOL_SECOND};
    iol_error error;
    iol_port_master *master = iol_port_master_open(&options, &error);
    for (bool has_told = false; master && iol_port_master_await(master, &error) &&
                                iol_port_master_run_cycles(master, 1, &error);) {
        if (step(iol_port_master_stack(master)) && !has_told) {
            has_told = puts("ready") >= 0 && fflush(stdout) == 0;
        }
    }
    fprintf(stderr, "%s\n", error.message);
    iol_port_master_close(master);
    return 1;
}
