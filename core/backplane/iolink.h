/* What the two ends of an IO-Link master module share. */
#ifndef IOLAB_CORE_BACKPLANE_IOLINK_H
#define IOLAB_CORE_BACKPLANE_IOLINK_H

#include "core/backplane/controller.h"

/* An explicit message begins with its code, the port, and the generation of the port's
 * configuration, by which the controller knows news of an earlier one. */
enum iol_bp_iolink_code {
    IOL_BP_IOLINK_OPEN = 0x10,
    IOL_BP_IOLINK_BACKUP = 0x11,
    IOL_BP_IOLINK_REQUEST = 0x12,
    IOL_BP_IOLINK_POWER = 0x13,
    IOL_BP_IOLINK_STATUS = 0x14,
    IOL_BP_IOLINK_RESULT = 0x15,
    IOL_BP_IOLINK_EVENT = 0x16,
};

#define IOL_BP_IOLINK_EVENTS 16
#define IOL_BP_IOLINK_MAX_STATUS 64
#define IOL_BP_IOLINK_PD_HEADER 2 /* port, validity */
#define IOL_BP_IOLINK_FRAGMENTS 64

/* A message that is being written or read. Reading past its end gives zeros. */
typedef struct iol_bp_text {
    uint8_t octets[IOL_BP_MAX_EXPLICIT];
    size_t length;
    size_t position;
} iol_bp_text;

typedef struct iol_bp_process_data {
    uint8_t octets[IOL_MAX_PD];
    uint8_t length;
    bool valid;
} iol_bp_process_data;

typedef struct iol_bp_iolink_port {
    iol_bp_link *link;
    uint8_t number;
    uint8_t generation;
    bool is_open; /* in this session */
    iol_port_setup setup;
    iol_bp_process_data inputs;
    iol_bp_process_data outputs;
    bool process_data_due;

    iol_backup backup;
    iol_backup draft; /* one that is arriving */
    uint16_t backup_sent;
    bool backup_due;

    union {
        struct iol_bp_port_at_module {
            iol_master_port *master;
            iol_smi_job job;
            bool result_due;
            bool refusal_due;
            iol_event events[IOL_BP_IOLINK_EVENTS];
            uint8_t event_count;
            uint8_t status[IOL_BP_IOLINK_MAX_STATUS]; /* as last sent, without the counters */
            uint32_t status_us;
        } module;
        struct iol_bp_port_at_controller {
            iol_bp_iolink_listener listener;
            iol_port_config config;
            iol_port_status status;
            iol_smi_job *jobs;
            bool job_sent;
            bool power_due;
            uint16_t off_ms;
        } controller;
    };
} iol_bp_iolink_port;

typedef struct iol_bp_iolink_state {
    iol_bp_iolink_port ports[IOL_BP_IOLINK_PORTS];
    iol_upload_workspace workspace;
    iol_bp_fragment queue[IOL_BP_IOLINK_FRAGMENTS];
    uint8_t message[IOL_BP_IOLINK_PD_HEADER + IOL_MAX_PD];
} iol_bp_iolink_state;

static inline iol_bp_iolink_port *iol_bp_iolink_port_of(const iol_bp_link *link, unsigned port) {
    return &((iol_bp_iolink_state *)link->state)->ports[port];
}

/* ---- Messages ---- */

void iol_bp_text_begin(iol_bp_text *text, const iol_bp_iolink_port *port, uint8_t code);
bool iol_bp_text_send(const iol_bp_text *text, const iol_bp_iolink_port *port);
void iol_bp_text_put(iol_bp_text *text, size_t size, uint32_t value);
void iol_bp_text_put_octets(iol_bp_text *text, const void *octets, size_t length);
uint32_t iol_bp_text_get(iol_bp_text *text, size_t size);

/* Takes the rest, or as much as fits, and returns its length. */
uint8_t iol_bp_text_get_rest(iol_bp_text *text, void *octets, size_t capacity);

/* Sends what is due of the backup. False while there is more. */
bool iol_bp_iolink_send_backup(iol_bp_iolink_port *port);

/* True when the draft is whole. */
bool iol_bp_iolink_receive_backup(iol_bp_iolink_port *port, iol_bp_text *text);

/* ---- The ends ---- */

void iol_bp_iolink_module_reset(iol_bp_iolink_port *port);
void iol_bp_iolink_module_receive(iol_bp_iolink_port *port, uint8_t code, uint8_t generation,
                                  iol_bp_text *text);
void iol_bp_iolink_module_process(iol_bp_iolink_port *port, uint32_t now_us);

void iol_bp_iolink_controller_reset(iol_bp_iolink_port *port);
void iol_bp_iolink_controller_receive(iol_bp_iolink_port *port, uint8_t code, uint8_t generation,
                                      iol_bp_text *text);
void iol_bp_iolink_controller_process(iol_bp_iolink_port *port);

#endif
