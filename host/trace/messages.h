/* The master's messages that the analyzer knows by their first octet. */
#ifndef IOLAB_HOST_TRACE_MESSAGES_H
#define IOLAB_HOST_TRACE_MESSAGES_H

#include "core/link/event.h"
#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"

#define IOL_MC_PROBE (IOL_MC_READ | IOL_CHANNEL_PAGE | IOL_PAGE_MIN_CYCLE_TIME)
#define IOL_MC_COMMAND (IOL_CHANNEL_PAGE | IOL_PAGE_MASTER_COMMAND)
#define IOL_MC_CONFIRM (IOL_CHANNEL_DIAGNOSIS | IOL_EVENT_STATUS_ADDRESS)
#define IOL_MC_STATUS (IOL_MC_READ | IOL_MC_CONFIRM)
#define IOL_MC_REQUEST (IOL_CHANNEL_ISDU | IOL_FLOW_START)
#define IOL_MC_RESPONSE (IOL_MC_READ | IOL_MC_REQUEST)
#define IOL_MC_IDLE (IOL_MC_READ | IOL_CHANNEL_ISDU | IOL_FLOW_IDLE)

/* Whether it is sent for the sake of process data alone. */
static inline bool iol_mc_is_idle(uint8_t mc) {
    unsigned channel = mc & IOL_MC_CHANNEL_MASK;
    unsigned flow = mc & IOL_MC_ADDRESS_MASK;
    return channel == IOL_CHANNEL_PROCESS ||
           (channel == IOL_CHANNEL_ISDU && (flow == IOL_FLOW_IDLE || flow == IOL_FLOW_IDLE_2));
}

#endif
