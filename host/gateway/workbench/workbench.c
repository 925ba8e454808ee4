#include "host/gateway/workbench/workbench.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/base/file.h"
#include "host/gateway/rest.h"

#define MAX_SAVED_SIZE (1024 * IOL_MEGABYTE)

iol_description *iol_known_description(const iol_gateway *gateway, const iol_identity *identity) {
    iol_description *found = iol_library_find(gateway, identity);
    if (found && iol_identity_is_same(&found->iodd->identity, identity)) {
        return found;
    }
    for (const iol_gateway_port *port = gateway->ports; port; port = port->next) {
        iol_description *own = port->own_description;
        if (own && iol_identity_is_same(&own->iodd->identity, identity)) {
            return own;
        }
    }
    return found;
}

bool iol_http_chosen_iodd(iol_http *http, iol_description **description) {
    const char *revision = iol_http_query(http, "revision");
    uint64_t vendor_id = 0;
    uint64_t device_id = 0;
    *description = NULL;
    if (!iol_http_query(http, "vendorId") && !iol_http_query(http, "deviceId")) {
        return true;
    }
    if (!iol_http_query_number(http, "vendorId", 0, UINT16_MAX, &vendor_id) ||
        !iol_http_query_number(http, "deviceId", 0, IOL_MAX_DEVICE_ID, &device_id)) {
        return false;
    }
    if (revision && !iol_word_is_among(revision, "1.0 1.1")) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "revision is 1.0 or 1.1");
    }
    iol_identity identity = {
        .vendor_id = (uint16_t)vendor_id,
        .device_id = (uint32_t)device_id,
        .revision = revision && strcmp(revision, "1.0") == 0 ? IOL_REVISION_1_0 : IOL_REVISION_1_1};
    iol_gateway_enter(http->gateway);
    *description = iol_description_hold(iol_known_description(http->gateway, &identity));
    iol_gateway_leave(http->gateway);
    return *description ||
           iol_http_refuse(http, IOL_CODE_NO_IODD, "there is no IODD for vendor %u, device %u",
                           identity.vendor_id, identity.device_id);
}

bool iol_http_saved(iol_http *http, const char *type, const char *file_name,
                    bool (*save)(const void *what, const char *path, iol_error *error),
                    const void *what) {
    iol_error *error = &http->fault.error;
    const char *parent = getenv("TMPDIR");
    char folder[PATH_MAX];
    char path[PATH_MAX + NAME_MAX + 1];
    snprintf(folder, sizeof folder, "%s/iolab-XXXXXX", parent && *parent ? parent : "/tmp");
    if (!mkdtemp(folder)) {
        return iol_fail(error, IOL_ERROR_SYSTEM, "cannot make %s: %s", folder, strerror(errno));
    }
    snprintf(path, sizeof path, "%s/%s", folder, file_name);
    size_t size = 0;
    char *content =
        save(what, path, error) ? iol_file_read(path, MAX_SAVED_SIZE, &size, error) : NULL;
    unlink(path);
    rmdir(folder);
    bool answered = content && iol_http_content(http, type, content, size, file_name);
    free(content);
    return answered;
}
