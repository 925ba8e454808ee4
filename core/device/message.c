/* The message and process data handlers (clauses 7.3.3.5 and 7.3.4.4).
 *
 * A reply is due 10 bit times after a message's last octet, so the work is spread over three steps:
 * prepare_reply() while the message arrives, answer() at its end, and iol_device_finish_message()
 * once the reply is on its way. */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/event.h"
#include "core/link/isdu.h"
#include "core/link/m_sequence.h"

#define MC_MASTER_COMMAND (IOL_CHANNEL_PAGE | IOL_PAGE_MASTER_COMMAND)
#define MC_IDLE (IOL_MC_READ | IOL_CHANNEL_ISDU | IOL_FLOW_IDLE)
#define MC_EVENT_CONFIRM (IOL_CHANNEL_DIAGNOSIS | IOL_EVENT_STATUS_ADDRESS)

/* Keeps the work of some octets from making every octet save registers. */
#if defined(__GNUC__) && !defined(__OPTIMIZE_SIZE__)
#define OUT_OF_LINE __attribute__((noinline))
#else
#define OUT_OF_LINE
#endif

void iol_device_guard(const iol_device *device, bool enter) {
    if (device->config->guard) {
        device->config->guard(device->config->user, enter);
    }
}

static void copy_process_data(uint8_t *to, const uint8_t *from, size_t length) {
    iol_copy_and_xor(to, from, length < IOL_MAX_PD ? length : IOL_MAX_PD); /* NULL is fine for 0 */
}

void iol_device_set_inputs(iol_device *device, const uint8_t *inputs, size_t length, bool valid) {
    iol_device_guard(device, true);
    device->inputs_valid = valid;
    copy_process_data(device->inputs, inputs, length);
    iol_device_guard(device, false);
}

bool iol_device_get_outputs(const iol_device *device, uint8_t *outputs, size_t length) {
    iol_device_guard(device, true);
    copy_process_data(outputs, device->outputs, length);
    bool valid = device->outputs_valid;
    iol_device_guard(device, false);
    return valid;
}

/* A command that changed the M-sequence type is retried in the type that it came in. */
static inline bool is_command_again(const iol_device *device) {
    const uint8_t *header = device->buffer.octets;
    const uint8_t *last = device->receiver.last_header;
    return header[0] == MC_MASTER_COMMAND && header[0] == last[0] && header[1] == last[1];
}

/* Puts a sealed reply behind the message's place: the inputs, with no OD and no event. Returns
 * 0, since there is nothing to send yet. */
OUT_OF_LINE static size_t prepare_reply(iol_device *device, const iol_layout *layout) {
    size_t od_read = device->buffer.octets[0] & IOL_MC_READ ? layout->od : 0;
    size_t length = IOL_HEADER_LENGTH + (size_t)layout->pd_out + layout->od - od_read;
    uint8_t *inputs = device->buffer.octets + length + od_read;
    uint8_t *cks = inputs + layout->pd_in;
    device->receiver.length = (uint8_t)length;
    device->receiver.reply_length = (uint8_t)(od_read + layout->pd_in + 1);

    uint8_t sum = iol_copy_and_xor(inputs, device->inputs, layout->pd_in);
    bool invalid =
        !device->inputs_valid && !iol_device_is_legacy(device) && iol_device_has_inputs(device);
    uint8_t flag = invalid ? IOL_CKS_PD_INVALID : 0;
    *cks = flag | iol_checksum_of_xor(sum ^ flag);
    memset(inputs - od_read, 0, od_read);
    return 0;
}

/* Returns the XOR of the OD. */
static uint8_t read_od(iol_device *device, uint8_t mc, uint8_t *od) {
    unsigned channel = mc & IOL_MC_CHANNEL_MASK;
    unsigned address = mc & IOL_MC_ADDRESS_MASK;
    if (!IOL_DEVICE_MINIMAL && channel == IOL_CHANNEL_ISDU) {
        return iol_device_isdu_read(device, address, od);
    }
    if (!IOL_DEVICE_MINIMAL && channel == IOL_CHANNEL_PROCESS) {
        return iol_device_interleave_read(device, address, od);
    }
    if (channel == IOL_CHANNEL_PAGE) {
        *od = iol_device_page_read(device, address);
    } else if (channel == IOL_CHANNEL_DIAGNOSIS) {
        *od = iol_device_events_read(device, address);
    }
    return *od;
}

