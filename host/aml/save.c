/* Writing to disk. Plain AML needs the files that it links to beside it. */
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/aml/document.h"
#include "host/aml/text.h"

typedef enum occupant {
    VACANT,
    SAME_CONTENT,
    OTHER_CONTENT,
} occupant;

typedef struct placing {
    iol_arena arena;
    const char *aml_path;
    int folder_length;
    const char **links;
    const char **made; /* the path of each attachment that was written now, or NULL */
} placing;

static bool write_file(const char *path, const void *content, size_t size, iol_error *error) {
    iol_output output;
    if (!iol_output_open(&output, path, error)) {
        return false;
    }
    fwrite(content, 1, size, output.stream);
    return iol_output_commit(&output, error);
}

static occupant occupant_of(const char *path, const iol_aml_attachment *file) {
    struct stat status;
    if (lstat(path, &status) != 0) {
        return VACANT;
    }
    bool may_be =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) && (size_t)status.st_size == file->size;
    size_t size = 0;
    char *content = may_be ? iol_file_read(path, IOL_PACKAGE_MAX_SIZE, &size, NULL) : NULL;
    bool same = content && size == file->size && memcmp(content, file->content, size) == 0;
    free(content);
    return same ? SAME_CONTENT : OTHER_CONTENT;
}

static bool place(placing *state, const iol_aml_attachment *file, iol_error *error) {
    const char *name = file->stored_name;
    size_t size = (size_t)state->folder_length + strlen(name) + sizeof "-12345678";
    char *path = iol_arena_alloc(&state->arena, size, 1);
    if (!path) {
        return iol_fail_memory(error);
    }
    snprintf(path, size, "%.*s%s", state->folder_length, state->aml_path, name);
    occupant found = occupant_of(path, file);
    if (found == OTHER_CONTENT) {
        const char *suffix = iol_aml_suffix_of(name);
        snprintf(path, size, "%.*s%.*s-%08x%s", state->folder_length, state->aml_path,
                 (int)(suffix - name), name,
                 (unsigned)iol_aml_hash(IOL_AML_HASH_START, file->content, file->size), suffix);
        found = occupant_of(path, file);
    }
    if (found == OTHER_CONTENT) {
        return iol_fail(error, IOL_ERROR_SYSTEM, "cannot write %s: another file has that name",
                        path);
    }
    state->links[file->number] = path + state->folder_length;
    state->made[file->number] = found == VACANT ? path : NULL;
    return found == SAME_CONTENT || write_file(path, file->content, file->size, error);
}

static bool write_with_attachments(placing *state, const iol_aml_document *document,
                                   iol_output *output, iol_error *error) {
    /* A pipe or a device has nothing beside it. */
    bool has_folder = !output->is_direct;
    for (const iol_aml_attachment *file = document->attachments; file && has_folder;
         file = file->next) {
        if (!place(state, file, error)) {
            return false;
        }
    }
    size_t size = 0;
    char *text = iol_aml_write_caex(document, has_folder ? state->links : NULL, &size, error);
    if (!text) {
        return false;
    }
    fwrite(text, 1, size, output->stream);
    free(text);
    return iol_output_commit(output, error);
}

static bool save_plain(const iol_aml_document *document, const char *path, iol_error *error) {
    const char *slash = strrchr(path, '/');
    placing state = {.aml_path = path, .folder_length = slash ? (int)(slash + 1 - path) : 0};
    state.links = iol_arena_alloc(&state.arena, document->attachment_count, sizeof(char *));
    state.made = iol_arena_alloc(&state.arena, document->attachment_count, sizeof(char *));
    iol_output output = {0};
    bool saved = ((state.links && state.made) || iol_fail_memory(error)) &&
                 iol_output_open(&output, path, error) &&
                 write_with_attachments(&state, document, &output, error);
    iol_output_discard(&output);
    for (size_t i = 0; !saved && state.made && i < document->attachment_count; i++) {
        if (state.made[i]) {
            unlink(state.made[i]);
        }
    }
    iol_arena_free(&state.arena);
    return saved;
}

bool iol_aml_save(const iol_aml_document *document, const char *path, iol_error *error) {
    if (!iol_package_has_suffix(path, ".amlx")) {
        return save_plain(document, path, error);
    }
    size_t size = 0;
    void *package = iol_aml_to_package(document, &size, error);
    bool saved = package && write_file(path, package, size, error);
    free(package);
    return saved;
}
