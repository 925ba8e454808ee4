/* The simulator's insides, for the parts that are on its hot path. */
#ifndef IOLAB_HOST_SIM_CLOCK_H
#define IOLAB_HOST_SIM_CLOCK_H

#include <iolab/sim.h>

struct iol_timer {
    iol_sim *sim;
    uint64_t due_ns;
    size_t place; /* in the heap */
    void (*fire)(void *user);
    void (*before_run)(void *user); /* may be NULL */
    void *user;
    struct iol_timer *older;
};

struct iol_sim {
    uint64_t now_ns;
    uint64_t random_state;
    bool stopped;
    /* Every timer is always in the heap, idle ones at IOL_NEVER, so setting one cannot fail. */
    iol_timer **heap;
    size_t count;
    iol_timer *newest;
};

#endif
