#include <stdlib.h>
#include <string.h>

#include "cli/output.h"
#include "cli/trace.h"
#include "host/base/json.h"
#include "host/trace/replay.h"

static void print_octets(const char *label, const iol_replay_octets *octets) {
    printf("    %-8s", label);
    for (size_t i = 0; i < octets->length; i++) {
        printf(" %02X", octets->data[i]);
    }
    puts(octets->length > 0 ? "" : " nothing");
}

static void print_result(const iol_replay_result *result, iol_side played) {
    const char *ours = played == IOL_SIDE_MASTER ? "device" : "master";
    for (size_t i = 0; i < result->difference_count; i++) {
        const iol_replay_difference *difference = &result->differences[i];
        cli_print_place(&difference->place);
        puts(played == IOL_SIDE_MASTER          ? "the replies differ"
             : difference->ours.length == 0     ? "only the capture's master sends this"
             : difference->recorded.length == 0 ? "only our master sends this"
                                                : "the messages differ");
        if (played == IOL_SIDE_MASTER) {
            print_octets("message", &difference->message);
        }
        if (difference->recorded.length > 0) {
            print_octets("capture", &difference->recorded);
        }
        if (difference->ours.length > 0 || played == IOL_SIDE_MASTER) {
            print_octets("ours", &difference->ours);
        }
    }
    printf("%sPlayed %zu of %zu M-sequences of the capture's %s against our %s: %zu difference%s\n",
           result->difference_count > 0 ? "\n" : "", result->played, result->sequences,
           iol_side_name(played), ours, result->difference_count,
           result->difference_count == 1 ? "" : "s");
    if (result->played < result->sequences) {
        puts(result->difference_count == IOL_REPLAY_MAX_DIFFERENCES
                 ? "The replay ends at that many."
                 : "They part for good at the last: the capture has no answer to it.");
    }
}

static json_t *difference_json(const iol_replay_difference *difference) {
    const iol_record *place = &difference->place;
    return json_pack("{so sI so so so}", "time",
                     place->timed ? json_real((double)place->time_ns / 1e9) : json_null(),
                     "sequence", (json_int_t)place->sequence, "message",
                     iol_json_hex(difference->message.data, difference->message.length), "capture",
                     iol_json_hex(difference->recorded.data, difference->recorded.length), "ours",
                     iol_json_hex(difference->ours.data, difference->ours.length));
}

static json_t *result_json(const iol_replay_result *result, iol_side played) {
    json_t *differences = json_array();
    for (size_t i = 0; i < result->difference_count; i++) {
        if (json_array_append_new(differences, difference_json(&result->differences[i])) != 0) {
            json_decref(differences);
            return NULL;
        }
    }
    return json_pack("{ss sI sI so}", "side", iol_side_name(played), "mSequences",
                     (json_int_t)result->sequences, "played", (json_int_t)result->played,
                     "differences", differences);
}

static bool has_enough(void *user) {
    return iol_replay_is_complete(user);
}

static bool play(const cli_arguments *arguments, iol_side played, iol_replay_result *result,
                 iol_error *error) {
    iol_replay *replay = iol_replay_create(error);
    iol_monitor_config config = {.on_record = iol_replay_collect, .user = replay};
    iol_monitor *monitor = replay ? iol_monitor_create(&config, error) : NULL;
    bool good = monitor && cli_analyze(arguments, monitor, has_enough, replay, error) &&
                (iol_replay_run(replay, played, result, error) ||
                 iol_fail_in(error, "%s", arguments->operands[0]));
    iol_monitor_destroy(monitor);
    iol_replay_destroy(replay);
    return good;
}

static cli_status run(const cli_arguments *arguments) {
    iol_error error;
    iol_replay_result result;
    const char *side = cli_value(arguments, "side");
    iol_side played = side && strcmp(side, "device") == 0 ? IOL_SIDE_DEVICE : IOL_SIDE_MASTER;
    if (side && strcmp(side, iol_side_name(played)) != 0) {
        iol_error_set(&error, IOL_ERROR_INPUT, "--side: \"%s\" is not master or device", side);
        return cli_fail(&error);
    }
    if (!play(arguments, played, &result, &error)) {
        return cli_fail(&error);
    }
    cli_status status = result.difference_count > 0 ? CLI_FAILED : CLI_DONE;
    if (cli_has(arguments, "json")) {
        return cli_print_json(result_json(&result, played), status);
    }
    print_result(&result, played);
    return status;
}

static const cli_option options[] = {
    {"side", "master|device", "the side that comes from the capture (default: master)", 0},
    {"json", NULL, "print one JSON object", 0},
    CLI_CAPTURE_OPTIONS,
    {0},
};

const cli_command cli_trace_replay = {
    .name = "replay",
    .summary = "Play one side of a capture against our other side, and show where they part",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .details = "Our stack is set up as the capture shows its counterpart, with the same identity,\n"
               "parameters, events and process data. The replay runs from the first startup until\n"
               "communication ends. Any difference gives exit status 1.",
    .example = "iolab trace replay capture.csv\n"
               "iolab trace replay capture.csv --side device",
    .options = options,
    .run = run,
};
