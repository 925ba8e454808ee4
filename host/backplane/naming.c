/* Which name a module gets. It is decided at the end of a round, when all have had their say. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/backplane/rack.h"

void iol_rack_on_stranger(void *user, uint8_t type_code, uint32_t serial) {
    iol_rack *rack = user;
    for (size_t i = 0; i < rack->stranger_count; i++) {
        if (rack->strangers[i].type_code == type_code && rack->strangers[i].serial == serial) {
            rack->strangers[i].answered = true;
            return;
        }
    }
    if (rack->stranger_count < IOL_RACK_MAX_STRANGERS) {
        rack->strangers[rack->stranger_count++] =
            (iol_rack_stranger){.type_code = type_code, .serial = serial, .answered = true};
    }
}

void iol_rack_on_removed(void *user, iol_bp_link *link) {
    iol_rack *rack = user;
    iol_rack_module *module = (iol_rack_module *)link;
    module->removed_at_s = time(NULL);
    rack->is_unsaved = true;
    iol_rack_log(rack, true, "%s (serial number %u) is removed", module->name, link->serial);
}

static bool is_former(const iol_rack_module *module) {
    return iol_rack_module_status(module) == IOL_RACK_REMOVED;
}

/* Those of one round count as removed in the order in which they were last heard. */
static void number_removals(iol_rack *rack) {
    for (;;) {
        iol_rack_module *earliest = NULL;
        for (iol_rack_module *module = rack->modules; module; module = module->next) {
            if (is_former(module) && module->removal == 0 &&
                (!earliest || module->heard_ns < earliest->heard_ns)) {
                earliest = module;
            }
        }
        if (!earliest) {
            return;
        }
        earliest->removal = ++rack->removals;
    }
}

static void purge(iol_rack *rack) {
    int64_t now_s = time(NULL);
    for (iol_rack_module *module = rack->modules; module; module = module->next) {
        if (is_former(module) && module->removed_at_s < now_s - rack->options.keep_former_s) {
            module->is_forgotten = rack->is_unsaved = true;
            iol_rack_log(rack, false, "%s has been away too long, and is forgotten", module->name);
        }
    }
}

static const iol_bp_type *type_of(const iol_rack *rack, const iol_rack_stranger *stranger) {
    const iol_bp_type *const *type = rack->options.types;
    while (*type && (*type)->code != stranger->type_code) {
        type++;
    }
    return *type;
}

static void refuse(const iol_rack *rack, iol_rack_stranger *stranger, const char *reason) {
    if (!stranger->refused) {
        stranger->refused = true;
        iol_rack_log(rack, true, "the module of type %u with serial number %u is left out: %s",
                     stranger->type_code, stranger->serial, reason);
    }
}

static bool has_room(const iol_rack *rack, iol_rack_stranger *stranger) {
    unsigned active = 0;
    for (const iol_rack_module *module = rack->modules; module; module = module->next) {
        active += module->link.mac != 0;
    }
    if (active == IOL_BP_MAX_MAC) {
        refuse(rack, stranger, "all 127 MAC IDs are taken");
    }
    return active < IOL_BP_MAX_MAC;
}

static void admit(iol_rack *rack, iol_rack_module *module, iol_rack_stranger *stranger) {
    iol_bp_controller_add(&rack->controller, &module->link, stranger->serial, module->last_mac);
    module->last_mac = module->link.mac;
    module->removal = 0;
    module->is_news = rack->is_unsaved = true;
    stranger->answered = false;
}

static void welcome_back(iol_rack *rack, iol_rack_stranger *stranger) {
    for (iol_rack_module *module = rack->modules; module; module = module->next) {
        if (is_former(module) && module->link.type->code == stranger->type_code &&
            module->link.serial == stranger->serial && has_room(rack, stranger)) {
            admit(rack, module, stranger);
            iol_rack_log(rack, false, "%s is back", module->name);
        }
    }
}

static bool take_over(iol_rack *rack, const iol_bp_type *type, iol_rack_stranger *stranger) {
    iol_rack_module *latest = NULL;
    unsigned count = 0;
    for (iol_rack_module *module = rack->modules; module; module = module->next) {
        if (is_former(module) && module->link.type == type) {
            latest = !latest || module->removal > latest->removal ? module : latest;
            count++;
        }
    }
    if (!latest) {
        return false;
    }
    admit(rack, latest, stranger);
    if (count == 1) {
        iol_rack_log(rack, false, "serial number %u takes over as %s", stranger->serial,
                     latest->name);
    } else {
        iol_rack_log(rack, true,
                     "serial number %u takes over as %s, the last removed of %u former %s modules: "
                     "check that this is right",
                     stranger->serial, latest->name, count, type->name);
    }
    return true;
}

static void name_from_template(iol_rack *rack, const iol_bp_type *type,
                               iol_rack_stranger *stranger) {
    const iol_rack_template *template = iol_rack_template_of(rack, type);
    const char *prefix = template->prefix[0] ? template->prefix : type->prefix;
    char name[IOL_RACK_NAME_SIZE];
    uint16_t number = 0;
    do {
        snprintf(name, sizeof name, "%.*s%u", IOL_RACK_PREFIX_LENGTH, prefix, ++number);
    } while (iol_rack_find(rack, name, NULL));
    iol_error error;
    iol_rack_module *module = iol_rack_append(rack, type, &error);
    if (!module) {
        refuse(rack, stranger, error.message);
        return;
    }
    memcpy(module->name, name, sizeof name);
    if (template->prefix[0]) {
        memcpy(module->link.settings, template->settings, sizeof template->settings);
    }
    iol_bp_points_make_safe(&module->link);
    admit(rack, module, stranger);
    iol_rack_log(rack, false, "serial number %u is new, and is named %s", stranger->serial, name);
}

static void name_newcomer(iol_rack *rack, iol_rack_stranger *stranger) {
    const iol_bp_type *type = type_of(rack, stranger);
    if (!type) {
        refuse(rack, stranger, "the type is unknown");
        return;
    }
    /* After a quick swap the old module is not removed yet: the new one waits for that. */
    if (!iol_bp_controller_misses(&rack->controller, type) && has_room(rack, stranger) &&
        !take_over(rack, type, stranger)) {
        name_from_template(rack, type, stranger);
    }
}

static int by_serial(const void *a, const void *b) {
    const iol_rack_stranger *left = a;
    const iol_rack_stranger *right = b;
    return left->serial != right->serial ? (left->serial > right->serial ? 1 : -1)
                                         : left->type_code - right->type_code;
}

static void name_strangers(iol_rack *rack) {
    qsort(rack->strangers, rack->stranger_count, sizeof rack->strangers[0], by_serial);
    /* Known modules first, so that no newcomer takes a name whose owner is there. */
    for (size_t i = 0; i < rack->stranger_count; i++) {
        if (rack->strangers[i].answered) {
            welcome_back(rack, &rack->strangers[i]);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < rack->stranger_count; i++) {
        iol_rack_stranger stranger = rack->strangers[i];
        if (stranger.answered) {
            name_newcomer(rack, &stranger);
        }
        if (stranger.answered) {
            stranger.answered = false;
            rack->strangers[kept++] = stranger;
        }
    }
    rack->stranger_count = kept;
}

void iol_rack_on_round(void *user) {
    iol_rack *rack = user;
    number_removals(rack);
    purge(rack);
    name_strangers(rack);
    iol_error error;
    if (rack->is_unsaved && !iol_registry_save(rack, &error) && !rack->save_failed) {
        rack->save_failed = true;
        iol_rack_log(rack, true, "%s; names are not kept until that works again", error.message);
    }
}
