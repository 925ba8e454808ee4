#include "tests/host/conform/faulty_master.h"

#include <stdlib.h>
#include <string.h>

#include "core/link/event.h"
#include "core/link/isdu.h"
#include "core/link/timing.h"
#include "core/master/handlers.h"
#include "host/conform/master/target.h"

static const iol_master_adapter *const real = &iol_conform_own_master;

typedef struct wrapper {
    iol_adapter_host host; /* first, so that it leads back here */
    iol_adapter_host *outer;
    master_fault fault;
    iol_master_port *port; /* with which the real adapter's state begins */

    bool has_struck;
    unsigned pulses;
    iol_request request;
    uint64_t reply_due_ns;
    uint64_t rest_due_ns;
    uint8_t rest[IOL_MAX_M_SEQUENCE];
    size_t rest_length;
} wrapper;

static wrapper *wrapper_of(iol_adapter_host *host) {
    return (wrapper *)host;
}

static uint64_t now_ns(iol_adapter_host *host) {
    return wrapper_of(host)->outer->now_ns(wrapper_of(host)->outer);
}

static uint64_t bits_ns(const wrapper *w, size_t bits) {
    return bits * iol_bit_time_ns((iol_rate)w->port->rate);
}

static bool first_time(wrapper *w) {
    bool first = !w->has_struck;
    w->has_struck = true;
    return first;
}

/* ---- Faults in the port's state, put there between its steps ---- */

static void spoil_timing(wrapper *w) {
    iol_master_port *port = w->port;
    struct iol_master_message *message = &port->message;
    bool will_send = message->phase == IOL_PHASE_SEND;
    bool will_wake_again = message->phase == IOL_PHASE_WAKE_UP && w->pulses > 0;
    bool is_between_bursts = will_wake_again && message->wake_ups == 0;
    if (w->fault == EARLY_PROBE && will_send && port->step == IOL_STEP_ESTABLISH_COM) {
        message->deadline_us = message->wake_up_us + IOL_T_REN_US + iol_bits_us(IOL_COM3, 26);
    } else if (w->fault == SHORT_WAKE_UP_PAUSE && will_wake_again && !is_between_bursts) {
        message->deadline_us = message->wake_up_us + 29000;
    } else if (w->fault == NO_PAUSE_BETWEEN_BURSTS && is_between_bursts) {
        message->deadline_us = message->wake_up_us + 47000;
    } else if (w->fault == LONG_PAUSE_BETWEEN_BURSTS && is_between_bursts) {
        message->deadline_us = message->wake_up_us + 950000;
    } else if (w->fault == ONE_BURST_ONLY && is_between_bursts) {
        message->phase = IOL_PHASE_INACTIVE;
    } else if (w->fault == NO_RECOVERY_TIME && will_send && port->cycle_us == 0 &&
               port->step > IOL_STEP_ESTABLISH_COM) {
        message->deadline_us = (uint32_t)(now_ns(&w->host) / IOL_MICROSECOND);
    } else if (w->fault == INFEASIBLE_CYCLE && port->step == IOL_STEP_WRITE_CYCLE_TIME) {
        port->page[IOL_PAGE_MASTER_CYCLE_TIME] = IOL_CYCLE_TIME(16800);
    } else if (w->fault == SLOW_CYCLE && port->cycle_us != 0) {
        port->cycle_us = iol_cycle_time_us(port->page[IOL_PAGE_MASTER_CYCLE_TIME]) * 111 / 100;
    }
}

static void spoil_retries(wrapper *w) {
    uint8_t *failures = &w->port->message.failures;
    if (w->fault == ONE_RETRY && *failures == 1) {
        *failures = 2;
    } else if (w->fault == THREE_RETRIES && *failures == 2 && first_time(w)) {
        *failures = 1;
    }
}

