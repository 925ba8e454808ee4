/* Connections to test devices outside the gateway, and which of them a request may ask for. */
#include <stdlib.h>
#include <string.h>

#include "host/control/url.h"
#include "host/gateway/testers/runs.h"
#include "host/os/serial.h"

/* ---- Where they may go ---- */

static bool is_same_place(const char *text, const iol_url *url) {
    iol_url other;
    return iol_url_parse(text, &other, NULL) && other.transport == url->transport &&
           strcmp(other.place, url->place) == 0;
}

static bool is_among(const json_t *urls, const iol_url *url) {
    for (size_t i = 0; i < json_array_size(urls); i++) {
        if (is_same_place(json_string_value(json_array_get(urls, i)), url)) {
            return true;
        }
    }
    return false;
}

json_t *iol_links_offered(iol_testers *testers, iol_error *error) {
    char **paths = NULL;
    if (testers->offers_serial_ports) {
        iol_gateway_leave(testers->gateway);
        /* A machine that cannot list its ports has none. */
        paths = iol_serial_list(NULL);
        iol_gateway_enter(testers->gateway);
    }
    json_t *urls = testers->named_urls ? json_deep_copy(testers->named_urls) : json_array();
    for (size_t i = 0; paths && paths[i]; i++) {
        iol_url url;
        if (iol_url_parse(paths[i], &url, NULL) && !is_among(urls, &url)) {
            urls = iol_json_append(urls, iol_json_text(paths[i]));
        }
    }
    iol_serial_free_list(paths);
    if (!urls) {
        iol_fail_memory(error);
    }
    return urls;
}

/* By its spelling alone, so that no name is looked up. */
static bool is_loopback(const char *address) {
    const char *colon = strrchr(address, ':');
    char host[sizeof "127.0.0.1" + 1];
    snprintf(host, sizeof host, "%.*s", colon ? (int)(colon - address) : 0, address);
    return *host == '\0' || strcmp(host, "127.0.0.1") == 0 || strcmp(host, "localhost") == 0 ||
           strcmp(host, "[::1]") == 0;
}

bool iol_links_permit(iol_testers *testers, const char *text, iol_fault *fault) {
    iol_url url;
    if (!iol_url_parse(text, &url, &fault->error)) {
        return false;
    }
    if (url.transport == IOL_TRANSPORT_SIM) {
        return iol_refuse(fault, IOL_CODE_NOT_APPLICABLE,
                          "for a simulated test device, plug one into a port of the bench");
    }
    bool is_tcp = url.transport == IOL_TRANSPORT_TCP;
    if (is_tcp && is_loopback(url.place)) {
        return true;
    }
    json_t *offered = iol_links_offered(testers, &fault->error);
    if (!offered) {
        return false;
    }
    bool is_offered = is_among(offered, &url);
    json_decref(offered);
    return is_offered ||
           iol_refuse(fault, IOL_CODE_DENIED,
                      "%s is not %s: to use it, name it in the bench file's "
                      "\"testers\": {\"ports\": [...]}",
                      url.place, is_tcp ? "on this machine" : "a serial port on offer");
}

/* ---- Finding them ---- */

iol_chain_link *iol_link_numbered(const iol_testers *testers, uint64_t id) {
    for (size_t i = 0; i < IOL_MAX_LINKS; i++) {
        if (testers->links[i] && testers->links[i]->id == id) {
            return testers->links[i];
        }
    }
    return NULL;
}

iol_chain_link *iol_link_to(const iol_testers *testers, const char *url) {
    iol_url wanted;
    for (size_t i = 0; i < IOL_MAX_LINKS; i++) {
        iol_chain_link *link = testers->links[i];
        if (link && iol_url_parse(url, &wanted, NULL) && is_same_place(link->url, &wanted)) {
            return link;
        }
    }
    return NULL;
}

static iol_chain_link **place_of(iol_testers *testers, const iol_chain_link *link) {
    for (size_t i = 0; i < IOL_MAX_LINKS; i++) {
        if (testers->links[i] == link) {
            return &testers->links[i];
        }
    }
    return NULL;
}

