/* Control packets, through the router to a test device that a master talks to. The input is a list
 * of steps: octets as they are, packets that get their CRC from here, calls that are made from the
 * function table, and stored scripts of both. What comes back is read as a PC reads it. */
#include <string.h>

#include <iolab/tester_text.h>

#include "host/control/chain.h"
#include "host/control/json.h"
#include "host/tester/records.h"
#include "tests/fuzz/fuzz.h"

#define TRACE_SIZE 2048
#define SCRIPT_SIZE 2048
#define SCRIPT_PIECE 200
#define RUN_STEP_NS (2 * IOL_MILLISECOND)
#define MAX_RUN_NS IOL_SECOND
#define FIRST_DEVICE 1

enum step {
    RUN,
    CALL,
    PACKET,
    ANY_OCTETS,
    MASTER_REQUEST,
    BEGIN_SCRIPT,
    END_SCRIPT,
    STEPS,
};

enum option {
    WRITES = 0x01,
    RESPONDS = 0x02,
    SEGMENTED = 0x04,
};

typedef struct cell {
    iol_sim *sim;
    iol_bench *bench;
    iol_chain *chain;
    iol_smi_job job;
    uint8_t script[SCRIPT_SIZE];
    size_t script_length; /* while it is not 0, packets go there */
} cell;

static void read_trace(const uint8_t *trace, size_t length) {
    iol_tester_record record;
    for (size_t size; (size = iol_tester_record_decode(trace, length, &record)) > 0;) {
        char text[IOL_TESTER_VALUE_TEXT_SIZE];
        iol_item items[IOL_MAX_BURST];
        iol_tester_format_record(&record, text);
        iol_tester_record_items(&record, items);
        trace += size;
        length -= size;
    }
}

static void read_answer(iol_pid pid, const uint8_t *payload, size_t length) {
    iol_tester_call call;
    if (iol_tester_decode(pid, IOL_FORM_ANSWER, payload, length, &call).error == IOL_CONTROL_OK) {
        fuzz_json(iol_tester_values_json(&call));
    }
}

static void to_pc(void *user, const uint8_t *octets, size_t length) {
    (void)user;
    iol_packet packet;
    size_t size = 0;
    fuzz_check(iol_control_parse(octets, length, 0, &packet, &size) == IOL_CONTROL_OK);
    fuzz_check(size == length);
    read_answer(packet.pid, packet.payload, packet.length);
}

static void deliver(cell *self, const uint8_t *octets, size_t length) {
    if (self->script_length == 0) {
        iol_chain_receive(self->chain, octets, length);
    } else if (self->script_length + length <= sizeof self->script) {
        memcpy(self->script + self->script_length, octets, length);
        self->script_length += length;
    }
}

static void send_packet(cell *self, const iol_packet *packet) {
    uint8_t octets[IOL_CONTROL_MAX_PACKET];
    deliver(self, octets, iol_control_encode(packet, 0, octets));
}

static void send_call(cell *self, const iol_tester_call *call) {
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
    iol_packet packet = {.from_pc = true,
                         .device = FIRST_DEVICE,
                         .pid = IOL_FCT_PID(call->function->code),
                         .write = call->form == IOL_FORM_WRITE,
                         .respond = true,
                         .payload = payload,
                         .length = iol_tester_encode(call, payload, sizeof payload)};
    send_packet(self, &packet);
}

/* One octet: a small number, or one near a limit. After 0xFF, four octets: any. */
static int64_t number_for(iol_val value, fuzz_input *input) {
    const iol_tester_value *row = iol_tester_value_of(value);
    uint64_t span = (uint64_t)row->max - (uint64_t)row->min;
    uint64_t number = fuzz_octet(input);
    if (number == UINT8_MAX) {
        uint32_t any = 0;
        fuzz_fill(input, &any, sizeof any);
        number = any;
    } else if (number >= 0xF0) {
        number = span - (number & 0x0F);
    }
    return (int64_t)((uint64_t)row->min + (span < UINT64_MAX ? number % (span + 1) : number));
}

