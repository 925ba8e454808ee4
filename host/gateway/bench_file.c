#include "host/gateway/bench_file.h"

#include <stdlib.h>
#include <string.h>

#include <iolab/backplane.h>

#include "host/base/lines.h"
#include "host/gateway/parts.h"
#include "host/gateway/rest.h"

#define VERSION 1
#define MAX_SIZE (16 * IOL_MEGABYTE)
#define MAX_PORTS_IN_ALL 4096
#define NAMES_SIZE 256

static const json_t *master_entry(const json_t *bench, unsigned master) {
    const json_t *rack = json_object_get(bench, "rack");
    return rack && master >= IOL_FIRST_RACK_MASTER && master > iol_bench_file_master_count(bench)
               ? json_array_get(json_object_get(rack, "masters"), master - IOL_FIRST_RACK_MASTER)
               : json_array_get(json_object_get(bench, "masters"), master - 1);
}

static unsigned number_of(const json_t *object, const char *name) {
    return (unsigned)json_number_value(json_object_get(object, name));
}

static json_t *port_entry(const json_t *master, unsigned port) {
    const json_t *ports = json_object_get(master, "ports");
    for (size_t i = 0; i < json_array_size(ports); i++) {
        if (number_of(json_array_get(ports, i), "port") == port) {
            return json_array_get(ports, i);
        }
    }
    return NULL;
}

unsigned iol_bench_file_master_count(const json_t *bench) {
    return (unsigned)json_array_size(json_object_get(bench, "masters"));
}

unsigned iol_bench_file_port_count(const json_t *bench, unsigned master) {
    const json_t *entry = master_entry(bench, master);
    if (!entry || json_object_get(entry, "portCount")) {
        return number_of(entry, "portCount");
    }
    const json_t *ports = json_object_get(entry, "ports");
    unsigned count = IOL_DEFAULT_PORT_COUNT;
    for (size_t i = 0; i < json_array_size(ports); i++) {
        unsigned port = number_of(json_array_get(ports, i), "port");
        count = port > count ? port : count;
    }
    return count;
}

json_t *iol_bench_file_member(const json_t *bench, unsigned master, unsigned port,
                              const char *name) {
    return json_object_get(port_entry(master_entry(bench, master), port), name);
}

static bool check_configuration(const json_t *configuration, json_t *aliases, iol_fault *fault) {
    iol_port_settings settings = {.config.mode = IOL_MODE_AUTOSTART};
    if (!iol_rest_read_settings(configuration, &settings, fault)) {
        return false;
    }
    if (*settings.alias && json_object_get(aliases, settings.alias)) {
        return iol_fail_input(&fault->error, "another port has the alias \"%s\"", settings.alias);
    }
    return json_object_set_new(aliases, settings.alias, json_true()) == 0 ||
           iol_fail_memory(&fault->error);
}

static bool check_port(const json_t *master, const json_t *port, int64_t port_count,
                       json_t *aliases, iol_fault *fault) {
    int64_t number = 0;
    json_t *device = NULL;
    json_t *configuration = NULL;
    if (!iol_fields_known(port, "port device configuration", fault) ||
        !iol_fields_needed(port, "port", fault) ||
        !iol_field_integer(port, "port", 1, port_count, &number, fault)) {
        return false;
    }
    if (port_entry(master, (unsigned)number) != port) {
        return iol_fail_input(&fault->error, "port %u is there twice", (unsigned)number);
    }
    return (iol_field_nested(port, "device", JSON_OBJECT, &device, fault) &&
            iol_field_nested(port, "configuration", JSON_OBJECT, &configuration, fault) &&
            (!configuration || check_configuration(configuration, aliases, fault))) ||
           iol_fail_in(&fault->error, "port %u", (unsigned)number);
}

static bool check_master(const json_t *master, int64_t port_count, json_t *aliases,
                         iol_fault *fault) {
    json_t *ports = NULL;
    bool ok = iol_fields_known(master, "portCount ports", fault) &&
              iol_field_integer(master, "portCount", 1, IOL_MAX_PORTS, &port_count, fault) &&
              iol_field_nested(master, "ports", JSON_ARRAY, &ports, fault);
    for (size_t i = 0; ok && i < json_array_size(ports); i++) {
        ok = check_port(master, json_array_get(ports, i), port_count, aliases, fault);
    }
    return ok;
}

