/* What `iolab sim` or `iolab master` has found, and how it is shown: as text while it runs, or as
 * JSON at the end. */
#ifndef IOLAB_CLI_SIM_H
#define IOLAB_CLI_SIM_H

#include <iolab/iodd.h>
#include <iolab/master.h>

#include "cli/output.h"

typedef struct cli_device_report {
    const iol_iodd *iodd;
    const iol_iodd_state *state;
    const iol_master_port *port;
    bool is_real;
    json_t *json;        /* NULL for text */
    bool incomplete;     /* memory ran out */
    const char *heading; /* the last one printed */
} cli_device_report;

bool cli_report_begin(cli_device_report *report, bool json, iol_error *error);

/* Identity and link settings, once the port is in OPERATE. */
void cli_report_link(cli_device_report *report);

/* `subindex` is the one that the user named, which on page 2 may not be the request's. */
void cli_report_result(cli_device_report *report, const iol_request *request, uint8_t subindex,
                       uint16_t error);
void cli_report_backup(cli_device_report *report, bool restored, const char *path, size_t count);
void cli_report_event(cli_device_report *report, uint64_t time_ns, iol_event event);
void cli_report_sample(cli_device_report *report, uint64_t time_ns);

/* The process data and the counters. Returns `status`, unless printing fails. */
cli_status cli_report_end(cli_device_report *report, uint64_t cycles, uint64_t duration_ns,
                          cli_status status);

#endif