/* Adds the OD and the event flag to the prepared reply, and returns its length. */
OUT_OF_LINE static size_t complete_reply(iol_device *device, uint8_t mc, uint8_t *reply) {
    /* A confirmation shows no event: its retry would confirm one that the master has not seen. */
    if (mc != MC_EVENT_CONFIRM) {
        if (!device->events.flagged && device->state >= IOL_DEVICE_PREOPERATE) {
            iol_device_events_publish(device);
        }
        uint8_t sum = mc & IOL_MC_READ ? read_od(device, mc, reply) : 0;
        uint8_t flag = (uint8_t)(device->events.flagged * IOL_CKS_EVENT);
        reply[device->receiver.reply_length - 1] ^= flag | iol_fold(sum ^ flag);
    }
    return device->receiver.reply_length;
}

static inline bool checksum_holds(const iol_device *device) {
    uint8_t sent = device->buffer.octets[1] & IOL_CHECKSUM_MASK;
    return iol_checksum_of_xor(device->receiver.sum ^ sent) == sent;
}

static inline size_t answer(iol_device *device, const uint8_t **reply) {
    struct iol_device_receiver *receiver = &device->receiver;
    if (!checksum_holds(device)) {
        receiver->phase = IOL_RECEIVER_DAMAGED;
        return 0;
    }
    receiver->phase = IOL_RECEIVER_ANSWERED;
    uint8_t mc = device->buffer.octets[0];
    uint8_t *prepared = device->buffer.octets + receiver->length;
    *reply = prepared;
    return mc == MC_IDLE && iol_device_has_nothing_to_add(device)
               ? receiver->reply_length
               : complete_reply(device, mc, prepared);
}

OUT_OF_LINE static void write_od(iol_device *device, uint8_t mc, const uint8_t *od) {
    unsigned channel = mc & IOL_MC_CHANNEL_MASK;
    unsigned address = mc & IOL_MC_ADDRESS_MASK;
    if (mc == MC_MASTER_COMMAND) {
        iol_device_master_command(device, *od);
    } else if (mc == MC_EVENT_CONFIRM) {
        iol_device_events_confirm(device);
    } else if (channel == IOL_CHANNEL_PAGE) {
        iol_device_page_write(device, address, *od);
    } else if (!IOL_DEVICE_MINIMAL && channel == IOL_CHANNEL_ISDU) {
        iol_device_isdu_write(device, address, od);
    } else if (!IOL_DEVICE_MINIMAL && channel == IOL_CHANNEL_PROCESS) {
        iol_device_interleave_write(device, address, od);
    }
}

void iol_device_finish_message(iol_device *device) {
    struct iol_device_receiver *receiver = &device->receiver;
    if (receiver->phase != IOL_RECEIVER_ANSWERED) {
        return;
    }
    receiver->phase = IOL_RECEIVER_IDLE;
    if (device->state == IOL_DEVICE_ESTABLISH_COM) {
        device->state = IOL_DEVICE_STARTUP;
        device->timer = IOL_TIMER_OFF;
    }
    const uint8_t *message = device->buffer.octets;
    const uint8_t *outputs = message + IOL_HEADER_LENGTH;
    if (!is_command_again(device)) {
        receiver->last_layout = device->layout;
    }
    if (!(message[0] & IOL_MC_READ)) {
        write_od(device, message[0], outputs + receiver->last_layout.pd_out);
    }
    memcpy(receiver->last_header, message, IOL_HEADER_LENGTH);

    if (device->state == IOL_DEVICE_OPERATE && device->timer != IOL_TIMER_TO_SIO) {
        iol_device_start_timer(device, IOL_TIMER_WATCHDOG,
                               device->last_octet_us + device->watchdog_us);
    }
    if (device->outputs_valid) {
        memcpy(device->outputs, outputs, receiver->last_layout.pd_out);
    }
}

