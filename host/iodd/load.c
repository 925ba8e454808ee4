#include <stdlib.h>
#include <string.h>

#include "host/iodd/loader.h"

#define LEGACY_NAMESPACE "http://www.io-link.com/IODD/2009/11"
#define CURRENT_NAMESPACE "http://www.io-link.com/IODD/2010/10"
#define TABLE_BUCKETS 1024

bool iol_load_is_legacy(const xmlNode *root) {
    const char *uri = root->ns && root->ns->href ? (const char *)root->ns->href : "";
    if (strstr(uri, LEGACY_NAMESPACE) || strstr(uri, CURRENT_NAMESPACE)) {
        return strstr(uri, LEGACY_NAMESPACE) != NULL;
    }
    const xmlNode *body = iol_xml_child(root, "ProfileBody");
    return !iol_xml_child(iol_xml_child(body, "DeviceFunction"), "Features");
}

static void read_outline(iol_loader *loader) {
    const xmlNode *root = loader->xml.root;
    if (iol_xml_is(root, "ExternalTextDocument")) {
        iol_load_refuse(loader, root, "this is an IODD's language file; give the main file");
    } else if (!iol_xml_is(root, "IODevice")) {
        iol_load_refuse(loader, root, "not an IODD: the root element is <%s>, not <IODevice>",
                        iol_xml_name(root));
    }
    const xmlNode *body = iol_xml_child(root, "ProfileBody");
    loader->function = iol_xml_child(body, "DeviceFunction");
    if (!loader->function || !iol_xml_child(body, "DeviceIdentity")) {
        iol_load_refuse(loader, body, "there is no <%s> in <ProfileBody>",
                        loader->function ? "DeviceIdentity" : "DeviceFunction");
    }
    if (loader->xml.guessed_encoding) {
        iol_load_warn(loader, NULL, "encoding", "not UTF-8 as declared; read as Windows-1252");
    }
    loader->legacy = iol_load_is_legacy(root);

    const xmlNode *info = iol_xml_child(root, "DocumentInfo");
    iol_iodd *iodd = loader->iodd;
    iodd->file = loader->model->package.main->path;
    iodd->iodd_version = loader->legacy ? "1.0.1" : "1.1";
    iodd->document_version = iol_load_string(loader, info, "version");
    iodd->release_date = iol_load_string(loader, info, "releaseDate");
    iodd->copyright = iol_load_string(loader, info, "copyright");
}

static void list_condition_variables(iol_loader *loader) {
    iol_iodd *iodd = loader->iodd;
    const iol_iodd_variable **list =
        iol_load_alloc(loader, iodd->variable_count, sizeof(const iol_iodd_variable *));
    for (size_t i = 0; list && i < iodd->variable_count; i++) {
        if (loader->steers[i]) {
            list[iodd->condition_variable_count++] = &iodd->variables[i];
        }
    }
    iodd->condition_variables = list;
}

static void build(iol_loader *loader, const char *language) {
    static void (*const parts[])(iol_loader *) = {
        iol_load_device,       iol_load_datatypes,       iol_load_variables,
        iol_load_process_data, iol_load_link_settings,   iol_load_identification_defaults,
        iol_load_menus,        list_condition_variables,
    };
    for (size_t i = 0; i < IOL_LOAD_TABLE_COUNT; i++) {
        loader->tables[i] = xmlHashCreate(TABLE_BUCKETS);
        loader->model->out_of_memory |= !loader->tables[i];
    }
    if (loader->model->out_of_memory) {
        return;
    }
    read_outline(loader);
    if (!loader->failed) {
        iol_load_texts(loader, language);
    }
    for (size_t i = 0; !loader->failed && i < IOL_COUNT(parts); i++) {
        parts[i](loader);
    }
    iol_iodd_sort_findings(loader->model);
}

static bool begin(iol_loader *loader, iol_error *error) {
    *loader = (iol_loader){.model = calloc(1, sizeof *loader->model), .error = error};
    if (!loader->model) {
        return iol_fail_memory(error);
    }
    loader->iodd = &loader->model->iodd;
    return true;
}

static iol_iodd *finish(iol_loader *loader, bool opened, const char *language) {
    if (opened) {
        build(loader, language);
    }
    for (size_t i = 0; i < IOL_LOAD_TABLE_COUNT; i++) {
        xmlHashFree(loader->tables[i], NULL);
    }
    iol_arena_free(&loader->scratch);
    iol_xml_free(&loader->language_xml);
    iol_xml_free(&loader->xml);
    if (loader->model->out_of_memory) {
        loader->failed = !iol_fail_memory(loader->error);
    }
    if (!opened || loader->failed) {
        iol_iodd_free(loader->iodd);
        return NULL;
    }
    return loader->iodd;
}

static iol_iodd *load_path(const char *path, const char *language, bool checking,
                           iol_error *error) {
    iol_loader loader;
    if (!begin(&loader, error)) {
        return NULL;
    }
    loader.checking = checking;
    bool opened = iol_package_open(&loader.model->package, path, &loader.xml, error);
    return finish(&loader, opened, language);
}

iol_iodd *iol_iodd_load(const char *path, const char *language, iol_error *error) {
    return load_path(path, language, false, error);
}

iol_iodd_model *iol_iodd_load_for_check(const char *path, iol_error *error) {
    return (iol_iodd_model *)load_path(path, NULL, true, error);
}

iol_iodd *iol_iodd_load_memory(const char *name, const void *content, size_t size,
                               const char *language, iol_error *error) {
    iol_loader loader;
    if (!begin(&loader, error)) {
        return NULL;
    }
    iol_package *package = &loader.model->package;
    bool opened = iol_package_open_memory(package, name, content, size, &loader.xml, error);
    return finish(&loader, opened, language);
}

void iol_iodd_free(iol_iodd *iodd) {
    iol_iodd_model *model = (iol_iodd_model *)iodd;
    if (model) {
        iol_package_close(&model->package);
        iol_arena_free(&model->arena);
        free(model->findings);
        free(model);
    }
}

static bool names_picture(const iol_iodd *iodd, const char *name) {
    bool named = strcmp(iodd->vendor_logo, name) == 0;
    for (size_t i = 0; i < iodd->variant_count; i++) {
        const iol_iodd_variant *variant = &iodd->variants[i];
        named |= strcmp(variant->picture, name) == 0 || strcmp(variant->icon, name) == 0 ||
                 strcmp(variant->connection_picture, name) == 0;
    }
    return named;
}

void *iol_iodd_picture(const iol_iodd *iodd, const char *name, size_t *size, iol_error *error) {
    const iol_package *package = &((const iol_iodd_model *)iodd)->package;
    const iol_package_file *file =
        names_picture(iodd, name) ? iol_package_picture(package, name) : NULL;
    if (!file) {
        iol_fail_input(error, "%s: there is no picture \"%s\"", iodd->file, name);
        return NULL;
    }
    return iol_package_read(package, file, size, error);
}
