/* `iolab serve` on one core, with 256 ports at 2.3 ms, while 16 clients read process data as fast
 * as they are answered. The clients have the other cores, if there are any. */
#include <jansson.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/measure.h"
#include "host/os/tcp.h"
#include "host/os/wait.h"

#define IODD "examples/iolab-Switch-20261220-IODD1.1.xml"
#define PORTS 256
#define CYCLE_S 0.0023
#define CLIENTS 16
#define RUN_NS (5 * IOL_SECOND)
#define TIMEOUT_MS 10000
#define MAX_READS 200000 /* of one client */
#define ANSWER_SIZE IOL_MEGABYTE
#define REQUEST_SIZE 256
#define PERCENT 100
#define TAIL_PERCENTILE 99
#define MS_PER_S 1e3
#define KB_PER_MB 1024.0

static char address[IOL_ADDRESS_SIZE];
static char folder[] = "/tmp/iolab-bench-XXXXXX";

typedef struct client {
    pthread_t thread;
    iol_stream *stream;
    char *answer;
    unsigned first_port;
    uint64_t *times_ns;
    size_t count;
} client;

typedef struct progress {
    double wall_s;
    double cpu_s;
    double cycles;
    double lag_ms;
    unsigned online;
} progress;

static void write_bench_file(const char *path) {
    char iodd[PATH_MAX];
    bench_require(realpath(IODD, iodd), "no example IODD");
    json_t *ports = json_array();
    for (int port = 1; port <= PORTS; port++) {
        json_array_append_new(ports, json_pack("{si s{ss s{ss}}}", "port", port, "device", "iodd",
                                               iodd, "inputs", "Object Near", "sine:0:1:20ms"));
    }
    json_t *bench = json_pack("{si s[{so}]}", "version", 1, "masters", "ports", ports);
    bench_require(json_dump_file(bench, path, 0) == 0, "cannot write the bench file");
    json_decref(bench);
}

/* Leaves the first core to the gateway, and this process with the rest. */
static pid_t start_gateway(const char *bench_file) {
    const char *iolab = getenv("IOLAB");
    cpu_set_t all;
    cpu_set_t one;
    int output[2];
    bench_require(iolab && sched_getaffinity(0, sizeof all, &all) == 0 && pipe(output) == 0,
                  "IOLAB must name the command");
    size_t first = 0;
    while (!CPU_ISSET(first, &all)) {
        first++;
    }
    CPU_ZERO(&one);
    CPU_SET(first, &one);
    pid_t child = fork();
    if (child == 0) {
        sched_setaffinity(0, sizeof one, &one);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(output[1], STDOUT_FILENO);
        execl(iolab, iolab, "serve", "--listen", "127.0.0.1:0", "--state", folder, "--bench",
              bench_file, NULL);
        _exit(EXIT_FAILURE);
    }
    CPU_CLR(first, &all);
    sched_setaffinity(0, sizeof all, &all);
    close(output[1]);
    FILE *stream = fdopen(output[0], "r");
    bench_require(stream && fscanf(stream, "Serving at http://%95[^/]", address) == 1,
                  "the gateway did not start");
    fclose(stream);
    return child;
}

static void connect_client(client *self) {
    self->stream = iol_tcp_connect(address, TIMEOUT_MS, NULL);
    self->answer = malloc(ANSWER_SIZE);
    bench_require(self->stream && self->answer, "cannot connect");
}

static void close_client(client *self) {
    iol_stream_close(self->stream);
    free(self->answer);
}

/* The body, once all of it has come. */
static const char *body_of(const char *answer) {
    const char *end = strstr(answer, "\r\n\r\n");
    const char *length = strstr(answer, "Content-Length:");
    const char *body = end && length ? end + strlen("\r\n\r\n") : NULL;
    return body && strlen(body) == strtoul(strchr(length, ':') + 1, NULL, 0) ? body : NULL;
}

static const char *get(client *self, const char *path) {
    char request[2 * REQUEST_SIZE];
    snprintf(request, sizeof request, "GET %s HTTP/1.1\r\nHost: %s\r\n\r\n", path, address);
    bench_require(iol_stream_write(self->stream, (uint8_t *)request, strlen(request), NULL),
                  "cannot send");
    const char *body = NULL;
    for (size_t total = 0, length = 0; !body; body = body_of(self->answer)) {
        struct pollfd state = {.fd = self->stream->descriptor, .events = POLLIN};
        bench_require(poll(&state, 1, TIMEOUT_MS) == 1 &&
                          iol_stream_read(self->stream, (uint8_t *)self->answer + total,
                                          ANSWER_SIZE - 1 - total, &length, NULL),
                      "no answer");
        total += length;
        self->answer[total] = '\0';
    }
    return body;
}

