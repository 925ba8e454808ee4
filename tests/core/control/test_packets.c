/* The checksums of whole packets here are those of Python's binascii.crc_hqx. */
#include <string.h>

#include <iolab/sim.h>

#include "core/control/coding.h"
#include "tests/support/support.h"

static void check_vlq(uint64_t value, const char *hex) {
    uint8_t octets[IOL_VLQ_MAX_SIZE];
    size_t size = iol_vlq_encode(value, octets);
    assert_octets(octets, size, hex);
    uint64_t decoded = 0;
    assert_int_equal(iol_vlq_decode(octets, size, &decoded), size);
    assert_int_equal(decoded, value);
    assert_int_equal(iol_vlq_decode(octets, size - 1, &decoded), 0);
}

TEST(vlq_has_its_published_values_and_holds_any_uint64) {
    check_vlq(66367, "84 86 3F");
    check_vlq(2377889, "81 91 91 21");
    check_vlq(0, "00");
    check_vlq(127, "7F");
    check_vlq(128, "81 00");
    check_vlq((UINT64_C(1) << 56) - 1, "FF FF FF FF FF FF FF 7F");
    check_vlq(UINT64_C(1) << 56, "80 C0 80 80 80 80 80 80 00");
    check_vlq(UINT64_MAX, "FF FF FF FF FF FF FF FF FF");
}

TEST(crc_has_the_check_values_of_xmodem_and_umts) {
    const uint8_t *digits = (const uint8_t *)"123456789";
    assert_int_equal(iol_control_crc(0, digits, 9), 0x31C3);
    assert_int_equal(iol_control_crc(0x8005, digits, 9), 0xFEE8);
}

TEST(packets_are_laid_out_as_documented) {
    uint8_t octets[IOL_CONTROL_MAX_PACKET];
    iol_packet packet = {
        .from_pc = true, .device = 5, .timestamp_ms = 66367, .pid = IOL_PID_CONNECT};
    assert_octets(octets, iol_control_encode(&packet, 0, octets), "AAF2 85 84863F 05 DABA F00F");

    packet = (iol_packet){
        .device = 127,
        .pid = IOL_PID_TRACES,
        .write = true,
        .respond = true,
        .segmented = true,
        .segment_key = 2377889,
        .payload = (const uint8_t *)"\x01\x02",
        .length = 2,
    };
    assert_octets(octets, iol_control_encode(&packet, 0, octets),
                  "AAF2 7F 00 E9 81919121 02 0102 88AE F00F");
    packet.length = IOL_CONTROL_MAX_PAYLOAD + 1;
    assert_int_equal(iol_control_encode(&packet, 0, octets), 0);
}

enum {
    MAX_PACKETS = 12,
    MAX_NOISE = 40
};

typedef struct frame {
    uint8_t octets[IOL_CONTROL_MAX_PACKET + MAX_NOISE];
    size_t size;
} frame;

typedef struct receiver {
    iol_decoder decoder;
    frame frames[MAX_PACKETS];
    size_t count;
    size_t damage_count;
    iol_control_error damage;
} receiver;

static void on_packet(void *user, const iol_packet *packet) {
    receiver *self = user;
    require(self->count < MAX_PACKETS);
    frame *copy = &self->frames[self->count++];
    copy->size = iol_control_encode(packet, 0, copy->octets);
}

static void on_damage(void *user, iol_control_error error) {
    receiver *self = user;
    self->damage = error;
    self->damage_count++;
}

static void start(receiver *self) {
    *self = (receiver){0};
    iol_decoder_init(&self->decoder, 0, (iol_decoder_hooks){on_packet, on_damage, self});
}

static void feed(receiver *self, const uint8_t *octets, size_t length) {
    for (size_t i = 0; i < length; i++) {
        iol_decoder_put(&self->decoder, octets[i]);
    }
}

static void feed_hex(receiver *self, const char *hex) {
    octet_string octets = from_hex(hex);
    feed(self, octets.data, octets.length);
}

#define GOOD "AAF2 85 84863F 05 DABA F00F"

static void check_damage(const char *hex, iol_control_error error) {
    receiver self;
    start(&self);
    feed_hex(&self, hex);
    feed_hex(&self, GOOD);
    iol_decoder_idle(&self.decoder);
    assert_int_equal(self.damage, error);
    assert_int_equal(self.damage_count, 1);
    assert_int_equal(self.count, 1);
    assert_octets(self.frames[0].octets, self.frames[0].size, GOOD);
}

