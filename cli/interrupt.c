#include "cli/interrupt.h"

#include <stdbool.h>
#include <stddef.h>

volatile sig_atomic_t cli_interrupted;

static void (*_Atomic stop_command)(void);

static void on_signal(int number) {
    (void)number;
    cli_interrupted = true;
    void (*stop)(void) = stop_command;
    if (stop) {
        stop();
    }
}

static void catch_signals(void (*stop)(void), unsigned flags) {
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)flags};
    stop_command = stop;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void cli_on_interrupt(void (*stop)(void)) {
    catch_signals(stop, 0);
}

void cli_on_first_interrupt(void (*stop)(void)) {
    catch_signals(stop, SA_RESETHAND | SA_RESTART);
}
