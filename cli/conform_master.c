#include "cli/conform.h"
#include "cli/output.h"

static iol_conform_report *suite(const void *target, const iol_conform_options *options,
                                 iol_error *error) {
    return iol_conform_master(target, options, error);
}

static cli_status run(const cli_arguments *arguments) {
    const char *plugin = cli_value(arguments, "adapter");
    iol_conform_master_target target = {0};
    iol_error error;
    if (plugin && !(target.adapter = iol_conform_load_master(plugin, &error))) {
        return cli_fail(&error);
    }
    return cli_conform_run(arguments, suite, &target);
}

static const cli_option options[] = {
    {"adapter", "FILE", "test the master stack in this plug-in", 0},
    CLI_CONFORM_OPTIONS,
    {0},
};

const cli_command cli_conform_master = {
    .name = "master",
    .summary = "Test a master: clause 9, played by the test device",
    .details = "Without --adapter, this tests iolab's own master stack. A case that the target\n"
               "cannot support is skipped.",
    .example = "iolab conform master\n"
               "iolab conform master --adapter master.so --junit report.xml",
    .options = options,
    .run = run,
};
