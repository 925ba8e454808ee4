/* Where a case of the master suite is played: a test device, and the master port that it is plugged
 * into. Both are simulated, or both are real. The functions may end the trial. */
#ifndef IOLAB_HOST_CONFORM_MASTER_TARGET_H
#define IOLAB_HOST_CONFORM_MASTER_TARGET_H

#include <iolab/tester.h>

#include "host/conform/suite.h"

typedef struct iol_mtu iol_mtu;

/* What a target may be unable to show. */
typedef enum iol_facet {
    IOL_FACET_STATUS_LIST,  /* standing events, and a RevisionID that is not 1.0 or 1.1 */
    IOL_FACET_IDS,          /* in the latest status */
    IOL_FACET_INSTANCE,     /* of events */
    IOL_FACET_ERROR_CODE,   /* of the latest refusal */
    IOL_FACET_OUTPUTS_BACK, /* SMI_PDInOut */
    IOL_FACET_VALIDITY,     /* of the inputs that were last read */
    IOL_FACET_CHECKSUM,     /* of a Data Storage set */
    IOL_FACET_TRANSFER,     /* the latest, which was not even tried */
    IOL_FACET_EVENTS,
    IOL_FACET_END
} iol_facet;

/* Stands for a refusal whose code is hidden. */
#define IOL_SOME_ERROR 0xFFFF

typedef struct iol_pd_image {
    uint8_t octets[IOL_MAX_PD];
    size_t length;
    bool valid;
} iol_pd_image;

typedef struct iol_target {
    uint64_t poll_ns;
    bool is_tapped; /* the transcript fills itself */

    /* Makes `mtu->stage`, and says in `mtu->hidden` what cannot be seen. */
    void (*set_up)(iol_mtu *mtu, void *context);
    uint64_t (*now_ns)(iol_mtu *mtu);
    void (*wait)(iol_mtu *mtu, uint64_t duration_ns);

    /* The answer's octets last until the next call. */
    bool (*call_tester)(iol_mtu *mtu, const iol_tester_call *call, iol_tester_call *answer,
                        iol_error *error);

    /* The master's services. Results of 16 bits are iol_isdu_error. */
    uint16_t (*configure)(iol_mtu *mtu, const iol_port_config *config);
    iol_port_state (*state)(iol_mtu *mtu);
    void (*status)(iol_mtu *mtu, iol_port_status *status);
    uint16_t (*transfer)(iol_mtu *mtu, iol_request *request);
    void (*read_inputs)(iol_mtu *mtu, iol_pd_image *inputs);
    void (*read_outputs)(iol_mtu *mtu, iol_pd_image *outputs);
    uint16_t (*write_outputs)(iol_mtu *mtu, const iol_pd_image *outputs);
    void (*read_backup)(iol_mtu *mtu, iol_backup *backup);
    uint16_t (*write_backup)(iol_mtu *mtu, const iol_backup *backup);
    /* Gives those that are new to iol_eut_take_event(). */
    void (*fetch_events)(iol_mtu *mtu);
    void (*cycle_power)(iol_mtu *mtu);
} iol_target;

iol_conform_report *iol_master_suite_run(const iol_target *target, void *context, const char *name,
                                         const iol_conform_options *options, iol_error *error);

iol_conform_report *iol_conform_simulated_master(const iol_master_adapter *adapter,
                                                 const iol_conform_options *options,
                                                 iol_error *error);

iol_conform_report *iol_conform_real_master(const iol_conform_master_target *target,
                                            const iol_conform_options *options, iol_error *error);

extern const iol_master_adapter iol_conform_own_master;

#endif
