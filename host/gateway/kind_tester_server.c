/* A test device that another program controls, as it would a real one on a master's port:
 * {"kind": "tester-server", "listen": "127.0.0.1:5020"}. The port's `device` is an iol_server. */
#include "host/control/server.h"
#include "host/gateway/parts.h"

static void *create(iol_gateway_port *port, json_t *spec, const iol_description *description,
                    iol_error *error) {
    iol_server_options options = {.address = json_string_value(json_object_get(spec, "listen")),
                                  .devices = 1,
                                  .port = port->line,
                                  .loop = port->gateway->loop};
    iol_fault fault;
    (void)description;
    if (!iol_fields_known(spec, "kind listen", &fault)) {
        *error = fault.error;
        return NULL;
    }
    if (!options.address) {
        iol_fail_input(error, "\"listen\" must be an address, such as \"127.0.0.1:5020\"");
        return NULL;
    }
    iol_server *server = iol_server_create(&options, error);
    if (server && iol_server_is_public(server)) {
        iol_server_destroy(server);
        iol_fail_input(error, "a test device takes no token, so it listens only on loopback");
        return NULL;
    }
    if (server) {
        iol_log_write(port->gateway, port, IOL_LOG_INFO, "the test device is at %s",
                      iol_server_url(server));
    }
    return server;
}

static void destroy(iol_gateway_port *port, void *server) {
    (void)port;
    iol_server_destroy(server);
}

const iol_device_kind iol_tester_server_kind = {
    .name = "tester-server",
    .from_bench_file_only = true,
    .create = create,
    .destroy = destroy,
};
