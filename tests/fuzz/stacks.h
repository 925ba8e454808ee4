/* What the targets of the device and the master share: the tests' sensor, driven by the input. */
#ifndef IOLAB_TESTS_FUZZ_STACKS_H
#define IOLAB_TESTS_FUZZ_STACKS_H

#include "tests/fuzz/fuzz.h"
#include "tests/support/rig.h"

/* The clock wraps soon after this. */
#define STACKS_START_US (UINT32_MAX - 50000)

/* Powered on. Five octets choose its link settings and options; zeros leave it as it is. */
void stacks_make_sensor(sensor *self, fuzz_input *input);

/* Whatever it was told, the values in force are ones that its table and its check allow. */
void stacks_check_sensor(const sensor *self);

iol_event stacks_event(fuzz_input *input);

/* Mostly for indices that the sensor has. */
iol_request stacks_request(fuzz_input *input);

#endif
