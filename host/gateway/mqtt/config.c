#include "host/gateway/mqtt/config.h"

#include <mosquitto.h>
#include <string.h>
#include <strings.h>

#include "host/base/parse.h"

#define PLAIN_PORT 1883
#define TLS_PORT 8883
#define MIN_KEEP_ALIVE_S 5 /* libmosquitto's */
#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"

const char *const iol_mqtt_qos_names[] = {"0_ONLY_ONCE", "1_AT_LEAST_ONCE", "2_EXACTLY_ONCE", NULL};

static const char *const modes[] = {"INACTIVE", "ACTIVE", NULL};

bool iol_mqtt_check_topic_name(const char *name, const char *member, iol_fault *fault) {
    if (name[0] == '\0' || name[0] == '$' || mosquitto_pub_topic_check(name) != MOSQ_ERR_SUCCESS ||
        mosquitto_validate_utf8(name, (int)strlen(name)) != MOSQ_ERR_SUCCESS) {
        return iol_refuse(fault, IOL_CODE_BAD_VALUE,
                          "%s must not be empty, begin with $, or have +, # or control characters",
                          member);
    }
    return true;
}

static bool copy_text(const json_t *object, const char *name, char *text, size_t size,
                      iol_fault *fault) {
    const char *given = NULL;
    if (!iol_field_text(object, name, size - 1, &given, fault)) {
        return false;
    }
    if (!given) {
        return true;
    }
    size_t length = strlen(given);
    if (length >= size) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "%s has more than %zu octets", name, size - 1);
    }
    memcpy(text, given, length + 1);
    return true;
}

/* Returns what follows the scheme, or NULL for one that is not MQTT's. */
static const char *skip_scheme(const char *address, bool *tls) {
    static const struct {
        const char *prefix;
        bool tls;
    } schemes[] = {{"mqtt://", false}, {"tcp://", false}, {"mqtts://", true}, {"ssl://", true}};
    for (size_t i = 0; i < sizeof schemes / sizeof *schemes; i++) {
        size_t length = strlen(schemes[i].prefix);
        if (strncasecmp(address, schemes[i].prefix, length) == 0) {
            *tls = schemes[i].tls;
            return address + length;
        }
    }
    *tls = false;
    return strstr(address, "://") ? NULL : address;
}

static bool split_address(iol_mqtt_config *config) {
    const char *host = skip_scheme(config->address, &config->tls);
    if (!host) {
        return false;
    }
    bool bracketed = *host == '[';
    host += bracketed;
    size_t length = bracketed ? strspn(host, HOST_CHARACTERS ":%") : strspn(host, HOST_CHARACTERS);
    if (length == 0 || (bracketed && host[length] != ']')) {
        return false;
    }
    snprintf(config->host, sizeof config->host, "%.*s", (int)length, host);

    /* The interface's own example has a path, which means nothing to MQTT. */
    const char *rest = host + length + bracketed;
    char suffix[sizeof config->address];
    snprintf(suffix, sizeof suffix, "%.*s", (int)strcspn(rest, "/"), rest);
    uint64_t port = config->tls ? TLS_PORT : PLAIN_PORT;
    bool sound = suffix[0] == '\0' ||
                 (suffix[0] == ':' && iol_parse_unsigned(suffix + 1, UINT16_MAX, &port, NULL));
    config->port = (int)port;
    return sound && port != 0;
}

/* The address is not quoted, since users put passwords there. */
static bool check_address(iol_mqtt_config *config, iol_fault *fault) {
    if (config->address[0] == '\0') {
        return !config->active ||
               iol_refuse(fault, IOL_CODE_INCOMPLETE, "an active client needs a serverAddress");
    }
    if (strchr(config->address, '@')) {
        return iol_refuse(fault, IOL_CODE_BAD_VALUE,
                          "give the user and password by themselves, not in the serverAddress");
    }
    return split_address(config) ||
           iol_refuse(fault, IOL_CODE_BAD_VALUE,
                      "the serverAddress must be HOST[:PORT], or mqtts://HOST[:PORT] for TLS");
}

