/* IO Device Descriptions, versions 1.0.1 and 1.1: the model of a device, and its values both ways.
 *
 * A loaded model never changes, so threads may share it. All that it points to lives until
 * iol_iodd_free(). Texts are UTF-8, and "" where the file has none, unless a comment says NULL.
 * Only the library makes the model's structs, which may grow at their ends. */
#ifndef IOLAB_IODD_H
#define IOLAB_IODD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <iolab/error.h>
#include <iolab/link.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Types and variables ---- */

typedef enum iol_iodd_kind {
    IOL_IODD_BOOLEAN,
    IOL_IODD_UINTEGER,
    IOL_IODD_INTEGER,
    IOL_IODD_FLOAT32,
    IOL_IODD_STRING,
    IOL_IODD_OCTET_STRING,
    IOL_IODD_TIME,
    IOL_IODD_TIME_SPAN,
    IOL_IODD_ARRAY,
    IOL_IODD_RECORD,
} iol_iodd_kind;

/* "UIntegerT". */
const char *iol_iodd_kind_name(iol_iodd_kind kind);

typedef enum iol_iodd_access {
    IOL_IODD_READ = 1,
    IOL_IODD_WRITE = 2,
    IOL_IODD_READ_WRITE = 3,
} iol_iodd_access;

/* "ro", "wo" or "rw". */
const char *iol_iodd_access_name(iol_iodd_access access);

/* An unscaled value. The type's kind says which member holds. */
typedef union iol_iodd_number {
    uint64_t u; /* BooleanT (0 or 1), UIntegerT, TimeT */
    int64_t i;  /* IntegerT, TimeSpanT */
    double f;   /* Float32T */
} iol_iodd_number;

/* A ValueRange, or a SingleValue, whose bounds are equal. */
typedef struct iol_iodd_range {
    iol_iodd_number lower;
    iol_iodd_number upper;
    bool single;
    const char *name;
} iol_iodd_range;

/* One of the eight simple types. */
typedef struct iol_iodd_type {
    iol_iodd_kind kind;
    uint16_t bits;   /* when packed; for strings, 8 times the fixed length */
    bool ascii;      /* a StringT that is not UTF-8 */
    bool restricted; /* only the ranges are allowed; a SystemCommand may have none */
    const iol_iodd_range *ranges;
    size_t range_count;
} iol_iodd_type;

/* A record's item, an array's element, or all of a simple variable (subindex 0). */
typedef struct iol_iodd_item {
    uint8_t subindex;
    uint16_t bit_offset; /* from the least significant bit of the last octet */
    const char *name;    /* an element's is "NAME[SUBINDEX]" */
    const char *description;
    iol_iodd_type type;
    iol_iodd_access access; /* the variable's, less the item's restriction */
    bool has_default;       /* the file gives one */
    bool modifies_others;
    bool excluded_from_data_storage;
    const struct iol_iodd_view *views; /* private: see iol_iodd_display_of() */
} iol_iodd_item;

/* Holds while that item of that variable has the value. `variable` is NULL for "always". */
typedef struct iol_iodd_condition {
    const struct iol_iodd_variable *variable;
    const iol_iodd_item *item;
    uint8_t value;
} iol_iodd_condition;

/* A parameter, or one layout of the process data (which has index 40 or 41). */
typedef struct iol_iodd_variable {
    const char *id;
    const char *name;
    const char *description;
    uint16_t index;
    iol_iodd_access access;
    bool standard;
    bool dynamic;
    bool modifies_others;
    bool excluded_from_data_storage; /* itself, or each of its read-write items */

    iol_iodd_kind kind;
    uint16_t bits;
    uint8_t length; /* octets on the wire; a StringT alone may be shorter */
    bool packed;    /* a record, an array or process data: items lie at their bit offsets */
    /* False for simple variables, and for a DirectParameterOverlay: that is index 1, 16 octets
     * long, but its subindices number the vendor's items and not the octets of the page. */
    bool subindex_access;
    const iol_iodd_item *items; /* by subindex; at least one */
    size_t item_count;

    /* Where the file gives no default: the legal value nearest to 0, or for identification and
     * page 1 what the file says of the device elsewhere. */
    const uint8_t *default_octets; /* `length` octets, padded with 0 */
    uint8_t default_length;        /* less than `length` only for a StringT */
    bool has_default;              /* the file gives one for some item */

    /* Indices 40 and 41 have the layouts of the process data here, and otherwise look like the one
     * that holds by default. The functions below pick the one that holds now. */
    const struct iol_iodd_variable *layouts;
    size_t layout_count;
    iol_iodd_condition condition; /* of a layout */

    unsigned line; /* in the file */
} iol_iodd_variable;

