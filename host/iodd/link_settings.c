/* Direct Parameter page 1, made such that a master can run the device whatever the file says. */
#include <string.h>
#include <strings.h>

#include "host/iodd/loader.h"

#define OPERATE_CODE_SHIFT 1
#define OPERATE_CODE_MASK 0x0E
#define UNSTATED UINT32_MAX

static void read_rate(iol_loader *loader, const xmlNode *layer) {
    const char *text = iol_xml_attribute(layer, "bitrate");
    text = text ? text : iol_xml_attribute(layer, "baudrate");
    for (iol_rate rate = IOL_COM1; text && rate <= IOL_COM3; rate++) {
        if (strcasecmp(text, iol_rate_name(rate)) == 0) {
            loader->iodd->rate = rate;
            return;
        }
    }
    iol_load_lose(loader, layer, "attribute", "bitrate \"%s\" is not COM1, COM2 or COM3",
                  text ? text : "");
    loader->iodd->rate = IOL_COM2;
}

static void read_revision(iol_loader *loader, const xmlNode *profile) {
    const char *revision = iol_xml_attribute(profile, "iolinkRevision");
    const char *compatible = iol_xml_attribute(profile, "compatibleWith");
    bool old = revision ? strncasecmp(revision, "V1.0", strlen("V1.0")) == 0 : loader->legacy;
    loader->iodd->identity.revision = old ? IOL_REVISION_1_0 : IOL_REVISION_1_1;
    loader->iodd->compatible_with_1_0 = compatible && strcasecmp(compatible, "V1.0") == 0;
}

static uint8_t length_code(const iol_iodd_variable *process_data) {
    unsigned bits = process_data ? process_data->bits : 0;
    return IOL_PD_BITS(bits);
}

/* Picks an OPERATE code that carries the process data, with the same on-request data if it can. */
static void fit_operate_code(iol_identity *identity) {
    static const uint8_t counterpart[] = {4, 5, 0, 0, 0, 1, 6, 7};
    int stated = (identity->capability & OPERATE_CODE_MASK) >> OPERATE_CODE_SHIFT;
    const uint8_t choices[] = {counterpart[stated], 4, 0};
    iol_layout layout;
    for (size_t i = 0; i < IOL_COUNT(choices) && !iol_operate_layout(identity, &layout); i++) {
        identity->capability = (uint8_t)((identity->capability & ~OPERATE_CODE_MASK) |
                                         choices[i] << OPERATE_CODE_SHIFT);
    }
}

static void read_capability(iol_loader *loader, const xmlNode *layer) {
    iol_iodd *iodd = loader->iodd;
    iol_identity *identity = &iodd->identity;
    uint32_t stated = iol_load_number_or(loader, layer, "mSequenceCapability", UINT8_MAX, UNSTATED);
    bool needs_isdu = iodd->variables[iodd->variable_count - 1].index > IOL_INDEX_PAGE_2;
    identity->capability = stated == UNSTATED ? 0 : (uint8_t)stated;
    if (needs_isdu) {
        identity->capability |= IOL_CAPABILITY_ISDU;
    }
    fit_operate_code(identity);
    if (stated == UNSTATED && !loader->legacy) {
        iol_load_warn(loader, layer, "capability", "there is no mSequenceCapability; using %u",
                      identity->capability);
    } else if (stated != UNSTATED && stated != identity->capability) {
        bool code_changed = (stated ^ identity->capability) & OPERATE_CODE_MASK;
        iol_load_warn(loader, layer, "capability", "mSequenceCapability %u %s; using %u", stated,
                      code_changed ? "does not fit the process data"
                                   : "denies the ISDUs that the variables need",
                      identity->capability);
    }
}

static void read_cycle_time(iol_loader *loader, const xmlNode *layer) {
    iol_identity *identity = &loader->iodd->identity;
    uint32_t stated = iol_load_number_or(loader, layer, "minCycleTime", UNSTATED - 1, UNSTATED);
    if (stated == 0) {
        return; /* the standard's way to leave it to the master */
    }
    uint32_t us = stated;
    iol_layout layout;
    if ((stated < IOL_MIN_CYCLE_TIME_US || stated == UNSTATED) &&
        iol_operate_layout(identity, &layout)) {
        us = iol_m_sequence_time_us(layout, loader->iodd->rate);
    }
    us = us < IOL_MIN_CYCLE_TIME_US ? IOL_MIN_CYCLE_TIME_US : us;
    us = us > IOL_MAX_CYCLE_TIME_US ? IOL_MAX_CYCLE_TIME_US : us;
    identity->min_cycle_time = IOL_CYCLE_TIME(us);
    us = iol_cycle_time_us(identity->min_cycle_time);
    if (stated == UNSTATED) {
        iol_load_warn(loader, layer, "cycle-time", "there is no minCycleTime; using %u us", us);
    } else if (us != stated) {
        iol_load_warn(loader, layer, "cycle-time",
                      "minCycleTime %u us is not a cycle time that IO-Link has; using %u us",
                      stated, us);
    }
}

void iol_load_link_settings(iol_loader *loader) {
    iol_iodd *iodd = loader->iodd;
    const xmlNode *profile = iol_xml_child(loader->xml.root, "CommNetworkProfile");
    const xmlNode *layer =
        iol_xml_child(iol_xml_child(profile, "TransportLayers"), "PhysicalLayer");
    if (strstr(iol_xml_type(profile), "Wireless")) {
        iol_load_refuse(loader, profile, "IO-Link Wireless devices are not supported");
        return;
    }
    if (!layer) {
        iol_load_refuse(loader, profile, "there is no <PhysicalLayer>");
        return;
    }
    loader->model->physical_layer_line = iol_xml_line(layer);
    read_rate(loader, layer);
    read_revision(loader, profile);
    iodd->identity.pd_in = length_code(iodd->pd_in);
    iodd->identity.pd_out = length_code(iodd->pd_out);
    if (iol_load_flag(loader, layer, "sioSupported", false)) {
        iodd->identity.pd_in |= IOL_PD_SIO;
    }
    read_capability(loader, layer);
    read_cycle_time(loader, layer);
}
