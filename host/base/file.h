/* Reading a file whole, and writing one so that it appears whole or not at all. */
#ifndef IOLAB_HOST_BASE_FILE_H
#define IOLAB_HOST_BASE_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/types.h>

#include <iolab/error.h>

#define IOL_MEGABYTE ((size_t)1024 * 1024)

/* The content, with a NUL after it, for the caller to free. Pipes work too. Refuses more than
 * `limit` octets, which is a whole number of megabytes. */
char *iol_file_read(const char *path, size_t limit, size_t *size, iol_error *error);

/* Makes those folders on the way to a file that are missing. The path is as it was afterwards. */
bool iol_file_make_folders(char *path, mode_t mode, iol_error *error);

typedef struct iol_output {
    FILE *stream;
    char *path;
    char *draft_path; /* NULL while the draft has no name */
    bool is_direct;   /* a pipe, a device or standard output: there is no draft */
    bool
        is_durable; /* on the disk when committed: set where a file is replaced, or by the caller */
} iol_output;

/* Write to `stream` without checking, then commit or discard. */
bool iol_output_open(iol_output *output, const char *path, iol_error *error);

/* Finds out whether all was written, for files that belong together. Discards it if not. */
bool iol_output_flush(iol_output *output, iol_error *error);

/* Puts the file in place. If any write failed, what was at the path before stays. */
bool iol_output_commit(iol_output *output, iol_error *error);

/* Harmless on a zeroed or committed output. */
void iol_output_discard(iol_output *output);

#endif
