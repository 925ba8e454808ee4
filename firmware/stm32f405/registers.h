/* The registers that are used here, with the names of the reference manual RM0090. image.ld gives
 * their addresses. */
#ifndef IOLAB_FIRMWARE_STM32F405_REGISTERS_H
#define IOLAB_FIRMWARE_STM32F405_REGISTERS_H

#include <stdint.h>

#define BIT(n) (UINT32_C(1) << (n))

extern volatile struct rcc {
    uint32_t cr, pllcfgr, cfgr, cir, resets[8], ahb1enr, ahb2enr, ahb3enr, reserved, apb1enr,
        apb2enr;
} RCC;
#define RCC_CR_HSEON BIT(16)
#define RCC_CR_HSERDY BIT(17)
#define RCC_CR_PLLON BIT(24)
#define RCC_CR_PLLRDY BIT(25)
#define RCC_PLLCFGR_M(m) ((uint32_t)(m))
#define RCC_PLLCFGR_N(n) ((uint32_t)(n) << 6)
#define RCC_PLLCFGR_P(p) ((uint32_t)((p) / 2 - 1) << 16)
#define RCC_PLLCFGR_Q(q) ((uint32_t)(q) << 24)
#define RCC_PLLCFGR_SRC_HSE BIT(22)
#define RCC_PLLCFGR_RESERVED 0xF0BC8000U
#define RCC_CFGR_SW_PLL 0x2U
#define RCC_CFGR_SWS 0xCU
#define RCC_CFGR_SWS_PLL 0x8U
#define RCC_CFGR_PPRE1_DIV4 0x1400U
#define RCC_CFGR_PPRE2_DIV2 0x8000U
#define RCC_AHB1ENR_GPIOAEN BIT(0)
#define RCC_AHB1ENR_GPIOBEN BIT(1)
#define RCC_AHB1ENR_GPIOCEN BIT(2)
#define RCC_APB1ENR_TIM2EN BIT(0)
#define RCC_APB1ENR_TIM3EN BIT(1)
#define RCC_APB1ENR_USART2EN BIT(17)
#define RCC_APB1ENR_USART3EN BIT(18)
#define RCC_APB2ENR_USART1EN BIT(4)
#define RCC_APB2ENR_ADC1EN BIT(8)
#define RCC_APB2ENR_SYSCFGEN BIT(14)

extern volatile struct flash { uint32_t acr, keyr, optkeyr, sr, cr; } FLASH;
#define FLASH_ACR_LATENCY_5WS 0x5U
#define FLASH_KEY_1 0x45670123U
#define FLASH_KEY_2 0xCDEF89ABU
#define FLASH_SR_ERRORS 0xF2U
#define FLASH_SR_BSY BIT(16)
#define FLASH_CR_PG BIT(0)
#define FLASH_CR_SER BIT(1)
#define FLASH_CR_SNB(sector) ((uint32_t)(sector) << 3)
#define FLASH_CR_PSIZE_1 BIT(9) /* 32 bits at once */
#define FLASH_CR_STRT BIT(16)
#define FLASH_CR_LOCK BIT(31)

extern volatile struct gpio {
    uint32_t moder, otyper, ospeedr, pupdr, idr, odr, bsrr, lckr, afr[2];
} GPIOA, GPIOB, GPIOC;

extern volatile struct usart { uint32_t sr, dr, brr, cr1, cr2, cr3; } USART1, USART2, USART3;
#define USART_SR_PE BIT(0)
#define USART_SR_FE BIT(1)
#define USART_SR_NE BIT(2)
#define USART_SR_ORE BIT(3)
#define USART_SR_RXNE BIT(5)
#define USART_SR_TC BIT(6)
#define USART_SR_TXE BIT(7)
#define USART_CR1_RE BIT(2)
#define USART_CR1_TE BIT(3)
#define USART_CR1_RXNEIE BIT(5)
#define USART_CR1_TCIE BIT(6)
#define USART_CR1_TXEIE BIT(7)
#define USART_CR1_PS BIT(9)
#define USART_CR1_PCE BIT(10)
#define USART_CR1_M BIT(12) /* nine bits, with the parity */
#define USART_CR1_UE BIT(13)
#define USART_CR2_STOP_1 BIT(13) /* two stop bits */

extern volatile struct timer {
    uint32_t cr1, cr2, smcr, dier, sr, egr, ccmr[2], ccer, cnt, psc, arr, rcr, ccr[4];
} TIM2, TIM3;
#define TIM_CR1_CEN BIT(0)
#define TIM_DIER_CC1IE BIT(1)
#define TIM_EGR_UG BIT(0)
#define TIM_CCMR_PWM(channel) (0x68U << 8 * ((channel) % 2)) /* mode 1, preloaded */
#define TIM_CCER_ENABLE(channel) BIT(4 * (channel))

extern volatile struct adc {
    uint32_t sr, cr1, cr2, smpr1, smpr2, jofr[4], htr, ltr, sqr1, sqr2, sqr3, jsqr, jdr[4], dr;
} ADC1;
extern volatile uint32_t ADC_CCR;
#define ADC_SR_EOC BIT(1)
#define ADC_CR2_ADON BIT(0)
#define ADC_CR2_SWSTART BIT(30)
#define ADC_SMPR1_56_CYCLES(channel) (UINT32_C(3) << 3 * ((channel)-10))
#define ADC_SMPR1_480_CYCLES(channel) (UINT32_C(7) << 3 * ((channel)-10))
#define ADC_CCR_ADCPRE_0 BIT(16) /* a quarter of APB2's clock */
#define ADC_CCR_TSVREFE BIT(23)

extern volatile struct exti { uint32_t imr, emr, rtsr, ftsr, swier, pr; } EXTI;
extern volatile uint32_t SYSCFG_EXTICR1;
#define SYSCFG_EXTICR1_EXTI1_PB 0x10U

extern volatile struct iwdg { uint32_t kr, pr, rlr; } IWDG;
#define IWDG_KEY_START 0xCCCCU
#define IWDG_KEY_UNLOCK 0x5555U
#define IWDG_KEY_FEED 0xAAAAU
#define IWDG_PR_DIV32 3U

/* Written at the factory. */
extern const uint32_t UID[3];
extern const uint16_t TS_CAL[2]; /* at 30 and 110 degrees */

/* ---- The Cortex-M4 ---- */

extern volatile struct systick { uint32_t ctrl, load, val; } SYSTICK;
#define SYSTICK_CTRL_RUN 0x7U /* on the processor's clock, with its interrupt */

extern volatile struct scb {
    uint32_t cpuid, icsr;
    const void *vtor;
    uint32_t aircr, scr, ccr;
    uint8_t shpr[12]; /* from exception 4 on */
} SCB;
#define SCB_ICSR_PENDSVSET BIT(28)
#define SCB_AIRCR_RESET 0x05FA0004U

extern volatile uint32_t NVIC_ISER[], NVIC_ISPR[];
extern volatile uint8_t NVIC_IPR[];

enum exception {
    EXCEPTION_NMI = 2,
    EXCEPTION_HARD_FAULT = 3,
    EXCEPTION_FIRST_WITH_PRIORITY = 4,
    EXCEPTION_PENDSV = 14,
    EXCEPTION_SYSTICK = 15,
    EXCEPTION_FIRST_IRQ = 16,
};

enum irq {
    IRQ_EXTI1 = 7,
    IRQ_TIM2 = 28,
    IRQ_USART1 = 37,
    IRQ_USART2 = 38,
    IRQ_USART3 = 39,
};

#endif
