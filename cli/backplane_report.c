#include "cli/backplane.h"

static const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static json_int_t number_of(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

static void print_details(const json_t *module) {
    const json_t *devices = json_object_get(module, "devices");
    const json_t *ports = json_object_get(module, "ports");
    for (size_t i = 0; i < json_array_size(devices); i++) {
        cli_printf("       %s\n", json_string_value(json_array_get(devices, i)));
    }
    for (size_t i = 0; i < json_array_size(ports); i++) {
        const json_t *port = json_array_get(ports, i);
        printf("       PORT%zu %s", i + 1, text_of(port, "state"));
        if (number_of(port, "vendorId") != 0) {
            printf(", VendorID %lld, DeviceID %lld", number_of(port, "vendorId"),
                   number_of(port, "deviceId"));
        }
        putchar('\n');
    }
}

static void print_row(const json_t *module, const char *status) {
    char mac[sizeof "127"] = "-";
    if (number_of(module, "mac") != 0) {
        snprintf(mac, sizeof mac, "%u", (uint8_t)number_of(module, "mac"));
    }
    cli_printf("%3s  %-16s %-9s %10lld  %s\n", mac, text_of(module, "name"),
               text_of(module, "type"), number_of(module, "serial"), status);
    print_details(module);
}

static void print_modules(const json_t *modules) {
    for (size_t i = 0; i < json_array_size(modules); i++) {
        print_row(json_array_get(modules, i), text_of(json_array_get(modules, i), "status"));
    }
}

/* Only those of which there is more to say than the controller knows, unless there is none. */
static void print_simulated(const json_t *modules, bool all) {
    for (size_t i = 0; i < json_array_size(modules); i++) {
        const json_t *module = json_array_get(modules, i);
        if (!json_is_true(json_object_get(module, "plugged"))) {
            print_row(module, "simulated, pulled");
        } else if (json_is_true(json_object_get(module, "blinking"))) {
            print_row(module, "simulated, blinking");
        } else if (all || json_array_size(json_object_get(module, "devices")) > 0) {
            print_row(module, "simulated, field side");
        }
    }
}

static void print_totals(const json_t *report) {
    const json_t *bus = json_object_get(report, "bus");
    const json_t *baggage = json_object_get(report, "baggage");
    double time_us = (double)number_of(bus, "timeUs");
    printf("\nBus: %lld frames in %.3f s, %.1f %% load; %lld collisions, %lld lost, %lld doubled\n",
           number_of(bus, "frames"), time_us / 1e6,
           time_us > 0 ? 100 * (double)number_of(bus, "busyUs") / time_us : 0,
           number_of(bus, "collisions"), number_of(bus, "lost"), number_of(bus, "doubled"));
    if (baggage) {
        printf("Baggage line: %s; %lld bags on it, %lld delivered, %lld crashes\n",
               json_is_true(json_object_get(baggage, "running")) ? "running" : "stopped",
               number_of(baggage, "bags"), number_of(baggage, "delivered"),
               number_of(baggage, "crashes"));
    }
}

cli_status cli_backplane_print_report(const cli_arguments *arguments, json_t *report) {
    if (!report || cli_has(arguments, "json")) {
        return cli_print_json(report, CLI_DONE);
    }
    const json_t *modules = json_object_get(report, "modules");
    printf("%3s  %-16s %-9s %10s  %s\n", "MAC", "Name", "Type", "Serial", "Status");
    print_modules(modules);
    print_modules(json_object_get(report, "former"));
    print_simulated(json_object_get(report, "simulated"), json_array_size(modules) == 0);
    print_totals(report);
    json_decref(report);
    return CLI_DONE;
}
