/* The commands that a live station takes. Their operands are as users type them. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/backplane/rack.h"
#include "host/backplane/station_parts.h"
#include "host/base/arena.h"
#include "host/base/json.h"
#include "host/base/parse.h"

#define PATH_SIZE (IOL_RACK_NAME_SIZE + IOL_RACK_SETTING_NAME_SIZE)
#define DEFAULT_BLINK_NS (10 * IOL_SECOND)
#define ANY SIZE_MAX

typedef iol_station_request request;

/* A command adds to `*values`, which becomes NULL when memory runs out. */
static void add_value(json_t **values, const char *owner, const char *item, json_t *value,
                      const char *status) {
    *values = iol_json_append(*values, json_pack("{ss++ so ss}", "name", owner, ".", item, "value",
                                                 value, "status", status));
}

/* Splits "NAME=VALUE". `*value` is NULL without one. */
static bool split(const char *operand, char name[PATH_SIZE], const char **value, iol_error *error) {
    size_t length = strcspn(operand, "=");
    *value = operand[length] ? operand + length + 1 : NULL;
    snprintf(name, PATH_SIZE, "%.*s", (int)length, operand);
    return length < PATH_SIZE || iol_fail_input(error, "\"%s...\" is too long for a name", name);
}

static bool parse_value(const char *text, int32_t *value, iol_error *error) {
    static const char *const words[] = {"off", "on", "false", "true"};
    for (size_t i = 0; i < IOL_COUNT(words); i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *value = i % 2 != 0;
            return true;
        }
    }
    int64_t number = 0;
    bool ok = iol_parse_signed(text, INT32_MIN, INT32_MAX, &number, error);
    *value = (int32_t)number;
    return ok;
}

static const char *const port_names[IOL_BP_IOLINK_PORTS] = {"PORT1", "PORT2", "PORT3", "PORT4"};

static bool find_port(const iol_bp_link *link, const char *name, unsigned *port) {
    for (*port = 0; link->type == &iol_bp_iolink && *port < IOL_BP_IOLINK_PORTS; ++*port) {
        if (strcasecmp(port_names[*port], name) == 0) {
            return true;
        }
    }
    return false;
}

static bool fail_item(const char *module, const char *item, iol_error *error) {
    return iol_fail_input(error, "%s has no point or setting \"%s\"", module, item);
}

/* ---- Named I/O ---- */

static bool matches(const char *wanted, const char *name) {
    return *wanted == '\0' || strcasecmp(wanted, name) == 0;
}

static void add_settings(json_t **values, const char *owner, const iol_bp_link *link,
                         const char *wanted) {
    char name[IOL_RACK_SETTING_NAME_SIZE];
    for (unsigned i = 0; i < iol_bp_setting_count(link->type); i++) {
        if (matches(wanted, iol_rack_setting_name(link->type, i, name))) {
            add_value(values, owner, name, json_integer(link->settings[i]), "good");
        }
    }
}

static bool get_one(request *self, const char *path, json_t **values) {
    const char *wanted = NULL;
    const iol_rack_module *module =
        iol_rack_find_owner(self->station->rack, path, &wanted, &self->error);
    if (!module) {
        return false;
    }
    const iol_bp_link *link = &module->link;
    const char *status = iol_rack_status_name(iol_rack_module_status(module));
    size_t before = json_array_size(*values);
    for (unsigned i = 0; i < link->type->point_count; i++) {
        if (matches(wanted, link->type->points[i].name)) {
            add_value(values, module->name, link->type->points[i].name,
                      json_integer(link->values[i]), status);
        }
    }
    for (unsigned i = 0; link->type == &iol_bp_iolink && i < IOL_BP_IOLINK_PORTS; i++) {
        if (matches(wanted, port_names[i])) {
            json_t *port = iol_station_port_json(link, i);
            bool is_valid = json_is_true(json_object_get(port, "valid"));
            add_value(values, module->name, port_names[i],
                      json_incref(json_object_get(port, "pdIn")),
                      link->alive && !is_valid ? "invalid" : status);
            json_decref(port);
        }
    }
    add_settings(values, module->name, link, wanted);
    return !*values || json_array_size(*values) > before ||
           fail_item(module->name, wanted, &self->error);
}

