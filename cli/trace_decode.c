#include <math.h>
#include <string.h>

#include "cli/iodd.h"
#include "cli/output.h"
#include "cli/trace.h"
#include "host/base/parse.h"

#define KIND(kind) (1U << (kind))
#define EVERY_KIND (KIND(IOL_RECORD_NOISE + 1) - 1)
#define CYCLIC_KINDS (KIND(IOL_RECORD_M_SEQUENCE) | KIND(IOL_RECORD_PROCESS_DATA))

typedef struct decoder {
    cli_trace_view view;
    const cli_trace_output *output;
    const iol_monitor *monitor;
    double from_s, to_s;
    bool has_index;
    uint64_t index;
    bool has_times;
    bool has_warned; /* of the wrong IODD */
} decoder;

/* The kind of that name, or of its plural. */
static unsigned kind_named(const char *name, size_t length) {
    if (length == strlen("all") && strncmp(name, "all", length) == 0) {
        return EVERY_KIND;
    }
    for (iol_record_kind kind = 0; iol_record_kind_name(kind); kind++) {
        const char *known = iol_record_kind_name(kind);
        size_t stem = strlen(known);
        if (strncmp(name, known, stem) == 0 &&
            (length == stem || (length == stem + 1 && name[stem] == 's'))) {
            return KIND(kind);
        }
    }
    return 0;
}

static bool parse_kinds(const cli_setting *setting, unsigned *kinds, iol_error *error) {
    for (const char *name = setting->value;; name++) {
        size_t length = strcspn(name, ",");
        unsigned kind = kind_named(name, length);
        if (kind == 0) {
            return iol_fail_input(error,
                                  "--%s: \"%.*s\" is not one of wake-up, state, m-sequence, page, "
                                  "isdu, event, storage, retry, pd, violation, noise, all",
                                  setting->name, (int)length, name);
        }
        *kinds |= kind;
        name += length;
        if (*name == '\0') {
            return true;
        }
    }
}

static bool read_kinds(const cli_arguments *arguments, cli_trace_view *view, iol_error *error) {
    unsigned only = cli_has(arguments, "index") ? KIND(IOL_RECORD_ISDU) : 0;
    unsigned more = 0;
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const cli_setting *setting = &arguments->settings[i];
        bool is_only = strcmp(setting->name, "only") == 0;
        if ((is_only || strcmp(setting->name, "show") == 0) &&
            !parse_kinds(setting, is_only ? &only : &more, error)) {
            return false;
        }
    }
    view->is_default = only == 0;
    view->kinds = (only != 0 ? only : EVERY_KIND & ~CYCLIC_KINDS) | more;
    return true;
}

/* Seconds as the first column has them, or a duration. */
static bool read_time(const cli_arguments *arguments, const char *name, double *seconds,
                      iol_error *error) {
    const char *text = cli_value(arguments, name);
    uint64_t duration_ns = 0;
    if (!text || iol_parse_real(text, seconds, NULL)) {
        return true;
    }
    if (!iol_parse_duration(text, &duration_ns, error)) {
        return iol_fail_in(error, "--%s", name);
    }
    *seconds = (double)duration_ns / 1e9;
    return true;
}

static bool read_settings(const cli_arguments *arguments, decoder *self, iol_error *error) {
    const char *index = cli_value(arguments, "index");
    bool json = cli_has(arguments, "json");
    bool csv = cli_has(arguments, "csv");
    if (json && csv) {
        return iol_fail_input(error, "give either --json or --csv");
    }
    self->output = json ? &cli_trace_json : csv ? &cli_trace_csv : &cli_trace_text;
    self->has_index = index != NULL;
    if (index && !iol_parse_unsigned(index, UINT16_MAX, &self->index, error)) {
        return iol_fail_in(error, "--index");
    }
    return read_kinds(arguments, &self->view, error) &&
           read_time(arguments, "from", &self->from_s, error) &&
           read_time(arguments, "to", &self->to_s, error);
}

/* Names from the wrong IODD would mislead. */
static void check_iodd(decoder *self) {
    const iol_iodd *iodd = self->view.renderer.iodd;
    const iol_monitor_summary *summary = iol_monitor_summarize(self->monitor);
    const iol_identity *seen = &summary->identity;
    if (!iodd || !summary->has_vendor_id || !summary->has_device_id) {
        return;
    }
    bool fits = seen->device_id == iodd->identity.device_id;
    for (size_t i = 0; i < iodd->additional_device_id_count; i++) {
        fits = fits || seen->device_id == iodd->additional_device_ids[i];
    }
    if (!fits || seen->vendor_id != iodd->identity.vendor_id) {
        cli_warn("the IODD is for vendor %u, device %u, but the capture has vendor %u, device %u",
                 iodd->identity.vendor_id, iodd->identity.device_id, seen->vendor_id,
                 seen->device_id);
        self->has_warned = true;
    }
}

