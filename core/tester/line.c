/* From the master's octets, through the device stack, to an answer that is spoiled as asked. */
#include <string.h>

#include "core/tester/engine.h"

#define WAKE_TIME_UNIT_US 100

/* Transceivers take somewhat less than a master must give. */
#define SHORTEST_WAKE_UP_US 60

#define FILLER 0x55 /* what an over-long answer goes on with */

static uint32_t octets_us(const iol_tester *tester, size_t length) {
    return iol_bits_us(tester->device_config.rate, IOL_OCTET_BITS * (uint32_t)length);
}

/* The stack says "busy" first. Serves the request now, and says what it would say next. */
static void respond_instantly(iol_tester *tester) {
    iol_device *device = &tester->device;
    iol_tester_isdu_process(tester);
    tester->line.octets[0] = IOL_ISDU_NO_SERVICE;
    iol_device_isdu_read(device, IOL_FLOW_START, tester->line.octets);
}

static const iol_tester_reply *spoil_answer(struct iol_tester_line *line, iol_tester_spoil spoil) {
    iol_tester_reply *reply = &line->reply;
    size_t cks = reply->length - 1;
    if (spoil.skip || spoil.cut >= reply->length) {
        return NULL;
    }
    line->octets[cks] |= spoil.invalid ? IOL_CKS_PD_INVALID : 0;
    iol_seal(line->octets, reply->length, cks);
    line->octets[cks] ^= spoil.wrong_checksum ? IOL_CHECKSUM_MASK : 0;
    reply->length -= spoil.cut;
    memset(line->octets + reply->length, FILLER, spoil.added);
    reply->length += spoil.added;
    if (reply->bad_parity > reply->length) {
        reply->bad_parity = (uint8_t)reply->length;
    }
    return reply;
}

/* `state` is the one in which the message came. */
static const iol_tester_reply *rewrite(iol_tester *tester, iol_device_state state) {
    struct iol_tester_line *line = &tester->line;
    uint8_t mc = tester->device.buffer.octets[0];
    iol_tester_spoil spoil = {0};
    bool changed = false;
    if (tester->general.instant_isdu && tester->device.isdu.phase == IOL_DEVICE_ISDU_WAIT &&
        mc == (IOL_MC_READ | IOL_CHANNEL_ISDU | IOL_FLOW_START)) {
        respond_instantly(tester);
        changed = true;
    }
    if (tester->faults.count > 0) {
        changed |= iol_tester_strike_message(tester, state, &spoil);
    }
    if (!changed && tester->events.released == 0) {
        return &line->reply;
    }
    if (!tester->power.alive) {
        return NULL;
    }
    iol_tester_events_rewrite(tester, mc, line->reply.length);
    return spoil_answer(line, spoil);
}

static bool is_idle(uint8_t mc) {
    return mc == (IOL_MC_READ | IOL_CHANNEL_ISDU | IOL_FLOW_IDLE) ||
           (mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PROCESS;
}

const iol_tester_reply *iol_tester_receive(iol_tester *tester, const uint8_t *octets, size_t length,
                                           uint64_t now_us) {
    struct iol_tester_line *line = &tester->line;
    iol_device *device = &tester->device;
    tester->now_us = now_us;
    if (iol_tester_traces_messages(tester) && !tester->outputs.unplugged) {
        iol_tester_trace_octets(tester, octets, length);
    }
    if (!tester->power.alive ||
        (line->woken && now_us < line->deaf_until_us + octets_us(tester, length))) {
        return NULL;
    }
    iol_device_state state = device->state;
    const uint8_t *answer = NULL;
    size_t answer_length = iol_device_receive(device, octets, length, (uint32_t)now_us, &answer);
    if (answer_length == 0) {
        return NULL;
    }
    iol_device_finish_message(device); /* faults strike by what the message has done */
    uint8_t mc = device->buffer.octets[0];
    memcpy(line->octets, answer, answer_length);
    line->reply = (iol_tester_reply){.octets = line->octets,
                                     .length = answer_length,
                                     .delay_bits = tester->general.response_bits,
                                     .gap_bits = tester->general.gap_bits};
    const iol_tester_reply *reply = rewrite(tester, state);
    line->messages++;
    line->woken = false;
    if (iol_tester_traces_messages(tester)) {
        iol_tester_trace_answer(tester, reply, is_idle(mc));
    }
    return reply;
}

void iol_tester_receive_error(iol_tester *tester, uint64_t now_us) {
    tester->now_us = now_us;
    if (!tester->outputs.unplugged) {
        iol_tester_note(tester, IOL_RECORD_DAMAGED, octets_us(tester, 1), 0);
    }
    if (tester->power.alive) {
        iol_device_receive_error(&tester->device, (uint32_t)now_us);
    }
}

void iol_tester_pulse(iol_tester *tester, uint32_t width_us, uint64_t now_us) {
    iol_device *device = &tester->device;
    tester->now_us = now_us;
    if (tester->outputs.unplugged) {
        return;
    }
    iol_tester_note(tester, IOL_RECORD_PULSE, width_us, 0);
    bool wakes = width_us >= SHORTEST_WAKE_UP_US;
    tester->line.wake_ups += wakes;
    if (!wakes || !tester->power.alive || device->state == IOL_DEVICE_HALTED ||
        tester->general.sio_only) {
        return;
    }
    if (iol_tester_strike_wake_up(tester)) {
        iol_device_restart(device, IOL_DEVICE_SIO);
        return;
    }
    tester->line.woken = true;
    tester->line.deaf_until_us =
        now_us - width_us + WAKE_TIME_UNIT_US * (uint64_t)tester->general.wake_time;
    if (tester->general.always_wakes) {
        iol_device_restart(device, IOL_DEVICE_SIO);
    }
    if (device->state > IOL_DEVICE_ESTABLISH_COM) {
        iol_device_receive_error(device, (uint32_t)now_us); /* to a UART, it is a broken octet */
    } else {
        iol_device_wake_up(device, (uint32_t)now_us);
    }
}

void iol_tester_sense_level(iol_tester *tester, bool high, uint64_t now_us) {
    tester->now_us = now_us;
    if (high != tester->sensed.level) {
        tester->sensed.level = high;
        iol_tester_note(tester, IOL_RECORD_LEVEL, 0, high);
    }
}
