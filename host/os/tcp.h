/* TCP connections, as streams. An address is HOST:PORT or [IPV6]:PORT; PORT or :PORT alone means
 * loopback. */
#ifndef IOLAB_HOST_OS_TCP_H
#define IOLAB_HOST_OS_TCP_H

#include "host/os/stream.h"

#define IOL_ADDRESS_SIZE 96

iol_stream *iol_tcp_connect(const char *address, uint32_t timeout_ms, iol_error *error);

typedef struct iol_listener {
    int descriptor;                 /* readable when a connection waits */
    char address[IOL_ADDRESS_SIZE]; /* in numbers, with the port that the system chose for 0 */
    bool is_loopback;
} iol_listener;

/* NULL is accepted by the second. */
iol_listener *iol_tcp_listen(const char *address, iol_error *error);
void iol_listener_close(iol_listener *listener);

/* Does not block: `*stream` is NULL if no connection waits. */
bool iol_tcp_accept(iol_listener *listener, iol_stream **stream, iol_error *error);

#endif
