#include "host/bridge/cell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <iolab/iodd.h>

#include "core/bridge/description.h"
#include "core/link/octets.h"
#include "host/base/arena.h"
#include "host/base/error.h"

#define NAMES_SIZE 80
#define SILENCE_UNIT_NS (100 * IOL_MICROSECOND)
#define MILLION 1000000
#define STARTUP_NS (5 * IOL_SECOND)

enum fault {
    DROPPED,
    CUT_SHORT,
    BAD_PARITY,
    BIT_FLIPPED, /* with its parity bit, so that only the checksum shows it */
    FAULT_KINDS,
};

static void damage(void *user, iol_side from, iol_burst *burst) {
    const iol_bridge_cell *cell = user;
    (void)from;
    if (iol_sim_random(cell->sim, MILLION) >= cell->faults_per_million) {
        return;
    }
    uint32_t at = iol_sim_random(cell->sim, (uint32_t)burst->length);
    uint32_t fault = iol_sim_random(cell->sim, FAULT_KINDS);
    if (fault == DROPPED || fault == CUT_SHORT) {
        burst->length = fault == DROPPED ? 0 : at;
        return;
    }
    burst->octets[at] ^= (uint8_t)(1U << iol_sim_random(cell->sim, 8));
    if (fault == BAD_PARITY) {
        burst->bad_parity[at / 8] |= (uint8_t)(1U << at % 8);
    }
}

static void step(void *user) {
    iol_bridge_cell *cell = user;
    iol_master_port *master = iol_sim_port_master(cell->port);
    uint8_t inputs[IOL_MAX_PD];
    uint8_t outputs[IOL_BRIDGE_PD];
    bool valid = false;
    valid = iol_smi_pd_in(master, inputs, &valid) == IOL_BRIDGE_PD && valid;
    unsigned news = iol_bridge_controller_step(&cell->controller, valid ? inputs : NULL, outputs);
    iol_smi_pd_out(master, outputs, sizeof outputs, true);
    if (cell->program) {
        cell->program(cell->user, news);
    }
}

/* The PLC is as quick as one can be: it steps once after each reply. */
static void see(void *user, const iol_signal *signal) {
    const iol_bridge_cell *cell = user;
    if (signal->kind == IOL_SIGNAL_BURST && signal->from == IOL_SIDE_DEVICE) {
        iol_timer_set(cell->timer,
                      iol_burst_octet_end_ns(signal->burst, signal->burst->length - 1) + 1);
    }
}

static bool write_setting(iol_bridge_cell *cell, iol_request *request, iol_error *error) {
    request->write = true;
    uint16_t refusal = iol_sim_port_transfer(cell->port, request);
    return !refusal || iol_fail_input(error, "the bridge refuses it (0x%04X)", refusal);
}

static bool is_named(const char *label, const char *name) {
    size_t length = strlen(name);
    return strncasecmp(label, name, length) == 0 &&
           (label[length] == '\0' || strcmp(label + length, " baud") == 0);
}

static bool choose(iol_bridge_cell *cell, const iol_iodd_item *item, const char *name,
                   iol_error *error) {
    char names[NAMES_SIZE] = "";
    for (size_t i = 0; i < item->type.range_count; i++) {
        const iol_iodd_range *choice = &item->type.ranges[i];
        if (is_named(choice->name, name)) {
            iol_request request = {.index = IOL_CONVERTER_INDEX_LINE,
                                   .subindex = item->subindex,
                                   .length = 1,
                                   .data = {(uint8_t)choice->lower.u}};
            return write_setting(cell, &request, error);
        }
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", choice->name);
    }
    return iol_fail_input(error, "not one of %s", names);
}

static bool set_line(iol_bridge_cell *cell, const iol_bridge_setup *setup, iol_error *error) {
    const char *const by_subindex[] = {setup->baud, setup->stop_bits, setup->frame, setup->flow};
    iol_iodd *iodd = iol_iodd_load_memory(IOL_BRIDGE_IODD_NAME, iol_bridge_iodd,
                                          iol_bridge_iodd_size, NULL, error);
    bool written = iodd != NULL;
    for (size_t i = 0; written && i < IOL_COUNT(by_subindex); i++) {
        const iol_iodd_item *item = &iol_iodd_variable_at(iodd, IOL_CONVERTER_INDEX_LINE)->items[i];
        written = !by_subindex[i] || choose(cell, item, by_subindex[i], error) ||
                  iol_fail_in(error, "%s \"%s\"", item->name, by_subindex[i]);
    }
    iol_iodd_free(iodd);
    return written;
}

static bool set_silence(iol_bridge_cell *cell, uint64_t silence_ns, iol_error *error) {
    iol_request request = {.index = IOL_CONVERTER_INDEX_SILENCE, .length = 2};
    uint64_t units = (silence_ns + SILENCE_UNIT_NS - 1) / SILENCE_UNIT_NS;
    iol_put_be(request.data, request.length, units < UINT16_MAX ? (uint32_t)units : UINT16_MAX);
    return write_setting(cell, &request, error) ||
           iol_fail_in(error, "the silence must be 2 ms to 6 s");
}

static bool build(iol_bridge_cell *cell, const iol_bridge_setup *setup, iol_error *error) {
    if (!(cell->sim = iol_sim_create(setup->seed, error)) ||
        !(cell->port = iol_sim_port_create(cell->sim, NULL, error)) ||
        !(cell->timer = iol_timer_create(cell->sim, step, cell, error))) {
        return false;
    }
    iol_wire *wire = iol_sim_port_wire(cell->port);
    if (!(cell->board = iol_bridge_board_create(wire, &setup->config, error))) {
        return false;
    }
    if (!iol_sim_port_await(cell->port, IOL_PORT_OPERATE, STARTUP_NS)) {
        return iol_fail(error, IOL_ERROR_COMMUNICATION, "the bridge did not start");
    }
    if (!set_line(cell, setup, error) || !set_silence(cell, setup->silence_ns, error)) {
        return false;
    }
    cell->tap = (iol_tap){.see = see, .user = cell};
    iol_wire_add_tap(wire, &cell->tap);
    cell->faults_per_million = (uint32_t)(setup->fault_rate * MILLION);
    iol_wire_set_filter(wire, cell->faults_per_million ? damage : NULL, cell);
    return true;
}

iol_bridge_cell *iol_bridge_cell_create(const iol_bridge_setup *setup, iol_error *error) {
    iol_bridge_cell *cell = calloc(1, sizeof *cell);
    if (!(cell ? build(cell, setup, error) : iol_fail_memory(error))) {
        iol_bridge_cell_destroy(cell);
        return NULL;
    }
    return cell;
}

void iol_bridge_cell_destroy(iol_bridge_cell *cell) {
    if (cell) {
        iol_bridge_board_destroy(cell->board);
        iol_timer_destroy(cell->timer);
        iol_sim_port_destroy(cell->port);
        iol_sim_destroy(cell->sim);
        free(cell);
    }
}

void iol_bridge_cell_loop_back(iol_bridge_cell *cell) {
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    if (iol_bridge_controller_can_send(&cell->controller)) {
        size_t length = iol_bridge_controller_receive(&cell->controller, message);
        iol_bridge_controller_send(&cell->controller, message, length);
    }
}

iol_port_status iol_bridge_cell_status(const iol_bridge_cell *cell) {
    iol_port_status status;
    iol_smi_port_status(iol_sim_port_master(cell->port), &status);
    return status;
}
