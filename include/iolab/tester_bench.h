/* A test device on a simulated board, with its loads, pins and panel, plugged into a simulated
 * master port. The port has current limits: past one it raises the port event and, for 1L+, cuts
 * the supply, until a new try finds the load back within the limit. */
#ifndef IOLAB_TESTER_BENCH_H
#define IOLAB_TESTER_BENCH_H

#include <iolab/sim.h>
#include <iolab/tester.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iol_bench iol_bench;

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_bench_options {
    /* At most one of these three. With none, the bench makes a port in IOL_MODE_AUTOSTART. */
    const iol_port_config *config; /* for a port that the bench makes */
    iol_sim_port *port;            /* yours; it must outlive the bench */
    iol_wire *wire;                /* yours, with any master; there are no current limits then */

    size_t trace_size;            /* 1 MiB */
    uint32_t limit_ma[IOL_LOADS]; /* 1L+ 500, 2L+ 2000, C/Q 200 */
} iol_bench_options;

/* `options` may be NULL. The device's seed comes from the simulator's. */
iol_bench *iol_bench_create(iol_sim *sim, const iol_bench_options *options, iol_error *error);
void iol_bench_destroy(iol_bench *bench);

/* NULL on a wire of your own. */
iol_sim_port *iol_bench_port(iol_bench *bench);

/* The engine's functions of the same names, at the simulator's time. They take no time, and may be
 * called between runs or from a timer. */
iol_tester_result iol_bench_execute(iol_bench *bench, const iol_tester_call *call,
                                    iol_tester_call *answer);
void iol_bench_serve(iol_bench *bench, iol_router *router, const iol_packet *request);
void iol_bench_reset(iol_bench *bench);

/* Runs a line such as "SkipAnswers Count=3"; see iol_tester_request_parse(). `answer` may be NULL.
 */
bool iol_bench_command(iol_bench *bench, const char *line, iol_tester_call *answer,
                       iol_error *error);

/* The loads, LEDs, pins and display, as they are now. */
const iol_tester_outputs *iol_bench_outputs(const iol_bench *bench);

/* Drives input pin 1 to 4. One that is not driven follows the output pin of its number. */
void iol_bench_drive_pin(iol_bench *bench, unsigned pin, bool high);

#ifdef __cplusplus
}
#endif
#endif
