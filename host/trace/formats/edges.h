/* The channels of a logic analyzer. Their edges are held until one channel shows IO-Link, in either
 * polarity; from then on that one is decoded and the others are ignored. */
#ifndef IOLAB_HOST_TRACE_FORMATS_EDGES_H
#define IOLAB_HOST_TRACE_FORMATS_EDGES_H

#include "host/trace/formats/reader.h"

#define IOL_MAX_CHANNELS 64
#define IOL_NO_CHANNEL (-1)

typedef struct iol_edges iol_edges;

/* Sets the capture's `edges`. `sample_rate` is 0 if the file does not say. */
bool iol_edges_create(iol_capture *capture, uint64_t sample_rate, iol_error *error);

/* Sets `*index` to IOL_NO_CHANNEL if the user wants another, or if there are too many. */
bool iol_edges_declare(iol_edges *edges, const char *name, int *index, iol_error *error);

/* The channel's level from that time on, changed or not. The caller keeps times in order. */
void iol_edges_set(iol_edges *edges, int index, int64_t time_ns, bool high);

/* The channel that was found to be C/Q, or so far IOL_NO_CHANNEL. */
int iol_edges_chosen(const iol_edges *edges);

/* Fails if no channel had IO-Link. */
bool iol_edges_finish(iol_edges *edges, iol_error *error);

#endif