static bool set_one(request *self, const char *operand, json_t **values) {
    (void)values;
    iol_rack *rack = self->station->rack;
    iol_error *error = &self->error;
    char path[PATH_SIZE];
    const char *text = NULL;
    const char *item = NULL;
    iol_rack_module *module = NULL;
    if (!split(operand, path, &text, error) ||
        !(module = iol_rack_find_owner(rack, path, &item, error))) {
        return false;
    }
    if (!text) {
        return iol_fail_input(error, "write %s=VALUE", path);
    }
    unsigned index = 0;
    int32_t value = 0;
    if (iol_rack_find_point(module->link.type, item, &index, NULL)) {
        return parse_value(text, &value, error) && iol_rack_set(rack, path, value, error);
    }
    if (iol_rack_find_setting(module->link.type, item, &index, NULL)) {
        return parse_value(text, &value, error) && iol_rack_configure(rack, path, value, error);
    }
    if (!find_port(&module->link, item, &index)) {
        return fail_item(module->name, item, error);
    }
    uint8_t outputs[IOL_MAX_PD];
    size_t length = 0;
    iol_rack_poll(rack);
    return iol_parse_octets(text, outputs, sizeof outputs, &length, error) &&
           iol_bp_iolink_pd_out(&module->link, index, outputs, length, true) == IOL_ISDU_OK;
}

/* ---- Management ---- */

static bool rename_module(request *self) {
    return iol_rack_rename(self->station->rack, self->operands[0], self->operands[1], &self->error);
}

static bool forget(request *self) {
    return iol_rack_forget(self->station->rack, self->operands[0], &self->error);
}

static bool set_template(request *self) {
    return iol_rack_set_template(self->station->rack, self->operands[0], self->operands[1],
                                 &self->error);
}

static bool blink(request *self) {
    uint64_t duration_ns = DEFAULT_BLINK_NS;
    if (self->count > 1 && !iol_parse_duration(self->operands[1], &duration_ns, &self->error)) {
        return false;
    }
    uint64_t duration_ms = duration_ns / IOL_MILLISECOND;
    return iol_rack_blink(self->station->rack, self->operands[0],
                          duration_ms < UINT32_MAX ? (uint32_t)duration_ms : UINT32_MAX,
                          &self->error);
}

/* ---- Simulated modules, by name or serial number ---- */

static iol_sim_module *find_simulated(request *self, const char *name) {
    const iol_station *station = self->station;
    iol_rack_module *named = station->rack ? iol_rack_find(station->rack, name, NULL) : NULL;
    iol_sim_module *module = named ? iol_station_module_of(station, &named->link) : NULL;
    uint64_t serial = 0;
    if (iol_parse_unsigned(name, UINT32_MAX, &serial, NULL)) {
        for (size_t i = 0; (module = iol_station_module_at(station, i)) &&
                           iol_sim_module_link(module)->serial != serial;) {
            i++;
        }
    }
    if (!module) {
        iol_fail_input(&self->error, "no simulated module has the name or serial number \"%s\"",
                       name);
    }
    return module;
}

static bool pull(request *self) {
    iol_sim_module *module = find_simulated(self, self->operands[0]);
    if (module) {
        iol_sim_module_plug(module, false);
    }
    return module != NULL;
}

static bool plug(request *self) {
    iol_sim_module *module = find_simulated(self, self->operands[0]);
    if (module) {
        iol_sim_module_plug(module, true);
        return true;
    }
    const iol_bp_type *type = iol_rack_type_named(self->operands[0], &self->error);
    return type ? iol_station_plug(self->station, type, &self->error) != NULL
                : iol_fail_in(&self->error, "not a simulated module");
}

static bool field_one(request *self, const char *operand, json_t **values) {
    char owner[PATH_SIZE];
    const char *text = NULL;
    if (!split(operand, owner, &text, &self->error)) {
        return false;
    }
    char *wanted = owner + strcspn(owner, ".");
    if (*wanted) {
        *wanted++ = '\0';
    }
    iol_sim_module *module = find_simulated(self, owner);
    int32_t value = 0;
    if (!module || text) {
        return module && parse_value(text, &value, &self->error) &&
               iol_sim_module_set_input(module, wanted, value, &self->error);
    }
    const iol_bp_link *link = iol_sim_module_link(module);
    size_t before = json_array_size(*values);
    for (unsigned i = 0; i < link->type->point_count; i++) {
        const char *point = link->type->points[i].name;
        if (matches(wanted, point)) {
            add_value(values, owner, point, json_integer(iol_sim_module_terminal(module, point)),
                      "good");
        }
    }
    add_settings(values, owner, link, wanted);
    return !*values || json_array_size(*values) > before || fail_item(owner, wanted, &self->error);
}

/* ---- ISDUs ---- */

