/* The smaller binary inputs. The first word says which: "modbus" requests, "slcan" lines, what is
 * in the "flash" under a store, or the two ends of the serial "bridge". */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/gateway/modbus/request.h"
#include "host/os/can_port.h"
#include "host/os/serial.h"
#include "tests/fuzz/gateway.h"
#include "tests/fuzz/handshake.h"

#define SECTOR_SIZE 128
#define MAX_IMAGE_SIZE 40

static iol_modbus_map map;

static void stop_gateway(void) {
    fuzz_gateway_stop(map.gateway);
}

/* The answers are made, and go nowhere. */
static void serve_modbus(fuzz_input *input) {
    static iol_modbus_responder responder;
    static const iol_modbus_writer writer;
    if (!map.gateway) {
        map.gateway = fuzz_example_gateway();
        fuzz_check((responder.context = modbus_new_tcp(NULL, 0)) && atexit(stop_gateway) == 0);
        for (iol_gateway_port *port = map.gateway->ports; port; port = port->next) {
            iol_modbus_add_port(&map, port);
        }
    }
    for (size_t size; iol_modbus_frame(input->data, input->size, &size) && size > 0;) {
        uint8_t *frame = malloc(size);
        fuzz_check(frame);
        fuzz_fill(input, frame, size);
        iol_modbus_answer(&responder, -1, frame, size, &map, &writer);
        free(frame);
    }
}

/* The linker puts this in the place of iol_serial_open(): every port is one file of the folder. */
iol_stream *open_port(const char *path, const iol_serial_settings *settings,
                      iol_error *error) __asm__("__wrap_iol_serial_open");

iol_stream *open_port(const char *path, const iol_serial_settings *settings, iol_error *error) {
    (void)settings;
    return iol_stream_adopt(open("port", O_RDWR | O_APPEND | O_CLOEXEC), path, error);
}

static void read_slcan(const fuzz_input *input) {
    iol_can_port port;
    fuzz_check(iol_slcan_open(&port, fuzz_file("port", *input), 0, NULL));
    fuzz_check(lseek(port.stream->descriptor, 0, SEEK_SET) == 0);
    iol_can_frame frame;
    for (bool done = true; port.receive(&port, &frame, &done, NULL) && done;) {
        fuzz_check(frame.id <= IOL_CAN_MAX_ID && frame.length <= IOL_CAN_MAX_DATA);
    }
    iol_can_port_close(&port);
}

/* Whatever damage and power cuts have left, an image that is reported as stored is found again. */
static void use_flash(fuzz_input *input) {
    uint8_t octets[2 * SECTOR_SIZE];
    uint8_t copy[MAX_IMAGE_SIZE];
    uint8_t image[MAX_IMAGE_SIZE];
    uint8_t found[MAX_IMAGE_SIZE];
    iol_memory_flash memory;
    iol_flash_store store;
    size_t size = 1 + fuzz_octet(input) % MAX_IMAGE_SIZE;
    memset(octets, fuzz_octet(input), sizeof octets);
    iol_memory_flash_init(&memory, octets, SECTOR_SIZE, (uint8_t)(1U << fuzz_octet(input) % 6));
    while (input->size > 0) {
        uint8_t damaged = fuzz_octet(input);
        octets[damaged] ^= fuzz_octet(input);
        fuzz_check(iol_flash_store_init(&store, &memory.flash, copy, size));
        memset(image, fuzz_octet(input), size);
        iol_flash_store_save(&store, image, size);
        iol_flash_store_state state = IOL_FLASH_WRITING;
        for (unsigned steps = fuzz_octet(input); steps > 0; steps--) {
            state = iol_flash_store_process(&store);
        }
        iol_flash_store_init(&store, &memory.flash, copy, size);
        bool is_found = iol_flash_store_load(&store, found, size);
        fuzz_check(state != IOL_FLASH_FAILED);
        fuzz_check(state != IOL_FLASH_STORED || (is_found && memcmp(found, image, size) == 0));
    }
}

void fuzz(fuzz_input *input) {
    if (fuzz_begins(input, "modbus")) {
        serve_modbus(input);
    } else if (fuzz_begins(input, "slcan")) {
        read_slcan(input);
    } else if (fuzz_begins(input, "flash")) {
        use_flash(input);
    } else if (fuzz_begins(input, "bridge")) {
        fuzz_handshake(input);
    }
}
