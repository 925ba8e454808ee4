/* The converter, and the way from a path to a document. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "host/aml/document.h"
#include "host/aml/options.h"

#define LAST_TIME_S INT64_C(253402300799) /* the end of the year 9999 */
#define LIST_SIZE 700

bool iol_aml_parse_caex(const char *text, iol_aml_caex *caex, iol_error *error) {
    bool is_2 = strcmp(text, "2.15") == 0 || strcmp(text, "2") == 0;
    if (!is_2 && strcmp(text, "3.0") != 0 && strcmp(text, "3") != 0) {
        return iol_fail_input(error, "\"%s\" is no CAEX version; there are 2.15 and 3.0", text);
    }
    *caex = is_2 ? IOL_AML_CAEX_2_15 : IOL_AML_CAEX_3_0;
    return true;
}

static bool check_options(const iol_aml_options *options, iol_error *error) {
    if (options->caex != IOL_AML_CAEX_3_0 && options->caex != IOL_AML_CAEX_2_15) {
        return iol_fail_input(error, "this release writes only CAEX 2.15 and 3.0");
    }
    return !options->has_time || (options->time_s >= 0 && options->time_s <= LAST_TIME_S) ||
           iol_fail_input(error, "the time of writing is not in the years 1970 to 9999");
}

iol_aml_converter *iol_aml_new(const iol_aml_options *options, iol_error *error) {
    if (options && !check_options(options, error)) {
        return NULL;
    }
    iol_aml_converter *converter = calloc(1, sizeof *converter);
    if (!converter) {
        iol_fail_memory(error);
        return NULL;
    }
    converter->options = options ? *options : (iol_aml_options){0};
    const char *schemas = converter->options.schemas;
    converter->options.schemas = schemas ? strdup(schemas) : NULL;
    if (!(!schemas || converter->options.schemas || iol_fail_memory(error)) ||
        !iol_aml_rules_add_built_in(&converter->rules, error)) {
        iol_aml_free(converter);
        return NULL;
    }
    return converter;
}

void iol_aml_free(iol_aml_converter *converter) {
    if (converter) {
        iol_aml_rules_free(converter->rules);
        free((char *)converter->options.schemas);
        free(converter);
    }
}

bool iol_aml_add_rules(iol_aml_converter *converter, const char *path, iol_error *error) {
    return iol_aml_rules_add_file(&converter->rules, path, error);
}

void iol_aml_tell(iol_aml_document *document, iol_aml_level level, const char *file, unsigned line,
                  const char *format, ...) {
    const iol_aml_options *options = document->options;
    if (!options->log || document->message_count > IOL_AML_MAX_MESSAGES) {
        return;
    }
    iol_error note = {.message = "there is more; only the first messages are shown"};
    if (document->message_count++ < IOL_AML_MAX_MESSAGES) {
        va_list values;
        va_start(values, format);
        vsnprintf(note.message, sizeof note.message, format, values);
        va_end(values);
    }
    if (line > 0) {
        iol_error_prefix(&note, "%s:%u", file, line);
    } else {
        iol_error_prefix(&note, "%s", file);
    }
    options->log(options->user, level, note.message);
}

/* ---- Documents ---- */

static bool fail_unknown_format(const iol_xml *xml, iol_error *error) {
    if (iol_xml_is(xml->root, "ExternalTextDocument")) {
        return iol_xml_fail(xml, xml->root, error, "this is a language file; give the main file");
    }
    return iol_xml_fail(xml, xml->root, error,
                        "not IODD, GSDML or CSP+, and no rules were given for <%s>",
                        iol_xml_name(xml->root));
}

static bool build(iol_aml_document *document, const iol_package *package, iol_error *error) {
    iol_xml *xml = &document->source;
    iol_aml_tell(document, IOL_AML_INFO, xml->file, 0, "converting %s", document->rules->format);
    return iol_aml_attach(document, package, package->main, error) &&
           iol_aml_validate(document, xml, error) &&
           iol_aml_add_iodd_facts(document, package, xml, error) &&
           iol_aml_prepare_source(document, package, xml, error) &&
           iol_aml_transform(document, package, xml, error) &&
           iol_aml_survey_outline(document, error);
}

iol_aml_document *iol_aml_convert_parsed(iol_aml_converter *converter, const iol_package *package,
                                         iol_xml *xml, iol_error *error) {
    iol_aml_rules *rules = iol_aml_rules_for(converter->rules, xml->root);
    if (!rules) {
        fail_unknown_format(xml, error);
        return NULL;
    }
    iol_aml_document *document = calloc(1, sizeof *document);
    if (!document) {
        iol_fail_memory(error);
        return NULL;
    }
    *document = (iol_aml_document){.options = &converter->options, .rules = rules, .source = *xml};
    *xml = (iol_xml){0};
    if (!build(document, package, error)) {
        iol_aml_free_document(document);
        return NULL;
    }
    return document;
}

