/* From reset to main(). */
#include "firmware/stm32f405/chip.h"

typedef void handler(void);

extern uint32_t chip_stack_top[], chip_copy_source[], chip_copy_start[], chip_copy_end[],
    chip_zero_end[];

/* A reset releases all pins. It is also where an empty vector leads. */
__attribute__((section(".boot"))) static void on_fault(void) {
    SCB.aircr = SCB_AIRCR_RESET;
    for (;;) {
    }
}

__attribute__((section(".boot_vectors"), used)) static const struct {
    uint32_t *stack;
    handler *reset, *nmi, *hard_fault;
} boot_vectors = {chip_stack_top, chip_reset, on_fault, on_fault};

__attribute__((section(".vectors"))) static handler *const vectors[] = {
    [EXCEPTION_NMI] = on_fault,
    [EXCEPTION_HARD_FAULT] = on_fault,
    [EXCEPTION_PENDSV] = chip_on_line_hooks,
    [EXCEPTION_SYSTICK] = chip_on_tick,
    [EXCEPTION_FIRST_IRQ + IRQ_EXTI1] = chip_on_wake_up,
    [EXCEPTION_FIRST_IRQ + IRQ_TIM2] = chip_on_line_alarm,
    [EXCEPTION_FIRST_IRQ + IRQ_USART1] = chip_on_line,
    [EXCEPTION_FIRST_IRQ + IRQ_USART2] = chip_on_port_1,
    [EXCEPTION_FIRST_IRQ + IRQ_USART3] = chip_on_port_2,
};

/* The first function in RAM. */
__attribute__((noinline)) static void run(void) {
    SCB.vtor = (const void *)vectors;
    chip_start_clocks();
    chip_start_pins();
    chip_start_analog();
    main();
    on_fault();
}

__attribute__((section(".boot"))) void chip_reset(void) {
    /* Volatile, or the loops would become calls of memcpy(), which is not there yet. */
    volatile uint32_t *to = chip_copy_start;
    for (const uint32_t *from = chip_copy_source; to != chip_copy_end;) {
        *to++ = *from++;
    }
    while (to != chip_zero_end) {
        *to++ = 0;
    }
    __asm__ volatile("dsb\n isb" ::: "memory");
    run();
}
