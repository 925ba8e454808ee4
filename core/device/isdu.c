/* The ISDU handler (clause 7.3.6.4). One buffer holds the request, and then the response. */
#include "core/link/isdu.h"

#include <string.h>

#include "core/device/handlers.h"
#include "core/link/m_sequence.h"

/* Moves to the piece that `flow` asks for: the first, the next, or the same one again. Returns its
 * length within `total`. Any other jump ends the service. */
static size_t seek(iol_device *device, unsigned flow, size_t total) {
    struct iol_device_isdu *isdu = &device->isdu;
    if (flow == IOL_FLOW_START) {
        isdu->start = 0;
    } else if (isdu->flow <= IOL_FLOW_START && flow == iol_flow_next(isdu->flow)) {
        isdu->start = isdu->end;
    } else if (flow != isdu->flow) {
        isdu->phase = IOL_DEVICE_ISDU_IDLE;
        return 0;
    }
    size_t end = (size_t)isdu->start + device->layout.od;
    end = end < total ? end : total;
    isdu->flow = (uint8_t)flow;
    isdu->end = (uint8_t)end;
    return end - isdu->start;
}

void iol_device_isdu_write(iol_device *device, unsigned flow, const uint8_t *od) {
    struct iol_device_isdu *isdu = &device->isdu;
    if (flow == IOL_FLOW_START && device->state >= IOL_DEVICE_PREOPERATE &&
        device->page[IOL_PAGE_CAPABILITY] & IOL_CAPABILITY_ISDU) {
        isdu->phase = IOL_DEVICE_ISDU_REQUEST;
        isdu->ticket++;
    }
    if (flow > IOL_FLOW_START && flow != IOL_FLOW_ABORT) {
        return;
    }
    if (isdu->phase == IOL_DEVICE_ISDU_REQUEST) {
        size_t length = seek(device, flow, IOL_MAX_ISDU);
        memcpy(device->isdu_octets + isdu->start, od, length);
    } else {
        isdu->phase = IOL_DEVICE_ISDU_IDLE;
    }
}

uint8_t iol_device_isdu_read(iol_device *device, unsigned flow, uint8_t *od) {
    struct iol_device_isdu *isdu = &device->isdu;
    if (isdu->phase == IOL_DEVICE_ISDU_IDLE) {
        return 0;
    }
    if (isdu->phase == IOL_DEVICE_ISDU_RESPONSE) {
        if (flow <= IOL_FLOW_START) {
            size_t length = seek(device, flow, isdu->length);
            return iol_copy_and_xor(od, device->isdu_octets + isdu->start, length);
        }
    } else if (flow == IOL_FLOW_START) {
        /* Only this read ends a request, so a retried piece can never deliver it twice. */
        if (isdu->phase == IOL_DEVICE_ISDU_REQUEST) {
            isdu->phase = IOL_DEVICE_ISDU_WAIT;
        }
        return *od = IOL_ISDU_BUSY;
    } else if (flow > IOL_FLOW_START && flow != IOL_FLOW_ABORT) {
        return 0;
    }
    isdu->phase = IOL_DEVICE_ISDU_IDLE;
    return 0;
}

/* The two below work on a copy, so that the line is held off only while that is made. */

/* Moves on from SERVING, unless the master has given up the request with this ticket. */
static bool end_service(iol_device *device, uint8_t ticket, const uint8_t *response,
                        size_t length) {
    struct iol_device_isdu *isdu = &device->isdu;
    iol_device_guard(device, true);
    bool awaited = isdu->phase == IOL_DEVICE_ISDU_SERVING && isdu->ticket == ticket;
    if (awaited) {
        isdu->phase = length > 0 ? IOL_DEVICE_ISDU_RESPONSE : IOL_DEVICE_ISDU_IDLE;
        isdu->flow = IOL_FLOW_IDLE;
        isdu->length = (uint8_t)length;
        memcpy(device->isdu_octets, response, length);
    }
    iol_device_guard(device, false);
    return awaited;
}

bool iol_device_take_request(iol_device *device, iol_request *request) {
    uint8_t octets[IOL_MAX_ISDU];
    iol_device_guard(device, true);
    bool waits = device->isdu.phase == IOL_DEVICE_ISDU_WAIT;
    size_t received = device->isdu.end;
    uint8_t ticket = device->isdu.ticket;
    if (waits) {
        device->isdu.phase = IOL_DEVICE_ISDU_SERVING;
        memcpy(octets, device->isdu_octets, sizeof octets);
    }
    iol_device_guard(device, false);
    if (!waits) {
        return false;
    }
    iol_isdu decoded;
    if (iol_isdu_length(octets) > received || iol_isdu_decode_request(octets, &decoded)) {
        end_service(device, ticket, octets, 0);
        return false;
    }
    request->index = decoded.index;
    request->subindex = decoded.subindex;
    request->write = decoded.write;
    request->ticket = ticket;
    request->length = decoded.length;
    memcpy(request->data, decoded.data, decoded.length);
    return true;
}

bool iol_device_respond(iol_device *device, const iol_request *request, uint16_t error) {
    uint8_t octets[IOL_MAX_ISDU];
    if (request->length > IOL_MAX_ISDU_DATA) {
        error = IOL_ISDU_APPLICATION;
    }
    size_t length =
        iol_isdu_encode_response(octets, request->write, error, request->data, request->length);
    return end_service(device, request->ticket, octets, length);
}
