/* The ISDU channel: pieces become whole requests and responses. */

#include <string.h>

#include "host/trace/monitor.h"

/* A master waits somewhat longer than a device may take, and polls only once in a cycle. */
#define MASTER_TIMEOUT_US (IOL_ISDU_TIMEOUT_US + 1000000)

static bool has_request(const iol_isdu_watch *isdu) {
    return isdu->phase == IOL_ISDU_WAIT || isdu->phase == IOL_ISDU_RESPONSE;
}

static bool is_under_way(const iol_isdu_watch *isdu) {
    return isdu->phase == IOL_ISDU_REQUEST || has_request(isdu);
}

static void finish(iol_monitor *monitor, iol_transfer_outcome outcome) {
    iol_isdu_watch *isdu = &monitor->isdu;
    bool is_known = has_request(isdu);
    isdu->phase = outcome <= IOL_TRANSFER_REFUSED ? IOL_ISDU_COMPLETE : IOL_ISDU_UNSEEN;
    if (!is_known) {
        return;
    }
    iol_record record = iol_monitor_record(monitor, IOL_RECORD_ISDU);
    record.as.isdu = isdu->transfer;
    record.as.isdu.outcome = outcome;
    if (isdu->began.known && monitor->now.known && monitor->now.ns > isdu->began.ns) {
        record.as.isdu.duration_ns =
            (int64_t)(((uint64_t)monitor->now.ns - (uint64_t)isdu->began.ns) & INT64_MAX);
    }
    monitor->summary.isdus++;
    iol_monitor_emit(monitor, &record);
    iol_monitor_data_storage(monitor, &record.as.isdu);
}

void iol_monitor_end_isdu(iol_monitor *monitor) {
    finish(monitor, IOL_TRANSFER_UNFINISHED);
}

/* Gives up on the ISDU. Nobody is to blame if the capture lacks a piece of it. */
static void reject(iol_monitor *monitor, iol_rule rule, iol_side side, const char *what, int found,
                   int due) {
    if (!monitor->isdu.doubt) {
        iol_monitor_accuse_octet(monitor, rule, side, what, found, due);
    }
    iol_monitor_end_isdu(monitor);
}

static int flow_due(const iol_isdu_watch *isdu) {
    switch (isdu->phase) {
    case IOL_ISDU_REQUEST:
    case IOL_ISDU_RESPONSE:
        return (isdu->last_mc & ~IOL_MC_ADDRESS_MASK) | iol_flow_next(isdu->last_mc);
    case IOL_ISDU_WAIT:
        return IOL_MC_RESPONSE;
    default:
        return IOL_MC_IDLE;
    }
}

static void reject_flow(iol_monitor *monitor, const char *what, uint8_t mc) {
    reject(monitor, IOL_RULE_ISDU_FLOW, IOL_SIDE_MASTER, what, mc, flow_due(&monitor->isdu));
}

/* Adds a piece, and tells whether the ISDU in `octets` is whole and sound. */
static bool gather(iol_monitor *monitor, uint8_t *octets, const iol_access *access, iol_side from,
                   iol_isdu *decoded) {
    iol_isdu_watch *isdu = &monitor->isdu;
    memcpy(octets + isdu->length, access->od, access->length);
    isdu->length += access->length;
    if (isdu->length == 1 && iol_isdu_is_extended(octets[0])) {
        return false;
    }
    size_t total = iol_isdu_length(octets);
    if (isdu->length < total) {
        return false;
    }
    uint16_t fault = from == IOL_SIDE_MASTER ? iol_isdu_decode_request(octets, decoded)
                                             : iol_isdu_decode_response(octets, decoded);
    if (fault == IOL_ISDU_CHECKSUM) {
        reject(monitor, IOL_RULE_ISDU_CHECKSUM, from, "CHKPDU is wrong", octets[total - 1],
               iol_xor(octets, total - 1));
    } else if (fault) {
        reject(monitor, IOL_RULE_ISDU_SERVICE, from, "the I-Service or its length is illegal",
               octets[0], IOL_NOTHING_DUE);
    }
    return !fault;
}

static void take_request_piece(iol_monitor *monitor, const iol_access *access) {
    iol_isdu_watch *isdu = &monitor->isdu;
    iol_isdu request;
    if (gather(monitor, isdu->request, access, IOL_SIDE_MASTER, &request)) {
        isdu->phase = IOL_ISDU_WAIT;
        isdu->asked = monitor->now;
        isdu->transfer = (iol_isdu_transfer){.index = request.index,
                                             .subindex = request.subindex,
                                             .write = request.write,
                                             .data = {request.data, request.length}};
    }
}

static void take_response_piece(iol_monitor *monitor, const iol_access *access) {
    iol_isdu_watch *isdu = &monitor->isdu;
    iol_isdu response;
    if (gather(monitor, isdu->response, access, IOL_SIDE_DEVICE, &response)) {
        isdu->transfer.error = response.error;
        if (!isdu->transfer.write) {
            isdu->transfer.data = (iol_octets){response.data, response.length};
        }
        finish(monitor, response.error ? IOL_TRANSFER_REFUSED : IOL_TRANSFER_DONE);
    }
}

