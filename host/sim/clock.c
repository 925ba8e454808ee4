#include "host/sim/clock.h"

#include <stdlib.h>

#include "host/base/error.h"

iol_sim *iol_sim_create(uint64_t seed, iol_error *error) {
    iol_sim *sim = calloc(1, sizeof *sim);
    if (!sim) {
        iol_fail_memory(error);
        return NULL;
    }
    sim->random_state = seed;
    return sim;
}

void iol_sim_destroy(iol_sim *sim) {
    if (sim) {
        free(sim->heap);
        free(sim);
    }
}

uint64_t iol_sim_now_ns(const iol_sim *sim) {
    return sim->now_ns;
}

uint32_t iol_sim_random(iol_sim *sim, uint32_t bound) {
    /* SplitMix64 */
    uint64_t z = sim->random_state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return (uint32_t)(((z ^ z >> 31) >> 32) * bound >> 32);
}

static void put(iol_sim *sim, iol_timer *timer, size_t place) {
    sim->heap[place] = timer;
    timer->place = place;
}

static void settle(iol_sim *sim, iol_timer *timer) {
    size_t place = timer->place;
    for (; place > 0 && timer->due_ns < sim->heap[(place - 1) / 2]->due_ns;
         place = (place - 1) / 2) {
        put(sim, sim->heap[(place - 1) / 2], place);
    }
    for (size_t child; (child = 2 * place + 1) < sim->count; place = child) {
        child += child + 1 < sim->count && sim->heap[child + 1]->due_ns < sim->heap[child]->due_ns;
        if (sim->heap[child]->due_ns > timer->due_ns) {
            break;
        }
        put(sim, sim->heap[child], place);
    }
    put(sim, timer, place);
}

iol_timer *iol_timer_create(iol_sim *sim, void (*fire)(void *user), void *user, iol_error *error) {
    iol_timer **heap = reallocarray(sim->heap, sim->count + 1, sizeof(iol_timer *));
    iol_timer *timer = heap ? malloc(sizeof *timer) : NULL;
    sim->heap = heap ? heap : sim->heap;
    if (!timer) {
        iol_fail_memory(error);
        return NULL;
    }
    *timer = (iol_timer){
        .sim = sim, .due_ns = IOL_NEVER, .fire = fire, .user = user, .older = sim->newest};
    sim->newest = timer;
    put(sim, timer, sim->count++);
    return timer;
}

void iol_timer_destroy(iol_timer *timer) {
    if (!timer) {
        return;
    }
    iol_sim *sim = timer->sim;
    iol_timer **link = &sim->newest;
    while (*link != timer) {
        link = &(*link)->older;
    }
    *link = timer->older;
    iol_timer *last = sim->heap[--sim->count];
    if (last != timer) {
        put(sim, last, timer->place);
        settle(sim, last);
    }
    free(timer);
}

void iol_timer_set(iol_timer *timer, uint64_t at_ns) {
    iol_sim *sim = timer->sim;
    timer->due_ns = at_ns < sim->now_ns ? sim->now_ns : at_ns;
    if (sim->count > 1) {
        settle(sim, timer);
    }
}

uint64_t iol_sim_next_ns(const iol_sim *sim) {
    return sim->count > 0 ? sim->heap[0]->due_ns : IOL_NEVER;
}

void iol_sim_stop(iol_sim *sim) {
    sim->stopped = true;
}

bool iol_sim_run_until(iol_sim *sim, bool (*done)(void *user), void *user, uint64_t timeout_ns) {
    uint64_t end_ns =
        timeout_ns < IOL_NEVER - sim->now_ns ? sim->now_ns + timeout_ns : IOL_NEVER - 1;
    sim->stopped = false;
    for (iol_timer *timer = sim->newest; timer; timer = timer->older) {
        if (timer->before_run) {
            timer->before_run(timer->user);
        }
    }
    while (!done || !done(user)) {
        if (sim->stopped) {
            return false;
        }
        if (iol_sim_next_ns(sim) > end_ns) {
            sim->now_ns = timeout_ns == IOL_NEVER ? sim->now_ns : end_ns;
            return false;
        }
        iol_timer *timer = sim->heap[0];
        sim->now_ns = timer->due_ns;
        /* A wire always sets its timer again, which saves a trip down the heap and back. */
        if (!timer->before_run) {
            iol_timer_set(timer, IOL_NEVER);
        }
        timer->fire(timer->user);
    }
    return true;
}

void iol_sim_run(iol_sim *sim, uint64_t duration_ns) {
    iol_sim_run_until(sim, NULL, NULL, duration_ns);
}