TEST(each_damage_is_named_once) {
    check_damage("AAF3 85 84863F 05 DABA F00F", IOL_CONTROL_BAD_SOP);
    check_damage("AA", IOL_CONTROL_BAD_SOP);
    check_damage("AAF2 85 84863F 0A DABA F00F", IOL_CONTROL_BAD_PID);
    check_damage("AAF2 85 00 00 00 617D F00F", IOL_CONTROL_BAD_PID);
    check_damage("AAF2 84 84863F 05 DABA F00F", IOL_CONTROL_BAD_CRC);
    check_damage("AAF2 85 84863F 05 DABA F00E", IOL_CONTROL_BAD_EOP);
    check_damage("AAF2 85 00 08 C8 0102", IOL_CONTROL_CUT_OFF);
}

TEST(a_slow_packet_is_not_lost) {
    receiver self;
    start(&self);
    octet_string octets = from_hex(GOOD);
    for (size_t i = 0; i < octets.length; i++) {
        iol_decoder_idle(&self.decoder);
        iol_decoder_put(&self.decoder, octets.data[i]);
    }
    assert_int_equal(self.count, 1);
    assert_int_equal(self.damage_count, 0);
}

TEST(a_packet_inside_a_good_payload_is_only_payload) {
    octet_string inner = from_hex(GOOD);
    iol_packet packet = {.pid = IOL_PID_IOLINK, .payload = inner.data, .length = inner.length};
    frame outer;
    outer.size = iol_control_encode(&packet, 0, outer.octets);
    receiver self;
    start(&self);
    feed(&self, outer.octets, outer.size);
    assert_int_equal(self.count, 1);
    assert_int_equal(self.frames[0].size, outer.size);
}

/* Half of it looks like the parts of a packet. */
static void fill_with_noise(iol_sim *dice, uint8_t *octets, size_t length) {
    static const uint8_t lures[] = {0xAA, 0xF2, 0x81, 0x00, 0x08, 0xFF, 0xF0, 0x0F};
    for (size_t i = 0; i < length;) {
        size_t run = iol_sim_random(dice, sizeof lures + 1);
        for (size_t k = 0; k < run && i < length; k++) {
            octets[i++] = lures[k];
        }
        for (run = iol_sim_random(dice, sizeof lures); run > 0 && i < length; run--) {
            octets[i++] = (uint8_t)iol_sim_random(dice, 256);
        }
    }
}

static frame random_frame(iol_sim *dice, uint8_t device) {
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
    iol_packet packet = {.device = device, .payload = payload};
    packet.timestamp_ms = UINT64_MAX >> iol_sim_random(dice, 64);
    packet.pid = (iol_pid)(1 + iol_sim_random(dice, IOL_PID_TRACES));
    packet.segmented = iol_sim_random(dice, 2);
    packet.segment_key = UINT64_MAX >> iol_sim_random(dice, 64);
    packet.length = iol_sim_random(dice, 4) ? iol_sim_random(dice, 256) : sizeof payload;
    fill_with_noise(dice, payload, packet.length);
    frame result;
    result.size = iol_control_encode(&packet, 0, result.octets);
    return result;
}

/* A flipped bit, or a stretch of any length replaced by noise of any other: that covers octets
 * lost, added and changed, and a packet without its start or its end. */
static frame damaged(iol_sim *dice, const frame *good) {
    frame bad = *good;
    size_t at = iol_sim_random(dice, (uint32_t)good->size);
    if (iol_sim_random(dice, 4) == 0) {
        bad.octets[at] ^= (uint8_t)(1 << iol_sim_random(dice, 8));
        return bad;
    }
    size_t kept =
        iol_sim_random(dice, 3) ? iol_sim_random(dice, (uint32_t)(good->size - at) + 1) : 0;
    size_t noise = iol_sim_random(dice, 2) ? iol_sim_random(dice, MAX_NOISE) : 0;
    fill_with_noise(dice, bad.octets + at, noise);
    memcpy(bad.octets + at + noise, good->octets + good->size - kept, kept);
    bad.size = at + noise + kept;
    return bad;
}

