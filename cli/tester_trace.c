#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/output.h"
#include "cli/tester.h"
#include "cli/trace.h"
#include "host/control/trace_file.h"

#define US_PER_SECOND 1000000
#define SCRATCH_SUFFIX ".pcapng"

/* Hands a scratch capture, and the options that the two commands share, to `iolab trace decode`. */
static cli_status decode(const cli_arguments *arguments, const iol_device_trace *trace) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/iolab-XXXXXX" SCRATCH_SUFFIX,
             folder && *folder ? folder : P_tmpdir);
    iol_error error;
    int descriptor = mkstemps(path, sizeof SCRATCH_SUFFIX - 1);
    if (descriptor < 0) {
        iol_error_set(&error, IOL_ERROR_SYSTEM, "%s: %s", path, strerror(errno));
        return cli_fail(&error);
    }
    close(descriptor);
    cli_arguments passed = *arguments;
    passed.operands = (char *[]){"-"};
    passed.operand_count = 1;
    bool is_open = iol_device_trace_save(trace, path, &error) &&
                   (freopen(path, "rb", stdin) ||
                    iol_fail(&error, IOL_ERROR_SYSTEM, "%s: %s", path, strerror(errno)));
    unlink(path); /* first, as a closed pipe ends the program */
    return is_open ? cli_trace_decode.run(&passed) : cli_fail(&error);
}

static iol_tester_record next_record(const iol_device_trace *trace, size_t *at) {
    iol_tester_record record;
    *at += iol_tester_record_decode(trace->records + *at, trace->length - *at, &record);
    return record;
}

static void print_records(const iol_device_trace *trace) {
    for (size_t at = 0; at < trace->length;) {
        iol_tester_record record = next_record(trace, &at);
        char text[IOL_TESTER_VALUE_TEXT_SIZE];
        printf("%6" PRIu64 ".%06" PRIu64 "  %s\n", record.start_us / US_PER_SECOND,
               record.start_us % US_PER_SECOND, iol_tester_format_record(&record, text));
    }
}

static json_t *trace_json(const iol_device_trace *trace) {
    json_t *records = json_array();
    for (size_t at = 0; records && at < trace->length;) {
        iol_tester_record record = next_record(trace, &at);
        char text[IOL_TESTER_VALUE_TEXT_SIZE];
        json_t *entry = json_pack("{sI sI ss}", "timeUs", (json_int_t)record.start_us, "durationUs",
                                  (json_int_t)record.duration_us, "text",
                                  iol_tester_format_record(&record, text));
        if (json_array_append_new(records, entry) != 0) {
            json_decref(records);
            records = NULL;
        }
    }
    return json_pack("{sI sb so}", "octets", (json_int_t)trace->length, "full", trace->is_full,
                     "records", records);
}

static cli_status deliver(const cli_arguments *arguments, const iol_device_trace *trace) {
    const char *path = cli_value(arguments, "output");
    iol_error error;
    if (trace->is_full) {
        cli_warn("the buffer is full, and recording has stopped");
    } else if (trace->length == 0) {
        cli_warn("nothing is recorded; see `iolab tester functions TraceLevel`");
    }
    if (path && !iol_device_trace_save(trace, path, &error)) {
        return cli_fail(&error);
    }
    if (cli_has(arguments, "decode") || cli_has(arguments, "iodd")) {
        return decode(arguments, trace);
    }
    if (cli_has(arguments, "json")) {
        return cli_print_json(trace_json(trace), CLI_DONE);
    }
    if (!path) {
        print_records(trace);
    }
    return CLI_DONE;
}

static cli_status read_trace(const cli_arguments *arguments) {
    cli_target target;
    iol_device_trace trace = {0};
    iol_error error;
    bool is_read = cli_tester_connect(arguments, &target, &error) &&
                   iol_client_read_trace(target.client, target.device, &trace, &error);
    cli_status status = is_read ? deliver(arguments, &trace) : cli_fail(&error);
    /* The analyzer fails a trace with violations, which is delivered all the same. */
    bool is_delivered = is_read && status <= CLI_FAILED && fflush(stdout) == 0 && !ferror(stdout);
    if (is_delivered && cli_has(arguments, "clear") &&
        !iol_client_drop_trace(target.client, target.device, &trace, &error)) {
        status = cli_fail(&error);
    }
    iol_answer_free(&trace.answer);
    iol_client_close(target.client);
    return status;
}

const cli_command cli_tester_trace = {
    .name = "trace",
    .summary = "Read a device's trace buffer",
    .details = "TraceLevel says what is recorded. The analyzer needs all M-sequences, which is\n"
               "level 3 of the type Protocol.",
    .example = "iolab tester set -d /dev/ttyACM0 TraceLevel Type=Protocol Level=3\n"
               "iolab tester trace -d /dev/ttyACM0 --decode -o run.pcapng --clear",
    .options =
        (const cli_option[]){
            CLI_TESTER_TARGET_OPTIONS,
            {"output", cli_output_file, "write it as a capture: .txt, .vcd or .pcapng", 'o'},
            {"decode", NULL, "print it as `iolab trace decode` does", 0},
            {"iodd", "IODD", "the same, with this device's names and values", 0},
            {"clear", NULL, "then drop from the device what was read", 0},
            CLI_TESTER_JSON_OPTION,
            {0},
        },
    .run = read_trace,
};
