/* From names and text to a call. */
#include <string.h>

#include "host/base/error.h"
#include "host/base/parse.h"
#include "host/tester/values.h"

#define SPACES " \t\r\n"
#define LONGEST_WORD 1536 /* 240 octets, each written as "0x00, " */

bool iol_tester_request_begin(iol_tester_request *request, const char *name, iol_error *error) {
    iol_tester_form form = IOL_FORM_WRITE;
    const iol_tester_function *function = iol_tester_function_named(name, &form);
    if (!function) {
        return iol_fail_input(error, "there is no function '%s'", name);
    }
    bool reads = form == IOL_FORM_READ;
    if (!(function->access & (reads ? IOL_ACCESS_R : IOL_ACCESS_W))) {
        const char *plain = iol_tester_function_name(function);
        return reads ? iol_fail_input(error, "%s cannot be read", plain)
                     : iol_fail_input(error, "%s can only be read: use Get%s", plain, plain);
    }
    iol_tester_begin(&request->call, function->code, form);
    request->used = 0;
    return true;
}

static bool set_string(iol_tester_request *request, iol_val value, const char *text) {
    const iol_tester_value *row = iol_tester_value_of(value);
    uint8_t *octets = request->octets + request->used;
    size_t room = sizeof request->octets - request->used;
    size_t length = strlen(text);
    room = (int64_t)room < row->max ? room : (size_t)row->max;
    if (row->format == IOL_FORMAT_TEXT || length == 0) {
        if (length > room) {
            return false;
        }
        memcpy(octets, text, length); // NOLINT(bugprone-not-null-terminated-result)
    } else if (!iol_parse_octets(text, octets, room, &length, NULL)) {
        return false;
    }
    iol_tester_put_octets(&request->call, value, octets, length);
    request->used += length;
    return true;
}

static bool set_value(iol_tester_request *request, iol_val value, const char *text) {
    int64_t number = 0;
    if (iol_tester_is_string(value)) {
        return set_string(request, value, text);
    }
    if (!iol_tester_parse_number(value, text, &number)) {
        return false;
    }
    iol_tester_put(&request->call, value, number);
    return true;
}

bool iol_tester_request_set(iol_tester_request *request, const char *name, const char *text,
                            iol_error *error) {
    iol_tester_call *call = &request->call;
    const char *function = iol_tester_function_name(call->function);
    iol_val value = iol_tester_value_named(call->function, name);
    if (!value) {
        return iol_fail_input(error, "%s has no value '%s'", function, name);
    }
    bool reads = call->form == IOL_FORM_READ;
    unsigned access = iol_tester_access_of(call->function, value);
    name = iol_tester_describe_value(value)->name;
    if (!(access & (reads ? IOL_ACCESS_R : IOL_ACCESS_W))) {
        return iol_fail_input(error, "%s: %s cannot be %s", function, name,
                              reads ? "read" : "written");
    }
    if (iol_tester_find(call, value)) {
        return iol_fail_input(error, "%s: %s is given twice", function, name);
    }
    if (reads && !(access & IOL_ACCESS_KEY)) {
        iol_tester_put(call, value, 0);
        return !text || !*text ||
               iol_fail_input(error, "%s: %s takes no value in a read", function, name);
    }
    char limits[IOL_TESTER_VALUE_TEXT_SIZE];
    return (text && set_value(request, value, text)) ||
           iol_fail_input(error, "%s: %s must be %s, not '%.80s'", function, name,
                          iol_tester_format_limits(value, limits), text ? text : "");
}

bool iol_tester_request_end(const iol_tester_request *request, iol_error *error) {
    if (iol_tester_explain(request->call.function, iol_tester_check(&request->call), error)) {
        return true;
    }
    if (error) {
        error->kind = IOL_ERROR_INPUT;
    }
    return false;
}

/* Takes what comes before the next space that is not in quotes. The quotes are dropped. */
static bool take_word(const char **line, char word[LONGEST_WORD], iol_error *error) {
    const char *at = *line + strspn(*line, SPACES);
    size_t length = 0;
    bool quoted = false;
    for (; *at && (quoted || !strchr(SPACES, *at)); at++) {
        if (*at == '"') {
            quoted = !quoted;
        } else if (length + 1 < LONGEST_WORD) {
            word[length++] = *at;
        } else {
            return iol_fail_input(error, "a value is longer than %d characters", LONGEST_WORD - 1);
        }
    }
    word[length] = '\0';
    *line = at + strspn(at, SPACES);
    return !quoted || iol_fail_input(error, "a quote is not closed");
}

bool iol_tester_request_parse(iol_tester_request *request, const char *line, iol_error *error) {
    char word[LONGEST_WORD];
    if (!take_word(&line, word, error) || !iol_tester_request_begin(request, word, error)) {
        return false;
    }
    while (*line) {
        if (!take_word(&line, word, error)) {
            return false;
        }
        char *text = strchr(word, '=');
        if (text) {
            *text++ = '\0';
        }
        if (!iol_tester_request_set(request, word, text, error)) {
            return false;
        }
    }
    return iol_tester_request_end(request, error);
}
