/* The one way in for XML from outside. It never opens another file or the network, refuses entity
 * declarations, and reads a file the same however it was saved. Names are matched without their
 * namespace, and values come without the spaces round them.
 *
 * The functions that take a node accept NULL, so that lookups can be chained. A `name` of NULL
 * matches any element. What they return lives as long as the document. */
#ifndef IOLAB_HOST_XML_XML_H
#define IOLAB_HOST_XML_XML_H

#include <libxml/tree.h>
#include <stdbool.h>

#include "host/base/arena.h"
#include "host/base/error.h"
#include "host/base/file.h"

#define IOL_XML_MAX_SIZE (64 * IOL_MEGABYTE)
#define IOL_XML_MAX_DEPTH 256
#define IOL_XML_MAX_NODES 2000000 /* elements and attributes */
#define IOL_XML_MAX_ATTRIBUTES 1000

typedef struct iol_xml {
    const char *file;
    const xmlNode *root;
    bool guessed_encoding; /* it should have been UTF-8, was not, and was read as Windows-1252 */
    xmlDoc *document;
    iol_arena arena;
} iol_xml;

/* Errors are "FILE:LINE: cause". After one there is nothing to free. */
bool iol_xml_parse(iol_xml *xml, const char *file, const void *content, size_t size,
                   iol_error *error);
bool iol_xml_read(iol_xml *xml, const char *path, iol_error *error);

/* Any number of elements, which become the children of `root`. */
bool iol_xml_parse_fragment(iol_xml *xml, const char *file, const void *content, size_t size,
                            iol_error *error);

/* Harmless on a zeroed document. */
void iol_xml_free(iol_xml *xml);

const char *iol_xml_name(const xmlNode *node);
bool iol_xml_is(const xmlNode *node, const char *name);

/* Where the start tag ends, as other XML tools count; and where it begins. */
unsigned iol_xml_line(const xmlNode *node);
unsigned iol_xml_first_line(const xmlNode *node);

const xmlNode *iol_xml_child(const xmlNode *parent, const char *name);
const xmlNode *iol_xml_next(const xmlNode *sibling, const char *name);
size_t iol_xml_count(const xmlNode *parent, const char *name);

#define IOL_XML_EACH(child, parent, name)                                                          \
    for (const xmlNode *(child) = iol_xml_child(parent, name); (child);                            \
         (child) = iol_xml_next(child, name))

/* NULL if it is absent. */
const char *iol_xml_attribute(const xmlNode *node, const char *name);
const char *iol_xml_untrimmed_attribute(const xmlNode *node, const char *name);

/* xsi:type without its prefix, or "". */
const char *iol_xml_type(const xmlNode *node);

/* The text of an element that has no child elements, or "". */
const char *iol_xml_text(const xmlNode *node);

/* Fails with "FILE:LINE: cause". */
#define iol_xml_fail(xml, node, error, ...)                                                        \
    (iol_error_set(error, IOL_ERROR_INPUT, __VA_ARGS__),                                           \
     iol_fail_in(error, "%s:%u", (xml)->file, iol_xml_line(node)))

typedef void iol_xml_violation(void *user, unsigned line, const char *message);

/* Reports each violation of the schema. Fails only if the schema cannot be used. It may include
 * local files. Not for two threads at once: libxml2 has one entity loader for the process. */
bool iol_xml_validate(const iol_xml *xml, const char *schema_path, iol_xml_violation *report,
                      void *user, iol_error *error);

#endif
