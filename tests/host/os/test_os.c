#include <string.h>
#include <unistd.h>

#include "host/os/loop.h"
#include "host/os/serial.h"
#include "host/os/tcp.h"
#include "host/os/wait.h"
#include "tests/support/support.h"

#define PATIENCE_NS (60 * IOL_SECOND)

static iol_error error;
static const iol_serial_settings defaults;

typedef struct end {
    iol_watch watch;
    iol_loop *loop;
    const uint8_t *expected;
    size_t left;
} end;

static void serve(void *user) {
    end *self = user;
    uint8_t octets[4096];
    size_t length = 0;
    require(iol_stream_flush(self->watch.stream, &error));
    require(iol_stream_read(self->watch.stream, octets, sizeof octets, &length, &error));
    require(length <= self->left);
    assert_memory_equal(octets, self->expected, length);
    self->expected += length;
    self->left -= length;
    if (length > 0 && self->left == 0) {
        iol_loop_stop(self->loop);
    }
}

/* Every octet value, and more than a pty's buffer takes. */
static void check_transfer(iol_stream *from, iol_stream *to) {
    static uint8_t octets[300000];
    for (size_t i = 0; i < sizeof octets; i++) {
        octets[i] = (uint8_t)(i % 257);
    }
    iol_sim *sim = iol_sim_create(0, &error);
    iol_loop *loop = iol_loop_create(sim, (iol_pace){0}, &error);
    end ends[] = {
        {{.stream = from, .ready = serve, .user = &ends[0]}, loop, octets, 0},
        {{.stream = to, .ready = serve, .user = &ends[1]}, loop, octets, sizeof octets},
    };
    iol_loop_add(loop, &ends[0].watch);
    iol_loop_add(loop, &ends[1].watch);
    for (size_t at = 0; at < sizeof octets; at += 100) {
        require(iol_stream_write(from, octets + at, 100, &error));
    }
    assert_true(iol_loop_run(loop, PATIENCE_NS, &error));
    assert_int_equal(ends[1].left, 0);
    iol_loop_destroy(loop);
    iol_sim_destroy(sim);
}

static void await_input(int descriptor) {
    struct pollfd state = {.fd = descriptor, .events = POLLIN};
    require(iol_poll(&state, 1, iol_wall_ns() + PATIENCE_NS, &error) && state.revents);
}

static void check_both_ways_and_the_end(iol_stream *near, iol_stream *far) {
    require(near && far);
    check_transfer(near, far);
    check_transfer(far, near);
    iol_stream_close(near);
    await_input(far->descriptor);
    uint8_t octet;
    size_t length;
    assert_false(iol_stream_read(far, &octet, 1, &length, &error));
    assert_contains(error.message, "has closed the connection");
    iol_stream_close(far);
}

TEST(a_pty_carries_any_octets_and_has_one_user_at_a_time) {
    iol_stream *pty = iol_pty_create(&error);
    require(pty);
    const char *link = scratch_path("port");
    require(symlink(pty->name, link) == 0);
    iol_stream *port = iol_serial_open(link, &defaults, &error);
    assert_non_null(port);
    assert_null(iol_serial_open(pty->name, &defaults, &error));
    assert_contains(error.message, "another program is using it");
    iol_stream_close(port);
    check_both_ways_and_the_end(pty, iol_serial_open(pty->name, &defaults, &error));
}

TEST(what_is_no_port_is_named) {
    assert_null(iol_serial_open(scratch_path("absent"), &defaults, &error));
    assert_contains(error.message, "absent: No such file");
    assert_null(iol_serial_open(scratch_file("plain", "x", 1), &defaults, &error));
    assert_contains(error.message, "plain: not a serial port");
}

TEST(tcp_is_on_loopback_unless_a_host_is_named) {
    iol_listener *listener = iol_tcp_listen("0", &error);
    require(listener);
    assert_true(listener->is_loopback);
    assert_null(iol_tcp_listen(listener->address, &error));
    assert_contains(error.message, "already in use");

    iol_stream *near = iol_tcp_connect(listener->address, 5000, &error);
    iol_stream *far = NULL;
    await_input(listener->descriptor);
    assert_true(iol_tcp_accept(listener, &far, &error));
    check_both_ways_and_the_end(near, far);
    assert_true(iol_tcp_accept(listener, &far, &error));
    assert_null(far);
    iol_listener_close(listener);

    assert_null(iol_tcp_listen("127.0.0.1:65536", &error));
    assert_int_equal(error.kind, IOL_ERROR_INPUT);
}

typedef struct alarm_clock {
    iol_sim *sim;
    uint64_t sim_ns;
    uint64_t wall_ns;
} alarm_clock;

static void ring(void *user) {
    alarm_clock *self = user;
    self->sim_ns = iol_sim_now_ns(self->sim);
    self->wall_ns = iol_wall_ns();
}

TEST(simulated_time_does_not_run_ahead_of_its_pace) {
    alarm_clock alarm = {.sim = iol_sim_create(0, &error)};
    iol_timer *timer = iol_timer_create(alarm.sim, ring, &alarm, &error);
    iol_loop *loop = iol_loop_create(alarm.sim, (iol_pace){.speed = 10}, &error);
    iol_timer_set(timer, 300 * IOL_MILLISECOND);
    uint64_t start_ns = iol_wall_ns();
    assert_true(iol_loop_run(loop, 400 * IOL_MILLISECOND, &error));
    assert_int_equal(alarm.sim_ns, 300 * IOL_MILLISECOND);
    assert_true(alarm.wall_ns - start_ns >= 30 * IOL_MILLISECOND);
    assert_int_equal(iol_sim_now_ns(alarm.sim), 400 * IOL_MILLISECOND);
    iol_loop_destroy(loop);
    iol_timer_destroy(timer);
    iol_sim_destroy(alarm.sim);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pty_carries_any_octets_and_has_one_user_at_a_time),
        cmocka_unit_test(what_is_no_port_is_named),
        cmocka_unit_test(tcp_is_on_loopback_unless_a_host_is_named),
        cmocka_unit_test(simulated_time_does_not_run_ahead_of_its_pace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
