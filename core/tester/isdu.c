/* The master's requests: taken from the stack, held up, served, and their responses spoiled. */

#include <string.h>

#include "core/tester/engine.h"

#define SERVICE_READ 0x80
#define LENGTH_MASK 0x0F
#define RESERVED_SERVICE 0x70
#define LONGEST_ADDRESS 3

bool iol_tester_isdu_address(const iol_tester *tester, iol_isdu *address) {
    const iol_device *device = &tester->device;
    const iol_request *request = &tester->isdu.request;
    if (device->isdu.phase >= IOL_DEVICE_ISDU_SERVING) {
        *address = (iol_isdu){
            .index = request->index, .subindex = request->subindex, .write = request->write};
        return true;
    }
    /* The I-Service of a request tells how many octets its address has. */
    uint8_t first = device->isdu_octets[0];
    size_t length = (size_t)(first & ~SERVICE_READ) >> 4;
    size_t start = 1U + iol_isdu_is_extended(first);
    if (device->isdu.phase == IOL_DEVICE_ISDU_IDLE || length == 0 || length > LONGEST_ADDRESS ||
        device->isdu.end < start + length) {
        return false;
    }
    uint32_t both = iol_get_be(device->isdu_octets + start, length) << (length == 1 ? 8 : 0);
    *address = (iol_isdu){.index = (uint16_t)(both >> 8),
                          .subindex = (uint8_t)both,
                          .write = !(first & SERVICE_READ)};
    return true;
}

static void spoil_response(iol_tester *tester) {
    const struct iol_tester_isdu *isdu = &tester->isdu;
    uint8_t *response = tester->device.isdu_octets;
    if (isdu->faults.replaced) {
        memcpy(response, isdu->replacement, isdu->replacement_length);
        tester->device.isdu.length = isdu->replacement_length;
    }
    uint8_t *check = &response[tester->device.isdu.length - 1];
    if (isdu->faults.illegal_service) {
        uint8_t first = isdu->faults.first_octet == IOL_TESTER_AUTO
                            ? RESERVED_SERVICE | (response[0] & LENGTH_MASK)
                            : (uint8_t)isdu->faults.first_octet;
        *check ^= response[0] ^ first;
        response[0] = first;
    }
    if (isdu->faults.wrong_checksum) {
        *check ^= UINT8_MAX;
    }
}

static void take(iol_tester *tester) {
    struct iol_tester_isdu *isdu = &tester->isdu;
    isdu->in_hand = true;
    isdu->requests++;
    isdu->busy_until_us = 0;
    isdu->faults = (struct iol_tester_isdu_faults){0};
    iol_tester_trace_request(tester, &isdu->request);
    iol_tester_strike_request(tester);
}

void iol_tester_isdu_process(iol_tester *tester) {
    struct iol_tester_isdu *isdu = &tester->isdu;
    iol_device *device = &tester->device;
    if (iol_device_take_request(device, &isdu->request)) {
        take(tester);
    }
    iol_parameters_process(&tester->parameters);
    isdu->in_hand &= device->isdu.phase == IOL_DEVICE_ISDU_SERVING;
    if (!isdu->in_hand || tester->now_us < isdu->busy_until_us) {
        return;
    }
    isdu->in_hand = false;
    uint16_t error = isdu->faults.error;
    iol_device_respond(device, &isdu->request,
                       error ? error : iol_tester_serve_request(tester, &isdu->request));
    spoil_response(tester);
}
