/* Parameters by their IODD, for both interfaces. All of these need the turn, and wait. */
#ifndef IOLAB_HOST_GATEWAY_ACCESS_H
#define IOLAB_HOST_GATEWAY_ACCESS_H

#include "host/gateway/rest.h"

/* Where the device has no subindex access, an item is taken from the whole parameter, or put into
 * it. Without a `variable`, index and subindex go to the device as they are. */
bool iol_access_read(iol_gateway_port *port, const iol_iodd *iodd,
                     const iol_iodd_parameter *parameter, iol_iodd_data *data, iol_fault *fault);
bool iol_access_write(iol_gateway_port *port, const iol_iodd *iodd,
                      const iol_iodd_parameter *parameter, const iol_iodd_data *data,
                      iol_fault *fault);

/* Refuses as for a device that has answered with that iol_isdu_error. Does not wait. */
bool iol_access_refuse(const iol_iodd *iodd, uint16_t isdu_error, iol_fault *fault);

#endif
