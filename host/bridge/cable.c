/* The port is polled, and not watched: while the bridge holds its sender off, what has come stays
 * with the system, whose own flow control then takes over. */
#include "host/bridge/cable.h"

#include <stdlib.h>

#define POLL_NS IOL_MILLISECOND

iol_serial_settings iol_bridge_serial_settings(const iol_bridge_line *line) {
    iol_parity parity = line->parity == 'E'   ? IOL_PARITY_EVEN
                        : line->parity == 'O' ? IOL_PARITY_ODD
                                              : IOL_PARITY_NONE;
    return (iol_serial_settings){.baud = line->baud,
                                 .data_bits = line->data_bits,
                                 .parity = parity,
                                 .stop_bits = line->stop_bits,
                                 .rts_cts = line->uses_rts || line->uses_cts};
}

static bool follow_settings(iol_bridge_cable *cable) {
    const iol_serial_settings *had = &cable->settings;
    iol_serial_settings wanted = iol_bridge_serial_settings(&cable->board->action.line);
    bool is_same = wanted.baud == had->baud && wanted.data_bits == had->data_bits &&
                   wanted.parity == had->parity && wanted.stop_bits == had->stop_bits &&
                   wanted.rts_cts == had->rts_cts;
    cable->settings = wanted;
    return is_same || !cable->stream->port ||
           iol_serial_configure(cable->stream, &wanted, &cable->error);
}

static void poll_port(void *user) {
    iol_bridge_cable *cable = user;
    iol_bridge_board *board = cable->board;
    uint8_t octets[IOL_BOARD_QUEUE];
    size_t room = iol_bridge_board_room(board);
    size_t length = 0;
    bool works =
        !cable->error.kind && follow_settings(cable) &&
        iol_stream_flush(cable->stream, &cable->error) &&
        (room == 0 || iol_stream_read(cable->stream, octets, room, &length, &cable->error));
    board->cts = works && cable->stream->queued < IOL_CABLE_BACKLOG;
    if (works) {
        iol_bridge_board_feed(board, octets, length, false);
        iol_timer_set(cable->timer, iol_sim_now_ns(iol_wire_sim(board->wire)) + POLL_NS);
    } else if (cable->on_failure) {
        cable->on_failure(cable->user, &cable->error);
    }
}

static void on_sent(void *user, const uint8_t *octets, size_t length) {
    iol_bridge_cable *cable = user;
    /* Without CTS nothing holds the bridge off, and as on a wire, what nobody reads is gone. */
    if (!cable->error.kind && cable->stream->queued < IOL_MEGABYTE) {
        iol_stream_write(cable->stream, octets, length, &cable->error);
    }
}

iol_bridge_cable *iol_bridge_cable_open(iol_sim *sim, const char *path, iol_error *error) {
    iol_bridge_cable *cable = calloc(1, sizeof *cable);
    if (!cable) {
        iol_fail_memory(error);
        return NULL;
    }
    cable->stream = path ? iol_serial_open(path, &cable->settings, error) : iol_pty_create(error);
    if (!cable->stream || !(cable->timer = iol_timer_create(sim, poll_port, cable, error))) {
        iol_bridge_cable_close(cable);
        return NULL;
    }
    return cable;
}

void iol_bridge_cable_attach(iol_bridge_cable *cable, iol_bridge_board *board) {
    cable->board = board;
    board->on_sent = on_sent;
    board->user = cable;
    iol_timer_set(cable->timer, 0);
}

void iol_bridge_cable_close(iol_bridge_cable *cable) {
    if (cable) {
        iol_timer_destroy(cable->timer);
        iol_stream_close(cable->stream);
        free(cable);
    }
}
