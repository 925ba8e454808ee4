/* The elements of the language: those that derive from the test device's table, and the runner's
 * own. The parser, the schema and the editor's description all come from here. */
#ifndef IOLAB_HOST_SCRIPT_VOCABULARY_H
#define IOLAB_HOST_SCRIPT_VOCABULARY_H

#include "host/script/attribute.h"
#include "host/script/suggest.h"

#define IOL_MAX_ATTRIBUTES (IOL_TESTER_MAX_ARGUMENTS + 4)
#define IOL_MAX_SPELLINGS 4

typedef enum iol_action {
    /* The course of the run */
    IOL_DO_WAIT,
    IOL_DO_JUMP,
    IOL_DO_LOOP,
    IOL_DO_LOOP_END,
    IOL_DO_TEST,
    IOL_DO_TEST_END,
    IOL_DO_LOG,
    /* At the test device */
    IOL_DO_CALL,
    IOL_DO_LOAD_IODD,
    IOL_DO_EXPECT_ANSWER,
    /* At the master */
    IOL_DO_CONFIGURE_PORT,
    IOL_DO_READ,
    IOL_DO_WRITE,
    IOL_DO_SET_OUTPUTS,
    IOL_DO_SWITCH_POWER,
    IOL_DO_CLEAR_HISTORY,
    IOL_DO_EXPECT_PORT,
    IOL_DO_EXPECT_VALUE,
    IOL_DO_EXPECT_INPUTS,
    IOL_DO_EXPECT_EVENT,
    IOL_DO_EXPECT_NO_EVENT,
} iol_action;

static inline bool iol_action_needs_device(iol_action action) {
    return action >= IOL_DO_CALL;
}

static inline bool iol_action_needs_master(iol_action action) {
    return action >= IOL_DO_CONFIGURE_PORT;
}

static inline bool iol_action_is_expectation(iol_action action) {
    return action == IOL_DO_EXPECT_ANSWER || action >= IOL_DO_EXPECT_PORT;
}

typedef struct iol_element {
    char name[IOL_NAME_SIZE]; /* as it is usually spelled */
    iol_action action;        /* IOL_DO_JUMP stands for both forms of Repeat */
    const char *group;
    const char *help;
    const char *example; /* of the runner's own */
    const iol_tester_function *function;
    iol_tester_form form;
    size_t attribute_count;
    iol_attribute attributes[IOL_MAX_ATTRIBUTES];
} iol_element;

/* Start `cursor` at 0. False after the last. */
bool iol_element_next(size_t *cursor, iol_element *element);

/* In any spelling and any letter case. */
bool iol_element_find(const char *name, iol_element *element);
const iol_attribute *iol_element_attribute(const iol_element *element, const char *name);

/* SetLoad1L, Load1L, WriteLoad1L and CreateLoad1L: the usual one first. Returns how many. */
size_t iol_element_spellings(const iol_element *element,
                             char spellings[IOL_MAX_SPELLINGS][IOL_NAME_SIZE]);

/* Whether it may hold other elements. */
bool iol_element_is_container(const iol_element *element);

#endif
