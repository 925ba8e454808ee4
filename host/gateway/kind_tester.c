/* The test device on its simulated board: {"kind": "tester", "iodd": PATH, "commands": [LINE]}.
 * The port's `device` is an iol_bench. */
#include <string.h>

#include <iolab/tester_bench.h>
#include <iolab/tester_text.h>

#include "host/base/parse.h"
#include "host/gateway/parts.h"

#define TYPE_SHIFT 4
#define MODE_SHIFT 6

static bool execute(void *bench, const iol_tester_call *call, iol_error *error) {
    return iol_tester_explain(call->function, iol_bench_execute(bench, call, NULL), error);
}

static bool run_commands(iol_bench *bench, const json_t *commands, iol_error *error) {
    for (size_t i = 0; i < json_array_size(commands); i++) {
        const char *line = json_string_value(json_array_get(commands, i));
        if (!line) {
            return iol_fail_input(error, "\"commands\" must be an array of strings");
        }
        if (!iol_bench_command(bench, line, NULL, error)) {
            return iol_fail_in(error, "command %zu", i + 1);
        }
    }
    return true;
}

static void *create(iol_gateway_port *port, json_t *spec, const iol_description *description,
                    iol_error *error) {
    json_t *commands = NULL;
    iol_fault fault;
    if (!iol_fields_known(spec, "kind iodd commands", &fault) ||
        !iol_field_nested(spec, "commands", JSON_ARRAY, &commands, &fault)) {
        *error = fault.error;
        return NULL;
    }
    iol_bench *bench =
        iol_bench_create(port->gateway->sim, &(iol_bench_options){.port = port->line}, error);
    if (!bench ||
        (description &&
         !iol_tester_configure_from_iodd(description->iodd, execute, bench, error)) ||
        !run_commands(bench, commands, error)) {
        iol_bench_destroy(bench);
        return NULL;
    }
    return bench;
}

static void destroy(iol_gateway_port *port, void *bench) {
    (void)port;
    iol_bench_destroy(bench);
}

static bool set_input(void *bench, const char *item, const char *value, iol_error *error) {
    uint8_t octets[IOL_MAX_PD];
    size_t length = 0;
    if (item || strncmp(value, "hex:", strlen("hex:")) != 0) {
        return iol_fail_input(error, "the test device takes its inputs only as raw octets");
    }
    if (!iol_parse_octets(value + strlen("hex:"), octets, sizeof octets, &length, error)) {
        return false;
    }
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_INPUT_DATA, IOL_FORM_WRITE);
    iol_tester_put_octets(&call, IOL_VAL_PROCESS_DATA, octets, length);
    return execute(bench, &call, error);
}

static void set_inputs_valid(void *bench, bool valid) {
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_INPUT_DATA, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_VALID, valid);
    iol_bench_execute(bench, &call, NULL);
}

static bool raise_event(void *bench, iol_event event, iol_error *error) {
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_EVENT, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_EVENT_CODE, event.code);
    iol_tester_put(&call, IOL_VAL_EVENT_TYPE,
                   (event.qualifier & IOL_EVENT_TYPE_MASK) >> TYPE_SHIFT);
    iol_tester_put(&call, IOL_VAL_EVENT_MODE, event.qualifier >> MODE_SHIFT);
    return execute(bench, &call, error);
}

const iol_device_kind iol_tester_kind = {
    .name = "tester",
    .create = create,
    .destroy = destroy,
    .set_input = set_input,
    .set_inputs_valid = set_inputs_valid,
    .raise_event = raise_event,
};
