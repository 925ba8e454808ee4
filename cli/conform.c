#include "cli/conform.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/output.h"
#include "host/base/parse.h"
#include "host/conform/report_json.h"

#define INDENT "           "

static void print_lines(const char *text) {
    while (*text) {
        size_t length = strcspn(text, "\n");
        cli_printf(INDENT "%.*s\n", (int)length, text);
        text += length + (text[length] == '\n');
    }
}

static void print_result(void *user, const iol_conform_result *result) {
    static const char *const verdicts[] = {"", "passed   ", "FAILED   ", "skipped  "};
    const char **section = user;
    if (strcmp(*section, result->section) != 0) {
        *section = result->section;
        cli_printf("%s\n", *section);
    }
    cli_printf("  %s%s  %-7s  %s\n", verdicts[result->verdict], result->id, result->clause,
               result->title);
    print_lines(result->reason);
    print_lines(result->remarks);
    if (result->verdict == IOL_CONFORM_FAILED) {
        cli_printf(INDENT "expected  %s\n" INDENT "observed  %s\n", result->expected,
                   result->observed);
        print_lines(result->trace);
    }
    /* Should a plug-in crash, the output shows how far it came. */
    fflush(stdout);
}

static void print_totals(const iol_conform_report *report, bool listed) {
    if (listed) {
        cli_printf("\n%zu case%s\n", report->count, report->count == 1 ? "" : "s");
        return;
    }
    cli_printf("\n%s\n%zu passed, %zu failed, %zu skipped\n", report->target, report->passed,
               report->failed, report->skipped);
    for (size_t i = 0; i < report->count; i++) {
        const iol_conform_result *result = report->results[i];
        if (result->verdict == IOL_CONFORM_FAILED) {
            cli_printf("  FAILED   %s  %-7s  %s\n", result->id, result->clause, result->title);
        }
    }
}

static bool parse_shard(const char *text, iol_conform_options *options, iol_error *error) {
    char first[sizeof "4294967295"];
    size_t length = strcspn(text, "/");
    uint64_t shard = 0;
    uint64_t count = 0;
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    if (text[length] != '/' || length >= sizeof first ||
        !iol_parse_unsigned(first, UINT_MAX, &shard, NULL) ||
        !iol_parse_unsigned(text + length + 1, UINT_MAX, &count, NULL) || count == 0) {
        return iol_fail_input(error, "--shard takes I/N, such as 2/4, not \"%s\"", text);
    }
    options->shard = (unsigned)shard;
    options->shard_count = (unsigned)count;
    return true;
}

/* All values of --only as one list, for the caller to free. */
static bool join_selections(const cli_arguments *arguments, char **only, iol_error *error) {
    for (size_t i = 0; i < arguments->setting_count; i++) {
        if (strcmp(arguments->settings[i].name, "only") == 0) {
            char *longer = NULL;
            if (asprintf(&longer, "%s%s%s", *only ? *only : "", *only ? "," : "",
                         arguments->settings[i].value) < 0) {
                return iol_fail_memory(error);
            }
            free(*only);
            *only = longer;
        }
    }
    return true;
}

static cli_status finish(const cli_arguments *arguments, const iol_conform_report *report) {
    const char *junit = cli_value(arguments, "junit");
    const char *html = cli_value(arguments, "html");
    cli_status status = report->failed > 0 ? CLI_FAILED : CLI_DONE;
    iol_error error;
    if (cli_has(arguments, "json")) {
        status = cli_print_json(iol_conform_json(report), status);
    } else {
        print_totals(report, cli_has(arguments, "list"));
    }
    if (junit && !iol_conform_save_junit(report, junit, &error)) {
        status = cli_fail(&error);
    }
    if (html && !iol_conform_save_html(report, html, &error)) {
        status = cli_fail(&error);
    }
    return status;
}

cli_status cli_conform_run(const cli_arguments *arguments, cli_suite *suite, const void *target) {
    const char *section = "";
    const char *shard = cli_value(arguments, "shard");
    iol_conform_options options = {.list_only = cli_has(arguments, "list"),
                                   .on_result = cli_has(arguments, "json") ? NULL : print_result,
                                   .user = &section};
    iol_conform_report *report = NULL;
    char *only = NULL;
    iol_error error;
    if ((!shard || parse_shard(shard, &options, &error)) &&
        join_selections(arguments, &only, &error)) {
        options.only = only;
        report = suite(target, &options, &error);
    }
    free(only);
    cli_status status = report ? finish(arguments, report) : cli_fail(&error);
    iol_conform_free_report(report);
    return status;
}

static const cli_command *const subcommands[] = {
    &cli_conform_master,
    &cli_conform_device,
    NULL,
};

const cli_command cli_conform = {
    .name = "conform",
    .summary = "Run the standard's test cases against a master or a device",
    .details = "The cases follow the IO-Link Test Specification V1.1.5. Passing them is a\n"
               "pre-check, not a certificate.",
    .example = "iolab conform master\n"
               "iolab conform device sensor-IODD1.1.xml --adapter ./sensor.so --junit report.xml",
    .subcommands = subcommands,
};
