/* The test device: an IO-Link device whose every property can be changed while it runs, to test
 * masters. Freestanding. Here are its functions, their coding as payloads, its trace records, and
 * the engine. <iolab/tester_text.h> adds names and help, <iolab/tester_bench.h> a simulated board.
 */
#ifndef IOLAB_TESTER_H
#define IOLAB_TESTER_H

#include <iolab/control.h>
#include <iolab/link.h>
#include <iolab/tester_table.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Values ---- */

/* IOL_VAL_BAUDRATE and so on: the rows of the table. A row's VALID is in its iol_tester_value. */
typedef enum iol_val {
    IOL_VAL_NONE,
#define IOL_TESTER_X(symbol, ...) IOL_VAL_##symbol,
    IOL_TESTER_VALUES(IOL_TESTER_X)
#undef IOL_TESTER_X
    IOL_VAL_END
} iol_val;

typedef enum iol_tester_format {
    IOL_FORMAT_NUMBER = 0,
    IOL_FORMAT_HEX = 1,
    IOL_FORMAT_SIGNED = 2,
    IOL_FORMAT_FLAG = 3,
    IOL_FORMAT_CHOICE = 4,     /* a name, or any number within the limits */
    IOL_FORMAT_DURATION = 5,   /* microseconds */
    IOL_FORMAT_CYCLE_TIME = 6, /* as page 1 codes it */
    IOL_FORMAT_REAL = 7,       /* the 32 bits of a float */
    IOL_FORMAT_OCTETS = 8,
    IOL_FORMAT_TEXT = 9,
} iol_tester_format;

/* A number travels big-endian in `width` octets or, with a width of 0, as a VLQ: if `min` is
 * negative, of 2n for n >= 0 and of -2n - 1 below. Octets and text follow their length as a VLQ. */
typedef struct iol_tester_value {
    int64_t min;
    int64_t max;
    uint8_t id;     /* the VALID */
    uint8_t format; /* iol_tester_format */
    uint8_t width;
} iol_tester_value;

const iol_tester_value *iol_tester_value_of(iol_val value);

static inline bool iol_tester_is_string(iol_val value) {
    return iol_tester_value_of(value)->format >= IOL_FORMAT_OCTETS;
}

/* ---- Functions ---- */

/* IOL_FCT_LOAD_1L and so on: the PID in the high octet, the FCTID in the low one. */
typedef enum iol_fct {
#define IOL_TESTER_X(symbol, pid, fctid, ...) IOL_FCT_##symbol = (pid) << 8 | (fctid),
    IOL_TESTER_FUNCTIONS(IOL_TESTER_X)
#undef IOL_TESTER_X
} iol_fct;

#define IOL_FCT_PID(code) ((iol_pid)((code) >> 8))

typedef enum iol_tester_group {
    IOL_GROUP_GENERAL,
    IOL_GROUP_ISDU,
    IOL_GROUP_DATA_STORAGE,
    IOL_GROUP_EVENTS,
    IOL_GROUP_DATA,
    IOL_GROUP_FAULTS,
    IOL_GROUP_LOADS,
    IOL_GROUP_PANEL,
    IOL_GROUP_TRACES,
    IOL_GROUP_SCRIPTS,
    IOL_GROUP_END
} iol_tester_group;

enum iol_tester_access {
    IOL_ACCESS_R = 0x01,
    IOL_ACCESS_W = 0x02,
    IOL_ACCESS_RW = IOL_ACCESS_R | IOL_ACCESS_W,
    IOL_ACCESS_NEEDED = 0x04, /* in a write, unless its Count is 0; a key also in a read */
    IOL_ACCESS_KEY = 0x08,    /* says what is meant, so it has a value in a read too */
};

typedef struct iol_tester_use {
    uint8_t value;  /* iol_val */
    uint8_t access; /* iol_tester_access */
} iol_tester_use;

typedef struct iol_tester_function {
    const iol_tester_use *uses; /* end with IOL_VAL_NONE */
    uint16_t code;              /* iol_fct */
    uint8_t group;              /* iol_tester_group */
    uint8_t access;             /* IOL_ACCESS_R, IOL_ACCESS_W or both */
} iol_tester_function;

/* All of them, in the order of the manual. */
const iol_tester_function *iol_tester_functions(size_t *count);

/* NULL if there is no such function. */
const iol_tester_function *iol_tester_function_of(unsigned code);

/* The iol_tester_access of a value; 0 if the function does not have it. */
unsigned iol_tester_access_of(const iol_tester_function *function, iol_val value);

/* ---- Payloads: FCTID {VALID [value]}... ---- */

