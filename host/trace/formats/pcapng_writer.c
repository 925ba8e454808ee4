#include <string.h>

#include "host/trace/formats/pcapng.h"
#include "host/trace/formats/times.h"
#include "host/trace/formats/writer.h"

#define INTERFACE_NAME "IO-Link"
#define LARGEST_BLOCK                                                                              \
    (IOL_PCAPNG_BLOCK_HEAD + IOL_PCAPNG_PACKET_HEAD + IOL_PACKET_SIZE(IOL_RECORD_ITEMS) + 8)

typedef struct block {
    size_t size;
    uint8_t octets[LARGEST_BLOCK];
} block;

static void put(block *to, uint64_t value, size_t size) {
    for (size_t i = 0; i < size; i++) {
        to->octets[to->size++] = (uint8_t)(value >> 8 * i);
    }
}

static void pad(block *to) {
    put(to, 0, IOL_PCAPNG_PADDED(to->size) - to->size);
}

static void put_option(block *to, unsigned code, const void *value, size_t size) {
    put(to, code, 2);
    put(to, size, 2);
    memcpy(to->octets + to->size, value, size);
    to->size += size;
    pad(to);
}

static void start_block(block *to, uint32_t type) {
    to->size = 0;
    put(to, type, IOL_PCAPNG_BLOCK_HEAD);
}

static void write_block(block *whole, FILE *stream) {
    pad(whole);
    put(whole, whole->size + 4, 4);
    memcpy(whole->octets + 4, whole->octets + whole->size - 4, 4);
    fwrite(whole->octets, 1, whole->size, stream);
}

static void begin(iol_trace_writer *writer) {
    block head;
    start_block(&head, IOL_PCAPNG_SECTION);
    put(&head, IOL_PCAPNG_BYTE_ORDER, 4);
    put(&head, 1, 4);          /* pcapng 1.0 */
    put(&head, UINT64_MAX, 8); /* a section of unknown length */
    write_block(&head, writer->output.stream);

    start_block(&head, IOL_PCAPNG_INTERFACE);
    put(&head, IOL_PCAPNG_LINK_USER0, IOL_PCAPNG_INTERFACE_HEAD);
    put_option(&head, IOL_PCAPNG_OPTION_NAME, INTERFACE_NAME, strlen(INTERFACE_NAME));
    put_option(&head, IOL_PCAPNG_OPTION_TIME_UNIT, &(uint8_t){IOL_SECONDS_SHIFT}, 1);
    put(&head, 0, 4); /* no more options */
    write_block(&head, writer->output.stream);
}

static uint32_t span_ns(const iol_item *item, int64_t packet_ns) {
    int64_t span = (item->kind == IOL_ITEM_OCTET ? item->start_ns : item->end_ns) - packet_ns;
    if (item->kind == IOL_ITEM_OCTET && !(item->flags & IOL_ITEM_TIMED)) {
        return 0;
    }
    return span > UINT32_MAX ? UINT32_MAX : (uint32_t)span;
}

static void record(iol_trace_writer *writer, const iol_item *items, size_t count) {
    block packet;
    start_block(&packet, IOL_PCAPNG_PACKET);
    put(&packet, 0, 4); /* the interface */
    put(&packet, (uint64_t)items->start_ns >> 32, 4);
    put(&packet, (uint64_t)items->start_ns, 4);
    put(&packet, IOL_PACKET_SIZE(count), 4); /* as captured, and as it was */
    put(&packet, IOL_PACKET_SIZE(count), 4);

    put(&packet, IOL_PACKET_VERSION, 1);
    put(&packet, items->kind, 1);
    put(&packet, items->rate, 1);
    put(&packet, count, 1);
    put(&packet, items->resolution_ns, 4);
    for (size_t i = 0; i < count; i++) {
        put(&packet, items[i].value, 1);
    }
    for (size_t i = 0; i < count; i++) {
        put(&packet, items[i].flags, 1);
    }
    for (size_t i = 0; i < count; i++) {
        put(&packet, span_ns(&items[i], items->start_ns), 4);
    }
    write_block(&packet, writer->output.stream);
}

const iol_trace_format iol_pcapng_format = {".pcapng", begin, record, NULL};
