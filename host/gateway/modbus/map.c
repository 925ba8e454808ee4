#include "host/gateway/modbus/map.h"

#include <string.h>

#define MAP_VERSION 1
#define GATEWAY_BLOCK 10

enum {
    VERSION,
    PORT_COUNT,
    HEARTBEAT,
    WATCHDOG
};

static size_t one_block(const iol_modbus_map *map) {
    (void)map;
    return 1;
}

static void read_gateway(iol_modbus_map *map, size_t index, uint16_t *block) {
    (void)index;
    block[VERSION] = MAP_VERSION;
    block[PORT_COUNT] = (uint16_t)map->slot_count;
    block[HEARTBEAT] = (uint16_t)(iol_sim_now_ns(map->gateway->sim) / IOL_MILLISECOND);
    block[WATCHDOG] = (uint16_t)map->watchdog_ms;
}

static const iol_modbus_area gateway_area = {
    .name = "Gateway",
    .address = IOL_MODBUS_GATEWAY,
    .block_size = GATEWAY_BLOCK,
    .fields = (const iol_modbus_field[]){{VERSION, "version of this map"},
                                         {PORT_COUNT, "number of ports"},
                                         {HEARTBEAT, "the bench's clock in ms, which wraps"},
                                         {WATCHDOG, "watchdog time in ms; 0 for none"},
                                         {0}},
    .block_count = one_block,
    .read = read_gateway,
};

static const iol_modbus_area *const areas[] = {
    &gateway_area,
    &iol_modbus_status_area,
    &iol_modbus_inputs_area,
    &iol_modbus_outputs_area,
    &iol_modbus_details_area,
    &iol_modbus_rack_status_area,
    &iol_modbus_rack_inputs_area,
    &iol_modbus_rack_outputs_area,
    NULL,
};

/* The area that holds all of the span, or NULL. */
static const iol_modbus_area *area_of(const iol_modbus_map *map, iol_modbus_span span) {
    for (const iol_modbus_area *const *each = areas; *each; each++) {
        const iol_modbus_area *area = *each;
        size_t end = area->address + area->block_size * area->block_count(map);
        if (span.address >= area->address && span.address + span.count <= end) {
            return area;
        }
    }
    return NULL;
}

bool iol_modbus_can_read(const iol_modbus_map *map, iol_modbus_span span) {
    return area_of(map, span) != NULL;
}

bool iol_modbus_can_write(const iol_modbus_map *map, iol_modbus_span span) {
    const iol_modbus_area *area = area_of(map, span);
    return area && area->write;
}

/* The part of a span that lies in one block, and all of that block as it is now. */
typedef struct piece {
    size_t index;
    unsigned offset;
    unsigned count;
    uint16_t block[IOL_MODBUS_MAX_BLOCK];
} piece;

static piece take_piece(iol_modbus_map *map, const iol_modbus_area *area, iol_modbus_span *span) {
    unsigned position = span->address - area->address;
    piece taken = {.index = position / area->block_size, .offset = position % area->block_size};
    unsigned rest = area->block_size - taken.offset;
    taken.count = rest < span->count ? rest : span->count;
    area->read(map, taken.index, taken.block);
    span->address += taken.count;
    span->count -= taken.count;
    return taken;
}

void iol_modbus_read(iol_modbus_map *map, iol_modbus_span span, uint16_t *values) {
    const iol_modbus_area *area = area_of(map, span);
    while (area && span.count > 0) {
        piece next = take_piece(map, area, &span);
        memcpy(values, next.block + next.offset, next.count * sizeof *values);
        values += next.count;
    }
}

bool iol_modbus_write(iol_modbus_map *map, iol_modbus_span span, const uint16_t *values,
                      const iol_modbus_writer *writer) {
    const iol_modbus_area *area = area_of(map, span);
    bool taken = area != NULL;
    while (area && span.count > 0) {
        piece next = take_piece(map, area, &span);
        memcpy(next.block + next.offset, values, next.count * sizeof *values);
        values += next.count;
        taken = area->write(map, next.index, next.block, writer) && taken;
    }
    return taken;
}

static size_t address_of(const iol_modbus_area *area, size_t index) {
    return area->address + index * area->block_size;
}

void iol_modbus_print(const iol_modbus_map *map, FILE *stream) {
    fputs("Modbus registers, counted from 0. Functions 3 and 4 read them; 6, 16 and 23 write.\n",
          stream);
    for (const iol_modbus_area *const *each = areas; *each; each++) {
        if ((*each)->block_count(map) == 0) {
            continue;
        }
        fprintf(stream, "\n%s, from %u%s\n", (*each)->name, (*each)->address,
                (*each)->write ? ", writable" : "");
        for (const iol_modbus_field *field = (*each)->fields; field->meaning; field++) {
            fprintf(stream, "  +%u  %s\n", field->offset, field->meaning);
        }
    }
    fputs("\nMaster  Port  Status  Inputs  Outputs  Details  Alias\n", stream);
    for (size_t i = 0; i < map->slot_count; i++) {
        const iol_gateway_port *port = map->slots[i].port;
        fprintf(stream, "%6u  %4u  %6zu  %6zu  %7zu  %7zu  %s\n", port->master->number,
                port->number, address_of(&iol_modbus_status_area, i),
                address_of(&iol_modbus_inputs_area, i), address_of(&iol_modbus_outputs_area, i),
                address_of(&iol_modbus_details_area, i), port->settings.alias);
    }
    iol_modbus_print_rack(map, stream);
}
