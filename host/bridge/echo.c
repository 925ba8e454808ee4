#include "host/bridge/echo.h"

#include <string.h>

#include "host/bridge/cable.h"
#include "host/os/wait.h"

typedef struct echo {
    const iol_echo_options *options;
    iol_echo_result *result;
    iol_bridge_cell *cell;
    iol_stream *port; /* or NULL */
    uint8_t back[2 * IOL_BRIDGE_MAX_MESSAGE];
    size_t back_length;
    size_t awaited;
} echo;

static uint64_t now_ns(const echo *e) {
    return e->port ? iol_wall_ns() : iol_sim_now_ns(e->cell->sim);
}

static void collect(void *user, const uint8_t *octets, size_t length) {
    echo *e = user;
    size_t room = sizeof e->back - e->back_length;
    length = length < room ? length : room;
    memcpy(e->back + e->back_length, octets, length);
    e->back_length += length;
}

static void loop_back(void *user, unsigned news) {
    echo *e = user;
    e->result->bridge_errors += (news & IOL_BRIDGE_FAULT) != 0;
    iol_bridge_cell_loop_back(e->cell);
}

static bool has_all(void *user) {
    const echo *e = user;
    return e->back_length >= e->awaited;
}

/* Until so many octets have come, or the timeout is over. */
static bool await(echo *e, size_t length, iol_error *error) {
    e->back_length = 0;
    e->awaited = length;
    if (!e->port) {
        iol_sim_run_until(e->cell->sim, has_all, e, e->options->timeout_ns);
        return true;
    }
    uint64_t deadline_ns = now_ns(e) + e->options->timeout_ns;
    while (!has_all(e) && now_ns(e) < deadline_ns) {
        struct pollfd ready = {e->port->descriptor, iol_stream_events(e->port), 0};
        uint8_t octets[sizeof e->back];
        size_t count = 0;
        if (!iol_poll(&ready, 1, deadline_ns, error) || !iol_stream_flush(e->port, error) ||
            !iol_stream_read(e->port, octets, sizeof octets, &count, error)) {
            return false;
        }
        collect(e, octets, count);
    }
    return true;
}

static size_t make_message(const echo *e, uint8_t *message) {
    const iol_echo_options *options = e->options;
    iol_sim *sim = e->cell->sim;
    if (options->text) {
        size_t length = strlen(options->text);
        memcpy(message, options->text, length);
        return length;
    }
    size_t length =
        options->length ? options->length : 1 + iol_sim_random(sim, IOL_BRIDGE_MAX_MESSAGE);
    for (size_t i = 0; i < length; i++) {
        message[i] = (uint8_t)iol_sim_random(sim, 1U << e->cell->board->action.line.data_bits);
    }
    return length;
}

static void count_good(iol_echo_result *result, size_t length, uint64_t latency_ns) {
    if (result->good++ == 0 || latency_ns < result->shortest_ns) {
        result->shortest_ns = latency_ns;
    }
    result->longest_ns = latency_ns > result->longest_ns ? latency_ns : result->longest_ns;
    result->total_ns += latency_ns;
    result->octets += length;
}

static bool try_once(echo *e, bool is_last, iol_error *error) {
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    size_t length = make_message(e, message);
    uint64_t start_ns = now_ns(e);
    if (!e->port) {
        iol_bridge_board_feed(e->cell->board, message, length, true);
    } else if (!iol_stream_write(e->port, message, length, error)) {
        return false;
    }
    if (!await(e, length, error)) {
        return false;
    }
    if (e->back_length == length && memcmp(e->back, message, length) == 0) {
        count_good(e->result, length, now_ns(e) - start_ns);
        return true;
    }
    e->result->wrong += has_all(e);
    e->result->timeouts += !has_all(e);
    /* A late answer must not spoil the next message. */
    return is_last || await(e, sizeof e->back, error);
}

static bool connect_to_bridge(echo *e, iol_error *error) {
    iol_bridge_cell *cell = e->cell;
    if (e->options->port) {
        iol_serial_settings settings = iol_bridge_serial_settings(&cell->board->action.line);
        return (e->port = iol_serial_open(e->options->port, &settings, error)) != NULL;
    }
    cell->program = loop_back;
    cell->board->on_sent = collect;
    cell->user = cell->board->user = e;
    return true;
}

bool iol_bridge_echo(const iol_echo_options *options, iol_echo_result *result, iol_error *error) {
    *result = (iol_echo_result){0};
    size_t length = options->text ? strlen(options->text) : options->length;
    if (length > IOL_BRIDGE_MAX_MESSAGE || (options->text && length == 0)) {
        return iol_fail_input(error, "a message has 1 to %d octets, not %zu",
                              IOL_BRIDGE_MAX_MESSAGE, length);
    }
    echo e = {.options = options,
              .result = result,
              .cell = iol_bridge_cell_create(&options->setup, error)};
    bool works = e.cell && connect_to_bridge(&e, error);
    for (uint64_t left = options->messages; works && left > 0; left--) {
        works = try_once(&e, left == 1, error);
        if (options->on_progress && !options->on_progress(result)) {
            break;
        }
    }
    if (works && !e.port) {
        result->link = iol_bridge_cell_status(e.cell);
    }
    iol_stream_close(e.port);
    iol_bridge_cell_destroy(e.cell);
    return works;
}
