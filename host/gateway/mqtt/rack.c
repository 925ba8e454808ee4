/* Named I/O: ID/rack/NAME/status, ID/rack/NAME/POINT, and for outputs ID/rack/NAME/POINT/set. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/gateway/mqtt/mqtt.h"
#include "host/os/wait.h"

#define QOS 1
#define PAYLOAD_SIZE 64
#define WARNING_PAUSE_NS IOL_SECOND

static const char holder[] = "an MQTT client";

/* ---- Publishing ---- */

static bool send_to(iol_mqtt *mqtt, const char *name, const char *leaf, const char *payload) {
    char topic[IOL_MQTT_MAX_TEXT + 1];
    snprintf(topic, sizeof topic, "%s/rack/%s/%s", mqtt->client_id, name, leaf);
    mqtt->status.room -= mqtt->status.room > 0;
    /* An empty payload removes a retained message, and is not made up for by a new connection. */
    return iol_mqtt_link_send(mqtt->link, topic, payload, QOS, payload[0] == '\0');
}

static void withdraw(iol_mqtt *mqtt, iol_mqtt_module *sent) {
    send_to(mqtt, sent->view.name, "status", "");
    for (unsigned i = 0; i < sent->type->point_count; i++) {
        send_to(mqtt, sent->view.name, sent->type->points[i].name, "");
    }
    sent->type = NULL;
    sent->is_current = false;
}

static void publish_place(iol_mqtt *mqtt, const iol_place *place, iol_mqtt_module *sent) {
    const iol_place_view *view = &place->view;
    const char *status = iol_rack_status_name(view->status);
    bool sends_all = !sent->is_current || sent->view.status != view->status;
    bool ok = !sends_all || send_to(mqtt, view->name, "status", status);
    sent->type = iol_place_link(place)->type;
    for (unsigned i = 0; ok && i < sent->type->point_count; i++) {
        if (sends_all || sent->view.values[i] != view->values[i]) {
            char payload[PAYLOAD_SIZE];
            snprintf(payload, sizeof payload, "{\"value\":%" PRId32 ",\"status\":\"%s\"}",
                     view->values[i], status);
            ok = send_to(mqtt, view->name, sent->type->points[i].name, payload);
        }
    }
    sent->view = *view;
    sent->is_current = ok;
}

void iol_mqtt_publish_rack(iol_mqtt *mqtt) {
    iol_bench_rack *rack = iol_gateway_rack(mqtt->gateway);
    if (!rack || mqtt->status.room == 0) {
        return;
    }
    /* All old names go first, since another place may have one of them now. */
    for (size_t i = 0; i < IOL_MAX_PLACES; i++) {
        iol_place_sample(&rack->places[i]);
        iol_mqtt_module *sent = &mqtt->modules[i];
        if (sent->type && strcmp(sent->view.name, rack->places[i].view.name) != 0) {
            withdraw(mqtt, sent);
        }
    }
    for (size_t left = IOL_MAX_PLACES; left > 0 && mqtt->status.room > 0; left--) {
        size_t i = mqtt->next_module++ % IOL_MAX_PLACES;
        if (rack->places[i].module) {
            publish_place(mqtt, &rack->places[i], &mqtt->modules[i]);
        }
    }
}

/* ---- Outputs ---- */

static bool parse_value(const char *text, int64_t *value, iol_error *error) {
    json_t *root = json_loads(text, JSON_DECODE_ANY, NULL);
    const json_t *given = json_is_object(root) ? json_object_get(root, "value") : root;
    bool is_true = json_is_true(given) || strcasecmp(text, "true") == 0;
    bool ok =
        is_true || json_is_integer(given) || json_is_false(given) || strcasecmp(text, "false") == 0;
    *value = is_true ? 1 : json_integer_value(given);
    json_decref(root);
    return ok || iol_fail_input(error, "the payload must be a whole number, true or false");
}

/* The subscription lets only topics of the right shape through. */
static bool obey(iol_mqtt *mqtt, iol_bench_rack *rack, const iol_mqtt_command *command,
                 iol_fault *fault) {
    char name[IOL_MQTT_MAX_TEXT + 1];
    snprintf(name, sizeof name, "%s", command->topic + strlen(mqtt->client_id) + strlen("/rack/"));
    char *point_name = name;
    strsep(&point_name, "/");
    point_name[strcspn(point_name, "/")] = '\0';
    if (command->is_retained) {
        return iol_fail_input(&fault->error, "it was retained, so its writer may be gone");
    }
    iol_place *place = iol_place_named(rack, name, &fault->error);
    unsigned point = 0;
    int64_t value = 0;
    if (!place || !iol_place_find_point(place, point_name, &point, fault) ||
        !parse_value(command->payload, &value, &fault->error) ||
        !iol_place_may_set(place, point, value, holder, fault)) {
        return false;
    }
    iol_place_set(place, point, (int32_t)value);
    if (mqtt->watchdog_ms > 0) {
        uint64_t *written_ns = mqtt->modules[place->number].written_ns;
        if (place->holder != holder) {
            memset(written_ns, 0, IOL_BP_MAX_POINTS * sizeof *written_ns);
        }
        place->holder = holder;
        written_ns[point] = iol_wall_ns();
    }
    return true;
}

/* The broker does not tell who has written, so each output has a watchdog of its own. */
static void watch(iol_mqtt *mqtt, iol_place *place, uint64_t now_ns) {
    uint64_t *written_ns = mqtt->modules[place->number].written_ns;
    const iol_bp_type *type = iol_place_link(place)->type;
    bool holds_any = false;
    for (unsigned i = 0; i < type->point_count; i++) {
        if (written_ns[i] != 0 && now_ns - written_ns[i] > mqtt->watchdog_ms * IOL_MILLISECOND) {
            written_ns[i] = 0;
            iol_place_make_safe(place, i);
            iol_log_write(mqtt->gateway, NULL, IOL_LOG_WARNING,
                          "Rack: %s.%s is safe: no MQTT client has written it for %" PRIu32 " ms",
                          iol_rack_module_name(place->module), type->points[i].name,
                          mqtt->watchdog_ms);
        }
        holds_any = holds_any || written_ns[i] != 0;
    }
    place->holder = holds_any ? holder : NULL;
}

void iol_mqtt_serve_outputs(iol_mqtt *mqtt) {
    iol_bench_rack *rack = iol_gateway_rack(mqtt->gateway);
    if (!rack) {
        return;
    }
    iol_mqtt_command command;
    for (size_t i = 0; i < IOL_MQTT_MAX_COMMANDS && iol_mqtt_link_receive(mqtt->link, &command);
         i++) {
        iol_fault fault;
        if (!obey(mqtt, rack, &command, &fault) && iol_wall_ns() >= mqtt->quiet_until_ns) {
            mqtt->quiet_until_ns = iol_wall_ns() + WARNING_PAUSE_NS;
            iol_log_write(mqtt->gateway, NULL, IOL_LOG_WARNING, "Rack: %s is refused: %s",
                          command.topic, fault.error.message);
        }
    }
    uint64_t now_ns = iol_wall_ns();
    for (size_t i = 0; i < IOL_MAX_PLACES; i++) {
        if (rack->places[i].holder == holder) {
            watch(mqtt, &rack->places[i], now_ns);
        }
    }
}
