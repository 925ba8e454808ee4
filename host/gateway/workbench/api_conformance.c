/* A run has its own simulator and its connection's thread, so the bench does not notice it. */
#include <string.h>

#include "host/conform/report_json.h"
#include "host/gateway/workbench/workbench.h"

static bool save_html(const void *report, const char *path, iol_error *error) {
    return iol_conform_save_html(report, path, error);
}

static bool save_junit(const void *report, const char *path, iol_error *error) {
    return iol_conform_save_junit(report, path, error);
}

/* Takes the report, which is NULL for a run that failed. */
static bool answer(iol_http *http, iol_conform_report *report) {
    const char *format = iol_http_query(http, "format");
    bool answered = false;
    if (!report) {
        return false;
    }
    if (!format || strcmp(format, "json") == 0) {
        answered = iol_http_json(http, iol_conform_json(report));
    } else if (strcmp(format, "html") == 0) {
        answered = iol_http_saved(http, "text/html", "conformance.html", save_html, report);
    } else if (strcmp(format, "junit") == 0) {
        answered = iol_http_saved(http, "application/xml", "conformance.xml", save_junit, report);
    } else {
        iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "format is json, html or junit");
    }
    iol_conform_free_report(report);
    return answered;
}

static bool run_device_suite(iol_http *http) {
    iol_description *description = NULL;
    if (!iol_http_chosen_iodd(http, &description)) {
        return false;
    }
    iol_conform_device_target target = {.iodd = description ? description->iodd : NULL};
    iol_conform_options options = {.only = iol_http_query(http, "only")};
    bool answered = answer(http, iol_conform_device(&target, &options, &http->fault.error));
    iol_description_release(description);
    return answered;
}

static bool run_master_suite(iol_http *http) {
    iol_conform_master_target target = {0};
    iol_conform_options options = {.only = iol_http_query(http, "only")};
    return answer(http, iol_conform_master(&target, &options, &http->fault.error));
}

const iol_http_route iol_api_conformance_routes[] = {
    {"POST", "/api/conformance/device", run_device_suite, IOL_ROUTE_NO_TURN,
     "only format vendorId deviceId revision"},
    {"POST", "/api/conformance/master", run_master_suite, IOL_ROUTE_NO_TURN, "only format"},
    {0},
};
