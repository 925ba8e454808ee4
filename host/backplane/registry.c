/* The registry's file: JSON, with a version. Only settings that differ from the type's are in it.
 */
#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "host/backplane/rack.h"
#include "host/base/file.h"
#include "host/base/json.h"
#include "host/base/lines.h"

#define VERSION 1
#define SIZE_LIMIT (16 * IOL_MEGABYTE)
#define FILE_MODE 0666

/* ---- Reading ---- */

static const iol_bp_type *type_named(const iol_rack *rack, const char *name, iol_error *error) {
    const iol_bp_type *const *type = rack->options.types;
    while (*type && strcmp((*type)->name, name) != 0) {
        type++;
    }
    if (!*type) {
        iol_fail_input(error, "\"%s\" is no module type", name);
    }
    return *type;
}

static bool read_settings(const iol_bp_type *type, json_t *object, int32_t *settings,
                          iol_error *error) {
    for (unsigned i = 0; i < iol_bp_setting_count(type); i++) {
        settings[i] = iol_bp_setting_at(type, i).initial;
    }
    if (object && !json_is_object(object)) {
        return iol_fail_input(error, "\"settings\" must be an object");
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(object, name, value) {
        unsigned index = 0;
        if (!iol_rack_find_setting(type, name, &index, error)) {
            return false;
        }
        iol_bp_setting range = iol_bp_setting_at(type, index);
        json_int_t number = json_integer_value(value);
        if (!json_is_integer(value) || number < range.min || number > range.max) {
            return iol_fail_input(error, "%s must be %d to %d", name, range.min, range.max);
        }
        settings[index] = (int32_t)number;
    }
    return true;
}

static bool read_template(iol_rack *rack, json_t *object, iol_error *error) {
    const char *type_name = NULL;
    const char *prefix = NULL;
    json_t *settings = NULL;
    json_error_t fault;
    if (json_unpack_ex(object, &fault, 0, "{ss ss s?o}", "type", &type_name, "prefix", &prefix,
                       "settings", &settings) != 0) {
        return iol_fail_input(error, "%s", fault.text);
    }
    const iol_bp_type *type = type_named(rack, type_name, error);
    if (!type || !iol_rack_check_name(prefix, IOL_RACK_PREFIX_LENGTH, error)) {
        return false;
    }
    iol_rack_template *template = iol_rack_template_of(rack, type);
    snprintf(template->prefix, sizeof template->prefix, "%s", prefix);
    return read_settings(type, settings, template->settings, error);
}

static bool is_new(const iol_rack *rack, const char *name, const iol_bp_type *type,
                   json_int_t serial, iol_error *error) {
    for (const iol_rack_module *other = rack->modules; other; other = other->next) {
        if (other->link.type == type && other->link.serial == serial) {
            return iol_fail_input(error, "%s has the serial number of %s", name, other->name);
        }
    }
    return !iol_rack_find(rack, name, NULL) || iol_fail_input(error, "%s is there twice", name);
}

static bool read_module(iol_rack *rack, json_t *object, iol_error *error) {
    const char *name = NULL;
    const char *type_name = NULL;
    json_int_t serial = 0;
    json_int_t mac = 0;
    json_int_t removal = 0;
    json_int_t removed_at_s = 0;
    json_t *settings = NULL;
    json_error_t fault;
    if (json_unpack_ex(object, &fault, 0, "{ss ss sI s?I s?I s?I s?o}", "name", &name, "type",
                       &type_name, "serial", &serial, "mac", &mac, "removal", &removal, "removedAt",
                       &removed_at_s, "settings", &settings) != 0) {
        return iol_fail_input(error, "%s", fault.text);
    }
    if (serial < 0 || serial > UINT32_MAX || mac < 0 || mac > IOL_BP_MAX_MAC || removal < 0) {
        return iol_fail_input(error, "its serial, mac or removal is out of range");
    }
    const iol_bp_type *type = type_named(rack, type_name, error);
    iol_rack_module *module = NULL;
    if (!type || !iol_rack_check_name(name, IOL_RACK_NAME_SIZE - 1, error) ||
        !is_new(rack, name, type, serial, error) ||
        !(module = iol_rack_append(rack, type, error)) ||
        !read_settings(type, settings, module->link.settings, error)) {
        return false;
    }
    snprintf(module->name, sizeof module->name, "%s", name);
    iol_bp_points_make_safe(&module->link);
    module->link.serial = (uint32_t)serial;
    module->removal = (uint64_t)removal;
    module->removed_at_s = removed_at_s;
    rack->removals = module->removal > rack->removals ? module->removal : rack->removals;
    /* One that was active is expected to answer, and is removed like any other if it does not. */
    if (removal == 0 &&
        !iol_bp_controller_add(&rack->controller, &module->link, (uint32_t)serial, (uint8_t)mac)) {
        return iol_fail_input(error, "more than %d modules are active", IOL_BP_MAX_MAC);
    }
    module->last_mac = removal == 0 ? module->link.mac : (uint8_t)mac;
    module->status = iol_rack_module_status(module);
    return true;
}

static bool read_all(iol_rack *rack, const json_t *root, const char *key,
                     bool (*read_one)(iol_rack *, json_t *, iol_error *), iol_error *error) {
    const json_t *array = json_object_get(root, key);
    if (!json_is_array(array)) {
        return iol_fail_input(error, "\"%s\" must be a list", key);
    }
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (!read_one(rack, json_array_get(array, i), error)) {
            return iol_fail_in(error, "entry %zu of \"%s\"", i + 1, key);
        }
    }
    return true;
}

