#include "host/os/loop.h"

#include <stdlib.h>
#include <unistd.h>

#include "host/os/wait.h"

#define DEFAULT_SLACK_NS IOL_MILLISECOND
/* The simulator runs in slices, and for so long at most before descriptors get their turn. */
#define SLICE_NS (10 * IOL_MILLISECOND)
#define MAX_BUSY_NS (20 * IOL_MILLISECOND)
/* A longer delay is not made up for. */
#define MAX_LAG_NS IOL_SECOND
#define MAX_SLEEP_NS IOL_SECOND

struct iol_loop {
    iol_sim *sim;
    iol_pace pace;
    int bell;
    iol_watch *watches;
    struct pollfd *descriptors; /* the bell, and then the watches */
    size_t capacity;
    /* One moment, on both clocks. */
    uint64_t anchor_wall_ns;
    uint64_t anchor_sim_ns;
};

iol_loop *iol_loop_create(iol_sim *sim, iol_pace pace, iol_error *error) {
    iol_loop *loop = calloc(1, sizeof *loop);
    if (!loop) {
        iol_fail_memory(error);
        return NULL;
    }
    loop->sim = sim;
    loop->pace.speed = pace.speed > 0 ? pace.speed : 1;
    loop->pace.slack_ns = pace.slack_ns ? pace.slack_ns : DEFAULT_SLACK_NS;
    loop->bell = iol_bell_open(error);
    if (loop->bell < 0) {
        free(loop);
        return NULL;
    }
    return loop;
}

void iol_loop_destroy(iol_loop *loop) {
    if (loop) {
        close(loop->bell);
        free(loop->descriptors);
        free(loop);
    }
}

void iol_loop_add(iol_loop *loop, iol_watch *watch) {
    watch->is_ready = false;
    watch->next = loop->watches;
    loop->watches = watch;
}

void iol_loop_remove(iol_loop *loop, iol_watch *watch) {
    for (iol_watch **link = &loop->watches; *link; link = &(*link)->next) {
        if (*link == watch) {
            *link = watch->next;
            return;
        }
    }
}

void iol_loop_stop(iol_loop *loop) {
    iol_bell_ring(loop->bell);
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static void anchor(iol_loop *loop) {
    loop->anchor_wall_ns = iol_wall_ns();
    loop->anchor_sim_ns = iol_sim_now_ns(loop->sim);
}

/* What the simulator's clock should show now. */
static uint64_t due_ns(const iol_loop *loop) {
    double passed_ns = (double)(iol_wall_ns() - loop->anchor_wall_ns);
    return loop->anchor_sim_ns + (uint64_t)(passed_ns * loop->pace.speed);
}

static uint64_t wake_up_ns(const iol_loop *loop, uint64_t end_ns) {
    uint64_t next_ns = least(iol_sim_next_ns(loop->sim), end_ns);
    uint64_t now_ns = due_ns(loop);
    if (next_ns <= now_ns) {
        return 0;
    }
    double sleep_ns = (double)(next_ns - now_ns) / loop->pace.speed + (double)loop->pace.slack_ns;
    return iol_wall_ns() + (sleep_ns < (double)MAX_SLEEP_NS ? (uint64_t)sleep_ns : MAX_SLEEP_NS);
}

static void catch_up(iol_loop *loop, uint64_t end_ns) {
    uint64_t target_ns = least(due_ns(loop), end_ns);
    uint64_t give_way_ns = iol_wall_ns() + MAX_BUSY_NS;
    uint64_t now_ns = iol_sim_now_ns(loop->sim);
    for (; now_ns < target_ns && iol_wall_ns() < give_way_ns; now_ns = iol_sim_now_ns(loop->sim)) {
        uint64_t next_ns = least(iol_sim_next_ns(loop->sim), target_ns);
        iol_sim_run(loop->sim, least(next_ns + SLICE_NS, target_ns) - now_ns);
    }
    if (now_ns < target_ns && (double)(target_ns - now_ns) > MAX_LAG_NS * loop->pace.speed) {
        anchor(loop);
    }
}

static bool wait_for_watches(iol_loop *loop, uint64_t deadline_ns, iol_error *error) {
    size_t count = 1;
    for (const iol_watch *watch = loop->watches; watch; watch = watch->next) {
        count++;
    }
    if (count > loop->capacity) {
        struct pollfd *grown = reallocarray(loop->descriptors, count, sizeof *grown);
        if (!grown) {
            return iol_fail_memory(error);
        }
        loop->descriptors = grown;
        loop->capacity = count;
    }
    struct pollfd *entry = loop->descriptors;
    *entry = (struct pollfd){.fd = loop->bell, .events = POLLIN};
    for (const iol_watch *watch = loop->watches; watch; watch = watch->next) {
        const iol_stream *stream = watch->stream;
        *++entry = stream ? (struct pollfd){stream->descriptor, iol_stream_events(stream), 0}
                          : (struct pollfd){watch->descriptor, POLLIN, 0};
    }
    if (!iol_poll(loop->descriptors, count, deadline_ns, error)) {
        return false;
    }
    entry = loop->descriptors;
    for (iol_watch *watch = loop->watches; watch; watch = watch->next) {
        watch->is_ready = (++entry)->revents != 0;
    }
    return true;
}

/* Starts over after each call, since that may have changed the list. */
static void serve_watches(iol_loop *loop) {
    for (iol_watch *watch = loop->watches; watch;) {
        if (watch->is_ready) {
            watch->is_ready = false;
            watch->ready(watch->user);
            watch = loop->watches;
        } else {
            watch = watch->next;
        }
    }
}

bool iol_loop_run(iol_loop *loop, uint64_t duration_ns, iol_error *error) {
    anchor(loop);
    uint64_t end_ns = loop->anchor_sim_ns + least(duration_ns, IOL_NEVER - loop->anchor_sim_ns);
    while (iol_sim_now_ns(loop->sim) < end_ns) {
        /* What the watches did may bring the next event forward. */
        iol_sim_run(loop->sim, 0);
        if (!wait_for_watches(loop, wake_up_ns(loop, end_ns), error)) {
            return false;
        }
        catch_up(loop, end_ns);
        serve_watches(loop);
        if (loop->descriptors[0].revents) {
            iol_bell_silence(loop->bell);
            break;
        }
    }
    return true;
}
