/* Module types: the library's by name, and the checks on a program's own. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "host/backplane/rack.h"

#define MAX_POINT_BITS 30
#define FRAME_BITS (8 * IOL_CAN_MAX_DATA)

const iol_bp_type *iol_rack_type_named(const char *name, iol_error *error) {
    char known[IOL_ERROR_MESSAGE_SIZE] = "";
    for (const iol_bp_type *const *type = iol_bp_types; *type; type++) {
        if (strcasecmp((*type)->name, name) == 0) {
            return *type;
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", (*type)->name);
    }
    iol_fail_input(error, "\"%s\" is no module type; there are %s", name, known);
    return NULL;
}

static bool is_built_in(const iol_bp_type *type) {
    const iol_bp_type *const *known = iol_bp_types;
    while (*known && *known != type) {
        known++;
    }
    return *known != NULL;
}

static bool check_points(const iol_bp_type *type, iol_error *error) {
    unsigned input_bits = 0;
    unsigned output_bits = 0;
    for (unsigned i = 0; i < type->point_count; i++) {
        const iol_bp_point *point = &type->points[i];
        if (!point->name || point->bits < 1 || point->bits > MAX_POINT_BITS) {
            return iol_fail_input(error, "point %u needs a name, and 1 to %d bits", i,
                                  MAX_POINT_BITS);
        }
        *(point->is_output ? &output_bits : &input_bits) += point->bits;
    }
    return (input_bits <= FRAME_BITS && output_bits <= FRAME_BITS) ||
           iol_fail_input(error, "its inputs, or its outputs, have more than %d bits", FRAME_BITS);
}

static bool check_own(const iol_bp_type *type, iol_error *error) {
    if (type->code < IOL_BP_FIRST_OWN_TYPE) {
        return iol_fail_input(error, "codes below %d are the library's", IOL_BP_FIRST_OWN_TYPE);
    }
    if (type->point_count > IOL_BP_MAX_POINTS || iol_bp_setting_count(type) > IOL_BP_MAX_SETTINGS) {
        return iol_fail_input(error, "it has more than %d points or %d settings", IOL_BP_MAX_POINTS,
                              IOL_BP_MAX_SETTINGS);
    }
    return iol_rack_check_name(type->prefix, IOL_RACK_PREFIX_LENGTH, error) &&
           check_points(type, error);
}

bool iol_rack_check_type(const iol_bp_type *type, iol_error *error) {
    if (!type->name || !type->prefix) {
        return iol_fail_input(error, "the type with code %u needs a name and a prefix", type->code);
    }
    return is_built_in(type) || check_own(type, error) ||
           iol_fail_in(error, "the type %s", type->name);
}

bool iol_rack_check_types(const iol_bp_type *const *types, iol_error *error) {
    for (size_t i = 0; types[i]; i++) {
        if (!iol_rack_check_type(types[i], error)) {
            return false;
        }
        for (size_t before = 0; before < i; before++) {
            if (types[before]->code == types[i]->code ||
                strcmp(types[before]->name, types[i]->name) == 0) {
                return iol_fail_input(error, "the types %s and %s have the same code or name",
                                      types[before]->name, types[i]->name);
            }
        }
    }
    return true;
}
