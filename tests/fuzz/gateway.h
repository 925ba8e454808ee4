/* A gateway without a socket or a wall clock: simulated time passes only while someone waits. */
#ifndef IOLAB_TESTS_FUZZ_GATEWAY_H
#define IOLAB_TESTS_FUZZ_GATEWAY_H

#include "host/gateway/server.h"
#include "tests/fuzz/fuzz.h"

/* With no stored state, and the example IODDs beside the file. NULL if it refuses the file. The
 * caller has the turn. */
iol_gateway *fuzz_gateway_start(const char *bench_file);
void fuzz_gateway_stop(iol_gateway *gateway);

/* That of examples/bench.json, with its devices running. The caller has the turn. */
iol_gateway *fuzz_example_gateway(void);

/* Without the turn. `target` is a path and a query, and is cut up. Returns whether it succeeded. */
bool fuzz_gateway_request(iol_gateway *gateway, const char *method, char *target, fuzz_input body);

/* Without the turn. `head` is a target, and then lines of "NAME VALUE"; it is cut up. Returns
 * whether the guard admits it. Of the routes, it reaches only the WebSocket's handshake. */
bool fuzz_gateway_visit(iol_gateway *gateway, char *head);

#endif
