/* The device stack and its parameter manager. The input is a list of steps of a master and of the
 * application. Most messages get their length and checksums from here, so that they are taken. */
#include <string.h>

#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "tests/fuzz/stacks.h"

#define CYCLE_US 1000
#define WAIT_STEP_US 16

enum step {
    WAKE_UP,
    MESSAGE,
    REQUEST,
    ANY_ISDU,
    ANY_OCTETS,
    DAMAGE,
    WAIT,
    EVENT,
    PROCESS_DATA,
    LOCAL_ACCESS,
    LATE_RESPONSE,
    POWER_CYCLE,
    STEPS,
};

typedef struct line {
    sensor sensor;
    uint32_t now_us;
} line;

static void let_pass(line *self, uint32_t duration_us) {
    self->now_us += duration_us;
    fuzz_check(iol_device_process(&self->sensor.device, self->now_us) > 0);
    iol_parameters_process(&self->sensor.parameters);
}

static void send_octets(line *self, const uint8_t *octets, size_t length) {
    const uint8_t *reply = NULL;
    size_t size = iol_device_receive(&self->sensor.device, octets, length, self->now_us, &reply);
    fuzz_check(size <= IOL_MAX_OD + IOL_MAX_PD + 1);
    fuzz_check(size == 0 || iol_checksum_holds(reply, size, size - 1));
    let_pass(self, CYCLE_US);
}

/* In the layout that the device expects now. Returns how much on-request data that has. */
static size_t send_message(line *self, uint8_t mc, const uint8_t *od, size_t od_length) {
    iol_layout layout = self->sensor.device.layout;
    uint8_t message[IOL_MAX_M_SEQUENCE] = {mc, iol_ckt_type(layout), mc};
    memcpy(message + IOL_HEADER_LENGTH + layout.pd_out, od,
           od_length < layout.od ? od_length : layout.od);
    size_t length = iol_master_length(layout, mc);
    iol_seal(message, length, 1);
    send_octets(self, message, length);
    return layout.od > 0 ? layout.od : 1;
}

static void send_isdu(line *self, const uint8_t *isdu, size_t length, unsigned reads) {
    uint8_t flow = IOL_FLOW_START;
    for (size_t sent = 0; sent < length; flow = iol_flow_next(flow)) {
        sent += send_message(self, IOL_CHANNEL_ISDU | flow, isdu + sent, length - sent);
    }
    for (flow = IOL_FLOW_START; reads-- > 0; flow = iol_flow_next(flow)) {
        send_message(self, IOL_MC_READ | IOL_CHANNEL_ISDU | flow, isdu, 0);
    }
}

static void talk(line *self, enum step step, fuzz_input *input) {
    uint8_t octets[UINT8_MAX];
    uint8_t first = fuzz_octet(input);
    if (step == REQUEST) {
        iol_request request = stacks_request(input);
        size_t length = iol_isdu_encode_request(octets, request.write, request.index,
                                                request.subindex, request.data, request.length);
        send_isdu(self, octets, length, first);
        send_message(self, IOL_MC_READ | IOL_CHANNEL_ISDU | IOL_FLOW_IDLE, octets, 0);
        return;
    }
    size_t length = fuzz_counted(input, octets, sizeof octets);
    if (step == MESSAGE) {
        send_message(self, first, octets, length);
    } else if (step == ANY_ISDU && length > 0) {
        octets[length - 1] = iol_xor(octets, length - 1);
        send_isdu(self, octets, length, first);
    } else if (length > 0) {
        if (first & 1 && length >= IOL_HEADER_LENGTH) {
            iol_seal(octets, length, 1);
        }
        send_octets(self, octets, length);
    }
}

static void act(sensor *self, enum step step, fuzz_input *input) {
    uint8_t data[IOL_MAX_PD];
    if (step == EVENT) {
        iol_device_raise_event(&self->device, stacks_event(input));
    } else if (step == PROCESS_DATA) {
        size_t length = fuzz_counted(input, data, sizeof data);
        iol_device_set_inputs(&self->device, data, length, length & 1);
        iol_device_get_outputs(&self->device, data, sizeof data);
    } else if (step == LOCAL_ACCESS) {
        iol_request request = stacks_request(input);
        if (!request.write) {
            iol_parameters_read(&self->parameters, &request);
        } else if (request.index != IOL_INDEX_SERIAL_NUMBER) {
            iol_parameters_write_locally(&self->parameters, &request);
        }
    } else if (step == LATE_RESPONSE) {
        self->slow_request.length = fuzz_octet(input) % (IOL_MAX_ISDU_DATA + 1);
        iol_device_respond(&self->device, &self->slow_request, fuzz_word(input));
    } else {
        self->firmware.power_on(self);
    }
}

void fuzz(fuzz_input *input) {
    line self = {.now_us = STACKS_START_US};
    stacks_make_sensor(&self.sensor, input);
    while (input->size > 0) {
        enum step step = fuzz_octet(input) % STEPS;
        if (step == WAKE_UP) {
            iol_device_wake_up(&self.sensor.device, self.now_us);
            let_pass(&self, CYCLE_US);
        } else if (step <= ANY_OCTETS) {
            talk(&self, step, input);
        } else if (step == DAMAGE) {
            iol_device_receive_error(&self.sensor.device, self.now_us);
        } else if (step == WAIT) {
            let_pass(&self, fuzz_word(input) * WAIT_STEP_US);
        } else {
            act(&self.sensor, step, input);
        }
        stacks_check_sensor(&self.sensor);
    }
}
