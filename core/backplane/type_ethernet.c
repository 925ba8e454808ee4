/* Two Ethernet ports. The controller sees one interface: it gets the frames of both, and its own go
 * out on each that has a carrier. */
#include <string.h>

#include "core/backplane/link.h"

#define QUEUED_FRAMES 4
#define HEADER_LENGTH 14
#define ADDRESS_LENGTH 6
#define GROUP_BIT 0x01
#define CRC_POLYNOMIAL UINT32_C(0x04C11DB7)
#define HASH_SHIFT 26 /* leaves the six bits that choose among the filter's 64 */
#define WORD_BITS 32
#define MAX_LENGTH (1 + IOL_BP_MAX_ETHERNET_FRAME)
#define QUEUE_FRAGMENTS (QUEUED_FRAMES * IOL_BP_FRAGMENTS(MAX_LENGTH))

enum message {
    FROM_PORT_1 = 1,
    FROM_PORT_2 = 2,
    LINK_CHANGE = 3, /* a bit for each port */
    SEND = 4,
    MULTICAST_FILTER = 6,
    FILTER_LENGTH = 9,
};

typedef struct inbox {
    uint8_t frames[QUEUED_FRAMES][IOL_BP_MAX_ETHERNET_FRAME];
    uint16_t lengths[QUEUED_FRAMES];
    uint8_t first;
    uint8_t count;
} inbox;

typedef struct ethernet {
    inbox inboxes[IOL_BP_ETHERNET_PORTS]; /* the controller has only the first */
    iol_bp_fragment queue[QUEUE_FRAGMENTS];
    uint8_t incoming[MAX_LENGTH];
    uint8_t outgoing[MAX_LENGTH];
    uint8_t carriers;
    uint8_t reported_carriers;
} ethernet;

/* The filter's bits 0 to 31, and 32 to 63. */
static const iol_bp_setting settings[] = {
    {NULL, "multicast_low", -1, INT32_MIN, INT32_MAX},
    {NULL, "multicast_high", -1, INT32_MIN, INT32_MAX},
};

static void init(iol_bp_link *link) {
    ethernet *self = link->state;
    iol_bp_link_provide(link, self->queue, QUEUE_FRAGMENTS, self->incoming, MAX_LENGTH);
}

static void reset(iol_bp_link *link) {
    ethernet *self = link->state;
    self->reported_carriers = 0;
    self->carriers = link->is_module ? self->carriers : 0;
}

void iol_bp_ethernet_set_carrier(iol_bp_link *link, unsigned port, bool present) {
    ethernet *self = link->state;
    self->carriers = (uint8_t)((self->carriers & ~(1U << port)) | (unsigned)present << port);
}

bool iol_bp_ethernet_has_carrier(const iol_bp_link *link, unsigned port) {
    return ((const ethernet *)link->state)->carriers >> port & 1;
}

static bool send_filter(iol_bp_link *link, unsigned own_index) {
    (void)own_index;
    uint8_t message[FILTER_LENGTH] = {MULTICAST_FILTER};
    for (size_t i = 0; i < IOL_BP_COUNT(settings); i++) {
        iol_put_be(message + 1 + i * sizeof(int32_t), sizeof(int32_t),
                   (uint32_t)link->settings[IOL_BP_COMMON_SETTINGS + i]);
    }
    return iol_bp_link_send(link, false, message, sizeof message);
}

/* As any Ethernet controller does, it drops a frame for which it has no room. */
static void deliver(inbox *box, const uint8_t *frame, size_t length) {
    if (length >= HEADER_LENGTH && box->count < QUEUED_FRAMES) {
        unsigned place = ((unsigned)box->first + box->count++) % QUEUED_FRAMES;
        memcpy(box->frames[place], frame, length);
        box->lengths[place] = (uint16_t)length;
    }
}

