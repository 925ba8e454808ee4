/* Looking for test devices on several ports at once. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include <iolab/client.h>

#include "host/base/error.h"
#include "host/os/serial.h"

#define SCAN_TIMEOUT_MS 500

typedef struct prober {
    pthread_t thread;
    bool is_running;
} prober;

static void *probe(void *user) {
    iol_scanned_port *port = user;
    const iol_client_options options = {.timeout_ms = SCAN_TIMEOUT_MS};
    iol_error error;
    iol_client *client = iol_client_open(port->url, &options, &error);
    if (!client || !iol_client_list(client, port->devices, &port->device_count, &error)) {
        port->device_count = 0;
        port->error = error;
    }
    iol_client_close(client);
    return NULL;
}

static bool prepare(const char *const *urls, size_t count, iol_scan *scan) {
    scan->ports = calloc(count, sizeof *scan->ports);
    for (size_t i = 0; scan->ports && i < count; i++) {
        iol_scanned_port *port = &scan->ports[scan->port_count++];
        port->url = strdup(urls[i]);
        port->devices = calloc(IOL_CONTROL_MAX_ID, sizeof *port->devices);
        if (!port->url || !port->devices) {
            return false;
        }
    }
    return scan->ports != NULL;
}

bool iol_scan_ports(const char *const *urls, size_t count, iol_scan *scan, iol_error *error) {
    *scan = (iol_scan){0};
    if (count == 0) {
        return true;
    }
    prober *probers = calloc(count, sizeof *probers);
    if (!probers || !prepare(urls, count, scan)) {
        free(probers);
        return iol_fail_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        probers[i].is_running =
            pthread_create(&probers[i].thread, NULL, probe, &scan->ports[i]) == 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (probers[i].is_running) {
            pthread_join(probers[i].thread, NULL);
        } else {
            probe(&scan->ports[i]);
        }
    }
    free(probers);
    return true;
}

bool iol_scan_machine(iol_scan *scan, iol_error *error) {
    *scan = (iol_scan){0};
    char **paths = iol_serial_list(error);
    size_t count = 0;
    while (paths && paths[count]) {
        count++;
    }
    bool is_done = paths && iol_scan_ports((const char *const *)paths, count, scan, error);
    iol_serial_free_list(paths);
    return is_done;
}

void iol_scan_free(iol_scan *scan) {
    for (size_t i = 0; i < scan->port_count; i++) {
        free(scan->ports[i].url);
        free(scan->ports[i].devices);
    }
    free(scan->ports);
    *scan = (iol_scan){0};
}
