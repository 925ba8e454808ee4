/* The pieces that control packets are made of, for the router, the test device and the client. */
#ifndef IOLAB_CORE_CONTROL_CODING_H
#define IOLAB_CORE_CONTROL_CODING_H

#include <iolab/control.h>

/* Writes 1 to IOL_VLQ_MAX_SIZE octets, and returns how many. */
size_t iol_vlq_encode(uint64_t value, uint8_t *octets);

/* Returns how many octets it took, or 0 if the number does not end within `length`. */
size_t iol_vlq_decode(const uint8_t *octets, size_t length, uint64_t *value);

/* CRC-16 with start value 0, not reflected. */
uint16_t iol_control_crc(uint16_t polynomial, const uint8_t *octets, size_t length);

/* Sends a message of any length piece by piece: as one packet if it fits, else in segments. It
 * begins with the payload of `head`, if that has one. */
void iol_segmenter_begin(iol_segmenter *segmenter, const iol_packet *head, uint16_t polynomial,
                         iol_control_send *send, void *user);
void iol_segmenter_add(iol_segmenter *segmenter, const uint8_t *octets, size_t length);
void iol_segmenter_end(iol_segmenter *segmenter);

/* Takes one sender's packets. True if this one ends a message: `packet` then is the whole of it,
 * unless `*error` is IOL_CONTROL_BAD_SEGMENT or IOL_CONTROL_NO_ROOM. Begin with a buffer, its
 * capacity, and the rest zeroed. Between calls, the buffer may be moved and grown. */
bool iol_assembler_put(iol_assembler *assembler, iol_packet *packet, iol_control_error *error);

/* What an Error names as its VALID. */
typedef enum iol_nameplate_field {
    IOL_NAMEPLATE_GOOD = 0,
    IOL_NAMEPLATE_ID = 1,
    IOL_NAMEPLATE_NAME = 2,
    IOL_NAMEPLATE_DESCRIPTION = 3,
} iol_nameplate_field;

/* The payload of a Communication packet, at most IOL_CONTROL_MAX_PAYLOAD octets. */
size_t iol_nameplate_encode(const iol_nameplate *nameplate, uint8_t *payload);

/* Takes the good fields, leaves bad and absent ones as they were, and returns the first bad one. */
iol_nameplate_field iol_nameplate_decode(iol_nameplate *nameplate, const uint8_t *payload,
                                         size_t length);

/* Begins an answer or a notice to the PC. Go on with iol_segmenter_add() and iol_segmenter_end(),
 * and call nothing else of the router in between. */
iol_segmenter *iol_router_begin(iol_router *router, iol_pid pid, bool notice);

#endif
