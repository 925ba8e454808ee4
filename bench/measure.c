#include "bench/measure.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define KILOBYTES_PER_MEGABYTE 1024.0
#define MAX_ARGUMENTS 16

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
    return (double)usage.ru_maxrss / KILOBYTES_PER_MEGABYTE;
}

static double seconds_in(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static bench_cost run_once(char *const *arguments) {
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO);
    double start = bench_wall_seconds();
    pid_t child = 0;
    int status = 0;
    struct rusage usage;
    bench_require(posix_spawn(&child, arguments[0], &quiet, NULL, arguments, environ) == 0 &&
                      wait4(child, &status, 0, &usage) == child && status == 0,
                  "the command failed");
    posix_spawn_file_actions_destroy(&quiet);
    return (bench_cost){bench_wall_seconds() - start,
                        seconds_in(usage.ru_utime) + seconds_in(usage.ru_stime),
                        (double)usage.ru_maxrss / KILOBYTES_PER_MEGABYTE};
}

bench_cost bench_iolab(const char *const *arguments, int runs) {
    char *line[MAX_ARGUMENTS + 2] = {getenv("IOLAB")};
    bench_require(line[0], "IOLAB is not set");
    for (size_t i = 0; i < MAX_ARGUMENTS && arguments[i]; i++) {
        line[i + 1] = (char *)arguments[i];
    }
    bench_cost best = run_once(line);
    for (int i = 1; i < runs; i++) {
        bench_cost next = run_once(line);
        best.wall_s = next.wall_s < best.wall_s ? next.wall_s : best.wall_s;
        best.cpu_s = next.cpu_s < best.cpu_s ? next.cpu_s : best.cpu_s;
    }
    return best;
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
