/* A script once it is read: a flat list of steps. A container gives one step at each of its ends.
 */
#ifndef IOLAB_HOST_SCRIPT_PROGRAM_H
#define IOLAB_HOST_SCRIPT_PROGRAM_H

#include <iolab/script.h>

#include "host/base/arena.h"
#include "host/script/vocabulary.h"

#define IOL_NO_CASE SIZE_MAX

#define IOL_NEEDS_MASTER                                                                           \
    "%s needs the simulated master, and the master at this device is not ours to command"

/* An attribute as the script gives it. */
typedef struct iol_term {
    iol_attribute attribute;
    const char *text;
    int64_t low; /* the number; of octets and text, the length */
    int64_t high;
    const uint8_t *octets;
} iol_term;

/* A read or write for the test device, as it travels. */
typedef struct iol_message {
    const iol_tester_function *function;
    iol_tester_form form;
    const uint8_t *payload;
    size_t length;
    const struct iol_message *next;
} iol_message;

typedef struct iol_step {
    iol_action action;
    const char *name; /* as it is written */
    unsigned line;
    uint8_t device;      /* 0 for the run's default */
    const char *mistake; /* the first; the step is then never done */
    size_t case_index;
    const iol_term *terms;
    size_t term_count;
    const iol_message *messages;
    const uint8_t *data; /* what the master writes */
    size_t length;
    size_t target; /* the step that it jumps to */
} iol_step;

typedef struct iol_case_plan {
    const char *name;
    unsigned line;
    size_t last_step;
} iol_case_plan;

struct iol_script {
    const char *name;
    iol_step *steps;
    size_t step_count;
    size_t command_count;
    iol_case_plan *cases;
    size_t case_count;
    iol_script_mistake *mistakes; /* on the heap */
    size_t mistake_count;
    iol_arena arena;
};

/* NULL, or `otherwise`, if the script does not give it. */
const iol_term *iol_step_term(const iol_step *step, unsigned key);
int64_t iol_step_number(const iol_step *step, unsigned key, int64_t otherwise);
uint64_t iol_step_duration_ns(const iol_step *step, unsigned key, uint64_t otherwise);

/* How often a jump or the end of a loop jumps; negative for no limit. */
int64_t iol_step_jumps(const iol_step *step);

#endif
