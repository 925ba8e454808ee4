/* The language as an XML Schema. XSD 1.0 has no names in any letter case, so it lists spellings. */
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "host/base/arena.h"
#include "host/base/markup.h"
#include "host/script/language.h"
#include "host/script/vocabulary.h"

#define INTEGER "-?[0-9]+|0[xX][0-9a-fA-F]+"
#define DURATION "[0-9]+(\\.[0-9]+)? ?(us|ms|s|sec|min|h|d)"
#define BITS_PER_DIGIT 4

/* How scripts for other test devices spell them. */
static const char *const other_spellings[] = {"index",   "subindex",   "type",
                                              "current", "PDinLength", "PDoutLength"};

static void write_help(FILE *stream, const char *help, const char *more) {
    fputs("<xs:annotation><xs:documentation>", stream);
    iol_markup_write(stream, help);
    if (more) {
        fputs(" (", stream);
        iol_markup_write(stream, more);
        fputc(')', stream);
    }
    fputs("</xs:documentation></xs:annotation>", stream);
}

static void begin_member(FILE *stream, const char *base) {
    fprintf(stream, "<xs:simpleType><xs:restriction base=\"xs:%s\">", base);
}

static void end_member(FILE *stream) {
    fputs("</xs:restriction></xs:simpleType>", stream);
}

IOL_PRINTF(2, 3) static void write_pattern(FILE *stream, const char *format, ...) {
    va_list values;
    va_start(values, format);
    begin_member(stream, "token");
    fputs("<xs:pattern value=\"", stream);
    vfprintf(stream, format, values);
    fputs("\"/>", stream);
    end_member(stream);
    va_end(values);
}

static void write_names(FILE *stream, const iol_tester_choice *choice) {
    if (choice->name) {
        begin_member(stream, "token");
        for (; choice->name; choice++) {
            fprintf(stream, "<xs:enumeration value=\"%s\"/>", choice->name);
        }
        end_member(stream);
    }
}

static void write_numbers(FILE *stream, const iol_attribute *attribute) {
    begin_member(stream, "integer");
    fprintf(stream, "<xs:minInclusive value=\"%" PRId64 "\"/>", attribute->min);
    fprintf(stream, "<xs:maxInclusive value=\"%" PRId64 "\"/>", attribute->max);
    end_member(stream);
    int digits = 1;
    for (int64_t rest = attribute->max; rest >>= BITS_PER_DIGIT;) {
        digits++;
    }
    write_pattern(stream, "0[xX]0*[0-9a-fA-F]{1,%d}", digits);
}

static void write_members(FILE *stream, const iol_attribute *attribute) {
    static const iol_tester_choice flags[] = {{"true", 1}, {"false", 0}, {"on", 1},
                                              {"off", 0},  {"high", 1},  {"low", 0},
                                              {"yes", 1},  {"no", 0},    {NULL, 0}};
    iol_tester_format format = attribute->format;
    bool is_time = format == IOL_FORMAT_DURATION || format == IOL_FORMAT_CYCLE_TIME;
    write_names(stream, format == IOL_FORMAT_FLAG || attribute->like == IOL_VAL_VALUE
                            ? flags
                            : attribute->choices);
    if (format == IOL_FORMAT_TEXT) {
        begin_member(stream, "string");
        fprintf(stream, "<xs:maxLength value=\"%" PRId64 "\"/>", attribute->max);
        end_member(stream);
    } else if (format == IOL_FORMAT_OCTETS) {
        write_pattern(stream, "((0[xX])?([0-9a-fA-F]{2})[hH]?[ :,]*)*");
    } else if (format == IOL_FORMAT_REAL) {
        begin_member(stream, "float");
        end_member(stream);
    } else if (format != IOL_FORMAT_DURATION && (attribute->like || format != IOL_FORMAT_CHOICE)) {
        write_numbers(stream, attribute);
    }
    if (is_time) {
        write_pattern(stream, DURATION);
    }
    if (iol_attribute_takes_range(attribute)) {
        const char *bound = is_time ? DURATION : INTEGER;
        write_pattern(stream, "(%s)?\\.\\.(%s)?", bound, bound);
    }
}

static void write_attribute(FILE *stream, const iol_attribute *attribute, const char *name,
                            bool is_required) {
    iol_text limits = {0};
    iol_attribute_add_limits(attribute, &limits);
    bool is_asked = attribute->role == IOL_ROLE_ASKED;
    fprintf(stream, "    <xs:attribute name=\"%s\"%s>", name,
            is_required ? " use=\"required\"" : "");
    write_help(stream, attribute->help, is_asked ? NULL : limits.characters);
    fputs("\n      <xs:simpleType><xs:union>", stream);
    if (is_asked) {
        write_names(stream, (const iol_tester_choice[]){{"", 0}, {NULL, 0}});
    } else {
        write_members(stream, attribute);
    }
    fputs("</xs:union></xs:simpleType>\n    </xs:attribute>\n", stream);
}

static const char *other_spelling(const iol_attribute *attribute) {
    for (size_t i = 0; i < IOL_COUNT(other_spellings); i++) {
        if (strcasecmp(other_spellings[i], attribute->name) == 0) {
            return other_spellings[i];
        }
    }
    return NULL;
}

static void write_content(FILE *stream) {
    fputs("    <xs:group ref=\"commands\" minOccurs=\"0\" maxOccurs=\"unbounded\"/>\n", stream);
}

static void write_type(FILE *stream, const iol_element *element) {
    fprintf(stream, "  <xs:complexType name=\"%s\">\n", element->name);
    if (iol_element_is_container(element)) {
        write_content(stream);
    }
    bool can_be_withdrawn = iol_element_attribute(element, "Count") != NULL;
    for (size_t i = 0; i < element->attribute_count; i++) {
        const iol_attribute *attribute = &element->attributes[i];
        const char *other = other_spelling(attribute);
        write_attribute(stream, attribute, attribute->name,
                        attribute->role == IOL_ROLE_NEEDED && !other && !can_be_withdrawn);
        if (other) {
            write_attribute(stream, attribute, other, false);
        }
    }
    fputs("  </xs:complexType>\n", stream);
}

static void write_spellings(FILE *stream, const iol_element *element) {
    char spellings[IOL_MAX_SPELLINGS][IOL_NAME_SIZE];
    size_t count = iol_element_spellings(element, spellings);
    for (size_t i = 0; i < count; i++) {
        fprintf(stream, "    <xs:element name=\"%s\" type=\"%s\">", spellings[i], element->name);
        write_help(stream, element->help, NULL);
        fputs("</xs:element>\n", stream);
    }
}

void iol_script_write_schema(FILE *stream) {
    iol_element element;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<!-- Scripts for iolab " IOLAB_VERSION ". Made by iolab run. -->\n"
          "<xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\">\n"
          "  <xs:element name=\"Script\"><xs:complexType>\n",
          stream);
    write_content(stream);
    fputs("    <xs:anyAttribute processContents=\"skip\"/>\n"
          "  </xs:complexType></xs:element>\n"
          "  <xs:group name=\"commands\"><xs:choice>\n",
          stream);
    for (size_t cursor = 0; iol_element_next(&cursor, &element);) {
        write_spellings(stream, &element);
    }
    fputs("  </xs:choice></xs:group>\n", stream);
    for (size_t cursor = 0; iol_element_next(&cursor, &element);) {
        write_type(stream, &element);
    }
    fputs("</xs:schema>\n", stream);
}