json_t *iol_link_json(const iol_chain_link *link) {
    json_t *object = json_pack("{si so}", "id", link->id, "url", iol_json_text(link->url));
    return link->is_lost ? iol_json_set(object, "lost", iol_json_text(link->loss.message)) : object;
}

/* ---- Their life ---- */

iol_chain_link *iol_link_hold(iol_chain_link *link) {
    link->holders++;
    return link;
}

void iol_link_release(iol_testers *testers, iol_chain_link *link) {
    if (--link->holders > 0) {
        return;
    }
    iol_gateway_leave(testers->gateway);
    iol_client_close(link->client);
    iol_gateway_enter(testers->gateway);
    free(link->url);
    free(link);
}

void iol_link_close(iol_testers *testers, iol_chain_link *link) {
    iol_chain_link **place = place_of(testers, link);
    if (place) {
        *place = NULL;
        iol_log_write(testers->gateway, NULL, IOL_LOG_INFO, "%s is disconnected", link->url);
        iol_runs_stop_on(testers, link);
        iol_link_release(testers, link);
    }
}

bool iol_link_refresh(iol_testers *testers, iol_chain_link *link, iol_error *error) {
    iol_nameplate *devices = malloc(sizeof link->devices);
    size_t count = 0;
    if (!devices) {
        return iol_fail_memory(error);
    }
    iol_gateway_leave(testers->gateway);
    bool is_done = iol_client_list(link->client, devices, &count, error);
    iol_gateway_enter(testers->gateway);
    if (is_done) {
        memcpy(link->devices, devices, count * sizeof *devices);
        link->device_count = count;
    }
    free(devices);
    return is_done;
}

static void on_lost(void *user, const iol_error *error) {
    iol_chain_link *link = user;
    link->loss = *error;
    link->is_lost = true;
}

static iol_chain_link *connect_to(iol_testers *testers, const char *url, iol_error *error) {
    iol_chain_link *link = calloc(1, sizeof *link);
    if (!link || !(link->url = strdup(url))) {
        free(link);
        iol_fail_memory(error);
        return NULL;
    }
    iol_link_hold(link);
    iol_gateway_leave(testers->gateway);
    link->client =
        iol_client_open(url, &(iol_client_options){.on_lost = on_lost, .user = link}, error);
    iol_gateway_enter(testers->gateway);
    if (!link->client || !iol_link_refresh(testers, link, error)) {
        iol_link_release(testers, link);
        return NULL;
    }
    return link;
}

iol_chain_link *iol_link_open(iol_testers *testers, const char *url, iol_fault *fault) {
    if (!iol_links_permit(testers, url, fault)) {
        return NULL;
    }
    iol_chain_link *old = iol_link_to(testers, url);
    if (old && !old->is_lost) {
        iol_refuse(fault, IOL_CODE_LOCKED, "%s is connected already", old->url);
        return NULL;
    }
    unsigned id = old ? old->id : ++testers->last_link_id;
    /* It still has the port, or the server's one cable. */
    if (old) {
        iol_link_close(testers, old);
    }
    iol_chain_link *link = connect_to(testers, url, &fault->error);
    iol_chain_link **place = link ? place_of(testers, NULL) : NULL;
    if (place) {
        link->id = id;
        iol_log_write(testers->gateway, NULL, IOL_LOG_INFO, "%s is connected", url);
        return *place = link;
    }
    if (link) {
        iol_link_release(testers, link);
        iol_refuse(fault, IOL_CODE_LOCKED, "there are %d connections already: close one first",
                   IOL_MAX_LINKS);
    }
    return NULL;
}

void iol_links_log_losses(iol_testers *testers) {
    for (size_t i = 0; i < IOL_MAX_LINKS; i++) {
        iol_chain_link *link = testers->links[i];
        if (link && link->is_lost && !link->loss_is_logged) {
            link->loss_is_logged = true;
            iol_log_write(testers->gateway, NULL, IOL_LOG_ERROR, "%s", link->loss.message);
        }
    }
}
