/* What a replay keeps of the capture. */
#ifndef IOLAB_HOST_TRACE_REPLAY_SCRIPT_H
#define IOLAB_HOST_TRACE_REPLAY_SCRIPT_H

#include "host/trace/messages.h"
#include "host/trace/replay.h"

typedef struct iol_replay_transfer {
    iol_request request; /* with the data that was written or read */
    uint16_t error;
    bool is_data_storage;
} iol_replay_transfer;

/* One good M-sequence, and what the two applications must have done before it. */
typedef struct iol_replay_step {
    iol_record place;
    iol_link_state state;
    iol_layout layout;
    iol_replay_octets message, reply;
    uint8_t pd[2][IOL_MAX_PD]; /* by side */
    bool status_invalid;       /* a StatusCode of revision 1.0 says so of the inputs */
    uint8_t event_count;
    iol_event events[IOL_EVENT_SLOTS];
    const iol_replay_transfer *asks, *answers;
} iol_replay_step;

/* The on-request data of a message, or of the reply to it. */
static inline const uint8_t *iol_replay_od(const iol_replay_step *step) {
    return step->message.data[0] & IOL_MC_READ
               ? step->reply.data
               : step->message.data + IOL_HEADER_LENGTH + step->layout.pd_out;
}

typedef struct iol_replay_script {
    iol_replay_step *steps;
    size_t count;
    iol_rate rate;
    uint32_t cycle_time_us;
    uint8_t first_page[2 * IOL_PAGE_SIZE]; /* both pages, as each address was first read */
    uint8_t last_page[2 * IOL_PAGE_SIZE];
    bool events_without_details;
    bool uses_data_storage;
    bool rewrites_identity;
} iol_replay_script;

/* False when there is no room for another. */
bool iol_replay_note(iol_replay_result *result, const iol_replay_difference *difference);

void iol_replay_against_device(const iol_replay_script *script, iol_replay_result *result);
void iol_replay_against_master(const iol_replay_script *script, iol_replay_result *result);

#endif
