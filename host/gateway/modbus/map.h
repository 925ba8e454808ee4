/* The registers that Modbus clients see. The map is a list of areas, each an array of equal blocks;
 * a new kind of data is a new area. All of this needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_MODBUS_MAP_H
#define IOLAB_HOST_GATEWAY_MODBUS_MAP_H

#include "host/gateway/rack/rack.h"

#define IOL_MODBUS_MAX_PORTS 1000
#define IOL_MODBUS_MAX_BLOCK 25

/* PLC programs depend on these: they never move. */
enum iol_modbus_address {
    IOL_MODBUS_GATEWAY = 0,
    IOL_MODBUS_STATUS = 1000,
    IOL_MODBUS_INPUTS = 2000,
    IOL_MODBUS_OUTPUTS = 22000,
    IOL_MODBUS_DETAILS = 42000,
    IOL_MODBUS_RACK_STATUS = 52000,
    IOL_MODBUS_RACK_INPUTS = 53000,
    IOL_MODBUS_RACK_OUTPUTS = 58000,
};

/* A client, as far as the watchdog cares. */
typedef struct iol_modbus_writer {
    uint64_t heard_ns; /* its last request, by the wall clock */
} iol_modbus_writer;

/* Outputs that last only while their writer is heard. */
typedef struct iol_modbus_lease {
    const iol_modbus_writer *writer; /* NULL while there is none */
    iol_modbus_writer departed;      /* stands in for one whose connection has ended */
} iol_modbus_lease;

typedef struct iol_modbus_slot {
    iol_gateway_port *port;
    uint8_t outputs[IOL_MAX_PD]; /* also those that no device takes yet */
    iol_modbus_lease lease;
} iol_modbus_slot;

typedef struct iol_modbus_map {
    iol_gateway *gateway;
    uint32_t watchdog_ms; /* 0 for none */
    size_t slot_count;
    iol_modbus_slot slots[IOL_MODBUS_MAX_PORTS];
    iol_modbus_lease place_leases[IOL_MAX_PLACES];
} iol_modbus_map;

typedef struct iol_modbus_field {
    unsigned offset;
    const char *meaning;
} iol_modbus_field;

typedef struct iol_modbus_area {
    const char *name;
    unsigned address;
    unsigned block_size;
    const iol_modbus_field *fields; /* ended by a zeroed one */
    size_t (*block_count)(const iol_modbus_map *map);
    /* `block` starts zeroed. */
    void (*read)(iol_modbus_map *map, size_t index, uint16_t *block);
    /* NULL where it is read-only. Gets the whole block: as read, with the client's changes. */
    bool (*write)(iol_modbus_map *map, size_t index, const uint16_t *block,
                  const iol_modbus_writer *writer);
} iol_modbus_area;

typedef struct iol_modbus_span {
    unsigned address;
    unsigned count;
} iol_modbus_span;

bool iol_modbus_can_read(const iol_modbus_map *map, iol_modbus_span span);
bool iol_modbus_can_write(const iol_modbus_map *map, iol_modbus_span span);

/* For spans that the above accept. Writing is false if a port refused. */
void iol_modbus_read(iol_modbus_map *map, iol_modbus_span span, uint16_t *values);
bool iol_modbus_write(iol_modbus_map *map, iol_modbus_span span, const uint16_t *values,
                      const iol_modbus_writer *writer);

void iol_modbus_print(const iol_modbus_map *map, FILE *stream);

/* ---- ports.c ---- */

extern const iol_modbus_area iol_modbus_status_area;
extern const iol_modbus_area iol_modbus_inputs_area;
extern const iol_modbus_area iol_modbus_outputs_area;
extern const iol_modbus_area iol_modbus_details_area;

/* Gives the port the next slot, unless it has one or none is left. */
void iol_modbus_add_port(iol_modbus_map *map, iol_gateway_port *port);

/* The writer is about to be freed. Its outputs last until the watchdog's time is up. */
void iol_modbus_forget(iol_modbus_map *map, const iol_modbus_writer *writer);

/* Makes outputs invalid whose writer has fallen silent. */
void iol_modbus_watch(iol_modbus_map *map, uint64_t now_ns);

/* ---- rack.c ---- */

extern const iol_modbus_area iol_modbus_rack_status_area;
extern const iol_modbus_area iol_modbus_rack_inputs_area;
extern const iol_modbus_area iol_modbus_rack_outputs_area;

unsigned iol_modbus_point_address(const iol_place *place, unsigned point);

/* Makes outputs safe whose writer has fallen silent. */
void iol_modbus_watch_rack(iol_modbus_map *map, uint64_t now_ns);

void iol_modbus_print_rack(const iol_modbus_map *map, FILE *stream);

#endif
