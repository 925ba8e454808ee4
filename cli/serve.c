#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/serve_fieldbus.h"
#include "host/base/lines.h"
#include "host/gateway/gateway.h"

#define DEFAULT_ADDRESS "127.0.0.1:8080"

char *cli_default_state_folder(iol_error *error) {
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    bool has_state = state && state[0] == '/';
    char *folder = NULL;
    if (!has_state && (!home || !*home)) {
        iol_fail_input(error, "HOME is not set: name a folder with --state");
    } else if (asprintf(&folder, has_state ? "%s/iolab" : "%s/.local/state/iolab",
                        has_state ? state : home) < 0) {
        iol_fail_memory(error);
        return NULL;
    }
    return folder;
}

/* Its first line, without the spaces round it. */
static char *read_token(const char *path, iol_error *error) {
    iol_lines *lines = iol_lines_open(path, error);
    iol_line line = {.text = ""};
    char *token = NULL;
    if (lines && (iol_lines_next(lines, &line, error) || !iol_lines_failed(lines))) {
        const char *start = line.text + strspn(line.text, " \t");
        size_t length = strlen(start);
        while (length > 0 && strchr(" \t", start[length - 1])) {
            length--;
        }
        if (!(token = strndup(start, length))) {
            iol_fail_memory(error);
        }
    }
    iol_lines_close(lines);
    return token;
}

static bool serve_until_signal(const iol_gateway_options *options, iol_error *error) {
    /* The gateway's threads inherit the mask, so the signals come here. */
    sigset_t ending;
    sigemptyset(&ending);
    sigaddset(&ending, SIGINT);
    sigaddset(&ending, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &ending, NULL);
    signal(SIGPIPE, SIG_IGN);

    iol_gateway *gateway = iol_gateway_start(options, error);
    if (!gateway) {
        return false;
    }
    iol_gateway_announce(gateway, stdout);
    fflush(stdout);
    int received = 0;
    sigwait(&ending, &received);
    pthread_sigmask(SIG_UNBLOCK, &ending, NULL); /* A second one ends it at once. */
    iol_gateway_stop(gateway);
    return true;
}

static cli_status run(const cli_arguments *arguments) {
    const char *listen = cli_value(arguments, "listen");
    const char *token_file = cli_value(arguments, "token-file");
    const char *inherited_token = getenv("IOLAB_TOKEN");
    iol_gateway_options options = {
        .state_folder = cli_value(arguments, "state"),
        .bench_file = cli_value(arguments, "bench"),
        .iodds = arguments->operands,
        .iodd_count = arguments->operand_count,
        .listen = listen ? listen : DEFAULT_ADDRESS,
        .token = inherited_token && *inherited_token ? inherited_token : NULL,
        .certificate_file = cli_value(arguments, "tls-cert"),
        .key_file = cli_value(arguments, "tls-key"),
    };
    iol_error error;
    char *folder = NULL;
    char *token = NULL;
    bool ok = true;
    if (!options.state_folder) {
        ok = (options.state_folder = folder = cli_default_state_folder(&error));
    }
    if (ok && token_file) {
        ok = (options.token = token = read_token(token_file, &error));
    }
    ok = ok && (options.settings = cli_fieldbus_settings(arguments, &error));
    ok = ok && serve_until_signal(&options, &error);
    json_decref(options.settings);
    free(token);
    free(folder);
    return ok ? CLI_DONE : cli_fail(&error);
}

static const cli_option serve_options[] = {
    {"listen", "HOST:PORT", "where to serve HTTP (" DEFAULT_ADDRESS "); port 0 takes a free one",
     0},
    {"bench", "FILE", "the masters, ports and devices, as JSON", 'b'},
    {"state", "DIR", "where changes are kept ($XDG_STATE_HOME/iolab)", 0},
    {"token-file", "FILE", "the token that clients must send (or set IOLAB_TOKEN)", 0},
    {"tls-cert", "FILE", "serve HTTPS with this certificate chain (PEM)", 0},
    {"tls-key", "FILE", "its key, unless that is in the same file", 0},
    {"rack", "BUS", "run a rack of CAN modules on sim, socketcan:INTERFACE or slcan:PORT", 0},
    {"baggage", NULL, "run the baggage line, a demonstration of the rack", 0},
    {"mqtt", "BROKER", "publish to HOST[:PORT], or with TLS to mqtts://HOST[:PORT]", 0},
    {"mqtt-id", "NAME", "the client's identifier, with which its topics begin", 0},
    {"mqtt-user", "NAME", "log in, with the password in IOLAB_MQTT_PASSWORD", 0},
    {"mqtt-ca", "FILE", "trust these certificates (PEM) in place of the system's", 0},
    {"mqtt-format", "FORMAT", "process data as byteArray (the default) or iodd", 0},
    {"mqtt-outputs", NULL, "let the broker's clients set the rack's outputs", 0},
    {"mqtt-watchdog", "TIME", "those go safe after this silence (2s), or off", 0},
    {"modbus", "HOST:PORT", "serve Modbus TCP; a port alone means loopback", 0},
    {"modbus-allow-remote", NULL, "let Modbus, which has no login, listen off loopback", 0},
    {"modbus-watchdog", "TIME", "outputs go invalid after this silence (2s), or off", 0},
    {"modbus-map", NULL, "print this bench's Modbus registers at the start", 0},
    {0},
};

const cli_command cli_serve = {
    .name = "serve",
    .summary = "Run a bench: the workbench in the browser, and a master with a REST interface",
    .operands = "[IODD]...",
    .max_operands = CLI_ANY_NUMBER,
    .details =
        "The IODDs become simulated devices on ports 1, 2, ... of master 1. The IO-Link\n"
        "Community's JSON interface is at /iolink/v1, and the bench functions are described\n"
        "at /api/openapi.yaml. Any address but loopback needs a token. Ctrl-C ends it.",
    .example = "iolab serve sensor-IODD1.1.xml\n"
               "iolab serve --baggage\n"
               "iolab serve --bench bench.json --state .state --listen 127.0.0.1:0",
    .options = serve_options,
    .run = run,
};
