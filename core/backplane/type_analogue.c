/* Four inputs and four outputs, in signed counts of their converters. */
#include <iolab/backplane.h>

static const iol_bp_point points[] = {
    {"IN1", false, 16}, {"IN2", false, 16}, {"IN3", false, 16}, {"IN4", false, 16},
    {"OUT1", true, 16}, {"OUT2", true, 16}, {"OUT3", true, 16}, {"OUT4", true, 16},
};

const iol_bp_type iol_bp_analogue = {
    .code = 3,
    .name = "analogue",
    .prefix = "ANALOGUE",
    .points = points,
    .point_count = sizeof points / sizeof points[0],
    .is_analogue = true,
};
