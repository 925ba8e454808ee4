/* Runs the rules, with the functions that they may call and no way out to files or the network. */
#include <libxml/chvalid.h>
#include <libxml/xpathInternals.h>
#include <libxslt/extensions.h>
#include <libxslt/extra.h>
#include <libxslt/keys.h>
#include <libxslt/security.h>
#include <libxslt/transform.h>
#include <libxslt/xsltutils.h>
#include <stdlib.h>
#include <string.h>

#include "host/aml/document.h"
#include "host/aml/names.h"
#include "host/base/array.h"

/* References can multiply a file's size. Real descriptions take about a step for ten octets. */
#define BASE_STEPS 250000UL
#define STEPS_PER_OCTET 1UL
#define NAME_SIZE 300

typedef struct run {
    iol_aml_document *document;
    const iol_package *package;
    iol_error *error;
    bool failed;
    xmlHashTable *told; /* what was found missing, so as to say it once */
} run;

static run *run_of(xmlXPathParserContext *parser) {
    return xsltXPathGetTransformContext(parser)->_private;
}

static void stop(xmlXPathParserContext *parser) {
    run_of(parser)->failed = true;
    xsltXPathGetTransformContext(parser)->state = XSLT_STATE_STOPPED;
}

static unsigned line_of(const xmlNode *node) {
    bool is_inside = node && (node->type == XML_ATTRIBUTE_NODE || node->type == XML_TEXT_NODE);
    return iol_xml_line(is_inside ? node->parent : node);
}

static xmlNode *pop_node(xmlXPathParserContext *parser) {
    xmlNodeSet *set = xmlXPathPopNodeSet(parser);
    xmlNode *node = xmlXPathNodeSetItem(set, 0);
    node = node && node->type != XML_NAMESPACE_DECL ? node : NULL;
    xmlXPathFreeNodeSet(set);
    return node;
}

static void push_text(xmlXPathParserContext *parser, const char *text) {
    valuePush(parser, xmlXPathNewCString(text));
}

static bool has_arity(xmlXPathParserContext *parser, int given, int expected) {
    if (given != expected) {
        xmlXPathErr(parser, XPATH_INVALID_ARITY);
    }
    return given == expected;
}

/* The node's text without spaces round it, for the caller to xmlFree(). NULL for no node. */
static char *text_of(xmlXPathParserContext *parser, const xmlNode *node) {
    char *text = node ? (char *)xmlXPathCastNodeToString((xmlNode *)node) : NULL;
    if (text) {
        const char *start = text;
        size_t length = iol_aml_trim(&start);
        memmove(text, start, length);
        text[length] = '\0';
    } else if (node) {
        iol_fail_memory(run_of(parser)->error);
        stop(parser);
    }
    return text;
}

static void tell_missing(run *state, const xmlNode *node, const char *kind, const char *name) {
    if (xmlHashAddEntry2(state->told, BAD_CAST kind, BAD_CAST name, state) == 0) {
        iol_aml_tell(state->document, IOL_AML_WARNING, state->document->source.file, line_of(node),
                     "there is no %s \"%s\"", kind, name);
    }
}

/* As normalize-space() does, for text that has no spaces round it. */
static const char *collapse_spaces(char *text) {
    char *end = text;
    for (const char *at = text; *at != '\0'; at++) {
        if (!xmlIsBlank_ch(*at)) {
            *end++ = *at;
        } else if (!xmlIsBlank_ch(at[1])) {
            *end++ = ' ';
        }
    }
    *end = '\0';
    return text;
}

static xmlNode *first_keyed(xmlXPathParserContext *parser, const xmlChar *key, const char *id) {
    xmlNodeSet *found = xsltGetKey(xsltXPathGetTransformContext(parser), key, NULL, BAD_CAST id);
    return xmlXPathNodeSetItem(found, 0);
}

