/* The sections of the Test Specification's clause 9. Each case begins with the test device in its
 * standard state, and the port deactivated. */
#ifndef IOLAB_HOST_CONFORM_MASTER_CASES_H
#define IOLAB_HOST_CONFORM_MASTER_CASES_H

#include "host/conform/master/eut.h"

extern const iol_section iol_master_cases_timings;
extern const iol_section iol_master_cases_process_data;
extern const iol_section iol_master_cases_on_request_data;
extern const iol_section iol_master_cases_startup;
extern const iol_section iol_master_cases_preoperate;
extern const iol_section iol_master_cases_operate;
extern const iol_section iol_master_cases_fallback;
extern const iol_section iol_master_cases_retry;
extern const iol_section iol_master_cases_isdu_errors;
extern const iol_section iol_master_cases_derived_errors;
extern const iol_section iol_master_cases_isdu_limits;
extern const iol_section iol_master_cases_events;
extern const iol_section iol_master_cases_data_storage;
extern const iol_section iol_master_cases_legacy;

/* Expects that the log has a startup as revision 1.0 prescribes it. */
void iol_expect_legacy_startup(iol_mtu *mtu);

#endif
