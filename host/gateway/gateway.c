#include "host/gateway/gateway.h"

#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

#include "host/gateway/bench_file.h"
#include "host/gateway/live.h"
#include "host/gateway/parts.h"
#include "host/gateway/record.h"
#include "host/gateway/server.h"
#include "host/os/wait.h"

#define SEED 1

/* ---- The turn ---- */

void iol_gateway_enter(iol_gateway *gateway) {
    iol_turn_take(gateway->turn);
}

void iol_gateway_leave(iol_gateway *gateway) {
    iol_turn_give(gateway->turn);
}

bool iol_gateway_wait(iol_gateway *gateway, bool (*done)(void *user), void *user,
                      uint64_t timeout_ns) {
    return iol_turn_wait(gateway->turn, done, user, timeout_ns);
}

void iol_gateway_begin_edit(iol_gateway *gateway) {
    pthread_mutex_lock(&gateway->edit_lock);
    iol_gateway_enter(gateway);
}

void iol_gateway_end_edit(iol_gateway *gateway) {
    iol_gateway_leave(gateway);
    pthread_mutex_unlock(&gateway->edit_lock);
}

bool iol_gateway_write(iol_gateway *gateway, const iol_document *documents, size_t count,
                       iol_error *error) {
    iol_gateway_leave(gateway);
    bool ok = iol_store_write(gateway->store, documents, count, error);
    iol_gateway_enter(gateway);
    return ok;
}

bool iol_gateway_save(iol_gateway *gateway, const char *kind, const char *name,
                      const json_t *document, iol_error *error) {
    char *text = document ? iol_json_dump(document) : NULL;
    if (document && !text) {
        return iol_fail_memory(error);
    }
    iol_document stored = {kind, name, text, text ? strlen(text) : 0};
    bool ok = iol_gateway_write(gateway, &stored, 1, error);
    free(text);
    return ok;
}

/* ---- With the turn ---- */

void iol_gateway_subscribe(iol_gateway *gateway, iol_subscriber *subscriber) {
    subscriber->next = gateway->subscribers;
    gateway->subscribers = subscriber;
}

void iol_gateway_unsubscribe(iol_gateway *gateway, iol_subscriber *subscriber) {
    for (iol_subscriber **link = &gateway->subscribers; *link; link = &(*link)->next) {
        if (*link == subscriber) {
            *link = subscriber->next;
            return;
        }
    }
}

static size_t service_count(void) {
    size_t count = 0;
    while (iol_services[count]) {
        count++;
    }
    return count;
}

void *iol_gateway_service(const iol_gateway *gateway, const iol_service *service) {
    for (size_t i = 0; gateway->services && iol_services[i]; i++) {
        if (iol_services[i] == service) {
            return gateway->services[i];
        }
    }
    return NULL;
}

uint64_t iol_gateway_lag_ns(const iol_gateway *gateway) {
    uint64_t passed_ns = iol_wall_ns() - gateway->started_ns;
    uint64_t now_ns = iol_sim_now_ns(gateway->sim);
    return passed_ns > now_ns ? passed_ns - now_ns : 0;
}

char *iol_gateway_path(const iol_gateway *gateway, const char *path, iol_error *error) {
    const char *file = gateway->options.bench_file;
    const char *slash = file && path[0] != '/' ? strrchr(file, '/') : NULL;
    char *joined = NULL;
    if (asprintf(&joined, "%.*s%s", slash ? (int)(slash + 1 - file) : 0, slash ? file : "", path) <
        0) {
        iol_fail_memory(error);
        return NULL;
    }
    return joined;
}

static iol_description *first_upload(const iol_gateway *gateway) {
    iol_description *each = gateway->descriptions;
    while (each && !each->content) {
        each = each->next;
    }
    return each;
}

bool iol_gateway_reset(iol_gateway *gateway, iol_error *error) {
    iol_log_write(gateway, NULL, IOL_LOG_WARNING, "the gateway is being reset");
    bool ok = iol_record_forget_all(gateway, error);
    for (iol_description *upload; ok && (upload = first_upload(gateway));) {
        ok = iol_library_remove(gateway, upload, error);
    }
    for (size_t i = 0; ok && iol_services[i]; i++) {
        ok = !iol_services[i]->reset || iol_services[i]->reset(gateway->services[i], error);
    }
    return ok;
}

static void sample(void *user) {
    iol_gateway *gateway = user;
    iol_timer_set(gateway->sampler, iol_sim_now_ns(gateway->sim) + IOL_SAMPLE_PERIOD_NS);
    for (iol_gateway_port *port = gateway->ports; port; port = port->next) {
        iol_port_sample(port);
    }
    for (iol_subscriber *each = gateway->subscribers; each; each = each->next) {
        if (each->on_tick) {
            each->on_tick(each->user);
        }
    }
}

/* ---- Starting ---- */

static bool read_bench(iol_gateway *gateway, iol_error *error) {
    const iol_gateway_options *options = &gateway->options;
    if (options->iodd_count > IOL_MAX_PORTS) {
        return iol_fail_input(error, "a master has up to %d ports: use a bench file for more",
                              IOL_MAX_PORTS);
    }
    if (options->bench_file) {
        gateway->bench = iol_bench_file_read(options->bench_file, error);
    } else if (!(gateway->bench = json_object())) {
        return iol_fail_memory(error);
    }
    return gateway->bench &&
           (!options->settings ||
            json_object_update_recursive(gateway->bench, options->settings) == 0 ||
            iol_fail_memory(error));
}

