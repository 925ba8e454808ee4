#include "host/script/attribute.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "host/base/parse.h"
#include "host/tester/values.h"

#define BOUND_SIZE 64

iol_attribute iol_attribute_complete(iol_attribute attribute) {
    if (attribute.key < IOL_VAL_END) {
        attribute.like = (iol_val)attribute.key;
    }
    const iol_tester_value_text *about = iol_tester_describe_value(attribute.like);
    attribute.name = attribute.name ? attribute.name : about->name;
    attribute.help = attribute.help ? attribute.help : about->help;
    attribute.choices = attribute.choices ? attribute.choices : about->choices;
    attribute.unit = about->unit;
    if (attribute.like) {
        const iol_tester_value *row = iol_tester_value_of(attribute.like);
        attribute.format = (iol_tester_format)row->format;
        attribute.min = row->min;
        attribute.max = row->max;
    }
    return attribute;
}

bool iol_attribute_takes_range(const iol_attribute *attribute) {
    iol_tester_format format = attribute->format;
    return attribute->role == IOL_ROLE_EXPECTED &&
           (format <= IOL_FORMAT_SIGNED || format == IOL_FORMAT_DURATION ||
            format == IOL_FORMAT_CYCLE_TIME);
}

static bool parse_number(const iol_attribute *attribute, const char *text, int64_t *number) {
    if (attribute->like) {
        return iol_tester_parse_number(attribute->like, text, number);
    }
    for (const iol_tester_choice *choice = attribute->choices; choice->name; choice++) {
        if (strcasecmp(choice->name, text) == 0) {
            *number = choice->number;
            return true;
        }
    }
    return attribute->format != IOL_FORMAT_CHOICE &&
           iol_parse_signed(text, attribute->min, attribute->max, number, NULL);
}

bool iol_attribute_parse(const iol_attribute *attribute, const char *text, int64_t *low,
                         int64_t *high) {
    const char *mark = iol_attribute_takes_range(attribute) ? strstr(text, IOL_RANGE_MARK) : NULL;
    if (!mark) {
        return parse_number(attribute, text, low) && parse_number(attribute, text, high);
    }
    char lower[BOUND_SIZE];
    const char *upper = mark + strlen(IOL_RANGE_MARK);
    snprintf(lower, sizeof lower, "%.*s", (int)(mark - text), text);
    *low = INT64_MIN;
    *high = INT64_MAX;
    return mark - text < BOUND_SIZE && (*lower || *upper) &&
           (!*lower || parse_number(attribute, lower, low)) &&
           (!*upper || parse_number(attribute, upper, high)) && *low <= *high;
}

static void add_own_limits(const iol_attribute *attribute, iol_text *text) {
    if (attribute->format == IOL_FORMAT_TEXT) {
        iol_text_add(text, "text of up to %" PRId64 " octets", attribute->max);
        return;
    }
    bool is_first = attribute->format == IOL_FORMAT_CHOICE;
    if (!is_first) {
        iol_text_add(text, "%" PRId64 " to %" PRId64, attribute->min, attribute->max);
    }
    for (const iol_tester_choice *choice = attribute->choices; choice->name; choice++) {
        const char *joint = choice[1].name ? ", " : " or ";
        iol_text_add(text, "%s%s", is_first ? "" : joint, choice->name);
        is_first = false;
    }
}

void iol_attribute_add_limits(const iol_attribute *attribute, iol_text *text) {
    char limits[IOL_TESTER_VALUE_TEXT_SIZE];
    if (attribute->like) {
        iol_text_add(text, "%s", iol_tester_format_limits(attribute->like, limits));
    } else {
        add_own_limits(attribute, text);
    }
    if (iol_attribute_takes_range(attribute)) {
        iol_text_add(text, ", or a range LOW" IOL_RANGE_MARK "HIGH");
    }
}

void iol_attribute_add_value(const iol_attribute *attribute, int64_t number, const uint8_t *octets,
                             iol_text *text) {
    char value[IOL_TESTER_VALUE_TEXT_SIZE];
    iol_text_add(text, " %s=", attribute->name);
    for (const iol_tester_choice *choice = attribute->choices; choice->name; choice++) {
        if (choice->number == number) {
            iol_text_add(text, "%s", choice->name);
            return;
        }
    }
    if (attribute->format == IOL_FORMAT_TEXT) {
        iol_text_add(text, "\"%.*s\"", (int)number, octets ? (const char *)octets : "");
    } else if (attribute->format == IOL_FORMAT_DURATION) {
        iol_text_add_duration(text, (uint64_t)number * IOL_MICROSECOND);
    } else if (attribute->like) {
        iol_tester_format_value(&(iol_tester_argument){attribute->like, number, octets}, value);
        iol_text_add(text, "%s%s%s", value, *attribute->unit ? " " : "", attribute->unit);
    } else {
        iol_text_add(text, "%" PRId64, number);
    }
}
