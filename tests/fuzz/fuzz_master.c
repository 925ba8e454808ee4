/* The master stack. Our device answers it, so that it gets as far as Data Storage; the input is a
 * list of steps that call its services, falsify replies with their checksums mended, and answer
 * ISDUs in the place of the parameter manager. */
#include <string.h>

#include "core/link/m_sequence.h"
#include "tests/fuzz/stacks.h"

#define OCTET_US 287 /* at COM2 */
#define LONGEST_WAIT_US 100000
#define MAX_ROUNDS 4000
#define JOBS 3

enum step {
    RUN,
    FALSE_REPLY,
    FALSE_RESPONSE,
    ANY_OCTETS,
    SILENCE,
    DAMAGE,
    REQUEST,
    CONFIGURE,
    BACKUP,
    EVENT,
    PROCESS_DATA,
    POWER,
    STEPS,
};

typedef struct line {
    iol_master_port master;
    iol_port_setup setup;
    iol_backup backup;
    iol_upload_workspace workspace;
    iol_smi_job jobs[JOBS];
    sensor sensor;
    uint32_t now_us;
    unsigned rounds;
    bool is_powered;
    bool is_silent;
    uint8_t flips[IOL_MAX_M_SEQUENCE]; /* for the next reply */
    bool has_response;
    uint16_t response_error;
    iol_request response; /* for the next request of that index and subindex */
} line;

static void serve(line *self) {
    iol_device *device = &self->sensor.device;
    iol_device trial = *device;
    iol_request request;
    if (self->has_response && iol_device_take_request(&trial, &request) &&
        request.index == self->response.index && request.subindex == self->response.subindex) {
        iol_device_take_request(device, &request);
        request.length = self->response.length;
        memcpy(request.data, self->response.data, request.length);
        iol_device_respond(device, &request, self->response_error);
        self->has_response = false;
    }
    iol_parameters_process(&self->sensor.parameters);
}

static void answer(line *self, const iol_line_action *action) {
    const uint8_t *honest = NULL;
    self->now_us += (uint32_t)action->length * OCTET_US;
    size_t length = iol_device_receive(&self->sensor.device, action->octets, action->length,
                                       self->now_us, &honest);
    if (length > 0 && !self->is_silent) {
        uint8_t reply[IOL_MAX_M_SEQUENCE];
        for (size_t i = 0; i < length; i++) {
            reply[i] = honest[i] ^ self->flips[i];
        }
        memset(self->flips, 0, sizeof self->flips);
        iol_seal(reply, length, length - 1);
        self->now_us += (uint32_t)length * OCTET_US;
        iol_master_receive(&self->master, reply, length, self->now_us);
    }
    serve(self);
}

static void run(line *self, unsigned rounds) {
    for (; rounds > 0 && self->rounds < MAX_ROUNDS; rounds--, self->rounds++) {
        iol_line_action action;
        uint32_t wait_us = iol_master_process(&self->master, self->now_us, &action);
        if (!self->is_powered) {
            self->sensor.firmware.power_on(&self->sensor);
        }
        self->is_powered = action.mode != IOL_LINE_UNPOWERED;
        iol_device_process(&self->sensor.device, self->now_us);
        fuzz_check(action.length <= IOL_HEADER_LENGTH + IOL_MAX_PD + IOL_MAX_OD);
        fuzz_check(action.length == 0 || iol_checksum_holds(action.octets, action.length, 1));
        if (action.wake_up) {
            iol_device_wake_up(&self->sensor.device, self->now_us);
        }
        if (action.length > 0 && action.rate == self->sensor.config.rate) {
            answer(self, &action);
        } else {
            self->now_us += wait_us < LONGEST_WAIT_US ? wait_us : LONGEST_WAIT_US;
        }
    }
}

static void submit(line *self, fuzz_input *input) {
    iol_request request = stacks_request(input);
    for (iol_smi_job *job = self->jobs; job < self->jobs + JOBS; job++) {
        if (job->done && request.write) {
            iol_smi_device_write(&self->master, job, request.index, request.subindex, request.data,
                                 request.length);
            return;
        }
        if (job->done) {
            fuzz_check(job->request.length <= IOL_MAX_ISDU_DATA);
            iol_smi_device_read(&self->master, job, request.index, request.subindex);
            return;
        }
    }
}

