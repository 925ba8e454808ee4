/* The controller's half of the handshake. examples/SerialBridge.st has the same states. */
#include <string.h>

#include "core/bridge/layout.h"

enum state {
    IDLE,
    READ_ASKED,
    READING,
    WRITE_ASKED,
    WRITING,
    SENDING, /* the last block is handed over */
    RESETTING,
};

const char *iol_bridge_error_name(uint8_t error) {
    static const char *const names[] = {"unknown error",   "nothing to read", "headers differ",
                                        "bad command",     "size 0",          "write broken off",
                                        "read broken off", "overflow",        "parity error",
                                        "noise",           "framing error",   "could not send"};
    if (error == IOL_BRIDGE_JOB_LOST) {
        return "job lost";
    }
    return names[error <= IOL_BRIDGE_COULD_NOT_SEND ? error : 0];
}

/* Sets the header's bits other than TI, and clears the block. */
static void enter(iol_bridge_controller *c, enum state state, unsigned bits) {
    uint8_t header = (uint8_t)((c->outputs[IOL_BRIDGE_AT_HEADER] & IOL_BRIDGE_TI) | bits);
    memset(c->outputs, 0, sizeof c->outputs);
    c->outputs[IOL_BRIDGE_AT_HEADER] = header;
    c->state = (uint8_t)state;
}

static unsigned give_up(iol_bridge_controller *c) {
    bool had_message = c->send_length > 0;
    c->send_length = 0;
    return had_message ? IOL_BRIDGE_NOT_SENT : 0;
}

static unsigned recover(iol_bridge_controller *c, uint8_t error) {
    /* The bridge holds the receiver's errors back once it has begun to send. */
    bool of_receiver = error >= IOL_BRIDGE_OVERFLOW && error <= IOL_BRIDGE_FRAMING;
    bool may_have_gone = c->state == SENDING && !of_receiver;
    c->error = error;
    enter(c, RESETTING, IOL_BRIDGE_RD);
    return IOL_BRIDGE_FAULT | (may_have_gone ? give_up(c) : 0);
}

static void start_job(iol_bridge_controller *c, const uint8_t *inputs) {
    bool can_read = inputs[IOL_BRIDGE_AT_HEADER] & IOL_BRIDGE_DA && c->received_length == 0;
    c->done = 0;
    if (can_read && (c->send_length == 0 || !c->read_last)) {
        enter(c, READ_ASKED, IOL_BRIDGE_JB);
        c->outputs[IOL_BRIDGE_AT_BLOCK] = IOL_BRIDGE_READ;
        c->size = inputs[IOL_BRIDGE_AT_BLOCK];
        c->read_last = true;
    } else if (c->send_length > 0) {
        enter(c, WRITE_ASKED, IOL_BRIDGE_JB);
        c->outputs[IOL_BRIDGE_AT_BLOCK] = IOL_BRIDGE_WRITE;
        c->outputs[IOL_BRIDGE_AT_WRITE_SIZE] = c->size = c->send_length;
        c->read_last = false;
    }
}

static unsigned take_block(iol_bridge_controller *c, const uint8_t *inputs) {
    uint8_t length = iol_bridge_block_length(c->size, c->done);
    bool is_last = inputs[IOL_BRIDGE_AT_HEADER] & IOL_BRIDGE_JE;
    memcpy(c->received + c->done, inputs + IOL_BRIDGE_AT_BLOCK, length);
    c->done += length;
    if (is_last != (c->done == c->size)) {
        return recover(c, IOL_BRIDGE_JOB_LOST);
    }
    if (!is_last) {
        c->state = READING;
        c->outputs[IOL_BRIDGE_AT_HEADER] ^= IOL_BRIDGE_TI;
        return 0;
    }
    c->received_length = c->size;
    enter(c, IDLE, 0);
    return IOL_BRIDGE_RECEIVED;
}

