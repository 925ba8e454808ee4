/* Clauses 9.10 to 9.12. */
#include "host/conform/master/cases.h"

#define ZERO IOL_OCTETS("\x00")

/* ---- 9.10 ---- */

typedef struct refusal_row {
    uint16_t index;
    uint8_t subindex;
    uint16_t error;
} refusal_row;

static void passes_error_on(iol_mtu *mtu) {
    const refusal_row *row = mtu->row;
    iol_eut_operate(mtu);
    iol_mtu_tell(mtu, "ISDUError Index=%u Direction=Write Error=0x%04X", row->index, row->error);
    iol_eut_expect_refusal(mtu, iol_eut_try_write(mtu, row->index, row->subindex, ZERO), row->error,
                           0);
}

static void device_without_isdu(iol_mtu *mtu) {
    iol_eut_switch_to_di(mtu);
    iol_mtu_tell(mtu, "Page1 RevisionID=0x10 MSequenceCapability=0x10");
    iol_eut_operate(mtu);
    iol_eut_expect_refusal(mtu, iol_eut_try_write(mtu, IOL_INDEX_VENDOR_NAME, 0, ZERO),
                           IOL_ISDU_NO_INDEX, 0);
}

#define REFUSAL(index, subindex, error)                                                            \
    .master = passes_error_on, &(const refusal_row) {                                              \
        index, subindex, IOL_ISDU_##error                                                          \
    }

static const iol_case error_cases[] = {
    {223, "9.10.1", "An error without details", REFUSAL(16383, 0, APPLICATION)},
    {224, "9.10.2", "No such index", REFUSAL(254, 0, NO_INDEX)},
    {225, "9.10.3", "No such subindex", REFUSAL(253, 1, NO_SUBINDEX)},
    {226, "9.10.4", "Not now", REFUSAL(252, 0, NOT_NOW)},
    {227, "9.10.5", "Not now, for local control", REFUSAL(251, 0, NOT_NOW_LOCAL_CONTROL)},
    {228, "9.10.6", "Not now, for the device's control", REFUSAL(250, 0, NOT_NOW_DEVICE_CONTROL)},
    {229, "9.10.7", "Access denied", REFUSAL(249, 0, ACCESS_DENIED)},
    {230, "9.10.8", "Too short", REFUSAL(248, 0, TOO_SHORT)},
    {231, "9.10.9", "Out of range", REFUSAL(16382, 0, OUT_OF_RANGE)},
    {232, "9.10.10", "Above the limit", REFUSAL(16381, 0, ABOVE_LIMIT)},
    {233, "9.10.11", "Below the limit", REFUSAL(16380, 0, BELOW_LIMIT)},
    {234, "9.10.12", "An invalid set", REFUSAL(16379, 0, INVALID_SET)},
    {235, "9.10.13", "The application is not ready", REFUSAL(16378, 0, NOT_READY)},
    {237, "9.10.14", "A reserved index", REFUSAL(65025, 0, NO_INDEX)},
    {238, "9.10.15", "A device without ISDUs", .master = device_without_isdu},
};

const iol_section iol_master_cases_isdu_errors = IOL_SECTION("ISDU errors", error_cases);

/* ---- 9.11 ---- */

typedef struct breach_row {
    uint16_t index;
    const char *fault; /* a line for the test device */
    uint16_t error;
    uint16_t or_else;
} breach_row;

static void derives_error(iol_mtu *mtu) {
    const breach_row *row = mtu->row;
    iol_mtu_add_parameter(mtu, row->index, 0, ZERO);
    iol_mtu_tell(mtu, "Behavior InstantISDU=1");
    iol_eut_operate(mtu);
    iol_mtu_tell(mtu, "%s Index=%u", row->fault, row->index);
    iol_eut_expect_refusal(mtu, iol_eut_try_write(mtu, row->index, 0, ZERO), row->error,
                           row->or_else);
}

#define BREACH(index, fault, error, or_else)                                                       \
    .master = derives_error, &(const breach_row) {                                                 \
        index, fault, IOL_ISDU_##error, IOL_ISDU_##or_else                                         \
    }

