/* The module side: getting an address, and the pins. */
#include <string.h>

#include "core/backplane/link.h"

/* After this much silence, or the watchdog's time if that is longer, a module gives up its address:
 * the controller may by then give it to another. */
#define LEASE_US 1000000U

enum answer {
    NO_ANSWER,
    ANSWER_LATER,
    ANSWER_DUE,
};

void iol_bp_module_init(iol_bp_module *module, const iol_bp_type *type, uint32_t serial,
                        void *state) {
    memset(module, 0, sizeof *module);
    iol_bp_link_init(&module->link, type, state);
    module->link.is_module = true;
    module->link.serial = serial;
    module->random = serial ^ (uint32_t)type->code << 24;
}

/* A counter through a mixing function, so that neighbouring serial numbers draw unlike numbers. */
static uint32_t draw(iol_bp_module *module, uint32_t bound) {
    uint32_t mixed = module->random += UINT32_C(0x9E3779B9);
    mixed = (mixed ^ mixed >> 16) * UINT32_C(0x85EBCA6B);
    mixed = (mixed ^ mixed >> 13) * UINT32_C(0xC2B2AE35);
    return (mixed ^ mixed >> 16) % bound;
}

static void give_up_address(iol_bp_module *module) {
    iol_bp_link_close(&module->link);
    module->link.mac = 0;
    module->link.session = 0;
    module->answer = NO_ANSWER;
}

static void receive_who(iol_bp_module *module, uint32_t now_us) {
    module->answer = module->link.mac != 0 ? ANSWER_DUE : ANSWER_LATER;
    module->answer_us = now_us + IOL_BP_FRESH_FROM_US + draw(module, IOL_BP_FRESH_SPAN_US);
}

static bool receive_assignment(iol_bp_module *module, const iol_can_frame *frame) {
    iol_bp_link *link = &module->link;
    uint8_t mac = frame->data[IOL_BP_ASSIGNED_MAC_AT];
    uint8_t session = frame->data[IOL_BP_SESSION_AT];
    if (frame->length != IOL_BP_ASSIGN_LENGTH || mac == 0 || mac > IOL_BP_MAX_MAC) {
        return false;
    }
    if (!iol_bp_is_named_in(link, frame)) {
        if (mac != link->mac) {
            return false;
        }
        give_up_address(module);
        return true;
    }
    if (mac != link->mac || session != link->session) {
        iol_bp_link_close(link);
        link->mac = mac;
        link->session = session;
        iol_bp_link_open(link);
    }
    module->answer = ANSWER_DUE;
    return true;
}

bool iol_bp_module_receive(iol_bp_module *module, const iol_can_frame *frame, uint32_t now_us) {
    bool concerns = false;
    if (frame->id == IOL_BP_ID_WHO) {
        receive_who(module, now_us);
        concerns = true;
    } else if (frame->id == IOL_BP_ID_ASSIGN) {
        concerns = receive_assignment(module, frame);
    } else if (iol_bp_link_mac_in(frame) == module->link.mac) {
        concerns = iol_bp_link_receive(&module->link, frame, now_us);
    }
    module->contact_us = concerns ? now_us : module->contact_us;
    return concerns;
}

static uint32_t sample_input(iol_bp_module *module, unsigned point, uint32_t now_us) {
    iol_bp_link *link = &module->link;
    int32_t setting = iol_bp_point_setting(link, point);
    int32_t change = module->pins[point] - link->values[point];
    if (link->type->points[point].bits > 1) {
        if (change <= setting && change >= -setting) {
            return IOL_NO_DEADLINE;
        }
    } else {
        uint32_t debounce_us = (uint32_t)setting * IOL_BP_US_PER_MS;
        uint32_t steady_us = now_us - module->pin_changed_us[point];
        if (change == 0 || steady_us < debounce_us) {
            return change == 0 ? IOL_NO_DEADLINE : debounce_us - steady_us;
        }
    }
    link->values[point] = module->pins[point];
    iol_bp_points_changed(link);
    return IOL_NO_DEADLINE;
}

static uint32_t keep_times(iol_bp_module *module, uint32_t now_us) {
    iol_bp_link *link = &module->link;
    uint32_t wait_us = IOL_NO_DEADLINE;
    if (link->mac != 0) {
        uint32_t watchdog_us = (uint32_t)link->settings[IOL_BP_WATCHDOG_MS] * IOL_BP_US_PER_MS;
        uint32_t end_us = module->contact_us + (watchdog_us > LEASE_US ? watchdog_us : LEASE_US);
        if (iol_reached(now_us, end_us)) {
            give_up_address(module);
        } else {
            wait_us = end_us - now_us;
        }
    }
    if (module->answer == ANSWER_LATER && iol_reached(now_us, module->answer_us)) {
        module->answer = ANSWER_DUE;
    } else if (module->answer == ANSWER_LATER) {
        wait_us = iol_bp_least(wait_us, module->answer_us - now_us);
    }
    link->blinking = link->blinking && !iol_reached(now_us, link->blink_end_us);
    return link->blinking ? iol_bp_least(wait_us, link->blink_end_us - now_us) : wait_us;
}

uint32_t iol_bp_module_process(iol_bp_module *module, uint32_t now_us) {
    iol_bp_link *link = &module->link;
    const iol_bp_type *type = link->type;
    uint32_t wait_us = keep_times(module, now_us);
    for (unsigned i = 0; i < type->point_count; i++) {
        if (!type->points[i].is_output) {
            wait_us = iol_bp_least(wait_us, sample_input(module, i, now_us));
        }
    }
    wait_us = iol_bp_least(wait_us, iol_bp_link_process(link, now_us));
    /* A deadband saves frames. One that is sent anyway has the exact values. */
    for (unsigned i = 0; link->points_due && i < type->point_count; i++) {
        if (!type->points[i].is_output && type->points[i].bits > 1) {
            link->values[i] = module->pins[i];
        }
    }
    if (!link->alive) {
        iol_bp_points_make_safe(link);
    }
    return wait_us;
}

bool iol_bp_module_transmit(iol_bp_module *module, uint16_t waiting, iol_can_frame *frame) {
    iol_bp_link *link = &module->link;
    unsigned limit = iol_bp_kind_of(waiting);
    if (iol_bp_link_offer(link, (iol_bp_hold){0}) < limit) {
        iol_bp_link_take(link, (iol_bp_hold){0}, frame);
        return true;
    }
    if (module->answer != ANSWER_DUE ||
        (link->mac != 0 ? IOL_BP_PRESENCE : IOL_BP_MANAGEMENT) >= limit) {
        return false;
    }
    uint32_t fresh_ids = IOL_BP_ID_LAST_FRESH - IOL_BP_ID_FIRST_FRESH + 1;
    uint16_t id = link->mac != 0 ? iol_bp_id(IOL_BP_PRESENCE, link->mac)
                                 : (uint16_t)(IOL_BP_ID_FIRST_FRESH + draw(module, fresh_ids));
    iol_bp_write_answer(link, id, frame);
    module->answer = NO_ANSWER;
    return true;
}
