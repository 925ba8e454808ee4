#include "host/port/master.h"

#include <stdlib.h>

#include "host/os/wait.h"

#define LONGEST_SLEEP_NS (100 * IOL_MILLISECOND)

struct iol_port_master {
    iol_port_master_options options;
    iol_serial_line *line;
    iol_master_port stack;
    iol_port_setup setup;
    iol_backup backup;
    iol_upload_workspace workspace;
    iol_smi_job job;
    uint64_t opened_ns;
    /* Of the stack's clock. That stands still while a wake-up settles, and skips the probes that
     * are left out. */
    uint64_t origin_ns;
    uint64_t awaited_count;
    bool is_talking;
    bool has_probed; /* since the last wake-up, whose echo is not an answer */
    bool has_heard;
    bool has_failed;
};

iol_port_master *iol_port_master_open(const iol_port_master_options *options, iol_error *error) {
    iol_port_master *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->options = *options;
    self->setup = (iol_port_setup){.backup = &self->backup,
                                   .workspace = &self->workspace,
                                   .latency_us = options->port.latency_us};
    iol_port_config config = {.mode = IOL_MODE_AUTOSTART, .cycle_time_us = options->cycle_time_us};
    iol_master_init(&self->stack, &self->setup, &config);
    if (!(self->line = iol_serial_line_open(options->port.path, error)) ||
        !iol_serial_line_wire(self->line, options->port.wiring, error) ||
        (options->rate && !iol_serial_line_listen(self->line, options->rate, error))) {
        iol_port_master_close(self);
        return NULL;
    }
    self->opened_ns = self->origin_ns = iol_wall_ns();
    return self;
}

iol_master_port *iol_port_master_stack(iol_port_master *self) {
    return &self->stack;
}

iol_port_status iol_port_master_status(const iol_port_master *self) {
    iol_port_status status;
    iol_smi_port_status(&self->stack, &status);
    return status;
}

uint64_t iol_port_master_now_ns(const iol_port_master *self) {
    return iol_wall_ns() - self->opened_ns;
}

void iol_port_master_on_event(iol_port_master *self, void (*on_event)(void *user, iol_event event),
                              void *user) {
    self->setup.on_event = on_event;
    self->setup.user = user;
}

static uint32_t stack_time_us(const iol_port_master *self) {
    return (uint32_t)((iol_wall_ns() - self->origin_ns) / IOL_MICROSECOND);
}

static bool wake_up(iol_port_master *self, iol_error *error) {
    uint64_t start_ns = iol_wall_ns();
    self->has_probed = false;
    bool is_good = iol_serial_line_wake_up(self->line, error);
    uint64_t settled_ns = iol_wall_ns() + IOL_SERIAL_LINE_SETTLE_NS;
    while (is_good && iol_wall_ns() < settled_ns) {
        is_good = iol_poll(NULL, 0, settled_ns, error);
    }
    self->origin_ns += iol_wall_ns() - start_ns;
    return is_good;
}

/* Octets are taken before the stack looks at its deadlines, so a busy PC loses no reply. */
static bool receive(iol_port_master *self, uint64_t deadline_ns, iol_error *error) {
    uint8_t octets[IOL_MAX_BURST];
    size_t length = 0;
    if (!iol_serial_line_receive(self->line, deadline_ns, octets, &length, error)) {
        return false;
    }
    self->has_heard |= length > 0 && self->has_probed;
    iol_master_receive(&self->stack, octets, length, stack_time_us(self));
    return true;
}

static bool step(iol_port_master *self, uint64_t end_ns, iol_error *error) {
    iol_line_action action;
    uint64_t wait_ns =
        iol_master_process(&self->stack, stack_time_us(self), &action) * IOL_MICROSECOND;
    self->is_talking = action.rate != IOL_RATE_NONE;
    if (action.length > 0 && self->options.rate && action.rate != self->options.rate) {
        self->origin_ns -= wait_ns;
        return true;
    }
    if (action.length > 0) {
        uint64_t start_ns = iol_wall_ns();
        if (!iol_serial_line_send(self->line, action.rate, action.octets, action.length, error)) {
            return false;
        }
        self->has_probed = true;
        /* Setting a port's rate takes its time, which is not the device's to make up for. */
        if (iol_smi_port_state(&self->stack) == IOL_PORT_NO_DEVICE) {
            self->origin_ns += iol_wall_ns() - start_ns;
        }
        return receive(self, 0, error);
    }
    if (action.wake_up) {
        return wake_up(self, error);
    }
    uint64_t due_ns = iol_wall_ns() + (wait_ns < LONGEST_SLEEP_NS ? wait_ns : LONGEST_SLEEP_NS);
    return receive(self, due_ns < end_ns ? due_ns : end_ns, error);
}

