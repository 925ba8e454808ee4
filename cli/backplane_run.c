/* The two subcommands that run a rack. */
#include <inttypes.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "cli/backplane.h"
#include "cli/interrupt.h"
#include "cli/options.h"
#include "host/backplane/station.h"
#include "host/base/parse.h"

#define DEFAULT_DURATION_NS (2 * IOL_SECOND)
#define ONE_OF_EACH "digital,motor,analogue,serial,ethernet,iolink"
#define PPM_PER_PERCENT 10000

static _Atomic(iol_station *) running;

static void stop_running(void) {
    iol_station *station = running;
    if (station) {
        iol_station_stop(station);
    }
}

static void print_log(bool is_fault, const char *line) {
    (void)is_fault;
    fprintf(stderr, "%s\n", line);
}

static void print_fault(bool is_fault, const char *line) {
    if (is_fault) {
        print_log(is_fault, line);
    }
}

static bool read_percent(const cli_arguments *arguments, const char *option, uint32_t *ppm,
                         iol_error *error) {
    const char *text = cli_value(arguments, option);
    double percent = 0;
    if (text && (!iol_parse_real(text, &percent, NULL) || percent < 0 || percent > 100)) {
        return iol_fail_input(error, "--%s must be 0 to 100, not \"%s\"", option, text);
    }
    *ppm = (uint32_t)(percent * PPM_PER_PERCENT);
    return true;
}

static bool read_options(const cli_arguments *arguments, iol_station_options *options,
                         uint64_t *duration_ns, iol_error *error) {
    uint64_t first_serial = 0;
    uint64_t missed = 0;
    uint64_t poll_ns = 0;
    bool ok = cli_number(arguments, "first-serial", 1, UINT32_MAX, &first_serial, error) &&
              cli_number(arguments, "missed", 1, UINT8_MAX, &missed, error) &&
              cli_number(arguments, "seed", 0, UINT64_MAX, &options->seed, error) &&
              cli_duration(arguments, "poll", &poll_ns, error) &&
              cli_duration(arguments, "duration", duration_ns, error) &&
              read_percent(arguments, "lose", &options->faults.lost_ppm, error) &&
              read_percent(arguments, "double", &options->faults.doubled_ppm, error) &&
              read_percent(arguments, "destroy", &options->faults.destroyed_ppm, error);
    uint64_t poll_ms = poll_ns / IOL_MILLISECOND;
    /* The rack refuses what is out of its range, but would take 0 for the default. */
    bool is_far_out = cli_has(arguments, "poll") && (poll_ms == 0 || poll_ms > UINT32_MAX);
    options->poll_period_ms = is_far_out ? UINT32_MAX : (uint32_t)poll_ms;
    options->first_serial = (uint32_t)first_serial;
    options->missed_polls = (uint8_t)missed;
    options->iodd = cli_value(arguments, "device");
    options->candump = cli_value(arguments, "candump");
    options->baggage = cli_has(arguments, "baggage");
    options->modules = cli_value(arguments, "modules");
    if (!options->modules && !options->baggage && !options->bus) {
        options->modules = ONE_OF_EACH;
    }
    return ok;
}

static cli_status simulate(const cli_arguments *arguments) {
    iol_station_options options = {.folder = cli_value(arguments, "state"), .on_log = print_fault};
    uint64_t duration_ns = DEFAULT_DURATION_NS;
    iol_error error;
    iol_station *station = NULL;
    bool ok = read_options(arguments, &options, &duration_ns, &error) &&
              (station = iol_station_create(&options, &error)) &&
              iol_station_run(station, duration_ns, &error);
    cli_status status =
        ok ? cli_backplane_print_report(arguments, iol_station_report(station)) : cli_fail(&error);
    iol_station_destroy(station);
    return status;
}