#define IOL_TESTER_MAX_ARGUMENTS 20

/* Holds any request, and any answer but for the records of a trace. */
#define IOL_TESTER_MAX_PAYLOAD 640

typedef enum iol_tester_form {
    IOL_FORM_READ = 0, /* only keys have values; naming nothing else asks for all */
    IOL_FORM_WRITE = 1,
    IOL_FORM_ANSWER = 2, /* leaves out what does not apply, as Text for a number */
} iol_tester_form;

typedef struct iol_tester_argument {
    iol_val value;
    int64_t number;        /* of octets and text, the length */
    const uint8_t *octets; /* not owned; text has no 0 at its end */
} iol_tester_argument;

typedef struct iol_tester_call {
    const iol_tester_function *function;
    iol_tester_form form;
    size_t count;
    iol_tester_argument arguments[IOL_TESTER_MAX_ARGUMENTS];
} iol_tester_call;

void iol_tester_begin(iol_tester_call *call, iol_fct code, iol_tester_form form);

/* These replace the value if the call has it already. */
void iol_tester_put(iol_tester_call *call, iol_val value, int64_t number);
void iol_tester_put_octets(iol_tester_call *call, iol_val value, const void *octets, size_t length);

/* NULL, or `otherwise`, if the call does not have the value. */
const iol_tester_argument *iol_tester_find(const iol_tester_call *call, iol_val value);
int64_t iol_tester_get(const iol_tester_call *call, iol_val value, int64_t otherwise);

/* What an Error packet tells. IOL_CONTROL_CUT_OFF with a VALID: that value is needed. */
typedef struct iol_tester_result {
    iol_control_error error;
    uint8_t value_id; /* the VALID concerned, or 0 */
} iol_tester_result;

/* Holds a read or write to the table: direction, values, limits. */
iol_tester_result iol_tester_check(const iol_tester_call *call);

/* Returns the length, or 0 if it does not fit. */
size_t iol_tester_encode(const iol_tester_call *call, uint8_t *payload, size_t capacity);

/* Reads and writes are also checked. The call's octets point into the payload. */
iol_tester_result iol_tester_decode(iol_pid pid, iol_tester_form form, const uint8_t *payload,
                                    size_t length, iol_tester_call *call);

/* ---- Stored scripts ----
 * The octet IOL_TESTER_SCRIPT_VERSION, then one control packet for each command: unsegmented, with
 * the default polynomial. Send it by StoreScript, piece by piece, then RunScript. A command that
 * fails is counted, and skipped from then on; a read does nothing. */

#define IOL_TESTER_SCRIPT_VERSION 1
#define IOL_TESTER_MAX_COMMANDS 4096
#define IOL_TESTER_MAX_LOOPS 32 /* Repeats that are counting at one time */

/* ---- Trace records ---- */

typedef enum iol_tester_record_kind {
    IOL_RECORD_MESSAGE = 0, /* the master's octets; `detail` is the widest gap in us */
    IOL_RECORD_ANSWER = 1,  /* ours; `detail` is 1 + the octet with a parity error, or 0 */
    IOL_RECORD_DAMAGED = 2, /* an octet with a parity or framing error, as from another rate */
    IOL_RECORD_PULSE = 3,
    IOL_RECORD_LEVEL = 4,        /* `detail` is 1 for high */
    IOL_RECORD_SUPPLY = 5,       /* `detail` is 1 for on */
    IOL_RECORD_DEVICE_STATE = 6, /* `detail` is the iol_device_state */
    IOL_RECORD_READ = 7,         /* an ISDU request; `detail` is index << 8 | subindex */
    IOL_RECORD_WRITE = 8,        /* the same, with its data */
    IOL_RECORD_FAULT = 9,        /* `detail` is the iol_fct that struck */
    IOL_RECORD_OUTPUTS = 10,     /* `detail` is 1 for valid */
    IOL_RECORD_INPUTS = 11,
} iol_tester_record_kind;

/* In the buffer: rate << 4 | kind; start, duration and detail as VLQs; length; octets. */
typedef struct iol_tester_record {
    uint64_t start_us;
    uint32_t duration_us;
    uint32_t detail;
    iol_tester_record_kind kind;
    iol_rate rate; /* that the device was set to */
    const uint8_t *octets;
    uint8_t length;
} iol_tester_record;

/* Reads the record that `trace` begins with, and returns its size; 0 if there is no whole one. */
size_t iol_tester_record_decode(const uint8_t *trace, size_t length, iol_tester_record *record);

/* ---- The board ---- */

#define IOL_TESTER_ROW_LENGTH 40

