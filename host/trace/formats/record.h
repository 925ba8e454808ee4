/* What is one line of a .txt trace and one packet of a pcapng: the octets of an M-sequence, or any
 * other single item. */
#ifndef IOLAB_HOST_TRACE_FORMATS_RECORD_H
#define IOLAB_HOST_TRACE_FORMATS_RECORD_H

#define IOL_RECORD_ITEMS 255

/* The first line of a .txt trace is this and the version. */
#define IOL_TEXT_SIGNATURE "# iolab trace "
#define IOL_TEXT_VERSION 1

#endif
