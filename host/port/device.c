#include "host/port/device.h"

#include "host/os/wait.h"

#define FIRST_PROBE_OCTET 0xA2
#define LONGEST_SLEEP_NS (50 * IOL_MILLISECOND)

bool iol_port_device_open(iol_port_device *port, iol_virtual_device *device, iol_rate rate,
                          const iol_port_options *options, iol_error *error) {
    *port = (iol_port_device){.options = *options,
                              .firmware = iol_virtual_device_firmware(device),
                              .rate = rate,
                              .awaits_message = true};
    iol_virtual_device_set_latency(device, options->latency_us);
    return (port->line = iol_serial_line_open(options->path, error)) &&
           iol_serial_line_wire(port->line, options->wiring, error) &&
           iol_serial_line_listen(port->line, rate, error);
}

static bool pass_on(iol_port_device *port, uint8_t octet, uint32_t now_us, iol_error *error) {
    iol_device *device = port->firmware->device;
    const uint8_t *reply = NULL;
    /* A UART does not show the pulse, so whatever comes must do for one. */
    if (iol_device_get_state(device) == IOL_DEVICE_SIO) {
        iol_device_wake_up(device, now_us);
    }
    size_t length = iol_device_receive(device, &octet, 1, now_us, &reply);
    port->awaits_message = length > 0;
    return length == 0 || iol_serial_line_send(port->line, port->rate, reply, length, error);
}

/* On a pty the wake-up arrives as a 0x00, and is told from a message by the probe that follows. */
static bool take(iol_port_device *port, uint8_t octet, uint64_t now_ns, iol_error *error) {
    uint32_t now_us = (uint32_t)(now_ns / IOL_MICROSECOND);
    bool is_first = port->awaits_message ||
                    now_ns - port->last_octet_ns > port->options.latency_us * IOL_MICROSECOND;
    bool held_zero = port->holds_zero;
    port->last_octet_ns = now_ns;
    port->awaits_message = false;
    port->holds_zero = is_first && octet == 0 && !held_zero;
    if (held_zero && octet != FIRST_PROBE_OCTET && !pass_on(port, 0, now_us, error)) {
        return false;
    }
    return port->holds_zero || pass_on(port, octet, now_us, error);
}

static void run_firmware(const iol_firmware *firmware, uint64_t now_ns) {
    iol_device_process(firmware->device, (uint32_t)(now_ns / IOL_MICROSECOND));
    firmware->main_loop(firmware->user, now_ns);
    /* After back-to-box it waits for a power cycle, which nobody could give it. */
    if (iol_device_get_state(firmware->device) == IOL_DEVICE_HALTED) {
        firmware->power_on(firmware->user);
    }
}

bool iol_port_device_run(iol_port_device *port, uint64_t duration_ns, iol_error *error) {
    uint64_t origin_ns = iol_wall_ns();
    for (uint64_t now_ns = 0; now_ns < duration_ns && !iol_port_is_interrupted(&port->options);) {
        uint8_t octets[IOL_MAX_BURST];
        size_t length = 0;
        if (!iol_serial_line_receive(port->line, origin_ns + now_ns + LONGEST_SLEEP_NS, octets,
                                     &length, error)) {
            return false;
        }
        now_ns = iol_wall_ns() - origin_ns;
        run_firmware(port->firmware, now_ns);
        for (size_t i = 0; i < length; i++) {
            if (!take(port, octets[i], now_ns, error)) {
                return false;
            }
        }
    }
    return true;
}
