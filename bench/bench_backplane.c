#include <inttypes.h>

#include "bench/backplane_loads.h"
#include "bench/measure.h"

#define SEEDS 50
#define SERIAL_OCTETS (UINT64_C(10) * 1024 * 1024)
#define ONE_PERCENT_PPM 10000
#define ETHERNET_NS (60 * IOL_SECOND)

static double milliseconds(uint64_t time_ns) {
    return (double)time_ns / (double)IOL_MILLISECOND;
}

static void measure_discovery(void) {
    discovery_result worst = {0};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        discovery_result run = load_discovery(seed, (iol_can_faults){0});
        bench_require(run.running_ns != IOL_NEVER, "a module did not start");
        worst.addressed_ns =
            run.addressed_ns > worst.addressed_ns ? run.addressed_ns : worst.addressed_ns;
        worst.running_ns = run.running_ns > worst.running_ns ? run.running_ns : worst.running_ns;
        worst.collisions += run.collisions;
    }
    bench_report(
        "127 modules", "addressed in %.0f ms, running in %.0f ms; %" PRIu64 " collisions in all",
        milliseconds(worst.addressed_ns), milliseconds(worst.running_ns), worst.collisions);
}

static void measure_serial(void) {
    double start = bench_cpu_seconds();
    serial_result run = load_serial(SERIAL_OCTETS, (iol_can_faults){.lost_ppm = ONE_PERCENT_PPM});
    bench_require(run.to_field == SERIAL_OCTETS && run.to_controller == SERIAL_OCTETS &&
                      run.wrong == 0,
                  "serial octets were lost");
    bench_report("serial, 10 MB each way",
                 "no octet lost, %" PRIu64 " of %" PRIu64
                 " frames lost; %.1f s of bus time in %.1f s",
                 run.bus.lost, run.bus.lost + run.bus.frames, milliseconds(run.duration_ns) / 1000,
                 bench_cpu_seconds() - start);
}

static void measure_ethernet(const char *name, bool in, bool out) {
    ethernet_result run = load_ethernet(in, out, ETHERNET_NS, (iol_can_faults){0});
    bench_require(run.wrong == 0 && run.all_stayed_good && run.newcomer_runs,
                  "Ethernet was damaged, or disturbed the rack");
    bench_report(name,
                 "%.0f kbit/s in, %.0f out, bus %.1f %% full; worst of %" PRIu64
                 " digital changes %.3f ms",
                 run.in_kbit_per_s, run.out_kbit_per_s, run.bus_load * 100, run.changes,
                 milliseconds(run.worst_change_ns));
}

int main(void) {
    measure_discovery();
    measure_serial();
    measure_ethernet("Ethernet in", true, false);
    measure_ethernet("Ethernet out", false, true);
    measure_ethernet("Ethernet both ways", true, true);
    return 0;
}
