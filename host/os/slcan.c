/* The LAWICEL protocol: a frame is the line "tIIILDD..". Adapters differ in how they acknowledge,
 * and some do not, so their answers are passed over. */
#include <stdio.h>
#include <string.h>

#include "host/os/can_port.h"
#include "host/os/serial.h"

#define ID_DIGITS 3
#define HEADER_LENGTH (1 + ID_DIGITS + 1)
#define TIMESTAMP_DIGITS 4
#define CLOSE "C\r"
#define START "\r" CLOSE "S8\rO\r" /* end a half line, close, 1 Mbit/s, open */

static const char digits[] = "0123456789ABCDEF";

static bool write_text(iol_can_port *port, const char *text, iol_error *error) {
    return iol_stream_write(port->stream, (const uint8_t *)text, strlen(text), error);
}

static bool send_frame(iol_can_port *port, const iol_can_frame *frame, bool *done,
                       iol_error *error) {
    if (!iol_stream_flush(port->stream, error)) {
        return false;
    }
    *done = port->stream->queued == 0;
    char line[IOL_SLCAN_LINE_SIZE] = "";
    char *end = line + snprintf(line, sizeof line, "t%03X%u", frame->id, frame->length);
    for (unsigned i = 0; i < frame->length; i++) {
        *end++ = digits[frame->data[i] >> 4];
        *end++ = digits[frame->data[i] & 0xF];
    }
    *end = '\r';
    return !*done || write_text(port, line, error);
}

static unsigned hex_at(const char *text, size_t count) {
    unsigned value = 0;
    for (size_t i = 0; i < count; i++) {
        value =
            value << 4 | (unsigned)(text[i] <= '9' ? text[i] - '0' : (text[i] | ' ') - 'a' + 10);
    }
    return value;
}

static bool parse_frame(const char *line, size_t length, iol_can_frame *frame) {
    if (length < HEADER_LENGTH || line[0] != 't' ||
        strspn(line + 1, "0123456789ABCDEFabcdef") != length - 1) {
        return false;
    }
    unsigned id = hex_at(line + 1, ID_DIGITS);
    size_t count = hex_at(line + 1 + ID_DIGITS, 1);
    size_t end = HEADER_LENGTH + 2 * count;
    if (id > IOL_CAN_MAX_ID || count > IOL_CAN_MAX_DATA ||
        (length != end && length != end + TIMESTAMP_DIGITS)) {
        return false;
    }
    *frame = (iol_can_frame){.id = (uint16_t)id, .length = (uint8_t)count};
    for (size_t i = 0; i < count; i++) {
        frame->data[i] = (uint8_t)hex_at(line + HEADER_LENGTH + 2 * i, 2);
    }
    return true;
}

/* A line that is cut off at the buffer's end is too long for a frame. */
static bool take_character(iol_can_port *port, char character, iol_can_frame *frame) {
    if (character != '\r' && character != '\n' && character != '\a') {
        port->line[port->line_length] = character;
        port->line_length += port->line_length + 1 < sizeof port->line;
        return false;
    }
    size_t length = port->line_length;
    port->line[length] = '\0';
    port->line_length = 0;
    return parse_frame(port->line, length, frame);
}

static bool receive_frame(iol_can_port *port, iol_can_frame *frame, bool *done, iol_error *error) {
    for (*done = false; !*done;) {
        if (port->input_position == port->input_length) {
            port->input_position = 0;
            if (!iol_stream_read(port->stream, port->input, sizeof port->input, &port->input_length,
                                 error)) {
                return false;
            }
            if (port->input_length == 0) {
                break;
            }
        }
        *done = take_character(port, (char)port->input[port->input_position++], frame);
    }
    return true;
}

static void leave(iol_can_port *port) {
    write_text(port, CLOSE, NULL);
}

bool iol_slcan_open(iol_can_port *port, const char *path, uint32_t baud, iol_error *error) {
    iol_stream *stream = iol_serial_open(path, &(iol_serial_settings){.baud = baud}, error);
    if (!stream) {
        return false;
    }
    *port = (iol_can_port){
        .stream = stream, .send = send_frame, .receive = receive_frame, .leave = leave};
    if (!write_text(port, START, error)) {
        iol_can_port_close(port);
        return false;
    }
    return true;
}
