#include "firmware/stm32f405/chip.h"

#define MODE_BITS 2
#define FUNCTION_BITS 4
#define PINS_PER_AFR 8

static const struct {
    chip_pin pin;
    bool is_input;
    bool is_active_low;
} pins[BOARD_CQ_LEVEL] = {
    [BOARD_LED_1] = {.pin = {&GPIOC, 6}},
    [BOARD_LED_1 + 1] = {.pin = {&GPIOC, 7}},
    [BOARD_LED_1 + 2] = {.pin = {&GPIOC, 8}},
    [BOARD_LED_1 + 3] = {.pin = {&GPIOC, 9}},
    [BOARD_OUTPUT_1] = {.pin = {&GPIOB, 12}},
    [BOARD_OUTPUT_1 + 1] = {.pin = {&GPIOB, 13}},
    [BOARD_OUTPUT_1 + 2] = {.pin = {&GPIOB, 14}},
    [BOARD_OUTPUT_1 + 3] = {.pin = {&GPIOB, 15}},
    [BOARD_INPUT_1] = {.pin = {&GPIOB, 5}, .is_input = true},
    [BOARD_INPUT_1 + 1] = {.pin = {&GPIOB, 6}, .is_input = true},
    [BOARD_INPUT_1 + 2] = {.pin = {&GPIOB, 7}, .is_input = true},
    [BOARD_INPUT_1 + 3] = {.pin = {&GPIOB, 8}, .is_input = true},
    [BOARD_RTS] = {.pin = {&GPIOA, 1}, .is_active_low = true},
    [BOARD_CTS] = {.pin = {&GPIOA, 0}, .is_input = true, .is_active_low = true},
    [BOARD_RS485_DRIVER] = {.pin = {&GPIOA, 4}},
    [BOARD_24V_OUTPUT] = {.pin = {&GPIOC, 12}},
    [BOARD_24V_SHORTED] = {.pin = {&GPIOB, 9}, .is_input = true},
    [BOARD_UNPLUG] = {.pin = {&GPIOC, 10}},
    [BOARD_DI_LOAD] = {.pin = {&GPIOC, 11}},
};

static void set_field(volatile uint32_t *in, unsigned number, unsigned width, uint32_t value) {
    uint32_t before = chip_suspend();
    *in = (*in & ~((BIT(width) - 1) << number * width)) | value << number * width;
    chip_resume(before);
}

void chip_pin_configure(chip_pin pin, chip_pin_mode mode, chip_pull pull) {
    set_field(&pin.port->pupdr, pin.number, MODE_BITS, pull);
    set_field(&pin.port->moder, pin.number, MODE_BITS, mode);
}

void chip_pin_connect(chip_pin pin, unsigned function, chip_pull pull) {
    set_field(&pin.port->afr[pin.number / PINS_PER_AFR], pin.number % PINS_PER_AFR, FUNCTION_BITS,
              function);
    chip_pin_configure(pin, CHIP_ALTERNATE, pull);
}

void chip_start_pins(void) {
    for (board_pin pin = BOARD_LED_1; pin < BOARD_CQ_LEVEL; pin++) {
        if (pins[pin].is_input) {
            chip_pin_configure(pins[pin].pin, CHIP_INPUT, CHIP_PULL_DOWN);
        } else {
            board_set(pin, false);
            chip_pin_configure(pins[pin].pin, CHIP_OUTPUT, CHIP_NO_PULL);
        }
    }
}

void board_set(board_pin pin, bool on) {
    chip_pin_write(pins[pin].pin, on != pins[pin].is_active_low);
}

bool board_get(board_pin pin) {
    return pin == BOARD_CQ_LEVEL ? chip_line_is_high()
                                 : chip_pin_read(pins[pin].pin) != pins[pin].is_active_low;
}
