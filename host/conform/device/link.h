/* How the tester reaches the device: on a simulated wire, or through a serial port. */
#ifndef IOLAB_HOST_CONFORM_DEVICE_LINK_H
#define IOLAB_HOST_CONFORM_DEVICE_LINK_H

#include "host/conform/plug.h"
#include "host/os/serial_line.h"

typedef struct iol_dtu_reply {
    uint8_t octets[2 * IOL_MAX_BURST];
    size_t length;
    const char *flaw; /* that the octets do not show, or NULL */
} iol_dtu_reply;

typedef struct iol_dtu_link iol_dtu_link;
struct iol_dtu_link {
    uint64_t (*now_ns)(iol_dtu_link *link);
    void (*wait_until)(iol_dtu_link *link, uint64_t time_ns);
    /* Returns once the device can listen. */
    void (*wake_up)(iol_dtu_link *link);
    /* Sends, and waits for the reply or until none can come any more. */
    void (*exchange)(iol_dtu_link *link, iol_rate rate, const uint8_t *message, size_t length,
                     size_t reply_length, iol_dtu_reply *reply);

    /* Only a simulated device has one. Only then is timing exact, and the supply switched. */
    iol_plug *plug;
    uint64_t shortest_cycle_ns;
};

/* These last as long as the trial. */
iol_dtu_link *iol_dtu_link_wire(iol_trial *trial, const iol_adapter *device);
iol_dtu_link *iol_dtu_link_serial(iol_trial *trial, iol_serial_line *line, uint64_t cycle_ns,
                                  uint64_t latency_ns);

#endif
