/* The converter's options as users type them. */
#ifndef IOLAB_HOST_AML_OPTIONS_H
#define IOLAB_HOST_AML_OPTIONS_H

#include <iolab/aml.h>

/* From "2.15" or "2", "3.0" or "3". */
bool iol_aml_parse_caex(const char *text, iol_aml_caex *caex, iol_error *error);

#endif
