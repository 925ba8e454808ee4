#include "host/gateway/fields.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <iolab/sim.h>

#include "host/base/parse.h"

#define DEFAULT_WATCHDOG "2s"
#define MIN_WATCHDOG_NS (10 * IOL_MILLISECOND)
#define MAX_WATCHDOG_NS (60 * IOL_SECOND)
#define MAX_DURATION_TEXT 32
#define NAME_SIZE 64
#define CHOICES_SIZE 400
#define MS_PER_SECOND 1000
#define REAL_DIGITS 15

bool iol_word_is_among(const char *word, const char *words) {
    size_t length = strlen(word);
    while (words && *words) {
        size_t each = strcspn(words, " ");
        if (each == length && strncmp(words, word, length) == 0) {
            return true;
        }
        words += each + strspn(words + each, " ");
    }
    return false;
}

bool iol_fields_known(const json_t *object, const char *names, iol_fault *fault) {
    if (!json_is_object(object)) {
        return iol_refuse(fault, IOL_CODE_BAD_TYPE, "expected an object, with some of: %s", names);
    }
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)object, name, member) {
        if (!iol_word_is_among(name, names)) {
            return iol_refuse(fault, IOL_CODE_BAD_VALUE, "\"%s\" is unknown here; known are: %s",
                              name, names);
        }
    }
    return true;
}

bool iol_fields_needed(const json_t *object, const char *names, iol_fault *fault) {
    while (*names) {
        char name[NAME_SIZE];
        size_t length = strcspn(names, " ");
        snprintf(name, sizeof name, "%.*s", (int)length, names);
        if (!json_object_get(object, name)) {
            return iol_refuse(fault, IOL_CODE_INCOMPLETE, "\"%s\" is missing", name);
        }
        names += length + strspn(names + length, " ");
    }
    return true;
}

static bool refuse_type(const char *name, const char *expected, iol_fault *fault) {
    return iol_refuse(fault, IOL_CODE_BAD_TYPE, "\"%s\" must be %s", name, expected);
}

bool iol_field_flag(const json_t *object, const char *name, bool *value, iol_fault *fault) {
    const json_t *member = json_object_get(object, name);
    if (member && !json_is_boolean(member)) {
        return refuse_type(name, "true or false", fault);
    }
    *value = member ? json_is_true(member) : *value;
    return true;
}

bool iol_field_integer(const json_t *object, const char *name, int64_t min, int64_t max,
                       int64_t *value, iol_fault *fault) {
    const json_t *member = json_object_get(object, name);
    if (!member) {
        return true;
    }
    double real = json_number_value(member);
    if (!json_is_number(member) || real != floor(real)) {
        return refuse_type(name, "a whole number", fault);
    }
    bool fits = json_is_integer(member) || fabs(real) < (double)INT64_MAX;
    int64_t number = json_is_integer(member) ? json_integer_value(member)
                     : fits                  ? (int64_t)real
                                             : 0;
    if (!fits || number < min || number > max) {
        return iol_refuse(fault, IOL_CODE_OUT_OF_RANGE,
                          "\"%s\" must be from %" PRId64 " to %" PRId64, name, min, max);
    }
    *value = number;
    return true;
}

bool iol_field_text(const json_t *object, const char *name, size_t max_length, const char **value,
                    iol_fault *fault) {
    const json_t *member = json_object_get(object, name);
    if (member && !json_is_string(member)) {
        return refuse_type(name, "a string", fault);
    }
    if (json_string_length(member) > max_length) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "\"%s\" is longer than %zu octets", name,
                          max_length);
    }
    *value = member ? json_string_value(member) : *value;
    return true;
}

bool iol_field_choice(const json_t *object, const char *name, const char *const *choices,
                      int *value, iol_fault *fault) {
    const char *text = NULL;
    if (!iol_field_text(object, name, SIZE_MAX, &text, fault)) {
        return false;
    }
    char list[CHOICES_SIZE] = "";
    for (int i = 0; text && choices[i]; i++) {
        if (strcmp(text, choices[i]) == 0) {
            *value = i;
            return true;
        }
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", choices[i]);
    }
    return !text || iol_refuse(fault, IOL_CODE_BAD_CHOICE, "\"%s\" must be one of %s, not \"%s\"",
                               name, list, text);
}

bool iol_field_nested(const json_t *object, const char *name, json_type type, json_t **value,
                      iol_fault *fault) {
    json_t *member = json_object_get(object, name);
    if (member && json_typeof(member) != type) {
        return refuse_type(name, type == JSON_ARRAY ? "an array" : "an object", fault);
    }
    *value = member ? member : *value;
    return true;
}

bool iol_field_watchdog(const json_t *object, uint32_t *watchdog_ms, iol_fault *fault) {
    const char *text = DEFAULT_WATCHDOG;
    uint64_t time_ns = 0;
    if (!iol_field_text(object, "watchdog", MAX_DURATION_TEXT, &text, fault)) {
        return false;
    }
    if (strcmp(text, "off") == 0) {
        *watchdog_ms = 0;
        return true;
    }
    if (!iol_parse_duration(text, &time_ns, &fault->error)) {
        return iol_fail_in(&fault->error, "watchdog");
    }
    if (time_ns < MIN_WATCHDOG_NS || time_ns > MAX_WATCHDOG_NS) {
        return iol_fail_input(&fault->error, "the watchdog takes 10ms to 60s, or \"off\"; not %s",
                              text);
    }
    *watchdog_ms = (uint32_t)(time_ns / IOL_MILLISECOND);
    return true;
}

json_t *iol_json_time(uint64_t time_ms) {
    time_t seconds = (time_t)(time_ms / MS_PER_SECOND);
    struct tm parts;
    char text[NAME_SIZE] = "";
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
    return json_sprintf("%s.%03uZ", text, (unsigned)(time_ms % MS_PER_SECOND));
}

char *iol_json_dump(const json_t *value) {
    return json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(REAL_DIGITS));
}

json_t *iol_json_as_typed(json_t *value) {
    if (json_is_string(value)) {
        return json_incref(value);
    }
    char *dumped = iol_json_dump(value);
    json_t *text = json_string(dumped);
    free(dumped);
    return text;
}
