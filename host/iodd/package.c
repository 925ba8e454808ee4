#include "host/iodd/package.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <zip.h>

#define SUBFOLDER_LEVELS 2
#define XML_SUFFIX ".xml"
#define GSDML_INFIX "-Text"
#define LANGUAGE_FOLDER "xx/"

bool iol_package_has_suffix(const char *name, const char *suffix) {
    size_t length = strlen(name);
    return length >= strlen(suffix) && strcasecmp(name + length - strlen(suffix), suffix) == 0;
}

static bool has_any_suffix(const char *name, const char *const *suffixes) {
    while (*suffixes && !iol_package_has_suffix(name, *suffixes)) {
        suffixes++;
    }
    return *suffixes != NULL;
}

static bool is_picture(const char *name) {
    static const char *const suffixes[] = {".png", ".jpg", ".jpeg", ".gif", ".bmp", ".ico", NULL};
    return has_any_suffix(name, suffixes);
}

bool iol_package_is_xml(const char *name) {
    static const char *const suffixes[] = {XML_SUFFIX, ".cspp", ".xdd", ".xdc", NULL};
    return has_any_suffix(name, suffixes);
}

static bool is_of_use(const char *name) {
    return is_picture(name) || iol_package_is_xml(name) || iol_package_has_suffix(name, ".zip");
}

static char *join(iol_package *package, const char *folder, const char *name) {
    size_t size = strlen(folder) + strlen(name) + 2;
    char *path = iol_arena_alloc(&package->arena, size, 1);
    if (path) {
        bool ready = folder[0] == '\0' || iol_package_has_suffix(folder, "/");
        snprintf(path, size, "%s%s%s", folder, ready ? "" : "/", name);
    }
    return path;
}

static const char *last_part(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool fail_too_many(const iol_package *package, iol_error *error) {
    return iol_fail_input(error, "%s: more files than the limit of %d", package->path,
                          IOL_PACKAGE_MAX_FILES);
}

/* Keeps the list by path, so that nothing depends on the order of a folder. */
static iol_package_file *add_file(iol_package *package, const char *path, iol_error *error) {
    if (++package->file_count > IOL_PACKAGE_MAX_FILES) {
        fail_too_many(package, error);
        return NULL;
    }
    iol_package_file *file = path ? iol_arena_alloc(&package->arena, 1, sizeof *file) : NULL;
    if (!file) {
        iol_fail_memory(error);
        return NULL;
    }
    iol_package_file **place = &package->files;
    while (*place && strcmp((*place)->path, path) < 0) {
        place = &(*place)->next;
    }
    *file = (iol_package_file){.next = *place, .path = path, .name = last_part(path)};
    *place = file;
    return file;
}

/* ---- Folders ---- */

static bool has_xml(const iol_package *package) {
    const iol_package_file *file = package->files;
    while (file && !iol_package_is_xml(file->name)) {
        file = file->next;
    }
    return file != NULL;
}

/* Beside a main file, only its languages and pictures matter; the folder may hold anything. */
static bool is_wanted(const iol_package *package, const iol_package_file *file) {
    char language[3];
    if (!package->main) {
        return is_of_use(file->name);
    }
    return package->file_count < IOL_PACKAGE_MAX_FILES &&
           (is_picture(file->name) || iol_package_language(package, file, language));
}

static bool is_beside_main(const iol_package *package, const iol_package_file *file);

/* GSDML's language files may be in folders named for their language. */
static bool may_hold_language(const iol_package *package, const char *name) {
    return package->main && strcasestr(package->main->name, "GSDML") &&
           strlen(name) + 1 == strlen(LANGUAGE_FOLDER);
}

static bool list_folder(iol_package *package, const char *folder, unsigned levels,
                        iol_error *error);

static bool list_entry(iol_package *package, const char *path, unsigned levels, iol_error *error) {
    struct stat own;
    struct stat target;
    if (!path) {
        return iol_fail_memory(error);
    }
    if (lstat(path, &own) != 0 || stat(path, &target) != 0) {
        return true;
    }
    if (S_ISDIR(own.st_mode) && levels > 0) {
        return list_folder(package, path, levels - 1, error);
    }
    iol_package_file candidate = {.path = path, .name = last_part(path)};
    if (S_ISDIR(own.st_mode) && may_hold_language(package, candidate.name) &&
        is_beside_main(package, &candidate)) {
        return list_folder(package, path, 0, error);
    }
    if (!S_ISREG(target.st_mode) || !is_wanted(package, &candidate)) {
        return true;
    }
    iol_package_file *file = add_file(package, path, error);
    if (file) {
        file->is_link = S_ISLNK(own.st_mode);
    }
    return file != NULL;
}

static bool list_folder(iol_package *package, const char *folder, unsigned levels,
                        iol_error *error) {
    DIR *stream = opendir(folder[0] == '\0' ? "." : folder);
    if (!stream) {
        return package->main || iol_fail_input(error, "%s: %s", folder, strerror(errno));
    }
    bool listed = true;
    for (const struct dirent *entry = NULL; listed && (entry = readdir(stream)) != NULL;) {
        if (entry->d_name[0] != '.' &&
            (levels > 0 || is_of_use(entry->d_name) || may_hold_language(package, entry->d_name))) {
            listed = list_entry(package, join(package, folder, entry->d_name), levels, error);
        }
    }
    closedir(stream);
    return listed;
}

static bool open_folder(iol_package *package, iol_xml *xml, iol_error *error) {
    if (!list_folder(package, package->path, 0, error)) {
        return false;
    }
    if (!has_xml(package)) {
        package->files = NULL;
        package->file_count = 0;
        if (!list_folder(package, package->path, SUBFOLDER_LEVELS, error)) {
            return false;
        }
    }
    return !xml || iol_package_choose(package, xml, error);
}

/* ---- Zips ---- */

static bool is_zip(const char *content, size_t size) {
    return size >= 4 && (memcmp(content, "PK\3\4", 4) == 0 || memcmp(content, "PK\5\6", 4) == 0);
}

static bool fail_zip(const char *path, zip_error_t *cause, iol_error *error) {
    int code = zip_error_code_zip(cause);
    if (code == ZIP_ER_MEMORY) {
        return iol_fail_memory(error);
    }
    return iol_fail_input(error, "%s: cannot unpack: %s", path,
                          code == ZIP_ER_NOZIP ? "the zip is cut off or damaged"
                                               : zip_error_strerror(cause));
}

/* A handle for each use, since threads may share the package. */
static zip_t *open_archive(const iol_package *package, iol_error *error) {
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *source = zip_source_buffer_create(package->zip, package->zip_size, 0, &cause);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, &cause) : NULL;
    if (!archive) {
        zip_source_free(source);
        fail_zip(package->path, &cause, error);
    }
    zip_error_fini(&cause);
    return archive;
}

