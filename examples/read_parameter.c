/* Runs an IODD as a device, and reads its vendor name through a master.
 * Usage: read_parameter IODD */
#include <stdio.h>

#include <iolab/virtual_device.h>

static bool read_vendor_name(iol_sim_port *port) {
    iol_request request = {.index = IOL_INDEX_VENDOR_NAME};
    if (!iol_sim_port_await(port, IOL_PORT_OPERATE, 5 * IOL_SECOND)) {
        fputs("the device did not start\n", stderr);
        return false;
    }
    uint16_t refusal = iol_sim_port_transfer(port, &request);
    if (refusal) {
        fprintf(stderr, "refused with 0x%04X\n", refusal);
        return false;
    }
    printf("%.*s\n", request.length, (const char *)request.data);
    return true;
}

int main(int argc, char **argv) {
    iol_error error = {.message = "usage: read_parameter IODD"};
    iol_iodd *iodd = argc == 2 ? iol_iodd_load(argv[1], NULL, &error) : NULL;
    iol_virtual_device *device = iodd ? iol_virtual_device_create(iodd, &error) : NULL;
    iol_sim *sim = device ? iol_sim_create(0, &error) : NULL;
    iol_sim_port *port = sim ? iol_sim_port_create(sim, NULL, &error) : NULL;
    bool done = false;
    if (port) {
        iol_wire_plug_device(iol_sim_port_wire(port), iol_virtual_device_firmware(device));
        done = read_vendor_name(port);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    iol_sim_port_destroy(port);
    iol_sim_destroy(sim);
    iol_virtual_device_destroy(device);
    iol_iodd_free(iodd);
    return done ? 0 : 1;
}
