/* Clause 9.5. */
#include "host/conform/master/cases.h"

#define COMPATIBLE_ID 0x00A439
#define FOREIGN_ID 0x00AAAA
#define FUTURE_REVISION 0x12
#define ANY_VALUE (-1)

/* One thing that a master does on page 1. Others may come between two of them. */
typedef struct step {
    const char *name;
    uint8_t direction; /* IOL_MC_READ or 0 */
    uint8_t address;
    uint8_t length;
    int32_t value;
} step;

#define READ(name, address, length)                                                                \
    { "a read of " name, IOL_MC_READ, IOL_PAGE_##address, length, ANY_VALUE }
#define WRITE(name, address, length, value)                                                        \
    { "a write of " name, 0, IOL_PAGE_##address, length, value }
#define COMMAND(name, command)                                                                     \
    { "the command " name, 0, IOL_PAGE_MASTER_COMMAND, 1, IOL_MCMD_##command }

static const step read_link = READ("addresses 0x02 to 0x06", MIN_CYCLE_TIME, 5);
static const step read_vendor_id = READ("the VendorID", VENDOR_ID, 2);
static const step read_device_id = READ("the DeviceID", DEVICE_ID, 3);
static const step read_function_id = READ("the FunctionID", FUNCTION_ID, 2);
static const step write_1_0 = WRITE("RevisionID 0x10", REVISION, 1, IOL_REVISION_1_0);
static const step write_1_1 = WRITE("RevisionID 0x11", REVISION, 1, IOL_REVISION_1_1);
static const step write_device_id = WRITE("DeviceID 0x002BD2", DEVICE_ID, 3, IOL_MTU_DEVICE_ID);
static const step write_cycle_time = WRITE("the MasterCycleTime", MASTER_CYCLE_TIME, 1, ANY_VALUE);
static const step master_ident = COMMAND("MasterIdent", MASTER_IDENT);
static const step device_ident = COMMAND("DeviceIdent", DEVICE_IDENT);
static const step preoperate = COMMAND("DevicePreoperate", DEVICE_PREOPERATE);
static const step operate = COMMAND("DeviceOperate", DEVICE_OPERATE);
static const step outputs_valid = COMMAND("ProcessDataOutputOperate", OUTPUTS_VALID);

#define READ_IDS &read_vendor_id, &read_device_id, &read_function_id

/* Moves `*next` past the messages that make up the step. Its octets may come in any order. */
static bool find_step(const iol_mtu_log *log, const step *wanted, size_t *next) {
    unsigned missing = (1U << wanted->length) - 1;
    while (missing && *next < log->message_count) {
        const iol_seen_message *message = &log->messages[(*next)++];
        for (unsigned i = 0; i < wanted->length; i++) {
            uint8_t octet = (uint8_t)((uint64_t)wanted->value >> 8 * (wanted->length - 1 - i));
            if (message->mc == (wanted->direction | IOL_CHANNEL_PAGE | (wanted->address + i)) &&
                (wanted->value == ANY_VALUE || message->written == octet)) {
                missing &= ~(1U << i);
            }
        }
    }
    return !missing;
}

static void expect_in_order(iol_mtu *mtu, const step *const *steps) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    const char *before = "the wake-up";
    for (size_t next = 0; *steps; before = (*steps++)->name) {
        iol_expect(mtu->trial, find_step(log, *steps, &next),
                   iol_trial_text(mtu->trial, "%s, after %s", (*steps)->name, before), "none");
    }
}

#define EXPECT_STEPS(mtu, ...) expect_in_order(mtu, (const step *const[]){__VA_ARGS__, NULL})

static void expect_never(iol_mtu *mtu, const step *unwanted) {
    iol_expect(mtu->trial, !find_step(iol_mtu_log_get(mtu), unwanted, &(size_t){0}),
               iol_trial_text(mtu->trial, "a startup without %s", unwanted->name), "one with it");
}

void iol_expect_legacy_startup(iol_mtu *mtu) {
    EXPECT_STEPS(mtu, &read_link, &write_cycle_time, &operate);
    expect_never(mtu, &master_ident);
    expect_never(mtu, &preoperate);
}

/* The pause lets a master that means to go on regardless do so. */
static void start_with_fault(iol_mtu *mtu, iol_validation validation) {
    iol_eut_start(mtu, iol_type_check(validation), IOL_PORT_DIAG);
    iol_eut_settle(mtu);
}

static void expect_wrong_device_id(iol_mtu *mtu, uint8_t revision) {
    iol_eut_await_report(mtu, (iol_event){IOL_PORT_EVENT_WRONG_DEVICE_ID, IOL_FAULT_APPEARS});
    iol_eut_expect_identity(mtu, revision, FOREIGN_ID);
    iol_eut_expect_diagnosis(mtu, IOL_PORT_EVENT_WRONG_DEVICE_ID, 0);
}

static void expect_link_read_once(iol_mtu *mtu) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    uint8_t *addresses = iol_trial_alloc(mtu->trial, log->message_count + 1, 1);
    size_t count = 0;
    for (size_t i = 0; i < log->message_count && log->messages[i].state == IOL_DEVICE_STARTUP;
         i++) {
        const iol_seen_message *message = &log->messages[i];
        unsigned address = message->mc ^ (IOL_MC_READ | IOL_CHANNEL_PAGE);
        if (address >= IOL_PAGE_MIN_CYCLE_TIME && address <= IOL_PAGE_PD_OUT) {
            addresses[count++] = (uint8_t)address;
        } else if (i > 0) {
            iol_expect(mtu->trial,
                       message[-1].mc != message->mc || message[-1].written != message->written,
                       "no retries", "one, of the message with MC 0x%02X", message->mc);
        }
    }
    bool twice = count > 1 && addresses[1] == IOL_PAGE_MIN_CYCLE_TIME;
    iol_octets expected = twice ? IOL_OCTETS("\2\2\3\4\5\6") : IOL_OCTETS("\2\3\4\5\6");
    iol_expect_octets(mtu->trial, "the addresses read", addresses, count, expected.at,
                      expected.length);
    if (!twice) {
        iol_trial_remark(mtu->trial, "warning: address 0x02 is read only by the probe");
    }
}

static void reads_link(iol_mtu *mtu) {
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        iol_mtu_set_rate(mtu, rate);
        iol_eut_operate(mtu);
        expect_link_read_once(mtu);
        iol_eut_deactivate(mtu);
    }
}

