#include "cli/options.h"

#include <inttypes.h>
#include <strings.h>

#include "host/base/error.h"
#include "host/base/parse.h"

bool cli_number(const cli_arguments *arguments, const char *option, uint64_t min, uint64_t max,
                uint64_t *number, iol_error *error) {
    const char *text = cli_value(arguments, option);
    return !text || (iol_parse_unsigned(text, max, number, NULL) && *number >= min) ||
           iol_fail_input(error, "--%s must be %" PRIu64 " to %" PRIu64 ", not \"%s\"", option, min,
                          max, text);
}

bool cli_duration(const cli_arguments *arguments, const char *option, uint64_t *duration_ns,
                  iol_error *error) {
    const char *text = cli_value(arguments, option);
    return !text || iol_parse_duration(text, duration_ns, error) ||
           iol_fail_in(error, "--%s", option);
}

bool cli_choose(const cli_arguments *arguments, const char *option, const char *const *words,
                unsigned *choice, iol_error *error) {
    const char *value = cli_value(arguments, option);
    if (!value) {
        return true;
    }
    for (unsigned i = 0; words[i]; i++) {
        if (strcasecmp(value, words[i]) == 0) {
            *choice = i + 1;
            return true;
        }
    }
    return words[2] ? iol_fail_input(error, "--%s must be %s, %s or %s, not \"%s\"", option,
                                     words[0], words[1], words[2], value)
                    : iol_fail_input(error, "--%s must be %s or %s, not \"%s\"", option, words[0],
                                     words[1], value);
}

bool cli_refuse_options(const cli_arguments *arguments, const char *const *names, const char *why,
                        iol_error *error) {
    for (; *names; names++) {
        if (cli_has(arguments, *names)) {
            return iol_fail_input(error, "--%s %s", *names, why);
        }
    }
    return true;
}