static void send_any_call(cell *self, fuzz_input *input) {
    size_t count = 0;
    const iol_tester_function *functions = iol_tester_functions(&count);
    const iol_tester_function *function = &functions[fuzz_octet(input) % count];
    bool writes = fuzz_octet(input) & WRITES;
    uint32_t chosen = fuzz_word(input);
    uint8_t strings[IOL_TESTER_MAX_ARGUMENTS][UINT8_MAX];
    iol_tester_call call;
    iol_tester_begin(&call, function->code, writes ? IOL_FORM_WRITE : IOL_FORM_READ);
    for (size_t i = 0; function->uses[i].value != IOL_VAL_NONE; i++) {
        iol_tester_use use = function->uses[i];
        bool fits = use.access & (writes ? IOL_ACCESS_W | IOL_ACCESS_KEY : IOL_ACCESS_KEY);
        if (!fits || !(use.access & IOL_ACCESS_NEEDED || chosen >> i % 16 & 1)) {
            continue;
        }
        if (iol_tester_is_string(use.value)) {
            size_t length = fuzz_counted(input, strings[i], sizeof strings[i]);
            iol_tester_put_octets(&call, use.value, strings[i], length);
        } else {
            iol_tester_put(&call, use.value, number_for(use.value, input));
        }
    }
    send_call(self, &call);
}

static void send_any_packet(cell *self, fuzz_input *input) {
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
    uint8_t options = fuzz_octet(input);
    iol_packet packet = {.from_pc = true,
                         .write = options & WRITES,
                         .respond = options & RESPONDS,
                         .segmented = options & SEGMENTED,
                         .payload = payload};
    packet.device = fuzz_octet(input) & IOL_CONTROL_MAX_ID;
    packet.pid = fuzz_octet(input) % (IOL_PID_TRACES + 1);
    packet.segment_key = packet.timestamp_ms = fuzz_octet(input);
    packet.length = fuzz_counted(input, payload, sizeof payload);
    send_packet(self, &packet);
    read_answer(packet.pid, payload, packet.length);
}

static void store_script(cell *self) {
    size_t length = self->script_length;
    iol_tester_call call;
    self->script_length = 0;
    for (size_t at = 0; at < length; at += SCRIPT_PIECE) {
        iol_tester_begin(&call, IOL_FCT_STORE_SCRIPT, IOL_FORM_WRITE);
        iol_tester_put(&call, IOL_VAL_OFFSET, (int64_t)at);
        iol_tester_put_octets(&call, IOL_VAL_DATA, self->script + at,
                              length - at < SCRIPT_PIECE ? length - at : SCRIPT_PIECE);
        send_call(self, &call);
    }
    iol_tester_begin(&call, IOL_FCT_RUN_SCRIPT, IOL_FORM_WRITE);
    send_call(self, &call);
}

static void submit(cell *self, fuzz_input *input) {
    iol_master_port *master = iol_sim_port_master(iol_bench_port(self->bench));
    uint8_t data[IOL_MAX_ISDU_DATA];
    uint8_t index = fuzz_octet(input);
    uint8_t subindex = fuzz_octet(input);
    size_t length = fuzz_counted(input, data, sizeof data);
    if (self->job.done && length > 0) {
        iol_smi_device_write(master, &self->job, index, subindex, data, length);
    } else if (self->job.done) {
        iol_smi_device_read(master, &self->job, index, subindex);
    }
}

static void take_step(cell *self, fuzz_input *input) {
    uint8_t octets[UINT8_MAX];
    size_t length = 0;
    switch (fuzz_octet(input) % STEPS) {
    case RUN:
        length = fuzz_octet(input);
        iol_sim_run(self->sim, iol_sim_now_ns(self->sim) < MAX_RUN_NS ? length * RUN_STEP_NS : 0);
        break;
    case CALL:
        send_any_call(self, input);
        break;
    case PACKET:
        send_any_packet(self, input);
        break;
    case ANY_OCTETS:
        length = fuzz_counted(input, octets, sizeof octets);
        deliver(self, octets, length);
        read_trace(octets, length);
        break;
    case MASTER_REQUEST:
        submit(self, input);
        break;
    case BEGIN_SCRIPT:
        self->script[0] = IOL_TESTER_SCRIPT_VERSION;
        self->script_length = 1;
        break;
    default:
        store_script(self);
        break;
    }
}

void fuzz(fuzz_input *input) {
    cell self = {.sim = iol_sim_create(1, NULL), .job.done = true};
    self.bench = iol_bench_create(self.sim, &(iol_bench_options){.trace_size = TRACE_SIZE}, NULL);
    fuzz_check(self.chain = iol_chain_around(self.sim, self.bench, to_pc, NULL, NULL));
    while (input->size > 0) {
        take_step(&self, input);
    }
    iol_chain_destroy(self.chain);
    iol_bench_destroy(self.bench);
    iol_sim_destroy(self.sim);
}
