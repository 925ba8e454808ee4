#include "cli/iodd.h"
#include "cli/output.h"
#include "host/iodd/describe.h"
#include "host/iodd/json.h"
#include "host/iodd/packing.h"

#define NAME_WIDTH 34
#define TYPE_WIDTH 16
#define CELL_SIZE 32

static const char *yes_no(bool flag) {
    return flag ? "yes" : "no";
}

static void print_identity(const iol_iodd *iodd) {
    const iol_identity *identity = &iodd->identity;
    cli_printf("Device      %s, DeviceID %u (0x%06X)\n", iodd->device_name, identity->device_id,
               identity->device_id);
    cli_printf("Vendor      %s, VendorID %u (0x%04X)\n", iodd->vendor_name, identity->vendor_id,
               identity->vendor_id);
    for (size_t i = 0; i < iodd->variant_count; i++) {
        const iol_iodd_variant *variant = &iodd->variants[i];
        cli_printf("Variant     %s: %s%s%s\n", variant->product_id, variant->name,
                   variant->connection[0] ? ", " : "", variant->connection);
    }
    cli_printf("IODD        %s, %s of %s, languages:", iodd->iodd_version, iodd->document_version,
               iodd->release_date);
    for (size_t i = 0; i < iodd->language_count; i++) {
        cli_printf(" %s", iodd->languages[i]);
    }
    iol_layout layout = {0};
    iol_operate_layout(identity, &layout);
    cli_printf("\nLink        revision %s, %s, %s, shortest cycle %g ms\n",
               identity->revision == IOL_REVISION_1_0 ? "1.0" : "1.1", iol_rate_name(iodd->rate),
               iol_m_sequence_name(layout.type), iol_cycle_time_us(identity->min_cycle_time) / 1e3);
    cli_printf("Features    ISDU %s, SIO %s, block parameters %s, Data Storage %s\n",
               yes_no(identity->capability & IOL_CAPABILITY_ISDU),
               yes_no(identity->pd_in & IOL_PD_SIO), yes_no(iodd->block_parameters),
               yes_no(iodd->data_storage));
}

static void print_row(const char *address, const char *name, const char *access, iol_iodd_kind kind,
                      size_t size) {
    char type[CELL_SIZE];
    snprintf(type, sizeof type, size ? "%s %zu" : "%s", iol_iodd_kind_name(kind), size);
    cli_printf("  %-8s ", address);
    cli_print_padded(name, NAME_WIDTH);
    cli_printf(" %s  %-*s", access, TYPE_WIDTH, type);
}

static void print_item(const char *address, const char *name, const char *access,
                       const iol_iodd_value *usual) {
    const iol_iodd_item *item = usual->item;
    iol_iodd_kind kind = item->type.kind;
    bool sized = kind == IOL_IODD_UINTEGER || kind == IOL_IODD_INTEGER;
    print_row(address, name, access, kind,
              iol_iodd_is_string(kind) ? item->type.bits / 8U
              : sized                  ? item->type.bits
                                       : 0);
    char text[IOL_IODD_DESCRIPTION_SIZE];
    if (item->has_default) {
        cli_printf(" %s", iol_iodd_describe_value(usual, text));
    }
    if (item->type.restricted || usual->display.unit_code != 0) {
        cli_printf(" [%s]", iol_iodd_describe_range(item, NULL, text));
    }
    cli_printf("\n");
}

static void print_variable(const iol_iodd_variable *variable, const iol_iodd_values *defaults) {
    char address[CELL_SIZE];
    snprintf(address, sizeof address, "%u", variable->index);
    const char *access = iol_iodd_access_name(variable->access);
    if (variable->kind < IOL_IODD_ARRAY) {
        print_item(address, variable->name, access, defaults->values);
        return;
    }
    bool array = variable->kind == IOL_IODD_ARRAY;
    print_row(address, variable->name, access, variable->kind, array ? variable->item_count : 0);
    cli_printf("\n");
    /* The bare pages say nothing new, and the process data is listed apart. */
    bool folded = variable->layouts || (variable->standard && variable->index <= IOL_INDEX_PAGE_2);
    for (size_t i = 0; i < (folded ? 0 : array ? 1 : defaults->count); i++) {
        const iol_iodd_item *item = defaults->values[i].item;
        snprintf(address, sizeof address, array ? " .1-%zu" : " .%zu",
                 array ? variable->item_count : item->subindex);
        print_item(address, array ? "each" : item->name, iol_iodd_access_name(item->access),
                   &defaults->values[i]);
    }
}

