/* Four inputs and four outputs, in signed counts of their converters. */
#include <iolab/backplane.h>

static const iol_bp_point points[] = {
    {.name = "IN1", .bits = 16},
    {.name = "IN2", .bits = 16},
    {.name = "IN3", .bits = 16},
    {.name = "IN4", .bits = 16},
    {.name = "OUT1", .bits = 16, .is_output = true},
    {.name = "OUT2", .bits = 16, .is_output = true},
    {.name = "OUT3", .bits = 16, .is_output = true},
    {.name = "OUT4", .bits = 16, .is_output = true},
};

const iol_bp_type iol_bp_analogue = {
    .code = 3,
    .name = "analogue",
    .prefix = "ANALOGUE",
    .points = points,
    .point_count = sizeof points / sizeof points[0],
    .is_analogue = true,
};