/* aml:follow(KEY, REFERENCE): like key(), but where nothing is found, a warning and REFERENCE. */
static void follow(xmlXPathParserContext *parser, int count) {
    if (!has_arity(parser, count, 2)) {
        return;
    }
    xmlNode *reference = pop_node(parser);
    xmlChar *key = xmlXPathPopString(parser);
    char *id = text_of(parser, reference);
    xmlNode *target = key && id ? first_keyed(parser, key, id) : NULL;
    if (key && id && !target) {
        target = first_keyed(parser, key, collapse_spaces(id));
    }
    if (key && id && !target) {
        tell_missing(run_of(parser), reference, (const char *)key, id);
    }
    valuePush(parser, xmlXPathNewNodeSet(target ? target : reference));
    xmlFree(id);
    xmlFree(key);
}

/* GSDML names its pictures without their suffix. */
static const iol_package_file *find_picture(const iol_package *package, const char *name) {
    static const char *const suffixes[] = {"", ".bmp", ".png", ".ico", ".jpg", ".gif"};
    const iol_package_file *file = NULL;
    for (size_t i = 0; !file && i < IOL_COUNT(suffixes); i++) {
        char whole[NAME_SIZE];
        snprintf(whole, sizeof whole, "%s%s", name, suffixes[i]);
        file = iol_package_picture(package, whole);
    }
    return file;
}

/* aml:picture(NODE): the name for a <File>, or with a warning "". */
static void picture(xmlXPathParserContext *parser, int count) {
    if (!has_arity(parser, count, 1)) {
        return;
    }
    run *state = run_of(parser);
    const xmlNode *node = pop_node(parser);
    char *name = text_of(parser, node);
    const iol_package_file *file = name ? find_picture(state->package, name) : NULL;
    iol_error cause;
    const iol_aml_attachment *attached =
        file ? iol_aml_attach(state->document, state->package, file, &cause) : NULL;
    if (file && !attached && cause.kind != IOL_ERROR_INPUT) {
        iol_fail(state->error, cause.kind, "%s", cause.message);
        stop(parser);
    } else if (file && !attached) {
        iol_aml_tell(state->document, IOL_AML_WARNING, cause.message, 0, "the picture is left out");
    } else if (!file && name && name[0] != '\0') {
        tell_missing(state, node, "picture", name);
    }
    push_text(parser, attached ? attached->name : "");
    xmlFree(name);
}

static bool make_room_for_handle(iol_aml_document *document) {
    const xmlNode **handles =
        iol_array_make_room(document->handles, document->handle_count, &document->handle_capacity,
                            sizeof(const xmlNode *));
    if (handles) {
        document->handles = handles;
    }
    return handles != NULL;
}

/* aml:handle(): the current element, for <Attributes of="...">. Copying its attributes into the
 * outline would take a third of the time and the memory. */
static void handle(xmlXPathParserContext *parser, int count) {
    if (!has_arity(parser, count, 0)) {
        return;
    }
    iol_aml_document *document = run_of(parser)->document;
    const xmlNode *node = parser->context->node;
    char text[sizeof "18446744073709551615"] = "none";
    if (!make_room_for_handle(document)) {
        iol_fail_memory(run_of(parser)->error);
        stop(parser);
    } else if (iol_xml_is(node, NULL) && node->doc == document->source.document) {
        snprintf(text, sizeof text, "%zu", document->handle_count);
        document->handles[document->handle_count++] = node;
    }
    push_text(parser, text);
}

/* aml:source(): the description's own name, for a <File>. */
static void source(xmlXPathParserContext *parser, int count) {
    if (has_arity(parser, count, 0)) {
        push_text(parser, run_of(parser)->document->attachments->name);
    }
}

/* aml:require(CONDITION, CAUSE): refuses the file at the current node, unless checks are off. */
static void require(xmlXPathParserContext *parser, int count) {
    if (!has_arity(parser, count, 2)) {
        return;
    }
    run *state = run_of(parser);
    xmlChar *cause = xmlXPathPopString(parser);
    if (!xmlXPathPopBoolean(parser) && !state->document->options->skip_checks && !state->failed) {
        iol_fail_input(state->error, "%s:%u: %s", state->document->source.file,
                       line_of(parser->context->node), cause ? (const char *)cause : "");
        stop(parser);
    }
    push_text(parser, "");
    xmlFree(cause);
}

