/* The function table, its coding on the wire, and the engine under any input. */
#include <string.h>

#include "core/control/coding.h"
#include "tests/support/tester_rig.h"

static void assert_payload(const char *line, iol_pid pid, const char *hex) {
    iol_tester_request request;
    uint8_t payload[IOL_TESTER_MAX_PAYLOAD];
    require(iol_tester_request_parse(&request, line, NULL));
    assert_int_equal(IOL_FCT_PID(request.call.function->code), pid);
    assert_octets(payload, iol_tester_encode(&request.call, payload, sizeof payload), hex);
}

TEST(the_fixed_numbers_hold_on_the_wire) {
    assert_payload("SetDeviceParameter IOLinkVersion=1.1 Baudrate=COM3 VendorID=0x0378 "
                   "DeviceID=0x010203 FunctionID=4 SerialNumber=5 FrameType=TYPE_0 PDinLength=2 "
                   "PDoutLength=3 DeviceResponseTime=1 WakeResponseTime=2 MinCycleTime=3",
                   8, "01 010b 0203 030378 04010203 050004 060005 0700 0802 0903 0a01 0b02 0c03");
    assert_payload("GetDeviceParameter VendorID Baudrate", 8, "01 03 02");
    assert_payload("AddCompatible DeviceID=1", 8, "02 04000001");
    assert_payload("CreateIndex index=64 type=UIntegerT", 8, "03 0d0040 0f01");
    assert_payload("CreateSubIndex index=65 subindex=1 type=BooleanT", 8, "04 0d0041 0e01 0f00");
    assert_payload("ResetConfiguration", 8, "05");
    assert_payload("SetLoad1L current=500", 7, "01 13 8374");
    assert_payload("DisableLoad1L", 7, "02");
    assert_payload("getload2l", 7, "03");
    assert_payload("DisableLoad2L", 7, "04");
    assert_payload("SetLoadCQ current=5", 7, "05 13 05");
    assert_payload("DisableLoadCQ", 7, "06");
    assert_payload("Repeat CommandIndex=0 Counter=-1", 0, "02 6c00 6d01");
}

TEST(names_and_numbers_are_unique) {
    size_t count = 0;
    const iol_tester_function *functions = iol_tester_functions(&count);
    for (const iol_tester_function *f = functions; f < functions + count; f++) {
        iol_tester_form form = IOL_FORM_READ;
        assert_ptr_equal(iol_tester_function_of(f->code), f);
        assert_ptr_equal(iol_tester_function_named(iol_tester_function_name(f), &form), f);
        for (const iol_tester_use *use = f->uses; use->value; use++) {
            assert_true(use - f->uses < IOL_TESTER_MAX_ARGUMENTS);
            assert_int_equal(iol_tester_value_named(f, iol_tester_describe_value(use->value)->name),
                             use->value);
            for (const iol_tester_use *other = f->uses; other < use; other++) {
                assert_int_not_equal(iol_tester_value_of(other->value)->id,
                                     iol_tester_value_of(use->value)->id);
            }
        }
    }
}

static void assert_refused(iol_pid pid, const char *hex, iol_control_error error, uint8_t id) {
    octet_string payload = from_hex(hex);
    iol_tester_call call;
    iol_tester_result result =
        iol_tester_decode(pid, IOL_FORM_WRITE, payload.data, payload.length, &call);
    assert_int_equal(result.error, error);
    assert_int_equal(result.value_id, id);
}

TEST(bad_payloads_are_named) {
    assert_refused(8, "ee", IOL_CONTROL_BAD_FUNCTION, 0);
    assert_refused(8, "09", IOL_CONTROL_BAD_FUNCTION, 0); /* Status cannot be written */
    assert_refused(8, "01 13 05", IOL_CONTROL_BAD_VALUE_ID, 19);
    assert_refused(8, "01 03 03", IOL_CONTROL_CUT_OFF, 3);
    assert_refused(8, "01 02 04", IOL_CONTROL_BAD_VALUE, 2);
    assert_refused(7, "01 13 be41", IOL_CONTROL_BAD_VALUE, 19);
    assert_refused(7, "01", IOL_CONTROL_CUT_OFF, 19);
    assert_refused(8, "07 1d ffffffffffffffffff 00", IOL_CONTROL_CUT_OFF, 29);
}

