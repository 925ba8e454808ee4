/* The diagnosis channel and the event flag. */
#include "host/trace/monitor.h"

#define STATUS_READ (1U << IOL_EVENT_STATUS_ADDRESS)
#define SLOT_READ(slot) (7U << (1 + (slot)*IOL_EVENT_LENGTH))

/* A master may have a message or two ready by the time that it sees the flag. */
#define PIECES_ALLOWED 3

static void judge_qualifier(iol_monitor *monitor, iol_event event) {
    unsigned mode = event.qualifier & IOL_EVENT_MODE_MASK;
    unsigned type = event.qualifier & IOL_EVENT_TYPE_MASK;
    const char *what = NULL;
    if (mode == 0 || type == 0) {
        what = "the event's mode or type is reserved";
    } else if (iol_monitor_revision(monitor) > IOL_REVISION_1_0 &&
               (mode == IOL_EVENT_SINGLE) != (type == IOL_EVENT_NOTIFICATION)) {
        what = mode == IOL_EVENT_SINGLE ? "an error or warning must appear and disappear"
                                        : "a notification must be single";
    }
    if (what) {
        iol_monitor_accuse_octet(monitor, IOL_RULE_EVENT_QUALIFIER, IOL_SIDE_DEVICE, what,
                                 event.qualifier, IOL_NOTHING_DUE);
    }
}

/* The wire shows only between which two replies the device filled its memory. The time is taken
 * at its longest. */
static void judge_spacing(iol_monitor *monitor, iol_event event) {
    static const iol_time_rule spacing = {.rule = IOL_RULE_EVENT_SPACING,
                                          .side = IOL_SIDE_DEVICE,
                                          .least = IOL_EVENT_SPACING_US,
                                          .too_short = "the event disappeared too soon"};
    iol_event_watch *events = &monitor->events;
    unsigned mode = event.qualifier & IOL_EVENT_MODE_MASK;
    for (size_t i = 0; i < IOL_WATCHED_CAUSES; i++) {
        if (!events->appeared[i].stands || events->appeared[i].code != event.code) {
            continue;
        }
        events->appeared[i].stands = false;
        if (mode == IOL_EVENT_DISAPPEARS) {
            iol_monitor_judge_time(monitor, &spacing, events->appeared[i].earliest,
                                   events->status_read);
        } else if (mode == IOL_EVENT_APPEARS && iol_monitor_revision(monitor) > IOL_REVISION_1_0) {
            iol_monitor_accuse_octet(monitor, IOL_RULE_EVENT_QUALIFIER, IOL_SIDE_DEVICE,
                                     "the event appears, but has not disappeared", event.qualifier,
                                     (event.qualifier & ~IOL_EVENT_MODE_MASK) |
                                         IOL_EVENT_DISAPPEARS);
        }
    }
    if (mode == IOL_EVENT_APPEARS) {
        size_t i = events->next_cause++ % IOL_WATCHED_CAUSES;
        events->appeared[i].stands = true;
        events->appeared[i].code = event.code;
        events->appeared[i].earliest = events->unflagged;
    }
}

static void record_event(iol_monitor *monitor, iol_event event) {
    iol_record record = iol_monitor_record(monitor, IOL_RECORD_EVENT);
    record.as.event = event;
    monitor->summary.events++;
    iol_monitor_emit(monitor, &record);
}

static void read_status(iol_monitor *monitor, uint8_t status) {
    iol_event_watch *events = &monitor->events;
    events->status_read = monitor->now;
    if (iol_monitor_revision(monitor) == IOL_REVISION_1_0) {
        monitor->pd.inputs_invalid = status & IOL_STATUS_PD_INVALID;
    }
    for (unsigned bit = 0; bit < IOL_PLAIN_EVENT_BITS && !(status & IOL_STATUS_DETAILS); bit++) {
        if (status >> bit & 1) {
            record_event(monitor, iol_plain_event(bit));
        }
    }
}

static bool is_marked(const iol_event_watch *events, unsigned slot) {
    uint8_t status = events->memory[IOL_EVENT_STATUS_ADDRESS];
    return events->read & STATUS_READ && status & IOL_STATUS_DETAILS && status >> slot & 1;
}

