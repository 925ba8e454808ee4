/* Ctrl-C and SIGTERM, for commands that have something to finish. */
#ifndef IOLAB_CLI_INTERRUPT_H
#define IOLAB_CLI_INTERRUPT_H

#include <signal.h>

/* Set by the first of these signals. */
extern volatile sig_atomic_t cli_interrupted;

/* From now on, each of them also calls `stop`, and makes a system call that is waiting fail.
 * `stop` must be safe in a signal handler. */
void cli_on_interrupt(void (*stop)(void));

/* The same, but system calls go on, and the second signal ends the program. `stop` may be NULL. */
void cli_on_first_interrupt(void (*stop)(void));

#endif
