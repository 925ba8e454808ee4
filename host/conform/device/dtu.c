/* The tester's M-sequences and states. */
#include "host/conform/device/dtu.h"

#include <string.h>

#define PROBE_PAUSE_BITS ((IOL_T_DMT_MIN_BITS + IOL_T_DMT_MAX_BITS) / 2)
#define WAKE_UP_PAUSE_NS ((IOL_T_DWU_MIN_US + IOL_T_DWU_MAX_US) / 2 * IOL_MICROSECOND)

/* Only the cases on timing go to the limit. */
#define RECOVERY_MARGIN 2

void iol_dtu_need_1_1(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, dtu->iodd->identity.revision != IOL_REVISION_1_0,
                    "the device has revision 1.0");
}

bool iol_dtu_has_isdu(const iol_dtu *dtu) {
    return dtu->iodd->identity.capability & IOL_CAPABILITY_ISDU;
}

bool iol_dtu_speaks_1_0(const iol_dtu *dtu) {
    return dtu->iodd->compatible_with_1_0 || dtu->iodd->identity.revision == IOL_REVISION_1_0;
}

void iol_dtu_need_isdu(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, iol_dtu_has_isdu(dtu), "the device has no ISDUs");
}

void iol_dtu_need_exact_timing(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, dtu->link->plug, "a serial port cannot time messages so closely");
}

void iol_dtu_need_power_switch(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, dtu->link->plug, "a serial port cannot switch the supply");
}

const iol_iodd_variable *iol_dtu_need_index(iol_dtu *dtu, uint16_t index) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, index);
    iol_dtu_need_isdu(dtu);
    iol_skip_unless(dtu->trial, variable,
                    iol_trial_text(dtu->trial, "the IODD has no index %u", index));
    return variable;
}

bool iol_dtu_has_command(const iol_dtu *dtu, uint8_t command) {
    const iol_iodd_variable *commands = iol_iodd_variable_at(dtu->iodd, IOL_INDEX_SYSTEM_COMMAND);
    return commands && iol_iodd_validate(commands, 0, &command, 1) == IOL_ISDU_OK;
}

void iol_dtu_need_command(iol_dtu *dtu, uint8_t command) {
    iol_dtu_need_isdu(dtu);
    iol_skip_unless(dtu->trial, iol_dtu_has_command(dtu, command),
                    iol_trial_text(dtu->trial, "the IODD has no SystemCommand %u", command));
}

uint64_t iol_dtu_now_ns(iol_dtu *dtu) {
    return dtu->link->now_ns(dtu->link);
}

void iol_dtu_pause(iol_dtu *dtu, uint64_t duration_ns) {
    dtu->link->wait_until(dtu->link, iol_dtu_now_ns(dtu) + duration_ns);
}

/* The outputs stay at their defaults. */
static void copy_outputs(const iol_dtu *dtu, size_t offset, uint8_t *to, size_t length) {
    const iol_iodd_variable *outputs = dtu->iodd->pd_out;
    for (size_t i = 0; outputs && i < length && offset + i < outputs->length; i++) {
        to[i] = outputs->default_octets[offset + i];
    }
}

static void exchange(iol_dtu *dtu, iol_rate rate, uint8_t mc, const uint8_t *od, size_t missing,
                     iol_dtu_reply *reply) {
    iol_layout layout = dtu->layout;
    uint8_t message[IOL_MAX_M_SEQUENCE] = {mc, iol_ckt_type(layout)};
    size_t length = iol_master_length(layout, mc);
    copy_outputs(dtu, 0, message + IOL_HEADER_LENGTH, layout.pd_out);
    if (od && !(mc & IOL_MC_READ)) {
        memcpy(message + IOL_HEADER_LENGTH + layout.pd_out, od, layout.od);
    }
    iol_seal(message, length, 1);
    dtu->link->wait_until(dtu->link, dtu->sent_ns + dtu->cycle_ns);
    dtu->sent_ns = iol_dtu_now_ns(dtu);
    dtu->link->exchange(dtu->link, rate, message, length - missing, iol_reply_length(layout, mc),
                        reply);
}

static const char *layout_name(const iol_dtu *dtu) {
    return iol_m_sequence_name((iol_m_sequence_type)dtu->layout.type);
}