static bool read_will(const json_t *config, iol_mqtt_will *will, iol_fault *fault) {
    const json_t *object = json_object_get(config, "lastWill");
    if (!object) {
        /* The interface's examples differ from its schema: they have "lastwill": [{...}]. */
        object = json_object_get(config, "lastwill");
        object = json_array_size(object) == 1 ? json_array_get(object, 0) : object;
    }
    if (json_is_null(object)) {
        *will = (iol_mqtt_will){0};
        return true;
    }
    const char *members = "topic message qos retain";
    return !object ||
           (iol_fields_known(object, members, fault) && iol_fields_needed(object, members, fault) &&
            copy_text(object, "topic", will->topic, sizeof will->topic, fault) &&
            iol_mqtt_check_topic_name(will->topic, "the last will's topic", fault) &&
            copy_text(object, "message", will->message, sizeof will->message, fault) &&
            iol_field_choice(object, "qos", iol_mqtt_qos_names, &will->qos, fault) &&
            iol_field_flag(object, "retain", &will->retain, fault));
}

static bool read_keep_alive(const json_t *object, int *keep_alive_s, iol_fault *fault) {
    int64_t seconds = *keep_alive_s;
    if (!iol_field_integer(object, "keepAliveTime", 0, UINT16_MAX, &seconds, fault)) {
        return false;
    }
    *keep_alive_s = (int)seconds;
    return seconds == 0 || seconds >= MIN_KEEP_ALIVE_S ||
           iol_refuse(fault, IOL_CODE_OUT_OF_RANGE,
                      "keepAliveTime must be at least %d seconds, or 0 for none", MIN_KEEP_ALIVE_S);
}

static bool read_login(const json_t *object, const iol_mqtt_config *old, iol_mqtt_config *next,
                       iol_fault *fault) {
    if (!copy_text(object, "username", next->username, sizeof next->username, fault)) {
        return false;
    }
    if (mosquitto_validate_utf8(next->username, (int)strlen(next->username)) != MOSQ_ERR_SUCCESS) {
        return iol_refuse(fault, IOL_CODE_BAD_VALUE, "username must have no control characters");
    }
    if (strcmp(next->address, old->address) != 0 || strcmp(next->username, old->username) != 0) {
        next->password[0] = '\0';
    }
    return copy_text(object, "password", next->password, sizeof next->password, fault) &&
           (next->username[0] || !next->password[0] ||
            iol_refuse(fault, IOL_CODE_INCOMPLETE, "a password needs a username"));
}

bool iol_mqtt_read_config(const json_t *object, iol_mqtt_config *config, iol_fault *fault) {
    const char *members =
        "clientMode serverAddress username password lastWill lastwill keepAliveTime";
    iol_mqtt_config next = *config;
    int mode = 0;
    if (!iol_fields_known(object, members, fault) ||
        !iol_fields_needed(object, "clientMode", fault) ||
        !iol_field_choice(object, "clientMode", modes, &mode, fault)) {
        return false;
    }
    next.active = mode != 0;
    if (!copy_text(object, "serverAddress", next.address, sizeof next.address, fault) ||
        !check_address(&next, fault) || !read_login(object, config, &next, fault) ||
        !read_will(object, &next.will, fault) ||
        !read_keep_alive(object, &next.keep_alive_s, fault)) {
        return false;
    }
    *config = next;
    return true;
}

static const char *unless_empty(const char *text) {
    return text[0] ? text : NULL;
}

json_t *iol_mqtt_config_json(const iol_mqtt_config *config, bool with_password) {
    json_t *object = json_pack("{s:s, s:s*, s:s*, s:s*, s:i}", "clientMode", modes[config->active],
                               "serverAddress", unless_empty(config->address), "username",
                               unless_empty(config->username), "password",
                               with_password ? unless_empty(config->password) : NULL,
                               "keepAliveTime", config->keep_alive_s);
    const iol_mqtt_will *will = &config->will;
    if (will->topic[0] == '\0') {
        return object;
    }
    return iol_json_set(object, "lastWill",
                        json_pack("{s:s, s:s, s:s, s:b}", "topic", will->topic, "message",
                                  will->message, "qos", iol_mqtt_qos_names[will->qos], "retain",
                                  will->retain));
}
