#include <iolab/ecat.h>

static bool is_in_ring(const iol_ecat_history *history, uint8_t subindex) {
    return history->capacity <= IOL_ECAT_MAX_CAPACITY && subindex >= IOL_ECAT_FIRST_MESSAGE &&
           subindex - IOL_ECAT_FIRST_MESSAGE < history->capacity;
}

/* How many messages were stored after this one. */
static int age(const iol_ecat_history *history, uint8_t subindex) {
    return (history->newest + history->capacity - subindex) % history->capacity;
}

uint8_t iol_ecat_history_subindex(const iol_ecat_history *history, size_t position) {
    if (position >= history->capacity || !is_in_ring(history, history->newest)) {
        return 0;
    }
    size_t oldest = (size_t)history->newest + 1 - IOL_ECAT_FIRST_MESSAGE;
    return (uint8_t)(IOL_ECAT_FIRST_MESSAGE + (oldest + position) % history->capacity);
}

bool iol_ecat_is_acknowledged(const iol_ecat_history *history, uint8_t subindex) {
    return is_in_ring(history, history->newest) && is_in_ring(history, history->acknowledged) &&
           is_in_ring(history, subindex) &&
           age(history, subindex) >= age(history, history->acknowledged);
}

bool iol_ecat_is_unused(const uint8_t *octets, size_t length) {
    for (size_t i = 0; i < length && i < IOL_ECAT_HEADER_LENGTH; i++) {
        if (octets[i] != 0) {
            return false;
        }
    }
    return true;
}