static void identifies_itself(iol_mtu *mtu) {
    iol_eut_operate(mtu);
    EXPECT_STEPS(mtu, &read_link, &master_ident, &read_vendor_id, &read_device_id);
}

static void spares_legacy_device(iol_mtu *mtu) {
    iol_mtu_become_legacy(mtu);
    iol_eut_operate(mtu);
    EXPECT_STEPS(mtu, &read_link, &read_vendor_id, &read_device_id);
    expect_never(mtu, &master_ident);
}

/* The row is the validation; IOL_NO_CHECK stands for autostart. */
static void start_as_row_says(iol_mtu *mtu) {
    iol_validation validation = *(const iol_validation *)mtu->row;
    iol_eut_start(mtu,
                  validation == IOL_NO_CHECK ? iol_no_type_check() : iol_type_check(validation),
                  IOL_PORT_OPERATE);
}

static void right_device(iol_mtu *mtu) {
    start_as_row_says(mtu);
    EXPECT_STEPS(mtu, &master_ident, READ_IDS, &preoperate);
    iol_eut_expect_identity(mtu, IOL_REVISION_1_1, IOL_MTU_DEVICE_ID);
}

static void right_legacy_device(iol_mtu *mtu) {
    iol_mtu_become_legacy(mtu);
    start_as_row_says(mtu);
    EXPECT_STEPS(mtu, &read_link, READ_IDS, &write_cycle_time, &operate);
    iol_eut_expect_identity(mtu, IOL_REVISION_1_0, IOL_MTU_DEVICE_ID);
}

static void expect_device_id_rewritten(iol_mtu *mtu) {
    EXPECT_STEPS(mtu, &master_ident, READ_IDS, &write_1_1, &write_device_id, &device_ident,
                 &read_link, READ_IDS, &preoperate);
}

