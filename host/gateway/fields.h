/* Refusals with the codes of the REST interface, and JSON members read with them. */
#ifndef IOLAB_HOST_GATEWAY_FIELDS_H
#define IOLAB_HOST_GATEWAY_FIELDS_H

#include <jansson.h>
#include <stdint.h>

#include "host/base/error.h"
#include "host/base/json.h"

/* The HTTP status, and then the three digits of the code. */
#define IOL_CODE_DIGITS 1000
typedef enum iol_code {
    IOL_CODE_NONE = 0,
    IOL_CODE_INTERNAL = 500101,
    IOL_CODE_COMMUNICATION = 500102,
    IOL_CODE_NOT_SUPPORTED = 404103,
    IOL_CODE_LOCKED = 400104,
    IOL_CODE_DENIED = 403150,
    IOL_CODE_BAD_JSON = 400201,
    IOL_CODE_BAD_VALUE = 400202,
    IOL_CODE_BAD_TYPE = 400203,
    IOL_CODE_BAD_CHOICE = 400204,
    IOL_CODE_OUT_OF_RANGE = 400205,
    IOL_CODE_TOO_LONG = 400206,
    IOL_CODE_ALIAS_TAKEN = 400207,
    IOL_CODE_NO_CONTENT = 400208,
    IOL_CODE_NOT_FOUND = 404301,
    IOL_CODE_NO_MASTER = 404302,
    IOL_CODE_NO_PORT = 404303,
    IOL_CODE_NO_ALIAS = 404304,
    IOL_CODE_QUERY_NAME = 400305,
    IOL_CODE_QUERY_VALUE = 400306,
    IOL_CODE_NOT_IO_LINK = 400307,
    IOL_CODE_NO_DEVICE = 404308,
    IOL_CODE_NO_PARAMETER = 404309,
    IOL_CODE_NO_ISDU = 404310,
    IOL_CODE_ISDU_ERROR = 400311,
    IOL_CODE_AMBIGUOUS = 404312,
    IOL_CODE_BACKUP_MISMATCH = 400401,
    IOL_CODE_IQ_NO_OUTPUT = 400501,
    IOL_CODE_CQ_NO_OUTPUT = 400502,
    IOL_CODE_NO_OUTPUTS = 400503,
    IOL_CODE_NO_IODD = 400601,
    IOL_CODE_IODD_NO_ROOM = 500602,
    IOL_CODE_IODD_INVALID = 400603,
    IOL_CODE_IODD_CRC = 400604,
    IOL_CODE_IODD_PARSING = 400605,
    IOL_CODE_INCOMPLETE = 400701,
    IOL_CODE_NOT_APPLICABLE = 400702,
    IOL_CODE_INCOMPATIBLE = 400703,
    /* The interface has no codes for these, so they take the nearest with HTTP's own status. */
    IOL_CODE_NO_TOKEN = 401150,
    IOL_CODE_TOO_LARGE = 413206,
    IOL_CODE_BUSY = 503104,
} iol_code;

typedef struct iol_fault {
    iol_code code;
    iol_error error;
    uint16_t isdu_error; /* with its name, where the device has refused */
    const char *isdu_error_name;
} iol_fault;

/* Yields false, like iol_fail(). */
#define iol_refuse(fault, refusal, ...)                                                            \
    ((fault)->code = (refusal), iol_fail_input(&(fault)->error, __VA_ARGS__))

/* Refuses what is no object, or has a member that is not among `names`: "mode cycleTime". */
bool iol_fields_known(const json_t *object, const char *names, iol_fault *fault);

/* Refuses an object that lacks one of them. */
bool iol_fields_needed(const json_t *object, const char *names, iol_fault *fault);

/* These leave `*value` alone if the member is not there. */
bool iol_field_flag(const json_t *object, const char *name, bool *value, iol_fault *fault);
bool iol_field_integer(const json_t *object, const char *name, int64_t min, int64_t max,
                       int64_t *value, iol_fault *fault);
bool iol_field_text(const json_t *object, const char *name, size_t max_length, const char **value,
                    iol_fault *fault);
/* The position in `choices`, which end with NULL. */
bool iol_field_choice(const json_t *object, const char *name, const char *const *choices,
                      int *value, iol_fault *fault);
/* JSON_OBJECT or JSON_ARRAY. */
bool iol_field_nested(const json_t *object, const char *name, json_type type, json_t **value,
                      iol_fault *fault);

/* "watchdog": a duration, or "off" for 0. Where it is not there, 2 s. */
bool iol_field_watchdog(const json_t *object, uint32_t *watchdog_ms, iol_fault *fault);

bool iol_word_is_among(const char *word, const char *words);

/* ---- Making JSON. NULL means that memory ran out ---- */

/* "2026-12-20T08:30:00.123Z" */
json_t *iol_json_time(uint64_t time_ms);

/* Compact, with reals as short as they were typed; for the caller to free. */
char *iol_json_dump(const json_t *value);

/* A value as a user would type it: a string as it is, and all else dumped. A new reference. */
json_t *iol_json_as_typed(json_t *value);

#endif
