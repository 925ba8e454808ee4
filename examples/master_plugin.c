/* A master stack as a plug-in for the conformance suite. This one is iolab's own, and what
 * `iolab conform master` tests by default. Copy the file, and call your stack instead:
 *
 *     cc -shared -fPIC -o master.so master_plugin.c YOUR_STACK...
 *     iolab conform master --adapter ./master.so
 */
#include <stdlib.h>

#include <iolab/adapter.h>

#define NS_PER_US 1000
#define WAKE_UP_NS 80000

typedef struct board {
    iol_master_port port;
    iol_port_setup setup;
    iol_upload_workspace workspace;
    iol_smi_job job;
    iol_adapter_host *host;

    /* Non-volatile memory. */
    iol_port_config config;
    iol_backup backup;
} board;

/* ---- From the stack to the suite ---- */

static void on_event(void *user, iol_event event) {
    iol_adapter_host *host = user;
    host->event(host, event);
}

static void on_done(iol_smi_job *job) {
    iol_adapter_host *host = job->user;
    host->transfer_done(host, job->error, job->request.data, job->request.length);
}

/* ---- Life ---- */

static void *create(iol_adapter_host *host, const void *context) {
    board *self = calloc(1, sizeof *self);
    (void)context;
    if (self) {
        self->host = host;
        self->job = (iol_smi_job){.on_done = on_done, .user = host};
        self->setup = (iol_port_setup){.backup = &self->backup,
                                       .workspace = &self->workspace,
                                       .on_event = on_event,
                                       .user = host};
    }
    return self;
}

static void power_on(void *user) {
    board *self = user;
    iol_master_init(&self->port, &self->setup, &self->config);
}

/* ---- The line: what the drivers of UART, timer and transceiver do ---- */

static uint64_t process(void *user) {
    board *self = user;
    iol_adapter_host *host = self->host;
    iol_line_action action;
    uint64_t now_us = host->now_ns(host) / NS_PER_US;
    uint32_t wait_us = iol_master_process(&self->port, (uint32_t)now_us, &action);
    host->supply(host, action.mode != IOL_LINE_UNPOWERED);
    host->drive(host, action.mode == IOL_LINE_HIGH);
    host->set_rate(host, action.rate);
    if (action.length > 0) {
        host->send(host, 0, action.octets, action.length);
    } else if (action.wake_up) {
        host->pulse(host, WAKE_UP_NS);
    }
    iol_master_set_level(&self->port, host->is_high(host));
    return wait_us == IOL_NO_DEADLINE ? IOL_ADAPTER_IDLE : (now_us + wait_us) * NS_PER_US;
}

static void receive(void *user, const uint8_t *octets, size_t length) {
    board *self = user;
    uint64_t now_us = (self->host->now_ns(self->host) + NS_PER_US - 1) / NS_PER_US;
    iol_master_receive(&self->port, octets, length, (uint32_t)now_us);
}

static void receive_error(void *user) {
    iol_master_receive_error(&((board *)user)->port);
}

/* ---- The services ---- */

static uint16_t port_configuration(void *user, const iol_port_config *config) {
    board *self = user;
    uint16_t error = iol_smi_port_configuration(&self->port, config);
    self->config = iol_smi_readback_port_configuration(&self->port);
    return error;
}

static void port_status(void *user, iol_port_status *status) {
    iol_smi_port_status(&((board *)user)->port, status);
}

static void transfer(void *user, const iol_request *request) {
    board *self = user;
    if (request->write) {
        iol_smi_device_write(&self->port, &self->job, request->index, request->subindex,
                             request->data, request->length);
    } else {
        iol_smi_device_read(&self->port, &self->job, request->index, request->subindex);
    }
}

static size_t pd_in(void *user, uint8_t *inputs, bool *valid) {
    iol_port_status status;
    port_status(user, &status);
    *valid = status.inputs_valid;
    return iol_smi_pd_in(&((board *)user)->port, inputs, NULL);
}

static uint16_t pd_out(void *user, const uint8_t *outputs, size_t length, bool valid) {
    return iol_smi_pd_out(&((board *)user)->port, outputs, length, valid);
}

static size_t pd_readback_out(void *user, uint8_t *outputs, bool *valid) {
    return iol_smi_pd_readback_out(&((board *)user)->port, outputs, valid);
}

static size_t ds_to_par_serv(void *user, uint8_t *set) {
    return iol_smi_ds_to_par_serv(&((board *)user)->port, set);
}

static uint16_t par_serv_to_ds(void *user, const uint8_t *set, size_t length) {
    return iol_smi_par_serv_to_ds(&((board *)user)->port, set, length);
}

const iol_master_adapter iol_plugin_master = {
    .stack = {.version = IOL_ADAPTER_VERSION,
              .name = "iolab's master",
              .create = create,
              .destroy = free,
              .power_on = power_on,
              .process = process,
              .receive = receive,
              .receive_error = receive_error},
    .port_configuration = port_configuration,
    .port_status = port_status,
    .transfer = transfer,
    .pd_in = pd_in,
    .pd_out = pd_out,
    .pd_readback_out = pd_readback_out,
    .ds_to_par_serv = ds_to_par_serv,
    .par_serv_to_ds = par_serv_to_ds,
};
