/* The serial bridge's handshake, and the controller's half of it: what a PLC does with the 32
 * octets of process data each way. Freestanding, and independent of any master. */
#ifndef IOLAB_BRIDGE_CONTROLLER_H
#define IOLAB_BRIDGE_CONTROLLER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_BRIDGE_PD 32    /* octets each way: the header, a block, and the header again */
#define IOL_BRIDGE_BLOCK 30 /* octets of data in one step */
#define IOL_BRIDGE_MAX_MESSAGE 255

/* The bridge's header. */
enum iol_bridge_input_bit {
    IOL_BRIDGE_DA = 0x01, /* data available */
    IOL_BRIDGE_JA = 0x02, /* job accepted */
    IOL_BRIDGE_JE = 0x04, /* job end */
    IOL_BRIDGE_ER = 0x08, /* error */
    IOL_BRIDGE_DIN1 = 0x10,
    IOL_BRIDGE_TO = 0x20, /* toggle */
    IOL_BRIDGE_DIN2 = 0x40,
    IOL_BRIDGE_PW = 0x80, /* ready */
};

/* The controller's header. */
enum iol_bridge_output_bit {
    IOL_BRIDGE_JB = 0x01, /* job */
    IOL_BRIDGE_RD = 0x04, /* reset */
    IOL_BRIDGE_TI = 0x40, /* toggle */
};

enum iol_bridge_command {
    IOL_BRIDGE_READ = 1,
    IOL_BRIDGE_WRITE = 2,
};

enum iol_bridge_error {
    IOL_BRIDGE_NOTHING_TO_READ = 1,
    IOL_BRIDGE_HEADERS_DIFFER = 2,
    IOL_BRIDGE_BAD_COMMAND = 3,
    IOL_BRIDGE_SIZE_ZERO = 4,
    IOL_BRIDGE_WRITE_BROKEN_OFF = 5,
    IOL_BRIDGE_READ_BROKEN_OFF = 6,
    IOL_BRIDGE_OVERFLOW = 7,
    IOL_BRIDGE_PARITY = 8,
    IOL_BRIDGE_NOISE = 9,
    IOL_BRIDGE_FRAMING = 10,
    IOL_BRIDGE_COULD_NOT_SEND = 11,
    /* The controller's own finding: the bridge has forgotten the job, as after a power cut. */
    IOL_BRIDGE_JOB_LOST = 255,
};

/* "overflow". */
const char *iol_bridge_error_name(uint8_t error);

/* What one step has brought about. */
enum iol_bridge_news {
    IOL_BRIDGE_RECEIVED = 0x01, /* a message waits to be taken */
    IOL_BRIDGE_SENT = 0x02,     /* the message has left the bridge's serial port */
    IOL_BRIDGE_FAULT = 0x04,    /* the bridge is being reset, which drops what it has received */
    IOL_BRIDGE_NOT_SENT = 0x08, /* the message is given up; some or all of it may have gone out */
};

/* Declared so that you can allocate it. A zeroed one is ready. Its members are private. */
typedef struct iol_bridge_controller {
    uint8_t state;
    uint8_t error;
    uint8_t toggle; /* TO, as last seen */
    uint8_t size;   /* of the job */
    uint8_t done;
    uint8_t received_length;
    uint8_t send_length;
    bool read_last;
    bool reset_due;
    uint8_t outputs[IOL_BRIDGE_PD];
    uint8_t received[IOL_BRIDGE_MAX_MESSAGE];
    uint8_t to_send[IOL_BRIDGE_MAX_MESSAGE];
} iol_bridge_controller;

/* Call it in each cycle, at any pace. `inputs` is NULL while they are invalid: the job then waits,
 * and goes on when the link is back. Reads and writes take turns. After an error the bridge is
 * reset, and a message that surely has not gone out is sent again. Returns iol_bridge_news. */
unsigned iol_bridge_controller_step(iol_bridge_controller *controller, const uint8_t *inputs,
                                    uint8_t outputs[IOL_BRIDGE_PD]);

bool iol_bridge_controller_can_send(const iol_bridge_controller *controller);

/* Copies a message of 1 to IOL_BRIDGE_MAX_MESSAGE octets. False for another length, or while the
 * last one is on its way. */
bool iol_bridge_controller_send(iol_bridge_controller *controller, const uint8_t *message,
                                size_t length);

/* Takes the waiting message and returns its length, or 0. Until then no other is read. */
size_t iol_bridge_controller_receive(iol_bridge_controller *controller,
                                     uint8_t message[IOL_BRIDGE_MAX_MESSAGE]);

/* The iol_bridge_error of the last IOL_BRIDGE_FAULT, or 0. */
uint8_t iol_bridge_controller_error(const iol_bridge_controller *controller);

/* Has the next step reset the bridge, and give up a message that is on its way. */
void iol_bridge_controller_reset(iol_bridge_controller *controller);

#ifdef __cplusplus
}
#endif
#endif
