#include "host/gateway/access.h"
#include "host/iodd/packing.h"

#include <string.h>

bool iol_rest_need_device(const iol_gateway_port *port, iol_fault *fault) {
    if (!iol_rest_is_io_link(&port->settings.config)) {
        return iol_refuse(fault, IOL_CODE_NOT_IO_LINK, "the port of %s is not in an IO-Link mode",
                          port->settings.alias);
    }
    return iol_port_has_device(port) ||
           iol_refuse(fault, IOL_CODE_NO_DEVICE, "no device communicates at %s",
                      port->settings.alias);
}

bool iol_access_refuse(const iol_iodd *iodd, uint16_t isdu_error, iol_fault *fault) {
    const char *name =
        iodd ? iol_iodd_error_name(iodd, isdu_error) : iol_isdu_error_name(isdu_error);
    fault->isdu_error = isdu_error;
    fault->isdu_error_name = name ? name : "an error of the vendor's";
    return iol_refuse(fault, IOL_CODE_ISDU_ERROR, "%s (0x%04X)", fault->isdu_error_name,
                      isdu_error);
}

bool iol_rest_transfer(iol_gateway_port *port, const iol_iodd *iodd, iol_request *request,
                       iol_fault *fault) {
    if (!iol_rest_need_device(port, fault)) {
        return false;
    }
    if (request->index > IOL_INDEX_SYSTEM_COMMAND &&
        !(port->status.identity.capability & IOL_CAPABILITY_ISDU)) {
        return iol_refuse(fault, IOL_CODE_NO_ISDU,
                          "the device has no ISDUs, and so no index past 2");
    }
    uint16_t error = iol_port_transfer(port, request);
    if (error == IOL_ISDU_COMMUNICATION || error == IOL_SMI_DEVICE_NOT_ACCESSIBLE) {
        return iol_refuse(fault, IOL_CODE_NO_DEVICE, "the device at %s no longer communicates",
                          port->settings.alias);
    }
    if (error != IOL_ISDU_OK) {
        iol_access_refuse(iodd, error, fault);
        return iol_fail_in(&fault->error, "%s index %u.%u", request->write ? "writing" : "reading",
                           request->index, request->subindex);
    }
    return true;
}

/* The item, if the device gives it only as a part of the whole. */
static const iol_iodd_item *enclosed_item(const iol_iodd_parameter *parameter) {
    const iol_iodd_variable *variable = parameter->variable;
    if (!variable || parameter->subindex == 0 || !variable->packed || variable->subindex_access) {
        return NULL;
    }
    return iol_iodd_item_at(variable, parameter->subindex);
}

static bool read_whole(iol_gateway_port *port, const iol_iodd *iodd,
                       const iol_iodd_variable *variable, iol_request *request, iol_fault *fault) {
    *request = (iol_request){.index = variable->index};
    return iol_rest_transfer(port, iodd, request, fault) &&
           (request->length == variable->length ||
            iol_refuse(fault, IOL_CODE_NO_IODD, "index %u has %u octets, but its IODD says %u",
                       variable->index, request->length, variable->length));
}

static iol_iodd_parameter as_it_is_now(const iol_gateway_port *port,
                                       const iol_iodd_parameter *parameter) {
    iol_iodd_parameter now = *parameter;
    now.variable = now.variable ? iol_iodd_layout(now.variable, iol_port_iodd_state(port)) : NULL;
    return now;
}

bool iol_access_read(iol_gateway_port *port, const iol_iodd *iodd,
                     const iol_iodd_parameter *parameter, iol_iodd_data *data, iol_fault *fault) {
    iol_iodd_parameter now = as_it_is_now(port, parameter);
    const iol_iodd_item *item = enclosed_item(&now);
    iol_request request = {.index = now.index, .subindex = now.subindex};
    if (item ? !read_whole(port, iodd, now.variable, &request, fault)
             : !iol_rest_transfer(port, iodd, &request, fault)) {
        return false;
    }
    if (item) {
        iol_iodd_extract(now.variable, item, request.data, data);
    } else {
        memcpy(data->octets, request.data, request.length);
        data->length = request.length;
    }
    return true;
}

static bool write_item(iol_gateway_port *port, const iol_iodd *iodd,
                       const iol_iodd_variable *variable, const iol_iodd_item *item,
                       const iol_iodd_data *data, iol_fault *fault) {
    uint16_t error = iol_iodd_validate(variable, item->subindex, data->octets, data->length);
    if (error != IOL_ISDU_OK) {
        return iol_access_refuse(iodd, error, fault);
    }
    iol_request request;
    if (!read_whole(port, iodd, variable, &request, fault)) {
        return false;
    }
    iol_iodd_insert(variable, item, data->octets, data->length, request.data);
    request.write = true;
    return iol_rest_transfer(port, iodd, &request, fault);
}

bool iol_access_write(iol_gateway_port *port, const iol_iodd *iodd,
                      const iol_iodd_parameter *parameter, const iol_iodd_data *data,
                      iol_fault *fault) {
    iol_iodd_parameter now = as_it_is_now(port, parameter);
    const iol_iodd_item *item = enclosed_item(&now);
    if (item) {
        iol_port_claim(port);
        bool ok = write_item(port, iodd, now.variable, item, data, fault);
        iol_port_unclaim(port);
        return ok;
    }
    iol_request request = {.index = now.index,
                           .subindex = now.subindex,
                           .write = true,
                           .length = (uint8_t)data->length};
    memcpy(request.data, data->octets, data->length);
    return iol_rest_transfer(port, iodd, &request, fault);
}
