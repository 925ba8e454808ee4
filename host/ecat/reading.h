/* All that can be said about one message. */
#ifndef IOLAB_HOST_ECAT_READING_H
#define IOLAB_HOST_ECAT_READING_H

#include "host/ecat/dump.h"
#include "host/ecat/esi.h"
#include "host/ecat/fill.h"

#include <iolab/iodd.h>

/* Each may be NULL. */
typedef struct iol_ecat_sources {
    const iol_esi *esi;
    const iol_iodd *iodd;                /* for the names of a vendor's own events */
    const iol_ecat_event_layout *layout; /* without one, Beckhoff's events are recognized */
} iol_ecat_sources;

typedef struct iol_ecat_wording {
    const char *text;
    const char *device;
    uint32_t revision;
} iol_ecat_wording;

typedef struct iol_ecat_reading {
    iol_ecat_slot slot;
    iol_ecat_message message;
    char time[IOL_ECAT_TIME_SIZE]; /* "" for none; a local time is like "212.091192607 s" */

    iol_ecat_argument parameters[IOL_ECAT_MAX_PARAMETERS];
    size_t parameter_count;
    iol_ecat_result rest; /* why there are no more */

    bool has_event;
    uint8_t port;
    iol_event event;
    const char *event_name; /* NULL if it has none */

    iol_ecat_wording wordings[IOL_ESI_MAX_WORDINGS]; /* the likeliest first */
    size_t wording_count;

    iol_arena arena;
} iol_ecat_reading;

/* The reading points into the slot and the sources. Free it even after a failure. */
bool iol_ecat_read(const iol_ecat_slot *slot, const iol_ecat_sources *sources,
                   iol_ecat_reading *reading, iol_error *error);
void iol_ecat_reading_free(iol_ecat_reading *reading);

/* "port,code,qualifier": the parameters in their order, with "-" for any other. */
bool iol_ecat_parse_layout(const char *text, iol_ecat_event_layout *layout, iol_error *error);

/* The parts of an EventQualifier; "reserved" where the standard gives a value no meaning. */
const char *iol_ecat_event_mode(iol_event event);
const char *iol_ecat_event_type(iol_event event);
const char *iol_ecat_event_source(iol_event event);

#endif
