#include "host/gateway/record.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/arena.h"
#include "host/base/parse.h"
#include "host/gateway/bench_file.h"
#include "host/gateway/rest.h"

/* A port's record is {declared: {device, configuration}, device, ioddName, configuration, backup}.
 * An uploaded device has its IODD beside it. */
#define PORT_KIND "port"
#define IODD_KIND "port-iodd"
#define MASTER_KIND "master"

/* A device may take 500 ms to fall back to SIO. */
#define MODE_CHANGE_NS (2 * IOL_SECOND)

typedef struct key {
    char text[sizeof "4294967295/4294967295"];
} key;

static key key_of(unsigned master, unsigned port) {
    key made;
    snprintf(made.text, sizeof made.text, port ? "%u/%u" : "%u", master, port);
    return made;
}

static json_t *declared(const iol_gateway_port *port, const char *name) {
    return iol_bench_file_member(port->gateway->bench, port->master->number, port->number, name);
}

static bool fail_in_file(const iol_gateway_port *port, iol_error *error) {
    return iol_fail_in(error, "%s: master %u: port %u", port->gateway->options.bench_file,
                       port->master->number, port->number);
}

/* ---- Loading ---- */

static void drop_if_outdated(iol_gateway_port *port, const char *name, const char *companion) {
    const json_t *then = json_object_get(json_object_get(port->record, "declared"), name);
    const json_t *now = declared(port, name);
    if ((!then && !now) || json_equal(then, now)) {
        return;
    }
    json_object_del(port->record, companion);
    if (json_object_del(port->record, name) == 0) {
        iol_log_write(port->gateway, port, IOL_LOG_NOTICE,
                      "the bench file has another %s now, which replaces the stored one", name);
    }
}

static iol_port_settings settings_of(iol_gateway_port *port) {
    iol_port_settings defaults = {.config.mode = IOL_MODE_AUTOSTART};
    snprintf(defaults.alias, sizeof defaults.alias, "master%uport%u", port->master->number,
             port->number);
    iol_port_settings settings = defaults;
    const json_t *stored = json_object_get(port->record, "configuration");
    const json_t *configuration = stored ? stored : declared(port, "configuration");
    iol_fault fault;
    if (configuration && !iol_rest_read_settings(configuration, &settings, &fault)) {
        iol_log_write(port->gateway, port, IOL_LOG_WARNING, "stored configuration: %s",
                      fault.error.message);
    }
    if (!iol_port_may_be_named(port, settings.alias)) {
        iol_log_write(port->gateway, port, IOL_LOG_WARNING, "the alias \"%s\" is another port's",
                      settings.alias);
        memcpy(settings.alias, defaults.alias, sizeof settings.alias);
    }
    return settings;
}

bool iol_record_load(iol_gateway_port *port, iol_error *error) {
    key name = key_of(port->master->number, port->number);
    if (!iol_store_read_json(port->gateway->store, PORT_KIND, name.text, &port->record, error)) {
        return false;
    }
    drop_if_outdated(port, "device", "ioddName");
    drop_if_outdated(port, "configuration", "backup");
    port->settings = settings_of(port);
    const char *backup = json_string_value(json_object_get(port->record, "backup"));
    size_t length = 0;
    if (backup && iol_parse_octets(backup, port->backup.octets, IOL_MAX_BACKUP, &length, NULL)) {
        port->backup.length = (uint16_t)length;
    }
    return true;
}

/* Ports with the same file share its model. */
static iol_description *description_at(iol_gateway *gateway, const char *path, iol_error *error) {
    for (const iol_gateway_port *each = gateway->ports; each; each = each->next) {
        iol_description *description = each->own_description;
        if (description && !description->content && strcmp(description->name, path) == 0) {
            return iol_description_hold(description);
        }
    }
    return iol_description_load(path, error);
}

static bool attach_with_file(iol_gateway_port *port, json_t *spec, const char *path,
                             iol_error *error) {
    iol_description *description = description_at(port->gateway, path, error);
    bool ok = description && iol_port_attach(port, spec, description, error);
    iol_description_release(description);
    return ok;
}

static bool plug_argument(iol_gateway_port *port, const char *path, iol_error *error) {
    json_t *spec = json_object();
    bool ok = spec ? attach_with_file(port, spec, path, error) : iol_fail_memory(error);
    json_decref(spec);
    return ok;
}

