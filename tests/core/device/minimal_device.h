/* A device on the minimal build of the stack. It is a shared object, so that a program can have it
 * beside the complete build. Its application answers each octet of output with that octet plus 1.
 */
#ifndef IOLAB_TESTS_CORE_DEVICE_MINIMAL_DEVICE_H
#define IOLAB_TESTS_CORE_DEVICE_MINIMAL_DEVICE_H

#include <iolab/adapter.h>
#include <iolab/device.h>

iol_device_adapter minimal_device_adapter(const iol_device_config *config);

/* `self` is what the adapter's `create` returned. */
bool minimal_device_raise(void *self, iol_event event);

#endif
