/* A script's structure: its root, its containers, its jumps and its cases. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/array.h"
#include "host/base/parse.h"
#include "host/script/parser.h"

#define SPACES " \t\r\n"
#define QUOTED_LENGTH 40

/* An element gives at most a step at each end, and one for stray text behind each. */
#define STEPS_PER_ELEMENT 4

/* What the elements round a command hand down to it. */
typedef struct scope {
    uint8_t device;
    size_t test;
} scope;

void *iol_parser_alloc(iol_parser *parser, size_t count, size_t size) {
    void *memory = iol_arena_alloc(&parser->script->arena, count, size);
    parser->out_of_memory |= !memory;
    return memory;
}

const char *iol_parser_keep(iol_parser *parser, const char *text) {
    const char *copy = iol_arena_text(&parser->script->arena, text, strlen(text));
    parser->out_of_memory |= !copy;
    return copy ? copy : "";
}

static iol_script_mistake *new_mistake(iol_parser *parser) {
    iol_script *script = parser->script;
    iol_script_mistake *mistakes = iol_array_make_room(script->mistakes, script->mistake_count,
                                                       &parser->mistake_capacity, sizeof *mistakes);
    if (!mistakes) {
        parser->out_of_memory = true;
        return NULL;
    }
    script->mistakes = mistakes;
    return &script->mistakes[script->mistake_count++];
}

void iol_parser_mistake(iol_parser *parser, iol_step *step, const char *suggestion,
                        const char *format, ...) {
    iol_text text = {0};
    va_list values;
    va_start(values, format);
    iol_text_add_list(&text, format, values);
    va_end(values);
    bool suggests = suggestion && *suggestion;
    if (suggests) {
        iol_text_add(&text, "; did you mean %s?", suggestion);
    }
    char clean[IOL_CLEAN_TEXT_SIZE];
    const char *message = iol_parser_keep(parser, iol_text_clean(&text, clean));
    step->mistake = step->mistake ? step->mistake : message;
    iol_script_mistake *mistake = new_mistake(parser);
    if (mistake) {
        *mistake = (iol_script_mistake){step->line, message,
                                        suggests ? iol_parser_keep(parser, suggestion) : NULL};
    }
}

/* ---- Steps and cases ---- */

static iol_step *add_step(iol_parser *parser, const char *name, unsigned line, scope around) {
    iol_step *step = &parser->script->steps[parser->script->step_count++];
    *step =
        (iol_step){.name = name, .line = line, .device = around.device, .case_index = around.test};
    return step;
}

static void open_case(iol_parser *parser, iol_step *step) {
    iol_script *script = parser->script;
    const iol_term *given = iol_step_term(step, IOL_KEY_NAME);
    iol_text name = {0};
    char clean[IOL_CLEAN_TEXT_SIZE];
    if (given && *given->text) {
        iol_text_add(&name, "%s", given->text);
    } else {
        iol_text_add(&name, "line %u: %s", step->line, step->name);
    }
    step->case_index = script->case_count++;
    script->cases[step->case_index] =
        (iol_case_plan){iol_parser_keep(parser, iol_text_clean(&name, clean)), step->line,
                        (size_t)(step - script->steps)};
}

static void give_case(iol_parser *parser, iol_step *step) {
    if (step->case_index == IOL_NO_CASE &&
        (step->mistake || step->action == IOL_DO_TEST || iol_action_needs_device(step->action))) {
        open_case(parser, step);
    }
}

/* Such as a command that has lost its "<". `line` is where the text node begins. */
static void refuse_text(iol_parser *parser, const char *text, unsigned line, scope around) {
    for (; *text && strchr(SPACES, *text); text++) {
        line += *text == '\n';
    }
    if (*text) {
        size_t length = strcspn(text, "\r\n");
        iol_step *step = add_step(parser, "text", line, around);
        iol_parser_mistake(parser, step, NULL, "'%.*s' is no command: text belongs in <!-- -->",
                           (int)(length < QUOTED_LENGTH ? length : QUOTED_LENGTH), text);
        give_case(parser, step);
    }
}

static unsigned parse_children(iol_parser *parser, const xmlNode *parent, scope around);

