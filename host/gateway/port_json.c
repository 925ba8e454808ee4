#include "host/gateway/port_json.h"

#include "host/gateway/parts.h"
#include "host/gateway/rest.h"
#include "host/iodd/describe.h"
#include "host/iodd/json.h"

static json_t *link_json(const iol_gateway_port *port) {
    const iol_port_status *status = &port->status;
    if (!iol_port_has_device(port)) {
        return json_null();
    }
    return json_pack("{si si ss ss ss si si si si sb}", "vendorId", status->identity.vendor_id,
                     "deviceId", status->identity.device_id, "revision",
                     iol_rest_revision(status->identity.revision), "bitrate",
                     iol_rate_name(status->rate), "mSequenceType",
                     iol_m_sequence_name(status->layout.type), "cycleTimeUs", status->cycle_time_us,
                     "minCycleTimeUs", iol_cycle_time_us(status->identity.min_cycle_time),
                     "inputLength", status->pd_in_length, "outputLength", status->pd_out_length,
                     "isdu", status->identity.capability & IOL_CAPABILITY_ISDU);
}

static json_t *summary_json(const iol_iodd *iodd) {
    static const iol_iodd_variant none = {.name = "", .picture = "", .icon = ""};
    const iol_iodd_variant *variant = iodd->variant_count ? iodd->variants : &none;
    return json_pack("{si si ss ss ss ss ss ss ss ss}", "vendorId", iodd->identity.vendor_id,
                     "deviceId", iodd->identity.device_id, "vendorName", iodd->vendor_name,
                     "deviceName", iodd->device_name, "productName", variant->name,
                     "documentVersion", iodd->document_version, "releaseDate", iodd->release_date,
                     "picture", variant->picture, "icon", variant->icon, "vendorLogo",
                     iodd->vendor_logo);
}

static json_t *diagnoses_json(const iol_gateway_port *port, const iol_iodd *iodd) {
    json_t *list = json_array();
    for (size_t i = 0; i < port->status.diagnosis_count; i++) {
        iol_event event = port->status.diagnoses[i];
        bool from_master = event.qualifier & IOL_EVENT_FROM_MASTER;
        const char *name =
            iodd && !from_master ? iol_iodd_event_name(iodd, event) : iol_event_name(event);
        list = iol_json_append(list, json_pack("{si ss ss ss}", "code", event.code, "type",
                                               iol_iodd_event_type_name(event.qualifier), "source",
                                               from_master ? "port" : "device", "text",
                                               name ? name : ""));
    }
    return list;
}

static json_t *conditions_json(const iol_gateway_port *port, const iol_iodd *iodd) {
    const iol_iodd_state *state = iol_port_iodd_state(port);
    json_t *list = json_array();
    for (size_t i = 0; iodd && i < iodd->condition_variable_count; i++) {
        const iol_iodd_variable *variable = iodd->condition_variables[i];
        size_t length = 0;
        const uint8_t *octets = state->read(state->user, variable->index, &length);
        iol_iodd_values *values =
            iol_iodd_decode(variable, 0, octets ? octets : variable->default_octets,
                            octets ? length : variable->default_length, state, NULL);
        if (values) {
            list = iol_json_append(list, json_pack("{si so}", "index", variable->index, "values",
                                                   iol_iodd_values_json(values)));
        }
        iol_iodd_free_values(values);
    }
    return list;
}

json_t *iol_port_json(const iol_gateway_port *port) {
    const iol_description *description = iol_port_description(port);
    const iol_iodd *iodd = description ? description->iodd : NULL;
    const iol_port_counters *counters = &port->status.counters;
    return json_pack(
        "{si si ss ss ss sb ss? so so so? so so s{sI sI sI}}", "master", port->master->number,
        "port", port->number, "alias", port->settings.alias, "state",
        iol_port_state_name(port->status.state), "statusInfo", iol_rest_status_info(port), "remote",
        !port->line, "kind", port->kind ? port->kind->name : NULL, "configuration",
        iol_rest_settings_json(&port->settings), "link", link_json(port), "iodd",
        iodd ? summary_json(iodd) : NULL, "conditions", conditions_json(port, iodd), "diagnoses",
        diagnoses_json(port, iodd), "counters", "cycles", (json_int_t)counters->m_sequences,
        "retries", (json_int_t)counters->retries, "losses", (json_int_t)counters->losses);
}

static json_t *side_json(const iol_gateway_port *port, const iol_iodd_variable *variable,
                         const uint8_t *octets, size_t length, bool valid) {
    if (length == 0) {
        return json_null();
    }
    iol_iodd_values *values =
        variable ? iol_iodd_decode(variable, 0, octets, length, iol_port_iodd_state(port), NULL)
                 : NULL;
    json_t *side = json_pack("{sb so so ss*}", "valid", valid, "raw", iol_json_hex(octets, length),
                             "values", values ? iol_iodd_values_json(values) : json_array(),
                             "layout", values ? values->variable->id : NULL);
    iol_iodd_free_values(values);
    return side;
}

json_t *iol_port_data_json(const iol_gateway_port *port) {
    const iol_description *description =
        iol_port_has_device(port) ? iol_port_description(port) : NULL;
    const iol_iodd *iodd = description ? description->iodd : NULL;
    const iol_port_data *data = &port->data;
    return json_pack(
        "{si si sI so so so*}", "master", port->master->number, "port", port->number, "timeMs",
        (json_int_t)iol_log_now_ms(), "in",
        side_json(port, iodd ? iodd->pd_in : NULL, data->in, data->in_length, data->in_valid),
        "out",
        side_json(port, iodd ? iodd->pd_out : NULL, data->out, data->out_length, data->out_valid),
        "iq", port->settings.iq_mode != IOL_IQ_UNUSED ? json_boolean(data->iq) : NULL);
}

json_t *iol_entry_json(const iol_log_entry *entry) {
    return iol_json_set(iol_log_entry_json(entry), "id", json_integer((json_int_t)entry->id));
}

json_t *iol_clock_json(const iol_gateway *gateway) {
    return json_pack("{sI sI sI}", "timeMs", (json_int_t)iol_log_now_ms(), "simulatedMs",
                     (json_int_t)(iol_sim_now_ns(gateway->sim) / IOL_MILLISECOND), "lagMs",
                     (json_int_t)(iol_gateway_lag_ns(gateway) / IOL_MILLISECOND));
}

static json_t *master_json(const iol_gateway_master *master) {
    json_t *ports = json_array();
    for (unsigned i = 0; i < master->port_count; i++) {
        ports = iol_json_append(ports, iol_port_json(&master->ports[i]));
    }
    return json_pack("{si ss so}", "master", master->number, "name", master->product_name, "ports",
                     ports);
}

json_t *iol_bench_json(const iol_gateway *gateway) {
    json_t *masters = json_array();
    for (unsigned number = 1; number <= IOL_MAX_MASTERS; number++) {
        if (gateway->masters[number]) {
            masters = iol_json_append(masters, master_json(gateway->masters[number]));
        }
    }
    json_t *kinds = json_array();
    for (const iol_device_kind *const *kind = iol_device_kinds; *kind; kind++) {
        if (!(*kind)->from_bench_file_only) {
            kinds = iol_json_append(kinds, json_string((*kind)->name));
        }
    }
    return json_pack("{ss so so so}", "version", IOLAB_VERSION, "clock", iol_clock_json(gateway),
                     "kinds", kinds, "masters", masters);
}
