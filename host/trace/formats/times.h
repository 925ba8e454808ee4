/* Times as captures write them. */
#ifndef IOLAB_HOST_TRACE_FORMATS_TIMES_H
#define IOLAB_HOST_TRACE_FORMATS_TIMES_H

#include <iolab/link.h>

#define IOL_SECONDS_SHIFT 9 /* from seconds to nanoseconds, as a power of ten */
#define IOL_NS_PER_SECOND INT64_C(1000000000)

/* Past any clock's reading, and differences and small sums of times still fit 64 bits. */
#define IOL_LATEST_NS (INT64_C(4000000000) * IOL_NS_PER_SECOND)

typedef struct iol_time {
    int64_t ns;
    int last_place; /* of the digits as written, as a power of ten of nanoseconds */
    bool of_day;    /* a time of day, with or without a date */
} iol_time;

/* Reads a number whose unit is 10^shift ns unless one follows it, "07:43:57.0847", or the same
 * after a date. Returns what follows, or NULL. */
const char *iol_time_read(const char *text, int shift, iol_time *time);

/* Counts times of day from the first, across midnight. Zeroed at the start. */
typedef struct iol_timeline {
    bool started;
    int64_t origin_ns, last_ns;
} iol_timeline;

int64_t iol_timeline_place(iol_timeline *timeline, iol_time time);

/* The period of the clock that these times were sampled with, as far as they show it. */
uint32_t iol_time_resolution(const int64_t *times_ns, size_t count);

/* Samples a second, from "24 MHz" or "500000". 0 if it is none. */
uint64_t iol_sample_rate_read(const char *text);

/* Saturates at IOL_LATEST_NS. */
int64_t iol_sample_time_ns(uint64_t sample, uint64_t rate);

int64_t iol_octet_time_ns(iol_rate rate);

#endif
