/* What the test device has seen the master do, from its trace. */
#ifndef IOLAB_HOST_CONFORM_MASTER_LOG_H
#define IOLAB_HOST_CONFORM_MASTER_LOG_H

#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"
#include "host/conform/master/target.h"

#define IOL_MC_IDLE (IOL_MC_READ | IOL_CHANNEL_ISDU | IOL_FLOW_IDLE)

typedef struct iol_seen_message {
    uint64_t start_us;
    uint32_t duration_us;
    uint32_t gap_us;        /* the widest between two octets */
    iol_device_state state; /* that the master's commands had asked for until then */
    uint8_t mc;
    uint8_t written; /* the first octet of on-request data */
    uint8_t answer;  /* its first octet */
} iol_seen_message;

typedef struct iol_seen_request {
    uint16_t index;
    uint8_t subindex;
    bool write;
    uint8_t written; /* the first octet */
} iol_seen_request;

typedef struct iol_mtu_log {
    iol_seen_message *messages;
    size_t message_count;
    iol_seen_request *requests;
    size_t request_count;
    uint64_t *wake_ups_us;
    size_t wake_up_count;

    iol_device_state state;
    bool has_gap;
} iol_mtu_log;

/* Moves the test device's trace into the log. */
void iol_mtu_log_update(iol_mtu *mtu);

/* The log since it was last cleared. It has idle messages only after iol_mtu_log_idle_messages().
 */
const iol_mtu_log *iol_mtu_log_get(iol_mtu *mtu);
void iol_mtu_log_clear(iol_mtu *mtu);
void iol_mtu_log_idle_messages(iol_mtu *mtu);

size_t iol_mtu_log_count(iol_mtu *mtu, uint8_t mc);
size_t iol_mtu_log_count_commands(iol_mtu *mtu, enum iol_master_command command);

/* How often the master has got as far as reading the M-sequence capability. */
size_t iol_mtu_log_count_startups(iol_mtu *mtu);

static inline enum iol_channel iol_seen_channel(const iol_seen_message *message) {
    return (enum iol_channel)(message->mc & IOL_MC_CHANNEL_MASK);
}

/* Whether the message carries part of an ISDU, or asks for one. */
static inline bool iol_seen_in_isdu(const iol_seen_message *message) {
    return iol_seen_channel(message) == IOL_CHANNEL_ISDU &&
           (message->mc & IOL_MC_ADDRESS_MASK) <= IOL_FLOW_START;
}

#endif
