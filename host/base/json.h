/* Building JSON. Running out of memory gives NULL, which jansson and these pass on: so a whole
 * document needs one check, at the end. */
#ifndef IOLAB_HOST_BASE_JSON_H
#define IOLAB_HOST_BASE_JSON_H

#include <jansson.h>
#include <stdint.h>

/* These take `value` and return the container. If either is NULL, they release the other. */
json_t *iol_json_append(json_t *array, json_t *value);
json_t *iol_json_set(json_t *object, const char *name, json_t *value);

/* Text that may be broken UTF-8. */
json_t *iol_json_text(const char *text);
json_t *iol_json_text_of(const uint8_t *octets, size_t length);

/* Lower-case hex. */
json_t *iol_json_hex(const uint8_t *octets, size_t length);

#endif
