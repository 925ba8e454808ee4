/* The engine's state, and what its parts ask of each other. It wraps the real device stack and
 * parameter manager, which stay well-behaved: all misbehaviour is a rewrite of what they say. */
#ifndef IOLAB_CORE_TESTER_ENGINE_H
#define IOLAB_CORE_TESTER_ENGINE_H

#include "core/device/handlers.h"
#include "core/device/manager.h"
#include "core/link/data_storage.h"
#include "core/link/event.h"
#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "core/link/timing.h"
#include "core/tester/payload.h"
#include "core/tester/store.h"

#define IOL_TESTER_NEVER UINT64_MAX
#define IOL_TESTER_AUTO (-1)

#define IOL_TESTER_COMPATIBLES 16
#define IOL_TESTER_RULES 24
#define IOL_TESTER_EVENT_MEMORIES 8
#define IOL_TESTER_LISTS 16
#define IOL_TESTER_LONGEST_MESSAGE (IOL_HEADER_LENGTH + IOL_MAX_PD + IOL_MAX_OD)
#define IOL_TESTER_LONGEST_ANSWER (IOL_MAX_OD + IOL_MAX_PD + 1 + 32) /* with LongAnswer's most */

enum iol_tester_trace_type {
    IOL_TRACE_PROTOCOL,
    IOL_TRACE_PHYSICAL,
    IOL_TRACE_PROCESS_DATA,
    IOL_TRACE_TYPES
};

/* A fault, or an event, that waits for its occasion. */
typedef struct iol_tester_rule {
    uint64_t mask; /* it matches an occasion whose bits here are those of `pattern` */
    uint64_t pattern;
    int64_t amount; /* the function's own value, or IOL_TESTER_AUTO */
    int32_t left;   /* negative for ever */
    int32_t burst;  /* what chance sets `left` to */
    uint32_t odds;  /* out of UINT32_MAX; 0 if it is not random */
    uint32_t after;
    uint16_t function;
} iol_tester_rule;

typedef struct iol_tester_event_memory {
    uint8_t slots; /* those in use, as in the StatusCode */
    int16_t forced_status;
    uint8_t octets[IOL_EVENT_SLOTS * IOL_EVENT_LENGTH];
} iol_tester_event_memory;

struct iol_tester {
    iol_tester_config config;
    uint64_t now_us;

    iol_device device;
    iol_device_config device_config;
    iol_parameters parameters;
    iol_tester_store store;
    iol_request scratch; /* the octets of an answer to the PC, among others */

    struct iol_tester_general {
        iol_identity compatible[IOL_TESTER_COMPATIBLES];
        uint8_t page_2[IOL_PAGE_SIZE];
        uint16_t serial_number;
        uint8_t response_bits;
        uint8_t gap_bits;
        uint8_t wake_time;
        bool is_type_2_6; /* by name only: on the line it is a TYPE_2_V */
        bool sio_only;
        bool instant_isdu;
        bool always_wakes;
    } general;

    struct iol_tester_sensed {
        bool supply;
        bool level;
        uint8_t pins;
    } sensed;
    iol_tester_outputs outputs;

    struct iol_tester_power {
        uint64_t back_us; /* when an outage ends */
        bool out;
        bool alive;
        uint8_t shown_state;
    } power;

    struct iol_tester_line {
        iol_tester_reply reply;
        uint8_t octets[IOL_TESTER_LONGEST_ANSWER];
        uint64_t deaf_until_us;
        uint64_t messages;
        uint32_t wake_ups;
        bool woken; /* and no message has come since */
    } line;

    struct iol_tester_data {
        bool loopback;
        bool level;
    } data;

    struct iol_tester_isdu {
        iol_request request;
        uint64_t busy_until_us;
        uint32_t requests;
        bool in_hand;
        struct iol_tester_isdu_faults {
            uint16_t error;
            int16_t first_octet;
            bool illegal_service;
            bool wrong_checksum;
            bool replaced;
        } faults;
        uint8_t replacement[IOL_MAX_ISDU];
        uint8_t replacement_length;
    } isdu;

    struct iol_tester_data_storage {
        int64_t forced_size;
        int64_t forced_checksum;
        int16_t forced_state;
        bool locked;
        uint16_t list_index;
        uint8_t list_count; /* at least 1 */
        uint8_t lengths[IOL_TESTER_LISTS];
        uint8_t lists[IOL_TESTER_LISTS][IOL_DS_LIST_ENTRIES * IOL_DS_ENTRY_LENGTH];
    } ds;

    struct iol_tester_events {
        iol_tester_event_memory memories[IOL_TESTER_EVENT_MEMORIES];
        uint8_t count;
        uint8_t released; /* the first so many go out; the rest are held back */
        bool showing;     /* the first is what the master reads */
    } events;

    struct iol_tester_faults {
        iol_tester_rule rules[IOL_TESTER_RULES];
        uint32_t hits[(uint8_t)IOL_FCT_CLEAR_FAULTS]; /* by FCTID */
        uint64_t last_occasion;
        uint32_t seed;
        uint32_t draws;
        uint8_t count;
        bool struck; /* at the last message */
    } faults;

    struct iol_tester_trace {
        size_t used;
        uint8_t levels[IOL_TRACE_TYPES];
        bool full;
        /* The master's message, until it is answered or a pause ends it. */
        uint64_t start_us;
        uint64_t end_us;
        uint32_t widest_gap_us;
        uint8_t length;
        uint8_t octets[IOL_TESTER_LONGEST_MESSAGE];
        struct iol_tester_traced_data {
            bool valid;
            uint8_t octets[IOL_MAX_PD];
        } outputs, inputs;
    } trace;

