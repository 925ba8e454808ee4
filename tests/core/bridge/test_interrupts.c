/* The hand-over between the serial interrupt and the main loop. */
#include <signal.h>
#include <sys/time.h>

#include "core/bridge/parts.h"
#include "tests/core/bridge/soak.h"
#include "tests/support/support.h"

#define MESSAGES 800
#define SIGNALS 4000
#define OCTETS_A_SIGNAL 7
#define SIGNAL_PERIOD_US 50

static void check_soak(const iol_bridge_setup *setup) {
    soak_result result = soak(setup, MESSAGES);
    assert_int_equal(result.wrong, 0);
    assert_int_equal(result.faults, 0);
    assert_int_equal(result.to_controller, MESSAGES);
    assert_int_equal(result.to_equipment, MESSAGES);
    assert_true(result.interrupts > MESSAGES);
    assert_true(result.link.retries > 0 && result.link.losses > 0);
}

TEST(messages_come_whole_and_in_order_at_com2) {
    check_soak(&(iol_bridge_setup){.fault_rate = 0.05, .seed = 1});
}

TEST(messages_come_whole_and_in_order_at_com3_from_a_slow_line) {
    check_soak(&(iol_bridge_setup){
        .config.rate = IOL_COM3, .baud = "9600", .fault_rate = 0.05, .seed = 2});
}

static iol_bridge bridge;
static volatile sig_atomic_t produced;

static void on_alarm(int number) {
    (void)number;
    /* NOLINTBEGIN(bugprone-signal-handler,cert-sig30-c): that they are safe here is the test */
    for (int i = 0; i < OCTETS_A_SIGNAL && iol_bridge_rts(&bridge); i++) {
        iol_bridge_receive(&bridge, (uint8_t)(produced++ % 251), 0);
    }
    /* NOLINTEND(bugprone-signal-handler,cert-sig30-c) */
}

/* Unlike the soak's, these interrupts come between any two instructions. */
TEST(the_ring_is_safe_against_a_signal) {
    static const iol_bridge_config config = {0};
    iol_bridge_init(&bridge, &config, 0);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, SIGNAL_PERIOD_US}, {0, SIGNAL_PERIOD_US}}, NULL);
    unsigned wrong = 0;
    for (int consumed = 0; consumed < SIGNALS * OCTETS_A_SIGNAL && !wrong;) {
        iol_bridge_serial_listen(&bridge, IOL_SECOND / IOL_MICROSECOND);
        for (unsigned left = iol_bridge_serial_next(&bridge); left > 0; left--) {
            uint8_t octet = 0;
            iol_bridge_serial_take(&bridge, &octet, 1);
            wrong += octet != consumed++ % 251;
        }
    }
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    assert_int_equal(wrong, 0);
    assert_int_equal(iol_bridge_serial_fault(&bridge), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_come_whole_and_in_order_at_com2),
        cmocka_unit_test(messages_come_whole_and_in_order_at_com3_from_a_slow_line),
        cmocka_unit_test(the_ring_is_safe_against_a_signal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
