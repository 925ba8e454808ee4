/* The subcommands of `iolab trace`, and what they share. */
#ifndef IOLAB_CLI_TRACE_H
#define IOLAB_CLI_TRACE_H

#include <iolab/analyzer.h>

#include "cli/command.h"
#include "host/trace/render.h"

extern const cli_command cli_trace_decode;
extern const cli_command cli_trace_replay;

#define CLI_CAPTURE_OPTIONS                                                                        \
    {"rate", "COMn", "the bit rate, if it cannot be found out", 0},                                \
        {"polarity", "line|uart", "idle is low, as on C/Q, or high", 0}, {                         \
        "channel", "NAME", "the channel of C/Q, by name or number", 0                              \
    }

/* Gives the file of the first operand to the monitor, with progress on a terminal, until its end or
 * until `has_enough` holds. What lies in front of a fault in the file is analyzed all the same. */
bool cli_analyze(const cli_arguments *arguments, iol_monitor *monitor,
                 bool (*has_enough)(void *user), void *user, iol_error *error);

/* The first column: seconds, or else "#" and the number of the M-sequence. */
void cli_print_place(const iol_record *record);

/* ---- The three outputs of `decode` ---- */

typedef struct cli_trace_view {
    iol_renderer renderer;
    unsigned kinds;  /* a bit for each iol_record_kind that is shown */
    bool is_default; /* no kinds were asked for */
    bool out_of_memory;
    void *state; /* the output's */
} cli_trace_view;

typedef struct cli_trace_output {
    bool (*open)(cli_trace_view *view, iol_error *error);
    /* Gets every record that passes the filters of time and index, whatever its kind. */
    void (*take)(cli_trace_view *view, const iol_record *record);
    bool (*finish)(cli_trace_view *view, const iol_monitor_summary *summary, iol_error *error);
    void (*close)(cli_trace_view *view);
} cli_trace_output;

extern const cli_trace_output cli_trace_text;
extern const cli_trace_output cli_trace_json;
extern const cli_trace_output cli_trace_csv;

static inline bool cli_trace_shows(const cli_trace_view *view, iol_record_kind kind) {
    return view->kinds >> kind & 1;
}

#endif