static void compatible_device(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "Page1 DeviceID=0x%06X", COMPATIBLE_ID);
    iol_mtu_tell(mtu, "AddCompatible DeviceID=0x%06X", IOL_MTU_DEVICE_ID);
    iol_eut_start(mtu, iol_type_check(IOL_COMPATIBLE_1_1), IOL_PORT_OPERATE);
    expect_device_id_rewritten(mtu);
    iol_eut_expect_identity(mtu, IOL_REVISION_1_1, IOL_MTU_DEVICE_ID);
}

static void foreign_device(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "Page1 DeviceID=0x%06X", FOREIGN_ID);
    start_with_fault(mtu, IOL_COMPATIBLE_1_1);
    expect_device_id_rewritten(mtu);
    expect_never(mtu, &operate);
    expect_wrong_device_id(mtu, IOL_REVISION_1_1);
}

static void future_revision(iol_mtu *mtu) {
    const iol_event parameters = {IOL_PORT_EVENT_STARTUP_PARAMETERS, IOL_FAULT_APPEARS};
    iol_mtu_tell(mtu, "Page1 DeviceID=0x%06X RevisionID=0x%02X", COMPATIBLE_ID, FUTURE_REVISION);
    start_with_fault(mtu, IOL_COMPATIBLE_1_1);
    EXPECT_STEPS(mtu, &master_ident, &write_1_1, &write_device_id, &device_ident, &read_link,
                 &master_ident, &preoperate);
    expect_never(mtu, &operate);
    /* The specification has one code for the event, and the other for its entry. */
    if (!iol_eut_has_reported(mtu, parameters)) {
        iol_eut_await_report(mtu, (iol_event){IOL_PORT_EVENT_REVISION, IOL_FAULT_APPEARS});
    }
    iol_eut_expect_diagnosis(mtu, IOL_PORT_EVENT_REVISION, parameters.code);
    iol_eut_expect_identity(mtu, FUTURE_REVISION, COMPATIBLE_ID);
}

static void foreign_legacy_device(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "Page1 RevisionID=0x10 DeviceID=0x%06X", FOREIGN_ID);
    start_with_fault(mtu, IOL_COMPATIBLE_1_0);
    EXPECT_STEPS(mtu, &read_link, READ_IDS, &write_cycle_time, &operate);
    expect_never(mtu, &outputs_valid);
    expect_wrong_device_id(mtu, IOL_REVISION_1_0);
}

static void asks_for_legacy(iol_mtu *mtu) {
    iol_eut_start(mtu, iol_type_check(IOL_COMPATIBLE_1_0), IOL_PORT_OPERATE);
    EXPECT_STEPS(mtu, &master_ident, &write_1_0, &write_device_id, &device_ident, &read_link,
                 READ_IDS, &operate);
    expect_never(mtu, &preoperate);
    iol_eut_expect_identity(mtu, IOL_REVISION_1_0, IOL_MTU_DEVICE_ID);
}

static const iol_case cases[] = {
    {183, "9.5.1", "Addresses 0x02 to 0x06 are read once, in order", .master = reads_link},
    {184, "9.5.2", "A revision 1.1 device gets MasterIdent", .master = identifies_itself},
    {185, "9.5.3", "A revision 1.0 device gets no MasterIdent", .master = spares_legacy_device},
    {186, "9.5.4", "Startup with no check", .master = right_device,
     &(const iol_validation){IOL_NO_CHECK}},
    {187, "9.5.5", "Startup with the configured device", .master = right_device,
     &(const iol_validation){IOL_COMPATIBLE_1_1}},
    {188, "9.5.6", "A compatible device is given the configured DeviceID",
     .master = compatible_device},
    {189, "9.5.7", "A device that keeps another DeviceID is held", .master = foreign_device},
    {190, "9.5.8", "A device that keeps a later revision is held", .master = future_revision},
    {192, "9.5.9", "Revision 1.0: startup with no check", .master = right_legacy_device,
     &(const iol_validation){IOL_NO_CHECK}},
    {193, "9.5.10", "Revision 1.0: startup with the configured device",
     .master = right_legacy_device, &(const iol_validation){IOL_COMPATIBLE_1_0}},
    {194, "9.5.11", "Revision 1.0: a device with another DeviceID gets no valid outputs",
     .master = foreign_legacy_device},
    {307, "9.5.12", "A device is turned to revision 1.0 if that is configured",
     .master = asks_for_legacy},
};

const iol_section iol_master_cases_startup = IOL_SECTION("STARTUP", cases);
