/* The message and process data handlers (clauses 7.3.3.5 and 7.3.4.4). */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/event.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"
#include "core/link/timing.h"

#define MC_MASTER_COMMAND (IOL_CHANNEL_PAGE | IOL_PAGE_MASTER_COMMAND)
#define MC_EVENT_CONFIRM (IOL_CHANNEL_DIAGNOSIS | IOL_EVENT_STATUS_ADDRESS)
#define NO_OUTPUT_PASS UINT8_MAX

enum phase {
    IDLE,
    GET_MESSAGE,
    FOREIGN_TYPE, /* its length is unknown, so a pause has to end it */
    DAMAGED,      /* all is ignored until a pause */
};

void iol_device_set_inputs(iol_device *device, const uint8_t *inputs, size_t length, bool valid) {
    iol_device_guard(device, true);
    if (length > 0) {
        memcpy(device->inputs, inputs, length < IOL_MAX_PD ? length : IOL_MAX_PD);
    }
    device->inputs_valid = valid;
    iol_device_guard(device, false);
}

bool iol_device_get_outputs(const iol_device *device, uint8_t *outputs, size_t length) {
    iol_device_guard(device, true);
    if (length > 0) {
        memcpy(outputs, device->outputs, length < IOL_MAX_PD ? length : IOL_MAX_PD);
    }
    bool valid = device->outputs_valid;
    iol_device_guard(device, false);
    return valid;
}

static void read_input_piece(iol_device *device, uint8_t offset, uint8_t *piece) {
    uint8_t *pass = device->buffer.interleave.inputs;
    if (offset == 0) {
        memset(pass, 0, IOL_MAX_PD);
        memcpy(pass, device->inputs, iol_pd_octets(device->page[IOL_PAGE_PD_IN]));
    }
    if (offset + IOL_INTERLEAVE_PIECE <= IOL_MAX_PD) {
        memcpy(piece, pass + offset, IOL_INTERLEAVE_PIECE);
    }
}

static void write_output_piece(iol_device *device, uint8_t offset, const uint8_t *piece) {
    uint8_t *pass = device->buffer.interleave.outputs;
    uint8_t length = iol_pd_octets(device->page[IOL_PAGE_PD_OUT]);
    uint8_t end = offset + IOL_INTERLEAVE_PIECE;
    uint8_t *next = &device->receiver.next_output;
    if (offset >= length || end > IOL_MAX_PD || (offset != 0 && offset != *next && end != *next)) {
        *next = NO_OUTPUT_PASS;
        return;
    }
    memcpy(pass + offset, piece, IOL_INTERLEAVE_PIECE);
    *next = end;
    if (end >= length) {
        memcpy(device->outputs, pass, length);
    }
}

static void read_od(iol_device *device, uint8_t mc, uint8_t *od, size_t length) {
    uint8_t address = mc & IOL_MC_ADDRESS_MASK;
    memset(od, 0, length);
    switch (mc & IOL_MC_CHANNEL_MASK) {
    case IOL_CHANNEL_ISDU:
        iol_device_isdu_read(device, address, od, length);
        break;
    case IOL_CHANNEL_PAGE:
        *od = iol_device_page_read(device, address);
        break;
    case IOL_CHANNEL_DIAGNOSIS:
        *od = iol_device_events_read(device, address);
        break;
    default:
        if (device->layout.type == IOL_TYPE_1_1) {
            read_input_piece(device, address, od);
        }
        break;
    }
}

static void write_od(iol_device *device, uint8_t mc, const uint8_t *od, size_t length,
                     bool repeated, uint32_t now_us) {
    uint8_t address = mc & IOL_MC_ADDRESS_MASK;
    switch (mc & IOL_MC_CHANNEL_MASK) {
    case IOL_CHANNEL_ISDU:
        iol_device_isdu_write(device, address, od, length);
        break;
    case IOL_CHANNEL_PAGE:
        if (!(repeated && address == IOL_PAGE_SYSTEM_COMMAND && *od == device->page[address])) {
            iol_device_page_write(device, address, *od, now_us);
        }
        break;
    case IOL_CHANNEL_DIAGNOSIS:
        if (address == IOL_EVENT_STATUS_ADDRESS) {
            iol_device_events_confirm(device);
        }
        break;
    default:
        if (device->layout.type == IOL_TYPE_1_1) {
            write_output_piece(device, address, od);
        }
        break;
    }
}

static uint8_t status_flags(const iol_device *device) {
    bool invalid = !device->inputs_valid && !device->legacy && iol_device_has_inputs(device);
    return (device->events.flagged ? IOL_CKS_EVENT : 0) | (invalid ? IOL_CKS_PD_INVALID : 0);
}

