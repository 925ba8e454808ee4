#include "host/gateway/modbus/request.h"

#include <limits.h>

/* Positions in a frame. Its length counts from the unit on. */
enum {
    PROTOCOL = 2,
    LENGTH = 4,
    UNIT = 6,
    FUNCTION = 7,
    ARGUMENTS = 8
};

#define SPAN_SIZE 4
#define NO_EXCEPTION 0
#define EXCEPTION_FLAG 0x80

typedef struct request {
    iol_modbus_span read; /* either count may be 0 */
    iol_modbus_span write;
    uint16_t values[MODBUS_MAX_WRITE_REGISTERS];
} request;

static uint16_t word_at(const uint8_t *octets) {
    return (uint16_t)(octets[0] << CHAR_BIT | octets[1]);
}

bool iol_modbus_frame(const uint8_t *octets, size_t length, size_t *size) {
    *size = 0;
    if (length < UNIT) {
        return true;
    }
    size_t whole = UNIT + (size_t)word_at(octets + LENGTH);
    if (word_at(octets + PROTOCOL) != 0 || whole < ARGUMENTS || whole > MODBUS_TCP_MAX_ADU_LENGTH) {
        return false;
    }
    if (length < whole) {
        return true;
    }
    *size = whole;
    return !(octets[FUNCTION] & EXCEPTION_FLAG);
}

static bool parse_span(const uint8_t *octets, unsigned max_count, iol_modbus_span *span) {
    *span = (iol_modbus_span){word_at(octets), word_at(octets + 2)};
    return span->count >= 1 && span->count <= max_count;
}

/* A span, the number of octets that follow, and those. */
static bool parse_write(const uint8_t *octets, size_t length, unsigned max_count, request *parsed) {
    if (length <= SPAN_SIZE || !parse_span(octets, max_count, &parsed->write)) {
        return false;
    }
    size_t value_size = parsed->write.count * sizeof(uint16_t);
    if (octets[SPAN_SIZE] != value_size || length != SPAN_SIZE + 1 + value_size) {
        return false;
    }
    for (size_t i = 0; i < parsed->write.count; i++) {
        parsed->values[i] = word_at(octets + SPAN_SIZE + 1 + i * sizeof(uint16_t));
    }
    return true;
}

static bool parse_single_write(const uint8_t *octets, request *parsed) {
    parsed->write = (iol_modbus_span){word_at(octets), 1};
    parsed->values[0] = word_at(octets + 2);
    return true;
}

static unsigned parse(uint8_t function, const uint8_t *octets, size_t length, request *parsed) {
    bool sound = false;
    switch (function) {
    case MODBUS_FC_READ_HOLDING_REGISTERS:
    case MODBUS_FC_READ_INPUT_REGISTERS:
        sound = length == SPAN_SIZE && parse_span(octets, MODBUS_MAX_READ_REGISTERS, &parsed->read);
        break;
    case MODBUS_FC_WRITE_SINGLE_REGISTER:
        sound = length == SPAN_SIZE && parse_single_write(octets, parsed);
        break;
    case MODBUS_FC_WRITE_MULTIPLE_REGISTERS:
        sound = parse_write(octets, length, MODBUS_MAX_WRITE_REGISTERS, parsed);
        break;
    case MODBUS_FC_WRITE_AND_READ_REGISTERS:
        sound = length > SPAN_SIZE &&
                parse_span(octets, MODBUS_MAX_WR_READ_REGISTERS, &parsed->read) &&
                parse_write(octets + SPAN_SIZE, length - SPAN_SIZE, MODBUS_MAX_WR_WRITE_REGISTERS,
                            parsed);
        break;
    default:
        return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
    }
    return sound ? NO_EXCEPTION : MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
}

static unsigned carry_out(const request *asked, iol_modbus_map *map,
                          const iol_modbus_writer *writer, uint16_t *image) {
    if ((asked->read.count > 0 && !iol_modbus_can_read(map, asked->read)) ||
        (asked->write.count > 0 && !iol_modbus_can_write(map, asked->write))) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    }
    if (asked->write.count > 0 && !iol_modbus_write(map, asked->write, asked->values, writer)) {
        return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
    }
    iol_modbus_read(map, asked->read, image + asked->read.address);
    return NO_EXCEPTION;
}

/* For function 23 libmodbus answers with the frame's own values where the two spans overlap. So the
 * frame is given what the registers hold now. */
static void read_back(const request *asked, iol_modbus_map *map, uint8_t *frame, size_t size) {
    uint16_t values[MODBUS_MAX_WRITE_REGISTERS];
    iol_modbus_read(map, asked->write, values);
    uint8_t *octet = frame + size - asked->write.count * sizeof *values;
    for (size_t i = 0; i < asked->write.count; i++) {
        *octet++ = (uint8_t)(values[i] >> CHAR_BIT);
        *octet++ = (uint8_t)values[i];
    }
}

bool iol_modbus_answer(iol_modbus_responder *responder, int socket, uint8_t *frame, size_t size,
                       iol_modbus_map *map, const iol_modbus_writer *writer) {
    request asked = {0};
    unsigned exception = parse(frame[FUNCTION], frame + ARGUMENTS, size - ARGUMENTS, &asked);
    if (exception == NO_EXCEPTION) {
        exception = carry_out(&asked, map, writer, responder->image);
    }
    modbus_set_socket(responder->context, socket);
    if (exception != NO_EXCEPTION) {
        return modbus_reply_exception(responder->context, frame, exception) >= 0;
    }
    if (frame[FUNCTION] == MODBUS_FC_WRITE_AND_READ_REGISTERS) {
        read_back(&asked, map, frame, size);
    }
    modbus_mapping_t registers = {
        .nb_registers = UINT16_MAX + 1,
        .tab_registers = responder->image,
        .nb_input_registers = UINT16_MAX + 1,
        .tab_input_registers = responder->image,
    };
    return modbus_reply(responder->context, frame, (int)size, &registers) >= 0;
}
