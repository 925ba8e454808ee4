/* A getter and a setter for each item, and a constant for each value that has a name. */
#include <inttypes.h>
#include <string.h>

#include "host/generate/writer.h"
#include "host/iodd/packing.h"

#define MAX_NAME_REMARK 60

typedef struct accessor {
    const char *name;
    const char *argument;
    const char *element; /* a further argument, for arrays */
    const char *place;   /* the first four arguments of the functions of <iolab/bits.h> */
    unsigned bits;
} accessor;

static void write_function(iol_c_writer *w, const accessor *a, const char *result, bool sets,
                           const char *value, const char *body) {
    const char *head = iol_c_format(w, "static inline %s %s_%s_%s(", result, w->prefix,
                                    sets ? "set" : "get", a->name);
    const char *rest = iol_c_format(w, "%s%s%s%s%s) {", sets ? "" : "const ", a->argument,
                                    a->element, *value ? ", " : "", value);
    bool fits = strlen(head) + strlen(rest) <= IOL_C_COLUMNS;
    fprintf(w->out, "%s%s%s\n    %s;\n}\n", head, fits ? "" : "\n    ", rest, body);
}

static void write_string(iol_c_writer *w, const accessor *a, bool is_text) {
    const char *kind = is_text ? "text" : "octets";
    const char *room = iol_c_format(w, "%s value[%u]", is_text ? "char" : "uint8_t",
                                    a->bits / 8 + (is_text ? 1 : 0));
    write_function(w, a, "void", false, room,
                   iol_c_format(w, "iol_bits_get_%s(%s, value)", kind, a->place));
    write_function(
        w, a, is_text ? "bool" : "void", true,
        is_text ? "const char *value" : iol_c_format(w, "const %s", room),
        iol_c_format(w, "%siol_bits_set_%s(%s, value)", is_text ? "return " : "", kind, a->place));
}

static void write_number(iol_c_writer *w, const accessor *a, const char *type, const char *get,
                         const char *set_suffix, const char *value) {
    write_function(w, a, type, false, "", iol_c_format(w, "return %s", get));
    write_function(w, a, "void", true, iol_c_format(w, "%s value", type),
                   iol_c_format(w, "iol_bits_set%s(%s, %s)", set_suffix, a->place, value));
}

static void write_integer(iol_c_writer *w, const accessor *a, bool is_signed) {
    unsigned width = 8;
    while (width < a->bits) {
        width *= 2;
    }
    const char *type = iol_c_format(w, "%sint%u_t", is_signed ? "" : "u", width);
    const char *wide = width > 32 ? "_wide" : "";
    const char *cast = width < 32 ? iol_c_format(w, "(%s)", type) : "";
    const char *get =
        iol_c_format(w, "%siol_bits_get%s%s(%s)", cast, wide, is_signed ? "_signed" : "", a->place);
    const char *pattern = width > 32 ? "(uint64_t)value" : "(uint32_t)value";
    write_number(w, a, type, get, wide, is_signed ? pattern : "value");
}

static void write_pair(iol_c_writer *w, const accessor *a, iol_iodd_kind kind) {
    if (iol_iodd_is_string(kind)) {
        write_string(w, a, kind == IOL_IODD_STRING);
    } else if (kind == IOL_IODD_BOOLEAN) {
        write_number(w, a, "bool", iol_c_format(w, "iol_bits_get(%s) != 0", a->place), "",
                     a->bits == 1 ? "value" : "value ? 0xFFU : 0U");
    } else if (kind == IOL_IODD_FLOAT32) {
        write_number(w, a, "float", iol_c_format(w, "iol_bits_get_float(%s)", a->place), "_float",
                     "value");
    } else {
        write_integer(w, a, iol_iodd_is_signed(kind));
    }
}

static void write_named_values(iol_c_writer *w, const char *name, const iol_iodd_type *type) {
    if (type->kind != IOL_IODD_UINTEGER && type->kind != IOL_IODD_INTEGER) {
        return;
    }
    for (size_t i = 0; i < type->range_count; i++) {
        const iol_iodd_range *at = &type->ranges[i];
        const char *label = at->single ? iol_c_word(w, at->name, NULL) : NULL;
        if (!label) {
            continue;
        }
        const char *value = iol_c_signed(w, at->lower.i);
        if (at->lower.i < 0) {
            value = type->kind == IOL_IODD_INTEGER ? iol_c_format(w, "(%s)", value)
                                                   : iol_c_format(w, "%" PRIu64 "U", at->lower.u);
        }
        iol_c_define(w, iol_c_format(w, "%s_%s", name, label), value);
    }
}

static void write_item(iol_c_writer *w, const iol_iodd_variable *variable,
                       const iol_iodd_item *item, const iol_c_place *place) {
    const char *name = place->stem;
    const char *offset = iol_c_format(w, "%u", variable->packed ? item->bit_offset : 0U);
    accessor a = {.argument = place->argument,
                  .element = "",
                  .bits = variable->packed ? item->type.bits : 8U * variable->length};
    if (variable->kind == IOL_IODD_RECORD) {
        const char *fallback = iol_c_format(w, "item_%u", item->subindex);
        name = iol_c_format(w, "%s_%s", name, iol_c_word(w, item->name, fallback));
        fprintf(w->out, "\n/* Subindex %u: %s */\n", item->subindex,
                iol_c_remark(w, item->name, MAX_NAME_REMARK));
    } else if (variable->kind == IOL_IODD_ARRAY) {
        a.element = ", size_t i";
        offset = iol_c_format(w, "%s - %u * i", offset, a.bits);
        iol_c_define(w, iol_c_format(w, "%s_count", name),
                     iol_c_format(w, "%zu", variable->item_count));
    }
    a.name = iol_c_unique(w, "accessor", name);
    a.place = iol_c_format(w, "%s, %u, %s, %u", place->octets, variable->length, offset, a.bits);
    write_named_values(w, a.name, &item->type);
    write_pair(w, &a, item->type.kind);
}

void iol_c_write_accessors(iol_c_writer *w, const iol_iodd_variable *variable,
                           const iol_c_place *place) {
    size_t count = variable->kind == IOL_IODD_RECORD ? variable->item_count : 1;
    for (size_t i = 0; i < count; i++) {
        write_item(w, variable, &variable->items[i], place);
    }
}
