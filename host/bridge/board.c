#include "host/bridge/board.h"

#include <stdlib.h>

#include "host/base/error.h"

#define ENDS_MESSAGE 0x100 /* beside an octet of the queue */
#define FLASH_UNIT 4
#define ROOM_TEMPERATURE_C 25
#define NOMINAL_SUPPLY_MV 24000

static uint64_t now_ns(const iol_bridge_board *board) {
    return iol_sim_now_ns(iol_wire_sim(board->wire));
}

static uint32_t clock_us(uint64_t time_ns) {
    return (uint32_t)(time_ns / IOL_MICROSECOND);
}

static void occupy(const iol_bridge_board *board, struct iol_board_way *way, uint64_t from_ns) {
    way->is_busy = true;
    way->free_ns = from_ns + board->character_ns;
    iol_timer_set(way->timer, way->free_ns);
}

static void start_receiving(iol_bridge_board *board, uint64_t at_ns) {
    if (board->in.is_busy || board->queue_head == board->queue_tail || !board->character_ns) {
        return;
    }
    if (at_ns < board->in.free_ns) {
        iol_timer_set(board->in.timer, board->in.free_ns);
    } else if (board->ignores_rts || iol_bridge_rts(&board->bridge)) {
        occupy(board, &board->in, at_ns);
    }
}

static void end_received_octet(iol_bridge_board *board) {
    uint16_t entry = board->queue[board->queue_tail++ % IOL_BOARD_QUEUE];
    uint64_t end_ns = board->in.free_ns;
    iol_bridge_receive(&board->bridge, (uint8_t)entry, clock_us(end_ns));
    board->in.is_busy = false;
    if (entry & ENDS_MESSAGE) {
        uint64_t silence_ns = board->bridge.ring.silence_us * IOL_MICROSECOND;
        board->in.free_ns += board->pause_ns ? board->pause_ns : silence_ns + board->character_ns;
    }
    start_receiving(board, end_ns);
}

static void on_receiver_timer(void *user) {
    iol_bridge_board *board = user;
    if (!board->in.is_busy) {
        start_receiving(board, now_ns(board));
        return;
    }
    end_received_octet(board);
    if (!board->in.is_busy) {
        iol_wire_poll(board->wire);
    }
}

static void start_sending(iol_bridge_board *board, uint64_t at_ns) {
    if (board->sent_length < sizeof board->sent &&
        iol_bridge_transmit(&board->bridge, board->cts, &board->sent[board->sent_length])) {
        board->sent_length++;
        occupy(board, &board->out, at_ns);
    }
}

static void on_sender_timer(void *user) {
    iol_bridge_board *board = user;
    board->out.is_busy = false;
    start_sending(board, board->out.free_ns);
    if (board->out.is_busy) {
        return;
    }
    size_t length = board->sent_length;
    board->sent_length = 0;
    iol_bridge_transmitted(&board->bridge);
    iol_wire_poll(board->wire);
    if (board->on_sent) {
        board->on_sent(board->user, board->sent, length);
    }
}

void iol_bridge_board_interrupt(iol_bridge_board *board) {
    if (board->in.is_busy) {
        end_received_octet(board);
    }
    if (board->out.is_busy) {
        start_sending(board, board->out.free_ns);
    }
}

static uint64_t main_loop(void *user, uint64_t time_ns) {
    iol_bridge_board *board = user;
    const iol_bridge_line *line = &board->action.line;
    uint32_t wait_us =
        iol_bridge_process(&board->bridge, clock_us(time_ns), &board->sensors, &board->action);
    if (board->action.line_changed) {
        unsigned bits = 1U + line->data_bits + (line->parity != 'N') + line->stop_bits;
        board->character_ns = bits * IOL_SECOND / line->baud;
    }
    start_receiving(board, time_ns);
    if (!board->out.is_busy) {
        start_sending(board, time_ns);
    }
    return (time_ns / IOL_MICROSECOND + wait_us) * IOL_MICROSECOND;
}

static void power_on(void *user) {
    iol_bridge_board *board = user;
    iol_bridge_init(&board->bridge, &board->config, clock_us(now_ns(board)));
}

iol_bridge_board *iol_bridge_board_create(iol_wire *wire, const iol_bridge_config *config,
                                          iol_error *error) {
    iol_sim *sim = iol_wire_sim(wire);
    iol_bridge_board *board = calloc(1, sizeof *board);
    if (!board || !(board->in.timer = iol_timer_create(sim, on_receiver_timer, board, error)) ||
        !(board->out.timer = iol_timer_create(sim, on_sender_timer, board, error))) {
        iol_bridge_board_destroy(board);
        iol_fail_memory(error);
        return NULL;
    }
    iol_memory_flash_init(&board->flash, board->sectors, IOL_BOARD_SECTOR, FLASH_UNIT);
    board->config = *config;
    board->config.flash = config->flash ? config->flash : &board->flash.flash;
    board->sensors =
        (iol_bridge_sensors){.temperature_c = ROOM_TEMPERATURE_C, .supply_mv = NOMINAL_SUPPLY_MV};
    board->cts = true;
    board->wire = wire;
    board->firmware = (iol_firmware){&board->bridge.device, power_on, main_loop, board};
    iol_wire_plug_device(wire, &board->firmware);
    return board;
}

void iol_bridge_board_destroy(iol_bridge_board *board) {
    if (!board) {
        return;
    }
    if (board->wire) {
        iol_wire_plug(board->wire, IOL_SIDE_DEVICE, NULL, NULL);
    }
    iol_timer_destroy(board->in.timer);
    iol_timer_destroy(board->out.timer);
    free(board);
}

size_t iol_bridge_board_room(const iol_bridge_board *board) {
    return IOL_BOARD_QUEUE - (board->queue_head - board->queue_tail);
}

bool iol_bridge_board_feed(iol_bridge_board *board, const uint8_t *octets, size_t length,
                           bool ends_message) {
    if (length > iol_bridge_board_room(board)) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        board->queue[board->queue_head++ % IOL_BOARD_QUEUE] =
            (uint16_t)(octets[i] | (ends_message && i + 1 == length ? ENDS_MESSAGE : 0));
    }
    start_receiving(board, now_ns(board));
    return true;
}
