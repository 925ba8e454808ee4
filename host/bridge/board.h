/* The bridge on a simulated board: its flash, its sensors, and a serial line that takes as long as
 * a real one. Whoever holds the board plays the serial equipment. */
#ifndef IOLAB_HOST_BRIDGE_BOARD_H
#define IOLAB_HOST_BRIDGE_BOARD_H

#include <iolab/bridge.h>
#include <iolab/sim.h>

#define IOL_BOARD_QUEUE 4096
#define IOL_BOARD_SECTOR 2048

/* Its IODD. */
#define IOL_BRIDGE_IODD_NAME "iolab-SerialBridge-20261220-IODD1.1.xml"
extern const char iol_bridge_iodd[];
extern const size_t iol_bridge_iodd_size;

typedef struct iol_bridge_board {
    /* For the holder to set. */
    iol_bridge_sensors sensors;
    bool cts;
    bool ignores_rts;
    uint64_t pause_ns; /* after a message; 0 for a little more than the bridge's silence */
    /* The bridge has sent these in one go. */
    void (*on_sent)(void *user, const uint8_t *octets, size_t length);
    void *user;

    /* For the holder to read. */
    iol_bridge bridge;
    iol_bridge_action action;
    iol_wire *wire;

    /* private */
    iol_bridge_config config;
    iol_firmware firmware;
    iol_memory_flash flash;
    uint8_t sectors[2 * IOL_BOARD_SECTOR];
    uint64_t character_ns;
    struct iol_board_way {
        iol_timer *timer;
        uint64_t free_ns; /* when the octet on the line ends, or the pause */
        bool is_busy;
    } in, out;
    uint16_t queue[IOL_BOARD_QUEUE];
    size_t queue_head;
    size_t queue_tail;
    uint8_t sent[IOL_BRIDGE_MAX_MESSAGE];
    size_t sent_length;
} iol_bridge_board;

/* Factory-fresh, at 25 degrees and 24 V, and plugged into the wire. The configuration is copied;
 * without `flash` the board has its own. */
iol_bridge_board *iol_bridge_board_create(iol_wire *wire, const iol_bridge_config *config,
                                          iol_error *error);

/* Pulls it from the wire. */
void iol_bridge_board_destroy(iol_bridge_board *board);

/* How many more octets the equipment can be given. */
size_t iol_bridge_board_room(const iol_bridge_board *board);

/* The equipment sends these after what it has, and then pauses if they end a message. False, and
 * none is taken, if there is no room. */
bool iol_bridge_board_feed(iol_bridge_board *board, const uint8_t *octets, size_t length,
                           bool ends_message);

/* Ends the octets that are on the line now rather than at their time. Called from within the main
 * loop, this is an interrupt. */
void iol_bridge_board_interrupt(iol_bridge_board *board);

#endif
