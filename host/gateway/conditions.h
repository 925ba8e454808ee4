/* A port's copy of the parameters on which its IODD's layouts, menus and units depend. */
#ifndef IOLAB_HOST_GATEWAY_CONDITIONS_H
#define IOLAB_HOST_GATEWAY_CONDITIONS_H

#include "host/gateway/port.h"

typedef struct iol_conditions iol_conditions;

iol_conditions *iol_conditions_create(iol_gateway_port *port, iol_error *error);

/* Close the port first: it may still have a job. */
void iol_conditions_destroy(iol_conditions *conditions);

/* Follows the port as last sampled, and reads what is due. True if the IODD is another now. */
bool iol_conditions_follow(iol_conditions *conditions);

/* The device may have changed them by itself. */
void iol_conditions_doubt(iol_conditions *conditions);

/* Learns from a transfer that has succeeded. After a write that may have changed them, it waits
 * until they are read again. */
void iol_conditions_note(iol_conditions *conditions, const iol_request *request);

#endif
