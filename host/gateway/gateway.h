/* The gateway: a bench of masters and ports on one simulator that keeps pace with the wall clock.
 *
 * THREADS. The bench thread runs the simulator and its loop. One thread at a time has the *turn*,
 * and only that one may touch the gateway, its ports, the simulator and the loop. The bench thread
 * has it in timers, watches and listeners, and hands it round between runs of the simulator. Route
 * handlers start with it; any other thread takes it with iol_gateway_enter(). Simulated time stands
 * still meanwhile, so leave for anything slow.
 *
 * Functions marked "Waits" give up the turn for a while, and are not for the bench thread. Masters
 * and ports stay in place till the gateway ends; a port's device may be another after a wait. */
#ifndef IOLAB_HOST_GATEWAY_GATEWAY_H
#define IOLAB_HOST_GATEWAY_GATEWAY_H

#include <jansson.h>
#include <stdatomic.h>

#include "host/gateway/log.h"
#include "host/gateway/store.h"
#include "host/gateway/turn.h"
#include "host/os/loop.h"

#define IOL_MAX_MASTERS 255
#define IOL_SAMPLE_PERIOD_NS (10 * IOL_MILLISECOND)

typedef struct iol_gateway iol_gateway;
typedef struct iol_gateway_port iol_gateway_port;

/* Each hook may be NULL. They are called with the turn, maybe inside a run of the simulator, and
 * must not wait or subscribe. It is the caller's, and stays in place while it is subscribed. */
typedef struct iol_subscriber {
    /* Another state, device, configuration or alias; also a new port. */
    void (*on_port)(void *user, iol_gateway_port *port);
    /* `port->data` has changed. It is sampled every IOL_SAMPLE_PERIOD_NS. */
    void (*on_data)(void *user, iol_gateway_port *port);
    /* Events of ports and devices, and all else that is logged. */
    void (*on_log)(void *user, const iol_log_entry *entry);
    /* After each round of samples. */
    void (*on_tick)(void *user);
    void *user;
    struct iol_subscriber *next; /* private */
} iol_subscriber;

/* A part of the gateway with a life of its own, listed in parts.c. They start in that order, once
 * the ports are there, and stop in reverse. */
typedef struct iol_service {
    const char *name; /* its key in the bench file; NULL if it has no settings */
    /* With the turn, before the bench runs. `settings` is NULL if there are none, and outlives the
     * service. Returns its state, or NULL for a failure. */
    void *(*start)(iol_gateway *gateway, json_t *settings, iol_error *error);
    /* Optional. Without the turn, while the bench still runs: ends the service's threads. */
    void (*finish)(void *self);
    /* When the bench has stopped for good, and its ports are gone. */
    void (*destroy)(void *self);
    /* Optional: the gateway is reset, so forget what was configured at run time. May wait. */
    bool (*reset)(void *self, iol_error *error);
    /* Optional: lines for the user at the start, such as where it listens. */
    void (*announce)(void *self, FILE *stream);
} iol_service;

/* Each may be NULL or 0, but for the first. All of it must outlive the gateway. */
typedef struct iol_gateway_options {
    const char *state_folder;
    const char *bench_file;
    char *const *iodds; /* simulated on ports 1, 2, ... of master 1 */
    size_t iodd_count;
    json_t *settings; /* {SERVICE: {...}}, laid over the bench file's */

    const char *listen; /* HOST:PORT */
    const char *token;
    const char *certificate_file;
    const char *key_file;
} iol_gateway_options;

struct iol_gateway {
    iol_gateway_options options;
    iol_sim *sim;
    iol_loop *loop;
    iol_store *store;
    json_t *bench;                                           /* the bench file */
    struct iol_gateway_master *masters[IOL_MAX_MASTERS + 1]; /* by number, with gaps */
    iol_gateway_port *ports; /* the first, by master and number; follow `next` */
    struct iol_description *descriptions;
    iol_log log;

    /* private */
    iol_turn *turn;
    pthread_mutex_t edit_lock;
    pthread_t thread;
    bool running;
    atomic_bool is_ending;
    iol_timer *sampler;
    iol_subscriber *subscribers;
    void **services;
    struct iol_httpd *server;
    uint64_t started_ns;
};

/* Builds the bench and serves it, on threads of its own. */
iol_gateway *iol_gateway_start(const iol_gateway_options *options, iol_error *error);

/* Without the turn. Lets requests end, and frees everything. */
void iol_gateway_stop(iol_gateway *gateway);

/* Where it and its services listen, for the user. Without the turn. */
void iol_gateway_announce(iol_gateway *gateway, FILE *stream);

/* Back to the bench file: forgets all that was configured at run time. Needs the edit lock. Waits.
 */
bool iol_gateway_reset(iol_gateway *gateway, iol_error *error);

/* ---- The turn ---- */

void iol_gateway_enter(iol_gateway *gateway);
void iol_gateway_leave(iol_gateway *gateway);

/* Waits until `done`, which is asked each millisecond with the turn. False after the timeout, or
 * when the gateway stops; with IOL_NEVER it does neither. */
bool iol_gateway_wait(iol_gateway *gateway, bool (*done)(void *user), void *user,
                      uint64_t timeout_ns);

/* Edits run one at a time, so that the store and the bench change in the same order. Routes with
 * IOL_ROUTE_EDITS have this done for them. These take and leave the turn too. */
void iol_gateway_begin_edit(iol_gateway *gateway);
void iol_gateway_end_edit(iol_gateway *gateway);

/* Stores a document, or with NULL removes it. Store first, then change the bench. Waits. */
bool iol_gateway_save(iol_gateway *gateway, const char *kind, const char *name,
                      const json_t *document, iol_error *error);

/* The same for iol_store_write(). */
bool iol_gateway_write(iol_gateway *gateway, const iol_document *documents, size_t count,
                       iol_error *error);

/* ---- With the turn ---- */

void iol_gateway_subscribe(iol_gateway *gateway, iol_subscriber *subscriber);
void iol_gateway_unsubscribe(iol_gateway *gateway, iol_subscriber *subscriber);

/* What its `start` returned, or NULL before that. */
void *iol_gateway_service(const iol_gateway *gateway, const iol_service *service);

/* How far simulated time is behind the wall clock, since the start. */
uint64_t iol_gateway_lag_ns(const iol_gateway *gateway);

/* A path from the bench file, as seen from the working folder; for the caller to free. */
char *iol_gateway_path(const iol_gateway *gateway, const char *path, iol_error *error);

/* Sends {"type": ...} to every WebSocket client, and releases it. Accepts NULL. */
void iol_gateway_publish(iol_gateway *gateway, json_t *message);

#endif
