/* The master stack. Freestanding. A master is any number of ports, each a struct of its own. The
 * iol_master functions join a port to its line; the iol_smi functions are the services of the
 * standardized master interface (SMI).
 *
 * Calls on one port, and on ports that share a workspace, must not overlap. Callbacks run inside
 * the line functions and may call the services. After a service, call iol_master_process(). */
#ifndef IOLAB_MASTER_H
#define IOLAB_MASTER_H

#include <iolab/link.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_MAX_SERIAL_NUMBER 16
#define IOL_MAX_DIAGNOSES 12

typedef enum iol_port_mode {
    IOL_MODE_DEACTIVATED = 0,
    IOL_MODE_MANUAL = 1,    /* IO-Link, with validation and backup as configured */
    IOL_MODE_AUTOSTART = 2, /* IO-Link, with any device */
    IOL_MODE_DI = 3,
    IOL_MODE_DO = 4,
} iol_port_mode;

typedef enum iol_validation {
    IOL_NO_CHECK = 0,
    IOL_COMPATIBLE_1_0 = 1,
    IOL_COMPATIBLE_1_1 = 2,
    IOL_BACKUP_AND_RESTORE = 3,
    IOL_RESTORE = 4,
} iol_validation;

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_port_config {
    iol_port_mode mode;
    iol_validation validation; /* counts in IOL_MODE_MANUAL only */
    uint32_t cycle_time_us;    /* 0 for the device's fastest; rounded up to what can be coded */
    uint32_t device_id;
    uint16_t vendor_id;
    /* If not empty, only this very device will do. Needs a validation other than IOL_NO_CHECK. */
    char serial_number[IOL_MAX_SERIAL_NUMBER + 1];
} iol_port_config;

typedef enum iol_port_state {
    IOL_PORT_NO_DEVICE = 0,
    IOL_PORT_DEACTIVATED = 1,
    IOL_PORT_DIAG = 2, /* the device failed a check: it answers requests, but has no process data */
    IOL_PORT_PREOPERATE = 3,
    IOL_PORT_OPERATE = 4,
    IOL_PORT_DI = 5,
    IOL_PORT_DO = 6,
    IOL_PORT_POWER_OFF = 254,
    IOL_PORT_NOT_AVAILABLE = 255, /* between two configurations */
} iol_port_state;

/* "OPERATE". */
const char *iol_port_state_name(iol_port_state state);

typedef struct iol_port_counters {
    uint64_t m_sequences; /* that succeeded */
    uint32_t retries;
    uint32_t losses; /* of communication */
} iol_port_counters;

typedef struct iol_port_status {
    iol_port_state state;
    /* These are 0 unless a device is communicating. */
    iol_rate rate;
    iol_identity identity;
    iol_layout layout; /* in use now */
    uint32_t cycle_time_us;
    uint8_t pd_in_length;
    uint8_t pd_out_length;
    bool inputs_valid;
    bool outputs_valid; /* the device has been told so */

    /* Errors and warnings that stand: the device's, then the port's, each oldest first. */
    uint8_t diagnosis_count;
    iol_event diagnoses[IOL_MAX_DIAGNOSES];
    iol_port_counters counters;
} iol_port_status;

/* A Data Storage set, in the standard's form: checksum (4 octets), VendorID (2), DeviceID (4),
 * FunctionID (2), then objects of index (2), subindex, length and data. */
#define IOL_BACKUP_HEADER 12
#define IOL_MAX_BACKUP (IOL_BACKUP_HEADER + IOL_MAX_DATA_STORAGE)

typedef struct iol_backup {
    uint16_t length; /* 0 when there is none */
    uint8_t octets[IOL_MAX_BACKUP];
} iol_backup;

/* Where an upload grows until it is whole. Ports may share one, and then take turns. Start it
 * zeroed; its members are private. */
