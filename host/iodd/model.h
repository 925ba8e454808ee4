/* What a loaded IODD keeps beyond its public face. */
#ifndef IOLAB_HOST_IODD_MODEL_H
#define IOLAB_HOST_IODD_MODEL_H

#include <stdarg.h>

#include <iolab/iodd.h>

#include "host/iodd/package.h"

#define IOL_IODD_MAX_FINDINGS 1000

typedef struct iol_iodd_model {
    iol_iodd iodd; /* first, so that each points to the other */
    iol_arena arena;
    iol_package package;
    iol_iodd_finding *findings;
    bool out_of_memory;
    unsigned physical_layer_line;
} iol_iodd_model;

/* The conditions on the way to a menu, innermost first. */
typedef struct iol_iodd_guard {
    const iol_iodd_condition *condition;
    const struct iol_iodd_guard *outer;
} iol_iodd_guard;

/* One place where an item is shown. */
typedef struct iol_iodd_view {
    const struct iol_iodd_view *earlier;
    const iol_iodd_guard *guards;
    iol_iodd_display display;
    bool from_process_data_ref;
} iol_iodd_view;

#define IOL_IODD_PLAIN_DISPLAY ((iol_iodd_display){.gradient = 1, .decimals = -1})

/* Like iol_iodd_load(), but what cannot be read is left out with a finding, and is no failure. */
iol_iodd_model *iol_iodd_load_for_check(const char *path, iol_error *error);

/* Copies the finding's file and message. Repeats are dropped. */
void iol_iodd_add_finding(iol_iodd_model *model, iol_iodd_finding finding);
void iol_iodd_sort_findings(iol_iodd_model *model);

#endif
