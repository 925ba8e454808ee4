/* The Loads and Panel groups: what the board has besides the line. */
#include <string.h>

#include "core/tester/engine.h"

/* Each load has two FCTIDs in a row: on, then off. */
static iol_load load_in(const iol_tester_call *call) {
    return (iol_load)((call->function->code - IOL_FCT_LOAD_1L) / 2);
}

static iol_val current_of(iol_load load) {
    return load == IOL_LOAD_CQ ? IOL_VAL_CQ_CURRENT : IOL_VAL_CURRENT;
}

iol_tester_result iol_tester_write_loads(iol_tester *tester, const iol_tester_call *call) {
    iol_tester_outputs *outputs = &tester->outputs;
    uint16_t code = call->function->code;
    if (code == IOL_FCT_DI_LOAD || code == IOL_FCT_DISABLE_DI_LOAD) {
        outputs->di_load = iol_tester_flag(call, IOL_VAL_ENABLED, code == IOL_FCT_DI_LOAD);
    } else {
        iol_load load = load_in(call);
        outputs->load_on[load] = iol_tester_find(call, current_of(load)) != NULL;
        outputs->load_ma[load] = (uint16_t)iol_tester_get(call, current_of(load), 0);
    }
    iol_tester_apply(tester);
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_read_loads(iol_tester *tester, const iol_tester_call *call,
                                        iol_tester_call *all) {
    if (call->function->code == IOL_FCT_DI_LOAD) {
        iol_tester_put(all, IOL_VAL_ENABLED, tester->outputs.di_load);
        return IOL_TESTER_DONE;
    }
    iol_load load = load_in(call);
    iol_tester_put(all, current_of(load), tester->outputs.load_ma[load]);
    iol_tester_put(all, IOL_VAL_ENABLED, tester->outputs.load_on[load]);
    if (tester->config.measure_ma) {
        iol_tester_put(all, IOL_VAL_MEASURED, tester->config.measure_ma(tester->config.user, load));
    }
    return IOL_TESTER_DONE;
}

/* The LED or pin that the call names. */
static uint8_t bit_in(const iol_tester_call *call) {
    return (
        uint8_t)(1U << (iol_tester_get(call, IOL_VAL_LED, iol_tester_get(call, IOL_VAL_PIN, 1)) -
                        1));
}

static void set_bit(uint8_t *bits, uint8_t bit, bool level) {
    *bits = level ? *bits | bit : *bits & (uint8_t)~bit;
}

static void set_row(char *row, const iol_tester_argument *text) {
    if (text) {
        memmove(row, text->octets, (size_t)text->number);
        row[text->number] = '\0';
    }
}

iol_tester_result iol_tester_write_panel(iol_tester *tester, const iol_tester_call *call) {
    iol_tester_outputs *outputs = &tester->outputs;
    bool level = iol_tester_flag(call, IOL_VAL_LEVEL, false);
    switch (call->function->code) {
    case IOL_FCT_WAIT_FOR_INPUT:
        return ((tester->sensed.pins & bit_in(call)) != 0) == level
                   ? IOL_TESTER_DONE
                   : iol_tester_refuse(IOL_CONTROL_NOT_NOW, IOL_VAL_NONE);
    case IOL_FCT_DISPLAY:
        set_row(outputs->rows[0], iol_tester_find(call, IOL_VAL_ROW_1));
        set_row(outputs->rows[1], iol_tester_find(call, IOL_VAL_ROW_2));
        break;
    case IOL_FCT_CLEAR_DISPLAY:
        memset(outputs->rows, 0, sizeof outputs->rows);
        break;
    case IOL_FCT_LED:
        set_bit(&outputs->leds, bit_in(call), iol_tester_flag(call, IOL_VAL_ENABLED, true));
        break;
    default:
        set_bit(&outputs->pins, bit_in(call), level);
        break;
    }
    iol_tester_apply(tester);
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_read_panel(iol_tester *tester, const iol_tester_call *call,
                                        iol_tester_call *all) {
    const iol_tester_outputs *outputs = &tester->outputs;
    uint8_t pins = call->function->code == IOL_FCT_INPUT_PIN ? tester->sensed.pins : outputs->pins;
    iol_tester_put_octets(all, IOL_VAL_ROW_1, outputs->rows[0], strlen(outputs->rows[0]));
    iol_tester_put_octets(all, IOL_VAL_ROW_2, outputs->rows[1], strlen(outputs->rows[1]));
    iol_tester_put(all, IOL_VAL_ENABLED, (outputs->leds & bit_in(call)) != 0);
    iol_tester_put(all, IOL_VAL_LEVEL, (pins & bit_in(call)) != 0);
    return IOL_TESTER_DONE;
}

void iol_tester_sense_pins(iol_tester *tester, uint8_t pins, uint64_t now_us) {
    tester->now_us = now_us;
    if (pins != tester->sensed.pins && tester->script.awaits_input) {
        tester->script.wake_us = now_us;
    }
    tester->sensed.pins = pins;
}
