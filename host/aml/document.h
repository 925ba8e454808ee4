/* What the steps of a conversion share. A description is checked and prepared; its rules turn it
 * into an outline; and the outline is written as CAEX. */
#ifndef IOLAB_HOST_AML_DOCUMENT_H
#define IOLAB_HOST_AML_DOCUMENT_H

#include <time.h>

#include <iolab/aml.h>

#include "host/aml/rules.h"
#include "host/iodd/package.h"

#define IOL_AML_MAX_ATTACHED_SIZE (128 * IOL_MEGABYTE)
#define IOL_AML_MAX_MESSAGES 100 /* for one description */

struct iol_aml_converter {
    iol_aml_options options;
    iol_aml_rules *rules;
};

/* A file that the AML links to. */
typedef struct iol_aml_attachment {
    struct iol_aml_attachment *next;
    size_t number;
    const char *name;        /* as it was found */
    const char *stored_name; /* needs no escaping in a URI, and is distinct in any letter case */
    char *content;
    size_t size;
} iol_aml_attachment;

/* A library, or a class in one. */
typedef struct iol_aml_class {
    const char *path;
    const char *name;
    struct iol_aml_class *parent, *first_child, *last_child, *next;
} iol_aml_class;

struct iol_aml_document {
    const iol_aml_options *options;
    iol_aml_rules *rules;
    iol_arena arena;
    const char *name;
    uint64_t fingerprint; /* of the content, however it was saved */
    size_t message_count;

    iol_aml_attachment *attachments; /* the description comes first */
    size_t attachment_count;
    size_t attached_size;

    iol_xml source;
    const xmlNode **handles; /* the source's elements whose attributes the outline refers to */
    size_t handle_count;
    size_t handle_capacity;

    xmlDoc *outline;
    iol_aml_class interface_libraries; /* they are the children of these two */
    iol_aml_class role_libraries;
    struct tm written;
};

/* ---- convert.c ---- */

/* Converts the package's main file, which `xml` holds parsed. Free `xml` either way. */
iol_aml_document *iol_aml_convert_parsed(iol_aml_converter *converter, const iol_package *package,
                                         iol_xml *xml, iol_error *error);

/* A line of 0 is left out. */
void iol_aml_tell(iol_aml_document *document, iol_aml_level level, const char *file, unsigned line,
                  const char *format, ...) IOL_PRINTF(5, 6);

/* ---- The steps, in their order ---- */

bool iol_aml_validate(iol_aml_document *document, const iol_xml *xml, iol_error *error);

/* Checks an IODD, and writes into it what the standard says of the things that it only names. */
bool iol_aml_add_iodd_facts(iol_aml_document *document, const iol_package *package, iol_xml *xml,
                            iol_error *error);

/* Adds the language files below the root, and takes namespaces and blank text away. */
bool iol_aml_prepare_source(iol_aml_document *document, const iol_package *package, iol_xml *xml,
                            iol_error *error);

bool iol_aml_transform(iol_aml_document *document, const iol_package *package, const iol_xml *xml,
                       iol_error *error);

/* Refuses an outline that would not make valid CAEX, and notes its classes and its date. */
bool iol_aml_survey_outline(iol_aml_document *document, iol_error *error);

/* `links` has a name for each attachment, or is NULL for their stored names. */
char *iol_aml_write_caex(const iol_aml_document *document, const char *const *links, size_t *size,
                         iol_error *error);

/* ---- outline.c ---- */

#define IOL_AML_FILE_CLASS                                                                         \
    "AutomationMLInterfaceClassLib/AutomationMLBaseInterface/ExternalDataConnector"

typedef enum iol_aml_kind {
    IOL_AML_DEVICES,
    IOL_AML_DEVICE,
    IOL_AML_ELEMENT,
    IOL_AML_INTERFACE,
    IOL_AML_FILE,
    IOL_AML_ATTRIBUTE,
    IOL_AML_ATTRIBUTES,
    IOL_AML_UNKNOWN,
} iol_aml_kind;

iol_aml_kind iol_aml_kind_of(const xmlNode *node);

/* The element whose XML attributes an <Attributes> stands for: itself, or one of the source. NULL
 * if its handle is none. */
const xmlNode *iol_aml_owner_of(const iol_aml_document *document, const xmlNode *attributes);

/* An XML attribute of the outline, or "". */
const char *iol_aml_property(const xmlNode *node, const char *name);
const char *iol_aml_value_of(const xmlAttr *attribute);

/* ---- attachments.c ---- */

/* Reads the file, unless it is attached already. The first one names the document. */
const iol_aml_attachment *iol_aml_attach(iol_aml_document *document, const iol_package *package,
                                         const iol_package_file *file, iol_error *error);

/* NULL if no file of that name is attached. */
const iol_aml_attachment *iol_aml_attachment_named(const iol_aml_document *document,
                                                   const char *name);

/* From the last dot, or else the empty end. */
const char *iol_aml_suffix_of(const char *name);
const char *iol_aml_media_type(const char *name);

#endif
