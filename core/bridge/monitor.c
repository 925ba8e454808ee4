/* What the bridge tells of itself: counters, temperatures, events and LEDs. */
#include "core/bridge/parts.h"
#include "core/device/handlers.h"

#define TICKS_A_SECOND 20
#define TICK_US (1000000U / TICKS_A_SECOND)
#define DARK_TICKS 2 /* of the link LED's pulse */

/* Two sectors of 16 kB and 10,000 erasures each then last for over 20 years. */
#define SECONDS_BETWEEN_SAVES 600

#define COLDEST_C (-5)
#define HOTTEST_C 55
#define LOWEST_SUPPLY_MV 18000
/* A warning ends only this far inside its limit, so that noise does not flood the master. */
#define HYSTERESIS_C 2
#define HYSTERESIS_MV 500

static void count_second(iol_bridge *bridge) {
    iol_converter_image *values = iol_bridge_values(bridge);
    uint32_t seconds = iol_converter_get_operating_time(values) + 1;
    iol_converter_set_operating_time(values, seconds);
    if (seconds % SECONDS_BETWEEN_SAVES == 0) {
        iol_parameters_save(&bridge->parameters);
    }
}

static void record_temperature(iol_bridge *bridge, int8_t now_c) {
    iol_converter_image *values = iol_bridge_values(bridge);
    bool is_first = !bridge->monitor.has_measured;
    iol_converter_set_temperature_now(values, now_c);
    if (is_first || now_c > iol_converter_get_temperature_highest_since_start(values)) {
        iol_converter_set_temperature_highest_since_start(values, now_c);
    }
    if (is_first || now_c < iol_converter_get_temperature_lowest_since_start(values)) {
        iol_converter_set_temperature_lowest_since_start(values, now_c);
    }
    if (now_c > iol_converter_get_temperature_highest_ever(values)) {
        iol_converter_set_temperature_highest_ever(values, now_c);
        iol_parameters_save(&bridge->parameters);
    }
    if (now_c < iol_converter_get_temperature_lowest_ever(values)) {
        iol_converter_set_temperature_lowest_ever(values, now_c);
        iol_parameters_save(&bridge->parameters);
    }
}

/* Said at every tick, which also brings an event back after a reset or a full queue. */
static void report(iol_bridge *bridge, uint16_t code, unsigned type, bool holds) {
    unsigned mode = holds ? IOL_EVENT_APPEARS : IOL_EVENT_DISAPPEARS;
    iol_device_raise_event(&bridge->device,
                           (iol_event){code, (uint8_t)(mode | type | IOL_EVENT_APPLICATION)});
}

static void measure(iol_bridge *bridge, const iol_bridge_sensors *sensors) {
    struct iol_bridge_monitor *m = &bridge->monitor;
    bool supply_low = sensors->supply_mv < LOWEST_SUPPLY_MV + (m->supply_low ? HYSTERESIS_MV : 0);
    if (supply_low && !m->supply_low) {
        iol_parameters_save(&bridge->parameters); /* the power may be about to fail */
    }
    record_temperature(bridge, sensors->temperature_c);
    m->has_measured = true;
    m->supply_low = supply_low;
    m->too_cold = sensors->temperature_c < COLDEST_C + (m->too_cold ? HYSTERESIS_C : 0);
    m->too_hot = sensors->temperature_c > HOTTEST_C - (m->too_hot ? HYSTERESIS_C : 0);
    m->shorted = sensors->output_shorted;
    report(bridge, IOL_CONVERTER_EVENT_TEMPERATURE_TOO_LOW, IOL_EVENT_WARNING, m->too_cold);
    report(bridge, IOL_CONVERTER_EVENT_TEMPERATURE_TOO_HIGH, IOL_EVENT_WARNING, m->too_hot);
    report(bridge, IOL_CONVERTER_EVENT_SUPPLY_VOLTAGE_TOO_LOW, IOL_EVENT_WARNING, m->supply_low);
    report(bridge, IOL_CONVERTER_EVENT_SHORT_CIRCUIT, IOL_EVENT_ERROR, m->shorted);
    report(bridge, IOL_CONVERTER_EVENT_HARDWARE_FAULT, IOL_EVENT_ERROR, m->store_failed);
}

static bool blinks_on(uint8_t tick, unsigned hertz) {
    return tick * hertz % TICKS_A_SECOND < TICKS_A_SECOND / 2;
}

static bool is_communicating(const iol_device *device) {
    return iol_device_get_state(device) >= IOL_DEVICE_STARTUP &&
           !iol_device_master_is_silent(device);
}

uint32_t iol_bridge_monitor(iol_bridge *bridge, uint32_t now_us, const iol_bridge_sensors *sensors,
                            iol_bridge_action *action) {
    struct iol_bridge_monitor *m = &bridge->monitor;
    if (!m->has_measured || now_us - m->tick_us >= TICK_US) {
        measure(bridge, sensors);
    }
    for (; now_us - m->tick_us >= TICK_US; m->tick_us += TICK_US) {
        if (++m->tick == TICKS_A_SECOND) {
            m->tick = 0;
            count_second(bridge);
        }
    }
    action->link_led = !is_communicating(&bridge->device) || m->tick >= DARK_TICKS;
    action->power_led =
        m->shorted ? blinks_on(m->tick, 2) : !m->supply_low || blinks_on(m->tick, 1);
    return m->tick_us + TICK_US - now_us;
}
