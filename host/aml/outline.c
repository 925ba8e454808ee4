/* What rules make. Whatever passes here can be written as valid CAEX whose paths resolve. */
#include <stdlib.h>
#include <string.h>

#include "host/aml/document.h"

#define BIT(kind) (1U << (kind))
#define VALUES (BIT(IOL_AML_ATTRIBUTE) | BIT(IOL_AML_ATTRIBUTES))
#define PARTS (VALUES | BIT(IOL_AML_ELEMENT) | BIT(IOL_AML_INTERFACE) | BIT(IOL_AML_FILE))
#define MAX_DEPTH 240 /* with the levels that CAEX adds, common XML readers still take it */
#define MAX_PATH_LENGTH 1000
#define CLASS_BUCKETS 1024
#define TM_YEAR_BASE 1900
#define FIRST_YEAR 1980 /* of a zip's dates */

static const struct {
    const char *name;
    unsigned children;
} kinds[] = {
    [IOL_AML_DEVICES] = {"Devices", BIT(IOL_AML_DEVICE)},
    [IOL_AML_DEVICE] = {"Device", PARTS},
    [IOL_AML_ELEMENT] = {"Element", PARTS},
    [IOL_AML_INTERFACE] = {"Interface", VALUES},
    [IOL_AML_FILE] = {"File", 0},
    [IOL_AML_ATTRIBUTE] = {"Attribute", VALUES},
    [IOL_AML_ATTRIBUTES] = {"Attributes", 0},
};

typedef struct survey {
    iol_aml_document *document;
    xmlHashTable *classes;
    iol_error *error;
} survey;

iol_aml_kind iol_aml_kind_of(const xmlNode *node) {
    if (!node || node->type != XML_ELEMENT_NODE) {
        return IOL_AML_UNKNOWN;
    }
    for (size_t kind = IOL_COUNT(kinds); kind-- > 0;) {
        if (strcmp((const char *)node->name, kinds[kind].name) == 0) {
            return (iol_aml_kind)kind;
        }
    }
    return IOL_AML_UNKNOWN;
}

const char *iol_aml_value_of(const xmlAttr *attribute) {
    const xmlNode *text = attribute ? attribute->children : NULL;
    return text && text->content ? (const char *)text->content : "";
}

const char *iol_aml_property(const xmlNode *node, const char *name) {
    const xmlAttr *at = node->properties;
    while (at && strcmp((const char *)at->name, name) != 0) {
        at = at->next;
    }
    return iol_aml_value_of(at);
}

const xmlNode *iol_aml_owner_of(const iol_aml_document *document, const xmlNode *attributes) {
    const xmlAttr *only = attributes->properties;
    if (!only || only->next || !xmlStrEqual(only->name, BAD_CAST "of")) {
        return attributes;
    }
    char *end = NULL;
    unsigned long handle = strtoul(iol_aml_value_of(only), &end, 10);
    return *end == '\0' && handle < document->handle_count ? document->handles[handle] : NULL;
}

/* The class of that path, which is made if it is new, as are those above it. */
static iol_aml_class *class_at(survey *state, iol_aml_class *top, const char *path) {
    const xmlChar *family = BAD_CAST(top == &state->document->role_libraries ? "role" : NULL);
    iol_aml_class *found = xmlHashLookup2(state->classes, BAD_CAST path, family);
    if (found) {
        return found;
    }
    iol_arena *arena = &state->document->arena;
    const char *slash = strrchr(path, '/');
    const char *above = slash ? iol_arena_text(arena, path, (size_t)(slash - path)) : NULL;
    iol_aml_class *parent = !slash ? top : above ? class_at(state, top, above) : NULL;
    iol_aml_class *made = iol_arena_alloc(arena, 1, sizeof *made);
    if (!parent || !made || xmlHashAddEntry2(state->classes, BAD_CAST path, family, made) != 0) {
        return NULL;
    }
    *made = (iol_aml_class){.path = path, .name = slash ? slash + 1 : path, .parent = parent};
    *(parent->last_child ? &parent->last_child->next : &parent->first_child) = made;
    return parent->last_child = made;
}

