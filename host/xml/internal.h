/* What the files of the XML front end share. */
#ifndef IOLAB_HOST_XML_INTERNAL_H
#define IOLAB_HOST_XML_INTERNAL_H

#include <libxml/xmlerror.h>
#include <libxml/xmlversion.h>

#include "host/xml/xml.h"

#define IOL_XML_SPACES " \t\r\n"

#if LIBXML_VERSION >= 21200
typedef const xmlError iol_xml_problem;
#else
typedef xmlError iol_xml_problem;
#endif

/* The content as UTF-8 without a byte-order mark and with a NUL after it, for the caller to free.
 */
char *iol_xml_to_utf8(iol_xml *xml, const void *content, size_t *size, iol_error *error);

#endif
