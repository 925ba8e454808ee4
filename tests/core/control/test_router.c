#include <string.h>

#include "core/control/coding.h"
#include "tests/support/support.h"

enum {
    DEVICES = IOL_CONTROL_MAX_ID,
    BUFFER_SIZE = 600
};

typedef struct node {
    iol_router router;
    uint8_t buffer[BUFFER_SIZE];
    size_t request_length;
    int resets;
} node;

typedef struct heard {
    iol_packet packet;
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
} heard;

static node nodes[DEVICES];
static heard answers[DEVICES];
static size_t answer_count;
static uint64_t now_ms;

static void send_up(void *user, const uint8_t *octets, size_t length) {
    node *self = user;
    if (self > nodes) {
        iol_router_receive(&self[-1].router, IOL_ROUTE_CHAIN, octets, length, now_ms);
        return;
    }
    require(answer_count < DEVICES);
    heard *answer = &answers[answer_count++];
    size_t size = 0;
    require(iol_control_parse(octets, length, 0, &answer->packet, &size) == IOL_CONTROL_OK);
    memcpy(answer->payload, answer->packet.payload, answer->packet.length);
}

static void send_down(void *user, const uint8_t *octets, size_t length) {
    iol_router_receive(&((node *)user)[1].router, IOL_ROUTE_PC, octets, length, now_ms);
}

static void on_request(void *user, const iol_packet *request) {
    ((node *)user)->request_length = request->length;
}

static void on_reset(void *user) {
    ((node *)user)->resets++;
}

static int build_chain(void **state) {
    (void)state;
    now_ms = 1000;
    for (size_t i = 0; i < DEVICES; i++) {
        nodes[i] = (node){0};
        iol_router_config config = {
            .send = {send_up, i + 1 < DEVICES ? send_down : NULL},
            .send_user = &nodes[i],
            .request = on_request,
            .reset = on_reset,
            .user = &nodes[i],
            .buffer = nodes[i].buffer,
            .buffer_size = BUFFER_SIZE,
        };
        iol_nameplate nameplate = {.id = (uint8_t)(i + 1), .name = "ab"};
        iol_router_init(&nodes[i].router, &config, &nameplate, now_ms);
    }
    return 0;
}

static void send_from_pc(void *user, const uint8_t *octets, size_t length) {
    (void)user;
    iol_router_receive(&nodes[0].router, IOL_ROUTE_PC, octets, length, now_ms);
}

/* Returns how many packets came back. */
static size_t ask(iol_packet request) {
    iol_segmenter message;
    answer_count = 0;
    request.from_pc = true;
    iol_segmenter_begin(&message, &request, 0, send_from_pc, NULL);
    iol_segmenter_end(&message);
    return answer_count;
}

static void check_answer(uint8_t device, iol_pid pid, const char *hex) {
    assert_int_equal(answer_count, 1);
    assert_int_equal(answers[0].packet.device, device);
    assert_int_equal(answers[0].packet.pid, pid);
    assert_octets(answers[0].payload, answers[0].packet.length, hex);
}

TEST(all_127_answer_a_broadcast_in_order_and_one_its_own_id) {
    assert_int_equal(ask((iol_packet){.pid = IOL_PID_COMMUNICATION}), 127);
    for (size_t i = 0; i < DEVICES; i++) {
        assert_int_equal(answers[i].packet.device, i + 1);
        assert_false(answers[i].packet.from_pc);
    }
    ask((iol_packet){.device = 127, .pid = IOL_PID_COMMUNICATION});
    check_answer(127, IOL_PID_COMMUNICATION, "7F E162 00");
    ask((iol_packet){.device = 64, .pid = IOL_PID_CONNECT});
    check_answer(64, IOL_PID_ACK, "");
}

static void write_nameplate(uint8_t device, const char *hex) {
    octet_string payload = from_hex(hex);
    ask((iol_packet){.device = device,
                     .pid = IOL_PID_COMMUNICATION,
                     .write = true,
                     .respond = true,
                     .payload = payload.data,
                     .length = payload.length});
}

