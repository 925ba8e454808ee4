/* From one element to its step, with every mistake that can be found without running it. */
#include <inttypes.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/script/parser.h"

#define LONGEST_OFF_US ((IOL_STAY_OFF - 1) * INT64_C(1000))
#define SHORTEST_OFF_US 1000
#define BITS_PER_OCTET 8

typedef struct command {
    iol_parser *parser;
    const xmlNode *node;
    iol_element element;
    iol_step *step;
    iol_term *terms;
    bool named[IOL_MAX_ATTRIBUTES]; /* whether its value is good or not */
} command;

#define complain(c, ...) iol_parser_mistake((c)->parser, (c)->step, NULL, __VA_ARGS__)

const iol_term *iol_step_term(const iol_step *step, unsigned key) {
    for (size_t i = 0; i < step->term_count; i++) {
        if (step->terms[i].attribute.key == key) {
            return &step->terms[i];
        }
    }
    return NULL;
}

int64_t iol_step_number(const iol_step *step, unsigned key, int64_t otherwise) {
    const iol_term *term = iol_step_term(step, key);
    return term ? term->low : otherwise;
}

uint64_t iol_step_duration_ns(const iol_step *step, unsigned key, uint64_t otherwise) {
    const iol_term *term = iol_step_term(step, key);
    return term ? (uint64_t)term->low * IOL_MICROSECOND : otherwise;
}

int64_t iol_step_jumps(const iol_step *step) {
    return step->action == IOL_DO_JUMP ? iol_step_number(step, IOL_VAL_COUNTER, 0)
                                       : iol_step_number(step, IOL_KEY_TIMES, 0) - 1;
}

/* ---- Names ---- */

static void refuse_element(command *c) {
    const char *name = c->step->name;
    iol_suggestion suggestion = {.typed = name};
    iol_tester_form form = IOL_FORM_WRITE;
    const iol_tester_function *function = iol_tester_function_named(name, &form);
    iol_element element;
    for (size_t cursor = 0; iol_element_next(&cursor, &element);) {
        if (function && element.function == function) {
            iol_parser_mistake(c->parser, c->step, element.name, "%s cannot be %s",
                               iol_tester_function_name(function),
                               form == IOL_FORM_READ ? "read" : "written");
            return;
        }
        char spellings[IOL_MAX_SPELLINGS][IOL_NAME_SIZE];
        size_t count = iol_element_spellings(&element, spellings);
        for (size_t i = 0; i < count; i++) {
            iol_suggestion_offer(&suggestion, spellings[i]);
        }
    }
    iol_parser_mistake(c->parser, c->step, suggestion.best, "there is no command '%.80s'", name);
}

static void refuse_attribute(command *c, const char *name) {
    const iol_element *element = &c->element;
    if (element->function && iol_tester_value_named(element->function, name)) {
        complain(c, "%s: %s cannot be %s", c->step->name, name,
                 element->form == IOL_FORM_READ ? "read" : "written");
        return;
    }
    iol_suggestion suggestion = {.typed = name};
    iol_text known = {0};
    for (size_t i = 0; i < element->attribute_count; i++) {
        iol_suggestion_offer(&suggestion, element->attributes[i].name);
        iol_text_add(&known, "%s%s", i == 0 ? "; it has " : ", ", element->attributes[i].name);
    }
    const iol_attribute *meant = iol_element_attribute(element, suggestion.best);
    if (meant) { /* so that one slip is one mistake */
        c->named[meant - element->attributes] = true;
    }
    iol_parser_mistake(c->parser, c->step, suggestion.best, "%s has no attribute '%.80s'%s",
                       c->step->name, name, meant ? "" : known.characters);
}

/* ---- Values ---- */

/* What is no whole number belongs in another of a parameter's attributes. */
static const char *better_attribute(const command *c, const iol_term *term) {
    double real = 0;
    bool is_number = iol_parse_real(term->text, &real, NULL);
    const char *name = is_number ? "Real" : "Text";
    bool is_whole = is_number && !strpbrk(term->text, ".eE");
    return term->attribute.like == IOL_VAL_VALUE && !is_whole &&
                   !strstr(term->text, IOL_RANGE_MARK) && iol_element_attribute(&c->element, name)
               ? name
               : NULL;
}