/* All that is left whole of the stream must come, in order, and nothing else. */
static size_t check_stream(iol_sim *dice) {
    receiver self;
    start(&self);
    frame good[MAX_PACKETS];
    uint8_t stream[sizeof good];
    size_t length = 0;
    for (size_t i = 0; i < MAX_PACKETS; i++) {
        good[i] = random_frame(dice, (uint8_t)(i + 1));
        frame sent = iol_sim_random(dice, 2) ? damaged(dice, &good[i]) : good[i];
        memcpy(stream + length, sent.octets, sent.size);
        length += sent.size;
    }
    feed(&self, stream, length);
    iol_decoder_idle(&self.decoder);
    size_t count = 0;
    for (size_t i = 0; i < MAX_PACKETS; i++) {
        if (memmem(stream, length, good[i].octets, good[i].size)) {
            assert_int_equal(self.frames[count].size, good[i].size);
            assert_memory_equal(self.frames[count++].octets, good[i].octets, good[i].size);
        }
    }
    assert_int_equal(self.count, count);
    return MAX_PACKETS - count;
}

TEST(after_any_damage_every_good_packet_comes_and_no_wrong_one) {
    enum {
        STREAMS = 3000
    };
    iol_sim *dice = iol_sim_create(1, NULL);
    size_t lost = 0;
    for (int i = 0; i < STREAMS; i++) {
        lost += check_stream(dice);
    }
    assert_in_range(lost, STREAMS * MAX_PACKETS / 3, STREAMS * MAX_PACKETS / 2);
    iol_sim_destroy(dice);
}

enum {
    LONG_MESSAGE = 3 * IOL_CONTROL_MAX_PAYLOAD
};

typedef struct transfer {
    iol_assembler assembler;
    size_t packets;
    size_t dropped; /* counted from 1 */
    size_t messages;
    iol_control_error error;
    uint8_t message[LONG_MESSAGE];
    size_t length;
} transfer;

static void on_segment(void *user, const uint8_t *octets, size_t length) {
    transfer *self = user;
    iol_packet packet;
    size_t size = 0;
    require(iol_control_parse(octets, length, 0, &packet, &size) == IOL_CONTROL_OK);
    assert_int_equal(packet.segment_key, self->packets++);
    if (self->packets != self->dropped &&
        iol_assembler_put(&self->assembler, &packet, &self->error)) {
        self->messages++;
        self->length = packet.length;
        memcpy(self->message, packet.payload, packet.length);
    }
}

static transfer send_in_segments(size_t length, size_t capacity, size_t dropped) {
    static uint8_t buffer[LONG_MESSAGE];
    uint8_t message[LONG_MESSAGE];
    for (size_t i = 0; i < length; i++) {
        message[i] = (uint8_t)(i % 251);
    }
    transfer self = {.assembler = {.buffer = buffer, .capacity = capacity}, .dropped = dropped};
    iol_segmenter segmenter;
    iol_segmenter_begin(&segmenter, &(iol_packet){.pid = IOL_PID_TRACES}, 0, on_segment, &self);
    iol_segmenter_add(&segmenter, message, length);
    iol_segmenter_end(&segmenter);
    assert_int_equal(self.messages, 1);
    if (self.error == IOL_CONTROL_OK) {
        assert_int_equal(self.length, length);
        assert_memory_equal(self.message, message, length);
    }
    return self;
}

TEST(the_last_segment_is_short_even_if_that_makes_it_empty) {
    for (size_t length = 0; length <= LONG_MESSAGE; length++) {
        transfer done = send_in_segments(length, length, 0);
        assert_int_equal(done.error, IOL_CONTROL_OK);
        assert_int_equal(done.packets, length <= 255 ? 1 : length / 255 + 1);
    }
}

TEST(a_message_with_a_gap_or_too_long_is_refused) {
    assert_int_equal(send_in_segments(600, 600, 1).error, IOL_CONTROL_BAD_SEGMENT);
    assert_int_equal(send_in_segments(600, 600, 2).error, IOL_CONTROL_BAD_SEGMENT);
    assert_int_equal(send_in_segments(600, 599, 0).error, IOL_CONTROL_NO_ROOM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vlq_has_its_published_values_and_holds_any_uint64),
        cmocka_unit_test(crc_has_the_check_values_of_xmodem_and_umts),
        cmocka_unit_test(packets_are_laid_out_as_documented),
        cmocka_unit_test(each_damage_is_named_once),
        cmocka_unit_test(a_slow_packet_is_not_lost),
        cmocka_unit_test(a_packet_inside_a_good_payload_is_only_payload),
        cmocka_unit_test(after_any_damage_every_good_packet_comes_and_no_wrong_one),
        cmocka_unit_test(the_last_segment_is_short_even_if_that_makes_it_empty),
        cmocka_unit_test(a_message_with_a_gap_or_too_long_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
