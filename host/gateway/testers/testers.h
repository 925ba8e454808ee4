/* The test devices that the gateway drives: those on its ports, and those behind connections. */
#ifndef IOLAB_HOST_GATEWAY_TESTERS_TESTERS_H
#define IOLAB_HOST_GATEWAY_TESTERS_TESTERS_H

#include <iolab/tester_bench.h>
#include <iolab/tester_client.h>

#include "host/gateway/http.h"

#define IOL_API_TESTER "/api/testers/{testerId}"
#define IOL_TESTER_ID_SIZE 32
#define IOL_MAX_LINKS 16
#define IOL_MAX_RUNS 32

/* A connection to a chain of test devices. Its client blocks, so it is used without the turn. */
typedef struct iol_chain_link {
    unsigned id;
    char *url;
    iol_client *client;
    iol_nameplate devices[IOL_CONTROL_MAX_ID];
    size_t device_count;
    unsigned holders;
    iol_error loss; /* written once by the client's thread, before `is_lost` */
    atomic_bool is_lost;
    bool loss_is_logged;
} iol_chain_link;

typedef struct iol_testers {
    iol_gateway *gateway;
    iol_subscriber subscriber;
    json_t *named_urls; /* of the bench file, or NULL */
    bool offers_serial_ports;
    iol_chain_link *links[IOL_MAX_LINKS]; /* with gaps */
    unsigned last_link_id;
    struct iol_run *runs[IOL_MAX_RUNS]; /* with gaps */
    unsigned last_run_id;
} iol_testers;

/* One test device: "port-MASTER-PORT" or "link-CONNECTION-DEVICE". */
typedef struct iol_target {
    char id[IOL_TESTER_ID_SIZE];
    iol_gateway_port *port; /* either this, */
    iol_chain_link *link;   /* or this */
    iol_client *client;     /* of a port, only during iol_target_use() */
    uint8_t device;
} iol_target;

extern const iol_service iol_tester_service;
extern const iol_http_route iol_api_tester_routes[];
extern const iol_http_route iol_api_connection_routes[];
extern const iol_http_route iol_api_script_routes[];

/* ---- testers.c. With the turn ---- */

iol_testers *iol_testers_of(const iol_gateway *gateway);
json_t *iol_testers_json(const iol_testers *testers);

/* The one that the path names. It is good until the turn is given up. */
bool iol_target_find(iol_http *http, iol_target *target);

/* Finds it, and runs `work` with its client: on a port with the turn, and else without. Waits. */
typedef bool iol_target_work(iol_http *http, const iol_target *target, void *user);
bool iol_target_use(iol_http *http, iol_target_work *work, void *user);

/* ---- connections.c. With the turn ---- */

/* The URLs that are on offer. Opens none of them. Waits. */
json_t *iol_links_offered(iol_testers *testers, iol_error *error);

/* Refuses all URLs but those on offer, and TCP on loopback. Waits. */
bool iol_links_permit(iol_testers *testers, const char *text, iol_fault *fault);

/* NULL if there is none. */
iol_chain_link *iol_link_numbered(const iol_testers *testers, uint64_t id);
iol_chain_link *iol_link_to(const iol_testers *testers, const char *url);

/* One that was lost keeps its number. Waits. */
iol_chain_link *iol_link_open(iol_testers *testers, const char *url, iol_fault *fault);

/* Asks a held link anew which devices it has. Waits. */
bool iol_link_refresh(iol_testers *testers, iol_chain_link *link, iol_error *error);

/* Stops its scripts and takes it off the list. Waits. */
void iol_link_close(iol_testers *testers, iol_chain_link *link);

/* The last release waits. */
iol_chain_link *iol_link_hold(iol_chain_link *link);
void iol_link_release(iol_testers *testers, iol_chain_link *link);

void iol_links_log_losses(iol_testers *testers);
json_t *iol_link_json(const iol_chain_link *link);

/* ---- indices.c. A device cannot list its parameters, so these ask for each in turn ---- */

bool iol_testers_get_indices(iol_http *http);
bool iol_testers_get_items(iol_http *http);

#endif
