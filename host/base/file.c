#include "host/base/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/base/error.h"

#define FIRST_CAPACITY ((size_t)64 * 1024)
#define DRAFT_NAME_TRIES 100

static bool fail_too_large(const char *path, size_t limit, iol_error *error) {
    return iol_fail_input(error, "%s: larger than the limit of %zu MB", path, limit / IOL_MEGABYTE);
}

static bool read_stream(FILE *stream, const char *path, size_t limit, char **content, size_t *size,
                        iol_error *error) {
    struct stat status;
    size_t capacity = FIRST_CAPACITY;
    if (fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode)) {
        if ((size_t)status.st_size > limit) {
            return fail_too_large(path, limit, error);
        }
        capacity = (size_t)status.st_size + 1;
    }
    for (*size = 0;; capacity = capacity > limit / 2 ? limit + 1 : capacity * 2) {
        char *grown = realloc(*content, capacity);
        if (!grown) {
            return iol_fail_memory(error);
        }
        *content = grown;
        *size += fread(grown + *size, 1, capacity - *size, stream);
        if (ferror(stream)) {
            return iol_fail_input(error, "%s: %s", path, strerror(errno));
        }
        if (*size > limit) {
            return fail_too_large(path, limit, error);
        }
        if (*size < capacity) {
            grown[*size] = '\0';
            return true;
        }
    }
}

char *iol_file_read(const char *path, size_t limit, size_t *size, iol_error *error) {
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        iol_error_set(error, errno == ENOMEM ? IOL_ERROR_SYSTEM : IOL_ERROR_INPUT, "%s: %s", path,
                      strerror(errno));
        return NULL;
    }
    char *content = NULL;
    if (!read_stream(stream, path, limit, &content, size, error)) {
        free(content);
        content = NULL;
    }
    fclose(stream);
    return content;
}

static bool fail_writing(iol_output *output, const char *path, iol_error *error) {
    iol_error_set(error, IOL_ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    iol_output_discard(output);
    return false;
}

static void open_draft(iol_output *output) {
    for (int attempt = 0; attempt < DRAFT_NAME_TRIES; attempt++) {
        char *name = NULL;
        if (asprintf(&name, "%s.%ld-%d.part", output->path, (long)getpid(), attempt) < 0) {
            return;
        }
        output->stream = fopen(name, "wbxe");
        if (output->stream) {
            output->draft_path = name;
            return;
        }
        free(name);
        if (errno != EEXIST) {
            return;
        }
    }
}

bool iol_output_open(iol_output *output, const char *path, iol_error *error) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    bool replaces = exists && S_ISREG(status.st_mode);
    /* Replacing the target of a link, not the link, is what writing in place would do. */
    *output = (iol_output){.path = replaces ? realpath(path, NULL) : strdup(path)};
    if (output->path && exists && !replaces) {
        output->stream = fopen(path, "wbe");
    } else if (output->path) {
        open_draft(output);
    }
    if (!output->stream || (replaces && fchmod(fileno(output->stream), status.st_mode) != 0)) {
        return fail_writing(output, path, error);
    }
    return true;
}

bool iol_output_commit(iol_output *output, iol_error *error) {
    bool written = fflush(output->stream) == 0 && !ferror(output->stream);
    written &= fclose(output->stream) == 0;
    output->stream = NULL;
    if (!written || (output->draft_path && rename(output->draft_path, output->path) != 0)) {
        return fail_writing(output, output->path, error);
    }
    free(output->draft_path);
    free(output->path);
    *output = (iol_output){0};
    return true;
}

void iol_output_discard(iol_output *output) {
    if (output->stream) {
        fclose(output->stream);
    }
    if (output->draft_path) {
        unlink(output->draft_path);
    }
    free(output->draft_path);
    free(output->path);
    *output = (iol_output){0};
}
