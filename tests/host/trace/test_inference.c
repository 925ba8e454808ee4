/* Captures of every M-sequence type that begin anywhere, lack direction or times, or are damaged.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/link/page.h"
#include "tests/host/trace/findings.h"
#include "tests/support/rig.h"

#define TRIALS 240
#define LONGEST_DAMAGE 20
#define SHORTEST_SEQUENCE 4
/* Two for each M-sequence that damage can touch, and a few for what it hides. */
#define MOST_VIOLATIONS (2 * (LONGEST_DAMAGE / SHORTEST_SEQUENCE + 1) + 4)
#define CONTENT                                                                                    \
    "isdu write 24 Application-specific Tag: \"pump station 12, left\"\n"                          \
    "event notification 0x1800\n"                                                                  \
    "isdu read 24 Application-specific Tag: \"pump station 12, left\"\n"                           \
    "isdu read 999, refused with 0x8011 (no such index)\n"

static recording tape, copy;
static findings found;

typedef struct trial {
    unsigned seed;
    iol_identity identity;
    iol_layout layout;
    size_t operating, busy; /* where idle cycles begin and end in the tape */
    uint8_t inputs[IOL_MAX_PD];
    size_t input_length;
} trial;

static uint8_t draw_length(iol_sim *sim, bool short_ones) {
    unsigned bits = 8 * iol_sim_random(sim, short_ones ? 3 : iol_sim_random(sim, 2) ? 9 : 33);
    return IOL_PD_BITS(bits);
}

static iol_identity draw_identity(iol_sim *sim, iol_identity identity, iol_layout *layout) {
    do {
        bool short_ones = iol_sim_random(sim, 2);
        identity.revision = iol_sim_random(sim, 5) ? IOL_REVISION_1_1 : IOL_REVISION_1_0;
        unsigned code = iol_sim_random(sim, 3) ? iol_sim_random(sim, 8) : 0;
        identity.capability = IOL_CAPABILITY(iol_sim_random(sim, 4), code, true);
        identity.pd_in = draw_length(sim, short_ones);
        identity.pd_out = draw_length(sim, short_ones);
    } while (!iol_operate_layout(&identity, layout));
    return identity;
}

/* Process data is often 0, or stands still, and then tells the least. */
static void idle(rig *r, iol_sim *dice, trial *t, unsigned liveliness, unsigned cycles) {
    uint8_t outputs[IOL_MAX_PD] = {0};
    for (unsigned i = 0; i < cycles; i++) {
        for (size_t j = 0; j < IOL_MAX_PD && (liveliness == 2 || (liveliness == 1 && i == 0));
             j++) {
            t->inputs[j] = (uint8_t)iol_sim_random(dice, 256);
            outputs[j] = (uint8_t)iol_sim_random(dice, 256);
        }
        iol_device_set_inputs(&r->sensor.device, t->inputs, t->input_length, true);
        iol_smi_pd_out(r->master, outputs, iol_pd_octets(t->identity.pd_out), true);
        iol_sim_run(r->sim, rig_status(r).cycle_time_us * IOL_MICROSECOND);
    }
}

static trial record_trial(iol_sim *dice, unsigned seed) {
    void *fixture;
    iol_request result;
    rig_setup(&fixture);
    rig *r = fixture;
    trial t = {.seed = seed};
    t.identity = draw_identity(dice, r->sensor.config.identity, &t.layout);
    t.input_length = iol_pd_octets(t.identity.pd_in);
    r->sensor.config.identity = t.identity;
    r->sensor.config.rate = iol_sim_random(dice, 2) ? IOL_COM2 : IOL_COM3;
    recording_start(&tape, r->wire);
    rig_start(r);
    t.operating = tape.count;
    idle(r, dice, &t, iol_sim_random(dice, 3), 12);
    t.busy = tape.count;
    idle(r, dice, &t, 0, 2);
    rig_write(r, IOL_INDEX_APPLICATION_TAG, 0, "70756d702073746174696f6e2031322c206c656674");
    iol_device_raise_event(&r->sensor.device, (iol_event){0x1800, 0x54});
    idle(r, dice, &t, 0, 20);
    rig_read(r, IOL_INDEX_APPLICATION_TAG, 0, &result);
    rig_read(r, 999, 0, &result);
    idle(r, dice, &t, 0, 200);
    rig_teardown(&fixture);
    return t;
}

static void expect(bool holds, const trial *t, unsigned losses) {
    if (!holds) {
        fputs(found.story, stderr);
        fail_msg("seed %u: %s (OD %u, PDin %u, PDout %u) with losses %u", t->seed,
                 iol_m_sequence_name((iol_m_sequence_type)t->layout.type), t->layout.od,
                 t->layout.pd_in, t->layout.pd_out, losses);
    }
}