static bool add_functions(xsltTransformContext *context) {
    static const struct {
        const char *uri;
        const char *name;
        xmlXPathFunction call;
    } functions[] = {
        {IOL_AML_NAMESPACE, "follow", follow},
        {IOL_AML_NAMESPACE, "handle", handle},
        {IOL_AML_NAMESPACE, "picture", picture},
        {IOL_AML_NAMESPACE, "require", require},
        {IOL_AML_NAMESPACE, "source", source},
        {"http://exslt.org/common", "node-set", xsltFunctionNodeSet},
    };
    bool added = true;
    for (size_t i = 0; i < IOL_COUNT(functions); i++) {
        added &= xsltRegisterExtFunction(context, BAD_CAST functions[i].name,
                                         BAD_CAST functions[i].uri, functions[i].call) == 0;
    }
    return added;
}

static int forbid(xsltSecurityPrefs *guards, xsltTransformContext *context, const char *target) {
    (void)guards;
    run *state = context->_private;
    state->failed = !iol_fail_input(state->error, "%s: rules cannot read or write \"%s\"",
                                    state->document->rules->xml.file, target ? target : "");
    context->state = XSLT_STATE_STOPPED;
    return 0;
}

static bool add_guards(xsltTransformContext *context, xsltSecurityPrefs *guards) {
    static const xsltSecurityOption ways_out[] = {
        XSLT_SECPREF_READ_FILE,    XSLT_SECPREF_WRITE_FILE,    XSLT_SECPREF_CREATE_DIRECTORY,
        XSLT_SECPREF_READ_NETWORK, XSLT_SECPREF_WRITE_NETWORK,
    };
    bool added = true;
    for (size_t i = 0; i < IOL_COUNT(ways_out); i++) {
        added &= xsltSetSecurityPrefs(guards, ways_out[i], forbid) == 0;
    }
    return added && xsltSetCtxtSecurityPrefs(guards, context) == 0;
}

static bool apply(run *state, xsltTransformContext *context, const iol_xml *xml) {
    iol_aml_document *document = state->document;
    iol_aml_complaints complaints = {0};
    context->_private = state;
    context->opLimit = BASE_STEPS + STEPS_PER_OCTET * document->attached_size;
    xsltSetTransformErrorFunc(context, &complaints, iol_aml_complain);
    xmlSetGenericErrorFunc(&complaints, iol_aml_complain);
    if (document->rules->is_users) { /* this one is for the whole process */
        xsltSetGenericErrorFunc(&complaints, iol_aml_complain);
    }
    document->outline = xsltApplyStylesheetUser(document->rules->stylesheet, xml->document, NULL,
                                                NULL, NULL, context);
    if (document->rules->is_users) {
        xsltSetGenericErrorFunc(NULL, NULL);
    }
    xmlSetGenericErrorFunc(NULL, NULL);
    xsltSetTransformErrorFunc(context, NULL, NULL);
    if (state->failed) {
        return false;
    }
    if (context->opCount >= context->opLimit) {
        return iol_fail_input(state->error, "%s: converting takes more than the limit of %lu steps",
                              xml->file, context->opLimit);
    }
    if (!document->outline || context->state != XSLT_STATE_OK) {
        return iol_fail_input(state->error, "%s: %s stopped: %s", xml->file,
                              document->rules->xml.file, complaints.text);
    }
    if (complaints.text[0] != '\0') {
        iol_aml_tell(document, IOL_AML_WARNING, xml->file, 0, "%s", complaints.text);
    }
    return true;
}

bool iol_aml_transform(iol_aml_document *document, const iol_package *package, const iol_xml *xml,
                       iol_error *error) {
    if (!iol_aml_rules_compile(document->rules, error)) {
        return false;
    }
    run state = {document, package, error, false, xmlHashCreate(0)};
    xsltSecurityPrefs *guards = xsltNewSecurityPrefs();
    xsltTransformContext *context =
        xsltNewTransformContext(document->rules->stylesheet, xml->document);
    bool ready =
        state.told && guards && context && add_guards(context, guards) && add_functions(context);
    bool done = ready ? apply(&state, context, xml) : iol_fail_memory(error);
    xsltFreeTransformContext(context);
    xsltFreeSecurityPrefs(guards);
    xmlHashFree(state.told, NULL);
    return done;
}
