/* The words of IO-Link (IEC 61131-9) that devices, masters and tools share: rates, Direct
 * Parameter page 1, M-sequence layouts, ISDU errors and events. Freestanding. */
#ifndef IOLAB_LINK_H
#define IOLAB_LINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_MAX_PD 32         /* octets of process data, each way */
#define IOL_MAX_OD 32         /* octets of on-request data in one M-sequence */
#define IOL_MAX_ISDU_DATA 232 /* octets of one parameter */
#define IOL_MAX_ISDU 238      /* the same, with its header and CHKPDU */
#define IOL_PAGE_SIZE 16
#define IOL_MAX_M_SEQUENCE (2 + IOL_MAX_PD + IOL_MAX_OD + IOL_MAX_PD + 1)
#define IOL_MAX_DATA_STORAGE 2048

/* Times in the core are microseconds of a clock that the caller owns and that may wrap. A wait of
 * IOL_NO_DEADLINE means that only a call from outside can make something happen. */
#define IOL_NO_DEADLINE UINT32_MAX

typedef enum iol_rate {
    IOL_RATE_NONE = 0,
    IOL_COM1 = 1, /* 4800 bit/s */
    IOL_COM2 = 2, /* 38400 bit/s */
    IOL_COM3 = 3, /* 230400 bit/s */
} iol_rate;

uint32_t iol_rate_bits_per_second(iol_rate rate);

/* "COM2". */
const char *iol_rate_name(iol_rate rate);

/* ---- Direct Parameter page 1 ---- */

#define IOL_REVISION_1_0 0x10
#define IOL_REVISION_1_1 0x11

/* The M-sequence capability octet, from the codes of the standard's tables A.8 to A.10. */
#define IOL_CAPABILITY(preoperate_code, operate_code, isdu)                                        \
    ((uint8_t)((unsigned)(preoperate_code) << 4 | (unsigned)(operate_code) << 1 |                  \
               ((isdu) ? 1U : 0U)))
#define IOL_CAPABILITY_ISDU 0x01

/* The ProcessDataIn and ProcessDataOut octets for a length of 0 to 256 bits. */
#define IOL_PD_BITS(bits) ((uint8_t)((bits) <= 16 ? (bits) : 0x80 | (((bits) + 7) / 8 - 1)))
#define IOL_PD_SIO 0x40 /* in ProcessDataIn: the device also works as a switching sensor */

/* The shortest cycle time code that is not below `us`, for 400 to 132800 us. */
#define IOL_CYCLE_TIME(us)                                                                         \
    ((uint8_t)((us) <= 6300    ? ((us) + 99) / 100                                                 \
               : (us) <= 31600 ? 0x40 | (((us) - (6400 - 399)) / 400)                              \
                               : 0x80 | (((us) - (32000 - 1599)) / 1600)))
#define IOL_MIN_CYCLE_TIME_US 400
#define IOL_MAX_CYCLE_TIME_US 132800

/* 0 for a code with the reserved time base. */
uint32_t iol_cycle_time_us(uint8_t code);

/* The length that a ProcessDataIn or ProcessDataOut octet gives. */
uint16_t iol_pd_bits(uint8_t code);

/* What a device says of itself at startup, coded as on the page. */
typedef struct iol_identity {
    uint8_t min_cycle_time; /* IOL_CYCLE_TIME() */
    uint8_t capability;     /* IOL_CAPABILITY() */
    uint8_t revision;       /* IOL_REVISION_1_0 or IOL_REVISION_1_1 */
    uint8_t pd_in;          /* IOL_PD_BITS(), with IOL_PD_SIO */
    uint8_t pd_out;         /* IOL_PD_BITS() */
    uint16_t vendor_id;
    uint16_t function_id;
    uint32_t device_id; /* 24 bits */
} iol_identity;

/* ---- M-sequences ---- */

/* The high four bits are the type as CKT carries it. */
typedef enum iol_m_sequence_type {
    IOL_TYPE_0 = 0x00,
    IOL_TYPE_1_1 = 0x11, /* stands for TYPE_1_1 and TYPE_1_2 interleaved */
    IOL_TYPE_1_2 = 0x12,
    IOL_TYPE_1_V = 0x1F,
    IOL_TYPE_2_1 = 0x21,
    IOL_TYPE_2_2 = 0x22,
    IOL_TYPE_2_3 = 0x23,
    IOL_TYPE_2_4 = 0x24,
    IOL_TYPE_2_5 = 0x25,
    IOL_TYPE_2_6 = 0x26, /* only in V1.1.2 and before; met in captures, never chosen */
    IOL_TYPE_2_V = 0x2F,
} iol_m_sequence_type;

