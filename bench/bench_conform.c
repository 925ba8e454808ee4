#include <iolab/conform.h>

#include "bench/measure.h"

#define RUNS 20

static iol_conform_report *device_suite(void) {
    return iol_conform_device(&(iol_conform_device_target){0}, NULL, NULL);
}

static iol_conform_report *master_suite(void) {
    return iol_conform_master(&(iol_conform_master_target){0}, NULL, NULL);
}

static void measure(const char *name, iol_conform_report *(*suite)(void)) {
    double start = bench_cpu_seconds();
    for (int i = 0; i < RUNS; i++) {
        iol_conform_report *report = suite();
        bench_require(report && report->passed == report->count, "a case did not pass");
        iol_conform_free_report(report);
    }
    bench_report(name, "%.0f ms", (bench_cpu_seconds() - start) * 1000 / RUNS);
}

int main(void) {
    measure("device suite", device_suite);
    measure("master suite", master_suite);
    return 0;
}
