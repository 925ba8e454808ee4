#ifndef IOLAB_HOST_CONTROL_TRACE_FILE_H
#define IOLAB_HOST_CONTROL_TRACE_FILE_H

#include <iolab/tester_client.h>

/* Writes a test device's trace as a capture, in the format that the path's ending names. */
bool iol_device_trace_save(const iol_device_trace *trace, const char *path, iol_error *error);

#endif
