/* The generated source: defaults, ranges, items and the table. */
#include <inttypes.h>
#include <string.h>

#include "host/generate/writer.h"

#define OCTETS_A_LINE 12

static const char *kind_name(uint8_t kind) {
    static const char *const names[] = {
        [IOL_KIND_OCTETS] = "IOL_KIND_OCTETS",   [IOL_KIND_STRING] = "IOL_KIND_STRING",
        [IOL_KIND_BOOLEAN] = "IOL_KIND_BOOLEAN", [IOL_KIND_UNSIGNED] = "IOL_KIND_UNSIGNED",
        [IOL_KIND_SIGNED] = "IOL_KIND_SIGNED",   [IOL_KIND_FLOAT] = "IOL_KIND_FLOAT",
        [IOL_KIND_ITEMS] = "IOL_KIND_ITEMS"};
    return names[kind];
}

static const char *flag_names(iol_c_writer *w, unsigned flags) {
    static const struct {
        unsigned bits;
        const char *name;
    } known[] = {{IOL_READ_WRITE, "IOL_READ_WRITE"}, {IOL_READABLE, "IOL_READABLE"},
                 {IOL_WRITABLE, "IOL_WRITABLE"},     {IOL_BACKED_UP, "IOL_BACKED_UP"},
                 {IOL_WHOLE_ONLY, "IOL_WHOLE_ONLY"}, {IOL_VOLATILE, "IOL_VOLATILE"},
                 {IOL_RETAINED, "IOL_RETAINED"},     {IOL_DELEGATED, "IOL_DELEGATED"}};
    const char *names = NULL;
    for (size_t i = 0; i < IOL_COUNT(known); i++) {
        if ((flags & known[i].bits) == known[i].bits) {
            names = names ? iol_c_format(w, "%s | %s", names, known[i].name) : known[i].name;
            flags &= ~known[i].bits;
        }
    }
    return names ? names : "0";
}

void iol_c_write_identity(iol_c_writer *w, const iol_identity *identity, const char *line_break) {
    fprintf(w->out,
            "{.min_cycle_time = 0x%02X, .capability = 0x%02X, .revision = 0x%02X,%s"
            ".pd_in = 0x%02X, .pd_out = 0x%02X, .vendor_id = %u, .device_id = %" PRIu32 "}",
            identity->min_cycle_time, identity->capability, identity->revision, line_break,
            identity->pd_in, identity->pd_out, identity->vendor_id, identity->device_id);
}

static void write_compatible(iol_c_writer *w) {
    fprintf(w->out, "\nconst iol_identity %s_compatible[%u] = {\n", w->prefix,
            w->device.compatible_count);
    for (size_t i = 0; i < w->device.compatible_count; i++) {
        fputs("    ", w->out);
        iol_c_write_identity(w, &w->device.compatible[i], "\n     ");
        fputs(",\n", w->out);
    }
    fputs("};\n", w->out);
}

static void write_default(iol_c_writer *w, const iol_parameter *parameter, const char *stem) {
    const uint8_t *octets = (const uint8_t *)w->parameters.defaults + parameter->offset;
    size_t used = parameter->length;
    while (used > 0 && octets[used - 1] == 0) {
        used--;
    }
    if (used == 0) {
        return;
    }
    fprintf(w->out, "    .v_%s = ", stem);
    /* Compilers warn of a string that leaves no room for its 0. */
    if (parameter->kind == IOL_KIND_STRING && used < parameter->length) {
        fprintf(w->out, "%s,\n", iol_c_string(w, octets, used));
        return;
    }
    for (size_t i = 0; i < parameter->length; i++) {
        const char *separator = i % OCTETS_A_LINE ? ", " : ",\n        ";
        fprintf(w->out, "%s0x%02X", i == 0 ? "{" : separator, octets[i]);
    }
    fputs("},\n", w->out);
}

