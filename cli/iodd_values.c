/* `iolab iodd decode` and `iolab iodd encode`. */
#include <stdlib.h>
#include <string.h>

#include "cli/iodd.h"
#include "cli/output.h"
#include "host/base/arena.h"
#include "host/base/parse.h"
#include "host/iodd/describe.h"
#include "host/iodd/json.h"
#include "host/iodd/packing.h"

typedef struct job {
    const cli_arguments *arguments;
    iol_iodd *iodd;
    iol_arena arena;
    uint8_t **images; /* for each variable: as --set left it, or NULL */
    iol_iodd_state state;
    const char *option; /* that names the target */
    iol_iodd_parameter target;
    const char **texts; /* the octets or values, in the order given */
    size_t text_count;
    iol_iodd_data data;
} job;

static const uint8_t *read_image(void *user, uint16_t index, size_t *length) {
    const job *work = user;
    const iol_iodd_variable *variable = iol_iodd_variable_at(work->iodd, index);
    if (!variable) {
        return NULL;
    }
    *length = variable->length;
    return work->images[variable - work->iodd->variables];
}

static bool find_known(job *work, const char *text, size_t length, iol_iodd_parameter *parameter,
                       iol_error *error) {
    const char *name = iol_arena_text(&work->arena, text, length);
    if (!name) {
        return iol_fail_memory(error);
    }
    return iol_iodd_find(work->iodd, name, parameter, error) &&
           (parameter->variable ||
            iol_fail_input(error, "%s has no index %u", work->iodd->device_name, parameter->index));
}

static bool apply_setting(job *work, const char *text, iol_error *error) {
    size_t length = strcspn(text, "=");
    iol_iodd_parameter parameter;
    if (text[length] != '=') {
        return iol_fail_input(error, "--set needs P=VALUE, not \"%s\"", text);
    }
    if (!find_known(work, text, length, &parameter, error)) {
        return false;
    }
    const iol_iodd_variable *variable = parameter.variable;
    uint8_t **image = &work->images[variable - work->iodd->variables];
    if (!*image) {
        *image = iol_arena_alloc(&work->arena, variable->length, 1);
        if (!*image) {
            return iol_fail_memory(error);
        }
        memcpy(*image, variable->default_octets, variable->length);
    }
    return iol_iodd_set(variable, parameter.subindex, text + length + 1, &work->state, *image,
                        error);
}

static bool aim(job *work, const cli_setting *setting, iol_error *error) {
    bool by_index = strcmp(setting->name, "index") == 0;
    if (work->option && (by_index || strcmp(work->option, setting->name) != 0)) {
        return iol_fail_input(error, "give only one of --pd-in, --pd-out and --index");
    }
    work->option = setting->name;
    if (by_index) {
        size_t length = strcspn(setting->value, "=");
        if (setting->value[length] == '=') {
            work->texts[work->text_count++] = setting->value + length + 1;
        }
        return find_known(work, setting->value, length, &work->target, error);
    }
    bool input = strcmp(setting->name, "pd-in") == 0;
    const iol_iodd_variable *variable = input ? work->iodd->pd_in : work->iodd->pd_out;
    if (!variable) {
        return iol_fail_input(error, "%s has no process data %s", work->iodd->device_name,
                              input ? "in" : "out");
    }
    work->target = (iol_iodd_parameter){variable, variable->index, 0};
    work->texts[work->text_count++] = setting->value;
    return true;
}

