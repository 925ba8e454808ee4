/* The code for real ports, through libserialport, on a mock of the kernel's driver. */
#include <errno.h>
#include <linux/serial.h>
#include <string.h>

#include <iolab/conform.h>

#include "host/gateway/gateway.h"
#include "host/os/serial.h"
#include "host/os/serial_line.h"
#include "host/os/wait.h"
#include "tests/host/os/mock_uart.h"
#include "tests/support/support.h"

#define FRAME_FLAGS (CSIZE | PARENB | PARODD | CSTOPB | CRTSCTS)
#define PATIENCE_NS (10 * IOL_SECOND)

static const uint8_t probe[] = {0xA2, 0x00};
static iol_stream *cable;

/* As a terminal program may have left it. */
static int plug(void **state) {
    (void)state;
    uart.is_present = false;
    cable = iol_pty_create(NULL);
    uart = (mock_uart){.is_present = true,
                       .rts = true,
                       .far_end = cable ? cable->descriptor : -1,
                       .mode = {.c_iflag = ICRNL | IXON | IXOFF,
                                .c_oflag = OPOST,
                                .c_lflag = ICANON | ECHO,
                                .c_cflag = CS7 | CSTOPB | CRTSCTS}};
    return cable ? cfsetspeed(&uart.mode, B9600) : -1;
}

static int unplug(void **state) {
    (void)state;
    iol_stream_close(cable);
    return 0;
}

static void expect_on_cable(const char *hex) {
    octet_string wanted = from_hex(hex);
    uint8_t octets[IOL_MAX_BURST];
    size_t length = 0;
    uint64_t deadline_ns = iol_wall_ns() + PATIENCE_NS;
    for (size_t count = 0; length < wanted.length && iol_wall_ns() < deadline_ns; length += count) {
        iol_poll(&(struct pollfd){cable->descriptor, POLLIN, 0}, 1, deadline_ns, NULL);
        require(iol_stream_read(cable, octets + length, sizeof octets - length, &count, NULL));
    }
    assert_octets(octets, length, hex);
}

static iol_serial_line *open_line(iol_rts rts) {
    iol_serial_line *line = iol_serial_line_open(cable->name, NULL);
    require(line && iol_serial_line_stream(line)->port);
    require(iol_serial_line_wire(line, (iol_wiring){.rts = rts}, NULL));
    return line;
}

TEST(a_port_is_made_raw_with_the_frame_and_flow_control_that_are_asked_for) {
    iol_stream *port = iol_serial_open(cable->name, &(iol_serial_settings){0}, NULL);
    require(port);
    assert_int_equal(cfgetospeed(&uart.mode), B115200);
    assert_int_equal(uart.mode.c_cflag & FRAME_FLAGS, CS8);
    assert_int_equal(uart.mode.c_iflag | uart.mode.c_oflag | uart.mode.c_lflag, 0);

    iol_serial_settings settings = {19200, 7, IOL_PARITY_ODD, 2, .rts_cts = true};
    assert_true(iol_serial_configure(port, &settings, NULL));
    assert_int_equal(cfgetospeed(&uart.mode), B19200);
    assert_int_equal(uart.mode.c_cflag & FRAME_FLAGS, CS7 | PARENB | PARODD | CSTOPB | CRTSCTS);

    iol_error error;
    assert_false(iol_serial_configure(port, &(iol_serial_settings){.data_bits = 9}, &error));
    assert_contains(error.message, "does not take");
    assert_null(iol_serial_open(cable->name, &settings, &error));
    iol_stream_close(port);
}

