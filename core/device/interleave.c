/* Process data in pieces of two octets (clause 7.3.4.2). A pass is buffered, so that both sides see
 * whole images. */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/m_sequence.h"

#define NO_OUTPUT_PASS UINT8_MAX

uint8_t iol_device_interleave_read(iol_device *device, unsigned offset, uint8_t *od) {
    uint8_t *pass = device->buffer.interleave.inputs;
    size_t length = iol_pd_octets(device->page[IOL_PAGE_PD_IN]);
    if (device->layout.type != IOL_TYPE_1_1 || offset >= length ||
        offset > IOL_MAX_PD - IOL_INTERLEAVE_PIECE) {
        return 0;
    }
    if (offset == 0) {
        iol_copy_and_xor(pass, device->inputs, IOL_MAX_PD);
    }
    od[0] = pass[offset];
    od[1] = offset + 1 < length ? pass[offset + 1] : 0;
    return od[0] ^ od[1];
}

void iol_device_interleave_write(iol_device *device, unsigned offset, const uint8_t *od) {
    uint8_t *pass = device->buffer.interleave.outputs;
    size_t length = iol_pd_octets(device->page[IOL_PAGE_PD_OUT]);
    size_t end = offset + IOL_INTERLEAVE_PIECE;
    bool in_turn = offset == 0 || offset == device->next_output || end == device->next_output;
    device->next_output = NO_OUTPUT_PASS;
    if (device->layout.type != IOL_TYPE_1_1 || !in_turn || offset >= length || end > IOL_MAX_PD) {
        return;
    }
    memcpy(pass + offset, od, IOL_INTERLEAVE_PIECE);
    device->next_output = (uint8_t)end;
    if (end >= length) {
        memcpy(device->outputs, pass, length);
    }
}
