/* A capture in any format, through the analyzer, its renderers and the replay. The first octet has
 * the options. After "sealed", messages and replies take turns, and their checksums are mended. */
#include "core/link/m_sequence.h"
#include "host/trace/render.h"
#include "host/trace/replay.h"
#include "tests/fuzz/fuzz.h"

#define MAX_ITEMS 20000 /* a small file can stand for a great many */

enum option {
    RATE_MASK = 0x03,
    AS_ON_LINE = 0x04,
    WITH_IODD = 0x08,
    WITH_JSON = 0x10,
    WITH_REPLAY = 0x20,
    WITH_SIDES = 0x40,
};

typedef struct analysis {
    uint8_t options;
    iol_renderer renderer;
    iol_replay *replay;
} analysis;

static void take(void *user, const iol_record *record) {
    analysis *self = user;
    char text[IOL_RECORD_TEXT_SIZE];
    iol_renderer_follow(&self->renderer, record);
    iol_replay_collect(self->replay, record);
    if (record->kind == IOL_RECORD_M_SEQUENCE && record->as.m_sequence.idle) {
        return;
    }
    if (self->options & WITH_JSON) {
        fuzz_json(iol_record_json(&self->renderer, record));
    } else {
        iol_record_text(&self->renderer, record, text);
    }
}

static void add_sealed(iol_monitor *monitor, uint8_t options, fuzz_input *input) {
    for (bool is_reply = false; input->size > 0; is_reply = !is_reply) {
        uint8_t octets[IOL_MAX_M_SEQUENCE];
        size_t length = fuzz_counted(input, octets, sizeof octets);
        if (length >= (is_reply ? 1 : IOL_HEADER_LENGTH)) {
            iol_seal(octets, length, is_reply ? length - 1 : 1);
        }
        uint16_t side = is_reply ? IOL_ITEM_FROM_DEVICE : IOL_ITEM_FROM_MASTER;
        for (size_t i = 0; i < length; i++) {
            iol_item item = {.value = octets[i], .flags = options & WITH_SIDES ? side : 0};
            iol_monitor_add(monitor, &item, 1);
        }
    }
}

static void add_file(iol_monitor *monitor, uint8_t options, const fuzz_input *input) {
    iol_error error = {0};
    iol_capture_options given = {.rate = options & RATE_MASK,
                                 .polarity = options & AS_ON_LINE ? IOL_POLARITY_LINE : 0};
    iol_capture *capture = iol_capture_open_memory("x", input->data, input->size, &given, &error);
    if (!fuzz_explained(capture, &error)) {
        return;
    }
    const iol_item *items = NULL;
    size_t count = 1;
    for (size_t total = 0; count > 0 && total < MAX_ITEMS; total += count) {
        if (!fuzz_explained(iol_capture_read(capture, &items, &count, &error), &error)) {
            break;
        }
        iol_monitor_add(monitor, items, count);
    }
    iol_capture_close(capture);
}

void fuzz(fuzz_input *input) {
    analysis self = {.options = fuzz_octet(input), .replay = iol_replay_create(NULL)};
    const iol_iodd *iodd = self.options & WITH_IODD ? fuzz_sensor() : NULL;
    self.renderer.iodd = iodd;
    iol_monitor_config config = {take, &self, iodd ? &iodd->identity : NULL};
    iol_monitor *monitor = iol_monitor_create(&config, NULL);
    fuzz_check(monitor && self.replay);
    if (fuzz_begins(input, "sealed")) {
        add_sealed(monitor, self.options, input);
    } else {
        add_file(monitor, self.options, input);
    }
    iol_monitor_finish(monitor);
    fuzz_json(iol_monitor_summary_json(iol_monitor_summarize(monitor)));
    for (iol_side side = 0; (self.options & WITH_REPLAY) && side <= IOL_SIDE_DEVICE; side++) {
        iol_replay_result result;
        iol_error error = {0};
        fuzz_explained(iol_replay_run(self.replay, side, &result, &error), &error);
    }
    iol_monitor_destroy(monitor);
    iol_replay_destroy(self.replay);
}
