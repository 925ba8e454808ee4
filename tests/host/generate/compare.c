/* Usage: compare_generated IODD LIBRARY. Puts the generated device in the library and the IODD's
 * virtual device on two ports, asks both the same, and fails where they answer differently. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <iolab/virtual_device.h>

#define WRITES_EACH 4

typedef struct generated {
    const iol_device_config *config;
    const iol_parameters_config *parameters_config;
    iol_device device;
    iol_parameters parameters;
} generated;

static iol_sim_port *ports[2];
static unsigned answers;

static void expect(bool holds, const char *what, unsigned index) {
    if (!holds) {
        fprintf(stderr, "%s (%u)\n", what, index);
        exit(EXIT_FAILURE);
    }
}

static void power_on(void *user) {
    generated *self = user;
    iol_device_init(&self->device, self->config);
    iol_parameters_init(&self->parameters, &self->device, self->parameters_config);
}

static uint64_t main_loop(void *user, uint64_t now_ns) {
    (void)now_ns;
    iol_parameters_process(&((generated *)user)->parameters);
    return IOL_NEVER;
}

static iol_request ask_both(iol_request one) {
    iol_request other = one;
    uint16_t error = iol_sim_port_transfer(ports[0], &one);
    expect(error == iol_sim_port_transfer(ports[1], &other), "errors differ", one.index);
    expect(error || (one.length == other.length && memcmp(one.data, other.data, one.length) == 0),
           "values differ", one.index);
    answers += !error;
    return one;
}

static void exercise(iol_sim *sim, uint16_t index, uint8_t subindex) {
    const iol_request read = {.index = index, .subindex = subindex};
    iol_request write = ask_both(read);
    write.write = true;
    for (unsigned i = 0; i < WRITES_EACH && write.length > 0 && index > IOL_INDEX_PROFILES; i++) {
        write.data[iol_sim_random(sim, write.length)] ^= (uint8_t)(1U << iol_sim_random(sim, 8));
        ask_both(write);
        ask_both(read);
    }
}

static void exercise_all(iol_sim *sim, const iol_iodd *iodd) {
    exercise(sim, IOL_INDEX_DATA_STORAGE, 0);
    for (size_t i = 0; i < iodd->variable_count; i++) {
        const iol_iodd_variable *variable = &iodd->variables[i];
        /* The virtual device's application serves these. */
        if (variable->index == IOL_INDEX_PD_IN || variable->index == IOL_INDEX_PD_OUT ||
            (iodd->test.event_count > 0 && variable->index == iodd->test.event_index)) {
            continue;
        }
        exercise(sim, variable->index, 0);
        for (size_t k = 0; variable->subindex_access && k < variable->item_count; k++) {
            exercise(sim, variable->index, variable->items[k].subindex);
        }
    }
}

int main(int argc, char **argv) {
    static generated twin;
    iol_firmware firmware = {&twin.device, power_on, main_loop, &twin};
    expect(argc == 3, "usage: compare_generated IODD LIBRARY", 0);
    void *library = dlopen(argv[2], RTLD_NOW);
    iol_iodd *iodd = iol_iodd_load(argv[1], NULL, NULL);
    iol_virtual_device *device = iodd ? iol_virtual_device_create(iodd, NULL) : NULL;
    iol_sim *sim = iol_sim_create(1, NULL);
    expect(library && device && sim, "cannot load", 0);
    twin.config = dlsym(library, "config");
    twin.parameters_config = dlsym(library, "parameters_config");
    for (unsigned i = 0; i < 2; i++) {
        ports[i] = iol_sim_port_create(sim, NULL, NULL);
        expect(ports[i], "no port", i);
        iol_wire_plug_device(iol_sim_port_wire(ports[i]),
                             i ? &firmware : iol_virtual_device_firmware(device));
        expect(iol_sim_port_await(ports[i], IOL_PORT_OPERATE, 5 * IOL_SECOND), "no OPERATE", i);
    }
    exercise_all(sim, iodd);
    printf("%u\n", answers);
    iol_sim_port_destroy(ports[0]);
    iol_sim_port_destroy(ports[1]);
    iol_virtual_device_destroy(device);
    iol_sim_destroy(sim);
    iol_iodd_free(iodd);
    return 0;
}