static void spoil_startup(wrapper *w) {
    iol_master_port *port = w->port;
    bool reads_ids = port->step == IOL_STEP_READ_IDS;
    if (w->fault == CAPABILITY_READ_TWICE && port->address == IOL_PAGE_REVISION && first_time(w)) {
        port->address = IOL_PAGE_CAPABILITY;
    } else if (w->fault == NO_MASTER_IDENT && port->step == IOL_STEP_MASTER_IDENT) {
        port->step = IOL_STEP_READ_IDS;
    } else if (w->fault == MASTER_IDENT_TO_LEGACY_DEVICES && reads_ids && first_time(w)) {
        port->step = IOL_STEP_MASTER_IDENT;
        port->ids_written = true;
    } else if (w->fault == FUNCTION_ID_HALF_READ && port->address == IOL_PAGE_FUNCTION_ID) {
        port->address++;
    } else if (w->fault == IDS_NEVER_WRITTEN) {
        port->ids_written = true;
    } else if (w->fault == WRONG_LENGTH_OF_OD && port->layout.type == IOL_TYPE_1_V) {
        port->layout.od = 2;
    }
}

static void spoil_handlers(wrapper *w) {
    iol_master_port *port = w->port;
    if (w->fault == NO_IDLE_BETWEEN_ISDUS && port->isdu.flow == IOL_FLOW_IDLE) {
        port->isdu.phase = IOL_HANDLER_IDLE;
    } else if (w->fault == EVENTS_WAIT_FOR_THE_ISDU && port->isdu.phase != IOL_HANDLER_IDLE) {
        port->events.phase = IOL_HANDLER_IDLE;
    } else if (w->fault == LAST_SLOT_UNREAD && port->events.address == 1) {
        port->events.slots &= IOL_STATUS_SLOT_MASK >> 1;
    } else if (w->fault == UPLOAD_REQUEST_IGNORED && port->step == IOL_STEP_OPERATE) {
        port->ds.requested = false;
    } else if (w->fault == CHECKSUM_FORGOTTEN && port->state == IOL_PORT_NO_DEVICE) {
        memset(port->setup->backup->octets, 0, IOL_BACKUP_CHECKSUM_LENGTH);
    } else if (w->fault == NO_DATA_STORAGE_BREAK && port->ds.fault != 0) {
        uint16_t code = port->ds.fault;
        iol_master_ds_stop(port);
        iol_master_data_storage_ended(port, code);
    }
}

/* ---- Between the master and its host ---- */

static void set_rate(iol_adapter_host *host, iol_rate rate) {
    wrapper_of(host)->outer->set_rate(wrapper_of(host)->outer, rate);
}

static void drive(iol_adapter_host *host, bool high) {
    wrapper_of(host)->outer->drive(wrapper_of(host)->outer, high);
}

static bool is_high(iol_adapter_host *host) {
    return wrapper_of(host)->outer->is_high(wrapper_of(host)->outer);
}

static void supply(iol_adapter_host *host, bool on) {
    wrapper_of(host)->outer->supply(wrapper_of(host)->outer, on);
}

static void pulse(iol_adapter_host *host, uint32_t width_ns) {
    wrapper *w = wrapper_of(host);
    w->pulses++;
    w->outer->pulse(w->outer, width_ns);
}

static void send_octets(iol_adapter_host *host, uint32_t delay_ns, const uint8_t *octets,
                        size_t length) {
    wrapper *w = wrapper_of(host);
    if ((w->fault == NO_FALLBACK && w->port->step == IOL_STEP_FALLBACK) ||
        (w->fault == EVENTS_NEVER_CONFIRMED && octets[0] == IOL_CHANNEL_DIAGNOSIS)) {
        return;
    }
    w->reply_due_ns = now_ns(host) + bits_ns(w, IOL_OCTET_BITS * length + 9);
    if (w->fault == GAP_IN_MESSAGES && w->port->step == IOL_STEP_OPERATE) {
        w->rest_due_ns = now_ns(host) + bits_ns(w, IOL_OCTET_BITS + 2);
        w->rest_length = length - 1;
        memcpy(w->rest, octets + 1, w->rest_length);
        length = 1;
    }
    w->outer->send(w->outer, delay_ns, octets, length);
}

