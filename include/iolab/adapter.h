/* Your own master or device stack on the simulator's wire, for the conformance suites.
 *
 * Fill in an iol_device_adapter or an iol_master_adapter. Either pass it to <iolab/conform.h>, or
 * export it from a shared object under the name declared below and give that to `iolab conform`.
 * Only types come from these headers: a plug-in links against nothing of iolab.
 *
 * All calls come from one thread and must return without waiting. Time is simulated, in
 * nanoseconds, and stands still during a call. */
#ifndef IOLAB_ADAPTER_H
#define IOLAB_ADAPTER_H

#include <iolab/master.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions add members at the ends of the structs, and still run adapters of this one. */
#define IOL_ADAPTER_VERSION 1

#define IOL_ADAPTER_IDLE UINT64_MAX

/* What the simulator does for a stack. It lasts until `destroy`. Pass it to its own functions. */
typedef struct iol_adapter_host iol_adapter_host;
struct iol_adapter_host {
    uint64_t (*now_ns)(iol_adapter_host *host);

    /* Sets the UART, which after power-on is at IOL_RATE_NONE: deaf and mute. */
    void (*set_rate)(iol_adapter_host *host, iol_rate rate);
    /* Sends a whole message of up to 128 octets, back to back. They are copied, and not echoed. */
    void (*send)(iol_adapter_host *host, uint32_t delay_ns, const uint8_t *octets, size_t length);
    /* C/Q between messages. It is high while either side drives it so. */
    void (*drive)(iol_adapter_host *host, bool high);
    bool (*is_high)(iol_adapter_host *host);

    /* The rest is for masters: the wake-up, L+, and what comes up from the master's services. */
    void (*pulse)(iol_adapter_host *host, uint32_t width_ns);
    void (*supply)(iol_adapter_host *host, bool on);
    /* SMI_DeviceEvent, and with IOL_EVENT_FROM_MASTER, SMI_PortEvent. */
    void (*event)(iol_adapter_host *host, iol_event event);
    /* Ends a transfer, with an iol_isdu_error or the data that was read. */
    void (*transfer_done)(iol_adapter_host *host, uint16_t error, const uint8_t *data,
                          size_t length);
};

/* What masters and devices have in common. `receive_error` and `pulse` may be NULL. */
typedef struct iol_adapter {
    uint32_t version; /* IOL_ADAPTER_VERSION */
    const char *name; /* for the reports */
    const void *context;

    /* Each case gets a factory-fresh instance, and only one exists at a time, so a stack may keep
     * its state in globals. The result is `self` in the other calls; NULL ends the run. */
    void *(*create)(iol_adapter_host *host, const void *context);
    void (*destroy)(void *self);

    /* After `create`, and whenever the supply returns: forget all but non-volatile memory. */
    void (*power_on)(void *self);
    /* Runs timers and the main loop; called after each other function. Returns the time by which
     * it wants to run again, or IOL_ADAPTER_IDLE. A time that has passed counts as 1 us ahead. */
    uint64_t (*process)(void *self);

    /* One or more octets came back to back, and the last stop bit ends now. */
    void (*receive)(void *self, const uint8_t *octets, size_t length);
    /* An octet ends now with a parity or framing error. */
    void (*receive_error)(void *self);
    /* A pulse on C/Q ends now. About 80 us is a wake-up. */
    void (*pulse)(void *self, uint32_t width_ns);
} iol_adapter;

/* The functions stand in for a person at the device. Cases that need a NULL one are skipped. */
typedef struct iol_device_adapter {
    iol_adapter stack;

    /* Whether the outputs are in their failsafe state. */
    bool (*outputs_are_safe)(void *self);
    /* Makes the input process data invalid, as a failed measurement does, or valid again. */
    void (*set_inputs_valid)(void *self, bool valid);
    /* Gives a Data Storage parameter another value, as by teach-in. False if that is refused. */
    bool (*change_locally)(void *self);
    /* Causes one error of the kind that ErrorCount counts. */
    void (*cause_error)(void *self);
} iol_device_adapter;

/* One port of a master. The functions are the services of the standardized master interface, and
 * mean what the iol_smi functions of <iolab/master.h> do. The first three are required; cases that
 * need another that is NULL are skipped. A fresh port is deactivated, with L+ on; its
 * configuration and its Data Storage set are non-volatile. */
typedef struct iol_master_adapter {
    iol_adapter stack;

    uint16_t (*port_configuration)(void *self, const iol_port_config *config);
    /* `status` comes zeroed. Its `layout` and `counters` are not looked at. */
    void (*port_status)(void *self, iol_port_status *status);
    /* Starts SMI_DeviceRead or SMI_DeviceWrite; the host's `transfer_done` ends it, at once or
     * later. Until then the request stays in place, and no other is started. */
    void (*transfer)(void *self, const iol_request *request);

    /* `valid` is the PQ bit of the PQI, which is never set for a digital input. */
    size_t (*pd_in)(void *self, uint8_t *inputs, bool *valid);
    uint16_t (*pd_out)(void *self, const uint8_t *outputs, size_t length, bool valid);
    size_t (*pd_readback_out)(void *self, uint8_t *outputs, bool *valid);
    size_t (*ds_to_par_serv)(void *self, uint8_t *set);
    uint16_t (*par_serv_to_ds)(void *self, const uint8_t *set, size_t length);
} iol_master_adapter;

/* A plug-in defines one of these, or both. */
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif
extern const iol_device_adapter iol_plugin_device;
extern const iol_master_adapter iol_plugin_master;
#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif
#endif
