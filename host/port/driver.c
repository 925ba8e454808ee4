#include "host/port/driver.h"

#include "host/os/wait.h"

static uint32_t stack_time_us(const iol_port_driver *driver, uint64_t wall_ns) {
    return (uint32_t)((wall_ns - driver->origin_ns) / IOL_MICROSECOND);
}

/* Takes a time out of the stack's clock. */
static void stand_still(iol_port_driver *driver, uint64_t time_ns) {
    driver->origin_ns += time_ns;
    if (driver->due_ns != IOL_NEVER) {
        driver->due_ns += time_ns;
    }
}

bool iol_port_driver_receive(iol_port_driver *driver, uint64_t deadline_ns, iol_error *error) {
    uint8_t octets[IOL_MAX_BURST];
    size_t length = 0;
    if (!iol_serial_line_receive(driver->line, deadline_ns, octets, &length, error)) {
        return false;
    }
    if (length > 0 && driver->has_probed) {
        driver->has_heard = true;
        iol_master_receive(driver->stack, octets, length, stack_time_us(driver, iol_wall_ns()));
    }
    return true;
}

iol_line_action iol_port_driver_process(iol_port_driver *driver) {
    iol_line_action action = {0};
    uint64_t now_ns = iol_wall_ns();
    if (now_ns < driver->settled_ns) {
        driver->due_ns = driver->settled_ns;
        return action;
    }
    uint32_t wait_us = iol_master_process(driver->stack, stack_time_us(driver, now_ns), &action);
    driver->is_talking = action.rate != IOL_RATE_NONE;
    driver->due_ns = wait_us == IOL_NO_DEADLINE ? IOL_NEVER : now_ns + wait_us * IOL_MICROSECOND;
    if (action.length > 0 && driver->rate && action.rate != driver->rate) {
        driver->origin_ns -= wait_us * IOL_MICROSECOND;
        driver->due_ns = now_ns;
        action.length = 0;
    }
    return action;
}

static bool wake_up(iol_port_driver *driver, iol_error *error) {
    uint64_t start_ns = iol_wall_ns();
    driver->has_probed = false;
    if (!iol_serial_line_wake_up(driver->line, error)) {
        return false;
    }
    driver->settled_ns = iol_wall_ns() + IOL_SERIAL_LINE_SETTLE_NS;
    stand_still(driver, driver->settled_ns - start_ns);
    return true;
}

static bool send_message(iol_port_driver *driver, const iol_line_action *action, iol_error *error) {
    uint64_t start_ns = iol_wall_ns();
    if (!iol_serial_line_send(driver->line, action->rate, action->octets, action->length, error)) {
        return false;
    }
    driver->has_probed = true;
    /* Setting a port's rate takes its time, which is not the device's to make up for. */
    if (iol_smi_port_state(driver->stack) == IOL_PORT_NO_DEVICE) {
        stand_still(driver, iol_wall_ns() - start_ns);
    }
    return true;
}

bool iol_port_driver_act(iol_port_driver *driver, const iol_line_action *action, iol_error *error) {
    if (action->length > 0) {
        return send_message(driver, action, error);
    }
    return !action->wake_up || wake_up(driver, error);
}