static void refuse_value(command *c, const iol_term *term) {
    iol_suggestion suggestion = {.typed = term->text};
    for (const iol_tester_choice *choice = term->attribute.choices; choice->name; choice++) {
        iol_suggestion_offer(&suggestion, choice->name);
    }
    bool is_word = !strpbrk(term->text, "0123456789"); /* COM4 is no slip for COM1 */
    iol_text limits = {0};
    iol_attribute_add_limits(&term->attribute, &limits);
    const char *attribute = better_attribute(c, term);
    iol_parser_mistake(c->parser, c->step,
                       attribute ? attribute
                       : is_word ? suggestion.best
                                 : NULL,
                       "%s: %s must be %s, not '%.80s'", c->step->name, term->attribute.name,
                       limits.characters, term->text);
}

static bool parse_value(command *c, iol_term *term) {
    const iol_attribute *attribute = &term->attribute;
    if (!iol_attribute_is_string(attribute)) {
        return iol_attribute_parse(attribute, term->text, &term->low, &term->high);
    }
    size_t length = strlen(term->text);
    term->octets = (const uint8_t *)term->text;
    if (attribute->format == IOL_FORMAT_OCTETS) {
        uint8_t *octets = iol_parser_alloc(c->parser, length, 1);
        term->octets = octets;
        if (!octets || !iol_parse_octets(term->text, octets, length, &length, NULL)) {
            return false;
        }
    }
    term->low = term->high = (int64_t)length;
    return term->low <= attribute->max;
}

static void parse_attribute(command *c, const char *name) {
    const iol_attribute *attribute = iol_element_attribute(&c->element, name);
    if (!attribute) {
        refuse_attribute(c, name);
        return;
    }
    const char *text = attribute->format == IOL_FORMAT_TEXT
                           ? iol_xml_untrimmed_attribute(c->node, name)
                           : iol_xml_attribute(c->node, name);
    bool is_asked = attribute->role == IOL_ROLE_ASKED;
    if (!*text && !is_asked && !iol_attribute_is_string(attribute)) {
        return; /* a blank of a template */
    }
    c->named[attribute - c->element.attributes] = true;
    iol_term term = {.attribute = *attribute, .text = iol_parser_keep(c->parser, text)};
    if (iol_step_term(c->step, attribute->key)) {
        complain(c, "%s: %s is given twice", c->step->name, attribute->name);
    } else if (is_asked && *text) {
        iol_text expectation = {0};
        iol_text_add(&expectation, "Expect%s", iol_tester_function_name(c->element.function));
        iol_parser_mistake(c->parser, c->step, expectation.characters,
                           "%s: %s takes no value in a read", c->step->name, attribute->name);
    } else if (!is_asked && !parse_value(c, &term)) {
        refuse_value(c, &term);
    } else {
        c->terms[c->step->term_count++] = term;
    }
}

static void parse_attributes(command *c) {
    size_t count = 0;
    for (const xmlAttr *at = c->node->properties; at; at = at->next) {
        count++;
    }
    c->step->terms = c->terms = iol_parser_alloc(c->parser, count, sizeof *c->terms);
    if (!c->terms) {
        return;
    }
    for (const xmlAttr *at = c->node->properties; at; at = at->next) {
        const char *name = (const char *)at->name;
        if (!at->ns && !strchr(name, ':')) { /* xsi: and the like are for other programs */
            parse_attribute(c, name);
        }
    }
    bool withdraws = c->element.form == IOL_FORM_WRITE && /* a fault */
                     iol_step_number(c->step, IOL_VAL_COUNT, 1) == 0;
    for (size_t i = 0; i < c->element.attribute_count && !withdraws; i++) {
        const iol_attribute *attribute = &c->element.attributes[i];
        if (attribute->role == IOL_ROLE_NEEDED && !c->named[i]) {
            complain(c, "%s needs %s", c->step->name, attribute->name);
        }
    }
}

/* ---- Messages for the test device ---- */

typedef struct message_list {
    iol_parser *parser;
    const iol_message **end;
} message_list;

static bool append_message(void *user, const iol_tester_call *call, iol_error *error) {
    message_list *list = user;
    uint8_t payload[IOL_TESTER_MAX_PAYLOAD];
    size_t length = iol_tester_encode(call, payload, sizeof payload);
    if (length == 0) {
        return iol_fail_input(error, "the values are too long for one request");
    }
    iol_message *message = iol_parser_alloc(list->parser, 1, sizeof *message + length);
    if (!message) {
        return iol_fail_memory(error);
    }
    *message = (iol_message){call->function, call->form, memcpy(message + 1, payload, length),
                             length, NULL};
    *list->end = message;
    list->end = &message->next;
    return true;
}