static bool run_until_signal(iol_station *station, const char *folder, uint64_t duration_ns,
                             iol_error *error) {
    running = station;
    cli_on_interrupt(stop_running);
    signal(SIGPIPE, SIG_IGN);
    cli_printf("The rack runs in %s\n", folder);
    fflush(stdout);
    bool ok = iol_station_run(station, duration_ns, error);
    running = NULL;
    return ok;
}

static cli_status run(const cli_arguments *arguments) {
    iol_station_options options = {.is_live = true,
                                   .bus = cli_value(arguments, "bus"),
                                   .taps = cli_has(arguments, "tap"),
                                   .no_controller = cli_has(arguments, "no-controller"),
                                   .on_log = print_log};
    uint64_t duration_ns = IOL_NEVER;
    iol_error error;
    iol_station *station = NULL;
    char *folder = NULL;
    bool ok = read_options(arguments, &options, &duration_ns, &error) &&
              (!options.no_controller || options.bus ||
               iol_fail_input(&error, "--no-controller needs a --bus with a controller on it")) &&
              (options.folder = folder = cli_backplane_folder(arguments, &error)) &&
              (station = iol_station_create(&options, &error)) &&
              run_until_signal(station, folder, duration_ns, &error);
    iol_station_destroy(station);
    free(folder);
    return ok ? CLI_DONE : cli_fail(&error);
}

/* clang-format off */
#define RACK_OPTIONS                                                                               \
    {"modules", "LIST", "simulated: N digital ones, or like motor=3,serial; one of each type", 0}, \
    {"first-serial", "N", "of the simulated modules; 1", 0},                                       \
    {"device", "IODD", "a device for port 1 of each simulated IO-Link master", 0},                 \
    {"baggage", NULL, "the baggage line: its plant, motor stations and program", 0},               \
    {"poll", "T", "how often the controller asks who is there; 500ms", 0},                         \
    {"missed", "N", "polls after which a module is removed; 3", 0},                                \
    {"candump", cli_output_file, "log every frame, as `candump -l` does", 0},                      \
    {"lose", "PERCENT", "of frames, which nobody hears", 0},                                       \
    {"double", "PERCENT", "of frames, which are heard twice", 0},                                  \
    {"destroy", "PERCENT", "of frames, which end in an error frame", 0},                           \
    {"seed", "N", "of those faults; 0", 0}
/* clang-format on */

const cli_command cli_backplane_sim = {
    .name = "sim",
    .summary = "Run a simulated rack flat out, and list its modules",
    .details = "The types are digital, motor, analogue, serial, ethernet and iolink.",
    .example = "iolab backplane sim --modules 127 --duration 2s\n"
               "iolab backplane sim --baggage --duration 10min --lose 1",
    .options =
        (const cli_option[]){
            {"duration", "T", "of bus time; 2s", 0},
            RACK_OPTIONS,
            {"state", "DIR", "keep the registry there; without this, nothing is kept", 0},
            CLI_BACKPLANE_JSON_OPTION,
            {0},
        },
    .run = simulate,
};

const cli_command cli_backplane_run = {
    .name = "run",
    .summary = "Run a rack in real time, for the other subcommands to work with",
    .details = "The types are digital, motor, analogue, serial, ethernet and iolink. Serial ports\n"
               "appear as DIR/ports/NAME.PORT1 and NAME.PORT2. With --bus or --baggage, no other\n"
               "modules are simulated unless you name them. Ctrl-C ends it.",
    .example = "iolab backplane run --modules motor=2,serial\n"
               "iolab backplane run --bus socketcan:can0 --tap",
    .options =
        (const cli_option[]){
            CLI_BACKPLANE_STATE_OPTION,
            {"bus", "URL", "a real one: socketcan:INTERFACE or slcan:PORT[@BAUD]", 0},
            {"tap", NULL, "a TAP interface for each Ethernet module; needs CAP_NET_ADMIN", 0},
            {"no-controller", NULL, "be only the modules, for a controller on the real bus", 0},
            RACK_OPTIONS,
            {"duration", "T", "end after so long", 0},
            {0},
        },
    .run = run,
};
