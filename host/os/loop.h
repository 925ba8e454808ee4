/* Runs a simulator at the pace of the wall clock, and serves descriptors between its events. The
 * simulator's timers are the loop's timers, also where nothing is simulated. */
#ifndef IOLAB_HOST_OS_LOOP_H
#define IOLAB_HOST_OS_LOOP_H

#include <iolab/sim.h>

#include "host/os/stream.h"

typedef struct iol_loop iol_loop;

/* 0 is the default of each. */
typedef struct iol_pace {
    double speed; /* simulated seconds for each real one; 1 */
    /* How late an event may run, so that several share one wake-up; 1 ms. */
    uint64_t slack_ns;
} iol_pace;

/* A machine that cannot keep the pace lets simulated time fall behind, and still serves its
 * descriptors. The simulator stays the caller's. */
iol_loop *iol_loop_create(iol_sim *sim, iol_pace pace, iol_error *error);
void iol_loop_destroy(iol_loop *loop);

/* It is the caller's, and stays in place until it is removed or the loop is destroyed. */
typedef struct iol_watch {
    iol_stream *stream; /* watched for input, and for room while it has a queue */
    int descriptor;     /* where there is no stream: watched for input */
    /* Called outside any run of the simulator, which has just caught up. It may add and remove
     * watches. For a stream it should flush and read. */
    void (*ready)(void *user);
    void *user;
    /* private */
    struct iol_watch *next;
    bool is_ready;
} iol_watch;

void iol_loop_add(iol_loop *loop, iol_watch *watch);

/* Harmless for one that is not there. */
void iol_loop_remove(iol_loop *loop, iol_watch *watch);

/* Runs for so much simulated time, which may be IOL_NEVER, or until it is stopped. */
bool iol_loop_run(iol_loop *loop, uint64_t duration_ns, iol_error *error);

/* Ends this run or the next. Alone of all these, it is safe from any thread and from a signal
 * handler. */
void iol_loop_stop(iol_loop *loop);

#endif
