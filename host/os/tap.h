/* A TAP interface: each read or write of its descriptor is one Ethernet frame. */
#ifndef IOLAB_HOST_OS_TAP_H
#define IOLAB_HOST_OS_TAP_H

#include "host/os/stream.h"

/* The name is cut to the system's 15 characters. The interface is down, and goes with the stream.
 * It needs CAP_NET_ADMIN, unless it was made for this user with `ip tuntap`. */
iol_stream *iol_tap_create(const char *name, iol_error *error);

void iol_tap_set_carrier(const iol_stream *tap, bool present);

#endif
