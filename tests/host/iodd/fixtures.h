/* The descriptions that the IODD tests use. */
#ifndef IOLAB_TESTS_HOST_IODD_FIXTURES_H
#define IOLAB_TESTS_HOST_IODD_FIXTURES_H

#include <iolab/iodd.h>

#include "tests/support/support.h"

#define TANK_IODD "examples/iolab-TankSensor-20261220-IODD1.1.xml"
#define TYPES_IODD "tests/host/iodd/types-IODD1.1.xml"

static inline iol_iodd *must_load(const char *path, const char *language) {
    iol_error error;
    iol_iodd *iodd = iol_iodd_load(path, language, &error);
    if (!iodd) {
        print_error("%s\n", error.message);
    }
    require(iodd);
    return iodd;
}

static inline iol_iodd_parameter must_find(const iol_iodd *iodd, const char *name) {
    iol_iodd_parameter parameter;
    require(iol_iodd_find(iodd, name, &parameter, NULL) && parameter.variable);
    return parameter;
}

#endif
