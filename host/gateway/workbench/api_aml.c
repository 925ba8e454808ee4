/* /api/aml: a description as AutomationML. Nothing of it is kept. */
#include <stdlib.h>
#include <string.h>

#include <iolab/aml.h>

#include "host/aml/options.h"
#include "host/gateway/workbench/workbench.h"

#define FILE_NAME_SIZE 256

static void note_warning(void *user, iol_aml_level level, const char *message) {
    json_t **warnings = user;
    if (level == IOL_AML_WARNING) {
        *warnings = iol_json_append(*warnings, iol_json_text(message));
    }
}

static bool answer_with_file(iol_http *http, const iol_aml_document *document, const char *format) {
    bool is_package = strcmp(format, "amlx") == 0;
    size_t size = 0;
    void *content = is_package ? iol_aml_to_package(document, &size, &http->fault.error)
                               : iol_aml_to_string(document, &size, &http->fault.error);
    char name[FILE_NAME_SIZE];
    snprintf(name, sizeof name, "%s.%s", iol_aml_name(document), format);
    bool ok = content &&
              iol_http_content(http, is_package ? "application/zip" : "model/vnd.automationml+xml",
                               content, size, name);
    free(content);
    return ok;
}

/* Without a `format`, the answer tells what was found. */
static bool convert(iol_http *http, iol_aml_caex caex, const char *format) {
    const char *name = iol_http_query(http, "name");
    json_t *warnings = json_array();
    iol_aml_options options = {.caex = caex, .log = note_warning, .user = &warnings};
    iol_aml_converter *converter = iol_aml_new(&options, &http->fault.error);
    iol_aml_document *document =
        converter ? iol_aml_convert_memory(converter, name ? name : "upload", http->body,
                                           http->body_size, &http->fault.error)
                  : NULL;
    bool ok = document != NULL;
    if (ok && format) {
        ok = answer_with_file(http, document, format);
    } else if (ok) {
        ok = iol_http_json(http, json_pack("{ss ss sO}", "format", iol_aml_format(document), "name",
                                           iol_aml_name(document), "warnings", warnings));
    }
    iol_aml_free_document(document);
    iol_aml_free(converter);
    json_decref(warnings);
    return ok;
}

static bool post_check(iol_http *http) {
    return convert(http, IOL_AML_CAEX_3_0, NULL);
}

static bool post_aml(iol_http *http) {
    const char *format = iol_http_query(http, "format");
    const char *version = iol_http_query(http, "caex");
    iol_aml_caex caex = IOL_AML_CAEX_3_0;
    if (format && strcmp(format, "aml") != 0 && strcmp(format, "amlx") != 0) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "\"format\" must be aml or amlx");
    }
    if (version && !iol_aml_parse_caex(version, &caex, NULL)) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "\"caex\" must be 2.15 or 3.0");
    }
    return convert(http, caex, format ? format : "amlx");
}

const iol_http_route iol_api_aml_routes[] = {
    {"POST", "/api/aml", post_aml, IOL_ROUTE_UPLOAD | IOL_ROUTE_NO_TURN, "name format caex"},
    {"POST", "/api/aml/check", post_check, IOL_ROUTE_UPLOAD | IOL_ROUTE_NO_TURN, "name"},
    {0},
};
