/* The serial line. Octets pass between the interrupt and the main loop through two rings, each with
 * one producer and one consumer. A producer fills a place before it moves its position, and all
 * that both sides see is volatile, which keeps that order. */
#include "core/bridge/parts.h"

#define RING_MASK (IOL_BRIDGE_RING - 1)
#define SENDER_MASK IOL_BRIDGE_MAX_MESSAGE

/* Room for what a sender still has in its FIFO when RTS falls. */
#define LATE_OCTETS 16
#define HOLD_IN_MESSAGE (IOL_BRIDGE_RING - LATE_OCTETS)
/* A pause hides where a message ends, so one should begin only if all of it fits. */
#define HOLD_BETWEEN_MESSAGES (HOLD_IN_MESSAGE - IOL_BRIDGE_MAX_MESSAGE)

#define MIN_SILENCE_US 2000
#define SILENCE_UNIT_US 100
#define SILENCE_MICROCHARACTERS 3500000U

static uint16_t distance(uint16_t from, uint16_t to) {
    return (uint16_t)(to - from);
}

static bool is_start(const volatile struct iol_bridge_ring *ring, unsigned position) {
    return ring->starts[(position & RING_MASK) / 8] >> position % 8 & 1;
}

/* A pause that RTS has asked for is no silence. */
static uint32_t silent_since_us(const volatile struct iol_bridge_ring *ring, uint16_t head) {
    return head == ring->held_at ? ring->held_us : ring->last_us;
}

/* ---- The interrupt ---- */

void iol_bridge_receive_error(iol_bridge *bridge, uint8_t error, uint32_t now_us) {
    volatile struct iol_bridge_ring *ring = &bridge->ring;
    if (iol_bridge_driver_enable(bridge)) {
        return;
    }
    ring->last_us = now_us;
    if (ring->faults == ring->faults_seen) {
        ring->fault = error;
        ring->faults++;
    }
}

void iol_bridge_receive(iol_bridge *bridge, uint8_t octet, uint32_t now_us) {
    volatile struct iol_bridge_ring *ring = &bridge->ring;
    uint16_t head = ring->head;
    if (iol_bridge_driver_enable(bridge)) {
        return;
    }
    if (distance(ring->tail, head) >= ring->limit) {
        iol_bridge_receive_error(bridge, IOL_BRIDGE_OVERFLOW, now_us);
        return;
    }
    volatile uint8_t *starts = &ring->starts[(head & RING_MASK) / 8];
    unsigned bit = 1U << head % 8;
    uint32_t since_us = silent_since_us(ring, head);
    /* After 71 minutes the clock alone would take a silence for a short one. */
    bool after_silence = since_us == ring->quiet_us || now_us - since_us >= ring->silence_us;
    *starts = (uint8_t)(after_silence ? *starts | bit : *starts & ~bit);
    ring->octets[head & RING_MASK] = octet & ring->mask;
    ring->last_us = now_us;
    ring->head = (uint16_t)(head + 1);
}

bool iol_bridge_rts(const iol_bridge *bridge) {
    const volatile struct iol_bridge_ring *ring = &bridge->ring;
    uint16_t head = ring->head;
    uint16_t unread = distance(ring->tail, head);
    bool has_room = head == ring->quiet ? unread < HOLD_BETWEEN_MESSAGES && !ring->is_closed
                                        : unread < HOLD_IN_MESSAGE;
    return has_room || !ring->uses_rts;
}

bool iol_bridge_transmit(iol_bridge *bridge, bool cts, uint8_t *octet) {
    volatile struct iol_bridge_sender *sender = &bridge->sender;
    uint16_t start = sender->start;
    /* What lies before the start has been withdrawn. */
    uint16_t next = (int16_t)distance(sender->taken, start) > 0 ? start : sender->taken;
    if (next == sender->end || (sender->uses_cts && !cts)) {
        bool is_idle = sender->gone == sender->taken;
        sender->taken = next;
        sender->gone = is_idle ? next : sender->gone;
        return false;
    }
    *octet = sender->octets[next & SENDER_MASK] & bridge->ring.mask;
    sender->taken = (uint16_t)(next + 1);
    return true;
}

void iol_bridge_transmitted(iol_bridge *bridge) {
    bridge->sender.gone = bridge->sender.taken;
}

bool iol_bridge_driver_enable(const iol_bridge *bridge) {
    return bridge->config->rs485 && bridge->sender.gone != bridge->sender.taken;
}

/* ---- The main loop ---- */

static iol_bridge_line line_of(const iol_converter_image *values, bool rs485) {
    static const uint32_t bauds[] = {9600, 19200, 38400, 57600, 115200};
    static const struct {
        uint8_t bits;
        char parity;
    } frames[] = {{7, 'E'}, {7, 'O'}, {8, 'N'}, {8, 'E'}, {8, 'O'}, {9, 'N'}};
    uint8_t frame = iol_converter_get_line_frame(values);
    uint8_t flow =
        rs485 ? IOL_CONVERTER_LINE_FLOW_CONTROL_NONE : iol_converter_get_line_flow_control(values);
    bool both = flow == IOL_CONVERTER_LINE_FLOW_CONTROL_RTS_AND_CTS;
    return (iol_bridge_line){.baud = bauds[iol_converter_get_line_rate(values)],
                             .data_bits = frames[frame].bits,
                             .parity = frames[frame].parity,
                             .stop_bits = iol_converter_get_line_stop_bits(values),
                             .uses_rts = both || flow == IOL_CONVERTER_LINE_FLOW_CONTROL_RTS,
                             .uses_cts = both || flow == IOL_CONVERTER_LINE_FLOW_CONTROL_CTS};
}

