#include "cli/ecat_diag.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/iodd.h"
#include "cli/output.h"
#include "host/base/file.h"
#include "host/base/parse.h"

static bool is_file(const char *operand) {
    return strcmp(operand, "-") == 0 || strpbrk(operand, "./") || access(operand, F_OK) == 0;
}

static bool add_file(const cli_arguments *arguments, const char *path, iol_ecat_dump *dump,
                     iol_error *error) {
    if (!cli_has(arguments, "binary")) {
        return iol_ecat_dump_add_file(dump, path, error);
    }
    size_t size = 0;
    char *content =
        iol_file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, IOL_MEGABYTE, &size, error);
    bool added = content && (iol_ecat_dump_add_octets(dump, (uint8_t *)content, size, error) ||
                             iol_fail_in(error, "%s", path));
    free(content);
    return added;
}

static bool add_each(const cli_arguments *arguments, iol_ecat_dump *dump, iol_error *error) {
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *operand = arguments->operands[i];
        bool added = cli_has(arguments, "binary") || is_file(operand)
                         ? add_file(arguments, operand, dump, error)
                         : iol_ecat_dump_add_line(dump, operand, error);
        if (!added) {
            return false;
        }
    }
    return true;
}

/* Whether the operands are the pieces of one message, as when its hex was not quoted. */
static bool are_pieces(const cli_arguments *arguments) {
    bool any_short = false;
    bool all_files = true;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *operand = arguments->operands[i];
        size_t length = 0;
        uint8_t octets[IOL_ECAT_HEADER_LENGTH - 1];
        any_short |= iol_parse_octets(operand, octets, sizeof octets, &length, NULL);
        all_files &= is_file(operand);
    }
    return any_short && !all_files;
}

static bool add_joined(const cli_arguments *arguments, iol_ecat_dump *dump, iol_error *error) {
    size_t size = 1;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        size += strlen(arguments->operands[i]) + 1;
    }
    char *line = iol_arena_alloc(&dump->arena, size, 1);
    if (!line) {
        return iol_fail_memory(error);
    }
    char *end = line;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        end = stpcpy(stpcpy(end, arguments->operands[i]), " ");
    }
    return iol_ecat_dump_add_line(dump, line, error);
}

static bool add_input(const cli_arguments *arguments, iol_ecat_dump *dump, iol_error *error) {
    if (cli_has(arguments, "encode")) {
        return arguments->operand_count == 0
                   ? cli_ecat_encode(arguments, dump, error)
                   : iol_fail_input(error, "unexpected \"%s\"", arguments->operands[0]);
    }
    if (arguments->operand_count == 0) {
        return isatty(STDIN_FILENO) ? iol_fail_input(error, "expected HEX or FILE")
                                    : add_file(arguments, "-", dump, error);
    }
    bool one_message =
        arguments->operand_count > 1 && !cli_has(arguments, "binary") && are_pieces(arguments);
    return one_message ? add_joined(arguments, dump, error) : add_each(arguments, dump, error);
}

static bool read_dump(const cli_arguments *arguments, iol_ecat_dump *dump, iol_error *error) {
    if (!add_input(arguments, dump, error)) {
        return false;
    }
    const char *newest_text = cli_value(arguments, "newest");
    uint64_t newest = 0;
    if (newest_text && !(iol_parse_unsigned(newest_text, UINT8_MAX, &newest, error) &&
                         iol_ecat_dump_set_newest(dump, (uint8_t)newest, error))) {
        return iol_fail_in(error, "--newest");
    }
    dump->is_history |= cli_has(arguments, "history");
    return iol_ecat_dump_order(dump, error);
}

static bool check_needs(const cli_arguments *arguments, iol_error *error) {
    static const struct {
        const char *option;
        const char *needed;
    } needs[] = {{"device", "esi"},   {"revision", "esi"},     {"code-type", "encode"},
                 {"code", "encode"},  {"type", "encode"},      {"time", "encode"},
                 {"local", "encode"}, {"parameter", "encode"}, {"text-id", "encode"},
                 {"length", "encode"}};
    for (size_t i = 0; i < IOL_COUNT(needs); i++) {
        if (cli_has(arguments, needs[i].option) && !cli_has(arguments, needs[i].needed)) {
            return iol_fail_input(error, "--%s needs --%s", needs[i].option, needs[i].needed);
        }
    }
    return true;
}

typedef struct library {
    iol_esi *esi;
    iol_iodd *iodd;
    iol_ecat_event_layout layout;
    iol_ecat_sources sources;
} library;

static iol_esi *load_esi(const cli_arguments *arguments, const char *path, iol_error *error) {
    iol_esi_choice choice = {cli_value(arguments, "lang"), cli_value(arguments, "device"),
                             cli_value(arguments, "revision")};
    iol_esi *esi = iol_esi_load(path, &choice, error);
    if (esi && choice.language && !iol_esi_has_language(esi)) {
        cli_warn("%s has no texts in the language \"%s\"", path, choice.language);
    }
    return esi;
}

