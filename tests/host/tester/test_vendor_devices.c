/* Every real IODD as the test device's configuration, against the same IODD as a virtual device. */
#include <string.h>

#include <iolab/virtual_device.h>

#include "tests/support/tester_rig.h"
#include "tests/support/vendors.h"

static bool run_as_packet(void *user, const iol_tester_call *call, iol_error *error) {
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
    iol_tester_call decoded;
    size_t length = iol_tester_encode(call, payload, sizeof payload);
    iol_tester_result result =
        iol_tester_decode(IOL_FCT_PID(call->function->code), call->form, payload, length, &decoded);
    return iol_tester_explain(call->function,
                              result.error ? result : iol_bench_execute(user, &decoded, NULL),
                              error) ||
           iol_fail_in(error, "index %d", (int)iol_tester_get(call, IOL_VAL_INDEX, 0));
}

/* Leaves the twin's answer in `request`. */
static void compare(tester_rig *r, iol_sim_port *twin, const iol_iodd *iodd, iol_request *request) {
    iol_request ours = *request;
    uint16_t expected = iol_sim_port_transfer(twin, request);
    uint16_t error = iol_sim_port_transfer(r->port, &ours);
    if (error != expected || ours.length != request->length ||
        memcmp(ours.data, request->data, ours.length) != 0) {
        fail_msg("%s: %s %u.%u gives 0x%04X, not 0x%04X, or other data", iodd->file,
                 ours.write ? "writing" : "reading", ours.index, ours.subindex, error, expected);
    }
}

static void compare_all(tester_rig *r, iol_sim_port *twin, const iol_iodd *iodd) {
    for (const iol_iodd_variable *v = iodd->variables; v < iodd->variables + iodd->variable_count;
         v++) {
        if (v->index <= IOL_INDEX_ACCESS_LOCKS || v->index == iodd->test.event_index) {
            continue;
        }
        const iol_iodd_item *item = &v->items[iol_sim_random(r->sim, (uint32_t)v->item_count)];
        iol_request request = {.index = v->index, .subindex = item->subindex};
        compare(r, twin, iodd, &request);
        request.write = true;
        request.data[request.length / 2] ^= (uint8_t)(1U << iol_sim_random(r->sim, 8));
        compare(r, twin, iodd, &request);
        compare(r, twin, iodd, &(iol_request){.index = v->index});
    }
}

static void check_description(void *user, const iol_iodd *iodd) {
    tester_rig *r = user;
    iol_error error;
    if (!iol_tester_configure_from_iodd(iodd, run_as_packet, r->bench, &error)) {
        fail_msg("%s: %s", iodd->file, error.message);
    }
    iol_sim *sim = iol_sim_create(1, NULL);
    iol_sim_port *twin = sim ? iol_sim_port_create(sim, NULL, NULL) : NULL;
    iol_virtual_device *device = iol_virtual_device_create(iodd, NULL);
    require(twin && device);
    iol_wire_plug_device(iol_sim_port_wire(twin), iol_virtual_device_firmware(device));
    assert_true(iol_sim_port_await(twin, IOL_PORT_OPERATE, 10 * IOL_SECOND));
    reach(r, IOL_PORT_OPERATE);
    compare(r, twin, iodd, &(iol_request){.index = IOL_INDEX_PAGE_1});
    compare(r, twin, iodd, &(iol_request){.index = IOL_INDEX_PAGE_2});
    compare_all(r, twin, iodd);
    iol_sim_port_destroy(twin);
    iol_virtual_device_destroy(device);
    iol_sim_destroy(sim);
}

TESTER_TEST(the_test_device_becomes_any_vendors) {
    for_each_vendor_iodd(check_description, r);
}

int main(void) {
    need_data();
    const struct CMUnitTest tests[] = {
        tester_test(the_test_device_becomes_any_vendors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
