/* A device's end of the control protocol: what is for it, what is for others, and its clock. */

#include "core/control/coding.h"

#define NEVER UINT64_MAX

uint64_t iol_router_clock_ms(const iol_router *router, uint64_t now_ms) {
    return now_ms + router->clock_offset_ms;
}

/* The offset wraps round where the clock is set back. */
static void set_clock(iol_router *router, uint64_t clock_ms) {
    router->clock_offset_ms = clock_ms - router->now_ms;
}

iol_segmenter *iol_router_begin(iol_router *router, iol_pid pid, bool notice) {
    iol_packet head = {
        .device = router->nameplate.id,
        .timestamp_ms = iol_router_clock_ms(router, router->now_ms),
        .pid = pid,
        .write = notice,
    };
    iol_segmenter_begin(&router->segmenter, &head, router->config.polynomial,
                        router->config.send[IOL_ROUTE_PC], router->config.send_user);
    return &router->segmenter;
}

void iol_router_send(iol_router *router, iol_pid pid, bool notice, const uint8_t *payload,
                     size_t length) {
    iol_segmenter *message = iol_router_begin(router, pid, notice);
    iol_segmenter_add(message, payload, length);
    iol_segmenter_end(message);
}

static bool waits_for_answer(const iol_packet *request) {
    return request && (request->respond || !request->write);
}

void iol_router_refuse(iol_router *router, const iol_packet *request, iol_control_error error,
                       uint8_t function, uint8_t value_id) {
    const uint8_t payload[IOL_CONTROL_ERROR_SIZE] = {(uint8_t)error, function, value_id};
    iol_router_send(router, IOL_PID_ERROR, !waits_for_answer(request), payload, sizeof payload);
}

static void acknowledge(iol_router *router) {
    iol_router_send(router, IOL_PID_ACK, false, NULL, 0);
}

/* The answer still comes from the old ID, where the PC waits for it. */
static void handle_communication(iol_router *router, const iol_packet *request) {
    iol_nameplate nameplate = router->nameplate;
    iol_nameplate_field bad =
        request->write ? iol_nameplate_decode(&nameplate, request->payload, request->length)
                       : IOL_NAMEPLATE_GOOD;
    if (bad != IOL_NAMEPLATE_GOOD) {
        iol_router_refuse(router, request, IOL_CONTROL_BAD_VALUE, 0, (uint8_t)bad);
    } else if (waits_for_answer(request)) {
        uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
        size_t length = iol_nameplate_encode(&nameplate, payload);
        iol_router_send(router, IOL_PID_COMMUNICATION, false, payload, length);
    }
    router->nameplate = nameplate;
}

static void handle_reset(iol_router *router, const iol_packet *request) {
    set_clock(router, 0);
    if (router->config.reset) {
        router->config.reset(router->config.user);
    }
    if (request->respond) {
        acknowledge(router);
    }
}

static void handle_synchronize(iol_router *router, const iol_packet *request) {
    if (request->write) {
        set_clock(router, request->timestamp_ms);
    }
    if (waits_for_answer(request)) {
        iol_router_send(router, IOL_PID_SYNCHRONIZE, true, NULL, 0);
    }
}

static void handle(iol_router *router, const iol_packet *request) {
    switch (request->pid) {
    case IOL_PID_CONNECT:
        acknowledge(router);
        break;
    case IOL_PID_COMMUNICATION:
        handle_communication(router, request);
        break;
    case IOL_PID_RESET:
        handle_reset(router, request);
        break;
    case IOL_PID_SYNCHRONIZE:
        handle_synchronize(router, request);
        break;
    case IOL_PID_HARDWARE:
    case IOL_PID_IOLINK:
    case IOL_PID_TRACES:
        if (router->config.request) {
            router->config.request(router->config.user, request);
        } else {
            iol_router_refuse(router, request, IOL_CONTROL_BAD_PID, 0, 0);
        }
        break;
    case IOL_PID_SCRIPT:
    case IOL_PID_ACK:
    case IOL_PID_ERROR:
        break;
    }
}

static void take(iol_router *router, iol_packet request) {
    iol_control_error error;
    if (!iol_assembler_put(&router->assembler, &request, &error)) {
        return;
    }
    if (error == IOL_CONTROL_OK) {
        handle(router, &request);
    } else {
        iol_router_refuse(router, &request, error, 0, 0);
    }
}

static void forward(const iol_router *router, iol_route to, const iol_packet *packet) {
    if (router->config.send[to]) {
        uint8_t octets[IOL_CONTROL_MAX_PACKET];
        size_t size = iol_control_encode(packet, router->config.polynomial, octets);
        router->config.send[to](router->config.send_user, octets, size);
    }
}

/* A broadcast is answered before it is passed on, so answers come in the order of the chain. */
static void on_packet_from_pc(void *user, const iol_packet *packet) {
    iol_router *router = user;
    if (!packet->from_pc) {
        return;
    }
    bool is_only_ours = packet->device == router->nameplate.id;
    if (is_only_ours || packet->device == IOL_CONTROL_BROADCAST) {
        take(router, *packet);
    }
    if (!is_only_ours) {
        forward(router, IOL_ROUTE_CHAIN, packet);
    }
}

static void on_packet_from_chain(void *user, const iol_packet *packet) {
    if (!packet->from_pc) {
        forward(user, IOL_ROUTE_PC, packet);
    }
}

static void on_damage(void *user, iol_control_error error) {
    iol_router_refuse(user, NULL, error, 0, 0);
}

void iol_router_init(iol_router *router, const iol_router_config *config,
                     const iol_nameplate *nameplate, uint64_t now_ms) {
    *router = (iol_router){
        .nameplate = *nameplate,
        .config = *config,
        .now_ms = now_ms,
        .idle_at_ms = {NEVER, NEVER},
        .assembler = {.buffer = config->buffer, .capacity = config->buffer_size},
    };
    set_clock(router, 0);
    iol_decoder_init(&router->decoders[IOL_ROUTE_PC], config->polynomial,
                     (iol_decoder_hooks){on_packet_from_pc, on_damage, router});
    iol_decoder_init(&router->decoders[IOL_ROUTE_CHAIN], config->polynomial,
                     (iol_decoder_hooks){on_packet_from_chain, on_damage, router});
}

void iol_router_receive(iol_router *router, iol_route from, const uint8_t *octets, size_t length,
                        uint64_t now_ms) {
    router->now_ms = now_ms;
    iol_decoder *decoder = &router->decoders[from];
    for (size_t i = 0; i < length; i++) {
        iol_decoder_put(decoder, octets[i]);
    }
    if (length > 0) {
        bool is_settled = decoder->length == 0 && !decoder->in_damage;
        router->idle_at_ms[from] = is_settled ? NEVER : now_ms + IOL_CONTROL_IDLE_MS;
    }
}

uint64_t iol_router_process(iol_router *router, uint64_t now_ms) {
    router->now_ms = now_ms;
    for (size_t route = 0; route < IOL_ROUTES; route++) {
        if (now_ms >= router->idle_at_ms[route]) {
            router->idle_at_ms[route] = NEVER;
            iol_decoder_idle(&router->decoders[route]);
        }
    }
    const uint64_t *at_ms = router->idle_at_ms;
    return at_ms[IOL_ROUTE_PC] < at_ms[IOL_ROUTE_CHAIN] ? at_ms[IOL_ROUTE_PC]
                                                        : at_ms[IOL_ROUTE_CHAIN];
}
