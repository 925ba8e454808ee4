/* What `iolab sim` and `iolab master` do alike with a device: read, write, set outputs, watch. */
#ifndef IOLAB_CLI_SESSION_H
#define IOLAB_CLI_SESSION_H

#include <signal.h>

#include "cli/sim.h"

#define CLI_NAME_SIZE 256

/* In which a device that restarts is missed: its last answer, and a message with two retries. */
#define CLI_CYCLES_TO_SETTLE 8

typedef struct cli_session cli_session;

/* What they do differently. */
typedef struct cli_driver {
    uint64_t (*now_ns)(const cli_session *session);
    bool (*run_for)(cli_session *session, uint64_t duration_ns, iol_error *error);
    bool (*run_cycles)(cli_session *session, unsigned count, iol_error *error);
    bool (*exchange)(cli_session *session, iol_request *request, uint16_t *refusal,
                     iol_error *error);
    /* An exchange that the user has asked for: it is reported, and its effects are waited out. */
    bool (*transfer)(cli_session *session, iol_request *request, uint8_t subindex,
                     iol_error *error);
    /* Gets the options that are not shared, each in its turn. */
    bool (*act)(cli_session *session, const cli_setting *setting, iol_error *error);
    /* Before each step, and with NULL after the last. May be NULL. */
    bool (*prepare)(cli_session *session, const cli_setting *setting, iol_error *error);
} cli_driver;

struct cli_session {
    const cli_arguments *arguments;
    const cli_driver *driver;
    iol_iodd *iodd;
    const iol_iodd_state *state;
    iol_master_port *master;
    cli_device_report report;
    uint8_t outputs[IOL_MAX_PD];
    uint64_t duration_ns;
    uint64_t watch_ns;
    const volatile sig_atomic_t *interrupted; /* may be NULL */
    bool refused;
};

/* --duration, --watch and --cycle-time. */
bool cli_session_read_times(cli_session *session, uint32_t *cycle_us, iol_error *error);

/* Once it has its IODD, state and master. */
bool cli_session_begin(cli_session *session, iol_error *error);

/* From OPERATE on: does what the options say, and ends the report. */
cli_status cli_session_run(cli_session *session);

iol_port_status cli_session_status(const cli_session *session);
void cli_session_on_event(void *session, iol_event event);

/* Copies what is before the "=" and returns what is after it; NULL if there is no such form. */
const char *cli_split(const char *text, char name[CLI_NAME_SIZE]);

#endif
