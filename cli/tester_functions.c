/* iolab tester functions, get and set: all from the function table. */
#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "cli/output.h"
#include "cli/tester.h"
#include "host/control/json.h"
#include "host/tester/values.h"

#define NAME_WIDTH 22
#define LINE_WIDTH 100

static const char *directions(unsigned access) {
    bool reads = access & IOL_ACCESS_R;
    return reads && access & IOL_ACCESS_W ? "get set" : reads ? "get" : "    set";
}

/* The cursor is at `column`, where each further line begins too. */
static void print_wrapped(const char *text, int column) {
    for (int at = column; *text != '\0';) {
        int length = (int)strcspn(text, " ");
        if (at > column && at + 1 + length > LINE_WIDTH) {
            at = printf("\n%*s", column, "") - 1;
        }
        at += printf("%s%.*s", at > column ? " " : "", length, text);
        text += (size_t)length + strspn(text + length, " ");
    }
    putchar('\n');
}

static void print_function(const iol_tester_function *function) {
    print_wrapped(iol_tester_function_help(function),
                  printf("  %-*s%-9s", NAME_WIDTH, iol_tester_function_name(function),
                         directions(function->access)));
}

static void print_use(const iol_tester_function *function, const iol_tester_use *use) {
    const iol_tester_value_text *about = iol_tester_describe_value(use->value);
    char limits[IOL_TESTER_VALUE_TEXT_SIZE];
    char text[2 * IOL_TESTER_VALUE_TEXT_SIZE];
    snprintf(text, sizeof text, "%s (%s%s)", about->help,
             use->access & IOL_ACCESS_NEEDED ? "needed: " : "",
             iol_tester_format_limits(use->value, limits));
    print_wrapped(text, printf("    %-*s%-9s", NAME_WIDTH - 2, about->name,
                               directions(use->access & function->access)));
}

static bool is_callable(const iol_tester_function *function) {
    return IOL_FCT_PID(function->code) != IOL_PID_SCRIPT;
}

static void print_all_functions(void) {
    size_t count = 0;
    const iol_tester_function *all = iol_tester_functions(&count);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || all[i].group != all[i - 1].group) {
            printf("%s%s\n", i > 0 ? "\n" : "", iol_tester_group_name(all[i].group));
        }
        if (is_callable(&all[i])) {
            print_function(&all[i]);
        }
    }
}

