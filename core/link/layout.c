/* Which M-sequence type a device uses when (tables A.8 to A.10). */
#include <string.h>

#include "core/link/page.h"
#include "core/link/timing.h"

#define OPERATE_CODE(capability) ((capability) >> 1 & 7)

/* The OPERATE codes from here on give the OD length as the PREOPERATE codes do. */
#define FIRST_VARIABLE_CODE 4

void iol_layout_without_process_data(iol_layout *layout, unsigned size_code) {
    static const iol_layout layouts[] = {{.type = IOL_TYPE_0, .od = 1},
                                         {.type = IOL_TYPE_1_2, .od = 2},
                                         {.type = IOL_TYPE_1_V, .od = 8},
                                         {.type = IOL_TYPE_1_V, .od = 32}};
    memcpy(layout, &layouts[size_code], sizeof *layout);
}

iol_layout iol_preoperate_layout(uint8_t capability) {
    iol_layout layout;
    iol_layout_without_process_data(&layout, IOL_PREOPERATE_CODE(capability));
    return layout;
}

void iol_variable_layout(const iol_identity *identity, iol_layout *layout) {
    iol_layout_without_process_data(layout,
                                    OPERATE_CODE(identity->capability) % FIRST_VARIABLE_CODE);
    layout->pd_in = iol_pd_octets(identity->pd_in);
    layout->pd_out = iol_pd_octets(identity->pd_out);
    if (layout->pd_in > 0 || layout->pd_out > 0) {
        layout->type = IOL_TYPE_2_V;
    }
}

bool iol_operate_layout(const iol_identity *identity, iol_layout *layout) {
    static const uint8_t fixed_types[3][3] = {
        /* PDout: 0, 1 and 2 octets; a row for each length of PDin */
        {IOL_TYPE_0, IOL_TYPE_2_3, IOL_TYPE_2_4},
        {IOL_TYPE_2_1, IOL_TYPE_2_5, IOL_TYPE_2_V},
        {IOL_TYPE_2_2, IOL_TYPE_2_V, IOL_TYPE_2_V},
    };
    unsigned code = OPERATE_CODE(identity->capability);
    bool legacy = identity->revision == IOL_REVISION_1_0;
    iol_variable_layout(identity, layout);
    uint8_t in = layout->pd_in;
    uint8_t out = layout->pd_out;
    bool is_long = in > 2 || out > 2;

    if (in == 0 && out == 0) {
        return code <= 1 || (code >= 6 && !legacy);
    }
    if (code != 0 && !legacy) {
        return code > FIRST_VARIABLE_CODE || (code == FIRST_VARIABLE_CODE && is_long);
    }
    /* Revision 1.0 has no TYPE_2_V, so interleave is all that can carry those lengths. */
    if (is_long || (legacy && fixed_types[in][out] == IOL_TYPE_2_V)) {
        *layout = (iol_layout){.type = IOL_TYPE_1_1, .od = 2};
    } else {
        layout->type = fixed_types[in][out];
        layout->od = 1;
    }
    return true;
}

uint32_t iol_m_sequence_time_us(iol_layout layout, iol_rate rate) {
    /* A read is the longer kind: the device, which may leave wider gaps, sends the OD. */
    return iol_bits_us(
        rate, iol_longest_sequence_bits(2U + layout.pd_out, 1U + layout.od + layout.pd_in));
}

uint32_t iol_recovery_bits(iol_layout layout) {
    return layout.od == 32 ? 550 : layout.od == 8 ? 210 : IOL_STARTUP_RECOVERY_BITS;
}

uint32_t iol_rate_bits_per_second(iol_rate rate) {
    static const uint32_t rates[] = {0, 4800, 38400, 230400};
    return rates[rate <= IOL_COM3 ? rate : IOL_RATE_NONE];
}