static progress progress_of(client *self, pid_t gateway) {
    json_t *bench = json_loads(get(self, "/api/bench"), 0, NULL);
    json_t *ports = NULL;
    progress now = {0};
    double simulated_ms = 0;
    bench_require(json_unpack(bench, "{s{sF sF} s[{so}]}", "clock", "simulatedMs", &simulated_ms,
                              "lagMs", &now.lag_ms, "masters", "ports", &ports) == 0,
                  "no bench");
    now.wall_s = (simulated_ms + now.lag_ms) / MS_PER_S;
    for (size_t i = 0; i < json_array_size(ports); i++) {
        const char *state = "";
        double cycles = 0;
        json_unpack(json_array_get(ports, i), "{ss s{sF}}", "state", &state, "counters", "cycles",
                    &cycles);
        now.online += strcmp(state, "OPERATE") == 0;
        now.cycles += cycles;
    }
    json_decref(bench);
    clockid_t clock;
    struct timespec used;
    bench_require(clock_getcpuclockid(gateway, &clock) == 0 && clock_gettime(clock, &used) == 0,
                  "cannot read the gateway's processor time");
    now.cpu_s = (double)used.tv_sec + (double)used.tv_nsec / IOL_SECOND;
    return now;
}

static void *read_process_data(void *user) {
    client *self = user;
    connect_client(self);
    uint64_t end_ns = iol_wall_ns() + RUN_NS;
    for (uint64_t start_ns; (start_ns = iol_wall_ns()) < end_ns && self->count < MAX_READS;) {
        char path[REQUEST_SIZE];
        snprintf(path, sizeof path,
                 "/iolink/v1/devices/master1port%zu/processdata/value?format=iodd",
                 (self->first_port + self->count) % PORTS + 1);
        bench_require(strstr(get(self, path), "\"valid\":true"), "no valid process data");
        self->times_ns[self->count++] = iol_wall_ns() - start_ns;
    }
    close_client(self);
    return NULL;
}

static int compare_times(const void *a, const void *b) {
    uint64_t left = *(const uint64_t *)a;
    uint64_t right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static void run_clients(void) {
    client clients[CLIENTS];
    uint64_t *times_ns = calloc((size_t)CLIENTS * MAX_READS, sizeof *times_ns);
    bench_require(times_ns, "out of memory");
    for (size_t i = 0; i < CLIENTS; i++) {
        clients[i] = (client){.first_port = (unsigned)i * PORTS / CLIENTS,
                              .times_ns = times_ns + i * MAX_READS};
        bench_require(pthread_create(&clients[i].thread, NULL, read_process_data, &clients[i]) == 0,
                      "cannot start a client");
    }
    size_t count = 0;
    for (size_t i = 0; i < CLIENTS; i++) {
        pthread_join(clients[i].thread, NULL);
    }
    for (size_t i = 0; i < CLIENTS; count += clients[i++].count) {
        memmove(times_ns + count, clients[i].times_ns, clients[i].count * sizeof *times_ns);
    }
    qsort(times_ns, count, sizeof *times_ns, compare_times);
    uint64_t median_ns = times_ns[count / 2];
    uint64_t tail_ns = times_ns[count * TAIL_PERCENTILE / PERCENT];
    bench_report("gateway: reads, 16 clients", "%.0f a second",
                 (double)count * IOL_SECOND / RUN_NS);
    bench_report("gateway: time of a read", "%.2f ms median, %.2f ms at the 99th percentile",
                 (double)median_ns / IOL_MILLISECOND, (double)tail_ns / IOL_MILLISECOND);
    free(times_ns);
}

static void report_pace(const char *name, progress from, progress to) {
    double wall_s = to.wall_s - from.wall_s;
    bench_require(to.online == PORTS, "a port has left OPERATE");
    bench_report(name, "%.1f %% of the cycles due, %.0f ms behind, %.0f %% of a core",
                 PERCENT * (to.cycles - from.cycles) / (PORTS * wall_s / CYCLE_S), to.lag_ms,
                 PERCENT * (to.cpu_s - from.cpu_s) / wall_s);
}

int main(void) {
    char bench_file[PATH_MAX];
    char database[PATH_MAX];
    bench_require(mkdtemp(folder), "cannot make a folder");
    snprintf(bench_file, sizeof bench_file, "%s/bench.json", folder);
    snprintf(database, sizeof database, "%s/state.sqlite3", folder);
    write_bench_file(bench_file);
    pid_t gateway = start_gateway(bench_file);
    client observer;
    connect_client(&observer);
    progress started = {0};
    while (started.online < PORTS) {
        started = progress_of(&observer, gateway);
        bench_require(started.wall_s * MS_PER_S < TIMEOUT_MS, "the ports do not start");
    }
    sleep(2);
    progress idle = progress_of(&observer, gateway);
    report_pace("gateway: 256 ports, no clients", started, idle);
    run_clients();
    report_pace("gateway: 256 ports, 16 clients", idle, progress_of(&observer, gateway));
    close_client(&observer);

    struct rusage usage;
    int status = 0;
    kill(gateway, SIGTERM);
    bench_require(wait4(gateway, &status, 0, &usage) == gateway && status == 0, "a bad ending");
    bench_report("gateway: peak memory", "%.0f MB", (double)usage.ru_maxrss / KB_PER_MB);
    unlink(bench_file);
    unlink(database);
    rmdir(folder);
    return 0;
}