static bool plug_declared(iol_gateway_port *port, iol_error *error) {
    json_t *spec = declared(port, "device");
    const json_t *iodd = json_object_get(spec, "iodd");
    if (!iodd) {
        return iol_port_attach(port, spec, NULL, error);
    }
    if (!json_is_string(iodd)) {
        return iol_fail_input(error, "\"iodd\" must be a path");
    }
    char *path = iol_gateway_path(port->gateway, json_string_value(iodd), error);
    bool ok = path && attach_with_file(port, spec, path, error);
    free(path);
    return ok;
}

static bool plug_stored(iol_gateway_port *port, json_t *spec, iol_error *error) {
    const char *name = json_string_value(json_object_get(port->record, "ioddName"));
    key at = key_of(port->master->number, port->number);
    char *content = NULL;
    size_t size = 0;
    if (name && !iol_store_read(port->gateway->store, IODD_KIND, at.text, &content, &size, error)) {
        return false;
    }
    iol_description *description = content ? iol_description_of(name, content, size, error) : NULL;
    bool ok = (!content || description) && iol_port_attach(port, spec, description, error);
    iol_description_release(description);
    free(content);
    return ok;
}

bool iol_record_plug(iol_gateway_port *port, iol_error *error) {
    const iol_gateway_options *options = &port->gateway->options;
    if (port->master->number == 1 && port->number <= options->iodd_count) {
        return plug_argument(port, options->iodds[port->number - 1], error);
    }
    json_t *stored = json_object_get(port->record, "device");
    if (!stored) {
        return plug_declared(port, error) || fail_in_file(port, error);
    }
    /* The user has no file to mend here, so the bench starts without it. */
    if (json_is_object(stored) && !plug_stored(port, stored, error)) {
        iol_log_write(port->gateway, port, IOL_LOG_ERROR, "stored device: %s", error->message);
    }
    return true;
}

bool iol_record_load_tags(iol_gateway *gateway, iol_gateway_master *master, iol_error *error) {
    key name = key_of(master->number, 0);
    return iol_store_read_json(gateway->store, MASTER_KIND, name.text, &master->tags, error);
}

/* ---- Storing ---- */

static json_t *copy_of(json_t *object) {
    return object ? json_copy(object) : json_object();
}

bool iol_record_set_tags(iol_gateway *gateway, iol_gateway_master *master, json_t *tags,
                         iol_error *error) {
    json_t *merged = copy_of(master->tags);
    key name = key_of(master->number, 0);
    bool ok = (json_object_update(merged, tags) == 0 || iol_fail_memory(error)) &&
              iol_gateway_save(gateway, MASTER_KIND, name.text, merged, error);
    json_decref(ok ? master->tags : merged);
    master->tags = ok ? merged : master->tags;
    return ok;
}

/* Takes `changes` and lays them over the record. With a device among them, its IODD is replaced. */
static bool save(iol_gateway_port *port, json_t *changes, const iol_description *upload,
                 iol_error *error) {
    json_t *record = iol_json_set(copy_of(port->record), "declared",
                                  json_pack("{sO* sO*}", "device", declared(port, "device"),
                                            "configuration", declared(port, "configuration")));
    size_t count = json_object_get(changes, "device") ? 2 : 1;
    char *text = json_object_update(record, changes) == 0 ? iol_json_dump(record) : NULL;
    json_decref(changes);
    key name = key_of(port->master->number, port->number);
    const iol_document documents[] = {
        {PORT_KIND, name.text, text, text ? strlen(text) : 0},
        {IODD_KIND, name.text, upload ? upload->content : NULL, upload ? upload->size : 0},
    };
    bool ok =
        text ? iol_gateway_write(port->gateway, documents, count, error) : iol_fail_memory(error);
    free(text);
    json_decref(ok ? port->record : record);
    port->record = ok ? record : port->record;
    return ok;
}

/* Only making a device shows whether it can be made. On a spare line, the one in place is safe. */
static bool try_out(const iol_gateway_port *port, json_t *spec, const iol_description *description,
                    iol_error *error) {
    const iol_device_kind *kind = iol_device_kind_of(spec, error);
    iol_gateway_port spare = *port;
    spare.line = kind ? iol_sim_port_create(port->gateway->sim, NULL, error) : NULL;
    void *device = spare.line ? kind->create(&spare, spec, description, error) : NULL;
    if (device) {
        kind->destroy(&spare, device);
    }
    iol_sim_port_destroy(spare.line);
    return device != NULL;
}

