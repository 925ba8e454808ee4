/* The protocol analyzer. A monitor takes what one C/Q line carried, from a capture or live from a
 * simulated wire, and gives records of what master and device said and of the rules they broke.
 *
 * It needs neither direction nor times, and uses both where they are given. It learns the
 * M-sequence types from the startup or infers them, and finds its footing again after damage. It
 * allocates nothing after it is created. Not thread-safe. */
#ifndef IOLAB_ANALYZER_H
#define IOLAB_ANALYZER_H

#include <iolab/capture.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Rules ---- */

/* More will be added at the end. */
typedef enum iol_rule {
    IOL_RULE_WAKE_UP_WIDTH = 0,
    IOL_RULE_WAKE_UP_PAUSE,
    IOL_RULE_WAKE_UP_COUNT,
    IOL_RULE_BURST_PAUSE,
    IOL_RULE_PROBE_PAUSE,
    IOL_RULE_PROBE_ORDER,
    IOL_RULE_DEVICE_READY,
    IOL_RULE_RECEIVE_ENABLE,
    IOL_RULE_SIO_RETURN,
    IOL_RULE_FALLBACK_DELAY,
    IOL_RULE_OCTET_GAP,
    IOL_RULE_RESPONSE_DELAY,
    IOL_RULE_CYCLE_TIME,
    IOL_RULE_RECOVERY_TIME,
    IOL_RULE_DAMAGED_OCTET,
    IOL_RULE_CHECKSUM,
    IOL_RULE_MESSAGE_LENGTH,
    IOL_RULE_M_SEQUENCE_TYPE,
    IOL_RULE_NO_REPLY,
    IOL_RULE_REPLY_TO_DAMAGE,
    IOL_RULE_RETRY_MESSAGE,
    IOL_RULE_RETRY_COUNT,
    IOL_RULE_STARTUP_ORDER,
    IOL_RULE_MASTER_COMMAND,
    IOL_RULE_MASTER_CYCLE_TIME,
    IOL_RULE_PAGE_CONTENT,
    IOL_RULE_INTERLEAVE_ORDER,
    IOL_RULE_ISDU_FLOW,
    IOL_RULE_ISDU_CHECKSUM,
    IOL_RULE_ISDU_SERVICE,
    IOL_RULE_ISDU_TIMEOUT,
    IOL_RULE_ISDU_UNSUPPORTED,
    IOL_RULE_EVENT_PRIORITY,
    IOL_RULE_EVENT_MEMORY,
    IOL_RULE_EVENT_UNREAD,
    IOL_RULE_EVENT_QUALIFIER,
    IOL_RULE_EVENT_SPACING,
    IOL_RULE_DATA_STORAGE_ORDER,
    IOL_RULE_DATA_STORAGE_SIZE,
} iol_rule;

/* "response-delay": stable, for programs. NULL past the last rule. */
const char *iol_rule_id(iol_rule rule);

typedef enum iol_measure {
    IOL_MEASURE_MICROSECONDS = 0,
    IOL_MEASURE_BIT_TIMES = 1,
    IOL_MEASURE_COUNT = 2,
    IOL_MEASURE_OCTET = 3, /* the value that came, and the one that was due or -1 */
} iol_measure;

typedef struct iol_violation {
    iol_rule rule;
    iol_side side;
    const char *what; /* "the reply came too late"; lasts as long as the program */
    iol_measure measure;
    double measured;
    double limit; /* the one that was passed, without the allowance for the capture's resolution */
} iol_violation;

/* ---- Records ---- */

typedef enum iol_link_state {
    IOL_LINK_UNKNOWN = 0, /* the capture has not shown it */
    IOL_LINK_POWER_OFF = 1,
    IOL_LINK_ESTABLISH_COM = 2,
    IOL_LINK_STARTUP = 3,
    IOL_LINK_PREOPERATE = 4,
    IOL_LINK_OPERATE = 5,
    IOL_LINK_FALLBACK = 6, /* on the way to SIO */
    IOL_LINK_LOST = 7,     /* three tries of a message have failed */
} iol_link_state;

/* "OPERATE". */
const char *iol_link_state_name(iol_link_state state);

typedef enum iol_layout_source {
    IOL_LAYOUT_NONE = 0,
    IOL_LAYOUT_DECLARED = 1, /* by the standard, the device's page, or the expected identity */
    IOL_LAYOUT_INFERRED = 2, /* no other fits the traffic as well */
    IOL_LAYOUT_GUESSED = 3,  /* others fit too: process data may be cut at the wrong place */
} iol_layout_source;

typedef struct iol_link_view {
    iol_link_state state;
    iol_rate rate; /* or IOL_RATE_NONE */
    iol_layout layout;
    iol_layout_source source;
    uint32_t cycle_time_us; /* as the master wrote it, or 0 */
} iol_link_view;

typedef struct iol_octets {
    const uint8_t *data;
    size_t length;
} iol_octets;

typedef enum iol_sequence_outcome {
    IOL_SEQUENCE_GOOD = 0,
    IOL_SEQUENCE_PROBE = 1, /* unanswered, in the search for the rate */
    IOL_SEQUENCE_BAD_MESSAGE = 2,
    IOL_SEQUENCE_NO_REPLY = 3,
    IOL_SEQUENCE_BAD_REPLY = 4,
} iol_sequence_outcome;

