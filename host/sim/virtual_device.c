#include <iolab/virtual_device.h>

#include <stdlib.h>
#include <string.h>

#include "core/device/manager.h"
#include "core/link/page.h"
#include "host/base/error.h"
#include "host/sim/iodd_table.h"
#include "host/sim/stimulus.h"

/* Without messages nothing runs the main loop, but a switching output must still follow. */
#define SIO_SAMPLE_NS IOL_MILLISECOND

/* The end of the vendor's range, for a description that lists too few events. */
#define LAST_VENDOR_EVENT_CODE 0x8DFF

struct iol_virtual_device {
    const iol_iodd *iodd;
    iol_arena arena;
    iol_device_config config;
    iol_parameters_config parameters_config;
    iol_device device;
    iol_parameters parameters;
    iol_firmware firmware;
    iol_iodd_state state;
    iol_stimulus stimulus;
    bool inputs_valid;
    void *stored;
    uint8_t test_trigger;
};

static bool load(void *user, void *image, size_t size) {
    memcpy(image, ((const iol_virtual_device *)user)->stored, size);
    return true;
}

static void save(void *user, const void *image, size_t size) {
    memcpy(((iol_virtual_device *)user)->stored, image, size);
}

static bool lists_event(const iol_iodd *iodd, uint16_t code) {
    for (size_t i = 0; i < iodd->event_count; i++) {
        if (iodd->events[i].code == code) {
            return true;
        }
    }
    return false;
}

/* The description's n-th notification, or its n-th error or warning, for tests that ask for one. */
static iol_event test_event(const iol_iodd *iodd, size_t number, bool notification) {
    size_t skip = number;
    for (const iol_iodd_code *at = iodd->events; at < iodd->events + iodd->event_count; at++) {
        if ((at->type == IOL_EVENT_NOTIFICATION) == notification &&
            at->code != IOL_EVENT_UPLOAD_REQUEST && skip-- == 0) {
            return (iol_event){at->code, at->type};
        }
    }
    uint16_t code = LAST_VENDOR_EVENT_CODE;
    for (skip = number; code > 0 && (lists_event(iodd, code) || skip-- > 0);) {
        code--;
    }
    return (iol_event){code, notification ? IOL_EVENT_NOTIFICATION : IOL_EVENT_ERROR};
}

static uint16_t serve_test_trigger(iol_virtual_device *self, iol_request *request) {
    const iol_iodd_test *test = &self->iodd->test;
    if (!request->write) {
        request->data[0] = self->test_trigger;
        request->length = 1;
        return IOL_ISDU_OK;
    }
    if (request->length != 1) {
        return request->length > 1 ? IOL_ISDU_TOO_LONG : IOL_ISDU_TOO_SHORT;
    }
    for (size_t i = 0; i < test->event_count; i++) {
        bool appears = request->data[0] == test->appear_values[i];
        if (appears || request->data[0] == test->disappear_values[i]) {
            bool notification = test->appear_values[i] == test->disappear_values[i];
            iol_event event = test_event(self->iodd, i, notification);
            event.qualifier |= IOL_EVENT_APPLICATION | (notification ? IOL_EVENT_SINGLE
                                                        : appears    ? IOL_EVENT_APPEARS
                                                                     : IOL_EVENT_DISAPPEARS);
            self->test_trigger = request->data[0];
            return iol_device_raise_event(&self->device, event) ? IOL_ISDU_OK : IOL_ISDU_NOT_NOW;
        }
    }
    return IOL_ISDU_OUT_OF_RANGE;
}

static uint16_t serve(void *user, iol_request *request) {
    iol_virtual_device *self = user;
    if (self->iodd->test.event_count > 0 && request->index == self->iodd->test.event_index) {
        return serve_test_trigger(self, request);
    }
    /* The description says which commands there are, but not what they do. */
    return request->index == IOL_INDEX_SYSTEM_COMMAND ? IOL_ISDU_OK : IOL_ISDU_NO_INDEX;
}

static void publish_inputs(iol_virtual_device *self) {
    iol_device_set_inputs(&self->device, self->stimulus.image, IOL_MAX_PD, self->inputs_valid);
}

