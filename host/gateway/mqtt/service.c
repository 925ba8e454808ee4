/* Where the client's configuration and topics come from: the command line, or else what was stored,
 * or else the bench file. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "host/gateway/mqtt/mqtt.h"
#include "host/gateway/parts.h"

#define KIND "mqtt"
#define CONFIGURATION "configuration"
#define TOPICS "topics"

/* Settings that are not part of the REST interface's configuration. */
static const char *const own_settings[] = {"clientId", "caFile", "format", "outputs",
                                           "watchdog", TOPICS,   NULL};

static void use_config(iol_mqtt *self, const iol_mqtt_config *config) {
    if (!self->config.active) {
        self->next_log_id = self->gateway->log.count + 1;
    }
    self->config = *config;
    iol_mqtt_link_configure(self->link, config);
}

/* Takes the topics. Those that stay go on where they are. */
static void use_topics(iol_mqtt *self, iol_mqtt_topics *topics) {
    size_t at = 0;
    for (size_t i = 0; i < topics->count; i++) {
        iol_mqtt_topic *topic = &topics->items[i];
        while (at < self->topics.count && self->topics.items[at].id < topic->id) {
            at++;
        }
        iol_mqtt_topic *old = at < self->topics.count ? &self->topics.items[at] : NULL;
        if (old && json_equal(old->definition, topic->definition)) {
            topic->progress = old->progress;
            old->progress.payload = NULL;
        } else {
            topic->progress.first_log_id = self->gateway->log.count + 1;
        }
    }
    iol_mqtt_free_topics(&self->topics);
    self->topics = *topics;
    self->ports_changed = true;
}

/* Takes the definitions. */
static bool use_definitions(iol_mqtt *self, json_t *definitions, iol_fault *fault) {
    iol_mqtt_topics topics;
    if (!iol_mqtt_read_topics(definitions, self->client_id, &topics, fault)) {
        if (topics.items) {
            iol_error_prefix(&fault->error, "topic %zu", topics.count + 1);
        }
        iol_mqtt_free_topics(&topics);
        return false;
    }
    use_topics(self, &topics);
    return true;
}

bool iol_mqtt_save_config(iol_mqtt *mqtt, const iol_mqtt_config *config, iol_error *error) {
    json_t *document = iol_mqtt_config_json(config, true);
    json_t *old = iol_mqtt_config_json(&mqtt->config, true);
    bool saved = document ? iol_gateway_save(mqtt->gateway, KIND, CONFIGURATION, document, error)
                          : iol_fail_memory(error);
    if (saved && !json_equal(document, old)) {
        use_config(mqtt, config);
    }
    json_decref(document);
    json_decref(old);
    return saved;
}

bool iol_mqtt_save_topics(iol_mqtt *mqtt, iol_mqtt_topics *topics, iol_error *error) {
    if (!iol_gateway_save(mqtt->gateway, KIND, TOPICS, topics->definitions, error)) {
        iol_mqtt_free_topics(topics);
        return false;
    }
    mqtt->covers_all_ports = false;
    use_topics(mqtt, topics);
    return true;
}

static void follow_ports(iol_mqtt *self) {
    iol_fault fault = {0};
    if (self->covers_all_ports &&
        !use_definitions(self, iol_mqtt_topics_for_all(self->gateway, self->by_iodd), &fault)) {
        iol_log_write(self->gateway, NULL, IOL_LOG_ERROR, "MQTT: %s", fault.error.message);
    }
    for (size_t i = 0; i < self->topics.count; i++) {
        iol_mqtt_topic *topic = &self->topics.items[i];
        topic->port = iol_port_named(self->gateway, topic->alias);
        topic->progress.is_current = false;
    }
    self->ports_changed = false;
}

static void on_port(void *user, iol_gateway_port *port) {
    (void)port;
    iol_mqtt *self = user;
    self->ports_changed = true;
}

static void on_tick(void *user) {
    iol_mqtt *self = user;
    if (self->ports_changed) {
        follow_ports(self);
    }
    iol_mqtt_serve_outputs(self);
    if (self->config.active) {
        iol_mqtt_publish(self);
    }
}

