/* The clock tree, the microseconds, sleep and the watchdog. */
#include "firmware/stm32f405/chip.h"

#define HZ_PER_MHZ 1000000U
#define INTERNAL_MHZ 16
#define EMULATED_TIMER_MHZ 1000
#define CRYSTAL_POLLS 200000 /* some 100 ms */
#define TICK_US 1000
#define WATCHDOG_MS 1000

bool chip_is_emulated;
volatile bool chip_has_news;

static bool start_crystal(void) {
    RCC.cr |= RCC_CR_HSEON;
    for (uint32_t polls = 0; polls < CRYSTAL_POLLS; polls++) {
        if (RCC.cr & RCC_CR_HSERDY) {
            return true;
        }
    }
    RCC.cr &= ~RCC_CR_HSEON;
    return false;
}

/* The PLL goes from 1 MHz to 336, and halves that. The watchdog ends a wait that is in vain. */
static void start_pll(void) {
    uint32_t source = start_crystal() ? RCC_PLLCFGR_SRC_HSE | RCC_PLLCFGR_M(CRYSTAL_MHZ)
                                      : RCC_PLLCFGR_M(INTERNAL_MHZ);
    RCC.pllcfgr = (RCC.pllcfgr & RCC_PLLCFGR_RESERVED) | source |
                  RCC_PLLCFGR_N(2 * CHIP_HZ / HZ_PER_MHZ) | RCC_PLLCFGR_P(2) | RCC_PLLCFGR_Q(7);
    RCC.cr |= RCC_CR_PLLON;
    /* Its caches stay off: no code runs there, and they would hide what was just programmed. */
    FLASH.acr = FLASH_ACR_LATENCY_5WS;
    RCC.cfgr = RCC_CFGR_PPRE1_DIV4 | RCC_CFGR_PPRE2_DIV2;
    while (!(RCC.cr & RCC_CR_PLLRDY) || FLASH.acr != FLASH_ACR_LATENCY_5WS) {
    }
    RCC.cfgr |= RCC_CFGR_SW_PLL;
    while ((RCC.cfgr & RCC_CFGR_SWS) != RCC_CFGR_SWS_PLL) {
    }
}

/* It counts a clock of its own, of about 32 kHz. */
static void start_watchdog(void) {
    IWDG.kr = IWDG_KEY_START;
    IWDG.kr = IWDG_KEY_UNLOCK;
    IWDG.pr = IWDG_PR_DIV32;
    IWDG.rlr = WATCHDOG_MS;
    IWDG.kr = IWDG_KEY_FEED;
}

void chip_start_clocks(void) {
    chip_is_emulated = RCC.cr == 0; /* a chip that runs has some oscillator on */
    start_watchdog();
    if (!chip_is_emulated) {
        start_pll();
    }
    RCC.ahb1enr |= RCC_AHB1ENR_GPIOAEN | RCC_AHB1ENR_GPIOBEN | RCC_AHB1ENR_GPIOCEN;
    RCC.apb1enr |=
        RCC_APB1ENR_TIM2EN | RCC_APB1ENR_TIM3EN | RCC_APB1ENR_USART2EN | RCC_APB1ENR_USART3EN;
    RCC.apb2enr |= RCC_APB2ENR_USART1EN | RCC_APB2ENR_ADC1EN | RCC_APB2ENR_SYSCFGEN;
    (void)RCC.apb2enr; /* the clocks take a moment to arrive */

    TIM2.psc = (chip_is_emulated ? EMULATED_TIMER_MHZ : 2 * CHIP_APB1_HZ / HZ_PER_MHZ) - 1;
    TIM2.arr = UINT32_MAX;
    TIM2.egr = TIM_EGR_UG;
    TIM2.cr1 = TIM_CR1_CEN;

    SCB.shpr[EXCEPTION_SYSTICK - EXCEPTION_FIRST_WITH_PRIORITY] = CHIP_PRIORITY_SERIAL;
    SYSTICK.load = CHIP_HZ / HZ_PER_MHZ * TICK_US - 1;
    SYSTICK.val = 0;
    SYSTICK.ctrl = SYSTICK_CTRL_RUN;
}

uint64_t board_now_us(void) {
    static uint64_t now_us;
    uint32_t before = chip_suspend();
    now_us += (uint32_t)(TIM2.cnt - (uint32_t)now_us);
    uint64_t result_us = now_us;
    chip_resume(before);
    return result_us;
}

/* It ends each sleep, and sees each wrap of the counter. */
void chip_on_tick(void) {
    board_now_us();
}

void board_idle(uint32_t longest_us) {
    IWDG.kr = IWDG_KEY_FEED;
    uint32_t before = chip_suspend();
    if (!chip_has_news && longest_us >= TICK_US) {
        __asm__ volatile("dsb\n wfi" ::: "memory"); /* a suspended interrupt ends it too */
    }
    chip_has_news = false;
    chip_resume(before);
}
