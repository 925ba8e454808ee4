#include <math.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/gateway/workbench/traces.h"
#include "host/gateway/workbench/workbench.h"

#define TRACE "/api/traces/{traceId}"
#define MAX_PAGE 200
#define MAX_BUCKETS 1000

static const char *const lane_names[IOL_LANE_COUNT] = {"link",   "isdu",   "events",    "pd",
                                                       "cycles", "faults", "violations"};

/* ---- Reading the request ---- */

static iol_trace *trace_of(iol_http *http) {
    const char *text = iol_http_variable(http, "traceId");
    iol_traces *traces = iol_traces_of(http->gateway);
    uint64_t id = 0;
    for (size_t i = 0; i < IOL_MAX_TRACES && iol_parse_unsigned(text, UINT32_MAX, &id, NULL); i++) {
        if (id != 0 && traces->all[i].id == id) {
            return &traces->all[i];
        }
    }
    iol_http_refuse(http, IOL_CODE_NOT_FOUND,
                    "there is no trace %s: it was closed, or the gateway has restarted", text);
    return NULL;
}

/* All of them, if the parameter is not there. */
static bool query_lanes(iol_http *http, const char *parameter, iol_lanes *lanes) {
    const char *text = iol_http_query(http, parameter);
    *lanes = text ? 0 : IOL_ALL_LANES;
    while (text && *text) {
        size_t length = strcspn(text, ",");
        unsigned lane = 0;
        while (lane < IOL_LANE_COUNT && (strlen(lane_names[lane]) != length ||
                                         strncmp(lane_names[lane], text, length) != 0)) {
            lane++;
        }
        if (lane == IOL_LANE_COUNT) {
            return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "%s: there is no lane \"%.*s\"",
                                   parameter, (int)length, text);
        }
        *lanes |= 1U << lane;
        text += length + (text[length] == ',');
    }
    return true;
}

static bool query_place(iol_http *http, const char *parameter, double *place) {
    const char *text = iol_http_query(http, parameter);
    return !text || (iol_parse_real(text, place, NULL) && isfinite(*place)) ||
           iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "%s is no number", parameter);
}

static bool query_capture_options(iol_http *http, iol_capture_options *options) {
    const char *rate = iol_http_query(http, "rate");
    const char *polarity = iol_http_query(http, "polarity");
    options->channel = iol_http_query(http, "channel");
    for (iol_rate known = IOL_COM1; rate && known <= IOL_COM3; known++) {
        options->rate = strcmp(rate, iol_rate_name(known)) == 0 ? known : options->rate;
    }
    if (rate && options->rate == IOL_RATE_NONE) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "rate is COM1, COM2 or COM3");
    }
    if (polarity) {
        options->polarity = strcmp(polarity, "line") == 0 ? IOL_POLARITY_LINE : IOL_POLARITY_UART;
    }
    return !polarity || iol_word_is_among(polarity, "line uart") ||
           iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "polarity is line or uart");
}

/* ---- Traces ---- */

static double first_place(const iol_recording *recording) {
    return recording->count > 0 ? iol_recording_place(recording, 0) : 0;
}

static double last_place(const iol_recording *recording) {
    return recording->count > 0 ? iol_recording_place(recording, recording->count - 1) : 0;
}

static json_t *tally_json(iol_tally tally) {
    json_t *counts = json_object();
    for (size_t lane = 0; lane < IOL_LANE_COUNT; lane++) {
        counts = iol_json_set(counts, lane_names[lane], json_integer(tally.of[lane]));
    }
    return counts;
}

static json_t *trace_json(const iol_trace *trace) {
    const iol_recording *recording = trace->recording;
    json_t *counts = tally_json(iol_recording_tally(recording, recording->count));
    json_t *object = json_pack(
        "{si so sb sb sb sf sf so so}", "id", (int)trace->id, "name", iol_json_text(trace->name),
        "running", trace->running, "full", recording->full, "timed", recording->timed, "from",
        first_place(recording), "to", last_place(recording), "counts", counts, "summary",
        iol_monitor_summary_json(iol_recording_summary(recording)));
    if (trace->port) {
        object = iol_json_set(object, "master", json_integer(trace->port->master->number));
        object = iol_json_set(object, "port", json_integer(trace->port->number));
    }
    if (recording->description) {
        const char *name = recording->description->iodd->device_name;
        object = iol_json_set(object, "deviceName", iol_json_text(name));
    }
    const char *flaw = trace->flaw.message;
    return *flaw ? iol_json_set(object, "flaw", iol_json_text(flaw)) : object;
}

