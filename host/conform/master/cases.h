/* The sections of the Test Specification's clause 9. Each case begins with the test device in its
 * standard state, and the port deactivated. */
#ifndef IOLAB_HOST_CONFORM_MASTER_CASES_H
#define IOLAB_HOST_CONFORM_MASTER_CASES_H

#include "host/conform/master/eut.h"

extern const iol_section iol_master_timings;
extern const iol_section iol_master_process_data;
extern const iol_section iol_master_on_request_data;
extern const iol_section iol_master_startup;
extern const iol_section iol_master_preoperate;
extern const iol_section iol_master_operate;
extern const iol_section iol_master_fallback;
extern const iol_section iol_master_retry;
extern const iol_section iol_master_isdu_errors;
extern const iol_section iol_master_derived_errors;
extern const iol_section iol_master_isdu_limits;
extern const iol_section iol_master_events;
extern const iol_section iol_master_data_storage;
extern const iol_section iol_master_legacy;

/* Expects that the log has a startup as revision 1.0 prescribes it. */
void iol_expect_legacy_startup(iol_mtu *mtu);

#endif
