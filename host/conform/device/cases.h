/* The sections of the device suite. */
#ifndef IOLAB_HOST_CONFORM_DEVICE_CASES_H
#define IOLAB_HOST_CONFORM_DEVICE_CASES_H

#include "host/conform/device/dtu.h"
#include "host/conform/suite.h"

#define IOL_SLOWEST_CYCLE IOL_CYCLE_TIME(IOL_MAX_CYCLE_TIME_US)
#define IOL_WORST_DEVICE_STATUS 4

extern const iol_section iol_device_cases_startup;
extern const iol_section iol_device_cases_preoperate;
extern const iol_section iol_device_cases_operate;
extern const iol_section iol_device_cases_isdu;
extern const iol_section iol_device_cases_events;
extern const iol_section iol_device_cases_data_storage;
extern const iol_section iol_device_cases_legacy;
extern const iol_section iol_device_cases_page;
extern const iol_section iol_device_cases_predefined;
extern const iol_section iol_device_cases_block;
extern const iol_section iol_device_cases_iodd;
extern const iol_section iol_device_cases_system;

#endif
