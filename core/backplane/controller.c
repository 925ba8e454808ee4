/* The controller side: polls, addresses, and sharing the bus among links. */
#include <string.h>

#include "core/backplane/controller.h"

#define DEFAULT_POLL_PERIOD_MS 500
#define DEFAULT_MISSED_POLLS 3

/* Data streams outrank management, and could shut it out. So after this many of their frames in one
 * direction, the controller holds that up until a frame of the lowest priority has left. */
#define BULK_FRAMES_PER_YIELD 32

typedef struct iol_bp_slot slot;

void iol_bp_controller_init(iol_bp_controller *controller, const iol_bp_controller_setup *setup,
                            uint32_t now_us) {
    memset(controller, 0, sizeof *controller);
    controller->setup = *setup;
    if (setup->poll_period_ms == 0) {
        controller->setup.poll_period_ms = DEFAULT_POLL_PERIOD_MS;
    }
    if (setup->missed_polls == 0) {
        controller->setup.missed_polls = DEFAULT_MISSED_POLLS;
    }
    controller->poll_us = now_us;
}

bool iol_bp_controller_add(iol_bp_controller *controller, iol_bp_link *link, uint32_t serial,
                           uint8_t preferred_mac) {
    uint8_t mac = preferred_mac;
    if (mac == 0 || mac > IOL_BP_MAX_MAC || controller->slots[mac].link) {
        for (mac = 1; mac <= IOL_BP_MAX_MAC && controller->slots[mac].link;) {
            mac++;
        }
    }
    if (mac > IOL_BP_MAX_MAC) {
        return false;
    }
    link->mac = mac;
    link->serial = serial;
    link->session = 0;
    controller->slots[mac] = (slot){.link = link, .answered = true};
    controller->highest_mac = mac > controller->highest_mac ? mac : controller->highest_mac;
    controller->round_due = true;
    return true;
}

bool iol_bp_controller_misses(const iol_bp_controller *controller, const iol_bp_type *type) {
    for (unsigned mac = 1; mac <= controller->highest_mac; mac++) {
        const slot *place = &controller->slots[mac];
        if (place->link && place->link->type == type && !place->answered) {
            return true;
        }
    }
    return false;
}

/* ---- Receiving ---- */

static void note_contact(slot *place) {
    place->answered = true;
    place->missed = 0;
}

static void count_bulk(uint8_t *count, uint8_t data_kind, const iol_can_frame *frame) {
    if (data_kind != 0 && iol_bp_kind_of(frame->id) == data_kind &&
        *count < BULK_FRAMES_PER_YIELD) {
        ++*count;
    }
}

static slot *slot_named_in(iol_bp_controller *controller, const iol_can_frame *frame) {
    for (unsigned mac = 1; mac <= controller->highest_mac; mac++) {
        slot *place = &controller->slots[mac];
        if (place->link && iol_bp_is_named_in(place->link, frame)) {
            return place;
        }
    }
    return NULL;
}

/* `mac` is the one that the module believes it has, or 0. */
static iol_bp_link *receive_answer(iol_bp_controller *controller, const iol_can_frame *frame,
                                   uint8_t mac) {
    if (frame->length != IOL_BP_ANSWER_LENGTH) {
        return NULL;
    }
    slot *place = slot_named_in(controller, frame);
    if (!place) {
        if (controller->setup.on_stranger) {
            controller->setup.on_stranger(controller->setup.user, frame->data[IOL_BP_TYPE_AT],
                                          iol_bp_serial_in(frame));
        }
        return NULL;
    }
    iol_bp_link *link = place->link;
    uint8_t session = frame->data[IOL_BP_SESSION_AT];
    if (mac == 0 && link->open && place->answered) {
        /* It has used its address since the last "who", so this answer is from before it had one:
         * the lowest priority kept it waiting in a mailbox. */
        return NULL;
    }
    note_contact(place);
    if (mac != link->mac || session != link->session || session == 0) {
        /* A number that the module does not have tells it to start afresh. */
        iol_bp_link_close(link);
        link->session = (uint8_t)((mac != 0 ? session : link->session) % UINT8_MAX + 1);
        place->assign_due = true;
        controller->round_due = true;
    } else if (!link->open) {
        iol_bp_link_open(link);
    }
    return link;
}

iol_bp_link *iol_bp_controller_receive(iol_bp_controller *controller, const iol_can_frame *frame,
                                       uint32_t now_us) {
    if (iol_bp_kind_of(frame->id) == IOL_BP_PRESENCE) {
        return receive_answer(controller, frame, iol_bp_mac_of(frame->id));
    }
    if (frame->id >= IOL_BP_ID_FIRST_FRESH && frame->id <= IOL_BP_ID_LAST_FRESH) {
        return receive_answer(controller, frame, 0);
    }
    slot *place = &controller->slots[iol_bp_link_mac_in(frame)];
    if (!place->link || !iol_bp_link_receive(place->link, frame, now_us)) {
        return NULL;
    }
    note_contact(place);
    count_bulk(&controller->bulk_in, place->link->type->data_in, frame);
    return place->link;
}

