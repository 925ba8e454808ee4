/* The events of a port and its device, from the master's event log. */
#include <string.h>

#include "host/conform/master/real.h"

/* How many of the log's oldest entries were there before. It may have dropped older ones since. */
static size_t count_known(const json_t *before, const json_t *now) {
    size_t size = json_array_size(before);
    for (size_t known = size < json_array_size(now) ? size : json_array_size(now);; known--) {
        size_t same = 0;
        while (same < known &&
               json_equal(json_array_get(before, size - known + same), json_array_get(now, same))) {
            same++;
        }
        if (same == known) {
            return known;
        }
    }
}

static bool says(const json_t *object, const char *key, const char *text) {
    const char *found = json_string_value(json_object_get(object, key));
    return found && strcmp(found, text) == 0;
}

static bool has_number(const json_t *object, const char *key, unsigned number) {
    return json_integer_value(json_object_get(object, key)) == number;
}

static void take_entry(iol_mtu *mtu, const json_t *entry) {
    const iol_real_stage *stage = mtu->stage;
    const json_t *origin = json_object_get(entry, "origin");
    const json_t *message = json_object_get(entry, "message");
    const json_t *code = json_object_get(message, "code");
    if (!has_number(origin, "masterNumber", stage->master_number) ||
        !has_number(origin, "portNumber", stage->port_number) || !json_is_integer(code)) {
        return;
    }
    int mode = says(message, "mode", "APPEARS")      ? IOL_EVENT_APPEARS
               : says(message, "mode", "DISAPPEARS") ? IOL_EVENT_DISAPPEARS
                                                     : IOL_EVENT_SINGLE;
    int type = says(entry, "severity", "ERROR")     ? IOL_EVENT_ERROR
               : says(entry, "severity", "WARNING") ? IOL_EVENT_WARNING
                                                    : IOL_EVENT_NOTIFICATION;
    int source = json_object_get(origin, "deviceAlias") ? 0 : IOL_EVENT_FROM_MASTER;
    iol_eut_take_event(mtu, (iol_event){.code = (uint16_t)json_integer_value(code),
                                        .qualifier = (uint8_t)(mode | type | source)});
}

void iol_real_fetch_events(iol_mtu *mtu) {
    iol_real_stage *stage = mtu->stage;
    json_t *log = iol_real_request(mtu, "", "/gateway/events", NULL).body;
    if (!json_is_array(log)) {
        mtu->hidden[IOL_FACET_EVENTS] = "the REST interface has no event log";
        return;
    }
    for (size_t i = count_known(stage->event_log, log); i < json_array_size(log); i++) {
        take_entry(mtu, json_array_get(log, i));
    }
    json_decref(stage->event_log);
    stage->event_log = json_incref(log);
}