static void make_call(command *c) {
    iol_tester_call call;
    iol_tester_begin(&call, c->element.function->code, c->element.form);
    for (size_t i = 0; i < c->step->term_count; i++) {
        const iol_term *term = &c->terms[i];
        if (term->attribute.key >= IOL_VAL_END) {
            continue;
        }
        if (term->octets) {
            iol_tester_put_octets(&call, term->attribute.like, term->octets, (size_t)term->low);
        } else {
            iol_tester_put(&call, term->attribute.like, term->low);
        }
    }
    iol_error error;
    message_list list = {c->parser, &c->step->messages};
    if (!iol_tester_explain(call.function, iol_tester_check(&call), &error) ||
        !append_message(&list, &call, &error)) {
        complain(c, "%s", error.message);
    }
}

static void load_iodd(command *c) {
    const iol_script_options *options = &c->parser->options;
    if (!options->find_iodd) {
        complain(c, "%s: only a script in a file can name other files", c->step->name);
        return;
    }
    iol_error error = {0};
    message_list list = {c->parser, &c->step->messages};
    const iol_iodd *iodd =
        options->find_iodd(options->user, iol_step_term(c->step, IOL_KEY_FILE)->text, &error);
    if (!iodd || !iol_tester_configure_from_iodd(iodd, append_message, &list, &error)) {
        complain(c, "%s: %s", c->step->name, error.message);
    }
}

/* ---- Rules between attributes ---- */

static bool has(const command *c, unsigned key) {
    return iol_step_term(c->step, key) != NULL;
}

static void check_repeat(command *c) {
    bool names_jump = has(c, IOL_VAL_COMMAND_INDEX) || has(c, IOL_VAL_COUNTER);
    bool names_loop = has(c, IOL_KEY_TIMES) || has(c, IOL_KEY_FOR);
    size_t commands = c->parser->script->command_count;
    int64_t index = iol_step_number(c->step, IOL_VAL_COMMAND_INDEX, -1);
    if (c->step->action == IOL_DO_LOOP) {
        if (names_jump || !names_loop) {
            complain(c, "Repeat with commands inside takes Times or For");
        }
    } else if (names_loop) {
        complain(c, "Repeat with Times or For needs commands inside");
    } else if (index < 0 || !has(c, IOL_VAL_COUNTER)) {
        complain(c, "Repeat needs CommandIndex and Counter");
    } else if ((size_t)index >= commands) {
        complain(c, "Repeat: there is no command %" PRId64 "; they are 0 to %zu", index,
                 commands - 1);
    }
}

static void keep_number(command *c, int64_t number, size_t length) {
    uint8_t *data = iol_parser_alloc(c->parser, length, 1);
    for (size_t i = 0; data && i < length; i++) {
        data[length - 1 - i] = (uint8_t)((uint64_t)number >> (BITS_PER_OCTET * i));
    }
    c->step->data = data;
    c->step->length = length;
}

static void encode_value(command *c, int64_t value) {
    int64_t length = iol_step_number(c->step, IOL_VAL_LENGTH, 0);
    if (length < 1 || length > (int64_t)sizeof value) {
        complain(c, "%s: Value needs a Length of 1 to 8 octets", c->step->name);
        return;
    }
    int64_t span = length < (int64_t)sizeof value ? INT64_C(1) << (BITS_PER_OCTET * length) : 0;
    if (span > 0 && (value >= span || value < -span / 2)) {
        complain(c, "%s: %" PRId64 " does not fit a Length of %" PRId64, c->step->name, value,
                 length);
    }
    keep_number(c, value, (size_t)length);
}

static void encode_write(command *c) {
    static const iol_val ways[] = {IOL_VAL_DATA, IOL_VAL_TEXT, IOL_VAL_REAL, IOL_VAL_VALUE};
    const iol_term *term = NULL;
    size_t count = 0;
    for (size_t i = 0; i < IOL_COUNT(ways); i++) {
        count += has(c, ways[i]);
        term = term ? term : iol_step_term(c->step, ways[i]);
    }
    if (!term || count > 1) {
        complain(c, "%s needs one of Data, Text, Real and Value", c->step->name);
    } else if (term->attribute.key == IOL_VAL_VALUE) {
        encode_value(c, term->low);
    } else if (has(c, IOL_VAL_LENGTH)) {
        complain(c, "%s: Length goes only with Value", c->step->name);
    } else if (term->attribute.key == IOL_VAL_REAL) {
        keep_number(c, term->low, sizeof(float));
    } else {
        c->step->data = term->octets;
        c->step->length = (size_t)term->low;
    }
}

