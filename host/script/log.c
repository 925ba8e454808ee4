/* The log: one line for each thing that happens, with its time and whose clock that is. */
#include <inttypes.h>
#include <string.h>

#include "host/script/runner.h"

enum {
    MS_PER_SECOND = 1000,
    MS_PER_MINUTE = 60 * MS_PER_SECOND,
    MS_PER_HOUR = 60 * MS_PER_MINUTE,
    MS_PER_DAY = 24 * MS_PER_HOUR,
};

static void add_time(iol_text *text, uint64_t ms) {
    unsigned of_day = (unsigned)(ms % MS_PER_DAY);
    iol_text_add(text, "%02" PRIu64 "d:%02uh:%02um:%02us:%03ums", ms / MS_PER_DAY,
                 of_day / MS_PER_HOUR, of_day % MS_PER_HOUR / MS_PER_MINUTE,
                 of_day % MS_PER_MINUTE / MS_PER_SECOND, of_day % MS_PER_SECOND);
}

static void count_failure(iol_runner *runner, const iol_step *step, const char *line) {
    iol_script_case *result = &runner->cases[step->case_index];
    if (result->failures++ == 0) {
        const char *copy = iol_arena_text(&runner->arena, line, strlen(line));
        result->message = copy ? copy : "failed, and there is no memory to say why";
        iol_case_judge(runner, step->case_index);
    }
}

static void write_entry(iol_runner *runner, const iol_step *step, iol_run_entry entry,
                        const char *message) {
    iol_text text = {0};
    iol_text_add(&text, "At ");
    add_time(&text, entry.time_ms);
    iol_text_add(&text, " (%s Time), ", entry.by_device_clock ? "Device" : "Master");
    if (step) {
        entry.line = step->line;
        iol_text_add(&text, "line %u", step->line);
        if (runner->post_count > 1 && iol_action_needs_device(step->action)) {
            iol_text_add(&text, ", device %u",
                         step->device ? step->device : runner->options.device);
        }
        iol_text_add(&text, ": ");
    }
    iol_text_add(&text, "%s%s", entry.is_failure ? "FAILED: " : "", message);
    char clean[IOL_CLEAN_TEXT_SIZE];
    entry.text = iol_text_clean(&text, clean);
    if (step && entry.is_failure) {
        count_failure(runner, step, clean);
    }
    if (runner->options.log) {
        runner->options.log(runner->options.user, &entry);
    }
}

IOL_PRINTF(4, 0)
static void write_now(iol_runner *runner, const iol_step *step, bool is_failure, const char *format,
                      va_list values) {
    iol_text message = {0};
    iol_text_add_list(&message, format, values);
    iol_run_entry entry = {.time_ms = iol_runner_now_ns(runner) / IOL_MILLISECOND,
                           .is_failure = is_failure};
    write_entry(runner, step, entry, message.characters);
}

void iol_log(iol_runner *runner, const iol_step *step, const char *format, ...) {
    va_list values;
    va_start(values, format);
    write_now(runner, step, false, format, values);
    va_end(values);
}

void iol_log_failure(iol_runner *runner, const iol_step *step, const char *format, ...) {
    va_list values;
    va_start(values, format);
    write_now(runner, step, true, format, values);
    va_end(values);
}

void iol_log_from_device(iol_runner *runner, const iol_step *step, uint64_t clock_ms,
                         const char *text) {
    write_entry(runner, step, (iol_run_entry){.time_ms = clock_ms, .by_device_clock = true}, text);
}

void iol_log_refusal(iol_runner *runner, const iol_step *step, const char *cause) {
    runner->states[step - runner->script->steps].skipped = true;
    iol_log_failure(runner, step, "%s (instruction ignored from now on)", cause);
}

void iol_text_add_step(iol_text *text, const iol_step *step) {
    iol_text_add(text, "%s", step->name);
    for (const iol_term *term = step->terms; term < step->terms + step->term_count; term++) {
        const char *quote = iol_attribute_is_string(&term->attribute) ? "\"" : "";
        if (term->attribute.key != IOL_KEY_DEVICE) {
            iol_text_add(text, " %s=%s%s%s", term->attribute.name, quote, term->text, quote);
        }
    }
}

void iol_text_add_event(iol_text *text, iol_event event) {
    static const char *const types[] = {"reserved type", "notification", "warning", "error"};
    static const char *const modes[] = {" in reserved mode", "", " disappears", " appears"};
    const char *name = iol_event_name(event);
    iol_text_add(text, "%s %s 0x%04X%s%s%s",
                 event.qualifier & IOL_EVENT_FROM_MASTER ? "port" : "device",
                 types[(event.qualifier & IOL_EVENT_TYPE_MASK) / IOL_EVENT_NOTIFICATION],
                 event.code, modes[(event.qualifier & IOL_EVENT_MODE_MASK) / IOL_EVENT_SINGLE],
                 name ? ": " : "", name ? name : "");
}
