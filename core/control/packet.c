/* Packets to octets and back. */
#include <string.h>

#include "core/control/coding.h"
#include "core/link/octets.h"

enum {
    SOP = 0xAAF2,
    EOP = 0xF00F,
    MARK_SIZE = 2,
    CRC_SIZE = 2,
    CRC_TOP_BIT = 0x8000,

    AID_FROM_PC = 0x80,
    AID_DEVICE = 0x7F,

    DESCRIPTOR_SEGMENTED = 0x80,
    DESCRIPTOR_RESPOND = 0x40,
    DESCRIPTOR_WRITE = 0x20,
    DESCRIPTOR_PID = 0x1F,

    VLQ_MORE = 0x80,
    VLQ_GROUP = 0x7F,
    VLQ_GROUP_BITS = 7,
    VLQ_SHORT_GROUPS = IOL_VLQ_MAX_SIZE - 1,
};

size_t iol_vlq_encode(uint64_t value, uint8_t *octets) {
    size_t size = 1;
    while (size < IOL_VLQ_MAX_SIZE && value >> (size * VLQ_GROUP_BITS) != 0) {
        size++;
    }
    bool is_full = size == IOL_VLQ_MAX_SIZE;
    octets[size - 1] = (uint8_t)(is_full ? value : value & VLQ_GROUP);
    value = is_full ? value >> 8 : value >> VLQ_GROUP_BITS;
    for (size_t i = size - 1; i > 0; i--) {
        octets[i - 1] = (uint8_t)(value | VLQ_MORE);
        value >>= VLQ_GROUP_BITS;
    }
    return size;
}

size_t iol_vlq_decode(const uint8_t *octets, size_t length, uint64_t *value) {
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        bool is_full = i == VLQ_SHORT_GROUPS;
        sum = is_full ? sum << 8 | octets[i] : sum << VLQ_GROUP_BITS | (octets[i] & VLQ_GROUP);
        if (is_full || !(octets[i] & VLQ_MORE)) {
            *value = sum;
            return i + 1;
        }
    }
    return 0;
}

uint16_t iol_control_crc(uint16_t polynomial, const uint8_t *octets, size_t length) {
    uint32_t divisor = polynomial ? polynomial : IOL_CONTROL_POLYNOMIAL;
    uint32_t crc = 0;
    for (size_t i = 0; i < length; i++) {
        crc ^= (uint32_t)octets[i] << 8;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc & CRC_TOP_BIT ? crc << 1 ^ divisor : crc << 1;
        }
    }
    return (uint16_t)crc;
}

static bool has_payload(iol_pid pid) {
    return pid != IOL_PID_ACK && pid != IOL_PID_RESET && pid != IOL_PID_CONNECT &&
           pid != IOL_PID_SYNCHRONIZE;
}

size_t iol_control_encode(const iol_packet *packet, uint16_t polynomial, uint8_t *octets) {
    if (packet->length > IOL_CONTROL_MAX_PAYLOAD) {
        return 0;
    }
    iol_put_be(octets, MARK_SIZE, SOP);
    size_t at = MARK_SIZE;
    octets[at++] = (uint8_t)((packet->from_pc ? AID_FROM_PC : 0) | (packet->device & AID_DEVICE));
    at += iol_vlq_encode(packet->timestamp_ms, octets + at);
    octets[at++] =
        (uint8_t)((packet->segmented ? DESCRIPTOR_SEGMENTED : 0) |
                  (packet->respond ? DESCRIPTOR_RESPOND : 0) |
                  (packet->write ? DESCRIPTOR_WRITE : 0) | ((int)packet->pid & DESCRIPTOR_PID));
    if (packet->segmented) {
        at += iol_vlq_encode(packet->segment_key, octets + at);
    }
    if (has_payload(packet->pid)) {
        octets[at++] = (uint8_t)packet->length;
        if (packet->length > 0) {
            memcpy(octets + at, packet->payload, packet->length);
        }
        at += packet->length;
    }
    uint16_t crc = iol_control_crc(polynomial, octets + MARK_SIZE, at - MARK_SIZE);
    iol_put_be(octets + at, CRC_SIZE, crc);
    iol_put_be(octets + at + CRC_SIZE, MARK_SIZE, EOP);
    return at + CRC_SIZE + MARK_SIZE;
}

