/* A bag moves with the belt under its middle. The rest of the line, which another controller would
 * run, feeds bags at random and now and then cannot take one. */
#include <stdlib.h>
#include <string.h>

#include "host/backplane/baggage.h"
#include "host/base/error.h"

#define STEP_MS 10
#define STEP_MM 10 /* 1 m/s */
#define LINE_MM (IOL_BAGGAGE_SECTIONS * IOL_BAGGAGE_SECTION_MM)
#define FEED_GAP_MM 700
#define FEED_MS 1200
#define TAKING_MS 8000
#define BLOCKED_MS 2000

struct iol_baggage_plant {
    iol_can_bus *bus;
    iol_sim *sim;
    iol_timer *timer;
    iol_baggage_picture picture;
    uint64_t feed_ns;
    uint64_t switch_ns;                     /* when `take_away` changes */
    bool is_touching[IOL_BAGGAGE_MAX_BAGS]; /* the bag before it; by bag number */
};

/* From `least_ms` to twice that. */
static uint64_t some_time_later(iol_baggage_plant *self, uint32_t least_ms) {
    return iol_sim_now_ns(self->sim) +
           (least_ms + iol_sim_random(self->sim, least_ms)) * IOL_MILLISECOND;
}

static void move_bags(iol_baggage_plant *self) {
    iol_baggage_picture *picture = &self->picture;
    for (unsigned i = 0; i < picture->bag_count; i++) {
        struct iol_baggage_bag *bag = &picture->bags[i];
        int32_t section = (bag->front_mm - IOL_BAGGAGE_BAG_MM / 2) / IOL_BAGGAGE_SECTION_MM;
        if (section < IOL_BAGGAGE_SECTIONS && !picture->sections[section].moving) {
            continue;
        }
        bool *was_touching = &self->is_touching[bag->number % IOL_BAGGAGE_MAX_BAGS];
        bool touches = i > 0 && bag->front_mm + STEP_MM > bag[-1].front_mm - IOL_BAGGAGE_BAG_MM;
        picture->crashes += touches && !*was_touching;
        bag->front_mm += touches ? 0 : STEP_MM;
        *was_touching = touches;
    }
    if (picture->bag_count > 0 && picture->bags[0].front_mm - IOL_BAGGAGE_BAG_MM >= LINE_MM) {
        memmove(picture->bags, picture->bags + 1, --picture->bag_count * sizeof picture->bags[0]);
        picture->delivered++;
    }
}

static void play_rest_of_line(iol_baggage_plant *self) {
    iol_baggage_picture *picture = &self->picture;
    uint64_t now_ns = iol_sim_now_ns(self->sim);
    if (now_ns >= self->switch_ns) {
        picture->take_away = !picture->take_away;
        self->switch_ns = some_time_later(self, picture->take_away ? TAKING_MS : BLOCKED_MS);
    }
    unsigned count = picture->bag_count;
    bool has_gap =
        count == 0 || picture->bags[count - 1].front_mm >= IOL_BAGGAGE_BAG_MM + FEED_GAP_MM;
    if (now_ns >= self->feed_ns && has_gap && count < IOL_BAGGAGE_MAX_BAGS &&
        iol_sim_module_terminal(picture->sections[0].station, IOL_BAGGAGE_ACCEPT)) {
        picture->bags[picture->bag_count++] = (struct iol_baggage_bag){.number = ++picture->fed};
        self->feed_ns = some_time_later(self, FEED_MS);
    }
}

static bool sees_bag(const iol_baggage_picture *picture, int32_t at_mm) {
    for (unsigned i = 0; i < picture->bag_count; i++) {
        int32_t front_mm = picture->bags[i].front_mm;
        if (front_mm >= at_mm && front_mm - IOL_BAGGAGE_BAG_MM <= at_mm) {
            return true;
        }
    }
    return false;
}

static void step(void *user) {
    iol_baggage_plant *self = user;
    iol_baggage_picture *picture = &self->picture;
    move_bags(self);
    play_rest_of_line(self);
    for (int32_t i = 0; i < IOL_BAGGAGE_SECTIONS; i++) {
        struct iol_baggage_section *section = &picture->sections[i];
        section->moving = iol_sim_module_terminal(section->station, IOL_BAGGAGE_MOTOR) != 0;
        section->entry_eye =
            sees_bag(picture, i * IOL_BAGGAGE_SECTION_MM + IOL_BAGGAGE_ENTRY_EYE_MM);
        section->exit_eye = sees_bag(picture, i * IOL_BAGGAGE_SECTION_MM + IOL_BAGGAGE_EXIT_EYE_MM);
        iol_sim_module_set_input(section->station, IOL_BAGGAGE_ENTRY_EYE, section->entry_eye, NULL);
        iol_sim_module_set_input(section->station, IOL_BAGGAGE_EXIT_EYE, section->exit_eye, NULL);
    }
    iol_sim_module_set_input(picture->sections[IOL_BAGGAGE_SECTIONS - 1].station,
                             IOL_BAGGAGE_TAKE_AWAY, picture->take_away, NULL);
    iol_timer_set(self->timer, iol_sim_now_ns(self->sim) + STEP_MS * IOL_MILLISECOND);
}

bool iol_baggage_plant_replace(iol_baggage_plant *plant, unsigned section, uint32_t serial,
                               iol_error *error) {
    if (section >= IOL_BAGGAGE_SECTIONS) {
        return iol_fail_input(error, "the line has %d sections", IOL_BAGGAGE_SECTIONS);
    }
    iol_sim_module *station = iol_sim_module_create(plant->bus, &iol_bp_motor, serial, error);
    if (station) {
        iol_sim_module_destroy(plant->picture.sections[section].station);
        plant->picture.sections[section].station = station;
    }
    return station != NULL;
}

iol_baggage_plant *iol_baggage_plant_create(iol_can_bus *bus, iol_error *error) {
    iol_baggage_plant *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->bus = bus;
    self->sim = iol_can_bus_sim(bus);
    bool ok = (self->timer = iol_timer_create(self->sim, step, self, error));
    for (unsigned i = 0; ok && i < IOL_BAGGAGE_SECTIONS; i++) {
        ok = iol_baggage_plant_replace(self, i, i + 1, error);
    }
    if (!ok) {
        iol_baggage_plant_destroy(self);
        return NULL;
    }
    iol_timer_set(self->timer, 0);
    return self;
}

void iol_baggage_plant_destroy(iol_baggage_plant *plant) {
    if (plant) {
        for (unsigned i = 0; i < IOL_BAGGAGE_SECTIONS; i++) {
            iol_sim_module_destroy(plant->picture.sections[i].station);
        }
        iol_timer_destroy(plant->timer);
        free(plant);
    }
}

const iol_baggage_picture *iol_baggage_plant_picture(const iol_baggage_plant *plant) {
    return &plant->picture;
}