typedef struct iol_upload_workspace {
    const struct iol_master_port *owner;
    iol_backup draft;
    uint8_t list[IOL_MAX_ISDU_DATA];
    uint8_t list_length;
    uint8_t list_position;
    uint8_t list_count;
} iol_upload_workspace;

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_port_setup {
    /* Both are needed for the validation levels with Data Storage. The backup may be filled from
     * non-volatile memory before the port starts. */
    iol_backup *backup;
    iol_upload_workspace *workspace;

    /* How late octets may be reported, as by a USB adapter. Widens the timeouts. */
    uint32_t latency_us;

    /* SMI_DeviceEvent, and with IOL_EVENT_FROM_MASTER, SMI_PortEvent. */
    void (*on_event)(void *user, iol_event event);
    /* The backup has changed: store it. */
    void (*on_backup)(void *user, const iol_backup *backup);
    void *user;
} iol_port_setup;

/* A read or write on its way. It is the caller's, and must stay in place until it is done. */
typedef struct iol_smi_job {
    /* Optional; the only members for the caller to set. */
    void (*on_done)(struct iol_smi_job *job);
    void *user;

    bool done;
    uint16_t error;      /* iol_isdu_error */
    iol_request request; /* after a read, `data` and `length` are the result */
    struct iol_smi_job *next;
} iol_smi_job;

/* Declared so that you can allocate it. Its members are private. */
typedef struct iol_master_port {
    const iol_port_setup *setup;
    uint8_t state;
    uint8_t step; /* of system management */
    uint8_t address;
    uint8_t rate;
    bool restart_due;
    bool ids_written;
    bool held; /* by a fault, short of process data */
    bool power_off;
    bool input_level;
    uint16_t off_ms;
    uint16_t fault;
    iol_layout layout;
    uint32_t cycle_us; /* 0 before OPERATE */

    struct iol_master_message {
        uint32_t deadline_us;
        uint32_t sent_us;
        uint32_t heard_us; /* when the last message that got its reply was sent */
        uint32_t wake_up_us;
        uint8_t phase;
        uint8_t sender;
        uint8_t length;
        uint8_t reply_length;
        uint8_t received;
        uint8_t failures;
        uint8_t wake_ups;
        bool damaged;
    } message;

    struct iol_master_process_data {
        uint8_t in_length;
        uint8_t out_length;
        uint8_t offset; /* in an interleaved pass */
        bool writing;
        bool had_turn;
        bool pass_valid;
        bool inputs_arrived;
        bool inputs_valid;
        bool outputs_enabled;
        bool outputs_arrived;
        bool outputs_told;
        bool stalled; /* the device may have dropped its outputs since it was told */
        bool just_reminded;
    } pd;

    struct iol_master_isdu {
        uint32_t asked_us;
        uint8_t phase;
        uint8_t client;
        uint8_t flow;
        uint8_t offset;
        uint8_t length;
        bool write;
    } isdu;

    struct iol_master_events {
        uint8_t phase;
        uint8_t address;
        uint8_t slots;
        uint8_t filled;
        uint8_t slot[3];
        uint8_t diagnosis_count;
    } events;

    struct iol_master_data_storage {
        uint16_t position;
        uint16_t fault;
        uint8_t step;
        bool requested;
        bool device_asked;
    } ds;

    iol_smi_job *jobs;
    iol_port_counters counters;
    iol_port_config config;
    iol_event diagnoses[IOL_MAX_DIAGNOSES];
    uint8_t page[IOL_PAGE_SIZE];
    iol_sequence_buffer buffer;
    uint8_t inputs[IOL_MAX_PD];
    uint8_t outputs[IOL_MAX_PD];
    uint8_t isdu_octets[IOL_MAX_ISDU];
} iol_master_port;

/* Powers the port on. `setup` must outlive it; `config` is copied, and unlike a later
 * configuration keeps the backup. With an error, the port is deactivated. */
uint16_t iol_master_init(iol_master_port *port, const iol_port_setup *setup,
                         const iol_port_config *config);

