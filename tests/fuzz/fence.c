#include "tests/fuzz/fence.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/base/file.h"
#include "host/os/tcp.h"
#include "tests/fuzz/fuzz.h"

static const char *home;

void fence_raise(const char *folder) {
    home = folder;
    size_t size = 0;
    fuzz_check(!iol_file_read(IOLAB_SOURCE "/README.md", IOL_MEGABYTE, &size, NULL));
    fuzz_check(!iol_tcp_listen("127.0.0.1:0", NULL));
}

static int refuse(void) {
    errno = EACCES;
    return -1;
}

/* The folder has no links, so a path can leave it only by its start or by "..". */
static bool permits(const char *path) {
    size_t length = strlen(home);
    bool starts_inside =
        path[0] != '/' || (strncmp(path, home, length) == 0 && strchr("/", path[length]));
    return (starts_inside && !strstr(path, "..")) || refuse() == 0;
}

FILE *fenced_fopen(const char *path, const char *mode) {
    return permits(path) ? fopen(path, mode) : NULL;
}

int fenced_open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return permits(path) ? open(path, flags, mode) : -1;
}

DIR *fenced_opendir(const char *path) {
    return permits(path) ? opendir(path) : NULL;
}

int fenced_stat(const char *path, struct stat *status) {
    return permits(path) ? stat(path, status) : -1;
}

int fenced_lstat(const char *path, struct stat *status) {
    return permits(path) ? lstat(path, status) : -1;
}

int fenced_access(const char *path, int mode) {
    return permits(path) ? access(path, mode) : -1;
}

int fenced_mkdir(const char *path, mode_t mode) {
    return permits(path) ? mkdir(path, mode) : -1;
}

int fenced_unlink(const char *path) {
    return permits(path) ? unlink(path) : -1;
}

char *fenced_realpath(const char *path, char *resolved) {
    return permits(path) ? realpath(path, resolved) : NULL;
}

#define REFUSED(name)                                                                              \
    int name(void) {                                                                               \
        return refuse();                                                                           \
    }

REFUSED(fenced_socket)
REFUSED(fenced_getaddrinfo)
REFUSED(fenced_symlink)
REFUSED(fenced_posix_openpt)
REFUSED(fenced_sp_list_ports)
REFUSED(fenced_sp_get_port_by_name)
REFUSED(fenced_mosquitto_connect)
REFUSED(fenced_curl_easy_perform)

void *fenced_dlopen(void) {
    return NULL;
}
