/* The serial bridge and its controller on a master port. The input is a list of steps that falsify
 * the process data either way, send from both ends, and change the bridge's parameters. */
#ifndef IOLAB_TESTS_FUZZ_HANDSHAKE_H
#define IOLAB_TESTS_FUZZ_HANDSHAKE_H

#include <iolab/bridge.h>

#include "tests/fuzz/fuzz.h"

void fuzz_handshake(fuzz_input *input);

#endif
