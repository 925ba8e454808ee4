/* The test device. Calls of its engine must not overlap, so the main loop makes its own under the
 * line's mask, and keeps each short. */
#include <iolab/tester.h>

#include "firmware/board.h"
#include "firmware/tester/cables.h"
#include "firmware/tester/settings.h"

#define WAKE_UP_US 80 /* a transceiver does not tell the width */
#define SUPPLY_ON_MV 9000
#define SENSING_US 1000
#define US_PER_MS 1000
#define LOAD_MV_PER_AMPERE 400U /* to and from the current sinks */
#define MA_PER_AMPERE 1000U

/* Of the spare memory. The rest holds the packets that carry a whole trace to the PC. */
#define TRACE_PERCENT 45

static iol_tester *tester;
static iol_router router;

/* A hook that was held back has an earlier time than the main loop's last call. */
static uint64_t engine_time(uint64_t time_us) {
    static uint64_t latest_us;
    latest_us = time_us > latest_us ? time_us : latest_us;
    return latest_us;
}

static uint64_t enter_engine(void) {
    board_line_mask(NULL, true);
    return engine_time(board_now_us());
}

static void leave_engine(void) {
    board_line_mask(NULL, false);
}

/* ---- The line ---- */

static void wake_up(uint64_t time_us) {
    iol_tester_pulse(tester, WAKE_UP_US, engine_time(time_us));
}

static void receive(uint8_t octet, uint64_t time_us) {
    const iol_tester_reply *reply = iol_tester_receive(tester, &octet, 1, engine_time(time_us));
    if (reply) {
        board_line_reply(&(board_reply){reply->octets, reply->length, reply->delay_bits,
                                        reply->gap_bits, reply->bad_parity});
    }
}

static void receive_error(uint64_t time_us) {
    iol_tester_receive_error(tester, engine_time(time_us));
}

/* ---- The rest of the board. ---- */

static void apply(void *user, const iol_tester_outputs *outputs) {
    (void)user;
    board_line_set_rate(outputs->rate);
    board_line_drive(outputs->drives_high ? BOARD_HIGH : BOARD_RELEASED);
    board_set(BOARD_UNPLUG, outputs->unplugged);
    board_set(BOARD_DI_LOAD, outputs->di_load);
    for (unsigned load = 0; load < IOL_LOADS; load++) {
        board_analog_out_mv(
            load, (uint16_t)(outputs->load_ma[load] * LOAD_MV_PER_AMPERE / MA_PER_AMPERE));
    }
    for (unsigned i = 0; i < BOARD_PANEL_PINS; i++) {
        board_set(BOARD_LED_1 + i, outputs->leds >> i & 1);
        board_set(BOARD_OUTPUT_1 + i, outputs->pins >> i & 1);
    }
}

static uint32_t measure_ma(void *user, iol_load load) {
    (void)user;
    return board_analog_in_mv(load) * MA_PER_AMPERE / LOAD_MV_PER_AMPERE;
}

static void sense(void) {
    static uint64_t due_us;
    static bool was_high;
    if (board_now_us() < due_us) {
        return;
    }
    bool is_supplied = board_supply_mv() >= SUPPLY_ON_MV;
    bool is_high = board_get(BOARD_CQ_LEVEL);
    uint8_t pins = 0;
    for (unsigned i = 0; i < BOARD_PANEL_PINS; i++) {
        pins |= (uint8_t)(board_get(BOARD_INPUT_1 + i) << i);
    }
    uint64_t now_us = enter_engine();
    iol_tester_sense_supply(tester, is_supplied, now_us);
    iol_tester_sense_pins(tester, pins, now_us);
    if (is_high != was_high) {
        iol_tester_sense_level(tester, is_high, now_us);
    }
    leave_engine();
    was_high = is_high;
    due_us = now_us + SENSING_US;
}

/* ---- The PC ---- */

static void on_request(void *user, const iol_packet *request) {
    (void)user;
    iol_tester_serve(tester, &router, request, enter_engine());
    leave_engine();
}

static void on_reset(void *user) {
    (void)user;
    iol_tester_reset(tester, enter_engine());
    leave_engine();
}

static void serve_cables(void) {
    uint64_t now_ms = board_now_us() / US_PER_MS;
    uint8_t octet = 0;
    for (iol_route from = IOL_ROUTE_PC; from < IOL_ROUTES; from++) {
        while (cables_receive(from, &octet)) {
            iol_router_receive(&router, from, &octet, 1, now_ms);
        }
    }
    iol_router_process(&router, now_ms);
}

static void start_router(const iol_nameplate *nameplate) {
    static uint8_t request[IOL_TESTER_MAX_PAYLOAD];
    static const iol_router_config config = {
        .send = {[IOL_ROUTE_PC] = cables_send_to_pc, [IOL_ROUTE_CHAIN] = cables_send_to_chain},
        .request = on_request,
        .reset = on_reset,
        .buffer = request,
        .buffer_size = sizeof request};
    iol_router_init(&router, &config, nameplate, board_now_us() / US_PER_MS);
}

static void start_engine(uint8_t *trace, size_t trace_size) {
    static const board_line_hooks hooks = {wake_up, receive, receive_error};
    static uint64_t memory[IOL_TESTER_MIN_MEMORY / sizeof(uint64_t)];
    iol_tester_config config = {.memory = memory,
                                .memory_size = sizeof memory,
                                .trace_size = trace_size,
                                .hardware_version = "STM32F405",
                                .firmware_version = "iolab " IOLAB_VERSION,
                                .apply = apply,
                                .measure_ma = measure_ma,
                                .keep_script = settings_keep_script,
                                .latency_us = board_line_latency_us()};
    config.trace = trace;
    size_t script_length = 0;
    const uint8_t *script = settings_script(&script_length);
    uint64_t now_us = enter_engine();
    board_line_open(IOL_COM2, &hooks);
    tester = iol_tester_init(&config, now_us);
    if (script_length > 0) {
        iol_tester_run_script(tester, script, script_length, now_us);
    }
    leave_engine();
}

int main(void) {
    iol_nameplate nameplate = {.id = 1, .name = "Tester", .description = "STM32F405"};
    settings_load(&nameplate);
    size_t spare_size = 0;
    uint8_t *spare = board_spare_memory(&spare_size);
    size_t trace_size = spare_size * TRACE_PERCENT / 100;
    start_engine(spare, trace_size);
    start_router(&nameplate);
    cables_open(spare + trace_size, spare_size - trace_size);

    for (;;) {
        sense();
        serve_cables();
        uint64_t now_us = enter_engine();
        uint64_t due_us = iol_tester_process(tester, now_us);
        leave_engine();
        bool is_storing = settings_process(&router.nameplate);
        uint64_t wait_us = is_storing || due_us < now_us ? 0 : due_us - now_us;
        board_idle(wait_us < SENSING_US ? (uint32_t)wait_us : SENSING_US);
    }
}
