#include "tests/host/conform/faulty_device.h"

#include <string.h>

#include "core/device/handlers.h"
#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"
#include "tests/support/support.h"

static uint16_t swapped(swap pair, uint16_t value) {
    return pair.from != 0 && value == pair.from ? pair.to : value;
}

static uint64_t now_ns(iol_adapter_host *host) {
    iol_adapter_host *real = ((faulty_device *)host)->real_host;
    return real->now_ns(real);
}

static void set_rate(iol_adapter_host *host, iol_rate rate) {
    iol_adapter_host *real = ((faulty_device *)host)->real_host;
    real->set_rate(real, rate);
}

static void send_reply(iol_adapter_host *host, uint32_t delay_ns, const uint8_t *octets,
                       size_t length) {
    faulty_device *self = (faulty_device *)host;
    uint8_t address = self->fault->wrong_page_address;
    uint8_t reply[IOL_MAX_BURST];
    memcpy(reply, octets, length);
    self->delay_ns = delay_ns;
    if (address != 0 && self->message[0] == (IOL_MC_READ | IOL_CHANNEL_PAGE | address) &&
        self->device->state >= IOL_DEVICE_PREOPERATE) {
        reply[0] ^= 1;
    }
    if (self->fault->reply) {
        self->fault->reply(self, reply, length);
    }
    iol_seal(reply, length, length - 1);
    self->real_host->send(self->real_host, self->delay_ns, reply, length);
}

static void *create(iol_adapter_host *host, const void *context) {
    const faulty_model *model = context;
    faulty_device *self = calloc(1, sizeof *self);
    require(self);
    self->host = (iol_adapter_host){.now_ns = now_ns, .set_rate = set_rate, .send = send_reply};
    self->real_host = host;
    self->fault = model->fault;
    self->real = iol_own_device_adapter(model->iodd);
    self->own = self->real.stack.create(&self->host, model->iodd);
    require(self->own);
    self->device = self->own->firmware->device;
    self->parameters = iol_virtual_device_parameters(self->own->virtual_device);
    return self;
}

static void destroy(void *user) {
    faulty_device *self = user;
    self->real.stack.destroy(self->own);
    free(self);
}

static void power_on(void *user) {
    faulty_device *self = user;
    if (self->fault->before_power_on) {
        self->fault->before_power_on(self);
    }
    self->real.stack.power_on(self->own);
}

static bool change_request(faulty_device *self) {
    iol_device *device = self->device;
    iol_request *request = &self->request;
    iol_isdu isdu;
    if (device->isdu.phase != IOL_DEVICE_ISDU_WAIT ||
        iol_isdu_decode_request(device->isdu_octets, &isdu)) {
        return false;
    }
    *request = (iol_request){swapped(self->fault->index, isdu.index), isdu.subindex, isdu.write,
                             .length = isdu.length};
    memcpy(request->data, isdu.data, isdu.length);
    if (request->index == IOL_INDEX_SYSTEM_COMMAND) {
        request->data[0] = (uint8_t)swapped(self->fault->system_command, request->data[0]);
    }
    device->isdu.end =
        (uint8_t)iol_isdu_encode_request(device->isdu_octets, request->write, request->index,
                                         request->subindex, request->data, request->length);
    return true;
}

static void change_response(faulty_device *self) {
    iol_device *device = self->device;
    iol_request *request = &self->request;
    iol_isdu isdu;
    require(iol_isdu_decode_response(device->isdu_octets, &isdu) == IOL_ISDU_OK);
    uint16_t error = swapped(self->fault->error, isdu.error);
    if (!request->write) {
        request->length = isdu.error ? 0 : isdu.length;
        memcpy(request->data, isdu.data, request->length);
    }
    if (self->fault->respond) {
        self->fault->respond(self, &error);
    }
    device->isdu.length = (uint8_t)iol_isdu_encode_response(device->isdu_octets, request->write,
                                                            error, request->data, request->length);
}

static uint64_t process(void *user) {
    faulty_device *self = user;
    bool serving = change_request(self);
    uint64_t next_ns = self->real.stack.process(self->own);
    if (serving) {
        change_response(self);
    }
    if (self->fault->after_main_loop) {
        self->fault->after_main_loop(self);
    }
    return next_ns;
}

static void receive(void *user, const uint8_t *octets, size_t length) {
    faulty_device *self = user;
    self->previous_mc = self->message[0];
    memcpy(self->message, octets, length);
    self->message_length = length;
    self->pause_ns = now_ns(&self->host) - self->heard_ns;
    self->heard_ns += self->pause_ns;
    iol_layout layout = self->device->layout;
    if (octets[0] == (IOL_CHANNEL_PAGE | IOL_PAGE_MASTER_COMMAND) &&
        length == iol_master_length(layout, octets[0])) {
        uint8_t *command = &self->message[IOL_HEADER_LENGTH + layout.pd_out];
        *command = (uint8_t)swapped(self->fault->master_command, *command);
        iol_seal(self->message, length, 1);
    }
    if (!self->fault->hear || self->fault->hear(self)) {
        self->real.stack.receive(self->own, self->message, self->message_length);
    }
}

static void receive_error(void *self) {
    ((faulty_device *)self)->real.stack.receive_error(((faulty_device *)self)->own);
}

static void pulse(void *self, uint32_t width_ns) {
    ((faulty_device *)self)->real.stack.pulse(((faulty_device *)self)->own, width_ns);
}

static bool outputs_are_safe(void *self) {
    return ((faulty_device *)self)->real.outputs_are_safe(((faulty_device *)self)->own);
}

static void set_inputs_valid(void *self, bool valid) {
    ((faulty_device *)self)->real.set_inputs_valid(((faulty_device *)self)->own, valid);
}

static bool change_locally(void *self) {
    return ((faulty_device *)self)->real.change_locally(((faulty_device *)self)->own);
}

static void cause_error(void *self) {
    ((faulty_device *)self)->real.cause_error(((faulty_device *)self)->own);
}

iol_device_adapter faulty_device_adapter(const faulty_model *model) {
    iol_device_adapter adapter = {{IOL_ADAPTER_VERSION, model->fault->name, model, create, destroy,
                                   power_on, process, receive, receive_error, pulse},
                                  outputs_are_safe,
                                  set_inputs_valid,
                                  change_locally,
                                  cause_error};
    if (model->fault->change_adapter) {
        model->fault->change_adapter(&adapter);
    }
    return adapter;
}
