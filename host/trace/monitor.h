/* The monitor's parts. Items go through framing.c, which cuts them into frames, to line.c (wake-ups
 * and levels) and sequence.c (faults, retries, timing), and from there to one file per channel. */
#ifndef IOLAB_HOST_TRACE_MONITOR_H
#define IOLAB_HOST_TRACE_MONITOR_H

#include "core/link/event.h"
#include "host/trace/window.h"

#define IOL_NS_PER_US 1000.0
#define IOL_NOTHING_DUE (-1) /* as the limit of a violation */

/* A time in the capture. A zeroed one is unknown. */
typedef struct iol_moment {
    bool known;
    uint32_t resolution_ns;
    int64_t ns;
} iol_moment;

/* One try of an M-sequence: the message, and right after it the reply. */
typedef struct iol_frame {
    const iol_item *items;
    const uint8_t *octets;
    size_t message_length;
    size_t reply_length;
} iol_frame;

/* The on-request part of a good M-sequence. */
typedef struct iol_access {
    uint8_t mc;
    uint8_t address;
    bool write;
    const uint8_t *od;
    size_t length;
} iol_access;

/* How often in a row a measure was wrong in the same way. */
typedef struct iol_habit {
    unsigned count;
    double measured;
} iol_habit;

typedef struct iol_line_watch {
    iol_moment wake_up;  /* the latest, until a device answers */
    iol_moment burst;    /* its first wake-up */
    iol_moment activity; /* the end of the latest wake-up, probe or noise */
    iol_moment probe;    /* its end, if it was the last thing on the line */
    iol_moment power_on; /* until a device answers or has failed to */
    iol_moment fallback;
    double fallback_least_ns;
    uint8_t probe_rate; /* of the latest since the wake-up */
    bool after_wake_up; /* nothing else has come since */
    bool probed_all_rates;
    unsigned burst_size;
    bool burst_is_whole;
    iol_habit odd_pause, odd_count, odd_burst_pause;
    bool high, high_before_wake_up;
} iol_line_watch;

typedef struct iol_sequence_watch {
    unsigned failures;
    unsigned unanswered; /* of those, good messages without a reply */
    bool was_answered;   /* the latest failure */
    bool has_message;    /* the latest failure had a good one, which began like this */
    uint8_t mc, first_od;
    bool was_good;          /* the latest, and nothing was missed since */
    iol_moment start;       /* of the latest */
    iol_link_state state;   /* in which that one was sent */
    uint32_t recovery_bits; /* after that one */
} iol_sequence_watch;

typedef struct iol_startup_watch {
    uint8_t page[IOL_PAGE_SIZE];
    uint16_t known;  /* a bit for each address, from the wire or the expected identity */
    uint16_t seen;   /* read on the wire */
    uint16_t fresh;  /* read since communication began */
    bool is_whole;   /* nothing was missed since the first probe */
    bool identified; /* by MasterIdent */
    bool has_cycle_time;
} iol_startup_watch;

typedef struct iol_isdu_watch {
    enum {
        IOL_ISDU_UNSEEN = 0, /* whatever is under way, its start was missed */
        IOL_ISDU_IDLE,
        IOL_ISDU_REQUEST,
        IOL_ISDU_WAIT,
        IOL_ISDU_RESPONSE,
        IOL_ISDU_COMPLETE,
    } phase;
    bool doubt; /* a piece may have been missed */
    uint8_t last_mc;
    bool declined; /* the device said "no service" */
    bool device_is_late, master_is_late;
    iol_moment began, asked;
    size_t length;
    uint8_t request[IOL_MAX_ISDU + IOL_MAX_OD];
    uint8_t response[IOL_MAX_ISDU + IOL_MAX_OD];
    iol_isdu_transfer transfer;
} iol_isdu_watch;

#define IOL_WATCHED_CAUSES 16

typedef struct iol_event_watch {
    uint8_t memory[1 + IOL_EVENT_SLOTS * IOL_EVENT_LENGTH];
    uint32_t read; /* a bit for each address, since the last confirmation */
    bool doubt;
    bool flagged;
    unsigned pieces_while_flagged;
    bool frozen;          /* the master has begun to read a flagged memory */
    iol_moment unflagged; /* the device filled its memory after this, and before `status_read` */
    iol_moment status_read;
    struct {
        bool stands;
        uint16_t code;
        iol_moment earliest;
    } appeared[IOL_WATCHED_CAUSES];
    unsigned next_cause;
} iol_event_watch;

typedef struct iol_pd_image {
    uint8_t octets[IOL_MAX_PD];
    size_t length;
    bool valid;
} iol_pd_image;

typedef struct iol_pd_watch {
    iol_pd_image last[2]; /* by side */
    bool outputs_invalid;
    bool inputs_invalid; /* as revision 1.0 tells it, in a StatusCode */
    iol_pd_image pass;   /* of interleave, as far as it has come */
    bool pass_writes;
    bool pass_is_whole;
    unsigned odd_lengths; /* of passes, that are not the declared ones */
    uint8_t next_offset;
    uint8_t last_mc;
    enum {
        IOL_TURN_UNKNOWN = 0,
        IOL_TURN_PROCESS,
        IOL_TURN_ON_REQUEST
    } last_turn;
    bool has_offset;
} iol_pd_watch;

typedef struct iol_data_storage_watch {
    bool running;
    bool failed;
    iol_data_storage_run run;
} iol_data_storage_watch;

struct iol_monitor {
    iol_monitor_config config;
    iol_monitor_summary summary;
    iol_wire *wire;
    iol_tap tap;

