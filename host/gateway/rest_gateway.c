/* /iolink/v1/gateway, but for its events. */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/ethernet.h>
#include <netpacket/packet.h>
#include <string.h>

#include "host/gateway/parts.h"
#include "host/gateway/server.h"

#define REBOOT_OFF_MS 100

static bool is_of_family(const struct ifaddrs *interface, int family) {
    return interface->ifa_addr && interface->ifa_addr->sa_family == family;
}

static struct in_addr ipv4_of(const void *address) {
    struct sockaddr_in copy;
    memcpy(&copy, address, sizeof copy);
    return copy.sin_addr;
}

/* The IPv4 interface that the request came in by, or NULL. */
static const struct ifaddrs *own_interface(const iol_http *http, const struct ifaddrs *all) {
    struct sockaddr_storage own = {0};
    socklen_t size = sizeof own;
    int descriptor =
        MHD_get_connection_info(http->connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    if (getsockname(descriptor, (struct sockaddr *)&own, &size) != 0 || own.ss_family != AF_INET) {
        return NULL;
    }
    while (all &&
           !(is_of_family(all, AF_INET) && ipv4_of(all->ifa_addr).s_addr == ipv4_of(&own).s_addr)) {
        all = all->ifa_next;
    }
    return all;
}

static json_t *mac_json(const struct ifaddrs *own, const struct ifaddrs *all) {
    struct sockaddr_ll link = {0};
    for (; own && all; all = all->ifa_next) {
        if (is_of_family(all, AF_PACKET) && strcmp(all->ifa_name, own->ifa_name) == 0) {
            memcpy(&link, all->ifa_addr, sizeof link);
        }
    }
    char text[3 * ETHER_ADDR_LEN + 1];
    for (size_t i = 0; i < ETHER_ADDR_LEN; i++) {
        snprintf(text + 3 * i, sizeof ":00", ":%02x", link.sll_addr[i]);
    }
    return json_string(text + 1);
}

static json_t *identification_json(const struct ifaddrs *own, const struct ifaddrs *all) {
    return json_pack("{so ss ss ss}", "macAddress", mac_json(own, all), "vendorName", "iolab",
                     "productName", "iolab gateway", "firmwareRevision", IOLAB_VERSION);
}

static json_t *ipv4_json(const struct sockaddr *address) {
    struct in_addr number = ipv4_of(address);
    char text[INET_ADDRSTRLEN];
    return json_string(inet_ntop(AF_INET, &number, text, sizeof text));
}

/* How the host came by its address is not ours to know: to the gateway it is a given. */
static json_t *configuration_json(const struct ifaddrs *own, const struct ifaddrs *all) {
    (void)all;
    if (!own) {
        return json_pack("{s[]}", "ethIpv4");
    }
    return json_pack("{s[{ss so so}]}", "ethIpv4", "ipConfiguration", "MANUAL", "ipAddress",
                     ipv4_json(own->ifa_addr), "subnetMask", ipv4_json(own->ifa_netmask));
}

static bool answer_from_interfaces(iol_http *http, json_t *(*make)(const struct ifaddrs *own,
                                                                   const struct ifaddrs *all)) {
    struct ifaddrs *all = NULL;
    bool is_known = getifaddrs(&all) == 0;
    json_t *answer = make(is_known ? own_interface(http, all) : NULL, all);
    if (is_known) {
        freeifaddrs(all);
    }
    return iol_http_json(http, answer);
}

static bool get_identification(iol_http *http) {
    return answer_from_interfaces(http, identification_json);
}

static bool get_configuration(iol_http *http) {
    return answer_from_interfaces(http, configuration_json);
}

static bool post_configuration(iol_http *http) {
    return iol_http_refuse(http, IOL_CODE_NOT_SUPPORTED,
                           "changing the host's network settings is not supported");
}

static bool get_capabilities(iol_http *http) {
    bool has_mqtt = false;
    for (const iol_service *const *each = iol_services; *each; each++) {
        has_mqtt |= (*each)->name && strcmp((*each)->name, "mqtt") == 0;
    }
    return iol_http_json(http,
                         json_pack("{sb sb}", "ioddSupported", true, "mqttSupported", has_mqtt));
}

static bool post_reset(iol_http *http) {
    return iol_gateway_reset(http->gateway, &http->fault.error);
}

/* What a reboot means to those at the ports: the supply goes, and the outputs are lost. */
static bool post_reboot(iol_http *http) {
    static const uint8_t none[IOL_MAX_PD] = {0};
    iol_log_write(http->gateway, NULL, IOL_LOG_WARNING, "the gateway is being rebooted");
    for (iol_gateway_port *port = http->gateway->ports; port; port = port->next) {
        port->ops->pd_out(port, none, port->data.out_length, false);
        port->iq_output = false;
        port->ops->power_off_on(port, REBOOT_OFF_MS);
    }
    return true;
}

#define GATEWAY IOL_REST "/gateway"

const iol_http_route iol_rest_gateway_routes[] = {
    {"GET", GATEWAY "/identification", get_identification, IOL_ROUTE_NO_TURN, NULL},
    {"GET", GATEWAY "/capabilities", get_capabilities, 0, NULL},
    {"GET", GATEWAY "/configuration", get_configuration, IOL_ROUTE_NO_TURN, NULL},
    {"POST", GATEWAY "/configuration", post_configuration, 0, NULL},
    {"POST", GATEWAY "/reset", post_reset, IOL_ROUTE_EDITS, NULL},
    {"POST", GATEWAY "/reboot", post_reboot, 0, NULL},
    {0},
};
