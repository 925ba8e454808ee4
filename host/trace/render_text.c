#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/link/data_storage.h"
#include "core/link/names.h"
#include "core/link/page.h"
#include "host/base/error.h"
#include "host/iodd/describe.h"
#include "host/trace/render.h"

#define ROUNDS_TO_0 0.05 /* which is not to print as -0.0 */
#define CUT_MARK "..."
#define IS_UTF8_CONTINUATION(c) (((c)&0xC0) == 0x80)

typedef struct line {
    char *text;
    size_t length;
} line;

IOL_PRINTF(2, 3) static void add(line *out, const char *format, ...) {
    const size_t capacity = IOL_RECORD_TEXT_SIZE - sizeof CUT_MARK;
    if (out->length >= capacity) {
        return;
    }
    va_list values;
    va_start(values, format);
    int length = vsnprintf(out->text + out->length, capacity + 2 - out->length, format, values);
    va_end(values);
    out->length += length > 0 ? (size_t)length : 0;
    if (out->length >= capacity) {
        size_t end = capacity;
        while (IS_UTF8_CONTINUATION(out->text[end])) {
            end--;
        }
        memcpy(out->text + end, CUT_MARK, sizeof CUT_MARK);
    }
}

static void add_octets(line *out, iol_octets octets) {
    for (size_t i = 0; i < octets.length; i++) {
        add(out, i > 0 ? " %02X" : "%02X", octets.data[i]);
    }
}

/* A name in brackets, if there is one. */
static void add_aside(line *out, const char *name) {
    if (name && *name) {
        add(out, " (%s)", name);
    }
}

static void add_link(line *out, const iol_link_view *link) {
    add(out, "%s", link->state == IOL_LINK_UNKNOWN ? "running" : iol_link_state_name(link->state));
    if (link->source == IOL_LAYOUT_NONE || link->state > IOL_LINK_OPERATE) {
        return;
    }
    if (link->rate != IOL_RATE_NONE) {
        add(out, ", %s", iol_rate_name(link->rate));
    }
    iol_layout layout = link->layout;
    if (layout.type == IOL_TYPE_1_1) {
        add(out, ", TYPE_1_1 and TYPE_1_2 interleaved");
    } else {
        add(out, ", %s", iol_m_sequence_name((iol_m_sequence_type)layout.type));
    }
    if (layout.pd_in > 0 || layout.pd_out > 0) {
        add(out, " (OD %u, PDin %u, PDout %u)", layout.od, layout.pd_in, layout.pd_out);
    } else if (layout.type == IOL_TYPE_1_V) {
        add(out, " (OD %u)", layout.od);
    }
    if (link->source != IOL_LAYOUT_DECLARED) {
        add(out, ", %s", iol_layout_source_name(link->source));
    }
    if (link->state == IOL_LINK_OPERATE && link->cycle_time_us > 0) {
        add(out, ", cycle %g ms", link->cycle_time_us / 1e3);
    }
}

static void add_m_sequence(line *out, const iol_m_sequence *sequence) {
    add_octets(out, sequence->message);
    add(out, sequence->reply.length > 0 ? " - " : " -");
    add_octets(out, sequence->reply);
    if (sequence->outcome == IOL_SEQUENCE_PROBE && sequence->rate != IOL_RATE_NONE) {
        add(out, " (probe at %s)", iol_rate_name(sequence->rate));
    } else if (sequence->outcome != IOL_SEQUENCE_GOOD) {
        add_aside(out, iol_sequence_outcome_name(sequence->outcome));
    }
}

static const char *system_command_name(uint8_t command) {
    static const iol_named_code names[] = {
        {IOL_COMMAND_UPLOAD_START, "ParamUploadStart"},
        {IOL_COMMAND_UPLOAD_END, "ParamUploadEnd"},
        {IOL_COMMAND_DOWNLOAD_START, "ParamDownloadStart"},
        {IOL_COMMAND_DOWNLOAD_END, "ParamDownloadEnd"},
        {IOL_COMMAND_DOWNLOAD_STORE, "ParamDownloadStore"},
        {IOL_COMMAND_BREAK, "ParamBreak"},
        {IOL_COMMAND_DEVICE_RESET, "device reset"},
        {IOL_COMMAND_APPLICATION_RESET, "application reset"},
        {IOL_COMMAND_FACTORY_SETTINGS, "factory settings"},
        {IOL_COMMAND_BACK_TO_BOX, "back-to-box"},
        {0, NULL},
    };
    return iol_name_of(names, command);
}