static void judge_support(iol_monitor *monitor) {
    const iol_startup_watch *startup = &monitor->startup;
    uint8_t capability = startup->page[IOL_PAGE_CAPABILITY];
    if (startup->fresh >> IOL_PAGE_CAPABILITY & 1 && !(capability & IOL_CAPABILITY_ISDU)) {
        iol_monitor_accuse_octet(monitor, IOL_RULE_ISDU_UNSUPPORTED, IOL_SIDE_MASTER,
                                 "the device's capability has no ISDU bit", capability,
                                 capability | IOL_CAPABILITY_ISDU);
    }
}

static void begin_request(iol_monitor *monitor, const iol_access *access) {
    iol_isdu_watch *isdu = &monitor->isdu;
    if (is_under_way(isdu)) {
        reject_flow(monitor, "an ISDU began before the last one had ended", access->mc);
    } else if (isdu->phase == IOL_ISDU_COMPLETE) {
        reject_flow(monitor, "no IDLE came between two ISDUs", access->mc);
    }
    judge_support(monitor);
    isdu->phase = IOL_ISDU_REQUEST;
    isdu->length = 0;
    isdu->began = monitor->now;
    isdu->doubt = isdu->declined = isdu->device_is_late = isdu->master_is_late = false;
    take_request_piece(monitor, access);
}

static void judge_wait(iol_monitor *monitor) {
    static const iol_time_rule device = {.rule = IOL_RULE_ISDU_TIMEOUT,
                                         .side = IOL_SIDE_DEVICE,
                                         .most = IOL_ISDU_TIMEOUT_US,
                                         .too_long = "the device has no response yet"};
    static const iol_time_rule master = {.rule = IOL_RULE_ISDU_TIMEOUT,
                                         .side = IOL_SIDE_MASTER,
                                         .most = MASTER_TIMEOUT_US,
                                         .too_long = "the master has not aborted yet"};
    iol_isdu_watch *isdu = &monitor->isdu;
    isdu->device_is_late =
        isdu->device_is_late || iol_monitor_judge_time(monitor, &device, isdu->asked, monitor->now);
    isdu->master_is_late =
        isdu->master_is_late || iol_monitor_judge_time(monitor, &master, isdu->asked, monitor->now);
}

static void poll_response(iol_monitor *monitor, const iol_access *access) {
    iol_isdu_watch *isdu = &monitor->isdu;
    uint8_t first = *access->od;
    if (first == IOL_ISDU_BUSY || first == IOL_ISDU_NO_SERVICE) {
        isdu->declined = first == IOL_ISDU_NO_SERVICE;
        judge_wait(monitor);
    } else if (!iol_isdu_answers(first, isdu->transfer.write)) {
        reject(monitor, IOL_RULE_ISDU_SERVICE, IOL_SIDE_DEVICE,
               "the response is not one to this request", first, IOL_NOTHING_DUE);
    } else {
        isdu->phase = IOL_ISDU_RESPONSE;
        isdu->length = 0;
        take_response_piece(monitor, access);
    }
}

static void close_channel(iol_monitor *monitor, const iol_access *access) {
    iol_isdu_watch *isdu = &monitor->isdu;
    if (is_under_way(isdu) && (access->address == IOL_FLOW_ABORT || isdu->declined)) {
        finish(monitor, IOL_TRANSFER_ABORTED);
    } else if (is_under_way(isdu)) {
        reject_flow(monitor, "IDLE came in the middle of an ISDU", access->mc);
    }
    isdu->phase = IOL_ISDU_IDLE;
    isdu->doubt = false;
}

void iol_monitor_isdu(iol_monitor *monitor, const iol_access *access) {
    iol_isdu_watch *isdu = &monitor->isdu;
    uint8_t flow = access->address;
    bool is_due = access->mc == flow_due(isdu);
    if (flow == IOL_FLOW_IDLE || flow == IOL_FLOW_IDLE_2 || flow == IOL_FLOW_ABORT) {
        close_channel(monitor, access);
    } else if (is_due && isdu->phase == IOL_ISDU_WAIT) {
        poll_response(monitor, access);
    } else if (access->mc == isdu->last_mc && isdu->phase != IOL_ISDU_UNSEEN) {
        /* A retry, after a reply that only the master found damaged. */
    } else if (access->write && flow == IOL_FLOW_START) {
        begin_request(monitor, access);
    } else if (is_due && isdu->phase == IOL_ISDU_REQUEST) {
        take_request_piece(monitor, access);
    } else if (is_due && isdu->phase == IOL_ISDU_RESPONSE) {
        take_response_piece(monitor, access);
    } else if (isdu->phase != IOL_ISDU_UNSEEN) {
        reject_flow(monitor, "FlowCTRL jumps", access->mc);
    }
    isdu->last_mc = access->mc;
}
