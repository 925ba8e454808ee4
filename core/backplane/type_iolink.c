/* Four IO-Link ports. The master stack runs in the module (iolink_module.c), and the controller
 * keeps what must outlive a module (iolink_controller.c). Process data has the data stream to
 * itself, and so overtakes parameters and backups. */
#include <string.h>

#include "core/backplane/iolink.h"

#define HEADER_LENGTH 3
#define BACKUP_CHUNK 224
#define SCAN_US 1000 /* how often the module looks at its ports */

void iol_bp_text_begin(iol_bp_text *text, const iol_bp_iolink_port *port, uint8_t code) {
    text->length = 0;
    iol_bp_text_put_octets(text, (const uint8_t[]){code, port->number, port->generation},
                           HEADER_LENGTH);
}

bool iol_bp_text_send(const iol_bp_text *text, const iol_bp_iolink_port *port) {
    return iol_bp_link_send(port->link, true, text->octets, text->length);
}

void iol_bp_text_put(iol_bp_text *text, size_t size, uint32_t value) {
    iol_put_be(text->octets + text->length, size, value);
    text->length += size;
}

void iol_bp_text_put_octets(iol_bp_text *text, const void *octets, size_t length) {
    memcpy(text->octets + text->length, octets, length);
    text->length += length;
}

uint32_t iol_bp_text_get(iol_bp_text *text, size_t size) {
    if (size > text->length - text->position) {
        text->position = text->length;
        return 0;
    }
    text->position += size;
    return iol_get_be(text->octets + text->position - size, size);
}

uint8_t iol_bp_text_get_rest(iol_bp_text *text, void *octets, size_t capacity) {
    size_t length = text->length - text->position;
    length = length < capacity ? length : capacity;
    memcpy(octets, text->octets + text->position, length);
    return (uint8_t)length;
}

bool iol_bp_iolink_send_backup(iol_bp_iolink_port *port) {
    while (port->backup_due) {
        uint16_t size =
            (uint16_t)iol_bp_least((uint32_t)port->backup.length - port->backup_sent, BACKUP_CHUNK);
        iol_bp_text text;
        iol_bp_text_begin(&text, port, IOL_BP_IOLINK_BACKUP);
        iol_bp_text_put(&text, 2, port->backup.length);
        iol_bp_text_put(&text, 2, port->backup_sent);
        iol_bp_text_put_octets(&text, port->backup.octets + port->backup_sent, size);
        if (!iol_bp_text_send(&text, port)) {
            return false;
        }
        port->backup_sent += size;
        port->backup_due = port->backup_sent < port->backup.length;
    }
    return true;
}

bool iol_bp_iolink_receive_backup(iol_bp_iolink_port *port, iol_bp_text *text) {
    iol_backup *draft = &port->draft;
    uint32_t total = iol_bp_text_get(text, 2);
    uint32_t offset = iol_bp_text_get(text, 2);
    if (total > IOL_MAX_BACKUP || offset > total || (offset != 0 && offset != draft->length)) {
        return false;
    }
    draft->length =
        (uint16_t)(offset + iol_bp_text_get_rest(text, draft->octets + offset, total - offset));
    return draft->length == total;
}

static void init(iol_bp_link *link) {
    iol_bp_iolink_state *self = link->state;
    iol_bp_link_provide(link, self->queue, IOL_BP_IOLINK_FRAGMENTS, self->message,
                        sizeof self->message);
    for (uint8_t number = 0; number < IOL_BP_IOLINK_PORTS; number++) {
        iol_bp_iolink_port *port = &self->ports[number];
        port->link = link;
        port->number = number;
        port->setup =
            (iol_port_setup){.backup = &port->backup, .workspace = &self->workspace, .user = port};
        /* A module's end is cleared when its port is attached. */
        port->controller.config.mode = IOL_MODE_AUTOSTART;
        iol_bp_iolink_controller_reset(port);
    }
}

static void reset(iol_bp_link *link) {
    for (unsigned number = 0; number < IOL_BP_IOLINK_PORTS; number++) {
        iol_bp_iolink_port *port = iol_bp_iolink_port_of(link, number);
        (link->is_module ? iol_bp_iolink_module_reset : iol_bp_iolink_controller_reset)(port);
    }
}

static void receive_process_data(iol_bp_iolink_port *port, const uint8_t *message, size_t length) {
    iol_bp_process_data *data = port->link->is_module ? &port->outputs : &port->inputs;
    data->valid = message[1] != 0;
    data->length = (uint8_t)(length - IOL_BP_IOLINK_PD_HEADER);
    memcpy(data->octets, message + IOL_BP_IOLINK_PD_HEADER, data->length);
}

static void receive(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length) {
    if (!is_explicit && length >= IOL_BP_IOLINK_PD_HEADER && message[0] < IOL_BP_IOLINK_PORTS) {
        receive_process_data(iol_bp_iolink_port_of(link, message[0]), message, length);
    } else if (is_explicit && length >= HEADER_LENGTH && message[1] < IOL_BP_IOLINK_PORTS) {
        iol_bp_text text = {.position = HEADER_LENGTH};
        iol_bp_text_put_octets(&text, message, length);
        (link->is_module ? iol_bp_iolink_module_receive : iol_bp_iolink_controller_receive)(
            iol_bp_iolink_port_of(link, message[1]), message[0], message[2], &text);
    }
}

static void send_process_data(iol_bp_iolink_port *port) {
    const iol_bp_process_data *data = port->link->is_module ? &port->inputs : &port->outputs;
    uint8_t message[IOL_BP_IOLINK_PD_HEADER + IOL_MAX_PD] = {port->number, data->valid};
    memcpy(message + IOL_BP_IOLINK_PD_HEADER, data->octets, data->length);
    port->process_data_due = !iol_bp_link_send(port->link, false, message,
                                               IOL_BP_IOLINK_PD_HEADER + (size_t)data->length);
}

static uint32_t process(iol_bp_link *link, uint32_t now_us) {
    /* On a busy bus newer process data replaces older, which would only arrive late. */
    bool is_drained = iol_bp_stream_is_drained(&link->streams[IOL_BP_DATA_STREAM]);
    for (unsigned number = 0; number < IOL_BP_IOLINK_PORTS; number++) {
        iol_bp_iolink_port *port = iol_bp_iolink_port_of(link, number);
        if (link->is_module) {
            iol_bp_iolink_module_process(port, now_us);
        } else {
            iol_bp_iolink_controller_process(port);
        }
        if (is_drained && port->process_data_due) {
            send_process_data(port);
        }
    }
    return link->is_module ? SCAN_US : IOL_NO_DEADLINE;
}

static const iol_bp_behaviour behaviour = {
    .init = init,
    .reset = reset,
    .receive = receive,
    .process = process,
};

const iol_bp_type iol_bp_iolink = {
    .code = 6,
    .name = "iolink",
    .prefix = "IOLINK",
    .data_in = IOL_BP_IOLINK_IN,
    .data_out = IOL_BP_IOLINK_OUT,
    .state_size = sizeof(iol_bp_iolink_state),
    .behaviour = &behaviour,
};