static void put_block(iol_bridge_controller *c) {
    uint8_t length = iol_bridge_block_length(c->size, c->done);
    enter(c, c->done + length < c->size ? WRITING : SENDING, IOL_BRIDGE_JB);
    memcpy(c->outputs + IOL_BRIDGE_AT_BLOCK, c->to_send + c->done, length);
    c->outputs[IOL_BRIDGE_AT_HEADER] ^= IOL_BRIDGE_TI;
    c->done += length;
}

static unsigned follow_job(iol_bridge_controller *c, const uint8_t *inputs) {
    uint8_t header = inputs[IOL_BRIDGE_AT_HEADER];
    bool is_asking = c->state == READ_ASKED || c->state == WRITE_ASKED;
    bool has_stepped = is_asking || (header & IOL_BRIDGE_TO) != c->toggle;
    if (!(header & IOL_BRIDGE_JA)) {
        return is_asking ? 0 : recover(c, IOL_BRIDGE_JOB_LOST);
    }
    c->toggle = header & IOL_BRIDGE_TO;
    if (c->state == READ_ASKED || c->state == READING) {
        return has_stepped ? take_block(c, inputs) : 0;
    }
    if (c->state == SENDING && header & IOL_BRIDGE_JE) {
        c->send_length = 0;
        enter(c, IDLE, 0);
        return IOL_BRIDGE_SENT;
    }
    if (c->state != SENDING && has_stepped) {
        put_block(c);
    }
    return 0;
}

static unsigned follow(iol_bridge_controller *c, const uint8_t *inputs) {
    uint8_t header = inputs[IOL_BRIDGE_AT_HEADER];
    if (header != inputs[IOL_BRIDGE_AT_HEADER_COPY]) {
        return 0; /* a fieldbus on the way has torn the image: the next will be whole */
    }
    if (c->state == RESETTING) {
        if (!(header & IOL_BRIDGE_PW)) {
            enter(c, IDLE, 0);
        }
        return 0;
    }
    if (header & IOL_BRIDGE_ER) {
        return recover(c, inputs[IOL_BRIDGE_AT_BLOCK]);
    }
    if (c->state != IDLE) {
        return follow_job(c, inputs);
    }
    if ((header & (IOL_BRIDGE_PW | IOL_BRIDGE_JA)) == IOL_BRIDGE_PW) {
        start_job(c, inputs);
    }
    return 0;
}

unsigned iol_bridge_controller_step(iol_bridge_controller *controller, const uint8_t *inputs,
                                    uint8_t outputs[IOL_BRIDGE_PD]) {
    unsigned news = 0;
    if (controller->reset_due) {
        controller->reset_due = false;
        enter(controller, RESETTING, IOL_BRIDGE_RD);
        news = give_up(controller);
    } else if (inputs) {
        news = follow(controller, inputs);
    }
    memcpy(outputs, controller->outputs, IOL_BRIDGE_PD);
    outputs[IOL_BRIDGE_AT_HEADER_COPY] = outputs[IOL_BRIDGE_AT_HEADER];
    return news;
}

bool iol_bridge_controller_can_send(const iol_bridge_controller *controller) {
    return controller->send_length == 0 && !controller->reset_due;
}

bool iol_bridge_controller_send(iol_bridge_controller *controller, const uint8_t *message,
                                size_t length) {
    if (length == 0 || length > IOL_BRIDGE_MAX_MESSAGE ||
        !iol_bridge_controller_can_send(controller)) {
        return false;
    }
    memcpy(controller->to_send, message, length);
    controller->send_length = (uint8_t)length;
    return true;
}

size_t iol_bridge_controller_receive(iol_bridge_controller *controller,
                                     uint8_t message[IOL_BRIDGE_MAX_MESSAGE]) {
    size_t length = controller->received_length;
    memcpy(message, controller->received, length);
    controller->received_length = 0;
    return length;
}

uint8_t iol_bridge_controller_error(const iol_bridge_controller *controller) {
    return controller->error;
}

void iol_bridge_controller_reset(iol_bridge_controller *controller) {
    controller->reset_due = true;
}
