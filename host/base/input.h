/* A file, a pipe or memory, read once from the start, whose first octets can be looked at first. */
#ifndef IOLAB_HOST_BASE_INPUT_H
#define IOLAB_HOST_BASE_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <iolab/error.h>

#define IOL_INPUT_HEAD_SIZE 1024

typedef struct iol_input {
    char *name;
    FILE *stream;          /* NULL for memory */
    const uint8_t *memory; /* NULL for a file */
    uint64_t position;
    uint64_t size; /* 0 for a pipe */
    size_t head_size;
    uint8_t head[IOL_INPUT_HEAD_SIZE];
} iol_input;

/* "-" is standard input. Close it even if opening failed. */
bool iol_input_open(iol_input *input, const char *path, iol_error *error);
bool iol_input_open_memory(iol_input *input, const char *name, const void *content, size_t size,
                           iol_error *error);
void iol_input_close(iol_input *input);

/* `*count` is less than `size` only at the end. */
bool iol_input_read(iol_input *input, void *buffer, size_t size, size_t *count, iol_error *error);

bool iol_input_starts_with(const iol_input *input, const char *magic, size_t size);

/* "a zip archive", "a PDF document": for refusals. NULL if it is no binary kind that we know. */
const char *iol_input_kind(const iol_input *input);

#endif
