/* The ports' areas of the map, and the watchdog over their outputs. */
#include <inttypes.h>
#include <limits.h>
#include <string.h>

#include "host/gateway/modbus/map.h"

#define DATA_BLOCK 20
#define DETAILS_BLOCK 10
#define REGISTER_BITS 16
#define CYCLE_UNIT_US 100

/* The low octet is the port's state. */
enum status_bit {
    INPUTS_VALID = 1 << 8,
    OUTPUTS_VALID = 1 << 9,
    COMMUNICATES = 1 << 10,
    HAS_DIAGNOSIS = 1 << 11,
    IQ_IS_HIGH = 1 << 12,
};

enum control_bit {
    MAKE_VALID = 1 << 0,
    SET_IQ = 1 << 1,
};

enum {
    STATUS = 0,
    CONTROL = 0,
    LENGTH,
    DATA
};
enum {
    MASTER,
    PORT,
    VENDOR,
    DEVICE_HIGH,
    DEVICE_LOW,
    RATE,
    CYCLE,
    DIAGNOSES,
    DIAGNOSIS,
    LOSSES
};

static size_t slot_count(const iol_modbus_map *map) {
    return map->slot_count;
}

static const iol_gateway_port *sampled(iol_modbus_map *map, size_t index) {
    iol_port_sample(map->slots[index].port);
    return map->slots[index].port;
}

static void pack(const uint8_t *octets, size_t length, uint16_t *registers) {
    for (size_t i = 0; i < length; i++) {
        registers[i / 2] |= (uint16_t)(i % 2 == 0 ? octets[i] << CHAR_BIT : octets[i]);
    }
}

static void unpack(const uint16_t *registers, size_t length, uint8_t *octets) {
    for (size_t i = 0; i < length; i++) {
        octets[i] = (uint8_t)(i % 2 == 0 ? registers[i / 2] >> CHAR_BIT : registers[i / 2]);
    }
}

static uint16_t status_word(const iol_gateway_port *port) {
    return (uint16_t)(port->status.state | (port->data.in_valid ? INPUTS_VALID : 0) |
                      (port->status.outputs_valid ? OUTPUTS_VALID : 0) |
                      (iol_port_has_device(port) ? COMMUNICATES : 0) |
                      (port->status.diagnosis_count > 0 ? HAS_DIAGNOSIS : 0) |
                      (port->data.iq ? IQ_IS_HIGH : 0));
}

static void read_status(iol_modbus_map *map, size_t index, uint16_t *block) {
    block[STATUS] = status_word(sampled(map, index));
}

static void read_inputs(iol_modbus_map *map, size_t index, uint16_t *block) {
    const iol_gateway_port *port = sampled(map, index);
    block[STATUS] = status_word(port);
    block[LENGTH] = port->data.in_length;
    pack(port->data.in, port->data.in_length, block + DATA);
}

static void read_outputs(iol_modbus_map *map, size_t index, uint16_t *block) {
    const iol_gateway_port *port = sampled(map, index);
    iol_modbus_slot *slot = &map->slots[index];
    /* A remote port confirms a write only later, so till then the slot knows best. */
    bool unconfirmed = slot->lease.writer && !port->line;
    if (!unconfirmed) {
        memcpy(slot->outputs, port->data.out, port->data.out_length);
    }
    block[CONTROL] =
        (port->data.out_valid || unconfirmed ? MAKE_VALID : 0) | (port->iq_output ? SET_IQ : 0);
    block[LENGTH] = port->data.out_length;
    pack(slot->outputs, IOL_MAX_PD, block + DATA);
}

static void lease(iol_modbus_slot *slot, const iol_modbus_writer *writer) {
    slot->lease.writer = writer;
    slot->port->outputs_holder = writer ? "a Modbus client" : NULL;
}

static bool send_outputs(iol_modbus_slot *slot, uint16_t control) {
    bool valid = control & MAKE_VALID;
    slot->port->iq_output = valid && (control & SET_IQ);
    uint16_t refusal = slot->port->ops->pd_out(slot->port, slot->outputs, IOL_MAX_PD, valid);
    iol_port_sample(slot->port);
    return refusal == IOL_ISDU_OK;
}

static bool write_outputs(iol_modbus_map *map, size_t index, const uint16_t *block,
                          const iol_modbus_writer *writer) {
    iol_modbus_slot *slot = &map->slots[index];
    unpack(block + DATA, IOL_MAX_PD, slot->outputs);
    if (!send_outputs(slot, block[CONTROL])) {
        return false;
    }
    lease(slot, (block[CONTROL] & MAKE_VALID) && map->watchdog_ms > 0 ? writer : NULL);
    return true;
}

