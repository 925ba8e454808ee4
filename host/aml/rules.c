#include "host/aml/rules.h"

#include <libxslt/xslt.h>
#include <libxslt/xsltutils.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"

extern const char iol_aml_common_rules[], iol_aml_cspp_rules[], iol_aml_gsdml_rules[],
    iol_aml_iodd_rules[];

void iol_aml_complain(void *complaints, const char *format, ...) {
    iol_aml_complaints *to = complaints;
    size_t used = strlen(to->text);
    if (used > 0 && used + 1 < sizeof to->text && to->text[used - 1] != ' ') {
        to->text[used++] = ' ';
    }
    va_list values;
    va_start(values, format);
    vsnprintf(to->text + used, sizeof to->text - used, format, values);
    va_end(values);
    for (char *at = to->text; (at = strchr(at, '\n')) != NULL;) {
        *at = at[1] == '\0' ? '\0' : ' ';
    }
    /* The message says this itself. */
    static const char *const headings[] = {"runtime error: ", "compilation error: "};
    for (size_t i = 0; i < IOL_COUNT(headings); i++) {
        char *at = strstr(to->text, headings[i]);
        if (at) {
            const char *rest = at + strlen(headings[i]);
            memmove(at, rest, strlen(rest) + 1);
        }
    }
}

static bool is_in(const xmlNode *node, const char *uri, const char *name) {
    return iol_xml_is(node, name) && node->ns && xmlStrEqual(node->ns->href, BAD_CAST uri);
}

static const char *keep(iol_aml_rules *rules, const char *text) {
    return iol_arena_text(&rules->xml.arena, text, strlen(text));
}

static bool read_format(iol_aml_rules *rules, const xmlNode *node, iol_error *error) {
    const char *name = iol_xml_attribute(node, "name");
    const char *root = iol_xml_attribute(node, "root");
    if (!name || !root) {
        return iol_xml_fail(&rules->xml, node, error, "<aml:format> needs a name and a root");
    }
    rules->format = keep(rules, name);
    rules->roots = keep(rules, root);
    return (rules->format && rules->roots) || iol_fail_memory(error);
}

static bool read_type(iol_aml_rules *rules, const xmlNode *node, iol_error *error) {
    const char *given = iol_xml_attribute(node, "name");
    if (!given) {
        return iol_xml_fail(&rules->xml, node, error, "<aml:type> needs a name");
    }
    const char *type = keep(rules, given);
    for (const char *at = iol_xml_text(node); *at != '\0'; at += strspn(at, SPACES)) {
        size_t length = strcspn(at, SPACES);
        const char *name = iol_arena_text(&rules->xml.arena, at, length);
        if (!type || !name ||
            xmlHashUpdateEntry(rules->types, BAD_CAST name, (void *)type, NULL) != 0) {
            return iol_fail_memory(error);
        }
        at += length;
    }
    return true;
}

/* libxslt would follow the first two while it compiles, before a transformation's guards are in
 * place. */
static const xmlNode *find_way_out(const xmlNode *node) {
    const char *xslt = (const char *)XSLT_NAMESPACE;
    bool reaches = is_in(node, xslt, "include") || is_in(node, xslt, "import") ||
                   is_in(node, xslt, "document");
    const xmlNode *found = reaches ? node : NULL;
    IOL_XML_EACH (child, node, NULL) {
        found = found ? found : find_way_out(child);
    }
    return found;
}

static bool read_declarations(iol_aml_rules *rules, iol_error *error) {
    const xmlNode *way_out = find_way_out(rules->xml.root);
    if (way_out) {
        return iol_xml_fail(&rules->xml, way_out, error,
                            "rules cannot read or write other files, as <xsl:%s> would",
                            iol_xml_name(way_out));
    }
    IOL_XML_EACH (node, rules->xml.root, NULL) {
        if ((is_in(node, IOL_AML_NAMESPACE, "format") && !read_format(rules, node, error)) ||
            (is_in(node, IOL_AML_NAMESPACE, "type") && !read_type(rules, node, error))) {
            return false;
        }
    }
    return rules->roots ||
           iol_xml_fail(&rules->xml, rules->xml.root, error,
                        "the rules do not say what they are for: add <aml:format name=\"...\" "
                        "root=\"...\" xmlns:aml=\"" IOL_AML_NAMESPACE "\"/>");
}

