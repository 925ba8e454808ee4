#include "host/os/wait.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>

#include "host/base/error.h"

uint64_t iol_wall_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * IOL_SECOND + (uint64_t)now.tv_nsec;
}

struct timespec iol_timespec(uint64_t time_ns) {
    return (struct timespec){(time_t)(time_ns / IOL_SECOND), (long)(time_ns % IOL_SECOND)};
}

bool iol_poll(struct pollfd *descriptors, size_t count, uint64_t deadline_ns, iol_error *error) {
    uint64_t now_ns = iol_wall_ns();
    struct timespec timeout = iol_timespec(deadline_ns > now_ns ? deadline_ns - now_ns : 0);
    for (size_t i = 0; i < count; i++) {
        descriptors[i].revents = 0;
    }
    if (ppoll(descriptors, count, deadline_ns == IOL_NEVER ? NULL : &timeout, NULL) < 0 &&
        errno != EINTR) {
        return iol_fail(error, IOL_ERROR_SYSTEM, "cannot wait: %s", strerror(errno));
    }
    return true;
}

int iol_bell_open(iol_error *error) {
    int bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (bell < 0) {
        iol_error_set(error, IOL_ERROR_SYSTEM, "cannot make an eventfd: %s", strerror(errno));
    }
    return bell;
}

void iol_bell_ring(int bell) {
    int interrupted_errno = errno;
    eventfd_write(bell, 1);
    errno = interrupted_errno;
}

void iol_bell_silence(int bell) {
    eventfd_t rings;
    eventfd_read(bell, &rings);
}
