/* From a call to its group of functions, and back to an answer. */
#include "core/control/coding.h"
#include "core/tester/engine.h"

static const struct {
    iol_tester_writer *write;
    iol_tester_reader *read;
} groups[IOL_GROUP_END] = {
    [IOL_GROUP_GENERAL] = {iol_tester_write_general, iol_tester_read_general},
    [IOL_GROUP_ISDU] = {iol_tester_write_indices, iol_tester_read_indices},
    [IOL_GROUP_DATA_STORAGE] = {iol_tester_write_data_storage, iol_tester_read_data_storage},
    [IOL_GROUP_EVENTS] = {iol_tester_write_events, iol_tester_read_events},
    [IOL_GROUP_DATA] = {iol_tester_write_data, iol_tester_read_data},
    [IOL_GROUP_FAULTS] = {iol_tester_write_faults, iol_tester_read_faults},
    [IOL_GROUP_LOADS] = {iol_tester_write_loads, iol_tester_read_loads},
    [IOL_GROUP_PANEL] = {iol_tester_write_panel, iol_tester_read_panel},
    [IOL_GROUP_TRACES] = {iol_tester_write_traces, iol_tester_read_traces},
    [IOL_GROUP_SCRIPTS] = {iol_tester_write_scripts, iol_tester_read_scripts},
};

static bool names_only_keys(const iol_tester_call *call) {
    for (size_t i = 0; i < call->count; i++) {
        if (!(iol_tester_access_of(call->function, call->arguments[i].value) & IOL_ACCESS_KEY)) {
            return false;
        }
    }
    return true;
}

/* What was named, or else all; keys and what cannot be read come back as they were given. */
static void choose(const iol_tester_call *call, const iol_tester_call *all,
                   iol_tester_call *answer) {
    bool wants_all = names_only_keys(call);
    iol_tester_begin(answer, call->function->code, IOL_FORM_ANSWER);
    for (const iol_tester_use *use = call->function->uses; use->value; use++) {
        const iol_tester_argument *named = iol_tester_find(call, use->value);
        bool echoes = use->access & IOL_ACCESS_KEY || !(use->access & IOL_ACCESS_R);
        const iol_tester_argument *chosen = echoes ? named : iol_tester_find(all, use->value);
        if (chosen && (named || wants_all)) {
            answer->arguments[answer->count++] = *chosen;
        }
    }
}

iol_tester_result iol_tester_execute(iol_tester *tester, const iol_tester_call *call,
                                     iol_tester_call *answer, uint64_t now_us) {
    tester->now_us = now_us;
    iol_tester_result result = iol_tester_check(call);
    if (!result.error && call->form == IOL_FORM_WRITE) {
        result = groups[call->function->group].write(tester, call);
    }
    if (result.error || !answer) {
        return result;
    }
    iol_tester_call all;
    iol_tester_begin(&all, call->function->code, IOL_FORM_ANSWER);
    if (call->function->access & IOL_ACCESS_R) {
        result = groups[call->function->group].read(tester, call, &all);
    }
    choose(call, &all, answer);
    return result;
}

static void add_segments(void *segmenter, const uint8_t *octets, size_t length) {
    iol_segmenter_add(segmenter, octets, length);
}

void iol_tester_serve(iol_tester *tester, iol_router *router, const iol_packet *request,
                      uint64_t now_us) {
    iol_tester_call call;
    iol_tester_call answer;
    bool answers = request->respond || !request->write;
    iol_tester_result result =
        iol_tester_decode(request->pid, request->write ? IOL_FORM_WRITE : IOL_FORM_READ,
                          request->payload, request->length, &call);
    if (!result.error) {
        result = iol_tester_execute(tester, &call, answers ? &answer : NULL, now_us);
    }
    if (result.error) {
        iol_router_refuse(router, request, result.error,
                          request->length > 0 ? request->payload[0] : 0, result.value_id);
    } else if (answers) {
        iol_segmenter *message = iol_router_begin(router, request->pid, false);
        iol_tester_stream(&answer, add_segments, message);
        iol_segmenter_end(message);
    }
}
