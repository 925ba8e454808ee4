/* The device suite through a serial port: a pty, with our device and a transceiver's echo at the
 * far end. The device's clock moves only with the messages, so a busy machine shows it no pause. */
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include <iolab/conform.h>
#include <iolab/virtual_device.h>

#include "host/os/serial.h"
#include "host/os/wait.h"
#include "tests/support/support.h"

#define HUB "host/conform/device/iolab-TestHub-20261220-IODD1.1.xml"
#define TANK "examples/iolab-TankSensor-20261220-IODD1.1.xml"
#define LATENCY_US 60000000 /* so no case here may expect silence */
#define CYCLE_US 1000
#define MC_PROBE 0xA2

typedef struct far_end {
    iol_iodd *iodd;
    iol_virtual_device *virtual_device;
    iol_stream *pty;
    bool echoes;
    uint32_t now_us;
    atomic_bool stop;
    pthread_t thread;
} far_end;

static void serve(far_end *end, const uint8_t *octets, size_t length) {
    const iol_firmware *firmware = iol_virtual_device_firmware(end->virtual_device);
    uint32_t now_us = end->now_us += length > 0 ? CYCLE_US : 0;
    const uint8_t *reply = NULL;
    /* Echo and reply come apart, and the echo octet by octet. */
    for (size_t i = 0; end->echoes && i < length; i++) {
        iol_stream_write(end->pty, octets + i, 1, NULL);
    }
    /* A pty has no rates, so the wake-up shows as a 0x00, alone or in front of the first read. */
    if (length > 0 && octets[0] == 0x00 && (length == 1 || octets[1] == MC_PROBE)) {
        iol_device_wake_up(firmware->device, now_us);
        octets++;
        length--;
    }
    size_t reply_length = iol_device_receive(firmware->device, octets, length, now_us, &reply);
    iol_stream_write(end->pty, reply, reply_length, NULL);
    iol_device_process(firmware->device, now_us);
    firmware->main_loop(firmware->user, 0);
}

static void *run_far_end(void *user) {
    far_end *end = user;
    while (!end->stop) {
        uint8_t octets[IOL_MAX_BURST];
        size_t length = 0;
        struct pollfd watched = {end->pty->descriptor, POLLIN, 0};
        iol_poll(&watched, 1, iol_wall_ns() + 10 * IOL_MILLISECOND, NULL);
        iol_stream_read(end->pty, octets, sizeof octets, &length, NULL);
        serve(end, octets, length);
    }
    return NULL;
}

static iol_parameters *parameters_of(const far_end *end) {
    return iol_virtual_device_parameters(end->virtual_device);
}

static void start(far_end *end) {
    iol_request tag = {.index = IOL_INDEX_APPLICATION_TAG, .length = 6, .data = "cell-7"};
    require(end->iodd = iol_iodd_load(HUB, NULL, NULL));
    require(end->virtual_device = iol_virtual_device_create(end->iodd, NULL));
    require(end->pty = iol_pty_create(NULL));
    assert_int_equal(iol_parameters_write_locally(parameters_of(end), &tag), IOL_ISDU_OK);
    require(pthread_create(&end->thread, NULL, run_far_end, end) == 0);
}

static void stop_and_expect_the_tag_kept(far_end *end) {
    iol_request tag = {.index = IOL_INDEX_APPLICATION_TAG};
    end->stop = true;
    pthread_join(end->thread, NULL);
    assert_int_equal(iol_parameters_read(parameters_of(end), &tag), IOL_ISDU_OK);
    assert_octets(tag.data, tag.length, "63656c6c2d37");
    iol_stream_close(end->pty);
    iol_virtual_device_destroy(end->virtual_device);
    iol_iodd_free(end->iodd);
}

static iol_conform_report *run(const far_end *end, const iol_iodd *iodd, const char *only,
                               iol_error *error) {
    iol_conform_device_target target = {.iodd = iodd,
                                        .serial_port = end->pty->name,
                                        .serial_cycle_us = CYCLE_US,
                                        .serial_latency_us = LATENCY_US,
                                        .serial_echo =
                                            end->echoes ? IOL_ECHO_PRESENT : IOL_ECHO_ABSENT};
    return iol_conform_device(&target, &(iol_conform_options){.only = only}, error);
}

TEST(cases_pass_through_an_echo_and_leave_the_parameters_as_they_were) {
    far_end end = {.echoes = true};
    start(&end);
    iol_conform_report *report = run(&end, end.iodd, "34,39,55,122,312", NULL);
    require(report && report->count == 5);
    assert_string_equal(report->results[0]->reason,
                        "a serial port cannot time messages so closely");
    assert_int_equal(report->results[1]->verdict, IOL_CONFORM_PASSED);
    assert_string_equal(report->results[2]->reason, "needs a person at the device");
    assert_int_equal(report->results[3]->verdict, IOL_CONFORM_PASSED);
    assert_string_equal(report->results[4]->reason, "a serial port cannot switch the supply");
    iol_conform_free_report(report);
    stop_and_expect_the_tag_kept(&end);
}

TEST(a_device_that_is_not_the_iodds_is_left_alone) {
    far_end end = {.echoes = false};
    iol_iodd *other = iol_iodd_load(TANK, NULL, NULL);
    iol_error error;
    start(&end);
    assert_null(run(&end, other, NULL, &error));
    assert_int_equal(error.kind, IOL_ERROR_INPUT);
    assert_contains(error.message, "DeviceID 4353, but the IODD is for 65535 and 4097");
    iol_iodd_free(other);
    stop_and_expect_the_tag_kept(&end);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cases_pass_through_an_echo_and_leave_the_parameters_as_they_were),
        cmocka_unit_test(a_device_that_is_not_the_iodds_is_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
