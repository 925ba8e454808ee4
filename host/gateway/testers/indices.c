#include "host/base/parse.h"
#include "host/control/json.h"
#include "host/gateway/testers/testers.h"

#define FIRST_INDEX 2
#define PROBES_IN_A_TURN 2048
#define INDICES_OVER_A_CABLE 256 /* where each costs a round trip */

/* Far quicker than the control protocol, for the many that are not there. */
static bool is_surely_absent(const iol_target *target, const iol_tester_call *call) {
    iol_tester_call answer;
    return target->port &&
           iol_bench_execute(target->port->device, call, &answer).error == IOL_CONTROL_NOT_FOUND;
}

/* Appends what the device says, if it has what the read asks for. */
static bool probe(const iol_target *target, const iol_tester_call *call, json_t **list,
                  iol_error *error) {
    if (is_surely_absent(target, call)) {
        return true;
    }
    iol_call_result result;
    iol_error cause;
    bool is_there = iol_client_call(target->client, target->device, call, &result, &cause);
    bool is_answered = is_there || result.answer.refusal == IOL_CONTROL_NOT_FOUND;
    if (is_there) {
        *list = iol_json_append(*list, iol_tester_values_json(&result.values));
    } else if (!is_answered) {
        *error = cause;
    }
    iol_answer_free(&result.answer);
    return is_answered;
}

typedef struct search {
    iol_tester_call call;
    iol_val key;
    uint64_t next;
    uint64_t last;
    json_t *found;
} search;

static bool probe_some(iol_http *http, const iol_target *target, void *user) {
    search *self = user;
    for (size_t i = 0; i < PROBES_IN_A_TURN && self->next <= self->last; i++) {
        iol_tester_put(&self->call, self->key, (int64_t)self->next++);
        if (!probe(target, &self->call, &self->found, &http->fault.error)) {
            return false;
        }
    }
    return true;
}

/* Lets the bench and other requests go on in between. */
static json_t *probe_all(iol_http *http, search *self) {
    self->found = json_array();
    while (self->next <= self->last) {
        if (!iol_target_use(http, probe_some, self)) {
            json_decref(self->found);
            return NULL;
        }
        iol_gateway_leave(http->gateway);
        iol_gateway_enter(http->gateway);
    }
    return self->found;
}

bool iol_testers_get_indices(iol_http *http) {
    uint64_t first = 0;
    iol_target target;
    if (!iol_http_query_number(http, "first", 0, UINT16_MAX, &first) ||
        !iol_target_find(http, &target)) {
        return false;
    }
    bool is_cut = target.link && first + INDICES_OVER_A_CABLE <= UINT16_MAX;
    search self = {.key = IOL_VAL_INDEX,
                   .next = first < FIRST_INDEX ? FIRST_INDEX : first,
                   .last = is_cut ? first + INDICES_OVER_A_CABLE - 1 : UINT16_MAX};
    iol_tester_begin(&self.call, IOL_FCT_INDEX, IOL_FORM_READ);
    json_t *found = probe_all(http, &self);
    return iol_http_json(http, json_pack("{sI sI so}", "first", (json_int_t)first, "last",
                                         (json_int_t)self.last, "indices", found));
}

bool iol_testers_get_items(iol_http *http) {
    uint64_t index = 0;
    if (!iol_parse_unsigned(iol_http_variable(http, "index"), UINT16_MAX, &index,
                            &http->fault.error)) {
        return false;
    }
    search self = {.key = IOL_VAL_SUBINDEX, .next = 1, .last = UINT8_MAX};
    iol_tester_begin(&self.call, IOL_FCT_SUBINDEX, IOL_FORM_READ);
    iol_tester_put(&self.call, IOL_VAL_INDEX, (int64_t)index);
    return iol_http_json(http, probe_all(http, &self));
}