static const iol_case derived_cases[] = {
    {239, "9.11.1", "The response is \"no service\"",
     BREACH(16376, "ISDUResponse Data=00", COMMUNICATION, OK)},
    {240, "9.11.2", "The device stays busy", BREACH(16376, "ISDUBusy", TIMEOUT, COMMUNICATION)},
    {241, "9.11.3", "The response has an illegal I-Service",
     BREACH(16374, "ISDUIllegalService FirstOctet=0x02", ILLEGAL_SERVICE, OK)},
    {242, "9.11.4", "The response has a wrong CHKPDU",
     BREACH(16374, "ISDUWrongChecksum", CHECKSUM, OK)},
    {244, "9.11.5", "The response has a reserved length",
     BREACH(16372, "ISDUIllegalService FirstOctet=0x10", ILLEGAL_SERVICE, COMMUNICATION)},
};

const iol_section iol_master_cases_derived_errors =
    IOL_SECTION("Derived ISDU errors", derived_cases);

/* ---- 9.12 ---- */

static void reads_nothing(iol_mtu *mtu) {
    const uint16_t index = 16372;
    iol_eut_operate(mtu);
    iol_mtu_tell(mtu, "ISDUResponse Index=%u Data=D2D2", index);
    iol_eut_expect_value(mtu, index, IOL_OCTETS(""));
}

static void writes_nothing(iol_mtu *mtu) {
    const uint16_t index = 16000;
    iol_eut_operate(mtu);
    iol_mtu_tell(mtu, "ISDUResponse Index=%u Data=5252", index);
    iol_eut_expect_done(mtu, "writing no octets", iol_eut_try_write(mtu, index, 0, IOL_OCTETS("")));
    iol_expect(mtu->trial, iol_mtu_ask(mtu, "GetISDUResponse", IOL_VAL_HITS) > 0,
               "a request at the device", "none");
}

static void reads_most(iol_mtu *mtu) {
    const uint16_t index = 16003;
    iol_octets value = iol_mtu_pattern(mtu, IOL_MAX_ISDU_DATA, 1, 1);
    iol_mtu_add_parameter(mtu, index, 0, value);
    iol_eut_operate(mtu);
    iol_eut_expect_value(mtu, index, value);
}

typedef struct writes_row {
    const char *manner; /* a line for the test device, or NULL */
    uint8_t first;      /* the data counts up from it */
    struct write {
        uint16_t index;
        uint8_t subindex;
        uint8_t length;
    } writes[4]; /* ended by a zeroed one */
} writes_row;

static void writes(iol_mtu *mtu) {
    const uint8_t preset = 0xAB;
    const writes_row *row = mtu->row;
    iol_eut_operate(mtu);
    if (row->manner) {
        iol_mtu_tell(mtu, "%s", row->manner);
    }
    for (const struct write *at = row->writes; at->index != 0; at++) {
        iol_mtu_add_parameter(mtu, at->index, at->subindex,
                              iol_mtu_pattern(mtu, at->length, preset, 0));
        iol_eut_write(mtu, at->index, at->subindex,
                      iol_mtu_pattern(mtu, at->length, row->first, 1));
    }
}

#define WRITES(manner, first, ...)                                                                 \
    .master = writes, &(const writes_row) {                                                        \
        manner, first, {                                                                           \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

static const iol_case limit_cases[] = {
    {243, "9.12.1", "A read of no octets", .master = reads_nothing},
    {245, "9.12.2", "A write of no octets", .master = writes_nothing},
    {246, "9.12.3", "A write of 232 octets", WRITES(NULL, 0, {16001, 0, IOL_MAX_ISDU_DATA})},
    {248, "9.12.4", "A read of 232 octets", .master = reads_most},
    {249, "9.12.5", "An index of 8 bits", WRITES(NULL, 0, {255, 0, 1})},
    {250, "9.12.6", "An index of 8 bits, and a subindex", WRITES(NULL, 0, {255, 255, 1})},
    {251, "9.12.7", "An index of 16 bits, and a subindex", WRITES(NULL, 0, {16004, 1, 1})},
    {252, "9.12.8", "A response at once", WRITES("Behavior InstantISDU=1", 0, {255, 1, 1})},
    {253, "9.12.9", "A response after \"busy\"",
     WRITES("ISDUBusy Index=255 Time=50ms", 0, {255, 2, 1})},
    {254, "9.12.10", "The longest requests without ExtLength",
     WRITES(NULL, 1, {100, 0, 12}, {101, 1, 11}, {16005, 1, 10})},
    {255, "9.12.11", "The shortest requests with ExtLength",
     WRITES(NULL, 1, {100, 0, 13}, {101, 1, 12}, {16005, 1, 11})},
};

const iol_section iol_master_cases_isdu_limits = IOL_SECTION("ISDU limits", limit_cases);
