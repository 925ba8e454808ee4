/* The texts of the function table. */
#include <iolab/tester_text.h>

#include <string.h>
#include <strings.h>

#include "host/base/error.h"

#define C(name, number) {name, number},
// NOLINTBEGIN(bugprone-macro-parentheses): `choices` is a row of initializers
#define VALUE_ROW(symbol, id, name, format, width, min, max, unit, choices, help)                  \
    [IOL_VAL_##symbol] = {name, unit, help, (const iol_tester_choice[]){choices{NULL, 0}}},
// NOLINTEND(bugprone-macro-parentheses)

static const iol_tester_value_text value_texts[IOL_VAL_END] = {
    {"", "", "", (const iol_tester_choice[]){{NULL, 0}}}, IOL_TESTER_VALUES(VALUE_ROW)};

#define FUNCTION_ROW(symbol, pid, fctid, name, group, access, uses, help) {name, help},

static const struct function_text {
    const char *name;
    const char *help;
} function_texts[] = {IOL_TESTER_FUNCTIONS(FUNCTION_ROW)};

const iol_tester_value_text *iol_tester_describe_value(iol_val value) {
    return &value_texts[value];
}

static const struct function_text *text_of(const iol_tester_function *function) {
    size_t count = 0;
    return &function_texts[function - iol_tester_functions(&count)];
}

const char *iol_tester_function_name(const iol_tester_function *function) {
    return text_of(function)->name;
}

const char *iol_tester_function_help(const iol_tester_function *function) {
    return text_of(function)->help;
}

const char *iol_tester_group_name(iol_tester_group group) {
    static const char *const names[IOL_GROUP_END] = {"General", "ISDU",   "Data Storage", "Events",
                                                     "Data",    "Faults", "Loads",        "Panel",
                                                     "Traces",  "Scripts"};
    return names[group];
}

const iol_tester_function *iol_tester_function_named(const char *name, iol_tester_form *form) {
    static const struct {
        const char *text;
        iol_tester_form form;
    } prefixes[] = {{"", IOL_FORM_WRITE},       {"Set", IOL_FORM_WRITE}, {"Write", IOL_FORM_WRITE},
                    {"Create", IOL_FORM_WRITE}, {"Get", IOL_FORM_READ},  {"Read", IOL_FORM_READ}};
    size_t count = 0;
    const iol_tester_function *functions = iol_tester_functions(&count);
    for (size_t p = 0; p < sizeof prefixes / sizeof *prefixes; p++) {
        size_t length = strlen(prefixes[p].text);
        for (size_t i = 0; i < count && strncasecmp(name, prefixes[p].text, length) == 0; i++) {
            if (strcasecmp(name + length, function_texts[i].name) == 0) {
                *form = prefixes[p].form;
                return &functions[i];
            }
        }
    }
    return NULL;
}

iol_val iol_tester_value_named(const iol_tester_function *function, const char *name) {
    const iol_tester_use *use = function->uses;
    while (use->value && strcasecmp(value_texts[use->value].name, name) != 0) {
        use++;
    }
    return use->value;
}

static const char *cause_of(iol_control_error error, bool has_value) {
    switch (error) {
    case IOL_CONTROL_BAD_VALUE:
        return has_value ? "is out of range, or does not fit the rest" : "the content is not valid";
    case IOL_CONTROL_BAD_VALUE_ID:
        return has_value ? "cannot be used in this direction" : "it has no such value";
    case IOL_CONTROL_CUT_OFF:
        return has_value ? "is needed" : "the request ends too soon";
    case IOL_CONTROL_NOT_FOUND:
        return has_value ? "names what does not exist" : "the board cannot do that";
    case IOL_CONTROL_NO_ROOM:
        return has_value ? "does not fit" : "the device has no room for more";
    default:
        return iol_control_error_text(error);
    }
}

bool iol_tester_explain(const iol_tester_function *function, iol_tester_result result,
                        iol_error *error) {
    if (result.error == IOL_CONTROL_OK) {
        return true;
    }
    if (!function) {
        return iol_fail(error, IOL_ERROR_REFUSED, "%s", iol_control_error_text(result.error));
    }
    const iol_tester_use *use = function->uses;
    while (use->value && iol_tester_value_of(use->value)->id != result.value_id) {
        use++;
    }
    return iol_fail(error, IOL_ERROR_REFUSED, "%s: %s%s%s", iol_tester_function_name(function),
                    value_texts[use->value].name, use->value ? " " : "",
                    cause_of(result.error, use->value != IOL_VAL_NONE));
}
