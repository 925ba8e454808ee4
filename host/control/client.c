/* A client's life: opening, keeping alive, waiting and closing. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/control/connection.h"
#include "host/control/url.h"
#include "host/os/serial.h"
#include "host/os/tcp.h"
#include "host/os/wait.h"

enum {
    DEFAULT_TIMEOUT_MS = 1000,
    DEFAULT_KEEP_ALIVE_MS = 500
};

/* Without the lock, so that requests can run meanwhile. */
static void sleep_until_input(iol_client *client, uint64_t deadline_ns) {
    struct pollfd states[] = {
        {.fd = client->bell, .events = POLLIN},
        {.fd = client->stream->descriptor, .events = POLLIN},
    };
    uint64_t until_ns = deadline_ns < client->idle_at_ns ? deadline_ns : client->idle_at_ns;
    pthread_mutex_unlock(&client->lock);
    iol_error error;
    bool has_waited = iol_poll(states, 2, client->opened_at_ns + until_ns, &error);
    pthread_mutex_lock(&client->lock);
    if (!has_waited) {
        iol_connection_lose(client, &error);
    }
}

/* The client's own thread. Between requests it takes notices, and asks for signs of life. */
static void *keep_alive(void *user) {
    iol_client *client = user;
    uint64_t period_ns = client->options.keep_alive_ms * IOL_MILLISECOND;
    pthread_mutex_lock(&client->lock);
    uint64_t due_ns = iol_connection_now_ns(client) + period_ns;
    while (!client->is_closing && iol_connection_check(client, NULL)) {
        iol_error error;
        if (iol_connection_now_ns(client) < due_ns) {
            iol_connection_receive(client, 0);
            sleep_until_input(client, due_ns);
        } else if (iol_exchange_connect(client, client->first_device, &error)) {
            due_ns = iol_connection_now_ns(client) + period_ns;
        } else {
            iol_error_prefix(&error, "connection lost");
            iol_connection_lose(client, &error);
        }
    }
    pthread_mutex_unlock(&client->lock);
    return NULL;
}

