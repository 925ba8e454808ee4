/* The controller's side of the backplane. It is driven as a module is: see <iolab/backplane.h>. */
#ifndef IOLAB_CORE_BACKPLANE_CONTROLLER_H
#define IOLAB_CORE_BACKPLANE_CONTROLLER_H

#include "core/backplane/link.h"

typedef struct iol_bp_controller_setup {
    uint32_t poll_period_ms; /* 500; from 100 to 600000 */
    uint8_t missed_polls;    /* after which a module is removed; 3 */

    /* A module without a link has answered. It will again, until it is added. */
    void (*on_stranger)(void *user, uint8_t type_code, uint32_t serial);
    /* The time for answers is over: a good moment to add strangers. */
    void (*on_round)(void *user);
    /* The link has missed its polls, and the controller has let go of it. */
    void (*on_removed)(void *user, iol_bp_link *link);
    void *user;
} iol_bp_controller_setup;

typedef struct iol_bp_controller {
    iol_bp_controller_setup setup;
    struct iol_bp_slot {
        iol_bp_link *link;
        uint8_t missed;
        bool answered;
        bool assign_due;
    } slots[IOL_BP_MAX_MAC + 1];
    uint32_t poll_us;
    uint32_t round_end_us;
    uint8_t highest_mac;
    uint8_t turn;
    uint8_t bulk_in;
    uint8_t bulk_out;
    bool in_round;
    bool round_due;
    bool who_due;
    bool yielding;
} iol_bp_controller;

void iol_bp_controller_init(iol_bp_controller *controller, const iol_bp_controller_setup *setup,
                            uint32_t now_us);

/* Returns the link that the frame was for, or NULL. */
iol_bp_link *iol_bp_controller_receive(iol_bp_controller *controller, const iol_can_frame *frame,
                                       uint32_t now_us);
uint32_t iol_bp_controller_process(iol_bp_controller *controller, uint32_t now_us);
bool iol_bp_controller_transmit(iol_bp_controller *controller, uint16_t waiting,
                                iol_can_frame *frame);

/* Gives the module with that serial number this link and a MAC ID, the preferred one if that is
 * free, when it next answers. False if all are taken. */
bool iol_bp_controller_add(iol_bp_controller *controller, iol_bp_link *link, uint32_t serial,
                           uint8_t preferred_mac);

/* Whether a module of this type did not answer in this round: a stranger may be its replacement. */
bool iol_bp_controller_misses(const iol_bp_controller *controller, const iol_bp_type *type);

/* These are false for a value that is out of range. */
bool iol_bp_link_set_output(iol_bp_link *link, unsigned point, int32_t value);
bool iol_bp_link_configure(iol_bp_link *link, unsigned setting, int32_t value);

void iol_bp_link_blink(iol_bp_link *link, uint16_t duration_ms);

/* ---- IO-Link master modules. Ports count from 0 ---- */

/* The services of <iolab/master.h>, answered from what was last
 * heard. A port's configuration, backup and outputs go to each module that takes the link. While
 * there is none, its state is IOL_PORT_NOT_AVAILABLE. Ports start in IOL_MODE_AUTOSTART. */
typedef struct iol_bp_iolink_listener {
    void (*on_event)(void *user, iol_event event);
    void (*on_backup)(void *user, const iol_backup *backup);
    void *user;
} iol_bp_iolink_listener;

void iol_bp_iolink_listen(iol_bp_link *link, unsigned port, iol_bp_iolink_listener listener);

/* Starts the port with what was stored. `backup` may be NULL. */
uint16_t iol_bp_iolink_open(iol_bp_link *link, unsigned port, const iol_port_config *config,
                            const iol_backup *backup);
uint16_t iol_bp_iolink_configure(iol_bp_link *link, unsigned port, const iol_port_config *config);
void iol_bp_iolink_status(const iol_bp_link *link, unsigned port, iol_port_status *status);

/* Starts `job->request`. The job ends without fail, also when the module is pulled. */
void iol_bp_iolink_submit(iol_bp_link *link, unsigned port, iol_smi_job *job);

size_t iol_bp_iolink_pd_in(const iol_bp_link *link, unsigned port, uint8_t *inputs, bool *valid);
size_t iol_bp_iolink_pd_readback_out(const iol_bp_link *link, unsigned port, uint8_t *outputs,
                                     bool *valid);
uint16_t iol_bp_iolink_pd_out(iol_bp_link *link, unsigned port, const uint8_t *outputs,
                              size_t length, bool valid);
uint16_t iol_bp_iolink_set_backup(iol_bp_link *link, unsigned port, const uint8_t *set,
                                  size_t length);
void iol_bp_iolink_power_off_on(iol_bp_link *link, unsigned port, uint16_t off_ms);

#endif
