/* The insides of a station. */
#ifndef IOLAB_HOST_BACKPLANE_STATION_PARTS_H
#define IOLAB_HOST_BACKPLANE_STATION_PARTS_H

#include <stdio.h>

#include <iolab/virtual_device.h>

#include "host/backplane/baggage.h"
#include "host/backplane/can_bridge.h"
#include "host/backplane/station.h"
#include "host/backplane/tether.h"
#include "host/base/file.h"

#define IOL_STATION_MAX_MODULES 256 /* simulated ones, pulled or not */

typedef struct iol_station_module {
    iol_sim_module *module;
    iol_tether *tether;
    iol_virtual_device *device;
} iol_station_module;

typedef struct iol_station_tether {
    const iol_rack_module *module;
    iol_tether *tether; /* NULL if it could not be made */
    struct iol_station_tether *next;
} iol_station_tether;

typedef struct iol_station_folder {
    int descriptor; /* locked for as long as it is open */
    char *registry;
    char *ports;
    char *log;
} iol_station_folder;

typedef struct iol_station_socket iol_station_socket;

struct iol_station {
    iol_station_options options;
    iol_station_folder folder;
    iol_sim *sim;
    iol_can_bus *bus;
    iol_loop *loop;
    iol_rack *rack;
    iol_can_bridge *bridge;
    iol_station_socket *socket;
    iol_station_tether *tethers;

    iol_station_module modules[IOL_STATION_MAX_MODULES];
    size_t module_count;
    uint32_t last_serial;
    iol_iodd *iodd;
    iol_baggage_plant *plant;
    iol_baggage_program *program;

    iol_output candump;
    uint64_t epoch_ns; /* the Unix time at which the bus's time began; 0 unless live */
};

/* ---- station.c ---- */

/* With the next serial number. A motor station takes the place of one pulled from the baggage line.
 */
iol_sim_module *iol_station_plug(iol_station *station, const iol_bp_type *type, iol_error *error);

/* The simulated modules, those of the baggage line first; NULL after the last. */
iol_sim_module *iol_station_module_at(const iol_station *station, size_t index);

/* The simulated module at the other end of a link, or NULL. */
iol_sim_module *iol_station_module_of(const iol_station *station, const iol_bp_link *link);

/* ---- station_folder.c. Close it even if opening failed ---- */

bool iol_station_folder_open(iol_station_folder *folder, const char *path, iol_error *error);
void iol_station_folder_close(iol_station_folder *folder);
bool iol_station_folder_log(const iol_station_folder *folder, const char *line, iol_error *error);

/* ---- station_socket.c ---- */

iol_station_socket *iol_station_socket_open(iol_station *station, iol_error *error);

/* After the rack, which ends the jobs of its connections. */
void iol_station_socket_close(iol_station_socket *socket);

/* ---- requests.c ---- */

typedef struct iol_station_request {
    iol_station *station;
    const char *const *operands;
    size_t count;
    /* Called once, at once or later. It takes over the result, which is NULL after an error. */
    void (*answer)(struct iol_station_request *request, json_t *result);
    iol_error error;
    iol_smi_job job;
} iol_station_request;

/* The request stays in place until it is answered; its operands need not. */
void iol_station_serve(const char *name, iol_station_request *self);

/* ---- report.c. These give NULL when memory runs out ---- */

json_t *iol_station_port_json(const iol_bp_link *link, unsigned port);

#endif
