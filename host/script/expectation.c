/* Comparing what a script expects with what is seen, over time. */
#include "host/script/runner.h"

void iol_sight_add(iol_sight *sight, unsigned key, int64_t number, const uint8_t *octets) {
    if (sight->count < IOL_MAX_READINGS) {
        sight->readings[sight->count++] = (struct iol_reading){key, number, octets};
    }
}

static const struct iol_reading *find_reading(const iol_sight *sight, unsigned key) {
    for (size_t i = 0; i < sight->count; i++) {
        if (sight->readings[i].key == key) {
            return &sight->readings[i];
        }
    }
    return NULL;
}

static bool term_matches(const iol_term *term, const struct iol_reading *reading,
                         const iol_term *mask) {
    if (!reading || reading->number < term->low || reading->number > term->high) {
        return false;
    }
    for (int64_t i = 0; term->octets && i < term->low; i++) {
        if ((term->octets[i] ^ reading->octets[i]) & (mask ? mask->octets[i] : UINT8_MAX)) {
            return false;
        }
    }
    return true;
}

bool iol_sight_matches(const iol_sight *sight, const iol_step *step) {
    const iol_term *mask = iol_step_term(step, IOL_KEY_MASK);
    for (const iol_term *term = step->terms; term < step->terms + step->term_count; term++) {
        if (term->attribute.role == IOL_ROLE_EXPECTED && !sight->is_decided &&
            !term_matches(term, find_reading(sight, term->attribute.key), mask)) {
            return false;
        }
    }
    return !sight->is_wrong;
}

static void add_sight(iol_text *text, const iol_step *step, const iol_sight *sight, bool passed) {
    size_t start = text->length;
    for (const iol_term *term = step->terms; term < step->terms + step->term_count; term++) {
        const struct iol_reading *reading = find_reading(sight, term->attribute.key);
        if (term->attribute.role == IOL_ROLE_EXPECTED && (reading || !sight->note)) {
            iol_text_add(text, "%s", text->length == start ? " saw" : "");
            if (reading) {
                iol_attribute_add_value(&term->attribute, reading->number, reading->octets, text);
            } else {
                iol_text_add(text, " no %s", term->attribute.name);
            }
        }
    }
    if (sight->note && (text->length == start || !passed)) {
        iol_text_add(text, text->length == start ? " %s" : " (%s)", sight->note);
    }
}

static uint64_t conclude(iol_runner *runner, const iol_step *step, const iol_sight *sight,
                         bool passed) {
    const iol_progress *progress = &runner->progress;
    uint64_t now_ns = iol_runner_now_ns(runner);
    iol_text text = {0};
    iol_text_add_step(&text, step);
    iol_text_add(&text, ":");
    add_sight(&text, step, sight, passed);
    uint64_t took_ns = (passed ? progress->held_since_ns : now_ns) - progress->began_ns;
    if (took_ns > 0) {
        iol_text_add(&text, ", after ");
        iol_text_add_duration(&text, took_ns);
    }
    if (passed) {
        iol_log(runner, step, "ok: %s", text.characters);
    } else {
        iol_log_failure(runner, step, "%s", text.characters);
    }
    return IOL_STEP_OVER;
}

uint64_t iol_expectation_weigh(iol_runner *runner, const iol_step *step, const iol_sight *sight,
                               uint64_t interval_ns) {
    iol_progress *progress = &runner->progress;
    uint64_t now_ns = iol_runner_now_ns(runner);
    bool matches = iol_sight_matches(sight, step);
    if (matches && !progress->holds && !sight->is_late) {
        progress->holds = true;
        progress->held_since_ns = now_ns;
    }
    uint64_t end_ns = progress->holds
                          ? progress->held_since_ns + iol_step_duration_ns(step, IOL_KEY_FOR, 0)
                          : progress->began_ns + iol_step_duration_ns(step, IOL_KEY_WITHIN, 0);
    if (now_ns >= end_ns || (progress->holds && !matches)) {
        return conclude(runner, step, sight, progress->holds && matches);
    }
    return end_ns - now_ns < interval_ns ? end_ns : now_ns + interval_ns;
}
