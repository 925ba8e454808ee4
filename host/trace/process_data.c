/* Process data: in every M-sequence of TYPE_2, or interleaved in pieces. */
#include <string.h>

#include "host/trace/monitor.h"

/* A master that keeps to other lengths than the page's is reported so often, and then followed. */
#define REPORTS_OF_A_LENGTH 3

/* The length that the device has declared for that side, or 0. */
static size_t declared_length(const iol_monitor *monitor, iol_side from) {
    iol_identity identity;
    if (monitor->link.source != IOL_LAYOUT_DECLARED ||
        monitor->pd.odd_lengths >= REPORTS_OF_A_LENGTH ||
        !iol_monitor_identity(monitor, &identity)) {
        return 0;
    }
    return iol_pd_octets(from == IOL_SIDE_DEVICE ? identity.pd_in : identity.pd_out);
}

static void record_image(iol_monitor *monitor, iol_side from, const uint8_t *octets, size_t length,
                         bool flagged_valid) {
    iol_pd_watch *pd = &monitor->pd;
    iol_pd_image *last = &pd->last[from];
    bool valid =
        from == IOL_SIDE_DEVICE ? flagged_valid && !pd->inputs_invalid : !pd->outputs_invalid;
    bool changed =
        length != last->length || valid != last->valid || memcmp(octets, last->octets, length) != 0;
    memcpy(last->octets, octets, length);
    last->length = length;
    last->valid = valid;
    iol_record record = iol_monitor_record(monitor, IOL_RECORD_PROCESS_DATA);
    record.as.process_data = (iol_process_data){from, {last->octets, length}, valid, changed};
    iol_monitor_emit(monitor, &record);
}

static iol_side pass_side(const iol_pd_watch *pd) {
    return pd->pass_writes ? IOL_SIDE_MASTER : IOL_SIDE_DEVICE;
}

static void end_pass(iol_monitor *monitor, size_t length) {
    iol_pd_watch *pd = &monitor->pd;
    if (pd->pass_is_whole && length > 0) {
        record_image(monitor, pass_side(pd), pd->pass.octets, length, pd->pass.valid);
    }
    pd->pass_is_whole = false;
}

static void accuse_order(iol_monitor *monitor, const char *what, int mc, int due) {
    iol_monitor_accuse_octet(monitor, IOL_RULE_INTERLEAVE_ORDER, IOL_SIDE_MASTER, what, mc, due);
}

static void judge_offset(iol_monitor *monitor, const iol_access *access) {
    iol_pd_watch *pd = &monitor->pd;
    size_t length = declared_length(monitor, pass_side(pd));
    int going_on = (pd->pass_writes ? 0 : IOL_MC_READ) | pd->next_offset;
    int due = going_on;
    if (length > 0 && pd->next_offset >= length) {
        bool turns =
            declared_length(monitor, pd->pass_writes ? IOL_SIDE_DEVICE : IOL_SIDE_MASTER) > 0;
        due = pd->pass_writes != turns ? 0 : IOL_MC_READ;
    }
    if (pd->has_offset && access->mc != due && (length > 0 || access->address != 0)) {
        accuse_order(monitor, "the pieces of process data are out of order", access->mc, due);
        pd->odd_lengths += access->mc == going_on || access->address == 0;
    }
}

static void take_piece(iol_monitor *monitor, const iol_access *access, bool valid) {
    iol_pd_watch *pd = &monitor->pd;
    judge_offset(monitor, access);
    if (access->address == 0) {
        /* Without a declared length, only the next pass shows where this one ends. */
        end_pass(monitor, declared_length(monitor, pass_side(pd)) > 0 ? 0 : pd->next_offset);
        pd->pass_is_whole = pd->pass.valid = true;
    } else if (access->address != pd->next_offset || access->write != pd->pass_writes) {
        pd->pass_is_whole = false;
    }
    pd->has_offset = true;
    pd->pass_writes = access->write;
    pd->next_offset = (uint8_t)(access->address + IOL_INTERLEAVE_PIECE);
    if (pd->pass_is_whole) {
        memcpy(pd->pass.octets + access->address, access->od, IOL_INTERLEAVE_PIECE);
        pd->pass.valid = pd->pass.valid && valid;
    }
    size_t length = declared_length(monitor, pass_side(pd));
    if (length > 0 && pd->next_offset >= length) {
        end_pass(monitor, length);
    }
}

static void interleave(iol_monitor *monitor, const iol_access *access, bool valid) {
    iol_pd_watch *pd = &monitor->pd;
    bool is_piece = (access->mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PROCESS;
    bool repeats = access->mc == pd->last_mc;
    if (pd->last_turn == (is_piece ? IOL_TURN_PROCESS : IOL_TURN_ON_REQUEST)) {
        /* The same again may be the retry for a reply that only the master found damaged. */
        if (repeats) {
            return;
        }
        accuse_order(monitor, "process data and on-request data do not alternate", access->mc,
                     IOL_NOTHING_DUE);
    }
    pd->last_turn = is_piece ? IOL_TURN_PROCESS : IOL_TURN_ON_REQUEST;
    pd->last_mc = access->mc;
    if (is_piece) {
        take_piece(monitor, access, valid);
    }
}

void iol_monitor_process_data(iol_monitor *monitor, const iol_access *access,
                              const iol_frame *frame) {
    iol_layout layout = monitor->link.layout;
    const uint8_t *cks = frame->octets + frame->message_length + frame->reply_length - 1;
    bool valid = !(*cks & IOL_CKS_PD_INVALID);
    if (layout.type == IOL_TYPE_1_2 && (access->mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PROCESS) {
        layout.type = IOL_TYPE_1_1;
        iol_monitor_enter(monitor, IOL_LINK_OPERATE, layout, monitor->link.source);
    }
    if (layout.type == IOL_TYPE_1_1) {
        interleave(monitor, access, valid);
        return;
    }
    if (layout.pd_out > 0) {
        record_image(monitor, IOL_SIDE_MASTER, frame->octets + IOL_HEADER_LENGTH, layout.pd_out,
                     true);
    }
    if (layout.pd_in > 0) {
        record_image(monitor, IOL_SIDE_DEVICE, cks - layout.pd_in, layout.pd_in, valid);
    }
}