static json_t *all_functions_json(void) {
    size_t count = 0;
    const iol_tester_function *all = iol_tester_functions(&count);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        if (is_callable(&all[i]) &&
            json_array_append_new(list, iol_tester_function_json(&all[i])) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return json_pack("{so}", "functions", list);
}

static cli_status list_functions(const cli_arguments *arguments) {
    bool as_json = cli_has(arguments, "json");
    if (arguments->operand_count == 0 && as_json) {
        return cli_print_json(all_functions_json(), CLI_DONE);
    }
    if (arguments->operand_count == 0) {
        print_all_functions();
        return CLI_DONE;
    }
    iol_tester_form form;
    const iol_tester_function *function = iol_tester_function_named(arguments->operands[0], &form);
    if (!function) {
        iol_error error;
        iol_fail_input(&error, "there is no function '%s'", arguments->operands[0]);
        return cli_fail(&error);
    }
    if (as_json) {
        return cli_print_json(iol_tester_function_json(function), CLI_DONE);
    }
    print_function(function);
    for (const iol_tester_use *use = function->uses; use->value != IOL_VAL_NONE; use++) {
        print_use(function, use);
    }
    return CLI_DONE;
}

const cli_command cli_tester_functions = {
    .name = "functions",
    .summary = "List what get and set can do, or the values of one function",
    .operands = "[FUNCTION]",
    .max_operands = 1,
    .example = "iolab tester functions SkipAnswers",
    .options = (const cli_option[]){CLI_TESTER_JSON_OPTION, {0}},
    .run = list_functions,
};

static bool read_request(const cli_arguments *arguments, iol_tester_form form,
                         iol_tester_request *request, iol_error *error) {
    bool is_good = iol_tester_request_begin_as(request, arguments->operands[0], form, error);
    for (size_t i = 1; is_good && i < arguments->operand_count; i++) {
        char *text = arguments->operands[i];
        char *name = strndup(text, strcspn(text, "="));
        text = strchr(text, '=');
        is_good = name ? iol_tester_request_set(request, name, text ? text + 1 : NULL, error)
                       : iol_fail_memory(error);
        free(name);
    }
    return is_good && iol_tester_request_end(request, error);
}

static void print_values(const iol_tester_call *values) {
    for (size_t i = 0; i < values->count; i++) {
        const iol_tester_value_text *about = iol_tester_describe_value(values->arguments[i].value);
        char text[IOL_TESTER_VALUE_TEXT_SIZE];
        iol_tester_format_value(&values->arguments[i], text);
        bool has_unit = *about->unit && *text >= '0' && *text <= '9';
        cli_printf("%-*s%s%s%s\n", NAME_WIDTH, about->name, text, has_unit ? " " : "",
                   has_unit ? about->unit : "");
    }
}

static cli_status call_and_print(const cli_arguments *arguments, const cli_target *target,
                                 const iol_tester_call *call) {
    iol_call_result result;
    iol_error error;
    cli_status status = CLI_DONE;
    if (!iol_client_call(target->client, target->device, call, &result, &error)) {
        status = cli_fail(&error);
    } else if (cli_has(arguments, "json")) {
        status = cli_print_json(iol_tester_values_json(&result.values), CLI_DONE);
    } else {
        print_values(&result.values);
    }
    iol_answer_free(&result.answer);
    return fflush(stdout) == 0 ? status : CLI_ENVIRONMENT;
}

static cli_status run_function(const cli_arguments *arguments, iol_tester_form form) {
    iol_tester_request request;
    cli_target target = {0};
    iol_error error;
    bool is_cyclic = cli_has(arguments, "every");
    uint64_t count = is_cyclic ? UINT64_MAX : 1;
    uint64_t period_ns = IOL_SECOND;
    bool is_ready = read_request(arguments, form, &request, &error) &&
                    cli_number(arguments, "count", 1, UINT32_MAX, &count, &error) &&
                    cli_duration(arguments, "every", &period_ns, &error) &&
                    cli_tester_connect(arguments, &target, &error);
    cli_status status =
        is_ready ? call_and_print(arguments, &target, &request.call) : cli_fail(&error);
    for (uint64_t done = 1; status == CLI_DONE && done < count; done++) {
        status = iol_client_wait(target.client, period_ns, &error)
                     ? call_and_print(arguments, &target, &request.call)
                     : cli_fail(&error);
    }
    iol_client_close(target.client);
    return status;
}

static cli_status get(const cli_arguments *arguments) {
    return run_function(arguments, IOL_FORM_READ);
}

static cli_status set(const cli_arguments *arguments) {
    return run_function(arguments, IOL_FORM_WRITE);
}

const cli_command cli_tester_get = {
    .name = "get",
    .summary = "Read a function's values: all, or those named",
    .operands = "FUNCTION [KEY=VALUE | NAME]...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .details = "`iolab tester functions` lists them. Names match in any letter case.",
    .example = "iolab tester get -d /dev/ttyACM0 Index Index=64\n"
               "iolab tester get -d /dev/ttyACM0 Load1L Measured --every 100ms",
    .options =
        (const cli_option[]){
            CLI_TESTER_TARGET_OPTIONS,
            {"every", "T", "read again and again, with this pause", 0},
            {"count", "N", "read so many times; the pause is 1s unless given", 0},
            {"json", NULL, "print one JSON object for each read", 0},
            {0},
        },
    .run = get,
};

const cli_command cli_tester_set = {
    .name = "set",
    .summary = "Write a function's values, and print those now in force",
    .operands = "FUNCTION [NAME=VALUE]...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .details = "`iolab tester functions` lists them. Names match in any letter case.",
    .example = "iolab tester set -d /dev/ttyACM0 Index Index=64 Type=StringT Text=\"cell 7\"\n"
               "iolab tester set -d /dev/ttyACM0 WrongChecksum Count=2 State=OPERATE",
    .options = (const cli_option[]){CLI_TESTER_TARGET_OPTIONS, CLI_TESTER_JSON_OPTION, {0}},
    .run = set,
};