static bool check_rack_masters(const json_t *rack, json_t *aliases, iol_fault *fault) {
    json_t *masters = NULL;
    bool ok =
        !json_is_object(rack) || iol_field_nested(rack, "masters", JSON_ARRAY, &masters, fault);
    for (size_t i = 0; ok && i < json_array_size(masters); i++) {
        const json_t *master = json_array_get(masters, i);
        ok = (iol_fields_known(master, "ports", fault) &&
              check_master(master, IOL_BP_IOLINK_PORTS, aliases, fault)) ||
             iol_fail_in(&fault->error, "master %zu", IOL_FIRST_RACK_MASTER + i);
    }
    return ok || iol_fail_in(&fault->error, "rack");
}

static bool check_masters(const json_t *bench, iol_fault *fault) {
    unsigned count = iol_bench_file_master_count(bench);
    if (count > IOL_MAX_MASTERS) {
        return iol_fail_input(&fault->error, "a bench may have up to %d masters", IOL_MAX_MASTERS);
    }
    json_t *aliases = json_object();
    unsigned ports = 0;
    bool ok = true;
    for (unsigned master = 1; ok && master <= count; master++) {
        ok = check_master(master_entry(bench, master), IOL_MAX_PORTS, aliases, fault) ||
             iol_fail_in(&fault->error, "master %u", master);
        ports += ok ? iol_bench_file_port_count(bench, master) : 0;
    }
    ok = ok && check_rack_masters(json_object_get(bench, "rack"), aliases, fault);
    json_decref(aliases);
    return ok && (ports <= MAX_PORTS_IN_ALL ||
                  iol_fail_input(&fault->error, "a bench may have up to %d ports, not %u",
                                 MAX_PORTS_IN_ALL, ports));
}

static bool check_version(const json_t *bench, iol_fault *fault) {
    int64_t version = 0;
    if (!iol_field_integer(bench, "version", 1, INT32_MAX, &version, fault)) {
        return false;
    }
    if (version == 0) {
        return iol_fail_input(&fault->error, "this is no bench file: it lacks \"version\": %d",
                              VERSION);
    }
    return version == VERSION ||
           iol_fail_input(&fault->error,
                          "version %d needs a newer iolab; this one reads version %d", (int)version,
                          VERSION);
}

static bool check(const json_t *bench, iol_fault *fault) {
    char names[NAMES_SIZE] = "version masters iodds";
    for (const iol_service *const *each = iol_services; *each; each++) {
        size_t used = strlen(names);
        if ((*each)->name) {
            snprintf(names + used, sizeof names - used, " %s", (*each)->name);
        }
    }
    json_t *masters = NULL;
    json_t *iodds = NULL;
    if (!check_version(bench, fault) || !iol_fields_known(bench, names, fault) ||
        !iol_field_nested(bench, "masters", JSON_ARRAY, &masters, fault) ||
        !iol_field_nested(bench, "iodds", JSON_ARRAY, &iodds, fault)) {
        return false;
    }
    for (size_t i = 0; i < json_array_size(iodds); i++) {
        if (!json_is_string(json_array_get(iodds, i))) {
            return iol_fail_input(&fault->error, "\"iodds\" must be an array of paths");
        }
    }
    return check_masters(bench, fault);
}

json_t *iol_bench_file_read(const char *path, iol_error *error) {
    char *text = iol_lines_read_all(path, MAX_SIZE, error);
    if (!text) {
        return NULL;
    }
    json_error_t cause;
    json_t *bench = json_loads(text, JSON_REJECT_DUPLICATES, &cause);
    bool is_empty = text[strspn(text, " \t\n")] == '\0';
    /* The parser quotes the file, and that may be the broker's password. */
    char *quote = !bench && strstr(text, "password") ? strstr(cause.text, " near ") : NULL;
    if (quote) {
        *quote = '\0';
    }
    free(text);
    iol_fault fault;
    if (is_empty) {
        iol_fail_input(error, "%s: the file is empty", path);
    } else if (!bench) {
        iol_fail_input(error, "%s:%d: not valid JSON: %s", path, cause.line, cause.text);
    } else if (!check(bench, &fault)) {
        iol_error_set(error, fault.error.kind, "%s: %s", path, fault.error.message);
        json_decref(bench);
        return NULL;
    }
    return bench;
}