/* ---- Settings ---- */

static const json_t *from_command_line(const iol_mqtt *self, const char *name) {
    return json_object_get(json_object_get(self->gateway->options.settings, iol_mqtt_service.name),
                           name);
}

static bool config_from_settings(const iol_mqtt *self, iol_mqtt_config *config, iol_fault *fault) {
    *config = (iol_mqtt_config){.keep_alive_s = IOL_MQTT_DEFAULT_KEEP_ALIVE_S};
    if (!self->settings) {
        return true;
    }
    bool has_server = json_object_get(self->settings, "serverAddress");
    json_t *object = json_pack("{s:s}", "clientMode", has_server ? "ACTIVE" : "INACTIVE");
    bool read = json_object_update(object, self->settings) == 0 || iol_fail_memory(&fault->error);
    for (const char *const *name = own_settings; *name; name++) {
        json_object_del(object, *name);
    }
    /* The environment may have one for another bench. */
    if (!json_object_get(object, "username") && from_command_line(self, "password")) {
        json_object_del(object, "password");
    }
    read = read && iol_mqtt_read_config(object, config, fault);
    json_decref(object);
    return read;
}

static bool topics_from_settings(iol_mqtt *self, iol_fault *fault) {
    json_t *given = NULL;
    if (self->settings && !iol_field_nested(self->settings, TOPICS, JSON_ARRAY, &given, fault)) {
        return false;
    }
    self->covers_all_ports = !given && json_object_get(self->settings, "serverAddress");
    if (self->covers_all_ports) {
        return use_definitions(self, iol_mqtt_topics_for_all(self->gateway, self->by_iodd), fault);
    }
    json_t *definitions = json_array();
    for (size_t i = 0; i < json_array_size(given); i++) {
        definitions = iol_mqtt_append_topic(definitions, json_array_get(given, i), fault);
        if (!definitions) {
            return false;
        }
    }
    return use_definitions(self, definitions, fault);
}

/* No two gateways on a host share a state folder, and it is the same after a restart. */
static void make_client_id(iol_mqtt *self) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host - 1);
    char resolved[PATH_MAX];
    const char *folder = self->gateway->options.state_folder;
    folder = realpath(folder, resolved) ? resolved : folder;
    uLong sum = crc32_z(0, (const Bytef *)host, strlen(host));
    sum = crc32_z(sum, (const Bytef *)folder, strlen(folder));
    snprintf(self->client_id, sizeof self->client_id, "iolab-%08lx", sum);
}

static bool read_client_id(iol_mqtt *self, iol_fault *fault) {
    const char *given = NULL;
    if (!iol_field_text(self->settings, "clientId", IOL_MQTT_MAX_CLIENT_ID, &given, fault)) {
        return false;
    }
    if (given &&
        snprintf(self->client_id, sizeof self->client_id, "%s", given) > IOL_MQTT_MAX_CLIENT_ID) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "clientId has more than %d octets",
                          IOL_MQTT_MAX_CLIENT_ID);
    }
    return iol_mqtt_check_topic_name(self->client_id, "clientId", fault);
}

static bool read_ca_file(iol_mqtt *self, iol_fault *fault) {
    const char *path = NULL;
    if (!iol_field_text(self->settings, "caFile", PATH_MAX, &path, fault)) {
        return false;
    }
    if (!path) {
        return true;
    }
    self->ca_file = from_command_line(self, "caFile")
                        ? strdup(path)
                        : iol_gateway_path(self->gateway, path, &fault->error);
    if (!self->ca_file) {
        return iol_fail_memory(&fault->error);
    }
    return access(self->ca_file, R_OK) == 0 ||
           iol_fail_input(&fault->error, "%s: %s", self->ca_file, strerror(errno));
}

