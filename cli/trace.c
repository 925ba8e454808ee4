#include "cli/trace.h"

#include <inttypes.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/output.h"

#define ERASE_LINE "\r\033[K"

static bool read_options(const cli_arguments *arguments, iol_capture_options *options,
                         iol_error *error) {
    const char *rate = cli_value(arguments, "rate");
    const char *polarity = cli_value(arguments, "polarity");
    *options = (iol_capture_options){.channel = cli_value(arguments, "channel")};
    for (iol_rate known = IOL_COM1; rate && known <= IOL_COM3; known++) {
        options->rate = strcasecmp(rate, iol_rate_name(known)) == 0 ? known : options->rate;
    }
    if (rate && options->rate == IOL_RATE_NONE) {
        return iol_fail_input(error, "--rate: \"%s\" is not COM1, COM2 or COM3", rate);
    }
    if (polarity) {
        bool is_line = strcasecmp(polarity, "line") == 0;
        if (!is_line && strcasecmp(polarity, "uart") != 0) {
            return iol_fail_input(error, "--polarity: \"%s\" is not line or uart", polarity);
        }
        options->polarity = is_line ? IOL_POLARITY_LINE : IOL_POLARITY_UART;
    }
    return true;
}

typedef struct progress {
    bool wanted;
    bool shown;
    time_t last;
} progress;

/* Once a second, and so never for a small file. The cursor goes back, for results to write over. */
static void show_progress(progress *meter, const iol_capture_info *info) {
    struct timespec now;
    if (!meter->wanted || clock_gettime(CLOCK_MONOTONIC, &now) != 0) {
        return;
    }
    if (meter->last == 0) {
        meter->last = now.tv_sec + 1;
    } else if (now.tv_sec > meter->last) {
        meter->last = now.tv_sec;
        meter->shown = true;
        if (info->size > 0) {
            fprintf(stderr, ERASE_LINE "%.0f %%\r",
                    100.0 * (double)info->position / (double)info->size);
        } else {
            fprintf(stderr, ERASE_LINE "%.0f MB\r", (double)info->position / 1e6);
        }
    }
}

static bool pour(iol_capture *capture, iol_monitor *monitor, bool (*has_enough)(void *user),
                 void *user, iol_error *error) {
    progress meter = {.wanted = isatty(STDERR_FILENO)};
    const iol_item *items = NULL;
    size_t count = 0;
    bool good = true;
    while (!has_enough(user) && (good = iol_capture_read(capture, &items, &count, error)) &&
           count > 0) {
        iol_monitor_add(monitor, items, count);
        show_progress(&meter, iol_capture_describe(capture));
    }
    if (meter.shown) {
        fputs(ERASE_LINE, stderr);
    }
    iol_monitor_finish(monitor);
    return good;
}

bool cli_analyze(const cli_arguments *arguments, iol_monitor *monitor,
                 bool (*has_enough)(void *user), void *user, iol_error *error) {
    const char *path = arguments->operands[0];
    iol_capture_options options;
    iol_capture *capture =
        read_options(arguments, &options, error) ? iol_capture_open(path, &options, error) : NULL;
    if (!capture) {
        return false;
    }
    bool good = pour(capture, monitor, has_enough, user, error);
    const iol_capture_info *info = iol_capture_describe(capture);
    const iol_monitor_summary *summary = iol_monitor_summarize(monitor);
    if (info->skipped_lines > 0) {
        cli_warn("%s:%" PRIu64 ": skipped this line, which holds no octets (%" PRIu64 " in all)",
                 path, info->first_skipped_line, info->skipped_lines);
    }
    if (good && !iol_monitor_saw_traffic(monitor)) {
        good = iol_fail_input(error,
                              "%s: no IO-Link in this %s: its %" PRIu64
                              " octets make no run of M-sequences, and it has no wake-up",
                              path, iol_capture_format_name(info->format), summary->octets);
    }
    iol_capture_close(capture);
    return good;
}

void cli_print_place(const iol_record *record) {
    if (record->timed) {
        printf("%11.6f  ", (double)record->time_ns / 1e9);
    } else {
        printf("#%-6" PRIu64 " ", record->sequence);
    }
}

static const cli_command *const subcommands[] = {&cli_trace_decode, &cli_trace_replay, NULL};

const cli_command cli_trace = {
    .name = "trace",
    .summary = "Analyze a capture of the C/Q line",
    .details =
        "A capture is a .txt trace or hex log, a CSV of octets or edges, a VCD, a sigrok .sr\n"
        "or a pcapng file. \"-\" is standard input.",
    .example = "iolab trace decode capture.csv\n"
               "iolab trace replay capture.csv --side master",
    .subcommands = subcommands,
};
