/* The event memory on the diagnosis channel (clause 7.3.8, annex A.6): a StatusCode at address 0,
 * then six slots of qualifier and code. */
#ifndef IOLAB_CORE_LINK_EVENT_H
#define IOLAB_CORE_LINK_EVENT_H

#include "core/link/octets.h"

#include <iolab/link.h>

#define IOL_EVENT_STATUS_ADDRESS 0
#define IOL_EVENT_SLOTS 6
#define IOL_EVENT_LENGTH 3

#define IOL_STATUS_DETAILS 0x80
#define IOL_STATUS_PD_INVALID 0x40 /* revision 1.0 only */
#define IOL_STATUS_SLOT_MASK 0x3F
#define IOL_STATUS_FIRST_SLOT 0x01

#define IOL_PLAIN_EVENT_BITS 5 /* of a StatusCode without details */

inline iol_event iol_event_decode(const uint8_t *slot) {
    return (iol_event){.qualifier = slot[0], .code = iol_get_be16(slot + 1)};
}

inline void iol_event_encode(uint8_t *slot, iol_event event) {
    slot[0] = event.qualifier;
    slot[1] = (uint8_t)(event.code >> 8);
    slot[2] = (uint8_t)event.code;
}

/* The event that a bit of a StatusCode without details stands for (table A.16), and the reverse. */
iol_event iol_plain_event(unsigned bit);
unsigned iol_plain_event_bit(iol_event event);

#endif
