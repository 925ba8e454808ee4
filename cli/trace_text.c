/* A line for each record, with idle cycles folded into one. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output.h"
#include "cli/trace.h"

#define RULE_ROOM 64 /* more than there are */
#define SHOWN_PER_RULE 10

typedef struct printer {
    iol_record first_idle;
    uint64_t idle_cycles;
    iol_record pd[2]; /* the last of each side */
    uint8_t pd_octets[2][IOL_MAX_PD];
    uint64_t broken[RULE_ROOM][2]; /* by rule and side */
    bool has_left_out;
} printer;

static bool open_text(cli_trace_view *view, iol_error *error) {
    return (view->state = calloc(1, sizeof(printer))) || iol_fail_memory(error);
}

static void close_text(cli_trace_view *view) {
    free(view->state);
}

static void print_record(const cli_trace_view *view, const iol_record *record) {
    char text[IOL_RECORD_TEXT_SIZE];
    cli_print_place(record);
    cli_printf("%-10s  %s\n",
               record->kind == IOL_RECORD_VIOLATION ? "VIOLATION"
                                                    : iol_record_kind_name(record->kind),
               iol_record_text(&view->renderer, record, text));
}

/* The one idle cycle that closes an ISDU is not worth a line. */
static void end_idle_cycles(const cli_trace_view *view, uint64_t least) {
    printer *self = view->state;
    if (self->idle_cycles >= least) {
        cli_print_place(&self->first_idle);
        printf("%-10s  %" PRIu64 " cycle%s", "idle", self->idle_cycles,
               self->idle_cycles == 1 ? "" : "s");
        for (int side = IOL_SIDE_DEVICE; side >= IOL_SIDE_MASTER; side--) {
            char text[IOL_RECORD_TEXT_SIZE];
            if (self->pd[side].as.process_data.data.length > 0) {
                cli_printf("; last %s", iol_record_text(&view->renderer, &self->pd[side], text));
            }
        }
        putchar('\n');
    }
    self->idle_cycles = 0;
}

static void keep_process_data(printer *self, const iol_record *record) {
    const iol_process_data *pd = &record->as.process_data;
    self->pd[pd->from] = *record;
    self->pd[pd->from].as.process_data.data.data =
        memcpy(self->pd_octets[pd->from], pd->data.data, pd->data.length);
}

static bool is_worth_a_line(const cli_trace_view *view, const iol_record *record) {
    printer *self = view->state;
    const iol_violation *violation = &record->as.violation;
    bool shown = cli_trace_shows(view, record->kind);
    switch (record->kind) {
    case IOL_RECORD_M_SEQUENCE:
        return shown || (view->is_default && record->as.m_sequence.outcome != IOL_SEQUENCE_GOOD);
    case IOL_RECORD_PROCESS_DATA:
        return shown && record->as.process_data.changed;
    case IOL_RECORD_VIOLATION:
        if (++self->broken[violation->rule][violation->side] > SHOWN_PER_RULE && view->is_default) {
            self->has_left_out = true;
            return false;
        }
        return shown;
    default:
        return shown;
    }
}

static void take_text(cli_trace_view *view, const iol_record *record) {
    printer *self = view->state;
    if (is_worth_a_line(view, record)) {
        end_idle_cycles(view, 2);
        print_record(view, record);
    } else if (record->kind == IOL_RECORD_M_SEQUENCE && record->as.m_sequence.idle &&
               view->is_default && self->idle_cycles++ == 0) {
        self->first_idle = *record;
    }
    if (record->kind == IOL_RECORD_PROCESS_DATA) {
        keep_process_data(self, record);
    } else if (record->kind == IOL_RECORD_STATE) {
        memset(self->pd, 0, sizeof self->pd);
    }
}

static void print_count(uint64_t count, const char *one, const char *many, const char *after) {
    printf("%" PRIu64 " %s%s", count, count == 1 ? one : many, after);
}

static void print_rules(const printer *self) {
    for (iol_rule rule = 0; iol_rule_id(rule); rule++) {
        for (iol_side side = IOL_SIDE_MASTER; side <= IOL_SIDE_DEVICE; side++) {
            if (self->broken[rule][side] > 0) {
                printf("%8" PRIu64 "  %s, by the %s\n", self->broken[rule][side], iol_rule_id(rule),
                       iol_side_name(side));
            }
        }
    }
    if (self->has_left_out) {
        printf("The first %d of each are shown above; --only violation shows all.\n",
               SHOWN_PER_RULE);
    }
}

static bool finish_text(cli_trace_view *view, const iol_monitor_summary *summary,
                        iol_error *error) {
    const iol_identity *identity = &summary->identity;
    (void)error;
    end_idle_cycles(view, 1);
    putchar('\n');
    if (summary->has_vendor_id && summary->has_device_id) {
        printf("Vendor %u (0x%04X), device %u (0x%06X)\n", identity->vendor_id, identity->vendor_id,
               identity->device_id, identity->device_id);
    } else if (summary->m_sequences == 0) {
        puts("No device answered.");
    }
    if (summary->link.source == IOL_LAYOUT_GUESSED) {
        puts("The traffic does not show where the process data begins; --iodd settles it.");
    }
    print_count(summary->m_sequences, "M-sequence", "M-sequences", ", ");
    print_count(summary->isdus, "ISDU", "ISDUs", ", ");
    print_count(summary->events, "event", "events", ", ");
    print_count(summary->retries, "retry", "retries", ", ");
    print_count(summary->checksum_errors, "checksum error", "checksum errors", ", ");
    print_count(summary->violations, "violation", "violations", "\n");
    print_rules(view->state);
    return true;
}

const cli_trace_output cli_trace_text = {open_text, take_text, finish_text, close_text};