static bool create_engine(iol_gateway *gateway, iol_error *error) {
    if (!(gateway->sim = iol_sim_create(SEED, error)) ||
        !(gateway->loop = iol_loop_create(gateway->sim, (iol_pace){0}, error)) ||
        !(gateway->turn = iol_turn_create(gateway->sim, gateway->loop, error)) ||
        !(gateway->sampler = iol_timer_create(gateway->sim, sample, gateway, error))) {
        return false;
    }
    iol_timer_set(gateway->sampler, 0);
    return true;
}

static bool build_ports(iol_gateway *gateway, iol_error *error) {
    unsigned masters = iol_bench_file_master_count(gateway->bench);
    for (unsigned number = 1; number == 1 || number <= masters; number++) {
        unsigned count =
            masters ? iol_bench_file_port_count(gateway->bench, number) : IOL_DEFAULT_PORT_COUNT;
        if (number == 1 && gateway->options.iodd_count > count) {
            count = (unsigned)gateway->options.iodd_count;
        }
        if (!iol_gateway_add_master(gateway, number, count, &iol_local_port_ops, NULL, error)) {
            return false;
        }
    }
    for (iol_gateway_port *port = gateway->ports; port; port = port->next) {
        if (!iol_record_plug(port, error)) {
            return false;
        }
    }
    return true;
}

static bool start_services(iol_gateway *gateway, iol_error *error) {
    if (!(gateway->services = calloc(service_count() + 1, sizeof *gateway->services))) {
        return iol_fail_memory(error);
    }
    for (size_t i = 0; iol_services[i]; i++) {
        const iol_service *service = iol_services[i];
        json_t *settings = service->name ? json_object_get(gateway->bench, service->name) : NULL;
        if (!(gateway->services[i] = service->start(gateway, settings, error))) {
            return false;
        }
    }
    return true;
}

static void *run_bench(void *user) {
    iol_gateway *gateway = user;
    gateway->started_ns = iol_wall_ns() - iol_sim_now_ns(gateway->sim);
    iol_error error;
    /* A part that fails may stop the loop, but the bench goes on. The run itself fails only for
     * want of memory, which the others may be about to give back. */
    while (!gateway->is_ending) {
        if (!iol_loop_run(gateway->loop, IOL_NEVER, &error)) {
            iol_log_write(gateway, NULL, IOL_LOG_ERROR, "%s", error.message);
            iol_gateway_leave(gateway);
            iol_gateway_enter(gateway);
        }
    }
    return NULL;
}

static bool start_thread(iol_gateway *gateway, iol_error *error) {
    int cause = pthread_create(&gateway->thread, NULL, run_bench, gateway);
    gateway->running = cause == 0;
    return gateway->running ||
           iol_fail(error, IOL_ERROR_SYSTEM, "cannot start a thread: %s", strerror(cause));
}

iol_gateway *iol_gateway_start(const iol_gateway_options *options, iol_error *error) {
    iol_gateway *gateway = calloc(1, sizeof *gateway);
    if (!gateway) {
        iol_fail_memory(error);
        return NULL;
    }
    xmlInitParser(); /* libxml2 wants this before there are threads. */
    gateway->options = *options;
    pthread_mutex_init(&gateway->edit_lock, NULL);
    iol_log_write(gateway, NULL, IOL_LOG_INFO, "iolab " IOLAB_VERSION " has started");
    bool ok = read_bench(gateway, error) && create_engine(gateway, error) &&
              (gateway->store = iol_store_open(options->state_folder, error)) &&
              (gateway->server = iol_httpd_create(gateway, error)) &&
              iol_library_open(gateway, error) && build_ports(gateway, error) &&
              start_services(gateway, error) && start_thread(gateway, error) &&
              iol_httpd_start(gateway->server, error);
    if (!ok) {
        iol_gateway_stop(gateway);
        return NULL;
    }
    return gateway;
}

void iol_gateway_announce(iol_gateway *gateway, FILE *stream) {
    iol_httpd_announce(gateway->server, stream);
    iol_gateway_enter(gateway);
    for (size_t i = 0; iol_services[i]; i++) {
        if (iol_services[i]->announce) {
            iol_services[i]->announce(gateway->services[i], stream);
        }
    }
    iol_gateway_leave(gateway);
}

/* ---- Stopping ---- */

/* Leaves the caller alone, with the turn. */
static void end_threads(iol_gateway *gateway) {
    if (gateway->running) {
        iol_gateway_enter(gateway);
    }
    iol_turn_cut_waits(gateway->turn);
    iol_live_close(gateway);
    iol_gateway_leave(gateway);
    iol_httpd_destroy(gateway->server);
    for (size_t i = service_count(); gateway->services && i-- > 0;) {
        if (gateway->services[i] && iol_services[i]->finish) {
            iol_services[i]->finish(gateway->services[i]);
        }
    }
    if (gateway->running) {
        gateway->is_ending = true;
        iol_loop_stop(gateway->loop);
        pthread_join(gateway->thread, NULL);
    } else {
        iol_gateway_enter(gateway);
    }
}

void iol_gateway_stop(iol_gateway *gateway) {
    if (gateway->turn) {
        end_threads(gateway);
    }
    gateway->subscribers = NULL;
    /* Ports go first: the remote ones belong to services. */
    iol_gateway_remove_masters(gateway);
    for (size_t i = service_count(); gateway->services && i-- > 0;) {
        if (gateway->services[i]) {
            iol_services[i]->destroy(gateway->services[i]);
            gateway->services[i] = NULL;
        }
    }
    iol_library_close(gateway);
    iol_store_close(gateway->store);
    iol_timer_destroy(gateway->sampler);
    iol_turn_destroy(gateway->turn);
    iol_loop_destroy(gateway->loop);
    iol_sim_destroy(gateway->sim);
    json_decref(gateway->bench);
    pthread_mutex_destroy(&gateway->edit_lock);
    free(gateway->services);
    free(gateway);
}
