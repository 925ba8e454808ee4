/* The analyzer's records of one trace, kept so that any page of them, in any choice of lanes, and
 * any stretch of the timeline is found without going through the rest. */
#ifndef IOLAB_HOST_GATEWAY_WORKBENCH_RECORDING_H
#define IOLAB_HOST_GATEWAY_WORKBENCH_RECORDING_H

#include "host/base/arena.h"
#include "host/gateway/library.h"
#include "host/trace/render.h"

#define IOL_MAX_RECORDS 2000000

typedef enum iol_lane {
    IOL_LANE_LINK, /* wake-ups, states, the page, and noise such as probes at other rates */
    IOL_LANE_ISDU, /* and Data Storage */
    IOL_LANE_EVENT,
    IOL_LANE_PROCESS_DATA, /* only where it changes */
    IOL_LANE_CYCLE,        /* M-sequences that went well */
    IOL_LANE_FAULT,        /* the other ones, and retries */
    IOL_LANE_VIOLATION,
    IOL_LANE_COUNT,
} iol_lane;

/* A bit for each iol_lane. */
typedef unsigned iol_lanes;
#define IOL_ALL_LANES ((1U << IOL_LANE_COUNT) - 1)

typedef struct iol_tally {
    uint32_t of[IOL_LANE_COUNT];
} iol_tally;

typedef struct iol_recorded {
    iol_record record;
    const iol_renderer *renderer; /* as it was then */
    int64_t order_ns;             /* its time or the latest before, so that it never falls */
} iol_recorded;

typedef struct iol_recording {
    iol_monitor *monitor; /* feed it, and its records are kept; NULL after the end */
    int64_t origin_ns;    /* is taken off their times */
    iol_recorded *entries;
    uint8_t *lanes; /* of each entry */
    size_t count;
    bool timed;
    bool full; /* records were lost, to IOL_MAX_RECORDS or for lack of memory */
    iol_description *description;

    /* private */
    iol_monitor_summary last_summary;
    size_t capacity;
    size_t first_timed;
    iol_tally total;
    iol_tally *checkpoints;
    iol_renderer renderer;
    const iol_renderer *snapshot;
    struct iol_held *held;
    iol_arena arena;
} iol_recording;

/* `expected` may be NULL: see iol_monitor_config. */
iol_recording *iol_recording_create(const iol_identity *expected, iol_error *error);
void iol_recording_destroy(iol_recording *recording);

/* Takes the monitor's last records, and destroys it. */
void iol_recording_end(iol_recording *recording);
const iol_monitor_summary *iol_recording_summary(const iol_recording *recording);

/* Records from now on get their names from this, which is held. NULL changes nothing.
 * `state` may be NULL. */
void iol_recording_describe(iol_recording *recording, iol_description *description,
                            const iol_iodd_state *state);

/* How many entries come before entry `number`, which may be `count`. */
iol_tally iol_recording_tally(const iol_recording *recording, size_t number);
size_t iol_tally_sum(iol_tally tally, iol_lanes lanes);

/* The number of the entry at that position among those of the lanes, or `count`. */
size_t iol_recording_nth(const iol_recording *recording, iol_lanes lanes, size_t position);

/* An entry's place on the timeline: seconds or, in a trace without times, its M-sequence. */
double iol_recording_place(const iol_recording *recording, size_t number);

/* The number of the first entry that is not before that place, or `count`. */
size_t iol_recording_seek(const iol_recording *recording, double place);

#endif
