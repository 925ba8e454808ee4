#include "host/os/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <linux/magic.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/vfs.h>
#include <termios.h>
#include <unistd.h>

#define OPEN_FLAGS (O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)

enum {
    DEFAULT_DATA_BITS = 8,
    DEFAULT_STOP_BITS = 1,
    BAUD_TOLERANCE_PERCENT = 3
};

static bool fail_at(const char *path, iol_error *error) {
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: %s", path, strerror(errno));
}

/* Only SP_ERR_FAIL comes with an errno. */
static bool check(enum sp_return result, const char *path, iol_error *error) {
    if (result == SP_ERR_MEM) {
        return iol_fail_memory(error);
    }
    if (result == SP_ERR_FAIL && errno == EACCES) {
        return iol_fail(error, IOL_ERROR_COMMUNICATION,
                        "%s: permission denied; serial ports belong to the group dialout", path);
    }
    if (result == SP_ERR_FAIL) {
        return fail_at(path, error);
    }
    return result >= SP_OK ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: not a serial port", path);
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
    if (!check(sp_get_port_by_name(target, &port), path, error)) {
        return NULL;
    }
    if (!check(sp_open(port, SP_MODE_READ_WRITE), path, error)) {
        sp_free_port(port);
        return NULL;
    }
    /* The stream gets a descriptor of its own, so that each side closes one. */
    int handle = -1;
    int descriptor = -1;
    iol_stream *stream = NULL;
    if (sp_get_port_handle(port, &handle) != SP_OK || fcntl(handle, F_SETFD, FD_CLOEXEC) != 0 ||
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

/* All at once, since each change is a round trip to a USB adapter. A driver that cannot do a rate
 * takes another without a word, so it is read back. */
static bool set_format(iol_stream *stream, struct sp_port_config *config,
                       const iol_serial_settings *settings, iol_error *error) {
    static const enum sp_parity parities[] = {
        [IOL_PARITY_NONE] = SP_PARITY_NONE,
        [IOL_PARITY_EVEN] = SP_PARITY_EVEN,
        [IOL_PARITY_ODD] = SP_PARITY_ODD,
    };
    int64_t baud = settings->baud ? settings->baud : IOL_SERIAL_DEFAULT_BAUD;
    int actual = 0;
    sp_set_config_baudrate(config, baud < INT_MAX ? (int)baud : INT_MAX);
    sp_set_config_bits(config, settings->data_bits ? settings->data_bits : DEFAULT_DATA_BITS);
    sp_set_config_stopbits(config, settings->stop_bits ? settings->stop_bits : DEFAULT_STOP_BITS);
    sp_set_config_parity(config, parities[settings->parity]);
    sp_set_config_xon_xoff(config, SP_XONXOFF_DISABLED);
    enum sp_return result = sp_set_config(stream->port, config);
    if (result == SP_ERR_ARG || result == SP_ERR_SUPP ||
        (result == SP_ERR_FAIL && errno == EINVAL)) {
        return iol_fail_input(error, "%s does not take this rate or frame format", stream->name);
    }
    if (!check(result, stream->name, error) ||
        !check(sp_get_config(stream->port, config), stream->name, error)) {
        return false;
    }
    sp_get_config_baudrate(config, &actual);
    return actual < 0 || 100 * llabs(actual - baud) <= BAUD_TOLERANCE_PERCENT * baud ||
           iol_fail_input(error, "%s cannot run at %lld baud", stream->name, (long long)baud);
}

/* libserialport never has parity checked, and its 0.1.1 puts CRTSCTS in the wrong word. */
static bool set_handling(iol_stream *stream, const iol_serial_settings *settings,
                         iol_error *error) {
    const tcflag_t dropping = INPCK | IGNPAR | IGNBRK;
    struct termios mode;
    if (tcgetattr(stream->descriptor, &mode) != 0) {
        return fail_at(stream->name, error);
    }
    mode.c_iflag = (mode.c_iflag & ~dropping) | (settings->drops_damaged ? dropping : 0);
    mode.c_cflag = (mode.c_cflag & ~CRTSCTS) | (settings->rts_cts ? CRTSCTS : 0);
    return tcsetattr(stream->descriptor, TCSANOW, &mode) == 0 || fail_at(stream->name, error);
}

bool iol_serial_configure(iol_stream *stream, const iol_serial_settings *settings,
                          iol_error *error) {
    struct sp_port_config *config = NULL;
    if (!stream->port) {
        return make_raw(stream->descriptor) || fail_at(stream->name, error);
    }
    if (sp_new_config(&config) != SP_OK) {
        return iol_fail_memory(error);
    }
    bool is_set = set_format(stream, config, settings, error);
    sp_free_config(config);
    return is_set && set_handling(stream, settings, error);
}

void iol_serial_hurry(iol_stream *stream) {
    struct serial_struct driver = {0};
    if (stream->port && ioctl(stream->descriptor, TIOCGSERIAL, &driver) == 0) {
        driver.flags |= (int)ASYNC_LOW_LATENCY;
        ioctl(stream->descriptor, TIOCSSERIAL, &driver);
    }
}

/* sp_set_rts() would set the whole port up anew, which takes too long after a message. */
bool iol_serial_set_rts(iol_stream *stream, bool asserted, iol_error *error) {
    int rts = TIOCM_RTS;
    return !stream->port || ioctl(stream->descriptor, asserted ? TIOCMBIS : TIOCMBIC, &rts) == 0 ||
           fail_at(stream->name, error);
}

bool iol_serial_drain(iol_stream *stream, iol_error *error) {
    return !stream->port || check(sp_drain(stream->port), stream->name, error);
}

bool iol_serial_start_automatic_rts(iol_stream *stream, bool asserted) {
    const uint32_t wanted =
        SER_RS485_ENABLED | (asserted ? SER_RS485_RTS_ON_SEND : SER_RS485_RTS_AFTER_SEND);
    struct serial_rs485 mode = {.flags = wanted};
    if (!stream->port || ioctl(stream->descriptor, TIOCSRS485, &mode) != 0) {
        return false;
    }
    if ((mode.flags & wanted) != wanted) { /* the driver has left out what it cannot do */
        iol_serial_stop_automatic_rts(stream);
        return false;
    }
    return true;
}

void iol_serial_stop_automatic_rts(iol_stream *stream) {
    ioctl(stream->descriptor, TIOCSRS485, &(struct serial_rs485){0});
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
