/* The Data group: process data, and C/Q as a switching signal. */
#include "core/tester/engine.h"

iol_tester_result iol_tester_write_data(iol_tester *tester, const iol_tester_call *call) {
    if (call->function->code == IOL_FCT_LOOPBACK) {
        tester->data.loopback = iol_tester_flag(call, IOL_VAL_ENABLED, true);
        return IOL_TESTER_DONE;
    }
    iol_device *device = &tester->device;
    const iol_tester_argument *data = iol_tester_find(call, IOL_VAL_PROCESS_DATA);
    iol_device_set_inputs(device, data ? data->octets : NULL, data ? (size_t)data->number : 0,
                          iol_tester_flag(call, IOL_VAL_VALID, device->inputs_valid));
    tester->data.level = iol_tester_flag(call, IOL_VAL_LEVEL, tester->data.level);
    iol_tester_apply(tester);
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_read_data(iol_tester *tester, const iol_tester_call *call,
                                       iol_tester_call *all) {
    const iol_device *device = &tester->device;
    bool inputs = call->function->code == IOL_FCT_INPUT_DATA;
    iol_tester_put(all, IOL_VAL_ENABLED, tester->data.loopback);
    iol_tester_put_octets(all, IOL_VAL_PROCESS_DATA, inputs ? device->inputs : device->outputs,
                          iol_pd_octets(device->page[inputs ? IOL_PAGE_PD_IN : IOL_PAGE_PD_OUT]));
    iol_tester_put(all, IOL_VAL_VALID, inputs ? device->inputs_valid : device->outputs_valid);
    iol_tester_put(all, IOL_VAL_LEVEL, inputs ? tester->data.level : tester->sensed.level);
    return IOL_TESTER_DONE;
}
