#include <stdlib.h>

#include "host/base/csv.h"
#include "host/trace/formats/pcapng.h"
#include "host/trace/formats/reader.h"
#include "host/trace/formats/times.h"

#define BLOCK_SIZE                                                                                 \
    ((size_t)64 * 1024) /* of longer blocks, which are not ours, the start is kept                 \
                         */
#define DEFAULT_TIME_DIGITS 6
#define KNOWN_FLAGS (2 * IOL_ITEM_BEGINS_SEQUENCE - 1)

typedef struct pcapng {
    iol_capture *capture;
    bool has_interface;
    int time_digits;
    size_t size; /* of the block's body */
    uint8_t body[BLOCK_SIZE];
    uint8_t overflow[BLOCK_SIZE];
} pcapng;

static uint32_t get_16(const uint8_t *at) {
    return at[0] | (uint32_t)at[1] << 8;
}

static uint32_t get_32(const uint8_t *at) {
    return get_16(at) | get_16(at + 2) << 16;
}

static bool fail_foreign(iol_error *error) {
    return iol_fail_input(error, "this pcapng file has other packets than iolab's IO-Link traces");
}

static bool read_exactly(pcapng *self, uint8_t *buffer, size_t size, iol_error *error) {
    size_t count = 0;
    return iol_input_read(&self->capture->input, buffer, size, &count, error) &&
           (count == size || iol_fail_input(error, "the file is cut short"));
}

static bool read_body(pcapng *self, size_t length, iol_error *error) {
    if (length % 4 != 0 || length < IOL_PCAPNG_BLOCK_HEAD + sizeof(uint32_t)) {
        return iol_fail_input(error, "damaged: a block has the length %zu", length);
    }
    size_t left = length - IOL_PCAPNG_BLOCK_HEAD;
    self->size = (left < BLOCK_SIZE ? left : BLOCK_SIZE) - sizeof(uint32_t);
    for (uint8_t *buffer = self->body; left > 0; buffer = self->overflow) {
        size_t size = left < BLOCK_SIZE ? left : BLOCK_SIZE;
        if (!read_exactly(self, buffer, size, error)) {
            return false;
        }
        left -= size;
    }
    return true;
}

static bool read_interface(pcapng *self, iol_error *error) {
    if (self->size < IOL_PCAPNG_INTERFACE_HEAD || get_16(self->body) != IOL_PCAPNG_LINK_USER0) {
        return fail_foreign(error);
    }
    self->has_interface = true;
    self->time_digits = DEFAULT_TIME_DIGITS;
    for (size_t at = IOL_PCAPNG_INTERFACE_HEAD; at + 4 < self->size;
         at += 4 + IOL_PCAPNG_PADDED(get_16(self->body + at + 2))) {
        if (get_16(self->body + at) == IOL_PCAPNG_OPTION_TIME_UNIT) {
            self->time_digits = self->body[at + 4];
        }
    }
    return self->time_digits <= IOL_SECONDS_SHIFT || fail_foreign(error);
}

static void add_items(pcapng *self, const uint8_t *packet, int64_t time_ns) {
    size_t count = packet[IOL_PACKET_COUNT_AT];
    const uint8_t *values = packet + IOL_PACKET_VALUES_AT;
    iol_item item = {.kind = packet[IOL_PACKET_KIND_AT], .rate = packet[IOL_PACKET_RATE_AT]};
    uint32_t resolution_ns = get_32(packet + IOL_PACKET_RESOLUTION_AT);
    for (size_t i = 0; i < count; i++) {
        uint32_t span_ns = get_32(values + 2 * count + sizeof(uint32_t) * i);
        item.value = values[i];
        item.flags = values[count + i] & KNOWN_FLAGS;
        item.resolution_ns = item.flags & IOL_ITEM_TIMED ? resolution_ns : 0;
        if (item.kind != IOL_ITEM_OCTET) {
            item.start_ns = time_ns;
            item.end_ns = time_ns + span_ns;
        } else if (item.flags & IOL_ITEM_TIMED) {
            item.start_ns = time_ns + span_ns;
            item.end_ns = item.start_ns + iol_octet_time_ns(item.rate);
        } else {
            item.start_ns = item.end_ns = 0;
        }
        iol_items_add(&self->capture->out, item);
    }
}

static bool read_packet(pcapng *self, iol_error *error) {
    const uint8_t *packet = self->body + IOL_PCAPNG_PACKET_HEAD;
    if (!self->has_interface || self->size < IOL_PCAPNG_PACKET_HEAD + IOL_PACKET_SIZE(1) ||
        self->size < IOL_PCAPNG_PACKET_HEAD + IOL_PACKET_SIZE(packet[IOL_PACKET_COUNT_AT])) {
        return fail_foreign(error);
    }
    if (packet[IOL_PACKET_VERSION_AT] != IOL_PACKET_VERSION) {
        return iol_fail_input(error,
                              "its packets are not iolab's, or need a newer iolab (version %u)",
                              packet[IOL_PACKET_VERSION_AT]);
    }
    iol_decimal ticks = {(int64_t)((uint64_t)get_32(self->body + 4) << 32 | get_32(self->body + 8)),
                         -self->time_digits};
    int64_t time_ns = 0;
    if (!iol_decimal_scale(ticks, IOL_SECONDS_SHIFT, &time_ns) || time_ns > IOL_LATEST_NS ||
        time_ns < -IOL_LATEST_NS || packet[IOL_PACKET_KIND_AT] > IOL_ITEM_SUPPLY ||
        packet[IOL_PACKET_RATE_AT] > IOL_COM3) {
        return iol_fail_input(error, "damaged: a packet has an impossible time, kind or rate");
    }
    add_items(self, packet, time_ns);
    return true;
}

static bool step(void *state, iol_error *error) {
    pcapng *self = state;
    uint8_t head[IOL_PCAPNG_BLOCK_HEAD] = {0};
    size_t count = 0;
    if (!iol_input_read(&self->capture->input, head, sizeof head, &count, error)) {
        return false;
    }
    if (count < sizeof head) {
        self->capture->ended = true;
        return count == 0 || iol_fail_input(error, "the file is cut short");
    }
    if (!read_body(self, get_32(head + 4), error)) {
        return false;
    }
    uint32_t type = get_32(head);
    return type == IOL_PCAPNG_PACKET      ? read_packet(self, error)
           : type == IOL_PCAPNG_INTERFACE ? read_interface(self, error)
                                          : true;
}

bool iol_pcapng_open(iol_capture *capture, iol_error *error) {
    if (get_32(capture->input.head + IOL_PCAPNG_BLOCK_HEAD) != IOL_PCAPNG_BYTE_ORDER) {
        return fail_foreign(error);
    }
    pcapng *self = iol_capture_alloc(capture, sizeof *self, error);
    if (!self) {
        return false;
    }
    self->capture = capture;
    capture->info.format = IOL_CAPTURE_PCAPNG;
    capture->reader = (iol_reader){.step = step, .self = self};
    return true;
}