static bool is_read(const iol_event_watch *events, unsigned slot) {
    return (events->read & SLOT_READ(slot)) == SLOT_READ(slot);
}

static void read_slot(iol_monitor *monitor, unsigned slot) {
    const iol_event_watch *events = &monitor->events;
    iol_event event = iol_event_decode(events->memory + 1 + slot * IOL_EVENT_LENGTH);
    /* Where the capture began after the StatusCode, a slot that is read and filled will do. */
    bool counts = events->read & STATUS_READ ? is_marked(events, slot) : event.qualifier != 0;
    if (counts && is_read(events, slot)) {
        record_event(monitor, event);
        judge_qualifier(monitor, event);
        judge_spacing(monitor, event);
    }
}

static void read_memory(iol_monitor *monitor, uint8_t address, uint8_t value) {
    iol_event_watch *events = &monitor->events;
    bool again = events->read >> address & 1;
    if (again && value == events->memory[address]) {
        return;
    }
    if (again) {
        /* A master may poll an empty memory; only a flagged one is frozen. */
        if (events->frozen && !events->doubt) {
            iol_monitor_accuse_octet(monitor, IOL_RULE_EVENT_MEMORY, IOL_SIDE_DEVICE,
                                     "the event memory changed before it was confirmed", value,
                                     events->memory[address]);
        }
        events->read = 0;
    }
    events->frozen = events->flagged;
    events->memory[address] = value;
    events->read |= 1U << address;
    if (address == IOL_EVENT_STATUS_ADDRESS) {
        read_status(monitor, value);
    } else {
        read_slot(monitor, (address - 1U) / IOL_EVENT_LENGTH);
    }
}

static void confirm(iol_monitor *monitor) {
    iol_event_watch *events = &monitor->events;
    unsigned marked = 0;
    unsigned read = 0;
    for (unsigned slot = 0; slot < IOL_EVENT_SLOTS; slot++) {
        marked += is_marked(events, slot);
        read += is_marked(events, slot) && is_read(events, slot);
    }
    if (read < marked && !events->doubt) {
        iol_monitor_accuse_count(monitor, IOL_RULE_EVENT_UNREAD, IOL_SIDE_MASTER,
                                 "fewer events were read than were confirmed", read, marked);
    }
    events->read = 0;
    events->pieces_while_flagged = 0;
    events->doubt = events->frozen = false;
    events->flagged = false; /* devices differ in whether this reply still has the flag */
    events->unflagged = monitor->now;
}

void iol_monitor_diagnosis(iol_monitor *monitor, const iol_access *access) {
    if (access->write && access->address == IOL_EVENT_STATUS_ADDRESS) {
        confirm(monitor);
    } else if (!access->write && access->address < sizeof monitor->events.memory) {
        read_memory(monitor, access->address, *access->od);
    }
}

void iol_monitor_event_flag(iol_monitor *monitor, const iol_access *access, bool flagged) {
    iol_event_watch *events = &monitor->events;
    bool confirms = access->mc == IOL_MC_CONFIRM;
    bool is_piece =
        (access->mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_ISDU && access->address <= IOL_FLOW_START;
    if (events->flagged && is_piece && !(events->read & STATUS_READ) && !events->doubt &&
        ++events->pieces_while_flagged == PIECES_ALLOWED + 1) {
        iol_monitor_accuse_count(monitor, IOL_RULE_EVENT_PRIORITY, IOL_SIDE_MASTER,
                                 "ISDU pieces went before a flagged event",
                                 events->pieces_while_flagged, PIECES_ALLOWED);
    }
    if (events->frozen && !flagged && !confirms) {
        if (!events->doubt) {
            iol_monitor_accuse_octet(monitor, IOL_RULE_EVENT_MEMORY, IOL_SIDE_DEVICE,
                                     "the event flag fell before the confirmation", 0,
                                     IOL_CKS_EVENT);
        }
        events->frozen = false;
    }
    if (!flagged && !confirms) {
        events->unflagged = monitor->now;
        events->pieces_while_flagged = 0;
        events->doubt = false;
    } else if (!events->flagged && !confirms) {
        events->read = 0;
    }
    events->flagged = flagged;
}