static bool list_member(iol_package *package, const char *name, uint64_t index, iol_error *error) {
    if (!name || !is_of_use(name) || last_part(name)[0] == '.') {
        return true;
    }
    char *path = join(package, package->path, name);
    for (char *at = path; at && (at = strchr(at, '\\')) != NULL;) {
        *at = '/'; /* some Windows tools write these */
    }
    iol_package_file *file = add_file(package, path, error);
    if (file) {
        file->zip_index = index;
    }
    return file != NULL;
}

static bool list_zip(iol_package *package, iol_error *error) {
    zip_t *archive = open_archive(package, error);
    if (!archive) {
        return false;
    }
    uint64_t count = (uint64_t)zip_get_num_entries(archive, 0);
    bool listed = count <= IOL_PACKAGE_MAX_FILES || fail_too_many(package, error);
    for (uint64_t i = 0; listed && i < count; i++) {
        listed = list_member(package, zip_get_name(archive, i, 0), i, error);
    }
    zip_discard(archive);
    return listed;
}

static bool unpack(zip_t *archive, const iol_package_file *file, char **content, size_t *size,
                   iol_error *error) {
    zip_stat_t status;
    if (zip_stat_index(archive, file->zip_index, 0, &status) != 0) {
        return fail_zip(file->path, zip_get_error(archive), error);
    }
    if (status.size > IOL_PACKAGE_MAX_SIZE) {
        return iol_fail_input(error, "%s: larger than the limit of %zu MB unpacked", file->path,
                              IOL_PACKAGE_MAX_SIZE / IOL_MEGABYTE);
    }
    *size = (size_t)status.size;
    *content = calloc(*size + 2, 1);
    if (!*content) {
        return iol_fail_memory(error);
    }
    zip_file_t *member = zip_fopen_index(archive, file->zip_index, 0);
    if (!member) {
        return fail_zip(file->path, zip_get_error(archive), error);
    }
    /* Reading past the end makes libzip check the CRC, and shows a size that lies. */
    bool whole = zip_fread(member, *content, *size) == (zip_int64_t)*size &&
                 zip_fread(member, *content + *size, 1) == 0;
    zip_fclose(member);
    return whole || iol_fail_input(error, "%s: cannot unpack: the zip is damaged", file->path);
}

char *iol_package_read(const iol_package *package, const iol_package_file *file, size_t *size,
                       iol_error *error) {
    if (!package->zip) {
        return iol_file_read(file->path, IOL_PACKAGE_MAX_SIZE, size, error);
    }
    zip_t *archive = open_archive(package, error);
    if (!archive) {
        return NULL;
    }
    char *content = NULL;
    if (!unpack(archive, file, &content, size, error)) {
        free(content);
        content = NULL;
    }
    zip_discard(archive);
    return content;
}

/* ---- Opening ---- */

static bool parse_main(iol_package *package, iol_xml *xml, iol_error *error) {
    return !xml || iol_xml_parse(xml, package->main->path, package->main_content,
                                 package->main_size, error);
}

bool iol_package_select(iol_package *package, const iol_package_file *file, iol_error *error) {
    free(package->main_content);
    package->main = file;
    package->main_content = iol_package_read(package, file, &package->main_size, error);
    return package->main_content != NULL;
}

