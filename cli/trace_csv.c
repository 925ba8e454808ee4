/* A row of process data for each cycle. With an IODD, each item of each layout has a column, which
 * is empty while another layout holds. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output.h"
#include "cli/trace.h"
#include "host/base/csv.h"
#include "host/base/parse.h"

#define HEADING_SIZE 512

typedef struct table {
    bool has_header;
    bool has_row;
    iol_record pd[2]; /* of the row, by side; of length 0 if it has none */
    uint8_t octets[2][IOL_MAX_PD];
    iol_record place;
} table;

static const iol_side sides[] = {IOL_SIDE_DEVICE, IOL_SIDE_MASTER};

static bool open_csv(cli_trace_view *view, iol_error *error) {
    return (view->state = calloc(1, sizeof(table))) || iol_fail_memory(error);
}

static void close_csv(cli_trace_view *view) {
    free(view->state);
}

static const iol_iodd_variable *variable_of(const cli_trace_view *view, iol_side side) {
    const iol_iodd *iodd = view->renderer.iodd;
    return !iodd ? NULL : side == IOL_SIDE_DEVICE ? iodd->pd_in : iodd->pd_out;
}

static void print_field(const char *text) {
    putchar(',');
    iol_csv_write_field(stdout, text);
}

static void print_headings(const iol_iodd_variable *variable) {
    for (size_t i = 0; variable && i < variable->layout_count; i++) {
        const iol_iodd_variable *layout = &variable->layouts[i];
        for (size_t j = 0; j < layout->item_count; j++) {
            char heading[HEADING_SIZE];
            const iol_iodd_item *item = &layout->items[j];
            print_field(item->name);
            if (iol_iodd_display_of(item, NULL).unit_code != 0) {
                snprintf(heading, sizeof heading, "%s unit", item->name);
                print_field(heading);
            }
        }
    }
}

/* The unit has a column of its own, since a parameter may change it. */
static void print_values(const iol_iodd_variable *variable, const iol_iodd_values *values) {
    for (size_t i = 0; variable && i < variable->layout_count; i++) {
        const iol_iodd_variable *layout = &variable->layouts[i];
        bool holds = values && values->variable == layout;
        for (size_t j = 0; j < layout->item_count; j++) {
            print_field(holds ? values->values[j].text : "");
            if (iol_iodd_display_of(&layout->items[j], NULL).unit_code != 0) {
                print_field(holds ? values->values[j].unit : "");
            }
        }
    }
}

static void print_header(const cli_trace_view *view) {
    table *self = view->state;
    if (!self->has_header) {
        self->has_header = true;
        fputs("time_s,sequence,in,in_valid,out,out_valid", stdout);
        print_headings(variable_of(view, IOL_SIDE_DEVICE));
        print_headings(variable_of(view, IOL_SIDE_MASTER));
        putchar('\n');
    }
}

static void end_row(const cli_trace_view *view) {
    table *self = view->state;
    if (!self->has_row) {
        return;
    }
    print_header(view);
    if (self->place.timed) {
        printf("%.6f", (double)self->place.time_ns / 1e9);
    }
    printf(",%" PRIu64, self->place.sequence);
    for (size_t i = 0; i < 2; i++) {
        char hex[2 * IOL_MAX_PD + 1];
        const iol_process_data *pd = &self->pd[sides[i]].as.process_data;
        if (pd->data.length > 0) {
            /* Without 0x, a spreadsheet takes 12e3 for a number. */
            printf(",0x%s,%d", iol_format_octets(pd->data.data, pd->data.length, hex), pd->valid);
        } else {
            fputs(",,", stdout);
        }
    }
    for (size_t i = 0; i < 2; i++) {
        iol_iodd_values *values = iol_record_values(&view->renderer, &self->pd[sides[i]]);
        print_values(variable_of(view, sides[i]), values);
        iol_iodd_free_values(values);
    }
    putchar('\n');
    *self = (table){.has_header = true};
}

static void take_csv(cli_trace_view *view, const iol_record *record) {
    table *self = view->state;
    const iol_process_data *pd = &record->as.process_data;
    if (record->kind != IOL_RECORD_PROCESS_DATA || record->sequence != self->place.sequence) {
        end_row(view);
    }
    if (record->kind == IOL_RECORD_PROCESS_DATA) {
        self->has_row = true;
        self->place = self->pd[pd->from] = *record;
        self->pd[pd->from].as.process_data.data.data =
            memcpy(self->octets[pd->from], pd->data.data, pd->data.length);
    }
}

static bool finish_csv(cli_trace_view *view, const iol_monitor_summary *summary, iol_error *error) {
    (void)error;
    end_row(view);
    print_header(view);
    if (summary->link.source == IOL_LAYOUT_GUESSED) {
        cli_warn("the traffic does not show where the process data begins; --iodd settles it");
    }
    return true;
}

const cli_trace_output cli_trace_csv = {open_csv, take_csv, finish_csv, close_csv};
