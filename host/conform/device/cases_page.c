/* Clause 7.9: Direct Parameter page 1. */
#include "host/conform/device/cases.h"

typedef struct field {
    const char *name;
    uint8_t address;
    uint8_t length;
    uint8_t reserved; /* bits that must be 0 */
} field;

static void master_cycle_time(iol_dtu *dtu) {
    iol_dtu_to_operate(dtu);
    iol_expect_code(dtu->trial, "MasterCycleTime",
                    iol_dtu_get_page(dtu, IOL_PAGE_MASTER_CYCLE_TIME, 1),
                    dtu->page[IOL_PAGE_MASTER_CYCLE_TIME]);
}

static void as_in_iodd(iol_dtu *dtu) {
    const field *row = dtu->row;
    uint8_t page[IOL_PAGE_SIZE];
    iol_page_encode(page, &dtu->iodd->identity);
    iol_dtu_to_operate(dtu);
    uint32_t value = iol_dtu_get_page(dtu, row->address, row->length);
    iol_expect_code(dtu->trial, row->name, value, iol_get_be(page + row->address, row->length));
    iol_expect_code(dtu->trial, "its reserved bits", value & row->reserved, 0);
}

static void device_id(iol_dtu *dtu) {
    as_in_iodd(dtu);
    iol_expect(dtu->trial, dtu->iodd->identity.device_id != 0, "a DeviceID above 0", "0");
}

static void function_id(iol_dtu *dtu) {
    iol_dtu_to_operate(dtu);
    iol_expect_code(dtu->trial, "FunctionID", iol_dtu_get_page(dtu, IOL_PAGE_FUNCTION_ID, 2), 0);
}

static void reserved_address(iol_dtu *dtu) {
    iol_dtu_to_operate(dtu);
    iol_dtu_settle(dtu);
    for (unsigned value = 0; value <= UINT8_MAX; value++) {
        iol_dtu_put(dtu, IOL_MC_WRITE_PAGE(IOL_PAGE_RESERVED), (uint8_t)value);
    }
    iol_dtu_expect_flag(dtu, false, "after writes to address 0x0E");
}

static void min_cycle_time_possible(iol_dtu *dtu) {
    iol_dtu_to_operate(dtu);
    uint8_t code = (uint8_t)iol_dtu_get_page(dtu, IOL_PAGE_MIN_CYCLE_TIME, 1);
    iol_skip_unless(dtu->trial, code != 0, "the device states no MinCycleTime");
    size_t octets =
        iol_master_length(dtu->layout, IOL_MC_IDLE) + iol_reply_length(dtu->layout, IOL_MC_IDLE);
    double best_us = (double)(IOL_OCTET_BITS * octets + IOL_RESPONSE_MIN_BITS) * 1e6 /
                     iol_rate_bits_per_second(dtu->iodd->rate);
    iol_expect_within(dtu->trial, "MinCycleTime", iol_cycle_time_us(code),
                      best_us > IOL_MIN_CYCLE_TIME_US ? best_us : IOL_MIN_CYCLE_TIME_US,
                      IOL_MAX_CYCLE_TIME_US, "us");
}

#define FIELD(...) .row = (&(const field){__VA_ARGS__})

static const iol_case cases[] = {
    {89, "7.9.1", "MasterCycleTime reads back", .device = master_cycle_time},
    {90, "7.9.2", "MinCycleTime is the IODD's", .device = as_in_iodd,
     FIELD("MinCycleTime", IOL_PAGE_MIN_CYCLE_TIME, 1, 0)},
    {91, "7.9.3", "M-sequenceCapability is the IODD's", .device = as_in_iodd,
     FIELD("M-sequenceCapability", IOL_PAGE_CAPABILITY, 1, 0xC0)},
    {92, "7.9.4", "RevisionID is the IODD's", .device = as_in_iodd,
     FIELD("RevisionID", IOL_PAGE_REVISION, 1, 0)},
    {93, "7.9.5", "ProcessDataIn is the IODD's", .device = as_in_iodd,
     FIELD("ProcessDataIn", IOL_PAGE_PD_IN, 1, 0x20)},
    {94, "7.9.6", "ProcessDataOut is the IODD's", .device = as_in_iodd,
     FIELD("ProcessDataOut", IOL_PAGE_PD_OUT, 1, 0x60)},
    {95, "7.9.7", "VendorID is the IODD's", .device = as_in_iodd,
     FIELD("VendorID", IOL_PAGE_VENDOR_ID, 2, 0)},
    {96, "7.9.8", "DeviceID is the IODD's", .device = device_id,
     FIELD("DeviceID", IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH, 0)},
    {97, "7.9.9", "FunctionID is 0", .device = function_id},
    {101, "7.9.10", "Writes to the reserved address do no harm", .device = reserved_address},
    {375, "7.9.11", "MinCycleTime can be met", .device = min_cycle_time_possible},
};
const iol_section iol_device_cases_page = IOL_SECTION("Direct Parameter page 1", cases);