static bool load_library(const cli_arguments *arguments, library *loaded, iol_error *error) {
    const char *esi = cli_value(arguments, "esi");
    const char *iodd = cli_value(arguments, "iodd");
    const char *layout = cli_value(arguments, "event");
    if (layout && !iol_ecat_parse_layout(layout, &loaded->layout, error)) {
        return iol_fail_in(error, "--event");
    }
    loaded->esi = esi ? load_esi(arguments, esi, error) : NULL;
    if (esi && !loaded->esi) {
        return false;
    }
    loaded->iodd = iodd ? cli_load_iodd(iodd, arguments, error) : NULL;
    loaded->sources =
        (iol_ecat_sources){loaded->esi, loaded->iodd, layout ? &loaded->layout : NULL};
    return !iodd || loaded->iodd;
}

/* Prints the messages, or appends them to `list` if there is one. */
static bool show_messages(const iol_ecat_dump *dump, const iol_ecat_sources *sources, json_t *list,
                          iol_error *error) {
    bool shown = true;
    for (size_t i = 0; shown && i < dump->count; i++) {
        iol_ecat_reading reading;
        shown = iol_ecat_read(&dump->slots[i], sources, &reading, error);
        uint16_t text_id = reading.message.text_id;
        if (shown && sources->esi && text_id != IOL_ECAT_NO_TEXT && reading.wording_count == 0) {
            cli_warn("the ESI file has no text %u (0x%04X) for this device", text_id, text_id);
        }
        if (shown && list) {
            shown = json_array_append_new(list, cli_ecat_message_json(dump, &reading)) == 0 ||
                    iol_fail_memory(error);
        } else if (shown) {
            cli_ecat_print_message(dump, &reading);
        }
        iol_ecat_reading_free(&reading);
    }
    return shown;
}

static cli_status show_json(const iol_ecat_dump *dump, const iol_ecat_sources *sources) {
    iol_error error;
    json_t *list = json_array();
    if (list && !show_messages(dump, sources, list, &error)) {
        json_decref(list);
        return cli_fail(&error);
    }
    json_t *object = dump->is_history ? cli_ecat_history_json(dump, json_incref(list))
                                      : json_incref(json_array_get(list, 0));
    json_decref(list);
    return cli_print_json(object, CLI_DONE);
}

static cli_status show(const cli_arguments *arguments, const iol_ecat_dump *dump,
                       const iol_ecat_sources *sources) {
    if (cli_has(arguments, "json")) {
        return show_json(dump, sources);
    }
    if (cli_has(arguments, "encode") && dump->count > 0) {
        for (size_t i = 0; i < dump->slots[0].length; i++) {
            printf("%02x", dump->slots[0].octets[i]);
        }
        putchar('\n');
        return CLI_DONE;
    }
    if (dump->is_history) {
        cli_ecat_print_history(dump);
    }
    iol_error error;
    return show_messages(dump, sources, NULL, &error) ? CLI_DONE : cli_fail(&error);
}

static cli_status run(const cli_arguments *arguments) {
    iol_error error;
    iol_ecat_dump dump = {0};
    library loaded = {0};
    bool ready = check_needs(arguments, &error) && read_dump(arguments, &dump, &error) &&
                 load_library(arguments, &loaded, &error);
    cli_status status = ready ? show(arguments, &dump, &loaded.sources) : cli_fail(&error);
    iol_iodd_free(loaded.iodd);
    iol_esi_free(loaded.esi);
    iol_ecat_dump_free(&dump);
    return status;
}

static const cli_option options[] = {
    {"esi", "FILE", "the slave's ESI file, for the texts", 0},
    {"lang", "CODE", "the language of texts, such as de; English by default", 0},
    {"device", "NAME", "only the texts of this type name or product code", 0},
    {"revision", "NUMBER", "only the texts of this RevisionNo", 0},
    {"event", "ORDER", "the parameters are an IO-Link event: port,code,qualifier", 0},
    {"iodd", "IODD", "name a vendor's own events from this description", 0},
    {"newest", "SUBINDEX", "the newest message of the ring; the first is 6", 0},
    {"history", NULL, "print a list even for one message", 0},
    {"binary", NULL, "the files hold octets, not hex", 0},
    {"json", NULL, "print one JSON object", 0},
    {"encode", NULL, "make a message from these options, and print its hex:", 0},
    {"code-type", "TYPE", "manufacturer (default), emergency, profile, or 16 bits", 0},
    {"code", "NUMBER", "the code", 0},
    {"type", "TYPE", "info (default), warning or error", 0},
    {"text-id", "NUMBER", "the text in the ESI file", 0},
    {"time", "TIME", "nanoseconds, or 2017-10-10-05:20:39.893", 0},
    {"local", NULL, "the time is of the slave's own clock", 0},
    {"parameter", "TYPE:VALUE", "such as UINT8:3 or ASCII:text; once for each", 'p'},
    {"length", "OCTETS", "fill with zeros up to this length", 0},
    {0},
};

const cli_command cli_ecat_diag = {
    .name = "ecat-diag",
    .summary = "Decode or encode messages of an EtherCAT diagnosis history (0x10F3)",
    .operands = "[HEX|FILE]...",
    .max_operands = CLI_ANY_NUMBER,
    .details = "A file, or standard input, has one message a line, or rows such as\n"
               "\"10F3:06 HEX\" and \"10F3:02 7\". A history is printed oldest first.",
    .example = "iolab ecat-diag 90e230750002a861c86f619214d1c8070200060300d204\n"
               "iolab ecat-diag history.txt --esi Beckhoff-EP6xxx.xml --lang de\n"
               "iolab ecat-diag --encode --type error --text-id 1 -p UINT8:2 -p ASCII:hot",
    .options = options,
    .run = run,
};
