#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/base/utf8.h"
#include "host/iodd/literal.h"
#include "host/iodd/model.h"
#include "host/iodd/packing.h"
#include "host/iodd/values.h"

#define TRUSTED_DIGITS 14 /* of a double, after a multiplication and an addition */
#define EXACT_POWERS_OF_TEN 22
#define LARGEST_PLAIN 1e15 /* above it, numbers get an exponent */
#define NS_PER_SECOND 1e9
#define OCTET_TEXT_SIZE sizeof "0x00"

/* Drops the noise of binary arithmetic on numbers of that magnitude: 3 * 0.1 becomes 0.3. */
static double tidy(double value, double magnitude) {
    if (!isnormal(magnitude)) {
        return value;
    }
    double decimals = TRUSTED_DIGITS - ceil(log10(magnitude));
    if (decimals < 0 || decimals > EXACT_POWERS_OF_TEN) {
        return value;
    }
    double scale = pow(10, decimals);
    return round(value * scale) / scale + 0.0;
}

double iol_iodd_tidy_float(double single) {
    for (int digits = FLT_DIG; isfinite(single) && digits <= FLT_DECIMAL_DIG; digits++) {
        char text[IOL_IODD_NUMBER_SIZE];
        snprintf(text, sizeof text, "%.*g", digits, single);
        double shorter = strtod(text, NULL);
        if ((float)shorter == (float)single) {
            return shorter;
        }
    }
    return single;
}

static double scale(iol_iodd_kind kind, iol_iodd_number raw, const iol_iodd_display *display) {
    if (kind == IOL_IODD_TIME) {
        return iol_iodd_seconds(kind, raw);
    }
    if (kind == IOL_IODD_TIME_SPAN) {
        return round(iol_iodd_seconds(kind, raw) * NS_PER_SECOND) / NS_PER_SECOND;
    }
    double value =
        kind == IOL_IODD_FLOAT32 ? iol_iodd_tidy_float(raw.f) : iol_iodd_to_double(kind, raw);
    if (!iol_iodd_is_scaled(display)) {
        return value;
    }
    value *= display->gradient;
    return tidy(value + display->offset, fmax(fabs(value), fabs(display->offset)));
}

static void format_real(double value, int decimals, char text[IOL_IODD_NUMBER_SIZE]) {
    if (!isfinite(value)) {
        snprintf(text, IOL_IODD_NUMBER_SIZE, isnan(value) ? "NaN" : value < 0 ? "-INF" : "INF");
    } else if (decimals < 0 || fabs(value) >= LARGEST_PLAIN) {
        snprintf(text, IOL_IODD_NUMBER_SIZE, "%.*g", DBL_DIG, value);
    } else {
        /* The specification rounds halves away from zero; printf does not. */
        double power = pow(10, decimals);
        double rounded = round(tidy(value * power, fabs(value * power))) / power + 0.0;
        snprintf(text, IOL_IODD_NUMBER_SIZE, "%.*f", decimals, rounded);
    }
    char *comma = strchr(text, ','); /* from the program's locale */
    if (comma) {
        *comma = '.';
    }
}

static void format_integer(const iol_iodd_value *value, char text[IOL_IODD_NUMBER_SIZE]) {
    const iol_iodd_type *type = &value->item->type;
    int bits = 8 * iol_iodd_length_alone(type);
    uint64_t pattern = iol_iodd_from_bits(IOL_IODD_UINTEGER, value->raw.u, (unsigned)bits).u;
    if (value->display.format == IOL_IODD_FORMAT_HEX) {
        snprintf(text, IOL_IODD_NUMBER_SIZE, "%0*" PRIX64 "h", bits / 4, pattern);
    } else if (value->display.format == IOL_IODD_FORMAT_BINARY) {
        for (int bit = bits - 1; bit >= 0; bit--) {
            *text++ = (pattern >> bit & 1) ? '1' : '0';
            if (bit % 4 == 0) {
                *text++ = bit ? ' ' : 'b';
            }
        }
        *text = '\0';
    } else if (value->display.decimals > 0 && fabs(value->value) < LARGEST_PLAIN) {
        format_real(value->value, value->display.decimals, text);
    } else if (type->kind == IOL_IODD_INTEGER) {
        snprintf(text, IOL_IODD_NUMBER_SIZE, "%" PRId64, value->raw.i);
    } else {
        snprintf(text, IOL_IODD_NUMBER_SIZE, "%" PRIu64, value->raw.u);
    }
}

