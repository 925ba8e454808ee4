/* The set as JSON, with a CRC-32 of its standard form. */
#include <string.h>

#include <jansson.h>
#include <zlib.h>

#include "core/link/data_storage.h"
#include "core/link/octets.h"
#include "host/base/lines.h"
#include "host/base/parse.h"
#include "host/port/backup.h"

#define FORMAT "iolab-backup"
#define VERSION 1

/* Places in the set's header, and in an object's. */
enum {
    CHECKSUM_LENGTH = 4,
    VENDOR_ID_AT = 4,
    DEVICE_ID_AT = 6,
    FUNCTION_ID_AT = 10,
    SUBINDEX_AT = 2,
    LENGTH_AT = 3,
};

static size_t after(const iol_backup *backup, size_t object) {
    return object + IOL_DS_OBJECT_HEADER + backup->octets[object + LENGTH_AT];
}

size_t iol_backup_count(const iol_backup *backup) {
    size_t count = 0;
    for (size_t at = IOL_BACKUP_HEADER; at < backup->length; at = after(backup, at)) {
        count++;
    }
    return count;
}

iol_identity iol_backup_identity(const iol_backup *backup) {
    return (iol_identity){.vendor_id = iol_get_be16(backup->octets + VENDOR_ID_AT),
                          .device_id = iol_get_be(backup->octets + DEVICE_ID_AT, sizeof(uint32_t)),
                          .function_id = iol_get_be16(backup->octets + FUNCTION_ID_AT)};
}

static json_int_t crc_of(const iol_backup *backup) {
    return (json_int_t)crc32(0, backup->octets, backup->length);
}

static json_t *object_json(const uint8_t *object, const iol_iodd *iodd) {
    char hex[2 * UINT8_MAX + 1];
    const iol_iodd_variable *variable = iol_iodd_variable_at(iodd, iol_get_be16(object));
    return json_pack("{si si ss* ss}", "index", iol_get_be16(object), "subindex",
                     object[SUBINDEX_AT], "name", variable ? variable->name : NULL, "data",
                     iol_format_octets(object + IOL_DS_OBJECT_HEADER, object[LENGTH_AT], hex));
}

static json_t *backup_json(const iol_backup *backup, const iol_iodd *iodd) {
    iol_identity identity = iol_backup_identity(backup);
    char hex[2 * CHECKSUM_LENGTH + 1];
    json_t *objects = json_array();
    for (size_t at = IOL_BACKUP_HEADER; at < backup->length; at = after(backup, at)) {
        if (json_array_append_new(objects, object_json(backup->octets + at, iodd)) != 0) {
            json_decref(objects);
            return NULL;
        }
    }
    return json_pack("{ss si ss si sI si ss so sI}", "format", FORMAT, "version", VERSION,
                     "deviceName", iodd->device_name, "vendorId", identity.vendor_id, "deviceId",
                     (json_int_t)identity.device_id, "functionId", identity.function_id, "checksum",
                     iol_format_octets(backup->octets, CHECKSUM_LENGTH, hex), "parameters", objects,
                     "crc32", crc_of(backup));
}

bool iol_backup_file_write(const char *path, const iol_backup *backup, const iol_iodd *iodd,
                           iol_error *error) {
    json_t *json = backup_json(backup, iodd);
    char *text = json ? json_dumps(json, JSON_INDENT(2)) : NULL;
    iol_output output;
    bool is_open = text ? iol_output_open(&output, path, error) : iol_fail_memory(error);
    if (is_open) {
        output.is_durable = true;
        fprintf(output.stream, "%s\n", text);
    }
    free(text);
    json_decref(json);
    return is_open && iol_output_commit(&output, error);
}

static bool put_number(uint8_t *to, size_t length, const json_t *object, const char *key,
                       iol_error *error) {
    const json_t *member = json_object_get(object, key);
    json_int_t value = json_integer_value(member);
    iol_put_be(to, length, (uint32_t)value);
    return (json_is_integer(member) && iol_get_be(to, length) == value) ||
           iol_fail_input(error, "\"%s\" is no integer, or out of range", key);
}

static bool get_octets(const json_t *object, const char *key, uint8_t *to, size_t capacity,
                       size_t *length, iol_error *error) {
    const char *hex = json_string_value(json_object_get(object, key));
    *length = 0;
    return (hex && (*hex == '\0' || iol_parse_octets(hex, to, capacity, length, NULL))) ||
           iol_fail_input(error, "\"%s\" must be up to %zu octets in hex", key, capacity);
}

static bool add_object(iol_backup *backup, const json_t *json, iol_error *error) {
    uint8_t object[IOL_DS_OBJECT_HEADER + IOL_MAX_ISDU_DATA];
    size_t length = 0;
    if (!put_number(object, sizeof(uint16_t), json, "index", error) ||
        !put_number(object + SUBINDEX_AT, 1, json, "subindex", error) ||
        !get_octets(json, "data", object + IOL_DS_OBJECT_HEADER, IOL_MAX_ISDU_DATA, &length,
                    error)) {
        return false;
    }
    object[LENGTH_AT] = (uint8_t)length;
    length += IOL_DS_OBJECT_HEADER;
    if (length > sizeof backup->octets - backup->length) {
        return iol_fail_input(error, "a set has at most %d octets", IOL_MAX_DATA_STORAGE);
    }
    memcpy(backup->octets + backup->length, object, length);
    backup->length = (uint16_t)(backup->length + length);
    return true;
}

static bool parse(const json_t *json, iol_backup *backup, iol_error *error) {
    const char *format = json_string_value(json_object_get(json, "format"));
    const json_t *objects = json_object_get(json, "parameters");
    size_t length = 0;
    *backup = (iol_backup){.length = IOL_BACKUP_HEADER};
    if (!format || strcmp(format, FORMAT) != 0) {
        return iol_fail_input(error, "not a backup by iolab master");
    }
    if (json_integer_value(json_object_get(json, "version")) != VERSION) {
        return iol_fail_input(error, "\"version\" is not the integer %d, the only one that is read",
                              VERSION);
    }
    if (!get_octets(json, "checksum", backup->octets, CHECKSUM_LENGTH, &length, error) ||
        !put_number(backup->octets + VENDOR_ID_AT, sizeof(uint16_t), json, "vendorId", error) ||
        !put_number(backup->octets + DEVICE_ID_AT, sizeof(uint32_t), json, "deviceId", error) ||
        !put_number(backup->octets + FUNCTION_ID_AT, sizeof(uint16_t), json, "functionId", error)) {
        return false;
    }
    for (size_t i = 0; i < json_array_size(objects); i++) {
        if (!add_object(backup, json_array_get(objects, i), error)) {
            return iol_fail_in(error, "parameter %zu", i + 1);
        }
    }
    return json_integer_value(json_object_get(json, "crc32")) == crc_of(backup) ||
           iol_fail_input(error, "the content does not match \"crc32\": it is damaged or edited");
}

bool iol_backup_file_read(const char *path, iol_backup *backup, iol_error *error) {
    char *text = iol_lines_read_all(path, IOL_MEGABYTE, error);
    if (!text) {
        return false;
    }
    json_error_t flaw;
    json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, &flaw);
    free(text);
    if (!json) {
        return iol_fail_input(error, "%s:%d: not a whole backup: %s", path, flaw.line, flaw.text);
    }
    bool is_good = parse(json, backup, error) || iol_fail_in(error, "%s", path);
    json_decref(json);
    return is_good;
}
