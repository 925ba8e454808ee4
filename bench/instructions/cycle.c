/* For callgrind. Usage: cycle read|write COUNT. Runs M-sequences with 2 octets in, 2 out and 2 of
 * OD: idle reads, or the pieces of ISDU requests. */
#include <stdlib.h>
#include <string.h>
#include <valgrind/callgrind.h>

#include "bench/instructions/master.h"

size_t bench_receive(bench_link *link, const uint8_t *octet, const uint8_t **reply) {
    return iol_device_receive(&link->device, octet, 1, link->now_us, reply);
}

void bench_process(bench_link *link) {
    iol_device_process(&link->device, link->now_us);
}

int main(int argc, char **argv) {
    static const iol_device_config config = {.identity = {.capability = IOL_CAPABILITY(0, 5, true),
                                                          .revision = IOL_REVISION_1_1,
                                                          .pd_in = IOL_PD_BITS(16),
                                                          .pd_out = IOL_PD_BITS(16)},
                                             .rate = IOL_COM3};
    static bench_link link;
    if (argc != 3) {
        return EXIT_FAILURE;
    }
    bool writes = strcmp(argv[1], "write") == 0;
    unsigned long count = strtoul(argv[2], NULL, 0);
    bench_start(&link, &config, IOL_DEVICE_OPERATE, false);
    CALLGRIND_ZERO_STATS;

    for (unsigned long i = 0; i < count; i++) {
        uint8_t data[2] = {0, (uint8_t)i};
        uint8_t flow = i & IOL_FLOW_COUNT_MASK ? i & IOL_FLOW_COUNT_MASK : IOL_FLOW_START;
        iol_device_set_inputs(&link.device, data, sizeof data, true);
        bench_exchange(&link, writes ? IOL_CHANNEL_ISDU | flow : MC_ISDU_READ | IOL_FLOW_IDLE, 0);
        link.failed |= !iol_device_get_outputs(&link.device, data, sizeof data);
    }
    return link.failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
