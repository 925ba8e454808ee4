/* Which M-sequence type a device uses when (tables A.8 to A.10). */
#include "core/link/page.h"
#include "core/link/timing.h"

#define PREOPERATE_CODE(capability) ((capability) >> 4 & 3)
#define OPERATE_CODE(capability) ((capability) >> 1 & 7)

/* The OPERATE codes from here on give the OD length as the PREOPERATE codes do. */
#define FIRST_VARIABLE_CODE 4

static iol_layout without_process_data(unsigned size_code) {
    static const iol_layout layouts[] = {{.type = IOL_TYPE_0, .od = 1},
                                         {.type = IOL_TYPE_1_2, .od = 2},
                                         {.type = IOL_TYPE_1_V, .od = 8},
                                         {.type = IOL_TYPE_1_V, .od = 32}};
    return layouts[size_code];
}

iol_layout iol_preoperate_layout(uint8_t capability) {
    return without_process_data(PREOPERATE_CODE(capability));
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
    uint8_t in = iol_pd_octets(identity->pd_in);
    uint8_t out = iol_pd_octets(identity->pd_out);
    bool is_long = in > 2 || out > 2;

    *layout = without_process_data(code % FIRST_VARIABLE_CODE);
    if (in == 0 && out == 0) {
        return code <= 1 || (code >= 6 && !legacy);
    }
    if (code != 0 && !legacy) {
        *layout = (iol_layout){IOL_TYPE_2_V, layout->od, in, out};
        return code > FIRST_VARIABLE_CODE || (code == FIRST_VARIABLE_CODE && is_long);
    }
    /* Revision 1.0 has no TYPE_2_V, so interleave is all that can carry those lengths. */
    if (is_long || (legacy && fixed_types[in][out] == IOL_TYPE_2_V)) {
        *layout = (iol_layout){.type = IOL_TYPE_1_1, .od = 2};
    } else {
        *layout = (iol_layout){fixed_types[in][out], 1, in, out};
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