static bool try_one(iol_dtu *dtu, uint8_t mc, const uint8_t *od) {
    iol_trial *trial = dtu->trial;
    size_t length = iol_reply_length(dtu->layout, mc);
    iol_dtu_reply reply;
    exchange(dtu, dtu->iodd->rate, mc, od, 0, &reply);
    iol_expect(trial, !reply.flaw, "a sound reply, in time", "%s", reply.flaw);
    if (reply.length == 0) {
        return false;
    }
    dtu->has_answered = true;
    iol_expect(trial, reply.length == length,
               iol_trial_text(trial, "a %s reply of length %zu", layout_name(dtu), length), "%s",
               iol_trial_hex(trial, reply.octets, reply.length));
    dtu->cks = reply.octets[length - 1];
    iol_expect_code(trial, "the reply's checksum", dtu->cks & IOL_CHECKSUM_MASK,
                    iol_checksum(reply.octets, length, length - 1));
    memcpy(dtu->od, reply.octets, mc & IOL_MC_READ ? dtu->layout.od : 0);
    return true;
}

/* In interleave mode, every other message carries two octets of inputs, and then of outputs. */
static bool try_interleaved_piece(iol_dtu *dtu) {
    unsigned reads = (iol_pd_octets(dtu->page[IOL_PAGE_PD_IN]) + 1U) / IOL_INTERLEAVE_PIECE;
    unsigned writes = (iol_pd_octets(dtu->page[IOL_PAGE_PD_OUT]) + 1U) / IOL_INTERLEAVE_PIECE;
    unsigned piece = dtu->interleave_piece < reads + writes ? dtu->interleave_piece : 0;
    uint8_t offset = (uint8_t)((piece < reads ? piece : piece - reads) * IOL_INTERLEAVE_PIECE);
    uint8_t outputs[IOL_MAX_OD] = {0};
    dtu->interleave_piece = (uint8_t)(piece + 1);
    copy_outputs(dtu, offset, outputs, IOL_INTERLEAVE_PIECE);
    return try_one(dtu, (piece < reads ? IOL_MC_READ : 0) | IOL_CHANNEL_PROCESS | offset, outputs);
}

bool iol_dtu_try(iol_dtu *dtu, uint8_t mc, const uint8_t *od) {
    return (dtu->layout.type != IOL_TYPE_1_1 || try_interleaved_piece(dtu)) && try_one(dtu, mc, od);
}

void iol_dtu_send(iol_dtu *dtu, uint8_t mc, const uint8_t *od) {
    iol_expect(dtu->trial, iol_dtu_try(dtu, mc, od),
               iol_trial_text(dtu->trial, "a reply to this %s message", layout_name(dtu)), "none");
}

uint8_t iol_dtu_get(iol_dtu *dtu, uint8_t mc) {
    iol_dtu_send(dtu, mc, NULL);
    return dtu->od[0];
}

void iol_dtu_put(iol_dtu *dtu, uint8_t mc, uint8_t value) {
    iol_dtu_send(dtu, mc, (const uint8_t[IOL_MAX_OD]){value});
}

uint32_t iol_dtu_get_page(iol_dtu *dtu, uint8_t address, uint8_t length) {
    uint32_t value = 0;
    for (uint8_t at = address; at < address + length; at++) {
        value = value << 8 | iol_dtu_get(dtu, IOL_MC_READ_PAGE(at));
    }
    return value;
}

static void expect_no_reply(iol_dtu *dtu, const iol_dtu_reply *reply, const char *what) {
    iol_expect(dtu->trial, reply->length == 0 && !reply->flaw,
               iol_trial_text(dtu->trial, "no reply to %s", what), "%s",
               reply->length > 0 ? iol_trial_hex(dtu->trial, reply->octets, reply->length)
                                 : reply->flaw);
}

void iol_dtu_expect_silence(iol_dtu *dtu, iol_layout layout, uint8_t mc, const char *what) {
    iol_dtu_reply reply;
    iol_dtu_use(dtu, layout);
    exchange(dtu, dtu->iodd->rate, mc, NULL, 0, &reply);
    expect_no_reply(dtu, &reply, what);
}

void iol_dtu_expect_silence_if_short(iol_dtu *dtu, uint8_t mc, uint8_t value) {
    iol_dtu_reply reply;
    exchange(dtu, dtu->iodd->rate, mc, (const uint8_t[IOL_MAX_OD]){value}, 1, &reply);
    expect_no_reply(dtu, &reply, "a message that is one octet short");
}

