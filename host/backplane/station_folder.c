#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/backplane/station_parts.h"
#include "host/base/file.h"

#define LOG_NAME "rack.log"
#define OLDER_LOG_NAME LOG_NAME ".1"
#define LOG_LIMIT (4 * IOL_MEGABYTE)

static bool fail_at(const char *path, iol_error *error) {
    return iol_fail(error, IOL_ERROR_SYSTEM, "%s: %s", path, strerror(errno));
}

static bool join(char **path, const char *folder, const char *name, iol_error *error) {
    if (asprintf(path, "%s/%s", folder, name) < 0) {
        *path = NULL;
        return iol_fail_memory(error);
    }
    return true;
}

static bool make_folders(char *path, iol_error *error) {
    return iol_file_make_folders(path, S_IRWXU, error) &&
           (mkdir(path, S_IRWXU) == 0 || errno == EEXIST || fail_at(path, error));
}

/* Those of a station that was killed may by now lead to somebody's terminal. */
static void remove_old_links(const char *path) {
    static const char ptys[] = "/dev/pts/";
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        char target[sizeof ptys] = "";
        if (readlinkat(dirfd(folder), entry->d_name, target, sizeof target - 1) > 0 &&
            strcmp(target, ptys) == 0) {
            unlinkat(dirfd(folder), entry->d_name, 0);
        }
    }
    if (folder) {
        closedir(folder);
    }
}

bool iol_station_folder_open(iol_station_folder *folder, const char *path, iol_error *error) {
    if (*path == '\0') {
        return iol_fail_input(error, "the folder has no name");
    }
    if (!join(&folder->registry, path, "registry.json", error) ||
        !join(&folder->ports, path, "ports", error) || !join(&folder->log, path, LOG_NAME, error) ||
        !make_folders(folder->ports, error)) {
        return false;
    }
    if ((folder->descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0) {
        return fail_at(path, error);
    }
    if (flock(folder->descriptor, LOCK_EX | LOCK_NB) != 0) {
        return iol_fail(error, IOL_ERROR_SYSTEM, "%s: another rack is using it", path);
    }
    remove_old_links(folder->ports);
    return true;
}

void iol_station_folder_close(iol_station_folder *folder) {
    if (folder->descriptor >= 0) {
        close(folder->descriptor);
    }
    free(folder->registry);
    free(folder->ports);
    free(folder->log);
}

bool iol_station_folder_log(const iol_station_folder *folder, const char *line, iol_error *error) {
    struct stat status;
    if (stat(folder->log, &status) == 0 && (size_t)status.st_size > LOG_LIMIT) {
        (void)renameat(folder->descriptor, LOG_NAME, folder->descriptor, OLDER_LOG_NAME);
    }
    FILE *stream = fopen(folder->log, "ae");
    if (!stream) {
        return fail_at(folder->log, error);
    }
    fprintf(stream, "%s\n", line);
    return fclose(stream) == 0 || fail_at(folder->log, error);
}
