/* The backplane's controller and one module of any type. They find each other by themselves; the
 * input is a list of steps that put other frames between them, send any message in proper
 * fragments, and use the link at either end. */
#include <stdlib.h>
#include <string.h>

#include "core/backplane/controller.h"
#include "tests/fuzz/fuzz.h"

#define SERIAL 7
#define FRAME_US 120
#define LONGEST_WAIT_US 20000
#define MAX_ROUNDS 1500
#define AT_MODULE 0x01

enum step {
    RUN,
    FRAME,
    MESSAGE,
    LOSS,
    CHANNEL,
    SETTING,
    POINT,
    PORT,
    POWER_CYCLE,
    STEPS,
};

typedef struct bus {
    const iol_bp_type *type;
    iol_bp_controller controller;
    iol_bp_link link;
    bool is_added;
    iol_bp_module module;
    void *module_state;
    iol_master_port masters[IOL_BP_IOLINK_PORTS];
    iol_smi_job job;
    uint32_t now_us;
    unsigned rounds;
    unsigned to_lose;
} bus;

static void on_stranger(void *user, uint8_t type_code, uint32_t serial) {
    bus *self = user;
    if (!self->is_added && type_code == self->type->code) {
        self->is_added = iol_bp_controller_add(&self->controller, &self->link, serial, 1);
    }
}

static void on_removed(void *user, iol_bp_link *link) {
    (void)link;
    ((bus *)user)->is_added = false;
}

static void power_on(bus *self) {
    memset(self->module_state, 0, self->type->state_size);
    iol_bp_module_init(&self->module, self->type, SERIAL, self->module_state);
    for (unsigned port = 0; self->type == &iol_bp_iolink && port < IOL_BP_IOLINK_PORTS; port++) {
        iol_bp_iolink_attach(&self->module.link, port, &self->masters[port]);
    }
}

static void hear(bus *self, bool at_module, const iol_can_frame *frame) {
    fuzz_check(frame->id <= IOL_CAN_MAX_ID && frame->length <= IOL_CAN_MAX_DATA);
    if (self->to_lose > 0) {
        self->to_lose--;
    } else if (at_module) {
        iol_bp_module_receive(&self->module, frame, self->now_us);
    } else {
        iol_bp_controller_receive(&self->controller, frame, self->now_us);
    }
}

static void run(bus *self, unsigned rounds) {
    for (; rounds > 0 && self->rounds < MAX_ROUNDS; rounds--, self->rounds++) {
        uint32_t wait_us = iol_bp_least(iol_bp_module_process(&self->module, self->now_us),
                                        iol_bp_controller_process(&self->controller, self->now_us));
        if (self->type == &iol_bp_iolink) {
            iol_master_process(self->masters, self->now_us, &(iol_line_action){0});
        }
        iol_can_frame frame;
        if (iol_bp_module_transmit(&self->module, IOL_CAN_NO_ID, &frame)) {
            hear(self, false, &frame);
            wait_us = FRAME_US;
        }
        if (iol_bp_controller_transmit(&self->controller, IOL_CAN_NO_ID, &frame)) {
            hear(self, true, &frame);
            wait_us = FRAME_US;
        }
        self->now_us += iol_bp_least(wait_us, LONGEST_WAIT_US);
    }
}

static void use_port(bus *self, unsigned port, fuzz_input *input) {
    iol_port_status status;
    uint8_t data[IOL_MAX_PD];
    iol_bp_iolink_status(&self->link, port, &status);
    fuzz_check(status.diagnosis_count <= IOL_MAX_DIAGNOSES);
    fuzz_check(status.pd_in_length <= IOL_MAX_PD && status.pd_out_length <= IOL_MAX_PD);
    fuzz_check(iol_port_state_name(status.state) && iol_rate_name(status.rate));
    fuzz_check(iol_bp_iolink_pd_in(&self->link, port, data, NULL) <= IOL_MAX_PD);
    iol_bp_iolink_pd_out(&self->link, port, data, fuzz_counted(input, data, sizeof data), true);
    if (self->job.done) {
        fuzz_check(self->job.request.length <= IOL_MAX_ISDU_DATA);
        self->job = (iol_smi_job){.request.index = IOL_INDEX_VENDOR_NAME};
        iol_bp_iolink_submit(&self->link, port, &self->job);
    }
}

static void take_step(bus *self, fuzz_input *input) {
    enum step step = fuzz_octet(input) % STEPS;
    uint8_t argument = fuzz_octet(input);
    bool at_module = argument & AT_MODULE;
    unsigned number = argument >> 1;
    iol_bp_link *link = at_module ? &self->module.link : &self->link;
    uint8_t octets[IOL_BP_MAX_MESSAGE] = {0};
    if (step == RUN) {
        run(self, argument);
    } else if (step == FRAME) {
        iol_can_frame frame = {.id = fuzz_word(input) & IOL_CAN_MAX_ID};
        frame.length = (uint8_t)fuzz_counted(input, frame.data, sizeof frame.data);
        hear(self, at_module, &frame);
    } else if (step == MESSAGE) {
        size_t length = fuzz_counted(input, octets, UINT8_MAX) + (number >> 1) * 24;
        iol_bp_link_send(link, number & 1, octets, length);
    } else if (step == LOSS) {
        self->to_lose = argument;
    } else if (step == CHANNEL) {
        size_t length = fuzz_word(input) % sizeof octets;
        fuzz_check(iol_bp_link_read(link, number, octets, length) <= length);
        fuzz_check(iol_bp_link_write(link, number, octets, length) <= length);
    } else if (step == SETTING) {
        iol_bp_link_configure(&self->link, argument, (int16_t)fuzz_word(input));
    } else if (step == POINT) {
        iol_bp_link_set_output(&self->link, argument, (int16_t)fuzz_word(input));
    } else if (step == PORT && self->type == &iol_bp_iolink) {
        use_port(self, argument % IOL_BP_IOLINK_PORTS, input);
    } else if (step == POWER_CYCLE) {
        power_on(self);
    }
}

void fuzz(fuzz_input *input) {
    size_t type = 0;
    for (uint8_t skipped = fuzz_octet(input); skipped > 0 && iol_bp_types[type + 1]; skipped--) {
        type++;
    }
    bus self = {.type = iol_bp_types[type], .job.done = true};
    void *link_state = calloc(1, self.type->state_size + 1);
    self.module_state = calloc(1, self.type->state_size + 1);
    fuzz_check(link_state && self.module_state);
    iol_bp_controller_setup setup = {
        .on_stranger = on_stranger, .on_removed = on_removed, .user = &self};
    iol_bp_controller_init(&self.controller, &setup, self.now_us);
    iol_bp_link_init(&self.link, self.type, link_state);
    power_on(&self);
    for (unsigned i = 0; i < MAX_ROUNDS && !self.link.running; i++) {
        run(&self, 1);
    }
    fuzz_check(self.link.running);
    while (input->size > 0) {
        take_step(&self, input);
    }
    free(self.module_state);
    free(link_state);
}
