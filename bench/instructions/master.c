#include "bench/instructions/master.h"

#include "core/link/octets.h"
#include "core/link/timing.h"

#define PAUSE_US 400

void bench_exchange(bench_link *link, uint8_t mc, uint32_t od) {
    uint8_t message[IOL_MAX_M_SEQUENCE] = {mc, iol_ckt_type(link->layout)};
    size_t length = iol_master_length(link->layout, mc);
    iol_put_be(message + IOL_HEADER_LENGTH + link->layout.pd_out, sizeof od, od);
    iol_seal(message, length, 1);

    const uint8_t *reply = NULL;
    size_t replied = 0;
    link->now_us += PAUSE_US;
    for (size_t i = 0; i < length; i++) {
        link->now_us += iol_bits_us(IOL_COM3, IOL_OCTET_BITS);
        replied = bench_receive(link, message + i, &reply);
    }
    link->failed |= !reply || replied != iol_reply_length(link->layout, mc) ||
                    !iol_checksum_holds(reply, replied, replied - 1);
    bench_process(link);
}

static void command(bench_link *link, uint32_t code) {
    bench_exchange(link, MC_COMMAND, code << 24);
}

void bench_start(bench_link *link, const iol_device_config *config, iol_device_state state,
                 bool legacy) {
    *link = (bench_link){.layout = IOL_STARTUP_LAYOUT};
    iol_device_init(&link->device, config);
    iol_device_wake_up(&link->device, link->now_us);
    if (!legacy && state >= IOL_DEVICE_STARTUP) {
        command(link, IOL_MCMD_MASTER_IDENT);
    }
    if (!legacy && state >= IOL_DEVICE_PREOPERATE) {
        command(link, IOL_MCMD_DEVICE_PREOPERATE);
        link->layout = iol_preoperate_layout(config->identity.capability);
    }
    if (state == IOL_DEVICE_OPERATE) {
        iol_identity identity = config->identity;
        identity.revision = legacy ? IOL_REVISION_1_0 : IOL_REVISION_1_1;
        command(link, IOL_MCMD_DEVICE_OPERATE);
        iol_operate_layout(&identity, &link->layout);
        command(link, IOL_MCMD_OUTPUTS_VALID);
    }
    link->failed |= iol_device_get_state(&link->device) != state;
}
