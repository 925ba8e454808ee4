#include "host/port/master.h"

#include <stdlib.h>

#include "host/os/wait.h"
#include "host/port/driver.h"

#define LONGEST_SLEEP_NS (100 * IOL_MILLISECOND)

struct iol_port_master {
    iol_port_master_options options;
    iol_port_driver driver;
    iol_master_port stack;
    iol_port_setup setup;
    iol_backup backup;
    iol_upload_workspace workspace;
    iol_smi_job job;
    uint64_t opened_ns;
    uint64_t awaited_count;
    bool has_failed;
};

iol_port_master *iol_port_master_open(const iol_port_master_options *options, iol_error *error) {
    iol_port_master *master = calloc(1, sizeof *master);
    if (!master) {
        iol_fail_memory(error);
        return NULL;
    }
    master->options = *options;
    master->setup = (iol_port_setup){.backup = &master->backup,
                                     .workspace = &master->workspace,
                                     .latency_us = options->port.latency_us};
    iol_port_config config = {.mode = IOL_MODE_AUTOSTART, .cycle_time_us = options->cycle_time_us};
    iol_master_init(&master->stack, &master->setup, &config);
    master->driver = (iol_port_driver){.stack = &master->stack, .rate = options->rate};
    if (!(master->driver.line = iol_serial_line_open(options->port.path, error)) ||
        !iol_serial_line_wire(master->driver.line, options->port.wiring, error) ||
        (options->rate && !iol_serial_line_listen(master->driver.line, options->rate, error))) {
        iol_port_master_close(master);
        return NULL;
    }
    master->opened_ns = master->driver.origin_ns = iol_wall_ns();
    return master;
}

iol_master_port *iol_port_master_stack(iol_port_master *master) {
    return &master->stack;
}

iol_port_status iol_port_master_status(const iol_port_master *master) {
    iol_port_status status;
    iol_smi_port_status(&master->stack, &status);
    return status;
}

uint64_t iol_port_master_now_ns(const iol_port_master *master) {
    return iol_wall_ns() - master->opened_ns;
}

void iol_port_master_on_event(iol_port_master *master,
                              void (*on_event)(void *user, iol_event event), void *user) {
    master->setup.on_event = on_event;
    master->setup.user = user;
}

static uint64_t earlier(uint64_t one_ns, uint64_t other_ns) {
    return one_ns < other_ns ? one_ns : other_ns;
}

static bool step(iol_port_master *master, uint64_t end_ns, iol_error *error) {
    iol_port_driver *driver = &master->driver;
    iol_line_action action = iol_port_driver_process(driver);
    if (!iol_port_driver_act(driver, &action, error)) {
        return false;
    }
    uint64_t latest_ns = action.length > 0 ? 0 : earlier(end_ns, iol_wall_ns() + LONGEST_SLEEP_NS);
    return iol_port_driver_receive(driver, earlier(driver->due_ns, latest_ns), error);
}

bool iol_port_master_run(iol_port_master *master, bool (*done)(void *user), void *user,
                         uint64_t duration_ns, iol_error *error) {
    uint64_t start_ns = iol_wall_ns();
    uint64_t end_ns = duration_ns < IOL_NEVER - start_ns ? start_ns + duration_ns : IOL_NEVER;
    master->has_failed = !iol_port_driver_receive(&master->driver, 0, error);
    while (!master->has_failed && !(done && done(user)) && iol_wall_ns() < end_ns &&
           !iol_port_is_interrupted(&master->options.port)) {
        master->has_failed = !step(master, end_ns, error);
    }
    return !master->has_failed;
}

static bool has_cycled(void *user) {
    const iol_port_master *master = user;
    iol_port_status status = iol_port_master_status(master);
    return status.state != IOL_PORT_OPERATE || status.counters.m_sequences >= master->awaited_count;
}

bool iol_port_master_run_cycles(iol_port_master *master, unsigned count, iol_error *error) {
    master->awaited_count = iol_port_master_status(master).counters.m_sequences + count;
    return iol_port_master_run(master, has_cycled, master, IOL_NEVER, error);
}

static bool check_interruption(const iol_port_master *master, iol_error *error) {
    return !iol_port_is_interrupted(&master->options.port) ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "interrupted");
}

static bool has_started(void *user) {
    iol_port_state state = iol_smi_port_state(&((const iol_port_master *)user)->stack);
    return state == IOL_PORT_OPERATE || state == IOL_PORT_DIAG;
}

static bool explain(iol_port_master *master, iol_error *error) {
    const char *name = iol_serial_line_stream(master->driver.line)->name;
    iol_port_status status = iol_port_master_status(master);
    size_t count = status.diagnosis_count;
    if (status.state == IOL_PORT_DIAG) {
        const char *cause = count ? iol_event_name(status.diagnoses[count - 1]) : NULL;
        return iol_fail(error, IOL_ERROR_REFUSED, "%s: the port stays in %s: %s", name,
                        iol_port_state_name(status.state), cause ? cause : "unknown cause");
    }
    if (master->driver.has_heard) {
        return iol_fail(
            error, IOL_ERROR_COMMUNICATION,
            "%s: the answers are damaged or late; check the echo, or allow more latency", name);
    }
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: no device answers%s%s", name,
                    master->options.rate ? " at " : "",
                    master->options.rate ? iol_rate_name(master->options.rate) : "");
}

bool iol_port_master_await(iol_port_master *master, iol_error *error) {
    uint32_t losses = iol_port_master_status(master).counters.losses;
    iol_port_status status;
    master->driver.has_heard = false;
    do { /* Data Storage may take minutes, and has timeouts of its own. */
        if (!iol_port_master_run(master, has_started, master, master->options.timeout_ns, error) ||
            !check_interruption(master, error)) {
            return false;
        }
        status = iol_port_master_status(master);
    } while (status.state == IOL_PORT_PREOPERATE && status.counters.losses == losses);
    return status.state == IOL_PORT_OPERATE || explain(master, error);
}

static bool is_done(void *job) {
    return ((const iol_smi_job *)job)->done;
}

bool iol_port_master_transfer(iol_port_master *master, iol_request *request, uint16_t *refusal,
                              iol_error *error) {
    iol_smi_job *job = &master->job;
    if (!iol_port_master_await(master, error)) {
        return false;
    }
    if (request->write) {
        iol_smi_device_write(&master->stack, job, request->index, request->subindex, request->data,
                             request->length);
    } else {
        iol_smi_device_read(&master->stack, job, request->index, request->subindex);
    }
    if (!iol_port_master_run(master, is_done, job, IOL_NEVER, error) ||
        !check_interruption(master, error)) {
        return false;
    }
    *request = job->request;
    *refusal = job->error;
    return (job->error != IOL_ISDU_COMMUNICATION && job->error != IOL_SMI_DEVICE_NOT_ACCESSIBLE) ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: the device has stopped answering",
                    iol_serial_line_stream(master->driver.line)->name);
}

static bool is_silent(void *user) {
    return !((const iol_port_master *)user)->driver.is_talking;
}

void iol_port_master_close(iol_port_master *master) {
    if (!master) {
        return;
    }
    if (master->driver.is_talking && !master->has_failed) {
        master->setup.on_event = NULL;
        master->options.port.interrupted = NULL;
        iol_smi_port_configuration(&master->stack,
                                   &(iol_port_config){.mode = IOL_MODE_DEACTIVATED});
        iol_port_master_run(master, is_silent, master, master->options.timeout_ns, NULL);
    }
    iol_serial_line_close(master->driver.line);
    free(master);
}
