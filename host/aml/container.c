/* AMLX: the AML and its files in a zip that follows the Open Packaging Conventions. */
#include <stdlib.h>
#include <strings.h>
#include <zip.h>

#include "host/aml/document.h"
#include "host/aml/text.h"

#define OPC "http://schemas.openxmlformats.org/package/2006/"
#define RELATIONSHIP "http://schemas.automationml.org/container/relationship/"
#define NAME_SIZE 256
#define DEFLATE_LEVEL 1 /* AML repeats itself so much that more effort gains little */
#define DOS_FIRST_YEAR 80
#define DOS_LAST_YEAR 207

static bool is_first_of_its_suffix(const iol_aml_document *document,
                                   const iol_aml_attachment *file) {
    const char *suffix = iol_aml_suffix_of(file->stored_name);
    const iol_aml_attachment *at = document->attachments;
    while (at != file && strcasecmp(iol_aml_suffix_of(at->stored_name), suffix) != 0) {
        at = at->next;
    }
    return at == file;
}

static void put_content_type(iol_aml_text *text, const char *extension, const char *type) {
    iol_aml_put(text, "\t<Default");
    iol_aml_put_property(text, "Extension", extension);
    iol_aml_put_property(text, "ContentType", type);
    iol_aml_put(text, "/>\n");
}

static char *content_types(const iol_aml_document *document, size_t *size) {
    iol_aml_text text = {0};
    iol_aml_put(&text, IOL_AML_DECLARATION "<Types xmlns=\"" OPC "content-types\">\n");
    put_content_type(&text, "aml", "model/vnd.automationml+xml");
    put_content_type(&text, "rels", "application/vnd.openxmlformats-package.relationships+xml");
    for (const iol_aml_attachment *file = document->attachments; file; file = file->next) {
        if (is_first_of_its_suffix(document, file)) {
            put_content_type(&text, iol_aml_suffix_of(file->stored_name) + 1,
                             iol_aml_media_type(file->stored_name));
        }
    }
    iol_aml_put(&text, "</Types>\n");
    return iol_aml_text_finish(&text, size, NULL);
}

static void put_relationship(iol_aml_text *text, const char *type, const char *name,
                             size_t number) {
    char line[2 * NAME_SIZE];
    snprintf(line, sizeof line, "\t<Relationship Type=\"%s%s\" Target=\"/%s\" Id=\"R%zu\"/>\n",
             RELATIONSHIP, type, name, number);
    iol_aml_put(text, line);
}

/* Those of the package, given the name of its root document; or else those of that document. */
static char *relationships(const iol_aml_document *document, const char *root, size_t *size) {
    iol_aml_text text = {0};
    iol_aml_put(&text, IOL_AML_DECLARATION "<Relationships xmlns=\"" OPC "relationships\">\n");
    if (root) {
        put_relationship(&text, "RootDocument", root, 0);
    }
    for (const iol_aml_attachment *file = document->attachments; file; file = file->next) {
        put_relationship(&text, "AnyContent", file->stored_name, file->number + 1);
    }
    iol_aml_put(&text, "</Relationships>\n");
    return iol_aml_text_finish(&text, size, NULL);
}

static bool set_time(zip_t *archive, zip_uint64_t index, const struct tm *time) {
    int year = time->tm_year < DOS_FIRST_YEAR  ? DOS_FIRST_YEAR
               : time->tm_year > DOS_LAST_YEAR ? DOS_LAST_YEAR
                                               : time->tm_year;
    int dos_date = (year - DOS_FIRST_YEAR) << 9 | (time->tm_mon + 1) << 5 | time->tm_mday;
    /* libzip goes through local time, and noon exists in every zone on every day. */
    int dos_noon = 12 << 11;
    return zip_file_set_dostime(archive, index, (uint16_t)dos_noon, (uint16_t)dos_date, 0) == 0;
}

static bool add_part(zip_t *archive, const iol_aml_document *document, const char *name,
                     const char *content, size_t size) {
    zip_source_t *source = content ? zip_source_buffer(archive, content, size, 0) : NULL;
    zip_int64_t added = source ? zip_file_add(archive, name, source, 0) : -1;
    if (added < 0) {
        zip_source_free(source);
        return false;
    }
    zip_uint64_t index = (zip_uint64_t)added;
    bool is_packed = iol_package_has_suffix(name, ".png");
    return set_time(archive, index, &document->written) &&
           zip_set_file_compression(archive, index, is_packed ? ZIP_CM_STORE : ZIP_CM_DEFLATE,
                                    is_packed ? 0 : DEFLATE_LEVEL) == 0;
}

/* Closes the archive either way. */
static bool pack(zip_t *archive, const iol_aml_document *document) {
    char root[NAME_SIZE];
    char root_relationships[NAME_SIZE];
    snprintf(root, sizeof root, "%s.aml", document->name);
    snprintf(root_relationships, sizeof root_relationships, "_rels/%s.aml.rels", document->name);
    struct {
        const char *name;
        char *content;
        size_t size;
    } parts[] = {{.name = "[Content_Types].xml"},
                 {.name = "_rels/.rels"},
                 {.name = root_relationships},
                 {.name = root}};
    parts[0].content = content_types(document, &parts[0].size);
    parts[1].content = relationships(document, root, &parts[1].size);
    parts[2].content = relationships(document, NULL, &parts[2].size);
    parts[3].content = iol_aml_to_string(document, &parts[3].size, NULL);

    bool packed = true;
    for (size_t i = 0; i < IOL_COUNT(parts); i++) {
        packed &= add_part(archive, document, parts[i].name, parts[i].content, parts[i].size);
    }
    for (const iol_aml_attachment *file = document->attachments; file; file = file->next) {
        packed &= add_part(archive, document, file->stored_name, file->content, file->size);
    }
    if (!packed || zip_close(archive) != 0) {
        zip_discard(archive);
        packed = false;
    }
    for (size_t i = 0; i < IOL_COUNT(parts); i++) {
        free(parts[i].content);
    }
    return packed;
}

static void *read_back(zip_source_t *store, size_t *size) {
    zip_stat_t status;
    if (zip_source_stat(store, &status) != 0 || zip_source_open(store) != 0) {
        return NULL;
    }
    *size = (size_t)status.size;
    void *content = calloc(*size, 1);
    if (content && zip_source_read(store, content, *size) != (zip_int64_t)*size) {
        free(content);
        content = NULL;
    }
    zip_source_close(store);
    return content;
}

void *iol_aml_to_package(const iol_aml_document *document, size_t *size, iol_error *error) {
    zip_source_t *store = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = store ? zip_open_from_source(store, ZIP_TRUNCATE, NULL) : NULL;
    void *content = NULL;
    if (archive) {
        zip_source_keep(store);
        content = pack(archive, document) ? read_back(store, size) : NULL;
    }
    zip_source_free(store);
    if (!content) {
        iol_fail_memory(error); /* nothing else can go wrong in memory */
    }
    return content;
}
