#include <string.h>
#include <strings.h>

#include "cli/ecat_diag.h"
#include "host/base/error.h"
#include "host/base/parse.h"
#include "host/ecat/values.h"

#define MAX_LENGTH UINT16_MAX

typedef struct draft {
    iol_ecat_message message;
    iol_ecat_parameter parameters[IOL_ECAT_MAX_PARAMETERS];
    uint16_t length; /* to pad to, or 0 */
} draft;

static bool parse_word(const char *text, uint16_t *word, iol_error *error) {
    uint64_t value = 0;
    bool parsed = iol_parse_unsigned(text, UINT16_MAX, &value, error);
    *word = (uint16_t)value;
    return parsed;
}

static bool parse_code_type(const char *text, uint16_t *code_class, iol_error *error) {
    static const iol_ecat_code_type types[] = {IOL_ECAT_CODE_MANUFACTURER, IOL_ECAT_CODE_EMERGENCY,
                                               IOL_ECAT_CODE_PROFILE};
    for (size_t i = 0; i < IOL_COUNT(types) && *text != '\0'; i++) {
        if (strncasecmp(text, iol_ecat_code_type_name(types[i]), strlen(text)) == 0) {
            *code_class = (uint16_t)types[i];
            return true;
        }
    }
    return parse_word(text, code_class, NULL) ||
           iol_fail_input(error, "\"%s\" is not manufacturer, emergency, profile or 16 bits", text);
}

static bool parse_type(const char *text, uint8_t *type, iol_error *error) {
    for (*type = IOL_ECAT_INFO; *type <= IOL_ECAT_ERROR; ++*type) {
        if (strcasecmp(text, iol_ecat_type_name(*type)) == 0) {
            return true;
        }
    }
    return iol_fail_input(error, "\"%s\" is not info, warning or error", text);
}

static bool add_parameter(draft *made, const char *text, iol_arena *arena, iol_error *error) {
    if (made->message.parameter_count == IOL_ECAT_MAX_PARAMETERS) {
        return iol_fail_input(error, "more than the limit of %d", IOL_ECAT_MAX_PARAMETERS);
    }
    return iol_ecat_parse_parameter(text, arena, &made->parameters[made->message.parameter_count++],
                                    error);
}

static bool apply(draft *made, const cli_setting *setting, iol_arena *arena, iol_error *error) {
    iol_ecat_message *message = &made->message;
    const char *name = setting->name;
    const char *value = setting->value;
    if (strcmp(name, "code-type") == 0) {
        return parse_code_type(value, &message->code_class, error);
    }
    if (strcmp(name, "code") == 0) {
        return parse_word(value, &message->code, error);
    }
    if (strcmp(name, "type") == 0) {
        return parse_type(value, &message->type, error);
    }
    if (strcmp(name, "text-id") == 0) {
        return parse_word(value, &message->text_id, error);
    }
    if (strcmp(name, "time") == 0) {
        return iol_ecat_parse_time(value, &message->time_ns, error);
    }
    if (strcmp(name, "length") == 0) {
        return parse_word(value, &made->length, error);
    }
    return strcmp(name, "parameter") != 0 || add_parameter(made, value, arena, error);
}

bool cli_ecat_encode(const cli_arguments *arguments, iol_ecat_dump *dump, iol_error *error) {
    draft made = {.message = {.code_class = IOL_ECAT_CODE_MANUFACTURER,
                              .local_time = cli_has(arguments, "local")}};
    for (size_t i = 0; i < arguments->setting_count; i++) {
        if (!apply(&made, &arguments->settings[i], &dump->arena, error)) {
            return iol_fail_in(error, "--%s", arguments->settings[i].name);
        }
    }
    uint8_t *octets = iol_arena_alloc(&dump->arena, MAX_LENGTH, 1);
    if (!octets) {
        return iol_fail_memory(error);
    }
    size_t length = iol_ecat_encode(&made.message, made.parameters, octets, MAX_LENGTH);
    if (length == 0) {
        return iol_fail_input(error, "the message is longer than the limit of %d octets",
                              MAX_LENGTH);
    }
    if (made.length != 0 && made.length < length) {
        return iol_fail_input(error, "the message needs %zu octets, and --length is %u", length,
                              made.length);
    }
    iol_ecat_slot slot = {.octets = octets, .length = made.length != 0 ? made.length : length};
    return iol_ecat_dump_add_slot(dump, slot, error);
}
