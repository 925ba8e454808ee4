#include <errno.h>
#include <linux/can.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "host/os/can_port.h"

static bool fail_at(const char *interface, iol_error *error) {
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: %s", interface,
                    errno == EAFNOSUPPORT || errno == EPROTONOSUPPORT
                        ? "this kernel has no SocketCAN"
                    : errno == ENODEV ? "no such CAN interface"
                                      : strerror(errno));
}

/* A full queue of the interface is ENOBUFS. */
static bool may_try_later(const iol_can_port *port, iol_error *error) {
    return errno == EAGAIN || errno == EINTR || errno == ENOBUFS ||
           fail_at(port->stream->name, error);
}

static bool send_frame(iol_can_port *port, const iol_can_frame *frame, bool *done,
                       iol_error *error) {
    struct can_frame raw = {.can_id = frame->id, .can_dlc = frame->length};
    memcpy(raw.data, frame->data, frame->length);
    *done = write(port->stream->descriptor, &raw, sizeof raw) >= 0;
    return *done || may_try_later(port, error);
}

static bool receive_frame(iol_can_port *port, iol_can_frame *frame, bool *done, iol_error *error) {
    struct can_frame raw;
    ssize_t count = 0;
    *done = false;
    while ((count = read(port->stream->descriptor, &raw, sizeof raw)) > 0) {
        /* The flags of extended, remote and error frames are above the identifier. */
        if (count == sizeof raw && raw.can_id <= IOL_CAN_MAX_ID &&
            raw.can_dlc <= IOL_CAN_MAX_DATA) {
            *frame = (iol_can_frame){.id = (uint16_t)raw.can_id, .length = raw.can_dlc};
            memcpy(frame->data, raw.data, raw.can_dlc);
            *done = true;
            return true;
        }
    }
    return count == 0 || may_try_later(port, error);
}

bool iol_socketcan_open(iol_can_port *port, const char *interface, iol_error *error) {
    int descriptor = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
    if (descriptor < 0) {
        return fail_at(interface, error);
    }
    /* Index 0 would mean every interface. */
    struct sockaddr_can address = {.can_family = AF_CAN,
                                   .can_ifindex = (int)if_nametoindex(interface)};
    if (address.can_ifindex == 0 ||
        bind(descriptor, (struct sockaddr *)&address, sizeof address) != 0) {
        fail_at(interface, error);
        close(descriptor);
        return false;
    }
    *port = (iol_can_port){.stream = iol_stream_adopt(descriptor, interface, error),
                           .send = send_frame,
                           .receive = receive_frame};
    return port->stream != NULL;
}
