#include "host/aml/walk.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/base/array.h"

static bool add(iol_aml_walk *walk, const char *path, iol_error *error) {
    const char **paths =
        iol_array_make_room(walk->paths, walk->count, &walk->capacity, sizeof *paths);
    if (!paths) {
        return iol_fail_memory(error);
    }
    walk->paths = paths;
    walk->paths[walk->count++] = path;
    return true;
}

static bool is_excluded(const iol_aml_walk *walk, const struct stat *folder) {
    struct stat excluded;
    return walk->excluded_folder && stat(walk->excluded_folder, &excluded) == 0 &&
           excluded.st_dev == folder->st_dev && excluded.st_ino == folder->st_ino;
}

static bool list_folder(iol_aml_walk *walk, const char *folder, iol_error *error);

static bool list_entry(iol_aml_walk *walk, const char *folder, const char *name, iol_error *error) {
    size_t size = strlen(folder) + strlen(name) + sizeof "/";
    char *path = iol_arena_alloc(&walk->arena, size, 1);
    if (!path) {
        return iol_fail_memory(error);
    }
    snprintf(path, size, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return is_excluded(walk, &status) ||
               (access(path, R_OK | X_OK) == 0 ? list_folder : add)(walk, path, error);
    }
    bool is_special = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    return is_special || !walk->wants(name) || add(walk, path, error);
}

static bool list_folder(iol_aml_walk *walk, const char *folder, iol_error *error) {
    DIR *stream = opendir(folder);
    if (!stream) {
        return iol_fail_input(error, "%s: %s", folder, strerror(errno));
    }
    bool listed = true;
    for (const struct dirent *entry = NULL; listed && (entry = readdir(stream)) != NULL;) {
        listed = entry->d_name[0] == '.' || list_entry(walk, folder, entry->d_name, error);
    }
    closedir(stream);
    return listed;
}

static int compare_paths(const void *one, const void *other) {
    return strverscmp(*(const char *const *)one, *(const char *const *)other);
}

bool iol_aml_walk_list(iol_aml_walk *walk, const char *path, iol_error *error) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && errno != ENOTDIR) { /* which "ZIP/NAME" gives */
        return iol_fail_input(error, "%s: %s", path, strerror(errno));
    }
    if (!(exists && S_ISDIR(status.st_mode) ? list_folder : add)(walk, path, error)) {
        return false;
    }
    if (walk->count > 1) {
        qsort(walk->paths, walk->count, sizeof *walk->paths, compare_paths);
    }
    return true;
}

void iol_aml_walk_free(iol_aml_walk *walk) {
    free(walk->paths);
    iol_arena_free(&walk->arena);
}
