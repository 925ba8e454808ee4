/* Parameters and times as people read and type them. */
#ifndef IOLAB_HOST_ECAT_VALUES_H
#define IOLAB_HOST_ECAT_VALUES_H

#include "host/base/arena.h"

#include <iolab/ecat.h>
#include <iolab/error.h>

/* "UINT8", "OCTETS", "ASCII", "UNICODE" or "TEXTID". */
const char *iol_ecat_parameter_type_name(const iol_ecat_parameter *parameter);

bool iol_ecat_has_form(const iol_ecat_parameter *parameter, iol_ecat_form form);

/* Of any number. */
double iol_ecat_real(const iol_ecat_parameter *parameter);

/* Valid UTF-8; NULL when memory runs out. */
const char *iol_ecat_format_parameter(const iol_ecat_parameter *parameter, iol_arena *arena);

/* "TYPE:VALUE". The data lives in the arena. */
bool iol_ecat_parse_parameter(const char *text, iol_arena *arena, iol_ecat_parameter *parameter,
                              iol_error *error);

/* Nanoseconds, or a global time as it is printed or in ISO 8601. */
bool iol_ecat_parse_time(const char *text, uint64_t *time_ns, iol_error *error);

#endif
