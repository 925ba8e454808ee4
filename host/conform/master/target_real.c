/* The target that is a real master: reached by its REST interface, and seen by a test device. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/conform/master/real.h"

#define WIRING_TIMEOUT_NS (3 * IOL_SECOND)

static uint64_t now_ns(iol_mtu *mtu) {
    return iol_client_now_ns(((iol_real_stage *)mtu->stage)->tester);
}

static void pass_time(iol_mtu *mtu, uint64_t duration_ns) {
    iol_error error;
    if (!iol_client_wait(((iol_real_stage *)mtu->stage)->tester, duration_ns, &error)) {
        iol_trial_abort(mtu->trial, &error);
    }
}

static bool call_tester(iol_mtu *mtu, const iol_tester_call *call, iol_tester_call *answer,
                        iol_error *error) {
    iol_real_stage *stage = mtu->stage;
    iol_answer_free(&stage->called.answer);
    bool called = iol_client_call(stage->tester, stage->tester_id, call, &stage->called, error);
    *answer = stage->called.values;
    return called;
}

/* On the wrong port, every case would fail, each after its timeout. */
static void check_wiring(iol_mtu *mtu) {
    const iol_real_stage *stage = mtu->stage;
    iol_eut_deactivate(mtu);
    int64_t before = iol_mtu_ask(mtu, "GetStatus", IOL_VAL_WAKE_UPS);
    iol_eut_configure(mtu, iol_no_type_check());
    uint64_t deadline_ns = now_ns(mtu) + WIRING_TIMEOUT_NS;
    while (iol_mtu_ask(mtu, "GetStatus", IOL_VAL_WAKE_UPS) == before) {
        if (!iol_mtu_poll(mtu, deadline_ns)) {
            iol_error error;
            iol_error_set(&error, IOL_ERROR_COMMUNICATION,
                          "the test device gets no wake-up: is it on port %u of master %u?",
                          stage->port_number, stage->master_number);
            iol_trial_abort(mtu->trial, &error);
        }
    }
}

static void set_up(iol_mtu *mtu, void *context) {
    iol_real_stage *stage = mtu->stage = context;
    mtu->hidden[IOL_FACET_STATUS_LIST] = "the REST interface does not list a port's diagnoses";
    mtu->hidden[IOL_FACET_INSTANCE] = "the REST interface does not give an event's instance";
    mtu->hidden[IOL_FACET_CHECKSUM] = "the REST interface does not carry a set's checksum";
    if (!stage->is_wiring_checked) {
        check_wiring(mtu);
        stage->is_wiring_checked = true;
    }
}

static void cycle_power(iol_mtu *mtu) {
    iol_trial_skip(mtu->trial, "the REST interface cannot cut the master's power");
}

static bool ask_for_configuration(iol_real_stage *stage, const json_t *body,
                                  iol_rest_answer *answer, iol_error *error) {
    char path[sizeof "/masters/4294967295/ports/4294967295/configuration"];
    snprintf(path, sizeof path, "%s/configuration", stage->port_path);
    return iol_rest_client_request(stage->master, path, body, answer, error) &&
           (answer->succeeded || iol_rest_client_refused(path, answer, error));
}

static char *device_path_of(const char *alias) {
    char *path = malloc(sizeof "/devices/" + strlen("%00") * strlen(alias));
    if (path) {
        char *end = stpcpy(path, "/devices/");
        for (const unsigned char *at = (const unsigned char *)alias; *at; at++) {
            end += sprintf(end, isalnum(*at) || *at == '_' || *at == '-' ? "%c" : "%%%02X", *at);
        }
    }
    return path;
}

static bool open_master(iol_real_stage *stage, const iol_conform_master_target *target,
                        iol_error *error) {
    iol_rest_answer answer;
    stage->master_number = target->master_number ? target->master_number : 1;
    stage->port_number = target->port_number ? target->port_number : 1;
    if (asprintf(&stage->port_path, "/masters/%u/ports/%u", stage->master_number,
                 stage->port_number) < 0) {
        stage->port_path = NULL;
        return iol_fail_memory(error);
    }
    if (!(stage->master = iol_rest_client_open(target->rest_url, target->token, error)) ||
        !ask_for_configuration(stage, NULL, &answer, error)) {
        return false;
    }
    const char *alias = json_string_value(json_object_get(answer.body, "deviceAlias"));
    if (!alias) {
        return iol_fail(error, IOL_ERROR_COMMUNICATION,
                        "%s does not speak JSON for IO-Link: the port has no deviceAlias",
                        iol_rest_client_name(stage->master));
    }
    stage->first_configuration = json_incref(answer.body);
    return (stage->device_path = device_path_of(alias)) || iol_fail_memory(error);
}

static bool open_tester(iol_real_stage *stage, const iol_conform_master_target *target,
                        iol_error *error) {
    if (!(stage->tester = iol_client_open(target->tester_url, NULL, error))) {
        return false;
    }
    stage->tester_id =
        target->tester_id ? target->tester_id : iol_client_first_device(stage->tester);
    return !iol_client_sim(stage->tester) ||
           iol_fail_input(error, "a real master cannot reach the test device at %s",
                          target->tester_url);
}

static bool put_back(iol_real_stage *stage, iol_error *error) {
    iol_rest_answer answer;
    bool is_reset =
        iol_client_command(stage->tester, stage->tester_id, "ResetConfiguration", NULL, error);
    return (ask_for_configuration(stage, stage->first_configuration, &answer, error) ||
            iol_fail_in(error, "cannot put the port's configuration back")) &&
           is_reset;
}

static void close_stage(iol_real_stage *stage) {
    iol_answer_free(&stage->called.answer);
    iol_client_close(stage->tester);
    iol_rest_client_close(stage->master);
    json_decref(stage->first_configuration);
    json_decref(stage->configuration);
    json_decref(stage->event_log);
    free(stage->port_path);
    free(stage->device_path);
}

static iol_conform_report *run(iol_real_stage *stage, const iol_conform_options *options,
                               iol_error *error) {
    static const iol_target real = {
        .poll_ns = 20 * IOL_MILLISECOND,
        .set_up = set_up,
        .now_ns = now_ns,
        .wait = pass_time,
        .call_tester = call_tester,
        .configure = iol_real_configure,
        .state = iol_real_state,
        .status = iol_real_status,
        .transfer = iol_real_transfer,
        .read_inputs = iol_real_read_inputs,
        .read_outputs = iol_real_read_outputs,
        .write_outputs = iol_real_write_outputs,
        .read_backup = iol_real_read_backup,
        .write_backup = iol_real_write_backup,
        .fetch_events = iol_real_fetch_events,
        .cycle_power = cycle_power,
    };
    char *name = NULL;
    if (asprintf(&name, "port %u of master %u at %s", stage->port_number, stage->master_number,
                 iol_rest_client_name(stage->master)) < 0) {
        iol_fail_memory(error);
        return NULL;
    }
    iol_conform_report *report = iol_master_suite_run(&real, stage, name, options, error);
    free(name);
    /* The first error is the one to tell. */
    if (stage->configuration && !put_back(stage, report ? error : NULL)) {
        iol_conform_free_report(report);
        return NULL;
    }
    return report;
}

iol_conform_report *iol_conform_real_master(const iol_conform_master_target *target,
                                            const iol_conform_options *options, iol_error *error) {
    iol_real_stage stage = {0};
    iol_conform_report *report = NULL;
    if (open_master(&stage, target, error) && open_tester(&stage, target, error)) {
        report = run(&stage, options, error);
    }
    close_stage(&stage);
    return report;
}
