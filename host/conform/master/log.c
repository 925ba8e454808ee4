#include "host/conform/master/log.h"

#include <string.h>

#include "host/conform/master/mtu.h"

/* A list doubles whenever its count reaches a power of two. */
static void *with_room(iol_mtu *mtu, void *items, size_t count, size_t size) {
    if (count & (count - 1)) {
        return items;
    }
    void *longer = iol_trial_alloc(mtu->trial, count ? 2 * count : 1, size);
    return count ? memcpy(longer, items, count * size) : longer;
}

static bool is_command(const iol_seen_message *message, enum iol_master_command command) {
    return message->mc == (IOL_CHANNEL_PAGE | IOL_PAGE_MASTER_COMMAND) &&
           message->written == command;
}

static void add_message(iol_mtu *mtu, const iol_tester_record *record) {
    iol_mtu_log *log = &mtu->log;
    bool has_outputs =
        (record->octets[1] & IOL_CKT_TYPE_MASK) == iol_ckt_type((iol_layout){.type = IOL_TYPE_2_V});
    size_t od_at = IOL_HEADER_LENGTH + (has_outputs ? mtu->pd_out_length : 0);
    iol_seen_message message = {.start_us = record->start_us,
                                .duration_us = record->duration_us,
                                .gap_us = record->detail,
                                .state = log->state,
                                .mc = record->octets[0],
                                .written = od_at < record->length ? record->octets[od_at] : 0};
    log->messages = with_room(mtu, log->messages, log->message_count, sizeof message);
    log->messages[log->message_count++] = message;
    log->state = is_command(&message, IOL_MCMD_DEVICE_STARTUP)      ? IOL_DEVICE_STARTUP
                 : is_command(&message, IOL_MCMD_DEVICE_PREOPERATE) ? IOL_DEVICE_PREOPERATE
                 : is_command(&message, IOL_MCMD_DEVICE_OPERATE)    ? IOL_DEVICE_OPERATE
                                                                    : log->state;
}

static void add_request(iol_mtu *mtu, const iol_tester_record *record) {
    iol_mtu_log *log = &mtu->log;
    log->requests = with_room(mtu, log->requests, log->request_count, sizeof *log->requests);
    log->requests[log->request_count++] =
        (iol_seen_request){.index = (uint16_t)(record->detail >> 8),
                           .subindex = (uint8_t)record->detail,
                           .write = record->kind == IOL_RECORD_WRITE,
                           .written = record->length > 0 ? record->octets[0] : 0};
}

static void add_wake_up(iol_mtu *mtu, const iol_tester_record *record) {
    iol_mtu_log *log = &mtu->log;
    log->wake_ups_us = with_room(mtu, log->wake_ups_us, log->wake_up_count, sizeof(uint64_t));
    log->wake_ups_us[log->wake_up_count++] = record->start_us;
    log->state = IOL_DEVICE_STARTUP;
}

static void add(iol_mtu *mtu, const iol_tester_record *record) {
    iol_mtu_log *log = &mtu->log;
    if (record->kind == IOL_RECORD_MESSAGE && record->length >= IOL_HEADER_LENGTH) {
        add_message(mtu, record);
    } else if (record->kind == IOL_RECORD_ANSWER && record->length > 0 && log->message_count > 0) {
        log->messages[log->message_count - 1].answer = record->octets[0];
    } else if (record->kind == IOL_RECORD_READ || record->kind == IOL_RECORD_WRITE) {
        add_request(mtu, record);
    } else if (record->kind == IOL_RECORD_PULSE) {
        add_wake_up(mtu, record);
    }
}

static void transcribe(iol_transcript *transcript, const iol_tester_record *record) {
    uint64_t time_ns = record->start_us * IOL_MICROSECOND;
    if (record->kind == IOL_RECORD_PULSE) {
        iol_transcript_see(transcript, &(iol_signal){.kind = IOL_SIGNAL_PULSE, .time_ns = time_ns});
    } else if (record->kind == IOL_RECORD_MESSAGE || record->kind == IOL_RECORD_ANSWER) {
        iol_side from = record->kind == IOL_RECORD_MESSAGE ? IOL_SIDE_MASTER : IOL_SIDE_DEVICE;
        iol_transcript_octets(transcript, from, time_ns, record->octets, record->length);
    }
}

void iol_mtu_log_update(iol_mtu *mtu) {
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_TRACE_BUFFER, IOL_FORM_READ);
    const iol_tester_call *answer = iol_mtu_call(mtu, &call);
    const iol_tester_argument *records = iol_tester_find(answer, IOL_VAL_RECORDS);
    size_t length = records ? (size_t)records->number : 0;
    mtu->log.has_gap |= iol_tester_get(answer, IOL_VAL_FULL, false) != 0;
    if (length == 0) {
        return;
    }
    iol_tester_record record;
    for (size_t at = 0, size;
         (size = iol_tester_record_decode(records->octets + at, length - at, &record)) > 0;
         at += size) {
        add(mtu, &record);
        if (!mtu->target->is_tapped) {
            transcribe(iol_trial_transcript(mtu->trial), &record);
        }
    }
    iol_tester_begin(&call, IOL_FCT_RESET_TRACE_BUFFER, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_UP_TO, (int64_t)length);
    iol_mtu_call(mtu, &call);
}

const iol_mtu_log *iol_mtu_log_get(iol_mtu *mtu) {
    iol_mtu_log_update(mtu);
    iol_skip_unless(mtu->trial, !mtu->log.has_gap,
                    "the test device's trace filled up before it could be read");
    return &mtu->log;
}

void iol_mtu_log_clear(iol_mtu *mtu) {
    iol_mtu_log_update(mtu);
    mtu->log = (iol_mtu_log){.state = mtu->log.state};
}

void iol_mtu_log_idle_messages(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "TraceLevel Type=Protocol Level=3");
}

size_t iol_mtu_log_count(iol_mtu *mtu, uint8_t mc) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    size_t count = 0;
    for (size_t i = 0; i < log->message_count; i++) {
        count += log->messages[i].mc == mc;
    }
    return count;
}

size_t iol_mtu_log_count_commands(iol_mtu *mtu, enum iol_master_command command) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    size_t count = 0;
    for (size_t i = 0; i < log->message_count; i++) {
        count += is_command(&log->messages[i], command);
    }
    return count;
}

size_t iol_mtu_log_count_startups(iol_mtu *mtu) {
    return iol_mtu_log_count(mtu, IOL_MC_READ | IOL_CHANNEL_PAGE | IOL_PAGE_CAPABILITY);
}