    iol_record place; /* of what is being looked at; the start of every record */
    iol_moment now;
    iol_rate rate;

    iol_link_view link; /* unlike the summary's, it outlasts IOL_LINK_LOST and IOL_LINK_FALLBACK */
    bool in_step;       /* the layout is known to hold, so a misfit is damage */
    size_t next;        /* in the window */
    size_t horizon;     /* up to where a guessed layout was weighed */
    bool finishing;
    iol_record noise; /* that is not yet recorded */

    iol_line_watch line;
    iol_sequence_watch sequence;
    iol_startup_watch startup;
    iol_isdu_watch isdu;
    iol_event_watch events;
    iol_pd_watch pd;
    iol_data_storage_watch data_storage;

    iol_window window;
};

/* ---- monitor.c ---- */

iol_moment iol_moment_of(const iol_item *item);
iol_moment iol_moment_after_octet(const iol_item *item);

/* Records get the time and line of this item from now on. */
void iol_monitor_look_at(iol_monitor *monitor, const iol_item *item);

static inline iol_record iol_monitor_record(const iol_monitor *monitor, iol_record_kind kind) {
    iol_record record = monitor->place;
    record.kind = kind;
    return record;
}

static inline void iol_monitor_emit(const iol_monitor *monitor, const iol_record *record) {
    if (monitor->config.on_record) {
        monitor->config.on_record(monitor->config.user, record);
    }
}

/* ---- rules.c ---- */

void iol_monitor_accuse(iol_monitor *monitor, iol_violation violation);
void iol_monitor_accuse_octet(iol_monitor *monitor, iol_rule rule, iol_side side, const char *what,
                              int found, int due);
void iol_monitor_accuse_count(iol_monitor *monitor, iol_rule rule, iol_side side, const char *what,
                              double count, double limit);

/* The limits of a time. Either text may be NULL, for no limit that way. */
typedef struct iol_time_rule {
    iol_rule rule;
    iol_side side;
    double least, most;
    const char *too_short, *too_long;
    double bit_ns; /* the unit of the limits; 0 for microseconds */
} iol_time_rule;

/* False unless both moments are known, and the time is outside the limits beyond doubt. */
bool iol_time_breaks(const iol_time_rule *rule, iol_moment from, iol_moment to,
                     iol_violation *violation);
bool iol_monitor_judge_time(iol_monitor *monitor, const iol_time_rule *rule, iol_moment from,
                            iol_moment to);

/* ---- framing.c ---- */

/* Frames all that begins before `end` in the window. */
void iol_monitor_frame(iol_monitor *monitor, size_t end);
void iol_monitor_end_noise(iol_monitor *monitor);

/* ---- line.c ---- */

/* `item` is a pulse, or the octet that a UART made of it. */
void iol_monitor_wake_up(iol_monitor *monitor, const iol_item *item);
void iol_monitor_level(iol_monitor *monitor, const iol_item *item);
void iol_monitor_supply(iol_monitor *monitor, const iol_item *item);
void iol_monitor_line_noise(iol_monitor *monitor, const iol_item *item);
void iol_monitor_line_probe(iol_monitor *monitor, const iol_frame *frame);
void iol_monitor_line_answered(iol_monitor *monitor);
void iol_monitor_line_fallback(iol_monitor *monitor, const iol_frame *frame);

/* ---- sequence.c ---- */

void iol_monitor_sequence(iol_monitor *monitor, const iol_frame *frame);
void iol_monitor_probe(iol_monitor *monitor, const iol_frame *frame);

/* An M-sequence may have been missed: what depends on it cannot be judged. */
void iol_monitor_doubt(iol_monitor *monitor);

/* Judges whether the master tried often enough, when it starts again. */
void iol_monitor_given_up(iol_monitor *monitor);

/* ---- startup.c ---- */

/* Records the link if that is news, with `state` in place of its own. */
void iol_monitor_show_state(iol_monitor *monitor, iol_link_state state);
void iol_monitor_enter(iol_monitor *monitor, iol_link_state state, iol_layout layout,
                       iol_layout_source source);

/* Communication has ended, or begins again: all that was under way is over. */
void iol_monitor_restart(iol_monitor *monitor, iol_link_state state);

/* Whether the capability, the revision and the lengths of the process data are known. */
bool iol_monitor_identity(const iol_monitor *monitor, iol_identity *identity);

/* 0 if it is not known. */
uint8_t iol_monitor_revision(const iol_monitor *monitor);

/* The layouts that the device may use in OPERATE, the most likely first, and then that of
 * PREOPERATE. Returns how many. */
#define IOL_MAX_DECLARED_LAYOUTS 4
size_t iol_monitor_declared_layouts(const iol_monitor *monitor, iol_layout *layouts);

void iol_monitor_page(iol_monitor *monitor, const iol_access *access, const iol_frame *frame);

/* ---- The other channels ---- */

void iol_monitor_isdu(iol_monitor *monitor, const iol_access *access);
void iol_monitor_end_isdu(iol_monitor *monitor);

void iol_monitor_diagnosis(iol_monitor *monitor, const iol_access *access);
void iol_monitor_event_flag(iol_monitor *monitor, const iol_access *access, bool flagged);

void iol_monitor_process_data(iol_monitor *monitor, const iol_access *access,
                              const iol_frame *frame);

void iol_monitor_data_storage(iol_monitor *monitor, const iol_isdu_transfer *transfer);
void iol_monitor_end_data_storage(iol_monitor *monitor, iol_transfer_outcome outcome);

#endif
