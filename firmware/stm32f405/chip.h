/* What the parts of this board share. */
#ifndef IOLAB_FIRMWARE_STM32F405_CHIP_H
#define IOLAB_FIRMWARE_STM32F405_CHIP_H

#include "firmware/board.h"
#include "firmware/stm32f405/registers.h"

#define CHIP_HZ 168000000U
#define CHIP_APB1_HZ (CHIP_HZ / 4) /* its timers run at twice that */
#define CHIP_APB2_HZ (CHIP_HZ / 2)

/* In QEMU, which has only the USARTs and the counting of timers. */
extern bool chip_is_emulated;

/* Set by each interrupt that may have work for the main loop. */
extern volatile bool chip_has_news;

enum chip_priority {
    CHIP_PRIORITY_LINE = 0x00,
    CHIP_PRIORITY_SERIAL = 0x10,
    CHIP_PRIORITY_LINE_HOOKS = 0x20,
};

typedef struct chip_pin {
    volatile struct gpio *port;
    uint8_t number;
} chip_pin;

typedef enum chip_pin_mode {
    CHIP_INPUT = 0,
    CHIP_OUTPUT = 1,
    CHIP_ALTERNATE = 2,
    CHIP_ANALOG = 3,
} chip_pin_mode;

typedef enum chip_pull {
    CHIP_NO_PULL = 0,
    CHIP_PULL_UP = 1,
    CHIP_PULL_DOWN = 2,
} chip_pull;

#define CHIP_FUNCTION_TIM3 2
#define CHIP_FUNCTION_USART 7

void chip_pin_configure(chip_pin pin, chip_pin_mode mode, chip_pull pull);
void chip_pin_connect(chip_pin pin, unsigned function, chip_pull pull);

static inline void chip_pin_write(chip_pin pin, bool high) {
    pin.port->bsrr = BIT(high ? pin.number : pin.number + 16);
}

static inline bool chip_pin_read(chip_pin pin) {
    return pin.port->idr & BIT(pin.number);
}

/* Whether C/Q is high as a switching signal, and not as a bit of some message. */
bool chip_line_is_high(void);

void chip_reset(void);
void chip_start_clocks(void);
void chip_start_pins(void);
void chip_start_analog(void);

void chip_on_tick(void);
void chip_on_wake_up(void);
void chip_on_line(void);
void chip_on_line_alarm(void);
void chip_on_line_hooks(void);
void chip_on_port_1(void);
void chip_on_port_2(void);

static inline void chip_enable(enum irq irq, enum chip_priority priority) {
    NVIC_IPR[irq] = (uint8_t)priority;
    NVIC_ISER[irq / 32] = BIT(irq % 32);
}

static inline void chip_trigger(enum irq irq) {
    __asm__ volatile("" ::: "memory"); /* its handler is to see what was written before */
    NVIC_ISPR[irq / 32] = BIT(irq % 32);
}

/* Stops all interrupts, and returns what chip_resume() needs. */
static inline uint32_t chip_suspend(void) {
    uint32_t before = 0;
    __asm__ volatile("mrs %0, primask\n cpsid i" : "=r"(before)::"memory");
    return before;
}

static inline void chip_resume(uint32_t before) {
    __asm__ volatile("msr primask, %0" ::"r"(before) : "memory");
}

static inline uint32_t chip_baud_divisor(uint32_t bus_hz, uint32_t baud) {
    return (bus_hz + baud / 2) / baud;
}

#endif