typedef struct iol_m_sequence {
    iol_octets message;
    iol_octets reply;
    iol_sequence_outcome outcome;
    iol_layout layout;
    iol_rate rate;
    bool idle; /* good, and carries nothing but process data */
} iol_m_sequence;

typedef struct iol_page_access {
    uint8_t address;
    uint8_t value;
    bool write;
} iol_page_access;

typedef enum iol_transfer_outcome {
    IOL_TRANSFER_DONE = 0,
    IOL_TRANSFER_REFUSED = 1,    /* by the device, with `error` */
    IOL_TRANSFER_ABORTED = 2,    /* by the master */
    IOL_TRANSFER_UNFINISHED = 3, /* damaged, or cut off with communication or the capture */
} iol_transfer_outcome;

typedef struct iol_isdu_transfer {
    uint16_t index;
    uint8_t subindex;
    bool write;
    iol_octets data; /* that was written, or read */
    iol_transfer_outcome outcome;
    uint16_t error;
    int64_t duration_ns; /* from the first M-sequence to the last, or 0 */
} iol_isdu_transfer;

typedef struct iol_data_storage_run {
    bool download;
    iol_transfer_outcome outcome;
    uint32_t parameters;
    uint32_t octets;
} iol_data_storage_run;

typedef struct iol_process_data {
    iol_side from;
    iol_octets data;
    bool valid;   /* outputs count as valid until the capture shows otherwise */
    bool changed; /* in data or validity, since the last from that side */
} iol_process_data;

typedef enum iol_record_kind {
    IOL_RECORD_WAKE_UP = 0,
    IOL_RECORD_STATE = 1, /* or the M-sequence type has changed */
    IOL_RECORD_M_SEQUENCE = 2,
    IOL_RECORD_PAGE = 3,
    IOL_RECORD_ISDU = 4,
    IOL_RECORD_EVENT = 5,
    IOL_RECORD_DATA_STORAGE = 6,
    IOL_RECORD_RETRY = 7,
    IOL_RECORD_PROCESS_DATA = 8,
    IOL_RECORD_VIOLATION = 9,
    IOL_RECORD_NOISE = 10, /* octets that are no M-sequence, such as probes at other rates */
} iol_record_kind;

/* An M-sequence comes first, and then what follows from it. What takes several, like an ISDU, has
 * the place of its last. Kinds will be added, and members at the end of their structs. */
typedef struct iol_record {
    iol_record_kind kind;
    bool timed;
    int64_t time_ns;
    uint64_t line;     /* in a text file, or 0 */
    uint64_t sequence; /* the number of the latest M-sequence, from 1 */
    union {
        uint32_t wake_up_width_ns; /* 0 where a UART saw the pulse as a broken octet */
        iol_link_view link;
        iol_m_sequence m_sequence;
        iol_page_access page;
        iol_isdu_transfer isdu;
        iol_event event;
        iol_data_storage_run data_storage;
        unsigned retry; /* 1 for the first */
        iol_process_data process_data;
        iol_violation violation;
        uint64_t noise_octets;
    } as;
} iol_record;

/* ---- The monitor ---- */

typedef struct iol_monitor iol_monitor;

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_monitor_config {
    /* The record and its octets last until this returns. It must not call the monitor, other than
     * for the summary. May be NULL. */
    void (*on_record)(void *user, const iol_record *record);
    void *user;
    /* The device that is expected, as from its IODD, for captures without a startup. Copied. */
    const iol_identity *identity;
} iol_monitor_config;

/* `config` may be NULL. */
iol_monitor *iol_monitor_create(const iol_monitor_config *config, iol_error *error);
void iol_monitor_destroy(iol_monitor *monitor);

/* Records lag by some thousand octets, since inference looks ahead. */
void iol_monitor_add(iol_monitor *monitor, const iol_item *items, size_t count);

/* Adds all that the wire carries from now on. An M-sequence is recorded with its reply, or without
 * one at the wire's next signal. One wire only; destroy the monitor before it. */
void iol_monitor_attach(iol_monitor *monitor, iol_wire *wire);

/* Gives the records that are left. An M-sequence that the end cuts off is nobody's fault. */
void iol_monitor_finish(iol_monitor *monitor);

/* Members will be added. */
typedef struct iol_monitor_summary {
    iol_link_view link;
    iol_identity identity; /* as far as it was read from the page */
    bool has_link_parameters;
    bool has_vendor_id;
    bool has_device_id;
    uint64_t octets;
    uint64_t noise_octets;
    uint64_t m_sequences; /* good or not, but without unanswered probes */
    uint64_t checksum_errors;
    uint64_t wake_ups;
    uint64_t retries;
    uint64_t isdus;
    uint64_t events;
    uint64_t violations;
} iol_monitor_summary;

/* Belongs to the monitor, and is up to date with its records. */
const iol_monitor_summary *iol_monitor_summarize(const iol_monitor *monitor);

/* False if there was no more of IO-Link than chance puts into any octets. */
bool iol_monitor_saw_traffic(const iol_monitor *monitor);

#ifdef __cplusplus
}
#endif
#endif
