#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/output.h"

static const cli_command *const commands[] = {
    &cli_serve,  &cli_sim,     &cli_master, &cli_run,       &cli_trace,     &cli_iodd, &cli_aml,
    &cli_tester, &cli_conform, &cli_bridge, &cli_backplane, &cli_ecat_diag, NULL,
};

static const cli_option options[] = {
    {"version", NULL, "print the version", 0},
    {"man-page", NULL, "print the man page", 0},
    {"bash-completion", NULL, "print the completion script for bash", 0},
    {0},
};

static const cli_command iolab = {
    .name = "iolab",
    .summary = "An open IO-Link workbench",
    .details = "Every command explains itself with --help. Exit status: 0 done, 1 a check failed\n"
               "or the device refused, 2 bad usage or input, 3 no communication or a system fault.",
    .example = "iolab sim sensor-IODD1.1.xml --write 24=cell-7 --read all",
    .options = options,
    .subcommands = commands,
};

static cli_status fail_usage(const iol_error *error, const char *path) {
    cli_status status = cli_fail(error);
    fprintf(stderr, "Try '%s --help'.\n", path);
    return status;
}

static cli_status run(const cli_command *command, const char *path, int argc, char **argv) {
    cli_arguments arguments;
    iol_error error;
    cli_status status = CLI_DONE;
    if (!cli_parse(command, argc, argv, &arguments, &error)) {
        status = fail_usage(&error, path);
    } else if (cli_has(&arguments, "help")) {
        cli_print_help(stdout, command, path);
    } else {
        status = command->run(&arguments);
    }
    cli_free_arguments(&arguments);
    return status;
}

static cli_status dispatch(const cli_command *command, const char *path, int argc, char **argv) {
    for (const cli_command *const *sub = command->subcommands; argc > 1 && sub && *sub; sub++) {
        if (strcmp(argv[1], (*sub)->name) == 0) {
            char sub_path[CLI_PATH_SIZE];
            snprintf(sub_path, sizeof sub_path, "%s %s", path, (*sub)->name);
            return dispatch(*sub, sub_path, argc - 1, argv + 1);
        }
    }
    if (command->run) {
        return run(command, path, argc, argv);
    }
    if (argc < 2) {
        cli_print_help(stderr, command, path);
        return CLI_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        cli_print_help(stdout, command, path);
        return CLI_DONE;
    }
    iol_error error;
    iol_error_set(&error, IOL_ERROR_INPUT, "unknown command \"%s\"", argv[1]);
    return fail_usage(&error, path);
}

/* Else a file that we write would get the number of a closed stream, and its messages with it.
 * Writing to the stand-in fails, as it would have. */
static void occupy_closed_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY | O_CLOEXEC) < 0) {
            return;
        }
    }
}

int main(int argc, char **argv) {
    occupy_closed_streams();
    signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is reported as a full disk is */
    cli_status status = CLI_DONE;
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        puts("iolab " IOLAB_VERSION);
    } else if (argc == 2 && strcmp(argv[1], "--man-page") == 0) {
        cli_print_man_page(stdout, &iolab);
    } else if (argc == 2 && strcmp(argv[1], "--bash-completion") == 0) {
        cli_print_bash_completion(stdout, &iolab);
    } else {
        status = dispatch(&iolab, iolab.name, argc, argv);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        iol_error error;
        iol_error_set(&error, IOL_ERROR_SYSTEM, "cannot write the output: %s", strerror(errno));
        status = cli_fail(&error);
    }
    return (int)status;
}
