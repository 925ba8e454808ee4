#include "host/control/chain.h"

#include <stdio.h>
#include <stdlib.h>

#include "host/base/error.h"

typedef struct member {
    iol_chain *chain;
    iol_bench *bench;
    iol_router router;
    uint8_t request[IOL_TESTER_MAX_PAYLOAD];
} member;

struct iol_chain {
    iol_sim *sim;
    iol_control_send *to_pc;
    void *user;
    iol_timer *timer; /* of the first device's router */
    iol_bench *borrowed;
    size_t count;
    member members[];
};

static uint64_t now_ms(const member *self) {
    return iol_sim_now_ns(self->chain->sim) / IOL_MILLISECOND;
}

static void process(void *user) {
    iol_chain *chain = user;
    uint64_t due_ms = iol_router_process(&chain->members->router, now_ms(chain->members));
    iol_timer_set(chain->timer, due_ms == UINT64_MAX ? IOL_NEVER : due_ms * IOL_MILLISECOND);
}

static void receive(member *self, iol_route from, const uint8_t *octets, size_t length) {
    iol_router_receive(&self->router, from, octets, length, now_ms(self));
}

static void send_towards_pc(void *user, const uint8_t *octets, size_t length) {
    member *self = user;
    iol_chain *chain = self->chain;
    if (self == chain->members) {
        chain->to_pc(chain->user, octets, length);
    } else {
        receive(self - 1, IOL_ROUTE_CHAIN, octets, length);
    }
}

static void send_onwards(void *user, const uint8_t *octets, size_t length) {
    receive((member *)user + 1, IOL_ROUTE_PC, octets, length);
}

static void on_request(void *user, const iol_packet *request) {
    member *self = user;
    iol_bench_serve(self->bench, &self->router, request);
}

static void on_reset(void *user) {
    iol_bench_reset(((member *)user)->bench);
}

static bool add_member(iol_chain *chain, iol_sim_port *port, uint16_t polynomial, bool is_last,
                       iol_error *error) {
    member *self = &chain->members[chain->count++];
    self->chain = chain;
    iol_router_config config = {
        .polynomial = polynomial,
        .send =
            {[IOL_ROUTE_PC] = send_towards_pc, [IOL_ROUTE_CHAIN] = is_last ? NULL : send_onwards},
        .send_user = self,
        .request = on_request,
        .reset = on_reset,
        .user = self,
        .buffer = self->request,
        .buffer_size = sizeof self->request,
    };
    iol_nameplate nameplate = {.id = (uint8_t)chain->count, .description = "Simulated test device"};
    snprintf(nameplate.name, sizeof nameplate.name, "Tester %u", nameplate.id);
    iol_router_init(&self->router, &config, &nameplate, now_ms(self));
    self->bench = chain->borrowed
                      ? chain->borrowed
                      : iol_bench_create(chain->sim, &(iol_bench_options){.port = port}, error);
    return self->bench != NULL;
}

static iol_chain *create(iol_sim *sim, iol_bench *borrowed, iol_sim_port *first_port, size_t count,
                         uint16_t polynomial, iol_control_send *to_pc, void *user,
                         iol_error *error) {
    if (count < 1 || count > IOL_CONTROL_MAX_ID) {
        iol_fail_input(error, "a chain has 1 to %d devices", IOL_CONTROL_MAX_ID);
        return NULL;
    }
    iol_chain *chain = calloc(1, sizeof *chain + count * sizeof(member));
    if (!chain) {
        iol_fail_memory(error);
        return NULL;
    }
    chain->sim = sim;
    chain->borrowed = borrowed;
    chain->to_pc = to_pc;
    chain->user = user;
    bool is_whole = (chain->timer = iol_timer_create(sim, process, chain, error)) != NULL;
    while (is_whole && chain->count < count) {
        is_whole = add_member(chain, chain->count == 0 ? first_port : NULL, polynomial,
                              chain->count + 1 == count, error);
    }
    if (!is_whole) {
        iol_chain_destroy(chain);
        return NULL;
    }
    return chain;
}

iol_chain *iol_chain_create(iol_sim *sim, iol_sim_port *first_port, size_t count,
                            uint16_t polynomial, iol_control_send *to_pc, void *user,
                            iol_error *error) {
    return create(sim, NULL, first_port, count, polynomial, to_pc, user, error);
}

iol_chain *iol_chain_around(iol_sim *sim, iol_bench *bench, iol_control_send *to_pc, void *user,
                            iol_error *error) {
    return create(sim, bench, NULL, 1, 0, to_pc, user, error);
}

void iol_chain_destroy(iol_chain *chain) {
    if (!chain) {
        return;
    }
    for (size_t i = 0; !chain->borrowed && i < chain->count; i++) {
        iol_bench_destroy(chain->members[i].bench);
    }
    iol_timer_destroy(chain->timer);
    free(chain);
}

/* Only the first can be left with half a packet: the links behind it carry whole ones. */
void iol_chain_receive(iol_chain *chain, const uint8_t *octets, size_t length) {
    receive(chain->members, IOL_ROUTE_PC, octets, length);
    process(chain);
}

iol_bench *iol_chain_bench(iol_chain *chain, uint8_t device) {
    for (size_t i = 0; i < chain->count; i++) {
        if (chain->members[i].router.nameplate.id == device) {
            return chain->members[i].bench;
        }
    }
    return NULL;
}
