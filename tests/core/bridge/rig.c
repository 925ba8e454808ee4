#include "tests/core/bridge/rig.h"

#include <string.h>

#include "host/base/parse.h"

#define CYCLES_TO_ANSWER 4

static void on_sent(void *user, const uint8_t *octets, size_t length) {
    bench *b = user;
    require(b->sent_length + length <= sizeof b->sent);
    memcpy(b->sent + b->sent_length, octets, length);
    b->sent_length += length;
}

void bench_replace(bench *b, iol_bridge_config config) {
    iol_bridge_board_destroy(b->board);
    rig_await(b->r, IOL_PORT_NO_DEVICE);
    b->board = iol_bridge_board_create(b->r->wire, &config, NULL);
    require(b->board);
    b->board->on_sent = on_sent;
    b->board->user = b;
    rig_await(b->r, IOL_PORT_OPERATE);
    bench_put(b, 0, "");
}

int bench_setup(void **state) {
    bench *b = calloc(1, sizeof *b);
    require(b && rig_setup(state) == 0);
    b->r = *state;
    *state = b;
    bench_replace(b, (iol_bridge_config){0});
    return 0;
}

int bench_teardown(void **state) {
    bench *b = *state;
    iol_bridge_board_destroy(b->board);
    *state = b->r;
    free(b);
    return rig_teardown(state);
}

void bench_run_cycles(bench *b, unsigned cycles) {
    iol_sim_run(b->r->sim, cycles * CYCLE_NS);
}

const char *counting(unsigned first, unsigned length) {
    static char text[2 * IOL_BRIDGE_MAX_MESSAGE + 1];
    uint8_t octets[IOL_BRIDGE_MAX_MESSAGE] = {0};
    require(length <= sizeof octets);
    for (unsigned i = 0; i < length; i++) {
        octets[i] = (uint8_t)(first + i);
    }
    return iol_format_octets(octets, length, text);
}

void bench_feed(bench *b, unsigned first, unsigned length) {
    for (unsigned i = 0; i < length; i++) {
        assert_true(
            iol_bridge_board_feed(b->board, &(uint8_t){(uint8_t)(first + i)}, 1, i + 1 == length));
    }
    bench_run_cycles(b, CYCLES_TO_ANSWER);
}

static void lay_out(uint8_t *data, uint8_t header, const char *hex) {
    octet_string block = *hex ? from_hex(hex) : (octet_string){0};
    memcpy(data + 1, block.data, block.length);
    data[0] = data[IOL_BRIDGE_PD - 1] = header;
}

void bench_put(bench *b, uint8_t header, const char *hex) {
    uint8_t outputs[IOL_BRIDGE_PD] = {0};
    lay_out(outputs, header, hex);
    assert_int_equal(iol_smi_pd_out(b->r->master, outputs, sizeof outputs, true), 0);
    bench_run_cycles(b, CYCLES_TO_ANSWER);
}

void check_inputs(const bench *b, uint8_t header, const char *hex, const char *file, int line) {
    uint8_t expected[IOL_BRIDGE_PD] = {0};
    uint8_t inputs[IOL_MAX_PD];
    char text[2 * IOL_BRIDGE_PD + 1];
    lay_out(expected, header, hex);
    check_octets(inputs, iol_smi_pd_in(b->r->master, inputs, NULL),
                 iol_format_octets(expected, sizeof expected, text), file, line);
}