/* Notes that `length` octets have come. After a pause or a reply, they begin a new message. */
static void note_arrival(iol_device *device, size_t length, uint32_t now_us) {
    iol_device_finish_message(device);
    uint32_t elapsed_us = now_us - device->last_octet_us;
    device->last_octet_us = now_us;
    if (elapsed_us > ((uint32_t)length + 1) * device->octet_us + device->config->latency_us) {
        if (device->receiver.phase == IOL_RECEIVER_FOREIGN_TYPE &&
            device->state >= IOL_DEVICE_PREOPERATE && checksum_holds(device)) {
            iol_device_restart(device, IOL_DEVICE_STARTUP);
        }
        device->receiver.phase = IOL_RECEIVER_IDLE;
    }
}

static inline size_t take_first_octet(iol_device *device, uint8_t mc) {
    if (device->state <= IOL_DEVICE_SIO) {
        return 0;
    }
    device->receiver.phase = IOL_RECEIVER_GET_MESSAGE;
    device->receiver.count = 1;
    device->receiver.sum = device->buffer.octets[0] = mc;
    return prepare_reply(device, &device->layout);
}

static inline size_t take_further_octet(iol_device *device, uint8_t octet, const uint8_t **reply) {
    struct iol_device_receiver *receiver = &device->receiver;
    size_t count = receiver->count;
    receiver->sum ^= octet;
    device->buffer.octets[count++] = octet;
    receiver->count = (uint8_t)count;
    if (count == IOL_HEADER_LENGTH) {
        if (is_command_again(device)) {
            return prepare_reply(device, &receiver->last_layout);
        }
        if ((octet & IOL_CKT_TYPE_MASK) != iol_ckt_type(device->layout)) {
            receiver->phase = IOL_RECEIVER_FOREIGN_TYPE;
            return 0;
        }
    }
    return count < receiver->length ? 0 : answer(device, reply);
}

OUT_OF_LINE static size_t take_octets(iol_device *device, const uint8_t *octets, size_t length,
                                      uint32_t now_us, const uint8_t **reply) {
    struct iol_device_receiver *receiver = &device->receiver;
    size_t reply_length = 0;
    if (length > 0) {
        note_arrival(device, length, now_us);
    }
    for (const uint8_t *at = octets; length > 0; at++, length--) {
        if (receiver->phase == IOL_RECEIVER_IDLE) {
            take_first_octet(device, *at);
        } else if (receiver->phase == IOL_RECEIVER_GET_MESSAGE) {
            reply_length = take_further_octet(device, *at, reply);
        } else if (receiver->phase == IOL_RECEIVER_ANSWERED) {
            receiver->phase = IOL_RECEIVER_DAMAGED; /* too long */
            return 0;
        } else {
            receiver->sum ^= *at;
        }
    }
    return reply_length;
}

size_t iol_device_receive(iol_device *device, const uint8_t *octets, size_t length, uint32_t now_us,
                          const uint8_t **reply) {
    /* Short cuts for what a UART's interrupt brings: one octet, on time. */
    if (!IOL_DEVICE_MINIMAL && length == 1) {
        if (device->receiver.phase == IOL_RECEIVER_GET_MESSAGE &&
            now_us - device->last_octet_us <= 2U * device->octet_us) {
            device->last_octet_us = now_us;
            return take_further_octet(device, *octets, reply);
        }
        if (device->receiver.phase == IOL_RECEIVER_IDLE) {
            device->last_octet_us = now_us;
            return take_first_octet(device, *octets);
        }
    }
    return take_octets(device, octets, length, now_us, reply);
}

void iol_device_receive_error(iol_device *device, uint32_t now_us) {
    note_arrival(device, 1, now_us);
    device->receiver.phase = IOL_RECEIVER_DAMAGED;
}
