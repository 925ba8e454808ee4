/* The standard's times and counts (clauses 5.3.3, 7.3.2 and annex A.3). */
#ifndef IOLAB_CORE_LINK_TIMING_H
#define IOLAB_CORE_LINK_TIMING_H

#include <iolab/link.h>

#define IOL_OCTET_BITS 11 /* start, eight data bits, even parity, stop */

#define IOL_MASTER_GAP_MAX_BITS 1
#define IOL_DEVICE_GAP_MAX_BITS 3
#define IOL_RESPONSE_MIN_BITS 1
#define IOL_RESPONSE_MAX_BITS 10
#define IOL_STARTUP_RECOVERY_BITS 100

#define IOL_WAKE_UP_MIN_US 75
#define IOL_WAKE_UP_MAX_US 85
#define IOL_T_REN_US 500      /* from a wake-up until the device listens */
#define IOL_T_RDL_US 300000   /* from power-on until the device takes a wake-up */
#define IOL_T_DMT_MIN_BITS 27 /* before each probe */
#define IOL_T_DMT_MAX_BITS 37
#define IOL_T_DWU_MIN_US 30000 /* between wake-ups */
#define IOL_T_DWU_MAX_US 50000
#define IOL_T_SD_MIN_US 500000 /* between bursts of wake-ups */
#define IOL_T_SD_MAX_US 1000000
#define IOL_T_DSIO_MIN_US 60000 /* from a wake-up that led nowhere back to SIO */
#define IOL_T_DSIO_MAX_US 300000
#define IOL_T_FBD_MIN_CYCLES 3 /* from Fallback to SIO */
#define IOL_T_FBD_MAX_US 500000
#define IOL_WAKE_UPS_IN_BURST 3
#define IOL_MAX_RETRIES 2

#define IOL_ISDU_TIMEOUT_US 5000000
#define IOL_EVENT_SPACING_US 50000 /* from "appears" to "disappears" */

/* A bit time in 1/256 us, rounded up, so that the core needs no division. */
static inline uint32_t iol_bit_time_q8(iol_rate rate) {
    return rate == IOL_COM3 ? 1112 : rate == IOL_COM2 ? 6667 : 53334;
}

/* Rounded up. Good for 80,000 bits. */
static inline uint32_t iol_bits_us(iol_rate rate, uint32_t bits) {
    return (bits * iol_bit_time_q8(rate) + 255) >> 8;
}

/* IOL_OCTET_BITS at the rate, rounded up. */
static inline uint16_t iol_octet_us(iol_rate rate) {
    static const uint16_t times[] = {2292, 2292, 287, 48};
    return times[rate & IOL_COM3];
}

/* Equation A.6, with every delay at its limit. */
static inline uint32_t iol_longest_sequence_bits(uint32_t master_octets, uint32_t device_octets) {
    return IOL_OCTET_BITS * (master_octets + device_octets) + IOL_RESPONSE_MAX_BITS +
           IOL_MASTER_GAP_MAX_BITS * (master_octets - 1) +
           IOL_DEVICE_GAP_MAX_BITS * (device_octets - 1);
}

/* Times wrap, so they compare by their difference. */
static inline bool iol_reached(uint32_t now_us, uint32_t deadline_us) {
    return (int32_t)(now_us - deadline_us) >= 0;
}

/* The least time between two messages in STARTUP or PREOPERATE. */
uint32_t iol_recovery_bits(iol_layout layout);

#endif
