/* Our stacks on a simulated wire: what a board's UART and timer drivers would do. */
#include "core/device/handlers.h"
#include "core/link/timing.h"
#include "host/sim/wire.h"

#define WAKE_UP_NS ((IOL_WAKE_UP_MIN_US + IOL_WAKE_UP_MAX_US) / 2 * 1000)

/* Transceivers take somewhat less than a master must give. */
#define SHORTEST_WAKE_UP_NS 60000
#define RESPONSE_DELAY_BITS 2

/* Arrivals round up and timers down, so that no pause comes out shorter than a stack meant it. */
static uint32_t arrival_us(const iol_wire *wire) {
    return (uint32_t)((wire->sim->now_ns + IOL_MICROSECOND - 1) / IOL_MICROSECOND);
}

static uint64_t timer_us(const iol_wire *wire) {
    return wire->sim->now_ns / IOL_MICROSECOND;
}

static uint64_t alarm_ns(uint64_t now_us, uint32_t wait_us) {
    return wait_us == IOL_NO_DEADLINE ? IOL_NEVER : (now_us + wait_us) * IOL_MICROSECOND;
}

static void drive(iol_wire *wire, iol_side side, bool high) {
    if (high != wire->ends[side].drives_high) {
        iol_wire_drive(wire, side, high);
    }
}

static uint64_t master_process(void *self, iol_wire *wire) {
    iol_line_action action;
    uint64_t now_us = timer_us(wire);
    uint32_t wait_us = iol_master_process(self, (uint32_t)now_us, &action);
    wire->ends[IOL_SIDE_MASTER].rate = action.rate;
    if (wire->switched_on != (action.mode != IOL_LINE_UNPOWERED)) {
        iol_wire_supply(wire, !wire->switched_on);
    }
    drive(wire, IOL_SIDE_MASTER, action.mode == IOL_LINE_HIGH);
    if (action.length > 0) {
        iol_wire_send(wire, IOL_SIDE_MASTER, 0, action.octets, action.length);
    } else if (action.wake_up) {
        iol_wire_pulse(wire, IOL_SIDE_MASTER, WAKE_UP_NS);
    } else if (action.rate == IOL_RATE_NONE) {
        iol_master_set_level(self, iol_wire_is_high(wire));
    }
    return alarm_ns(now_us, wait_us);
}

static void master_receive(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    iol_master_receive(self, octets, length, arrival_us(wire));
}

static void master_receive_error(void *self, iol_wire *wire) {
    (void)wire;
    iol_master_receive_error(self);
}

void iol_wire_plug_master(iol_wire *wire, iol_master_port *port) {
    static const iol_peer master = {.process = master_process,
                                    .receive = master_receive,
                                    .receive_error = master_receive_error};
    iol_wire_plug(wire, IOL_SIDE_MASTER, &master, port);
}

static bool switching_level(const iol_device *device) {
    uint8_t code = device->page[IOL_PAGE_PD_IN];
    return code & IOL_PD_SIO && iol_device_has_inputs(device) &&
           device->inputs[iol_pd_octets(code) - 1] & 1;
}

static uint64_t device_process(void *self, iol_wire *wire) {
    const iol_firmware *firmware = self;
    iol_device *device = firmware->device;
    uint64_t now_us = timer_us(wire);
    uint64_t timer_ns = alarm_ns(now_us, iol_device_process(device, (uint32_t)now_us));
    uint64_t loop_ns =
        firmware->main_loop ? firmware->main_loop(firmware->user, wire->sim->now_ns) : IOL_NEVER;
    wire->ends[IOL_SIDE_DEVICE].rate = device->config->rate;
    drive(wire, IOL_SIDE_DEVICE, device->state == IOL_DEVICE_SIO && switching_level(device));
    return timer_ns < loop_ns ? timer_ns : loop_ns;
}

static void device_receive(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    iol_device *device = ((const iol_firmware *)self)->device;
    const uint8_t *reply = NULL;
    size_t reply_length = iol_device_receive(device, octets, length, arrival_us(wire), &reply);
    if (reply_length > 0) {
        iol_wire_send(wire, IOL_SIDE_DEVICE,
                      RESPONSE_DELAY_BITS * iol_bit_time_ns(device->config->rate), reply,
                      reply_length);
    }
}

static void device_receive_error(void *self, iol_wire *wire) {
    iol_device_receive_error(((const iol_firmware *)self)->device, arrival_us(wire));
}

static void device_pulse(void *self, iol_wire *wire, uint32_t width_ns) {
    iol_device *device = ((const iol_firmware *)self)->device;
    if (device->state > IOL_DEVICE_ESTABLISH_COM) {
        device_receive_error(self, wire); /* to a UART, it is a broken octet */
    } else if (width_ns >= SHORTEST_WAKE_UP_NS) {
        iol_device_wake_up(device, arrival_us(wire));
    }
}

static void device_power_on(void *self, iol_wire *wire) {
    const iol_firmware *firmware = self;
    (void)wire;
    firmware->power_on(firmware->user);
}

void iol_wire_plug_device(iol_wire *wire, iol_firmware *firmware) {
    static const iol_peer device = {.process = device_process,
                                    .receive = device_receive,
                                    .receive_error = device_receive_error,
                                    .pulse = device_pulse,
                                    .power_on = device_power_on};
    iol_wire_plug(wire, IOL_SIDE_DEVICE, &device, firmware);
}
