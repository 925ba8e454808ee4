#include "host/os/tcp.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/base/parse.h"
#include "host/os/wait.h"

#define LOOPBACK "127.0.0.1"
#define SOCKET_FLAGS (SOCK_NONBLOCK | SOCK_CLOEXEC)
#define PORT_SIZE sizeof "65535"
#define NUMERIC_HOST_SIZE 64

static struct addrinfo *resolve(const char *address, iol_error *error) {
    const char *colon = strrchr(address, ':');
    size_t length = colon ? (size_t)(colon - address) : 0;
    uint64_t number = 0;
    char host[NI_MAXHOST] = LOOPBACK;
    if (!iol_parse_unsigned(colon ? colon + 1 : address, UINT16_MAX, &number, NULL) ||
        length >= sizeof host) {
        iol_fail_input(error, "'%s' is not HOST:PORT with a port up to 65535", address);
        return NULL;
    }
    size_t bracket = length > 2 && address[0] == '[' && address[length - 1] == ']';
    if (length > 0) {
        snprintf(host, sizeof host, "%.*s", (int)(length - 2 * bracket), address + bracket);
    }
    char port[PORT_SIZE];
    snprintf(port, sizeof port, "%u", (uint16_t)number);

    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    int status = getaddrinfo(host, port, &hints, &found);
    if (status != 0) {
        iol_error_set(error, IOL_ERROR_COMMUNICATION, "%s: %s", address, gai_strerror(status));
        return NULL;
    }
    return found;
}

static void format_address(const struct sockaddr_storage *address, socklen_t size, char *text) {
    char host[NUMERIC_HOST_SIZE] = "?";
    char port[PORT_SIZE] = "?";
    getnameinfo((const struct sockaddr *)address, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(text, IOL_ADDRESS_SIZE, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, port);
}

static iol_stream *adopt(int descriptor, const char *name, iol_error *error) {
    const int on = 1;
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(descriptor, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
    return iol_stream_adopt(descriptor, name, error);
}

/* These return 0 or an errno. */
typedef int socket_step(int descriptor, const struct addrinfo *address, uint32_t timeout_ms);

static int connect_to(int descriptor, const struct addrinfo *address, uint32_t timeout_ms) {
    if (connect(descriptor, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS) {
        return errno;
    }
    uint64_t deadline_ns = iol_wall_ns() + timeout_ms * IOL_MILLISECOND;
    struct pollfd state = {.fd = descriptor, .events = POLLOUT};
    while (!state.revents) {
        if (iol_wall_ns() >= deadline_ns || !iol_poll(&state, 1, deadline_ns, NULL)) {
            return ETIMEDOUT;
        }
    }
    int result = 0;
    socklen_t size = sizeof result;
    return getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &result, &size) == 0 ? result : errno;
}

static int listen_on(int descriptor, const struct addrinfo *address, uint32_t timeout_ms) {
    (void)timeout_ms;
    const int on = 1;
    setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    bool is_listening = bind(descriptor, address->ai_addr, address->ai_addrlen) == 0 &&
                        listen(descriptor, SOMAXCONN) == 0;
    return is_listening ? 0 : errno;
}

/* The socket of the first of the host's addresses for which the step works, or -1. */
static int open_socket(const char *address, socket_step *step, uint32_t timeout_ms,
                       iol_error *error) {
    struct addrinfo *found = resolve(address, error);
    int descriptor = -1;
    for (const struct addrinfo *each = found; each && descriptor < 0; each = each->ai_next) {
        descriptor = socket(each->ai_family, each->ai_socktype | SOCKET_FLAGS, each->ai_protocol);
        int cause = descriptor < 0 ? errno : step(descriptor, each, timeout_ms);
        if (cause != 0) {
            iol_error_set(error, IOL_ERROR_COMMUNICATION, "%s: %s", address, strerror(cause));
        }
        if (cause != 0 && descriptor >= 0) {
            close(descriptor);
            descriptor = -1;
        }
    }
    if (found) {
        freeaddrinfo(found);
    }
    return descriptor;
}

iol_stream *iol_tcp_connect(const char *address, uint32_t timeout_ms, iol_error *error) {
    int descriptor = open_socket(address, connect_to, timeout_ms, error);
    return descriptor < 0 ? NULL : adopt(descriptor, address, error);
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

iol_listener *iol_tcp_listen(const char *address, iol_error *error) {
    iol_listener *listener = calloc(1, sizeof *listener);
    if (!listener) {
        iol_fail_memory(error);
        return NULL;
    }
    listener->descriptor = open_socket(address, listen_on, 0, error);
    if (listener->descriptor < 0) {
        free(listener);
        return NULL;
    }
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof bound;
    getsockname(listener->descriptor, (struct sockaddr *)&bound, &size);
    format_address(&bound, size, listener->address);
    listener->is_loopback =
        starts_with(listener->address, "127.") || starts_with(listener->address, "[::1]");
    return listener;
}

void iol_listener_close(iol_listener *listener) {
    if (listener) {
        close(listener->descriptor);
        free(listener);
    }
}

bool iol_tcp_accept(iol_listener *listener, iol_stream **stream, iol_error *error) {
    struct sockaddr_storage peer = {0};
    socklen_t size = sizeof peer;
    int descriptor = accept4(listener->descriptor, (struct sockaddr *)&peer, &size, SOCKET_FLAGS);
    *stream = NULL;
    if (descriptor < 0) {
        return errno == EAGAIN || errno == EINTR || errno == ECONNABORTED ||
               iol_fail(error, IOL_ERROR_SYSTEM, "%s: %s", listener->address, strerror(errno));
    }
    char name[IOL_ADDRESS_SIZE];
    format_address(&peer, size, name);
    *stream = adopt(descriptor, name, error);
    return *stream != NULL;
}
