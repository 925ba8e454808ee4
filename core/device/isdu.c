/* The ISDU handler (clause 7.3.6.4). One buffer holds the request, and then the response. */
#include "core/link/isdu.h"

#include <string.h>

#include "core/device/handlers.h"
#include "core/link/page.h"

/* Moves to the piece that `flow` asks for: the first, the next, or the same one again. Returns its
 * length within `total`. Any other jump ends the service. */
static size_t seek(struct iol_device_isdu *isdu, uint8_t flow, size_t length, size_t total) {
    if (flow == IOL_FLOW_START) {
        isdu->start = 0;
    } else if (isdu->flow <= IOL_FLOW_START && flow == iol_flow_next(isdu->flow)) {
        isdu->start = isdu->end;
    } else if (flow != isdu->flow) {
        isdu->phase = IOL_DEVICE_ISDU_IDLE;
        return 0;
    }
    isdu->flow = flow;
    isdu->end = (uint8_t)(isdu->start + length < total ? isdu->start + length : total);
    return (size_t)(isdu->end - isdu->start);
}

void iol_device_isdu_write(iol_device *device, uint8_t flow, const uint8_t *od, size_t length) {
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
        length = seek(isdu, flow, length, IOL_MAX_ISDU);
        memcpy(device->isdu_octets + isdu->start, od, length);
    } else {
        isdu->phase = IOL_DEVICE_ISDU_IDLE;
    }
}

void iol_device_isdu_read(iol_device *device, uint8_t flow, uint8_t *od, size_t length) {
    struct iol_device_isdu *isdu = &device->isdu;
    if (isdu->phase == IOL_DEVICE_ISDU_IDLE) {
        return;
    }
    if (flow > IOL_FLOW_START) {
        if (flow == IOL_FLOW_ABORT || isdu->phase == IOL_DEVICE_ISDU_RESPONSE) {
            isdu->phase = IOL_DEVICE_ISDU_IDLE;
        }
    } else if (isdu->phase == IOL_DEVICE_ISDU_RESPONSE) {
        length = seek(isdu, flow, length, isdu->length);
        memcpy(od, device->isdu_octets + isdu->start, length);
    } else if (flow == IOL_FLOW_START) {
        /* Only this read ends a request, so a retried piece can never deliver it twice. */
        if (isdu->phase == IOL_DEVICE_ISDU_REQUEST) {
            isdu->phase = IOL_DEVICE_ISDU_WAIT;
        }
        *od = IOL_ISDU_BUSY;
    } else {
        isdu->phase = IOL_DEVICE_ISDU_IDLE;
    }
}

static bool take_request(iol_device *device, iol_request *request) {
    iol_isdu decoded;
    if (iol_isdu_length(device->isdu_octets) > device->isdu.end ||
        iol_isdu_decode_request(device->isdu_octets, &decoded) != IOL_ISDU_OK) {
        device->isdu.phase = IOL_DEVICE_ISDU_IDLE;
        return false;
    }
    request->index = decoded.index;
    request->subindex = decoded.subindex;
    request->write = decoded.write;
    request->ticket = device->isdu.ticket;
    request->length = decoded.length;
    memcpy(request->data, decoded.data, decoded.length);
    device->isdu.phase = IOL_DEVICE_ISDU_SERVING;
    return true;
}

bool iol_device_take_request(iol_device *device, iol_request *request) {
    iol_device_guard(device, true);
    bool taken = device->isdu.phase == IOL_DEVICE_ISDU_WAIT && take_request(device, request);
    iol_device_guard(device, false);
    return taken;
}

bool iol_device_respond(iol_device *device, const iol_request *request, uint16_t error) {
    struct iol_device_isdu *isdu = &device->isdu;
    if (request->length > IOL_MAX_ISDU_DATA) {
        error = IOL_ISDU_APPLICATION;
    }
    iol_device_guard(device, true);
    bool awaited = isdu->phase == IOL_DEVICE_ISDU_SERVING && isdu->ticket == request->ticket;
    if (awaited) {
        isdu->length = (uint8_t)iol_isdu_encode_response(device->isdu_octets, request->write, error,
                                                         request->data, request->length);
        isdu->phase = IOL_DEVICE_ISDU_RESPONSE;
        isdu->flow = IOL_FLOW_IDLE;
    }
    iol_device_guard(device, false);
    return awaited;
}
