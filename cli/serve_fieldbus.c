#include "cli/serve_fieldbus.h"

#include <stdlib.h>

#include "host/base/error.h"

typedef struct setting {
    const char *option;
    const char *service;
    const char *member;
} setting;

static const setting texts[] = {
    {"mqtt", "mqtt", "serverAddress"},
    {"mqtt-id", "mqtt", "clientId"},
    {"mqtt-user", "mqtt", "username"},
    {"mqtt-ca", "mqtt", "caFile"},
    {"mqtt-format", "mqtt", "format"},
    {"modbus", "modbus", "listen"},
    {"modbus-watchdog", "modbus", "watchdog"},
    {"mqtt-watchdog", "mqtt", "watchdog"},
    {"rack", "rack", "bus"},
    {0},
};

static const setting switches[] = {
    {"modbus-allow-remote", "modbus", "allowRemote"},
    {"modbus-map", "modbus", "printMap"},
    {"mqtt-outputs", "mqtt", "outputs"},
    {0},
};

static const setting baggage = {"baggage", "rack", "baggage"};

/* Not an option, since every user of the machine can read those. */
static const setting password = {"IOLAB_MQTT_PASSWORD", "mqtt", "password"};

/* Takes the value. */
static bool add(json_t *settings, const setting *where, json_t *value, iol_error *error) {
    if (!value) {
        return iol_fail_input(error, "the value of %s is not UTF-8", where->option);
    }
    json_t *addition = json_pack("{s:{s:o}}", where->service, where->member, value);
    bool added = json_object_update_recursive(settings, addition) == 0;
    json_decref(addition);
    return added || iol_fail_memory(error);
}

json_t *cli_fieldbus_settings(const cli_arguments *arguments, iol_error *error) {
    json_t *settings = json_object();
    bool ok = settings || iol_fail_memory(error);
    for (const setting *each = texts; ok && each->option; each++) {
        const char *text = cli_value(arguments, each->option);
        ok = !text || add(settings, each, json_string(text), error);
    }
    for (const setting *each = switches; ok && each->option; each++) {
        ok = !cli_has(arguments, each->option) || add(settings, each, json_true(), error);
    }
    ok = ok && (!cli_has(arguments, baggage.option) ||
                add(settings, &baggage, json_string("line"), error));
    const char *secret = getenv(password.option);
    if (ok && (!secret || !*secret || add(settings, &password, json_string(secret), error))) {
        return settings;
    }
    json_decref(settings);
    return NULL;
}
