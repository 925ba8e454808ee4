/* The test device's functions as people write them: names, help, and values as text. Names match
 * in any letter case. */
#ifndef IOLAB_TESTER_TEXT_H
#define IOLAB_TESTER_TEXT_H

#include <iolab/capture.h>
#include <iolab/error.h>
#include <iolab/iodd.h>
#include <iolab/tester.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Names and help ---- */

typedef struct iol_tester_choice {
    const char *name;
    int64_t number;
} iol_tester_choice;

typedef struct iol_tester_value_text {
    const char *name;
    const char *unit; /* or "" */
    const char *help;
    const iol_tester_choice *choices; /* end with a NULL name */
} iol_tester_value_text;

const iol_tester_value_text *iol_tester_describe_value(iol_val value);
const char *iol_tester_function_name(const iol_tester_function *function);
const char *iol_tester_function_help(const iol_tester_function *function);
const char *iol_tester_group_name(iol_tester_group group);

/* "Get" or "Read" in front reads; "Set", "Write", "Create" or nothing writes. Whether the function
 * allows that is for iol_tester_check(). NULL if there is none of that name. */
const iol_tester_function *iol_tester_function_named(const char *name, iol_tester_form *form);

/* IOL_VAL_NONE if the function has none of that name. */
iol_val iol_tester_value_named(const iol_tester_function *function, const char *name);

/* ---- Values as text ---- */

#define IOL_TESTER_VALUE_TEXT_SIZE 512

/* In the form that iol_tester_request_set() takes, with no unit. Longer octets end in "...". */
char *iol_tester_format_value(const iol_tester_argument *argument,
                              char text[IOL_TESTER_VALUE_TEXT_SIZE]);

/* Turns a refusal into a message that names function and value, of kind IOL_ERROR_REFUSED. Returns
 * true, and leaves `error` alone, if the result is none. `function` may be NULL. */
bool iol_tester_explain(const iol_tester_function *function, iol_tester_result result,
                        iol_error *error);

/* A call that owns its octets, and so must not be copied. */
typedef struct iol_tester_request {
    iol_tester_call call;
    size_t used;
    uint8_t octets[IOL_TESTER_MAX_PAYLOAD];
} iol_tester_request;

/* Begin with a name such as "SetLoad1L", set each value, and end, which checks the whole. In a
 * read, `text` is NULL or "" for a value that is asked for. Failures are IOL_ERROR_INPUT. */
bool iol_tester_request_begin(iol_tester_request *request, const char *name, iol_error *error);
bool iol_tester_request_set(iol_tester_request *request, const char *name, const char *text,
                            iol_error *error);
bool iol_tester_request_end(const iol_tester_request *request, iol_error *error);

/* All three, from a line such as: CreateIndex Index=64 Type=StringT Text="a b" */
bool iol_tester_request_parse(iol_tester_request *request, const char *line, iol_error *error);

/* ---- IODDs and traces ---- */

typedef bool iol_tester_emit(void *user, const iol_tester_call *call, iol_error *error);

/* Gives `emit` the writes that make the test device that of the IODD, from ResetConfiguration on.
 * Each fits one packet. Stops when `emit` fails. */
bool iol_tester_configure_from_iodd(const iol_iodd *iodd, iol_tester_emit *emit, void *user,
                                    iol_error *error);

/* One line with no time: "message a2 00", "state OPERATE", "fault SkipAnswers". Returns `text`. */
char *iol_tester_format_record(const iol_tester_record *record,
                               char text[IOL_TESTER_VALUE_TEXT_SIZE]);

#ifdef __cplusplus
}
#endif
#endif
