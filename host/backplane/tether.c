#include "host/backplane/tether.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/backplane/rack.h"
#include "host/backplane/sim_module.h"
#include "host/os/pty_line.h"
#include "host/os/serial.h"
#include "host/os/tap.h"

#define PARCEL_SIZE 2048
#define LOOK_NS (20 * IOL_MILLISECOND) /* nothing announces a pty's new rate */

/* What one side has given and the other has not taken yet. */
typedef struct parcel {
    uint8_t octets[PARCEL_SIZE];
    size_t start;
    size_t end;
} parcel;

typedef struct channel {
    iol_tether *tether;
    unsigned number;
    iol_stream *stream;
    char *link_path;
    iol_watch watch;
    bool is_watched;
    bool is_broken;
    iol_pty_line line; /* as the pty and the module last agreed on */
    parcel to_module;
    parcel to_system;
} channel;

struct iol_tether {
    iol_tether_place place;
    iol_timer *timer;
    bool is_tap;
    bool has_carrier;
    char name[IOL_RACK_NAME_SIZE]; /* in the links */
    unsigned count;
    channel channels[IOL_BP_SERIAL_PORTS];
};

/* ---- Octets ---- */

static size_t polled(const iol_tether_place *place, size_t moved) {
    if (moved > 0) {
        iol_rack_poll(place->rack);
    }
    return moved;
}

static size_t read_module(const channel *self, uint8_t *octets, size_t capacity) {
    const iol_tether_place *place = &self->tether->place;
    return place->field ? iol_sim_module_read(place->field, self->number, octets, capacity)
                        : polled(place, iol_bp_link_read(&place->module->link, self->number, octets,
                                                         capacity));
}

static size_t write_module(const channel *self, const uint8_t *octets, size_t length) {
    const iol_tether_place *place = &self->tether->place;
    return place->field ? iol_sim_module_write(place->field, self->number, octets, length)
                        : polled(place, iol_bp_link_write(&place->module->link, self->number,
                                                          octets, length));
}

static void move_to_system(channel *self) {
    parcel *load = &self->to_system;
    for (;;) {
        if (load->start == load->end) {
            load->start = 0;
            load->end = read_module(self, load->octets, PARCEL_SIZE);
        }
        size_t length = load->end - load->start;
        ssize_t count =
            length ? write(self->stream->descriptor, load->octets + load->start, length) : 0;
        if (length == 0 || (count <= 0 && !self->tether->is_tap)) {
            return;
        }
        /* An interface that is down refuses its frames, and they are dropped. */
        load->start += count > 0 ? (size_t)count : length;
    }
}

/* The descriptor is watched only while there is room for what it brings. */
static void move_to_module(channel *self) {
    parcel *load = &self->to_module;
    if (load->start < load->end) {
        load->start += write_module(self, load->octets + load->start, load->end - load->start);
    }
    bool has_room = load->start == load->end && !self->is_broken;
    if (has_room != self->is_watched) {
        (has_room ? iol_loop_add : iol_loop_remove)(self->tether->place.loop, &self->watch);
        self->is_watched = has_room;
    }
}

/* ---- Settings and names ---- */

static void take_setting(const channel *self, const char *item, int32_t value) {
    const iol_tether_place *place = &self->tether->place;
    char name[IOL_RACK_NAME_SIZE + IOL_RACK_SETTING_NAME_SIZE];
    iol_error error;
    snprintf(name, sizeof name, "%s.PORT%u.%s", place->module->name, self->number + 1, item);
    if (!iol_rack_configure(place->rack, name, value, &error)) {
        iol_rack_log(place->rack, true, "%s", error.message);
    }
}

/* A change on either side reaches the other. A rate of 0 means "hang up", and is no rate. */
static void agree_on_line(channel *self) {
    const int32_t *items =
        &self->tether->place.module->link.settings[IOL_BP_SERIAL_SETTING(self->number, 0)];
    iol_pty_line pty;
    if (!iol_pty_get_line(self->stream, &pty)) {
        return;
    }
    if (self->line.rate != 0 && pty.rate != 0 && pty.rate != self->line.rate) {
        take_setting(self, "rate", pty.rate);
    }
    if (self->line.rate != 0 && pty.stop_bits != self->line.stop_bits) {
        take_setting(self, "stop_bits", pty.stop_bits);
    }
    self->line = (iol_pty_line){items[IOL_BP_SERIAL_RATE], items[IOL_BP_SERIAL_STOP_BITS]};
    if (pty.rate != self->line.rate || pty.stop_bits != self->line.stop_bits) {
        iol_pty_set_line(self->stream, self->line);
    }
}

static void remove_link(channel *self) {
    if (self->link_path) {
        unlink(self->link_path);
    }
    free(self->link_path);
    self->link_path = NULL;
}

