#include "host/gateway/port.h"

#include <stdlib.h>
#include <string.h>

#include "host/gateway/conditions.h"
#include "host/gateway/parts.h"
#include "host/gateway/record.h"

#define KINDS_SIZE 200

/* ---- Masters ---- */

static void free_master(iol_gateway_master *master, unsigned opened) {
    for (unsigned i = 0; i < master->port_count; i++) {
        iol_gateway_port *port = &master->ports[i];
        if (port->kind) {
            port->kind->destroy(port, port->device);
        }
        if (i < opened && port->ops->close) {
            port->ops->close(port);
        }
        iol_conditions_destroy(port->conditions);
        iol_description_release(port->own_description);
        json_decref(port->spec);
        json_decref(port->record);
    }
    json_decref(master->tags);
    free(master->ports);
    free(master);
}

static void link_ports(iol_gateway *gateway) {
    iol_gateway_port **link = &gateway->ports;
    for (unsigned number = 1; number <= IOL_MAX_MASTERS; number++) {
        iol_gateway_master *master = gateway->masters[number];
        for (unsigned i = 0; master && i < master->port_count; i++) {
            *link = &master->ports[i];
            link = &(*link)->next;
        }
    }
    *link = NULL;
}

void iol_gateway_remove_master(iol_gateway *gateway, iol_gateway_master *master) {
    gateway->masters[master->number] = NULL;
    link_ports(gateway);
    free_master(master, master->port_count);
}

void iol_gateway_remove_masters(iol_gateway *gateway) {
    gateway->ports = NULL;
    for (unsigned number = 1; number <= IOL_MAX_MASTERS; number++) {
        if (gateway->masters[number]) {
            free_master(gateway->masters[number], gateway->masters[number]->port_count);
            gateway->masters[number] = NULL;
        }
    }
}

static unsigned free_number(const iol_gateway *gateway, unsigned number, iol_error *error) {
    if (number == 0) {
        for (number = IOL_MAX_MASTERS + 1; number > 1 && !gateway->masters[number - 1]; number--) {
        }
    }
    if (number > IOL_MAX_MASTERS || gateway->masters[number]) {
        iol_fail_input(error, "master %u is taken, or past the limit of %d", number,
                       IOL_MAX_MASTERS);
        return 0;
    }
    return number;
}

static iol_gateway_master *new_master(iol_gateway *gateway, unsigned number, unsigned port_count,
                                      const iol_port_ops *ops, void *self) {
    iol_gateway_master *master = calloc(1, sizeof *master);
    iol_gateway_port *ports = master ? calloc(port_count, sizeof *ports) : NULL;
    if (!ports) {
        free(master);
        return NULL;
    }
    *master = (iol_gateway_master){number, "iolab virtual master", NULL, ports, port_count};
    for (unsigned i = 0; i < port_count; i++) {
        ports[i] = (iol_gateway_port){.gateway = gateway,
                                      .master = master,
                                      .number = i + 1,
                                      .ops = ops,
                                      .self = self,
                                      .status.state = IOL_PORT_NOT_AVAILABLE};
    }
    return master;
}

static bool open_port(iol_gateway_port *port, iol_error *error) {
    return (port->conditions = iol_conditions_create(port, error)) &&
           iol_record_load(port, error) &&
           port->ops->open(port, &port->settings.config, &port->backup, error);
}

/* The log must not point at ports that are gone. */
static void strike_from_log(iol_log *log, const iol_gateway_master *master) {
    for (size_t i = 0; i < IOL_LOG_CAPACITY; i++) {
        if (log->entries[i].master == master->number) {
            log->entries[i].port = NULL;
        }
    }
}

