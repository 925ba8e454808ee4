#include "host/os/can_port.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/parse.h"

#define SOCKETCAN "socketcan:"
#define SLCAN "slcan:"

static bool open_slcan(iol_can_port *port, const char *target, iol_error *error) {
    const char *at = strrchr(target, '@');
    uint64_t baud = 0;
    if (at && !iol_parse_unsigned(at + 1, UINT32_MAX, &baud, error)) {
        return iol_fail_in(error, "the baud rate");
    }
    char *path = strndup(target, at ? (size_t)(at - target) : strlen(target));
    bool ok = path ? iol_slcan_open(port, path, (uint32_t)baud, error) : iol_fail_memory(error);
    free(path);
    return ok;
}

bool iol_can_port_open(iol_can_port *port, const char *url, iol_error *error) {
    *port = (iol_can_port){0};
    if (strncmp(url, SOCKETCAN, strlen(SOCKETCAN)) == 0) {
        return iol_socketcan_open(port, url + strlen(SOCKETCAN), error);
    }
    if (strncmp(url, SLCAN, strlen(SLCAN)) == 0) {
        return open_slcan(port, url + strlen(SLCAN), error);
    }
    return iol_fail_input(error, "\"%s\" is no bus: write socketcan:INTERFACE or slcan:PORT[@BAUD]",
                          url);
}

void iol_can_port_close(iol_can_port *port) {
    if (port->leave) {
        port->leave(port);
    }
    iol_stream_close(port->stream);
    *port = (iol_can_port){0};
}
