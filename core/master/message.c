/* The DL-mode and message handlers (clauses 7.3.2.4 and 7.3.3.4): wake-up, the search for the rate,
 * the cycle and retries. */
#include <string.h>

#include "core/link/isdu.h"
#include "core/link/timing.h"
#include "core/master/handlers.h"

#define T_DMT_BITS ((IOL_T_DMT_MIN_BITS + IOL_T_DMT_MAX_BITS) / 2)

/* Both run from pulse to pulse, and are chosen so that the pause after the last probe is within
 * the limits too. */
#define T_DWU_US 47000
#define T_SD_US 750000

/* For rounding, and for clocks that are 1 % apart. */
#define TIMEOUT_MARGIN_BITS 2

enum sender {
    STARTUP,
    INTERLEAVE,
    OUTPUTS,
    EVENTS,
    ISDU,
    NOBODY
};

static void wait_until(iol_master_port *port, enum iol_master_phase phase, uint32_t deadline_us) {
    port->message.phase = (uint8_t)phase;
    port->message.deadline_us = deadline_us;
}

void iol_master_compose_read(iol_master_port *port, enum iol_channel channel, uint8_t address) {
    port->buffer.octets[0] = (uint8_t)(IOL_MC_READ | channel | address);
}

uint8_t *iol_master_compose_write(iol_master_port *port, enum iol_channel channel,
                                  uint8_t address) {
    port->buffer.octets[0] = (uint8_t)(channel | address);
    return memset(port->buffer.octets + IOL_HEADER_LENGTH + port->layout.pd_out, 0,
                  port->layout.od);
}

static enum sender choose_sender(iol_master_port *port) {
    /* The last ISDU of PREOPERATE is closed before the startup goes on. */
    if (port->step < IOL_STEP_CHECK_SERIAL_NUMBER && port->isdu.phase == IOL_HANDLER_IDLE) {
        iol_master_startup_compose(port);
        return STARTUP;
    }
    if (port->layout.type == IOL_TYPE_1_1 && iol_master_interleave_compose(port)) {
        return INTERLEAVE;
    }
    if (iol_master_outputs_compose(port)) {
        return OUTPUTS;
    }
    if (iol_master_events_compose(port)) {
        return EVENTS;
    }
    if (iol_master_isdu_compose(port)) {
        return ISDU;
    }
    iol_master_compose_read(port, IOL_CHANNEL_ISDU, IOL_FLOW_IDLE);
    return NOBODY;
}

static void compose(iol_master_port *port) {
    struct iol_master_message *message = &port->message;
    uint8_t *octets = port->buffer.octets;
    message->sender = (uint8_t)choose_sender(port);
    message->length = (uint8_t)iol_master_length(port->layout, octets[0]);
    message->reply_length = (uint8_t)iol_reply_length(port->layout, octets[0]);
    if (port->layout.pd_out > 0) {
        memcpy(octets + IOL_HEADER_LENGTH, port->outputs, port->layout.pd_out);
    }
    octets[1] = iol_ckt_type(port->layout);
    octets[1] |= iol_checksum_of_xor(iol_xor(octets, message->length));
}

static uint32_t reply_timeout_us(const iol_master_port *port) {
    const struct iol_master_message *message = &port->message;
    iol_rate rate = (iol_rate)port->rate;
    if (port->step == IOL_STEP_ESTABLISH_COM && rate != IOL_COM1 && message->failures == 0) {
        /* The pause before the next probe is all the time that this one gets. */
        return iol_bits_us(rate, IOL_OCTET_BITS * message->length) +
               iol_bits_us((iol_rate)(rate - 1), T_DMT_BITS);
    }
    return iol_bits_us(rate, iol_longest_sequence_bits(message->length, message->reply_length) +
                                 TIMEOUT_MARGIN_BITS);
}

static void send(iol_master_port *port, uint32_t now_us, iol_line_action *action) {
    struct iol_master_message *message = &port->message;
    if (message->failures == 0) {
        compose(port);
    } else {
        port->counters.retries++;
    }
    message->received = 0;
    message->damaged = false;
    message->sent_us = now_us;
    action->octets = port->buffer.octets;
    action->length = message->length;
    wait_until(port, IOL_PHASE_AWAIT_REPLY,
               now_us + reply_timeout_us(port) + port->setup->latency_us);
}

/* Call before the handlers act on the reply: the M-sequence that ends sets the pause. */
static void schedule_next(iol_master_port *port, uint32_t now_us) {
    wait_until(port, IOL_PHASE_SEND,
               port->cycle_us
                   ? port->message.sent_us + port->cycle_us
                   : now_us + iol_bits_us((iol_rate)port->rate, iol_recovery_bits(port->layout)));
}

static void wake_up(iol_master_port *port, uint32_t now_us, iol_line_action *action) {
    action->wake_up = true;
    port->rate = IOL_COM3;
    port->message.wake_up_us = now_us;
    port->message.failures = 0;
    wait_until(port, IOL_PHASE_SEND, now_us + IOL_T_REN_US + iol_bits_us(IOL_COM3, T_DMT_BITS));
}

static void schedule_wake_up(iol_master_port *port) {
    struct iol_master_message *message = &port->message;
    uint32_t pause_us = T_DWU_US;
    if (++message->wake_ups == IOL_WAKE_UPS_IN_BURST) {
        message->wake_ups = 0;
        pause_us = T_SD_US - (IOL_WAKE_UPS_IN_BURST - 1) * T_DWU_US;
    }
    port->rate = IOL_RATE_NONE;
    wait_until(port, IOL_PHASE_WAKE_UP, message->wake_up_us + pause_us);
}

