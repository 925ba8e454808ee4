/* Random messages both ways at once, over a faulty wire, with the serial interrupts coming at
 * arbitrary points of the bridge's main loop. Tests and the benchmark share it. */
#ifndef IOLAB_TESTS_CORE_BRIDGE_SOAK_H
#define IOLAB_TESTS_CORE_BRIDGE_SOAK_H

#include "host/bridge/cell.h"

typedef struct soak_result {
    uint64_t to_controller; /* messages that came whole and in order */
    uint64_t to_equipment;
    uint64_t wrong;
    uint64_t faults;
    uint64_t interrupts; /* within the main loop */
    iol_port_counters link;
} soak_result;

/* Ends early at the first wrong message or fault, or when nothing moves. */
soak_result soak(const iol_bridge_setup *setup, uint64_t messages);

#endif
