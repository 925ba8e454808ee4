/* The Events group. Single events go through the stack. A queue is shown from an event memory of
 * our own: the stack is told that its flag is up, so that it keeps its own events back. */
#include <string.h>

#include "core/tester/engine.h"

#define MODE_SHIFT 6
#define TYPE_SHIFT 4
#define MC_EVENT_CONFIRM (IOL_CHANNEL_DIAGNOSIS | IOL_EVENT_STATUS_ADDRESS)

static iol_event event_of(int64_t amount) {
    return (iol_event){.code = (uint16_t)amount, .qualifier = (uint8_t)(amount >> 16)};
}

static int64_t amount_in(const iol_tester_call *call) {
    int64_t mode = iol_tester_get(call, IOL_VAL_EVENT_MODE, IOL_EVENT_SINGLE >> MODE_SHIFT);
    int64_t usual =
        mode << MODE_SHIFT == IOL_EVENT_SINGLE ? IOL_EVENT_NOTIFICATION : IOL_EVENT_ERROR;
    int64_t qualifier = mode << MODE_SHIFT |
                        iol_tester_get(call, IOL_VAL_EVENT_TYPE, usual >> TYPE_SHIFT)
                            << TYPE_SHIFT |
                        iol_tester_get(call, IOL_VAL_EVENT_SOURCE, 0) * IOL_EVENT_FROM_MASTER |
                        iol_tester_get(call, IOL_VAL_INSTANCE, IOL_EVENT_APPLICATION);
    return qualifier << 16 | iol_tester_get(call, IOL_VAL_EVENT_CODE, 0);
}

bool iol_tester_raise(iol_tester *tester, int64_t amount) {
    iol_device *device = &tester->device;
    uint8_t before = device->events.count;
    iol_device_raise_event(device, event_of(amount));
    /* The stack keeps quiet about what it has said already. A test device says it again. */
    return device->events.count > before || iol_device_events_queue(device, event_of(amount));
}

static iol_tester_event_memory *open_memory(struct iol_tester_events *events) {
    if (events->count == IOL_TESTER_EVENT_MEMORIES) {
        return NULL;
    }
    events->memories[events->count] = (iol_tester_event_memory){0};
    return &events->memories[events->count++];
}

/* The slot behind the last that is in use. */
static unsigned next_slot(const iol_tester_event_memory *memory) {
    unsigned slot = 0;
    while (memory && memory->slots >> slot != 0) {
        slot++;
    }
    return slot % IOL_EVENT_SLOTS;
}

static iol_tester_result queue_event(struct iol_tester_events *events,
                                     const iol_tester_call *call) {
    iol_tester_event_memory *memory =
        events->count > events->released ? &events->memories[events->count - 1] : NULL;
    unsigned slot = (unsigned)iol_tester_get(call, IOL_VAL_SLOT, next_slot(memory) + 1) - 1;
    bool wraps = slot == 0 && !iol_tester_find(call, IOL_VAL_SLOT);
    if (!memory || wraps || memory->slots >> slot & 1) {
        memory = open_memory(events);
    }
    if (!memory) {
        return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
    }
    memory->slots |= (uint8_t)(1U << slot);
    iol_event_encode(memory->octets + (size_t)slot * IOL_EVENT_LENGTH, event_of(amount_in(call)));
    return IOL_TESTER_DONE;
}

bool iol_tester_send_events(iol_tester *tester, int64_t status_code) {
    struct iol_tester_events *events = &tester->events;
    if (events->released == events->count && status_code != IOL_TESTER_AUTO &&
        !open_memory(events)) {
        return false;
    }
    while (events->released < events->count) {
        events->memories[events->released++].forced_status = (int16_t)status_code;
    }
    return true;
}

static uint8_t status_of(const iol_tester *tester, const iol_tester_event_memory *memory) {
    if (memory->forced_status != IOL_TESTER_AUTO) {
        return (uint8_t)memory->forced_status;
    }
    unsigned status = tester->device.events.told_invalid ? IOL_STATUS_PD_INVALID : 0;
    if (!tester->device_config.events_without_details) {
        return (uint8_t)(status | IOL_STATUS_DETAILS | memory->slots);
    }
    for (size_t slot = 0; slot < IOL_EVENT_SLOTS; slot++) {
        if (memory->slots >> slot & 1) {
            status |= 1U << iol_plain_event_bit(
                          iol_event_decode(memory->octets + slot * IOL_EVENT_LENGTH));
        }
    }
    return (uint8_t)status;
}

static uint8_t read_memory(const iol_tester *tester, uint8_t address) {
    const iol_tester_event_memory *memory = tester->events.memories;
    if (address == IOL_EVENT_STATUS_ADDRESS) {
        return status_of(tester, memory);
    }
    return address <= sizeof memory->octets ? memory->octets[address - 1] : 0;
}

void iol_tester_events_rewrite(iol_tester *tester, uint8_t mc, size_t length) {
    struct iol_tester_events *events = &tester->events;
    iol_device *device = &tester->device;
    bool *flagged = &device->events.flagged;
    if (events->showing && !*flagged) {
        /* After a break in communication it is shown again. */
        events->showing = false;
        if (mc == MC_EVENT_CONFIRM) {
            events->released--;
            memmove(events->memories, events->memories + 1,
                    --events->count * sizeof *events->memories);
        }
    }
    /* As in the stack, not at a confirmation, nor at the command that began PREOPERATE. */
    if (!*flagged && device->state >= IOL_DEVICE_PREOPERATE && mc != MC_EVENT_CONFIRM &&
        mc != (IOL_CHANNEL_PAGE | IOL_PAGE_MASTER_COMMAND)) {
        iol_device_events_publish(device);
        events->showing = !*flagged && events->released > 0;
        *flagged |= events->showing;
    }
    if (events->showing && (mc & ~IOL_MC_ADDRESS_MASK) == (IOL_MC_READ | IOL_CHANNEL_DIAGNOSIS)) {
        tester->line.octets[0] = read_memory(tester, mc & IOL_MC_ADDRESS_MASK);
    }
    tester->line.octets[length - 1] |= *flagged ? IOL_CKS_EVENT : 0;
}

iol_tester_result iol_tester_write_events(iol_tester *tester, const iol_tester_call *call) {
    switch (call->function->code) {
    case IOL_FCT_QUEUE_EVENT:
        return queue_event(&tester->events, call);
    case IOL_FCT_SEND_EVENTS:
        return iol_tester_arm(tester, call,
                              iol_tester_get(call, IOL_VAL_STATUS_CODE, IOL_TESTER_AUTO));
    default:
        return iol_tester_arm(tester, call, amount_in(call));
    }
}

iol_tester_result iol_tester_read_events(iol_tester *tester, const iol_tester_call *call,
                                         iol_tester_call *all) {
    int64_t pending = tester->device.events.count;
    for (size_t i = 0; i < tester->events.released; i++) {
        unsigned slots = tester->events.memories[i].slots;
        do { /* a StatusCode alone counts as one */
            pending++;
            slots &= slots - 1;
        } while (slots != 0);
    }
    iol_tester_put(all, IOL_VAL_PENDING, pending);
    return iol_tester_read_faults(tester, call, all);
}
