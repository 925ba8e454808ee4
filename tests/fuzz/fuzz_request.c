/* Requests to the gateway's handlers: each is "METHOD TARGET", a line break and a body, and a line
 * of "---" parts them. A gateway takes long to start, so one serves many inputs: a finding may need
 * those before it. */
#include <stdlib.h>
#include <string.h>

#include "tests/fuzz/gateway.h"

#define CHANGES_PER_GATEWAY 40
#define PAUSE_NS (10 * IOL_MILLISECOND)

static iol_gateway *gateway;
static unsigned changes;

static void stop(void) {
    fuzz_gateway_stop(gateway);
    gateway = NULL;
    changes = 0;
}

void fuzz(fuzz_input *input) {
    static bool has_begun;
    if (!gateway) {
        gateway = fuzz_example_gateway();
        fuzz_check(has_begun || atexit(stop) == 0);
        has_begun = true;
    }
    while (input->size > 0) {
        char *method = fuzz_text(input, " ");
        char *target = fuzz_text(input, "\n");
        iol_gateway_leave(gateway);
        bool succeeded =
            fuzz_gateway_request(gateway, method, target, fuzz_until(input, "\n---\n"));
        iol_gateway_enter(gateway);
        if (succeeded && strcmp(method, "GET") != 0) {
            changes++;
            iol_sim_run(gateway->sim, PAUSE_NS);
        }
        free(target);
        free(method);
    }
    if (changes >= CHANGES_PER_GATEWAY) {
        stop();
    }
}
