/* Every legal combination of rate, revision, M-sequence type and lengths, on a wire that spoils up
 * to two tries of each message: nothing is lost, changed or applied twice. */
#include <stdio.h>
#include <string.h>

#include "core/link/page.h"
#include "core/link/timing.h"
#include "tests/support/rig.h"

#define EVENT_COUNT 3
#define FIRST_CODE 0x1800

typedef struct trial {
    iol_sim *sim;
    iol_sim_port *port;
    iol_master_port *master;
    iol_device_config config;
    iol_device device;
    iol_firmware firmware;
    size_t in_length, out_length;

    unsigned failures; /* of the current message */
    bool spoil_reply;

    uint8_t input_number; /* an image is this number and the ones after it */
    uint8_t inputs_seen, outputs_seen;
    iol_request stored;
    unsigned writes, events;
} trial;

static void spoil(iol_sim *sim, iol_burst *burst) {
    size_t place = iol_sim_random(sim, (uint32_t)burst->length);
    switch (iol_sim_random(sim, 4)) {
    case 0: /* one bit, which parity finds */
        burst->bad_parity[place / 8] |= (uint8_t)(1U << place % 8);
        burst->octets[place] ^= (uint8_t)(1U << iol_sim_random(sim, 8));
        break;
    case 1: /* two bits, which are left to the checksum; MC's read bit would change the length */
        burst->octets[place] ^= (uint8_t)(place == 0 ? 0x60 : 0xC0);
        break;
    case 2:
        burst->length = place;
        break;
    default:
        burst->length = 0;
        break;
    }
}

static void fail_some_tries(void *user, iol_side from, iol_burst *burst) {
    trial *t = user;
    if (from == IOL_SIDE_DEVICE) {
        if (t->spoil_reply) {
            spoil(t->sim, burst);
        }
        return;
    }
    /* A probe is not retried: the search just goes on. */
    bool probing = iol_device_get_state(&t->device) <= IOL_DEVICE_ESTABLISH_COM;
    bool fails = !probing && t->failures < IOL_MAX_RETRIES && iol_sim_random(t->sim, 5) < 2;
    t->failures = fails ? t->failures + 1 : 0;
    t->spoil_reply = fails && iol_sim_random(t->sim, 2);
    if (fails && !t->spoil_reply) {
        spoil(t->sim, burst);
    }
}

static void fill(uint8_t *octets, size_t length, uint8_t first) {
    for (size_t i = 0; i < length; i++) {
        octets[i] = (uint8_t)(first + i);
    }
}

/* Checks that the image is one that was sent, and no older than the last. */
static void check_image(const uint8_t *octets, size_t length, uint8_t *last) {
    if (length > 0) {
        uint8_t expected[IOL_MAX_PD];
        fill(expected, length, octets[0]);
        require(memcmp(octets, expected, length) == 0 && octets[0] >= *last);
        *last = octets[0];
    }
}

static void power_on(void *user) {
    trial *t = user;
    iol_device_init(&t->device, &t->config);
}

static uint64_t main_loop(void *user, uint64_t now_ns) {
    trial *t = user;
    uint8_t octets[IOL_MAX_PD];
    bool valid = false;
    (void)now_ns;
    /* New images come at any time, so also in the middle of an interleaved pass. */
    if (t->input_number > 0 && t->input_number < 200 && iol_sim_random(t->sim, 4) == 0) {
        t->input_number++;
    }
    fill(octets, IOL_MAX_PD, t->input_number);
    iol_device_set_inputs(&t->device, octets, t->in_length, true);
    iol_smi_pd_out(t->master, octets, t->out_length, t->input_number > 0);
    if (iol_device_get_outputs(&t->device, octets, t->out_length)) {
        check_image(octets, t->out_length, &t->outputs_seen);
    }
    size_t length = iol_smi_pd_in(t->master, octets, &valid);
    check_image(octets, valid ? length : 0, &t->inputs_seen);

    iol_request request;
    if (iol_device_take_request(&t->device, &request)) {
        if (request.write) {
            t->stored = request;
            t->writes++;
        }
        request.length = t->stored.length;
        memcpy(request.data, t->stored.data, request.length);
        require(request.index == t->stored.index && request.subindex == t->stored.subindex);
        iol_device_respond(&t->device, &request, IOL_ISDU_OK);
    }
    return IOL_NEVER;
}

static void check_event(void *user, iol_event event) {
    trial *t = user;
    if (event.code != IOL_PORT_EVENT_STATUS_CHANGED) {
        require(event.qualifier == 0x54 && event.code == FIRST_CODE + t->events);
        t->events++;
    }
}

