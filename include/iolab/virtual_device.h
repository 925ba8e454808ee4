/* Any IODD as a live device: our device stack and parameter manager, set up from the description,
 * with memory that keeps its parameters while the power is off. */
#ifndef IOLAB_VIRTUAL_DEVICE_H
#define IOLAB_VIRTUAL_DEVICE_H

#include <iolab/iodd.h>
#include <iolab/parameters.h>
#include <iolab/sim.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iol_virtual_device iol_virtual_device;

/* Factory-fresh, with valid inputs at their defaults. The IODD must outlive it. */
iol_virtual_device *iol_virtual_device_create(const iol_iodd *iodd, iol_error *error);

/* Pull it from its wire first, or destroy the wire. */
void iol_virtual_device_destroy(iol_virtual_device *device);

/* For iol_wire_plug_device(). Its `device` is for outputs and events. */
iol_firmware *iol_virtual_device_firmware(iol_virtual_device *device);

/* For reads and changes at the device itself. */
iol_parameters *iol_virtual_device_parameters(iol_virtual_device *device);

/* Its present values, for the functions of <iolab/iodd.h>. */
const iol_iodd_state *iol_virtual_device_state(const iol_virtual_device *device);

/* Sets one item of the inputs, by name or subindex; or with NULL, all of them. `value` is what
 * iol_iodd_encode() takes, or for an item a signal in its unit, in phase with the simulated clock:
 *     ramp:FROM:TO:PERIOD    sine:MIN:MAX:PERIOD */
bool iol_virtual_device_set_input(iol_virtual_device *device, const char *item, const char *value,
                                  iol_error *error);

void iol_virtual_device_set_inputs_valid(iol_virtual_device *device, bool valid);

/* The `latency_us` of its iol_device_config, for a device that is put on a real port. */
void iol_virtual_device_set_latency(iol_virtual_device *device, uint32_t latency_us);

/* Lets inputs follow a CSV file of up to a million rows. Its header names a time column, which
 * comes first, and items; times count from `start_ns`. Each value holds until the next, the last
 * one for good. */
bool iol_virtual_device_play_csv(iol_virtual_device *device, const char *path, uint64_t start_ns,
                                 iol_error *error);

#ifdef __cplusplus
}
#endif
#endif