void iol_dtu_idle(iol_dtu *dtu, uint64_t duration_ns) {
    uint64_t end_ns = iol_dtu_now_ns(dtu) + duration_ns;
    do {
        iol_dtu_send(dtu, IOL_MC_IDLE, NULL);
    } while (dtu->sent_ns < end_ns);
}

static uint64_t longer(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

iol_layout iol_dtu_operate_layout(iol_dtu *dtu, uint8_t revision) {
    iol_identity identity = iol_page_decode(dtu->page);
    iol_layout layout;
    iol_expect(dtu->trial, iol_operate_layout(&identity, &layout),
               "a capability and process data for which there is an M-sequence type",
               "0x%02X, with ProcessDataIn 0x%02X and ProcessDataOut 0x%02X", identity.capability,
               identity.pd_in, identity.pd_out);
    identity.revision = revision;
    iol_operate_layout(&identity, &layout);
    return layout;
}

uint8_t iol_dtu_fastest_cycle(iol_dtu *dtu, iol_layout layout) {
    uint64_t us =
        longer(longer(iol_cycle_time_us(dtu->page[IOL_PAGE_MIN_CYCLE_TIME]),
                      iol_m_sequence_time_us(layout, dtu->iodd->rate)),
               longer(dtu->link->shortest_cycle_ns / IOL_MICROSECOND, IOL_MIN_CYCLE_TIME_US));
    us = us < IOL_MAX_CYCLE_TIME_US ? us : IOL_MAX_CYCLE_TIME_US;
    return IOL_CYCLE_TIME(us);
}

void iol_dtu_use(iol_dtu *dtu, iol_layout layout) {
    uint64_t recovery_ns = (uint64_t)iol_recovery_bits(layout) * iol_bit_time_ns(dtu->iodd->rate);
    uint64_t sequence_ns = iol_m_sequence_time_us(dtu->layout, dtu->iodd->rate) * IOL_MICROSECOND;
    dtu->link->wait_until(dtu->link, dtu->sent_ns + dtu->cycle_ns);
    dtu->cycle_ns =
        longer(RECOVERY_MARGIN * longer(recovery_ns, sequence_ns), dtu->link->shortest_cycle_ns);
    dtu->layout = layout;
    dtu->interleave_piece = 0;
}

void iol_dtu_command(iol_dtu *dtu, enum iol_master_command command) {
    iol_dtu_put(dtu, IOL_MC_WRITE_PAGE(IOL_PAGE_MASTER_COMMAND), (uint8_t)command);
}

static bool try_one_wake_up(iol_dtu *dtu) {
    iol_rate rate = dtu->iodd->rate;
    uint8_t probe = IOL_MC_READ_PAGE(IOL_PAGE_MIN_CYCLE_TIME);
    dtu->link->wake_up(dtu->link);
    dtu->layout = IOL_STARTUP_LAYOUT;
    dtu->cycle_ns = 0;
    /* A master tries the faster rates first, and the device must get over that. */
    for (iol_rate faster = IOL_COM3; dtu->link->plug && faster > rate; faster--) {
        iol_dtu_reply reply;
        iol_dtu_pause(dtu, (uint64_t)PROBE_PAUSE_BITS * iol_bit_time_ns(faster));
        exchange(dtu, faster, probe, NULL, 0, &reply);
        expect_no_reply(dtu, &reply, "a rate that is not the IODD's");
    }
    iol_dtu_pause(dtu, (uint64_t)PROBE_PAUSE_BITS * iol_bit_time_ns(rate));
    bool answered = try_one(dtu, probe, NULL);
    iol_dtu_use(dtu, IOL_STARTUP_LAYOUT);
    return answered;
}

bool iol_dtu_try_wake_up(iol_dtu *dtu) {
    uint64_t end_ns = iol_dtu_now_ns(dtu) + IOL_DTU_PATIENCE_NS;
    while (!try_one_wake_up(dtu)) {
        if (iol_dtu_now_ns(dtu) > end_ns) {
            return false;
        }
        iol_dtu_pause(dtu, WAKE_UP_PAUSE_NS);
    }
    return true;
}

static void read_page(iol_dtu *dtu, uint8_t first, uint8_t end) {
    for (uint8_t address = first; address < end; address++) {
        dtu->page[address] = iol_dtu_get(dtu, IOL_MC_READ_PAGE(address));
    }
}

void iol_dtu_read_communication_parameters(iol_dtu *dtu) {
    read_page(dtu, IOL_PAGE_MIN_CYCLE_TIME, IOL_PAGE_VENDOR_ID);
}

void iol_dtu_identify(iol_dtu *dtu) {
    if (dtu->page[IOL_PAGE_REVISION] != IOL_REVISION_1_0) {
        iol_dtu_command(dtu, IOL_MCMD_MASTER_IDENT);
    }
    read_page(dtu, IOL_PAGE_VENDOR_ID, IOL_PAGE_RESERVED);
}

void iol_dtu_ask_for_identity(iol_dtu *dtu, uint8_t revision, uint32_t device_id) {
    uint8_t octets[IOL_DEVICE_ID_LENGTH];
    iol_put_be(octets, sizeof octets, device_id);
    iol_dtu_put(dtu, IOL_MC_WRITE_PAGE(IOL_PAGE_REVISION), revision);
    for (size_t i = 0; i < sizeof octets; i++) {
        iol_dtu_put(dtu, IOL_MC_WRITE_PAGE(IOL_PAGE_DEVICE_ID + i), octets[i]);
    }
    iol_dtu_command(dtu, IOL_MCMD_DEVICE_IDENT);
    iol_dtu_read_communication_parameters(dtu);
    iol_dtu_identify(dtu);
}

void iol_dtu_enter_operate(iol_dtu *dtu, uint8_t revision, uint8_t cycle) {
    iol_layout layout = iol_dtu_operate_layout(dtu, revision);
    cycle = cycle != 0 ? cycle : iol_dtu_fastest_cycle(dtu, layout);
    dtu->page[IOL_PAGE_MASTER_CYCLE_TIME] = cycle;
    iol_dtu_put(dtu, IOL_MC_WRITE_PAGE(IOL_PAGE_MASTER_CYCLE_TIME), cycle);
    iol_dtu_command(dtu, IOL_MCMD_DEVICE_OPERATE);
    dtu->layout = layout;
    dtu->interleave_piece = 0;
    /* The first cycle starts when the slower M-sequence before it is over. */
    dtu->sent_ns = iol_dtu_now_ns(dtu);
    dtu->cycle_ns = iol_cycle_time_us(cycle) * IOL_MICROSECOND;
    iol_trial_step(dtu->trial, "OPERATE, %s", layout_name(dtu));
}

void iol_dtu_to_startup(iol_dtu *dtu) {
    iol_expect(
        dtu->trial, iol_dtu_try_wake_up(dtu),
        iol_trial_text(dtu->trial, "a reply at %s after a wake-up", iol_rate_name(dtu->iodd->rate)),
        "none in 5 s");
    iol_dtu_read_communication_parameters(dtu);
}

static void enter_preoperate(iol_dtu *dtu) {
    iol_dtu_command(dtu, IOL_MCMD_DEVICE_PREOPERATE);
    iol_dtu_use(dtu, iol_preoperate_layout(dtu->page[IOL_PAGE_CAPABILITY]));
    iol_trial_step(dtu->trial, "PREOPERATE, %s", layout_name(dtu));
}

void iol_dtu_to_preoperate(iol_dtu *dtu) {
    iol_dtu_need_1_1(dtu);
    iol_dtu_to_startup(dtu);
    iol_dtu_identify(dtu);
    enter_preoperate(dtu);
}

void iol_dtu_to_operate_at(iol_dtu *dtu, uint8_t cycle) {
    iol_dtu_to_startup(dtu);
    iol_dtu_identify(dtu);
    if (dtu->page[IOL_PAGE_REVISION] != IOL_REVISION_1_0) {
        enter_preoperate(dtu);
    }
    iol_dtu_enter_operate(dtu, dtu->page[IOL_PAGE_REVISION], cycle);
}

void iol_dtu_to_operate(iol_dtu *dtu) {
    iol_dtu_to_operate_at(dtu, 0);
}

void iol_dtu_power_cycle(iol_dtu *dtu, uint64_t off_ns) {
    iol_dtu_need_power_switch(dtu);
    iol_plug_power(dtu->link->plug, false);
    iol_dtu_pause(dtu, off_ns);
    iol_plug_power(dtu->link->plug, true);
    iol_dtu_pause(dtu, IOL_T_RDL_US * IOL_MICROSECOND);
}
