#undef _FORTIFY_SOURCE
#include "tests/host/os/mock_uart.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#define SYSFS_ENTRY "/sys/class/tty/pts/"
#define PATIENCE_MS 10000

mock_uart uart;

static int fail_with(int code) {
    errno = code;
    return -1;
}

static void note(const char *text) {
    size_t used = strlen(uart.log);
    snprintf(uart.log + used, sizeof uart.log - used, "%s", text);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

int statfs(const char *path, struct statfs *system) {
    *system = (struct statfs){0};
    return uart.is_present ? 0 : (int)syscall(SYS_statfs, path, system);
}

int lstat(const char *path, struct stat *status) {
    if (strncmp(path, SYSFS_ENTRY, strlen(SYSFS_ENTRY)) != 0) {
        return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
    }
    *status = (struct stat){.st_mode = S_IFLNK};
    return 0;
}

/* Its name in a library that was built against an older glibc. */
int old_lstat(int version, const char *path, struct stat *status) __asm__("__lxstat");
int old_lstat(int version, const char *path, struct stat *status) {
    (void)version;
    return lstat(path, status);
}

ssize_t readlink(const char *path, char *target, size_t size) {
    if (strncmp(path, SYSFS_ENTRY, strlen(SYSFS_ENTRY)) != 0) {
        return readlinkat(AT_FDCWD, path, target, size);
    }
    return snprintf(target, size, "../../devices/platform/mock/tty");
}

int tcgetattr(int descriptor, struct termios *mode) {
    if (!uart.is_present) {
        int (*real)(int, struct termios *) = NULL;
        *(void **)&real = dlsym(RTLD_NEXT, "tcgetattr");
        return real(descriptor, mode);
    }
    *mode = uart.mode;
    return uart.fault ? fail_with(uart.fault) : 0;
}

int tcsetattr(int descriptor, int when, const struct termios *mode) {
    if (!uart.is_present) {
        int (*real)(int, int, const struct termios *) = NULL;
        *(void **)&real = dlsym(RTLD_NEXT, "tcsetattr");
        return real(descriptor, when, mode);
    }
    speed_t before = cfgetospeed(&uart.mode);
    uart.mode = *mode;
    if (uart.lacks_com3 && cfgetospeed(mode) == B230400) {
        cfsetspeed(&uart.mode, before); /* as the kernel does, without an error */
    }
    return 0;
}

int tcdrain(int descriptor) {
    char text[sizeof "d-2147483648"];
    int count = 0;
    (void)descriptor;
    poll(&(struct pollfd){.fd = uart.far_end, .events = POLLIN}, 1, PATIENCE_MS);
    syscall(SYS_ioctl, uart.far_end, FIONREAD, &count);
    snprintf(text, sizeof text, "d%d", count);
    note(text);
    return 0;
}

int ioctl(int descriptor, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    switch (uart.is_present ? request : 0) {
    case TIOCMGET:
        *(int *)argument = uart.rts ? TIOCM_RTS : 0;
        return 0;
    case TIOCMBIS:
    case TIOCMBIC:
        if (*(int *)argument & TIOCM_RTS && uart.rts != (request == TIOCMBIS)) {
            uart.rts = !uart.rts;
            note(uart.rts ? "+" : "-");
        }
        return 0;
    case TIOCGSERIAL:
        *(struct serial_struct *)argument = (struct serial_struct){.flags = uart.driver_flags};
        return 0;
    case TIOCSSERIAL:
        uart.driver_flags = ((struct serial_struct *)argument)->flags;
        return 0;
    case TIOCSRS485:
        uart.rs485 = ((struct serial_rs485 *)argument)->flags &= uart.rs485_abilities;
        return uart.rs485_abilities ? 0 : fail_with(ENOTTY);
    default:
        return (int)syscall(SYS_ioctl, descriptor, request, argument);
    }
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