/* ---- Menus ---- */

typedef enum iol_iodd_format {
    IOL_IODD_FORMAT_DEFAULT,
    IOL_IODD_FORMAT_DECIMAL,
    IOL_IODD_FORMAT_HEX,
    IOL_IODD_FORMAT_BINARY,
} iol_iodd_format;

/* Shown value = raw * gradient + offset. */
typedef struct iol_iodd_display {
    double gradient;
    double offset;
    uint16_t unit_code; /* or 0 */
    iol_iodd_format format;
    int8_t decimals; /* -1 for as many as needed */
} iol_iodd_display;

/* "°C" for 1001. "" for a code that the standard does not define. */
const char *iol_iodd_unit_symbol(uint16_t unit_code);

/* Either `menu` or `variable` is set. */
typedef struct iol_iodd_entry {
    const struct iol_iodd_menu *menu;
    iol_iodd_condition condition; /* under which that menu is shown */

    const iol_iodd_variable *variable;
    uint8_t subindex;
    iol_iodd_access access; /* for this role */
    iol_iodd_display display;
    bool button; /* writes `button_value` */
    iol_iodd_number button_value;
    const char *button_description;
    const char *button_started_message;
} iol_iodd_entry;

/* Menus nest without cycles. */
typedef struct iol_iodd_menu {
    const char *id;
    const char *name;
    const iol_iodd_entry *entries;
    size_t entry_count;
} iol_iodd_menu;

typedef enum iol_iodd_role {
    IOL_IODD_OBSERVER,
    IOL_IODD_MAINTENANCE,
    IOL_IODD_SPECIALIST,
    IOL_IODD_ROLE_COUNT,
} iol_iodd_role;

typedef enum iol_iodd_section {
    IOL_IODD_IDENTIFICATION,
    IOL_IODD_PARAMETERS,
    IOL_IODD_OBSERVATION,
    IOL_IODD_DIAGNOSIS,
    IOL_IODD_SECTION_COUNT,
} iol_iodd_section;

/* ---- The device ---- */

/* An event or an ISDU error that the device may report. */
typedef struct iol_iodd_code {
    uint16_t code;
    uint8_t type; /* of an event: IOL_EVENT_NOTIFICATION, IOL_EVENT_WARNING or IOL_EVENT_ERROR */
    bool standard;
    const char *name;
    const char *description;
} iol_iodd_code;

typedef struct iol_iodd_wire {
    uint8_t pin;
    const char *color;    /* "BN" */
    const char *function; /* "L+" */
    const char *name;
} iol_iodd_wire;

/* `picture`, `icon` and the like are names for iol_iodd_picture(). */
typedef struct iol_iodd_variant {
    const char *product_id;
    const char *name;
    const char *description;
    const char *picture;
    const char *icon;
    const char *connection; /* "M12-4", "M8", "Cable" */
    const char *connection_picture;
    const iol_iodd_wire *wires;
    size_t wire_count;
} iol_iodd_variant;

/* A write that the vendor offers for conformance tests (Config1 to Config3). */
typedef struct iol_iodd_test_write {
    uint16_t index;
    const uint8_t *octets; /* NULL where the file has none */
    size_t length;
} iol_iodd_test_write;

typedef struct iol_iodd_test {
    iol_iodd_test_write writes[3];
    uint16_t event_index; /* Config7: writing these values there raises and clears events */
    size_t event_count;
    uint8_t appear_values[2];
    uint8_t disappear_values[2];
} iol_iodd_test;

typedef enum iol_iodd_severity {
    IOL_IODD_WARNING, /* a flaw that was worked around */
    IOL_IODD_ERROR,   /* the description contradicts itself, or a part of it is missing */
} iol_iodd_severity;

typedef struct iol_iodd_finding {
    iol_iodd_severity severity;
    const char *rule; /* stable, for programs: "reference", "overlap", "stamp" */
    const char *file;
    unsigned line; /* or 0 */
    const char *message;
} iol_iodd_finding;

