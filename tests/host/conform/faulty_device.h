/* Our own device, with one thing wrong. */
#ifndef IOLAB_TESTS_HOST_CONFORM_FAULTY_DEVICE_H
#define IOLAB_TESTS_HOST_CONFORM_FAULTY_DEVICE_H

#include <iolab/sim.h>

#include "host/conform/device/own_device.h"

typedef struct faulty_device faulty_device;

typedef struct swap {
    uint16_t from;
    uint16_t to;
} swap;

/* Each member but the first two may be left out. */
typedef struct fault {
    const char *name;
    const char *caught_by; /* each of these cases must fail */

    swap master_command; /* takes the one for the other */
    swap system_command;
    swap index;
    swap error;
    uint8_t wrong_page_address;

    /* May change a message, or return false to miss it. */
    bool (*hear)(faulty_device *self);
    /* May change the reply or its delay, but need not mend the checksum. */
    void (*reply)(faulty_device *self, uint8_t *reply, size_t length);
    /* May change the response to `self->request`, whose `data` is the result of a read. */
    void (*respond)(faulty_device *self, uint16_t *error);
    void (*before_power_on)(faulty_device *self);
    void (*after_main_loop)(faulty_device *self);
    void (*change_adapter)(iol_device_adapter *adapter);
} fault;

struct faulty_device {
    iol_adapter_host host; /* first, so that it leads back here */
    iol_adapter_host *real_host;
    const fault *fault;
    iol_device_adapter real;
    iol_own_device *own;
    iol_device *device;
    iol_parameters *parameters;

    uint8_t message[IOL_MAX_BURST];
    size_t message_length;
    uint8_t previous_mc;
    uint64_t pause_ns; /* since the message before */
    uint64_t heard_ns;
    uint32_t delay_ns;
    iol_request request;
};

typedef struct faulty_model {
    const iol_iodd *iodd;
    const fault *fault;
} faulty_model;

iol_device_adapter faulty_device_adapter(const faulty_model *model);

#endif
