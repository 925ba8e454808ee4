/* The serial bridge: its throughput beside the handshake's limit, and the long soak. */
#include <inttypes.h>
#include <stdio.h>

#include "bench/measure.h"
#include "tests/core/bridge/soak.h"

#define SOAK_MESSAGES 1000000
#define SOAK_FAULT_RATE 0.01
#define SIMULATED_SECONDS 600
/* The answer to outputs comes with the next cycle's inputs, and the answer to that in the one
 * after. */
#define CYCLES_A_STEP 2

typedef struct flow {
    iol_bridge_cell *cell;
    bool writes;
    size_t length;
    uint64_t octets;
} flow;

static void keep_busy(void *user, unsigned news) {
    flow *f = user;
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE] = {0};
    bench_require(!(news & IOL_BRIDGE_FAULT), "the bridge reported an error");
    if (f->writes) {
        f->octets += news & IOL_BRIDGE_SENT ? f->length : 0;
        iol_bridge_controller_send(&f->cell->controller, message, f->length);
    } else {
        f->octets += iol_bridge_controller_receive(&f->cell->controller, message);
        iol_bridge_board_feed(f->cell->board, message, f->length, true);
    }
}

static void measure_flow(iol_rate rate, bool writes, size_t length) {
    iol_error error;
    flow f = {iol_bridge_cell_create(&(iol_bridge_setup){.config.rate = rate}, &error), writes,
              length, 0};
    bench_require(f.cell, error.message);
    f.cell->program = keep_busy;
    f.cell->user = &f;
    iol_sim_run(f.cell->sim, SIMULATED_SECONDS * IOL_SECOND);

    /* A step for each block, one to end the job, and for a write one to begin it. */
    size_t steps = (length + IOL_BRIDGE_BLOCK - 1) / IOL_BRIDGE_BLOCK + (writes ? 2 : 1);
    double cycle_s = iol_bridge_cell_status(f.cell).cycle_time_us / 1e6;
    char name[64];
    snprintf(name, sizeof name, "bridge, %s, %s of %zu", iol_rate_name(rate),
             writes ? "writes" : "reads", length);
    bench_report(name, "%.0f octets/s; the handshake allows %.0f",
                 (double)f.octets / SIMULATED_SECONDS,
                 (double)length / ((double)steps * CYCLES_A_STEP * cycle_s));
    iol_bridge_cell_destroy(f.cell);
}

static void run_soak(void) {
    const iol_bridge_setup setup = {
        .config.rate = IOL_COM3, .fault_rate = SOAK_FAULT_RATE, .seed = 1};
    double start = bench_cpu_seconds();
    soak_result result = soak(&setup, SOAK_MESSAGES);
    bench_report("bridge soak, messages whole and in order", "%" PRIu64 " in, %" PRIu64 " out",
                 result.to_controller, result.to_equipment);
    bench_report("  wrong messages, bridge errors", "%" PRIu64 ", %" PRIu64, result.wrong,
                 result.faults);
    bench_report("  retries, losses of communication", "%" PRIu32 ", %" PRIu32, result.link.retries,
                 result.link.losses);
    bench_report("  interrupts within the main loop", "%" PRIu64, result.interrupts);
    bench_report("  processor time", "%.0f s", bench_cpu_seconds() - start);
    bench_require(result.to_controller == SOAK_MESSAGES && result.to_equipment == SOAK_MESSAGES &&
                      result.wrong + result.faults == 0,
                  "messages were lost or damaged");
}

int main(void) {
    for (iol_rate rate = IOL_COM2; rate <= IOL_COM3; rate++) {
        for (int writes = 0; writes < 2; writes++) {
            measure_flow(rate, writes, IOL_BRIDGE_BLOCK);
            measure_flow(rate, writes, IOL_BRIDGE_MAX_MESSAGE);
        }
    }
    fflush(stdout);
    run_soak();
    return 0;
}
