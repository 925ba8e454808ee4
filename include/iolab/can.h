/* The simulator's CAN bus, with 11-bit identifiers. Frames are coded bit by bit, so that their
 * times include stuffing, and so that two nodes which send different data under one identifier
 * collide as they would on a wire: error frames, error counters, error passive, bus-off. */
#ifndef IOLAB_CAN_H
#define IOLAB_CAN_H

#include <iolab/backplane.h>
#include <iolab/sim.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iol_can_bus iol_can_bus;

/* 0 is IOL_BP_BITRATE. */
iol_can_bus *iol_can_bus_create(iol_sim *sim, uint32_t bits_per_second, iol_error *error);

/* Destroy what is on it first. */
void iol_can_bus_destroy(iol_can_bus *bus);
iol_sim *iol_can_bus_sim(const iol_can_bus *bus);

/* In frames per million. Members will be added, and 0 will be their default. */
typedef struct iol_can_faults {
    uint32_t lost_ppm;      /* the sender counts it as sent, but no node hears it */
    uint32_t doubled_ppm;   /* an error in its last bit: it is heard, and then sent again */
    uint32_t destroyed_ppm; /* an error frame ends it, and it is sent again */
} iol_can_faults;

void iol_can_bus_set_faults(iol_can_bus *bus, iol_can_faults faults);

/* Members will be added. */
typedef struct iol_can_counters {
    uint64_t frames;
    uint64_t busy_ns;
    uint64_t lost;
    uint64_t doubled;
    uint64_t collisions;
    uint64_t error_frames;
    uint64_t bus_offs;
} iol_can_counters;

const iol_can_counters *iol_can_bus_counters(const iol_can_bus *bus);

/* Sees each frame that is heard, as it ends, without acknowledging it. NULL for none. */
typedef void iol_can_monitor(void *user, uint64_t time_ns, const iol_can_frame *frame);
void iol_can_bus_set_monitor(iol_can_bus *bus, iol_can_monitor *monitor, void *user);

#define IOL_CAN_MAILBOXES 16 /* private */

/* A CAN controller: for a module's firmware of yours, or a way to a real bus. It is the caller's,
 * begins zeroed but for its first three members, and stays in place while it is attached. Its
 * callbacks must not attach or detach nodes. */
typedef struct iol_can_node {
    /* Asked before each arbitration, after iol_can_node_wake() and for as long as it has frames in
     * its mailboxes. `waiting` is the identifier of the frame that it gave last and that has not
     * left yet, or IOL_CAN_NO_ID. A frame given now goes before that one. */
    bool (*transmit)(void *user, uint16_t waiting, iol_can_frame *frame);
    void (*receive)(void *user, const iol_can_frame *frame);
    void *user;

    /* To be read: above 127 the node is error passive, and above 255 transmit errors bus-off. It
     * then rejoins after 128 times 11 recessive bits. */
    unsigned transmit_errors;
    unsigned receive_errors;

    /* private */
    iol_can_bus *bus;
    struct iol_can_node *next;
    iol_can_frame mailboxes[IOL_CAN_MAILBOXES];
    uint64_t resume_ns;
    uint8_t queued;
    uint8_t role;
    bool awake;
} iol_can_node;

void iol_can_node_attach(iol_can_node *node, iol_can_bus *bus);

/* Drops its frames, also one that is on its way. Harmless for one that is not attached. */
void iol_can_node_detach(iol_can_node *node);

/* It may have something to send. */
void iol_can_node_wake(iol_can_node *node);

#ifdef __cplusplus
}
#endif
#endif
