/* Our packets in pcapng. docs/captures.md has their layout; all numbers are little-endian. */
#ifndef IOLAB_HOST_TRACE_FORMATS_PCAPNG_H
#define IOLAB_HOST_TRACE_FORMATS_PCAPNG_H

#include "host/trace/formats/record.h"

#define IOL_PCAPNG_MAGIC "\n\r\r\n"

enum iol_pcapng_number {
    IOL_PCAPNG_SECTION = 0x0A0D0D0A,
    IOL_PCAPNG_INTERFACE = 1,
    IOL_PCAPNG_PACKET = 6,
    IOL_PCAPNG_BYTE_ORDER = 0x1A2B3C4D,
    IOL_PCAPNG_LINK_USER0 = 147,
    IOL_PCAPNG_OPTION_NAME = 2,
    IOL_PCAPNG_OPTION_TIME_UNIT = 9,
};

#define IOL_PCAPNG_BLOCK_HEAD 8   /* type and length; the length comes again at the end */
#define IOL_PCAPNG_PACKET_HEAD 20 /* interface, time, and two lengths */
#define IOL_PCAPNG_INTERFACE_HEAD 8

#define IOL_PACKET_VERSION 1

enum iol_packet_offset {
    IOL_PACKET_VERSION_AT = 0,
    IOL_PACKET_KIND_AT = 1,
    IOL_PACKET_RATE_AT = 2,
    IOL_PACKET_COUNT_AT = 3,
    IOL_PACKET_RESOLUTION_AT = 4,
    IOL_PACKET_VALUES_AT = 8, /* then the flags, and then the times */
};

#define IOL_PACKET_SIZE(count) (IOL_PACKET_VALUES_AT + (size_t)(count) * (2 + sizeof(uint32_t)))
#define IOL_PCAPNG_PADDED(size) (((size) + 3) / 4 * 4)

#endif
