#include "host/conform/master/cases.h"

typedef struct setting {
    const iol_target *target;
    void *context;
} setting;

static void play(iol_trial *trial, const iol_case *test, void *user) {
    const setting *where = user;
    iol_mtu *mtu = iol_trial_alloc(trial, 1, sizeof *mtu);
    mtu->trial = trial;
    mtu->row = test->row;
    mtu->target = where->target;
    mtu->target->set_up(mtu, where->context);
    iol_eut_deactivate(mtu);
    iol_mtu_enter_standard_state(mtu);
    iol_mtu_log_clear(mtu);
    iol_eut_forget_events(mtu);
    test->master(mtu);
    if (mtu->unchecked) {
        iol_trial_skip(trial, iol_trial_text(trial, "%s; the other checks held", mtu->unchecked));
    }
}

iol_conform_report *iol_master_suite_run(const iol_target *target, void *context, const char *name,
                                         const iol_conform_options *options, iol_error *error) {
    static const iol_section *const sections[] = {
        &iol_master_cases_timings,
        &iol_master_cases_process_data,
        &iol_master_cases_on_request_data,
        &iol_master_cases_startup,
        &iol_master_cases_preoperate,
        &iol_master_cases_operate,
        &iol_master_cases_fallback,
        &iol_master_cases_retry,
        &iol_master_cases_isdu_errors,
        &iol_master_cases_derived_errors,
        &iol_master_cases_isdu_limits,
        &iol_master_cases_events,
        &iol_master_cases_data_storage,
        &iol_master_cases_legacy,
        NULL,
    };
    static const iol_suite suite = {"master", sections, play};
    return iol_suite_run(&suite, &(setting){target, context}, name, options, error);
}

iol_conform_report *iol_conform_master(const iol_conform_master_target *target,
                                       const iol_conform_options *options, iol_error *error) {
    if (target->rest_url && target->adapter) {
        iol_fail_input(error, "a master is either real or behind an adapter");
        return NULL;
    }
    if (!target->rest_url != !target->tester_url) {
        iol_fail_input(error, "a real master needs both its REST interface and a test device");
        return NULL;
    }
    if (target->rest_url && !(options && options->list_only)) {
        return iol_conform_real_master(target, options, error);
    }
    return iol_conform_simulated_master(target->adapter ? target->adapter : &iol_conform_own_master,
                                        options, error);
}
