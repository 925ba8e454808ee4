/* /iolink/v1/iodds */
#include <stdlib.h>
#include <string.h>

#include "host/gateway/parts.h"
#include "host/gateway/rest.h"

#define ANY UINT64_MAX
#define QUERY "vendorId deviceId revision"

typedef struct filter {
    uint64_t vendor_id;
    uint64_t device_id;
    const char *revision;
} filter;

static bool read_filter(iol_http *http, filter *wanted) {
    *wanted = (filter){ANY, ANY, iol_http_query(http, "revision")};
    return iol_http_query_number(http, "vendorId", 0, UINT16_MAX, &wanted->vendor_id) &&
           iol_http_query_number(http, "deviceId", 0, IOL_MAX_DEVICE_ID, &wanted->device_id) &&
           (!wanted->revision || iol_word_is_among(wanted->revision, "1.0 1.1") ||
            iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "\"revision\" must be 1.0 or 1.1"));
}

static bool passes(const filter *wanted, const iol_description *description) {
    const iol_identity *identity = description ? &description->iodd->identity : NULL;
    return identity && (wanted->vendor_id == ANY || wanted->vendor_id == identity->vendor_id) &&
           (wanted->device_id == ANY || wanted->device_id == identity->device_id) &&
           (!wanted->revision ||
            strcmp(wanted->revision, iol_rest_revision(identity->revision)) == 0);
}

/* From the library, or else from a port. */
static iol_description *first_match(const iol_gateway *gateway, const filter *wanted) {
    for (iol_description *each = gateway->descriptions; each; each = each->next) {
        if (passes(wanted, each)) {
            return each;
        }
    }
    for (const iol_gateway_port *port = gateway->ports; port; port = port->next) {
        if (passes(wanted, port->own_description)) {
            return port->own_description;
        }
    }
    return NULL;
}

/* `listed` has one member for each kind of device. */
static json_t *with_entry(json_t *listed, const filter *wanted,
                          const iol_description *description) {
    if (!passes(wanted, description)) {
        return listed;
    }
    const iol_iodd *iodd = description->iodd;
    const char *revision = iol_rest_revision(iodd->identity.revision);
    char key[sizeof "65535 4294967295 1.1"];
    snprintf(key, sizeof key, "%u %u %s", iodd->identity.vendor_id, iodd->identity.device_id,
             revision);
    if (json_object_get(listed, key)) {
        return listed;
    }
    return iol_json_set(listed, key,
                        json_pack("{si si ss ss ss}", "vendorId", iodd->identity.vendor_id,
                                  "deviceId", iodd->identity.device_id, "version",
                                  iodd->document_version, "releaseDate", iodd->release_date,
                                  "ioLinkRevision", revision));
}

static bool get_iodds(iol_http *http) {
    filter wanted;
    if (!read_filter(http, &wanted)) {
        return false;
    }
    json_t *listed = json_object();
    for (const iol_description *each = http->gateway->descriptions; each; each = each->next) {
        listed = with_entry(listed, &wanted, each);
    }
    for (const iol_gateway_port *port = http->gateway->ports; port; port = port->next) {
        listed = with_entry(listed, &wanted, port->own_description);
    }
    json_t *list = listed ? json_array() : NULL;
    const char *key = NULL;
    json_t *entry = NULL;
    json_object_foreach(listed, key, entry) {
        list = iol_json_append(list, json_incref(entry));
    }
    json_decref(listed);
    return iol_http_json(http, list);
}

static iol_description *named(iol_http *http, filter *wanted, bool needs_revision) {
    if (!read_filter(http, wanted)) {
        return NULL;
    }
    if (wanted->vendor_id == ANY || wanted->device_id == ANY ||
        (needs_revision && !wanted->revision)) {
        iol_http_refuse(http, IOL_CODE_QUERY_NAME, "name the IODD by vendorId, deviceId%s",
                        needs_revision ? " and revision" : " and, if you like, revision");
        return NULL;
    }
    iol_description *found = first_match(http->gateway, wanted);
    if (!found) {
        iol_http_refuse(http, IOL_CODE_NOT_FOUND, "there is no such IODD");
    }
    return found;
}

static iol_description *first_upload(const iol_gateway *gateway, const filter *wanted) {
    iol_description *each = gateway->descriptions;
    while (each && !(each->content && passes(wanted, each))) {
        each = each->next;
    }
    return each;
}

static bool delete_iodds(iol_http *http) {
    filter wanted;
    if (!named(http, &wanted, false)) {
        return false;
    }
    bool ok = first_upload(http->gateway, &wanted) ||
              iol_http_refuse(http, IOL_CODE_LOCKED,
                              "this IODD is no upload: it belongs to the bench file, or to a "
                              "device on a port");
    for (iol_description *upload; ok && (upload = first_upload(http->gateway, &wanted));) {
        ok = iol_library_remove(http->gateway, upload, &http->fault.error);
    }
    return ok;
}

static bool get_file(iol_http *http) {
    filter wanted;
    const iol_description *description = named(http, &wanted, true);
    size_t size = 0;
    const char *xml = description ? iol_description_main(description, &size) : NULL;
    return xml && iol_http_content(http, "application/xml", xml, size, "IODD.xml");
}

/* Vendors publish files with a wrong stamp, so those are refused only on request. */
static bool post_file(iol_http *http) {
    const char *stamp = iol_http_query(http, "stamp");
    if (stamp && strcmp(stamp, "check") != 0) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "\"stamp\" must be check");
    }
    iol_description *upload = iol_http_upload(http, "upload");
    if (!upload) {
        return false;
    }
    iol_gateway_leave(http->gateway);
    bool is_as_stamped = iol_description_is_as_stamped(upload);
    iol_gateway_enter(http->gateway);
    bool ok = (is_as_stamped || !stamp ||
               iol_http_refuse(http, IOL_CODE_IODD_CRC,
                               "the IODD was changed after it was stamped, or on its way: give "
                               "curl --data-binary, not -d")) &&
              iol_library_add(http->gateway, upload, &http->fault.error);
    if (ok && !is_as_stamped) {
        iol_log_write(http->gateway, NULL, IOL_LOG_WARNING,
                      "the IODD of %s was changed after it was stamped", upload->iodd->device_name);
    }
    iol_description_release(upload);
    return ok;
}

const iol_http_route iol_rest_iodd_routes[] = {
    {"GET", IOL_REST "/iodds", get_iodds, 0, QUERY},
    {"DELETE", IOL_REST "/iodds", delete_iodds, IOL_ROUTE_EDITS, QUERY},
    {"GET", IOL_REST "/iodds/file", get_file, 0, QUERY},
    {"POST", IOL_REST "/iodds/file", post_file, IOL_ROUTE_UPLOAD | IOL_ROUTE_EDITS, "stamp"},
    {0},
};
