#include "host/base/json.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/base/utf8.h"

json_t *iol_json_append(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) != 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}

json_t *iol_json_set(json_t *object, const char *name, json_t *value) {
    if (json_object_set_new(object, name, value) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

json_t *iol_json_text(const char *text) {
    return iol_json_text_of((const uint8_t *)text, strlen(text));
}

json_t *iol_json_text_of(const uint8_t *octets, size_t length) {
    char *text = malloc(2 * length + 1);
    json_t *string = text ? json_string(iol_utf8_repair(octets, length, text)) : NULL;
    free(text);
    return string;
}

json_t *iol_json_hex(const uint8_t *octets, size_t length) {
    char *text = malloc(2 * length + 1);
    json_t *string = text ? json_string(iol_format_octets(octets, length, text)) : NULL;
    free(text);
    return string;
}
