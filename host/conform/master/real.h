/* The parts of the target that is a real master, with a real test device on one of its ports. */
#ifndef IOLAB_HOST_CONFORM_MASTER_REAL_H
#define IOLAB_HOST_CONFORM_MASTER_REAL_H

#include <iolab/tester_client.h>

#include "host/conform/master/eut.h"
#include "host/conform/master/rest.h"

/* It lasts through all cases, and is each one's `mtu->stage`. */
typedef struct iol_real_stage {
    iol_client *tester;
    uint8_t tester_id;
    iol_call_result called;

    iol_rest_client *master;
    unsigned master_number;
    unsigned port_number;
    char *port_path;
    char *device_path;
    json_t *first_configuration; /* to put back */
    json_t *configuration;       /* that was last sent */
    json_t *event_log;           /* as it was last read */
    bool is_wiring_checked;
} iol_real_stage;

/* Releases `body`. Ends the run if no answer comes. */
iol_rest_answer iol_real_request(iol_mtu *mtu, const char *base, const char *path, json_t *body);

/* For iol_target. */
uint16_t iol_real_configure(iol_mtu *mtu, const iol_port_config *config);
iol_port_state iol_real_state(iol_mtu *mtu);
void iol_real_status(iol_mtu *mtu, iol_port_status *status);
uint16_t iol_real_transfer(iol_mtu *mtu, iol_request *request);
void iol_real_read_inputs(iol_mtu *mtu, iol_pd_image *inputs);
void iol_real_read_outputs(iol_mtu *mtu, iol_pd_image *outputs);
uint16_t iol_real_write_outputs(iol_mtu *mtu, const iol_pd_image *outputs);
void iol_real_read_backup(iol_mtu *mtu, iol_backup *backup);
uint16_t iol_real_write_backup(iol_mtu *mtu, const iol_backup *backup);
void iol_real_fetch_events(iol_mtu *mtu);

#endif