static bool prepare(job *work, iol_error *error) {
    const cli_arguments *arguments = work->arguments;
    work->state = (iol_iodd_state){read_image, work};
    work->images = iol_arena_alloc(&work->arena, work->iodd->variable_count, sizeof(uint8_t *));
    work->texts = iol_arena_alloc(&work->arena, arguments->setting_count + arguments->operand_count,
                                  sizeof(char *));
    if (!work->images || !work->texts) {
        return iol_fail_memory(error);
    }
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const cli_setting *setting = &arguments->settings[i];
        bool aims = strcmp(setting->name, "index") == 0 || strncmp(setting->name, "pd-", 3) == 0;
        if ((aims && !aim(work, setting, error)) ||
            (strcmp(setting->name, "set") == 0 && !apply_setting(work, setting->value, error))) {
            return false;
        }
    }
    for (size_t i = 1; i < arguments->operand_count; i++) {
        work->texts[work->text_count++] = arguments->operands[i];
    }
    if (!work->target.variable) {
        return iol_fail_input(error, "give one of --pd-in, --pd-out and --index");
    }
    return work->text_count > 0 || iol_fail_input(error, "--index needs the data after it");
}

static bool read_octets(job *work, iol_error *error) {
    iol_iodd_data *data = &work->data;
    for (size_t i = 0; i < work->text_count; i++) {
        size_t added = 0;
        if (!iol_parse_octets(work->texts[i], data->octets + data->length,
                              sizeof data->octets - data->length, &added, error)) {
            return false;
        }
        data->length += added;
    }
    return true;
}

static bool check_allowed(const job *work, const iol_iodd_variable *layout, iol_error *error) {
    const iol_iodd_data *data = &work->data;
    uint8_t subindex = work->target.subindex;
    uint16_t verdict = iol_iodd_validate(layout, subindex, data->octets, data->length);
    if (verdict == IOL_ISDU_OK || cli_has(work->arguments, "force")) {
        return true;
    }
    const iol_iodd_item *item = iol_iodd_item_at(layout, subindex);
    bool whole_length = !item && data->length == layout->length;
    for (size_t i = 0; whole_length && !item && i < layout->item_count; i++) {
        iol_iodd_data alone;
        iol_iodd_extract(layout, &layout->items[i], data->octets, &alone);
        if (iol_iodd_validate(layout, layout->items[i].subindex, alone.octets, alone.length)) {
            item = &layout->items[i];
        }
    }
    char text[IOL_IODD_DESCRIPTION_SIZE];
    const char *allowed = item ? iol_iodd_describe_range(item, &work->state, text) : "";
    return iol_fail_input(error, "%s: %s (0x%04X)%s%s; --force encodes it all the same",
                          item ? item->name : layout->name, iol_isdu_error_name(verdict), verdict,
                          allowed[0] ? "; allowed: " : "", allowed);
}

static bool encode_texts(job *work, iol_error *error) {
    const iol_iodd_variable *layout = iol_iodd_layout(work->target.variable, &work->state);
    uint8_t subindex = work->target.subindex;
    bool several = subindex == 0 && layout->kind >= IOL_IODD_ARRAY;
    if (!several && work->text_count > 1) {
        return iol_fail_input(error, "unexpected \"%s\"; quote a value that has spaces",
                              work->texts[1]);
    }
    if (!iol_iodd_encode(layout, subindex, work->texts[0], &work->state, &work->data, error)) {
        return false;
    }
    for (size_t i = 1; i < work->text_count; i++) {
        if (!iol_iodd_set(layout, 0, work->texts[i], &work->state, work->data.octets, error)) {
            return false;
        }
    }
    return check_allowed(work, layout, error);
}

static void print_values(const iol_iodd_values *values) {
    int width = 0;
    for (size_t i = 0; i < values->count; i++) {
        int own = cli_text_width(values->values[i].item->name);
        width = own > width ? own : width;
    }
    for (size_t i = 0; i < values->count; i++) {
        const iol_iodd_value *value = &values->values[i];
        char text[IOL_IODD_DESCRIPTION_SIZE];
        if (value->item->subindex != 0) {
            cli_printf("%3u  ", value->item->subindex);
        }
        cli_print_padded(value->item->name, width);
        cli_printf("  %s\n", iol_iodd_describe_value(value, text));
    }
}