static void report(iol_adapter_host *host, iol_event event) {
    wrapper *w = wrapper_of(host);
    if (w->fault != (event.qualifier & IOL_EVENT_FROM_MASTER ? NO_PORT_EVENTS : EVENTS_ARE_LOST)) {
        w->outer->event(w->outer, event);
    }
}

static void transfer_done(iol_adapter_host *host, uint16_t error, const uint8_t *data,
                          size_t length) {
    wrapper *w = wrapper_of(host);
    if (w->fault == ERRORS_ARE_SWALLOWED) {
        error = IOL_ISDU_OK;
    } else if ((w->fault == ERRORS_ALL_ALIKE && error) ||
               (w->fault == NO_EMPTY_PARAMETERS && length == 0)) {
        error = IOL_ISDU_APPLICATION;
    } else if (w->fault == READS_LOSE_AN_OCTET && length > 0) {
        length--;
    }
    w->outer->transfer_done(w->outer, error, data, length);
}

/* ---- Between the suite and the master ---- */

static void *create(iol_adapter_host *outer, const void *fault) {
    wrapper *w = calloc(1, sizeof *w);
    if (!w) {
        return NULL;
    }
    w->host = (iol_adapter_host){now_ns, set_rate, send_octets, drive,        is_high,
                                 pulse,  supply,   report,      transfer_done};
    w->outer = outer;
    w->fault = *(const master_fault *)fault;
    w->port = real->stack.create(&w->host, NULL);
    if (!w->port) {
        free(w);
        return NULL;
    }
    return w;
}

static void destroy(void *self) {
    real->stack.destroy(((wrapper *)self)->port);
    free(self);
}

static void power_on(void *self) {
    wrapper *w = self;
    real->stack.power_on(w->port);
    if (w->fault == VOLATILE_SET) {
        w->port->setup->backup->length = 0;
    }
}

static uint64_t process(void *self) {
    wrapper *w = self;
    if (w->rest_length > 0 && now_ns(&w->host) >= w->rest_due_ns) {
        w->outer->send(w->outer, 0, w->rest, w->rest_length);
        w->rest_length = 0;
    }
    real->stack.process(w->port);
    spoil_timing(w);
    spoil_retries(w);
    spoil_startup(w);
    spoil_handlers(w);
    uint64_t alarm_ns = real->stack.process(w->port);
    return w->rest_length > 0 ? w->rest_due_ns : alarm_ns;
}

static void receive(void *self, const uint8_t *octets, size_t length) {
    wrapper *w = self;
    w->reply_due_ns += bits_ns(w, IOL_OCTET_BITS * length);
    if (w->fault != SHORT_REPLY_TIMEOUT || now_ns(&w->host) <= w->reply_due_ns) {
        real->stack.receive(w->port, octets, length);
    }
}

static void receive_error(void *self) {
    real->stack.receive_error(((wrapper *)self)->port);
}

static iol_validation validation_with(master_fault fault, iol_validation wanted) {
    static const struct {
        master_fault fault;
        iol_validation wanted;
        iol_validation taken;
    } mix_ups[] = {{CHECK_ALSO_BACKS_UP, IOL_COMPATIBLE_1_1, IOL_BACKUP_AND_RESTORE},
                   {RESTORE_ONLY_CHECKS, IOL_RESTORE, IOL_COMPATIBLE_1_1},
                   {RESTORE_ALSO_BACKS_UP, IOL_RESTORE, IOL_BACKUP_AND_RESTORE},
                   {BACKUP_ONLY_RESTORES, IOL_BACKUP_AND_RESTORE, IOL_RESTORE}};
    for (size_t i = 0; i < IOL_COUNT(mix_ups); i++) {
        if (mix_ups[i].fault == fault && mix_ups[i].wanted == wanted) {
            return mix_ups[i].taken;
        }
    }
    return fault == NO_VALIDATION ? IOL_NO_CHECK : wanted;
}

