/* What `iolab backplane` runs: a rack with its simulated modules, real bus, ptys, TAPs and logs,
 * and a socket through which other processes work it. */
#ifndef IOLAB_HOST_BACKPLANE_STATION_H
#define IOLAB_HOST_BACKPLANE_STATION_H

#include <jansson.h>

#include <iolab/rack.h>

/* 0 is the default of each. */
typedef struct iol_station_options {
    const char
        *folder; /* for the registry, the log, the socket and links to ptys; made if need be */
    const char *modules; /* simulated: "12" digital ones, or "motor=3,serial" */
    uint32_t first_serial;
    const char *iodd; /* of a device for the first port of each simulated IO-Link master */
    bool baggage;
    const char *candump;
    uint64_t seed;
    iol_can_faults faults;
    uint32_t poll_period_ms;
    uint8_t missed_polls;

    /* At the wall clock's pace, with a socket and ptys. It needs a folder, and the rest need it. */
    bool is_live;
    const char *bus;
    bool taps;
    bool no_controller;

    /* Each line of the log, with its time. */
    void (*on_log)(bool is_fault, const char *line);
} iol_station_options;

typedef struct iol_station iol_station;

/* The options' texts must outlast it. */
iol_station *iol_station_create(const iol_station_options *options, iol_error *error);
void iol_station_destroy(iol_station *station);

/* A live one may run for IOL_NEVER, until it is stopped, which is safe from a signal handler. */
bool iol_station_run(iol_station *station, uint64_t duration_ns, iol_error *error);
void iol_station_stop(iol_station *station);

/* Its modules, its bus and its baggage line. NULL when memory runs out. */
json_t *iol_station_report(const iol_station *station);

/* Has the live station of that folder carry out a command of requests.c. */
json_t *iol_station_ask(const char *folder, const char *command, const char *const *operands,
                        size_t count, iol_error *error);

#endif
