#include <math.h>
#include <stdio.h>

#include "host/base/json.h"
#include "host/iodd/describe.h"
#include "host/iodd/json.h"
#include "host/trace/render.h"

/* As iol_json_set(), for all members of `more`. */
static json_t *with_all(json_t *object, json_t *more) {
    if (json_object_update_new(object, more) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

static json_t *octets_json(iol_octets octets) {
    return iol_json_hex(octets.data, octets.length);
}

static json_t *number_or_null(bool known, json_int_t number) {
    return known ? json_integer(number) : json_null();
}

static json_t *link_json(const iol_link_view *link) {
    bool typed = link->source != IOL_LAYOUT_NONE;
    json_t *object =
        json_pack("{ss ss? ss? so}", "state", iol_link_state_name(link->state), "bitrate",
                  link->rate != IOL_RATE_NONE ? iol_rate_name(link->rate) : NULL, "mSequenceType",
                  typed ? iol_m_sequence_name((iol_m_sequence_type)link->layout.type) : NULL,
                  "cycleTimeUs", number_or_null(link->cycle_time_us > 0, link->cycle_time_us));
    return !typed ? object
                  : iol_json_set(object, "layout",
                                 json_pack("{si si si ss}", "od", link->layout.od, "pdIn",
                                           link->layout.pd_in, "pdOut", link->layout.pd_out,
                                           "source", iol_layout_source_name(link->source)));
}

static json_t *with_values(json_t *object, const iol_renderer *renderer, const iol_record *record) {
    iol_iodd_values *values = iol_record_values(renderer, record);
    if (values) {
        object = iol_json_set(object, "values", iol_iodd_values_json(values));
        iol_iodd_free_values(values);
    }
    return object;
}

static json_t *isdu_json(const iol_renderer *renderer, const iol_record *record) {
    const iol_isdu_transfer *isdu = &record->as.isdu;
    json_t *object = json_pack(
        "{ss si si so ss ss*}", "service", isdu->write ? "write" : "read", "index", isdu->index,
        "subindex", isdu->subindex, "data", octets_json(isdu->data), "outcome",
        iol_transfer_outcome_name(isdu->outcome), "name", iol_record_name(renderer, record));
    if (isdu->outcome == IOL_TRANSFER_REFUSED) {
        object =
            with_all(object, json_pack("{so ss*}", "error", json_sprintf("0x%04x", isdu->error),
                                       "errorName", iol_record_error_name(renderer, record)));
    }
    if (record->timed) {
        object = iol_json_set(object, "durationUs", json_integer(isdu->duration_ns / 1000));
    }
    return with_values(object, renderer, record);
}

static json_t *measure_json(const iol_violation *violation, double value) {
    switch (violation->measure) {
    case IOL_MEASURE_OCTET:
        return number_or_null(value >= 0, (json_int_t)value);
    case IOL_MEASURE_COUNT:
        return json_integer((json_int_t)value);
    default:
        return json_real(round(value * 1e3) / 1e3);
    }
}

static json_t *violation_json(const iol_violation *violation) {
    static const char *const units[] = {"us", "Tbit", "count", "octet"};
    return json_pack("{ss ss so so ss}", "rule", iol_rule_id(violation->rule), "side",
                     iol_side_name(violation->side), "measured",
                     measure_json(violation, violation->measured), "limit",
                     measure_json(violation, violation->limit), "unit", units[violation->measure]);
}

static json_t *details_json(const iol_renderer *renderer, const iol_record *record) {
    const iol_m_sequence *sequence = &record->as.m_sequence;
    const iol_page_access *page = &record->as.page;
    const iol_event *event = &record->as.event;
    const iol_data_storage_run *run = &record->as.data_storage;
    const iol_process_data *pd = &record->as.process_data;
    switch (record->kind) {
    case IOL_RECORD_WAKE_UP:
        return json_pack("{so}", "widthUs",
                         record->as.wake_up_width_ns ? json_real(record->as.wake_up_width_ns / 1e3)
                                                     : json_null());
    case IOL_RECORD_STATE:
        return link_json(&record->as.link);
    case IOL_RECORD_M_SEQUENCE:
        return json_pack("{so so ss sb}", "master", octets_json(sequence->message), "device",
                         octets_json(sequence->reply), "outcome",
                         iol_sequence_outcome_name(sequence->outcome), "idle", sequence->idle);
    case IOL_RECORD_PAGE:
        return json_pack("{ss si si ss*}", "service", page->write ? "write" : "read", "address",
                         page->address, "value", page->value, "name",
                         iol_record_name(renderer, record));
    case IOL_RECORD_ISDU:
        return isdu_json(renderer, record);
    case IOL_RECORD_EVENT:
        return json_pack("{si si ss ss ss*}", "code", event->code, "qualifier", event->qualifier,
                         "type", iol_iodd_event_type_name(event->qualifier), "mode",
                         iol_event_mode_name(event->qualifier), "name",
                         iol_record_name(renderer, record));
    case IOL_RECORD_DATA_STORAGE:
        return json_pack("{ss ss sI sI}", "direction", run->download ? "download" : "upload",
                         "outcome", iol_transfer_outcome_name(run->outcome), "parameters",
                         (json_int_t)run->parameters, "octets", (json_int_t)run->octets);
    case IOL_RECORD_RETRY:
        return json_pack("{sI}", "retry", (json_int_t)record->as.retry);
    case IOL_RECORD_PROCESS_DATA:
        return with_values(json_pack("{ss so sb}", "direction",
                                     pd->from == IOL_SIDE_DEVICE ? "in" : "out", "data",
                                     octets_json(pd->data), "valid", pd->valid),
                           renderer, record);
    case IOL_RECORD_VIOLATION:
        return violation_json(&record->as.violation);
    default:
        return json_pack("{sI}", "octets", (json_int_t)record->as.noise_octets);
    }
}

json_t *iol_record_json(const iol_renderer *renderer, const iol_record *record) {
    char text[IOL_RECORD_TEXT_SIZE];
    json_t *object =
        json_pack("{ss so sI}", "kind", iol_record_kind_name(record->kind), "time",
                  record->timed ? json_real((double)record->time_ns / 1e9) : json_null(),
                  "sequence", (json_int_t)record->sequence);
    if (record->line != 0) {
        object = iol_json_set(object, "line", json_integer((json_int_t)record->line));
    }
    object = with_all(object, details_json(renderer, record));
    return iol_json_set(object, "text", json_string(iol_record_text(renderer, record, text)));
}

json_t *iol_monitor_summary_json(const iol_monitor_summary *summary) {
    const iol_identity *identity = &summary->identity;
    json_t *object = json_pack(
        "{so so so}", "vendorId", number_or_null(summary->has_vendor_id, identity->vendor_id),
        "deviceId", number_or_null(summary->has_device_id, identity->device_id), "revision",
        summary->has_link_parameters
            ? json_sprintf("%u.%u", identity->revision / 16U, identity->revision % 16U)
            : json_null());
    return with_all(
        with_all(object, link_json(&summary->link)),
        json_pack("{sI sI sI sI sI sI sI}", "octets", (json_int_t)summary->octets, "noiseOctets",
                  (json_int_t)summary->noise_octets, "mSequences", (json_int_t)summary->m_sequences,
                  "checksumErrors", (json_int_t)summary->checksum_errors, "wakeUps",
                  (json_int_t)summary->wake_ups, "retries", (json_int_t)summary->retries,
                  "violationCount", (json_int_t)summary->violations));
}