static void read_details(iol_modbus_map *map, size_t index, uint16_t *block) {
    const iol_gateway_port *port = sampled(map, index);
    const iol_port_status *status = &port->status;
    block[MASTER] = (uint16_t)port->master->number;
    block[PORT] = (uint16_t)port->number;
    block[VENDOR] = status->identity.vendor_id;
    block[DEVICE_HIGH] = (uint16_t)(status->identity.device_id >> REGISTER_BITS);
    block[DEVICE_LOW] = (uint16_t)status->identity.device_id;
    block[RATE] = (uint16_t)status->rate;
    block[CYCLE] = (uint16_t)(status->cycle_time_us / CYCLE_UNIT_US);
    block[DIAGNOSES] = status->diagnosis_count;
    if (status->diagnosis_count > 0) {
        block[DIAGNOSIS] = status->diagnoses[status->diagnosis_count - 1].code;
    }
    block[LOSSES] = (uint16_t)status->counters.losses;
}

static const iol_modbus_field status_fields[] = {
    {STATUS, "bits 0-7: 0 no device, 1 deactivated, 2 failed a check, 3 preoperate, 4 operate,\n"
             "                5 digital input, 6 digital output, 254 power off, 255 not available\n"
             "      bit 8: inputs valid, 9: outputs valid, 10: a device communicates,\n"
             "      bit 11: an error or warning stands, 12: the I/Q line is high"},
    {0},
};

static const iol_modbus_field input_fields[] = {
    {STATUS, "the status, as above"},
    {LENGTH, "length in octets"},
    {DATA, "16 registers of data, the first octet in the high half"},
    {0},
};

static const iol_modbus_field output_fields[] = {
    {CONTROL, "bit 0: the outputs are valid; the watchdog clears it\n"
              "      bit 1: an I/Q output is high, while bit 0 is set"},
    {LENGTH, "length in octets; what is written here is ignored"},
    {DATA, "16 registers of data, the first octet in the high half"},
    {0},
};

static const iol_modbus_field detail_fields[] = {
    {MASTER, "master number"},
    {PORT, "port number"},
    {VENDOR, "VendorID"},
    {DEVICE_HIGH, "DeviceID, high part"},
    {DEVICE_LOW, "DeviceID, low part"},
    {RATE, "1 to 3 for COM1 to COM3"},
    {CYCLE, "cycle time in 0.1 ms"},
    {DIAGNOSES, "number of errors and warnings that stand"},
    {DIAGNOSIS, "EventCode of the newest of them"},
    {LOSSES, "losses of communication"},
    {0},
};

const iol_modbus_area iol_modbus_status_area = {
    "Status", IOL_MODBUS_STATUS, 1, status_fields, slot_count, read_status, NULL,
};
const iol_modbus_area iol_modbus_inputs_area = {
    "Inputs", IOL_MODBUS_INPUTS, DATA_BLOCK, input_fields, slot_count, read_inputs, NULL,
};
const iol_modbus_area iol_modbus_outputs_area = {
    "Outputs",  IOL_MODBUS_OUTPUTS, DATA_BLOCK,    output_fields,
    slot_count, read_outputs,       write_outputs,
};
const iol_modbus_area iol_modbus_details_area = {
    "Details", IOL_MODBUS_DETAILS, DETAILS_BLOCK, detail_fields, slot_count, read_details, NULL,
};

void iol_modbus_add_port(iol_modbus_map *map, iol_gateway_port *port) {
    for (size_t i = 0; i < map->slot_count; i++) {
        if (map->slots[i].port == port) {
            return;
        }
    }
    if (map->slot_count < IOL_MODBUS_MAX_PORTS) {
        map->slots[map->slot_count++].port = port;
    }
}

static void outlive(iol_modbus_lease *held, const iol_modbus_writer *writer) {
    if (held->writer == writer) {
        held->departed = *writer;
        held->writer = &held->departed;
    }
}

void iol_modbus_forget(iol_modbus_map *map, const iol_modbus_writer *writer) {
    for (size_t i = 0; i < map->slot_count; i++) {
        outlive(&map->slots[i].lease, writer);
    }
    for (size_t i = 0; i < IOL_MAX_PLACES; i++) {
        outlive(&map->place_leases[i], writer);
    }
}

void iol_modbus_watch(iol_modbus_map *map, uint64_t now_ns) {
    for (size_t i = 0; i < map->slot_count; i++) {
        iol_modbus_slot *slot = &map->slots[i];
        const iol_modbus_writer *writer = slot->lease.writer;
        /* A port that refuses is asked again next time. */
        if (writer && now_ns - writer->heard_ns > map->watchdog_ms * IOL_MILLISECOND &&
            send_outputs(slot, 0)) {
            lease(slot, NULL);
            iol_log_write(map->gateway, slot->port, IOL_LOG_WARNING,
                          "Outputs are invalid: the Modbus client that wrote them has been silent "
                          "for %" PRIu32 " ms",
                          map->watchdog_ms);
        }
    }
}
