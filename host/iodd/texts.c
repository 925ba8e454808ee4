/* Languages. A text that the chosen language lacks comes from the primary one. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/iodd/loader.h"

#define MAX_LANGUAGES 200
#define LIST_SIZE 256

/* "de", "DE", "de-CH" and "de_DE.UTF-8" are one language here, as they are in file names. */
static bool is_same_language(const char *one, const char *other) {
    size_t length = strcspn(one, "-_.");
    return length == strcspn(other, "-_.") && strncasecmp(one, other, length) == 0;
}

static const char *language_of(const xmlNode *node) {
    const char *language = iol_xml_attribute(node, "lang");
    return language ? language : "en";
}

static void add_language(iol_loader *loader, const char **list, const char *language) {
    size_t *count = &loader->iodd->language_count;
    for (size_t i = 0; i < *count; i++) {
        if (strcasecmp(list[i], language) == 0) {
            return;
        }
    }
    list[(*count)++] = iol_load_copy(loader, language);
}

static void list_languages(iol_loader *loader, const xmlNode *collection, const xmlNode *primary) {
    const iol_package *package = &loader->model->package;
    size_t inside = iol_xml_count(collection, "Language");
    if (inside > MAX_LANGUAGES) {
        iol_load_refuse(loader, collection, "more languages than the limit of %d", MAX_LANGUAGES);
    }
    const char **list = iol_load_alloc(loader, 1 + inside + package->file_count, sizeof(char *));
    if (!list) {
        return;
    }
    add_language(loader, list, language_of(primary));
    IOL_XML_EACH (node, collection, "Language") {
        add_language(loader, list, language_of(node));
    }
    for (const iol_package_file *file = package->files; file; file = file->next) {
        char language[3];
        if (iol_package_language(package, file, language)) {
            add_language(loader, list, language);
        }
    }
    loader->iodd->languages = list;
    loader->iodd->language = list[0];
}

static const xmlNode *read_language_file(iol_loader *loader, const iol_package_file *file) {
    size_t size = 0;
    char *content = iol_package_read(&loader->model->package, file, &size, loader->error);
    loader->failed =
        !content || !iol_xml_parse(&loader->language_xml, file->path, content, size, loader->error);
    free(content);
    const xmlNode *node = iol_xml_child(loader->language_xml.root, "Language");
    if (!node) {
        iol_load_refuse(loader, loader->language_xml.root, "not an IODD's language file");
    }
    return node;
}

static const xmlNode *find_language(iol_loader *loader, const xmlNode *collection,
                                    const char *wanted) {
    const xmlNode *found = NULL;
    IOL_XML_EACH (node, collection, "Language") {
        const char *language = language_of(node);
        if (strcasecmp(language, wanted) == 0 || (!found && is_same_language(language, wanted))) {
            found = node;
        }
    }
    const iol_package *package = &loader->model->package;
    for (const iol_package_file *file = package->files; file && !found; file = file->next) {
        char language[3];
        if (iol_package_language(package, file, language) && is_same_language(language, wanted)) {
            return read_language_file(loader, file);
        }
    }
    return found;
}

static void warn_of_missing_language(iol_loader *loader, const char *wanted) {
    char list[LIST_SIZE] = "";
    for (size_t i = 0; i < loader->iodd->language_count; i++) {
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "",
                 loader->iodd->languages[i]);
    }
    iol_load_warn(loader, NULL, "language", "has no language \"%s\" (only %s); using %s", wanted,
                  list, loader->iodd->language);
}

static void define_texts(iol_loader *loader, iol_load_table table, const xmlNode *language) {
    IOL_XML_EACH (node, language, NULL) {
        iol_load_define(loader, table, node, NULL);
    }
}

void iol_load_texts(iol_loader *loader, const char *language) {
    const xmlNode *collection = iol_xml_child(loader->xml.root, "ExternalTextCollection");
    const xmlNode *primary = iol_xml_child(collection, "PrimaryLanguage");
    define_texts(loader, IOL_LOAD_TEXTS, primary);
    list_languages(loader, collection, primary);
    if (loader->failed || !language || is_same_language(language, loader->iodd->language)) {
        return;
    }
    const xmlNode *translation = find_language(loader, collection, language);
    if (translation) {
        define_texts(loader, IOL_LOAD_TRANSLATIONS, translation);
        loader->iodd->language = iol_load_copy(loader, language_of(translation));
    } else {
        warn_of_missing_language(loader, language);
    }
}

const char *iol_load_text_by_id(iol_loader *loader, const char *id) {
    const iol_load_symbol *symbol = iol_load_lookup(loader, IOL_LOAD_TRANSLATIONS, id);
    const char *text = symbol ? iol_xml_attribute(symbol->node, "value") : NULL;
    if (!text || text[0] == '\0') {
        symbol = iol_load_lookup(loader, IOL_LOAD_TEXTS, id);
    }
    return symbol ? iol_load_string(loader, symbol->node, "value") : NULL;
}

const char *iol_load_text(iol_loader *loader, const xmlNode *node, const char *child) {
    const xmlNode *reference = iol_xml_child(node, child);
    if (!reference) {
        return "";
    }
    if (!iol_load_follow(loader, IOL_LOAD_TEXTS, reference, "textId")) {
        return iol_load_string(loader, reference, "textId");
    }
    return iol_load_text_by_id(loader, iol_xml_attribute(reference, "textId"));
}
