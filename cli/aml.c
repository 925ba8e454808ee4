#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <iolab/aml.h>

#include "cli/commands.h"
#include "cli/output.h"
#include "host/aml/batch.h"
#include "host/aml/options.h"
#include "host/base/parse.h"
#include "host/base/utf8.h"
#include "host/iodd/package.h"

#define ERASE_LINE "\r\033[K"

typedef struct tally {
    bool json;
    bool shows_progress;
    size_t converted;
    size_t failed;
    size_t skipped;
    cli_status status;
    json_t *files;
    json_t *warnings;
} tally;

static void erase_progress(const tally *run) {
    if (run->shows_progress) {
        fputs(ERASE_LINE, stderr);
    }
}

/* File names need not be UTF-8. */
static json_t *json_text(const char *text) {
    char *repaired = text ? malloc(2 * strlen(text) + 1) : NULL;
    json_t *string =
        repaired ? json_string(iol_utf8_repair((const uint8_t *)text, strlen(text), repaired))
                 : NULL;
    free(repaired);
    return string;
}

static void append(json_t **array, json_t *value) {
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL; /* which is told as a lack of memory at the end */
    }
}

static void on_message(void *user, iol_aml_level level, const char *message) {
    tally *run = user;
    erase_progress(run);
    if (level == IOL_AML_WARNING) {
        cli_warn("%s", message);
        append(&run->warnings, json_text(message));
    } else if (level == IOL_AML_ERROR) {
        iol_error error;
        iol_fail_input(&error, "%s", message);
        cli_fail(&error);
    }
}

static bool on_step(void *user, const iol_aml_step *step) {
    tally *run = user;
    erase_progress(run);
    run->converted += step->target != NULL;
    run->failed += step->error != NULL;
    run->skipped += !step->target && !step->error;
    if (step->error) {
        cli_status status = cli_fail(step->error);
        run->status = status > run->status ? status : run->status;
    } else if (step->target && !run->json) {
        cli_printf("%s\n", step->target);
    }
    append(&run->files, json_pack("{so so* so*}", "source", json_text(step->source), "output",
                                  json_text(step->target), "error",
                                  json_text(step->error ? step->error->message : NULL)));
    if (run->shows_progress) {
        fflush(stdout);
        fprintf(stderr, "%zu of %zu files", step->file_number, step->file_count);
    }
    return true;
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool names_file(const char *output) {
    return iol_package_has_suffix(output, ".aml") || iol_package_has_suffix(output, ".amlx");
}

static bool print_string(iol_aml_converter *converter, const char *input, iol_error *error) {
    iol_aml_document *document = iol_aml_convert(converter, input, error);
    size_t size = 0;
    char *text = document ? iol_aml_to_string(document, &size, error) : NULL;
    bool made = text != NULL;
    if (made) {
        fwrite(text, 1, size, stdout);
    }
    free(text);
    iol_aml_free_document(document);
    return made;
}

/* For the caller to free. "ZIP/NAME" is beside its zip. */
static char *path_beside(const char *input, const char *name, const char *suffix) {
    const char *zip = access(input, F_OK) == 0 ? NULL : strcasestr(input, ".zip/");
    const char *slash = memrchr(input, '/', zip ? (size_t)(zip - input) : strlen(input));
    int length = slash ? (int)(slash + 1 - input) : 0;
    char *path = NULL;
    return asprintf(&path, "%.*s%s%s", length, input, name, suffix) < 0 ? NULL : path;
}

static void convert_one(iol_aml_converter *converter, const char *input, const char *output,
                        const char *suffix, tally *run) {
    iol_error error;
    iol_aml_document *document = iol_aml_convert(converter, input, &error);
    char *beside = document && !output ? path_beside(input, iol_aml_name(document), suffix) : NULL;
    const char *target = output ? output : beside;
    bool saved =
        document && (target ? iol_aml_save(document, target, &error) : iol_fail_memory(&error));
    on_step(run, &(iol_aml_step){1, 1, input, saved ? target : NULL, saved ? NULL : &error});
    free(beside);
    iol_aml_free_document(document);
}

static bool convert_all(iol_aml_converter *converter, const char *input, const char *folder,
                        const char *suffix, tally *run, iol_error *error) {
    run->shows_progress = isatty(STDERR_FILENO);
    bool listed = iol_aml_convert_all(converter, input, folder, suffix, on_step, run, error);
    erase_progress(run);
    if (listed && run->converted + run->failed == 0) {
        return iol_fail_input(error, "%s: holds no device description", input);
    }
    if (listed && !run->json) {
        fflush(stdout);
        fprintf(stderr, "%zu converted, %zu failed, %zu skipped as no description\n",
                run->converted, run->failed, run->skipped);
    }
    return listed;
}

static bool convert(iol_aml_converter *converter, const cli_arguments *arguments, tally *run,
                    iol_error *error) {
    const char *input =
        arguments->operand_count > 0 ? arguments->operands[0] : cli_value(arguments, "input");
    const char *output = cli_value(arguments, "output");
    const char *suffix = cli_has(arguments, "plain") ? ".aml" : ".amlx";
    if (!input || (arguments->operand_count > 0 && cli_has(arguments, "input"))) {
        return iol_fail_input(error, "expected one description, zip or folder");
    }
    if (cli_has(arguments, "string")) {
        return output || run->json
                   ? iol_fail_input(error, "--string goes with neither --output nor --json")
                   : print_string(converter, input, error);
    }
    bool to_folder = output && (is_folder(output) || iol_package_has_suffix(output, "/"));
    if (to_folder || (is_folder(input) && !(output && names_file(output)))) {
        return convert_all(converter, input, output ? output : input, suffix, run, error);
    }
    if (output && !names_file(output)) {
        return iol_fail_input(error, "%s: the output must end in .aml, .amlx, or / for a folder",
                              output);
    }
    convert_one(converter, input, output, suffix, run);
    return true;
}

static bool read_options(const cli_arguments *arguments, iol_aml_options *options,
                         iol_error *error) {
    const char *caex = cli_value(arguments, cli_has(arguments, "caex") ? "caex" : "version");
    const char *epoch = getenv("SOURCE_DATE_EPOCH");
    options->skip_checks = cli_has(arguments, "novalidate");
    options->schemas = cli_value(arguments, "schemas");
    options->has_time = epoch && epoch[0] != '\0';
    if (options->has_time && !iol_parse_signed(epoch, 0, INT64_MAX, &options->time_s, error)) {
        return iol_fail_in(error, "SOURCE_DATE_EPOCH");
    }
    return !caex || iol_aml_parse_caex(caex, &options->caex, error);
}

static bool add_rules(iol_aml_converter *converter, const cli_arguments *arguments,
                      iol_error *error) {
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const cli_setting *setting = &arguments->settings[i];
        if (strcmp(setting->name, "rules") == 0 &&
            !iol_aml_add_rules(converter, setting->value, error)) {
            return false;
        }
    }
    return true;
}

