/* A format's rules: an XSLT stylesheet that says which files it is for. */
#ifndef IOLAB_HOST_AML_RULES_H
#define IOLAB_HOST_AML_RULES_H

#include <libxml/hash.h>
#include <libxslt/xsltInternals.h>

#include "host/xml/xml.h"

#define IOL_AML_NAMESPACE "urn:iolab:aml:1"

typedef struct iol_aml_rules {
    struct iol_aml_rules *next;
    const char *format;
    const char
        *roots; /* the names that a description's root element may have, with spaces between */
    xmlHashTable *types; /* from an attribute's name to its data types */
    bool is_users;
    iol_xml xml;
    xsltStylesheet *stylesheet; /* NULL until it is needed */
} iol_aml_rules;

/* These put rules at the head of the list, where they go before others for the same root. */
bool iol_aml_rules_add_built_in(iol_aml_rules **list, iol_error *error);
bool iol_aml_rules_add_file(iol_aml_rules **list, const char *path, iol_error *error);
void iol_aml_rules_free(iol_aml_rules *list);

/* NULL if none are for that root element. */
iol_aml_rules *iol_aml_rules_for(iol_aml_rules *list, const xmlNode *root);
bool iol_aml_rules_compile(iol_aml_rules *rules, iol_error *error);

/* Gathers what libxml2 and libxslt print, as one line. */
typedef struct iol_aml_complaints {
    char text[IOL_ERROR_MESSAGE_SIZE / 2];
} iol_aml_complaints;

void iol_aml_complain(void *complaints, const char *format, ...) IOL_PRINTF(2, 3);

#endif
