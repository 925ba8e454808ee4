/* Octets and time for a client, from a stream or from the simulator. */
#include "host/control/connection.h"
#include "host/os/wait.h"

#define READ_SIZE 4096

uint64_t iol_connection_now_ns(const iol_client *client) {
    return client->sim ? iol_sim_now_ns(client->sim) : iol_wall_ns() - client->opened_at_ns;
}

bool iol_connection_check(const iol_client *client, iol_error *error) {
    return client->loss.kind == IOL_ERROR_NONE ||
           iol_fail(error, client->loss.kind, "%s", client->loss.message);
}

void iol_connection_lose(iol_client *client, const iol_error *cause) {
    if (!iol_connection_check(client, NULL)) {
        return;
    }
    client->loss = *cause;
    pthread_cond_broadcast(&client->on_loss);
    if (client->has_keeper && client->options.on_lost) {
        client->options.on_lost(client->options.user, cause);
    }
}

void iol_connection_send(void *user, const uint8_t *octets, size_t length) {
    iol_client *client = user;
    iol_error error;
    if (client->chain) {
        iol_chain_receive(client->chain, octets, length);
    } else if (!iol_stream_write(client->stream, octets, length, &error)) {
        iol_connection_lose(client, &error);
    }
}

void iol_connection_feed(void *user, const uint8_t *octets, size_t length) {
    iol_client *client = user;
    for (size_t i = 0; i < length; i++) {
        iol_decoder_put(&client->decoder, octets[i]);
    }
}

static bool receive_from_stream(iol_client *client, uint64_t deadline_ns, iol_error *error) {
    iol_stream *stream = client->stream;
    struct pollfd state = {.fd = stream->descriptor, .events = iol_stream_events(stream)};
    uint64_t until_ns = deadline_ns < client->idle_at_ns ? deadline_ns : client->idle_at_ns;
    uint8_t octets[READ_SIZE];
    size_t length = 0;
    size_t queued = stream->queued;
    if (!iol_poll(&state, 1, client->opened_at_ns + until_ns, error) ||
        !iol_stream_flush(stream, error) ||
        !iol_stream_read(stream, octets, sizeof octets, &length, error)) {
        return false;
    }
    /* A long request on a slow line is not the device's silence. */
    if (client->awaited && stream->queued < queued) {
        client->awaited->has_progressed = true;
    }
    uint64_t now_ns = iol_connection_now_ns(client);
    if (length > 0) {
        iol_connection_feed(client, octets, length);
        client->idle_at_ns = now_ns + IOL_CONTROL_IDLE_MS * IOL_MILLISECOND;
    } else if (now_ns >= client->idle_at_ns) {
        iol_decoder_idle(&client->decoder);
        client->idle_at_ns = IOL_NEVER;
    }
    return true;
}

static bool has_progressed(void *user) {
    const iol_awaited *awaited = user;
    return awaited->has_progressed;
}

void iol_connection_receive(iol_client *client, uint64_t deadline_ns) {
    iol_error error;
    if (client->sim) {
        iol_sim_run_until(client->sim, has_progressed, client->awaited,
                          deadline_ns - iol_sim_now_ns(client->sim));
    } else if (!receive_from_stream(client, deadline_ns, &error)) {
        iol_connection_lose(client, &error);
    }
}
