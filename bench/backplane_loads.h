/* Loads for a simulated rack. All times are of the bus. */
#ifndef IOLAB_BENCH_BACKPLANE_LOADS_H
#define IOLAB_BENCH_BACKPLANE_LOADS_H

#include <iolab/rack.h>

typedef struct discovery_result {
    uint64_t addressed_ns; /* IOL_NEVER if it took more than 10 s */
    uint64_t running_ns;
    uint64_t collisions;
} discovery_result;

/* 127 fresh modules of all types, with random serial numbers, are powered at once, just after a
 * poll. */
discovery_result load_discovery(uint64_t seed, iol_can_faults faults);

typedef struct serial_result {
    uint64_t to_field; /* octets that arrived, right and in order */
    uint64_t to_controller;
    uint64_t wrong;
    uint64_t duration_ns;
    iol_can_counters bus;
} serial_result;

/* So many random octets each way at once, at 115200 bit/s and without flow control on the line. */
serial_result load_serial(uint64_t octets, iol_can_faults faults);

typedef struct ethernet_result {
    double in_kbit_per_s; /* of payload, without the Ethernet header */
    double out_kbit_per_s;
    double bus_load;
    uint64_t wrong; /* frames */
    uint64_t changes;
    uint64_t worst_change_ns; /* from a digital module's terminal to the controller's value */
    bool all_stayed_good;
    bool newcomer_runs; /* a module that was plugged in meanwhile */
} ethernet_result;

/* Random frames with 1500 octets of payload, as fast as they are taken. */
ethernet_result load_ethernet(bool in, bool out, uint64_t duration_ns, iol_can_faults faults);

#endif
