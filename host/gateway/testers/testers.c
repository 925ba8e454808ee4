#include "host/gateway/testers/testers.h"

#include <stdlib.h>
#include <string.h>

#include "host/control/connection.h"
#include "host/control/url.h"
#include "host/gateway/parts.h"
#include "host/gateway/testers/runs.h"

iol_testers *iol_testers_of(const iol_gateway *gateway) {
    return iol_gateway_service(gateway, &iol_tester_service);
}

/* ---- Finding ---- */

static iol_target on_port(iol_gateway_port *port) {
    iol_target target = {.port = port, .device = 1};
    snprintf(target.id, sizeof target.id, "port-%u-%u", port->master->number, port->number);
    return target;
}

static iol_target on_link(iol_chain_link *link, uint8_t device) {
    iol_target target = {.link = link, .client = link->client, .device = device};
    snprintf(target.id, sizeof target.id, "link-%u-%u", link->id, device);
    return target;
}

/* Calls `visit` for each until it returns false. `nameplate` is NULL for those on ports. */
typedef bool visitor(void *user, const iol_target *target, const iol_nameplate *nameplate);

static bool visit_all(const iol_testers *testers, visitor *visit, void *user) {
    bool goes_on = true;
    for (iol_gateway_port *port = testers->gateway->ports; goes_on && port; port = port->next) {
        if (port->kind == &iol_tester_kind) {
            iol_target target = on_port(port);
            goes_on = visit(user, &target, NULL);
        }
    }
    for (size_t i = 0; i < IOL_MAX_LINKS; i++) {
        iol_chain_link *link = testers->links[i];
        for (size_t at = 0; goes_on && link && at < link->device_count; at++) {
            iol_target target = on_link(link, link->devices[at].id);
            goes_on = visit(user, &target, &link->devices[at]);
        }
    }
    return goes_on;
}

static bool add_json(void *user, const iol_target *target, const iol_nameplate *nameplate) {
    json_t **list = user;
    const iol_gateway_port *port = target->port;
    json_t *entry = port
                        ? json_pack("{ss ss si si}", "id", target->id, "name", port->settings.alias,
                                    "master", port->master->number, "port", port->number)
                        : json_pack("{ss so so si si}", "id", target->id, "name",
                                    iol_json_text(nameplate->name), "description",
                                    iol_json_text(nameplate->description), "connection",
                                    target->link->id, "device", nameplate->id);
    *list = iol_json_append(*list, entry);
    return true;
}

json_t *iol_testers_json(const iol_testers *testers) {
    json_t *devices = json_array();
    visit_all(testers, add_json, &devices);
    json_t *links = json_array();
    for (size_t i = 0; i < IOL_MAX_LINKS; i++) {
        if (testers->links[i]) {
            links = iol_json_append(links, iol_link_json(testers->links[i]));
        }
    }
    return json_pack("{so so}", "testers", devices, "connections", links);
}

typedef struct search {
    const char *id;
    iol_target *found;
} search;

static bool is_another(void *user, const iol_target *target, const iol_nameplate *nameplate) {
    (void)nameplate;
    search *self = user;
    *self->found = *target;
    return strcmp(target->id, self->id) != 0;
}

bool iol_target_find(iol_http *http, iol_target *target) {
    search self = {iol_http_variable(http, "testerId"), target};
    *target = (iol_target){0};
    return !visit_all(iol_testers_of(http->gateway), is_another, &self) ||
           iol_http_refuse(http, IOL_CODE_NOT_FOUND,
                           "there is no test device %s: it may have been unplugged", self.id);
}

/* ---- Using ---- */

bool iol_target_use(iol_http *http, iol_target_work *work, void *user) {
    iol_gateway *gateway = http->gateway;
    iol_target target;
    if (!iol_target_find(http, &target)) {
        return false;
    }
    if (target.port) {
        target.client = iol_client_borrow(gateway->sim, target.port->device, &http->fault.error);
        bool is_done = target.client && work(http, &target, user);
        iol_client_close(target.client);
        return is_done;
    }
    iol_link_hold(target.link);
    iol_gateway_leave(gateway);
    bool is_done = work(http, &target, user);
    iol_gateway_enter(gateway);
    iol_link_release(iol_testers_of(gateway), target.link);
    return is_done;
}

/* ---- The service ---- */

static bool check_named_urls(const json_t *urls, iol_error *error) {
    for (size_t i = 0; i < json_array_size(urls); i++) {
        const char *text = json_string_value(json_array_get(urls, i));
        iol_url url;
        if (!text) {
            return iol_fail_input(error, "\"ports\" must be an array of strings");
        }
        if (!iol_url_parse(text, &url, error)) {
            return false;
        }
    }
    return true;
}

static bool read_settings(iol_testers *testers, const json_t *settings, iol_error *error) {
    iol_fault fault;
    if (iol_fields_known(settings, "ports serialPorts", &fault) &&
        iol_field_nested(settings, "ports", JSON_ARRAY, &testers->named_urls, &fault) &&
        iol_field_flag(settings, "serialPorts", &testers->offers_serial_ports, &fault) &&
        check_named_urls(testers->named_urls, &fault.error)) {
        return true;
    }
    *error = fault.error;
    return iol_fail_in(error, "testers");
}

static void on_tick(void *testers) {
    iol_links_log_losses(testers);
    iol_runs_follow(testers);
}

static void on_port_changed(void *testers, iol_gateway_port *port) {
    iol_runs_check_port(testers, port);
}

static void on_log(void *testers, const iol_log_entry *entry) {
    if (entry->is_event) {
        iol_runs_notice(testers, entry->port, entry->event);
    }
}

static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    iol_testers *testers = calloc(1, sizeof *testers);
    if (!testers) {
        iol_fail_memory(error);
        return NULL;
    }
    testers->gateway = gateway;
    testers->offers_serial_ports = true;
    if (settings && !read_settings(testers, settings, error)) {
        free(testers);
        return NULL;
    }
    testers->subscriber = (iol_subscriber){
        .on_port = on_port_changed, .on_log = on_log, .on_tick = on_tick, .user = testers};
    iol_gateway_subscribe(gateway, &testers->subscriber);
    return testers;
}

static bool close_all(void *self, iol_error *error) {
    (void)error;
    iol_testers *testers = self;
    iol_runs_clear(testers);
    for (size_t i = 0; i < IOL_MAX_LINKS; i++) {
        if (testers->links[i]) {
            iol_link_close(testers, testers->links[i]);
        }
    }
    return true;
}

static void finish(void *self) {
    iol_testers *testers = self;
    iol_gateway_enter(testers->gateway);
    close_all(testers, NULL);
    iol_gateway_unsubscribe(testers->gateway, &testers->subscriber);
    iol_gateway_leave(testers->gateway);
}

const iol_service iol_tester_service = {
    .name = "testers", .start = start, .finish = finish, .destroy = free, .reset = close_all};
