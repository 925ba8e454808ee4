/* What the user of a pty has set its line to. Linux keeps no other data bits or parity than 8N. */
#ifndef IOLAB_HOST_OS_PTY_LINE_H
#define IOLAB_HOST_OS_PTY_LINE_H

#include "host/os/stream.h"

typedef struct iol_pty_line {
    int32_t rate;
    int32_t stop_bits;
} iol_pty_line;

bool iol_pty_get_line(const iol_stream *pty, iol_pty_line *line);
bool iol_pty_set_line(const iol_stream *pty, iol_pty_line line);

#endif
