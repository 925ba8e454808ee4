/* The ports of IO-Link master modules, as ports of the gateway. */
#include "core/backplane/link.h"
#include "host/gateway/rack/rack.h"
#include "host/gateway/record.h"

static iol_bp_link *link_of(const iol_gateway_port *port) {
    iol_rack_master *self = port->self;
    return self->place ? iol_place_link(self->place) : &self->rack->idle;
}

static unsigned index_of(const iol_gateway_port *port) {
    return port->number - 1;
}

static uint16_t polled(const iol_gateway_port *port, uint16_t result) {
    iol_rack_poll(((iol_rack_master *)port->self)->rack->core);
    return result;
}

/* A master begins vacant, and iol_rack_master_assign() opens its ports. */
static bool open_port(iol_gateway_port *port, const iol_port_config *config,
                      const iol_backup *backup, iol_error *error) {
    (void)port, (void)config, (void)backup, (void)error;
    return true;
}

static uint16_t configure(iol_gateway_port *port, const iol_port_config *config) {
    return polled(port, iol_bp_iolink_configure(link_of(port), index_of(port), config));
}

static void get_status(const iol_gateway_port *port, iol_port_status *status) {
    iol_bp_iolink_status(link_of(port), index_of(port), status);
}

static void submit(iol_gateway_port *port, iol_smi_job *job) {
    iol_bp_iolink_submit(link_of(port), index_of(port), job);
    polled(port, IOL_ISDU_OK);
}

static size_t pd_in(const iol_gateway_port *port, uint8_t *inputs, bool *valid) {
    return iol_bp_iolink_pd_in(link_of(port), index_of(port), inputs, valid);
}

static size_t pd_readback_out(const iol_gateway_port *port, uint8_t *outputs, bool *valid) {
    return iol_bp_iolink_pd_readback_out(link_of(port), index_of(port), outputs, valid);
}

static uint16_t pd_out(iol_gateway_port *port, const uint8_t *outputs, size_t length, bool valid) {
    return polled(port,
                  iol_bp_iolink_pd_out(link_of(port), index_of(port), outputs, length, valid));
}

static uint16_t set_backup(iol_gateway_port *port, const uint8_t *set, size_t length) {
    return polled(port, iol_bp_iolink_set_backup(link_of(port), index_of(port), set, length));
}

static void power_off_on(iol_gateway_port *port, uint16_t off_ms) {
    iol_bp_iolink_power_off_on(link_of(port), index_of(port), off_ms);
    polled(port, IOL_ISDU_OK);
}

/* The link outlives the port, so it must let go of the port's jobs now. */
static void close_port(iol_gateway_port *port) {
    iol_bp_iolink_listen(link_of(port), index_of(port), (iol_bp_iolink_listener){0});
    iol_bp_link_close(link_of(port));
}

static const iol_port_ops ops = {
    .open = open_port,
    .close = close_port,
    .configure = configure,
    .status = get_status,
    .submit = submit,
    .pd_in = pd_in,
    .pd_readback_out = pd_readback_out,
    .pd_out = pd_out,
    .set_backup = set_backup,
    .power_off_on = power_off_on,
};

static void on_event(void *port, iol_event event) {
    iol_log_event(port, event);
}

static void on_backup(void *port, const iol_backup *backup) {
    iol_port_backup_changed(port, backup);
}

bool iol_rack_masters_extend(iol_bench_rack *rack, size_t count, iol_error *error) {
    if (count > IOL_MAX_RACK_MASTERS) {
        return iol_fail_input(error, "there is room for %d IO-Link masters", IOL_MAX_RACK_MASTERS);
    }
    for (; rack->master_count < count; rack->master_count++) {
        iol_rack_master *self = &rack->masters[rack->master_count];
        unsigned number = IOL_FIRST_RACK_MASTER + (unsigned)rack->master_count;
        self->rack = rack;
        self->master =
            iol_gateway_add_master(rack->gateway, number, IOL_BP_IOLINK_PORTS, &ops, self, error);
        if (!self->master) {
            return false;
        }
        self->master->product_name = "iolab IO-Link master module";
    }
    return true;
}

void iol_rack_master_assign(iol_rack_master *master, iol_place *place) {
    master->place = place;
    place->master = master;
    for (unsigned i = 0; i < IOL_BP_IOLINK_PORTS; i++) {
        iol_gateway_port *port = &master->master->ports[i];
        iol_bp_iolink_listen(link_of(port), i, (iol_bp_iolink_listener){on_event, on_backup, port});
        uint16_t refusal =
            iol_bp_iolink_open(link_of(port), i, &port->settings.config, &port->backup);
        if (polled(port, refusal)) {
            iol_log_write(port->gateway, port, IOL_LOG_ERROR,
                          "the module refuses the stored configuration (0x%04X)", refusal);
        }
    }
}

static iol_rack_master *vacant_master(iol_bench_rack *rack, const iol_bay *bay) {
    for (iol_rack_master *each = rack->masters; each < rack->masters + rack->master_count; each++) {
        if (!each->place && each->bay == bay) {
            return each;
        }
    }
    return NULL;
}

static bool give_master(iol_bench_rack *rack, iol_place *place, iol_error *error) {
    iol_rack_master *master = vacant_master(rack, place->bay);
    if (!master && !vacant_master(rack, NULL) &&
        !iol_rack_masters_extend(rack, rack->master_count + 1, error)) {
        return false;
    }
    iol_rack_master_assign(master ? master : vacant_master(rack, NULL), place);
    return true;
}

static bool wire(iol_rack_master *master, const iol_bay *bay, iol_error *error) {
    master->bay = bay;
    bool ok = true;
    for (unsigned i = 0; i < IOL_BP_IOLINK_PORTS; i++) {
        master->master->ports[i].line = iol_sim_module_port(bay->module, i);
        ok = ok && iol_record_plug(&master->master->ports[i], error);
    }
    return ok;
}

bool iol_rack_masters_follow(iol_bench_rack *rack, iol_error *error) {
    for (iol_place *place = rack->places; place < rack->places + IOL_MAX_PLACES; place++) {
        if (!place->module || iol_place_link(place)->type != &iol_bp_iolink) {
            continue;
        }
        if ((!place->master && !give_master(rack, place, error)) ||
            (place->bay && !place->master->bay && !wire(place->master, place->bay, error))) {
            return false;
        }
    }
    return true;
}
