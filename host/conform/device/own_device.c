#include "host/conform/device/own_device.h"

#include <stdlib.h>
#include <string.h>

#include "core/device/manager.h"
#include "core/link/octets.h"
#include "core/link/timing.h"
#include "host/conform/device/values.h"

#define RESPONSE_DELAY_BITS 2

static iol_device *device_of(void *self) {
    return ((iol_own_device *)self)->firmware->device;
}

static iol_parameters *parameters_of(void *self) {
    return iol_virtual_device_parameters(((iol_own_device *)self)->virtual_device);
}

static uint64_t now_us(void *self) {
    iol_adapter_host *host = ((iol_own_device *)self)->host;
    return host->now_ns(host) / IOL_MICROSECOND;
}

static void *create(iol_adapter_host *host, const void *iodd) {
    iol_own_device *own = calloc(1, sizeof *own);
    iol_virtual_device *device = own ? iol_virtual_device_create(iodd, NULL) : NULL;
    if (!device) {
        free(own);
        return NULL;
    }
    *own = (iol_own_device){host, iodd, device, iol_virtual_device_firmware(device)};
    return own;
}

static void destroy(void *self) {
    iol_virtual_device_destroy(((iol_own_device *)self)->virtual_device);
    free(self);
}

static void power_on(void *self) {
    const iol_own_device *own = self;
    own->firmware->power_on(own->firmware->user);
    own->host->set_rate(own->host, own->iodd->rate);
}

static uint64_t process(void *self) {
    const iol_own_device *own = self;
    uint32_t wait_us = iol_device_process(device_of(self), (uint32_t)now_us(self));
    own->firmware->main_loop(own->firmware->user, own->host->now_ns(own->host));
    return wait_us == IOL_NO_DEADLINE ? IOL_ADAPTER_IDLE
                                      : (now_us(self) + wait_us) * IOL_MICROSECOND;
}

static void receive(void *self, const uint8_t *octets, size_t length) {
    const iol_own_device *own = self;
    const uint8_t *reply = NULL;
    size_t reply_length =
        iol_device_receive(device_of(self), octets, length, (uint32_t)now_us(self), &reply);
    if (reply_length > 0) {
        own->host->send(own->host, RESPONSE_DELAY_BITS * iol_bit_time_ns(own->iodd->rate), reply,
                        reply_length);
    }
}

static void receive_error(void *self) {
    iol_device_receive_error(device_of(self), (uint32_t)now_us(self));
}

static void pulse(void *self, uint32_t width_ns) {
    if (width_ns >= IOL_WAKE_UP_MIN_US * IOL_MICROSECOND) {
        iol_device_wake_up(device_of(self), (uint32_t)now_us(self));
    }
}

static bool outputs_are_safe(void *self) {
    return !iol_device_get_outputs(device_of(self), NULL, 0);
}

static void set_inputs_valid(void *self, bool valid) {
    iol_virtual_device_set_inputs_valid(((iol_own_device *)self)->virtual_device, valid);
}

static bool change_locally(void *self) {
    const iol_iodd_variable *variable = iol_value_safest(((iol_own_device *)self)->iodd);
    iol_request request = {.index = variable ? variable->index : 0};
    if (!variable || iol_parameters_read(parameters_of(self), &request) != IOL_ISDU_OK) {
        return false;
    }
    iol_iodd_data value = iol_value_of(request.data, request.length);
    iol_value_change(variable, &value);
    request.write = true;
    request.length = (uint8_t)value.length;
    memcpy(request.data, value.octets, value.length);
    return iol_parameters_write_locally(parameters_of(self), &request) == IOL_ISDU_OK;
}

/* Counting errors is the application's work. */
static void cause_error(void *self) {
    const iol_parameters *parameters = parameters_of(self);
    const iol_parameter *counter = iol_image_find(parameters, IOL_INDEX_ERROR_COUNT);
    if (counter) {
        uint8_t *value = iol_manager_value(parameters->config->values, counter);
        iol_put_be(value, counter->length, iol_get_be(value, counter->length) + 1);
    }
}

iol_device_adapter iol_own_device_adapter(const iol_iodd *iodd) {
    return (iol_device_adapter){.stack = {.version = IOL_ADAPTER_VERSION,
                                          .name = "iolab's device stack",
                                          .context = iodd,
                                          .create = create,
                                          .destroy = destroy,
                                          .power_on = power_on,
                                          .process = process,
                                          .receive = receive,
                                          .receive_error = receive_error,
                                          .pulse = pulse},
                                .outputs_are_safe = outputs_are_safe,
                                .set_inputs_valid = set_inputs_valid,
                                .change_locally = change_locally,
                                .cause_error = cause_error};
}
