/* From a parameter that a user has named to the request that a master sends. */
#ifndef IOLAB_HOST_IODD_PARAMETER_H
#define IOLAB_HOST_IODD_PARAMETER_H

#include <iolab/iodd.h>

/* An item of a DirectParameterOverlay has no address of its own, so its request is for the whole
 * page, with subindex 0. */
void iol_iodd_read_request(const iol_iodd_parameter *parameter, iol_request *request);

/* `text` is what iol_iodd_encode() takes. What the description lacks can still be written, for the
 * device to judge: as hex octets, or else as the text itself. */
bool iol_iodd_write_request(const iol_iodd_parameter *parameter, const char *text,
                            const iol_iodd_state *state, iol_request *request, iol_error *error);

#endif