static bool is_same_line(const iol_bridge_line *a, const iol_bridge_line *b) {
    return a->baud == b->baud && a->data_bits == b->data_bits && a->parity == b->parity &&
           a->stop_bits == b->stop_bits && a->uses_rts == b->uses_rts && a->uses_cts == b->uses_cts;
}

void iol_bridge_serial_configure(iol_bridge *bridge) {
    const iol_converter_image *values = iol_bridge_values(bridge);
    iol_bridge_line line = line_of(values, bridge->config->rs485);
    uint32_t silence_us = (uint32_t)iol_converter_get_silence(values) * SILENCE_UNIT_US;
    if (silence_us == IOL_CONVERTER_SILENCE_AUTOMATIC) {
        uint32_t bits = 1U + line.data_bits + (line.parity != 'N') + line.stop_bits;
        silence_us = SILENCE_MICROCHARACTERS * bits / line.baud;
    }
    bridge->line_changed |= !is_same_line(&line, &bridge->line);
    bridge->line = line;
    bridge->ring.silence_us = silence_us > MIN_SILENCE_US ? silence_us : MIN_SILENCE_US;
    bridge->ring.limit = line.uses_rts ? IOL_BRIDGE_RING : IOL_BRIDGE_MAX_MESSAGE;
    bridge->ring.mask = line.data_bits < 8 ? UINT8_MAX >> 1 : UINT8_MAX;
    bridge->ring.uses_rts = line.uses_rts;
    bridge->sender.uses_cts = line.uses_cts;
}

uint32_t iol_bridge_serial_listen(iol_bridge *bridge, uint32_t now_us) {
    volatile struct iol_bridge_ring *ring = &bridge->ring;
    /* The head first: an octet that comes after it only makes the silence seem shorter. Its time
     * may be later than `now_us`. */
    uint16_t head = ring->head;
    if (head != ring->quiet && distance(ring->tail, head) >= HOLD_IN_MESSAGE) {
        ring->held_us = now_us;
        ring->held_at = head;
    } else if (head != ring->held_at) {
        ring->held_at = (uint16_t)(head - 1);
    }
    uint32_t since_us = silent_since_us(ring, head);
    int32_t wait_us = (int32_t)(since_us + ring->silence_us - now_us);
    if (wait_us <= 0) {
        ring->quiet_us = since_us;
    }
    if (head != ring->quiet && wait_us > 0) {
        return (uint32_t)wait_us;
    }
    ring->quiet = head;
    return IOL_NO_DEADLINE;
}

/* The rest of a message that was discarded must not pass for a whole one. */
static void skip_rest(volatile struct iol_bridge_ring *ring, uint16_t head) {
    while (ring->to_skip > 0 && ring->tail != head) {
        if (is_start(ring, ring->tail)) {
            ring->to_skip = 0;
        } else {
            ring->to_skip--;
            ring->tail++;
        }
    }
}

uint8_t iol_bridge_serial_next(iol_bridge *bridge) {
    volatile struct iol_bridge_ring *ring = &bridge->ring;
    uint16_t head = ring->head;
    skip_rest(ring, head);
    uint16_t tail = ring->tail;
    unsigned unread = distance(tail, head);
    for (unsigned size = 1; size <= unread; size++) {
        bool ends = size < unread ? is_start(ring, tail + size) : head == ring->quiet;
        if (ends || size == IOL_BRIDGE_MAX_MESSAGE) {
            return (uint8_t)size;
        }
    }
    return 0;
}

void iol_bridge_serial_take(iol_bridge *bridge, uint8_t *octets, size_t length) {
    volatile struct iol_bridge_ring *ring = &bridge->ring;
    uint16_t tail = ring->tail;
    for (size_t i = 0; i < length; i++) {
        octets[i] = ring->octets[tail++ & RING_MASK];
    }
    ring->tail = tail;
}

uint8_t iol_bridge_serial_fault(const iol_bridge *bridge) {
    return bridge->ring.faults != bridge->ring.faults_seen ? bridge->ring.fault : 0;
}

void iol_bridge_serial_discard(iol_bridge *bridge) {
    volatile struct iol_bridge_ring *ring = &bridge->ring;
    /* The fault first, so that one in an octet that is kept is not forgotten. */
    ring->faults_seen = ring->faults;
    ring->tail = ring->head;
    ring->to_skip = IOL_BRIDGE_MAX_MESSAGE;
    bridge->sender.start = bridge->sender.end;
}

void iol_bridge_serial_put(iol_bridge *bridge, size_t offset, const uint8_t *octets,
                           size_t length) {
    volatile struct iol_bridge_sender *sender = &bridge->sender;
    size_t first = sender->end + offset;
    for (size_t i = 0; i < length; i++) {
        sender->octets[(first + i) & SENDER_MASK] = octets[i];
    }
}

void iol_bridge_serial_send(iol_bridge *bridge, size_t length) {
    volatile struct iol_bridge_sender *sender = &bridge->sender;
    sender->start = sender->end;
    sender->end = (uint16_t)(sender->end + length);
}
