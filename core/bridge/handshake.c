/* The bridge's half of the handshake. While the outputs are invalid a job just waits, so it comes
 * through a break in communication unharmed. */
#include <string.h>

#include "core/bridge/layout.h"
#include "core/bridge/parts.h"
#include "core/link/page.h"

/* A master that has outputs waiting declares them valid within so many cycles. */
#define STARTING_CYCLES 4
#define US_PER_MS 1000U

enum state {
    STARTING, /* not ready: JB may still be that of a job from before the start */
    IDLE,
    RESTING, /* after a read, so that DA is seen to fall */
    READING,
    READ_ENDED,
    WRITING,
    SENDING,
    WRITE_ENDED,
    FAILED,
    IN_RESET,
};

typedef struct iol_bridge_job job;

/* Sets the header's bits other than TO, and shows one number in place of a block. */
static void show(job *j, enum state state, unsigned bits, uint8_t number) {
    j->state = (uint8_t)state;
    j->header = (uint8_t)((j->header & IOL_BRIDGE_TO) | bits);
    memset(j->block, 0, sizeof j->block);
    j->block[0] = number;
}

/* A message that was announced stays so through a write. */
static void enter(job *j, enum state state, unsigned bits) {
    unsigned ready = state == STARTING ? 0U : IOL_BRIDGE_PW;
    show(j, state, ready | bits | (j->announced ? IOL_BRIDGE_DA : 0U), j->announced);
}

static void fail(job *j, uint8_t error) {
    show(j, FAILED, IOL_BRIDGE_PW | IOL_BRIDGE_ER, error);
}

void iol_bridge_handshake_restart(iol_bridge *bridge) {
    bridge->job = (job){.since_us = bridge->monitor.tick_us};
    enter(&bridge->job, STARTING, 0);
}

static void put_block(iol_bridge *bridge) {
    job *j = &bridge->job;
    uint8_t length = iol_bridge_block_length(j->size, j->done);
    j->done += length;
    if (j->done < j->size) {
        enter(j, READING, IOL_BRIDGE_JA);
    } else {
        enter(j, READ_ENDED, IOL_BRIDGE_JA | IOL_BRIDGE_JE);
    }
    iol_bridge_serial_take(bridge, j->block, length);
}

static void take_block(iol_bridge *bridge, const uint8_t *outputs, uint32_t now_us) {
    job *j = &bridge->job;
    uint8_t length = iol_bridge_block_length(j->size, j->done);
    iol_bridge_serial_put(bridge, j->done, outputs + IOL_BRIDGE_AT_BLOCK, length);
    j->done += length;
    if (j->done < j->size) {
        j->header ^= IOL_BRIDGE_TO;
        return;
    }
    j->state = SENDING;
    j->since_us = now_us;
    iol_bridge_serial_send(bridge, j->size);
}

static void accept(iol_bridge *bridge, const uint8_t *outputs) {
    job *j = &bridge->job;
    uint8_t command = outputs[IOL_BRIDGE_AT_BLOCK];
    bool reads = command == IOL_BRIDGE_READ;
    j->size = reads ? j->announced : outputs[IOL_BRIDGE_AT_WRITE_SIZE];
    j->done = 0;
    if (!reads && command != IOL_BRIDGE_WRITE) {
        fail(j, IOL_BRIDGE_BAD_COMMAND);
    } else if (j->size == 0) {
        fail(j, reads ? IOL_BRIDGE_NOTHING_TO_READ : IOL_BRIDGE_SIZE_ZERO);
    } else if (reads) {
        put_block(bridge);
    } else {
        enter(j, WRITING, IOL_BRIDGE_JA);
    }
}

static void follow_job(iol_bridge *bridge, const uint8_t *outputs, bool toggled, uint32_t now_us) {
    job *j = &bridge->job;
    if (j->state == STARTING) {
        /* Its block must not be taken for a command. */
        bool reads = outputs[IOL_BRIDGE_AT_BLOCK] == IOL_BRIDGE_READ;
        fail(j, reads ? IOL_BRIDGE_READ_BROKEN_OFF : IOL_BRIDGE_WRITE_BROKEN_OFF);
    } else if (j->state == IDLE || j->state == RESTING) {
        accept(bridge, outputs);
    } else if (j->state == READING && toggled) {
        j->header ^= IOL_BRIDGE_TO;
        put_block(bridge);
    } else if (j->state == WRITING && toggled) {
        take_block(bridge, outputs, now_us);
    }
}

static void follow_no_job(job *j, uint32_t now_us) {
    if (j->state == READING) {
        fail(j, IOL_BRIDGE_READ_BROKEN_OFF);
    } else if (j->state == WRITING || j->state == SENDING) {
        fail(j, IOL_BRIDGE_WRITE_BROKEN_OFF);
    } else if (j->state == READ_ENDED) {
        j->announced = 0;
        j->since_us = now_us;
        enter(j, RESTING, 0);
    } else if (j->state == WRITE_ENDED || j->state == STARTING) {
        enter(j, IDLE, 0);
    }
}

