/* iolab's virtual device behind the public adapter, as anyone's stack would be. */
#ifndef IOLAB_HOST_CONFORM_DEVICE_OWN_DEVICE_H
#define IOLAB_HOST_CONFORM_DEVICE_OWN_DEVICE_H

#include <iolab/adapter.h>
#include <iolab/virtual_device.h>

/* The adapter's `self`. */
typedef struct iol_own_device {
    iol_adapter_host *host;
    const iol_iodd *iodd;
    iol_virtual_device *virtual_device;
    const iol_firmware *firmware;
} iol_own_device;

iol_device_adapter iol_own_device_adapter(const iol_iodd *iodd);

#endif
