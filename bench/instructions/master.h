/* Just enough of a master to feed a device, one octet at a time. It needs no C library. */
#ifndef IOLAB_BENCH_INSTRUCTIONS_MASTER_H
#define IOLAB_BENCH_INSTRUCTIONS_MASTER_H

#include <iolab/device.h>

#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"

#define MC_COMMAND (IOL_CHANNEL_PAGE | IOL_PAGE_MASTER_COMMAND)
#define MC_ISDU_READ (IOL_MC_READ | IOL_CHANNEL_ISDU)

typedef struct bench_link {
    iol_device device;
    iol_layout layout;
    uint32_t now_us;
    bool failed; /* a message got no reply, or a wrong one */
} bench_link;

/* Powers the device on, and takes it to the state. A `legacy` master skips PREOPERATE. */
void bench_start(bench_link *link, const iol_device_config *config, iol_device_state state,
                 bool legacy);

/* One M-sequence. A write's OD starts with the octets of `od`, highest first. */
void bench_exchange(bench_link *link, uint8_t mc, uint32_t od);

/* The program supplies these, which make the calls of the same names. */
size_t bench_receive(bench_link *link, const uint8_t *octet, const uint8_t **reply);
void bench_process(bench_link *link);

#endif