static void move_an_isdu_each_way(trial *t) {
    bool longest = iol_sim_random(t->sim, 16) == 0;
    iol_request sent = {.index = (uint16_t)(64 + iol_sim_random(t->sim, 400)),
                        .subindex = (uint8_t)iol_sim_random(t->sim, 3),
                        .write = true,
                        .length =
                            longest ? IOL_MAX_ISDU_DATA : (uint8_t)iol_sim_random(t->sim, 40)};
    for (size_t i = 0; i < sent.length; i++) {
        sent.data[i] = (uint8_t)iol_sim_random(t->sim, 256);
    }
    iol_request read = {.index = sent.index, .subindex = sent.subindex};
    assert_int_equal(iol_sim_port_transfer(t->port, &sent), 0);
    assert_int_equal(iol_sim_port_transfer(t->port, &read), 0);
    assert_int_equal(read.length, sent.length);
    assert_memory_equal(read.data, sent.data, sent.length);
    assert_int_equal(t->writes, 1);
}

static bool all_has_arrived(void *user) {
    const trial *t = user;
    return t->events == EVENT_COUNT && (t->in_length == 0 || t->inputs_seen == t->input_number) &&
           (t->out_length == 0 || t->outputs_seen == t->input_number);
}

static bool has_validity(const trial *t, bool wanted) {
    iol_port_status status;
    iol_smi_port_status(t->master, &status);
    return status.inputs_valid == wanted;
}

static void stay_invalid(trial *t) {
    t->firmware.main_loop = NULL;
    iol_device_set_inputs(&t->device, NULL, 0, false);
    iol_smi_pd_out(t->master, NULL, 0, false);
}

static bool all_is_invalid(void *user) {
    const trial *t = user;
    return has_validity(t, t->in_length == 0) && !iol_device_get_outputs(&t->device, NULL, 0);
}

static void run_trial(iol_sim *sim, iol_rate rate, iol_identity identity) {
    trial t = {.sim = sim,
               .config = {.identity = identity, .rate = rate},
               .firmware = {&t.device, power_on, main_loop, &t},
               .in_length = iol_pd_octets(identity.pd_in),
               .out_length = iol_pd_octets(identity.pd_out)};
    require((t.port = iol_sim_port_create(sim, NULL, NULL)));
    t.master = iol_sim_port_master(t.port);
    iol_sim_port_on_event(t.port, check_event, &t);
    iol_wire_set_filter(iol_sim_port_wire(t.port), fail_some_tries, &t);
    iol_wire_plug_device(iol_sim_port_wire(t.port), &t.firmware);
    assert_true(iol_sim_port_await(t.port, IOL_PORT_OPERATE, LONG_ENOUGH));

    t.input_number = 1;
    for (uint16_t i = 0; i < EVENT_COUNT; i++) {
        assert_true(iol_device_raise_event(&t.device, (iol_event){FIRST_CODE + i, 0x54}));
    }
    move_an_isdu_each_way(&t);
    t.input_number = 201;
    assert_true(iol_sim_run_until(sim, all_has_arrived, &t, 10 * LONG_ENOUGH));
    stay_invalid(&t);
    assert_true(iol_sim_run_until(sim, all_is_invalid, &t, 10 * LONG_ENOUGH));

    iol_port_status status;
    iol_smi_port_status(t.master, &status);
    assert_int_equal(status.counters.losses, 0);
    assert_int_equal(t.events, EVENT_COUNT);
    iol_sim_port_destroy(t.port);
}

/* One or two octets may be any number of bits that needs them. */
static uint8_t length_code(iol_sim *sim, unsigned octets) {
    unsigned bits = 8 * octets - (octets > 0 ? iol_sim_random(sim, 8) : 0);
    return IOL_PD_BITS(bits);
}

TEST(nothing_is_lost_changed_or_applied_twice) {
    static const struct {
        uint8_t revision, code;
    } kinds[] = {{0x10, 0}, {0x10, 1}, {0x11, 0}, {0x11, 1},
                 {0x11, 4}, {0x11, 5}, {0x11, 6}, {0x11, 7}};
    iol_sim *sim = iol_sim_create(61131, NULL);
    unsigned trials = 0;
    for (unsigned n = 0; n < 3 * IOL_COUNT(kinds) * 33 * 33; n++) {
        unsigned kind = n / (3 * 33 * 33);
        iol_identity identity = {.revision = kinds[kind].revision,
                                 .capability =
                                     IOL_CAPABILITY(iol_sim_random(sim, 4), kinds[kind].code, true),
                                 .pd_in = length_code(sim, n / 3 % 33),
                                 .pd_out = length_code(sim, n / (3 * 33) % 33)};
        iol_layout layout;
        /* With process data, a revision 1.0 device's code makes no difference. */
        bool repeats = kind == 1 && (identity.pd_in || identity.pd_out);
        if (iol_operate_layout(&identity, &layout) && !repeats) {
            run_trial(sim, (iol_rate)(IOL_COM1 + n % 3), identity);
            trials++;
        }
    }
    /* Codes 0 (twice), 6 and 7 take all lengths; 5 all but none; 4 all but the nine short pairs. */
    assert_int_equal(trials, 3 * (4 * 1089 + 1088 + 1080 + 2));
    iol_sim_destroy(sim);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_is_lost_changed_or_applied_twice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
