/* Texts live apart from the protocol, so that firmware links none of them. */
#include <iolab/link.h>

#include "core/link/names.h"

static const iol_named_code isdu_errors[] = {
    {IOL_ISDU_COMMUNICATION, "communication lost"},
    {IOL_ISDU_TIMEOUT, "no response in time"},
    {IOL_SMI_INCONSISTENT_ARGUMENTS, "inconsistent arguments"},
    {IOL_SMI_DEVICE_NOT_ACCESSIBLE, "no device is communicating"},
    {IOL_SMI_INCONSISTENT_BACKUP, "the Data Storage set does not fit the port"},
    {IOL_ISDU_CHECKSUM, "wrong ISDU checksum"},
    {IOL_ISDU_ILLEGAL_SERVICE, "illegal ISDU service"},
    {IOL_ISDU_APPLICATION, "refused by the application"},
    {IOL_ISDU_NO_INDEX, "no such index"},
    {IOL_ISDU_NO_SUBINDEX, "no such subindex"},
    {IOL_ISDU_NOT_NOW, "not available now"},
    {IOL_ISDU_NOT_NOW_LOCAL_CONTROL, "not available during local operation"},
    {IOL_ISDU_NOT_NOW_DEVICE_CONTROL, "not available in the device's present state"},
    {IOL_ISDU_ACCESS_DENIED, "access denied"},
    {IOL_ISDU_OUT_OF_RANGE, "value out of range"},
    {IOL_ISDU_ABOVE_LIMIT, "value above the limit"},
    {IOL_ISDU_BELOW_LIMIT, "value below the limit"},
    {IOL_ISDU_TOO_LONG, "value too long"},
    {IOL_ISDU_TOO_SHORT, "value too short"},
    {IOL_ISDU_NO_FUNCTION, "no such function"},
    {IOL_ISDU_FUNCTION_NOT_NOW, "function not available now"},
    {IOL_ISDU_INVALID_SET, "invalid parameter set"},
    {IOL_ISDU_INCONSISTENT_SET, "inconsistent parameter set"},
    {IOL_ISDU_NOT_READY, "application not ready"},
    {0, NULL},
};

static const iol_named_code device_events[] = {
    {0x0000, "no malfunction"},
    {0x1000, "malfunction of unknown cause"},
    {0x4000, "temperature overload"},
    {0x4210, "temperature too high"},
    {0x4220, "temperature too low"},
    {0x5000, "hardware fault"},
    {0x5010, "a component has failed"},
    {0x5011, "non-volatile memory lost"},
    {0x5012, "battery low"},
    {0x5100, "power supply fault"},
    {0x5101, "fuse blown"},
    {0x5110, "supply voltage too high"},
    {0x5111, "supply voltage too low"},
    {0x5112, "second supply failed"},
    {0x6000, "software fault"},
    {0x6320, "parameter error"},
    {0x6321, "a parameter is missing"},
    {0x6350, "a parameter has changed"},
    {0x7700, "wire break at a subordinate device"},
    {0x7710, "short circuit"},
    {0x7711, "ground fault"},
    {0x8C00, "application fault"},
    {0x8C01, "simulation is active"},
    {0x8C10, "process value above its range"},
    {0x8C20, "measuring range exceeded"},
    {0x8C30, "process value below its range"},
    {0x8C40, "maintenance: needs cleaning"},
    {0x8C41, "maintenance: needs a refill"},
    {0x8C42, "maintenance: worn parts"},
    {0xFF10, "communication error, without details"},
    {0xFF80, "device event without details"},
    {IOL_EVENT_UPLOAD_REQUEST, "Data Storage upload request"},
    {0, NULL},
};

static const iol_named_code port_events[] = {
    {IOL_PORT_EVENT_NO_DEVICE, "no device"},
    {IOL_PORT_EVENT_STARTUP_PARAMETERS, "bad startup parameters"},
    {IOL_PORT_EVENT_WRONG_VENDOR_ID, "wrong VendorID"},
    {IOL_PORT_EVENT_WRONG_DEVICE_ID, "wrong DeviceID"},
    {IOL_PORT_EVENT_CQ_SHORT, "short circuit on C/Q"},
    {IOL_PORT_EVENT_OVERTEMPERATURE, "transceiver too hot"},
    {IOL_PORT_EVENT_SUPPLY_SHORT, "short circuit on L+"},
    {IOL_PORT_EVENT_SUPPLY_OVERCURRENT, "overcurrent on L+"},
    {IOL_PORT_EVENT_OVERFLOW, "too many device events"},
    {IOL_PORT_EVENT_BACKUP_SIZE, "Data Storage: the set is too large"},
    {IOL_PORT_EVENT_BACKUP_IDENTITY, "Data Storage: the set is another device's"},
    {IOL_PORT_EVENT_BACKUP_OTHER, "Data Storage: locked or failed"},
    {IOL_PORT_EVENT_BACKUP_UPLOAD, "Data Storage: upload failed"},
    {IOL_PORT_EVENT_BACKUP_DOWNLOAD, "Data Storage: download failed"},
    {IOL_PORT_EVENT_CLASS_B_UNDERVOLTAGE, "class B supply missing or low"},
    {IOL_PORT_EVENT_CLASS_B_SHORT, "short circuit on the class B supply"},
    {IOL_PORT_EVENT_CYCLE_TIME, "invalid cycle time"},
    {IOL_PORT_EVENT_REVISION, "incompatible revision"},
    {IOL_PORT_EVENT_STATUS_CHANGED, "port status changed"},
    {IOL_PORT_EVENT_UPLOAD_DONE, "Data Storage upload done"},
    {0, NULL},
};

static const iol_named_code m_sequence_types[] = {
    {IOL_TYPE_0, "TYPE_0"},     {IOL_TYPE_1_1, "TYPE_1_1/1_2"}, {IOL_TYPE_1_2, "TYPE_1_2"},
    {IOL_TYPE_1_V, "TYPE_1_V"}, {IOL_TYPE_2_1, "TYPE_2_1"},     {IOL_TYPE_2_2, "TYPE_2_2"},
    {IOL_TYPE_2_3, "TYPE_2_3"}, {IOL_TYPE_2_4, "TYPE_2_4"},     {IOL_TYPE_2_5, "TYPE_2_5"},
    {IOL_TYPE_2_6, "TYPE_2_6"}, {IOL_TYPE_2_V, "TYPE_2_V"},     {0, NULL},
};

const char *iol_name_of(const iol_named_code *table, uint16_t code) {
    while (table->name && table->code != code) {
        table++;
    }
    return table->name;
}

const char *iol_rate_name(iol_rate rate) {
    static const char *const names[] = {"none", "COM1", "COM2", "COM3"};
    return names[rate <= IOL_COM3 ? rate : IOL_RATE_NONE];
}

const char *iol_m_sequence_name(iol_m_sequence_type type) {
    const char *name = iol_name_of(m_sequence_types, (uint16_t)type);
    return name ? name : "reserved";
}

const char *iol_isdu_error_name(uint16_t error) {
    return iol_name_of(isdu_errors, error);
}

const char *iol_event_name(iol_event event) {
    if (event.qualifier & IOL_EVENT_FROM_MASTER) {
        return iol_name_of(port_events, event.code);
    }
    bool numbered_wire_break = event.code >= 0x7701 && event.code <= 0x770F;
    return iol_name_of(device_events, numbered_wire_break ? 0x7700 : event.code);
}