static iol_port_config configuration(fuzz_input *input) {
    iol_port_config config = {.vendor_id = SENSOR_VENDOR_ID};
    config.mode = fuzz_octet(input);
    config.validation = fuzz_octet(input);
    config.device_id = SENSOR_DEVICE_ID ^ fuzz_octet(input);
    config.cycle_time_us = fuzz_octet(input) * 1000U;
    fuzz_counted(input, (uint8_t *)config.serial_number, IOL_MAX_SERIAL_NUMBER);
    return config;
}

/* The set that the port has, with some bits flipped, and longer or shorter. */
static void replace_backup(line *self, fuzz_input *input) {
    uint8_t set[IOL_MAX_BACKUP + UINT8_MAX] = {0};
    uint8_t flips[UINT8_MAX];
    size_t length = iol_smi_ds_to_par_serv(&self->master, set);
    fuzz_check(length <= IOL_MAX_BACKUP);
    size_t count = fuzz_counted(input, flips, sizeof flips);
    for (size_t i = 0; i < count; i++) {
        set[i] ^= flips[i];
    }
    iol_smi_par_serv_to_ds(&self->master, set, length ^ fuzz_octet(input));
}

static void take_step(line *self, fuzz_input *input) {
    uint8_t octets[UINT8_MAX];
    size_t length = 0;
    iol_port_config config;
    switch (fuzz_octet(input) % STEPS) {
    case RUN:
        run(self, fuzz_octet(input));
        break;
    case FALSE_REPLY:
        fuzz_counted(input, self->flips, sizeof self->flips);
        run(self, 2);
        break;
    case FALSE_RESPONSE:
        self->response = stacks_request(input);
        self->response_error = self->response.write ? IOL_ISDU_OK : fuzz_word(input);
        self->has_response = true;
        break;
    case ANY_OCTETS:
        length = fuzz_counted(input, octets, sizeof octets);
        iol_master_receive(&self->master, octets, length, self->now_us);
        break;
    case SILENCE:
        self->is_silent = true;
        run(self, fuzz_octet(input));
        self->is_silent = false;
        break;
    case DAMAGE:
        iol_master_receive_error(&self->master);
        break;
    case REQUEST:
        submit(self, input);
        break;
    case CONFIGURE:
        config = configuration(input);
        iol_smi_port_configuration(&self->master, &config);
        break;
    case BACKUP:
        replace_backup(self, input);
        break;
    case EVENT:
        iol_device_raise_event(&self->sensor.device, stacks_event(input));
        break;
    case PROCESS_DATA:
        length = fuzz_counted(input, octets, IOL_MAX_PD + 1);
        iol_smi_pd_out(&self->master, octets, length, length & 1);
        break;
    default:
        iol_smi_port_power_off_on(&self->master, fuzz_word(input));
        break;
    }
}

void fuzz(fuzz_input *input) {
    line self = {.now_us = STACKS_START_US};
    self.setup = (iol_port_setup){.backup = &self.backup, .workspace = &self.workspace};
    for (size_t i = 0; i < JOBS; i++) {
        self.jobs[i].done = true;
    }
    stacks_make_sensor(&self.sensor, input);
    iol_master_init(&self.master, &self.setup, &(iol_port_config){.mode = IOL_MODE_AUTOSTART});
    while (input->size > 0) {
        take_step(&self, input);
        iol_port_status status;
        uint8_t inputs[IOL_MAX_PD];
        iol_smi_port_status(&self.master, &status);
        fuzz_check(status.diagnosis_count <= IOL_MAX_DIAGNOSES);
        fuzz_check(iol_smi_pd_in(&self.master, inputs, NULL) <= IOL_MAX_PD);
        stacks_check_sensor(&self.sensor);
    }
    iol_smi_port_configuration(&self.master, &(iol_port_config){.mode = IOL_MODE_DEACTIVATED});
    self.rounds = 0;
    run(&self, UINT8_MAX);
    for (size_t i = 0; i < JOBS; i++) {
        fuzz_check(self.jobs[i].done);
    }
}