iol_gateway_master *iol_gateway_add_master(iol_gateway *gateway, unsigned number,
                                           unsigned port_count, const iol_port_ops *ops, void *self,
                                           iol_error *error) {
    if (!(number = free_number(gateway, number, error))) {
        return NULL;
    }
    iol_gateway_master *master = new_master(gateway, number, port_count, ops, self);
    if (!master) {
        iol_fail_memory(error);
        return NULL;
    }
    gateway->masters[number] = master;
    link_ports(gateway);
    unsigned opened = 0;
    bool ok = iol_record_load_tags(gateway, master, error);
    while (ok && opened < port_count && (ok = open_port(&master->ports[opened], error))) {
        opened++;
    }
    if (!ok) {
        gateway->masters[number] = NULL;
        link_ports(gateway);
        strike_from_log(&gateway->log, master);
        free_master(master, opened);
        return NULL;
    }
    iol_log_master(gateway, number, "the master has started");
    for (unsigned i = 0; i < port_count; i++) {
        iol_port_changed(&master->ports[i]);
    }
    return master;
}

/* ---- Finding ---- */

iol_gateway_port *iol_port_at(const iol_gateway *gateway, unsigned master, unsigned number) {
    const iol_gateway_master *found = master <= IOL_MAX_MASTERS ? gateway->masters[master] : NULL;
    return found && number >= 1 && number <= found->port_count ? &found->ports[number - 1] : NULL;
}

iol_gateway_port *iol_port_named(const iol_gateway *gateway, const char *alias) {
    iol_gateway_port *port = gateway->ports;
    while (port && strcmp(port->settings.alias, alias) != 0) {
        port = port->next;
    }
    return port;
}

bool iol_port_may_be_named(const iol_gateway_port *port, const char *alias) {
    char own[IOL_ALIAS_SIZE];
    snprintf(own, sizeof own, "master%uport%u", port->master->number, port->number);
    int matched = 0;
    sscanf(alias, "master%*[0-9]port%*[0-9]%n", &matched);
    if (matched > 0 && alias[matched] == '\0') {
        return strcmp(alias, own) == 0;
    }
    const iol_gateway_port *holder = iol_port_named(port->gateway, alias);
    return !holder || holder == port;
}

iol_description *iol_port_description(const iol_gateway_port *port) {
    if (port->kind && port->kind->describe) {
        return port->kind->describe(port->device);
    }
    if (port->own_description || !iol_port_has_device(port)) {
        return port->own_description;
    }
    return iol_library_find(port->gateway, &port->status.identity);
}

/* ---- Following ---- */

bool iol_port_has_device(const iol_gateway_port *port) {
    iol_port_state state = port->status.state;
    return port->status.rate != IOL_RATE_NONE &&
           (state == IOL_PORT_OPERATE || state == IOL_PORT_PREOPERATE || state == IOL_PORT_DIAG);
}

bool iol_port_has_iq(const iol_gateway_port *port) {
    return port->ops == &iol_local_port_ops && port->kind != &iol_serial_kind;
}

void iol_port_changed(iol_gateway_port *port) {
    for (iol_subscriber *each = port->gateway->subscribers; each; each = each->next) {
        if (each->on_port) {
            each->on_port(each->user, port);
        }
    }
}

static bool is_same_status(const iol_port_status *a, const iol_port_status *b) {
    bool same = a->state == b->state && a->rate == b->rate &&
                a->cycle_time_us == b->cycle_time_us && a->diagnosis_count == b->diagnosis_count &&
                iol_identity_is_same(&a->identity, &b->identity);
    for (size_t i = 0; same && i < a->diagnosis_count; i++) {
        same = a->diagnoses[i].code == b->diagnoses[i].code;
    }
    return same;
}

static void sample_data(iol_gateway_port *port) {
    iol_port_data data = {0};
    data.in_length = (uint8_t)port->ops->pd_in(port, data.in, &data.in_valid);
    data.out_length = (uint8_t)port->ops->pd_readback_out(port, data.out, &data.out_valid);
    data.iq = port->settings.iq_mode == IOL_IQ_INPUT ? port->iq_input : port->iq_output;
    if (memcmp(&data, &port->data, sizeof data) == 0) {
        return;
    }
    port->data = data;
    for (iol_subscriber *each = port->gateway->subscribers; each; each = each->next) {
        if (each->on_data) {
            each->on_data(each->user, port);
        }
    }
}

