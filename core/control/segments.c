/* Messages of more than one packet. The key counts from 0, and the last segment is the short one.
 */
#include <string.h>

#include "core/control/coding.h"

void iol_segmenter_begin(iol_segmenter *segmenter, const iol_packet *head, uint16_t polynomial,
                         iol_control_send *send, void *user) {
    segmenter->packet = *head;
    segmenter->packet.segmented = false;
    segmenter->packet.segment_key = 0;
    segmenter->packet.payload = segmenter->payload;
    segmenter->packet.length = 0;
    segmenter->polynomial = polynomial;
    segmenter->send = send;
    segmenter->user = user;
    iol_segmenter_add(segmenter, head->payload, head->length);
}

static void send_packet(iol_segmenter *segmenter) {
    if (segmenter->send) {
        uint8_t octets[IOL_CONTROL_MAX_PACKET];
        size_t size = iol_control_encode(&segmenter->packet, segmenter->polynomial, octets);
        segmenter->send(segmenter->user, octets, size);
    }
    segmenter->packet.segment_key++;
    segmenter->packet.length = 0;
}

void iol_segmenter_add(iol_segmenter *segmenter, const uint8_t *octets, size_t length) {
    iol_packet *packet = &segmenter->packet;
    for (size_t i = 0; i < length; i++) {
        if (packet->length == IOL_CONTROL_MAX_PAYLOAD) {
            packet->segmented = true;
            send_packet(segmenter);
        }
        segmenter->payload[packet->length++] = octets[i];
    }
}

void iol_segmenter_end(iol_segmenter *segmenter) {
    if (segmenter->packet.segmented && segmenter->packet.length == IOL_CONTROL_MAX_PAYLOAD) {
        send_packet(segmenter);
    }
    send_packet(segmenter);
}

static iol_control_error append(iol_assembler *assembler, const iol_packet *segment) {
    if (segment->segment_key != assembler->next_key || segment->pid != assembler->pid) {
        return IOL_CONTROL_BAD_SEGMENT;
    }
    if (segment->length > assembler->capacity - assembler->length) {
        return IOL_CONTROL_NO_ROOM;
    }
    if (segment->length > 0) {
        memcpy(assembler->buffer + assembler->length, segment->payload, segment->length);
    }
    assembler->length += segment->length;
    assembler->next_key++;
    return IOL_CONTROL_OK;
}

static void restart(iol_assembler *assembler, iol_pid pid) {
    *assembler =
        (iol_assembler){.buffer = assembler->buffer, .capacity = assembler->capacity, .pid = pid};
}

bool iol_assembler_put(iol_assembler *assembler, iol_packet *packet, iol_control_error *error) {
    *error = IOL_CONTROL_OK;
    if (!packet->segmented) {
        return true;
    }
    if (packet->segment_key == 0) {
        restart(assembler, packet->pid);
    }
    if (assembler->error == IOL_CONTROL_OK) {
        assembler->error = append(assembler, packet);
    }
    if (packet->length == IOL_CONTROL_MAX_PAYLOAD) {
        return false;
    }
    *error = assembler->error;
    packet->segmented = false;
    packet->segment_key = 0;
    packet->payload = assembler->buffer;
    packet->length = assembler->length;
    restart(assembler, packet->pid);
    return true;
}