typedef struct cable {
    iol_bench *bench;
    iol_router router;
    iol_decoder decoder;
    iol_assembler assembler;
    iol_packet answer;
    uint8_t buffer[1 << 18];
} cable;

static void to_pc(void *user, const uint8_t *octets, size_t length) {
    for (size_t i = 0; i < length; i++) {
        iol_decoder_put(&((cable *)user)->decoder, octets[i]);
    }
}

static void at_pc(void *user, const iol_packet *packet) {
    cable *c = user;
    iol_control_error error = IOL_CONTROL_OK;
    c->answer = *packet;
    iol_assembler_put(&c->assembler, &c->answer, &error);
    assert_int_equal(error, IOL_CONTROL_OK);
    memmove(c->buffer, c->answer.payload, c->answer.segmented ? 0 : c->answer.length);
}

static void at_device(void *user, const iol_packet *request) {
    cable *c = user;
    iol_bench_serve(c->bench, &c->router, request);
}

static void ask(cable *c, iol_pid pid, bool write, const char *hex) {
    octet_string payload = from_hex(hex);
    uint8_t octets[IOL_CONTROL_MAX_PACKET];
    iol_packet packet = {.from_pc = true, .device = 1, .pid = pid, .write = write, .respond = true};
    packet.payload = payload.data;
    packet.length = payload.length;
    iol_router_receive(&c->router, IOL_ROUTE_PC, octets, iol_control_encode(&packet, 0, octets), 0);
}

TESTER_TEST(packets_are_answered_with_the_values_in_force) {
    static cable c;
    c.bench = r->bench;
    c.assembler = (iol_assembler){.buffer = c.buffer, .capacity = sizeof c.buffer};
    iol_decoder_init(&c.decoder, 0, (iol_decoder_hooks){at_pc, NULL, &c});
    iol_router_config config = {.send = {to_pc}, .send_user = &c, .request = at_device, .user = &c};
    iol_router_init(&c.router, &config, &(iol_nameplate){.id = 1}, 0);

    ask(&c, IOL_PID_HARDWARE, true, "01 13 8374");
    assert_octets(c.buffer, c.answer.length, "01 13 8374");
    ask(&c, IOL_PID_IOLINK, false, "01 03 02");
    assert_octets(c.buffer, c.answer.length, "01 0202 03fde8");
    ask(&c, IOL_PID_IOLINK, true, "01 0209");
    assert_int_equal(c.answer.pid, IOL_PID_ERROR);
    assert_octets(c.buffer, c.answer.length, "07 01 02");

    iol_tester_call answer;
    pass(r, 20000 * MS);
    ask(&c, IOL_PID_TRACES, false, "03");
    assert_false(
        iol_tester_decode(IOL_PID_TRACES, IOL_FORM_ANSWER, c.buffer, c.answer.length, &answer)
            .error);
    assert_true(iol_tester_get(&answer, IOL_VAL_RECORDS, 0) > 100000);
}

static int64_t any_number(iol_sim *sim, iol_val value) {
    const iol_tester_value *row = iol_tester_value_of(value);
    int64_t small = iol_sim_random(sim, 1U << iol_sim_random(sim, 9));
    if (value == IOL_VAL_INDEX) {
        return (const int64_t[]){2, 12, 36, 37, 40, 64, 65, 66}[iol_sim_random(sim, 8)];
    }
    if (iol_tester_is_string(value) || iol_sim_random(sim, 16) > 0) {
        return row->min <= 0 && small <= row->max ? small : row->min + small % 3;
    }
    return iol_sim_random(sim, 2) ? row->min : row->max;
}

