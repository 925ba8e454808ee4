/* Scripts: the stored ones, their language, checking them, and running them on a test device. */
#include <stdlib.h>
#include <string.h>

#include "host/gateway/testers/runs.h"
#include "host/script/language.h"

#define SCRIPT "/api/scripts/{scriptName}"
#define STORED_KIND "script"
#define MAX_NAME_LENGTH 120
#define MAX_SCRIPTS 1000

/* ---- The language ---- */

extern const char iol_example_01_first_steps[];
extern const char iol_example_02_retries[];
extern const char iol_example_03_overload[];
extern const char iol_example_04_parameters[];

static bool get_language(iol_http *http) {
    json_t *examples = json_pack("{ss ss ss ss}", "First steps", iol_example_01_first_steps,
                                 "Retries", iol_example_02_retries, "Overload",
                                 iol_example_03_overload, "Parameters", iol_example_04_parameters);
    return iol_http_json(http, iol_json_set(iol_script_language_json(), "examples", examples));
}

/* ---- Stored scripts ---- */

static bool get_scripts(iol_http *http) {
    return iol_http_json(http,
                         iol_store_list(http->gateway->store, STORED_KIND, &http->fault.error));
}

/* NULL, with the fault set, if there is none. */
static json_t *read_stored(iol_http *http) {
    const char *name = iol_http_variable(http, "scriptName");
    json_t *document = NULL;
    if (iol_store_read_json(http->gateway->store, STORED_KIND, name, &document,
                            &http->fault.error) &&
        !document) {
        iol_http_refuse(http, IOL_CODE_NOT_FOUND, "there is no script \"%s\"", name);
    }
    return document;
}

static bool get_script(iol_http *http) {
    return iol_http_json(http, read_stored(http));
}

static bool check_name(iol_http *http, const char *name) {
    for (const char *at = name; *at; at++) {
        if ((unsigned char)*at < ' ') {
            return iol_http_refuse(http, IOL_CODE_BAD_VALUE,
                                   "a script's name has no control characters");
        }
    }
    return strlen(name) <= MAX_NAME_LENGTH ||
           iol_http_refuse(http, IOL_CODE_TOO_LONG, "a script's name has up to %d octets",
                           MAX_NAME_LENGTH);
}

static bool check_room(iol_http *http, const char *name) {
    json_t *all = iol_store_list(http->gateway->store, STORED_KIND, &http->fault.error);
    if (!all) {
        return false;
    }
    size_t others = 0;
    for (size_t i = 0; i < json_array_size(all); i++) {
        others +=
            strcmp(json_string_value(json_object_get(json_array_get(all, i), "name")), name) != 0;
    }
    json_decref(all);
    return others < MAX_SCRIPTS ||
           iol_http_refuse(http, IOL_CODE_LOCKED, "there are %d scripts already: delete one first",
                           MAX_SCRIPTS);
}

static bool read_text(iol_http *http, const char *members, const char **text) {
    return iol_fields_known(http->json, members, &http->fault) &&
           iol_fields_needed(http->json, "text", &http->fault) &&
           iol_field_text(http->json, "text", IOL_HTTP_MAX_BODY, text, &http->fault);
}

/* Mistakes and all: it may be work in progress. */
static bool put_script(iol_http *http) {
    const char *name = iol_http_variable(http, "scriptName");
    const char *text = NULL;
    return read_text(http, "text", &text) && check_name(http, name) && check_room(http, name) &&
           iol_store_write_json(http->gateway->store, STORED_KIND, name, http->json,
                                &http->fault.error);
}

static bool delete_script(iol_http *http) {
    json_t *document = read_stored(http);
    iol_document removal = {STORED_KIND, iol_http_variable(http, "scriptName"), NULL, 0};
    bool is_done =
        document && iol_store_write(http->gateway->store, &removal, 1, &http->fault.error);
    json_decref(document);
    return is_done;
}

/* ---- Reading the script of a request ---- */

typedef struct iodd_finder {
    iol_gateway *gateway;
    iol_description *held;
} iodd_finder;

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* In the library, by the file's name: a request opens no file of this machine. */
static const iol_iodd *find_iodd(void *user, const char *name, iol_error *error) {
    iodd_finder *finder = user;
    iol_description_release(finder->held);
    iol_gateway_enter(finder->gateway);
    iol_description *each = finder->gateway->descriptions;
    while (each && strcmp(base_name(each->name), base_name(name)) != 0) {
        each = each->next;
    }
    finder->held = iol_description_hold(each);
    iol_gateway_leave(finder->gateway);
    if (!each) {
        iol_fail_input(error, "the gateway has no IODD from a file \"%s\": upload it first",
                       base_name(name));
    }
    return each ? each->iodd : NULL;
}

/* Waits. */
static iol_script *parse(iol_http *http, const char *text, iol_error *error) {
    iol_target target;
    if (!iol_target_find(http, &target)) {
        return NULL;
    }
    iodd_finder finder = {.gateway = http->gateway};
    iol_script_options options = {
        .without_master = !target.port, .find_iodd = find_iodd, .user = &finder};
    iol_gateway_leave(http->gateway);
    iol_script *script = iol_script_parse("script", text, strlen(text), &options, error);
    iol_description_release(finder.held);
    iol_gateway_enter(http->gateway);
    return script;
}

