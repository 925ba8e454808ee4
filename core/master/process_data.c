/* The process data and command handlers (clauses 7.3.4.3 and 7.3.7.2). */
#include <string.h>

#include "core/master/handlers.h"

void iol_master_take_inputs(iol_master_port *port, const uint8_t *inputs, bool valid) {
    memcpy(port->inputs, inputs, port->pd.in_length);
    port->pd.inputs_arrived = true;
    if (!iol_master_is_legacy(port)) { /* which tells of validity by events */
        port->pd.inputs_valid = valid;
    }
}

bool iol_master_interleave_compose(iol_master_port *port) {
    struct iol_master_process_data *pd = &port->pd;
    pd->had_turn = !pd->had_turn;
    if (!pd->had_turn) {
        return false;
    }
    if (pd->offset == 0) {
        pd->writing = pd->in_length == 0 || (pd->writing && pd->out_length > 0);
        pd->pass_valid = !pd->writing || pd->outputs_enabled;
    }
    if (!pd->writing) {
        iol_master_compose_read(port, IOL_CHANNEL_PROCESS, pd->offset);
        return true;
    }
    uint8_t *pass = port->buffer.interleave.outputs;
    if (pd->offset == 0) {
        pd->outputs_arrived &= pd->outputs_enabled;
        /* Until the device knows that the outputs are invalid, it gets the last valid ones. */
        if (pd->outputs_enabled || !pd->outputs_told) {
            memset(pass, 0, IOL_MAX_PD);
            memcpy(pass, port->outputs, pd->out_length);
        }
    }
    memcpy(iol_master_compose_write(port, IOL_CHANNEL_PROCESS, pd->offset), pass + pd->offset,
           IOL_INTERLEAVE_PIECE);
    return true;
}

void iol_master_interleave_confirm(iol_master_port *port, const uint8_t *od, bool valid) {
    struct iol_master_process_data *pd = &port->pd;
    if (!pd->writing) {
        memcpy(port->buffer.interleave.inputs + pd->offset, od, IOL_INTERLEAVE_PIECE);
        pd->pass_valid &= valid;
    }
    pd->offset += IOL_INTERLEAVE_PIECE;
    if (pd->offset < (pd->writing ? pd->out_length : pd->in_length)) {
        return;
    }
    if (pd->writing) {
        pd->outputs_arrived = pd->pass_valid;
    } else {
        iol_master_take_inputs(port, port->buffer.interleave.inputs, pd->pass_valid);
    }
    pd->offset = 0;
    pd->writing = !pd->writing;
}

bool iol_master_outputs_compose(iol_master_port *port) {
    struct iol_master_process_data *pd = &port->pd;
    /* Interleaved outputs are declared valid only once the device has them whole. */
    bool valid = pd->outputs_enabled && port->state == IOL_PORT_OPERATE &&
                 (port->layout.pd_out > 0 || pd->outputs_arrived);
    /* Not twice running, or a master that always stalls would do nothing else. */
    pd->just_reminded = valid && pd->stalled && !pd->just_reminded;
    if (valid == pd->outputs_told && !pd->just_reminded) {
        return false;
    }
    *iol_master_compose_write(port, IOL_CHANNEL_PAGE, IOL_PAGE_MASTER_COMMAND) =
        valid ? IOL_MCMD_OUTPUTS_VALID : IOL_MCMD_DEVICE_OPERATE;
    return true;
}

void iol_master_outputs_confirm(iol_master_port *port) {
    uint8_t command = port->buffer.octets[IOL_HEADER_LENGTH + port->layout.pd_out];
    port->pd.outputs_told = command == IOL_MCMD_OUTPUTS_VALID;
    port->pd.stalled = false;
}

void iol_master_set_level(iol_master_port *port, bool high) {
    port->input_level = high;
}

bool iol_master_inputs_are_valid(const iol_master_port *port) {
    const struct iol_master_process_data *pd = &port->pd;
    return port->state == IOL_PORT_OPERATE && pd->inputs_valid &&
           (pd->inputs_arrived || pd->in_length == 0);
}

size_t iol_smi_pd_in(const iol_master_port *port, uint8_t *inputs, bool *valid) {
    if (valid) {
        *valid = port->state == IOL_PORT_DI || iol_master_inputs_are_valid(port);
    }
    if (port->state == IOL_PORT_DI) {
        inputs[0] = port->input_level;
        return 1;
    }
    size_t length = port->state == IOL_PORT_OPERATE ? port->pd.in_length : 0;
    memcpy(inputs, port->inputs, length);
    return length;
}

uint16_t iol_smi_pd_out(iol_master_port *port, const uint8_t *outputs, size_t length, bool valid) {
    if (length > IOL_MAX_PD) {
        return IOL_SMI_INCONSISTENT_ARGUMENTS;
    }
    if (length > 0) {
        memcpy(port->outputs, outputs, length);
    }
    port->pd.outputs_enabled = valid;
    return IOL_ISDU_OK;
}

size_t iol_smi_pd_readback_out(const iol_master_port *port, uint8_t *outputs, bool *valid) {
    size_t length = port->state == IOL_PORT_DO ? 1 : port->pd.out_length;
    memcpy(outputs, port->outputs, length);
    if (valid) {
        *valid = port->pd.outputs_enabled;
    }
    return length;
}
