#include <iolab/conform.h>

#include "bench/measure.h"

#define RUNS 20

int main(void) {
    double start = bench_cpu_seconds();
    for (int i = 0; i < RUNS; i++) {
        iol_conform_report *report =
            iol_conform_device(&(iol_conform_device_target){0}, NULL, NULL);
        bench_require(report && report->passed == report->count, "a device case did not pass");
        iol_conform_free_report(report);
    }
    bench_report("device suite", "%.0f ms", (bench_cpu_seconds() - start) * 1000 / RUNS);
    return 0;
}