/* ---- The line ---- */

typedef enum iol_line_mode {
    IOL_LINE_UNPOWERED = 0, /* L+ is off */
    IOL_LINE_INPUT = 1,     /* C/Q is not driven, other than to send */
    IOL_LINE_LOW = 2,
    IOL_LINE_HIGH = 3,
} iol_line_mode;

/* What the port wants of its line, now. */
typedef struct iol_line_action {
    iol_line_mode mode;
    bool wake_up;          /* give the pulse: 80 us against the line's level */
    iol_rate rate;         /* to send and listen at; IOL_RATE_NONE in SIO */
    const uint8_t *octets; /* to send back to back; valid until the next call */
    size_t length;
} iol_line_action;

/* Call it after any other function of the port, and when the microseconds that it returned have
 * passed; more often does no harm. */
uint32_t iol_master_process(iol_master_port *port, uint32_t now_us, iol_line_action *action);

/* Octets from the device, without the echo of the master's own. */
void iol_master_receive(iol_master_port *port, const uint8_t *octets, size_t length,
                        uint32_t now_us);

/* An octet came with a parity or framing error. */
void iol_master_receive_error(iol_master_port *port);

/* The level of C/Q, which IOL_MODE_DI reports as bit 0 of one octet of input. */
void iol_master_set_level(iol_master_port *port, bool high);

/* A fault that the hardware found, such as IOL_PORT_EVENT_SUPPLY_SHORT, begins or ends. */
void iol_master_report_fault(iol_master_port *port, uint16_t code, bool present);

/* ---- The services. Results are iol_isdu_error ---- */

/* Restarts the port and clears its backup, even if the configuration is the same. */
uint16_t iol_smi_port_configuration(iol_master_port *port, const iol_port_config *config);
iol_port_config iol_smi_readback_port_configuration(const iol_master_port *port);

void iol_smi_port_status(const iol_master_port *port, iol_port_status *status);
iol_port_state iol_smi_port_state(const iol_master_port *port);

/* Jobs run in order, and wait for startup and Data Storage. Indices 0 and 1 go through the page
 * channel, as does index 2 for a device without ISDUs; index 3 is denied. Every job ends with
 * `done` and `on_done`, which for one that cannot start is before these return: so `on_done` must
 * not submit again after IOL_SMI_DEVICE_NOT_ACCESSIBLE. */
void iol_smi_device_read(iol_master_port *port, iol_smi_job *job, uint16_t index, uint8_t subindex);
void iol_smi_device_write(iol_master_port *port, iol_smi_job *job, uint16_t index, uint8_t subindex,
                          const uint8_t *data, size_t length);

/* These copy up to IOL_MAX_PD octets and return how many. `valid` may be NULL. */
size_t iol_smi_pd_in(const iol_master_port *port, uint8_t *inputs, bool *valid);
size_t iol_smi_pd_readback_out(const iol_master_port *port, uint8_t *outputs, bool *valid);

/* Sets the first `length` octets of the outputs, which last through a restart of the device. In
 * IOL_MODE_DO, bit 0 of the first octet is the level. */
uint16_t iol_smi_pd_out(iol_master_port *port, const uint8_t *outputs, size_t length, bool valid);

/* Copies the backup, up to IOL_MAX_BACKUP octets, and returns its length. Without a whole one
 * it is a header of zeros. */
size_t iol_smi_ds_to_par_serv(const iol_master_port *port, uint8_t *set);

/* Replaces the backup. If its checksum is new, the port restarts and so downloads it. */
uint16_t iol_smi_par_serv_to_ds(iol_master_port *port, const uint8_t *set, size_t length);

/* Switches L+ off for so many milliseconds: 0 switches it on, IOL_STAY_OFF leaves it off. */
#define IOL_STAY_OFF UINT16_MAX
void iol_smi_port_power_off_on(iol_master_port *port, uint16_t off_ms);

#ifdef __cplusplus
}
#endif
#endif
