/* The coding of an ISDU (annex A.5) and of its flow control (table 50):
 *
 *     I-Service|Length [ExtLength] [Index] [Subindex] [Data] CHKPDU */
#ifndef IOLAB_CORE_LINK_ISDU_H
#define IOLAB_CORE_LINK_ISDU_H

#include <iolab/link.h>

enum iol_flow {
    IOL_FLOW_COUNT_MASK = 0x0F,
    IOL_FLOW_START = 0x10,
    IOL_FLOW_IDLE = 0x11,
    IOL_FLOW_IDLE_2 = 0x12,
    IOL_FLOW_ABORT = 0x1F,
};

/* First octets that begin no ISDU. */
#define IOL_ISDU_NO_SERVICE 0x00
#define IOL_ISDU_BUSY 0x01

/* The FlowCTRL that follows START or a count. */
static inline uint8_t iol_flow_next(uint8_t flow) {
    return (flow + 1) & IOL_FLOW_COUNT_MASK;
}

/* Whether the length is in a second octet. */
static inline bool iol_isdu_is_extended(uint8_t first) {
    return (first & 0x0F) == 1;
}

/* Whether this first octet begins a response to a write, or to a read. */
bool iol_isdu_answers(uint8_t first, bool write);

/* The whole length that the ISDU's start announces; 0 if no ISDU may have that length. */
size_t iol_isdu_length(const uint8_t *isdu);

/* These fill up to IOL_MAX_ISDU octets and return the length. `data` may be NULL for none. */
size_t iol_isdu_encode_request(uint8_t *isdu, bool write, uint16_t index, uint8_t subindex,
                               const uint8_t *data, size_t length);
size_t iol_isdu_encode_response(uint8_t *isdu, bool write, uint16_t error, const uint8_t *data,
                                size_t length);

/* A decoded ISDU; `data` points into it. */
typedef struct iol_isdu {
    const uint8_t *data;
    uint16_t index; /* of a request */
    uint16_t error; /* of a response */
    uint8_t subindex;
    uint8_t length;
    bool write;
} iol_isdu;

/* These take a whole ISDU and return 0, IOL_ISDU_CHECKSUM or IOL_ISDU_ILLEGAL_SERVICE. */
uint16_t iol_isdu_decode_request(const uint8_t *isdu, iol_isdu *request);
uint16_t iol_isdu_decode_response(const uint8_t *isdu, iol_isdu *response);

#endif