static bool read_outputs(iol_mqtt *self, iol_fault *fault) {
    bool takes_outputs = false;
    if (!iol_field_flag(self->settings, "outputs", &takes_outputs, fault) ||
        !iol_field_watchdog(self->settings, &self->watchdog_ms, fault)) {
        return false;
    }
    if (takes_outputs) {
        snprintf(self->filter, sizeof self->filter, "%s/rack/+/+/set", self->client_id);
    }
    return !takes_outputs || iol_gateway_rack(self->gateway) ||
           iol_fail_input(&fault->error, "it sets only the outputs of a rack, and there is none");
}

static bool read_own_settings(iol_mqtt *self, iol_fault *fault) {
    make_client_id(self);
    if (!self->settings) {
        return true;
    }
    int format = 0;
    if (!json_is_object(self->settings)) {
        return iol_refuse(fault, IOL_CODE_BAD_TYPE, "the settings must be an object");
    }
    bool read = read_client_id(self, fault) && read_ca_file(self, fault) &&
                read_outputs(self, fault) &&
                iol_field_choice(self->settings, "format", iol_mqtt_format_names, &format, fault);
    self->by_iodd = format != 0;
    return read;
}

static bool load_config(iol_mqtt *self, iol_mqtt_config *config, iol_fault *fault) {
    json_t *stored = NULL;
    if (!config_from_settings(self, config, fault) ||
        !iol_store_read_json(self->gateway->store, KIND, CONFIGURATION, &stored, &fault->error)) {
        return false;
    }
    bool loaded = true;
    if (stored && !from_command_line(self, "serverAddress")) {
        *config = (iol_mqtt_config){0};
        loaded = iol_mqtt_read_config(stored, config, fault);
    }
    json_decref(stored);
    return loaded;
}

static bool load_topics(iol_mqtt *self, iol_fault *fault) {
    json_t *stored = NULL;
    if (!topics_from_settings(self, fault) ||
        !iol_store_read_json(self->gateway->store, KIND, TOPICS, &stored, &fault->error)) {
        return false;
    }
    self->covers_all_ports = self->covers_all_ports && !stored;
    return !stored || use_definitions(self, stored, fault);
}

/* ---- The service ---- */

static void release(iol_mqtt *self) {
    iol_mqtt_link_destroy(self->link);
    iol_mqtt_free_topics(&self->topics);
    free(self->ca_file);
    free(self);
}

static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    iol_mqtt *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->gateway = gateway;
    self->settings = settings;
    iol_mqtt_config config;
    iol_fault fault = {0};
    if (read_own_settings(self, &fault) && load_config(self, &config, &fault) &&
        load_topics(self, &fault)) {
        self->link = iol_mqtt_link_create(self->client_id, self->ca_file,
                                          self->filter[0] ? self->filter : NULL, &fault.error);
    }
    if (!self->link) {
        *error = fault.error;
        iol_error_prefix(error, "mqtt");
        release(self);
        return NULL;
    }
    use_config(self, &config);
    self->subscriber = (iol_subscriber){.on_port = on_port, .on_tick = on_tick, .user = self};
    iol_gateway_subscribe(gateway, &self->subscriber);
    return self;
}

/* The link's thread never takes the turn, so it can be ended here. */
static void destroy(void *user) {
    iol_mqtt *self = user;
    iol_gateway_unsubscribe(self->gateway, &self->subscriber);
    release(self);
}

static bool reset(void *user, iol_error *error) {
    iol_mqtt *self = user;
    iol_mqtt_config config;
    iol_fault fault = {0};
    if (!iol_gateway_save(self->gateway, KIND, TOPICS, NULL, error) ||
        !iol_gateway_save(self->gateway, KIND, CONFIGURATION, NULL, error)) {
        return false;
    }
    if (!config_from_settings(self, &config, &fault) || !topics_from_settings(self, &fault)) {
        *error = fault.error;
        return false;
    }
    use_config(self, &config);
    return true;
}

static void announce(void *user, FILE *stream) {
    const iol_mqtt *self = user;
    if (self->config.active) {
        fprintf(stream, "MQTT: %zu topics to %s, as %s\n", self->topics.count, self->config.address,
                self->client_id);
    }
}

const iol_service iol_mqtt_service = {
    .name = "mqtt",
    .start = start,
    .destroy = destroy,
    .reset = reset,
    .announce = announce,
};
