/* Stores the Data Storage sets that masters upload, on a thread that may wait for the disk. */
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>

#include "host/gateway/parts.h"
#include "host/gateway/record.h"

#define RETRY_NS (10 * IOL_SECOND)

typedef struct keeper {
    iol_gateway *gateway;
    iol_subscriber subscriber;
    pthread_t thread;
    sem_t work;
    /* These go with the turn. */
    uint64_t rest_until_ns;
    bool finishing;
} keeper;

static void look_for_work(void *user) {
    keeper *self = user;
    if (iol_sim_now_ns(self->gateway->sim) < self->rest_until_ns) {
        return;
    }
    for (const iol_gateway_port *port = self->gateway->ports; port; port = port->next) {
        if (port->backup_unsaved) {
            self->rest_until_ns = IOL_NEVER;
            sem_post(&self->work);
            return;
        }
    }
}

static bool flush_all(iol_gateway *gateway) {
    for (iol_gateway_port *port = gateway->ports; port; port = port->next) {
        iol_error error;
        if (!iol_record_flush(port, &error)) {
            iol_log_write(gateway, port, IOL_LOG_ERROR, "cannot store the Data Storage set: %s",
                          error.message);
            return false;
        }
    }
    return true;
}

static void *keep(void *user) {
    keeper *self = user;
    for (bool finishing = false; !finishing;) {
        sem_wait(&self->work);
        iol_gateway_begin_edit(self->gateway);
        finishing = self->finishing;
        bool ok = flush_all(self->gateway);
        self->rest_until_ns = ok ? 0 : iol_sim_now_ns(self->gateway->sim) + RETRY_NS;
        iol_gateway_end_edit(self->gateway);
    }
    return NULL;
}

static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    (void)settings;
    keeper *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->gateway = gateway;
    self->subscriber = (iol_subscriber){.on_tick = look_for_work, .user = self};
    sem_init(&self->work, 0, 0);
    int cause = pthread_create(&self->thread, NULL, keep, self);
    if (cause != 0) {
        iol_error_set(error, IOL_ERROR_SYSTEM, "cannot start a thread: %s", strerror(cause));
        free(self);
        return NULL;
    }
    iol_gateway_subscribe(gateway, &self->subscriber);
    return self;
}

static void finish(void *user) {
    keeper *self = user;
    iol_gateway_enter(self->gateway);
    iol_gateway_unsubscribe(self->gateway, &self->subscriber);
    self->finishing = true;
    iol_gateway_leave(self->gateway);
    sem_post(&self->work);
    pthread_join(self->thread, NULL);
    sem_destroy(&self->work);
}

const iol_service iol_keeper_service = {.start = start, .finish = finish, .destroy = free};
