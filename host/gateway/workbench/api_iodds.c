/* The library with names and zips, which /iolink/v1/iodds does not know. */
#include "host/gateway/rest.h"
#include "host/gateway/workbench/workbench.h"

static json_t *entry_json(const iol_gateway *gateway, const iol_description *description) {
    const iol_iodd *iodd = description->iodd;
    bool uploaded =
        description->content && iol_library_find(gateway, &iodd->identity) == description;
    return json_pack("{si si ss ss ss ss ss sb}", "vendorId", iodd->identity.vendor_id, "deviceId",
                     iodd->identity.device_id, "revision",
                     iol_rest_revision(iodd->identity.revision), "vendorName", iodd->vendor_name,
                     "deviceName", iodd->device_name, "documentVersion", iodd->document_version,
                     "releaseDate", iodd->release_date, "uploaded", uploaded);
}

/* One that another hides is left out. */
static json_t *with_entry(json_t *list, const iol_gateway *gateway,
                          const iol_description *description) {
    if (!description ||
        iol_known_description(gateway, &description->iodd->identity) != description) {
        return list;
    }
    json_t *entry = entry_json(gateway, description);
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (json_equal(json_array_get(list, i), entry)) {
            json_decref(entry);
            return list;
        }
    }
    return iol_json_append(list, entry);
}

static bool list_iodds(iol_http *http) {
    const iol_gateway *gateway = http->gateway;
    json_t *list = json_array();
    for (const iol_description *each = gateway->descriptions; each; each = each->next) {
        list = with_entry(list, gateway, each);
    }
    for (const iol_gateway_port *port = gateway->ports; port; port = port->next) {
        list = with_entry(list, gateway, port->own_description);
    }
    return iol_http_json(http, list);
}

static bool add_iodd(iol_http *http) {
    const char *name = iol_http_query(http, "name");
    iol_description *upload = iol_http_upload(http, name ? name : "upload");
    bool added = upload && iol_library_add(http->gateway, upload, &http->fault.error) &&
                 iol_http_json(http, entry_json(http->gateway, upload));
    iol_description_release(upload);
    return added;
}

/* Only an upload can be stored with the port. */
static bool simulate(iol_http *http) {
    iol_description *description = NULL;
    iol_gateway_leave(http->gateway);
    bool ok = iol_http_chosen_iodd(http, &description);
    iol_gateway_enter(http->gateway);
    if (ok && !(description && description->content)) {
        ok = iol_http_refuse(http, IOL_CODE_NO_IODD,
                             "name an uploaded IODD by vendorId and deviceId");
    }
    json_t *spec = json_object();
    ok = ok && (spec || iol_fail_memory(&http->fault.error)) &&
         iol_port_plug(http->port, spec, description, &http->fault.error);
    json_decref(spec);
    iol_description_release(description);
    return ok;
}

const iol_http_route iol_api_iodd_routes[] = {
    {"GET", "/api/iodds", list_iodds, 0, NULL},
    {"POST", "/api/iodds", add_iodd, IOL_ROUTE_UPLOAD | IOL_ROUTE_EDITS, "name"},
    {"POST", IOL_API_PORT "/simulation", simulate, IOL_ROUTE_EDITS, "vendorId deviceId revision"},
    {0},
};
