#include "host/conform/report_json.h"

#include <iolab/sim.h>

static const char *if_any(const char *text) {
    return *text ? text : NULL;
}

static json_t *result_json(const iol_conform_result *result) {
    return json_pack("{ss ss ss ss ss ss* ss* ss* ss* ss* sI}", "id", result->id, "clause",
                     result->clause, "section", result->section, "title", result->title, "result",
                     iol_conform_verdict_name(result->verdict), "reason", if_any(result->reason),
                     "expected", if_any(result->expected), "observed", if_any(result->observed),
                     "trace", if_any(result->trace), "remarks", if_any(result->remarks),
                     "durationUs", (json_int_t)(result->duration_ns / IOL_MICROSECOND));
}

json_t *iol_conform_json(const iol_conform_report *report) {
    json_t *cases = json_array();
    for (size_t i = 0; cases && i < report->count; i++) {
        if (json_array_append_new(cases, result_json(report->results[i])) != 0) {
            json_decref(cases);
            return NULL;
        }
    }
    return json_pack("{ss ss sI sI sI so}", "suite", report->suite, "target", report->target,
                     "passed", (json_int_t)report->passed, "failed", (json_int_t)report->failed,
                     "skipped", (json_int_t)report->skipped, "cases", cases);
}
