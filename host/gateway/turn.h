/* A fair lock that a loop holds by default, and hands round between runs of its simulator. */
#ifndef IOLAB_HOST_GATEWAY_TURN_H
#define IOLAB_HOST_GATEWAY_TURN_H

#include <pthread.h>

#include "host/os/loop.h"

typedef struct iol_turn iol_turn;

/* It starts as the caller's, to be passed on to the thread that runs the loop. */
iol_turn *iol_turn_create(iol_sim *sim, iol_loop *loop, iol_error *error);
void iol_turn_destroy(iol_turn *turn);

void iol_turn_take(iol_turn *turn);
void iol_turn_give(iol_turn *turn);

/* As iol_gateway_wait(). */
bool iol_turn_wait(iol_turn *turn, bool (*done)(void *user), void *user, uint64_t timeout_ns);

/* With the turn: from now on every wait that has a timeout ends at once. */
void iol_turn_cut_waits(iol_turn *turn);

#endif