static bool has_layout(const trial *t) {
    return memcmp(&found.summary.link.layout, &t->layout, sizeof t->layout) == 0;
}

static size_t draw_between(iol_sim *dice, size_t first, size_t end) {
    return first + iol_sim_random(dice, (uint32_t)(end - first));
}

typedef void property(iol_sim *dice, const trial *t);

static void check_seed(property *check, unsigned seed) {
    iol_sim *dice = iol_sim_create(seed, NULL);
    trial t = record_trial(dice, seed);
    check(dice, &t);
    iol_sim_destroy(dice);
}

/* Tries the seeds from 1 on, $IOLAB_MORE_TRIALS more than usual. Then come the `rare` ones, up to a
 * 0: with those, octets pass for something else by a chance of one in thousands. */
static void check_seeds(property *check, const unsigned *rare) {
    const char *more = getenv("IOLAB_MORE_TRIALS");
    unsigned long trials = TRIALS + (more ? strtoul(more, NULL, 10) : 0);
    for (unsigned seed = 1; seed <= trials; seed++) {
        check_seed(check, seed);
    }
    for (; rare && *rare != 0; rare++) {
        check_seed(check, *rare);
    }
}

static uint64_t types_seen;

static void begin_in_operate(iol_sim *dice, const trial *t) {
    types_seen |= UINT64_C(1) << t->layout.type;
    for (unsigned losses = 0; losses < EVERY_LOSS; losses++) {
        recording_degrade(&copy, &tape, draw_between(dice, t->operating, t->busy), losses);
        findings_of(&found, copy.items, copy.count, NULL);
        expect(found.rules == 0 && strcmp(found.content, CONTENT) == 0 && has_layout(t), t, losses);
        expect(memcmp(found.inputs, t->inputs, t->input_length) == 0, t, losses);
    }
}

TEST(a_capture_may_begin_anywhere_in_operate) {
    check_seeds(begin_in_operate,
                (const unsigned[]){1561, 4252, 4416, 7283, 11175, 14980, 20262, 22639, 22864, 0});
    assert_int_equal(__builtin_popcountll(types_seen), 10); /* all but TYPE_2_6 */
}

static void begin_in_startup(iol_sim *dice, const trial *t) {
    unsigned losses = t->seed % EVERY_LOSS;
    recording_degrade(&copy, &tape, draw_between(dice, 0, t->operating), losses);
    findings_of(&found, copy.items, copy.count, NULL);
    expect(found.rules == 0 && strcmp(found.content, CONTENT) == 0 && has_layout(t), t, losses);
}

TEST(a_capture_may_begin_anywhere_in_the_startup) {
    check_seeds(begin_in_startup, (const unsigned[]){53859, 72811, 0});
}

static unsigned guesses;

static void see_only_idle_cycles(iol_sim *dice, const trial *t) {
    (void)dice;
    recording_degrade(&copy, &tape, tape.count - 300, WITHOUT_DIRECTION | WITHOUT_TIMES);
    findings_of(&found, copy.items, copy.count, NULL);
    guesses += found.summary.link.source == IOL_LAYOUT_GUESSED;
    expect(has_layout(t) || found.summary.link.source == IOL_LAYOUT_GUESSED, t, 0);
    findings_of(&found, copy.items, copy.count, &t->identity);
    expect(found.rules == 0 && has_layout(t), t, 0);
}

TEST(the_expected_identity_settles_what_idle_cycles_leave_open) {
    check_seeds(see_only_idle_cycles, (const unsigned[]){2482, 3724, 4216, 5589, 18134, 21605, 0});
    assert_true(guesses > 0);
}

static void damage(iol_sim *dice, recording *items, size_t at) {
    size_t length = 1 + iol_sim_random(dice, LONGEST_DAMAGE);
    iol_item *place = &items->items[at];
    switch (iol_sim_random(dice, 3)) {
    case 0:
        place->value ^= (uint8_t)(1U << iol_sim_random(dice, 8));
        break;
    case 1:
        items->count -= length;
        memmove(place, place + length, (items->count - at) * sizeof *place);
        break;
    default:
        for (size_t i = 0; i < length; i++) {
            place[i].value = (uint8_t)iol_sim_random(dice, 256);
        }
        break;
    }
}

