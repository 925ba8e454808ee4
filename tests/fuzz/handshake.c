#include "tests/fuzz/handshake.h"

#include <iolab/sim.h>

#define CYCLE_NS (4 * IOL_MILLISECOND)
#define MAX_CYCLES 250

enum step {
    RUN,
    FALSE_INPUTS,
    FALSE_OUTPUTS,
    SEND,
    SERIAL_OCTETS,
    SERIAL_ERROR,
    PARAMETER,
    CLEAR_TO_SEND,
    STEPS,
};

typedef struct cell {
    iol_sim *sim;
    iol_master_port *master;
    iol_bridge bridge;
    iol_bridge_controller controller;
    iol_smi_job job;
    unsigned cycles;
    bool holds_back;
} cell;

static uint32_t now_us(const cell *self) {
    return (uint32_t)(iol_sim_now_ns(self->sim) / IOL_MICROSECOND);
}

static void power_on(void *user) {
    static const iol_bridge_config config = {.rate = IOL_COM3};
    cell *self = user;
    iol_bridge_init(&self->bridge, &config, now_us(self));
}

static uint64_t main_loop(void *user, uint64_t now_ns) {
    static const iol_bridge_sensors sensors = {.temperature_c = 20, .supply_mv = 24000};
    (void)now_ns;
    cell *self = user;
    iol_bridge_process(&self->bridge, now_us(self), &sensors, &(iol_bridge_action){0});
    for (uint8_t octet; iol_bridge_transmit(&self->bridge, !self->holds_back, &octet);) {
        iol_bridge_transmitted(&self->bridge);
    }
    return IOL_NEVER;
}

/* What is done to the first header is done to the second too, before that one's own flips. */
static void falsify(uint8_t data[IOL_BRIDGE_PD], fuzz_input *input) {
    uint8_t flips[IOL_BRIDGE_PD] = {0};
    fuzz_counted(input, flips, sizeof flips);
    flips[IOL_BRIDGE_PD - 1] ^= flips[0];
    for (size_t i = 0; i < IOL_BRIDGE_PD; i++) {
        data[i] ^= flips[i];
    }
}

static void run_cycle(cell *self, enum step step, fuzz_input *input) {
    uint8_t inputs[IOL_BRIDGE_PD] = {0};
    uint8_t outputs[IOL_BRIDGE_PD];
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    bool valid = false;
    iol_smi_pd_in(self->master, inputs, &valid);
    if (step == FALSE_INPUTS) {
        falsify(inputs, input);
    }
    iol_bridge_controller_step(&self->controller, valid ? inputs : NULL, outputs);
    iol_bridge_controller_receive(&self->controller, message);
    fuzz_check(iol_bridge_error_name(iol_bridge_controller_error(&self->controller)));
    if (step == FALSE_OUTPUTS) {
        falsify(outputs, input);
    }
    iol_smi_pd_out(self->master, outputs, sizeof outputs, true);
    iol_sim_run(self->sim, CYCLE_NS);
    self->cycles++;
}

static void take_step(cell *self, fuzz_input *input) {
    enum step step = fuzz_octet(input) % STEPS;
    uint8_t octets[UINT8_MAX] = {0};
    if (step <= FALSE_OUTPUTS) {
        run_cycle(self, step, input);
        return;
    }
    uint8_t argument = fuzz_octet(input);
    if (step == SEND) {
        iol_bridge_controller_send(&self->controller, octets, argument);
    } else if (step == SERIAL_OCTETS) {
        for (unsigned i = 0; i < argument; i++) {
            iol_bridge_receive(&self->bridge, (uint8_t)i, now_us(self));
        }
    } else if (step == SERIAL_ERROR) {
        iol_bridge_receive_error(&self->bridge, IOL_BRIDGE_OVERFLOW + argument % 4, now_us(self));
    } else if (step == PARAMETER && self->job.done) {
        uint8_t subindex = fuzz_octet(input);
        size_t length = fuzz_counted(input, octets, IOL_MAX_PD);
        iol_smi_device_write(self->master, &self->job, argument, subindex, octets, length);
    } else if (step == CLEAR_TO_SEND) {
        self->holds_back = argument & 1;
    }
}

void fuzz_handshake(fuzz_input *input) {
    cell self = {.sim = iol_sim_create(1, NULL), .job.done = true};
    iol_sim_port *port = iol_sim_port_create(self.sim, NULL, NULL);
    iol_firmware firmware = {&self.bridge.device, power_on, main_loop, &self};
    fuzz_check(port);
    self.master = iol_sim_port_master(port);
    iol_wire_plug_device(iol_sim_port_wire(port), &firmware);
    fuzz_check(iol_sim_port_await(port, IOL_PORT_OPERATE, IOL_SECOND));
    while (input->size > 0 && self.cycles < MAX_CYCLES) {
        take_step(&self, input);
    }
    iol_sim_port_destroy(port);
    iol_sim_destroy(self.sim);
}
