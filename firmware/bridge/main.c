/* The serial bridge, with its equipment on the first serial port. */
#include <iolab/bridge.h>

#include "firmware/device_line.h"

#define SENSING_US 10000

static iol_bridge bridge;

static void receive(board_port port, uint8_t octet) {
    (void)port;
    iol_bridge_receive(&bridge, octet, (uint32_t)board_now_us());
}

static void receive_error(board_port port, board_fault fault) {
    static const uint8_t errors[] = {[BOARD_PARITY] = IOL_BRIDGE_PARITY,
                                     [BOARD_NOISE] = IOL_BRIDGE_NOISE,
                                     [BOARD_FRAMING] = IOL_BRIDGE_FRAMING,
                                     [BOARD_OVERRUN] = IOL_BRIDGE_OVERFLOW};
    (void)port;
    iol_bridge_receive_error(&bridge, errors[fault], (uint32_t)board_now_us());
}

static bool transmit(board_port port, uint8_t *octet) {
    (void)port;
    bool has_one = iol_bridge_transmit(&bridge, board_get(BOARD_CTS), octet);
    board_set(BOARD_RS485_DRIVER, iol_bridge_driver_enable(&bridge));
    return has_one;
}

static void finish(board_port port, bool is_idle) {
    (void)port;
    if (is_idle) {
        iol_bridge_transmitted(&bridge);
    }
    board_set(BOARD_RS485_DRIVER, iol_bridge_driver_enable(&bridge));
    board_set(BOARD_RTS, iol_bridge_rts(&bridge));
}

static void sense(iol_bridge_sensors *sensors) {
    static uint64_t due_us;
    sensors->inputs[0] = board_get(BOARD_INPUT_1);
    sensors->inputs[1] = board_get(BOARD_INPUT_1 + 1);
    sensors->output_shorted = board_get(BOARD_24V_SHORTED);
    if (board_now_us() >= due_us) {
        due_us = board_now_us() + SENSING_US;
        sensors->supply_mv = board_supply_mv();
        sensors->temperature_c = board_temperature_c();
    }
}

static void act(const iol_bridge_action *action) {
    static const board_serial_hooks hooks = {receive, receive_error, transmit, finish};
    const iol_bridge_line *line = &action->line;
    if (action->line_changed) {
        board_format format = {line->baud, line->data_bits, line->parity, line->stop_bits};
        board_serial_open(BOARD_PORT_1, format, &hooks);
    }
    board_set(BOARD_24V_OUTPUT, action->output_on);
    board_set(BOARD_LED_1, action->power_led);
    board_set(BOARD_LED_1 + 1, action->link_led);
    board_serial_poll(BOARD_PORT_1);
}

int main(void) {
    static char serial_number[BOARD_SERIAL_NUMBER_LENGTH + 1];
    static iol_bridge_config config = {.rate = IOL_COM2,
                                       .rs485 = BRIDGE_RS485,
                                       .has_9_bits = true,
                                       .serial_number = serial_number,
                                       .guard = board_line_mask};
    board_serial_number(serial_number);
    config.flash = board_flash(IOL_BRIDGE_IMAGE_ROOM);
    config.latency_us = board_line_latency_us();
    iol_bridge_init(&bridge, &config, (uint32_t)board_now_us());
    device_line_open(&bridge.device, config.rate);

    for (iol_bridge_sensors sensors = {0};;) {
        iol_bridge_action action;
        sense(&sensors);
        uint32_t line_us = device_line_process(BOARD_RELEASED);
        uint32_t own_us = iol_bridge_process(&bridge, (uint32_t)board_now_us(), &sensors, &action);
        act(&action);
        board_idle(line_us < own_us ? line_us : own_us);
    }
}
