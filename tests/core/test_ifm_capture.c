/* Each of our stacks against the other side of a real startup: a Balluff master and an ifm KI5307.
 */
#include <stdio.h>
#include <string.h>

#include <iolab/parameters.h>

#include "tests/support/rig.h"

#define SERIAL_NUMBER "000002336109"
#define CYCLE_US 20000

static struct exchange { octet_string message, reply; } capture[32];
static size_t capture_length;

static void load_capture(void) {
    FILE *file = fopen(data_path("captures/ifm-ki5307-startup.txt"), "r");
    require(file);
    char line[128];
    for (capture_length = 0; fgets(line, sizeof line, file); capture_length++) {
        char *dash = strchr(line, '-');
        require(dash && capture_length < IOL_COUNT(capture));
        *dash = '\0';
        capture[capture_length] = (struct exchange){from_hex(line), from_hex(dash + 1)};
    }
    fclose(file);
    assert_int_equal(capture_length, 22);
}

TEST(our_device_answers_as_the_sensor_did) {
    static const iol_device_config config = {
        .identity = {IOL_CYCLE_TIME(CYCLE_US), IOL_CAPABILITY(2, 0, true), IOL_REVISION_1_1,
                     IOL_PD_BITS(16) | IOL_PD_SIO, IOL_PD_BITS(0), .vendor_id = 310,
                     .device_id = 722},
        .rate = IOL_COM2};
    static const struct image {
        iol_image_header header;
        char serial_number[16];
    } defaults = {.serial_number = SERIAL_NUMBER};
    static const iol_parameter table[] = {{.index = IOL_INDEX_SERIAL_NUMBER,
                                           .offset = offsetof(struct image, serial_number),
                                           .length = sizeof defaults.serial_number,
                                           .kind = IOL_KIND_STRING,
                                           .flags = IOL_READABLE}};
    struct image values, staged;
    iol_parameters_config parameters_config = {table,     1,       sizeof values,
                                               &defaults, &values, .staged = &staged};
    iol_device device;
    iol_parameters parameters;
    iol_device_init(&device, &config);
    iol_parameters_init(&parameters, &device, &parameters_config);
    iol_device_wake_up(&device, 0);

    load_capture();
    for (size_t i = 0; i < capture_length; i++) {
        const struct exchange *real = &capture[i];
        const uint8_t *reply = NULL;
        /* The sensor had its first measurement for the last cycle. */
        iol_device_set_inputs(&device, NULL, 0, i == capture_length - 1);
        size_t length = iol_device_receive(&device, real->message.data, real->message.length,
                                           (uint32_t)(i + 1) * CYCLE_US, &reply);
        assert_int_equal(length, real->reply.length);
        assert_memory_equal(reply, real->reply.data, length);
        iol_parameters_process(&parameters);
    }
    assert_int_equal(iol_device_get_state(&device), IOL_DEVICE_OPERATE);
}

typedef struct recording {
    bool played[IOL_COUNT(capture)];
    unsigned unknown; /* messages that the Balluff master did not send */
} recording;

/* Gives the sensor's answers to the same message in their order, and then the last one again. */
static void play(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    recording *sensor_side = self;
    const octet_string *reply = NULL;
    if (length == 1) {
        return; /* what a COM2 UART makes of the COM3 probe */
    }
    for (size_t i = 0; i < capture_length; i++) {
        if (capture[i].message.length == length &&
            memcmp(capture[i].message.data, octets, length) == 0) {
            reply = &capture[i].reply;
            if (!sensor_side->played[i]) {
                sensor_side->played[i] = true;
                break;
            }
        }
    }
    if (!reply && length == 2 && (octets[0] == 0xAC || octets[0] == 0xAD)) {
        reply = &capture[5].reply; /* FunctionID: the sensor's answer for a page octet of 0 */
        sensor_side->unknown++;
    }
    require(reply);
    iol_wire_send(wire, IOL_SIDE_DEVICE, 3 * iol_bit_time_ns(IOL_COM2), reply->data, reply->length);
}

static uint64_t listen(void *self, iol_wire *wire) {
    (void)self;
    iol_wire_listen(wire, IOL_SIDE_DEVICE, IOL_COM2);
    return IOL_NEVER;
}

RIG_TEST(our_master_starts_up_against_the_sensors_answers) {
    static const iol_peer player = {.process = listen, .receive = play};
    recording sensor_side = {0};
    load_capture();
    rig_configure(r, (iol_port_config){IOL_MODE_MANUAL, IOL_COMPATIBLE_1_1, .device_id = 722,
                                       .vendor_id = 310, .serial_number = SERIAL_NUMBER});
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, &player, &sensor_side);
    rig_await(r, IOL_PORT_OPERATE);
    iol_sim_run(r->sim, 100 * IOL_MILLISECOND);

    iol_port_status status = rig_status(r);
    assert_int_equal(status.layout.type, IOL_TYPE_2_2);
    assert_int_equal(status.cycle_time_us, CYCLE_US);
    assert_int_equal(status.counters.retries, 0);
    assert_true(status.inputs_valid);
    assert_int_equal(sensor_side.unknown, 2);
    for (size_t i = 0; i < capture_length; i++) {
        assert_true(sensor_side.played[i]);
    }
}

int main(void) {
    need_data();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(our_device_answers_as_the_sensor_did),
        rig_test(our_master_starts_up_against_the_sensors_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
