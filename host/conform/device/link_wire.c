#include <string.h>

#include "core/link/timing.h"
#include "host/conform/device/link.h"

#define WAKE_UP_US ((IOL_WAKE_UP_MIN_US + IOL_WAKE_UP_MAX_US) / 2)

typedef struct wire_link {
    iol_dtu_link link;
    iol_wire *wire;
    iol_sim *sim;
    iol_tap tap;
    iol_dtu_reply heard;
    uint64_t reply_start_ns;
    uint64_t reply_end_ns; /* IOL_NEVER until the device sends */
} wire_link;

static uint64_t process(void *self, iol_wire *wire) {
    (void)self;
    (void)wire;
    return IOL_NEVER;
}

static void receive(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    iol_dtu_reply *heard = &((wire_link *)self)->heard;
    (void)wire;
    if (heard->length + length <= sizeof heard->octets) {
        memcpy(heard->octets + heard->length, octets, length);
        heard->length += length;
    }
}

static void receive_error(void *self, iol_wire *wire) {
    (void)wire;
    ((wire_link *)self)->heard.flaw = "damaged octets: another rate, or a collision";
}

static void see(void *user, const iol_signal *signal) {
    wire_link *self = user;
    if (signal->kind == IOL_SIGNAL_BURST && signal->from == IOL_SIDE_DEVICE) {
        self->reply_start_ns = signal->time_ns;
        self->reply_end_ns = iol_burst_octet_end_ns(signal->burst, signal->burst->length - 1);
    }
}

static uint64_t now_ns(iol_dtu_link *link) {
    return iol_sim_now_ns(((wire_link *)link)->sim);
}

static void wait_until(iol_dtu_link *link, uint64_t time_ns) {
    if (time_ns > now_ns(link)) {
        iol_sim_run(((wire_link *)link)->sim, time_ns - now_ns(link));
    }
}

static void wake_up(iol_dtu_link *link) {
    iol_wire_pulse(((wire_link *)link)->wire, IOL_SIDE_MASTER, WAKE_UP_US * IOL_MICROSECOND);
    wait_until(link, now_ns(link) + IOL_T_REN_US * IOL_MICROSECOND);
}

static bool is_answering(void *self) {
    return ((const wire_link *)self)->reply_end_ns != IOL_NEVER;
}

static void exchange(iol_dtu_link *link, iol_rate rate, const uint8_t *message, size_t length,
                     size_t reply_length, iol_dtu_reply *reply) {
    wire_link *self = (wire_link *)link;
    uint64_t bit_ns = iol_bit_time_ns(rate);
    uint64_t sent_ns = now_ns(link) + length * IOL_OCTET_BITS * bit_ns;
    uint32_t longest_bits = iol_longest_sequence_bits((uint32_t)length, (uint32_t)reply_length);
    self->heard.length = 0;
    self->heard.flaw = NULL;
    self->reply_end_ns = IOL_NEVER;
    iol_wire_listen(self->wire, IOL_SIDE_MASTER, rate);
    iol_wire_send(self->wire, IOL_SIDE_MASTER, 0, message, length);
    if (iol_sim_run_until(self->sim, is_answering, self, longest_bits * bit_ns)) {
        /* Half a bit allows for a stack that counts in microseconds. */
        if (self->reply_start_ns > sent_ns + IOL_RESPONSE_MAX_BITS * bit_ns + bit_ns / 2) {
            self->heard.flaw = "it starts more than 10 bit times after the message";
        } else if (self->reply_start_ns + bit_ns / 2 < sent_ns + IOL_RESPONSE_MIN_BITS * bit_ns) {
            self->heard.flaw = "it starts less than 1 bit time after the message";
        }
        wait_until(link, self->reply_end_ns + bit_ns / 2);
    }
    *reply = self->heard;
}

iol_dtu_link *iol_dtu_link_wire(iol_trial *trial, const iol_adapter *device) {
    static const iol_peer tester = {
        .process = process, .receive = receive, .receive_error = receive_error};
    wire_link *self = iol_trial_alloc(trial, 1, sizeof *self);
    self->wire = iol_trial_wire(trial);
    self->sim = iol_wire_sim(self->wire);
    self->tap = (iol_tap){.see = see, .user = self};
    iol_wire_add_tap(self->wire, &self->tap);
    iol_wire_plug(self->wire, IOL_SIDE_MASTER, &tester, self);
    self->link = (iol_dtu_link){now_ns, wait_until, wake_up, exchange,
                                .plug = iol_plug_in(trial, self->wire, IOL_SIDE_DEVICE, device)};
    wait_until(&self->link, IOL_T_RDL_US * IOL_MICROSECOND);
    return &self->link;
}