iol_iodd_value iol_iodd_show_number(const iol_iodd_item *item, iol_iodd_display display,
                                    iol_iodd_number raw, char text[IOL_IODD_NUMBER_SIZE]) {
    iol_iodd_kind kind = item->type.kind;
    const iol_iodd_range *range = iol_iodd_range_of(&item->type, raw);
    iol_iodd_value value = {
        .item = item,
        .display = display,
        .raw = raw,
        .value = scale(kind, raw, &display),
        .unit = kind == IOL_IODD_TIME_SPAN ? "s" : iol_iodd_unit_symbol(display.unit_code),
        .label = range ? range->name : "",
        .text = text,
    };
    if (kind == IOL_IODD_BOOLEAN && display.format != IOL_IODD_FORMAT_DECIMAL) {
        snprintf(text, IOL_IODD_NUMBER_SIZE, raw.u ? "true" : "false");
    } else if (kind == IOL_IODD_TIME) {
        iol_iodd_format_time(raw.u, text);
    } else if (kind <= IOL_IODD_INTEGER && !iol_iodd_is_scaled(&display)) {
        format_integer(&value, text);
    } else {
        format_real(value.value, display.decimals, text);
    }
    return value;
}

/* Room for an item's text and, of a string, its octets. */
static size_t room_for(const iol_iodd_item *item) {
    return iol_iodd_is_string(item->type.kind) ? item->type.bits / 8U * (1 + OCTET_TEXT_SIZE) + 1
                                               : IOL_IODD_NUMBER_SIZE;
}

static iol_iodd_value show_string(const iol_iodd_item *item, const uint8_t *octets, size_t length,
                                  char *room) {
    char *text = length > 0 ? mempcpy(room, octets, length) : room;
    if (item->type.kind == IOL_IODD_STRING) {
        length = strnlen(room, length);
        iol_utf8_repair(octets, length, text);
    } else {
        char *end = text;
        for (size_t i = 0; i < length; i++) {
            end += sprintf(end, "%s0x%02X", i ? "," : "", octets[i]);
        }
    }
    return (iol_iodd_value){.item = item,
                            .display = IOL_IODD_PLAIN_DISPLAY,
                            .octets = (const uint8_t *)room,
                            .length = length,
                            .unit = "",
                            .label = "",
                            .text = text};
}

static iol_iodd_value show(const iol_iodd_item *item, const uint8_t *octets, size_t length,
                           const iol_iodd_state *state, char *room) {
    if (iol_iodd_is_string(item->type.kind)) {
        return show_string(item, octets, length, room);
    }
    iol_iodd_number raw = iol_iodd_read_alone(item->type.kind, octets, length);
    return iol_iodd_show_number(item, iol_iodd_display_of(item, state), raw, room);
}

static bool fail_length(const char *name, bool at_most, size_t expected, size_t length,
                        iol_error *error) {
    return iol_fail_input(error, "%s has %s%zu octet%s, not %zu", name, at_most ? "at most " : "",
                          expected, expected == 1 ? "" : "s", length);
}

static bool check_length_alone(const iol_iodd_item *item, size_t length, iol_error *error) {
    size_t full = iol_iodd_length_alone(&item->type);
    bool is_text = item->type.kind == IOL_IODD_STRING;
    bool unpadded = length == (item->type.bits + 7U) / 8; /* some devices send 24 bits so */
    return length == full || unpadded || (is_text && length < full) ||
           fail_length(item->name, is_text, full, length, error);
}

/* Devices may end the detailed status after the entries that are in use. */
static bool count_items(const iol_iodd_variable *variable, size_t length, size_t *count,
                        iol_error *error) {
    size_t entry = variable->items->type.bits / 8U;
    if (variable->standard && variable->index == IOL_INDEX_DETAILED_STATUS &&
        length < variable->length && length % entry == 0) {
        *count = length / entry;
        return true;
    }
    *count = variable->item_count;
    return length == variable->length ||
           fail_length(variable->name, false, variable->length, length, error);
}

iol_iodd_values *iol_iodd_decode(const iol_iodd_variable *variable, uint8_t subindex,
                                 const uint8_t *octets, size_t length, const iol_iodd_state *state,
                                 iol_error *error) {
    variable = iol_iodd_layout(variable, state);
    bool whole = iol_iodd_is_whole_image(variable, subindex);
    const iol_iodd_item *items =
        whole ? variable->items : iol_iodd_need_item(variable, subindex, error);
    size_t count = 1;
    if (!items || !(whole ? count_items(variable, length, &count, error)
                          : check_length_alone(items, length, error))) {
        return NULL;
    }
    size_t size = sizeof(iol_iodd_values) + count * sizeof(iol_iodd_value);
    for (size_t i = 0; i < count; i++) {
        size += room_for(&items[i]);
    }
    iol_iodd_values *result = calloc(1, size);
    if (!result) {
        iol_fail_memory(error);
        return NULL;
    }
    iol_iodd_value *values = (iol_iodd_value *)(result + 1);
    char *room = (char *)(values + count);
    *result = (iol_iodd_values){variable, values, count};
    for (size_t i = 0; i < count; room += room_for(&items[i++])) {
        iol_iodd_data alone;
        if (whole) {
            iol_iodd_extract(variable, &items[i], octets, &alone);
        }
        values[i] = show(&items[i], whole ? alone.octets : octets, whole ? alone.length : length,
                         state, room);
    }
    return result;
}

void iol_iodd_free_values(iol_iodd_values *values) {
    free(values);
}
