/* `iolab trace decode --json` on 1 GB of octet CSV without directions, which the simulator writes
 * into a pipe: process data that changes in each cycle, and an ISDU in every thousand. */
#include <inttypes.h>
#include <jansson.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <iolab/capture.h>

#include "bench/measure.h"
#include "host/trace/formats/signal.h"

#define CAPTURE_SIZE UINT64_C(1000000000)
#define CYCLE_US 1000
#define CYCLES_PER_ISDU 1000

typedef struct source {
    iol_device device;
    uint32_t inputs;
    FILE *stream;
    uint64_t size, octets, isdus;
} source;

static void power_on(void *user) {
    static const iol_device_config config = {
        .identity = {IOL_CYCLE_TIME(CYCLE_US), IOL_CAPABILITY(2, 5, true), IOL_REVISION_1_1,
                     IOL_PD_BITS(32), .vendor_id = 0xFFFF, .device_id = 1},
        .rate = IOL_COM3};
    iol_device_init(&((source *)user)->device, &config);
}

static uint64_t main_loop(void *user, uint64_t now_ns) {
    source *self = user;
    iol_request request;
    (void)now_ns;
    self->inputs++;
    iol_device_set_inputs(&self->device, (const uint8_t *)&self->inputs, sizeof self->inputs, true);
    if (iol_device_take_request(&self->device, &request)) {
        request.length = sizeof "0042";
        memcpy(request.data, "0042", request.length);
        iol_device_respond(&self->device, &request, IOL_ISDU_OK);
    }
    return IOL_NEVER;
}

static void write_rows(void *user, const iol_signal *signal) {
    source *self = user;
    iol_item items[IOL_MAX_BURST];
    size_t count = signal->kind == IOL_SIGNAL_BURST ? iol_signal_items(signal, items) : 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t ns = (uint64_t)items[i].start_ns;
        int length = fprintf(self->stream, "%" PRIu64 ".%09" PRIu64 ",0x%02X,\n", ns / IOL_SECOND,
                             ns % IOL_SECOND, items[i].value);
        bench_require(length > 0, "the decoder stopped reading");
        self->size += (uint64_t)length;
        self->octets++;
    }
}

static void write_capture(source *self) {
    iol_error error;
    iol_firmware firmware = {&self->device, power_on, main_loop, self};
    iol_tap tap = {.see = write_rows, .user = self};
    iol_sim *sim = iol_sim_create(0, &error);
    iol_sim_port *port = sim ? iol_sim_port_create(sim, NULL, &error) : NULL;
    bench_require(port, error.message);
    fputs("start_s,value,error\n", self->stream);
    iol_wire_add_tap(iol_sim_port_wire(port), &tap);
    iol_wire_plug_device(iol_sim_port_wire(port), &firmware);
    bench_require(iol_sim_port_await(port, IOL_PORT_OPERATE, IOL_SECOND), "no OPERATE");
    for (; self->size < CAPTURE_SIZE; self->isdus++) {
        iol_request request = {.index = IOL_INDEX_SERIAL_NUMBER};
        bench_require(iol_sim_port_transfer(port, &request) == IOL_ISDU_OK, "an ISDU failed");
        iol_sim_run(sim, IOL_MICROSECOND * CYCLE_US * CYCLES_PER_ISDU);
    }
    iol_sim_port_destroy(port);
    iol_sim_destroy(sim);
}

static pid_t start_decoder(FILE **input, FILE *output) {
    char *command[] = {getenv("IOLAB"), "trace", "decode", "-", "--json", NULL};
    posix_spawn_file_actions_t actions;
    int ends[2];
    pid_t child = 0;
    bench_require(command[0], "IOLAB must name the command");
    bench_require(pipe(ends) == 0 && posix_spawn_file_actions_init(&actions) == 0 &&
                      posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO) == 0 &&
                      posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO) ==
                          0 &&
                      posix_spawn_file_actions_addclose(&actions, ends[1]) == 0 &&
                      posix_spawn(&child, command[0], &actions, NULL, command, environ) == 0,
                  "cannot start the decoder");
    posix_spawn_file_actions_destroy(&actions);
    close(ends[0]);
    bench_require((*input = fdopen(ends[1], "w")), "cannot write to the decoder");
    return child;
}

static double seconds_of(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

int main(void) {
    static source capture;
    FILE *output = tmpfile();
    bench_require(output, "cannot make a temporary file");
    pid_t child = start_decoder(&capture.stream, output);
    write_capture(&capture);
    int status = 0;
    struct rusage usage;
    bench_require(fclose(capture.stream) == 0 && wait4(child, &status, 0, &usage) == child &&
                      status == 0 && fseek(output, 0, SEEK_SET) == 0,
                  "the decoder failed");

    json_t *result = json_loadf(output, 0, NULL);
    bench_require((uint64_t)json_integer_value(json_object_get(result, "octets")) ==
                          capture.octets &&
                      json_array_size(json_object_get(result, "isdu")) == capture.isdus &&
                      json_array_size(json_object_get(result, "violations")) == 0,
                  "the decoder did not find what was sent");
    json_decref(result);
    fclose(output);
    double seconds = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
    bench_report("trace decode, 1 GB of octet CSV",
                 "%.1f million octets/s (%.0f million in %.1f s)",
                 (double)capture.octets / seconds / 1e6, (double)capture.octets / 1e6, seconds);
    bench_report("  peak memory", "%.1f MB", (double)usage.ru_maxrss / 1024);
    return 0;
}
