/* How fast each capture format is read, without the analyzer. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>

#include <iolab/capture.h>

#include "bench/measure.h"
#include "core/link/m_sequence.h"
#include "core/link/timing.h"

#define CYCLES 250000
#define CYCLE_NS 1000000
#define MASTER_OCTETS 2
#define CYCLE_OCTETS 8
#define MEMBERS 40
#define MEMBER_SAMPLES (INT64_C(4) * 1024 * 1024)
#define USUAL_COMPRESSION 6

typedef void cycle_writer(FILE *stream, const iol_item *octets);

/* An idle TYPE_2_V cycle at COM3, with inputs that change. */
static void make_cycle(uint32_t cycle, iol_item *items) {
    uint32_t inputs = cycle * 2654435761U;
    uint8_t octets[CYCLE_OCTETS] = {0xF1,
                                    0x94,
                                    0,
                                    (uint8_t)(inputs >> 24),
                                    (uint8_t)(inputs >> 16),
                                    (uint8_t)(inputs >> 8),
                                    (uint8_t)inputs};
    iol_seal(octets + MASTER_OCTETS, CYCLE_OCTETS - MASTER_OCTETS,
             CYCLE_OCTETS - MASTER_OCTETS - 1);
    int64_t bit_ns = iol_bit_time_ns(IOL_COM3);
    for (int i = 0; i < CYCLE_OCTETS; i++) {
        bool reply = i >= MASTER_OCTETS;
        int64_t start_ns =
            (int64_t)(cycle + 1) * CYCLE_NS + (i * IOL_OCTET_BITS + 2 * reply) * bit_ns;
        items[i] = (iol_item){.start_ns = start_ns,
                              .end_ns = start_ns + IOL_OCTET_BITS * bit_ns,
                              .value = octets[i],
                              .rate = IOL_COM3,
                              .flags = IOL_ITEM_TIMED |
                                       (reply ? IOL_ITEM_FROM_DEVICE : IOL_ITEM_FROM_MASTER)};
    }
}

static void put_octet_rows(FILE *stream, const iol_item *octets) {
    for (size_t i = 0; i < CYCLE_OCTETS; i++) {
        fprintf(stream, "%.8f,0x%02X,\n", (double)octets[i].start_ns / 1e9, octets[i].value);
    }
}

/* The level on C/Q during that bit of an octet. */
static unsigned level_of(uint8_t value, unsigned bit) {
    unsigned frame = (value | (unsigned)__builtin_parity(value) << 8 | 1U << 9) << 1;
    return ~frame >> bit & 1;
}

static void put_edge_rows(FILE *stream, const iol_item *octets) {
    for (size_t i = 0; i < CYCLE_OCTETS; i++) {
        for (unsigned bit = 0, last = 0; bit < IOL_OCTET_BITS; bit++) {
            if (level_of(octets[i].value, bit) != last) {
                last = !last;
                int64_t time_ns = octets[i].start_ns + bit * iol_bit_time_ns(IOL_COM3);
                fprintf(stream, "%.8f,%u\n", (double)time_ns / 1e9, last);
            }
        }
    }
}

static void write_csv(const char *path, const char *head, cycle_writer *put) {
    FILE *stream = fopen(path, "w");
    bench_require(stream, "cannot write the capture");
    fputs(head, stream);
    for (uint32_t cycle = 0; cycle < CYCLES; cycle++) {
        iol_item octets[CYCLE_OCTETS];
        make_cycle(cycle, octets);
        put(stream, octets);
    }
    bench_require(fclose(stream) == 0, "cannot write the capture");
}

static void write_trace(const char *path) {
    iol_error error;
    iol_trace_writer *writer = iol_trace_writer_create(path, &error);
    bench_require(writer, error.message);
    for (uint32_t cycle = 0; cycle < CYCLES; cycle++) {
        iol_item octets[CYCLE_OCTETS];
        make_cycle(cycle, octets);
        iol_trace_writer_add(writer, octets, CYCLE_OCTETS);
    }
    bench_require(iol_trace_writer_commit(writer, &error), error.message);
    iol_trace_writer_destroy(writer);
}

