/* What the parts of the generator share. */
#ifndef IOLAB_HOST_GENERATE_WRITER_H
#define IOLAB_HOST_GENERATE_WRITER_H

#include <stdio.h>

#include "host/base/arena.h"
#include "host/base/error.h"
#include "host/generate/generate.h"

#define IOL_C_MAX_WORD 40
#define IOL_C_COLUMNS 100

typedef struct iol_c_writer {
    const iol_iodd *iodd;
    iol_device_config device;
    iol_parameters_config parameters;
    const char *prefix;
    const char *upper_prefix;
    const char **stems; /* the name of each parameter of the table */
    FILE *out;
    iol_arena arena;
    void *taken; /* names, for tsearch() */
    bool out_of_memory;
    char nothing[1];
} iol_c_writer;

/* ---- text.c. Strings last as long as the writer; without memory they are "" ---- */

char *iol_c_format(iol_c_writer *w, const char *format, ...) IOL_PRINTF(2, 3);
const char *iol_c_upper(iol_c_writer *w, const char *name);

/* The text's ASCII letters and digits in snake case, or the fallback if it has none. */
const char *iol_c_word(iol_c_writer *w, const char *text, const char *fallback);

/* The name, with a number after it if the space already has it. */
const char *iol_c_unique(iol_c_writer *w, const char *space, const char *name);
void iol_c_forget_names(iol_c_writer *w);

/* Text that can stand in a block comment on one line, cut to so many characters. */
const char *iol_c_remark(iol_c_writer *w, const char *text, size_t most);

const char *iol_c_string(iol_c_writer *w, const uint8_t *octets, size_t length);
const char *iol_c_signed(iol_c_writer *w, int64_t value);

/* `#define PREFIX_NAME value`, under a name that is still free. */
void iol_c_define(iol_c_writer *w, const char *name, const char *value);

/* ---- The files ---- */

void iol_c_write_header(iol_c_writer *w);
void iol_c_write_source(iol_c_writer *w, const char *include);

/* An initializer of two lines. */
void iol_c_write_identity(iol_c_writer *w, const iol_identity *identity, const char *line_break);

/* The octets of a variable, as its accessors reach them. */
typedef struct iol_c_place {
    const char *stem;
    const char *argument; /* "tank_image *image" */
    const char *octets;   /* "image->v_height" */
} iol_c_place;

void iol_c_write_accessors(iol_c_writer *w, const iol_iodd_variable *variable,
                           const iol_c_place *place);

#endif
