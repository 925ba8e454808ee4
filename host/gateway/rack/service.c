/* The rack's settings, its start, and what it keeps. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "host/backplane/rack.h"
#include "host/gateway/rack/rack.h"
#include "host/gateway/record.h"

#define KIND "rack"
#define VERSION 1
#define SIMULATED "sim"
#define TICKS_PER_PICTURE 4
#define TICKS_PER_RETRY 100
#define DISCOVERY_NS (5 * IOL_SECOND)

enum baggage {
    NO_BAGGAGE,
    PLANT_ONLY,
    WHOLE_LINE
};

static const char *const baggage_names[] = {"off", "plant", "line", NULL};

iol_bench_rack *iol_gateway_rack(const iol_gateway *gateway) {
    iol_bench_rack *rack = iol_gateway_service(gateway, &iol_rack_service);
    return rack && rack->core ? rack : NULL;
}

/* This holds up the bench for the disk, as the registry does: no client may see an address that a
 * crash would take back. */
static bool save(iol_bench_rack *rack, iol_error *error) {
    json_t *record =
        json_pack("{si si so so*}", "version", VERSION, "masters", (int)rack->master_count,
                  "places", iol_places_record(rack), "simulated",
                  rack->is_simulated ? iol_bays_record(rack)
                                     : json_incref(json_object_get(rack->stored, "simulated")));
    if (!record) {
        return iol_fail_memory(error);
    }
    bool ok = json_equal(record, rack->stored) ||
              iol_store_write_json(rack->gateway->store, KIND, rack->key, record, error);
    json_decref(ok ? rack->stored : record);
    rack->stored = ok ? record : rack->stored;
    return ok;
}

bool iol_bench_rack_follow(iol_bench_rack *rack, iol_error *error) {
    rack->has_news = false;
    bool has_room = iol_places_follow(rack, error);
    iol_bays_follow(rack);
    bool has_masters = iol_rack_masters_follow(rack, error);
    return save(rack, error) && has_room && has_masters;
}

static void on_module(void *user, iol_rack_module *module) {
    (void)module;
    ((iol_bench_rack *)user)->has_news = true;
}

static void on_log(void *user, bool is_fault, const char *text) {
    const iol_bench_rack *rack = user;
    iol_log_write(rack->gateway, NULL, is_fault ? IOL_LOG_WARNING : IOL_LOG_INFO, "Rack: %s", text);
    json_t *time = iol_json_time(iol_log_now_ms());
    char line[2 * IOL_ERROR_MESSAGE_SIZE];
    snprintf(line, sizeof line, "%s %s%s", time ? json_string_value(time) : "",
             is_fault ? "fault: " : "", text);
    json_decref(time);
    iol_error error;
    if (!iol_station_folder_log(&rack->folder, line, &error)) {
        iol_log_write(rack->gateway, NULL, IOL_LOG_ERROR, "Rack: %s", error.message);
    }
}

static void publish(iol_bench_rack *rack) {
    for (iol_place *place = rack->places; place < rack->places + IOL_MAX_PLACES; place++) {
        if (place->published != place->revision) {
            place->published = place->revision;
            iol_gateway_publish(rack->gateway, json_pack("{ss so}", "type", "module", "module",
                                                         iol_place_json(place)));
        }
    }
    if (rack->plant) {
        iol_gateway_publish(rack->gateway, json_pack("{ss so}", "type", "baggage", "baggage",
                                                     iol_baggage_json(rack)));
    }
}

static bool join_real_bus(iol_bench_rack *rack, iol_error *error) {
    rack->bridge = iol_can_bridge_create(rack->bus, rack->gateway->loop, rack->bus_name, error);
    return rack->bridge != NULL;
}

/* An adapter that is pulled is found again when it returns. */
static void tend_real_bus(iol_bench_rack *rack) {
    iol_error error;
    if (rack->bridge && !iol_can_bridge_check(rack->bridge, &error)) {
        iol_rack_log(rack->core, true, "the bus is lost: %s", error.message);
        iol_can_bridge_destroy(rack->bridge);
        rack->bridge = NULL;
    } else if (!rack->bridge && rack->ticks % TICKS_PER_RETRY == 0 && join_real_bus(rack, &error)) {
        iol_rack_log(rack->core, false, "the bus is back");
    }
}

static void on_tick(void *user) {
    iol_bench_rack *rack = user;
    iol_error error;
    if (rack->has_news && !iol_bench_rack_follow(rack, &error)) {
        iol_log_write(rack->gateway, NULL, IOL_LOG_ERROR, "Rack: %s", error.message);
    }
    for (size_t i = 0; i < IOL_MAX_PLACES; i++) {
        iol_place_sample(&rack->places[i]);
    }
    if (!rack->is_simulated) {
        tend_real_bus(rack);
    }
    if (++rack->ticks % TICKS_PER_PICTURE == 0) {
        publish(rack);
    }
}

/* ---- Starting ---- */

static bool read_settings(iol_bench_rack *rack, const json_t *settings, int *baggage,
                          iol_fault *fault) {
    rack->bus_name = SIMULATED;
    if (!iol_fields_known(settings, "bus modules masters baggage taps", fault) ||
        !iol_field_flag(settings, "taps", &rack->makes_taps, fault) ||
        !iol_field_text(settings, "bus", PATH_MAX, &rack->bus_name, fault) ||
        !iol_field_nested(settings, "modules", JSON_ARRAY, &rack->declared, fault) ||
        !iol_field_choice(settings, "baggage", baggage_names, baggage, fault)) {
        return false;
    }
    rack->is_simulated = strcmp(rack->bus_name, SIMULATED) == 0;
    rack->key = *baggage == NO_BAGGAGE ? "rack" : "baggage";
    return rack->is_simulated || *baggage == NO_BAGGAGE ||
           iol_fail_input(&fault->error, "the baggage line needs the bus \"" SIMULATED "\"");
}