static bool note_class(survey *state, iol_aml_class *top, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash || slash[1] == '\0' || path[0] == '/' || strstr(path, "//") ||
        strlen(path) > MAX_PATH_LENGTH) {
        return iol_fail_input(state->error, "the class \"%.200s\" is not like Library/Class", path);
    }
    return class_at(state, top, path) || iol_fail_memory(state->error);
}

static bool note_references(survey *state, const xmlNode *node, iol_aml_kind kind) {
    iol_aml_document *document = state->document;
    if (kind == IOL_AML_DEVICE || kind == IOL_AML_ELEMENT) {
        const char *role = iol_aml_property(node, "role");
        return role[0] == '\0' || note_class(state, &document->role_libraries, role);
    }
    if (kind == IOL_AML_ATTRIBUTES) {
        return iol_aml_owner_of(document, node) ||
               iol_fail_input(state->error, "<Attributes of> needs the aml:handle() of an element "
                                            "of the description");
    }
    if (kind == IOL_AML_INTERFACE) {
        return note_class(state, &document->interface_libraries, iol_aml_property(node, "class"));
    }
    const char *href = kind == IOL_AML_FILE ? iol_aml_property(node, "href") : "";
    if (href[0] != '\0' && !iol_aml_attachment_named(document, href)) {
        return iol_fail_input(state->error,
                              "the file \"%s\" is not from aml:source() or aml:picture()", href);
    }
    return href[0] == '\0' || note_class(state, &document->interface_libraries, IOL_AML_FILE_CLASS);
}

static bool survey_children(survey *state, const xmlNode *parent, unsigned depth) {
    if (depth > MAX_DEPTH) {
        return iol_fail_input(state->error, "nested deeper than the limit of %d levels", MAX_DEPTH);
    }
    for (const xmlNode *node = parent->children; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE) {
            continue;
        }
        iol_aml_kind kind = iol_aml_kind_of(node);
        if (!(kinds[iol_aml_kind_of(parent)].children & BIT(kind))) {
            return iol_fail_input(state->error, "<%s> cannot be in <%s>", node->name, parent->name);
        }
        if (!note_references(state, node, kind) || !survey_children(state, node, depth + 1)) {
            return false;
        }
    }
    return true;
}

static void note_date(iol_aml_document *document, const char *date) {
    struct tm day = {0};
    time_t time = (time_t)document->options->time_s;
    if (!document->options->has_time) {
        if (!strptime(date, "%Y-%m-%d", &day) || day.tm_year + TM_YEAR_BASE < FIRST_YEAR) {
            day = (struct tm){.tm_year = FIRST_YEAR - TM_YEAR_BASE, .tm_mday = 1};
        }
        time = timegm(&day);
    }
    gmtime_r(&time, &document->written);
}

bool iol_aml_survey_outline(iol_aml_document *document, iol_error *error) {
    const xmlNode *root = xmlDocGetRootElement(document->outline);
    survey state = {document, xmlHashCreate(CLASS_BUCKETS), error};
    bool sound = state.classes || iol_fail_memory(error);
    if (sound && (iol_aml_kind_of(root) != IOL_AML_DEVICES || iol_xml_next(root, NULL) ||
                  !iol_xml_child(root, NULL))) {
        sound = iol_fail_input(error, "expected one <Devices> with a <Device> in it");
    }
    sound = sound && survey_children(&state, root, 0);
    xmlHashFree(state.classes, NULL);
    if (!sound) {
        return iol_fail_in(error, "%s: in the result of %s", document->source.file,
                           document->rules->xml.file);
    }
    note_date(document, iol_aml_property(root, "date"));
    return true;
}
