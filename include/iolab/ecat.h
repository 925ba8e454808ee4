/* The EtherCAT diagnosis history (CoE object 0x10F3), in which an IO-Link master on EtherCAT, or
 * any other slave, keeps its messages. Freestanding. Nothing is copied: what is decoded points
 * into the caller's octets. Structs may grow at their ends, with 0 as the default. */
#ifndef IOLAB_ECAT_H
#define IOLAB_ECAT_H

#include <iolab/link.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Messages ---- */

#define IOL_ECAT_HEADER_LENGTH 16
#define IOL_ECAT_MAX_PARAMETERS 255
#define IOL_ECAT_NO_TEXT 0
#define IOL_ECAT_NO_TIME 0

/* Each is the lowest `code_class` of its range. */
typedef enum iol_ecat_code_type {
    IOL_ECAT_CODE_UNSPECIFIED = 0,
    IOL_ECAT_CODE_MANUFACTURER = 0xE000,
    IOL_ECAT_CODE_EMERGENCY = 0xE800, /* of DS301 or DS4xx */
    IOL_ECAT_CODE_PROFILE = 0xEE00,
} iol_ecat_code_type;

enum iol_ecat_type {
    IOL_ECAT_INFO = 0,
    IOL_ECAT_WARNING = 1,
    IOL_ECAT_ERROR = 2,
    IOL_ECAT_MAX_TYPE = 15, /* those between are reserved */
};

typedef struct iol_ecat_message {
    uint16_t code_class; /* the low word of the diagnosis code, which says what `code` is */
    uint16_t code;
    uint8_t type;
    uint8_t parameter_count; /* as announced: a fixed buffer may hold fewer */
    uint16_t text_id;        /* in the slave's ESI file */
    bool local_time;         /* of the slave's own clock; global time counts from 2000-01-01 */
    uint64_t time_ns;
    const uint8_t *tail; /* all that follows the header: parameters, then padding */
    size_t tail_length;
} iol_ecat_message;

/* False only if there are fewer than IOL_ECAT_HEADER_LENGTH octets. */
bool iol_ecat_decode(const uint8_t *octets, size_t length, iol_ecat_message *message);

iol_ecat_code_type iol_ecat_code_type_of(const iol_ecat_message *message);

/* "manufacturer specific", "emergency", "profile specific" or "unspecified". */
const char *iol_ecat_code_type_name(iol_ecat_code_type type);

/* "info", "warning", "error" or "unspecified". */
const char *iol_ecat_type_name(uint8_t type);

#define IOL_ECAT_TIME_SIZE 30

/* A global time as "2017-10-10-05:20:39.893037000". Returns `text`. */
char *iol_ecat_format_time(uint64_t time_ns, char text[IOL_ECAT_TIME_SIZE]);

/* ---- Parameters ---- */

#define IOL_ECAT_MAX_PARAMETER_LENGTH 0x0FFF
#define IOL_ECAT_TEXT_ID_LENGTH 2

typedef enum iol_ecat_kind {
    IOL_ECAT_NUMBER = 0,
    IOL_ECAT_OCTETS = 1,
    IOL_ECAT_ASCII = 2,
    IOL_ECAT_UNICODE = 3, /* UTF-16, little-endian */
    IOL_ECAT_TEXT_ID = 4,
} iol_ecat_kind;

typedef enum iol_ecat_form {
    IOL_ECAT_BOOLEAN,
    IOL_ECAT_SIGNED,
    IOL_ECAT_UNSIGNED,
    IOL_ECAT_REAL, /* IEEE 754 */
} iol_ecat_form;

typedef struct iol_ecat_number_type {
    const char *name; /* "UINT8" */
    uint8_t length;   /* in octets */
    iol_ecat_form form;
} iol_ecat_number_type;

/* The CoE data type with this index. NULL unless it is a number. */
const iol_ecat_number_type *iol_ecat_number_type_at(uint16_t index);

typedef struct iol_ecat_parameter {
    iol_ecat_kind kind;
    uint16_t type_index; /* of a number */
    uint16_t length;     /* in octets */
    const uint8_t *data; /* little-endian */
} iol_ecat_parameter;

typedef enum iol_ecat_result {
    IOL_ECAT_FOUND,
    IOL_ECAT_NOT_ANNOUNCED,
    IOL_ECAT_CUT_OFF,
    IOL_ECAT_UNKNOWN_TYPE, /* of this one or an earlier one, so that its length is unknown */
} iol_ecat_result;

/* `position` counts from 0. */
iol_ecat_result iol_ecat_parameter_at(const iol_ecat_message *message, size_t position,
                                      iol_ecat_parameter *parameter);

/* The value of a number or a text ID: its bits as they are, and with the top one as the sign. */
uint64_t iol_ecat_unsigned(const iol_ecat_parameter *parameter);
int64_t iol_ecat_signed(const iol_ecat_parameter *parameter);

/* Writes the header and `message->parameter_count` parameters; `tail` is not used. Returns the
 * length, or 0 if that exceeds `capacity`, or a type or length cannot be coded. */
size_t iol_ecat_encode(const iol_ecat_message *message, const iol_ecat_parameter *parameters,
                       uint8_t *octets, size_t capacity);

/* ---- IO-Link events ---- */

/* Which parameter holds what. Each maker of masters has chosen for itself. */
typedef struct iol_ecat_event_layout {
    uint8_t port;
    uint8_t qualifier;
    uint8_t code;
} iol_ecat_event_layout;

/* False unless all three are whole numbers or text IDs that fit their fields. */
bool iol_ecat_decode_event(const iol_ecat_message *message, iol_ecat_event_layout layout,
                           uint8_t *port, iol_event *event);

/* ---- The history ---- */

enum iol_ecat_subindex {
    IOL_ECAT_CAPACITY = 1,
    IOL_ECAT_NEWEST = 2,
    IOL_ECAT_ACKNOWLEDGED = 3,
    IOL_ECAT_NEW_MESSAGES = 4,
    IOL_ECAT_FLAGS = 5,
    IOL_ECAT_FIRST_MESSAGE = 6,
};

#define IOL_ECAT_MAX_CAPACITY 250

enum iol_ecat_history_flag {
    IOL_ECAT_SEND_EMERGENCY = 0x01,
    IOL_ECAT_SUPPRESS_INFO = 0x02,
    IOL_ECAT_SUPPRESS_WARNINGS = 0x04,
    IOL_ECAT_SUPPRESS_ERRORS = 0x08,
    IOL_ECAT_ACKNOWLEDGE_MODE = 0x10,
    IOL_ECAT_MESSAGES_LOST = 0x20, /* overwritten or dropped */
};

/* Subindices 1 to 5. */
typedef struct iol_ecat_history {
    uint8_t capacity;
    uint8_t newest;       /* a subindex; 0 while there is no message */
    uint8_t acknowledged; /* the subindex of the newest that is; 0 for none */
    bool new_messages;
    uint16_t flags;
} iol_ecat_history;

/* The subindex at `position` of the ring, from 0 for the oldest to `capacity` - 1 for the newest.
 * 0 past that, or if `newest` is not in the ring. Until the ring has gone round, the first
 * positions are unused. */
uint8_t iol_ecat_history_subindex(const iol_ecat_history *history, size_t position);

bool iol_ecat_is_acknowledged(const iol_ecat_history *history, uint8_t subindex);

/* Whether these are the octets of a subindex that holds no message: none, or a header of zeros. */
bool iol_ecat_is_unused(const uint8_t *octets, size_t length);

#ifdef __cplusplus
}
#endif
#endif
