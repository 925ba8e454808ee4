#include "host/os/serial_line.h"

#include <stdlib.h>
#include <string.h>
#include <termios.h>

#include "host/os/serial.h"
#include "host/os/wait.h"

#define WAKE_UP_BAUD 115200
#define WAKE_UP_OCTET 0x00

/* The master reads MinCycleTime, in TYPE_0. */
static const uint8_t probe[] = {0xA2, 0x00};

struct iol_serial_line {
    iol_stream *stream;
    iol_wiring wiring;
    bool driver_sets_rts;
    iol_rate rate; /* IOL_RATE_NONE after a wake-up */
    iol_echo echo;
    uint8_t sent[IOL_MAX_BURST];
    size_t sent_length;
    size_t echoed;
};

iol_serial_line *iol_serial_line_open(const char *path, iol_error *error) {
    iol_serial_line *line = calloc(1, sizeof *line);
    if (!line) {
        iol_fail_memory(error);
        return NULL;
    }
    line->stream = path ? iol_serial_open(path, &(iol_serial_settings){.baud = WAKE_UP_BAUD}, error)
                        : iol_pty_create(error);
    if (!line->stream) {
        free(line);
        return NULL;
    }
    iol_serial_hurry(line->stream);
    return line;
}

void iol_serial_line_close(iol_serial_line *line) {
    if (line && line->driver_sets_rts) {
        iol_serial_stop_automatic_rts(line->stream);
    }
    if (line) {
        iol_stream_close(line->stream);
        free(line);
    }
}

static bool enable_transmitter(iol_serial_line *line, bool on, iol_error *error) {
    return iol_serial_set_rts(line->stream, on == (line->wiring.rts == IOL_RTS_ASSERTED), error);
}

bool iol_serial_line_wire(iol_serial_line *line, iol_wiring wiring, iol_error *error) {
    line->wiring = wiring;
    line->echo = wiring.echo;
    if (wiring.rts == IOL_RTS_UNUSED) {
        return true;
    }
    line->driver_sets_rts =
        iol_serial_start_automatic_rts(line->stream, wiring.rts == IOL_RTS_ASSERTED);
    return line->driver_sets_rts || enable_transmitter(line, false, error);
}

iol_stream *iol_serial_line_stream(iol_serial_line *line) {
    return line->stream;
}

static bool transmit(iol_serial_line *line, const uint8_t *octets, size_t length,
                     iol_error *error) {
    if (line->wiring.rts == IOL_RTS_UNUSED || line->driver_sets_rts) {
        return iol_stream_write(line->stream, octets, length, error);
    }
    bool is_sent = enable_transmitter(line, true, error) &&
                   iol_stream_write(line->stream, octets, length, error) &&
                   iol_serial_drain(line->stream, error);
    return enable_transmitter(line, false, is_sent ? error : NULL) && is_sent;
}

bool iol_serial_line_wake_up(iol_serial_line *line, iol_error *error) {
    line->rate = IOL_RATE_NONE;
    line->echo = line->wiring.echo;
    line->sent_length = line->echoed = 0;
    return iol_serial_configure(line->stream, &(iol_serial_settings){.baud = WAKE_UP_BAUD},
                                error) &&
           transmit(line, (const uint8_t[]){WAKE_UP_OCTET}, 1, error);
}

bool iol_serial_line_listen(iol_serial_line *line, iol_rate rate, iol_error *error) {
    iol_serial_settings settings = {
        .baud = iol_rate_bits_per_second(rate), .parity = IOL_PARITY_EVEN, .drops_damaged = true};
    bool is_set = rate == line->rate || iol_serial_configure(line->stream, &settings, error);
    line->rate = is_set ? rate : IOL_RATE_NONE;
    return is_set;
}

bool iol_serial_line_send(iol_serial_line *line, iol_rate rate, const uint8_t *octets,
                          size_t length, iol_error *error) {
    iol_error cause;
    if (!iol_serial_line_listen(line, rate, &cause)) {
        return (rate == IOL_COM3 && cause.kind == IOL_ERROR_INPUT) ||
               iol_fail(error, cause.kind, "%s", cause.message);
    }
    tcflush(line->stream->descriptor, TCIFLUSH);
    /* A stray octet may have hidden the echo of the last probe, which would pass for a reply. */
    if (line->echo == IOL_ECHO_ABSENT && length == sizeof probe &&
        memcmp(octets, probe, length) == 0) {
        line->echo = line->wiring.echo;
    }
    line->echoed = 0;
    line->sent_length = length < IOL_MAX_BURST ? length : IOL_MAX_BURST;
    memcpy(line->sent, octets, line->sent_length);
    return transmit(line, octets, line->sent_length, error);
}

/* Puts what is the other end's of this octet at `to`, and returns how many octets that is. */
static size_t take(iol_serial_line *line, uint8_t octet, uint8_t *to) {
    size_t held = 0;
    bool awaits_probe_echo = line->echo == IOL_ECHO_PRESENT && line->echoed == 0 &&
                             line->sent_length > 0 && line->sent[0] == probe[0];
    if (awaits_probe_echo && octet == WAKE_UP_OCTET) {
        return 0; /* the wake-up's own echo, come late */
    }
    if (line->echo != IOL_ECHO_ABSENT && line->echoed < line->sent_length) {
        if (line->echo == IOL_ECHO_PRESENT || octet == line->sent[line->echoed]) {
            line->echo = ++line->echoed == line->sent_length ? IOL_ECHO_PRESENT : line->echo;
            return 0;
        }
        /* What looked like an echo so far was the reply. */
        line->echo = IOL_ECHO_ABSENT;
        held = line->echoed;
        memcpy(to, line->sent, held);
    }
    to[held] = octet;
    return held + 1;
}

bool iol_serial_line_receive(iol_serial_line *line, uint64_t deadline_ns,
                             uint8_t octets[IOL_MAX_BURST], size_t *length, iol_error *error) {
    for (*length = 0;;) {
        uint8_t raw[IOL_MAX_BURST];
        size_t room = sizeof raw - (line->echo == IOL_ECHO_UNKNOWN ? line->echoed : 0);
        size_t count = 0;
        bool is_late = iol_wall_ns() >= deadline_ns;
        if (!iol_stream_flush(line->stream, error) ||
            !iol_stream_read(line->stream, raw, room, &count, error)) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            *length += take(line, raw[i], octets + *length);
        }
        if (*length > 0 || is_late) {
            return true;
        }
        struct pollfd watched = {line->stream->descriptor, iol_stream_events(line->stream), 0};
        if (!iol_poll(&watched, 1, deadline_ns, error)) {
            return false;
        }
    }
}