static void on_job_done(iol_smi_job *job) {
    request *self = job->user;
    const iol_request *result = &job->request;
    char hex[2 * IOL_MAX_ISDU_DATA + 1];
    if (job->error) {
        const char *reason = iol_isdu_error_name(job->error);
        bool is_refusal = job->error >= IOL_ISDU_APPLICATION;
        iol_error_set(&self->error, is_refusal ? IOL_ERROR_REFUSED : IOL_ERROR_COMMUNICATION,
                      "index %u: %s (0x%04X)", result->index,
                      reason ? reason : "an error of the vendor's", job->error);
        self->answer(self, NULL);
        return;
    }
    iol_fail_memory(&self->error);
    self->answer(self, result->write
                           ? json_object()
                           : json_pack("{ss}", "data",
                                       iol_format_octets(result->data, result->length, hex)));
}

static bool parse_job(request *self, iol_request *job) {
    char index_text[PATH_SIZE];
    const char *hex = strchr(self->operands[1], '=');
    snprintf(index_text, sizeof index_text, "%.*s", (int)strcspn(self->operands[1], "="),
             self->operands[1]);
    char *subindex_text = index_text;
    strsep(&subindex_text, ".");
    uint64_t index = 0;
    uint64_t subindex = 0;
    size_t length = 0;
    bool ok =
        iol_parse_unsigned(index_text, UINT16_MAX, &index, &self->error) &&
        (!subindex_text || iol_parse_unsigned(subindex_text, UINT8_MAX, &subindex, &self->error)) &&
        (!hex || iol_parse_octets(hex + 1, job->data, sizeof job->data, &length, &self->error));
    job->index = (uint16_t)index;
    job->subindex = (uint8_t)subindex;
    job->write = hex != NULL;
    job->length = (uint8_t)length;
    return ok;
}

static void isdu(request *self) {
    const char *item = NULL;
    unsigned port = 0;
    iol_rack_module *module =
        iol_rack_find_owner(self->station->rack, self->operands[0], &item, &self->error);
    self->job = (iol_smi_job){.on_done = on_job_done, .user = self};
    if (!module ||
        !(find_port(&module->link, item, &port) ||
          iol_fail_input(&self->error, "\"%s\" is no port of an IO-Link master",
                         self->operands[0])) ||
        !parse_job(self, &self->job.request)) {
        self->answer(self, NULL);
        return;
    }
    iol_rack_poll(self->station->rack);
    iol_bp_iolink_submit(&module->link, port, &self->job);
}

static void list(request *self) {
    iol_fail_memory(&self->error);
    self->answer(self, iol_station_report(self->station));
}

/* ---- Dispatch ---- */

/* Each has one of the three functions. */
typedef struct command {
    const char *name;
    size_t min_operands;
    size_t max_operands;
    bool needs_controller;
    bool (*act)(request *self);
    bool (*each)(request *self, const char *operand, json_t **values);
    void (*start)(request *self); /* answers by itself */
} command;

static const command commands[] = {
    {"list", 0, 0, false, .start = list},         {"get", 1, ANY, true, .each = get_one},
    {"set", 1, ANY, true, .each = set_one},       {"isdu", 2, 2, true, .start = isdu},
    {"rename", 2, 2, true, .act = rename_module}, {"blink", 1, 2, true, .act = blink},
    {"forget", 1, 1, true, .act = forget},        {"template", 2, 2, true, .act = set_template},
    {"pull", 1, 1, false, .act = pull},           {"plug", 1, 1, false, .act = plug},
    {"field", 1, ANY, false, .each = field_one},
};

static json_t *carry_out(const command *chosen, request *self) {
    json_t *values = json_array();
    bool ok = !chosen->act || chosen->act(self);
    for (size_t i = 0; ok && chosen->each && i < self->count; i++) {
        ok = chosen->each(self, self->operands[i], &values);
    }
    if (!ok) {
        json_decref(values);
        return NULL;
    }
    iol_fail_memory(&self->error);
    return iol_json_set(json_object(), "values", values);
}

void iol_station_serve(const char *name, iol_station_request *self) {
    const command *chosen = NULL;
    for (size_t i = 0; i < IOL_COUNT(commands); i++) {
        chosen = strcmp(commands[i].name, name) == 0 ? &commands[i] : chosen;
    }
    if (!chosen || self->count < chosen->min_operands || self->count > chosen->max_operands) {
        iol_fail_input(&self->error, "the running rack does not know this form of \"%s\"", name);
        self->answer(self, NULL);
    } else if (chosen->needs_controller && !self->station->rack) {
        iol_fail_input(&self->error, "this rack runs without a controller");
        self->answer(self, NULL);
    } else if (chosen->start) {
        chosen->start(self);
    } else {
        self->answer(self, carry_out(chosen, self));
    }
}
