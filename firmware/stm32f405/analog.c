/* Inputs through ADC1, and outputs as pulse widths from TIM3, which a low-pass filter smooths. */
#include "firmware/stm32f405/chip.h"

#define FULL_SCALE_MV 3300
#define FULL_SCALE_COUNT 4095
#define SUPPLY_DIVIDER 11
#define CALIBRATED_LOW_C 30
#define CALIBRATED_HIGH_C 110

/* PC0 to PC3 are channels 10 to 13. */
#define FIRST_CHANNEL 10
#define SUPPLY_CHANNEL (FIRST_CHANNEL + BOARD_CHANNELS)
#define TEMPERATURE_CHANNEL 16

#define EMULATED_INPUT_MV 1200
#define EMULATED_SUPPLY_MV 24000
#define EMULATED_TEMPERATURE_C 25

void chip_start_analog(void) {
    static const chip_pin outputs[BOARD_CHANNELS] = {{&GPIOA, 6}, {&GPIOA, 7}, {&GPIOB, 0}};
    ADC_CCR = ADC_CCR_ADCPRE_0 | ADC_CCR_TSVREFE;
    ADC1.smpr1 = ADC_SMPR1_480_CYCLES(TEMPERATURE_CHANNEL);
    for (unsigned channel = FIRST_CHANNEL; channel <= SUPPLY_CHANNEL; channel++) {
        ADC1.smpr1 |= ADC_SMPR1_56_CYCLES(channel);
        chip_pin_configure((chip_pin){&GPIOC, (uint8_t)(channel - FIRST_CHANNEL)}, CHIP_ANALOG,
                           CHIP_NO_PULL);
    }
    ADC1.cr2 = ADC_CR2_ADON;

    TIM3.arr = FULL_SCALE_MV - 1;
    for (unsigned channel = 0; channel < BOARD_CHANNELS; channel++) {
        TIM3.ccmr[channel / 2] |= TIM_CCMR_PWM(channel);
        TIM3.ccer |= TIM_CCER_ENABLE(channel);
        chip_pin_connect(outputs[channel], CHIP_FUNCTION_TIM3, CHIP_PULL_DOWN);
    }
    TIM3.cr1 = TIM_CR1_CEN;
}

static uint32_t convert(unsigned channel) {
    ADC1.sqr3 = channel;
    ADC1.cr2 = ADC_CR2_ADON | ADC_CR2_SWSTART;
    while (!(ADC1.sr & ADC_SR_EOC)) {
    }
    return ADC1.dr;
}

static uint16_t millivolts_of(uint32_t count) {
    return (uint16_t)(count * FULL_SCALE_MV / FULL_SCALE_COUNT);
}

uint16_t board_analog_in_mv(unsigned channel) {
    return chip_is_emulated ? EMULATED_INPUT_MV : millivolts_of(convert(FIRST_CHANNEL + channel));
}

void board_analog_out_mv(unsigned channel, uint16_t millivolts) {
    TIM3.ccr[channel] = millivolts;
}

uint16_t board_supply_mv(void) {
    return chip_is_emulated ? EMULATED_SUPPLY_MV
                            : millivolts_of(convert(SUPPLY_CHANNEL) * SUPPLY_DIVIDER);
}

int8_t board_temperature_c(void) {
    if (chip_is_emulated) {
        return EMULATED_TEMPERATURE_C;
    }
    int above_low = (int)convert(TEMPERATURE_CHANNEL) - TS_CAL[0];
    int celsius = CALIBRATED_LOW_C +
                  above_low * (CALIBRATED_HIGH_C - CALIBRATED_LOW_C) / (TS_CAL[1] - TS_CAL[0]);
    return (int8_t)(celsius < INT8_MAX ? celsius : INT8_MAX);
}
