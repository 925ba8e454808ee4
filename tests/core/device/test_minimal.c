/* The minimal build, against our master and under the device suite. */
#include <iolab/conform.h>

#include "tests/core/device/minimal_device.h"
#include "tests/support/rig.h"

#define WARNING (IOL_EVENT_APPEARS | IOL_EVENT_WARNING | IOL_EVENT_APPLICATION)
#define FIRST_CODE 0x8CA0
#define QUEUE 4
#define RECOVERY_NS (30 * IOL_MILLISECOND) /* from the last message of PREOPERATE */

static iol_device_config config;
static iol_device_adapter adapter;
static void *device;
static rig *bench;

static uint64_t host_now_ns(iol_adapter_host *host) {
    (void)host;
    return iol_sim_now_ns(bench->sim);
}

static void host_set_rate(iol_adapter_host *host, iol_rate rate) {
    (void)host;
    iol_wire_listen(bench->wire, IOL_SIDE_DEVICE, rate);
}

static void host_send(iol_adapter_host *host, uint32_t delay_ns, const uint8_t *octets,
                      size_t length) {
    (void)host;
    iol_wire_send(bench->wire, IOL_SIDE_DEVICE, delay_ns, octets, length);
}

static uint64_t process(void *self, iol_wire *wire) {
    (void)wire;
    return adapter.stack.process(self);
}

static void receive(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    (void)wire;
    adapter.stack.receive(self, octets, length);
}

static void pulse(void *self, iol_wire *wire, uint32_t width_ns) {
    (void)wire;
    adapter.stack.pulse(self, width_ns);
}

static void power_on(void *self, iol_wire *wire) {
    (void)wire;
    adapter.stack.power_on(self);
}

static void plug(rig *r, iol_rate rate, uint8_t capability, unsigned in, unsigned out) {
    static iol_adapter_host host = {
        .now_ns = host_now_ns, .set_rate = host_set_rate, .send = host_send};
    static const iol_peer peer = {
        .process = process, .receive = receive, .pulse = pulse, .power_on = power_on};
    config = (iol_device_config){.identity = {IOL_CYCLE_TIME(3000), capability, IOL_REVISION_1_1,
                                              IOL_PD_BITS(8 * in), IOL_PD_BITS(8 * out),
                                              SENSOR_VENDOR_ID, .device_id = SENSOR_DEVICE_ID},
                                 .rate = rate};
    bench = r;
    adapter = minimal_device_adapter(&config);
    device = adapter.stack.create(&host, &config);
    require(device);
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, &peer, device);
}

static void unplug(rig *r) {
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    adapter.stack.destroy(device);
    rig_await(r, IOL_PORT_NO_DEVICE);
}

static void move_process_data(rig *r, iol_rate rate, uint8_t capability, unsigned in,
                              unsigned out) {
    uint8_t outputs[IOL_MAX_PD];
    uint8_t inputs[IOL_MAX_PD];
    bool valid = false;
    for (size_t i = 0; i < IOL_MAX_PD; i++) {
        outputs[i] = (uint8_t)iol_sim_random(r->sim, 256);
    }
    plug(r, rate, capability, in, out);
    rig_await(r, IOL_PORT_OPERATE);
    iol_port_status before = rig_status(r);
    iol_smi_pd_out(r->master, outputs, out, true);
    iol_sim_run(r->sim, IOL_MICROSECOND * 6 * before.cycle_time_us + RECOVERY_NS);

    assert_int_equal(before.identity.device_id, SENSOR_DEVICE_ID);
    assert_int_equal(rig_status(r).counters.retries, before.counters.retries);
    assert_int_equal(iol_smi_pd_in(r->master, inputs, &valid), in);
    assert_true(valid || in == 0);
    for (size_t i = 0; i < in; i++) {
        assert_int_equal(inputs[i], (uint8_t)(i < out ? outputs[i] + 1 : 1));
    }
    assert_true(out == 0 || !adapter.outputs_are_safe(device));
    unplug(r);
}

