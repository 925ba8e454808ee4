#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/parse.h"
#include "host/iodd/describe.h"
#include "host/iodd/literal.h"
#include "host/iodd/model.h"
#include "host/iodd/packing.h"
#include "host/iodd/values.h"

#define RAW_PREFIX "raw:"
#define HEX_PREFIX "hex:"
#define NUMBER_CHARACTERS "+-.0123456789"
#define HALF_NUDGE (1 + 1e-15) /* 0.35 / 0.1 is a little under 3.5, and should round as that */

static const char *after_prefix(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

const char *iol_iodd_after_hex_prefix(const char *text) {
    return after_prefix(text, HEX_PREFIX);
}

/* For the caller to free. */
static char *trimmed_copy(const char *text, size_t length, iol_error *error) {
    length = iol_iodd_trim(&text, length);
    char *copy = strndup(text, length);
    if (!copy) {
        iol_fail_memory(error);
    }
    return copy;
}

/* ---- Numbers ---- */

/* The nearest raw number. False if that is only a limit of the type. */
static bool unscale(const iol_iodd_type *type, const iol_iodd_display *display, double value,
                    iol_iodd_number *number) {
    iol_iodd_range limits = iol_iodd_limits(type);
    double raw = (value - display->offset) / display->gradient;
    if (type->kind == IOL_IODD_FLOAT32) {
        bool fits = isfinite((float)raw);
        number->f = fits ? (float)raw : copysign(limits.upper.f, raw);
        return fits;
    }
    raw = raw == trunc(raw) ? raw : round(raw * HALF_NUDGE);
    bool is_signed = iol_iodd_is_signed(type->kind);
    if (raw < iol_iodd_to_double(type->kind, limits.lower)) {
        *number = limits.lower;
        return false;
    }
    if (raw >= ldexp(1, type->bits - is_signed)) {
        *number = limits.upper;
        return false;
    }
    *number = is_signed ? (iol_iodd_number){.i = (int64_t)raw} : (iol_iodd_number){(uint64_t)raw};
    return true;
}

/* The displays "5AA5h" and "0101 1010b", and "0x5AA5". A negative number is its two's complement.
 */
static bool read_pattern(const iol_iodd_type *type, const char *text, iol_iodd_number *number) {
    char digits[IOL_IODD_NUMBER_SIZE];
    size_t count = 0;
    for (; *text != '\0' && count < sizeof digits - 1; text++) {
        digits[count] = *text;
        count += *text != ' ';
    }
    digits[count] = '\0';
    const char *start = after_prefix(digits, "0x");
    const char *suffix = start ? "" : count > 0 && digits[count - 1] == 'b' ? "b" : "h";
    start = start ? start : digits;
    size_t length = strspn(start, *suffix == 'b' ? "01" : "0123456789abcdefABCDEF");
    unsigned digit_bits = *suffix == 'b' ? 1 : 4;
    if (length == 0 || length * digit_bits > 64 || strcmp(start + length, suffix) != 0) {
        return false;
    }
    uint64_t pattern = strtoull(start, NULL, 1 << digit_bits);
    unsigned width = 8U * iol_iodd_length_alone(type);
    bool within_type = type->bits == 64 || pattern >> type->bits == 0;
    *number = iol_iodd_from_bits(type->kind, pattern, within_type ? type->bits : width);
    return (width == 64 || pattern >> width == 0) && iol_iodd_fits(type, *number);
}

static bool read_label(const iol_iodd_type *type, const char *text, iol_iodd_number *number,
                       size_t *matches) {
    *matches = 0;
    for (iol_iodd_match match = 0; *matches == 0 && match <= IOL_IODD_MATCH_ANY_CASE; match++) {
        for (size_t i = 0; i < type->range_count; i++) {
            const iol_iodd_range *range = &type->ranges[i];
            if (range->single && iol_iodd_matches(range->name, text, strlen(text), match)) {
                *number = range->lower;
                ++*matches;
            }
        }
    }
    return *matches == 1;
}

static bool fail_value(const iol_iodd_item *item, const iol_iodd_state *state, const char *text,
                       const char *problem, iol_error *error) {
    char allowed[IOL_IODD_DESCRIPTION_SIZE];
    return iol_fail_input(error, "\"%s\" %s; allowed: %s", text, problem,
                          iol_iodd_describe_range(item, state, allowed));
}

/* Cuts the unit off a number. Units differ by case (mPa, MPa), but a degree sign is hard to type.
 */
static bool cut_unit(char *text, const char *unit) {
    const char *spellings[] = {unit, after_prefix(unit, "°")};
    for (size_t i = 0; i < IOL_COUNT(spellings); i++) {
        size_t length = spellings[i] ? strlen(spellings[i]) : 0;
        if (length == 0 || strlen(text) <= length) {
            continue;
        }
        char *end = text + strlen(text) - length;
        if (strcmp(end, spellings[i]) == 0 && strchr(NUMBER_CHARACTERS " ", end[-1])) {
            *end = '\0';
            return true;
        }
    }
    return false;
}

static bool read_quantity(const iol_iodd_item *item, const iol_iodd_display *display,
                          const iol_iodd_state *state, const char *text, iol_iodd_number *number,
                          iol_error *error) {
    const iol_iodd_type *type = &item->type;
    bool scaled = iol_iodd_is_scaled(display);
    bool integer = type->kind == IOL_IODD_UINTEGER || type->kind == IOL_IODD_INTEGER;
    char bare[IOL_IODD_NUMBER_SIZE];
    if ((size_t)snprintf(bare, sizeof bare, "%s", text) >= sizeof bare) {
        return fail_value(item, state, text, "is too long for a number", error);
    }
    cut_unit(bare, iol_iodd_unit_symbol(display->unit_code));
    /* Where a unit is shown, "5h" is more likely five hours than hex. */
    bool may_be_pattern =
        integer && (display->unit_code == 0 || display->format >= IOL_IODD_FORMAT_HEX);
    if (!scaled && (iol_iodd_parse_literal(type, bare, number, NULL) ||
                    (may_be_pattern && read_pattern(type, bare, number)))) {
        return true;
    }
    if (type->kind == IOL_IODD_FLOAT32 && iol_iodd_parse_literal(type, bare, number, NULL) &&
        !isfinite(number->f)) {
        number->f *= display->gradient;
        return true;
    }
    double value = 0;
    if (type->kind == IOL_IODD_BOOLEAN || !iol_parse_real(bare, &value, NULL)) {
        return fail_value(item, state, text, "is not understood", error);
    }
    if (integer && !scaled && value != trunc(value)) {
        return fail_value(item, state, text, "is not a whole number", error);
    }
    /* A double has too few digits to tell whether so large an integer fits. */
    bool exact = scaled || !integer || fabs(value) < 0x1p53;
    return (exact && unscale(type, display, value, number)) ||
           fail_value(item, state, text, "is out of range", error);
}

static bool read_number(const iol_iodd_item *item, const char *text, const iol_iodd_state *state,
                        iol_iodd_number *number, iol_error *error) {
    iol_iodd_type type = item->type;
    const char *raw = after_prefix(text, RAW_PREFIX);
    if (raw && !iol_iodd_is_number(type.kind)) {
        type.kind = type.kind == IOL_IODD_TIME ? IOL_IODD_UINTEGER : IOL_IODD_INTEGER;
    }
    if (raw || !iol_iodd_is_number(item->type.kind)) {
        return iol_iodd_parse_literal(&type, raw ? raw : text, number, error);
    }
    /* A plain value means itself, even where a single value has it for a name. */
    double real = 0;
    bool plain = type.kind == IOL_IODD_BOOLEAN ? iol_iodd_parse_literal(&type, text, number, NULL)
                                               : iol_parse_real(text, &real, NULL);
    size_t labels = 0;
    if (!plain && read_label(&type, text, number, &labels)) {
        return true;
    }
    if (labels > 1) {
        return fail_value(item, state, text, "names several values", error);
    }
    iol_iodd_display display = iol_iodd_display_of(item, state);
    return read_quantity(item, &display, state, text, number, error);
}

/* ---- One item ---- */

static bool encode_string(const iol_iodd_type *type, const char *text, iol_iodd_data *data,
                          iol_error *error) {
    size_t length = strlen(text);
    if (length > sizeof data->octets) {
        return iol_fail_input(error, "%zu octets are more than the %d of an ISDU", length,
                              IOL_MAX_ISDU_DATA);
    }
    for (size_t i = 0; type->ascii && i < length; i++) {
        if ((unsigned char)text[i] >= 0x80) {
            return iol_fail_input(error, "\"%s\" is not US-ASCII", text);
        }
    }
    data->length = length ? length : 1; /* a write needs data, so the empty string is its NUL */
    memcpy(data->octets, text, data->length);
    return true;
}

static bool encode_alone(const iol_iodd_item *item, const char *text, const iol_iodd_state *state,
                         iol_iodd_data *data, iol_error *error) {
    if (item->type.kind == IOL_IODD_STRING) {
        return encode_string(&item->type, text, data, error);
    }
    if (item->type.kind == IOL_IODD_OCTET_STRING) {
        const char *hex = iol_iodd_after_hex_prefix(text);
        return iol_parse_octets(hex ? hex : text, data->octets, sizeof data->octets, &data->length,
                                error);
    }
    iol_iodd_number number = {0};
    char *word = trimmed_copy(text, strlen(text), error);
    bool read = word && read_number(item, word, state, &number, error);
    free(word);
    iol_iodd_write_alone(&item->type, number, data);
    return read;
}

static bool set_item(const iol_iodd_variable *variable, const iol_iodd_item *item, const char *text,
                     const iol_iodd_state *state, uint8_t *image, iol_error *error) {
    iol_iodd_data data;
    if (!encode_alone(item, text, state, &data, error)) {
        return iol_fail_in(error, "%s", item->name);
    }
    size_t room = iol_iodd_length_alone(&item->type);
    if (data.length > room || (data.length < room && item->type.kind != IOL_IODD_STRING)) {
        return iol_fail_input(error, "%s has %zu octets, not %zu", item->name, room, data.length);
    }
    iol_iodd_insert(variable, item, data.octets, data.length, image);
    return true;
}

/* ---- Lists of items ---- */

/* The length up to the first of `stops` that is not in double quotes. */
static size_t span_unquoted(const char *text, const char *stops) {
    size_t length = 0;
    for (bool quoted = false; text[length] != '\0' && (quoted || !strchr(stops, text[length]));) {
        quoted ^= text[length++] == '"';
    }
    return length;
}

static char *unquoted_copy(const char *text, size_t length, iol_error *error) {
    length = iol_iodd_trim(&text, length);
    bool quoted = length >= 2 && text[0] == '"' && text[length - 1] == '"';
    char *copy = quoted ? strndup(text + 1, length - 2) : strndup(text, length);
    if (!copy) {
        iol_fail_memory(error);
    }
    return copy;
}

static const iol_iodd_item *named_item(const iol_iodd_variable *variable, const char *text,
                                       size_t length, iol_error *error) {
    iol_iodd_parameter found;
    char *name = unquoted_copy(text, length, error);
    bool known = name && iol_iodd_find_item(variable, name, NULL, &found, error);
    free(name);
    return known ? iol_iodd_need_item(variable, found.subindex, error) : NULL;
}

bool iol_iodd_lists_by_name(const char *text) {
    return text[span_unquoted(text, "=,")] == '=';
}

static bool set_list(const iol_iodd_variable *variable, const char *text,
                     const iol_iodd_state *state, uint8_t *image, iol_error *error) {
    bool by_name = iol_iodd_lists_by_name(text);
    size_t count = 0;
    for (bool more = true; more; count++) {
        const iol_iodd_item *item = count < variable->item_count ? &variable->items[count] : NULL;
        if (by_name) {
            size_t length = span_unquoted(text, "=");
            if (text[length] != '=') {
                return iol_fail_input(error, "\"%s\" is not ITEM=VALUE", text);
            }
            item = named_item(variable, text, length, error);
            if (!item) {
                return false;
            }
            text += length + 1;
        }
        size_t length = span_unquoted(text, ",");
        char *value = unquoted_copy(text, length, error);
        bool set = value && (!item || set_item(variable, item, value, state, image, error));
        free(value);
        if (!set) {
            return false;
        }
        more = text[length] == ',';
        text += length + more;
    }
    return by_name || count == variable->item_count ||
           iol_fail_input(error,
                          "%s has %zu items, not %zu; give them all, or ITEM=VALUE, or hex:OCTETS",
                          variable->name, variable->item_count, count);
}

/* Process data of a simple type is one value, which may have its name in front like any other. */
static bool is_list(const iol_iodd_variable *variable, const char *text) {
    iol_iodd_parameter found;
    char name[IOL_IODD_DESCRIPTION_SIZE];
    int length = (int)strcspn(text, "=");
    snprintf(name, sizeof name, "%.*s", length, text);
    return variable->kind >= IOL_IODD_ARRAY ||
           (variable->packed && variable->kind != IOL_IODD_STRING && text[length] == '=' &&
            iol_iodd_find_item(variable, name, NULL, &found, NULL));
}

static bool read_hex_image(const iol_iodd_variable *variable, const char *text, iol_iodd_data *data,
                           iol_error *error) {
    return iol_parse_octets(text, data->octets, sizeof data->octets, &data->length, error) ||
           iol_fail_in(error, "%s", variable->name);
}

static const char *hex_image(const iol_iodd_variable *variable, uint8_t subindex,
                             const char *text) {
    const iol_iodd_item *item = iol_iodd_item_at(variable, subindex);
    bool is_text = item && item->type.kind == IOL_IODD_STRING;
    return subindex == 0 && !is_text ? iol_iodd_after_hex_prefix(text) : NULL;
}

bool iol_iodd_set(const iol_iodd_variable *variable, uint8_t subindex, const char *text,
                  const iol_iodd_state *state, uint8_t *image, iol_error *error) {
    variable = iol_iodd_layout(variable, state);
    iol_iodd_data draft = {.length = variable->length};
    memcpy(draft.octets, image, draft.length);
    const char *hex = hex_image(variable, subindex, text);
    bool set = false;
    if (hex) {
        set = read_hex_image(variable, hex, &draft, error) &&
              (draft.length == variable->length ||
               iol_fail_input(error, "%s has %u octets, not %zu", variable->name, variable->length,
                              draft.length));
    } else if (subindex == 0 && is_list(variable, text)) {
        set = set_list(variable, text, state, draft.octets, error);
    } else {
        const iol_iodd_item *item = iol_iodd_need_item(variable, subindex, error);
        set = item && set_item(variable, item, text, state, draft.octets, error);
    }
    if (set) {
        memcpy(image, draft.octets, draft.length);
    }
    return set;
}

bool iol_iodd_encode(const iol_iodd_variable *variable, uint8_t subindex, const char *text,
                     const iol_iodd_state *state, iol_iodd_data *data, iol_error *error) {
    variable = iol_iodd_layout(variable, state);
    const char *hex = hex_image(variable, subindex, text);
    if (hex) {
        return read_hex_image(variable, hex, data, error);
    }
    if (iol_iodd_is_whole_image(variable, subindex)) {
        data->length = variable->length;
        memcpy(data->octets, iol_iodd_present_image(variable, state), data->length);
        return iol_iodd_set(variable, 0, text, state, data->octets, error);
    }
    const iol_iodd_item *item = iol_iodd_need_item(variable, subindex, error);
    return item &&
           (encode_alone(item, text, state, data, error) || iol_fail_in(error, "%s", item->name));
}

bool iol_iodd_set_number(const iol_iodd_variable *variable, uint8_t subindex, double value,
                         const iol_iodd_state *state, uint8_t *image, iol_error *error) {
    variable = iol_iodd_layout(variable, state);
    const iol_iodd_item *item = iol_iodd_need_item(variable, subindex, error);
    if (!item) {
        return false;
    }
    if (!iol_iodd_is_number(item->type.kind) || isnan(value)) {
        return iol_fail_input(error, "%s is a %s, and cannot be %g", item->name,
                              iol_iodd_kind_name(item->type.kind), value);
    }
    iol_iodd_display display = iol_iodd_display_of(item, state);
    iol_iodd_number number;
    iol_iodd_data data;
    unscale(&item->type, &display, value, &number);
    iol_iodd_write_alone(&item->type, number, &data);
    iol_iodd_insert(variable, item, data.octets, data.length, image);
    return true;
}
