/* Which file of a zip or folder is the description. Its content decides, not its name. */
#include <stdlib.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/iodd/loader.h"

#define RANK_SIZE 96
#define LIST_SIZE 720

typedef struct search {
    iol_package *package;
    iol_xml *best;
    size_t unpacked;
    bool several_devices;
    size_t unlisted;
    char list[LIST_SIZE];
    iol_error first_error;
} search;

static uint64_t id_of(const iol_xml *xml, const char *name) {
    const xmlNode *body = iol_xml_child(xml->root, "ProfileBody");
    const char *text = iol_xml_attribute(iol_xml_child(body, "DeviceIdentity"), name);
    uint64_t id = 0;
    return text && iol_parse_unsigned(text, UINT32_MAX, &id, NULL) ? id : 0;
}

static bool is_same_device(const iol_xml *one, const iol_xml *other) {
    return id_of(one, "vendorId") == id_of(other, "vendorId") &&
           id_of(one, "deviceId") == id_of(other, "deviceId");
}

static const char *rank_of(const iol_xml *xml, char rank[RANK_SIZE]) {
    const xmlNode *info = iol_xml_child(xml->root, "DocumentInfo");
    const char *date = iol_xml_attribute(info, "releaseDate");
    const char *version = iol_xml_attribute(info, "version");
    snprintf(rank, RANK_SIZE, "%s %s %s", iol_load_is_legacy(xml->root) ? "1.0" : "1.1",
             date ? date : "", version ? version : "");
    return rank;
}

static bool is_newer(const iol_xml *one, const iol_xml *other) {
    char one_rank[RANK_SIZE];
    char other_rank[RANK_SIZE];
    return strverscmp(rank_of(one, one_rank), rank_of(other, other_rank)) > 0;
}

static void list(search *state, const iol_package_file *file) {
    const char *name = file->path + strlen(state->package->path);
    name += *name == '/';
    size_t used = strlen(state->list);
    if (used + strlen(name) + sizeof "\n  " > sizeof state->list) {
        state->unlisted++;
    } else {
        snprintf(state->list + used, sizeof state->list - used, "\n  %s", name);
    }
}

/* A broken file that is named like a description must not be passed over for an older one. */
static bool is_named_as_main(const char *name) {
    return iol_package_has_suffix(name, "IODD1.1.xml") ||
           iol_package_has_suffix(name, "IODD1.0.1.xml");
}

static bool consider(search *state, const iol_package_file *file, iol_error *error) {
    iol_package *package = state->package;
    iol_error problem = {0};
    iol_xml xml = {0};
    size_t size = 0;
    char *content = iol_package_read(package, file, &size, &problem);
    state->unpacked += size;
    if (state->unpacked > IOL_PACKAGE_MAX_SIZE) {
        free(content);
        return iol_fail_input(error, "%s: more XML than the limit of %zu MB unpacked",
                              package->path, IOL_PACKAGE_MAX_SIZE / IOL_MEGABYTE);
    }
    if (!content || !iol_xml_parse(&xml, file->path, content, size, &problem)) {
        free(content);
        if (problem.kind == IOL_ERROR_SYSTEM || is_named_as_main(file->name)) {
            return iol_fail(error, problem.kind, "%s", problem.message);
        }
        state->first_error = state->first_error.kind ? state->first_error : problem;
        return true;
    }
    if (iol_xml_is(xml.root, "IODevice")) {
        list(state, file);
        state->several_devices |= package->main && !is_same_device(&xml, state->best);
        if (!package->main || is_newer(&xml, state->best)) {
            iol_xml_free(state->best);
            free(package->main_content);
            *state->best = xml;
            package->main = file;
            package->main_content = content;
            package->main_size = size;
            return true;
        }
    }
    iol_xml_free(&xml);
    free(content);
    return true;
}

bool iol_package_choose(iol_package *package, iol_xml *xml, iol_error *error) {
    search state = {.package = package, .best = xml};
    const char *zip = NULL;
    for (const iol_package_file *file = package->files; file; file = file->next) {
        if (iol_package_has_suffix(file->name, ".xml") && !consider(&state, file, error)) {
            return false;
        }
        zip = !zip && iol_package_has_suffix(file->name, ".zip") ? file->name : zip;
    }
    if (state.several_devices) {
        return iol_fail_input(error,
                              "%s: describes several devices; add one of these to the path:%s%s",
                              package->path, state.list, state.unlisted ? "\n  and more" : "");
    }
    if (package->main) {
        return true;
    }
    if (state.first_error.kind) {
        return iol_fail_input(error, "%s", state.first_error.message);
    }
    return iol_fail_input(error, "%s: holds no IODD%s%s", package->path,
                          zip ? ", but a zip that may: " : "", zip ? zip : "");
}
