/* Each zip becomes a folder, so that files of the same name from different vendors stay apart. */
#include "host/aml/batch.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "host/aml/document.h"
#include "host/aml/walk.h"
#include "host/base/file.h"

#define TARGET_BUCKETS 4096

typedef struct batch {
    iol_aml_converter *converter;
    const char *target_folder;
    const char *suffix;
    iol_aml_progress *progress;
    void *user;
    bool stopped;
    size_t file_number;
    size_t file_count;
    xmlHashTable *targets;
    /* Below the target folder, for the file at hand; ends in "/" unless it is empty. */
    char subfolder[PATH_MAX];
} batch;

static bool is_wanted(const char *name) {
    return iol_package_is_xml(name) || iol_package_has_suffix(name, ".zip");
}

static void report(batch *state, const char *source, const char *target, const iol_error *error) {
    iol_aml_step step = {state->file_number, state->file_count, source, target, error};
    state->stopped |= state->progress && !state->progress(state->user, &step);
}

static bool name_target(batch *state, const char *name, char path[PATH_MAX], iol_error *error) {
    const char *folder = state->target_folder;
    const char *slash = folder[0] == '\0' || iol_package_has_suffix(folder, "/") ? "" : "/";
    char mark[sizeof "-4294967295"] = "";
    for (unsigned number = 2;; number++) {
        if (snprintf(path, PATH_MAX, "%s%s%s%s%s%s", folder, slash, state->subfolder, name, mark,
                     state->suffix) >= PATH_MAX) {
            return iol_fail_input(error, "%s: %s", folder, strerror(ENAMETOOLONG));
        }
        if (!xmlHashLookup(state->targets, BAD_CAST path)) {
            return xmlHashAddEntry(state->targets, BAD_CAST path, state) == 0 ||
                   iol_fail_memory(error);
        }
        snprintf(mark, sizeof mark, "-%u", number);
    }
}

static void convert_main(batch *state, const iol_package *package) {
    const char *source = package->main->path;
    iol_error error;
    iol_xml xml;
    if (!iol_xml_parse(&xml, source, package->main_content, package->main_size, &error)) {
        report(state, source, NULL, &error);
        return;
    }
    bool is_description = iol_aml_rules_for(state->converter->rules, xml.root) != NULL;
    iol_aml_document *document =
        is_description ? iol_aml_convert_parsed(state->converter, package, &xml, &error) : NULL;
    iol_xml_free(&xml);
    char target[PATH_MAX];
    bool saved = document && name_target(state, document->name, target, &error) &&
                 iol_file_make_folders(target, ACCESSPERMS, &error) &&
                 iol_aml_save(document, target, &error);
    iol_aml_free_document(document);
    report(state, source, saved ? target : NULL, is_description && !saved ? &error : NULL);
}

static void convert_members(batch *state, iol_package *package) {
    for (const iol_package_file *file = package->files; file && !state->stopped;
         file = file->next) {
        iol_error error;
        if (iol_package_has_suffix(file->name, ".zip")) {
            iol_fail_input(&error, "%s: a zip in a zip; unpack the outer one", file->path);
            report(state, file->path, NULL, &error);
        } else if (!iol_package_is_xml(file->name)) {
            continue;
        } else if (iol_package_select(package, file, &error)) {
            convert_main(state, package);
        } else {
            report(state, file->path, NULL, &error);
        }
    }
}

/* `relative` is its path below the folder that is being converted, or "" for a file named alone. */
static void convert_file(batch *state, const char *path, const char *relative) {
    const char *slash = strrchr(relative, '/');
    const char *name = slash ? slash + 1 : relative;
    iol_package package;
    iol_error error;
    if (!iol_package_open(&package, path, NULL, &error)) {
        report(state, path, NULL, &error);
    } else if (package.main) {
        snprintf(state->subfolder, PATH_MAX, "%.*s", (int)(name - relative), relative);
        convert_main(state, &package);
    } else {
        int length = (int)(iol_aml_suffix_of(name) - relative);
        snprintf(state->subfolder, PATH_MAX, "%.*s%s", length, relative, length > 0 ? "/" : "");
        convert_members(state, &package);
    }
    iol_package_close(&package);
}

bool iol_aml_convert_all(iol_aml_converter *converter, const char *path, const char *target_folder,
                         const char *suffix, iol_aml_progress *progress, void *user,
                         iol_error *error) {
    batch state = {converter, target_folder, suffix,
                   progress,  user,          .targets = xmlHashCreate(TARGET_BUCKETS)};
    iol_aml_walk walk = {.wants = is_wanted, .excluded_folder = target_folder};
    bool listed = state.targets ? iol_aml_walk_list(&walk, path, error) : iol_fail_memory(error);
    state.file_count = walk.count;
    for (size_t i = 0; listed && !state.stopped && i < walk.count; i++) {
        const char *relative = walk.paths[i] + strlen(path);
        state.file_number = i + 1;
        convert_file(&state, walk.paths[i], relative + (*relative == '/'));
    }
    iol_aml_walk_free(&walk);
    xmlHashFree(state.targets, NULL);
    return listed;
}
