#include "cli/iodd.h"

#include "cli/commands.h"
#include "cli/output.h"

#define MAX_WARNINGS 5

iol_iodd *cli_load_iodd(const char *path, const cli_arguments *arguments, iol_error *error) {
    iol_iodd *iodd = iol_iodd_load(path, cli_value(arguments, "lang"), error);
    size_t count = iodd ? iodd->finding_count : 0;
    for (size_t i = 0; i < count && i < MAX_WARNINGS; i++) {
        const iol_iodd_finding *finding = &iodd->findings[i];
        if (finding->line != 0) {
            cli_warn("%s:%u: %s", finding->file, finding->line, finding->message);
        } else {
            cli_warn("%s: %s", finding->file, finding->message);
        }
    }
    if (count > MAX_WARNINGS) {
        cli_warn("and %zu more, which `iolab iodd check` lists", count - MAX_WARNINGS);
    }
    return iodd;
}

int cli_text_width(const char *text) {
    int width = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at != '\0'; at++) {
        bool continues = (*at & 0xC0) == 0x80;
        bool east_asian = *at >= 0xE3 && *at <= 0xED;
        width += continues ? 0 : east_asian ? 2 : 1;
    }
    return width;
}

void cli_print_padded(const char *text, int width) {
    int missing = width - cli_text_width(text);
    cli_printf("%s%*s", text, missing > 0 ? missing : 0, "");
}

static const cli_command *const subcommands[] = {
    &cli_iodd_info, &cli_iodd_check, &cli_iodd_decode, &cli_iodd_encode, &cli_iodd_gen_c, NULL,
};

const cli_command cli_iodd = {
    .name = "iodd",
    .summary = "Read and check device descriptions, and code their values",
    .details = "An IODD is the XML file, the vendor's zip, or its folder.",
    .example = "iolab iodd info sensor-IODD1.1.zip\n"
               "iolab iodd decode sensor-IODD1.1.zip --pd-in 02ee00d70001",
    .subcommands = subcommands,
};