void iol_aml_free_document(iol_aml_document *document) {
    if (!document) {
        return;
    }
    for (iol_aml_attachment *file = document->attachments; file; file = file->next) {
        free(file->content);
    }
    xmlFreeDoc(document->outline);
    free(document->handles);
    iol_xml_free(&document->source);
    iol_arena_free(&document->arena);
    free(document);
}

const char *iol_aml_format(const iol_aml_document *document) {
    return document->rules->format;
}

const char *iol_aml_name(const iol_aml_document *document) {
    return document->name;
}

/* ---- The description in a zip or a folder ---- */

typedef struct search {
    const iol_package_file *found;
    size_t count;
    size_t iodd_count;
    size_t unpacked;
    char list[LIST_SIZE];
    iol_error first_error;
} search;

static void consider(search *state, const iol_aml_converter *converter, const iol_package *package,
                     const iol_package_file *file) {
    iol_xml xml = {0};
    iol_error cause;
    size_t size = 0;
    char *content = iol_package_read(package, file, &size, &cause);
    state->unpacked += size;
    if (!content || !iol_xml_parse(&xml, file->path, content, size, &cause)) {
        bool matters = !state->first_error.kind || cause.kind == IOL_ERROR_SYSTEM;
        state->first_error = matters ? cause : state->first_error;
    } else if (iol_aml_rules_for(converter->rules, xml.root)) {
        const char *name = file->path + strlen(package->path);
        size_t used = strlen(state->list);
        snprintf(state->list + used, sizeof state->list - used, "\n  %s", name + (*name == '/'));
        state->found = file;
        state->count++;
        state->iodd_count += iol_xml_is(xml.root, "IODevice");
    }
    iol_xml_free(&xml);
    free(content);
}

static bool parse_main(const iol_package *package, iol_xml *xml, iol_error *error) {
    return iol_xml_parse(xml, package->main->path, package->main_content, package->main_size,
                         error);
}

static bool choose(const iol_aml_converter *converter, iol_package *package, iol_xml *xml,
                   iol_error *error) {
    search state = {0};
    for (const iol_package_file *file = package->files; file; file = file->next) {
        if (state.unpacked > IOL_PACKAGE_MAX_SIZE) {
            return iol_fail_input(error, "%s: more XML than the limit of %zu MB unpacked",
                                  package->path, IOL_PACKAGE_MAX_SIZE / IOL_MEGABYTE);
        }
        if (iol_package_is_xml(file->name)) {
            consider(&state, converter, package, file);
        }
    }
    if (state.first_error.kind == IOL_ERROR_SYSTEM || (state.first_error.kind && !state.found)) {
        return iol_fail(error, state.first_error.kind, "%s", state.first_error.message);
    }
    if (!state.found) {
        return iol_fail_input(error, "%s: holds no device description", package->path);
    }
    if (state.count == state.iodd_count) {
        return iol_package_choose(package, xml, error);
    }
    if (state.count > 1) {
        return iol_fail_input(error,
                              "%s: holds %zu descriptions; convert them into a folder, or add one "
                              "of these to the path:%s",
                              package->path, state.count, state.list);
    }
    if (state.first_error.kind && converter->options.log) { /* it may have been the newer one */
        converter->options.log(converter->options.user, IOL_AML_WARNING, state.first_error.message);
    }
    return iol_package_select(package, state.found, error) && parse_main(package, xml, error);
}

static iol_aml_document *convert_package(iol_aml_converter *converter, iol_package *package,
                                         bool opened, iol_error *error) {
    iol_xml xml = {0};
    bool parsed = opened && (package->main ? parse_main(package, &xml, error)
                                           : choose(converter, package, &xml, error));
    iol_aml_document *document =
        parsed ? iol_aml_convert_parsed(converter, package, &xml, error) : NULL;
    iol_xml_free(&xml);
    iol_package_close(package);
    return document;
}

iol_aml_document *iol_aml_convert(iol_aml_converter *converter, const char *path,
                                  iol_error *error) {
    iol_package package;
    bool opened = iol_package_open(&package, path, NULL, error);
    return convert_package(converter, &package, opened, error);
}

iol_aml_document *iol_aml_convert_memory(iol_aml_converter *converter, const char *name,
                                         const void *content, size_t size, iol_error *error) {
    iol_package package;
    bool opened = iol_package_open_memory(&package, name, content, size, NULL, error);
    return convert_package(converter, &package, opened, error);
}
