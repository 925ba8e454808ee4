/* The target that is a master behind an adapter, on a simulated wire. */
#include <string.h>

#include <iolab/tester_bench.h>
#include <iolab/tester_text.h>

#include "host/conform/master/eut.h"
#include "host/conform/plug.h"

/* For a stack that takes a service up in its main loop. */
#define SERVICE_NS IOL_MILLISECOND
#define POWER_OFF_NS IOL_SECOND

typedef struct stage {
    const iol_master_adapter *adapter;
    iol_sim *sim;
    iol_plug *plug;
    iol_bench *bench;
    iol_request request;
} stage;

#define NEED(mtu, adapter, member)                                                                 \
    iol_skip_unless((mtu)->trial, (adapter)->member, "the adapter has no `" #member "`")

static void destroy_bench(void *bench) {
    iol_bench_destroy(bench);
}

static void set_up(iol_mtu *mtu, void *context) {
    iol_error error;
    iol_wire *wire = iol_trial_wire(mtu->trial);
    stage *at = mtu->stage = iol_trial_alloc(mtu->trial, 1, sizeof *at);
    at->adapter = *(const iol_master_adapter **)context;
    at->sim = iol_wire_sim(wire);
    at->bench = iol_bench_create(at->sim, &(iol_bench_options){.wire = wire}, &error);
    if (!at->bench) {
        iol_trial_abort(mtu->trial, &error);
    }
    iol_trial_defer(mtu->trial, destroy_bench, at->bench);
    at->plug = iol_plug_in(mtu->trial, wire, IOL_SIDE_MASTER, &at->adapter->stack);
    if (!at->adapter->pd_readback_out) {
        mtu->hidden[IOL_FACET_OUTPUTS_BACK] = "the adapter has no `pd_readback_out`";
    }
}

static uint64_t now_ns(iol_mtu *mtu) {
    return iol_sim_now_ns(((stage *)mtu->stage)->sim);
}

static void run(iol_mtu *mtu, uint64_t duration_ns) {
    iol_sim_run(((stage *)mtu->stage)->sim, duration_ns);
}

static bool call_tester(iol_mtu *mtu, const iol_tester_call *call, iol_tester_call *answer,
                        iol_error *error) {
    const stage *at = mtu->stage;
    return iol_tester_explain(call->function, iol_bench_execute(at->bench, call, answer), error);
}

static uint16_t configure(iol_mtu *mtu, const iol_port_config *config) {
    const stage *at = mtu->stage;
    uint16_t error = at->adapter->port_configuration(at->plug->self, config);
    run(mtu, SERVICE_NS);
    return error;
}

static void read_status(iol_mtu *mtu, iol_port_status *status) {
    const stage *at = mtu->stage;
    at->adapter->port_status(at->plug->self, status);
}

static iol_port_state read_state(iol_mtu *mtu) {
    return iol_eut_status(mtu).state;
}

static bool is_transferred(void *plug) {
    return ((const iol_plug *)plug)->transfer_done;
}

static uint16_t transfer(iol_mtu *mtu, iol_request *request) {
    stage *at = mtu->stage;
    iol_plug *plug = at->plug;
    at->request = *request; /* the case may end while the stack still has it */
    plug->transfer_done = false;
    at->adapter->transfer(plug->self, &at->request);
    iol_expect(mtu->trial, iol_sim_run_until(at->sim, is_transferred, plug, IOL_MTU_TIMEOUT_NS),
               "an end to the transfer", "none");
    if (!request->write) {
        request->length = (uint8_t)plug->transfer_length;
        memcpy(request->data, plug->transfer_data, plug->transfer_length);
    }
    return plug->transfer_error;
}

static size_t checked_length(iol_mtu *mtu, size_t length, size_t most) {
    iol_expect_within(mtu->trial, "the length that the service returns", (double)length, 0,
                      (double)most, "octets");
    return length;
}

static void read_inputs(iol_mtu *mtu, iol_pd_image *inputs) {
    const stage *at = mtu->stage;
    NEED(mtu, at->adapter, pd_in);
    size_t length = at->adapter->pd_in(at->plug->self, inputs->octets, &inputs->valid);
    inputs->length = checked_length(mtu, length, IOL_MAX_PD);
}

static void read_outputs(iol_mtu *mtu, iol_pd_image *outputs) {
    const stage *at = mtu->stage;
    size_t length = at->adapter->pd_readback_out(at->plug->self, outputs->octets, &outputs->valid);
    outputs->length = checked_length(mtu, length, IOL_MAX_PD);
}

static uint16_t write_outputs(iol_mtu *mtu, const iol_pd_image *outputs) {
    const stage *at = mtu->stage;
    NEED(mtu, at->adapter, pd_out);
    return at->adapter->pd_out(at->plug->self, outputs->octets, outputs->length, outputs->valid);
}

static void read_backup(iol_mtu *mtu, iol_backup *backup) {
    const stage *at = mtu->stage;
    NEED(mtu, at->adapter, ds_to_par_serv);
    size_t length = at->adapter->ds_to_par_serv(at->plug->self, backup->octets);
    backup->length = (uint16_t)checked_length(mtu, length, IOL_MAX_BACKUP);
}

static uint16_t write_backup(iol_mtu *mtu, const iol_backup *backup) {
    const stage *at = mtu->stage;
    NEED(mtu, at->adapter, par_serv_to_ds);
    return at->adapter->par_serv_to_ds(at->plug->self, backup->octets, backup->length);
}

static void fetch_events(iol_mtu *mtu) {
    iol_plug *plug = ((stage *)mtu->stage)->plug;
    for (size_t i = 0; i < plug->event_count; i++) {
        iol_eut_take_event(mtu, plug->events[i]);
    }
    plug->event_count = 0;
}

static void cycle_power(iol_mtu *mtu) {
    iol_plug *plug = ((stage *)mtu->stage)->plug;
    iol_plug_power(plug, false);
    iol_wire_supply(plug->wire, false);
    run(mtu, POWER_OFF_NS);
    iol_wire_supply(plug->wire, true);
    iol_plug_power(plug, true);
}

iol_conform_report *iol_conform_simulated_master(const iol_master_adapter *adapter,
                                                 const iol_conform_options *options,
                                                 iol_error *error) {
    static const iol_target simulated = {
        .poll_ns = 2 * IOL_MILLISECOND,
        .is_tapped = true,
        .set_up = set_up,
        .now_ns = now_ns,
        .wait = run,
        .call_tester = call_tester,
        .configure = configure,
        .state = read_state,
        .status = read_status,
        .transfer = transfer,
        .read_inputs = read_inputs,
        .read_outputs = read_outputs,
        .write_outputs = write_outputs,
        .read_backup = read_backup,
        .write_backup = write_backup,
        .fetch_events = fetch_events,
        .cycle_power = cycle_power,
    };
    if (!iol_master_adapter_check(adapter, error)) {
        return NULL;
    }
    return iol_master_suite_run(&simulated, &adapter, adapter->stack.name, options, error);
}
