/* The rack's areas of the map: named I/O, with one register for each point. */
#include <inttypes.h>

#include "host/gateway/modbus/map.h"

#define BLOCK 25

enum {
    STATUS,
    FIRST_POINT
};

_Static_assert(FIRST_POINT + IOL_BP_MAX_POINTS <= BLOCK, "every point has a register");

static const char holder[] = "a Modbus client";

/* A register that was never read is 0, so that must not mean "good". */
static const uint16_t status_codes[] = {
    [IOL_RACK_UNKNOWN] = 0, [IOL_RACK_GOOD] = 1, [IOL_RACK_SILENT] = 2, [IOL_RACK_REMOVED] = 3};

/* Vacant places answer too, so that a PLC may start before its modules do. */
static size_t place_count(const iol_modbus_map *map) {
    return iol_gateway_rack(map->gateway) ? IOL_MAX_PLACES : 0;
}

static iol_place *place_at(const iol_modbus_map *map, size_t index) {
    return &iol_gateway_rack(map->gateway)->places[index];
}

static unsigned offset_of(const iol_bp_type *type, unsigned point) {
    unsigned offset = FIRST_POINT;
    for (unsigned i = 0; i < point; i++) {
        offset += type->points[i].is_output == type->points[point].is_output;
    }
    return offset;
}

unsigned iol_modbus_point_address(const iol_place *place, unsigned point) {
    const iol_bp_type *type = iol_place_link(place)->type;
    unsigned area =
        type->points[point].is_output ? IOL_MODBUS_RACK_OUTPUTS : IOL_MODBUS_RACK_INPUTS;
    return area + place->number * BLOCK + offset_of(type, point);
}

static void read_status(iol_modbus_map *map, size_t index, uint16_t *block) {
    block[STATUS] = status_codes[iol_place_status(place_at(map, index))];
}

static void read_points(iol_modbus_map *map, size_t index, bool outputs, uint16_t *block) {
    const iol_place *place = place_at(map, index);
    const iol_bp_link *link = place->module ? iol_place_link(place) : NULL;
    read_status(map, index, block);
    for (unsigned i = 0; link && i < link->type->point_count; i++) {
        if (link->type->points[i].is_output == outputs) {
            block[offset_of(link->type, i)] = (uint16_t)link->values[i];
        }
    }
}

static void read_inputs(iol_modbus_map *map, size_t index, uint16_t *block) {
    read_points(map, index, false, block);
}

static void read_outputs(iol_modbus_map *map, size_t index, uint16_t *block) {
    read_points(map, index, true, block);
}

static int16_t value_in(const uint16_t *block, const iol_bp_type *type, unsigned point) {
    return (int16_t)block[offset_of(type, point)];
}

static bool write_outputs(iol_modbus_map *map, size_t index, const uint16_t *block,
                          const iol_modbus_writer *writer) {
    iol_place *place = place_at(map, index);
    if (!place->module) {
        return false;
    }
    const iol_bp_type *type = iol_place_link(place)->type;
    iol_fault fault;
    for (unsigned i = 0; i < type->point_count; i++) {
        if (type->points[i].is_output &&
            !iol_place_may_set(place, i, value_in(block, type, i), holder, &fault)) {
            return false;
        }
    }
    for (unsigned i = 0; i < type->point_count; i++) {
        if (type->points[i].is_output) {
            iol_place_set(place, i, value_in(block, type, i));
            place->holder = map->watchdog_ms > 0 ? holder : NULL;
            map->place_leases[index].writer = writer;
        }
    }
    return true;
}

void iol_modbus_watch_rack(iol_modbus_map *map, uint64_t now_ns) {
    for (size_t i = 0, count = place_count(map); i < count; i++) {
        iol_place *place = place_at(map, i);
        if (place->holder == holder &&
            now_ns - map->place_leases[i].writer->heard_ns > map->watchdog_ms * IOL_MILLISECOND) {
            place->holder = NULL;
            iol_place_make_all_safe(place);
            iol_log_write(map->gateway, NULL, IOL_LOG_WARNING,
                          "Rack: the outputs of %s are safe: the Modbus client that wrote them has "
                          "been silent for %" PRIu32 " ms",
                          iol_rack_module_name(place->module), map->watchdog_ms);
        }
    }
}

void iol_modbus_print_rack(const iol_modbus_map *map, FILE *stream) {
    size_t count = place_count(map);
    if (count > 0) {
        fputs("\nRegister  Access  Name\n", stream);
    }
    for (size_t i = 0; i < count; i++) {
        const iol_place *place = place_at(map, i);
        if (!place->module) {
            continue;
        }
        const char *name = iol_rack_module_name(place->module);
        const iol_bp_type *type = iol_place_link(place)->type;
        fprintf(stream, "%8zu  status  %s\n", IOL_MODBUS_RACK_STATUS + i, name);
        for (unsigned point = 0; point < type->point_count; point++) {
            fprintf(stream, "%8u  %-6s  %s.%s\n", iol_modbus_point_address(place, point),
                    type->points[point].is_output ? "write" : "read", name,
                    type->points[point].name);
        }
    }
}

static const iol_modbus_field status_fields[] = {
    {STATUS, "0 no module has this place, 1 good, 2 silent, 3 removed"},
    {0},
};

static const iol_modbus_field input_fields[] = {
    {STATUS, "the module's status, as above"},
    {FIRST_POINT, "a register for each input: 0 or 1, or a signed number"},
    {0},
};

static const iol_modbus_field output_fields[] = {
    {STATUS, "the module's status; what is written here is ignored"},
    {FIRST_POINT, "a register for each output; the watchdog makes them safe"},
    {0},
};

const iol_modbus_area iol_modbus_rack_status_area = {
    "Module status", IOL_MODBUS_RACK_STATUS, 1, status_fields, place_count, read_status, NULL,
};
const iol_modbus_area iol_modbus_rack_inputs_area = {
    "Module inputs", IOL_MODBUS_RACK_INPUTS, BLOCK, input_fields, place_count, read_inputs, NULL,
};
const iol_modbus_area iol_modbus_rack_outputs_area = {
    "Module outputs", IOL_MODBUS_RACK_OUTPUTS, BLOCK, output_fields, place_count,
    read_outputs,     write_outputs,
};
