/* The application log, which is also the event log of the REST interface. Needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_LOG_H
#define IOLAB_HOST_GATEWAY_LOG_H

#include <jansson.h>

#include <iolab/link.h>

#include "host/base/error.h"

#define IOL_LOG_CAPACITY 4096
#define IOL_LOG_TEXT_SIZE 400
#define IOL_ALIAS_SIZE 65

struct iol_gateway;
struct iol_gateway_port;

typedef enum iol_severity {
    IOL_LOG_ERROR,
    IOL_LOG_WARNING,
    IOL_LOG_NOTICE,
    IOL_LOG_INFO,
} iol_severity;

typedef struct iol_log_entry {
    uint64_t id;      /* from 1 */
    uint64_t time_ms; /* since 1970 */
    iol_severity severity;
    struct iol_gateway_port *port; /* NULL for the gateway itself */
    unsigned master;               /* or 0 */
    bool is_event;
    iol_event event;
    char alias[IOL_ALIAS_SIZE]; /* for an event of a device; else empty */
    char text[IOL_LOG_TEXT_SIZE];
} iol_log_entry;

typedef struct iol_log {
    iol_log_entry entries[IOL_LOG_CAPACITY];
    uint64_t count; /* of all time */
} iol_log;

/* `port` may be NULL. */
void iol_log_write(struct iol_gateway *gateway, struct iol_gateway_port *port,
                   iol_severity severity, const char *format, ...) IOL_PRINTF(4, 5);
void iol_log_master(struct iol_gateway *gateway, unsigned master, const char *text);
void iol_log_event(struct iol_gateway_port *port, iol_event event);

/* Entries from this id to `log->count` are still there. */
uint64_t iol_log_oldest(const iol_log *log);
const iol_log_entry *iol_log_at(const iol_log *log, uint64_t id);

/* {time, severity, origin, message}, as the REST interface and its MQTT part have it. */
json_t *iol_log_entry_json(const iol_log_entry *entry);

/* Milliseconds since 1970. */
uint64_t iol_log_now_ms(void);

#endif