static bool list_traces(iol_http *http) {
    const iol_traces *traces = iol_traces_of(http->gateway);
    json_t *list = json_array();
    for (size_t i = 0; i < IOL_MAX_TRACES; i++) {
        if (traces->all[i].id != 0) {
            list = iol_json_append(list, trace_json(&traces->all[i]));
        }
    }
    return iol_http_json(http, list);
}

static iol_description *description_in(iol_gateway *gateway, const iol_capture_file *file) {
    iol_identity identity;
    if (!iol_capture_identify(file, &identity)) {
        return NULL;
    }
    iol_gateway_enter(gateway);
    iol_description *description = iol_description_hold(iol_known_description(gateway, &identity));
    iol_gateway_leave(gateway);
    return description;
}

static bool read_capture(iol_http *http) {
    const char *name = iol_http_query(http, "name");
    iol_capture_file file = {name ? name : "capture", http->body, http->body_size, {0}};
    iol_description *description = NULL;
    if (!query_capture_options(http, &file.options) || !iol_http_chosen_iodd(http, &description)) {
        return false;
    }
    description = description ? description : description_in(http->gateway, &file);
    iol_error flaw = {0};
    iol_recording *recording = iol_capture_record(&file, description, &flaw, &http->fault.error);
    iol_description_release(description);
    if (!recording) {
        return false;
    }
    iol_gateway_enter(http->gateway);
    iol_trace *trace =
        iol_traces_add(iol_traces_of(http->gateway), file.name, recording, &http->fault);
    if (trace) {
        trace->flaw = flaw;
    }
    bool answered = trace && iol_http_json(http, trace_json(trace));
    iol_gateway_leave(http->gateway);
    return answered;
}

static bool record_port(iol_http *http) {
    iol_trace *trace = iol_traces_record(iol_traces_of(http->gateway), http->port, &http->fault);
    return trace && iol_http_json(http, trace_json(trace));
}

static bool get_trace(iol_http *http) {
    const iol_trace *trace = trace_of(http);
    return trace && iol_http_json(http, trace_json(trace));
}

static bool stop_trace(iol_http *http) {
    iol_trace *trace = trace_of(http);
    if (trace) {
        iol_trace_stop(trace);
    }
    return trace && iol_http_json(http, trace_json(trace));
}

static bool remove_trace(iol_http *http) {
    iol_trace *trace = trace_of(http);
    if (trace) {
        iol_trace_remove(trace);
    }
    return trace;
}

static bool save(const void *trace, const char *path, iol_error *error) {
    return iol_trace_save(trace, path, error);
}

/* The edit lock keeps the trace from being removed meanwhile. */
static bool get_file(iol_http *http) {
    const char *format = iol_http_query(http, "format");
    const iol_trace *trace = trace_of(http);
    if (!trace) {
        return false;
    }
    if (!format || !iol_word_is_among(format, "txt vcd pcapng")) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "format is txt, vcd or pcapng");
    }
    if (!trace->port || trace->running) {
        return iol_http_refuse(http, IOL_CODE_NOT_APPLICABLE,
                               "only the recording of a port can be saved, once it has stopped");
    }
    char name[sizeof "trace.pcapng"];
    snprintf(name, sizeof name, "trace.%s", format);
    iol_gateway_leave(http->gateway);
    bool answered = iol_http_saved(http, "application/octet-stream", name, save, trace);
    iol_gateway_enter(http->gateway);
    return answered;
}

/* ---- Their records ---- */

