/* An IODD, as XML or a zip: loaded, shown, and made into devices and C. After "check", the checker
 * reads it. After "values", lines of PARAMETER=VALUE are for a description that has every type. */
#include <stdlib.h>
#include <string.h>

#include <iolab/tester_text.h>
#include <iolab/virtual_device.h>

#include "host/generate/generate.h"
#include "host/iodd/json.h"
#include "tests/fuzz/fuzz.h"

/* What was decoded is also encoded again, from its text. */
static void decode(const iol_iodd_variable *variable, uint8_t subindex, const uint8_t *octets,
                   size_t length) {
    iol_error error = {0};
    iol_iodd_validate(variable, subindex, octets, length);
    iol_iodd_values *values = iol_iodd_decode(variable, subindex, octets, length, NULL, &error);
    if (!fuzz_explained(values, &error)) {
        return;
    }
    fuzz_json(iol_iodd_values_json(values));
    for (size_t i = 0; i < values->count; i++) {
        const iol_iodd_value *value = &values->values[i];
        iol_iodd_data data;
        fuzz_explained(
            iol_iodd_encode(variable, value->item->subindex, value->text, NULL, &data, &error),
            &error);
    }
    iol_iodd_free_values(values);
}

static void try_variable(const iol_iodd_variable *variable, const fuzz_input *noise) {
    if (!variable) {
        return;
    }
    const iol_iodd_variable *layout = iol_iodd_layout(variable, NULL);
    decode(variable, 0, layout->default_octets, layout->default_length);
    if (noise->size >= layout->length) {
        decode(variable, 0, noise->data + noise->size - layout->length, layout->length);
    }
}

static bool check_call(void *user, const iol_tester_call *call, iol_error *error) {
    (void)user;
    (void)error;
    uint8_t payload[IOL_TESTER_MAX_PAYLOAD];
    fuzz_check(iol_tester_encode(call, payload, sizeof payload) > 0);
    return true;
}

static void try_device(const iol_iodd *iodd) {
    iol_error error = {0};
    iol_virtual_device *device = iol_virtual_device_create(iodd, &error);
    if (!fuzz_explained(device, &error)) {
        return;
    }
    iol_parameters *parameters = iol_virtual_device_parameters(device);
    for (size_t i = 0; i < iodd->variable_count; i++) {
        const iol_iodd_variable *variable = &iodd->variables[i];
        iol_request request = {variable->index,
                               .subindex = variable->items[variable->item_count - 1].subindex};
        if (iol_parameters_read(parameters, &request) == IOL_ISDU_OK) {
            request.write = true;
            iol_parameters_write_locally(parameters, &request);
        }
    }
    iol_virtual_device_destroy(device);
}

static void load(const fuzz_input *input) {
    iol_error error = {0};
    iol_iodd *iodd = iol_iodd_load_memory("x", input->data, input->size, "de", &error);
    if (!fuzz_explained(iodd, &error)) {
        return;
    }
    iol_layout layout;
    fuzz_check(iol_operate_layout(&iodd->identity, &layout));
    fuzz_json(iol_iodd_json(iodd));
    for (size_t i = 0; i < iodd->variable_count; i++) {
        try_variable(&iodd->variables[i], input);
    }
    try_variable(iodd->pd_in, input);
    try_variable(iodd->pd_out, input);
    try_device(iodd);
    fuzz_explained(iol_tester_configure_from_iodd(iodd, check_call, NULL, &error), &error);
    fuzz_explained(iol_generate_c(iodd, &(iol_generate_options){.path = "made"}, &error), &error);
    iol_iodd_free(iodd);
}

static void check(const fuzz_input *input) {
    iol_error error = {0};
    iol_iodd_report *report = iol_iodd_check(fuzz_file("x-IODD1.1.xml", *input), NULL, &error);
    if (fuzz_explained(report, &error)) {
        fuzz_json(iol_iodd_findings_json(report->findings, report->finding_count));
        iol_iodd_free_report(report);
    }
}

static void assign(const iol_iodd *iodd, const char *name, const char *value) {
    iol_error error = {0};
    iol_iodd_parameter found;
    iol_iodd_data data;
    if (!fuzz_explained(iol_iodd_find(iodd, name, &found, &error), &error) || !found.variable) {
        return;
    }
    if (fuzz_explained(iol_iodd_encode(found.variable, found.subindex, value, NULL, &data, &error),
                       &error)) {
        decode(found.variable, found.subindex, data.octets, data.length);
    }
    decode(found.variable, found.subindex, (const uint8_t *)value, strlen(value));
}

static void assign_each(fuzz_input *input) {
    static const iol_iodd *types;
    if (!types) {
        fuzz_copy("tests/host/iodd/types-IODD1.1.xml", "types.xml");
        fuzz_check(types = iol_iodd_load("types.xml", NULL, NULL));
    }
    while (input->size > 0) {
        char *name = fuzz_text(input, "=");
        char *value = fuzz_text(input, "\n");
        assign(types, name, value);
        assign(fuzz_sensor(), name, value);
        free(value);
        free(name);
    }
}

void fuzz(fuzz_input *input) {
    if (fuzz_begins(input, "values\n")) {
        assign_each(input);
    } else if (fuzz_begins(input, "check\n")) {
        check(input);
    } else {
        load(input);
    }
}
