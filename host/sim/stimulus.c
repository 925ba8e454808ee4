#include "host/sim/stimulus.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/error.h"
#include "host/base/parse.h"

#define WAVEFORM_TEXT_SIZE 128

void iol_stimulus_init(iol_stimulus *stimulus, const iol_iodd *iodd, const iol_iodd_state *state) {
    *stimulus = (iol_stimulus){.iodd = iodd, .state = state};
    if (iodd->pd_in) {
        memcpy(stimulus->image, iodd->pd_in->default_octets, iodd->pd_in->length);
    }
}

void iol_stimulus_free(iol_stimulus *stimulus) {
    free(stimulus->playback.rows);
    stimulus->playback = (iol_playback){0};
}

bool iol_stimulus_has_inputs(const iol_stimulus *stimulus, iol_error *error) {
    return stimulus->iodd->pd_in ||
           iol_fail_input(error, "%s has no process data in", stimulus->iodd->device_name);
}

void iol_stimulus_mark(const iol_iodd_variable *layout, uint8_t subindex, uint8_t *mask) {
    const iol_iodd_item *item = subindex ? iol_iodd_item_at(layout, subindex) : NULL;
    unsigned first = item ? item->bit_offset : 0;
    unsigned end = item ? first + item->type.bits : 8U * layout->length;
    for (unsigned bit = first; bit < end; bit++) {
        mask[layout->length - 1 - bit / 8] |= (uint8_t)(1U << bit % 8);
    }
}

static bool is_waveform(const char *text) {
    return strncasecmp(text, "ramp:", 5) == 0 || strncasecmp(text, "sine:", 5) == 0;
}

static bool parse_waveform(const char *text, iol_waveform *waveform, iol_error *error) {
    char copy[WAVEFORM_TEXT_SIZE] = "";
    if (strlen(text) < sizeof copy) {
        memcpy(copy, text, strlen(text) + 1);
    }
    char *rest = copy;
    const char *shape = strsep(&rest, ":");
    const char *from = strsep(&rest, ":");
    const char *to = strsep(&rest, ":");
    if (!rest) {
        return iol_fail_input(error, "\"%s\" is not ramp:FROM:TO:PERIOD or sine:MIN:MAX:PERIOD",
                              text);
    }
    waveform->sine = strcasecmp(shape, "sine") == 0;
    return iol_parse_real(from, &waveform->from, error) &&
           iol_parse_real(to, &waveform->to, error) &&
           iol_parse_duration(rest, &waveform->period_ns, error) &&
           (waveform->period_ns > 0 || iol_fail_input(error, "the period of \"%s\" is 0", text));
}

void iol_stimulus_release(iol_stimulus *stimulus, const iol_iodd_variable *layout,
                          uint8_t subindex) {
    for (size_t i = stimulus->waveform_count; i-- > 0;) {
        if (subindex == 0 || stimulus->waveforms[i].subindex == subindex) {
            stimulus->waveforms[i] = stimulus->waveforms[--stimulus->waveform_count];
        }
    }
    uint8_t bits[IOL_MAX_PD] = {0};
    iol_stimulus_mark(layout, subindex, bits);
    for (size_t i = 0; i < IOL_MAX_PD; i++) {
        stimulus->playback.mask[i] &= (uint8_t)~bits[i];
    }
}

bool iol_stimulus_set(iol_stimulus *stimulus, const char *item, const char *value,
                      iol_error *error) {
    iol_iodd_parameter target = {0};
    if (!iol_stimulus_has_inputs(stimulus, error) ||
        (item &&
         !iol_iodd_find_item(stimulus->iodd->pd_in, item, stimulus->state, &target, error))) {
        return false;
    }
    const iol_iodd_variable *layout = iol_iodd_layout(stimulus->iodd->pd_in, stimulus->state);
    if (!is_waveform(value)) {
        if (!iol_iodd_set(layout, target.subindex, value, stimulus->state, stimulus->image,
                          error)) {
            return false;
        }
        iol_stimulus_release(stimulus, layout, target.subindex);
        return true;
    }
    iol_waveform waveform = {.layout = layout, .subindex = target.subindex};
    if (stimulus->waveform_count == IOL_MAX_WAVEFORMS) {
        return iol_fail_input(error, "at most %d inputs can follow signals", IOL_MAX_WAVEFORMS);
    }
    if (!parse_waveform(value, &waveform, error) ||
        !iol_iodd_set_number(layout, target.subindex, waveform.from, stimulus->state,
                             stimulus->image, error)) {
        return false;
    }
    iol_stimulus_release(stimulus, layout, target.subindex);
    stimulus->waveforms[stimulus->waveform_count++] = waveform;
    return true;
}

static double level_at(const iol_waveform *waveform, uint64_t now_ns) {
    double phase = (double)(now_ns % waveform->period_ns) / (double)waveform->period_ns;
    double share = waveform->sine ? (1 + sin(2 * M_PI * phase)) / 2 : phase;
    return waveform->from + share * (waveform->to - waveform->from);
}

static bool play(iol_playback *playback, uint64_t now_ns, uint8_t *image) {
    size_t before = playback->next;
    while (playback->next < playback->count && playback->rows[playback->next].time_ns <= now_ns) {
        playback->next++;
    }
    if (playback->next == before) {
        return false;
    }
    const uint8_t *row = playback->rows[playback->next - 1].image;
    for (size_t i = 0; i < IOL_MAX_PD; i++) {
        image[i] = (uint8_t)((image[i] & ~playback->mask[i]) | (row[i] & playback->mask[i]));
    }
    return true;
}

bool iol_stimulus_advance(iol_stimulus *stimulus, uint64_t now_ns) {
    for (size_t i = 0; i < stimulus->waveform_count; i++) {
        const iol_waveform *waveform = &stimulus->waveforms[i];
        if (waveform->layout == iol_iodd_layout(stimulus->iodd->pd_in, stimulus->state)) {
            iol_iodd_set_number(waveform->layout, waveform->subindex, level_at(waveform, now_ns),
                                stimulus->state, stimulus->image, NULL);
        }
    }
    return play(&stimulus->playback, now_ns, stimulus->image) || stimulus->waveform_count > 0;
}