static void add_member(zip_t *zip, const char *name, const void *content, size_t size) {
    zip_source_t *source = zip_source_buffer(zip, content, size, 0);
    zip_int64_t index = source ? zip_file_add(zip, name, source, 0) : -1;
    bench_require(index >= 0 && zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE,
                                                         USUAL_COMPRESSION) == 0,
                  "cannot write the session");
}

/* Eight probes, of which one moves. All members are alike, and each is packed by itself. Returns
 * the number of cycles. */
static size_t write_session(const char *path, int64_t megahertz) {
    static uint8_t samples[MEMBER_SAMPLES];
    uint32_t cycles = (uint32_t)(MEMBER_SAMPLES / (megahertz * CYCLE_NS / 1000)) - 1;
    int64_t bit_ns = iol_bit_time_ns(IOL_COM3);
    memset(samples, 0, sizeof samples);
    for (uint32_t cycle = 0; cycle < cycles; cycle++) {
        iol_item octets[CYCLE_OCTETS];
        make_cycle(cycle, octets);
        for (unsigned i = 0; i < CYCLE_OCTETS * IOL_OCTET_BITS; i++) {
            const iol_item *octet = &octets[i / IOL_OCTET_BITS];
            int64_t start_ns = octet->start_ns + i % IOL_OCTET_BITS * bit_ns;
            int64_t first = start_ns * megahertz / 1000;
            memset(samples + first, (int)level_of(octet->value, i % IOL_OCTET_BITS),
                   (size_t)((start_ns + bit_ns) * megahertz / 1000 - first));
        }
    }
    char metadata[200];
    snprintf(metadata, sizeof metadata,
             "[device 1]\ncapturefile=logic-1\nsamplerate=%d MHz\nunitsize=1\nprobe1=D0\n",
             (int)megahertz);
    zip_t *zip = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    bench_require(zip, "cannot write the session");
    add_member(zip, "metadata", metadata, strlen(metadata));
    for (int member = 1; member <= MEMBERS; member++) {
        char name[32];
        snprintf(name, sizeof name, "logic-1-%d", member);
        add_member(zip, name, samples, sizeof samples);
    }
    bench_require(zip_close(zip) == 0, "cannot write the session");
    return (size_t)MEMBERS * cycles;
}

static void measure(const char *path, size_t cycles, const char *name) {
    iol_error error;
    double start = bench_cpu_seconds();
    iol_capture *capture = iol_capture_open(path, NULL, &error);
    unlink(path);
    bench_require(capture, error.message);
    const iol_item *items = NULL;
    size_t total = 0;
    for (size_t count = 1; count > 0; total += count) {
        bench_require(iol_capture_read(capture, &items, &count, &error), error.message);
    }
    double seconds = bench_cpu_seconds() - start;
    bench_require(total == cycles * CYCLE_OCTETS, "octets were lost");
    const iol_capture_info *info = iol_capture_describe(capture);
    bench_report(name ? name : iol_capture_format_name(info->format),
                 "%.2f million octets/s read, %.0f MB/s", (double)total / seconds / 1e6,
                 (double)info->size / seconds / 1e6);
    iol_capture_close(capture);
}

int main(void) {
    char folder[] = "/tmp/iolab-bench-XXXXXX";
    bench_require(mkdtemp(folder) && chdir(folder) == 0, "cannot make a scratch folder");
    static const char *const traces[] = {"a.txt", "a.vcd", "a.pcapng", NULL};
    for (size_t i = 0; traces[i]; i++) {
        write_trace(traces[i]);
        measure(traces[i], CYCLES, NULL);
    }
    write_csv("a.csv", "start_s,value,error\n", put_octet_rows);
    measure("a.csv", CYCLES, NULL);
    write_csv("a.csv", "time_s,level\n0,0\n", put_edge_rows);
    measure("a.csv", CYCLES, NULL);
    measure("a.sr", write_session("a.sr", 2), "sigrok, 2 MHz");
    measure("a.sr", write_session("a.sr", 8), "sigrok, 8 MHz");
    measure("a.sr", write_session("a.sr", 24), "sigrok, 24 MHz");
    measure("a.sr", write_session("a.sr", 100), "sigrok, 100 MHz");
    rmdir(folder);
    bench_report("peak memory", "%.1f MB", bench_peak_megabytes());
    return 0;
}
