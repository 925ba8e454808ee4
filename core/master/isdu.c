/* The ISDU handler (clause 7.3.6.3), and its counterpart for parameters on the pages. One buffer
 * holds the request, and then the response. */
#include "core/link/isdu.h"

#include <string.h>

#include "core/link/timing.h"
#include "core/master/handlers.h"

enum phase {
    IDLE = IOL_HANDLER_IDLE,
    CLOSING, /* `flow` is IDLE or ABORT, which must come between two services */
    PAGE,    /* `flow` is the first address */
    REQUEST,
    FIRST_POLL,
    WAIT,
    RESPONSE,
};

static void finish(iol_master_port *port, uint8_t closing_flow, uint16_t error, const uint8_t *data,
                   size_t length) {
    port->isdu.phase = CLOSING;
    port->isdu.flow = closing_flow;
    iol_master_deliver(port, error, data, length);
}

void iol_master_isdu_abort(iol_master_port *port, uint16_t error) {
    if (port->isdu.phase >= REQUEST) {
        finish(port, IOL_FLOW_ABORT, error, port->isdu_octets, 0);
    }
}

void iol_master_isdu_start(iol_master_port *port, enum iol_master_client client, bool write,
                           uint16_t index, uint8_t subindex, const uint8_t *data, size_t length) {
    size_t total = iol_isdu_encode_request(port->isdu_octets, write, index, subindex, data, length);
    port->isdu = (struct iol_master_isdu){.phase = REQUEST,
                                          .client = (uint8_t)client,
                                          .flow = IOL_FLOW_START,
                                          .length = (uint8_t)total,
                                          .write = write};
    if (!iol_master_has_isdu(port)) {
        finish(port, IOL_FLOW_IDLE, IOL_ISDU_NO_INDEX, port->isdu_octets, 0);
    }
}

void iol_master_page_start(iol_master_port *port, enum iol_master_client client, bool write,
                           uint8_t address, const uint8_t *data, size_t length) {
    if (write) {
        memcpy(port->isdu_octets, data, length);
    }
    port->isdu = (struct iol_master_isdu){.phase = PAGE,
                                          .client = (uint8_t)client,
                                          .flow = address,
                                          .length = (uint8_t)length,
                                          .write = write};
}

static size_t piece_length(const iol_master_port *port, size_t total) {
    size_t left = total - port->isdu.offset;
    return left < port->layout.od ? left : port->layout.od;
}

bool iol_master_isdu_compose(iol_master_port *port) {
    struct iol_master_isdu *isdu = &port->isdu;
    if (isdu->phase == IDLE) {
        iol_master_next_transfer(port);
    }
    const uint8_t *next = port->isdu_octets + isdu->offset;
    uint8_t address = (uint8_t)(isdu->flow + isdu->offset);
    if (isdu->phase == IDLE) {
        return false;
    }
    if (isdu->phase == REQUEST) {
        memcpy(iol_master_compose_write(port, IOL_CHANNEL_ISDU, isdu->flow), next,
               piece_length(port, isdu->length));
    } else if (isdu->phase != PAGE) {
        iol_master_compose_read(port, IOL_CHANNEL_ISDU, isdu->flow);
    } else if (isdu->write) {
        *iol_master_compose_write(port, IOL_CHANNEL_PAGE, address) = *next;
    } else {
        iol_master_compose_read(port, IOL_CHANNEL_PAGE, address);
    }
    return true;
}

static void take_page_octet(iol_master_port *port, uint8_t octet) {
    struct iol_master_isdu *isdu = &port->isdu;
    port->isdu_octets[isdu->offset++] = octet;
    if (isdu->offset == isdu->length) {
        finish(port, IOL_FLOW_IDLE, IOL_ISDU_OK, port->isdu_octets, isdu->length);
    }
}

static void advance_request(iol_master_port *port) {
    struct iol_master_isdu *isdu = &port->isdu;
    isdu->offset = (uint8_t)(isdu->offset + piece_length(port, isdu->length));
    isdu->flow = iol_flow_next(isdu->flow);
    if (isdu->offset == isdu->length) {
        isdu->phase = FIRST_POLL;
        isdu->flow = IOL_FLOW_START;
        isdu->offset = 0;
    }
}

static void take_response_piece(iol_master_port *port, const uint8_t *od) {
    struct iol_master_isdu *isdu = &port->isdu;
    const uint8_t *octets = port->isdu_octets;
    size_t length = piece_length(port, IOL_MAX_ISDU);
    memcpy(port->isdu_octets + isdu->offset, od, length);
    isdu->offset = (uint8_t)(isdu->offset + length);
    isdu->flow = iol_flow_next(isdu->flow);
    isdu->phase = RESPONSE;
    if (isdu->offset == 1 && iol_isdu_is_extended(octets[0])) {
        return;
    }
    size_t total = iol_isdu_length(octets);
    if (isdu->offset < total) {
        return;
    }
    iol_isdu response;
    uint16_t fault = iol_isdu_decode_response(octets, &response);
    if (fault) {
        iol_master_isdu_abort(port, fault);
    } else {
        finish(port, IOL_FLOW_IDLE, response.error, response.data, response.length);
    }
}

/* Only a device that is still busy times out, not one that events kept from being asked. */
static void note_busy(iol_master_port *port, uint32_t now_us) {
    if (port->isdu.phase == FIRST_POLL) {
        port->isdu.phase = WAIT;
        port->isdu.asked_us = now_us;
    } else if (now_us - port->isdu.asked_us > IOL_ISDU_TIMEOUT_US) {
        iol_master_isdu_abort(port, IOL_ISDU_TIMEOUT);
    }
}

static void await_response(iol_master_port *port, const uint8_t *od, uint32_t now_us) {
    /* Revision 1.0 lets a device say "no service" while it works. */
    if (*od == IOL_ISDU_BUSY || (*od == IOL_ISDU_NO_SERVICE && iol_master_is_legacy(port))) {
        note_busy(port, now_us);
    } else if (iol_isdu_answers(*od, port->isdu.write)) {
        take_response_piece(port, od);
    } else {
        iol_master_isdu_abort(port, *od == IOL_ISDU_NO_SERVICE ? IOL_ISDU_COMMUNICATION
                                                               : IOL_ISDU_ILLEGAL_SERVICE);
    }
}

void iol_master_isdu_confirm(iol_master_port *port, const uint8_t *od, uint32_t now_us) {
    switch (port->isdu.phase) {
    case PAGE:
        take_page_octet(port, *od);
        break;
    case REQUEST:
        advance_request(port);
        break;
    case FIRST_POLL:
    case WAIT:
        await_response(port, od, now_us);
        break;
    case RESPONSE:
        take_response_piece(port, od);
        break;
    default:
        port->isdu.phase = IDLE;
        break;
    }
}
