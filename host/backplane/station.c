#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/backplane/rack.h"
#include "host/backplane/sim_module.h"
#include "host/backplane/station_parts.h"
#include "host/base/parse.h"

#define STAMP_SIZE 48
#define SLACK_NS (200 * IOL_MICROSECOND)

/* ---- Logs ---- */

static void stamp(const iol_station *self, char text[STAMP_SIZE]) {
    struct timespec now = {0};
    struct tm parts = {0};
    if (!self->options.is_live) {
        snprintf(text, STAMP_SIZE, "%.3f s",
                 (double)iol_sim_now_ns(self->sim) / (double)IOL_SECOND);
        return;
    }
    clock_gettime(CLOCK_REALTIME, &now);
    gmtime_r(&now.tv_sec, &parts);
    size_t length = strftime(text, STAMP_SIZE, "%FT%T", &parts);
    snprintf(text + length, STAMP_SIZE - length, ".%03ldZ", now.tv_nsec / (long)IOL_MILLISECOND);
}

static void on_log(void *user, bool is_fault, const char *text) {
    const iol_station *self = user;
    char when[STAMP_SIZE];
    char line[STAMP_SIZE + sizeof " fault: " + IOL_ERROR_MESSAGE_SIZE];
    iol_error error;
    stamp(self, when);
    snprintf(line, sizeof line, "%s %s%s", when, is_fault ? "fault: " : "", text);
    bool is_kept = !self->options.is_live || iol_station_folder_log(&self->folder, line, &error);
    if (self->options.on_log) {
        self->options.on_log(is_fault, line);
        if (!is_kept) {
            self->options.on_log(true, error.message);
        }
    }
}

/* As `candump -l` writes it. */
static void dump_frame(void *user, uint64_t time_ns, const iol_can_frame *frame) {
    const iol_station *self = user;
    time_ns += self->epoch_ns;
    fprintf(self->candump.stream, "(%010" PRIu64 ".%06" PRIu64 ") can0 %03X#", time_ns / IOL_SECOND,
            time_ns % IOL_SECOND / IOL_MICROSECOND, frame->id);
    for (unsigned i = 0; i < frame->length; i++) {
        fprintf(self->candump.stream, "%02X", frame->data[i]);
    }
    fputc('\n', self->candump.stream);
}

static bool fail_dumping(const iol_station *self, iol_error *error) {
    return iol_fail(error, IOL_ERROR_SYSTEM, "cannot write %s: %s", self->options.candump,
                    strerror(errno));
}

/* A live rack's log grows in place, so that it can be followed. */
static bool open_live_candump(iol_station *self, iol_error *error) {
    if (!(self->candump.stream = fopen(self->options.candump, "we"))) {
        return fail_dumping(self, error);
    }
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    self->epoch_ns = (uint64_t)now.tv_sec * IOL_SECOND + (uint64_t)now.tv_nsec;
    setvbuf(self->candump.stream, NULL, _IOLBF, 0);
    return true;
}

static bool finish_candump(iol_station *self, iol_error *error) {
    FILE *stream = self->candump.stream;
    if (self->options.is_live) {
        return (fflush(stream) == 0 && !ferror(stream)) || fail_dumping(self, error);
    }
    iol_can_bus_set_monitor(self->bus, NULL, NULL);
    return iol_output_commit(&self->candump, error);
}

static bool open_candump(iol_station *self, iol_error *error) {
    if (self->options.is_live ? !open_live_candump(self, error)
                              : !iol_output_open(&self->candump, self->options.candump, error)) {
        return false;
    }
    iol_can_bus_set_monitor(self->bus, dump_frame, self);
    return true;
}

/* ---- Ptys and TAPs ---- */

static bool needs_tether(const iol_station *self, const iol_bp_type *type) {
    return self->options.is_live &&
           (type == &iol_bp_serial || (type == &iol_bp_ethernet && self->options.taps));
}

static iol_tether_place place_of(const iol_station *self) {
    return (iol_tether_place){.sim = self->sim, .loop = self->loop, .folder = self->folder.ports};
}