static void print_layout(const iol_iodd_variable *layout, const iol_iodd_values *defaults) {
    bool input = layout->index == IOL_INDEX_PD_IN;
    const iol_iodd_condition *condition = &layout->condition;
    cli_printf("\nProcess data %s: %u bits", input ? "in" : "out", layout->bits);
    if (condition->variable) {
        cli_printf(", while \"%s\" is raw %u", condition->item->name, condition->value);
    }
    cli_printf("\n");
    for (size_t i = 0; i < defaults->count; i++) {
        const iol_iodd_item *item = defaults->values[i].item;
        char address[CELL_SIZE];
        char place[CELL_SIZE];
        snprintf(address, sizeof address, "%u", item->subindex);
        snprintf(place, sizeof place, "bit %-3u", item->bit_offset);
        print_item(address, item->name, place, &defaults->values[i]);
    }
}

typedef void printer(const iol_iodd_variable *variable, const iol_iodd_values *defaults);

static bool print_each(const iol_iodd_variable *variables, size_t count, printer *print,
                       iol_error *error) {
    for (size_t i = 0; i < count; i++) {
        const iol_iodd_variable *variable = &variables[i];
        iol_iodd_values *defaults = iol_iodd_decode(variable, 0, variable->default_octets,
                                                    variable->default_length, NULL, error);
        if (!defaults) {
            return false;
        }
        print(variable, defaults);
        iol_iodd_free_values(defaults);
    }
    return true;
}

static void print_codes(const char *title, const iol_iodd_code *codes, size_t count) {
    if (count > 0) {
        cli_printf("\n%s\n", title);
    }
    for (size_t i = 0; i < count; i++) {
        const char *type = iol_iodd_event_type_name(codes[i].type);
        cli_printf("  0x%04X   %s%s%s\n", codes[i].code, type, type[0] ? ": " : "", codes[i].name);
    }
}

static bool print_info(const iol_iodd *iodd, iol_error *error) {
    print_identity(iodd);
    const iol_iodd_variable *in = iodd->pd_in;
    const iol_iodd_variable *out = iodd->pd_out;
    if ((in && !print_each(in->layouts, in->layout_count, print_layout, error)) ||
        (out && !print_each(out->layouts, out->layout_count, print_layout, error))) {
        return false;
    }
    cli_printf("\nParameters, with their default and [allowed values]\n");
    if (!print_each(iodd->variables, iodd->variable_count, print_variable, error)) {
        return false;
    }
    print_codes("Events", iodd->events, iodd->event_count);
    print_codes("Errors", iodd->errors, iodd->error_count);
    return true;
}

static cli_status run(const cli_arguments *arguments) {
    iol_error error;
    iol_iodd *iodd = cli_load_iodd(arguments->operands[0], arguments, &error);
    if (!iodd) {
        return cli_fail(&error);
    }
    cli_status status = CLI_DONE;
    if (cli_has(arguments, "json")) {
        status = cli_print_json(iol_iodd_json(iodd), CLI_DONE);
    } else if (!print_info(iodd, &error)) {
        status = cli_fail(&error);
    }
    iol_iodd_free(iodd);
    return status;
}

static const cli_option options[] = {
    {"lang", "CODE", "the language of names, such as de", 0},
    {"json", NULL, "print one JSON object, which also has menus and descriptions", 0},
    {0},
};

const cli_command cli_iodd_info = {
    .name = "info",
    .summary = "Show a device's identity, link settings, process data and parameters",
    .operands = "IODD",
    .min_operands = 1,
    .max_operands = 1,
    .example = "iolab iodd info sensor-IODD1.1.zip --lang de",
    .options = options,
    .run = run,
};