static void any_call(iol_sim *sim, iol_tester_call *call, uint8_t *octets) {
    size_t count = 0;
    const iol_tester_function *functions = iol_tester_functions(&count);
    const iol_tester_function *f = &functions[iol_sim_random(sim, (uint32_t)count)];
    unsigned code = iol_sim_random(sim, 2) ? f->code : IOL_FCT_INDEX + iol_sim_random(sim, 2);
    iol_tester_begin(call, code, iol_sim_random(sim, 4) ? IOL_FORM_WRITE : IOL_FORM_READ);
    octets[iol_sim_random(sim, 8)] = (uint8_t)iol_sim_random(sim, 256);
    for (const iol_tester_use *use = call->function->uses; use->value; use++) {
        unsigned odds = use->access & IOL_ACCESS_NEEDED ? 1 : use->value == IOL_VAL_TYPE ? 2 : 6;
        if (iol_sim_random(sim, odds) == 0) {
            call->arguments[call->count++] =
                (iol_tester_argument){use->value, any_number(sim, use->value), octets};
        }
    }
}

TESTER_TEST(no_calls_can_break_the_device) {
    uint8_t octets[256] = {0};
    uint8_t payload[4 * IOL_TESTER_MAX_PAYLOAD];
    size_t taken = 0;
    for (int i = 0; i < 40000; i++) {
        iol_tester_call call, decoded, answer;
        any_call(r->sim, &call, octets);
        if (iol_tester_check(&call).error) {
            continue;
        }
        size_t length = iol_tester_encode(&call, payload, sizeof payload);
        assert_false(iol_tester_decode(IOL_FCT_PID(call.function->code), call.form, payload, length,
                                       &decoded)
                         .error);
        taken += !iol_bench_execute(r->bench, &decoded, &answer).error;
        pass(r, iol_sim_random(r->sim, 20) * MS);
        if (i % 16 == 0) {
            master_reads(r, (uint16_t)any_number(r->sim, IOL_VAL_INDEX), octets[0] % 4);
            master_writes(r, (uint16_t)any_number(r->sim, IOL_VAL_INDEX), octets[1] % 4, "01");
        }
        if (i % 200 == 0) {
            iol_bench_reset(r->bench);
            reach(r, IOL_PORT_OPERATE);
        }
    }
    assert_true(taken > 10000);
}

TEST(the_least_memory_holds_what_the_header_says) {
    iol_tester_config config = {.memory = malloc(IOL_TESTER_MIN_MEMORY),
                                .memory_size = IOL_TESTER_MIN_MEMORY - 1};
    assert_null(iol_tester_init(&config, 0));
    config.memory_size++;
    iol_tester *tester = iol_tester_init(&config, 0);
    require(tester);
    for (int i = 0; i <= 512; i++) {
        iol_tester_call call;
        iol_tester_begin(&call, IOL_FCT_SUBINDEX, IOL_FORM_WRITE);
        iol_tester_put(&call, IOL_VAL_INDEX, 64 + i);
        iol_tester_put(&call, IOL_VAL_SUBINDEX, 1);
        iol_tester_put(&call, IOL_VAL_TYPE, 6); /* TimeT */
        assert_int_equal(iol_tester_execute(tester, &call, NULL, 0).error,
                         i < 512 ? IOL_CONTROL_OK : IOL_CONTROL_NO_ROOM);
    }
    free(config.memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fixed_numbers_hold_on_the_wire),
        cmocka_unit_test(names_and_numbers_are_unique),
        cmocka_unit_test(bad_payloads_are_named),
        tester_test(packets_are_answered_with_the_values_in_force),
        tester_test(no_calls_can_break_the_device),
        cmocka_unit_test(the_least_memory_holds_what_the_header_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
