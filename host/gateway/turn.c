#include "host/gateway/turn.h"

#include <errno.h>
#include <semaphore.h>
#include <stdlib.h>
#include <unistd.h>

#include "host/os/wait.h"

#define ASKING_PERIOD_NS IOL_MILLISECOND

/* A thread that sleeps until it is handed the turn. */
typedef struct sleeper {
    sem_t woken;
    struct sleeper *next;
    bool (*done)(void *user);
    void *user;
    uint64_t deadline_ns;
    bool succeeded;
} sleeper;

struct iol_turn {
    pthread_mutex_t lock; /* of the next two */
    bool taken;
    sleeper *queue;

    /* These go with the turn. */
    sleeper *waiting; /* for a condition, and not yet for the turn */
    bool waits_are_cut;
    iol_sim *sim;
    iol_timer *timer;
    iol_loop *loop;
    iol_watch bell;
};

/* False if the turn was free, and is now the sleeper's. */
static bool join_queue(iol_turn *turn, sleeper *self) {
    pthread_mutex_lock(&turn->lock);
    bool was_taken = turn->taken;
    turn->taken = true;
    if (was_taken) {
        sleeper **last = &turn->queue;
        while (*last) {
            last = &(*last)->next;
        }
        self->next = NULL;
        *last = self;
    }
    pthread_mutex_unlock(&turn->lock);
    return was_taken;
}

static void sleep_until_woken(sleeper *self) {
    while (sem_wait(&self->woken) != 0 && errno == EINTR) {
    }
}

static void take(iol_turn *turn, bool ring) {
    sleeper self = {0};
    sem_init(&self.woken, 0, 0);
    if (join_queue(turn, &self)) {
        if (ring) {
            iol_bell_ring(turn->bell.descriptor);
        }
        sleep_until_woken(&self);
    }
    sem_destroy(&self.woken);
}

void iol_turn_take(iol_turn *turn) {
    take(turn, true);
}

void iol_turn_give(iol_turn *turn) {
    pthread_mutex_lock(&turn->lock);
    sleeper *first = turn->queue;
    turn->queue = first ? first->next : NULL;
    turn->taken = first != NULL;
    pthread_mutex_unlock(&turn->lock);
    if (first) {
        sem_post(&first->woken);
    }
}

/* The loop goes to the back of the queue, so it waits for no more than those who are there now. */
static void hand_round(void *user) {
    iol_turn *turn = user;
    iol_bell_silence(turn->bell.descriptor);
    iol_turn_give(turn);
    take(turn, false);
}

static void ask_conditions(void *user) {
    iol_turn *turn = user;
    uint64_t now_ns = iol_sim_now_ns(turn->sim);
    for (sleeper **link = &turn->waiting; *link;) {
        sleeper *each = *link;
        each->succeeded = each->done(each->user);
        bool is_cut = turn->waits_are_cut && each->deadline_ns != IOL_NEVER;
        if (each->succeeded || is_cut || now_ns >= each->deadline_ns) {
            *link = each->next;
            join_queue(turn, each);
            iol_bell_ring(turn->bell.descriptor);
        } else {
            link = &each->next;
        }
    }
    iol_timer_set(turn->timer, turn->waiting ? now_ns + ASKING_PERIOD_NS : IOL_NEVER);
}

bool iol_turn_wait(iol_turn *turn, bool (*done)(void *user), void *user, uint64_t timeout_ns) {
    if (done(user)) {
        return true;
    }
    uint64_t now_ns = iol_sim_now_ns(turn->sim);
    sleeper self = {.next = turn->waiting, .done = done, .user = user};
    self.deadline_ns = timeout_ns < IOL_NEVER - now_ns ? now_ns + timeout_ns : IOL_NEVER;
    sem_init(&self.woken, 0, 0);
    if (!turn->waiting) {
        iol_timer_set(turn->timer, now_ns + ASKING_PERIOD_NS);
    }
    turn->waiting = &self;
    iol_turn_give(turn);
    sleep_until_woken(&self);
    sem_destroy(&self.woken);
    /* NOLINTNEXTLINE(clang-analyzer-core.StackAddressEscape): it was taken off the list to wake. */
    return self.succeeded;
}

void iol_turn_cut_waits(iol_turn *turn) {
    turn->waits_are_cut = true;
}

iol_turn *iol_turn_create(iol_sim *sim, iol_loop *loop, iol_error *error) {
    iol_turn *turn = calloc(1, sizeof *turn);
    if (!turn) {
        iol_fail_memory(error);
        return NULL;
    }
    *turn = (iol_turn){.lock = PTHREAD_MUTEX_INITIALIZER, .taken = true, .sim = sim, .loop = loop};
    turn->bell = (iol_watch){.descriptor = iol_bell_open(error), .ready = hand_round, .user = turn};
    if (turn->bell.descriptor < 0 ||
        !(turn->timer = iol_timer_create(sim, ask_conditions, turn, error))) {
        iol_turn_destroy(turn);
        return NULL;
    }
    iol_loop_add(loop, &turn->bell);
    return turn;
}

void iol_turn_destroy(iol_turn *turn) {
    if (!turn) {
        return;
    }
    iol_loop_remove(turn->loop, &turn->bell);
    if (turn->bell.descriptor >= 0) {
        close(turn->bell.descriptor);
    }
    iol_timer_destroy(turn->timer);
    free(turn);
}
