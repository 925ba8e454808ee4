#include "bench/measure.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

static double seconds_of(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double bench_wall_seconds(void) {
    return seconds_of(CLOCK_MONOTONIC);
}

double bench_cpu_seconds(void) {
    return seconds_of(CLOCK_PROCESS_CPUTIME_ID);
}

double bench_peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

void bench_report(const char *name, const char *format, ...) {
    va_list values;
    va_start(values, format);
    printf("%-52s ", name);
    vprintf(format, values);
    putchar('\n');
    fflush(stdout);
    va_end(values);
}

void bench_give_up(const char *message) {
    fprintf(stderr, "benchmark failed: %s\n", message);
    exit(EXIT_FAILURE);
}