/* The damage lies between `first`, where the capture begins, and the first ISDU. */
static void damage_from(iol_sim *dice, const trial *t, size_t first) {
    unsigned losses = t->seed % EVERY_LOSS;
    recording_degrade(&copy, &tape, first, losses);
    size_t room = t->busy - first - LONGEST_DAMAGE - SHORTEST_SEQUENCE;
    damage(dice, &copy, draw_between(dice, 0, room));
    findings_of(&found, copy.items, copy.count, NULL);
    expect(strstr(found.content, CONTENT) && has_layout(t) &&
               found.summary.violations <= MOST_VIOLATIONS,
           t, losses);
}

static void damage_anywhere(iol_sim *dice, const trial *t) {
    damage_from(dice, t, 0);
}

TEST(what_follows_damage_is_decoded) {
    check_seeds(damage_anywhere, (const unsigned[]){817, 4219, 5356, 7924, 9625, 12222, 13223,
                                                    18549, 26551, 35021, 36387, 57256, 60055, 0});
}

static void damage_without_startup(iol_sim *dice, const trial *t) {
    size_t last = t->busy - LONGEST_DAMAGE - SHORTEST_SEQUENCE;
    damage_from(dice, t, draw_between(dice, t->operating, last));
}

TEST(the_type_is_inferred_in_spite_of_damage) {
    check_seeds(damage_without_startup,
                (const unsigned[]){2483, 12283, 13615, 15285, 18685, 23521, 23541, 33831, 0});
}

typedef struct spoiler {
    unsigned sent[2];
    unsigned spoilt;
} spoiler;

static void spoil_some(void *user, iol_side from, iol_burst *burst) {
    spoiler *self = user;
    if (++self->sent[from] % (from == IOL_SIDE_MASTER ? 7 : 5) == 0) {
        burst->octets[burst->length - 1] ^= 0x04;
        self->spoilt++;
    }
}

RIG_TEST(retries_are_counted_and_applied_once) {
    spoiler noise = {0};
    iol_request result;
    recording_start(&tape, r->wire);
    rig_start(r);
    iol_wire_set_filter(r->wire, spoil_some, &noise);
    for (unsigned i = 0; i < 10; i++) {
        assert_int_equal(rig_read(r, IOL_INDEX_SERIAL_NUMBER, 0, &result), 0);
    }
    iol_wire_set_filter(r->wire, NULL, NULL);
    iol_sim_run(r->sim, 50 * IOL_MILLISECOND);
    assert_true(noise.spoilt > 10);
    for (unsigned losses = 0; losses < EVERY_LOSS; losses++) {
        recording_degrade(&copy, &tape, 0, losses);
        findings_of(&found, copy.items, copy.count, NULL);
        assert_int_equal(found.rules, UINT64_C(1) << IOL_RULE_CHECKSUM);
        assert_int_equal(found.summary.checksum_errors, noise.spoilt);
        assert_int_equal(found.summary.retries, rig_status(r).counters.retries);
        assert_int_equal(found.summary.isdus, 10);
    }
}

TEST(random_items_are_survived_and_seldom_taken_for_traffic) {
    iol_sim *dice = iol_sim_create(5, NULL);
    for (copy.count = 0; copy.count < 40000; copy.count++) {
        copy.items[copy.count] = (iol_item){.value = (uint8_t)iol_sim_random(dice, 256)};
    }
    findings_of(&found, copy.items, copy.count, NULL);
    assert_true(found.summary.noise_octets > copy.count * 99 / 100);
    assert_false(found.saw_traffic);
    for (unsigned n = 0; n < 40; n++) {
        record_trial(dice, n);
        for (size_t i = 0; i < tape.count; i += 1 + iol_sim_random(dice, 40)) {
            tape.items[i] = (iol_item){.start_ns = iol_sim_random(dice, 2) ? INT64_MAX : INT64_MIN,
                                       .flags = (uint16_t)iol_sim_random(dice, 64),
                                       .kind = (uint8_t)iol_sim_random(dice, 5),
                                       .value = (uint8_t)iol_sim_random(dice, 256),
                                       .rate = (uint8_t)iol_sim_random(dice, 5)};
        }
        findings_of(&found, tape.items, tape.count, NULL);
        assert_true(found.summary.noise_octets < found.summary.octets);
    }
    iol_sim_destroy(dice);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_capture_may_begin_anywhere_in_operate),
        cmocka_unit_test(a_capture_may_begin_anywhere_in_the_startup),
        cmocka_unit_test(the_expected_identity_settles_what_idle_cycles_leave_open),
        cmocka_unit_test(what_follows_damage_is_decoded),
        cmocka_unit_test(the_type_is_inferred_in_spite_of_damage),
        rig_test(retries_are_counted_and_applied_once),
        cmocka_unit_test(random_items_are_survived_and_seldom_taken_for_traffic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
