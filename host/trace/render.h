/* Records as people and programs read them. With an IODD, parameters, events and process data have
 * their names and units. */
#ifndef IOLAB_HOST_TRACE_RENDER_H
#define IOLAB_HOST_TRACE_RENDER_H

#include <jansson.h>

#include <iolab/analyzer.h>
#include <iolab/iodd.h>

#define IOL_RECORD_TEXT_SIZE 2048
#define IOL_RENDERER_CONDITIONS 16

/* Start it zeroed, but for `iodd`, which may be NULL. So may the renderer, wherever one is const.
 */
typedef struct iol_renderer {
    const iol_iodd *iodd;
    /* The values on which layouts and units depend, as far as the capture has shown them. */
    iol_iodd_data conditions[IOL_RENDERER_CONDITIONS];
} iol_renderer;

/* Give it every record in order, before rendering that one. */
void iol_renderer_follow(iol_renderer *renderer, const iol_record *record);

/* What an ISDU or process data record carries, for iol_iodd_free_values(). NULL without an IODD,
 * or if the octets do not fit it. */
iol_iodd_values *iol_record_values(const iol_renderer *renderer, const iol_record *record);

/* The name of the parameter, page address or event; the name of the ISDU's error. Or NULL. */
const char *iol_record_name(const iol_renderer *renderer, const iol_record *record);
const char *iol_record_error_name(const iol_renderer *renderer, const iol_record *record);

/* "isdu", "wake-up". NULL past the last kind. */
const char *iol_record_kind_name(iol_record_kind kind);

const char *iol_side_name(iol_side side);
const char *iol_transfer_outcome_name(iol_transfer_outcome outcome);
const char *iol_sequence_outcome_name(iol_sequence_outcome outcome);
const char *iol_layout_source_name(iol_layout_source source);
const char *iol_event_mode_name(uint8_t qualifier);

/* One line of UTF-8 without time, kind and line break, cut to fit:
 * "read 21 Serial Number: \"0042\"". Texts from the IODD may hold control characters. */
const char *iol_record_text(const iol_renderer *renderer, const iol_record *record,
                            char text[IOL_RECORD_TEXT_SIZE]);

/* These give NULL when memory runs out. Every record has `kind`, `time` (seconds, or null),
 * `sequence` and `text`; docs/analyzer.md lists the rest. */
json_t *iol_record_json(const iol_renderer *renderer, const iol_record *record);
json_t *iol_monitor_summary_json(const iol_monitor_summary *summary);

#endif
