#include "core/link/timing.h"
#include "host/conform/device/link.h"
#include "host/os/wait.h"

typedef struct serial_link {
    iol_dtu_link link;
    iol_trial *trial;
    iol_serial_line *line;
    uint64_t origin_ns;
    uint64_t latency_ns; /* allowed beyond the M-sequence itself */
    iol_error error;
} serial_link;

static void check(serial_link *self, bool succeeded) {
    if (!succeeded) {
        iol_trial_abort(self->trial, &self->error);
    }
}

static uint64_t now_ns(iol_dtu_link *link) {
    return iol_wall_ns() - ((serial_link *)link)->origin_ns;
}

static void wait_until(iol_dtu_link *link, uint64_t time_ns) {
    serial_link *self = (serial_link *)link;
    while (now_ns(link) < time_ns) {
        check(self, iol_poll(NULL, 0, self->origin_ns + time_ns, &self->error));
    }
}

static void wake_up(iol_dtu_link *link) {
    serial_link *self = (serial_link *)link;
    iol_trial_step(self->trial, "wake-up");
    check(self, iol_serial_line_wake_up(self->line, &self->error));
    wait_until(link, now_ns(link) + IOL_SERIAL_LINE_SETTLE_NS);
}

static void exchange(iol_dtu_link *link, iol_rate rate, const uint8_t *message, size_t length,
                     size_t reply_length, iol_dtu_reply *reply) {
    serial_link *self = (serial_link *)link;
    iol_transcript *transcript = iol_trial_transcript(self->trial);
    uint64_t longest_bits = iol_longest_sequence_bits((uint32_t)length, (uint32_t)reply_length);
    iol_transcript_octets(transcript, IOL_SIDE_MASTER, now_ns(link), message, length);
    check(self, iol_serial_line_send(self->line, rate, message, length, &self->error));
    uint64_t deadline_ns = iol_wall_ns() + longest_bits * iol_bit_time_ns(rate) + self->latency_ns;
    *reply = (iol_dtu_reply){.length = 0};
    for (size_t count = 1; count > 0 && reply->length < reply_length; reply->length += count) {
        check(self, iol_serial_line_receive(self->line, deadline_ns, reply->octets + reply->length,
                                            &count, &self->error));
    }
    if (reply->length > 0) {
        iol_transcript_octets(transcript, IOL_SIDE_DEVICE, 0, reply->octets, reply->length);
    }
}

iol_dtu_link *iol_dtu_link_serial(iol_trial *trial, iol_serial_line *line, uint64_t cycle_ns,
                                  uint64_t latency_ns) {
    serial_link *self = iol_trial_alloc(trial, 1, sizeof *self);
    self->link =
        (iol_dtu_link){now_ns, wait_until, wake_up, exchange, .shortest_cycle_ns = cycle_ns};
    self->trial = trial;
    self->line = line;
    self->latency_ns = latency_ns;
    self->origin_ns = iol_wall_ns();
    return &self->link;
}
