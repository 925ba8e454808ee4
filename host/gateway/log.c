#include "host/gateway/log.h"

#include <stdarg.h>
#include <string.h>
#include <time.h>

#include "host/gateway/fields.h"
#include "host/gateway/port.h"

uint64_t iol_log_now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return ((uint64_t)now.tv_sec * IOL_SECOND + (uint64_t)now.tv_nsec) / IOL_MILLISECOND;
}

static iol_log_entry *begin(iol_gateway *gateway, iol_gateway_port *port, iol_severity severity) {
    iol_log *log = &gateway->log;
    iol_log_entry *entry = &log->entries[++log->count % IOL_LOG_CAPACITY];
    *entry = (iol_log_entry){.id = log->count,
                             .time_ms = iol_log_now_ms(),
                             .severity = severity,
                             .port = port,
                             .master = port ? port->master->number : 0};
    return entry;
}

static void tell(iol_gateway *gateway, const iol_log_entry *entry) {
    for (iol_subscriber *each = gateway->subscribers; each; each = each->next) {
        if (each->on_log) {
            each->on_log(each->user, entry);
        }
    }
}

void iol_log_write(iol_gateway *gateway, iol_gateway_port *port, iol_severity severity,
                   const char *format, ...) {
    iol_log_entry *entry = begin(gateway, port, severity);
    va_list values;
    va_start(values, format);
    vsnprintf(entry->text, sizeof entry->text, format, values);
    va_end(values);
    tell(gateway, entry);
}

void iol_log_master(iol_gateway *gateway, unsigned master, const char *text) {
    iol_log_entry *entry = begin(gateway, NULL, IOL_LOG_INFO);
    entry->master = master;
    snprintf(entry->text, sizeof entry->text, "%s", text);
    tell(gateway, entry);
}

static void describe_event(iol_gateway_port *port, iol_event event, char *text) {
    bool from_master = event.qualifier & IOL_EVENT_FROM_MASTER;
    const iol_description *description = from_master ? NULL : iol_port_description(port);
    const char *name =
        description ? iol_iodd_event_name(description->iodd, event) : iol_event_name(event);
    if (!name) {
        snprintf(text, IOL_LOG_TEXT_SIZE, "event 0x%04X", event.code);
    } else if (from_master && event.code == IOL_PORT_EVENT_STATUS_CHANGED) {
        iol_port_status status;
        port->ops->status(port, &status);
        snprintf(text, IOL_LOG_TEXT_SIZE, "%s: %s", name, iol_port_state_name(status.state));
    } else {
        snprintf(text, IOL_LOG_TEXT_SIZE, "%s", name);
    }
}

void iol_log_event(iol_gateway_port *port, iol_event event) {
    unsigned type = event.qualifier & IOL_EVENT_TYPE_MASK;
    iol_log_entry *entry = begin(port->gateway, port,
                                 type == IOL_EVENT_ERROR     ? IOL_LOG_ERROR
                                 : type == IOL_EVENT_WARNING ? IOL_LOG_WARNING
                                                             : IOL_LOG_NOTICE);
    entry->is_event = true;
    entry->event = event;
    if (!(event.qualifier & IOL_EVENT_FROM_MASTER)) {
        memcpy(entry->alias, port->settings.alias, sizeof entry->alias);
    }
    describe_event(port, event, entry->text);
    tell(port->gateway, entry);
}

uint64_t iol_log_oldest(const iol_log *log) {
    return log->count < IOL_LOG_CAPACITY ? 1 : log->count - IOL_LOG_CAPACITY + 1;
}

const iol_log_entry *iol_log_at(const iol_log *log, uint64_t id) {
    return &log->entries[id % IOL_LOG_CAPACITY];
}

static json_t *origin_json(const iol_log_entry *entry) {
    if (!entry->master) {
        return json_pack("{ss}", "gateway", "iolab");
    }
    json_t *origin = json_pack("{si}", "masterNumber", entry->master);
    if (entry->port) {
        origin = iol_json_set(origin, "portNumber", json_integer(entry->port->number));
    }
    return *entry->alias ? iol_json_set(origin, "deviceAlias", json_string(entry->alias)) : origin;
}

static json_t *message_json(const iol_log_entry *entry) {
    unsigned mode = entry->event.qualifier & IOL_EVENT_MODE_MASK;
    const char *mode_name = mode == IOL_EVENT_APPEARS      ? "APPEARS"
                            : mode == IOL_EVENT_DISAPPEARS ? "DISAPPEARS"
                                                           : "SINGLESHOT";
    json_t *message = entry->is_event
                          ? json_pack("{si ss}", "code", entry->event.code, "mode", mode_name)
                          : json_object();
    return iol_json_set(message, "text", iol_json_text(entry->text));
}

json_t *iol_log_entry_json(const iol_log_entry *entry) {
    static const char *const severities[] = {"ERROR", "WARNING", "NOTICE", "INFO"};
    return json_pack("{so ss so so}", "time", iol_json_time(entry->time_ms), "severity",
                     severities[entry->severity], "origin", origin_json(entry), "message",
                     message_json(entry));
}