TEST(the_wake_up_is_a_zero_at_115200_8n1_and_messages_are_8e1_with_parity_checked) {
    static const speed_t speeds[] = {[IOL_COM1] = B4800, [IOL_COM2] = B38400, [IOL_COM3] = B230400};
    iol_serial_line *line = open_line(IOL_RTS_UNUSED);
    assert_true(uart.driver_flags & (int)ASYNC_LOW_LATENCY);
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        assert_true(iol_serial_line_wake_up(line, NULL));
        assert_int_equal(cfgetospeed(&uart.mode), B115200);
        assert_int_equal(uart.mode.c_cflag & FRAME_FLAGS, CS8);
        assert_true(iol_serial_line_send(line, rate, probe, sizeof probe, NULL));
        assert_int_equal(cfgetospeed(&uart.mode), speeds[rate]);
        assert_int_equal(uart.mode.c_cflag & FRAME_FLAGS, CS8 | PARENB);
        assert_int_equal(uart.mode.c_iflag, INPCK | IGNPAR | IGNBRK);
        expect_on_cable("00 a2 00");
    }
    assert_string_equal(uart.log, "");
    iol_serial_line_close(line);
}

TEST(a_port_that_is_too_slow_leaves_com3_out) {
    iol_error error;
    uart.lacks_com3 = true;
    iol_serial_line *line = open_line(IOL_RTS_UNUSED);
    assert_false(iol_serial_line_listen(line, IOL_COM3, &error));
    assert_contains(error.message, "cannot run at 230400 baud");
    assert_true(iol_serial_line_send(line, IOL_COM3, (const uint8_t[]){3}, 1, NULL));
    assert_true(iol_serial_line_send(line, IOL_COM2, (const uint8_t[]){2}, 1, NULL));
    expect_on_cable("02");
    iol_serial_line_close(line);
}

TEST(rts_stands_from_before_a_message_until_it_is_drained) {
    iol_serial_line *line = open_line(IOL_RTS_ASSERTED);
    assert_true(iol_serial_line_send(line, IOL_COM2, probe, sizeof probe, NULL));
    assert_string_equal(uart.log, "-+d2-");
    expect_on_cable("a2 00");
    iol_serial_line_close(line);

    uart.log[0] = '\0';
    uart.rs485_abilities = SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND; /* but not the reverse */
    line = open_line(IOL_RTS_RELEASED);
    assert_true(iol_serial_line_wake_up(line, NULL));
    assert_string_equal(uart.log, "+-d1+");
    assert_int_equal(uart.rs485, 0);
    iol_serial_line_close(line);
}

TEST(a_driver_that_can_set_rts_is_left_to_it_until_the_port_is_closed) {
    uart.rs485_abilities = UINT32_MAX;
    iol_serial_line *line = open_line(IOL_RTS_ASSERTED);
    assert_true(iol_serial_line_send(line, IOL_COM2, probe, sizeof probe, NULL));
    assert_int_equal(uart.rs485, SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND);
    assert_string_equal(uart.log, "");
    iol_serial_line_close(line);
    assert_int_equal(uart.rs485, 0);
}

TEST(a_late_echo_of_the_wake_up_does_not_make_the_next_echo_a_reply) {
    iol_serial_line *line = open_line(IOL_RTS_UNUSED);
    uint8_t octets[IOL_MAX_BURST];
    size_t length = 0;
    assert_true(iol_serial_line_wake_up(line, NULL));
    assert_true(iol_serial_line_send(line, IOL_COM3, probe, sizeof probe, NULL));
    assert_true(iol_stream_write(cable, (const uint8_t[]){0x00}, 1, NULL));
    assert_true(iol_serial_line_receive(line, iol_wall_ns() + PATIENCE_NS, octets, &length, NULL));
    assert_true(iol_serial_line_send(line, IOL_COM2, probe, sizeof probe, NULL));
    assert_true(iol_stream_write(cable, (const uint8_t[]){0xA2, 0x00, 0x17, 0x1B}, 4, NULL));
    assert_true(iol_serial_line_receive(line, iol_wall_ns() + PATIENCE_NS, octets, &length, NULL));
    assert_octets(octets, length, "17 1b");
    iol_serial_line_close(line);
}

