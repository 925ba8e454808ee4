/* Decoded values as every command and service shows them. NULL means that memory ran out. */
#ifndef IOLAB_HOST_IODD_JSON_H
#define IOLAB_HOST_IODD_JSON_H

#include <jansson.h>

#include <iolab/iodd.h>

/* An array of {subindex, name, raw, value, unit, text}, with `label` where there is one. */
json_t *iol_iodd_values_json(const iol_iodd_values *values);

/* The `value` alone: a number, a boolean, or a string for strings, octets (in hex), a TimeT, and
 * what JSON has no number for ("NaN", "INF", "-INF", and integers from 2^63). */
json_t *iol_iodd_value_json(const iol_iodd_value *value);

/* An unscaled number of that kind, by the same rules. */
json_t *iol_iodd_number_json(iol_iodd_kind kind, iol_iodd_number number);

/* An array of {severity, rule, file, line, message}. */
json_t *iol_iodd_findings_json(const iol_iodd_finding *findings, size_t count);

/* The whole model: identity, link settings, variables, process data, menus, codes, findings. */
json_t *iol_iodd_json(const iol_iodd *iodd);

#endif