typedef struct iol_iodd {
    const char *file;         /* of the main XML; in a zip, "ZIP/NAME" */
    const char *iodd_version; /* "1.0.1" or "1.1" */
    const char *document_version;
    const char *release_date;
    const char *copyright;
    const char *language;         /* the one in use */
    const char *const *languages; /* inside the file and beside it; the primary one first */
    size_t language_count;

    const char *vendor_name;
    const char *vendor_text;
    const char *vendor_url;
    const char *vendor_logo;
    const char *device_name;
    const char *device_family;
    const iol_iodd_variant *variants;
    size_t variant_count;

    /* Ready for a device or a master: iol_operate_layout() accepts it, whatever the file's flaws.
     * It also tells of ISDU and SIO support. */
    iol_identity identity;
    iol_rate rate;
    bool compatible_with_1_0;
    const uint32_t *additional_device_ids;
    size_t additional_device_id_count;

    bool block_parameters;
    bool data_storage;
    uint16_t access_locks; /* iol_access_lock bits */
    const uint16_t *profiles;
    size_t profile_count;

    const iol_iodd_variable *variables; /* by index, one for each; index 0 is always there */
    size_t variable_count;
    /* These have `layouts`, and exist even where indices 40 and 41 do not. NULL for no data. */
    const iol_iodd_variable *pd_in;
    const iol_iodd_variable *pd_out;
    /* What layouts, menus and units depend on: read these first. */
    const iol_iodd_variable *const *condition_variables;
    size_t condition_variable_count;

    const iol_iodd_code *events;
    size_t event_count;
    const iol_iodd_code *errors;
    size_t error_count;

    const iol_iodd_menu *menus;
    size_t menu_count;
    const iol_iodd_menu *role_menus[IOL_IODD_ROLE_COUNT][IOL_IODD_SECTION_COUNT]; /* or NULL */

    iol_iodd_test test;

    const iol_iodd_finding *findings; /* what loading met; iol_iodd_check() looks further */
    size_t finding_count;
} iol_iodd;

/* ---- Loading ---- */

/* `path` is the main XML file, a vendor's zip, or a folder. Of several descriptions of one device
 * the newest is taken; different devices are an error that lists them, and "ZIP/NAME" picks one.
 * `language` is like "de", or NULL for the primary one; one that is missing gives a warning. */
iol_iodd *iol_iodd_load(const char *path, const char *language, iol_error *error);

/* The same for XML or a zip in memory, which is copied. `name` is only for messages. */
iol_iodd *iol_iodd_load_memory(const char *name, const void *content, size_t size,
                               const char *language, iol_error *error);

void iol_iodd_free(iol_iodd *iodd);

/* A picture that the description names, for the caller to free(). No other file can be reached. */
void *iol_iodd_picture(const iol_iodd *iodd, const char *name, size_t *size, iol_error *error);

typedef struct iol_iodd_report {
    iol_identity identity;
    const iol_iodd_finding *findings; /* by file and line */
    size_t finding_count;
    size_t error_count;
} iol_iodd_report;

/* Finds what loading does, and goes on where loading would stop at a variable that cannot be read.
 * Also checks stamps, language files, pictures and the cycle time, and validates against the
 * official schemas if given their folder (or NULL). Fails only for what is no IODD at all. */
iol_iodd_report *iol_iodd_check(const char *path, const char *schema_folder, iol_error *error);
void iol_iodd_free_report(iol_iodd_report *report);

/* ---- Looking up ---- */

/* These give NULL where there is none. The names fall back on those of the standard. */
const iol_iodd_variable *iol_iodd_variable_at(const iol_iodd *iodd, uint16_t index);
const iol_iodd_item *iol_iodd_item_at(const iol_iodd_variable *variable, uint8_t subindex);
const char *iol_iodd_event_name(const iol_iodd *iodd, iol_event event);
const char *iol_iodd_error_name(const iol_iodd *iodd, uint16_t code);

/* A device's present values, on which layouts, scaling and units depend. Wherever one is asked
 * for, NULL stands for the defaults. */
typedef struct iol_iodd_state {
    /* All of the variable at that index, or NULL for its default. */
    const uint8_t *(*read)(void *user, uint16_t index, size_t *length);
    void *user;
} iol_iodd_state;

bool iol_iodd_holds(const iol_iodd_condition *condition, const iol_iodd_state *state);

