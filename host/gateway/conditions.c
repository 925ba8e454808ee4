#include "host/gateway/conditions.h"

#include <stdlib.h>
#include <string.h>

#define SETTLING_NS (2 * IOL_SECOND)

struct iol_conditions {
    iol_gateway_port *port;
    iol_iodd_state state;
    iol_description *description;
    iol_iodd_data *values; /* one for each condition variable; a length of 0 for the default */
    size_t count;
    size_t next; /* to read */
    bool reading;
    iol_smi_job job;
};

static iol_iodd_data *value_at(const iol_conditions *conditions, uint16_t index) {
    for (size_t i = 0; i < conditions->count; i++) {
        if (conditions->description->iodd->condition_variables[i]->index == index) {
            return &conditions->values[i];
        }
    }
    return NULL;
}

static const uint8_t *read_value(void *user, uint16_t index, size_t *length) {
    const iol_iodd_data *value = value_at(user, index);
    *length = value ? value->length : 0;
    return *length ? value->octets : NULL;
}

iol_conditions *iol_conditions_create(iol_gateway_port *port, iol_error *error) {
    iol_conditions *conditions = calloc(1, sizeof *conditions);
    if (!conditions) {
        iol_fail_memory(error);
        return NULL;
    }
    conditions->port = port;
    conditions->state = (iol_iodd_state){read_value, conditions};
    return conditions;
}

void iol_conditions_destroy(iol_conditions *conditions) {
    if (conditions) {
        iol_description_release(conditions->description);
        free(conditions->values);
        free(conditions);
    }
}

const iol_iodd_state *iol_port_iodd_state(const iol_gateway_port *port) {
    return &port->conditions->state;
}

static void adopt(iol_conditions *conditions, iol_description *description) {
    size_t count = description ? description->iodd->condition_variable_count : 0;
    iol_description_release(conditions->description);
    conditions->description = iol_description_hold(description);
    free(conditions->values);
    conditions->values = count ? calloc(count, sizeof *conditions->values) : NULL;
    conditions->count = conditions->values ? count : 0;
    conditions->next = 0;
}

static void learn(iol_conditions *conditions, const iol_request *request) {
    iol_iodd_data *value = request->subindex == 0 ? value_at(conditions, request->index) : NULL;
    if (!value || (value->length == request->length &&
                   memcmp(value->octets, request->data, request->length) == 0)) {
        return;
    }
    memcpy(value->octets, request->data, request->length);
    value->length = request->length;
    iol_port_changed(conditions->port);
}

static void read_next(iol_conditions *conditions) {
    iol_gateway_port *port = conditions->port;
    if (conditions->reading && conditions->job.done) {
        conditions->reading = false;
        if (conditions->job.error == IOL_ISDU_OK) {
            learn(conditions, &conditions->job.request);
        }
    }
    if (port->status.state != IOL_PORT_OPERATE) {
        conditions->next = 0;
    } else if (!conditions->reading && conditions->next < conditions->count) {
        const iol_iodd *iodd = conditions->description->iodd;
        uint16_t index = iodd->condition_variables[conditions->next++]->index;
        conditions->job = (iol_smi_job){.request.index = index};
        conditions->reading = true;
        port->ops->submit(port, &conditions->job);
    }
}

bool iol_conditions_follow(iol_conditions *conditions) {
    iol_description *description = iol_port_description(conditions->port);
    bool is_another = description != conditions->description;
    if (is_another) {
        adopt(conditions, description);
    }
    read_next(conditions);
    return is_another;
}

void iol_conditions_doubt(iol_conditions *conditions) {
    conditions->next = 0;
}

static bool is_settled(void *user) {
    const iol_conditions *conditions = user;
    return conditions->port->status.state != IOL_PORT_OPERATE ||
           (!conditions->reading && conditions->next == conditions->count);
}

static bool may_change_them(const iol_conditions *conditions, const iol_request *request) {
    if (conditions->count == 0 || !request->write) {
        return false;
    }
    if (request->index == IOL_INDEX_SYSTEM_COMMAND) {
        return request->data[0] >= IOL_COMMAND_DOWNLOAD_END;
    }
    const iol_iodd_variable *variable =
        iol_iodd_variable_at(conditions->description->iodd, request->index);
    return value_at(conditions, request->index) || (variable && variable->modifies_others);
}

void iol_conditions_note(iol_conditions *conditions, const iol_request *request) {
    learn(conditions, request);
    if (may_change_them(conditions, request)) {
        iol_conditions_doubt(conditions);
        iol_gateway_wait(conditions->port->gateway, is_settled, conditions, SETTLING_NS);
    }
}
