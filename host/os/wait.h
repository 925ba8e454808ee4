/* The wall clock, and waiting for descriptors by it. */
#ifndef IOLAB_HOST_OS_WAIT_H
#define IOLAB_HOST_OS_WAIT_H

#include <poll.h>
#include <stdint.h>
#include <time.h>

#include <iolab/sim.h>

/* CLOCK_MONOTONIC */
uint64_t iol_wall_ns(void);

struct timespec iol_timespec(uint64_t time_ns);

/* Waits until one is ready, a signal comes, or the wall clock reaches the deadline, which may be
 * IOL_NEVER. */
bool iol_poll(struct pollfd *descriptors, size_t count, uint64_t deadline_ns, iol_error *error);

/* A descriptor that becomes readable when it is rung, or -1. Ringing is safe from any thread and
 * from a signal handler. */
int iol_bell_open(iol_error *error);
void iol_bell_ring(int bell);
void iol_bell_silence(int bell);

#endif
