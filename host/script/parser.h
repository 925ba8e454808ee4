/* What parse.c, which reads a script's structure, shares with command.c, which reads one element.
 */
#ifndef IOLAB_HOST_SCRIPT_PARSER_H
#define IOLAB_HOST_SCRIPT_PARSER_H

#include "host/script/program.h"
#include "host/xml/xml.h"

typedef struct iol_parser {
    iol_script *script;
    iol_script_options options;
    size_t mistake_capacity;
    size_t *command_steps; /* the step of each command so far */
    size_t commands_seen;
    bool out_of_memory; /* once set, the script is only good to be freed */
} iol_parser;

void *iol_parser_alloc(iol_parser *parser, size_t count, size_t size);

/* "" if memory runs out. */
const char *iol_parser_keep(iol_parser *parser, const char *text);

/* `suggestion` may be NULL or "". */
void iol_parser_mistake(iol_parser *parser, iol_step *step, const char *suggestion,
                        const char *format, ...) IOL_PRINTF(4, 5);

/* Fills in the step, which has its line, name and default device, and notes its mistakes. */
void iol_parse_command(iol_parser *parser, const xmlNode *node, iol_step *step);

#endif