static void receive_at_module(iol_bp_link *link, const uint8_t *message, size_t length) {
    ethernet *self = link->state;
    if (message[0] == SEND) {
        for (unsigned port = 0; port < IOL_BP_ETHERNET_PORTS; port++) {
            if (iol_bp_ethernet_has_carrier(link, port)) {
                deliver(&self->inboxes[port], message + 1, length - 1);
            }
        }
    } else if (message[0] == MULTICAST_FILTER && length == FILTER_LENGTH) {
        for (size_t i = 0; i < IOL_BP_COUNT(settings); i++) {
            link->settings[IOL_BP_COMMON_SETTINGS + i] =
                (int32_t)iol_get_be(message + 1 + i * sizeof(int32_t), sizeof(int32_t));
        }
    }
}

static void receive(iol_bp_link *link, bool is_explicit, const uint8_t *message, size_t length) {
    ethernet *self = link->state;
    if (is_explicit || length < 2) {
        return;
    }
    if (link->is_module) {
        receive_at_module(link, message, length);
    } else if (message[0] == FROM_PORT_1 || message[0] == FROM_PORT_2) {
        deliver(&self->inboxes[0], message + 1, length - 1);
    } else if (message[0] == LINK_CHANGE) {
        self->carriers = message[1];
    }
}

static uint32_t process(iol_bp_link *link, uint32_t now_us) {
    (void)now_us;
    ethernet *self = link->state;
    const uint8_t change[] = {LINK_CHANGE, self->carriers};
    if (link->is_module && self->carriers != self->reported_carriers &&
        iol_bp_link_send(link, false, change, sizeof change)) {
        self->reported_carriers = self->carriers;
    }
    return IOL_NO_DEADLINE;
}

static size_t read_frame(iol_bp_link *link, unsigned channel, uint8_t *octets, size_t capacity) {
    inbox *box = &((ethernet *)link->state)->inboxes[channel];
    size_t length = box->lengths[box->first];
    if (box->count == 0 || length > capacity) {
        return 0;
    }
    memcpy(octets, box->frames[box->first], length);
    box->first = (box->first + 1U) % QUEUED_FRAMES;
    box->count--;
    return length;
}

static bool passes_filter(const iol_bp_link *link, const uint8_t *destination) {
    static const uint8_t broadcast[ADDRESS_LENGTH] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
    if (!(destination[0] & GROUP_BIT) || memcmp(destination, broadcast, ADDRESS_LENGTH) == 0) {
        return true;
    }
    uint32_t crc = UINT32_MAX;
    for (unsigned bit = 0; bit < ADDRESS_LENGTH * 8; bit++) {
        bool carry = (crc >> (WORD_BITS - 1) ^ (uint32_t)destination[bit / 8] >> bit % 8) & 1U;
        crc = crc << 1 ^ (carry ? CRC_POLYNOMIAL : 0);
    }
    uint32_t hash = crc >> HASH_SHIFT;
    return (uint32_t)link->settings[IOL_BP_COMMON_SETTINGS + hash / WORD_BITS] >> hash % WORD_BITS &
           1U;
}

/* A frame that cannot ever be sent counts as moved. Only a full queue makes the caller wait. */
static size_t write_frame(iol_bp_link *link, unsigned channel, const uint8_t *octets,
                          size_t length) {
    ethernet *self = link->state;
    if (!link->alive || length < HEADER_LENGTH || length > IOL_BP_MAX_ETHERNET_FRAME ||
        (link->is_module && !passes_filter(link, octets))) {
        return length;
    }
    self->outgoing[0] = (uint8_t)(link->is_module ? FROM_PORT_1 + channel : SEND);
    memcpy(self->outgoing + 1, octets, length);
    return iol_bp_link_send(link, false, self->outgoing, 1 + length) ? length : 0;
}

static const iol_bp_behaviour behaviour = {
    .init = init,
    .reset = reset,
    .receive = receive,
    .process = process,
    .send_setting = send_filter,
    .read = read_frame,
    .write = write_frame,
};

const iol_bp_type iol_bp_ethernet = {
    .code = 5,
    .name = "ethernet",
    .prefix = "ETHERNET",
    .settings = settings,
    .setting_count = IOL_BP_COUNT(settings),
    .data_in = IOL_BP_ETHERNET_IN,
    .data_out = IOL_BP_ETHERNET_OUT,
    .channel_count = IOL_BP_ETHERNET_PORTS,
    .state_size = sizeof(ethernet),
    .behaviour = &behaviour,
};
