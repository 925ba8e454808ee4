/* From a parameter that a user has named to the request that a master sends. */
#ifndef IOLAB_HOST_IODD_PARAMETER_H
#define IOLAB_HOST_IODD_PARAMETER_H

#include <iolab/iodd.h>

/* An item without subindex access is read with all of its variable, unless `name`, by which it was
 * found, is INDEX.SUBINDEX: that is the device's to refuse. The items of a DirectParameterOverlay
 * have no address at all. */
void iol_iodd_read_request(const iol_iodd_parameter *parameter, const char *name,
                           iol_request *request);

/* Whether the write sends items that `text` does not give. Read all of the variable first, then. */
bool iol_iodd_write_needs_rest(const iol_iodd_parameter *parameter, const char *text);

/* `text` is what iol_iodd_encode() takes; "hex:OCTETS" goes to a subindex as it is. What the
 * description lacks can still be written, for the device to judge: as hex octets, or else as the
 * text itself. The rest of a variable is from `present`, which is the answer to a read of it, or
 * with NULL from `state`. */
bool iol_iodd_write_request(const iol_iodd_parameter *parameter, const char *text,
                            const iol_iodd_state *state, const iol_request *present,
                            iol_request *request, iol_error *error);

#endif
