/* What only a check looks at: stamps, schemas, companion files, and timing. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/base/parse.h"
#include "host/iodd/model.h"
#include "host/iodd/packing.h"
#include "host/iodd/stamp.h"

#define OBJECT_HEADER_SIZE 4 /* in Data Storage */
#define MAX_COMPARED_RANGES 1000

typedef struct checker {
    iol_iodd_report report; /* first, so that each points to the other */
    iol_iodd_model *model;
    const char *file; /* being checked */
    const char *schema_folder;
    uint32_t main_crc;
} checker;

IOL_PRINTF(5, 6)
static void note(checker *check, iol_iodd_severity severity, const char *rule, unsigned line,
                 const char *format, ...) {
    char message[IOL_ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    iol_iodd_add_finding(check->model,
                         (iol_iodd_finding){severity, rule, check->file, line, message});
}

static void check_cycle_time(checker *check) {
    const iol_iodd *iodd = &check->model->iodd;
    uint32_t stated = iol_cycle_time_us(iodd->identity.min_cycle_time);
    iol_layout layout;
    if (stated == 0 || !iol_operate_layout(&iodd->identity, &layout)) {
        return;
    }
    uint32_t needed = iol_m_sequence_time_us(layout, iodd->rate);
    if (stated < needed) {
        note(check, IOL_IODD_WARNING, "cycle-time", check->model->physical_layer_line,
             "minCycleTime %u us is shorter than the %u us that an M-sequence of %s may take at %s",
             stated, needed, iol_m_sequence_name(layout.type), iol_rate_name(iodd->rate));
    }
}

static bool has_overlapping_ranges(const iol_iodd_type *type) {
    for (size_t i = 0; i < type->range_count && i < MAX_COMPARED_RANGES; i++) {
        for (size_t j = 0; j < i; j++) {
            if (!iol_iodd_is_less(type->kind, type->ranges[i].upper, type->ranges[j].lower) &&
                !iol_iodd_is_less(type->kind, type->ranges[j].upper, type->ranges[i].lower)) {
                return true;
            }
        }
    }
    return false;
}

static void check_variables(checker *check) {
    const iol_iodd *iodd = &check->model->iodd;
    size_t stored = 0;
    for (size_t i = 0; i < iodd->variable_count; i++) {
        const iol_iodd_variable *variable = &iodd->variables[i];
        size_t distinct = variable->kind == IOL_IODD_ARRAY ? 1 : variable->item_count;
        for (size_t j = 0; j < distinct; j++) {
            if (has_overlapping_ranges(&variable->items[j].type)) {
                note(check, IOL_IODD_WARNING, "range", variable->line,
                     "the allowed values of \"%s\" overlap", variable->items[j].name);
            }
        }
        if (variable->index > IOL_INDEX_PAGE_2 && variable->access == IOL_IODD_READ_WRITE &&
            !variable->excluded_from_data_storage) {
            stored += OBJECT_HEADER_SIZE + (size_t)variable->length;
        }
    }
    if (iodd->data_storage && stored > IOL_MAX_DATA_STORAGE) {
        note(check, IOL_IODD_WARNING, "length", 0,
             "the parameters need %zu octets, but Data Storage holds %d", stored,
             IOL_MAX_DATA_STORAGE);
    }
}

static void check_picture(checker *check, const char *name) {
    if (name[0] != '\0' && !iol_package_picture(&check->model->package, name)) {
        note(check, IOL_IODD_WARNING, "picture", 0, "the picture \"%s\" is missing", name);
    }
}

static void check_pictures(checker *check) {
    const iol_iodd *iodd = &check->model->iodd;
    check_picture(check, iodd->vendor_logo);
    for (size_t i = 0; i < iodd->variant_count; i++) {
        check_picture(check, iodd->variants[i].picture);
        check_picture(check, iodd->variants[i].icon);
        check_picture(check, iodd->variants[i].connection_picture);
    }
}

static void check_stamp(checker *check, const iol_xml *xml, const char *content, size_t size) {
    const xmlNode *stamp = iol_xml_child(xml->root, "Stamp");
    const char *text = iol_xml_attribute(stamp, "crc");
    unsigned line = iol_xml_line(stamp);
    uint64_t stated = 0;
    if (!text || !iol_parse_unsigned(text, UINT32_MAX, &stated, NULL)) {
        note(check, IOL_IODD_WARNING, "stamp", line, "there is no stamp CRC");
        return;
    }
    const uint32_t *main_crc = iol_xml_is(xml->root, "IODevice") ? NULL : &check->main_crc;
    if (!main_crc) {
        check->main_crc = (uint32_t)stated;
    }
    uint32_t actual = 0;
    if (!iol_iodd_stamp(content, size, main_crc, &actual)) {
        note(check, IOL_IODD_WARNING, "stamp", line,
             "the stamp CRC cannot be verified: the file was saved anew in another form");
    } else if (!iol_iodd_stamp_matches(content, size, main_crc, (uint32_t)stated)) {
        note(check, IOL_IODD_WARNING, "stamp", line,
             "the stamp CRC is %" PRIu64 ", but the content gives %" PRIu32
             ": the file was changed after it was stamped",
             stated, actual);
    }
}

static void note_violation(void *check, unsigned line, const char *message) {
    note(check, IOL_IODD_ERROR, "schema", line, "%s", message);
}

static char *schema_path(const checker *check, const char *version) {
    char *path = NULL;
    return asprintf(&path, "%s/IODD%s.xsd", check->schema_folder, version) < 0 ? NULL : path;
}

static bool check_schema(checker *check, const iol_xml *xml, iol_error *error) {
    const char *version = check->model->iodd.iodd_version;
    char *path = schema_path(check, version);
    char *current = schema_path(check, "1.1");
    bool checked = (path && current) || iol_fail_memory(error);
    /* The schemas of 1.0.1 are a download of their own, which few have. */
    if (checked && access(path, F_OK) != 0 && access(current, F_OK) == 0) {
        note(check, IOL_IODD_WARNING, "schema", 0,
             "not validated: the folder of schemas has no IODD%s.xsd", version);
    } else if (checked) {
        checked = iol_xml_validate(xml, path, note_violation, check, error);
    }
    free(path);
    free(current);
    return checked;
}

static bool check_content(checker *check, const char *content, size_t size, iol_error *error) {
    iol_xml xml;
    iol_error cause;
    if (!iol_xml_parse(&xml, check->file, content, size, &cause)) {
        if (cause.kind != IOL_ERROR_INPUT) {
            return iol_fail(error, cause.kind, "%s", cause.message);
        }
        note(check, IOL_IODD_ERROR, "language", 0, "cannot be read: %s", cause.message);
        return true;
    }
    check_stamp(check, &xml, content, size);
    bool checked = !check->schema_folder || check_schema(check, &xml, error);
    iol_xml_free(&xml);
    return checked;
}

static bool check_files(checker *check, iol_error *error) {
    const iol_package *package = &check->model->package;
    bool checked = check_content(check, package->main_content, package->main_size, error);
    size_t unpacked = package->main_size;
    for (const iol_package_file *file = package->files; checked && file; file = file->next) {
        char language[3];
        if (!iol_package_language(package, file, language)) {
            continue;
        }
        size_t size = 0;
        char *content = iol_package_read(package, file, &size, error);
        check->file = file->path;
        unpacked += size;
        checked = content &&
                  (unpacked <= IOL_PACKAGE_MAX_SIZE ||
                   iol_fail_input(error, "%s: more XML than the limit of %zu MB unpacked",
                                  package->path, IOL_PACKAGE_MAX_SIZE / IOL_MEGABYTE)) &&
                  check_content(check, content, size, error);
        free(content);
    }
    return checked;
}

static bool run(checker *check, iol_error *error) {
    const iol_iodd *iodd = &check->model->iodd;
    check->file = iodd->file;
    check_cycle_time(check);
    check_variables(check);
    check_pictures(check);
    if (!check_files(check, error)) {
        return false;
    }
    iol_iodd_sort_findings(check->model);
    check->report = (iol_iodd_report){iodd->identity, iodd->findings, iodd->finding_count, 0};
    for (size_t i = 0; i < iodd->finding_count; i++) {
        check->report.error_count += iodd->findings[i].severity == IOL_IODD_ERROR;
    }
    return !check->model->out_of_memory || iol_fail_memory(error);
}

iol_iodd_report *iol_iodd_check(const char *path, const char *schema_folder, iol_error *error) {
    checker *check = calloc(1, sizeof *check);
    if (!check) {
        iol_fail_memory(error);
        return NULL;
    }
    check->schema_folder = schema_folder;
    check->model = iol_iodd_load_for_check(path, error);
    if (!check->model || !run(check, error)) {
        iol_iodd_free_report(&check->report);
        return NULL;
    }
    return &check->report;
}

void iol_iodd_free_report(iol_iodd_report *report) {
    checker *check = (checker *)report;
    if (check) {
        iol_iodd_free((iol_iodd *)check->model);
        free(check);
    }
}