static bool make_link(channel *self, iol_error *error) {
    char *path = NULL;
    remove_link(self);
    if (asprintf(&path, "%s/%s.PORT%u", self->tether->place.folder, self->tether->name,
                 self->number + 1) < 0) {
        return iol_fail_memory(error);
    }
    if (symlink(self->stream->name, path) != 0) {
        iol_error_set(error, IOL_ERROR_SYSTEM, "%s: %s", path, strerror(errno));
        free(path);
        return false;
    }
    self->link_path = path;
    return true;
}

static void follow_name(iol_tether *self) {
    const iol_rack_module *module = self->place.module;
    bool is_renamed = strcmp(self->name, module->name) != 0;
    memcpy(self->name, module->name, sizeof self->name);
    iol_error error;
    for (unsigned i = 0; i < self->count; i++) {
        if (module->is_forgotten) {
            remove_link(&self->channels[i]);
        } else if (is_renamed && !make_link(&self->channels[i], &error)) {
            iol_rack_log(self->place.rack, true, "%s", error.message);
        }
    }
}

static void follow_carrier(iol_tether *self) {
    const iol_bp_link *link = &self->place.module->link;
    bool present = link->alive &&
                   (iol_bp_ethernet_has_carrier(link, 0) || iol_bp_ethernet_has_carrier(link, 1));
    if (present != self->has_carrier) {
        self->has_carrier = present;
        iol_tap_set_carrier(self->channels[0].stream, present);
    }
}

static void serve(void *user) {
    iol_tether *self = user;
    iol_timer_set(self->timer, iol_sim_now_ns(self->place.sim) + LOOK_NS);
    if (self->place.module) {
        (self->is_tap ? follow_carrier : follow_name)(self);
    }
    for (unsigned i = 0; i < self->count; i++) {
        if (self->place.module && !self->is_tap) {
            agree_on_line(&self->channels[i]);
        }
        move_to_module(&self->channels[i]);
        move_to_system(&self->channels[i]);
    }
}

static void on_ready(void *user) {
    channel *self = user;
    ssize_t count = read(self->stream->descriptor, self->to_module.octets, PARCEL_SIZE);
    self->to_module.start = 0;
    self->to_module.end = count > 0 ? (size_t)count : 0;
    self->is_broken = count < 0 && errno != EAGAIN && errno != EINTR;
    if (self->is_broken && self->tether->place.rack) {
        iol_rack_log(self->tether->place.rack, true, "%s is gone: %s", self->stream->name,
                     strerror(errno));
    }
    serve(self->tether);
}

/* ---- Making and ending ---- */

static iol_stream *make_tap(const iol_tether *self, iol_error *error) {
    char name[sizeof "field" + IOL_RACK_NAME_SIZE];
    snprintf(name, sizeof name, "%s%s", self->place.field ? "field" : "", self->name);
    for (char *letter = name; *letter; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    return iol_tap_create(name, error);
}

static bool open_channels(iol_tether *self, iol_error *error) {
    for (unsigned i = 0; i < self->count; i++) {
        channel *way = &self->channels[i];
        way->tether = self;
        way->number = i;
        way->stream = self->is_tap ? make_tap(self, error) : iol_pty_create(error);
        if (!way->stream || (!self->is_tap && !make_link(way, error))) {
            return false;
        }
        way->watch =
            (iol_watch){.descriptor = way->stream->descriptor, .ready = on_ready, .user = way};
    }
    return true;
}

static iol_timer **traffic_timer_of(const iol_tether_place *place) {
    return place->field ? &place->field->on_traffic : &place->module->on_traffic;
}

iol_tether *iol_tether_create(const iol_tether_place *place, iol_error *error) {
    iol_tether *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    const iol_bp_link *link =
        place->field ? iol_sim_module_link(place->field) : &place->module->link;
    self->place = *place;
    self->is_tap = link->type == &iol_bp_ethernet;
    self->has_carrier = true;
    self->count = self->is_tap ? 1 : IOL_BP_SERIAL_PORTS;
    if (place->field) {
        snprintf(self->name, sizeof self->name, "%u", link->serial);
    } else {
        memcpy(self->name, place->module->name, sizeof self->name);
    }
    if (!(self->timer = iol_timer_create(place->sim, serve, self, error)) ||
        !open_channels(self, error)) {
        iol_tether_destroy(self);
        return NULL;
    }
    *traffic_timer_of(place) = self->timer;
    serve(self);
    return self;
}

void iol_tether_destroy(iol_tether *tether) {
    if (!tether) {
        return;
    }
    for (unsigned i = 0; i < tether->count; i++) {
        iol_loop_remove(tether->place.loop, &tether->channels[i].watch);
        remove_link(&tether->channels[i]);
        iol_stream_close(tether->channels[i].stream);
    }
    *traffic_timer_of(&tether->place) = NULL;
    iol_timer_destroy(tether->timer);
    free(tether);
}

const char *iol_tether_name(const iol_tether *tether, unsigned number) {
    if (number >= tether->count) {
        return NULL;
    }
    const channel *way = &tether->channels[number];
    return way->link_path ? way->link_path : way->stream->name;
}
