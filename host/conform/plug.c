#include "host/conform/plug.h"

#include <string.h>

static iol_plug *plug_of(iol_adapter_host *host) {
    return (iol_plug *)host;
}

static uint64_t now_ns(iol_adapter_host *host) {
    return iol_sim_now_ns(iol_wire_sim(plug_of(host)->wire));
}

static void set_rate(iol_adapter_host *host, iol_rate rate) {
    iol_plug *plug = plug_of(host);
    plug->rate = rate <= IOL_COM3 ? rate : IOL_RATE_NONE;
    iol_wire_listen(plug->wire, plug->side, plug->rate);
}

static void send_octets(iol_adapter_host *host, uint32_t delay_ns, const uint8_t *octets,
                        size_t length) {
    const iol_plug *plug = plug_of(host);
    if (length > 0 && plug->rate != IOL_RATE_NONE) {
        iol_wire_send(plug->wire, plug->side, delay_ns, octets, length);
    }
}

static void drive(iol_adapter_host *host, bool high) {
    iol_wire_drive(plug_of(host)->wire, plug_of(host)->side, high);
}

static bool is_high(iol_adapter_host *host) {
    return iol_wire_is_high(plug_of(host)->wire);
}

static void send_pulse(iol_adapter_host *host, uint32_t width_ns) {
    iol_wire_pulse(plug_of(host)->wire, plug_of(host)->side, width_ns);
}

static void supply(iol_adapter_host *host, bool on) {
    if (plug_of(host)->side == IOL_SIDE_MASTER) {
        iol_wire_supply(plug_of(host)->wire, on);
    }
}

static void take_event(iol_adapter_host *host, iol_event event) {
    iol_plug *plug = plug_of(host);
    if (plug->event_count < IOL_PLUG_EVENTS) {
        plug->events[plug->event_count++] = event;
    }
}

static void transfer_done(iol_adapter_host *host, uint16_t error, const uint8_t *data,
                          size_t length) {
    iol_plug *plug = plug_of(host);
    plug->transfer_done = true;
    plug->transfer_error = error;
    plug->transfer_length = data && length <= IOL_MAX_ISDU_DATA ? length : 0;
    if (plug->transfer_length > 0) {
        memcpy(plug->transfer_data, data, length);
    }
}

static uint64_t process(void *self, iol_wire *wire) {
    const iol_plug *plug = self;
    uint64_t alarm_ns = plug->adapter->process(plug->self);
    uint64_t time_ns = iol_sim_now_ns(iol_wire_sim(wire));
    return alarm_ns > time_ns ? alarm_ns : time_ns + IOL_MICROSECOND;
}

static void receive(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    const iol_plug *plug = self;
    (void)wire;
    plug->adapter->receive(plug->self, octets, length);
}

static void receive_error(void *self, iol_wire *wire) {
    const iol_plug *plug = self;
    (void)wire;
    if (plug->adapter->receive_error) {
        plug->adapter->receive_error(plug->self);
    }
}

static void receive_pulse(void *self, iol_wire *wire, uint32_t width_ns) {
    const iol_plug *plug = self;
    (void)wire;
    if (plug->adapter->pulse) {
        plug->adapter->pulse(plug->self, width_ns);
    }
}

static void power_on(void *self, iol_wire *wire) {
    iol_plug *plug = self;
    (void)wire;
    set_rate(&plug->host, IOL_RATE_NONE);
    plug->adapter->power_on(plug->self);
}

void iol_plug_power(iol_plug *plug, bool on) {
    static const iol_peer peer = {.process = process,
                                  .receive = receive,
                                  .receive_error = receive_error,
                                  .pulse = receive_pulse,
                                  .power_on = power_on};
    iol_wire_plug(plug->wire, plug->side, on ? &peer : NULL, plug);
}

static void destroy(void *user) {
    iol_plug *plug = user;
    iol_plug_power(plug, false);
    plug->adapter->destroy(plug->self);
}

iol_plug *iol_plug_in(iol_trial *trial, iol_wire *wire, iol_side side, const iol_adapter *adapter) {
    iol_plug *plug = iol_trial_alloc(trial, 1, sizeof *plug);
    plug->host = (iol_adapter_host){now_ns,     set_rate, send_octets, drive,        is_high,
                                    send_pulse, supply,   take_event,  transfer_done};
    plug->adapter = adapter;
    plug->wire = wire;
    plug->side = side;
    plug->self = adapter->create(&plug->host, adapter->context);
    if (!plug->self) {
        iol_trial_abort(trial, &(iol_error){IOL_ERROR_SYSTEM, "the adapter's create() failed"});
    }
    iol_trial_defer(trial, destroy, plug);
    iol_plug_power(plug, true);
    return plug;
}
