#include <string.h>

#include "host/base/file.h"
#include "host/generate/writer.h"
#include "host/sim/iodd_table.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define MAX_TITLE 80

static const char *file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool check_prefix(const char *prefix, iol_error *error) {
    if (strspn(prefix, LETTERS) == 0 || prefix[strspn(prefix, LETTERS "0123456789_")] != '\0') {
        return iol_fail_input(
            error, "the prefix must be a letter and then letters, digits or _, not \"%s\"", prefix);
    }
    return strcasecmp(prefix, "iol") != 0 ||
           iol_fail_input(error, "the prefix \"%s\" is the stack's own", prefix);
}

static bool check_include(const char *include, iol_error *error) {
    bool is_plain = *include && !strpbrk(include, "\"\\\r\n") && !strstr(include, "??");
    return is_plain || iol_fail_input(error, "C cannot include a file named \"%s\"", include);
}

static bool mark_parameter(iol_parameter *parameter, uint8_t flag, iol_error *error) {
    bool writable = parameter->flags & IOL_WRITABLE;
    if (flag == IOL_RETAINED && writable) {
        return iol_fail_input(error, "only a read-only variable can be retained");
    }
    if (flag == IOL_VOLATILE && !writable) {
        return iol_fail_input(error, "only a writable variable can be volatile");
    }
    /* Data Storage holds only what the image keeps. */
    parameter->flags = (uint8_t)((parameter->flags & ~IOL_BACKED_UP) | flag);
    return true;
}

static bool apply_mark(iol_c_writer *w, iol_parameter *table, const iol_generate_mark *mark,
                       iol_error *error) {
    iol_iodd_parameter found;
    if (!iol_iodd_find(w->iodd, mark->variable, &found, error)) {
        return false;
    }
    for (size_t i = 0; found.subindex == 0 && i < w->parameters.count; i++) {
        if (table[i].index == found.index) {
            return mark_parameter(&table[i], mark->flag, error) ||
                   iol_fail_in(error, "%s", mark->variable);
        }
    }
    return iol_fail_input(error, "\"%s\" is not a whole variable of the device", mark->variable);
}

/* Ids, unlike names, stay the same in all languages and releases. */
static const char *stem_of(iol_c_writer *w, uint16_t index) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(w->iodd, index);
    const char *id = variable ? variable->id : "";
    id += strncmp(id, "V_", 2) == 0 ? 2 : 0;
    return iol_c_unique(w, "stem", iol_c_word(w, id, iol_c_format(w, "index_%u", index)));
}

static bool prepare(iol_c_writer *w, const iol_generate_options *options, iol_error *error) {
    if (!iol_iodd_configure_device(w->iodd, &w->arena, &w->device, &w->parameters, error)) {
        return false;
    }
    size_t count = w->parameters.count;
    iol_parameter *table = iol_arena_alloc(&w->arena, count, sizeof *table);
    w->stems = iol_arena_alloc(&w->arena, count, sizeof *w->stems);
    if (!table || !w->stems) {
        return iol_fail_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        table[i] = w->parameters.table[i];
        w->stems[i] = stem_of(w, table[i].index);
    }
    w->parameters.table = table;
    for (size_t i = 0; i < options->mark_count; i++) {
        if (!apply_mark(w, table, &options->marks[i], error)) {
            return false;
        }
    }
    return true;
}

static void begin_file(iol_c_writer *w, FILE *stream) {
    const iol_iodd *iodd = w->iodd;
    const char *title = iol_c_format(w, "%s %s, %s of %s", iodd->vendor_name, iodd->device_name,
                                     iodd->document_version, iodd->release_date);
    w->out = stream;
    fprintf(stream,
            "/* %s\n * Written by `iolab iodd gen-c`: change the IODD, not this file. */\n"
            "/* clang-format off */\n",
            iol_c_remark(w, title, MAX_TITLE));
}

static bool write_files(iol_c_writer *w, const char *base, const char *include, iol_error *error) {
    iol_output header = {0};
    iol_output source = {0};
    bool written = iol_output_open(&header, iol_c_format(w, "%s.h", base), error) &&
                   iol_output_open(&source, iol_c_format(w, "%s.c", base), error);
    if (written) {
        begin_file(w, header.stream);
        iol_c_write_header(w);
        begin_file(w, source.stream);
        iol_c_write_source(w, include);
        written = (!w->out_of_memory || iol_fail_memory(error)) &&
                  iol_output_flush(&header, error) && iol_output_flush(&source, error) &&
                  iol_output_commit(&header, error) && iol_output_commit(&source, error);
    }
    iol_output_discard(&header);
    iol_output_discard(&source);
    return written;
}

static bool generate(iol_c_writer *w, const iol_generate_options *options, iol_error *error) {
    char *base = iol_c_format(w, "%s", options->path);
    char *ending = strrchr(base, '.');
    if (ending && (strcmp(ending, ".c") == 0 || strcmp(ending, ".h") == 0)) {
        *ending = '\0';
    }
    const char *name = file_name(base);
    const char *include = options->include ? options->include : iol_c_format(w, "%s.h", name);
    w->prefix = options->prefix ? options->prefix : iol_c_word(w, name, name);
    w->upper_prefix = iol_c_upper(w, w->prefix);
    if (w->out_of_memory) {
        return iol_fail_memory(error);
    }
    if (*name == '\0') {
        return iol_fail_input(error, "\"%s\" lacks the name of the files", options->path);
    }
    return check_prefix(w->prefix, error) && check_include(include, error) &&
           prepare(w, options, error) && write_files(w, base, include, error);
}

bool iol_generate_c(const iol_iodd *iodd, const iol_generate_options *options, iol_error *error) {
    iol_c_writer writer = {.iodd = iodd};
    bool done = generate(&writer, options, error);
    iol_c_forget_names(&writer);
    iol_arena_free(&writer.arena);
    return done;
}
