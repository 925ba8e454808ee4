/* Masters, their ports, and the devices on them. All of this needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_PORT_H
#define IOLAB_HOST_GATEWAY_PORT_H

#include "host/gateway/gateway.h"
#include "host/gateway/library.h"

#define IOL_MAX_PORTS 256 /* of one master */

/* The services of <iolab/master.h>, for a port wherever its master runs. None may wait: a remote
 * port answers from what it last heard, and reports through iol_log_event() and
 * iol_port_backup_changed(). While it is out of reach, its state is IOL_PORT_NOT_AVAILABLE. */
typedef struct iol_port_ops {
    /* Once, before the others, with what was stored. Unlike `configure` it keeps the backup. */
    bool (*open)(iol_gateway_port *port, const iol_port_config *config, const iol_backup *backup,
                 iol_error *error);
    void (*close)(iol_gateway_port *port); /* optional */
    uint16_t (*configure)(iol_gateway_port *port, const iol_port_config *config);
    void (*status)(const iol_gateway_port *port, iol_port_status *status);
    /* Starts `job->request`, and sooner or later sets `done` and `error`, without fail. */
    void (*submit)(iol_gateway_port *port, iol_smi_job *job);
    size_t (*pd_in)(const iol_gateway_port *port, uint8_t *inputs, bool *valid);
    size_t (*pd_readback_out)(const iol_gateway_port *port, uint8_t *outputs, bool *valid);
    uint16_t (*pd_out)(iol_gateway_port *port, const uint8_t *outputs, size_t length, bool valid);
    uint16_t (*set_backup)(iol_gateway_port *port, const uint8_t *set, size_t length);
    void (*power_off_on)(iol_gateway_port *port, uint16_t off_ms);
} iol_port_ops;

/* What can be plugged into a port of this process: one file each, listed in parts.c. */
typedef struct iol_device_kind {
    const char *name; /* "kind" in the bench file */
    /* It has no place in a request, since it names files of this machine. */
    bool from_bench_file_only;
    /* Makes the device and plugs it into `port->line`; on failure it leaves the line alone. `spec`
     * is its object in the bench file, and `description` the IODD that came with it, or NULL. A
     * request is first tried out on a copy of the port with a spare line. */
    void *(*create)(iol_gateway_port *port, json_t *spec, const iol_description *description,
                    iol_error *error);
    /* Takes it off the line too. */
    void (*destroy)(iol_gateway_port *port, void *device);
    /* Optional: the IODD of a device that brings its own. */
    iol_description *(*describe)(void *device);
    /* Optional: as iol_virtual_device_set_input(), iol_virtual_device_set_inputs_valid() and
     * iol_device_raise_event(). */
    bool (*set_input)(void *device, const char *item, const char *value, iol_error *error);
    void (*set_inputs_valid)(void *device, bool valid);
    bool (*raise_event)(void *device, iol_event event, iol_error *error);
} iol_device_kind;

typedef struct iol_gateway_master {
    unsigned number;
    const char *product_name;
    json_t *tags; /* applicationSpecificTag, locationTag, functionTag */
    iol_gateway_port *ports;
    unsigned port_count;
} iol_gateway_master;

typedef struct iol_port_data {
    uint8_t in[IOL_MAX_PD];
    uint8_t out[IOL_MAX_PD];
    uint8_t in_length;
    uint8_t out_length;
    bool in_valid;
    bool out_valid;
    bool iq; /* the level of pin 2; false while that is unused */
} iol_port_data;

typedef enum iol_iq_mode {
    IOL_IQ_UNUSED,
    IOL_IQ_INPUT,
    IOL_IQ_OUTPUT,
} iol_iq_mode;

typedef struct iol_port_settings {
    iol_port_config config;
    iol_iq_mode iq_mode;
    char alias[IOL_ALIAS_SIZE]; /* "master1port2", unless the user has given one */
} iol_port_settings;

struct iol_gateway_port {
    iol_gateway *gateway;
    iol_gateway_master *master;
    unsigned number;
    iol_gateway_port *next; /* over all masters */

    const iol_port_ops *ops;
    void *self;         /* for the ops */
    iol_sim_port *line; /* its master and wire, where they are simulated here; else NULL */

    iol_port_settings settings;
    iol_backup backup;
    /* As last sampled; iol_port_sample() brings them up to date. */
    iol_port_status status;
    iol_port_data data;
    const char *outputs_holder; /* "a Modbus client" while that alone may set them; else NULL */
    bool iq_input;              /* what is applied to pin 2 from outside */
    bool iq_output;             /* what the port drives there */

    const iol_device_kind *kind; /* NULL while nothing is plugged */
    void *device;
    json_t *spec;
    iol_description *own_description;

    /* private */
    struct iol_conditions *conditions;
    json_t *record; /* what is stored of it */
    bool backup_unsaved;
    unsigned claims;
    pthread_t claimant;
};

/* Ports start with their stored settings. `number` 0 takes the next after the highest. `self` goes
 * to each port. Fine at run time too. */
iol_gateway_master *iol_gateway_add_master(iol_gateway *gateway, unsigned number,
                                           unsigned port_count, const iol_port_ops *ops, void *self,
                                           iol_error *error);

/* These give NULL where there is none. */
iol_gateway_port *iol_port_at(const iol_gateway *gateway, unsigned master, unsigned number);
iol_gateway_port *iol_port_named(const iol_gateway *gateway, const char *alias);

/* Reads `status` and `data` anew, and tells subscribers of changes. */
void iol_port_sample(iol_gateway_port *port);

/* Tells subscribers of a change that sampling cannot see. */
void iol_port_changed(iol_gateway_port *port);

/* For the ops: the master has a new Data Storage set, which will be stored. */
void iol_port_backup_changed(iol_gateway_port *port, const iol_backup *backup);

/* Whether a device communicates, as last sampled. */
bool iol_port_has_device(const iol_gateway_port *port);

/* Only a port that is simulated here, wire and all, has pin 2. */
bool iol_port_has_iq(const iol_gateway_port *port);

/* Reads or writes, and leaves what was read in `request`. Returns an iol_isdu_error. Waits. */
uint16_t iol_port_transfer(iol_gateway_port *port, iol_request *request);

/* Between these, other threads' transfers wait: for a block of parameters. They nest. Waits. */
void iol_port_claim(iol_gateway_port *port);
void iol_port_unclaim(iol_gateway_port *port);

/* That of the simulated device, or else the library's for the device that communicates; or NULL. To
 * keep it across a wait, hold it. */
iol_description *iol_port_description(const iol_gateway_port *port);

/* The values that layouts and units depend on, which the port reads by itself. Always valid. */
const iol_iodd_state *iol_port_iodd_state(const iol_gateway_port *port);

/* ---- Changes that are stored. They need the edit lock, and wait ---- */

/* Replaces the device; with a NULL `spec`, by none. `description` is an upload, or NULL. */
bool iol_port_plug(iol_gateway_port *port, json_t *spec, iol_description *description,
                   iol_error *error);

/* Restarts the port and clears its backup, unless only the alias or the I/Q mode is new. Returns
 * once the new mode holds. */
bool iol_port_configure(iol_gateway_port *port, const iol_port_settings *settings,
                        iol_error *error);

/* A length of 0 clears it. */
bool iol_port_set_backup(iol_gateway_port *port, const iol_backup *backup, iol_error *error);

#endif