static void fail(iol_master_port *port, uint32_t now_us) {
    struct iol_master_message *message = &port->message;
    bool probing = port->step == IOL_STEP_ESTABLISH_COM;
    bool rate_fits = message->failures > 0 || message->received >= message->reply_length;
    if (probing && !rate_fits && port->rate != IOL_COM1) {
        port->rate--;
        wait_until(port, IOL_PHASE_SEND, now_us);
    } else if ((!probing || rate_fits) && message->failures++ < IOL_MAX_RETRIES) {
        schedule_next(port, now_us);
    } else if (probing) {
        schedule_wake_up(port);
    } else {
        iol_master_lose_communication(port, now_us);
    }
}

/* A message and its two retries take three cycles. After more, a device takes the master for gone.
 */
static void note_stall(iol_master_port *port) {
    struct iol_master_message *message = &port->message;
    uint32_t limit_us = (IOL_MAX_RETRIES + 1) * port->cycle_us + port->cycle_us / 2;
    port->pd.stalled |= message->sent_us - message->heard_us > limit_us;
    message->heard_us = message->sent_us;
}

static void succeed(iol_master_port *port, uint32_t now_us) {
    struct iol_master_message *message = &port->message;
    const uint8_t *reply = port->buffer.octets + message->length;
    const uint8_t *cks = reply + message->reply_length - 1;
    bool valid = !(*cks & IOL_CKS_PD_INVALID);
    message->failures = 0;
    port->counters.m_sequences++;
    note_stall(port);
    schedule_next(port, now_us);

    if (message->sender == STARTUP) {
        iol_master_startup_confirm(port, reply, now_us);
        return;
    }
    if (port->restart_due) {
        return;
    }
    if (port->layout.pd_in > 0) {
        iol_master_take_inputs(port, cks - port->layout.pd_in, valid);
    }
    /* Devices differ in whether the reply to a confirmation still has the flag, so this comes
     * first: the event handler is then still busy, and ignores it. */
    if (*cks & IOL_CKS_EVENT) {
        iol_master_events_flagged(port);
    }
    switch (message->sender) {
    case INTERLEAVE:
        iol_master_interleave_confirm(port, reply, valid);
        break;
    case OUTPUTS:
        iol_master_outputs_confirm(port);
        break;
    case EVENTS:
        iol_master_events_confirm(port, reply);
        break;
    case ISDU:
        iol_master_isdu_confirm(port, reply, now_us);
        break;
    default:
        break;
    }
}

void iol_master_receive(iol_master_port *port, const uint8_t *octets, size_t length,
                        uint32_t now_us) {
    struct iol_master_message *message = &port->message;
    if (message->phase != IOL_PHASE_AWAIT_REPLY || message->damaged || length == 0) {
        return;
    }
    uint8_t *reply = port->buffer.octets + message->length;
    if (length > (size_t)(message->reply_length - message->received)) {
        message->damaged = true;
        return;
    }
    memcpy(reply + message->received, octets, length);
    message->received = (uint8_t)(message->received + length);
    /* A bad reply fails at the timeout: the device may not have finished sending. */
    if (message->received == message->reply_length &&
        iol_checksum_holds(reply, message->received, message->received - 1U)) {
        succeed(port, now_us);
    }
}

void iol_master_receive_error(iol_master_port *port) {
    port->message.damaged = true;
}

static iol_line_mode line_mode(const iol_master_port *port) {
    if (port->state == IOL_PORT_DO) {
        return port->pd.outputs_enabled && port->outputs[0] & 1 ? IOL_LINE_HIGH : IOL_LINE_LOW;
    }
    return port->power_off ? IOL_LINE_UNPOWERED : IOL_LINE_INPUT;
}

static void meet_deadline(iol_master_port *port, uint32_t now_us, iol_line_action *action) {
    switch (port->message.phase) {
    case IOL_PHASE_SEND:
        send(port, now_us, action);
        break;
    case IOL_PHASE_AWAIT_REPLY:
        fail(port, now_us);
        break;
    case IOL_PHASE_WAKE_UP:
        wake_up(port, now_us, action);
        break;
    default:
        iol_master_start_mode(port, now_us);
        break;
    }
}

uint32_t iol_master_process(iol_master_port *port, uint32_t now_us, iol_line_action *action) {
    const struct iol_master_message *message = &port->message;
    uint32_t wait_us = IOL_NO_DEADLINE;
    *action = (iol_line_action){0};
    for (;;) {
        bool mid_sequence = message->phase == IOL_PHASE_AWAIT_REPLY ||
                            (message->phase == IOL_PHASE_SEND && message->failures > 0);
        /* The command that ends interleave is on-request data, and must wait for its turn. */
        bool owes_process_data =
            port->layout.type == IOL_TYPE_1_1 && !port->pd.had_turn && port->off_ms == 0;
        if (port->restart_due && !mid_sequence && !owes_process_data) {
            iol_master_restart(port, now_us);
        } else if (message->phase == IOL_PHASE_INACTIVE) {
            break;
        } else if (iol_reached(now_us, message->deadline_us)) {
            meet_deadline(port, now_us, action);
        } else {
            wait_us = message->deadline_us - now_us;
            break;
        }
    }
    action->mode = line_mode(port);
    action->rate = (iol_rate)port->rate;
    return wait_us;
}