/* The layout that holds now, for process data; any other variable is its own. */
const iol_iodd_variable *iol_iodd_layout(const iol_iodd_variable *variable,
                                         const iol_iodd_state *state);

/* From the menu entry or ProcessDataRef that fits the state best. */
iol_iodd_display iol_iodd_display_of(const iol_iodd_item *item, const iol_iodd_state *state);

/* A whole variable (subindex 0), or one item of it. */
typedef struct iol_iodd_parameter {
    const iol_iodd_variable *variable;
    uint16_t index;
    uint8_t subindex;
} iol_iodd_parameter;

/* "24", "0x40.2", an id, a name, NAME.ITEM, or an item's name alone. Letter case, spaces and
 * punctuation matter only where they tell two names apart; what stays ambiguous is an error.
 * Numbers are taken as they are, so that a device can refuse them: `variable` is then NULL for an
 * index that the file lacks, and the subindex may not exist. */
bool iol_iodd_find(const iol_iodd *iodd, const char *text, iol_iodd_parameter *parameter,
                   iol_error *error);

/* An item of `variable`, such as iodd->pd_in, by name or subindex. */
bool iol_iodd_find_item(const iol_iodd_variable *variable, const char *text,
                        const iol_iodd_state *state, iol_iodd_parameter *parameter,
                        iol_error *error);

/* ---- Values ---- */

typedef struct iol_iodd_value {
    const iol_iodd_item *item; /* has the subindex, the name and the type */
    iol_iodd_display display;
    iol_iodd_number raw;   /* not for strings */
    double value;          /* scaled; seconds for the times, from 1970 for a TimeT */
    const uint8_t *octets; /* of the two kinds of string; a StringT's without its padding */
    size_t length;
    const char *unit;
    const char *label; /* the name of the single value or range that it is in */
    const char *text;  /* the value in its display format, without unit or label; valid UTF-8 */
} iol_iodd_value;

typedef struct iol_iodd_values {
    const iol_iodd_variable *variable; /* for process data, the layout that was used */
    const iol_iodd_value *values;
    size_t count;
} iol_iodd_values;

/* The octets are those of an ISDU for that index and subindex, or the process data. Fails for a
 * wrong length. The result must not outlive the model. */
iol_iodd_values *iol_iodd_decode(const iol_iodd_variable *variable, uint8_t subindex,
                                 const uint8_t *octets, size_t length, const iol_iodd_state *state,
                                 iol_error *error);
void iol_iodd_free_values(iol_iodd_values *values);

typedef struct iol_iodd_data {
    uint8_t octets[IOL_MAX_ISDU_DATA];
    size_t length;
} iol_iodd_data;

/* The octets to write to that index and subindex, from text as users type it:
 *   numbers  "21.5", "21.5 °C", "0x1F", a single value's name, or unscaled "raw:215"
 *   others   "true", any string, "55 aa", "2026-12-20T08:30:00.5", "-PT1.5S", "1500ms"
 *   records and arrays  "1,2,3", "ITEM=VALUE,ITEM=VALUE" (the rest as in `state`), or "hex:01ff"
 * The value has to fit the type's bits, but neither its ranges nor a string's length: those are
 * for iol_iodd_validate(), or the device. */
bool iol_iodd_encode(const iol_iodd_variable *variable, uint8_t subindex, const char *text,
                     const iol_iodd_state *state, iol_iodd_data *data, iol_error *error);

/* The same into `image`, which is all `variable->length` octets, and keeps its other bits. On
 * failure it is unchanged. */
bool iol_iodd_set(const iol_iodd_variable *variable, uint8_t subindex, const char *text,
                  const iol_iodd_state *state, uint8_t *image, iol_error *error);

/* From a scaled number, which is rounded, and saturates at the limits of the type's bits. Fails if
 * the item is no number or boolean. */
bool iol_iodd_set_number(const iol_iodd_variable *variable, uint8_t subindex, double value,
                         const iol_iodd_state *state, uint8_t *image, iol_error *error);

/* What a device answers to this write, as far as subindex, length and ranges go: IOL_ISDU_OK or an
 * iol_isdu_error. Access rights are the caller's matter, but items that cannot be written are not
 * checked in a whole record. */
uint16_t iol_iodd_validate(const iol_iodd_variable *variable, uint8_t subindex,
                           const uint8_t *octets, size_t length);

#ifdef __cplusplus
}
#endif
#endif