static unsigned parse_container(iol_parser *parser, const xmlNode *node, iol_step *step,
                                scope around) {
    iol_script *script = parser->script;
    bool is_test = step->action == IOL_DO_TEST;
    bool opens_test = is_test && around.test == IOL_NO_CASE;
    scope inside = {step->device, opens_test ? step->case_index : around.test};
    size_t first = script->step_count;
    unsigned last_line = parse_children(parser, node, inside);
    if (opens_test || (step->action == IOL_DO_LOOP && !step->mistake)) {
        iol_step *end = add_step(parser, step->name, step->line, inside);
        end->action = is_test ? IOL_DO_TEST_END : IOL_DO_LOOP_END;
        end->terms = step->terms;
        end->term_count = step->term_count;
        end->target = first;
        step->target = (size_t)(end - script->steps);
    }
    if (opens_test) {
        script->cases[step->case_index].last_step = step->target;
    }
    return last_line;
}

/* These two return the line where the element ends, short by any comments of several lines. */
static unsigned parse_element(iol_parser *parser, const xmlNode *node, scope around) {
    iol_step *step = add_step(parser, iol_parser_keep(parser, iol_xml_name(node)),
                              iol_xml_first_line(node), around);
    iol_parse_command(parser, node, step);
    if (step->action == IOL_DO_TEST && around.test != IOL_NO_CASE) {
        iol_parser_mistake(parser, step, NULL, "a Test cannot be inside another");
    }
    give_case(parser, step);
    if (iol_xml_child(node, NULL)) {
        return parse_container(parser, node, step, around);
    }
    parser->command_steps[parser->commands_seen++] = (size_t)(step - parser->script->steps);
    return iol_xml_line(node);
}

static unsigned parse_children(iol_parser *parser, const xmlNode *parent, scope around) {
    unsigned line = iol_xml_line(parent);
    for (const xmlNode *node = parent->children; node; node = node->next) {
        if (iol_xml_is(node, NULL)) {
            line = parse_element(parser, node, around);
        } else if (node->type == XML_TEXT_NODE) {
            refuse_text(parser, (const char *)node->content, line, around);
            for (const xmlChar *at = node->content; *at; at++) {
                line += *at == '\n';
            }
        }
    }
    return line;
}

static void resolve_jumps(iol_parser *parser) {
    for (size_t i = 0; i < parser->script->step_count; i++) {
        iol_step *step = &parser->script->steps[i];
        if (step->action == IOL_DO_JUMP && !step->mistake) {
            step->target = parser->command_steps[iol_step_number(step, IOL_VAL_COMMAND_INDEX, 0)];
        }
    }
}

/* ---- The root ---- */

static const char *attribute_in_any_case(const xmlNode *node, const char *name) {
    for (const xmlAttr *at = node->properties; at; at = at->next) {
        if (strcasecmp((const char *)at->name, name) == 0) {
            return iol_xml_attribute(node, (const char *)at->name);
        }
    }
    return NULL;
}

static bool holds_a_test(const xmlNode *parent) {
    IOL_XML_EACH (child, parent, NULL) {
        if (strcasecmp(iol_xml_name(child), "Test") == 0 || holds_a_test(child)) {
            return true;
        }
    }
    return false;
}

/* An element that stands alone is the root, unless it makes sense as a command. */
static bool is_root(const xmlNode *node) {
    iol_element element;
    bool is_known = iol_element_find(iol_xml_name(node), &element);
    if (!iol_xml_child(node, NULL)) {
        return strcasecmp(iol_xml_name(node), "Script") == 0;
    }
    if (is_known && element.action == IOL_DO_TEST) {
        return !attribute_in_any_case(node, "Name") || holds_a_test(node);
    }
    return !is_known || element.action != IOL_DO_JUMP || !node->properties;
}

static const xmlNode *find_root(const iol_xml *xml) {
    const xmlNode *first = iol_xml_child(xml->root, NULL);
    return first && !iol_xml_next(first, NULL) && is_root(first) ? first : xml->root;
}

static size_t count_elements(const xmlNode *parent, size_t *commands) {
    size_t count = 0;
    IOL_XML_EACH (child, parent, NULL) {
        *commands += !iol_xml_child(child, NULL);
        count += 1 + count_elements(child, commands);
    }
    return count;
}

