#include "host/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/base/error.h"

#define FIRST_CAPACITY ((size_t)64 * 1024)
#define DRAFT_NAME_TRIES 100
#define HANDLE_SIZE 32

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

bool iol_file_make_folders(char *path, mode_t mode, iol_error *error) {
    bool made = true;
    for (char *slash = path; made && (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        made = mkdir(path, mode) == 0 || errno == EEXIST ||
               iol_fail(error, IOL_ERROR_SYSTEM, "cannot make %s: %s", path, strerror(errno));
        *slash = '/';
    }
    return made;
}

/* ---- Writing. A draft has no name until it is complete, so that it goes with the process, however
 * that ends. Only file systems without such files, as FAT and NFS, see a ".part" meanwhile. ---- */

static bool fail_writing(iol_output *output, const char *path, iol_error *error) {
    iol_error_set(error, IOL_ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    iol_output_discard(output);
    return false;
}

static int open_folder_of(const char *path, int flags) {
    char *copy = strdup(path);
    int descriptor = copy ? open(dirname(copy), flags | O_CLOEXEC, DEFFILEMODE) : -1;
    free(copy);
    return descriptor;
}

static FILE *stream_of(int descriptor) {
    FILE *stream = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    if (!stream && descriptor >= 0) {
        close(descriptor);
    }
    return stream;
}

static const char *handle_of(int descriptor, char handle[HANDLE_SIZE]) {
    snprintf(handle, HANDLE_SIZE, "/proc/self/fd/%d", descriptor);
    return handle;
}

/* Names the draft that is open, or else creates one. */
static bool name_draft(iol_output *output) {
    const char *slash = strrchr(output->path, '/');
    int folder_length = slash ? (int)(slash + 1 - output->path) : 0;
    for (int attempt = 0; attempt < DRAFT_NAME_TRIES; attempt++) {
        char *name = NULL;
        char handle[HANDLE_SIZE];
        if (asprintf(&name, "%.*siolab-%ld-%d.part", folder_length, output->path, (long)getpid(),
                     attempt) < 0) {
            return false;
        }
        if (output->stream ? linkat(AT_FDCWD, handle_of(fileno(output->stream), handle), AT_FDCWD,
                                    name, AT_SYMLINK_FOLLOW) == 0
                           : (output->stream = fopen(name, "wbxe")) != NULL) {
            output->draft_path = name;
            return true;
        }
        free(name);
        if (errno != EEXIST) {
            return false;
        }
    }
    return false;
}

static bool open_draft(iol_output *output) {
    char handle[HANDLE_SIZE];
    int descriptor = open_folder_of(output->path, O_TMPFILE | O_WRONLY);
    if (descriptor >= 0 && access(handle_of(descriptor, handle), F_OK) == 0) {
        return (output->stream = stream_of(descriptor)) != NULL;
    }
    if (descriptor >= 0) {
        close(descriptor);
    }
    return name_draft(output);
}

/* With `> log` or `>> log`, /dev/stdout is a file that others write to as well. */
static int standard_descriptor_of(const struct stat *file) {
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat status;
        if (fstat(descriptor, &status) == 0 && status.st_dev == file->st_dev &&
            status.st_ino == file->st_ino) {
            return descriptor;
        }
    }
    return -1;
}

static bool open_directly(iol_output *output, const char *path, int standard) {
    output->is_direct = true;
    if (!(output->path = strdup(path))) {
        return false;
    }
    output->stream =
        standard < 0 ? fopen(path, "wbe") : stream_of(fcntl(standard, F_DUPFD_CLOEXEC, 0));
    return output->stream != NULL;
}

/* As writing in place would, this follows a link, respects write protection, and keeps the file's
 * mode and, where we may, its owner. */
static bool open_replacement(iol_output *output, const char *path, const struct stat *old) {
    output->is_durable = true;
    if (faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0 ||
        !(output->path = realpath(path, NULL)) || !open_draft(output)) {
        return false;
    }
    int draft = fileno(output->stream);
    bool has_owner = fchown(draft, old->st_uid, old->st_gid) == 0;
    return fchmod(draft, old->st_mode & (has_owner ? ALLPERMS : ACCESSPERMS)) == 0;
}

static bool open_output(iol_output *output, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno == ENOENT && *path != '\0' && (output->path = strdup(path)) &&
               open_draft(output);
    }
    int standard = standard_descriptor_of(&status);
    return standard < 0 && S_ISREG(status.st_mode) ? open_replacement(output, path, &status)
                                                   : open_directly(output, path, standard);
}

bool iol_output_open(iol_output *output, const char *path, iol_error *error) {
    *output = (iol_output){0};
    return open_output(output, path) || fail_writing(output, path, error);
}

bool iol_output_flush(iol_output *output, iol_error *error) {
    bool syncs = output->is_durable && !output->is_direct;
    return (fflush(output->stream) == 0 && !ferror(output->stream) &&
            (!syncs || fsync(fileno(output->stream)) == 0)) ||
           fail_writing(output, output->path, error);
}

static bool put_in_place(iol_output *output) {
    bool is_whole = output->is_direct || output->draft_path || name_draft(output);
    is_whole &= fclose(output->stream) == 0;
    output->stream = NULL;
    return is_whole && (output->is_direct || rename(output->draft_path, output->path) == 0);
}

/* Makes the renaming last through a power loss, where the file system can. */
static void sync_folder_of(const char *path) {
    int folder = open_folder_of(path, O_RDONLY | O_DIRECTORY);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool iol_output_commit(iol_output *output, iol_error *error) {
    if (!iol_output_flush(output, error)) {
        return false;
    }
    /* No signal may end the program while the draft has a name. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool is_placed = put_in_place(output) || fail_writing(output, output->path, error);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (!is_placed) {
        return false;
    }
    if (output->is_durable) {
        sync_folder_of(output->path);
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
