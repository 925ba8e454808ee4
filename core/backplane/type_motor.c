/* A motor station: a digital module that also switches a motor on and off. */
#include <iolab/backplane.h>

static const iol_bp_point points[] = {
    {"IN1", false, 1}, {"IN2", false, 1}, {"IN3", false, 1}, {"IN4", false, 1}, {"IN5", false, 1},
    {"IN6", false, 1}, {"IN7", false, 1}, {"IN8", false, 1}, {"OUT1", true, 1}, {"OUT2", true, 1},
    {"OUT3", true, 1}, {"OUT4", true, 1}, {"OUT5", true, 1}, {"OUT6", true, 1}, {"OUT7", true, 1},
    {"OUT8", true, 1}, {"RUN", true, 1},
};

const iol_bp_type iol_bp_motor = {
    .code = 2,
    .name = "motor",
    .prefix = "MOTOR",
    .points = points,
    .point_count = sizeof points / sizeof points[0],
};