TEST(of_a_nameplate_the_bad_is_refused_and_the_good_taken) {
    const iol_nameplate *nameplate = &nodes[2].router.nameplate;
    write_nameplate(3, "80 F879 7A");
    check_answer(3, IOL_PID_ERROR, "07 00 01");
    assert_int_equal(nameplate->id, 3);
    assert_string_equal(nameplate->name, "xy");
    assert_string_equal(nameplate->description, "z");

    write_nameplate(3, "02 E1E1E1E1E1E1E1E1E1E1 E1E1E1E1E1E1E1E1E1E1 E1E1E1E1E1E1E1E1E1E1"
                       "E1E1E1E1E1E1E1E1E1E1 61 71");
    check_answer(3, IOL_PID_ERROR, "07 00 02");
    assert_int_equal(nameplate->id, 2);
    assert_string_equal(nameplate->name, "xy");
    assert_string_equal(nameplate->description, "q");

    write_nameplate(1, "01 00 E1");
    check_answer(1, IOL_PID_ERROR, "07 00 03");
    write_nameplate(1, "09");
    check_answer(1, IOL_PID_COMMUNICATION, "09 00 00");
}

static uint64_t clock_of(uint8_t device) {
    ask((iol_packet){.device = device, .pid = IOL_PID_SYNCHRONIZE});
    check_answer(device, IOL_PID_SYNCHRONIZE, "");
    assert_true(answers[0].packet.write);
    return answers[0].packet.timestamp_ms;
}

TEST(clocks_run_from_the_start_a_synchronize_or_a_reset) {
    now_ms += 700;
    assert_int_equal(clock_of(2), 700);
    assert_int_equal(
        ask((iol_packet){.pid = IOL_PID_SYNCHRONIZE, .write = true, .timestamp_ms = 50}), 0);
    now_ms += 5;
    assert_int_equal(ask((iol_packet){.device = 3, .pid = IOL_PID_RESET}), 0);
    now_ms += 5;
    assert_int_equal(clock_of(127), 60);
    assert_int_equal(clock_of(3), 5);
    assert_int_equal(nodes[2].resets, 1);
    assert_int_equal(nodes[1].resets, 0);
}

TEST(a_long_request_arrives_whole_or_is_refused) {
    static const uint8_t payload[BUFFER_SIZE + 1];
    iol_packet request = {
        .device = 5, .pid = IOL_PID_IOLINK, .payload = payload, .length = BUFFER_SIZE + 1};
    ask(request);
    check_answer(5, IOL_PID_ERROR, "0A 00 00");
    assert_int_equal(nodes[4].request_length, 0);
    request.length = BUFFER_SIZE;
    assert_int_equal(ask(request), 0);
    assert_int_equal(nodes[4].request_length, BUFFER_SIZE);
    assert_int_equal(nodes[3].request_length, 0);
}

TEST(a_request_behind_a_cut_off_one_is_served_when_the_line_is_idle) {
    octet_string cut_off = from_hex("AAF2 81 00 08 C8 01");
    send_from_pc(NULL, cut_off.data, cut_off.length);
    assert_int_equal(ask((iol_packet){.device = 1, .pid = IOL_PID_CONNECT}), 0);
    now_ms = iol_router_process(&nodes[0].router, now_ms);
    assert_int_equal(now_ms, 1000 + IOL_CONTROL_IDLE_MS);
    assert_int_equal(iol_router_process(&nodes[0].router, now_ms), UINT64_MAX);
    assert_int_equal(answer_count, 2);
    assert_octets(answers[0].payload, answers[0].packet.length, "09 00 00");
    assert_true(answers[0].packet.write);
    assert_int_equal(answers[1].packet.pid, IOL_PID_ACK);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(all_127_answer_a_broadcast_in_order_and_one_its_own_id, build_chain),
        cmocka_unit_test_setup(of_a_nameplate_the_bad_is_refused_and_the_good_taken, build_chain),
        cmocka_unit_test_setup(clocks_run_from_the_start_a_synchronize_or_a_reset, build_chain),
        cmocka_unit_test_setup(a_long_request_arrives_whole_or_is_refused, build_chain),
        cmocka_unit_test_setup(a_request_behind_a_cut_off_one_is_served_when_the_line_is_idle,
                               build_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
