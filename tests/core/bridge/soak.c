#include "tests/core/bridge/soak.h"

#include <string.h>

#define BLOCKS_BETWEEN_INTERRUPTS 200 /* at most */
#define MOST_US_BETWEEN_PASSES 4000
#define PATIENCE_NS (60 * IOL_SECOND)

/* Sender and receiver each draw the same messages from a generator of their own. */
typedef struct source {
    uint64_t state;
    uint64_t count;
} source;

static struct {
    iol_bridge_cell *cell;
    uint64_t messages;
    source fed, received, sent, arrived;
    soak_result result;
    uint32_t countdown;
    bool in_main_loop;
} run;

static uint8_t draw(source *s) {
    s->state = s->state * UINT64_C(6364136223846793005) + 1;
    return (uint8_t)(s->state >> 56);
}

static size_t next_message(source *s, uint8_t *message) {
    size_t length = 1 + draw(s) % IOL_BRIDGE_MAX_MESSAGE;
    for (size_t i = 0; i < length; i++) {
        message[i] = draw(s);
    }
    s->count++;
    return length;
}

static bool check(source *s, const uint8_t *octets, size_t length) {
    uint8_t expected[IOL_BRIDGE_MAX_MESSAGE];
    bool is_right = next_message(s, expected) == length && memcmp(octets, expected, length) == 0;
    run.result.wrong += !is_right;
    return is_right;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the compiler calls it */
void __sanitizer_cov_trace_pc(void);
void __sanitizer_cov_trace_pc(void) {
    if (run.in_main_loop && run.countdown-- == 0) {
        iol_bridge_board *board = run.cell->board;
        run.in_main_loop = false;
        run.result.interrupts += board->in.is_busy || board->out.is_busy;
        iol_bridge_board_interrupt(board);
        run.countdown = iol_sim_random(run.cell->sim, BLOCKS_BETWEEN_INTERRUPTS);
        run.in_main_loop = true;
    }
}

/* The linker sends the board's calls here. */
uint32_t __real_iol_bridge_process(iol_bridge *bridge, uint32_t now_us,
                                   const iol_bridge_sensors *sensors, iol_bridge_action *action);
__typeof__(iol_bridge_process) __wrap_iol_bridge_process;
uint32_t __wrap_iol_bridge_process(iol_bridge *bridge, uint32_t now_us,
                                   const iol_bridge_sensors *sensors, iol_bridge_action *action) {
    run.in_main_loop = run.cell != NULL;
    uint32_t wait_us = __real_iol_bridge_process(bridge, now_us, sensors, action);
    run.in_main_loop = false;
    if (!run.cell) {
        return wait_us;
    }
    /* Further passes while the line is busy give the interrupts something to meet. */
    const iol_bridge_board *board = run.cell->board;
    bool is_busy = (board->queue_head != board->queue_tail && iol_bridge_rts(bridge)) ||
                   bridge->sender.gone != bridge->sender.end;
    uint32_t soon_us = 1 + iol_sim_random(run.cell->sim, MOST_US_BETWEEN_PASSES);
    return is_busy && soon_us < wait_us ? soon_us : wait_us;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void on_sent(void *user, const uint8_t *octets, size_t length) {
    (void)user;
    run.result.to_equipment += check(&run.arrived, octets, length);
}

static void program(void *user, unsigned news) {
    iol_bridge_cell *cell = user;
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    run.result.faults += (news & IOL_BRIDGE_FAULT) != 0;
    if (news & IOL_BRIDGE_RECEIVED) {
        size_t length = iol_bridge_controller_receive(&cell->controller, message);
        run.result.to_controller += check(&run.received, message, length);
    }
    if (run.sent.count < run.messages && iol_bridge_controller_can_send(&cell->controller)) {
        iol_bridge_controller_send(&cell->controller, message, next_message(&run.sent, message));
    }
    while (run.fed.count < run.messages && iol_bridge_board_room(cell->board) >= sizeof message) {
        iol_bridge_board_feed(cell->board, message, next_message(&run.fed, message), true);
    }
}

soak_result soak(const iol_bridge_setup *setup, uint64_t messages) {
    memset(&run, 0, sizeof run);
    iol_bridge_cell *cell = iol_bridge_cell_create(setup, NULL);
    if (!cell) {
        return run.result;
    }
    run.cell = cell;
    run.messages = messages;
    run.fed = run.received = (source){.state = setup->seed};
    run.sent = run.arrived = (source){.state = ~setup->seed};
    cell->program = program;
    cell->user = cell;
    cell->board->on_sent = on_sent;
    uint64_t before = 0;
    do {
        before = run.received.count + run.arrived.count;
        iol_sim_run(cell->sim, PATIENCE_NS);
    } while (run.received.count + run.arrived.count > before && !run.result.wrong &&
             !run.result.faults);
    run.result.link = iol_bridge_cell_status(cell).counters;
    run.cell = NULL;
    iol_bridge_cell_destroy(cell);
    return run.result;
}
