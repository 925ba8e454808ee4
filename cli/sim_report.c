#include <inttypes.h>
#include <string.h>

#include "cli/iodd.h"
#include "cli/sim.h"
#include "host/base/json.h"
#include "host/base/parse.h"
#include "host/iodd/describe.h"
#include "host/iodd/json.h"

#define NAME_WIDTH 36
#define NS_PER_SECOND 1e9

static void put(cli_device_report *report, json_t *object, const char *key, json_t *member) {
    report->incomplete |= json_object_set_new(object, key, member) != 0;
}

static void append(cli_device_report *report, const char *key, json_t *element) {
    report->incomplete |= json_array_append_new(json_object_get(report->json, key), element) != 0;
}

static void begin_section(cli_device_report *report, const char *heading) {
    if (!report->heading || strcmp(report->heading, heading) != 0) {
        printf("\n%s\n", heading);
        report->heading = heading;
    }
}

bool cli_report_begin(cli_device_report *report, bool json, iol_error *error) {
    report->json = json ? json_pack("{s[] s[] s[]}", "results", "events", "samples") : NULL;
    return !json || report->json || iol_fail_memory(error);
}

void cli_report_link(cli_device_report *report) {
    const iol_iodd *iodd = report->iodd;
    iol_port_status status;
    iol_smi_port_status(report->port, &status);
    const iol_identity *id = &status.identity;
    const char *type = iol_m_sequence_name(status.layout.type);
    const char *revision = id->revision == IOL_REVISION_1_0 ? "1.0" : "1.1";
    if (report->json) {
        json_t *link = json_pack("{si ss si ss ss ss ss si si}", "vendorId", id->vendor_id,
                                 "vendorName", iodd->vendor_name, "deviceId", (int)id->device_id,
                                 "deviceName", iodd->device_name, "revision", revision, "bitrate",
                                 iol_rate_name(status.rate), "mSequenceType", type, "odLength",
                                 status.layout.od, "cycleTimeUs", (int)status.cycle_time_us);
        report->incomplete |= json_object_update_new(report->json, link) != 0;
        return;
    }
    cli_printf("Device  %s, DeviceID %" PRIu32 " (0x%06" PRIX32 ")\n", iodd->device_name,
               id->device_id, id->device_id);
    cli_printf("Vendor  %s, VendorID %u (0x%04X)\n", iodd->vendor_name, id->vendor_id,
               id->vendor_id);
    printf("Link    revision %s, %s, %s, cycle %g ms; octets: %u in, %u out, %u on request\n",
           revision, iol_rate_name(status.rate), type, status.cycle_time_us / 1000.0,
           status.pd_in_length, status.pd_out_length, status.layout.od);
}

static void print_label(const char *number, const char *name) {
    printf("  %-9s", number);
    cli_print_padded(name, NAME_WIDTH);
    fputs("  ", stdout);
}

static void print_items(const iol_iodd_values *values) {
    for (const iol_iodd_value *value = values->values; value < values->values + values->count;
         value++) {
        char number[sizeof "  .255"] = "";
        char text[IOL_IODD_DESCRIPTION_SIZE];
        if (value->item->subindex != 0) {
            snprintf(number, sizeof number, "  .%u", value->item->subindex);
        }
        print_label(number, value->item->name);
        cli_printf("%s\n", iol_iodd_describe_value(value, text));
    }
}

/* NULL where the description does not fit the octets, which are then shown as they are. */
static iol_iodd_values *decode(cli_device_report *report, const iol_iodd_variable *variable,
                               uint8_t subindex, const uint8_t *octets, size_t length) {
    iol_error error = {0};
    iol_iodd_values *values =
        variable ? iol_iodd_decode(variable, subindex, octets, length, report->state, &error)
                 : NULL;
    report->incomplete |= error.kind == IOL_ERROR_SYSTEM;
    return values;
}

typedef struct result {
    const iol_request *request;
    uint8_t subindex;
    const char *name;
    const iol_iodd_values *values;
    const iol_iodd_value *single; /* where the result is one value */
    uint16_t error;
    const char *error_name;
} result;

static void add_result_json(cli_device_report *report, const result *r) {
    const iol_request *request = r->request;
    json_t *object = json_pack("{ss si si ss}", "service", request->write ? "write" : "read",
                               "index", request->index, "subindex", r->subindex, "name", r->name);
    if (!r->error || request->write) {
        put(report, object, "raw", iol_json_hex(request->data, request->length));
    }
    if (r->single) {
        put(report, object, "value", iol_iodd_value_json(r->single));
        put(report, object, "unit", json_string(r->single->unit));
    } else if (r->values) {
        json_t *list = json_array();
        for (size_t i = 0; i < r->values->count; i++) {
            report->incomplete |=
                json_array_append_new(list, iol_iodd_value_json(&r->values->values[i])) != 0;
        }
        put(report, object, "value", list);
    }
    if (r->values) {
        put(report, object, "values", iol_iodd_values_json(r->values));
    }
    if (r->error) {
        put(report, object, "error", json_sprintf("0x%04X", r->error));
        put(report, object, "errorName", json_string(r->error_name));
    }
    append(report, "results", object);
}

static void print_result(cli_device_report *report, const result *r) {
    const iol_request *request = r->request;
    char number[sizeof "65535.255"];
    char text[IOL_IODD_DESCRIPTION_SIZE];
    /* The standard's own lists of octets say more as hex than as a line each. */
    bool as_hex =
        !r->values ||
        (!r->single && r->values->variable->standard &&
         (request->index <= IOL_INDEX_PAGE_2 || request->index == IOL_INDEX_DETAILED_STATUS));
    snprintf(number, sizeof number, r->subindex ? "%u.%u" : "%u", request->index, r->subindex);
    begin_section(report, request->write ? "Written" : "Read");
    print_label(number, r->name);
    if (r->error) {
        cli_printf("refused: %s (0x%04X)\n", r->error_name, r->error);
    } else if (r->single) {
        cli_printf("%s\n", iol_iodd_describe_value(r->single, text));
    } else {
        puts(iol_format_octets(request->data, request->length, text));
        if (!as_hex) {
            print_items(r->values);
        }
    }
}

