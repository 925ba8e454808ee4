/* A stack behind an adapter, at one end of a wire. */
#ifndef IOLAB_HOST_CONFORM_PLUG_H
#define IOLAB_HOST_CONFORM_PLUG_H

#include <iolab/adapter.h>

#include "host/conform/trial.h"

#define IOL_PLUG_EVENTS 64

typedef struct iol_plug {
    iol_adapter_host host; /* first, so that it leads back here */
    const iol_adapter *adapter;
    void *self;
    iol_wire *wire;
    iol_side side;
    iol_rate rate;

    /* What a master has reported, for the case to read and reset. Further events are dropped. */
    iol_event events[IOL_PLUG_EVENTS];
    size_t event_count;
    bool transfer_done;
    uint16_t transfer_error;
    uint8_t transfer_data[IOL_MAX_ISDU_DATA];
    size_t transfer_length;
} iol_plug;

/* These check the version, and that the required functions are there. */
bool iol_device_adapter_check(const iol_device_adapter *adapter, iol_error *error);
bool iol_master_adapter_check(const iol_master_adapter *adapter, iol_error *error);

/* A fresh instance, powered on, which lasts as long as the trial. */
iol_plug *iol_plug_in(iol_trial *trial, iol_wire *wire, iol_side side, const iol_adapter *adapter);

/* Takes the stack off the wire, or puts it back and so powers it on. */
void iol_plug_power(iol_plug *plug, bool on);

#endif
