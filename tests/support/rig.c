#include "tests/support/rig.h"

#include <stdio.h>
#include <string.h>

#include "core/link/m_sequence.h"

static void note_event(void *user, iol_event event) {
    rig *r = user;
    if (event.code != IOL_PORT_EVENT_STATUS_CHANGED && r->event_count < RIG_EVENTS) {
        r->events[r->event_count++] = event;
    }
}

static void note_signal(void *user, const iol_signal *signal) {
    rig *r = user;
    r->wake_ups += signal->kind == IOL_SIGNAL_PULSE;
    size_t used = strlen(r->messages);
    size_t room = sizeof r->messages - used;
    if (signal->kind != IOL_SIGNAL_BURST || signal->from != IOL_SIDE_MASTER || room < 8) {
        return;
    }
    const uint8_t *octets = signal->burst->octets;
    if (octets[0] & IOL_MC_READ) {
        snprintf(r->messages + used, room, "%02x ", octets[0]);
    } else {
        snprintf(r->messages + used, room, "%02x=%02x ", octets[0],
                 octets[IOL_HEADER_LENGTH + r->master->layout.pd_out]);
    }
}

int rig_setup(void **state) {
    rig *r = calloc(1, sizeof *r);
    require(r && (r->sim = iol_sim_create(1, NULL)));
    require((r->port = iol_sim_port_create(r->sim, NULL, NULL)));
    r->wire = iol_sim_port_wire(r->port);
    r->master = iol_sim_port_master(r->port);
    r->tap = (iol_tap){.see = note_signal, .user = r};
    iol_wire_add_tap(r->wire, &r->tap);
    iol_sim_port_on_event(r->port, note_event, r);
    sensor_init(&r->sensor);
    *state = r;
    return 0;
}

int rig_teardown(void **state) {
    rig *r = *state;
    iol_sim_port_destroy(r->port);
    iol_sim_destroy(r->sim);
    free(r);
    return 0;
}

void rig_plug(rig *r) {
    iol_wire_plug_device(r->wire, &r->sensor.firmware);
}

void rig_await(rig *r, iol_port_state state) {
    if (!iol_sim_port_await(r->port, state, LONG_ENOUGH)) {
        fail_msg("the port is in %s, not %s, after %.200s",
                 iol_port_state_name(iol_smi_port_state(r->master)), iol_port_state_name(state),
                 r->messages);
    }
}

void rig_start(rig *r) {
    rig_plug(r);
    rig_await(r, IOL_PORT_OPERATE);
}

iol_port_config rig_manual(iol_validation validation) {
    return (iol_port_config){.mode = IOL_MODE_MANUAL,
                             .validation = validation,
                             .vendor_id = SENSOR_VENDOR_ID,
                             .device_id = SENSOR_DEVICE_ID};
}

void rig_configure(rig *r, iol_port_config config) {
    assert_int_equal(iol_smi_port_configuration(r->master, &config), IOL_ISDU_OK);
}

void rig_power_cycle(rig *r) {
    iol_smi_port_power_off_on(r->master, 500);
    rig_await(r, IOL_PORT_OPERATE);
}

void rig_forget(rig *r) {
    r->messages[0] = '\0';
    r->event_count = 0;
    r->wake_ups = 0;
}

iol_port_status rig_status(const rig *r) {
    iol_port_status status;
    iol_smi_port_status(r->master, &status);
    return status;
}

size_t rig_count_events(const rig *r, uint8_t qualifier, uint16_t code) {
    size_t count = 0;
    for (size_t i = 0; i < r->event_count; i++) {
        count += r->events[i].qualifier == qualifier && r->events[i].code == code;
    }
    return count;
}

uint16_t rig_write(rig *r, uint16_t index, uint8_t subindex, const char *hex) {
    octet_string value = from_hex(hex);
    iol_request request = {index, subindex, .write = true, .length = (uint8_t)value.length};
    memcpy(request.data, value.data, value.length);
    return iol_sim_port_transfer(r->port, &request);
}

uint16_t rig_command(rig *r, uint8_t command) {
    iol_request request = {IOL_INDEX_SYSTEM_COMMAND, .write = true, .length = 1, .data = {command}};
    return iol_sim_port_transfer(r->port, &request);
}

uint16_t rig_read(rig *r, uint16_t index, uint8_t subindex, iol_request *result) {
    *result = (iol_request){.index = index, .subindex = subindex};
    return iol_sim_port_transfer(r->port, result);
}
