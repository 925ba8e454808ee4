/* Finding adapters in shared objects, and checking them wherever they come from. */
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/conform/plug.h"

static bool check_stack(const iol_adapter *stack, iol_error *error) {
    if (stack->version == 0 || stack->version > IOL_ADAPTER_VERSION) {
        return iol_fail_input(error, "the adapter has version %u, but this iolab knows 1 to %u",
                              stack->version, IOL_ADAPTER_VERSION);
    }
    const char *missing = !stack->name       ? "name"
                          : !stack->create   ? "create"
                          : !stack->destroy  ? "destroy"
                          : !stack->power_on ? "power_on"
                          : !stack->process  ? "process"
                          : !stack->receive  ? "receive"
                                             : NULL;
    return !missing || iol_fail_input(error, "the adapter has no `%s`", missing);
}

bool iol_device_adapter_check(const iol_device_adapter *adapter, iol_error *error) {
    return check_stack(&adapter->stack, error);
}

bool iol_master_adapter_check(const iol_master_adapter *adapter, iol_error *error) {
    if (!check_stack(&adapter->stack, error)) {
        return false;
    }
    const char *missing = !adapter->port_configuration ? "port_configuration"
                          : !adapter->port_status      ? "port_status"
                          : !adapter->transfer         ? "transfer"
                                                       : NULL;
    return !missing || iol_fail_input(error, "the adapter has no `%s`", missing);
}

static const void *load(const char *path, const char *symbol, iol_error *error) {
    /* Given a bare name, dlopen() would search the system's libraries instead. */
    char *full_path = realpath(path, NULL);
    if (!full_path) {
        iol_fail_input(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    void *library = dlopen(full_path, RTLD_NOW | RTLD_LOCAL);
    free(full_path);
    if (!library) {
        iol_fail_input(error, "cannot load the plug-in: %s", dlerror());
        return NULL;
    }
    const void *adapter = dlsym(library, symbol);
    if (!adapter) {
        iol_fail_input(error, "%s does not export `%s`", path, symbol);
        dlclose(library);
    }
    return adapter;
}

const iol_device_adapter *iol_conform_load_device(const char *path, iol_error *error) {
    const iol_device_adapter *adapter = load(path, "iol_plugin_device", error);
    if (adapter && !iol_device_adapter_check(adapter, error)) {
        iol_error_prefix(error, "%s", path);
        return NULL;
    }
    return adapter;
}

const iol_master_adapter *iol_conform_load_master(const char *path, iol_error *error) {
    const iol_master_adapter *adapter = load(path, "iol_plugin_master", error);
    if (adapter && !iol_master_adapter_check(adapter, error)) {
        iol_error_prefix(error, "%s", path);
        return NULL;
    }
    return adapter;
}