    struct iol_tester_script {
        uint8_t *octets;
        size_t capacity;
        size_t length;
        size_t position;
        uint64_t wake_us;
        uint64_t give_up_us; /* of a WaitForInput */
        uint16_t command;
        uint16_t failures;
        uint16_t first_failure;
        bool running;
        bool awaits_input;
        struct iol_tester_loop {
            uint16_t command;
            bool counting;
            int32_t left;
        } loops[IOL_TESTER_MAX_LOOPS];
        uint8_t skipped[IOL_TESTER_MAX_COMMANDS / 8];
    } script;
};

static inline uint64_t iol_tester_after(const iol_tester *tester, int64_t us) {
    return us < 0 ? IOL_TESTER_NEVER : tester->now_us + (uint64_t)us;
}

static inline bool iol_tester_flag(const iol_tester_call *call, iol_val value, bool otherwise) {
    return iol_tester_get(call, value, otherwise) != 0;
}

/* ---- The groups of functions. Calls are checked. A write that is refused changes nothing; a read
 * puts all that it knows into `all`. ---- */

typedef iol_tester_result iol_tester_writer(iol_tester *tester, const iol_tester_call *call);
typedef iol_tester_result iol_tester_reader(iol_tester *tester, const iol_tester_call *call,
                                            iol_tester_call *all);

iol_tester_writer iol_tester_write_general, iol_tester_write_indices, iol_tester_write_data_storage,
    iol_tester_write_events, iol_tester_write_data, iol_tester_write_faults, iol_tester_write_loads,
    iol_tester_write_panel, iol_tester_write_traces, iol_tester_write_scripts;
iol_tester_reader iol_tester_read_general, iol_tester_read_indices, iol_tester_read_data_storage,
    iol_tester_read_events, iol_tester_read_data, iol_tester_read_faults, iol_tester_read_loads,
    iol_tester_read_panel, iol_tester_read_traces, iol_tester_read_scripts;

/* ---- engine.c ---- */

void iol_tester_reset_configuration(iol_tester *tester);

/* Takes the device's power for so long; a negative time is for ever. */
void iol_tester_begin_outage(iol_tester *tester, int64_t us, bool unplug);
void iol_tester_end_outage(iol_tester *tester);

/* Tells the board, after a change to the outputs or to what they follow from. */
void iol_tester_apply(iol_tester *tester);

/* ---- general.c ---- */

void iol_tester_general_defaults(iol_tester *tester);

/* The parameter manager's hook for what is not in its table. */
uint16_t iol_tester_serve_unlisted(void *tester, iol_request *request);

/* ---- isdu.c ---- */

/* Runs the parameter manager, and serves the master's request once that is due. */
void iol_tester_isdu_process(iol_tester *tester);

/* What the ISDU under way addresses, as far as that is known yet. Sets no data. */
bool iol_tester_isdu_address(const iol_tester *tester, iol_isdu *address);

/* ---- data_storage.c ---- */

void iol_tester_data_storage_defaults(iol_tester *tester);

/* Serves index 3 and the further lists, and leaves the rest to the parameter manager. */
uint16_t iol_tester_serve_request(iol_tester *tester, iol_request *request);

/* ---- events.c. An event's amount is qualifier << 16 | code ---- */

bool iol_tester_raise(iol_tester *tester, int64_t amount);
bool iol_tester_send_events(iol_tester *tester, int64_t status_code);

/* Brings the answer to this message up to date with the events, but for its checksum. */
void iol_tester_events_rewrite(iol_tester *tester, uint8_t mc, size_t length);

/* ---- faults.c ---- */

/* Strikes at once if the call names no occasion and the function needs none, or else sets a rule.
 */
iol_tester_result iol_tester_arm(iol_tester *tester, const iol_tester_call *call, int64_t amount);

/* Each lets the rules strike that match, and returns whether any did. At a message, they note in
 * `spoil` what is to become of the answer. */
typedef struct iol_tester_spoil {
    uint8_t cut;
    uint8_t added;
    bool skip;
    bool wrong_checksum;
    bool invalid;
} iol_tester_spoil;

bool iol_tester_strike_message(iol_tester *tester, iol_device_state state, iol_tester_spoil *spoil);
bool iol_tester_strike_request(iol_tester *tester);
bool iol_tester_strike_wake_up(iol_tester *tester);

/* ---- trace.c ---- */

static inline bool iol_tester_traces(const iol_tester *tester, enum iol_tester_trace_type type,
                                     uint8_t level) {
    return !tester->trace.full && tester->trace.levels[type] >= level;
}

static inline bool iol_tester_traces_messages(const iol_tester *tester) {
    return iol_tester_traces(tester, IOL_TRACE_PROTOCOL, 2);
}

/* Records what began `duration_us` ago, if the levels ask for it. */
void iol_tester_note(iol_tester *tester, iol_tester_record_kind kind, uint32_t duration_us,
                     uint32_t detail);
void iol_tester_trace_request(iol_tester *tester, const iol_request *request);
void iol_tester_trace_octets(iol_tester *tester, const uint8_t *octets, size_t length);

/* Ends the message. `reply` may be NULL. */
void iol_tester_trace_answer(iol_tester *tester, const iol_tester_reply *reply, bool is_idle);
void iol_tester_trace_process_data(iol_tester *tester);

/* ---- script.c ---- */

void iol_tester_script_process(iol_tester *tester);

#endif
