/* The file that describes a bench: see docs/gateway.md. */
#ifndef IOLAB_HOST_GATEWAY_BENCH_FILE_H
#define IOLAB_HOST_GATEWAY_BENCH_FILE_H

#include <jansson.h>

#include "host/base/error.h"

#define IOL_FIRST_RACK_MASTER 101 /* so that the file's other masters do not move them */
#define IOL_DEFAULT_PORT_COUNT 8

/* Reads it, and checks all but the devices' and the services' own members. */
json_t *iol_bench_file_read(const char *path, iol_error *error);

/* Masters count from 1 in the order of the file. These give 0 or NULL where it says nothing. */
unsigned iol_bench_file_master_count(const json_t *bench);
unsigned iol_bench_file_port_count(const json_t *bench, unsigned master);

/* "device" or "configuration". */
json_t *iol_bench_file_member(const json_t *bench, unsigned master, unsigned port,
                              const char *name);

#endif