static bool tie(iol_station *self, iol_rack_module *module, iol_error *error) {
    for (const iol_station_tether *entry = self->tethers; entry; entry = entry->next) {
        if (entry->module == module) {
            return true;
        }
    }
    iol_station_tether *entry = calloc(1, sizeof *entry);
    if (!entry) {
        return iol_fail_memory(error);
    }
    iol_tether_place place = place_of(self);
    place.rack = self->rack;
    place.module = module;
    *entry = (iol_station_tether){module, iol_tether_create(&place, error), self->tethers};
    self->tethers = entry;
    return entry->tether != NULL;
}

static void on_module(void *user, iol_rack_module *module) {
    iol_error error;
    if (needs_tether(user, module->link.type) && !tie(user, module, &error)) {
        on_log(user, true, error.message);
    }
}

/* ---- Simulated modules ---- */

iol_sim_module *iol_station_module_at(const iol_station *station, size_t index) {
    size_t sections = station->plant ? IOL_BAGGAGE_SECTIONS : 0;
    if (index < sections) {
        return iol_baggage_plant_picture(station->plant)->sections[index].station;
    }
    return index - sections < station->module_count ? station->modules[index - sections].module
                                                    : NULL;
}

iol_sim_module *iol_station_module_of(const iol_station *station, const iol_bp_link *link) {
    iol_sim_module *module = NULL;
    for (size_t i = 0; (module = iol_station_module_at(station, i)); i++) {
        const iol_bp_link *own = iol_sim_module_link(module);
        if (own->type == link->type && own->serial == link->serial) {
            break;
        }
    }
    return module;
}

static void discard(const iol_station_module *entry) {
    iol_tether_destroy(entry->tether);
    iol_sim_module_destroy(entry->module);
    iol_virtual_device_destroy(entry->device);
}

static bool wire_up(const iol_station *self, iol_station_module *entry, iol_error *error) {
    iol_sim_port *port = iol_sim_module_port(entry->module, 0);
    if (port && self->iodd) {
        if (!(entry->device = iol_virtual_device_create(self->iodd, error))) {
            return false;
        }
        iol_wire_plug_device(iol_sim_port_wire(port), iol_virtual_device_firmware(entry->device));
    }
    iol_tether_place place = place_of(self);
    place.field = entry->module;
    return !needs_tether(self, iol_sim_module_link(entry->module)->type) ||
           (entry->tether = iol_tether_create(&place, error));
}

iol_sim_module *iol_station_plug(iol_station *station, const iol_bp_type *type, iol_error *error) {
    if (station->module_count == IOL_STATION_MAX_MODULES || station->last_serial == UINT32_MAX) {
        iol_fail_input(error,
                       "there is room for %d simulated modules, with serial numbers up to %u",
                       IOL_STATION_MAX_MODULES, UINT32_MAX);
        return NULL;
    }
    uint32_t serial = ++station->last_serial;
    for (unsigned i = 0; station->plant && type == &iol_bp_motor && i < IOL_BAGGAGE_SECTIONS; i++) {
        if (!iol_sim_module_is_plugged(iol_station_module_at(station, i))) {
            return iol_baggage_plant_replace(station->plant, i, serial, error)
                       ? iol_station_module_at(station, i)
                       : NULL;
        }
    }
    iol_station_module entry = {.module = iol_sim_module_create(station->bus, type, serial, error)};
    if (!entry.module || !wire_up(station, &entry, error)) {
        discard(&entry);
        return NULL;
    }
    station->modules[station->module_count++] = entry;
    return entry.module;
}

/* "motor=3", "motor" or "3". */
static bool plug_item(iol_station *self, char *item, iol_error *error) {
    const char *count_text = item;
    const iol_bp_type *type = &iol_bp_digital;
    if (!strchr("+-0123456789", item[0])) {
        char *rest = item;
        type = iol_rack_type_named(strsep(&rest, "="), error);
        count_text = rest ? rest : "1";
    }
    uint64_t count = 0;
    if (!type || !iol_parse_unsigned(count_text, IOL_BP_MAX_MAC, &count, error)) {
        return iol_fail_in(error, "the modules");
    }
    for (; count > 0; count--) {
        if (iol_station_module_at(self, IOL_BP_MAX_MAC - 1)) {
            return iol_fail_input(error, "a rack holds %d modules", IOL_BP_MAX_MAC);
        }
        if (!iol_station_plug(self, type, error)) {
            return false;
        }
    }
    return true;
}