static iol_aml_rules *parse(const char *name, const char *content, size_t size, iol_error *error) {
    iol_aml_rules *rules = calloc(1, sizeof *rules);
    if (!rules) {
        iol_fail_memory(error);
        return NULL;
    }
    rules->types = xmlHashCreate(0);
    if ((rules->types || iol_fail_memory(error)) &&
        iol_xml_parse(&rules->xml, name, content, size, error) && read_declarations(rules, error)) {
        return rules;
    }
    iol_aml_rules_free(rules);
    return NULL;
}

bool iol_aml_rules_add_built_in(iol_aml_rules **list, iol_error *error) {
    static const char *const texts[] = {iol_aml_cspp_rules, iol_aml_gsdml_rules,
                                        iol_aml_iodd_rules};
    for (size_t i = 0; i < IOL_COUNT(texts); i++) {
        iol_aml_rules *rules = parse("the built-in rules", texts[i], strlen(texts[i]), error);
        if (!rules) {
            return false;
        }
        rules->next = *list;
        *list = rules;
    }
    return true;
}

static bool add_common_templates(xmlDoc *document, iol_error *error) {
    iol_xml common;
    if (!iol_xml_parse(&common, "the common rules", iol_aml_common_rules,
                       strlen(iol_aml_common_rules), error)) {
        return false;
    }
    bool added = true;
    IOL_XML_EACH (node, common.root, "template") {
        xmlNode *copy = xmlDocCopyNode((xmlNode *)node, document, 1);
        added &= copy && xmlAddChild(xmlDocGetRootElement(document), copy);
    }
    iol_xml_free(&common);
    return added || iol_fail_memory(error);
}

bool iol_aml_rules_compile(iol_aml_rules *rules, iol_error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (rules->stylesheet) {
        return true;
    }
    pthread_once(&once, xsltInit);
    xmlDoc *document = xmlCopyDoc(rules->xml.document, 1);
    if (!(document || iol_fail_memory(error)) || !add_common_templates(document, error)) {
        xmlFreeDoc(document);
        return false;
    }
    document->URL = xmlStrdup(BAD_CAST rules->xml.file);  /* or libxslt tells no lines */
    rules->stylesheet = xsltParseStylesheetDoc(document); /* which then owns it */
    if (!rules->stylesheet) {
        xmlFreeDoc(document);
        return iol_fail_input(error, "%s: not usable as XSLT 1.0", rules->xml.file);
    }
    return true;
}

static bool compile_with_causes(iol_aml_rules *rules, iol_error *error) {
    iol_aml_complaints complaints = {0};
    xmlSetGenericErrorFunc(&complaints, iol_aml_complain);
    xsltSetGenericErrorFunc(&complaints, iol_aml_complain);
    bool compiled = iol_aml_rules_compile(rules, error);
    xsltSetGenericErrorFunc(NULL, NULL);
    xmlSetGenericErrorFunc(NULL, NULL);
    if (!compiled && complaints.text[0] != '\0') {
        iol_fail_input(error, "%s: not usable as XSLT 1.0: %s", rules->xml.file, complaints.text);
    }
    return compiled;
}

bool iol_aml_rules_add_file(iol_aml_rules **list, const char *path, iol_error *error) {
    size_t size = 0;
    char *content = iol_file_read(path, IOL_XML_MAX_SIZE, &size, error);
    iol_aml_rules *rules = content ? parse(path, content, size, error) : NULL;
    free(content);
    if (!rules || !compile_with_causes(rules, error)) {
        iol_aml_rules_free(rules);
        return false;
    }
    rules->is_users = true;
    rules->next = *list;
    *list = rules;
    return true;
}

static bool is_among(const char *name, const char *names) {
    for (const char *at = names; *at != '\0'; at += strspn(at, SPACES)) {
        size_t length = strcspn(at, SPACES);
        if (length == strlen(name) && memcmp(at, name, length) == 0) {
            return true;
        }
        at += length;
    }
    return false;
}

iol_aml_rules *iol_aml_rules_for(iol_aml_rules *list, const xmlNode *root) {
    while (list && !is_among(iol_xml_name(root), list->roots)) {
        list = list->next;
    }
    return list;
}

void iol_aml_rules_free(iol_aml_rules *list) {
    while (list) {
        iol_aml_rules *next = list->next;
        xsltFreeStylesheet(list->stylesheet);
        xmlHashFree(list->types, NULL);
        iol_xml_free(&list->xml);
        free(list);
        list = next;
    }
}
