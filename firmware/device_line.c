#include "firmware/device_line.h"

#define RESPONSE_DELAY_BITS 1

static iol_device *device;

static void wake_up(uint64_t time_us) {
    iol_device_wake_up(device, (uint32_t)time_us);
    board_line_drive(BOARD_RELEASED);
}

static void receive(uint8_t octet, uint64_t time_us) {
    board_reply reply = {.delay_bits = RESPONSE_DELAY_BITS};
    reply.length = iol_device_receive(device, &octet, 1, (uint32_t)time_us, &reply.octets);
    if (reply.length > 0) {
        board_line_reply(&reply);
    }
}

static void receive_error(uint64_t time_us) {
    /* Many transceivers tell of a wake-up only while they drive. Else it is a broken octet. */
    if (iol_device_get_state(device) == IOL_DEVICE_SIO) {
        wake_up(time_us);
    } else {
        iol_device_receive_error(device, (uint32_t)time_us);
    }
}

void device_line_open(iol_device *its_device, iol_rate rate) {
    static const board_line_hooks hooks = {wake_up, receive, receive_error};
    device = its_device;
    board_line_open(rate, &hooks);
}

uint32_t device_line_process(board_level in_sio) {
    board_line_mask(NULL, true);
    uint32_t wait_us = iol_device_process(device, (uint32_t)board_now_us());
    board_line_drive(iol_device_get_state(device) == IOL_DEVICE_SIO ? in_sio : BOARD_RELEASED);
    board_line_mask(NULL, false);
    return wait_us;
}