static cli_status report(const job *work, bool encoding) {
    const iol_iodd_data *data = &work->data;
    iol_error error;
    iol_iodd_values *values = iol_iodd_decode(work->target.variable, work->target.subindex,
                                              data->octets, data->length, &work->state, &error);
    /* What --force made may have a length that cannot be decoded. */
    if (!values && (!encoding || error.kind != IOL_ERROR_INPUT)) {
        return cli_fail(&error);
    }
    cli_status status = CLI_DONE;
    char hex[2 * sizeof data->octets + 1];
    iol_format_octets(data->octets, data->length, hex);
    if (cli_has(work->arguments, "json")) {
        status = cli_print_json(json_pack("{si si ss ss so}", "index", work->target.index,
                                          "subindex", work->target.subindex, "name",
                                          work->target.variable->name, "raw", hex, "values",
                                          values ? iol_iodd_values_json(values) : json_array()),
                                CLI_DONE);
    } else if (encoding) {
        cli_printf("%s\n", hex);
    } else {
        print_values(values);
    }
    iol_iodd_free_values(values);
    return status;
}

static cli_status run(const cli_arguments *arguments, bool encoding) {
    iol_error error;
    job work = {.arguments = arguments,
                .iodd = cli_load_iodd(arguments->operands[0], arguments, &error)};
    bool ready = work.iodd && prepare(&work, &error) &&
                 (encoding ? encode_texts(&work, &error) : read_octets(&work, &error));
    cli_status status = ready ? report(&work, encoding) : cli_fail(&error);
    iol_arena_free(&work.arena);
    iol_iodd_free(work.iodd);
    return status;
}

static cli_status run_decode(const cli_arguments *arguments) {
    return run(arguments, false);
}

static cli_status run_encode(const cli_arguments *arguments) {
    return run(arguments, true);
}

#define SHARED_OPTIONS                                                                             \
    {"set", "P=VALUE", "assume this value where a unit or layout depends on it", 0},               \
        {"lang", "CODE", "the language of names, such as de", 0}, {                                \
        "json", NULL, "print one JSON object", 0                                                   \
    }

static const cli_option decode_options[] = {
    {"pd-in", "HEX", "decode input process data", 0},
    {"pd-out", "HEX", "decode output process data", 0},
    {"index", "P", "decode HEX as this parameter: a name, or index[.subindex]", 0},
    SHARED_OPTIONS,
    {0},
};

const cli_command cli_iodd_decode = {
    .name = "decode",
    .summary = "Turn octets into named, scaled values",
    .operands = "IODD [HEX]",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .example = "iolab iodd decode sensor.zip --pd-in 02ee00d70001\n"
               "iolab iodd decode sensor.zip --index 80 '01f4 0064' --set 'Level Unit=in'",
    .options = decode_options,
    .run = run_decode,
};

static const cli_option encode_options[] = {
    {"pd-in", "VALUE", "encode input process data", 0},
    {"pd-out", "VALUE", "encode output process data", 0},
    {"index", "P", "encode VALUE for this parameter; also as P=VALUE", 0},
    {"force", NULL, "encode a value that the device would refuse", 0},
    SHARED_OPTIONS,
    {0},
};

const cli_command cli_iodd_encode = {
    .name = "encode",
    .summary = "Turn values into octets",
    .operands = "IODD [VALUE]...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .details = "A VALUE is a scaled number with or without its unit, the name of a single value,\n"
               "true or false, a string, hex octets, a time, or raw:NUMBER. For a record or an\n"
               "array, list all items with commas, or give ITEM=VALUE; the others keep their\n"
               "defaults. Write a negative value as P=VALUE, or after --.",
    .example = "iolab iodd encode sensor.zip --index 'Switch Points.High' '120 cm'\n"
               "iolab iodd encode sensor.zip --index 'Level Offset=-2.5'\n"
               "iolab iodd encode sensor.zip --pd-out 'Valve Opening=40,Pump=on'",
    .options = encode_options,
    .run = run_encode,
};