/* Past the end it yields zeros, and remembers that it was. */
typedef struct cursor {
    const uint8_t *octets;
    size_t length;
    size_t at;
    bool cut_off;
} cursor;

static uint8_t take_octet(cursor *from) {
    from->cut_off = from->cut_off || from->at == from->length;
    return from->cut_off ? 0 : from->octets[from->at++];
}

static uint64_t take_vlq(cursor *from) {
    uint64_t value = 0;
    size_t size = iol_vlq_decode(from->octets + from->at, from->length - from->at, &value);
    from->cut_off = from->cut_off || size == 0;
    from->at += size;
    return value;
}

static iol_control_error parse_header(cursor *from, iol_packet *packet) {
    for (int shift = 8; shift >= 0; shift -= 8) {
        if (take_octet(from) != (uint8_t)(SOP >> shift) && !from->cut_off) {
            return IOL_CONTROL_BAD_SOP;
        }
    }
    uint8_t aid = take_octet(from);
    uint64_t timestamp_ms = take_vlq(from);
    uint8_t descriptor = take_octet(from);
    if ((descriptor & DESCRIPTOR_PID) > IOL_PID_TRACES) {
        return IOL_CONTROL_BAD_PID;
    }
    *packet = (iol_packet){
        .from_pc = aid & AID_FROM_PC,
        .device = aid & AID_DEVICE,
        .timestamp_ms = timestamp_ms,
        .pid = (iol_pid)(descriptor & DESCRIPTOR_PID),
        .write = descriptor & DESCRIPTOR_WRITE,
        .respond = descriptor & DESCRIPTOR_RESPOND,
        .segmented = descriptor & DESCRIPTOR_SEGMENTED,
    };
    packet->segment_key = packet->segmented ? take_vlq(from) : 0;
    packet->length = has_payload(packet->pid) ? take_octet(from) : 0;
    packet->payload = from->octets + from->at;
    return from->cut_off ? IOL_CONTROL_CUT_OFF : IOL_CONTROL_OK;
}

iol_control_error iol_control_parse(const uint8_t *octets, size_t length, uint16_t polynomial,
                                    iol_packet *packet, size_t *size) {
    cursor from = {.octets = octets, .length = length};
    iol_control_error error = parse_header(&from, packet);
    if (error != IOL_CONTROL_OK) {
        return error;
    }
    size_t crc_at = from.at + packet->length;
    *size = crc_at + CRC_SIZE + MARK_SIZE;
    if (length < *size) {
        return IOL_CONTROL_CUT_OFF;
    }
    if (iol_get_be16(octets + crc_at) !=
        iol_control_crc(polynomial, octets + MARK_SIZE, crc_at - MARK_SIZE)) {
        return IOL_CONTROL_BAD_CRC;
    }
    return iol_get_be16(octets + crc_at + CRC_SIZE) == EOP ? IOL_CONTROL_OK : IOL_CONTROL_BAD_EOP;
}

const char *iol_control_error_text(iol_control_error error) {
    switch (error) {
    case IOL_CONTROL_OK:
        return "no error";
    case IOL_CONTROL_BAD_SOP:
        return "bad start of packet";
    case IOL_CONTROL_BAD_PID:
        return "unknown PID";
    case IOL_CONTROL_BAD_CRC:
        return "bad CRC";
    case IOL_CONTROL_BAD_EOP:
        return "bad end of packet";
    case IOL_CONTROL_BAD_FUNCTION:
        return "unknown function";
    case IOL_CONTROL_BAD_VALUE_ID:
        return "unknown value ID";
    case IOL_CONTROL_BAD_VALUE:
        return "bad value";
    case IOL_CONTROL_BAD_SEGMENT:
        return "a segment is missing";
    case IOL_CONTROL_CUT_OFF:
        return "cut off";
    case IOL_CONTROL_NO_ROOM:
        return "no room";
    case IOL_CONTROL_NOT_FOUND:
        return "not found";
    case IOL_CONTROL_NOT_NOW:
        return "not possible now";
    case IOL_CONTROL_TIMEOUT:
        return "timed out";
    }
    return "unknown error";
}
