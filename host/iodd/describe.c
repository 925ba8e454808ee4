#include "host/iodd/describe.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "host/base/error.h"
#include "host/iodd/packing.h"
#include "host/iodd/values.h"

#define ELLIPSIS "..."

IOL_PRINTF(2, 3) static void append(char text[IOL_IODD_DESCRIPTION_SIZE], const char *format, ...) {
    size_t used = strlen(text);
    va_list values;
    va_start(values, format);
    int added = vsnprintf(text + used, IOL_IODD_DESCRIPTION_SIZE - used, format, values);
    va_end(values);
    if (used + (size_t)added >= IOL_IODD_DESCRIPTION_SIZE) {
        size_t end = IOL_IODD_DESCRIPTION_SIZE - sizeof ELLIPSIS;
        while ((text[end] & 0xC0) == 0x80) { /* not inside a character */
            end--;
        }
        memset(text + end, '.', IOL_IODD_DESCRIPTION_SIZE - 1 - end);
    }
}

static void append_value(char *text, const iol_iodd_value *value, const char *label) {
    append(text, value->item->type.kind == IOL_IODD_STRING ? "\"%s\"" : "%s", value->text);
    if (value->unit[0] != '\0') {
        append(text, " %s", value->unit);
    }
    if (label[0] != '\0' && strcmp(label, value->text) != 0) {
        append(text, " (%s)", label);
    }
}

const char *iol_iodd_describe_value(const iol_iodd_value *value,
                                    char text[IOL_IODD_DESCRIPTION_SIZE]) {
    text[0] = '\0';
    append_value(text, value, value->label);
    return text;
}

static void append_range(char *text, const iol_iodd_item *item, iol_iodd_display display,
                         const iol_iodd_range *range) {
    char number[IOL_IODD_NUMBER_SIZE];
    bool falling = display.gradient < 0;
    append(text, "%s", text[0] != '\0' ? ", " : "");
    if (!range->single) {
        iol_iodd_number first = falling ? range->upper : range->lower;
        append(text, "%s to ", iol_iodd_show_number(item, display, first, number).text);
    }
    iol_iodd_value last =
        iol_iodd_show_number(item, display, falling ? range->lower : range->upper, number);
    append_value(text, &last, range->name);
}

const char *iol_iodd_describe_range(const iol_iodd_item *item, const iol_iodd_state *state,
                                    char text[IOL_IODD_DESCRIPTION_SIZE]) {
    const iol_iodd_type *type = &item->type;
    iol_iodd_display display = iol_iodd_display_of(item, state);
    text[0] = '\0';
    if (type->restricted) {
        for (size_t i = 0; i < type->range_count && strlen(text) + 1 < IOL_IODD_DESCRIPTION_SIZE;
             i++) {
            append_range(text, item, display, &type->ranges[i]);
        }
        append(text, "%s", type->range_count == 0 ? "none" : "");
    } else if (type->kind == IOL_IODD_BOOLEAN) {
        append(text, "false, true");
    } else if (iol_iodd_is_number(type->kind)) {
        iol_iodd_range limits = iol_iodd_limits(type);
        append_range(text, item, display, &limits);
    }
    return text;
}

const char *iol_iodd_event_type_name(uint8_t qualifier) {
    static const char *const names[] = {"", "notification", "warning", "error"};
    return names[(qualifier & IOL_EVENT_TYPE_MASK) / IOL_EVENT_NOTIFICATION];
}