static bool open_member(iol_package *package, const char *path, iol_xml *xml, iol_error *error) {
    for (const iol_package_file *file = package->files; file; file = file->next) {
        if (strcmp(file->path, path) == 0) {
            return iol_package_select(package, file, error) && parse_main(package, xml, error);
        }
    }
    return iol_fail_input(error, "%s: no such file in the zip", path);
}

/* Takes the content over. `member` is the path of a file in the zip, or NULL. */
static bool open_content(iol_package *package, char *content, size_t size, const char *member,
                         iol_xml *xml, iol_error *error) {
    if (member || is_zip(content, size)) {
        package->zip = content;
        package->zip_size = size;
        return list_zip(package, error) &&
               (member ? open_member(package, member, xml, error)
                       : !xml || iol_package_choose(package, xml, error));
    }
    package->main_content = content;
    package->main_size = size;
    package->main = add_file(package, package->path, error);
    return package->main && parse_main(package, xml, error);
}

static bool start(iol_package *package, const char *path, size_t length, iol_error *error) {
    *package = (iol_package){0};
    package->path = iol_arena_text(&package->arena, path, length);
    return package->path || iol_fail_memory(error);
}

static bool list_neighbours(iol_package *package, iol_error *error) {
    size_t length = (size_t)(package->main->name - package->main->path);
    const char *folder = iol_arena_text(&package->arena, package->main->path, length);
    return folder ? list_folder(package, folder, 0, error) : iol_fail_memory(error);
}

bool iol_package_open(iol_package *package, const char *path, iol_xml *xml, iol_error *error) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    const char *zip_end = !exists && errno == ENOTDIR ? strcasestr(path, ".zip/") : NULL;
    size_t length = zip_end ? (size_t)(zip_end - path) + strlen(".zip") : strlen(path);
    if (!start(package, path, length, error)) {
        return false;
    }
    if (exists && S_ISDIR(status.st_mode)) {
        return open_folder(package, xml, error);
    }
    size_t size = 0;
    char *content = iol_file_read(package->path, IOL_PACKAGE_MAX_SIZE, &size, error);
    return content && open_content(package, content, size, zip_end ? path : NULL, xml, error) &&
           (package->zip || list_neighbours(package, error));
}

bool iol_package_open_memory(iol_package *package, const char *name, const void *content,
                             size_t size, iol_xml *xml, iol_error *error) {
    if (!start(package, name, strlen(name), error)) {
        return false;
    }
    if (size > IOL_PACKAGE_MAX_SIZE) {
        return iol_fail_input(error, "%s: larger than the limit of %zu MB", name,
                              IOL_PACKAGE_MAX_SIZE / IOL_MEGABYTE);
    }
    char *copy = calloc(size + 1, 1);
    if (!copy) {
        return iol_fail_memory(error);
    }
    if (size > 0) {
        memcpy(copy, content, size);
    }
    return open_content(package, copy, size, NULL, xml, error);
}

void iol_package_close(iol_package *package) {
    free(package->zip);
    free(package->main_content);
    iol_arena_free(&package->arena);
    *package = (iol_package){0};
}

/* ---- The main file's companions ---- */

static bool is_beside_main(const iol_package *package, const iol_package_file *file) {
    size_t length = (size_t)(file->name - file->path);
    return file != package->main && length == (size_t)(package->main->name - package->main->path) &&
           strncmp(file->path, package->main->path, length) == 0;
}

const iol_package_file *iol_package_picture(const iol_package *package, const char *name) {
    const iol_package_file *found = NULL;
    for (const iol_package_file *file = package->files; file; file = file->next) {
        if (strcasecmp(file->name, name) == 0 && is_picture(name) && !file->is_link &&
            is_beside_main(package, file) && (!found || strcmp(file->name, name) == 0)) {
            found = file;
        }
    }
    return found;
}

static bool is_in_language_folder(const iol_package *package, const iol_package_file *file) {
    size_t length = (size_t)(package->main->name - package->main->path);
    return (size_t)(file->name - file->path) == length + strlen(LANGUAGE_FOLDER) &&
           strncmp(file->path, package->main->path, length) == 0;
}

bool iol_package_language(const iol_package *package, const iol_package_file *file,
                          char language[3]) {
    const char *main_name = package->main->name;
    if (!iol_package_has_suffix(main_name, XML_SUFFIX)) {
        return false;
    }
    size_t stem = strlen(main_name) - strlen(XML_SUFFIX);
    if (strncasecmp(file->name, main_name, stem) != 0) {
        return false;
    }
    bool is_gsdml = strncasecmp(file->name + stem, GSDML_INFIX, strlen(GSDML_INFIX)) == 0;
    stem += is_gsdml ? strlen(GSDML_INFIX) : 0;
    if (strlen(file->name) != stem + strlen("-xx" XML_SUFFIX) ||
        !(is_beside_main(package, file) || (is_gsdml && is_in_language_folder(package, file)))) {
        return false;
    }
    const unsigned char *end = (const unsigned char *)file->name + stem;
    language[0] = (char)tolower(end[1]);
    language[1] = (char)tolower(end[2]);
    language[2] = '\0';
    return end[0] == '-' && isalpha(end[1]) && isalpha(end[2]) &&
           iol_package_has_suffix(file->name, XML_SUFFIX);
}
