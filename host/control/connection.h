/* The inside of a client. Functions that take one are called with its lock held. */
#ifndef IOLAB_HOST_CONTROL_CONNECTION_H
#define IOLAB_HOST_CONTROL_CONNECTION_H

#include <pthread.h>

#include <iolab/client.h>

#include "host/control/chain.h"
#include "host/os/stream.h"

/* What the client is waiting for. */
typedef struct iol_awaited {
    uint8_t device; /* or IOL_CONTROL_BROADCAST, for any */
    iol_pid pid;
    iol_answer *answer;
    iol_nameplate *list; /* in place of `answer`: collects all that come */
    size_t count;
    bool is_list_behind; /* the first device has answered what was sent after the broadcast */
    bool is_done;
    bool has_progressed;
    iol_control_error damage; /* of the answer itself */
    iol_control_error noise;  /* anything that either end could not read meanwhile */
} iol_awaited;

struct iol_client {
    char *url;
    iol_client_options options;
    uint16_t polynomial;

    /* Either these two, */
    iol_sim *sim;
    iol_chain *chain;
    bool is_guest; /* the simulator is another's */
    /* or these. */
    iol_stream *stream;
    uint64_t opened_at_ns;
    uint64_t idle_at_ns;
    int bell;
    pthread_t keeper;
    bool has_keeper;
    bool is_closing;

    pthread_mutex_t lock;
    pthread_cond_t on_loss;
    iol_error loss; /* of kind IOL_ERROR_NONE while the connection lasts */
    uint8_t first_device;
    uint8_t first_answerer;
    bool may_answer_late[IOL_CONTROL_MAX_ID + 1];
    iol_decoder decoder;
    iol_assembler answers;
    iol_assembler notices;
    iol_awaited *awaited;
};

/* ---- client.c ---- */

/* A client of a simulated test device of yours, which must outlive it. Requests take no time; do
 * not make it wait, since that would run your simulator. */
iol_client *iol_client_borrow(iol_sim *sim, iol_bench *bench, iol_error *error);

/* ---- transport.c ---- */

uint64_t iol_connection_now_ns(const iol_client *client);

/* An iol_control_send. A failure ends the connection. */
void iol_connection_send(void *user, const uint8_t *octets, size_t length);
void iol_connection_feed(void *user, const uint8_t *octets, size_t length);

/* Feeds the decoder. Returns at the deadline, or sooner if something has come. */
void iol_connection_receive(iol_client *client, uint64_t deadline_ns);

void iol_connection_lose(iol_client *client, const iol_error *cause);

/* False, with the cause, once the connection is lost. */
bool iol_connection_check(const iol_client *client, iol_error *error);

/* ---- exchange.c ---- */

iol_decoder_hooks iol_exchange_hooks(iol_client *client);

/* Sends a Connect and waits for the Ack; of a broadcast, for the first. */
bool iol_exchange_connect(iol_client *client, uint8_t device, iol_error *error);

#endif