static void add_page_meaning(line *out, uint8_t address, uint8_t value) {
    static const iol_named_code commands[] = {
        {IOL_MCMD_FALLBACK, "Fallback"},
        {IOL_MCMD_MASTER_IDENT, "MasterIdent"},
        {IOL_MCMD_DEVICE_IDENT, "DeviceIdent"},
        {IOL_MCMD_DEVICE_STARTUP, "DeviceStartup"},
        {IOL_MCMD_OUTPUTS_VALID, "ProcessDataOutputOperate"},
        {IOL_MCMD_DEVICE_OPERATE, "DeviceOperate"},
        {IOL_MCMD_DEVICE_PREOPERATE, "DevicePreoperate"},
        {0, NULL},
    };
    switch (address) {
    case IOL_PAGE_MASTER_COMMAND:
        add_aside(out, iol_name_of(commands, value));
        break;
    case IOL_PAGE_MASTER_CYCLE_TIME:
    case IOL_PAGE_MIN_CYCLE_TIME:
        add(out, " (%g ms)", iol_cycle_time_us(value) / 1e3);
        break;
    case IOL_PAGE_CAPABILITY:
        add(out, " (%s, PREOPERATE in %s)", value & IOL_CAPABILITY_ISDU ? "ISDU" : "no ISDU",
            iol_m_sequence_name((iol_m_sequence_type)iol_preoperate_layout(value).type));
        break;
    case IOL_PAGE_REVISION:
        add(out, " (%u.%u)", value / 16U, value % 16U);
        break;
    case IOL_PAGE_PD_IN:
    case IOL_PAGE_PD_OUT:
        add(out, " (%u bits%s)", iol_pd_bits(value),
            address == IOL_PAGE_PD_IN && value & IOL_PD_SIO ? ", SIO" : "");
        break;
    case IOL_PAGE_SYSTEM_COMMAND:
        add_aside(out, system_command_name(value));
        break;
    default:
        break;
    }
}

static void add_page(line *out, const iol_record *record) {
    const iol_page_access *page = &record->as.page;
    const char *name = iol_record_name(NULL, record);
    add(out, "%s 0x%02X%s%s: 0x%02X", page->write ? "write" : "read", page->address,
        name ? " " : "", name ? name : "", page->value);
    add_page_meaning(out, page->address, page->value);
}

/* False if the IODD has no values for the record. */
static bool add_values(line *out, const iol_renderer *renderer, const iol_record *record) {
    iol_iodd_values *values = iol_record_values(renderer, record);
    if (!values) {
        return false;
    }
    for (size_t i = 0; i < values->count; i++) {
        char text[IOL_IODD_DESCRIPTION_SIZE];
        const iol_iodd_value *value = &values->values[i];
        bool named = value->item->subindex != 0 || record->kind == IOL_RECORD_PROCESS_DATA;
        add(out, "%s%s%s%s", i > 0 ? ", " : "", named ? value->item->name : "", named ? " = " : "",
            iol_iodd_describe_value(value, text));
    }
    iol_iodd_free_values(values);
    return true;
}

/* The length of the ASCII text that the octets are, without its padding; else 0. */
static size_t text_length(iol_octets data) {
    while (data.length > 0 && data.data[data.length - 1] == 0) {
        data.length--;
    }
    for (size_t i = 0; i < data.length; i++) {
        if (data.data[i] < ' ' || data.data[i] > '~') {
            return 0;
        }
    }
    return data.length;
}

static void add_raw_parameter(line *out, const iol_isdu_transfer *isdu) {
    static const iol_named_code storage_commands[] = {{IOL_DS_UPLOAD_START, "UploadStart"},
                                                      {IOL_DS_UPLOAD_END, "UploadEnd"},
                                                      {IOL_DS_DOWNLOAD_START, "DownloadStart"},
                                                      {IOL_DS_DOWNLOAD_END, "DownloadEnd"},
                                                      {IOL_DS_BREAK, "Break"},
                                                      {0, NULL}};
    iol_octets data = isdu->data;
    if (data.length == 0) {
        add(out, "no data");
    } else if (isdu->index >= IOL_INDEX_VENDOR_NAME && isdu->index <= IOL_INDEX_LOCATION_TAG &&
               text_length(data) > 0) {
        add(out, "\"%.*s\"", (int)text_length(data), (const char *)data.data);
    } else {
        add_octets(out, data);
    }
    if (data.length == 1 && isdu->index == IOL_INDEX_SYSTEM_COMMAND) {
        add_aside(out, system_command_name(data.data[0]));
    } else if (data.length == 1 && isdu->index == IOL_INDEX_DATA_STORAGE &&
               isdu->subindex == IOL_DS_COMMAND) {
        add_aside(out, iol_name_of(storage_commands, data.data[0]));
    }
}

