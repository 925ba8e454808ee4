#include "host/conform/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/utf8.h"
#include "host/os/wait.h"

#define ID_SIZE sizeof "SDCI_TC_65535"

typedef struct entry {
    iol_conform_result result;
    const iol_case *test;
    char id[ID_SIZE];
    bool chosen;
} entry;

typedef struct suite_run {
    iol_conform_report report; /* first, so that it leads back here */
    iol_arena arena;
    const iol_suite *suite;
    void *target;
    entry *entries;
    size_t entry_count;
    const iol_case *playing;
} suite_run;

const char *iol_conform_verdict_name(iol_conform_verdict verdict) {
    static const char *const names[] = {"listed", "passed", "failed", "skipped"};
    return names[verdict < IOL_COUNT(names) ? verdict : IOL_CONFORM_LISTED];
}

void iol_conform_free_report(iol_conform_report *report) {
    if (report) {
        iol_arena_free(&((suite_run *)report)->arena);
        free(report);
    }
}

static void enter(entry *at, const iol_section *section, const iol_case *test) {
    snprintf(at->id, sizeof at->id, "SDCI_TC_%04u", test->number);
    at->test = test;
    at->result = (iol_conform_result){.id = at->id,
                                      .clause = test->clause,
                                      .section = section->title,
                                      .title = test->title,
                                      .reason = "",
                                      .expected = "",
                                      .observed = "",
                                      .trace = "",
                                      .remarks = ""};
}

static bool list_cases(suite_run *run, iol_error *error) {
    size_t count = 0;
    for (const iol_section *const *section = run->suite->sections; *section; section++) {
        count += (*section)->count;
    }
    run->entries = iol_arena_alloc(&run->arena, count, sizeof *run->entries);
    if (!run->entries) {
        return iol_fail_memory(error);
    }
    for (const iol_section *const *section = run->suite->sections; *section; section++) {
        for (size_t i = 0; i < (*section)->count; i++) {
            enter(&run->entries[run->entry_count++], *section, &(*section)->cases[i]);
        }
    }
    return true;
}

static bool is_named(const entry *at, const char *name) {
    const char *clause = at->test->clause;
    size_t length = strlen(name);
    char *end = NULL;
    bool is_number = strtoul(name, &end, 10) == at->test->number && *end == '\0';
    bool in_clause =
        strncmp(clause, name, length) == 0 && (clause[length] == '\0' || clause[length] == '.');
    return is_number || in_clause || strcasecmp(name, at->id) == 0 ||
           strcasecmp(name, at->id + strlen("SDCI_")) == 0 ||
           strcasecmp(name, at->result.section) == 0;
}

static bool choose_named(suite_run *run, char *name, iol_error *error) {
    name += strspn(name, " ");
    for (size_t length = strlen(name); length > 0 && name[length - 1] == ' ';) {
        name[--length] = '\0';
    }
    bool found = false;
    for (entry *at = run->entries; at < run->entries + run->entry_count; at++) {
        if (is_named(at, name)) {
            at->chosen = found = true;
        }
    }
    return found || iol_fail_input(error, "the %s suite has no case, clause or section \"%s\"",
                                   run->suite->name, name);
}

static bool choose(suite_run *run, const iol_conform_options *options, iol_error *error) {
    unsigned shards = options->shard_count;
    if (options->shard > shards || (options->shard == 0 && shards != 0)) {
        return iol_fail_input(error, "there is no shard %u of %u; they count from 1",
                              options->shard, shards);
    }
    char *names = NULL;
    if (options->only &&
        !(names = iol_arena_text(&run->arena, options->only, strlen(options->only)))) {
        return iol_fail_memory(error);
    }
    while (names) {
        if (!choose_named(run, strsep(&names, ","), error)) {
            return false;
        }
    }
    size_t place = 0;
    for (entry *at = run->entries; at < run->entries + run->entry_count; at++) {
        at->chosen = (at->chosen || !options->only) &&
                     (shards == 0 || place++ % shards == options->shard - 1);
    }
    return true;
}

static void play(iol_trial *trial, void *user) {
    const suite_run *run = user;
    run->suite->play(trial, run->playing, run->target);
}

static bool run_case(suite_run *run, entry *at, iol_error *error) {
    uint64_t start_ns = iol_wall_ns();
    run->playing = at->test;
    if (!iol_trial_run(play, run, &run->arena, &at->result, error)) {
        return iol_fail_in(error, "%s", at->id);
    }
    at->result.duration_ns = iol_wall_ns() - start_ns;
    run->report.passed += at->result.verdict == IOL_CONFORM_PASSED;
    run->report.failed += at->result.verdict == IOL_CONFORM_FAILED;
    run->report.skipped += at->result.verdict == IOL_CONFORM_SKIPPED;
    return true;
}

static bool run_chosen(suite_run *run, const char *target_name, const iol_conform_options *options,
                       iol_error *error) {
    const iol_conform_result **results =
        iol_arena_alloc(&run->arena, run->entry_count, sizeof(iol_conform_result *));
    char *name = iol_arena_alloc(&run->arena, strlen(target_name) + 1, 2);
    if (!results || !name) {
        return iol_fail_memory(error);
    }
    run->report.suite = run->suite->name;
    run->report.target = iol_utf8_repair((const uint8_t *)target_name, strlen(target_name), name);
    run->report.results = results;
    for (entry *at = run->entries; at < run->entries + run->entry_count; at++) {
        if (!at->chosen) {
            continue;
        }
        if (!options->list_only && !run_case(run, at, error)) {
            return false;
        }
        results[run->report.count++] = &at->result;
        if (options->on_result) {
            options->on_result(options->user, &at->result);
        }
    }
    return true;
}

iol_conform_report *iol_suite_run(const iol_suite *suite, void *target, const char *target_name,
                                  const iol_conform_options *options, iol_error *error) {
    static const iol_conform_options everything;
    suite_run *run = calloc(1, sizeof *run);
    if (!run) {
        iol_fail_memory(error);
        return NULL;
    }
    run->suite = suite;
    run->target = target;
    options = options ? options : &everything;
    if (!list_cases(run, error) || !choose(run, options, error) ||
        !run_chosen(run, target_name, options, error)) {
        iol_conform_free_report(&run->report);
        return NULL;
    }
    return &run->report;
}