/* Acts on a good message, and puts the reply after it. */
static size_t answer(iol_device *device, uint32_t now_us) {
    struct iol_device_receiver *receiver = &device->receiver;
    const uint8_t *message = device->buffer.octets;
    uint8_t *reply = device->buffer.octets + receiver->length;
    iol_layout layout = receiver->layout;
    uint8_t mc = message[0];
    bool repeated = mc == receiver->last_header[0];
    memcpy(receiver->last_header, message, IOL_HEADER_LENGTH);
    receiver->last_layout = layout;

    if (device->state == IOL_DEVICE_ESTABLISH_COM) {
        device->state = IOL_DEVICE_STARTUP;
        device->timer_runs = false;
    }
    /* Not on a confirmation: its retry would confirm an event that the master has not seen. */
    if (device->state >= IOL_DEVICE_PREOPERATE && !device->events.flagged &&
        mc != MC_EVENT_CONFIRM) {
        iol_device_events_publish(device, now_us);
    }
    size_t length = 0;
    if (mc & IOL_MC_READ) {
        read_od(device, mc, reply, layout.od);
        length = layout.od;
    } else {
        const uint8_t *od = message + IOL_HEADER_LENGTH + layout.pd_out;
        write_od(device, mc, od, layout.od, repeated, now_us);
    }
    if (device->outputs_valid && layout.pd_out > 0) {
        memcpy(device->outputs, message + IOL_HEADER_LENGTH, layout.pd_out);
    }
    if (device->state == IOL_DEVICE_OPERATE && !device->falling_back) {
        iol_device_start_timer(device, now_us + device->watchdog_us);
        device->master_silent = false;
    }
    memcpy(reply + length, device->inputs, layout.pd_in);
    length += layout.pd_in;
    uint8_t flags = status_flags(device);
    reply[length] = flags | iol_checksum_of_xor(iol_xor(reply, length) ^ flags);
    return length + 1;
}

static void take_header(iol_device *device) {
    struct iol_device_receiver *receiver = &device->receiver;
    const uint8_t *header = device->buffer.octets;
    /* A command that changed the M-sequence type is retried in the type that it came in. */
    bool command_again = header[0] == MC_MASTER_COMMAND &&
                         memcmp(header, receiver->last_header, IOL_HEADER_LENGTH) == 0;
    receiver->layout = command_again ? receiver->last_layout : device->layout;
    receiver->length = (uint8_t)iol_master_length(receiver->layout, header[0]);
    if ((header[1] & IOL_CKT_TYPE_MASK) != iol_ckt_type(receiver->layout)) {
        receiver->phase = FOREIGN_TYPE;
    }
}

static bool checksum_holds(const iol_device *device) {
    uint8_t sent = device->buffer.octets[1] & IOL_CHECKSUM_MASK;
    return iol_checksum_of_xor(device->receiver.sum ^ sent) == sent;
}

/* Notes that `length` octets have come; if there was a pause before them, they start a message. */
static void note_arrival(iol_device *device, size_t length, uint32_t now_us) {
    struct iol_device_receiver *receiver = &device->receiver;
    uint32_t elapsed_us = now_us - receiver->last_octet_us;
    receiver->last_octet_us = now_us;
    if (receiver->phase != IDLE) {
        uint32_t bits = IOL_OCTET_BITS * ((uint32_t)length + 1);
        if (elapsed_us <= iol_bits_us(device->config->rate, bits) + device->config->latency_us) {
            return;
        }
        if (receiver->phase == FOREIGN_TYPE && checksum_holds(device) &&
            device->state >= IOL_DEVICE_PREOPERATE) {
            iol_device_restart(device, IOL_DEVICE_STARTUP);
        }
    }
    receiver->phase = GET_MESSAGE;
    receiver->count = 0;
    receiver->sum = 0;
    receiver->length = IOL_HEADER_LENGTH;
}

size_t iol_device_receive(iol_device *device, const uint8_t *octets, size_t length, uint32_t now_us,
                          const uint8_t **reply) {
    struct iol_device_receiver *receiver = &device->receiver;
    if (device->state <= IOL_DEVICE_SIO || length == 0) {
        return 0;
    }
    note_arrival(device, length, now_us);
    for (size_t i = 0; i < length; i++) {
        receiver->sum ^= octets[i];
        if (receiver->phase != GET_MESSAGE) {
            continue;
        }
        if (receiver->count == receiver->length) {
            receiver->phase = DAMAGED;
            continue;
        }
        device->buffer.octets[receiver->count++] = octets[i];
        if (receiver->count == IOL_HEADER_LENGTH) {
            take_header(device);
        }
    }
    if (receiver->phase != GET_MESSAGE || receiver->count < receiver->length) {
        return 0;
    }
    if (!checksum_holds(device)) {
        receiver->phase = DAMAGED;
        return 0;
    }
    receiver->phase = IDLE;
    *reply = device->buffer.octets + receiver->length;
    return answer(device, now_us);
}

void iol_device_receive_error(iol_device *device, uint32_t now_us) {
    note_arrival(device, 1, now_us);
    device->receiver.phase = DAMAGED;
}
