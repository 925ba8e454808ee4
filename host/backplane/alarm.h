/* Between the simulator's clock and the core's. */
#ifndef IOLAB_HOST_BACKPLANE_ALARM_H
#define IOLAB_HOST_BACKPLANE_ALARM_H

#include <iolab/sim.h>

static inline uint32_t iol_core_now_us(const iol_sim *sim) {
    return (uint32_t)(iol_sim_now_ns(sim) / IOL_MICROSECOND);
}

static inline uint64_t iol_core_alarm_ns(const iol_sim *sim, uint32_t wait_us) {
    uint64_t now_us = iol_sim_now_ns(sim) / IOL_MICROSECOND;
    return wait_us == IOL_NO_DEADLINE ? IOL_NEVER : (now_us + wait_us) * IOL_MICROSECOND;
}

#endif