/* The octets that one M-sequence carries. Interleaved process data travels in the OD position, so
 * `pd_in` and `pd_out` are 0 there. */
typedef struct iol_layout {
    uint8_t type; /* iol_m_sequence_type */
    uint8_t od;
    uint8_t pd_in;
    uint8_t pd_out;
} iol_layout;

iol_layout iol_preoperate_layout(uint8_t capability);

/* False if the standard has no M-sequence for this capability, revision and process data. */
bool iol_operate_layout(const iol_identity *identity, iol_layout *layout);

/* The longest that a master and a device may take for one M-sequence: the shortest safe cycle. */
uint32_t iol_m_sequence_time_us(iol_layout layout, iol_rate rate);

/* "TYPE_2_2". */
const char *iol_m_sequence_name(iol_m_sequence_type type);

/* Private to the stacks: a master's message and then the reply. Interleave's short messages leave
 * room for the process data on its way. */
typedef union iol_sequence_buffer {
    uint8_t octets[IOL_MAX_M_SEQUENCE];
    struct {
        uint8_t octets[IOL_MAX_M_SEQUENCE - 2 * IOL_MAX_PD];
        uint8_t inputs[IOL_MAX_PD];
        uint8_t outputs[IOL_MAX_PD];
    } interleave;
} iol_sequence_buffer;

/* ---- Parameters ---- */

enum iol_index {
    IOL_INDEX_PAGE_1 = 0,
    IOL_INDEX_PAGE_2 = 1,
    IOL_INDEX_SYSTEM_COMMAND = 2,
    IOL_INDEX_DATA_STORAGE = 3,
    IOL_INDEX_ACCESS_LOCKS = 12,
    IOL_INDEX_PROFILES = 13,
    IOL_INDEX_VENDOR_NAME = 16,
    IOL_INDEX_VENDOR_TEXT = 17,
    IOL_INDEX_PRODUCT_NAME = 18,
    IOL_INDEX_PRODUCT_ID = 19,
    IOL_INDEX_PRODUCT_TEXT = 20,
    IOL_INDEX_SERIAL_NUMBER = 21,
    IOL_INDEX_HARDWARE_REVISION = 22,
    IOL_INDEX_FIRMWARE_REVISION = 23,
    IOL_INDEX_APPLICATION_TAG = 24,
    IOL_INDEX_FUNCTION_TAG = 25,
    IOL_INDEX_LOCATION_TAG = 26,
    IOL_INDEX_ERROR_COUNT = 32,
    IOL_INDEX_DEVICE_STATUS = 36,
    IOL_INDEX_DETAILED_STATUS = 37,
    IOL_INDEX_PD_IN = 40,
    IOL_INDEX_PD_OUT = 41,
};

enum iol_system_command {
    IOL_COMMAND_UPLOAD_START = 1,
    IOL_COMMAND_UPLOAD_END = 2,
    IOL_COMMAND_DOWNLOAD_START = 3,
    IOL_COMMAND_DOWNLOAD_END = 4,
    IOL_COMMAND_DOWNLOAD_STORE = 5,
    IOL_COMMAND_BREAK = 6,
    IOL_COMMAND_DEVICE_RESET = 128,
    IOL_COMMAND_APPLICATION_RESET = 129,
    IOL_COMMAND_FACTORY_SETTINGS = 130,
    IOL_COMMAND_BACK_TO_BOX = 131,
};

/* The bits of index 12. */
enum iol_access_lock {
    IOL_LOCK_PARAMETERS = 0x01,
    IOL_LOCK_DATA_STORAGE = 0x02,
    IOL_LOCK_LOCAL_PARAMETERS = 0x04,
    IOL_LOCK_LOCAL_INTERFACE = 0x08,
};