static json_t *entry_json(const iol_recording *recording, size_t number) {
    const iol_recorded *entry = &recording->entries[number];
    json_t *object = iol_record_json(entry->renderer, &entry->record);
    object = iol_json_set(object, "number", json_integer((json_int_t)number));
    object = iol_json_set(object, "place", json_real(iol_recording_place(recording, number)));
    return iol_json_set(object, "lane", json_string(lane_names[recording->lanes[number]]));
}

static bool get_records(iol_http *http) {
    const iol_trace *trace = trace_of(http);
    iol_lanes lanes = 0;
    uint64_t first = 0;
    uint64_t count = MAX_PAGE;
    if (!trace || !query_lanes(http, "lanes", &lanes) ||
        !iol_http_query_number(http, "first", 0, IOL_MAX_RECORDS, &first) ||
        !iol_http_query_number(http, "count", 1, MAX_PAGE, &count)) {
        return false;
    }
    json_t *list = json_array();
    for (size_t position = first; position < first + count; position++) {
        size_t number = iol_recording_nth(trace->recording, lanes, position);
        if (number == trace->recording->count) {
            break;
        }
        list = iol_json_append(list, entry_json(trace->recording, number));
    }
    return iol_http_json(http, json_pack("{sI so}", "first", (json_int_t)first, "records", list));
}

/* How many records of each lane come before a record or a place. */
static bool get_tally(iol_http *http) {
    const iol_trace *trace = trace_of(http);
    uint64_t number = 0;
    double place = NAN;
    if (!trace || !iol_http_query_number(http, "number", 0, IOL_MAX_RECORDS, &number) ||
        !query_place(http, "place", &place)) {
        return false;
    }
    number = isnan(place) ? number : iol_recording_seek(trace->recording, place);
    return iol_http_json(http, tally_json(iol_recording_tally(trace->recording, number)));
}

static bool get_timeline(iol_http *http) {
    const iol_trace *trace = trace_of(http);
    if (!trace) {
        return false;
    }
    const iol_recording *recording = trace->recording;
    double from = first_place(recording);
    double to = last_place(recording);
    uint64_t buckets = MAX_BUCKETS;
    if (!query_place(http, "from", &from) || !query_place(http, "to", &to) ||
        !iol_http_query_number(http, "buckets", 1, MAX_BUCKETS, &buckets)) {
        return false;
    }
    if (to < from) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "to is less than from");
    }
    iol_tally edges[MAX_BUCKETS + 1];
    for (size_t i = 0; i <= buckets; i++) {
        double share = (double)i / (double)buckets;
        double place = i < buckets ? from + (to - from) * share : nextafter(to, INFINITY);
        edges[i] = iol_recording_tally(recording, iol_recording_seek(recording, place));
    }
    json_t *lanes = json_object();
    for (size_t lane = 0; lane < IOL_LANE_COUNT; lane++) {
        json_t *counts = json_array();
        for (size_t i = 0; i < buckets; i++) {
            counts =
                iol_json_append(counts, json_integer(edges[i + 1].of[lane] - edges[i].of[lane]));
        }
        lanes = iol_json_set(lanes, lane_names[lane], counts);
    }
    return iol_http_json(http, json_pack("{sf sf so}", "from", from, "to", to, "lanes", lanes));
}

const iol_http_route iol_api_trace_routes[] = {
    {"GET", "/api/traces", list_traces, 0, NULL},
    {"POST", "/api/traces", read_capture, IOL_ROUTE_UPLOAD | IOL_ROUTE_NO_TURN,
     "name rate polarity channel vendorId deviceId revision"},
    {"POST", IOL_API_PORT "/traces", record_port, 0, NULL},
    {"GET", TRACE, get_trace, 0, NULL},
    {"DELETE", TRACE, remove_trace, IOL_ROUTE_EDITS, NULL},
    {"POST", TRACE "/stop", stop_trace, 0, NULL},
    {"GET", TRACE "/file", get_file, IOL_ROUTE_EDITS, "format"},
    {"GET", TRACE "/records", get_records, 0, "lanes first count"},
    {"GET", TRACE "/tally", get_tally, 0, "number place"},
    {"GET", TRACE "/timeline", get_timeline, 0, "from to buckets"},
    {0},
};
