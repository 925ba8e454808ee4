/* The description as the rules see it: one tree, whose names are the same in every version of a
 * format. */
#include <stdlib.h>

#include "host/aml/document.h"
#include "host/aml/names.h"
#include "host/aml/text.h"

static uint64_t hash_text(uint64_t hash, const char *text) {
    size_t length = iol_aml_trim(&text);
    return iol_aml_hash(iol_aml_hash(hash, text, length), "", 1);
}

static void simplify(xmlNode *element, uint64_t *fingerprint) {
    element->ns = NULL;
    *fingerprint = hash_text(*fingerprint, (const char *)element->name);
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        *fingerprint = hash_text(*fingerprint, iol_aml_value_of(attribute));
    }
    for (xmlNode *node = element->children, *next = NULL; node; node = next) {
        next = node->next;
        if (node->type == XML_ELEMENT_NODE) {
            simplify(node, fingerprint);
        } else if (xmlIsBlankNode(node)) {
            xmlUnlinkNode(node);
            xmlFreeNode(node);
        } else if (node->content) {
            *fingerprint = hash_text(*fingerprint, (const char *)node->content);
        }
    }
}

static void tell_of_encoding(iol_aml_document *document, const iol_xml *xml) {
    if (xml->guessed_encoding) {
        iol_aml_tell(document, IOL_AML_WARNING, xml->file, 0,
                     "not UTF-8 as declared; read as Windows-1252");
    }
}

static bool graft(iol_xml *xml, const iol_xml *translation, const char *name, iol_error *error) {
    xmlNode *copy = xmlDocCopyNode((xmlNode *)translation->root, xml->document, 1);
    return (copy && xmlAddChild((xmlNode *)xml->root, copy) &&
            xmlSetProp(copy, BAD_CAST "file", BAD_CAST name)) ||
           iol_fail_memory(error);
}

static bool add_language(iol_aml_document *document, const iol_package *package,
                         const iol_package_file *file, iol_xml *xml, iol_error *error) {
    iol_xml translation = {0};
    iol_error cause;
    size_t size = 0;
    char *content = iol_package_read(package, file, &size, &cause);
    bool parsed = content && iol_xml_parse(&translation, file->path, content, size, &cause);
    free(content);
    if (!parsed && cause.kind == IOL_ERROR_INPUT && document->options->skip_checks) {
        iol_aml_tell(document, IOL_AML_WARNING, cause.message, 0, "this language is left out");
        return true;
    }
    bool added = parsed || iol_fail(error, cause.kind, "%s", cause.message);
    if (iol_xml_is(translation.root, "ExternalTextDocument")) {
        tell_of_encoding(document, &translation);
        added = iol_aml_validate(document, &translation, error) &&
                iol_aml_attach(document, package, file, error) &&
                graft(xml, &translation, file->name, error);
    }
    iol_xml_free(&translation);
    return added;
}

bool iol_aml_prepare_source(iol_aml_document *document, const iol_package *package, iol_xml *xml,
                            iol_error *error) {
    tell_of_encoding(document, xml);
    for (const iol_package_file *file = package->files; file; file = file->next) {
        char language[3];
        if (iol_package_language(package, file, language) &&
            !add_language(document, package, file, xml, error)) {
            return false;
        }
    }
    document->fingerprint = IOL_AML_HASH_START;
    simplify((xmlNode *)xml->root, &document->fingerprint);
    return true;
}