static void check_power(command *c) {
    int64_t off_us = iol_step_number(c->step, IOL_VAL_TIME, SHORTEST_OFF_US);
    if (has(c, IOL_VAL_TIME) ? iol_step_number(c->step, IOL_VAL_ENABLED, 0)
                             : !has(c, IOL_VAL_ENABLED)) {
        complain(c, "%s needs either Enabled or Time", c->step->name);
    } else if (off_us < SHORTEST_OFF_US || off_us > LONGEST_OFF_US) {
        complain(c, "%s: Time must be 1ms to 65s", c->step->name);
    }
}

static void check_configuration(command *c) {
    bool validates = iol_step_number(c->step, IOL_KEY_VALIDATION, IOL_NO_CHECK) != IOL_NO_CHECK;
    bool is_manual =
        iol_step_number(c->step, IOL_KEY_PORT_MODE, IOL_MODE_MANUAL) == IOL_MODE_MANUAL;
    bool names_device =
        has(c, IOL_VAL_VENDOR_ID) || has(c, IOL_VAL_DEVICE_ID) || has(c, IOL_KEY_SERIAL_NUMBER);
    if (iol_step_number(c->step, IOL_KEY_CYCLE_TIME, 0) > IOL_MAX_CYCLE_TIME_US) {
        complain(c, "%s: the longest CycleTime is 132.8ms", c->step->name);
    }
    if (validates && !is_manual) {
        complain(c, "%s: Validation needs the Mode Manual", c->step->name);
    } else if (names_device && !validates && !has(c, IOL_KEY_VALIDATION)) {
        complain(c, "%s: without Validation the port checks no ID", c->step->name);
    }
}

static void check_expectation(command *c) {
    bool expects = c->step->action == IOL_DO_EXPECT_NO_EVENT;
    for (size_t i = 0; i < c->step->term_count; i++) {
        expects |= c->terms[i].attribute.role == IOL_ROLE_EXPECTED;
    }
    if (!expects) {
        complain(c, "%s names nothing to expect", c->step->name);
    } else if (has(c, IOL_KEY_MASK) && iol_step_number(c->step, IOL_KEY_MASK, 0) !=
                                           iol_step_number(c->step, IOL_VAL_PROCESS_DATA, -1)) {
        complain(c, "%s: Mask needs Data of the same length", c->step->name);
    }
}

static void finish(command *c) {
    if (iol_action_is_expectation(c->step->action)) {
        check_expectation(c);
    }
    switch (c->step->action) {
    case IOL_DO_JUMP:
    case IOL_DO_LOOP:
        check_repeat(c);
        break;
    case IOL_DO_CALL:
    case IOL_DO_EXPECT_ANSWER:
        make_call(c);
        break;
    case IOL_DO_LOAD_IODD:
        load_iodd(c);
        break;
    case IOL_DO_CONFIGURE_PORT:
        check_configuration(c);
        break;
    case IOL_DO_WRITE:
        encode_write(c);
        break;
    case IOL_DO_SWITCH_POWER:
        check_power(c);
        break;
    default:
        break;
    }
}

static void check_content(command *c) {
    bool holds_elements = iol_xml_child(c->node, NULL) != NULL;
    if (holds_elements && !iol_element_is_container(&c->element)) {
        complain(c, "%s cannot hold other commands: end its tag with />", c->step->name);
    } else if (!holds_elements && c->step->action == IOL_DO_TEST) {
        complain(c, "the Test has no commands");
    } else if (*iol_xml_text(c->node)) {
        complain(c, "%s takes its values as attributes, not as the text '%.40s'", c->step->name,
                 iol_xml_text(c->node));
    }
}

void iol_parse_command(iol_parser *parser, const xmlNode *node, iol_step *step) {
    command c = {.parser = parser, .node = node, .step = step};
    if (!iol_element_find(step->name, &c.element)) {
        refuse_element(&c);
        return;
    }
    bool is_loop = c.element.action == IOL_DO_JUMP && iol_xml_child(node, NULL);
    step->action = is_loop ? IOL_DO_LOOP : c.element.action;
    check_content(&c);
    parse_attributes(&c);
    if (!c.terms || parser->out_of_memory) {
        return;
    }
    step->device = (uint8_t)iol_step_number(step, IOL_KEY_DEVICE, step->device);
    if (!step->mistake) {
        finish(&c);
    }
    if (parser->options.without_master && iol_action_needs_master(step->action)) {
        complain(&c, IOL_NEEDS_MASTER, step->name);
    }
}