void cli_report_result(cli_device_report *report, const iol_request *request, uint8_t subindex,
                       uint16_t error) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(report->iodd, request->index);
    const iol_iodd_item *item =
        variable && subindex ? iol_iodd_item_at(iol_iodd_layout(variable, report->state), subindex)
                             : NULL;
    iol_iodd_values *values =
        error ? NULL : decode(report, variable, request->subindex, request->data, request->length);
    const char *error_name = iol_iodd_error_name(report->iodd, error);
    result r = {.request = request,
                .subindex = subindex,
                .name = item       ? item->name
                        : variable ? variable->name
                                   : "",
                .values = values,
                .error = error,
                .error_name = error_name ? error_name : "unknown error"};
    for (size_t i = 0; values && i < values->count; i++) {
        r.single = values->values[i].item->subindex == subindex ? &values->values[i] : r.single;
    }
    (report->json ? add_result_json : print_result)(report, &r);
    iol_iodd_free_values(values);
}

void cli_report_backup(cli_device_report *report, bool restored, const char *path, size_t count) {
    if (report->json) {
        put(report, report->json, restored ? "restored" : "backedUp",
            json_integer((json_int_t)count));
        return;
    }
    begin_section(report, "Data Storage");
    cli_printf("  %zu parameter%s %s %s\n", count, count == 1 ? "" : "s",
               restored ? "restored from" : "saved in", path);
}

void cli_report_event(cli_device_report *report, uint64_t time_ns, iol_event event) {
    const char *name = iol_iodd_event_name(report->iodd, event);
    uint8_t mode = event.qualifier & IOL_EVENT_MODE_MASK;
    const char *change = mode == IOL_EVENT_APPEARS      ? " appears"
                         : mode == IOL_EVENT_DISAPPEARS ? " disappears"
                                                        : "";
    double seconds = (double)time_ns / NS_PER_SECOND;
    if (report->json) {
        append(report, "events",
               json_pack("{sf si si ss}", "time", seconds, "code", event.code, "qualifier",
                         event.qualifier, "name", name ? name : ""));
        return;
    }
    begin_section(report, "Events");
    cli_printf("  %.4f s  0x%04X %s%s: %s\n", seconds, event.code,
               iol_iodd_event_type_name(event.qualifier), change, name ? name : "unknown");
}

void cli_report_sample(cli_device_report *report, uint64_t time_ns) {
    uint8_t octets[IOL_MAX_PD];
    bool valid = false;
    size_t length = iol_smi_pd_in(report->port, octets, &valid);
    iol_iodd_values *values = decode(report, report->iodd->pd_in, 0, octets, length);
    double seconds = (double)time_ns / NS_PER_SECOND;
    if (values && report->json) {
        append(report, "samples",
               json_pack("{sf sb so so}", "time", seconds, "valid", valid, "raw",
                         iol_json_hex(octets, length), "values", iol_iodd_values_json(values)));
    } else if (values) {
        begin_section(report, "Samples");
        printf("  %.4f s", seconds);
        for (size_t i = 0; i < values->count; i++) {
            char text[IOL_IODD_DESCRIPTION_SIZE];
            cli_printf("  %s %s", values->values[i].item->name,
                       iol_iodd_describe_value(&values->values[i], text));
        }
        puts(valid ? "" : "  (invalid)");
    }
    iol_iodd_free_values(values);
}

static void report_process_data(cli_device_report *report, bool input) {
    uint8_t octets[IOL_MAX_PD];
    bool valid = false;
    size_t length = (input ? iol_smi_pd_in : iol_smi_pd_readback_out)(report->port, octets, &valid);
    if (length == 0) {
        return;
    }
    iol_iodd_values *values =
        decode(report, input ? report->iodd->pd_in : report->iodd->pd_out, 0, octets, length);
    if (report->json) {
        put(report, report->json, input ? "processDataIn" : "processDataOut",
            json_pack("{sb so so}", "valid", valid, "raw", iol_json_hex(octets, length), "values",
                      values ? iol_iodd_values_json(values) : json_array()));
    } else {
        char hex[2 * IOL_MAX_PD + 1];
        printf("\nProcess data %s: %s, %s\n", input ? "in" : "out",
               iol_format_octets(octets, length, hex), valid ? "valid" : "invalid");
        if (values) {
            print_items(values);
        }
    }
    iol_iodd_free_values(values);
}

cli_status cli_report_end(cli_device_report *report, uint64_t cycles, uint64_t duration_ns,
                          cli_status status) {
    iol_port_status port;
    iol_smi_port_status(report->port, &port);
    const char *state = iol_port_state_name(port.state);
    report_process_data(report, true);
    report_process_data(report, false);
    json_t *json = report->json;
    report->json = NULL;
    if (json) {
        put(report, json, "state", json_string(state));
        put(report, json, "cycles", json_integer((json_int_t)cycles));
        put(report, json, "retries", json_integer(port.counters.retries));
    } else {
        printf("\n%s after %" PRIu64 " cycles in %g s%s, with %" PRIu32 " retries\n", state, cycles,
               (double)duration_ns / NS_PER_SECOND, report->is_real ? "" : " of simulated time",
               port.counters.retries);
    }
    if (report->incomplete) {
        json_decref(json);
        return cli_print_json(NULL, status);
    }
    return json ? cli_print_json(json, status) : status;
}
