/* The master tester unit (MTU) of the Test Specification's annex A.4: our test device, and what a
 * case tells it and asks of it. */
#ifndef IOLAB_HOST_CONFORM_MASTER_MTU_H
#define IOLAB_HOST_CONFORM_MASTER_MTU_H

#include "host/conform/master/log.h"

/* The standard state (table A.7). */
#define IOL_MTU_VENDOR_ID 0xFDE8
#define IOL_MTU_DEVICE_ID 0x002BD2
#define IOL_MTU_CAPABILITY 0x11
#define IOL_MTU_CYCLE_US 4000
#define IOL_MTU_VENDOR_NAME "IO-Link Community"

#define IOL_MTU_TIMEOUT_NS (30 * IOL_SECOND)
#define IOL_MTU_EVENTS 128

struct iol_mtu {
    iol_trial *trial;
    const void *row; /* of the case */
    const iol_target *target;
    void *stage; /* the target's own */

    const char *hidden[IOL_FACET_END]; /* why it cannot be seen, or NULL */
    const char *unchecked;             /* the first of these that the case has met */

    iol_tester_call answer;
    size_t pd_out_length;
    iol_mtu_log log;
    iol_event events[IOL_MTU_EVENTS]; /* that the master has reported */
    size_t event_count;
};

typedef struct iol_octets {
    const uint8_t *at;
    size_t length;
} iol_octets;

/* For a string literal, without its closing 0. */
#define IOL_OCTETS_OF(literal)                                                                     \
    { (const uint8_t *)(literal), sizeof(literal) - 1 }
#define IOL_OCTETS(literal) ((iol_octets)IOL_OCTETS_OF(literal))

/* first, first + step, and so on. */
iol_octets iol_mtu_pattern(iol_mtu *mtu, size_t length, uint8_t first, uint8_t step);

/* ---- Time ---- */

void iol_mtu_wait(iol_mtu *mtu, uint64_t duration_ns);

/* Lets a moment pass, unless the deadline has. */
bool iol_mtu_poll(iol_mtu *mtu, uint64_t deadline_ns);

/* Like iol_expect(), but gives the condition IOL_MTU_TIMEOUT_NS to come true. */
#define iol_await(mtu, holds, expected, ...)                                                       \
    for (uint64_t deadline_ns = (mtu)->target->now_ns(mtu) + IOL_MTU_TIMEOUT_NS; !(holds);)        \
    iol_expect((mtu)->trial, iol_mtu_poll(mtu, deadline_ns), expected, __VA_ARGS__)

/* ---- Any function of the test device. An answer lasts until the next call ---- */

const iol_tester_call *iol_mtu_call(iol_mtu *mtu, const iol_tester_call *call);

/* These take a line such as "SkipAnswers Count=3". The first also notes it in the transcript. */
void iol_mtu_tell(iol_mtu *mtu, const char *format, ...) IOL_PRINTF(2, 3);
int64_t iol_mtu_ask(iol_mtu *mtu, const char *line, iol_val value);

/* ---- The instructions of table A.11 ---- */

void iol_mtu_enter_standard_state(iol_mtu *mtu);
void iol_mtu_set_rate(iol_mtu *mtu, iol_rate rate);
void iol_mtu_set_link(iol_mtu *mtu, uint8_t capability, size_t pd_in_length, size_t pd_out_length);
void iol_mtu_become_legacy(iol_mtu *mtu);

/* Whether it answers at all. */
void iol_mtu_set_active(iol_mtu *mtu, bool active);
void iol_mtu_expect_state(iol_mtu *mtu, iol_device_state state);

void iol_mtu_set_inputs(iol_mtu *mtu, iol_octets inputs);
void iol_mtu_expect_outputs(iol_mtu *mtu, iol_octets expected);

void iol_mtu_add_parameter(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets value);
void iol_mtu_expect_parameter(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets expected);

/* Puts an event into slot 1 to 6, to be sent by "SendEvents". */
void iol_mtu_set_slot(iol_mtu *mtu, unsigned slot, iol_event event);

/* Sets the event flag, and expects the master to read the event memory and confirm it. */
void iol_mtu_send_events(iol_mtu *mtu, uint8_t status_code);

/* ---- The parameter sets of table A.13 ---- */

typedef struct iol_stored_object {
    uint16_t index;
    uint8_t subindex;
    iol_octets value;
} iol_stored_object;

typedef struct iol_parameter_set {
    const char *name;
    const iol_stored_object *objects;
    size_t count;
} iol_parameter_set;

extern const iol_parameter_set iol_parameter_set_1;
extern const iol_parameter_set iol_parameter_set_2;

/* Gives the parameters their values. */
void iol_mtu_activate_set(iol_mtu *mtu, const iol_parameter_set *set);

/* Makes so many objects the index list of that number. */
void iol_mtu_list_objects(iol_mtu *mtu, size_t list, const iol_stored_object *objects,
                          size_t count);

#endif
