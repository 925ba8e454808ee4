#include "core/link/isdu.h"

#include <string.h>

#include "core/link/m_sequence.h"
#include "core/link/octets.h"

/* The I-Service nibble is READ or not, and one of the forms. */
#define SERVICE_READ 0x80
#define SERVICE_FORM(first) ((first) >> 4 & 7U)

/* For requests, the form is also the number of address octets. */
enum form {
    INDEX_8 = 1,
    INDEX_8_SUBINDEX = 2,
    INDEX_16_SUBINDEX = 3,
    NEGATIVE = 4,
    POSITIVE = 5,
};

#define LENGTH_MASK 0x0FU
#define EXTENDED 1
#define SHORTEST_EXTENDED 17
#define ERROR_LENGTH 2

size_t iol_isdu_length(const uint8_t *isdu) {
    if (!iol_isdu_is_extended(isdu[0])) {
        return isdu[0] & LENGTH_MASK;
    }
    return isdu[1] >= SHORTEST_EXTENDED && isdu[1] <= IOL_MAX_ISDU ? isdu[1] : 0;
}

/* `head` is the address or the error: a number of `head_length` octets in front of the data. */
static size_t encode(uint8_t *isdu, unsigned service, uint32_t head, size_t head_length,
                     const uint8_t *data, size_t length) {
    size_t total = head_length + length + 2;
    uint8_t *at = isdu;
    if (total > LENGTH_MASK) {
        *at++ = (uint8_t)(service | EXTENDED);
        *at++ = (uint8_t)++total;
    } else {
        *at++ = (uint8_t)(service | total);
    }
    iol_put_be(at, head_length, head);
    if (length > 0) {
        memcpy(at + head_length, data, length);
    }
    isdu[total - 1] = iol_xor(isdu, total - 1);
    return total;
}

static unsigned service_of(bool write, enum form form) {
    return (write ? 0U : SERVICE_READ) | (unsigned)form << 4;
}

bool iol_isdu_answers(uint8_t first, bool write) {
    unsigned service = first & ~LENGTH_MASK;
    return service == service_of(write, POSITIVE) || service == service_of(write, NEGATIVE);
}

size_t iol_isdu_encode_request(uint8_t *isdu, bool write, uint16_t index, uint8_t subindex,
                               const uint8_t *data, size_t length) {
    enum form form = index > UINT8_MAX ? INDEX_16_SUBINDEX : subindex ? INDEX_8_SUBINDEX : INDEX_8;
    uint32_t address = form == INDEX_8 ? index : (uint32_t)index << 8 | subindex;
    return encode(isdu, service_of(write, form), address, form, data, write ? length : 0);
}

size_t iol_isdu_encode_response(uint8_t *isdu, bool write, uint16_t error, const uint8_t *data,
                                size_t length) {
    return encode(isdu, service_of(write, error ? NEGATIVE : POSITIVE), error,
                  error ? ERROR_LENGTH : 0, data, write || error ? 0 : length);
}

/* Finds the data, which follows `head_length` octets of address or error. */
static uint16_t decode(const uint8_t *isdu, size_t head_length, iol_isdu *decoded) {
    size_t total = iol_isdu_length(isdu);
    size_t start = 1U + iol_isdu_is_extended(isdu[0]) + head_length;
    if (iol_xor(isdu, total) != 0) {
        return IOL_ISDU_CHECKSUM;
    }
    if (total <= start || total - start - 1 > IOL_MAX_ISDU_DATA) {
        return IOL_ISDU_ILLEGAL_SERVICE;
    }
    *decoded = (iol_isdu){.data = isdu + start,
                          .length = (uint8_t)(total - start - 1),
                          .write = !(isdu[0] & SERVICE_READ)};
    return IOL_ISDU_OK;
}

uint16_t iol_isdu_decode_request(const uint8_t *isdu, iol_isdu *request) {
    size_t form = SERVICE_FORM(isdu[0]);
    uint16_t fault = decode(isdu, form, request);
    if (fault) {
        return fault;
    }
    if (form < INDEX_8 || form > INDEX_16_SUBINDEX || (!request->write && request->length > 0)) {
        return IOL_ISDU_ILLEGAL_SERVICE;
    }
    uint32_t address = iol_get_be(request->data - form, form);
    request->index = (uint16_t)(form == INDEX_8 ? address : address >> 8);
    request->subindex = form == INDEX_8 ? 0 : (uint8_t)address;
    return IOL_ISDU_OK;
}

uint16_t iol_isdu_decode_response(const uint8_t *isdu, iol_isdu *response) {
    unsigned form = SERVICE_FORM(isdu[0]);
    uint16_t fault = decode(isdu, form == NEGATIVE ? ERROR_LENGTH : 0, response);
    if (fault) {
        return fault;
    }
    if (form == NEGATIVE && response->length == 0) {
        /* A refusal without a code must not pass for success. */
        uint16_t error = iol_get_be16(response->data - ERROR_LENGTH);
        response->error = error ? error : IOL_ISDU_APPLICATION;
        return IOL_ISDU_OK;
    }
    bool legal = form == POSITIVE && !(response->write && response->length > 0);
    return legal ? IOL_ISDU_OK : IOL_ISDU_ILLEGAL_SERVICE;
}