typedef enum iol_load {
    IOL_LOAD_1L = 0,
    IOL_LOAD_2L = 1,
    IOL_LOAD_CQ = 2,
} iol_load;

#define IOL_LOADS 3

/* All that the engine wants of the board, but for octets. In masks, bit 0 is number 1. Members will
 * be added. */
typedef struct iol_tester_outputs {
    iol_rate rate;  /* listen at it always, in SIO too */
    bool unplugged; /* part all lines from the master */
    bool drives_high;
    bool di_load;
    bool load_on[IOL_LOADS];
    uint16_t load_ma[IOL_LOADS]; /* 0 while off */
    uint8_t leds;
    uint8_t pins;
    char rows[2][IOL_TESTER_ROW_LENGTH + 1];
} iol_tester_outputs;

/* Members will be added, and 0 will be their default. The hooks may be NULL, and must not call the
 * engine. */
typedef struct iol_tester_config {
    /* For the engine, its parameters and its script: at least IOL_TESTER_MIN_MEMORY octets, aligned
     * for a uint64_t. More makes room for more. */
    void *memory;
    size_t memory_size;
    uint8_t *trace;
    size_t trace_size;
    uint32_t seed;
    const char *hardware_version;
    const char *firmware_version;

    /* Something in the outputs has changed. They stay in place. */
    void (*apply)(void *user, const iol_tester_outputs *outputs);
    uint32_t (*measure_ma)(void *user, iol_load load);
    /* Stores the script for iol_tester_run_script() at the next start; with a length of 0, none. */
    bool (*keep_script)(void *user, const uint8_t *script, size_t length);
    void *user;

    uint32_t latency_us; /* as in iol_device_config */
} iol_tester_config;

/* Enough for 512 each of parameters, items and ranges, 6 kB of values and 6 kB of script. */
#define IOL_TESTER_MIN_MEMORY (10240 + 512 * (82 + 4 * sizeof(void *)))

/* ---- The engine ----
 * Calls must not overlap. Times are microseconds of a clock that never goes back. After any other
 * call, call iol_tester_process(). */

typedef struct iol_tester iol_tester;

/* The default device, supplied and in SIO. NULL if the memory is too small. */
iol_tester *iol_tester_init(const iol_tester_config *config, uint64_t now_us);

/* All is as after iol_tester_init(): what a Reset packet asks for. */
void iol_tester_reset(iol_tester *tester, uint64_t now_us);

/* Does what is due. Returns when it wants to be called at the latest, or UINT64_MAX. */
uint64_t iol_tester_process(iol_tester *tester, uint64_t now_us);

/* Runs a read or write. `answer`, unless NULL, gets the values now in force; its octets last until
 * the engine is next called. WaitForInput does not wait here: it gives IOL_CONTROL_NOT_NOW while
 * the level is another, and the PC asks again. */
iol_tester_result iol_tester_execute(iol_tester *tester, const iol_tester_call *call,
                                     iol_tester_call *answer, uint64_t now_us);

/* The same for the `request` hook of a router: decodes, runs, and answers or refuses. */
void iol_tester_serve(iol_tester *tester, iol_router *router, const iol_packet *request,
                      uint64_t now_us);

/* Stores a whole script and runs it. */
iol_tester_result iol_tester_run_script(iol_tester *tester, const uint8_t *script, size_t length,
                                        uint64_t now_us);

/* An answer for the board to send. */
typedef struct iol_tester_reply {
    const uint8_t *octets;
    size_t length;
    uint16_t delay_bits; /* from the end of the message */
    uint16_t gap_bits;
    uint8_t bad_parity; /* 1 + the octet to send with odd parity, or 0 */
} iol_tester_reply;

/* Octets from the master that came back to back and end now; one at a time is fine. Returns NULL,
 * or what to send; that lasts until the next octet is taken. */
const iol_tester_reply *iol_tester_receive(iol_tester *tester, const uint8_t *octets, size_t length,
                                           uint64_t now_us);

/* An octet ends now with a parity or framing error. */
void iol_tester_receive_error(iol_tester *tester, uint64_t now_us);

/* A pulse against the line's level ends now. */
void iol_tester_pulse(iol_tester *tester, uint32_t width_us, uint64_t now_us);

/* What the board senses: L+, the level of C/Q between messages, and the input pins. */
void iol_tester_sense_supply(iol_tester *tester, bool on, uint64_t now_us);
void iol_tester_sense_level(iol_tester *tester, bool high, uint64_t now_us);
void iol_tester_sense_pins(iol_tester *tester, uint8_t pins, uint64_t now_us);

#ifdef __cplusplus
}
#endif
#endif
