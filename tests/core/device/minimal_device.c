#include "tests/core/device/minimal_device.h"

#include <stdlib.h>

#include "core/link/timing.h"

#define NS_PER_US 1000

typedef struct minimal_device {
    iol_adapter_host *host;
    const iol_device_config *config;
    bool inputs_valid;
    iol_device device;
} minimal_device;

static uint64_t now_us(const minimal_device *self) {
    return self->host->now_ns(self->host) / NS_PER_US;
}

static void *create(iol_adapter_host *host, const void *config) {
    minimal_device *self = malloc(sizeof *self);
    if (self) {
        *self = (minimal_device){.host = host, .config = config, .inputs_valid = true};
    }
    return self;
}

static void power_on(void *user) {
    minimal_device *self = user;
    iol_device_init(&self->device, self->config);
    self->host->set_rate(self->host, self->config->rate);
}

static uint64_t process(void *user) {
    minimal_device *self = user;
    uint32_t wait_us = iol_device_process(&self->device, (uint32_t)now_us(self));
    uint8_t octets[IOL_MAX_PD];
    iol_device_get_outputs(&self->device, octets, sizeof octets);
    for (size_t i = 0; i < sizeof octets; i++) {
        octets[i]++;
    }
    iol_device_set_inputs(&self->device, octets, sizeof octets, self->inputs_valid);
    return wait_us == IOL_NO_DEADLINE ? IOL_ADAPTER_IDLE : (now_us(self) + wait_us) * NS_PER_US;
}

static void receive(void *user, const uint8_t *octets, size_t length) {
    minimal_device *self = user;
    const uint8_t *reply = NULL;
    size_t reply_length =
        iol_device_receive(&self->device, octets, length, (uint32_t)now_us(self), &reply);
    if (reply_length > 0) {
        self->host->send(self->host, iol_bits_us(self->config->rate, 2) * NS_PER_US, reply,
                         reply_length);
    }
}

static void receive_error(void *user) {
    minimal_device *self = user;
    iol_device_receive_error(&self->device, (uint32_t)now_us(self));
}

static void pulse(void *user, uint32_t width_ns) {
    minimal_device *self = user;
    if (width_ns >= IOL_WAKE_UP_MIN_US * NS_PER_US) {
        iol_device_wake_up(&self->device, (uint32_t)now_us(self));
    }
}

static bool outputs_are_safe(void *self) {
    return !iol_device_get_outputs(&((minimal_device *)self)->device, NULL, 0);
}

static void set_inputs_valid(void *self, bool valid) {
    ((minimal_device *)self)->inputs_valid = valid;
}

iol_device_adapter minimal_device_adapter(const iol_device_config *config) {
    return (iol_device_adapter){.stack = {IOL_ADAPTER_VERSION, "the minimal build", config, create,
                                          free, power_on, process, receive, receive_error, pulse},
                                .outputs_are_safe = outputs_are_safe,
                                .set_inputs_valid = set_inputs_valid};
}

bool minimal_device_raise(void *self, iol_event event) {
    return iol_device_raise_event(&((minimal_device *)self)->device, event);
}
