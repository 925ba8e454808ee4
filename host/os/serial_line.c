#include "host/os/serial_line.h"

#include <stdlib.h>
#include <string.h>
#include <termios.h>

#include "host/os/serial.h"
#include "host/os/wait.h"

#define WAKE_UP_BAUD 115200

struct iol_serial_line {
    iol_stream *stream;
    iol_rate rate; /* IOL_RATE_NONE after a wake-up */
    enum {
        ECHO_UNKNOWN,
        ECHO_PRESENT,
        ECHO_ABSENT
    } echo;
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
    line->stream = iol_serial_open(path, &(iol_serial_settings){.baud = WAKE_UP_BAUD}, error);
    if (!line->stream) {
        free(line);
        return NULL;
    }
    return line;
}

void iol_serial_line_close(iol_serial_line *line) {
    if (line) {
        iol_stream_close(line->stream);
        free(line);
    }
}

iol_stream *iol_serial_line_stream(iol_serial_line *line) {
    return line->stream;
}

bool iol_serial_line_wake_up(iol_serial_line *line, iol_error *error) {
    line->rate = IOL_RATE_NONE;
    line->echo = ECHO_UNKNOWN;
    line->sent_length = line->echoed = 0;
    return iol_serial_configure(line->stream, &(iol_serial_settings){.baud = WAKE_UP_BAUD},
                                error) &&
           iol_stream_write(line->stream, (const uint8_t[]){0x00}, 1, error);
}

bool iol_serial_line_send(iol_serial_line *line, iol_rate rate, const uint8_t *octets,
                          size_t length, iol_error *error) {
    iol_serial_settings settings = {.baud = iol_rate_bits_per_second(rate),
                                    .parity = IOL_PARITY_EVEN};
    if (rate != line->rate && !iol_serial_configure(line->stream, &settings, error)) {
        return false;
    }
    tcflush(line->stream->descriptor, TCIFLUSH);
    line->rate = rate;
    line->echoed = 0;
    line->sent_length = length < IOL_MAX_BURST ? length : IOL_MAX_BURST;
    memcpy(line->sent, octets, line->sent_length);
    return iol_stream_write(line->stream, octets, line->sent_length, error);
}

/* Puts what is the device's of this octet at `to`, and returns how many octets that is. */
static size_t take(iol_serial_line *line, uint8_t octet, uint8_t *to) {
    size_t held = 0;
    if (line->echo != ECHO_ABSENT && line->echoed < line->sent_length) {
        if (line->echo == ECHO_PRESENT || octet == line->sent[line->echoed]) {
            line->echo = ++line->echoed == line->sent_length ? ECHO_PRESENT : line->echo;
            return 0;
        }
        /* What looked like an echo so far was the reply. */
        line->echo = ECHO_ABSENT;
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
        size_t room = sizeof raw - (line->echo == ECHO_UNKNOWN ? line->echoed : 0);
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