static bool parse_document(iol_parser *parser, const iol_xml *xml, iol_error *error) {
    iol_script *script = parser->script;
    const xmlNode *root = find_root(xml);
    size_t elements = count_elements(root, &script->command_count);
    if (elements == 0) {
        return iol_xml_fail(xml, root, error, "the script has no commands");
    }
    if (elements > IOL_SCRIPT_MAX_ELEMENTS) {
        return iol_fail_input(error, "%s: more elements than the limit of %d", xml->file,
                              IOL_SCRIPT_MAX_ELEMENTS);
    }
    const char *device_text = attribute_in_any_case(root, "Device");
    int64_t device = 0;
    if (device_text && !iol_parse_signed(device_text, 1, IOL_CONTROL_MAX_ID, &device, error)) {
        return iol_fail_in(error, "%s:%u: Device", xml->file, iol_xml_first_line(root));
    }
    size_t most_steps = STEPS_PER_ELEMENT * elements + 1;
    script->name = iol_parser_keep(parser, xml->file);
    script->steps = iol_parser_alloc(parser, most_steps, sizeof *script->steps);
    script->cases = iol_parser_alloc(parser, most_steps, sizeof *script->cases);
    parser->command_steps = iol_parser_alloc(parser, script->command_count, sizeof(size_t));
    if (parser->out_of_memory) {
        return iol_fail_memory(error);
    }
    parse_children(parser, root, (scope){(uint8_t)device, IOL_NO_CASE});
    if (parser->out_of_memory) {
        return iol_fail_memory(error);
    }
    resolve_jumps(parser);
    return true;
}

iol_script *iol_script_parse(const char *name, const void *content, size_t size,
                             const iol_script_options *options, iol_error *error) {
    iol_xml xml;
    if (size > IOL_SCRIPT_MAX_SIZE) {
        iol_error_set(error, IOL_ERROR_INPUT, "%s: larger than the limit of %zu MB", name,
                      IOL_SCRIPT_MAX_SIZE / IOL_MEGABYTE);
        return NULL;
    }
    if (!iol_xml_parse_fragment(&xml, name, content, size, error)) {
        return NULL;
    }
    iol_parser parser = {.script = calloc(1, sizeof(iol_script)),
                         .options = options ? *options : (iol_script_options){0}};
    bool parsed = parser.script ? parse_document(&parser, &xml, error) : iol_fail_memory(error);
    iol_xml_free(&xml);
    if (!parsed) {
        iol_script_free(parser.script);
        return NULL;
    }
    return parser.script;
}

/* ---- From a file ---- */

typedef struct neighbours {
    const char *script_path;
    iol_iodd *iodd; /* the last that was asked for */
} neighbours;

static const iol_iodd *load_neighbour(void *user, const char *name, iol_error *error) {
    neighbours *files = user;
    const char *slash = strrchr(files->script_path, '/');
    int folder_length = slash && *name != '/' ? (int)(slash + 1 - files->script_path) : 0;
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%.*s%s", folder_length, files->script_path, name);
    iol_iodd_free(files->iodd);
    return files->iodd = iol_iodd_load(path, NULL, error);
}

iol_script *iol_script_load(const char *path, const iol_script_options *options, iol_error *error) {
    neighbours files = {.script_path = path};
    iol_script_options own = options ? *options : (iol_script_options){0};
    if (!own.find_iodd) {
        own.find_iodd = load_neighbour;
        own.user = &files;
    }
    size_t size = 0;
    char *content = iol_file_read(path, IOL_SCRIPT_MAX_SIZE, &size, error);
    iol_script *script = content ? iol_script_parse(path, content, size, &own, error) : NULL;
    free(content);
    iol_iodd_free(files.iodd);
    return script;
}

void iol_script_free(iol_script *script) {
    if (script) {
        free(script->mistakes);
        iol_arena_free(&script->arena);
        free(script);
    }
}

const iol_script_mistake *iol_script_mistake_at(const iol_script *script, size_t i) {
    return i < script->mistake_count ? &script->mistakes[i] : NULL;
}

size_t iol_script_command_count(const iol_script *script) {
    return script->command_count;
}
