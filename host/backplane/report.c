/* A station as JSON. */
#include "core/backplane/controller.h"
#include "host/backplane/sim_module.h"
#include "host/backplane/station_parts.h"
#include "host/base/json.h"
#include "host/base/parse.h"
#include "host/base/utf8.h"

#include <stdlib.h>
#include <string.h>

/* A path need not be UTF-8. */
static json_t *path_json(const char *path) {
    size_t length = strlen(path);
    char *text = malloc(2 * length + 1);
    json_t *string =
        text ? json_string(iol_utf8_repair((const uint8_t *)path, length, text)) : NULL;
    free(text);
    return string;
}

static json_t *with_devices(json_t *object, const iol_tether *tether) {
    json_t *names = json_array();
    for (unsigned i = 0; tether && iol_tether_name(tether, i); i++) {
        names = iol_json_append(names, path_json(iol_tether_name(tether, i)));
    }
    return iol_json_set(object, "devices", names);
}

json_t *iol_station_port_json(const iol_bp_link *link, unsigned port) {
    iol_port_status status;
    uint8_t inputs[IOL_MAX_PD];
    char hex[2 * IOL_MAX_PD + 1];
    bool valid = false;
    iol_bp_iolink_status(link, port, &status);
    iol_format_octets(inputs, iol_bp_iolink_pd_in(link, port, inputs, &valid), hex);
    return json_pack("{ss si si ss sb}", "state", iol_port_state_name(status.state), "vendorId",
                     status.identity.vendor_id, "deviceId", (int)status.identity.device_id, "pdIn",
                     hex, "valid", valid);
}

static json_t *link_json(const iol_bp_link *link) {
    return json_pack("{si ss sI}", "mac", link->mac, "type", link->type->name, "serial",
                     (json_int_t)link->serial);
}

static json_t *module_json(const iol_station *self, iol_rack_module *module) {
    const iol_bp_link *link = iol_rack_module_link(module);
    json_t *object =
        iol_json_set(link_json(link), "name", json_string(iol_rack_module_name(module)));
    object = iol_json_set(object, "status",
                          json_string(iol_rack_status_name(iol_rack_module_status(module))));
    if (link->type == &iol_bp_iolink) {
        json_t *ports = json_array();
        for (unsigned port = 0; port < IOL_BP_IOLINK_PORTS; port++) {
            ports = iol_json_append(ports, iol_station_port_json(link, port));
        }
        object = iol_json_set(object, "ports", ports);
    }
    const iol_station_tether *entry = self->tethers;
    while (entry && entry->module != module) {
        entry = entry->next;
    }
    return with_devices(object, entry ? entry->tether : NULL);
}

static json_t *modules_json(const iol_station *self, bool former) {
    json_t *array = json_array();
    for (iol_rack_module *module = NULL;
         self->rack && (module = iol_rack_next(self->rack, module));) {
        if ((iol_rack_module_status(module) == IOL_RACK_REMOVED) == former) {
            array = iol_json_append(array, module_json(self, module));
        }
    }
    return array;
}

static json_t *simulated_json(const iol_station *self) {
    json_t *array = json_array();
    size_t sections = self->plant ? IOL_BAGGAGE_SECTIONS : 0;
    const iol_sim_module *module = NULL;
    for (size_t i = 0; (module = iol_station_module_at(self, i)); i++) {
        const iol_bp_link *link = iol_sim_module_link(module);
        json_t *object = iol_json_set(link_json(link), "plugged",
                                      json_boolean(iol_sim_module_is_plugged(module)));
        object = iol_json_set(object, "blinking", json_boolean(link->blinking));
        object = with_devices(object, i >= sections ? self->modules[i - sections].tether : NULL);
        array = iol_json_append(array, object);
    }
    return array;
}

static json_t *bus_json(const iol_station *self) {
    const iol_can_counters *counters = iol_can_bus_counters(self->bus);
    uint64_t now_ns = iol_sim_now_ns(self->sim);
    return json_pack("{sI sI sI sI sI sI sI sI}", "timeUs", (json_int_t)(now_ns / IOL_MICROSECOND),
                     "busyUs", (json_int_t)(counters->busy_ns / IOL_MICROSECOND), "frames",
                     (json_int_t)counters->frames, "lost", (json_int_t)counters->lost, "doubled",
                     (json_int_t)counters->doubled, "collisions", (json_int_t)counters->collisions,
                     "errorFrames", (json_int_t)counters->error_frames, "busOffs",
                     (json_int_t)counters->bus_offs);
}

static json_t *baggage_json(const iol_station *self) {
    const iol_baggage_picture *picture = iol_baggage_plant_picture(self->plant);
    return json_pack("{sb si sI sI}", "running", iol_baggage_program_is_running(self->program),
                     "bags", (int)picture->bag_count, "delivered", (json_int_t)picture->delivered,
                     "crashes", (json_int_t)picture->crashes);
}

json_t *iol_station_report(const iol_station *station) {
    json_t *report = iol_json_set(json_object(), "modules", modules_json(station, false));
    report = iol_json_set(report, "former", modules_json(station, true));
    report = iol_json_set(report, "simulated", simulated_json(station));
    report = iol_json_set(report, "bus", bus_json(station));
    return station->program ? iol_json_set(report, "baggage", baggage_json(station)) : report;
}
