/* All that the images need of a board. To port them, write these functions for yours.
 *
 * There are three levels. The main loop is interrupted by the line's hooks, unless it masks them.
 * Both are interrupted by the hooks of the serial ports, which nothing masks. */
#ifndef IOLAB_FIRMWARE_BOARD_H
#define IOLAB_FIRMWARE_BOARD_H

#include <iolab/flash_store.h>
#include <iolab/link.h>

/* The board calls it with its clocks, pins and watchdog running. */
int main(void);

/* Since the start. From any level. */
uint64_t board_now_us(void);

/* Feeds the watchdog, and sleeps until an interrupt has come since the last call, or at most so
 * long. */
void board_idle(uint32_t longest_us);

/* Two sectors for images of this size. Erasing and programming hold up no interrupt. Call it once,
 * and before board_spare_memory(). */
const iol_flash *board_flash(size_t image_size);

/* What the image leaves unused. */
uint8_t *board_spare_memory(size_t *size);

#define BOARD_SERIAL_NUMBER_LENGTH 16
void board_serial_number(char text[BOARD_SERIAL_NUMBER_LENGTH + 1]);

/* ---- The IO-Link line ---- */

/* Each comes with the time at which it happened, which is earlier than now after a mask. */
typedef struct board_line_hooks {
    void (*wake_up)(uint64_t time_us);
    void (*receive)(uint8_t octet, uint64_t time_us); /* never the echo of a reply */
    void (*receive_error)(uint64_t time_us);
} board_line_hooks;

void board_line_open(iol_rate rate, const board_line_hooks *hooks);
void board_line_set_rate(iol_rate rate);

/* For the `latency_us` of a configuration. */
uint32_t board_line_latency_us(void);

/* Holds the hooks back, and loses nothing. It is the `guard` of a configuration. */
void board_line_mask(void *unused, bool masked);

typedef struct board_reply {
    const uint8_t *octets; /* stay in place until the next hook */
    size_t length;
    uint16_t delay_bits; /* from the end of the octet that is being received */
    uint16_t gap_bits;
    uint8_t bad_parity; /* 1 + the octet to send with odd parity, or 0 */
} board_reply;

/* From the `receive` hook. Returns at once. */
void board_line_reply(const board_reply *reply);

typedef enum board_level {
    BOARD_RELEASED,
    BOARD_LOW,
    BOARD_HIGH,
} board_level;

/* C/Q as a switching output. From a hook, or under the mask. */
void board_line_drive(board_level level);

/* ---- Serial ports ---- */

typedef enum board_port {
    BOARD_PORT_1,
    BOARD_PORT_2,
    BOARD_PORTS
} board_port;

typedef struct board_format {
    uint32_t baud;
    uint8_t data_bits; /* 7 with parity, 8, or 9 without */
    char parity;       /* 'N', 'E' or 'O' */
    uint8_t stop_bits;
} board_format;

typedef enum board_fault {
    BOARD_PARITY,
    BOARD_NOISE,
    BOARD_FRAMING,
    BOARD_OVERRUN,
} board_fault;

/* Only `receive` and `transmit` are needed. */
typedef struct board_serial_hooks {
    void (*receive)(board_port port, uint8_t octet);
    void (*receive_error)(board_port port, board_fault fault);
    /* There is room for an octet. False if there is none to send. */
    bool (*transmit)(board_port port, uint8_t *octet);
    /* Ends each interrupt. `is_idle`: the last stop bit has gone. */
    void (*finish)(board_port port, bool is_idle);
} board_serial_hooks;

/* Also for a new format. */
void board_serial_open(board_port port, board_format format, const board_serial_hooks *hooks);

/* Has the port's interrupt run, as there may be something to send. */
void board_serial_poll(board_port port);

/* ---- Pins. True is "on", whatever the level ---- */

#define BOARD_PANEL_PINS 4

typedef enum board_pin {
    BOARD_LED_1,
    BOARD_OUTPUT_1 = BOARD_LED_1 + BOARD_PANEL_PINS,
    BOARD_INPUT_1 = BOARD_OUTPUT_1 + BOARD_PANEL_PINS,
    BOARD_RTS = BOARD_INPUT_1 + BOARD_PANEL_PINS,
    BOARD_CTS,
    BOARD_RS485_DRIVER,
    BOARD_24V_OUTPUT,
    BOARD_24V_SHORTED,
    BOARD_UNPLUG,
    BOARD_DI_LOAD,
    BOARD_CQ_LEVEL,
    BOARD_PINS
} board_pin;

void board_set(board_pin pin, bool on);
bool board_get(board_pin pin);

/* ---- Analog values, for the main loop ---- */

#define BOARD_CHANNELS 3

/* From 0 to 3300 mV. */
uint16_t board_analog_in_mv(unsigned channel);
void board_analog_out_mv(unsigned channel, uint16_t millivolts);

uint16_t board_supply_mv(void); /* L+ */
int8_t board_temperature_c(void);

#endif
