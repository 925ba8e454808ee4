/* The description, its language files and its pictures, under names that are safe anywhere. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/aml/document.h"

#define SAFE_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+-._"
#define MAX_STEM 180
#define NAME_SIZE 220

static const struct {
    const char *suffix;
    const char *type;
} picture_types[] = {
    {".png", "image/png"}, {".jpg", "image/jpeg"}, {".jpeg", "image/jpeg"},
    {".gif", "image/gif"}, {".bmp", "image/bmp"},  {".ico", "image/vnd.microsoft.icon"},
};

const char *iol_aml_suffix_of(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? dot : name + strlen(name);
}

static const char *picture_type(const char *name) {
    for (size_t i = 0; i < IOL_COUNT(picture_types); i++) {
        if (iol_package_has_suffix(name, picture_types[i].suffix)) {
            return picture_types[i].type;
        }
    }
    return NULL;
}

const char *iol_aml_media_type(const char *name) {
    const char *type = picture_type(name);
    return type ? type : "application/xml";
}

const iol_aml_attachment *iol_aml_attachment_named(const iol_aml_document *document,
                                                   const char *name) {
    const iol_aml_attachment *at = document->attachments;
    while (at && strcmp(at->name, name) != 0) {
        at = at->next;
    }
    return at;
}

static bool is_taken(const iol_aml_document *document, const char *stored_name) {
    const iol_aml_attachment *at = document->attachments;
    while (at && strcasecmp(at->stored_name, stored_name) != 0) {
        at = at->next;
    }
    return at != NULL;
}

static const char *stored_name_for(iol_aml_document *document, const char *name) {
    bool is_description = !document->attachments;
    bool keeps_suffix = iol_package_is_xml(name) || (!is_description && picture_type(name));
    const char *suffix = keeps_suffix ? iol_aml_suffix_of(name) : ".xml";
    size_t stem = keeps_suffix ? (size_t)(suffix - name) : strlen(name);
    stem = stem < MAX_STEM ? stem : MAX_STEM;

    char stored[NAME_SIZE] = "_";
    for (size_t i = 0; i < stem; i++) {
        bool safe = strchr(SAFE_CHARACTERS, name[i]) && (i > 0 || name[i] != '.');
        stored[i] = (char)(safe ? name[i] : '_');
    }
    stem = strlen(stored);
    snprintf(stored + stem, sizeof stored - stem, "%s", suffix);
    for (unsigned number = 2; is_taken(document, stored); number++) {
        snprintf(stored + stem, sizeof stored - stem, "-%u%s", number, suffix);
    }
    if (is_description && !(document->name = iol_arena_text(&document->arena, stored, stem))) {
        return NULL;
    }
    return iol_arena_text(&document->arena, stored, strlen(stored));
}

static char *read_content(const iol_package *package, const iol_package_file *file, size_t *size,
                          iol_error *error) {
    if (file != package->main) {
        return iol_package_read(package, file, size, error);
    }
    *size = package->main_size;
    char *copy = calloc(*size + 1, 1);
    if (!copy) {
        iol_fail_memory(error);
        return NULL;
    }
    return memcpy(copy, package->main_content, *size);
}

const iol_aml_attachment *iol_aml_attach(iol_aml_document *document, const iol_package *package,
                                         const iol_package_file *file, iol_error *error) {
    const iol_aml_attachment *known = iol_aml_attachment_named(document, file->name);
    if (known) {
        return known;
    }
    iol_aml_attachment *added = iol_arena_alloc(&document->arena, 1, sizeof *added);
    if (!added || !(added->stored_name = stored_name_for(document, file->name)) ||
        !(added->name = iol_arena_text(&document->arena, file->name, strlen(file->name)))) {
        iol_fail_memory(error);
        return NULL;
    }
    if (document->attached_size > IOL_AML_MAX_ATTACHED_SIZE) {
        iol_fail_input(error, "%s: the linked files are past the limit of %zu MB", file->path,
                       IOL_AML_MAX_ATTACHED_SIZE / IOL_MEGABYTE);
        return NULL;
    }
    added->content = read_content(package, file, &added->size, error);
    if (!added->content) {
        return NULL;
    }
    added->number = document->attachment_count++;
    document->attached_size += added->size;
    iol_aml_attachment **end = &document->attachments;
    while (*end) {
        end = &(*end)->next;
    }
    return *end = added;
}