/* What is no script at all has one mistake, whose message begins "script:LINE: " if it can. */
static json_t *fatal_mistake_json(const char *message) {
    char *rest = NULL;
    const char *place =
        strncmp(message, "script:", strlen("script:")) == 0 ? message + strlen("script:") : message;
    unsigned long line = strtoul(place, &rest, 0);
    return json_pack("[{sI so}]", "line", (json_int_t)(line ? line : 1), "message",
                     iol_json_text(rest + strspn(rest, ": ")));
}

static bool post_check(iol_http *http) {
    const char *text = NULL;
    iol_error error = {0};
    if (!read_text(http, "text", &text)) {
        return false;
    }
    iol_script *script = parse(http, text, &error);
    bool is_done =
        !http->fault.code && iol_http_json(http, script ? iol_script_mistakes_json(script)
                                                        : fatal_mistake_json(error.message));
    iol_script_free(script);
    return is_done;
}

/* ---- Running ---- */

static bool post_run(iol_http *http) {
    const char *text = NULL;
    const char *name = "untitled";
    bool steps = false;
    if (!read_text(http, "text name step", &text) ||
        !iol_field_text(http->json, "name", MAX_NAME_LENGTH, &name, &http->fault) ||
        !iol_field_flag(http->json, "step", &steps, &http->fault)) {
        return false;
    }
    iol_script *script = parse(http, text, &http->fault.error);
    iol_target target;
    if (!script || !iol_target_find(http, &target)) {
        iol_script_free(script);
        return false;
    }
    iol_run *run = iol_run_start(iol_testers_of(http->gateway), &target, script, name,
                                 steps ? IOL_ORDER_STEP : IOL_ORDER_RESUME, &http->fault);
    return run && iol_http_json(http, iol_run_json(run, 0));
}

static bool get_run(iol_http *http) {
    uint64_t after = 0;
    iol_target target;
    if (!iol_http_query_number(http, "after", 0, INT64_MAX, &after) ||
        !iol_target_find(http, &target)) {
        return false;
    }
    iol_run *run = iol_run_of(iol_testers_of(http->gateway), &target);
    return !run || iol_http_json(http, iol_run_json(run, after));
}

static bool post_order(iol_http *http) {
    static const char *const orders[] = {[IOL_ORDER_RESUME] = "resume",
                                         [IOL_ORDER_PAUSE] = "pause",
                                         [IOL_ORDER_STEP] = "step",
                                         [IOL_ORDER_STOP] = "stop",
                                         NULL};
    int order = 0;
    iol_target target;
    if (!iol_fields_known(http->json, "order", &http->fault) ||
        !iol_fields_needed(http->json, "order", &http->fault) ||
        !iol_field_choice(http->json, "order", orders, &order, &http->fault) ||
        !iol_target_find(http, &target)) {
        return false;
    }
    iol_run *run = iol_run_of(iol_testers_of(http->gateway), &target);
    if (!run) {
        return iol_http_refuse(http, IOL_CODE_NOT_APPLICABLE, "no script runs on this device");
    }
    iol_run_command(run, (iol_run_order)order);
    return true;
}

static bool hand_over(iol_http *http, const iol_target *target, void *script) {
    bool keep = false;
    return iol_field_flag(http->json, "keep", &keep, &http->fault) &&
           iol_script_store(script, target->client, target->device, keep, &http->fault.error);
}

static bool put_on_device(iol_http *http) {
    const char *text = NULL;
    iol_script *script =
        read_text(http, "text keep", &text) ? parse(http, text, &http->fault.error) : NULL;
    bool is_done = script && iol_target_use(http, hand_over, script);
    iol_script_free(script);
    return is_done;
}

const iol_http_route iol_api_script_routes[] = {
    {"GET", "/api/language", get_language, IOL_ROUTE_NO_TURN, NULL},
    {"GET", "/api/scripts", get_scripts, IOL_ROUTE_NO_TURN, NULL},
    {"GET", SCRIPT, get_script, IOL_ROUTE_NO_TURN, NULL},
    {"PUT", SCRIPT, put_script, IOL_ROUTE_JSON | IOL_ROUTE_NO_TURN, NULL},
    {"DELETE", SCRIPT, delete_script, IOL_ROUTE_NO_TURN, NULL},
    {"POST", IOL_API_TESTER "/check", post_check, IOL_ROUTE_JSON, NULL},
    {"POST", IOL_API_TESTER "/run", post_run, IOL_ROUTE_JSON, NULL},
    {"GET", IOL_API_TESTER "/run", get_run, 0, "after"},
    {"POST", IOL_API_TESTER "/run/orders", post_order, IOL_ROUTE_JSON, NULL},
    {"PUT", IOL_API_TESTER "/script", put_on_device, IOL_ROUTE_JSON, NULL},
    {0},
};
