/* A client for a master's "JSON for IO-Link" interface. */
#ifndef IOLAB_HOST_CONFORM_MASTER_REST_H
#define IOLAB_HOST_CONFORM_MASTER_REST_H

#include <jansson.h>

#include "host/base/error.h"

typedef struct iol_rest_client iol_rest_client;

/* Sends nothing yet. `token` may be NULL. */
iol_rest_client *iol_rest_client_open(const char *url, const char *token, iol_error *error);
void iol_rest_client_close(iol_rest_client *client);

/* The base URL, with no user or password. */
const char *iol_rest_client_name(const iol_rest_client *client);

typedef struct iol_rest_answer {
    long status;
    bool succeeded;
    json_t *body; /* the client's, until its next request; NULL unless it is JSON */
} iol_rest_answer;

/* A GET, or with a body a POST. Fails only if no answer comes. */
bool iol_rest_client_request(iol_rest_client *client, const char *path, const json_t *body,
                             iol_rest_answer *answer, iol_error *error);

/* Fills `error` with what the master has said. Returns false. */
bool iol_rest_client_refused(const char *path, const iol_rest_answer *answer, iol_error *error);

#endif
