/* What is stored of ports and masters, and how it combines with the bench file and the command
 * line. A stored change remembers what the file said when it was made, and counts for as long as
 * the file says the same. */
#ifndef IOLAB_HOST_GATEWAY_RECORD_H
#define IOLAB_HOST_GATEWAY_RECORD_H

#include "host/gateway/port.h"

/* Gives a new port its record, settings and backup. */
bool iol_record_load(iol_gateway_port *port, iol_error *error);

/* Plugs the device of the command line, or else of the record, or else of the bench file. */
bool iol_record_plug(iol_gateway_port *port, iol_error *error);

bool iol_record_load_tags(iol_gateway *gateway, iol_gateway_master *master, iol_error *error);

/* ---- These need the edit lock, and wait ---- */

/* Sets those of the master's tags that the object has. */
bool iol_record_set_tags(iol_gateway *gateway, iol_gateway_master *master, json_t *tags,
                         iol_error *error);

/* Stores the backup if that is due. */
bool iol_record_flush(iol_gateway_port *port, iol_error *error);

/* Takes all ports and masters back to the bench file and the command line. */
bool iol_record_forget_all(iol_gateway *gateway, iol_error *error);

/* ---- What record.c and the gateway need of port.c ---- */

/* Replaces the device, and stores nothing. If it fails, the port is left empty. */
bool iol_port_attach(iol_gateway_port *port, json_t *spec, iol_description *description,
                     iol_error *error);

/* The kind that `spec` names, which is "simulated" unless it says otherwise. */
const iol_device_kind *iol_device_kind_of(const json_t *spec, iol_error *error);

/* Whether the port may be called so: no other is, or would be by default. */
bool iol_port_may_be_named(const iol_gateway_port *port, const char *alias);

/* Only for a gateway that is about to end. */
void iol_gateway_remove_master(iol_gateway *gateway, iol_gateway_master *master);
void iol_gateway_remove_masters(iol_gateway *gateway);

#endif
