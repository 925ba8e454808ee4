#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "host/xml/internal.h"

#define PARSE_OPTIONS                                                                              \
    (XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_IGNORE_ENC | XML_PARSE_COMPACT |              \
     XML_PARSE_BIG_LINES)

/* libxml2's table of names stops growing, and then takes longer with each. */
#define MAX_NAMES 100000

/* Put round a fragment. */
#define WRAPPER "end-of-file"
#define WRAPPER_START "<" WRAPPER ">"
#define WRAPPER_END "</" WRAPPER ">"

/* Each element's _private. libxml2's own line numbers stop at 65535. */
typedef struct element_facts {
    unsigned line;
    unsigned first_line;
    const char *text;
} element_facts;

typedef struct parsing {
    iol_xml *xml;
    iol_error *error;
    bool failed;
    unsigned skipped_lines;
    unsigned last_line;
    unsigned depth;
    size_t nodes;
    unsigned declared_attributes;
} parsing;

static unsigned current_line(xmlParserCtxt *context) {
    const parsing *state = context->_private;
    return (unsigned)xmlSAX2GetLineNumber(context) + state->skipped_lines;
}

IOL_PRINTF(2, 3) static void note_failure(xmlParserCtxt *context, const char *format, ...) {
    parsing *state = context->_private;
    if (state->failed) {
        return;
    }
    char cause[IOL_ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    iol_error_set(state->error, IOL_ERROR_INPUT, "%s:%u: %s", state->xml->file,
                  current_line(context), cause);
    state->failed = true;
}

static void note_no_memory(parsing *state) {
    iol_fail_memory(state->error);
    state->failed = true;
}

static bool is_near_end(const xmlParserCtxt *context) {
    const xmlParserInput *input = context->input;
    return input && input->cur && !memchr(input->cur, '>', (size_t)(input->end - input->cur));
}

static void on_problem(void *user, iol_xml_problem *problem) {
    xmlParserCtxt *context = user;
    parsing *state = context->_private;
    const char *message = problem->message ? problem->message : "";
    if (problem->code == XML_ERR_NO_MEMORY && !strstr(message, "huge")) {
        note_no_memory(state);
    } else if (problem->level != XML_ERR_FATAL && problem->code != XML_WAR_UNDECLARED_ENTITY &&
               problem->code != XML_ERR_NO_MEMORY) {
        return; /* such as a prefix that was never declared */
    } else if (problem->code == XML_ERR_ATTRIBUTE_NOT_STARTED) {
        note_failure(context, "not well-formed XML: a value needs plain quotes, as in a=\"1\"");
    } else if (iol_xml_is(context->node, WRAPPER) && problem->code == XML_ERR_TAG_NAME_MISMATCH) {
        note_failure(context, "not well-formed XML: </%s> has no start tag", problem->str2);
    } else if (context->node && !iol_xml_is(context->node, WRAPPER) &&
               current_line(context) >= state->last_line && is_near_end(context)) {
        note_failure(context, "the file is cut off: it ends inside <%s> of line %u",
                     iol_xml_name(context->node), iol_xml_line(context->node));
    } else {
        note_failure(context, "not well-formed XML: %.*s", (int)strcspn(message, "\n"), message);
    }
}

static void on_entity(void *user, const xmlChar *name, int type, const xmlChar *public_id,
                      const xmlChar *system_id,
                      xmlChar *content) { // NOLINT(readability-non-const-parameter): libxml2's type
    (void)type, (void)public_id, (void)system_id, (void)content;
    note_failure(user, "declares the entity \"%s\"; entities are not supported", name);
    xmlStopParser(user);
}

/* libxml2 compares each of a DOCTYPE's attributes with all before it. */
static void on_attribute_declaration(void *user, const xmlChar *element, const xmlChar *name,
                                     int type, int use, const xmlChar *fallback,
                                     xmlEnumeration *choices) {
    xmlParserCtxt *context = user;
    parsing *state = context->_private;
    xmlSAX2AttributeDecl(context, element, name, type, use, fallback, choices);
    if (++state->declared_attributes > IOL_XML_MAX_ATTRIBUTES) {
        note_failure(context, "declares more attributes than the limit of %d",
                     IOL_XML_MAX_ATTRIBUTES);
        xmlStopParser(context);
    }
}

/* NULL when memory runs out. */
static const char *trimmed(iol_arena *arena, const xmlNode *text_node) {
    const char *text = text_node && text_node->content ? (const char *)text_node->content : "";
    text += strspn(text, IOL_XML_SPACES);
    size_t length = strlen(text);
    while (length > 0 && strchr(IOL_XML_SPACES, text[length - 1])) {
        length--;
    }
    return text[length] == '\0' ? text : iol_arena_text(arena, text, length);
}

/* The parser is at the end of a start tag, in which "<" cannot occur again. */
static unsigned line_breaks_in_tag(const xmlParserInput *input) {
    unsigned count = 0;
    for (const xmlChar *at = input->cur; at > input->base && *at != '<'; at--) {
        count += *at == '\n';
    }
    return count;
}

static bool annotate(xmlParserCtxt *context, xmlNode *element) {
    parsing *state = context->_private;
    element_facts *facts = iol_arena_alloc(&state->xml->arena, 1, sizeof *facts);
    if (!facts) {
        return false;
    }
    unsigned line = current_line(context);
    *facts = (element_facts){line, line - line_breaks_in_tag(context->input), ""};
    element->_private = facts;
    for (xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        attribute->_private = (void *)trimmed(&state->xml->arena, attribute->children);
        if (!attribute->_private) {
            return false;
        }
    }
    return true;
}

static void on_start(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes) {
    xmlParserCtxt *context = user;
    parsing *state = context->_private;
    state->nodes += 1 + (size_t)attribute_count;
    if (++state->depth > IOL_XML_MAX_DEPTH) {
        note_failure(context, "nested deeper than the limit of %d levels", IOL_XML_MAX_DEPTH);
    } else if (state->nodes > IOL_XML_MAX_NODES) {
        note_failure(context, "more elements and attributes than the limit of %d",
                     IOL_XML_MAX_NODES);
    } else if (xmlDictSize(context->dict) > MAX_NAMES) {
        note_failure(context, "more different names than the limit of %d", MAX_NAMES);
    } else {
        xmlSAX2StartElementNs(context, name, prefix, uri, namespace_count, namespaces,
                              attribute_count, defaulted_count, attributes);
    }
    if (!state->failed && (!context->node || !annotate(context, context->node))) {
        note_no_memory(state);
    }
    if (state->failed) {
        xmlStopParser(context);
    }
}

static void on_end(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri) {
    xmlParserCtxt *context = user;
    parsing *state = context->_private;
    xmlNode *element = context->node;
    state->depth--;
    if (!state->failed && !iol_xml_child(element, NULL)) {
        element_facts *facts = element->_private;
        facts->text = trimmed(&state->xml->arena, element->children);
        if (!facts->text) {
            note_no_memory(state);
        }
    }
    xmlSAX2EndElementNs(context, name, prefix, uri);
}

/* Counts lines, and refuses what libxml2 would take minutes for: it compares each attribute of a
 * tag with all the others before any callback runs. */
static bool survey(parsing *state, const char *text, const char *start) {
    unsigned line = 1;
    unsigned attributes = 0;
    for (const char *at = text; *at != '\0'; at++) {
        line += *at == '\n';
        state->skipped_lines += *at == '\n' && at < start;
        if (*at == '<') {
            attributes = 0;
        } else if (*at == '=') {
            char next = at[1 + strspn(at + 1, IOL_XML_SPACES)];
            attributes += next == '"' || next == '\'';
        }
        if (attributes > IOL_XML_MAX_ATTRIBUTES) {
            return iol_fail_input(state->error, "%s:%u: more attributes than the limit of %d",
                                  state->xml->file, line, IOL_XML_MAX_ATTRIBUTES);
        }
    }
    state->last_line = line;
    return true;
}

static bool parse_text(iol_xml *xml, const char *text, size_t size, iol_error *error) {
    parsing state = {.xml = xml, .error = error};
    const char *start = text + strspn(text, IOL_XML_SPACES);
    if (start == text + size) {
        return iol_fail_input(error, "%s:1: the file is empty", xml->file);
    }
    if (!survey(&state, text, start)) {
        return false;
    }
    if (*start != '<') {
        return iol_fail_input(error, "%s:%u: not XML: it does not start with \"<\"", xml->file,
                              state.skipped_lines + 1);
    }
    xmlInitParser();
    xmlParserCtxt *context = xmlNewParserCtxt();
    if (!context) {
        return iol_fail_memory(error);
    }
    context->_private = &state;
    xmlSAXHandler *handler = context->sax;
    handler->serror = on_problem;
    handler->startElementNs = on_start;
    handler->endElementNs = on_end;
    handler->entityDecl = on_entity;
    handler->attributeDecl = on_attribute_declaration;
    handler->externalSubset = NULL;
    handler->resolveEntity = NULL;
    handler->comment = NULL;
    handler->processingInstruction = NULL;
    xml->document =
        xmlCtxtReadMemory(context, start, (int)(text + size - start), NULL, NULL, PARSE_OPTIONS);
    xmlFreeParserCtxt(context);
    xml->root = xml->document ? xmlDocGetRootElement(xml->document) : NULL;
    return !state.failed && (xml->root || iol_fail_memory(error));
}

/* Where the XML declaration ends, and a DOCTYPE without declarations of its own. */
static const char *after_prolog(const char *text) {
    static const char *const openings[] = {"<?xml", "<!DOCTYPE"};
    for (size_t i = 0; i < IOL_COUNT(openings); i++) {
        const char *start = text + strspn(text, IOL_XML_SPACES);
        const char *end = start + strcspn(start, "[>");
        if (strncmp(start, openings[i], strlen(openings[i])) == 0 && *end == '>') {
            text = end + 1;
        }
    }
    return text;
}

static bool parse_wrapped(iol_xml *xml, const char *text, size_t size, iol_error *error) {
    const char *body = after_prolog(text);
    const char *first = body + strspn(body, IOL_XML_SPACES);
    if (*first != '<' || strstr(body, "<!ENTITY")) {
        return parse_text(xml, text, size, error); /* which says what is wrong */
    }
    size_t prolog = (size_t)(body - text);
    char *wrapped = calloc(size + sizeof(WRAPPER_START WRAPPER_END), 1);
    if (!wrapped) {
        return iol_fail_memory(error);
    }
    char *end = stpcpy(mempcpy(wrapped, text, prolog), WRAPPER_START);
    end = stpcpy(mempcpy(end, body, size - prolog), WRAPPER_END);
    bool parsed = parse_text(xml, wrapped, (size_t)(end - wrapped), error);
    free(wrapped);
    return parsed;
}

/* A CR alone ends a line in XML, but libxml2 does not count it. */
static void unify_line_ends(char *text) {
    for (char *at = text; (at = strchr(at, '\r')); at++) {
        *at = at[1] == '\n' ? '\r' : '\n';
    }
}

typedef bool text_parser(iol_xml *xml, const char *text, size_t size, iol_error *error);

static bool parse_with(text_parser *parse, iol_xml *xml, const char *file, const void *content,
                       size_t size, iol_error *error) {
    *xml = (iol_xml){0};
    if (size > IOL_XML_MAX_SIZE) {
        return iol_fail_input(error, "%s: larger than the limit of %zu MB", file,
                              IOL_XML_MAX_SIZE / IOL_MEGABYTE);
    }
    xml->file = iol_arena_text(&xml->arena, file, strlen(file));
    if (!xml->file) {
        return iol_fail_memory(error);
    }
    char *text = iol_xml_to_utf8(xml, content, &size, error);
    if (text) {
        unify_line_ends(text);
    }
    bool parsed = text && parse(xml, text, size, error);
    free(text);
    if (!parsed) {
        iol_xml_free(xml);
    }
    return parsed;
}

bool iol_xml_parse(iol_xml *xml, const char *file, const void *content, size_t size,
                   iol_error *error) {
    return parse_with(parse_text, xml, file, content, size, error);
}

bool iol_xml_parse_fragment(iol_xml *xml, const char *file, const void *content, size_t size,
                            iol_error *error) {
    return parse_with(parse_wrapped, xml, file, content, size, error);
}

bool iol_xml_read(iol_xml *xml, const char *path, iol_error *error) {
    *xml = (iol_xml){0};
    size_t size = 0;
    char *content = iol_file_read(path, IOL_XML_MAX_SIZE, &size, error);
    bool parsed = content && iol_xml_parse(xml, path, content, size, error);
    free(content);
    return parsed;
}

void iol_xml_free(iol_xml *xml) {
    xmlFreeDoc(xml->document);
    iol_arena_free(&xml->arena);
    *xml = (iol_xml){0};
}

static const char *without_prefix(const char *name) {
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *iol_xml_name(const xmlNode *node) {
    return node ? without_prefix((const char *)node->name) : "";
}

bool iol_xml_is(const xmlNode *node, const char *name) {
    return node && node->type == XML_ELEMENT_NODE &&
           (!name || strcmp(iol_xml_name(node), name) == 0);
}

unsigned iol_xml_line(const xmlNode *node) {
    const element_facts *facts = iol_xml_is(node, NULL) ? node->_private : NULL;
    return facts ? facts->line : 0;
}

unsigned iol_xml_first_line(const xmlNode *node) {
    const element_facts *facts = iol_xml_is(node, NULL) ? node->_private : NULL;
    return facts ? facts->first_line : 0;
}

static const xmlNode *first_from(const xmlNode *node, const char *name) {
    while (node && !iol_xml_is(node, name)) {
        node = node->next;
    }
    return node;
}

const xmlNode *iol_xml_child(const xmlNode *parent, const char *name) {
    return parent ? first_from(parent->children, name) : NULL;
}

const xmlNode *iol_xml_next(const xmlNode *sibling, const char *name) {
    return sibling ? first_from(sibling->next, name) : NULL;
}

size_t iol_xml_count(const xmlNode *parent, const char *name) {
    size_t count = 0;
    IOL_XML_EACH (child, parent, name) {
        count++;
    }
    return count;
}

/* An attribute without a prefix goes before one with, so that "type" is not "xsi:type". */
static const xmlAttr *find_attribute(const xmlNode *node, const char *name, bool prefixed) {
    const xmlAttr *other = NULL;
    for (const xmlAttr *at = node ? node->properties : NULL; at; at = at->next) {
        const char *local = without_prefix((const char *)at->name);
        if (strcmp(local, name) != 0) {
            continue;
        }
        if ((at->ns || local != (const char *)at->name) == prefixed) {
            return at;
        }
        other = at;
    }
    return other;
}

const char *iol_xml_attribute(const xmlNode *node, const char *name) {
    const xmlAttr *attribute = find_attribute(node, name, false);
    return attribute ? attribute->_private : NULL;
}

const char *iol_xml_untrimmed_attribute(const xmlNode *node, const char *name) {
    const xmlAttr *attribute = find_attribute(node, name, false);
    if (!attribute) {
        return NULL;
    }
    const xmlNode *text = attribute->children;
    return text && text->content ? (const char *)text->content : "";
}

const char *iol_xml_type(const xmlNode *node) {
    const xmlAttr *attribute = find_attribute(node, "type", true);
    return attribute ? without_prefix(attribute->_private) : "";
}

const char *iol_xml_text(const xmlNode *node) {
    const element_facts *facts = node ? node->_private : NULL;
    return facts ? facts->text : "";
}
