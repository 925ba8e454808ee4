#include "cli/iodd.h"
#include "cli/output.h"
#include "host/iodd/json.h"

static void print_report(const char *path, const iol_iodd_report *report) {
    for (size_t i = 0; i < report->finding_count; i++) {
        const iol_iodd_finding *finding = &report->findings[i];
        cli_printf("%s", finding->file);
        if (finding->line != 0) {
            cli_printf(":%u", finding->line);
        }
        cli_printf(": %s: %s [%s]\n", finding->severity == IOL_IODD_ERROR ? "error" : "warning",
                   finding->message, finding->rule);
    }
    size_t warnings = report->finding_count - report->error_count;
    cli_printf("%s: %zu error%s, %zu warning%s\n", path, report->error_count,
               report->error_count == 1 ? "" : "s", warnings, warnings == 1 ? "" : "s");
}

static json_t *report_json(const iol_iodd_report *report) {
    return json_pack("{si si si si so}", "vendorId", report->identity.vendor_id, "deviceId",
                     (int)report->identity.device_id, "errors", (int)report->error_count,
                     "warnings", (int)(report->finding_count - report->error_count), "findings",
                     iol_iodd_findings_json(report->findings, report->finding_count));
}

static cli_status run(const cli_arguments *arguments) {
    iol_error error;
    const char *path = arguments->operands[0];
    iol_iodd_report *report = iol_iodd_check(path, cli_value(arguments, "schemas"), &error);
    if (!report) {
        return cli_fail(&error);
    }
    size_t failures = cli_has(arguments, "strict") ? report->finding_count : report->error_count;
    cli_status status = failures > 0 ? CLI_FAILED : CLI_DONE;
    if (cli_has(arguments, "json")) {
        status = cli_print_json(report_json(report), status);
    } else {
        print_report(path, report);
    }
    iol_iodd_free_report(report);
    return status;
}

static const cli_option options[] = {
    {"schemas", "FOLDER", "also validate against the official XSD files in this folder", 0},
    {"strict", NULL, "fail on warnings too", 0},
    {"json", NULL, "print one JSON object", 0},
    {0},
};

const cli_command cli_iodd_check = {
    .name = "check",
    .summary = "List the flaws of an IODD",
    .operands = "IODD",
    .min_operands = 1,
    .max_operands = 1,
    .details =
        "Checks references, overlaps, lengths, ranges, defaults, the cycle time against the\n"
        "M-sequence, pictures, and the stamp CRC of the file and its language files.\n"
        "A flaw that can be worked around is a warning. Any error gives exit status 1.",
    .example = "iolab iodd check sensor-IODD1.1.zip\n"
               "iolab iodd check sensor-IODD1.1.zip --schemas iodd-schemas --strict",
    .options = options,
    .run = run,
};