static bool plug_all(iol_station *self, iol_error *error) {
    const iol_station_options *options = &self->options;
    if ((options->iodd && !(self->iodd = iol_iodd_load(options->iodd, NULL, error))) ||
        (options->baggage && !(self->plant = iol_baggage_plant_create(self->bus, error)))) {
        return false;
    }
    uint32_t taken = self->plant ? IOL_BAGGAGE_SECTIONS : 0;
    self->last_serial = options->first_serial > taken ? options->first_serial - 1 : taken;
    char *list = strdup(options->modules ? options->modules : "");
    bool ok = list || iol_fail_memory(error);
    char *rest = NULL;
    for (char *item = ok ? strtok_r(list, ", ", &rest) : NULL; ok && item;
         item = strtok_r(NULL, ", ", &rest)) {
        ok = plug_item(self, item, error);
    }
    free(list);
    return ok;
}

/* ---- The whole ---- */

static bool start_controller(iol_station *self, iol_error *error) {
    const iol_rack_options options = {.registry = self->folder.registry,
                                      .poll_period_ms = self->options.poll_period_ms,
                                      .missed_polls = self->options.missed_polls,
                                      .on_module = on_module,
                                      .on_log = on_log,
                                      .user = self};
    if (!(self->rack = iol_rack_create(self->bus, &options, error))) {
        return false;
    }
    for (iol_rack_module *module = NULL; (module = iol_rack_next(self->rack, module));) {
        on_module(self, module);
        /* What is plugged in later is new to the registry. */
        uint32_t serial = module->link.serial;
        self->last_serial =
            serial > self->last_serial && serial < INT32_MAX ? serial : self->last_serial;
    }
    return !self->plant ||
           (self->program = iol_baggage_program_create(self->sim, self->rack, error));
}

static bool start(iol_station *self, iol_error *error) {
    const iol_station_options *options = &self->options;
    if ((options->folder && !iol_station_folder_open(&self->folder, options->folder, error)) ||
        !(self->sim = iol_sim_create(options->seed, error)) ||
        !(self->bus = iol_can_bus_create(self->sim, 0, error)) ||
        !(self->loop = iol_loop_create(self->sim, (iol_pace){.slack_ns = SLACK_NS}, error))) {
        return false;
    }
    iol_can_bus_set_faults(self->bus, options->faults);
    return plug_all(self, error) && (options->no_controller || start_controller(self, error)) &&
           (!options->bus ||
            (self->bridge = iol_can_bridge_create(self->bus, self->loop, options->bus, error))) &&
           (!options->candump || open_candump(self, error)) &&
           (!options->is_live || (self->socket = iol_station_socket_open(self, error)));
}

iol_station *iol_station_create(const iol_station_options *options, iol_error *error) {
    iol_station *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->options = *options;
    self->folder.descriptor = -1;
    if (!start(self, error)) {
        iol_station_destroy(self);
        return NULL;
    }
    return self;
}

void iol_station_destroy(iol_station *station) {
    if (!station) {
        return;
    }
    while (station->tethers) {
        iol_station_tether *entry = station->tethers;
        station->tethers = entry->next;
        iol_tether_destroy(entry->tether);
        free(entry);
    }
    iol_baggage_program_destroy(station->program);
    iol_rack_destroy(station->rack);
    iol_station_socket_close(station->socket);
    for (size_t i = 0; i < station->module_count; i++) {
        discard(&station->modules[i]);
    }
    iol_baggage_plant_destroy(station->plant);
    iol_iodd_free(station->iodd);
    iol_can_bridge_destroy(station->bridge);
    iol_output_discard(&station->candump);
    iol_loop_destroy(station->loop);
    iol_can_bus_destroy(station->bus);
    iol_sim_destroy(station->sim);
    iol_station_folder_close(&station->folder);
    free(station);
}

bool iol_station_run(iol_station *station, uint64_t duration_ns, iol_error *error) {
    if (!station->options.is_live) {
        iol_sim_run(station->sim, duration_ns);
    } else if (!iol_loop_run(station->loop, duration_ns, error)) {
        return false;
    }
    iol_rack *rack = station->rack;
    return (!station->bridge || iol_can_bridge_check(station->bridge, error)) &&
           (!rack || !rack->is_unsaved || iol_registry_save(rack, error)) &&
           (!station->candump.stream || finish_candump(station, error));
}

void iol_station_stop(iol_station *station) {
    iol_loop_stop(station->loop);
}