bool iol_port_master_run(iol_port_master *self, bool (*done)(void *user), void *user,
                         uint64_t duration_ns, iol_error *error) {
    uint64_t start_ns = iol_wall_ns();
    uint64_t end_ns = duration_ns < IOL_NEVER - start_ns ? start_ns + duration_ns : IOL_NEVER;
    self->has_failed = !receive(self, 0, error);
    while (!self->has_failed && !(done && done(user)) && iol_wall_ns() < end_ns &&
           !iol_port_is_interrupted(&self->options.port)) {
        self->has_failed = !step(self, end_ns, error);
    }
    return !self->has_failed;
}

static bool has_cycled(void *user) {
    const iol_port_master *self = user;
    iol_port_status status = iol_port_master_status(self);
    return status.state != IOL_PORT_OPERATE || status.counters.m_sequences >= self->awaited_count;
}

bool iol_port_master_run_cycles(iol_port_master *self, unsigned count, iol_error *error) {
    self->awaited_count = iol_port_master_status(self).counters.m_sequences + count;
    return iol_port_master_run(self, has_cycled, self, IOL_NEVER, error);
}

static bool check_interruption(const iol_port_master *self, iol_error *error) {
    return !iol_port_is_interrupted(&self->options.port) ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "interrupted");
}

static bool has_started(void *user) {
    iol_port_state state = iol_smi_port_state(&((const iol_port_master *)user)->stack);
    return state == IOL_PORT_OPERATE || state == IOL_PORT_DIAG;
}

static bool explain(iol_port_master *self, iol_error *error) {
    const char *name = iol_serial_line_stream(self->line)->name;
    iol_port_status status = iol_port_master_status(self);
    size_t count = status.diagnosis_count;
    if (status.state == IOL_PORT_DIAG) {
        const char *cause = count ? iol_event_name(status.diagnoses[count - 1]) : NULL;
        return iol_fail(error, IOL_ERROR_REFUSED, "%s: the port stays in %s: %s", name,
                        iol_port_state_name(status.state), cause ? cause : "unknown cause");
    }
    if (self->has_heard) {
        return iol_fail(
            error, IOL_ERROR_COMMUNICATION,
            "%s: the answers are damaged or late; check the echo, or allow more latency", name);
    }
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: no device answers%s%s", name,
                    self->options.rate ? " at " : "",
                    self->options.rate ? iol_rate_name(self->options.rate) : "");
}

bool iol_port_master_await(iol_port_master *self, iol_error *error) {
    uint32_t losses = iol_port_master_status(self).counters.losses;
    iol_port_status status;
    self->has_heard = false;
    do { /* Data Storage may take minutes, and has timeouts of its own. */
        if (!iol_port_master_run(self, has_started, self, self->options.timeout_ns, error) ||
            !check_interruption(self, error)) {
            return false;
        }
        status = iol_port_master_status(self);
    } while (status.state == IOL_PORT_PREOPERATE && status.counters.losses == losses);
    return status.state == IOL_PORT_OPERATE || explain(self, error);
}

static bool is_done(void *job) {
    return ((const iol_smi_job *)job)->done;
}

bool iol_port_master_transfer(iol_port_master *self, iol_request *request, uint16_t *refusal,
                              iol_error *error) {
    iol_smi_job *job = &self->job;
    if (!iol_port_master_await(self, error)) {
        return false;
    }
    if (request->write) {
        iol_smi_device_write(&self->stack, job, request->index, request->subindex, request->data,
                             request->length);
    } else {
        iol_smi_device_read(&self->stack, job, request->index, request->subindex);
    }
    if (!iol_port_master_run(self, is_done, job, IOL_NEVER, error) ||
        !check_interruption(self, error)) {
        return false;
    }
    *request = job->request;
    *refusal = job->error;
    return (job->error != IOL_ISDU_COMMUNICATION && job->error != IOL_SMI_DEVICE_NOT_ACCESSIBLE) ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: the device has stopped answering",
                    iol_serial_line_stream(self->line)->name);
}

static bool is_silent(void *user) {
    return !((const iol_port_master *)user)->is_talking;
}

void iol_port_master_close(iol_port_master *self) {
    if (!self) {
        return;
    }
    if (self->is_talking && !self->has_failed) {
        self->setup.on_event = NULL;
        self->options.port.interrupted = NULL;
        iol_smi_port_configuration(&self->stack, &(iol_port_config){.mode = IOL_MODE_DEACTIVATED});
        iol_port_master_run(self, is_silent, self, self->options.timeout_ns, NULL);
    }
    iol_serial_line_close(self->line);
    free(self);
}
