#include "host/os/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/vfs.h>
#include <termios.h>
#include <unistd.h>

#define OPEN_FLAGS (O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)

enum {
    DEFAULT_DATA_BITS = 8,
    DEFAULT_STOP_BITS = 1
};

static bool fail_at(const char *path, iol_error *error) {
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: %s", path, strerror(errno));
}

static bool make_raw(int descriptor) {
    struct termios mode;
    if (tcgetattr(descriptor, &mode) != 0) {
        return false;
    }
    cfmakeraw(&mode);
    return tcsetattr(descriptor, TCSANOW, &mode) == 0;
}

static bool lock(const iol_stream *stream, iol_error *error) {
    return flock(stream->descriptor, LOCK_EX | LOCK_NB) == 0 ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: another program is using it",
                    stream->name);
}

/* libserialport knows only ports that sysfs lists, which ptys are not. */
static bool is_pty(const char *path) {
    struct statfs system;
    return statfs(path, &system) == 0 && system.f_type == DEVPTS_SUPER_MAGIC;
}

static iol_stream *open_pty(const char *path, iol_error *error) {
    int descriptor = open(path, OPEN_FLAGS);
    if (descriptor < 0) {
        fail_at(path, error);
        return NULL;
    }
    return iol_stream_adopt(descriptor, path, error);
}

static void release_port(iol_stream *stream) {
    close(stream->descriptor);
    sp_close(stream->port);
    sp_free_port(stream->port);
}

static iol_stream *open_port(const char *path, iol_error *error) {
    char target[PATH_MAX];
    struct sp_port *port = NULL;
    if (!realpath(path, target)) {
        fail_at(path, error);
        return NULL;
    }
    if (sp_get_port_by_name(target, &port) != SP_OK) {
        iol_error_set(error, IOL_ERROR_COMMUNICATION, "%s: not a serial port", path);
        return NULL;
    }
    /* The stream gets a descriptor of its own, so that each side closes one. */
    int handle = -1;
    int descriptor = -1;
    iol_stream *stream = NULL;
    if (sp_open(port, SP_MODE_READ_WRITE) != SP_OK || sp_get_port_handle(port, &handle) != SP_OK ||
        fcntl(handle, F_SETFD, FD_CLOEXEC) != 0 ||
        (descriptor = fcntl(handle, F_DUPFD_CLOEXEC, 0)) < 0) {
        fail_at(path, error);
    } else {
        stream = iol_stream_adopt(descriptor, path, error);
    }
    if (!stream) {
        sp_close(port);
        sp_free_port(port);
        return NULL;
    }
    stream->port = port;
    stream->release = release_port;
    return stream;
}

bool iol_serial_configure(iol_stream *stream, const iol_serial_settings *settings,
                          iol_error *error) {
    static const enum sp_parity parities[] = {
        [IOL_PARITY_NONE] = SP_PARITY_NONE,
        [IOL_PARITY_EVEN] = SP_PARITY_EVEN,
        [IOL_PARITY_ODD] = SP_PARITY_ODD,
    };
    struct sp_port *port = stream->port;
    if (!port) {
        return make_raw(stream->descriptor) || fail_at(stream->name, error);
    }
    uint32_t baud = settings->baud ? settings->baud : IOL_SERIAL_DEFAULT_BAUD;
    if (baud > INT_MAX || sp_set_baudrate(port, (int)baud) != SP_OK) {
        return iol_fail_input(error, "%s cannot run at %u baud", stream->name, baud);
    }
    int data_bits = settings->data_bits ? settings->data_bits : DEFAULT_DATA_BITS;
    int stop_bits = settings->stop_bits ? settings->stop_bits : DEFAULT_STOP_BITS;
    enum sp_flowcontrol flow = settings->rts_cts ? SP_FLOWCONTROL_RTSCTS : SP_FLOWCONTROL_NONE;
    if (sp_set_bits(port, data_bits) != SP_OK || sp_set_stopbits(port, stop_bits) != SP_OK ||
        sp_set_parity(port, parities[settings->parity]) != SP_OK ||
        sp_set_flowcontrol(port, flow) != SP_OK) {
        return iol_fail_input(error, "%s does not take this frame format or flow control",
                              stream->name);
    }
    return true;
}

iol_stream *iol_serial_open(const char *path, const iol_serial_settings *settings,
                            iol_error *error) {
    iol_stream *stream = is_pty(path) ? open_pty(path, error) : open_port(path, error);
    if (!stream || !lock(stream, error) || !iol_serial_configure(stream, settings, error)) {
        iol_stream_close(stream);
        return NULL;
    }
    tcflush(stream->descriptor, TCIFLUSH);
    return stream;
}

void iol_serial_free_list(char **paths) {
    for (size_t i = 0; paths && paths[i]; i++) {
        free(paths[i]);
    }
    free(paths);
}

char **iol_serial_list(iol_error *error) {
    struct sp_port **ports = NULL;
    if (sp_list_ports(&ports) != SP_OK) {
        iol_error_set(error, IOL_ERROR_SYSTEM, "cannot list the serial ports");
        return NULL;
    }
    size_t count = 0;
    while (ports[count]) {
        count++;
    }
    char **paths = calloc(count + 1, sizeof *paths);
    for (size_t i = 0; paths && i < count; i++) {
        if (!(paths[i] = strdup(sp_get_port_name(ports[i])))) {
            iol_serial_free_list(paths);
            paths = NULL;
        }
    }
    sp_free_port_list(ports);
    if (!paths) {
        iol_fail_memory(error);
    }
    return paths;
}

static void release_pty(iol_stream *stream) {
    close(stream->far_end);
    close(stream->descriptor);
}

iol_stream *iol_pty_create(iol_error *error) {
    char path[PATH_MAX];
    int near_end = posix_openpt(OPEN_FLAGS);
    /* With the far end held open, the near end does not hang up between two users. */
    int far_end = -1;
    iol_stream *stream = NULL;
    if (near_end >= 0 && grantpt(near_end) == 0 && unlockpt(near_end) == 0 &&
        ptsname_r(near_end, path, sizeof path) == 0 && (far_end = open(path, OPEN_FLAGS)) >= 0 &&
        make_raw(far_end)) {
        stream = iol_stream_adopt(near_end, path, error);
    } else {
        iol_error_set(error, IOL_ERROR_SYSTEM, "cannot make a pty: %s", strerror(errno));
        if (near_end >= 0) {
            close(near_end);
        }
    }
    if (stream) {
        stream->far_end = far_end;
        stream->release = release_pty;
    } else if (far_end >= 0) {
        close(far_end);
    }
    return stream;
}
