#include <errno.h>
#include <libxml/parser.h>
#include <libxml/xmlschemas.h>
#include <string.h>
#include <unistd.h>

#include "host/xml/internal.h"

typedef struct listener {
    iol_xml_violation *report;
    void *user;
} listener;

/* One line, and "{http://...}Name" as "Name". */
static const char *shorten(const char *message, char text[IOL_ERROR_MESSAGE_SIZE]) {
    size_t length = 0;
    for (const char *at = message ? message : "";
         *at != '\0' && *at != '\n' && length < IOL_ERROR_MESSAGE_SIZE - 1; at++) {
        const char *end = strncmp(at, "{http", strlen("{http")) == 0 ? strchr(at, '}') : NULL;
        if (end) {
            at = end;
        } else {
            text[length++] = *at;
        }
    }
    text[length] = '\0';
    return text;
}

static void on_violation(void *user, iol_xml_problem *problem) {
    const listener *to = user;
    char text[IOL_ERROR_MESSAGE_SIZE];
    unsigned line = iol_xml_line(problem->node);
    if (problem->level >= XML_ERR_ERROR) {
        to->report(to->user, line ? line : (unsigned)problem->line,
                   shorten(problem->message, text));
    }
}

static void keep_first_problem(void *user, iol_xml_problem *problem) {
    char *cause = user;
    if (cause[0] == '\0' && problem->level >= XML_ERR_ERROR) {
        shorten(problem->message, cause);
    }
}

static xmlSchema *load_schema(const char *path, iol_error *error) {
    if (access(path, R_OK) != 0) {
        iol_fail_input(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    char cause[IOL_ERROR_MESSAGE_SIZE] = "";
    xmlExternalEntityLoader usual_loader = xmlGetExternalEntityLoader();
    xmlSetExternalEntityLoader(xmlNoNetExternalEntityLoader);
    xmlSetStructuredErrorFunc(cause, keep_first_problem);
    xmlSchemaParserCtxt *parser = xmlSchemaNewParserCtxt(path);
    xmlSchema *schema = parser ? xmlSchemaParse(parser) : NULL;
    xmlSchemaFreeParserCtxt(parser);
    xmlSetStructuredErrorFunc(NULL, NULL);
    xmlSetExternalEntityLoader(usual_loader);
    if (!schema) {
        iol_fail_input(error, "%s: not a usable schema: %s", path, cause);
    }
    return schema;
}

bool iol_xml_validate(const iol_xml *xml, const char *schema_path, iol_xml_violation *report,
                      void *user, iol_error *error) {
    xmlSchema *schema = load_schema(schema_path, error);
    if (!schema) {
        return false;
    }
    listener to = {report, user};
    xmlSchemaValidCtxt *validator = xmlSchemaNewValidCtxt(schema);
    bool ran = false;
    if (validator) {
        xmlSchemaSetValidStructuredErrors(validator, on_violation, &to);
        ran = xmlSchemaValidateDoc(validator, xml->document) >= 0;
        xmlSchemaFreeValidCtxt(validator);
    }
    xmlSchemaFree(schema);
    return ran || iol_fail(error, IOL_ERROR_SYSTEM, "%s: the validator failed", xml->file);
}
