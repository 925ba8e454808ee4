/* A script of 48 hours with random faults: its time, its memory, and whether a seed fixes its log.
 */
#include <string.h>
#include <zlib.h>

#include <iolab/script.h>

#include "bench/measure.h"

#define SCRIPT "examples/scripts/08-weekend.xml"
#define HOUR_NS (3600 * IOL_SECOND)
#define HOUR_MS (HOUR_NS / IOL_MILLISECOND)
#define HOURS 48

typedef struct outcome {
    uLong log_crc;
    uLong first_hour_crc;
    size_t lines;
    double first_hour_megabytes;
    double seconds;
    iol_port_counters counters;
} outcome;

static void digest(void *user, const iol_run_entry *entry) {
    outcome *run = user;
    run->log_crc = crc32_z(run->log_crc, (const Bytef *)entry->text, strlen(entry->text));
    run->lines++;
    if (entry->time_ms < HOUR_MS) {
        run->first_hour_crc = run->log_crc;
        run->first_hour_megabytes = bench_peak_megabytes();
    }
}

static outcome run_script(const iol_script *script, uint32_t seed, uint64_t limit_ns) {
    outcome run = {0};
    iol_error error;
    double start = bench_cpu_seconds();
    iol_runner_options options = {.seed = seed, .limit_ns = limit_ns, .log = digest, .user = &run};
    iol_runner *runner = iol_runner_create(script, &options, &error);
    bench_require(runner && iol_runner_run(runner, &error), error.message);
    run.seconds = bench_cpu_seconds() - start;

    const iol_run_report *report = iol_runner_report(runner);
    bench_require(report->failed == 0 && report->skipped == 0, "the script did not pass");
    bench_require(limit_ns || report->elapsed_ns >= HOURS * HOUR_NS, "the script ended early");
    iol_port_status status;
    iol_smi_port_status(iol_sim_port_master(iol_runner_port(runner)), &status);
    run.counters = status.counters;
    iol_runner_destroy(runner);
    return run;
}

int main(void) {
    iol_error error;
    iol_script *script = iol_script_load(SCRIPT, NULL, &error);
    bench_require(script, error.message);
    outcome first = run_script(script, 1, 0);
    bench_report("script of 48 h, COM2 at 2.3 ms, with faults", "%.1f s", first.seconds);
    bench_report("  M-sequences, retries, losses", "%.1f million, %u, %u",
                 (double)first.counters.m_sequences / 1e6, first.counters.retries,
                 first.counters.losses);
    bench_report("  peak memory after 1 h and after 48 h", "%.1f MB, %.1f MB",
                 first.first_hour_megabytes, bench_peak_megabytes());

    outcome again = run_script(script, 1, 0);
    bench_require(again.log_crc == first.log_crc && again.lines == first.lines,
                  "the same seed gave another log");
    bench_require(run_script(script, 2, HOUR_NS).first_hour_crc != first.first_hour_crc,
                  "another seed gave the same log");
    bench_report("  log of a second run with the same seed", "the same, %zu lines", first.lines);
    iol_script_free(script);
    return 0;
}
