#include "host/backplane/can_bridge.h"

#include <stdlib.h>

#include "host/os/can_port.h"

#define QUEUE_SIZE 512
#define RETRY_NS (250 * IOL_MICROSECOND)

typedef struct queue {
    iol_can_frame frames[QUEUE_SIZE];
    size_t first;
    size_t count;
} queue;

struct iol_can_bridge {
    iol_can_port port;
    iol_can_node node;
    iol_sim *sim;
    iol_loop *loop;
    iol_watch watch;
    iol_timer *timer;
    queue inward;
    queue outward;
    iol_error error;
};

/* A frame without room is lost, which the protocol bears. */
static void push(queue *self, const iol_can_frame *frame) {
    if (self->count < QUEUE_SIZE) {
        self->frames[(self->first + self->count++) % QUEUE_SIZE] = *frame;
    }
}

static void pop(queue *self) {
    self->first = (self->first + 1) % QUEUE_SIZE;
    self->count--;
}

static void give_up(iol_can_bridge *self) {
    iol_loop_remove(self->loop, &self->watch);
    iol_loop_stop(self->loop);
}

static void send_outward(void *user) {
    iol_can_bridge *self = user;
    for (bool done = true; done && self->outward.count > 0 && !self->error.kind;) {
        if (!self->port.send(&self->port, &self->outward.frames[self->outward.first], &done,
                             &self->error)) {
            give_up(self);
        } else if (done) {
            pop(&self->outward);
        } else {
            iol_timer_set(self->timer, iol_sim_now_ns(self->sim) + RETRY_NS);
        }
    }
}

static void on_ready(void *user) {
    iol_can_bridge *self = user;
    bool ok = iol_stream_flush(self->port.stream, &self->error);
    iol_can_frame frame;
    bool done = false;
    while (ok && (ok = self->port.receive(&self->port, &frame, &done, &self->error)) && done) {
        push(&self->inward, &frame);
    }
    iol_can_node_wake(&self->node);
    if (!ok) {
        give_up(self);
    }
}

static bool transmit(void *user, uint16_t waiting, iol_can_frame *frame) {
    queue *inward = &((iol_can_bridge *)user)->inward;
    if (waiting != IOL_CAN_NO_ID || inward->count == 0) {
        return false;
    }
    *frame = inward->frames[inward->first];
    pop(inward);
    return true;
}

static void receive(void *user, const iol_can_frame *frame) {
    push(&((iol_can_bridge *)user)->outward, frame);
    send_outward(user);
}

iol_can_bridge *iol_can_bridge_create(iol_can_bus *bus, iol_loop *loop, const char *url,
                                      iol_error *error) {
    iol_can_bridge *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->sim = iol_can_bus_sim(bus);
    self->loop = loop;
    if (!(self->timer = iol_timer_create(self->sim, send_outward, self, error)) ||
        !iol_can_port_open(&self->port, url, error)) {
        iol_can_bridge_destroy(self);
        return NULL;
    }
    self->watch = (iol_watch){.stream = self->port.stream, .ready = on_ready, .user = self};
    self->node = (iol_can_node){.transmit = transmit, .receive = receive, .user = self};
    iol_loop_add(loop, &self->watch);
    iol_can_node_attach(&self->node, bus);
    return self;
}

void iol_can_bridge_destroy(iol_can_bridge *bridge) {
    if (bridge) {
        iol_can_node_detach(&bridge->node);
        iol_loop_remove(bridge->loop, &bridge->watch);
        iol_can_port_close(&bridge->port);
        iol_timer_destroy(bridge->timer);
        free(bridge);
    }
}

bool iol_can_bridge_check(const iol_can_bridge *bridge, iol_error *error) {
    return !bridge->error.kind || iol_fail(error, bridge->error.kind, "%s", bridge->error.message);
}
