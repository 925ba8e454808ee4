/* The smaller kinds of file. The first line says which: saved "settings" of a test device, a rack's
 * "registry", a "stimulus" table, or a "bench" file, for which a gateway is started. */
#include <stdlib.h>

#include <iolab/rack.h>
#include <iolab/tester_client.h>
#include <iolab/virtual_device.h>

#include "tests/fuzz/gateway.h"

#define RUN_NS (100 * IOL_MILLISECOND)

/* What is written of them is read again. */
static void read_settings(const fuzz_input *input) {
    iol_error error = {0};
    iol_settings *settings = iol_settings_parse("x", input->data, input->size, &error);
    if (fuzz_explained(settings, &error)) {
        fuzz_check(iol_settings_write(settings, "settings.xml", &error));
        iol_settings_free(settings);
        fuzz_check(settings = iol_settings_read("settings.xml", &error));
        iol_settings_free(settings);
    }
}

/* So is what a rack has stored, after a module has come. */
static void read_registry(const fuzz_input *input) {
    iol_error error = {0};
    iol_sim *sim = iol_sim_create(1, NULL);
    iol_can_bus *bus = iol_can_bus_create(sim, 0, NULL);
    iol_rack_options options = {.registry = fuzz_file("registry.json", *input)};
    iol_rack *rack = iol_rack_create(bus, &options, &error);
    if (fuzz_explained(rack, &error)) {
        iol_sim_module *module = iol_sim_module_create(bus, &iol_bp_motor, 1, NULL);
        iol_sim_run(sim, RUN_NS);
        iol_sim_module_destroy(module);
        iol_rack_destroy(rack);
        fuzz_check(rack = iol_rack_create(bus, &options, &error));
        iol_rack_destroy(rack);
    }
    iol_can_bus_destroy(bus);
    iol_sim_destroy(sim);
}

static void read_stimulus(const fuzz_input *input) {
    iol_error error = {0};
    iol_virtual_device *device = iol_virtual_device_create(fuzz_sensor(), NULL);
    fuzz_check(device);
    const char *path = fuzz_file("stimulus.csv", *input);
    if (fuzz_explained(iol_virtual_device_play_csv(device, path, 0, &error), &error)) {
        const iol_firmware *firmware = iol_virtual_device_firmware(device);
        firmware->main_loop(firmware->user, IOL_SECOND);
    }
    iol_virtual_device_destroy(device);
}

static void read_bench(const fuzz_input *input) {
    iol_gateway *gateway = fuzz_gateway_start(fuzz_file("bench.json", *input));
    if (gateway) {
        iol_sim_run(gateway->sim, IOL_SAMPLE_PERIOD_NS);
    }
    fuzz_gateway_stop(gateway);
}

void fuzz(fuzz_input *input) {
    if (fuzz_begins(input, "settings\n")) {
        read_settings(input);
    } else if (fuzz_begins(input, "registry\n")) {
        read_registry(input);
    } else if (fuzz_begins(input, "stimulus\n")) {
        read_stimulus(input);
    } else if (fuzz_begins(input, "bench\n")) {
        read_bench(input);
    }
}
