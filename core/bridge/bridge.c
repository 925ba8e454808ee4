/* The bridge as an application of the device stack. Its description.c and description.h come from
 * the IODD in this folder: tools/generate-bridge writes them. */
#include <string.h>

#include "core/bridge/parts.h"

#define COM3_CYCLE_US 4000
#define STORING_POLL_US 100

_Static_assert(sizeof(iol_converter_image) <= IOL_BRIDGE_IMAGE_ROOM, "the image needs more room");
_Static_assert(IOL_CONVERTER_IN_LENGTH == IOL_BRIDGE_PD &&
                   IOL_CONVERTER_OUT_LENGTH == IOL_BRIDGE_PD,
               "the description has other process data");

static bool load(void *user, void *image, size_t size) {
    iol_bridge *bridge = user;
    return bridge->config->flash && iol_flash_store_load(&bridge->store, image, size);
}

static void save(void *user, const void *image, size_t size) {
    iol_bridge *bridge = user;
    if (bridge->config->flash) {
        iol_flash_store_save(&bridge->store, image, size);
    }
}

static uint16_t check(void *user, const void *image) {
    const iol_bridge *bridge = user;
    bool wants_9_bits = iol_converter_get_line_frame(image) == IOL_CONVERTER_LINE_FRAME_9N;
    return wants_9_bits && !bridge->config->has_9_bits ? IOL_ISDU_OUT_OF_RANGE : IOL_ISDU_OK;
}

static void changed(void *user, uint8_t command) {
    iol_bridge_serial_configure(user);
    if (command == IOL_COMMAND_DEVICE_RESET) {
        iol_bridge_serial_discard(user);
        iol_bridge_handshake_restart(user);
    }
}

uint32_t iol_bridge_shortest_cycle_us(iol_rate rate) {
    static const iol_device_config described = {IOL_CONVERTER_DEVICE_CONFIG(NULL)};
    iol_layout layout = {0};
    iol_operate_layout(&described.identity, &layout);
    return iol_m_sequence_time_us(layout, rate);
}

static void configure_link(iol_device_config *device, const iol_bridge_config *config) {
    uint32_t cycle_us = iol_cycle_time_us(device->identity.min_cycle_time);
    if (config->rate == IOL_COM3) {
        device->rate = IOL_COM3;
        cycle_us = COM3_CYCLE_US;
    }
    uint32_t shortest_us = iol_bridge_shortest_cycle_us(device->rate);
    cycle_us = config->cycle_time_us ? config->cycle_time_us : cycle_us;
    cycle_us = cycle_us > shortest_us ? cycle_us : shortest_us;
    cycle_us = cycle_us < IOL_MAX_CYCLE_TIME_US ? cycle_us : IOL_MAX_CYCLE_TIME_US;
    device->identity.min_cycle_time = IOL_CYCLE_TIME(cycle_us);
}

void iol_bridge_init(iol_bridge *bridge, const iol_bridge_config *config, uint32_t now_us) {
    iol_converter_image *values = iol_bridge_values(bridge);
    memset(bridge, 0, sizeof *bridge);
    bridge->config = config;
    bridge->device_config =
        (iol_device_config){IOL_CONVERTER_DEVICE_CONFIG(values), .latency_us = config->latency_us,
                            .guard = config->guard, .user = config->user};
    bridge->parameters_config =
        (iol_parameters_config){IOL_CONVERTER_PARAMETERS_CONFIG(values, bridge->staged),
                                .load = load,
                                .save = save,
                                .check = check,
                                .changed = changed,
                                .user = bridge};
    configure_link(&bridge->device_config, config);
    if (config->flash) {
        iol_flash_store_init(&bridge->store, config->flash, bridge->stored, sizeof *values);
    }
    iol_device_init(&bridge->device, &bridge->device_config);
    iol_parameters_init(&bridge->parameters, &bridge->device, &bridge->parameters_config);
    if (config->serial_number) {
        iol_converter_set_serial_number(values, config->serial_number);
    }
    iol_converter_set_starts(values, iol_converter_get_starts(values) + 1);
    iol_parameters_save(&bridge->parameters);

    iol_bridge_serial_configure(bridge);
    bridge->monitor.tick_us = now_us;
    iol_bridge_handshake_restart(bridge);
}

static uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t keep_storing(iol_bridge *bridge) {
    if (!bridge->config->flash) {
        return IOL_NO_DEADLINE;
    }
    iol_flash_store_state state = iol_flash_store_process(&bridge->store);
    bridge->monitor.store_failed = state == IOL_FLASH_FAILED;
    return state == IOL_FLASH_WRITING ? STORING_POLL_US : IOL_NO_DEADLINE;
}

uint32_t iol_bridge_process(iol_bridge *bridge, uint32_t now_us, const iol_bridge_sensors *sensors,
                            iol_bridge_action *action) {
    iol_parameters_process(&bridge->parameters);
    uint32_t wait_us = iol_bridge_serial_listen(bridge, now_us);
    wait_us = least(wait_us, iol_bridge_handshake(bridge, now_us, sensors));
    wait_us = least(wait_us, iol_bridge_monitor(bridge, now_us, sensors, action));
    action->line = bridge->line;
    action->line_changed = bridge->line_changed;
    action->output_on = iol_converter_get_output(iol_bridge_values(bridge));
    bridge->line_changed = false;
    return least(wait_us, keep_storing(bridge));
}
