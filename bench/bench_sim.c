/* Simulated M-sequences a second: master, wire and device, at TYPE_2_2 with no trace. */
#include <iolab/parameters.h>
#include <iolab/sim.h>

#include "bench/measure.h"

#define CYCLE_US 2300
#define M_SEQUENCES 20000000

typedef struct sensor {
    iol_device device;
    iol_parameters parameters;
    iol_parameters_config config;
    iol_image_header defaults, values, staged;
    uint8_t inputs[2];
} sensor;

static void power_on(void *user) {
    static const iol_device_config config = {
        .identity = {IOL_CYCLE_TIME(CYCLE_US), IOL_CAPABILITY(0, 0, true), IOL_REVISION_1_1,
                     IOL_PD_BITS(16), .vendor_id = 0xFFFF, .device_id = 1},
        .rate = IOL_COM2};
    sensor *self = user;
    self->config = (iol_parameters_config){.image_size = sizeof self->values,
                                           .defaults = &self->defaults,
                                           .values = &self->values,
                                           .staged = &self->staged};
    iol_device_init(&self->device, &config);
    iol_parameters_init(&self->parameters, &self->device, &self->config);
}

static uint64_t main_loop(void *user, uint64_t now_ns) {
    sensor *self = user;
    (void)now_ns;
    self->inputs[1]++;
    iol_device_set_inputs(&self->device, self->inputs, sizeof self->inputs, true);
    iol_parameters_process(&self->parameters);
    return IOL_NEVER;
}

int main(void) {
    static sensor device;
    iol_firmware firmware = {&device.device, power_on, main_loop, &device};
    iol_error error;
    iol_sim *sim = iol_sim_create(0, &error);
    iol_sim_port *port = sim ? iol_sim_port_create(sim, NULL, &error) : NULL;
    bench_require(port, error.message);
    iol_wire_plug_device(iol_sim_port_wire(port), &firmware);
    bench_require(iol_sim_port_await(port, IOL_PORT_OPERATE, IOL_SECOND), "no OPERATE");

    double megabytes_before = bench_peak_megabytes();
    double start = bench_cpu_seconds();
    iol_sim_run(sim, IOL_MICROSECOND * CYCLE_US * M_SEQUENCES);
    double seconds = bench_cpu_seconds() - start;
    double megabytes_after = bench_peak_megabytes();

    iol_port_status status;
    iol_smi_port_status(iol_sim_port_master(port), &status);
    bench_require(status.layout.type == IOL_TYPE_2_2 && status.counters.retries == 0 &&
                      status.counters.m_sequences >= M_SEQUENCES,
                  "the link did not run as planned");
    bench_report("simulator, TYPE_2_2", "%.1f million M-sequences/s", M_SEQUENCES / seconds / 1e6);
    bench_report("  peak memory before and after 20 million", "%.1f MB, %.1f MB", megabytes_before,
                 megabytes_after);
    iol_sim_port_destroy(port);
    iol_sim_destroy(sim);
    return 0;
}