static uint16_t port_configuration(void *self, const iol_port_config *wanted) {
    wrapper *w = self;
    iol_backup *backup = w->port->setup->backup;
    uint16_t length = backup->length;
    iol_port_config config = *wanted;
    config.validation = validation_with(w->fault, config.validation);
    uint16_t error = real->port_configuration(w->port, &config);
    if (w->fault == SET_SURVIVES_CONFIGURATION) {
        backup->length = length;
    }
    return error;
}

static void port_status(void *self, iol_port_status *status) {
    const wrapper *w = self;
    real->port_status(w->port, status);
    if (w->fault == NOTHING_STANDS) {
        status->diagnosis_count = 0;
    }
}

static void transfer(void *self, const iol_request *request) {
    wrapper *w = self;
    w->request = *request;
    w->request.data[0] ^= w->fault == WRITES_ARE_GARBLED;
    if (w->fault == NO_ISDUS_IN_PORT_DIAG && w->port->state == IOL_PORT_DIAG) {
        transfer_done(&w->host, IOL_SMI_DEVICE_NOT_ACCESSIBLE, NULL, 0);
    } else {
        real->transfer(w->port, &w->request);
    }
}

static size_t pd_in(void *self, uint8_t *inputs, bool *valid) {
    const wrapper *w = self;
    size_t length = real->pd_in(w->port, inputs, valid);
    inputs[0] ^= w->fault == GARBLED_INPUTS;
    *valid = w->fault == INPUTS_ALWAYS_VALID || (*valid && w->fault != INPUTS_NEVER_VALID);
    return length;
}

static uint16_t pd_out(void *self, const uint8_t *outputs, size_t length, bool valid) {
    const wrapper *w = self;
    return real->pd_out(w->port, outputs, length, valid && w->fault != OUTPUTS_NEVER_ENABLED);
}

static size_t pd_readback_out(void *self, uint8_t *outputs, bool *valid) {
    return real->pd_readback_out(((wrapper *)self)->port, outputs, valid);
}

static size_t ds_to_par_serv(void *self, uint8_t *set) {
    const wrapper *w = self;
    size_t length = real->ds_to_par_serv(w->port, set);
    /* As if the header had to fit into the 2048 octets too. */
    return w->fault == SMALL_DATA_STORAGE && length > IOL_MAX_DATA_STORAGE ? IOL_MAX_DATA_STORAGE
                                                                           : length;
}

static uint16_t par_serv_to_ds(void *self, const uint8_t *set, size_t length) {
    const wrapper *w = self;
    uint8_t copy[IOL_MAX_BACKUP];
    memcpy(copy, set, length);
    copy[0] ^= w->fault == SERVER_SET_ALWAYS_DOWNLOADED;
    return w->fault == SERVER_SET_IGNORED ? IOL_ISDU_OK
                                          : real->par_serv_to_ds(w->port, copy, length);
}

iol_master_adapter faulty_master(const master_fault *fault) {
    return (iol_master_adapter){
        .stack = {.version = IOL_ADAPTER_VERSION,
                  .name = "a faulty master",
                  .context = fault,
                  .create = create,
                  .destroy = destroy,
                  .power_on = power_on,
                  .process = process,
                  .receive = receive,
                  .receive_error = receive_error},
        .port_configuration = port_configuration,
        .port_status = port_status,
        .transfer = transfer,
        .pd_in = pd_in,
        .pd_out = pd_out,
        .pd_readback_out = pd_readback_out,
        .ds_to_par_serv = ds_to_par_serv,
        .par_serv_to_ds = par_serv_to_ds,
    };
}