bool iol_port_plug(iol_gateway_port *port, json_t *spec, iol_description *description,
                   iol_error *error) {
    if (!port->line) {
        return iol_fail_input(error, "this port belongs to a remote master");
    }
    if (spec && !try_out(port, spec, description, error)) {
        return false;
    }
    json_t *changes =
        json_pack("{sO? ss?}", "device", spec, "ioddName", description ? description->name : NULL);
    if (!save(port, changes, description, error) ||
        !iol_port_attach(port, spec, description, error)) {
        return false;
    }
    iol_log_write(port->gateway, port, IOL_LOG_INFO, "%s was %s",
                  description ? description->iodd->device_name : "the device",
                  spec ? "plugged in" : "taken off");
    return true;
}

static bool is_same_config(const iol_port_config *a, const iol_port_config *b) {
    return a->mode == b->mode && a->validation == b->validation &&
           a->cycle_time_us == b->cycle_time_us && a->vendor_id == b->vendor_id &&
           a->device_id == b->device_id;
}

static bool apply(iol_gateway_port *port, const iol_port_settings *settings, bool restarts,
                  iol_error *error) {
    uint16_t refusal = restarts ? port->ops->configure(port, &settings->config) : IOL_ISDU_OK;
    port->settings = *settings;
    port->backup.length = restarts ? 0 : port->backup.length;
    iol_port_sample(port);
    iol_port_changed(port);
    return !refusal ||
           iol_fail(error, IOL_ERROR_COMMUNICATION,
                    "the configuration is stored, but the master has not taken it (0x%04X)",
                    refusal);
}

static bool is_available(void *user) {
    const iol_gateway_port *port = user;
    iol_port_status status;
    port->ops->status(port, &status);
    return status.state != IOL_PORT_NOT_AVAILABLE;
}

bool iol_port_configure(iol_gateway_port *port, const iol_port_settings *settings,
                        iol_error *error) {
    bool restarts = !is_same_config(&port->settings.config, &settings->config);
    json_t *changes = json_pack("{so}", "configuration", iol_rest_settings_json(settings));
    if (restarts) {
        changes = iol_json_set(changes, "backup", json_null());
    }
    if (!save(port, changes, NULL, error)) {
        return false;
    }
    iol_log_write(port->gateway, port, IOL_LOG_INFO, "the port was configured");
    bool is_in_reach = is_available(port);
    bool ok = apply(port, settings, restarts, error);
    if (ok && is_in_reach) {
        iol_gateway_wait(port->gateway, is_available, port, MODE_CHANGE_NS);
    }
    return ok;
}

bool iol_record_flush(iol_gateway_port *port, iol_error *error) {
    if (!port->backup_unsaved) {
        return true;
    }
    port->backup_unsaved = false;
    json_t *hex = iol_json_hex(port->backup.octets, port->backup.length);
    bool ok = save(port, json_pack("{so}", "backup", hex), NULL, error);
    port->backup_unsaved |= !ok;
    return ok;
}

bool iol_port_set_backup(iol_gateway_port *port, const iol_backup *backup, iol_error *error) {
    static const uint8_t none[IOL_BACKUP_HEADER] = {0};
    uint16_t refusal = backup->length ? port->ops->set_backup(port, backup->octets, backup->length)
                                      : port->ops->set_backup(port, none, sizeof none);
    if (refusal) {
        return iol_fail(error, IOL_ERROR_REFUSED, "the master refuses this set (0x%04X)", refusal);
    }
    iol_port_backup_changed(port, backup);
    return iol_record_flush(port, error);
}

bool iol_record_forget_all(iol_gateway *gateway, iol_error *error) {
    static const iol_document all[] = {
        {.kind = PORT_KIND}, {.kind = IODD_KIND}, {.kind = MASTER_KIND}};
    if (!iol_gateway_write(gateway, all, IOL_COUNT(all), error)) {
        return false;
    }
    for (iol_gateway_port *port = gateway->ports; port; port = port->next) {
        json_decref(port->record);
        json_decref(port->master->tags);
        port->record = port->master->tags = NULL;
        port->settings.alias[0] = '\0';
    }
    bool ok = true;
    for (iol_gateway_port *port = gateway->ports; port; port = port->next) {
        iol_port_settings settings = settings_of(port);
        port->iq_input = port->iq_output = false;
        ok &= apply(port, &settings, true, error);
        ok &= !port->line || iol_record_plug(port, error);
    }
    return ok;
}
