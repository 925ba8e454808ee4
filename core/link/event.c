#include "core/link/event.h"

extern inline iol_event iol_event_decode(const uint8_t *slot);
extern inline void iol_event_encode(uint8_t *slot, iol_event event);

enum plain_bit {
    NOTIFICATION,
    WARNING,
    PARAMETER_ERROR,
    DEVICE_ERROR,
    COMMUNICATION_ERROR
};

#define PLAIN(type) (IOL_EVENT_SINGLE | IOL_EVENT_APPLICATION | (type))

static const iol_event plain_events[IOL_PLAIN_EVENT_BITS] = {
    [NOTIFICATION] = {0xFF80, PLAIN(IOL_EVENT_NOTIFICATION)},
    [WARNING] = {0xFF80, PLAIN(IOL_EVENT_WARNING)},
    [PARAMETER_ERROR] = {0x6320, PLAIN(IOL_EVENT_ERROR)},
    [DEVICE_ERROR] = {0xFF80, PLAIN(IOL_EVENT_ERROR)},
    [COMMUNICATION_ERROR] = {0xFF10, PLAIN(IOL_EVENT_ERROR)},
};

iol_event iol_plain_event(unsigned bit) {
    return plain_events[bit];
}

unsigned iol_plain_event_bit(iol_event event) {
    unsigned type = event.qualifier & IOL_EVENT_TYPE_MASK;
    if (type != IOL_EVENT_ERROR) {
        return type == IOL_EVENT_WARNING ? WARNING : NOTIFICATION;
    }
    if (event.code == plain_events[PARAMETER_ERROR].code) {
        return PARAMETER_ERROR;
    }
    return event.code == plain_events[COMMUNICATION_ERROR].code ? COMMUNICATION_ERROR
                                                                : DEVICE_ERROR;
}