static void add_isdu(line *out, const iol_renderer *renderer, const iol_record *record) {
    static const iol_named_code storage_items[] = {
        {IOL_DS_COMMAND, "command"},   {IOL_DS_STATE, "state"},           {IOL_DS_SIZE, "size"},
        {IOL_DS_CHECKSUM, "checksum"}, {IOL_DS_INDEX_LIST, "index list"}, {0, NULL}};
    const iol_isdu_transfer *isdu = &record->as.isdu;
    const char *name = iol_record_name(renderer, record);
    add(out, "%s %u", isdu->write ? "write" : "read", isdu->index);
    if (isdu->subindex != 0) {
        add(out, ".%u", isdu->subindex);
    }
    if (name) {
        add(out, " %s", name);
    }
    if (isdu->index == IOL_INDEX_DATA_STORAGE) {
        add_aside(out, iol_name_of(storage_items, isdu->subindex));
    }
    if (isdu->write || isdu->outcome == IOL_TRANSFER_DONE) {
        add(out, ": ");
        if (!add_values(out, renderer, record)) {
            add_raw_parameter(out, isdu);
        }
    }
    if (isdu->outcome == IOL_TRANSFER_REFUSED) {
        add(out, ", refused with 0x%04X", isdu->error);
        add_aside(out, iol_record_error_name(renderer, record));
    } else if (isdu->outcome != IOL_TRANSFER_DONE) {
        add(out, ", %s", iol_transfer_outcome_name(isdu->outcome));
    }
}

static void add_event(line *out, const iol_renderer *renderer, const iol_record *record) {
    iol_event event = record->as.event;
    const char *type = iol_iodd_event_type_name(event.qualifier);
    add(out, "%s 0x%04X", *type ? type : "event", event.code);
    add_aside(out, iol_record_name(renderer, record));
    if (event.qualifier & IOL_EVENT_DISAPPEARS) {
        add(out, " %s", iol_event_mode_name(event.qualifier));
    }
}

static void add_process_data(line *out, const iol_renderer *renderer, const iol_record *record) {
    const iol_process_data *pd = &record->as.process_data;
    add(out, "%s%s: ", pd->from == IOL_SIDE_DEVICE ? "in" : "out", pd->valid ? "" : " (invalid)");
    if (!add_values(out, renderer, record)) {
        add_octets(out, pd->data);
    }
}

static void add_violation(line *out, const iol_violation *violation) {
    double measured = violation->measured;
    double limit = violation->limit;
    add(out, "%s: %s: ", iol_side_name(violation->side), violation->what);
    if (violation->measure == IOL_MEASURE_OCTET) {
        add(out, "0x%02X", (unsigned)measured);
        if (limit >= 0) {
            add(out, ", not 0x%02X", (unsigned)limit);
        }
    } else if (violation->measure == IOL_MEASURE_BIT_TIMES) {
        add(out, "%.1f Tbit, limit %g Tbit", fabs(measured) < ROUNDS_TO_0 ? 0 : measured, limit);
    } else if (violation->measure == IOL_MEASURE_COUNT) {
        add(out, "%.0f, limit %.0f", measured, limit);
    } else if (limit >= 1e3) {
        add(out, "%.3f ms, limit %g ms", measured / 1e3, limit / 1e3);
    } else {
        add(out, "%.1f us, limit %.4g us", measured, limit);
    }
    add(out, " [%s]", iol_rule_id(violation->rule));
}

const char *iol_record_text(const iol_renderer *renderer, const iol_record *record,
                            char text[IOL_RECORD_TEXT_SIZE]) {
    line out = {text, 0};
    const iol_data_storage_run *run = &record->as.data_storage;
    text[0] = '\0';
    switch (record->kind) {
    case IOL_RECORD_WAKE_UP:
        if (record->as.wake_up_width_ns > 0) {
            add(&out, "pulse of %.1f us", record->as.wake_up_width_ns / 1e3);
        } else {
            add(&out, "pulse, seen as a broken octet");
        }
        break;
    case IOL_RECORD_STATE:
        add_link(&out, &record->as.link);
        break;
    case IOL_RECORD_M_SEQUENCE:
        add_m_sequence(&out, &record->as.m_sequence);
        break;
    case IOL_RECORD_PAGE:
        add_page(&out, record);
        break;
    case IOL_RECORD_ISDU:
        add_isdu(&out, renderer, record);
        break;
    case IOL_RECORD_EVENT:
        add_event(&out, renderer, record);
        break;
    case IOL_RECORD_DATA_STORAGE:
        add(&out, "%s %s: %" PRIu32 " parameter%s, %" PRIu32 " octet%s",
            run->download ? "download" : "upload", iol_transfer_outcome_name(run->outcome),
            run->parameters, run->parameters == 1 ? "" : "s", run->octets,
            run->octets == 1 ? "" : "s");
        break;
    case IOL_RECORD_RETRY:
        add(&out, "try %u of the message", record->as.retry + 1);
        break;
    case IOL_RECORD_PROCESS_DATA:
        add_process_data(&out, renderer, record);
        break;
    case IOL_RECORD_VIOLATION:
        add_violation(&out, &record->as.violation);
        break;
    case IOL_RECORD_NOISE:
        add(&out, "%" PRIu64 " octet%s outside any M-sequence", record->as.noise_octets,
            record->as.noise_octets == 1 ? "" : "s");
        break;
    }
    return text;
}
