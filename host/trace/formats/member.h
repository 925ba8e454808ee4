/* A member of a zip archive, in pieces. zlib repeats a run octet by octet, and samples are nearly
 * all runs. libdeflate is several times as fast there, but takes only members that fit in memory.
 */
#ifndef IOLAB_HOST_TRACE_FORMATS_MEMBER_H
#define IOLAB_HOST_TRACE_FORMATS_MEMBER_H

#include <stdbool.h>
#include <zip.h>

#include <iolab/error.h>

#define IOL_MEMBER_MARGIN 64

/* Zeroed at the start. It serves one member after the other. */
typedef struct iol_member {
    zip_file_t *stream; /* of a large one */
    struct libdeflate_decompressor *inflater;
    char *packed, *buffer;
    size_t next, size; /* in the buffer, past its margin */
} iol_member;

/* The one before must have been read to its end. */
bool iol_member_open(iol_member *member, zip_t *zip, zip_uint64_t index, iol_error *error);

/* `*count` is 0 at the end, and before the first is opened. The piece lasts until the next call. A
 * margin in front of it may be written, and one behind it read. */
bool iol_member_read(iol_member *member, char **piece, size_t *count, iol_error *error);

void iol_member_free(iol_member *member);

#endif