RIG_TEST(process_data_moves_in_every_layout_that_fits) {
    static const unsigned lengths[] = {0, 1, 2, 3, 17, 31, 32};
    const unsigned count = sizeof lengths / sizeof *lengths;
    unsigned tried = 0;
    for (unsigned i = 0; i < 8 * count * count; i++) {
        unsigned in = lengths[i % count];
        unsigned out = lengths[i / count % count];
        iol_identity identity = {.capability = IOL_CAPABILITY(i % 4, i / count / count, false),
                                 .revision = IOL_REVISION_1_1,
                                 .pd_in = IOL_PD_BITS(8 * in),
                                 .pd_out = IOL_PD_BITS(8 * out)};
        iol_layout layout;
        if (iol_operate_layout(&identity, &layout) && layout.type != IOL_TYPE_1_1 &&
            layout.od + in + out <= 2 * IOL_MAX_PD + 2) {
            move_process_data(r, tried++ % 2 ? IOL_COM2 : IOL_COM3, identity.capability, in, out);
        }
    }
    assert_true(tried > 150);
}

RIG_TEST(a_layout_that_does_not_fit_moves_no_process_data) {
    uint8_t inputs[IOL_MAX_PD];
    plug(r, IOL_COM3, IOL_CAPABILITY(0, 6, false), IOL_MAX_PD, IOL_MAX_PD);
    for (unsigned i = 0; i < 100; i++) {
        bool valid = true;
        iol_sim_run(r->sim, 10 * IOL_MILLISECOND);
        iol_smi_pd_in(r->master, inputs, &valid);
        assert_false(valid);
    }
    assert_true(rig_status(r).counters.m_sequences > 0);
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    adapter.stack.destroy(device);
}

RIG_TEST(events_arrive_once_and_in_order) {
    plug(r, IOL_COM1, IOL_CAPABILITY(0, 0, false), 1, 1);
    for (unsigned i = 0; i <= QUEUE; i++) {
        iol_event event = {(uint16_t)(FIRST_CODE + i), WARNING};
        assert_int_equal(minimal_device_raise(device, event), i < QUEUE);
    }
    rig_await(r, IOL_PORT_OPERATE);
    iol_sim_run(r->sim, 2 * IOL_SECOND);
    unsigned seen = 0;
    for (const iol_event *event = r->events; event < r->events + r->event_count; event++) {
        if (!(event->qualifier & IOL_EVENT_FROM_MASTER)) {
            assert_int_equal(event->qualifier, WARNING);
            assert_int_equal(event->code, FIRST_CODE + seen++);
        }
    }
    assert_int_equal(seen, QUEUE);
    unplug(r);
}

RIG_TEST(outputs_become_safe_when_the_master_falls_silent) {
    plug(r, IOL_COM2, IOL_CAPABILITY(0, 0, false), 1, 1);
    rig_await(r, IOL_PORT_OPERATE);
    iol_smi_pd_out(r->master, (const uint8_t[]){1}, 1, true);
    iol_sim_run(r->sim, 30 * IOL_MILLISECOND);
    iol_wire_plug(r->wire, IOL_SIDE_MASTER, NULL, NULL);
    iol_sim_run(r->sim, 8 * IOL_MILLISECOND);
    assert_false(adapter.outputs_are_safe(device));
    iol_sim_run(r->sim, 5 * IOL_MILLISECOND);
    assert_true(adapter.outputs_are_safe(device));
    iol_wire_plug_master(r->wire, r->master);
    unplug(r);
}

TEST(it_passes_the_device_suite) {
    iol_error error;
    iol_iodd *iodd = iol_iodd_load("examples/iolab-Switch-20261220-IODD1.1.xml", NULL, &error);
    require(iodd);
    config = (iol_device_config){.identity = iodd->identity, .rate = iodd->rate};
    adapter = minimal_device_adapter(&config);
    iol_conform_report *minimal = iol_conform_device(
        &(iol_conform_device_target){.iodd = iodd, .adapter = &adapter}, NULL, &error);
    iol_conform_report *complete =
        iol_conform_device(&(iol_conform_device_target){.iodd = iodd}, NULL, &error);
    require(minimal && complete);
    for (size_t i = 0; i < minimal->count; i++) {
        const iol_conform_result *result = minimal->results[i];
        if (result->verdict != complete->results[i]->verdict) {
            fail_msg("%s: %s%s", result->id, result->observed, result->reason);
        }
    }
    assert_int_equal(minimal->failed, 0);
    assert_true(minimal->passed >= 10);
    iol_conform_free_report(minimal);
    iol_conform_free_report(complete);
    iol_iodd_free(iodd);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(process_data_moves_in_every_layout_that_fits),
        rig_test(a_layout_that_does_not_fit_moves_no_process_data),
        rig_test(events_arrive_once_and_in_order),
        rig_test(outputs_become_safe_when_the_master_falls_silent),
        cmocka_unit_test(it_passes_the_device_suite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
