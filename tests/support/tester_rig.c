#include "tests/support/tester_rig.h"

#include <stdio.h>
#include <string.h>

#include "host/base/parse.h"

static void note_event(void *user, iol_event event) {
    tester_rig *r = user;
    size_t length = strlen(r->events);
    if (event.code != IOL_PORT_EVENT_STATUS_CHANGED && event.code != IOL_PORT_EVENT_UPLOAD_DONE) {
        snprintf(r->events + length, sizeof r->events - length, "%02x:%04x ", event.qualifier,
                 event.code);
    }
}

int tester_set_up(void **state) {
    tester_rig *r = calloc(1, sizeof *r);
    require(r && (r->sim = iol_sim_create(1, NULL)));
    require((r->bench = iol_bench_create(r->sim, NULL, NULL)));
    r->port = iol_bench_port(r->bench);
    r->master = iol_sim_port_master(r->port);
    iol_sim_port_on_event(r->port, note_event, r);
    reach(r, IOL_PORT_OPERATE);
    *state = r;
    return 0;
}

int tester_tear_down(void **state) {
    tester_rig *r = *state;
    iol_bench_destroy(r->bench);
    iol_sim_destroy(r->sim);
    free(r);
    return 0;
}

const char *say(tester_rig *r, const char *format, ...) {
    char line[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    iol_tester_call answer;
    iol_error error;
    if (!iol_bench_command(r->bench, line, &answer, &error)) {
        fail_msg("%s: %s", line, error.message);
        return "";
    }
    int length = 0;
    r->text[0] = '\0';
    for (size_t i = 0; i < answer.count; i++) {
        char value[IOL_TESTER_VALUE_TEXT_SIZE];
        length +=
            snprintf(r->text + length, sizeof r->text - (size_t)length, "%s%s=%s", i > 0 ? " " : "",
                     iol_tester_describe_value(answer.arguments[i].value)->name,
                     iol_tester_format_value(&answer.arguments[i], value));
    }
    return r->text;
}

const char *refusal(tester_rig *r, const char *line) {
    iol_error error;
    if (iol_bench_command(r->bench, line, NULL, &error)) {
        fail_msg("%s was taken", line);
    }
    snprintf(r->text, sizeof r->text, "%s", error.message);
    return r->text;
}

void pass(tester_rig *r, uint64_t duration_ns) {
    iol_sim_run(r->sim, duration_ns);
}

iol_port_status port_status(const tester_rig *r) {
    iol_port_status status;
    iol_smi_port_status(r->master, &status);
    return status;
}

void reach(tester_rig *r, iol_port_state state) {
    pass(r, 500 * MS);
    if (!iol_sim_port_await(r->port, state, 60 * IOL_SECOND)) {
        fail_msg("the port is in %s, not in %s", iol_port_state_name(port_status(r).state),
                 iol_port_state_name(state));
    }
}

void validate(tester_rig *r, iol_validation validation) {
    iol_port_config config = {.mode = IOL_MODE_MANUAL,
                              .validation = validation,
                              .vendor_id = 0xFDE8,
                              .device_id = 0x002BD2};
    assert_int_equal(iol_smi_port_configuration(r->master, &config), 0);
}

static const char *transfer(tester_rig *r, iol_request *request) {
    uint16_t error = iol_sim_port_transfer(r->port, request);
    if (error) {
        snprintf(r->text, sizeof r->text, "!%04x", error);
        return r->text;
    }
    return iol_format_octets(request->data, request->write ? 0 : request->length, r->text);
}

const char *master_reads(tester_rig *r, uint16_t index, uint8_t subindex) {
    return transfer(r, &(iol_request){.index = index, .subindex = subindex});
}

const char *master_writes(tester_rig *r, uint16_t index, uint8_t subindex, const char *hex) {
    octet_string data = from_hex(hex);
    iol_request request = {
        .index = index, .subindex = subindex, .write = true, .length = (uint8_t)data.length};
    memcpy(request.data, data.data, data.length);
    return transfer(r, &request);
}

const char *take_events(tester_rig *r) {
    memcpy(r->text, r->events, sizeof r->events);
    r->events[0] = '\0';
    return r->text;
}

const char *trace_text(tester_rig *r) {
    iol_tester_call answer;
    require(iol_bench_command(r->bench, "ReadTraceBuffer Data", &answer, NULL));
    const uint8_t *at = answer.arguments[0].octets;
    const uint8_t *end = at + answer.arguments[0].number;
    size_t length = 0;
    r->text[0] = '\0';
    while (at < end) {
        iol_tester_record record;
        char line[IOL_TESTER_VALUE_TEXT_SIZE];
        size_t size = iol_tester_record_decode(at, (size_t)(end - at), &record);
        require(size > 0 && length + sizeof line < sizeof r->text);
        length +=
            (size_t)sprintf(r->text + length, "%s\n", iol_tester_format_record(&record, line));
        at += size;
    }
    return r->text;
}