static void write_ranges(iol_c_writer *w, const char *name, const iol_range *ranges, size_t count) {
    int column = fprintf(w->out, "\nstatic const iol_range %s[] = {", name);
    for (size_t i = 0; i < count; i++) {
        const char *range =
            iol_c_format(w, "{%s, %s}%s", iol_c_signed(w, ranges[i].min),
                         iol_c_signed(w, ranges[i].max), i + 1 < count ? "," : "};");
        if (column + (int)strlen(range) >= IOL_C_COLUMNS) {
            column = fprintf(w->out, "\n    %s", range);
        } else {
            column += fprintf(w->out, "%s%s", i > 0 ? " " : "", range);
        }
    }
    fputs("\n", w->out);
}

static void write_items(iol_c_writer *w, const iol_parameter *parameter) {
    const iol_parameter_item *end = parameter->items + parameter->count;
    for (const iol_parameter_item *item = parameter->items; item < end; item++) {
        if (item->range_count > 0) {
            write_ranges(w, iol_c_format(w, "ranges_%u_%u", parameter->index, item->subindex),
                         item->ranges, item->range_count);
        }
    }
    fprintf(w->out, "\nstatic const iol_parameter_item items_%u[] = {\n", parameter->index);
    for (const iol_parameter_item *item = parameter->items; item < end; item++) {
        fprintf(w->out, "    {.subindex = %u, .kind = %s, .bit_offset = %u, .bit_length = %u",
                item->subindex, kind_name(item->kind), item->bit_offset, item->bit_length);
        if (item->repeats > 0) {
            fprintf(w->out, ",\n     .repeats = %u", item->repeats);
        }
        if (item->denied) {
            fprintf(w->out, ",\n     .denied = %s", flag_names(w, item->denied));
        }
        if (item->range_count > 0) {
            fprintf(w->out, ",\n     .range_count = %u, .ranges = ranges_%u_%u", item->range_count,
                    parameter->index, item->subindex);
        }
        fputs("},\n", w->out);
    }
    fputs("};\n", w->out);
}

static void write_row(iol_c_writer *w, const iol_parameter *parameter, const char *stem) {
    fprintf(w->out,
            "    {.index = %u, .offset = offsetof(%s_image, v_%s),\n"
            "     .length = %u, .kind = %s, .flags = %s",
            parameter->index, w->prefix, stem, parameter->length, kind_name(parameter->kind),
            flag_names(w, parameter->flags));
    if (parameter->count > 0) {
        const char *list = parameter->kind == IOL_KIND_ITEMS ? "items" : "ranges";
        fprintf(w->out, ",\n     .count = %u, .%s = %s_%u", parameter->count, list, list,
                parameter->index);
    }
    fputs("},\n", w->out);
}

static void write_table(iol_c_writer *w) {
    const iol_parameter *table = w->parameters.table;
    for (const iol_parameter *at = table; at < table + w->parameters.count; at++) {
        if (at->kind == IOL_KIND_ITEMS) {
            write_items(w, at);
        } else if (at->count > 0) {
            write_ranges(w, iol_c_format(w, "ranges_%u", at->index), at->ranges, at->count);
        }
    }
    fprintf(w->out, "\nconst iol_parameter %s_table[%u] = {\n", w->prefix, w->parameters.count);
    for (size_t i = 0; i < w->parameters.count; i++) {
        write_row(w, &table[i], w->stems[i]);
    }
    fputs("};\n", w->out);
}

void iol_c_write_source(iol_c_writer *w, const char *include) {
    fprintf(w->out, "#include \"%s\"\n", include);
    if (w->device.compatible_count > 0) {
        write_compatible(w);
    }
    fprintf(w->out, "\nconst %1$s_image %1$s_defaults = {\n    .header = {0},\n", w->prefix);
    for (size_t i = 0; i < w->parameters.count; i++) {
        write_default(w, &w->parameters.table[i], w->stems[i]);
    }
    fputs("};\n", w->out);
    if (w->parameters.count > 0) {
        write_table(w);
    }
}
