#include "host/script/language.h"

#include <inttypes.h>

#include "host/base/json.h"
#include "host/script/vocabulary.h"

#define SAMPLE_INDEX 64
#define SAMPLE_ATTRIBUTES 2

static void add_sample(iol_text *text, const iol_attribute *attribute) {
    iol_text_add(text, " %s=\"", attribute->name);
    if (attribute->role == IOL_ROLE_ASKED) {
        /* A read names it and no more. */
    } else if (attribute->format == IOL_FORMAT_CHOICE) {
        iol_text_add(text, "%s", attribute->choices[attribute->choices[1].name != NULL].name);
    } else if (attribute->format == IOL_FORMAT_FLAG) {
        iol_text_add(text, "true");
    } else if (attribute->format == IOL_FORMAT_DURATION ||
               attribute->format == IOL_FORMAT_CYCLE_TIME) {
        iol_text_add(text, "10ms");
    } else if (attribute->format == IOL_FORMAT_OCTETS) {
        iol_text_add(text, "00 40 00");
    } else if (attribute->format != IOL_FORMAT_TEXT) {
        int64_t number = attribute->key == IOL_VAL_INDEX ? SAMPLE_INDEX : 1;
        iol_text_add(text, "%" PRId64, number > attribute->min ? number : attribute->min);
    }
    iol_text_add(text, "\"");
}

/* What is needed, filled up with what comes first. */
static void add_template(iol_text *text, const iol_element *element) {
    if (element->example) {
        iol_text_add(text, "%s", element->example);
        return;
    }
    iol_text_add(text, "<%s", element->name);
    size_t count = 0;
    bool expects = false;
    for (size_t i = 0; i < element->attribute_count; i++) {
        const iol_attribute *attribute = &element->attributes[i];
        bool fills_up = element->form == IOL_FORM_WRITE && count < SAMPLE_ATTRIBUTES &&
                        attribute->key < IOL_VAL_END && attribute->key != IOL_VAL_AFTER &&
                        attribute->key != IOL_VAL_ONE_IN;
        bool is_first_expected = attribute->role == IOL_ROLE_EXPECTED && !expects;
        if (attribute->role == IOL_ROLE_NEEDED || fills_up || is_first_expected) {
            add_sample(text, attribute);
            expects |= is_first_expected;
            count = attribute->key == IOL_VAL_COUNT ? SAMPLE_ATTRIBUTES : count + 1;
        }
    }
    iol_text_add(text, "/>");
}

static json_t *attribute_json(const iol_attribute *attribute) {
    bool is_asked = attribute->role == IOL_ROLE_ASKED;
    bool is_flag = attribute->format == IOL_FORMAT_FLAG && !is_asked;
    json_t *values = is_flag ? json_pack("[ss]", "true", "false") : json_array();
    for (const iol_tester_choice *choice = attribute->choices; choice->name && !is_asked;
         choice++) {
        values = iol_json_append(values, json_string(choice->name));
    }
    iol_text limits = {0};
    if (is_asked) {
        iol_text_add(&limits, "empty, to read only this");
    } else {
        iol_attribute_add_limits(attribute, &limits);
    }
    return json_pack("{ss ss sb ss so}", "name", attribute->name, "help", attribute->help,
                     "required", attribute->role == IOL_ROLE_NEEDED, "limits", limits.characters,
                     "values", values);
}

static json_t *element_json(const iol_element *element) {
    char spellings[IOL_MAX_SPELLINGS][IOL_NAME_SIZE];
    size_t count = iol_element_spellings(element, spellings);
    json_t *aliases = json_array();
    for (size_t i = 1; i < count; i++) {
        aliases = iol_json_append(aliases, json_string(spellings[i]));
    }
    json_t *attributes = json_array();
    for (size_t i = 0; i < element->attribute_count; i++) {
        attributes = iol_json_append(attributes, attribute_json(&element->attributes[i]));
    }
    iol_text sample = {0};
    add_template(&sample, element);
    return json_pack("{ss so ss ss ss sb sb so}", "name", element->name, "aliases", aliases,
                     "group", element->group, "help", element->help, "template", sample.characters,
                     "container", iol_element_is_container(element), "needsMaster",
                     iol_action_needs_master(element->action), "attributes", attributes);
}

json_t *iol_script_language_json(void) {
    json_t *elements = json_array();
    iol_element element;
    for (size_t cursor = 0; iol_element_next(&cursor, &element);) {
        elements = iol_json_append(elements, element_json(&element));
    }
    return json_pack("{so}", "elements", elements);
}

json_t *iol_script_mistakes_json(const iol_script *script) {
    json_t *mistakes = json_array();
    const iol_script_mistake *mistake = NULL;
    for (size_t i = 0; (mistake = iol_script_mistake_at(script, i)); i++) {
        mistakes = iol_json_append(mistakes,
                                   json_pack("{si ss ss*}", "line", (int)mistake->line, "message",
                                             mistake->message, "suggestion", mistake->suggestion));
    }
    return mistakes;
}

static json_t *case_json(const iol_script_case *result) {
    return json_pack("{ss si ss sI sI sI ss*}", "name", result->name, "line", (int)result->line,
                     "outcome", iol_case_outcome_name(result->outcome), "runs",
                     (json_int_t)result->runs, "failures", (json_int_t)result->failures,
                     "durationMs", (json_int_t)(result->duration_ns / IOL_MILLISECOND), "message",
                     result->message);
}

json_t *iol_runner_report_json(iol_runner *runner) {
    json_t *cases = json_array();
    const iol_script_case *result = NULL;
    for (size_t i = 0; (result = iol_runner_case_at(runner, i)); i++) {
        cases = iol_json_append(cases, case_json(result));
    }
    const iol_run_report *report = iol_runner_report(runner);
    return json_pack("{ss si sI sI sI sI so}", "state", iol_run_state_name(report->state), "line",
                     (int)report->line, "elapsedMs",
                     (json_int_t)(report->elapsed_ns / IOL_MILLISECOND), "passed",
                     (json_int_t)report->passed, "failed", (json_int_t)report->failed, "skipped",
                     (json_int_t)report->skipped, "cases", cases);
}