static void take(void *user, const iol_record *record) {
    decoder *self = user;
    double seconds = (double)record->time_ns / 1e9;
    if (record->kind == IOL_RECORD_STATE && record->as.link.state > IOL_LINK_STARTUP &&
        !self->has_warned) {
        check_iodd(self);
    }
    iol_renderer_follow(&self->view.renderer, record);
    self->has_times = self->has_times || record->timed;
    if ((record->timed && (seconds < self->from_s || seconds > self->to_s)) ||
        (self->has_index && record->kind == IOL_RECORD_ISDU &&
         record->as.isdu.index != self->index)) {
        return;
    }
    self->output->take(&self->view, record);
}

static bool cannot_go_on(void *user) {
    return ((const decoder *)user)->view.out_of_memory || ferror(stdout);
}

static cli_status decode(const cli_arguments *arguments, decoder *self, iol_monitor *monitor) {
    iol_error error;
    iol_error late_error;
    const iol_monitor_summary *summary = iol_monitor_summarize(monitor);
    self->monitor = monitor;
    bool good = cli_analyze(arguments, monitor, cannot_go_on, self, &error);
    if ((good || summary->m_sequences > 0) &&
        !self->output->finish(&self->view, summary, &late_error)) {
        return cli_fail(&late_error);
    }
    if (self->view.out_of_memory) {
        good = iol_fail_memory(&error);
    }
    if (!good) {
        return cli_fail(&error);
    }
    if (!self->has_times && (cli_has(arguments, "from") || cli_has(arguments, "to"))) {
        cli_warn("the capture has no times, so --from and --to do nothing");
    }
    return cli_has(arguments, "strict") && summary->violations > 0 ? CLI_FAILED : CLI_DONE;
}

static cli_status run(const cli_arguments *arguments) {
    iol_error error;
    decoder self = {.from_s = -INFINITY, .to_s = INFINITY};
    const char *iodd_path = cli_value(arguments, "iodd");
    iol_iodd *iodd = NULL;
    if (!read_settings(arguments, &self, &error) ||
        (iodd_path && !(iodd = cli_load_iodd(iodd_path, arguments, &error)))) {
        return cli_fail(&error);
    }
    self.view.renderer.iodd = iodd;
    iol_monitor_config config = {take, &self, iodd ? &iodd->identity : NULL};
    iol_monitor *monitor = iol_monitor_create(&config, &error);
    cli_status status = monitor && self.output->open(&self.view, &error)
                            ? decode(arguments, &self, monitor)
                            : cli_fail(&error);
    self.output->close(&self.view);
    iol_monitor_destroy(monitor);
    iol_iodd_free(iodd);
    return status;
}

static const cli_option options[] = {
    {"iodd", "IODD", "show parameters, events and process data by name and unit", 0},
    {"lang", "CODE", "the language of the IODD's texts", 0},
    {"show", "KINDS", "also show these kinds: m-sequence, pd or all", 0},
    {"only", "KINDS", "show only these kinds, and every violation if that is one", 0},
    {"index", "N", "show only the ISDUs of this index", 0},
    {"from", "TIME", "show nothing before this time, in seconds or like 500ms", 0},
    {"to", "TIME", "show nothing after it", 0},
    {"json", NULL, "print one JSON object", 0},
    {"csv", NULL, "print the process data of each cycle as CSV", 0},
    {"strict", NULL, "exit with status 1 if a rule was broken", 0},
    CLI_CAPTURE_OPTIONS,
    {0},
};

const cli_command cli_trace_decode = {
    .name = "decode",
    .summary = "Show what master and device said, and who broke which rule",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .details = "Format, polarity, bit rate, direction and M-sequence types are found out.\n"
               "KINDS is a list, with commas, of wake-up, state, m-sequence, page, isdu, event,\n"
               "storage, retry, pd, violation and noise.",
    .example = "iolab trace decode capture.sr\n"
               "iolab trace decode capture.csv --only isdu,event,violation --from 2.5\n"
               "iolab trace decode capture.vcd --iodd sensor-IODD1.1.zip --csv > values.csv",
    .options = options,
    .run = run,
};
