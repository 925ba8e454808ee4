/* Validation against the user's XSD files, which are found by what they declare. */
#include <string.h>
#include <strings.h>

#include "host/aml/document.h"
#include "host/aml/walk.h"

typedef struct verdict {
    iol_aml_document *document;
    const iol_xml *xml;
    iol_error *error;
    const char *schema;
    bool violated;
} verdict;

static bool is_schema_name(const char *name) {
    return iol_package_has_suffix(name, ".xsd");
}

static const char *namespace_of(const xmlNode *node) {
    return node->ns && node->ns->href ? (const char *)node->ns->href : "";
}

static bool declares(const iol_xml *schema, const xmlNode *root) {
    const char *target = iol_xml_attribute(schema->root, "targetNamespace");
    bool found = false;
    IOL_XML_EACH (element, schema->root, "element") {
        const char *name = iol_xml_attribute(element, "name");
        found |= name && iol_xml_is(root, name);
    }
    return found && strcmp(target ? target : "", namespace_of(root)) == 0;
}

static const char *last_part(const char *text, const char *separators) {
    const char *start = text + strlen(text);
    while (start > text && !strchr(separators, start[-1])) {
        start--;
    }
    return start;
}

/* The file name of the schema that the description was written for, or "". */
static const char *wanted_schema(const xmlNode *root) {
    const char *location = iol_xml_attribute(root, "schemaLocation");
    return last_part(location ? location : "", "/\\ ");
}

static bool is_wanted(const char *path, const xmlNode *root) {
    return strcasecmp(last_part(path, "/"), wanted_schema(root)) == 0;
}

/* All versions of GSDML have one namespace, and later ones forbid what earlier ones allow. So the
 * one that the description names goes before the last by name, which is the newest. A file that was
 * named alone is taken as it is. */
static bool find_schema(const iol_aml_walk *walk, const char *given, const xmlNode *root,
                        const char **found, iol_error *error) {
    if (walk->count == 0) {
        return iol_fail_input(error, "%s: holds no XSD file", given);
    }
    for (size_t i = walk->count; i-- > 0;) {
        const char *path = walk->paths[i];
        iol_xml schema;
        if (*found && (is_wanted(*found, root) || !is_wanted(path, root))) {
            continue;
        }
        if (!iol_xml_read(&schema, path, error)) {
            return false;
        }
        *found = path == given || declares(&schema, root) ? path : *found;
        iol_xml_free(&schema);
    }
    return true;
}

static void on_violation(void *user, unsigned line, const char *message) {
    verdict *state = user;
    const char *wanted = wanted_schema(state->xml->root);
    if (!state->violated && wanted[0] != '\0' && !is_wanted(state->schema, state->xml->root)) {
        iol_aml_tell(state->document, IOL_AML_WARNING, state->xml->file, 0,
                     "is written for %s, but is validated against %s", wanted, state->schema);
    }
    if (state->violated) {
        iol_aml_tell(state->document, IOL_AML_ERROR, state->xml->file, line, "%s", message);
    } else {
        iol_fail_input(state->error, "%s:%u: against the schema: %s", state->xml->file, line,
                       message);
    }
    state->violated = true;
}

bool iol_aml_validate(iol_aml_document *document, const iol_xml *xml, iol_error *error) {
    const char *given = document->options->schemas;
    if (!given || document->options->skip_checks) {
        return true;
    }
    iol_aml_walk walk = {.wants = is_schema_name};
    verdict state = {.document = document, .xml = xml, .error = error};
    bool ran = iol_aml_walk_list(&walk, given, error) &&
               find_schema(&walk, given, xml->root, &state.schema, error);
    if (ran && state.schema) {
        iol_aml_tell(document, IOL_AML_INFO, xml->file, 0, "validating against %s", state.schema);
        ran = iol_xml_validate(xml, state.schema, on_violation, &state, error);
    } else if (ran) {
        iol_aml_tell(document, IOL_AML_WARNING, xml->file, 0,
                     "not validated: %s has no schema for <%s> of \"%s\"", given,
                     iol_xml_name(xml->root), namespace_of(xml->root));
    }
    iol_aml_walk_free(&walk);
    return ran && !state.violated;
}
