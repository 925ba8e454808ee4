/* A large capture, as the workbench reads and shows it. */
#include <stdlib.h>

#include "bench/measure.h"
#include "host/gateway/workbench/traces.h"

#define CYCLES 1000000
#define CYCLE_S 0.005
#define LOOKUPS 1000
#define BUCKETS 1000
#define PAGE 200

static iol_recording *record_cycles(void) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    bench_require(stream, "out of memory");
    for (int i = 0; i < CYCLES; i++) {
        fprintf(stream, "%.3f F1 94 00 00 - 00 00 00 00 00 00 00 00 2D\n", i * CYCLE_S);
    }
    bench_require(fclose(stream) == 0, "out of memory");

    iol_capture_file file = {"cycles.txt", text, size, {0}};
    iol_error flaw;
    iol_error error;
    double start = bench_cpu_seconds();
    iol_recording *recording = iol_capture_record(&file, NULL, &flaw, &error);
    bench_require(recording, error.message);
    bench_report("reading a million M-sequences", "%.1f s for %.0f MB", bench_cpu_seconds() - start,
                 (double)size / 1e6);
    free(text);
    return recording;
}

static void time_timeline(const iol_recording *recording) {
    double start = bench_cpu_seconds();
    for (int i = 0; i < LOOKUPS; i++) {
        iol_tally tally = {0};
        for (int bucket = 1; bucket <= BUCKETS; bucket++) {
            double place = CYCLES * CYCLE_S * bucket / BUCKETS;
            tally = iol_recording_tally(recording, iol_recording_seek(recording, place));
        }
        bench_require(tally.of[IOL_LANE_CYCLE] == CYCLES, "M-sequences are missing");
    }
    bench_report("counting a timeline", "%.2f ms", (bench_cpu_seconds() - start) * 1e3 / LOOKUPS);
}

static void time_pages(const iol_recording *recording) {
    double start = bench_cpu_seconds();
    for (size_t first = 0; first < CYCLES; first += CYCLES / LOOKUPS) {
        for (size_t position = first; position < first + PAGE; position++) {
            size_t number = iol_recording_nth(recording, 1U << IOL_LANE_CYCLE, position);
            const iol_recorded *entry = &recording->entries[number];
            json_t *json = iol_record_json(entry->renderer, &entry->record);
            bench_require(json, "out of memory");
            json_decref(json);
        }
    }
    bench_report("a page of records", "%.2f ms", (bench_cpu_seconds() - start) * 1e3 / LOOKUPS);
}

int main(void) {
    iol_recording *recording = record_cycles();
    time_timeline(recording);
    time_pages(recording);
    bench_report("peak memory", "%.0f MB", bench_peak_megabytes());
    iol_recording_destroy(recording);
    return 0;
}