/* ---- Rounds: "who", and the time for its answers ---- */

/* Further rounds follow a poll while modules are being added. Only polls can be missed. */
static void begin_round(iol_bp_controller *controller, bool is_poll, uint32_t now_us) {
    for (unsigned mac = 1; mac <= controller->highest_mac; mac++) {
        slot *place = &controller->slots[mac];
        place->answered = false;
        if (is_poll && place->link) {
            place->missed++;
        }
    }
    if (is_poll) {
        controller->poll_us = now_us + controller->setup.poll_period_ms * IOL_BP_US_PER_MS;
    }
    controller->round_end_us = now_us + IOL_BP_ROUND_US;
    controller->in_round = true;
    controller->round_due = false;
    controller->who_due = true;
}

static void end_round(iol_bp_controller *controller) {
    const iol_bp_controller_setup *setup = &controller->setup;
    controller->in_round = false;
    for (unsigned mac = 1; mac <= controller->highest_mac; mac++) {
        iol_bp_link *link = controller->slots[mac].link;
        if (link && controller->slots[mac].missed >= setup->missed_polls) {
            controller->slots[mac] = (slot){0};
            iol_bp_link_close(link);
            link->mac = 0;
            if (setup->on_removed) {
                setup->on_removed(setup->user, link);
            }
        }
    }
    if (setup->on_round) {
        setup->on_round(setup->user);
    }
}

uint32_t iol_bp_controller_process(iol_bp_controller *controller, uint32_t now_us) {
    if (controller->in_round && iol_reached(now_us, controller->round_end_us)) {
        end_round(controller);
    }
    bool is_poll = iol_reached(now_us, controller->poll_us);
    if (!controller->in_round && (is_poll || controller->round_due)) {
        begin_round(controller, is_poll, now_us);
    }
    uint32_t wait_us =
        (controller->in_round ? controller->round_end_us : controller->poll_us) - now_us;
    for (unsigned mac = 1; mac <= controller->highest_mac; mac++) {
        iol_bp_link *link = controller->slots[mac].link;
        if (link) {
            wait_us = iol_bp_least(wait_us, iol_bp_link_process(link, now_us));
        }
    }
    return wait_us;
}

/* ---- Sending ---- */

static iol_bp_hold hold_of(const iol_bp_controller *controller) {
    return (iol_bp_hold){.fragments = controller->bulk_out == BULK_FRAMES_PER_YIELD,
                         .acknowledgements = controller->bulk_in == BULK_FRAMES_PER_YIELD};
}

/* Links with frames of the same kind take turns. */
static bool take_from_links(iol_bp_controller *controller, unsigned limit, iol_can_frame *frame) {
    iol_bp_hold hold = hold_of(controller);
    iol_bp_link *best = NULL;
    unsigned mac = controller->turn;
    for (unsigned i = 0; i < controller->highest_mac; i++) {
        mac = mac < controller->highest_mac ? mac + 1 : 1;
        iol_bp_link *link = controller->slots[mac].link;
        unsigned kind = link ? iol_bp_link_offer(link, hold) : IOL_BP_NO_KIND;
        if (kind < limit) {
            limit = kind;
            best = link;
        }
    }
    if (best) {
        controller->turn = best->mac;
        iol_bp_link_take(best, hold, frame);
        count_bulk(&controller->bulk_out, best->type->data_out, frame);
    }
    return best != NULL;
}

static bool take_management(iol_bp_controller *controller, iol_can_frame *frame) {
    for (unsigned mac = 1; mac <= controller->highest_mac; mac++) {
        slot *place = &controller->slots[mac];
        if (place->assign_due) {
            place->assign_due = false;
            iol_bp_write_answer(place->link, IOL_BP_ID_ASSIGN, frame);
            frame->data[IOL_BP_ASSIGNED_MAC_AT] = place->link->mac;
            frame->length = IOL_BP_ASSIGN_LENGTH;
            return true;
        }
    }
    if (controller->who_due) {
        controller->who_due = false;
        *frame = (iol_can_frame){.id = IOL_BP_ID_WHO};
        return true;
    }
    iol_bp_hold hold = hold_of(controller);
    controller->yielding = hold.fragments || hold.acknowledgements;
    *frame = (iol_can_frame){.id = IOL_BP_ID_YIELD};
    return controller->yielding;
}

bool iol_bp_controller_transmit(iol_bp_controller *controller, uint16_t waiting,
                                iol_can_frame *frame) {
    if (controller->yielding && waiting == IOL_CAN_NO_ID) {
        controller->yielding = false;
        controller->bulk_in = controller->bulk_out = 0;
    }
    return take_from_links(controller, iol_bp_kind_of(waiting), frame) ||
           (waiting == IOL_CAN_NO_ID && take_management(controller, frame));
}