static bool start_keeper(iol_client *client, iol_error *error) {
    if ((client->bell = iol_bell_open(error)) < 0) {
        return false;
    }
    /* Signals are for the program's own threads. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int cause = pthread_create(&client->keeper, NULL, keep_alive, client);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    client->has_keeper = cause == 0;
    return cause == 0 ||
           iol_fail(error, IOL_ERROR_SYSTEM, "cannot start a thread: %s", strerror(cause));
}

static bool open_transport(iol_client *client, const iol_url *url, iol_error *error) {
    client->options.timeout_ms = url->timeout_ms ? url->timeout_ms : client->options.timeout_ms;
    switch (url->transport) {
    case IOL_TRANSPORT_SIM:
        client->sim = iol_sim_create(client->options.seed, error);
        client->chain = client->sim
                            ? iol_chain_create(client->sim, NULL, url->devices, url->polynomial,
                                               iol_connection_feed, client, error)
                            : NULL;
        return client->chain != NULL;
    case IOL_TRANSPORT_SERIAL:
        client->stream =
            iol_serial_open(url->place, &(iol_serial_settings){.baud = url->baud}, error);
        break;
    case IOL_TRANSPORT_TCP:
        client->stream = iol_tcp_connect(url->place, client->options.timeout_ms, error);
        break;
    }
    return client->stream != NULL;
}

static bool greet(iol_client *client, iol_error *error) {
    if (iol_exchange_connect(client, IOL_CONTROL_BROADCAST, error)) {
        client->first_device = client->first_answerer;
        return true;
    }
    if (client->stream && client->stream->is_socket && !iol_connection_check(client, NULL)) {
        return iol_fail(error, client->loss.kind,
                        "%s; a server does that while it has another client", client->loss.message);
    }
    return false;
}

static iol_client *create(const char *url, const iol_client_options *options, iol_error *error) {
    iol_client *client = calloc(1, sizeof *client);
    if (!client || !(client->url = strdup(url))) {
        free(client);
        iol_fail_memory(error);
        return NULL;
    }
    if (options) {
        client->options = *options;
    }
    iol_client_options *own = &client->options;
    own->timeout_ms = own->timeout_ms ? own->timeout_ms : DEFAULT_TIMEOUT_MS;
    own->keep_alive_ms = own->keep_alive_ms ? own->keep_alive_ms : DEFAULT_KEEP_ALIVE_MS;
    client->opened_at_ns = iol_wall_ns();
    client->idle_at_ns = IOL_NEVER;
    client->bell = -1;

    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&client->on_loss, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&client->lock, NULL);
    return client;
}

iol_client *iol_client_open(const char *url, const iol_client_options *options, iol_error *error) {
    iol_url parsed;
    iol_client *client = iol_url_parse(url, &parsed, error) ? create(url, options, error) : NULL;
    if (!client) {
        return NULL;
    }
    client->polynomial = parsed.polynomial;
    iol_decoder_init(&client->decoder, parsed.polynomial, iol_exchange_hooks(client));
    pthread_mutex_lock(&client->lock);
    bool is_open = open_transport(client, &parsed, error) && greet(client, error) &&
                   (client->sim || start_keeper(client, error));
    pthread_mutex_unlock(&client->lock);
    if (!is_open) {
        iol_client_close(client);
        return NULL;
    }
    return client;
}

iol_client *iol_client_borrow(iol_sim *sim, iol_bench *bench, iol_error *error) {
    iol_client *client = create("sim:", NULL, error);
    if (!client) {
        return NULL;
    }
    client->sim = sim;
    client->is_guest = true;
    client->first_device = 1;
    iol_decoder_init(&client->decoder, 0, iol_exchange_hooks(client));
    if (!(client->chain = iol_chain_around(sim, bench, iol_connection_feed, client, error))) {
        iol_client_close(client);
        return NULL;
    }
    return client;
}

void iol_client_close(iol_client *client) {
    if (!client) {
        return;
    }
    if (client->has_keeper) {
        pthread_mutex_lock(&client->lock);
        client->is_closing = true;
        pthread_mutex_unlock(&client->lock);
        iol_bell_ring(client->bell);
        pthread_join(client->keeper, NULL);
    }
    if (client->bell >= 0) {
        close(client->bell);
    }
    iol_stream_close(client->stream);
    iol_chain_destroy(client->chain);
    if (!client->is_guest) {
        iol_sim_destroy(client->sim);
    }
    pthread_cond_destroy(&client->on_loss);
    pthread_mutex_destroy(&client->lock);
    free(client->answers.buffer);
    free(client->notices.buffer);
    free(client->url);
    free(client);
}

uint8_t iol_client_first_device(iol_client *client) {
    pthread_mutex_lock(&client->lock);
    uint8_t device = client->first_device;
    pthread_mutex_unlock(&client->lock);
    return device;
}

uint64_t iol_client_now_ns(iol_client *client) {
    if (!client->sim) {
        return iol_connection_now_ns(client);
    }
    pthread_mutex_lock(&client->lock);
    uint64_t now_ns = iol_connection_now_ns(client);
    pthread_mutex_unlock(&client->lock);
    return now_ns;
}

bool iol_client_wait(iol_client *client, uint64_t duration_ns, iol_error *error) {
    uint64_t now_ns = iol_wall_ns();
    struct timespec end =
        iol_timespec(duration_ns < IOL_NEVER - now_ns ? now_ns + duration_ns : IOL_NEVER);
    pthread_mutex_lock(&client->lock);
    if (client->sim) {
        iol_sim_run(client->sim, duration_ns);
    } else {
        while (iol_connection_check(client, NULL) &&
               pthread_cond_timedwait(&client->on_loss, &client->lock, &end) == 0) {
        }
    }
    bool is_connected = iol_connection_check(client, error);
    pthread_mutex_unlock(&client->lock);
    return is_connected;
}

iol_sim *iol_client_sim(iol_client *client) {
    return client->sim;
}

iol_bench *iol_client_bench(iol_client *client, uint8_t device) {
    return client->chain ? iol_chain_bench(client->chain, device) : NULL;
}

iol_sim_port *iol_client_sim_port(iol_client *client, uint8_t device) {
    iol_bench *bench = iol_client_bench(client, device);
    return bench ? iol_bench_port(bench) : NULL;
}
