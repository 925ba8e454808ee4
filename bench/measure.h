/* What the benchmarks share. They print figures; they fail only if the work itself goes wrong. */
#ifndef IOLAB_BENCH_MEASURE_H
#define IOLAB_BENCH_MEASURE_H

#include <stdbool.h>

#include "host/base/error.h"

double bench_wall_seconds(void);

/* Of this process: unlike the wall clock, other load on the machine hardly moves it. */
double bench_cpu_seconds(void);

double bench_peak_megabytes(void);

typedef struct bench_cost {
    double wall_s;
    double cpu_s;
    double megabytes;
} bench_cost;

/* Runs the command that $IOLAB names, silently. The arguments end with NULL. The times are those of
 * the fastest run, which other load disturbed least. */
bench_cost bench_iolab(const char *const *arguments, int runs);

/* One line: the name, then the figure. */
void bench_report(const char *name, const char *format, ...) IOL_PRINTF(2, 3);

/* Ends the benchmark with the message unless the condition holds. */
#define bench_require(condition, message) ((condition) ? (void)0 : bench_give_up(message))
_Noreturn void bench_give_up(const char *message);

#endif
