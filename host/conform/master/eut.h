/* The equipment under test (EUT): a master port, as a case sees it through its services. */
#ifndef IOLAB_HOST_CONFORM_MASTER_EUT_H
#define IOLAB_HOST_CONFORM_MASTER_EUT_H

#include "host/conform/master/mtu.h"

/* If not, the case goes on without that check. It can still fail, but otherwise ends as skipped. */
bool iol_eut_shows(iol_mtu *mtu, iol_facet facet);

/* If not, the case is skipped at once. */
void iol_eut_need(iol_mtu *mtu, iol_facet facet);

/* ---- The configurations of table A.10 ---- */

static inline iol_port_config iol_type_check(iol_validation validation) {
    return (iol_port_config){.mode = IOL_MODE_MANUAL,
                             .validation = validation,
                             .cycle_time_us = IOL_MTU_CYCLE_US,
                             .vendor_id = IOL_MTU_VENDOR_ID,
                             .device_id = IOL_MTU_DEVICE_ID};
}

static inline iol_port_config iol_no_type_check(void) {
    iol_port_config config = iol_type_check(IOL_NO_CHECK);
    config.mode = IOL_MODE_AUTOSTART;
    return config;
}

static inline iol_port_config iol_plain_mode(iol_port_mode mode) {
    return (iol_port_config){.mode = mode};
}

/* ---- States ---- */

void iol_eut_configure(iol_mtu *mtu, iol_port_config config);
void iol_eut_await(iol_mtu *mtu, iol_port_state state);

/* Clears the log, configures, and awaits a new startup that ends in this state. */
void iol_eut_start(iol_mtu *mtu, iol_port_config config, iol_port_state state);

/* These bring port and device to OPERATE in autostart, or by a wrong VendorID to PORT_DIAG and
 * PREOPERATE. */
void iol_eut_operate(iol_mtu *mtu);
void iol_eut_hold(iol_mtu *mtu);

void iol_eut_deactivate(iol_mtu *mtu);
void iol_eut_switch_to_di(iol_mtu *mtu);

iol_port_status iol_eut_status(iol_mtu *mtu);

/* What SMI_PortStatus says of the device. */
void iol_eut_expect_identity(iol_mtu *mtu, uint8_t revision, uint32_t device_id);
void iol_eut_expect_lengths(iol_mtu *mtu, size_t pd_in_length, size_t pd_out_length);

/* ---- Parameters ---- */

/* These return an iol_isdu_error. */
uint16_t iol_eut_try_read(iol_mtu *mtu, uint16_t index);
uint16_t iol_eut_try_write(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets value);

void iol_eut_expect_done(iol_mtu *mtu, const char *what, uint16_t error);
void iol_eut_expect_value(iol_mtu *mtu, uint16_t index, iol_octets expected);
void iol_eut_expect_vendor_name(iol_mtu *mtu);

/* Expects success, and the value in the device. */
void iol_eut_write(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets value);

/* `or_else` is a second code that will do, or 0. */
void iol_eut_expect_refusal(iol_mtu *mtu, uint16_t observed, uint16_t expected, uint16_t or_else);

/* ---- Process data ---- */

/* Gives process data the time to travel. */
void iol_eut_settle(iol_mtu *mtu);

iol_pd_image iol_eut_inputs(iol_mtu *mtu);
void iol_eut_expect_inputs(iol_mtu *mtu, iol_octets expected);
void iol_eut_expect_validity(iol_mtu *mtu, const char *what, bool observed, bool expected);

/* Enables the outputs with this value, and settles. */
void iol_eut_write_outputs(iol_mtu *mtu, iol_octets outputs);

/* ---- Events ---- */

/* The qualifiers of the port's own faults. */
#define IOL_FAULT_APPEARS 0xFC
#define IOL_FAULT_DISAPPEARS 0xBC

typedef struct iol_event_list {
    size_t count;
    iol_event events[IOL_MTU_EVENTS];
} iol_event_list;

/* For the targets. */
void iol_eut_take_event(iol_mtu *mtu, iol_event event);

void iol_eut_forget_events(iol_mtu *mtu);

/* Whether the port has reported this, with any instance. */
bool iol_eut_has_reported(iol_mtu *mtu, iol_event event);
void iol_eut_await_report(iol_mtu *mtu, iol_event event);

/* The device's events, as soon as there are so many. */
iol_event_list iol_eut_await_device_events(iol_mtu *mtu, size_t count);
void iol_eut_expect_device_events(iol_mtu *mtu, const iol_event *expected, size_t count);

/* The first of the port's own, other than those that the standard leaves optional. */
void iol_eut_expect_port_event(iol_mtu *mtu, iol_event expected);

/* The events that SMI_PortStatus lists as standing: all of them, or one among them. */
void iol_eut_expect_diagnoses(iol_mtu *mtu, const iol_event *expected, size_t count);
void iol_eut_expect_diagnosis(iol_mtu *mtu, uint16_t code, uint16_t or_else);

#endif