TEST(with_a_known_echo_the_wake_ups_may_come_with_the_probes) {
    iol_serial_line *line = open_line(IOL_RTS_UNUSED);
    uint8_t octets[IOL_MAX_BURST];
    size_t length = 0;
    assert_true(iol_serial_line_wire(line, (iol_wiring){.echo = IOL_ECHO_PRESENT}, NULL));
    assert_true(iol_serial_line_wake_up(line, NULL));
    assert_true(iol_serial_line_send(line, IOL_COM2, probe, sizeof probe, NULL));
    assert_true(iol_stream_write(cable, (const uint8_t[]){0x00, 0xA2, 0x00, 0x17, 0x1B}, 5, NULL));
    assert_true(iol_serial_line_receive(line, iol_wall_ns() + PATIENCE_NS, octets, &length, NULL));
    assert_octets(octets, length, "17 1b");
    iol_serial_line_close(line);
}

TEST(a_port_that_is_pulled_says_so) {
    iol_error error;
    iol_serial_line *line = open_line(IOL_RTS_UNUSED);
    uart.fault = ENODEV;
    assert_false(iol_serial_line_send(line, IOL_COM3, probe, sizeof probe, &error));
    assert_int_equal(error.kind, IOL_ERROR_COMMUNICATION);
    iol_serial_line_close(line);
    assert_null(iol_serial_line_open(cable->name, &error));
    assert_contains(error.message, "No such device");
}

TEST(the_device_suite_turns_the_transmitter_off_at_once) {
    iol_iodd *iodd = iol_iodd_load("examples/iolab-Switch-20261220-IODD1.1.xml", NULL, NULL);
    iol_conform_device_target target = {
        .iodd = iodd, .serial_port = cable->name, .serial_rts = IOL_RTS_ASSERTED};
    assert_null(iol_conform_device(&target, &(iol_conform_options){.only = "no such case"}, NULL));
    assert_string_equal(uart.log, "-");
    iol_iodd_free(iodd);
}

static bool has_sent(void *user) {
    (void)user;
    return strchr(uart.log, 'd') != NULL;
}

TEST(a_port_of_the_bench_file_drives_rts) {
    char bench[256];
    snprintf(bench, sizeof bench,
             "{\"version\": 1, \"masters\": [{\"ports\": [{\"port\": 1, \"device\":"
             "{\"kind\": \"serial\", \"path\": \"%s\", \"rts\": \"off\"}}]}]}",
             cable->name);
    iol_gateway_options options = {.state_folder = scratch_path("state"),
                                   .bench_file = scratch_file("bench.json", bench, strlen(bench)),
                                   .listen = "127.0.0.1:0"};
    iol_gateway *gateway = iol_gateway_start(&options, NULL);
    require(gateway);
    iol_gateway_enter(gateway);
    assert_true(iol_gateway_wait(gateway, has_sent, NULL, PATIENCE_NS));
    iol_gateway_leave(gateway);
    iol_gateway_stop(gateway);
    assert_memory_equal(uart.log, "-d1+", strlen("-d1+"));
}

#define ON_MOCK(test) cmocka_unit_test_setup_teardown(test, plug, unplug)

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_MOCK(a_port_is_made_raw_with_the_frame_and_flow_control_that_are_asked_for),
        ON_MOCK(the_wake_up_is_a_zero_at_115200_8n1_and_messages_are_8e1_with_parity_checked),
        ON_MOCK(a_port_that_is_too_slow_leaves_com3_out),
        ON_MOCK(rts_stands_from_before_a_message_until_it_is_drained),
        ON_MOCK(a_driver_that_can_set_rts_is_left_to_it_until_the_port_is_closed),
        ON_MOCK(a_late_echo_of_the_wake_up_does_not_make_the_next_echo_a_reply),
        ON_MOCK(with_a_known_echo_the_wake_ups_may_come_with_the_probes),
        ON_MOCK(a_port_that_is_pulled_says_so),
        ON_MOCK(the_device_suite_turns_the_transmitter_off_at_once),
        ON_MOCK(a_port_of_the_bench_file_drives_rts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