/* The configuration is loaded before it is known what is on the port. */
static void settle_iq(iol_gateway_port *port) {
    if (port->settings.iq_mode != IOL_IQ_UNUSED && !iol_port_has_iq(port)) {
        port->settings.iq_mode = IOL_IQ_UNUSED;
        iol_log_write(port->gateway, port, IOL_LOG_WARNING,
                      "iqConfiguration is ignored: this port has no I/Q line (pin 2)");
    }
    port->iq_output &= port->settings.iq_mode == IOL_IQ_OUTPUT;
}

void iol_port_sample(iol_gateway_port *port) {
    settle_iq(port);
    iol_port_status before = port->status;
    port->ops->status(port, &port->status);
    bool has_another_iodd = iol_conditions_follow(port->conditions);
    if (has_another_iodd || !is_same_status(&before, &port->status)) {
        iol_port_changed(port);
    }
    sample_data(port);
}

void iol_port_backup_changed(iol_gateway_port *port, const iol_backup *backup) {
    if (backup != &port->backup) {
        port->backup = *backup;
    }
    port->backup_unsaved = true;
    iol_conditions_doubt(port->conditions);
}

/* ---- Devices ---- */

static bool is_done(void *job) {
    return ((const iol_smi_job *)job)->done;
}

static bool is_unclaimed(void *port) {
    return ((const iol_gateway_port *)port)->claims == 0;
}

static void await_other_claims(iol_gateway_port *port) {
    while (port->claims > 0 && !pthread_equal(port->claimant, pthread_self())) {
        iol_gateway_wait(port->gateway, is_unclaimed, port, IOL_NEVER);
    }
}

void iol_port_claim(iol_gateway_port *port) {
    await_other_claims(port);
    port->claims++;
    port->claimant = pthread_self();
}

void iol_port_unclaim(iol_gateway_port *port) {
    port->claims--;
}

uint16_t iol_port_transfer(iol_gateway_port *port, iol_request *request) {
    iol_smi_job job = {.request = *request};
    await_other_claims(port);
    port->ops->submit(port, &job);
    iol_gateway_wait(port->gateway, is_done, &job, IOL_NEVER);
    if (job.error == IOL_ISDU_OK) {
        *request = job.request;
        iol_conditions_note(port->conditions, request);
    }
    return job.error;
}

const iol_device_kind *iol_device_kind_of(const json_t *spec, iol_error *error) {
    const json_t *name = json_object_get(spec, "kind");
    if (!name) {
        return &iol_simulated_kind;
    }
    char names[KINDS_SIZE] = "";
    for (const iol_device_kind *const *kind = iol_device_kinds; *kind; kind++) {
        if (json_is_string(name) && strcmp(json_string_value(name), (*kind)->name) == 0) {
            return *kind;
        }
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", (*kind)->name);
    }
    iol_fail_input(error, "\"kind\" must be one of %s", names);
    return NULL;
}

static void detach(iol_gateway_port *port) {
    if (port->kind) {
        port->kind->destroy(port, port->device);
    }
    json_decref(port->spec);
    iol_description_release(port->own_description);
    port->kind = NULL;
    port->device = NULL;
    port->spec = NULL;
    port->own_description = NULL;
}

bool iol_port_attach(iol_gateway_port *port, json_t *spec, iol_description *description,
                     iol_error *error) {
    detach(port);
    const iol_device_kind *kind = spec ? iol_device_kind_of(spec, error) : NULL;
    port->device = kind ? kind->create(port, spec, description, error) : NULL;
    if (port->device) {
        port->kind = kind;
        port->spec = json_incref(spec);
        port->own_description = iol_description_hold(description);
    }
    iol_port_changed(port);
    return !spec || port->device;
}
