/* A script: read, compiled, and run for a short while. After "lines", commands of the test device
 * as users type them. */
#include <stdlib.h>

#include <iolab/script.h>

#include "tests/fuzz/fuzz.h"

#define RUN_NS (600 * IOL_MILLISECOND)
#define MAX_LOG_ENTRIES 200

typedef struct watch {
    iol_runner *runner;
    unsigned entries;
} watch;

static const iol_iodd *find_iodd(void *user, const char *name, iol_error *error) {
    (void)user;
    (void)name;
    (void)error;
    return fuzz_sensor();
}

static void note(void *user, const iol_run_entry *entry) {
    watch *self = user;
    fuzz_json(json_string(entry->text));
    if (++self->entries == MAX_LOG_ENTRIES && self->runner) {
        iol_runner_interrupt(self->runner);
    }
}

static void run(const iol_script *script) {
    iol_error error = {0};
    watch self = {0};
    iol_runner_options options = {.limit_ns = RUN_NS, .log = note, .user = &self};
    self.runner = iol_runner_create(script, &options, &error);
    if (fuzz_explained(self.runner, &error)) {
        fuzz_check(iol_runner_run(self.runner, &error));
        fuzz_check(iol_runner_save_junit(self.runner, "junit.xml", &error));
        iol_runner_destroy(self.runner);
    }
}

static void run_lines(fuzz_input *input) {
    iol_sim *sim = iol_sim_create(1, NULL);
    iol_bench *bench = iol_bench_create(sim, &(iol_bench_options){.trace_size = 4096}, NULL);
    fuzz_check(bench);
    while (input->size > 0) {
        iol_error error = {0};
        iol_tester_call answer;
        char *line = fuzz_text(input, "\n");
        fuzz_explained(iol_bench_command(bench, line, &answer, &error), &error);
        free(line);
    }
    iol_bench_destroy(bench);
    iol_sim_destroy(sim);
}

void fuzz(fuzz_input *input) {
    if (fuzz_begins(input, "lines\n")) {
        run_lines(input);
        return;
    }
    iol_error error = {0};
    iol_script_options options = {.find_iodd = find_iodd};
    iol_script *script = iol_script_parse("x", input->data, input->size, &options, &error);
    if (!fuzz_explained(script, &error)) {
        return;
    }
    for (size_t i = 0; iol_script_mistake_at(script, i); i++) {
        fuzz_json(json_string(iol_script_mistake_at(script, i)->message));
    }
    size_t size = 0;
    uint8_t *compiled = iol_script_compile(script, &size, &error);
    fuzz_explained(compiled, &error);
    free(compiled);
    run(script);
    iol_script_free(script);
}
