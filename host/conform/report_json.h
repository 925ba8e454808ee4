#ifndef IOLAB_HOST_CONFORM_REPORT_JSON_H
#define IOLAB_HOST_CONFORM_REPORT_JSON_H

#include <jansson.h>

#include <iolab/conform.h>

/* NULL when memory runs out. */
json_t *iol_conform_json(const iol_conform_report *report);

#endif