static void follow(iol_bridge *bridge, const uint8_t *outputs, uint32_t now_us) {
    job *j = &bridge->job;
    uint8_t header = outputs[IOL_BRIDGE_AT_HEADER];
    bool toggled = (header & IOL_BRIDGE_TI) != j->toggle;
    j->toggle = header & IOL_BRIDGE_TI;
    if (header != outputs[IOL_BRIDGE_AT_HEADER_COPY]) {
        if (j->state != FAILED && j->state != IN_RESET) {
            fail(j, IOL_BRIDGE_HEADERS_DIFFER);
        }
    } else if (header & IOL_BRIDGE_RD) {
        *j = (job){.state = IN_RESET};
    } else if (j->state == IN_RESET) {
        iol_bridge_serial_discard(bridge);
        enter(j, IDLE, 0);
    } else if (header & IOL_BRIDGE_JB) {
        follow_job(bridge, outputs, toggled, now_us);
    } else {
        follow_no_job(j, now_us);
    }
}

static void watch_sender(iol_bridge *bridge, uint32_t now_us) {
    job *j = &bridge->job;
    uint32_t timeout_us = iol_converter_get_send_timeout(iol_bridge_values(bridge)) * US_PER_MS;
    uint16_t taken = bridge->sender.taken;
    if (bridge->sender.gone == bridge->sender.end) {
        enter(j, WRITE_ENDED, IOL_BRIDGE_JA | IOL_BRIDGE_JE);
    } else if (taken != j->progress) {
        j->progress = taken;
        j->since_us = now_us;
    } else if (now_us - j->since_us >= timeout_us) {
        fail(j, IOL_BRIDGE_COULD_NOT_SEND);
    }
}

/* Ends the states that last a number of cycles, and returns the time until one is to end. */
static uint32_t count_cycles(iol_bridge *bridge, uint32_t now_us) {
    job *j = &bridge->job;
    if (j->state != STARTING && j->state != RESTING) {
        return IOL_NO_DEADLINE;
    }
    if (iol_device_get_state(&bridge->device) != IOL_DEVICE_OPERATE) {
        j->since_us = now_us;
        return IOL_NO_DEADLINE;
    }
    uint32_t cycle_us = iol_cycle_time_us(bridge->device.page[IOL_PAGE_MASTER_CYCLE_TIME]);
    uint32_t length_us = j->state == RESTING ? cycle_us * 3 / 2 : cycle_us * STARTING_CYCLES;
    if (now_us - j->since_us < length_us) {
        return length_us - (now_us - j->since_us);
    }
    enter(j, IDLE, 0);
    return IOL_NO_DEADLINE;
}

static void watch_receiver(iol_bridge *bridge) {
    job *j = &bridge->job;
    bridge->ring.is_closed = j->state == FAILED || j->state == IN_RESET;
    if (bridge->ring.is_closed) {
        iol_bridge_serial_discard(bridge);
        return;
    }
    if ((j->state == IDLE || j->state == STARTING) && j->announced == 0) {
        j->announced = iol_bridge_serial_next(bridge);
        enter(j, j->state, 0);
    }
    /* Looked at last, so that no damaged message is shown. It waits for a message that is going
     * out, so that the controller knows what became of that. */
    uint8_t fault = iol_bridge_serial_fault(bridge);
    if (fault && j->state != SENDING && j->state != WRITE_ENDED) {
        fail(j, fault);
    }
}

uint32_t iol_bridge_handshake(iol_bridge *bridge, uint32_t now_us,
                              const iol_bridge_sensors *sensors) {
    uint8_t data[IOL_BRIDGE_PD];
    if (iol_device_get_outputs(&bridge->device, data, sizeof data)) {
        follow(bridge, data, now_us);
    }
    if (bridge->job.state == SENDING) {
        watch_sender(bridge, now_us);
    }
    uint32_t wait_us = count_cycles(bridge, now_us);
    watch_receiver(bridge);

    data[IOL_BRIDGE_AT_HEADER] = bridge->job.header;
    iol_converter_set_in_din1(data, sensors->inputs[0]);
    iol_converter_set_in_din2(data, sensors->inputs[1]);
    memcpy(data + IOL_BRIDGE_AT_BLOCK, bridge->job.block, IOL_BRIDGE_BLOCK);
    data[IOL_BRIDGE_AT_HEADER_COPY] = data[IOL_BRIDGE_AT_HEADER];
    iol_device_set_inputs(&bridge->device, data, sizeof data, true);
    return wait_us;
}