/* glibc would sort through each freed node of a document a second time: a sixth of the run. */
static void tune_allocator(void) {
#ifdef M_MXFAST
    mallopt(M_MXFAST, 0);
#endif
}

static cli_status run_command(const cli_arguments *arguments) {
    tune_allocator();
    tally run = {
        .json = cli_has(arguments, "json"), .files = json_array(), .warnings = json_array()};
    iol_aml_options options = {.log = on_message, .user = &run};
    iol_error error;
    iol_aml_converter *converter =
        read_options(arguments, &options, &error) ? iol_aml_new(&options, &error) : NULL;
    if (!converter || !add_rules(converter, arguments, &error) ||
        !convert(converter, arguments, &run, &error)) {
        run.status = cli_fail(&error);
    } else if (run.json) {
        run.status = cli_print_json(
            json_pack("{sI sI sI sO sO}", "converted", (json_int_t)run.converted, "failed",
                      (json_int_t)run.failed, "skipped", (json_int_t)run.skipped, "files",
                      run.files, "warnings", run.warnings),
            run.status);
    }
    json_decref(run.files);
    json_decref(run.warnings);
    iol_aml_free(converter);
    return run.status;
}

static const cli_option options[] = {
    {"output", "PATH", "a file ending in .aml or .amlx, or a folder", 'o'},
    {"caex", "VERSION", "2.15, or 3.0 (the default)", 0},
    {"plain", NULL, "where no file is named, write .aml and not .amlx", 0},
    {"string", NULL, "print the AML", 's'},
    {"schemas", "PATH", "validate the input against this XSD, or those in this folder", 0},
    {"novalidate", NULL, "do not check the input", 'n'},
    {"rules", "FILE", "add a format from XSLT rules; may be repeated", 0},
    {"json", NULL, "print one JSON object", 0},
    {"input", "PATH", "the same as the operand, as in DD2AML", 'i'},
    {"version", "2|3", "the same as --caex, as in DD2AML", 'v'},
    {0},
};

const cli_command cli_aml = {
    .name = "aml",
    .summary = "Convert IODD, GSDML and CSP+ to AutomationML",
    .operands = "FILE|ZIP|FOLDER",
    .max_operands = 1,
    .details =
        "The content tells the format. An .amlx package holds the AML, the description, its\n"
        "language files and its pictures; beside an .aml file, these are copied. Without\n"
        "--output, the result is put beside the input.\n"
        "\n"
        "A folder is converted with its subfolders and zips, and a bad file does not stop the\n"
        "rest. The same input gives the same bytes; SOURCE_DATE_EPOCH sets the time of writing.",
    .example = "iolab aml examples/iolab-TankSensor-20261220-IODD1.1.xml -o tank.amlx\n"
               "iolab aml descriptions -o converted --caex 2.15",
    .options = options,
    .run = run_command,
};
