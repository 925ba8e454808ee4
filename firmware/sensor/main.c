/* A whole device: it measures a voltage, and switches above a setting. Its tables and accessors are
 * made from the IODD in this folder. */
#include "firmware/device_line.h"
#include "sensor.h"

static sensor_image values, staged, copy;
static iol_flash_store store;
static iol_device device;
static iol_parameters parameters;

static iol_device_config device_config = {SENSOR_DEVICE_CONFIG(&values), .guard = board_line_mask};
static const iol_parameters_config parameters_config = {
    SENSOR_PARAMETERS_CONFIG(&values, &staged), .load = iol_flash_store_load,
    .save = iol_flash_store_save, .user = &store};

static void start(void) {
    char serial_number[BOARD_SERIAL_NUMBER_LENGTH + 1];
    board_serial_number(serial_number);
    device_config.latency_us = board_line_latency_us();
    iol_flash_store_init(&store, board_flash(sizeof copy), &copy, sizeof copy);
    iol_device_init(&device, &device_config);
    iol_parameters_init(&parameters, &device, &parameters_config);
    sensor_set_serial_number(&values, serial_number);
    device_line_open(&device, device_config.rate);
}

static bool measure(bool was_above) {
    uint16_t voltage_mv = board_analog_in_mv(0);
    int hysteresis_mv = was_above ? sensor_get_hysteresis(&values) : 0;
    bool is_above = voltage_mv + hysteresis_mv > sensor_get_switch_point(&values);
    uint8_t inputs[SENSOR_IN_LENGTH] = {0};
    sensor_set_in_voltage(inputs, voltage_mv);
    sensor_set_in_above(inputs, is_above);
    iol_device_set_inputs(&device, inputs, sizeof inputs, true);
    return is_above;
}

int main(void) {
    start();
    for (bool is_above = false;;) {
        is_above = measure(is_above);
        iol_parameters_process(&parameters);
        uint32_t wait_us = device_line_process(is_above ? BOARD_HIGH : BOARD_LOW);
        board_idle(iol_flash_store_process(&store) == IOL_FLASH_WRITING ? 0 : wait_us);
    }
}
