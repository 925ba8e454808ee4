#include "firmware/tester/cables.h"

#include "firmware/board.h"

#define BAUD 115200
#define SMALL_QUEUE (2 * IOL_CONTROL_MAX_PACKET)

/* For one writer and one reader. One place stays empty. */
typedef struct queue {
    volatile uint8_t *octets;
    size_t size;
    volatile size_t head;
    volatile size_t tail;
} queue;

static queue received[BOARD_PORTS];
static queue to_send[BOARD_PORTS];

static bool put(queue *into, uint8_t octet) {
    size_t next = (into->head + 1) % into->size;
    if (next == into->tail) {
        return false;
    }
    into->octets[into->head] = octet;
    into->head = next;
    return true;
}

static bool take(queue *from, uint8_t *octet) {
    if (from->tail == from->head) {
        return false;
    }
    *octet = from->octets[from->tail];
    from->tail = (from->tail + 1) % from->size;
    return true;
}

/* The packet's CRC tells of an octet that is damaged, or finds no room. */
static void receive(board_port port, uint8_t octet) {
    put(&received[port], octet);
}

static bool transmit(board_port port, uint8_t *octet) {
    return take(&to_send[port], octet);
}

void cables_open(uint8_t *memory, size_t size) {
    static const board_serial_hooks hooks = {.receive = receive, .transmit = transmit};
    static uint8_t from_pc[SMALL_QUEUE], from_chain[SMALL_QUEUE], to_chain[SMALL_QUEUE];
    received[BOARD_PORT_1] = (queue){.octets = from_pc, .size = sizeof from_pc};
    received[BOARD_PORT_2] = (queue){.octets = from_chain, .size = sizeof from_chain};
    to_send[BOARD_PORT_1].octets = memory;
    to_send[BOARD_PORT_1].size = size;
    to_send[BOARD_PORT_2] = (queue){.octets = to_chain, .size = sizeof to_chain};
    for (board_port port = BOARD_PORT_1; port < BOARD_PORTS; port++) {
        board_serial_open(port, (board_format){BAUD, 8, 'N', 1}, &hooks);
    }
}

bool cables_receive(iol_route from, uint8_t *octet) {
    return take(&received[from == IOL_ROUTE_PC ? BOARD_PORT_1 : BOARD_PORT_2], octet);
}

static void send(board_port port, const uint8_t *octets, size_t length) {
    for (size_t i = 0; i < length; i++) {
        while (!put(&to_send[port], octets[i])) {
            board_serial_poll(port);
            board_idle(0);
        }
    }
    board_serial_poll(port);
}

void cables_send_to_pc(void *user, const uint8_t *octets, size_t length) {
    (void)user;
    send(BOARD_PORT_1, octets, length);
}

void cables_send_to_chain(void *user, const uint8_t *octets, size_t length) {
    (void)user;
    send(BOARD_PORT_2, octets, length);
}
