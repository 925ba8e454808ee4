#include "cli/run.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/file.h"
#include "host/script/language.h"
#include "host/script/vocabulary.h"

cli_status cli_run_check(const iol_script *script, const char *path, bool as_json) {
    size_t commands = iol_script_command_count(script);
    cli_status status = iol_script_mistake_at(script, 0) ? CLI_FAILED : CLI_DONE;
    if (as_json) {
        return cli_print_json(json_pack("{sI so}", "commands", (json_int_t)commands, "mistakes",
                                        iol_script_mistakes_json(script)),
                              status);
    }
    size_t count = 0;
    for (const iol_script_mistake *mistake; (mistake = iol_script_mistake_at(script, count));
         count++) {
        cli_printf("%s:%u: %s\n", path, mistake->line, mistake->message);
    }
    printf("%zu command%s, %zu mistake%s\n", commands, commands == 1 ? "" : "s", count,
           count == 1 ? "" : "s");
    return status;
}

cli_status cli_run_compile(const iol_script *script, const char *output_path, bool as_json) {
    iol_error error;
    iol_output output = {0};
    size_t size = 0;
    uint8_t *octets = iol_script_compile(script, &size, &error);
    bool is_saved = octets && iol_output_open(&output, output_path, &error);
    if (is_saved) {
        fwrite(octets, 1, size, output.stream);
        is_saved = iol_output_commit(&output, &error);
    }
    free(octets);
    if (!is_saved) {
        return cli_fail(&error);
    }
    return as_json ? cli_print_json(json_pack("{sI}", "octets", (json_int_t)size), CLI_DONE)
                   : CLI_DONE;
}

static const char *text_of(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static void print_element(const json_t *element) {
    printf("%s\n\n%s\n\n", text_of(element, "template"), text_of(element, "help"));
    size_t i = 0;
    const json_t *attribute = NULL;
    json_array_foreach(json_object_get(element, "attributes"), i, attribute) {
        bool is_needed = json_is_true(json_object_get(attribute, "required"));
        printf("  %-20s %s%s\n  %-20s %s\n", text_of(attribute, "name"),
               is_needed ? "Needed. " : "", text_of(attribute, "help"), "",
               text_of(attribute, "limits"));
    }
}

static void print_templates(const json_t *elements) {
    const char *group = "";
    size_t i = 0;
    const json_t *element = NULL;
    json_array_foreach(elements, i, element) {
        if (strcmp(group, text_of(element, "group")) != 0) {
            group = text_of(element, "group");
            printf("%s<!-- %s -->\n", i > 0 ? "\n" : "", group);
        }
        puts(text_of(element, "template"));
    }
}

static json_t *find_element(const json_t *elements, const char *name) {
    size_t i = 0;
    json_t *element = NULL;
    json_array_foreach(elements, i, element) {
        if (strcmp(text_of(element, "name"), name) == 0) {
            break;
        }
    }
    return element;
}

cli_status cli_run_list(const char *name, bool as_json) {
    iol_error error;
    iol_element wanted;
    if (name && !iol_element_find(name, &wanted)) {
        iol_error_set(&error, IOL_ERROR_INPUT, "there is no command '%s'; --list shows all", name);
        return cli_fail(&error);
    }
    json_t *language = iol_script_language_json();
    json_t *elements = json_object_get(language, "elements");
    json_t *shown = name ? find_element(elements, wanted.name) : language;
    cli_status status = CLI_DONE;
    if (as_json || !shown) {
        status = cli_print_json(json_incref(shown), CLI_DONE);
    } else if (name) {
        print_element(shown);
    } else {
        print_templates(elements);
    }
    json_decref(language);
    return status;
}