static void power_on(void *user) {
    iol_virtual_device *self = user;
    const iol_iodd_variable *outputs = self->iodd->pd_out;
    iol_device_init(&self->device, &self->config);
    iol_parameters_init(&self->parameters, &self->device, &self->parameters_config);
    if (outputs) {
        memcpy(self->device.outputs, outputs->default_octets, outputs->length);
    }
    publish_inputs(self);
}

static uint64_t main_loop(void *user, uint64_t now_ns) {
    iol_virtual_device *self = user;
    const iol_stimulus *stimulus = &self->stimulus;
    iol_parameters_process(&self->parameters);
    if (stimulus->waveform_count == 0 && stimulus->playback.next == stimulus->playback.count) {
        return IOL_NEVER;
    }
    if (iol_stimulus_advance(&self->stimulus, now_ns)) {
        publish_inputs(self);
    }
    return iol_device_get_state(&self->device) == IOL_DEVICE_SIO ? now_ns + SIO_SAMPLE_NS
                                                                 : IOL_NEVER;
}

static const uint8_t *read_state(void *user, uint16_t index, size_t *length) {
    iol_virtual_device *self = user;
    const iol_parameter *parameter = iol_image_find(&self->parameters, index);
    if (!parameter) {
        return NULL;
    }
    *length = parameter->length;
    return iol_manager_value(self->parameters_config.values, parameter);
}

static bool build(iol_virtual_device *self, iol_error *error) {
    iol_parameters_config *parameters = &self->parameters_config;
    if (!iol_iodd_configure_device(self->iodd, &self->arena, &self->config, parameters, error)) {
        return false;
    }
    parameters->load = load;
    parameters->save = save;
    parameters->serve = serve;
    parameters->user = self;
    self->firmware = (iol_firmware){&self->device, power_on, main_loop, self};
    self->state = (iol_iodd_state){read_state, self};
    iol_stimulus_init(&self->stimulus, self->iodd, &self->state);
    /* Zeros are no image, so the first start takes the defaults. */
    self->stored = iol_arena_alloc(&self->arena, parameters->image_size, 1);
    return self->stored || iol_fail_memory(error);
}

iol_virtual_device *iol_virtual_device_create(const iol_iodd *iodd, iol_error *error) {
    iol_virtual_device *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->iodd = iodd;
    self->inputs_valid = true;
    if (!build(self, error)) {
        iol_virtual_device_destroy(self);
        return NULL;
    }
    power_on(self);
    const iol_iodd_variable *trigger = iol_iodd_variable_at(iodd, iodd->test.event_index);
    self->test_trigger = trigger ? trigger->default_octets[0] : 0;
    return self;
}

void iol_virtual_device_destroy(iol_virtual_device *device) {
    if (device) {
        iol_stimulus_free(&device->stimulus);
        iol_arena_free(&device->arena);
        free(device);
    }
}

iol_firmware *iol_virtual_device_firmware(iol_virtual_device *device) {
    return &device->firmware;
}

iol_parameters *iol_virtual_device_parameters(iol_virtual_device *device) {
    return &device->parameters;
}

const iol_iodd_state *iol_virtual_device_state(const iol_virtual_device *device) {
    return &device->state;
}

bool iol_virtual_device_set_input(iol_virtual_device *device, const char *item, const char *value,
                                  iol_error *error) {
    bool set = iol_stimulus_set(&device->stimulus, item, value, error);
    publish_inputs(device);
    return set;
}

void iol_virtual_device_set_inputs_valid(iol_virtual_device *device, bool valid) {
    device->inputs_valid = valid;
    publish_inputs(device);
}

void iol_virtual_device_set_latency(iol_virtual_device *device, uint32_t latency_us) {
    device->config.latency_us = latency_us;
}

bool iol_virtual_device_play_csv(iol_virtual_device *device, const char *path, uint64_t start_ns,
                                 iol_error *error) {
    return iol_stimulus_play_csv(&device->stimulus, path, start_ns, error);
}
