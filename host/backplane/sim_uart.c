#include <string.h>

#include "core/backplane/serial.h"
#include "host/backplane/sim_module.h"

#define BURST 16 /* octets between two looks, as with a UART's FIFO */
#define MAX_LOOK_NS (2 * IOL_MILLISECOND)

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static void drop(iol_sim_line *line, size_t count) {
    line->used -= count;
    memmove(line->octets, line->octets + count, line->used);
}

size_t iol_sim_uart_read(iol_sim_uart *uart, uint8_t *octets, size_t capacity) {
    size_t count = least(capacity, uart->out.used);
    memcpy(octets, uart->out.octets, count);
    drop(&uart->out, count);
    return count;
}

size_t iol_sim_uart_write(iol_sim_uart *uart, const uint8_t *octets, size_t length) {
    size_t count = least(length, IOL_SIM_LINE_BUFFER - uart->in.used);
    memcpy(uart->in.octets + uart->in.used, octets, count);
    uart->in.used += count;
    return count;
}

/* How many octets the line has had time for. */
static size_t due(iol_sim_line *line, uint64_t octet_ns, uint64_t now_ns) {
    line->clock_ns = line->is_busy ? line->clock_ns : now_ns;
    size_t count = (now_ns - line->clock_ns) / octet_ns;
    line->clock_ns += count * octet_ns;
    return count;
}

static uint8_t data_mask(const int32_t *items) {
    return (uint8_t)((1U << items[IOL_BP_SERIAL_DATA_BITS]) - 1);
}

/* With flow control, the far end starts no octet while RTS is low. */
static void receive(iol_sim_line *line, iol_bp_link *link, unsigned port, size_t count) {
    const int32_t *items = &link->settings[IOL_BP_SERIAL_SETTING(port, 0)];
    bool heeds_rts = items[IOL_BP_SERIAL_RTS_CTS] != 0;
    size_t done = 0;
    for (; done < least(count, line->used) && (!heeds_rts || iol_bp_serial_is_ready(link, port));
         done++) {
        uint8_t octet = line->octets[done] & data_mask(items);
        if (iol_bp_link_write(link, port, &octet, 1) == 0) {
            iol_bp_serial_report_overrun(link, port);
        }
    }
    if (done > 0) {
        drop(line, done);
    }
    line->is_busy = line->used > 0 && (!heeds_rts || iol_bp_serial_is_ready(link, port));
}

/* The far end holds CTS low while its buffer is full. */
static void send(iol_sim_line *line, iol_bp_link *link, unsigned port, size_t count) {
    uint8_t *end = line->octets + line->used;
    size_t done = iol_bp_link_read(link, port, end, least(count, IOL_SIM_LINE_BUFFER - line->used));
    for (size_t i = 0; i < done; i++) {
        end[i] &= data_mask(&link->settings[IOL_BP_SERIAL_SETTING(port, 0)]);
    }
    line->used += done;
    line->is_busy = iol_bp_serial_has_octets(link, port) && line->used < IOL_SIM_LINE_BUFFER;
}

uint64_t iol_sim_uart_process(iol_sim_uart *uart, iol_bp_link *link, unsigned port,
                              uint64_t now_ns) {
    const int32_t *items = &link->settings[IOL_BP_SERIAL_SETTING(port, 0)];
    int32_t bits = 1 + items[IOL_BP_SERIAL_DATA_BITS] + (items[IOL_BP_SERIAL_PARITY] != 0) +
                   items[IOL_BP_SERIAL_STOP_BITS];
    uint64_t octet_ns = (uint64_t)bits * IOL_SECOND / (uint64_t)items[IOL_BP_SERIAL_RATE];
    receive(&uart->in, link, port, due(&uart->in, octet_ns, now_ns));
    send(&uart->out, link, port, due(&uart->out, octet_ns, now_ns));
    bool is_busy = uart->in.is_busy || uart->out.is_busy;
    return is_busy ? now_ns + least(BURST * octet_ns, MAX_LOOK_NS) : IOL_NEVER;
}