/* ErrorCode and AdditionalCode. They travel as uint16_t, since 0x81xx is the vendor's. */
enum iol_isdu_error {
    IOL_ISDU_OK = 0,
    IOL_ISDU_COMMUNICATION = 0x1000,
    IOL_ISDU_TIMEOUT = 0x1100,
    IOL_SMI_INCONSISTENT_ARGUMENTS = 0x4002,
    IOL_SMI_DEVICE_NOT_ACCESSIBLE = 0x4003,
    IOL_SMI_INCONSISTENT_BACKUP = 0x4039,
    IOL_ISDU_CHECKSUM = 0x5600,
    IOL_ISDU_ILLEGAL_SERVICE = 0x5700,
    IOL_ISDU_APPLICATION = 0x8000,
    IOL_ISDU_NO_INDEX = 0x8011,
    IOL_ISDU_NO_SUBINDEX = 0x8012,
    IOL_ISDU_NOT_NOW = 0x8020,
    IOL_ISDU_NOT_NOW_LOCAL_CONTROL = 0x8021,
    IOL_ISDU_NOT_NOW_DEVICE_CONTROL = 0x8022,
    IOL_ISDU_ACCESS_DENIED = 0x8023,
    IOL_ISDU_OUT_OF_RANGE = 0x8030,
    IOL_ISDU_ABOVE_LIMIT = 0x8031,
    IOL_ISDU_BELOW_LIMIT = 0x8032,
    IOL_ISDU_TOO_LONG = 0x8033,
    IOL_ISDU_TOO_SHORT = 0x8034,
    IOL_ISDU_NO_FUNCTION = 0x8035,
    IOL_ISDU_FUNCTION_NOT_NOW = 0x8036,
    IOL_ISDU_INVALID_SET = 0x8040,
    IOL_ISDU_INCONSISTENT_SET = 0x8041,
    IOL_ISDU_NOT_READY = 0x8082,
};

/* One read or write of a parameter, and then its result. Subindex 0 is the whole parameter. */
typedef struct iol_request {
    uint16_t index;
    uint8_t subindex;
    bool write;
    uint8_t ticket; /* the stack's: ties an answer to its request */
    uint8_t length;
    uint8_t data[IOL_MAX_ISDU_DATA];
} iol_request;

/* "no such index". NULL for a code that the standard does not define. */
const char *iol_isdu_error_name(uint16_t error);

/* ---- Events ---- */

/* An EventQualifier is one mode, one type, one source and one instance, or-ed together. */
enum iol_event_qualifier {
    IOL_EVENT_MODE_MASK = 0xC0,
    IOL_EVENT_SINGLE = 0x40,
    IOL_EVENT_DISAPPEARS = 0x80,
    IOL_EVENT_APPEARS = 0xC0,

    IOL_EVENT_TYPE_MASK = 0x30,
    IOL_EVENT_NOTIFICATION = 0x10,
    IOL_EVENT_WARNING = 0x20,
    IOL_EVENT_ERROR = 0x30,

    IOL_EVENT_FROM_MASTER = 0x08,

    IOL_EVENT_INSTANCE_MASK = 0x07,
    IOL_EVENT_APPLICATION = 0x04,
};

typedef struct iol_event {
    uint16_t code;
    uint8_t qualifier;
} iol_event;

#define IOL_EVENT_UPLOAD_REQUEST 0xFF91

/* The codes of events that have IOL_EVENT_FROM_MASTER. */
enum iol_port_event_code {
    IOL_PORT_EVENT_NO_DEVICE = 0x1800,
    IOL_PORT_EVENT_STARTUP_PARAMETERS = 0x1801,
    IOL_PORT_EVENT_WRONG_VENDOR_ID = 0x1802,
    IOL_PORT_EVENT_WRONG_DEVICE_ID = 0x1803,
    IOL_PORT_EVENT_CQ_SHORT = 0x1804,
    IOL_PORT_EVENT_OVERTEMPERATURE = 0x1805,
    IOL_PORT_EVENT_SUPPLY_SHORT = 0x1806,
    IOL_PORT_EVENT_SUPPLY_OVERCURRENT = 0x1807,
    IOL_PORT_EVENT_OVERFLOW = 0x1808,
    IOL_PORT_EVENT_BACKUP_SIZE = 0x1809,
    IOL_PORT_EVENT_BACKUP_IDENTITY = 0x180A,
    IOL_PORT_EVENT_BACKUP_OTHER = 0x180B,
    IOL_PORT_EVENT_BACKUP_UPLOAD = 0x180C,
    IOL_PORT_EVENT_BACKUP_DOWNLOAD = 0x180D,
    IOL_PORT_EVENT_CLASS_B_UNDERVOLTAGE = 0x180E,
    IOL_PORT_EVENT_CLASS_B_SHORT = 0x180F,
    IOL_PORT_EVENT_CYCLE_TIME = 0x6000,
    IOL_PORT_EVENT_REVISION = 0x6001,
    IOL_PORT_EVENT_STATUS_CHANGED = 0xFF26,
    IOL_PORT_EVENT_UPLOAD_DONE = 0xFF27,
};

/* "temperature too high". NULL for a code that the standard does not define. */
const char *iol_event_name(iol_event event);

#ifdef __cplusplus
}
#endif
#endif
