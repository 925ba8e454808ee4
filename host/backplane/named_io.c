/* What users do by name. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "host/backplane/rack.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define MAX_BLINK_MS 60000

bool iol_rack_check_name(const char *name, size_t max_length, iol_error *error) {
    size_t length = strspn(name, LETTERS "0123456789_-");
    return (strspn(name, LETTERS) > 0 && name[length] == '\0' && length <= max_length) ||
           iol_fail_input(
               error,
               "\"%s\" is no name: use up to %zu letters, digits, _ and -, with a letter first",
               name, max_length);
}

static iol_rack_module *find(const iol_rack *rack, const char *name, size_t length,
                             iol_error *error) {
    for (iol_rack_module *module = NULL; (module = iol_rack_next(rack, module));) {
        if (strncasecmp(module->name, name, length) == 0 && module->name[length] == '\0') {
            return module;
        }
    }
    iol_fail_input(error, "no module is named \"%.*s\"", (int)length, name);
    return NULL;
}

iol_rack_module *iol_rack_find(const iol_rack *rack, const char *name, iol_error *error) {
    return find(rack, name, strlen(name), error);
}

iol_rack_module *iol_rack_find_owner(const iol_rack *rack, const char *path, const char **rest,
                                     iol_error *error) {
    size_t length = strcspn(path, ".");
    *rest = path + length + (path[length] == '.');
    return find(rack, path, length, error);
}

bool iol_rack_find_point(const iol_bp_type *type, const char *name, unsigned *index,
                         iol_error *error) {
    for (*index = 0; *index < type->point_count; ++*index) {
        if (strcasecmp(type->points[*index].name, name) == 0) {
            return true;
        }
    }
    return iol_fail_input(error, "%s modules have no point \"%s\"", type->name, name);
}

char *iol_rack_setting_name(const iol_bp_type *type, unsigned index,
                            char name[IOL_RACK_SETTING_NAME_SIZE]) {
    iol_bp_setting setting = iol_bp_setting_at(type, index);
    snprintf(name, IOL_RACK_SETTING_NAME_SIZE, "%s%s%s", setting.point ? setting.point : "",
             setting.point ? "." : "", setting.name);
    return name;
}

bool iol_rack_find_setting(const iol_bp_type *type, const char *name, unsigned *index,
                           iol_error *error) {
    char candidate[IOL_RACK_SETTING_NAME_SIZE];
    for (*index = 0; *index < iol_bp_setting_count(type); ++*index) {
        if (strcasecmp(iol_rack_setting_name(type, *index, candidate), name) == 0) {
            return true;
        }
    }
    return iol_fail_input(error, "%s modules have no setting \"%s\"", type->name, name);
}

iol_rack_status iol_rack_get(const iol_rack *rack, const char *point, int32_t *value) {
    const char *rest = NULL;
    unsigned index = 0;
    const iol_rack_module *module = iol_rack_find_owner(rack, point, &rest, NULL);
    bool found = module && iol_rack_find_point(module->link.type, rest, &index, NULL);
    *value = found ? module->link.values[index] : 0;
    return found ? iol_rack_module_status(module) : IOL_RACK_UNKNOWN;
}

static bool fail_range(const char *name, iol_bp_setting range, int32_t value, iol_error *error) {
    return iol_fail_input(error, "%s must be %d to %d, not %d", name, range.min, range.max, value);
}

bool iol_rack_set(iol_rack *rack, const char *point, int32_t value, iol_error *error) {
    const char *rest = NULL;
    unsigned index = 0;
    iol_rack_module *module = iol_rack_find_owner(rack, point, &rest, error);
    if (!module || !iol_rack_find_point(module->link.type, rest, &index, error)) {
        return false;
    }
    const iol_bp_type *type = module->link.type;
    if (!type->points[index].is_output) {
        return iol_fail_input(error, "%s is an input", point);
    }
    if (module->link.values[index] == value) {
        return true;
    }
    iol_rack_poll(rack);
    return iol_bp_link_set_output(&module->link, index, value) ||
           fail_range(point, iol_bp_point_range(&type->points[index]), value, error);
}

bool iol_rack_blink(iol_rack *rack, const char *name, uint32_t duration_ms, iol_error *error) {
    iol_rack_module *module = iol_rack_find(rack, name, error);
    if (!module) {
        return false;
    }
    if (duration_ms > MAX_BLINK_MS) {
        return iol_fail_input(error, "a module blinks for a minute at most");
    }
    iol_rack_status status = iol_rack_module_status(module);
    if (status != IOL_RACK_GOOD) {
        return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s is %s", module->name,
                        iol_rack_status_name(status));
    }
    iol_bp_link_blink(&module->link, (uint16_t)duration_ms);
    iol_rack_poll(rack);
    return true;
}

/* ---- Changes that are stored ---- */