static bool read_root(iol_rack *rack, const json_t *root, iol_error *error) {
    json_int_t version = json_integer_value(json_object_get(root, "version"));
    if (version > VERSION) {
        return iol_fail_input(error, "version %lld is from a newer iolab", version);
    }
    if (version != VERSION) {
        return iol_fail_input(error, "not a registry: it has no version");
    }
    return read_all(rack, root, "templates", read_template, error) &&
           read_all(rack, root, "modules", read_module, error);
}

static bool load(iol_rack *rack, iol_error *error) {
    char *text = iol_lines_read_all(rack->registry, SIZE_LIMIT, error);
    if (!text) {
        return false;
    }
    json_error_t fault;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &fault);
    free(text);
    if (!root) {
        return iol_fail_input(error, "%s:%d: %s", rack->registry, fault.line, fault.text);
    }
    bool ok = read_root(rack, root, error) || iol_fail_in(error, "%s", rack->registry);
    json_decref(root);
    return ok;
}

/* The registry itself is replaced at each change, and so cannot hold the lock. */
static bool lock(iol_rack *rack, iol_error *error) {
    char *path = NULL;
    if (asprintf(&path, "%s.lock", rack->registry) < 0) {
        return iol_fail_memory(error);
    }
    rack->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, FILE_MODE);
    bool ok = rack->lock >= 0 || iol_fail(error, IOL_ERROR_SYSTEM, "%s: %s", path, strerror(errno));
    free(path);
    return ok &&
           (flock(rack->lock, LOCK_EX | LOCK_NB) == 0 ||
            iol_fail(error, IOL_ERROR_SYSTEM, "%s: another rack is using it", rack->registry));
}

bool iol_registry_open(iol_rack *rack, const char *path, iol_error *error) {
    if (!(rack->registry = strdup(path))) {
        return iol_fail_memory(error);
    }
    return lock(rack, error) && ((access(path, F_OK) != 0 && errno == ENOENT) || load(rack, error));
}

void iol_registry_close(iol_rack *rack) {
    if (rack->lock >= 0) {
        close(rack->lock);
    }
    free(rack->registry);
}

/* ---- Writing. Each of these gives NULL when memory runs out ---- */

static json_t *settings_json(const iol_bp_type *type, const int32_t *settings) {
    json_t *object = json_object();
    char name[IOL_RACK_SETTING_NAME_SIZE];
    for (unsigned i = 0; i < iol_bp_setting_count(type); i++) {
        if (settings[i] != iol_bp_setting_at(type, i).initial) {
            object = iol_json_set(object, iol_rack_setting_name(type, i, name),
                                  json_integer(settings[i]));
        }
    }
    return object;
}

static json_t *module_json(const iol_rack_module *module) {
    const iol_bp_link *link = &module->link;
    json_t *object = json_pack("{ss ss sI si so}", "name", module->name, "type", link->type->name,
                               "serial", (json_int_t)link->serial, "mac", module->last_mac,
                               "settings", settings_json(link->type, link->settings));
    if (link->mac == 0) {
        object = iol_json_set(object, "removal", json_integer((json_int_t)module->removal));
        object = iol_json_set(object, "removedAt", json_integer(module->removed_at_s));
    }
    return object;
}

static json_t *registry_json(const iol_rack *rack) {
    json_t *templates = json_array();
    json_t *modules = json_array();
    for (const iol_bp_type *const *type = rack->options.types; *type; type++) {
        const iol_rack_template *template = iol_rack_template_of(rack, *type);
        if (template->prefix[0]) {
            templates =
                iol_json_append(templates, json_pack("{ss ss so}", "type", (*type)->name, "prefix",
                                                     template->prefix, "settings",
                                                     settings_json(*type, template->settings)));
        }
    }
    for (const iol_rack_module *module = NULL; (module = iol_rack_next(rack, module));) {
        modules = iol_json_append(modules, module_json(module));
    }
    return iol_json_set(iol_json_set(json_pack("{si}", "version", VERSION), "templates", templates),
                        "modules", modules);
}

static bool write_file(const char *path, const json_t *root, iol_error *error) {
    iol_output output;
    char *text = json_dumps(root, JSON_INDENT(2));
    bool ok = (text || iol_fail_memory(error)) && iol_output_open(&output, path, error);
    if (ok) {
        output.is_durable = true;
        fprintf(output.stream, "%s\n", text);
        ok = iol_output_commit(&output, error);
    }
    free(text);
    return ok;
}

bool iol_registry_save(iol_rack *rack, iol_error *error) {
    json_t *root = rack->registry ? registry_json(rack) : NULL;
    bool ok = !rack->registry ||
              (root ? write_file(rack->registry, root, error) : iol_fail_memory(error));
    json_decref(root);
    if (ok) {
        rack->is_unsaved = rack->save_failed = false;
    }
    return ok;
}
