/* Where test devices are: the URLs of iol_client_open(). */
#ifndef IOLAB_HOST_CONTROL_URL_H
#define IOLAB_HOST_CONTROL_URL_H

#include <limits.h>
#include <stdint.h>

#include "host/base/error.h"

typedef enum iol_transport {
    IOL_TRANSPORT_SIM,
    IOL_TRANSPORT_SERIAL,
    IOL_TRANSPORT_TCP,
} iol_transport;

typedef struct iol_url {
    iol_transport transport;
    char place[PATH_MAX]; /* the path, or HOST:PORT */
    uint32_t baud;        /* this and the next two are 0 unless given */
    uint32_t timeout_ms;
    uint16_t polynomial;
    uint8_t devices;
} iol_url;

bool iol_url_parse(const char *text, iol_url *url, iol_error *error);

#endif
