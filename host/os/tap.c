#include "host/os/tap.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

iol_stream *iol_tap_create(const char *name, iol_error *error) {
    struct ifreq request = {.ifr_flags = IFF_TAP | IFF_NO_PI};
    snprintf(request.ifr_name, sizeof request.ifr_name, "%s", name);
    int descriptor = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (descriptor >= 0 && ioctl(descriptor, TUNSETIFF, &request) == 0) {
        return iol_stream_adopt(descriptor, request.ifr_name, error);
    }
    iol_error_set(error, IOL_ERROR_SYSTEM, "cannot make the TAP interface %s: %s%s",
                  request.ifr_name, strerror(errno),
                  errno == EPERM || errno == EACCES ? " (it needs CAP_NET_ADMIN)" : "");
    if (descriptor >= 0) {
        close(descriptor);
    }
    return NULL;
}

/* Before Linux 5.0 this fails, and the carrier is always there. */
void iol_tap_set_carrier(const iol_stream *tap, bool present) {
    int carrier = present;
    ioctl(tap->descriptor, TUNSETCARRIER, &carrier);
}