static bool open_bus(iol_bench_rack *rack, iol_error *error) {
    return (rack->bus = iol_can_bus_create(rack->gateway->sim, 0, error)) &&
           (rack->is_simulated || join_real_bus(rack, error));
}

static bool open_registry(iol_bench_rack *rack, iol_error *error) {
    char *path = NULL;
    if (asprintf(&path, "%s/%s", rack->gateway->options.state_folder, rack->key) < 0) {
        return iol_fail_memory(error);
    }
    bool is_open = iol_station_folder_open(&rack->folder, path, error);
    free(path);
    const iol_rack_options options = {
        .registry = rack->folder.registry, .on_module = on_module, .on_log = on_log, .user = rack};
    return is_open && (rack->core = iol_rack_create(rack->bus, &options, error));
}

static bool restore(iol_bench_rack *rack, iol_error *error) {
    if (!(rack->idle.state = calloc(1, iol_bp_iolink.state_size))) {
        return iol_fail_memory(error);
    }
    iol_bp_link_init(&rack->idle, &iol_bp_iolink, rack->idle.state);
    for (unsigned i = 0; i < IOL_MAX_PLACES; i++) {
        rack->places[i] = (iol_place){.rack = rack, .number = i, .view.status = IOL_RACK_UNKNOWN};
    }
    if (!iol_store_read_json(rack->gateway->store, KIND, rack->key, &rack->stored, error)) {
        return false;
    }
    if (json_integer_value(json_object_get(rack->stored, "version")) > VERSION) {
        return iol_fail_input(error, "what is stored of it needs a newer iolab");
    }
    size_t masters = (size_t)json_integer_value(json_object_get(rack->stored, "masters"));
    return iol_rack_masters_extend(rack, masters, error) &&
           iol_places_restore(rack, json_object_get(rack->stored, "places"), error);
}

static bool all_have_started(void *user) {
    const iol_bench_rack *rack = user;
    size_t good = 0;
    for (iol_rack_module *module = NULL; (module = iol_rack_next(rack->core, module));) {
        good += iol_rack_module_status(module) == IOL_RACK_GOOD;
    }
    return good >= rack->bay_count;
}

/* Its modules are found before the clock starts, so that the first client sees them all. */
static bool simulate(iol_bench_rack *rack, int baggage, iol_fault *fault) {
    iol_sim *sim = rack->gateway->sim;
    iol_error *error = &fault->error;
    if ((baggage != NO_BAGGAGE && !(rack->plant = iol_baggage_plant_create(rack->bus, error))) ||
        !iol_bays_fill(rack, json_object_get(rack->stored, "simulated"), fault)) {
        return false;
    }
    iol_sim_run_until(sim, all_have_started, rack, DISCOVERY_NS);
    return baggage != WHOLE_LINE ||
           (rack->program = iol_baggage_program_create(sim, rack->core, error));
}

static void destroy(void *user) {
    iol_bench_rack *rack = user;
    iol_gateway_unsubscribe(rack->gateway, &rack->subscriber);
    iol_baggage_program_destroy(rack->program);
    iol_places_untie(rack);
    iol_rack_destroy(rack->core);
    iol_bays_empty(rack);
    iol_baggage_plant_destroy(rack->plant);
    iol_can_bridge_destroy(rack->bridge);
    iol_can_bus_destroy(rack->bus);
    iol_station_folder_close(&rack->folder);
    json_decref(rack->stored);
    free(rack->idle.state);
    free(rack);
}

static bool set_up(iol_bench_rack *rack, const json_t *settings, iol_fault *fault) {
    int baggage = NO_BAGGAGE;
    iol_error *error = &fault->error;
    if (!read_settings(rack, settings, &baggage, fault) || !open_bus(rack, error) ||
        !open_registry(rack, error) || !restore(rack, error) ||
        (rack->is_simulated && !simulate(rack, baggage, fault)) ||
        !iol_bench_rack_follow(rack, error)) {
        return false;
    }
    rack->subscriber = (iol_subscriber){.on_tick = on_tick, .user = rack};
    iol_gateway_subscribe(rack->gateway, &rack->subscriber);
    return true;
}

static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    iol_bench_rack *rack = calloc(1, sizeof *rack);
    if (!rack) {
        iol_fail_memory(error);
        return NULL;
    }
    rack->gateway = gateway;
    rack->folder.descriptor = -1;
    iol_fault fault = {0};
    if (settings && !set_up(rack, settings, &fault)) {
        *error = fault.error;
        iol_error_prefix(error, "rack");
        for (size_t i = 0; i < rack->master_count; i++) {
            iol_gateway_remove_master(gateway, rack->masters[i].master);
        }
        destroy(rack);
        return NULL;
    }
    return rack;
}

static void announce(void *user, FILE *stream) {
    const iol_bench_rack *rack = user;
    if (rack->plant) {
        fputs("Rack: the baggage line, on the workbench's page \"Rack\"\n", stream);
    } else if (rack->core) {
        fprintf(stream, "Rack: %s\n", rack->is_simulated ? "simulated" : rack->bus_name);
    }
}

const iol_service iol_rack_service = {
    .name = "rack",
    .start = start,
    .destroy = destroy,
    .announce = announce,
};
