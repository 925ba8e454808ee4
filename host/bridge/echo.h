/* The soak test: a PC sends messages to the bridge's serial port, and the PLC loops them back. */
#ifndef IOLAB_HOST_BRIDGE_ECHO_H
#define IOLAB_HOST_BRIDGE_ECHO_H

#include "host/bridge/cell.h"

typedef struct iol_echo_result {
    uint64_t good;
    uint64_t wrong; /* other octets came back */
    uint64_t timeouts;
    uint64_t octets; /* of the good ones */
    /* From the first octet sent to the last one back, for the good ones. */
    uint64_t shortest_ns;
    uint64_t longest_ns;
    uint64_t total_ns;
    /* These are known only in a simulation. */
    uint64_t bridge_errors;
    iol_port_status link;
} iol_echo_result;

typedef struct iol_echo_options {
    /* With a port, it gives the line's settings and the seed. */
    iol_bridge_setup setup;
    const char *port; /* where a real bridge is; NULL to simulate */
    uint64_t messages;
    const char *text; /* each message; NULL for random octets */
    size_t length;    /* of those; 0 for 1 to IOL_BRIDGE_MAX_MESSAGE */
    uint64_t timeout_ns;
    /* After each message. False ends the test. May be NULL. */
    bool (*on_progress)(const iol_echo_result *result);
} iol_echo_options;

/* Fails only if the test cannot go on; `result` then holds what was counted. */
bool iol_bridge_echo(const iol_echo_options *options, iol_echo_result *result, iol_error *error);

#endif
