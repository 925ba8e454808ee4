/* What the command costs before it does anything: nearly all of it is loading shared libraries. */
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/measure.h"

#define RUNS 200

static double milliseconds(struct timeval time) {
    return (double)time.tv_sec * 1e3 + (double)time.tv_usec / 1e3;
}

int main(void) {
    char *command[] = {getenv("IOLAB"), "--version", NULL};
    bench_require(command[0], "IOLAB does not name the command");
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    for (int i = 0; i < RUNS; i++) {
        pid_t child;
        int status;
        bench_require(posix_spawn(&child, command[0], &quiet, NULL, command, environ) == 0 &&
                          waitpid(child, &status, 0) == child && status == 0,
                      "iolab --version failed");
    }
    posix_spawn_file_actions_destroy(&quiet);

    struct rusage used;
    getrusage(RUSAGE_CHILDREN, &used);
    bench_report("start-up of the command", "%.1f ms",
                 (milliseconds(used.ru_utime) + milliseconds(used.ru_stime)) / RUNS);
    return 0;
}