bool iol_rack_rename(iol_rack *rack, const char *name, const char *new_name, iol_error *error) {
    iol_rack_module *module = iol_rack_find(rack, name, error);
    if (!module || !iol_rack_check_name(new_name, IOL_RACK_NAME_SIZE - 1, error)) {
        return false;
    }
    const iol_rack_module *bearer = iol_rack_find(rack, new_name, NULL);
    if (bearer && bearer != module) {
        return iol_fail_input(error, "the name %s is taken%s", bearer->name,
                              bearer->link.mac ? "" : " by a former module: forget that first");
    }
    char old_name[IOL_RACK_NAME_SIZE];
    memcpy(old_name, module->name, sizeof old_name);
    memmove(module->name, new_name, strlen(new_name) + 1);
    if (!iol_registry_save(rack, error)) {
        memcpy(module->name, old_name, sizeof old_name);
        return false;
    }
    module->is_news = true;
    iol_rack_poll(rack);
    iol_rack_log(rack, false, "%s is now named %s", old_name, module->name);
    return true;
}

static bool check_together(const iol_bp_link *link, iol_error *error) {
    const int32_t *settings = link->settings;
    if (settings[IOL_BP_WATCHDOG_MS] < 2 * settings[IOL_BP_CYCLE_MS]) {
        return iol_fail_input(error, "watchdog_ms (%d) must be at least twice cycle_ms (%d)",
                              settings[IOL_BP_WATCHDOG_MS], settings[IOL_BP_CYCLE_MS]);
    }
    for (unsigned port = 0; link->type == &iol_bp_serial && port < IOL_BP_SERIAL_PORTS; port++) {
        const int32_t *items = &settings[IOL_BP_SERIAL_SETTING(port, 0)];
        if (items[IOL_BP_SERIAL_LOW_PERCENT] >= items[IOL_BP_SERIAL_HIGH_PERCENT]) {
            return iol_fail_input(error, "low_percent (%d) must be below high_percent (%d)",
                                  items[IOL_BP_SERIAL_LOW_PERCENT],
                                  items[IOL_BP_SERIAL_HIGH_PERCENT]);
        }
    }
    return true;
}

bool iol_rack_configure(iol_rack *rack, const char *setting, int32_t value, iol_error *error) {
    const char *rest = NULL;
    unsigned index = 0;
    iol_rack_module *module = iol_rack_find_owner(rack, setting, &rest, error);
    if (!module || !iol_rack_find_setting(module->link.type, rest, &index, error)) {
        return false;
    }
    iol_bp_link *link = &module->link;
    iol_bp_setting range = iol_bp_setting_at(link->type, index);
    int32_t old_value = link->settings[index];
    if (value < range.min || value > range.max) {
        return fail_range(setting, range, value, error);
    }
    if (value == old_value) {
        return true;
    }
    link->settings[index] = value;
    if (!check_together(link, error) || !iol_registry_save(rack, error)) {
        link->settings[index] = old_value;
        return false;
    }
    iol_rack_poll(rack);
    return iol_bp_link_configure(link, index, value);
}

bool iol_rack_forget(iol_rack *rack, const char *name, iol_error *error) {
    iol_rack_module *module = iol_rack_find(rack, name, error);
    if (!module) {
        return false;
    }
    if (module->link.mac != 0) {
        return iol_fail(error, IOL_ERROR_REFUSED, "%s is still in the rack", module->name);
    }
    module->is_forgotten = true;
    module->is_forgotten = iol_registry_save(rack, error);
    iol_rack_poll(rack);
    return module->is_forgotten;
}

bool iol_rack_set_template(iol_rack *rack, const char *name, const char *prefix, iol_error *error) {
    const iol_rack_module *module = iol_rack_find(rack, name, error);
    if (!module || !iol_rack_check_name(prefix, IOL_RACK_PREFIX_LENGTH, error)) {
        return false;
    }
    iol_rack_template *template = iol_rack_template_of(rack, module->link.type);
    iol_rack_template before = *template;
    snprintf(template->prefix, sizeof template->prefix, "%s", prefix);
    memcpy(template->settings, module->link.settings, sizeof template->settings);
    if (!iol_registry_save(rack, error)) {
        *template = before;
        return false;
    }
    return true;
}
