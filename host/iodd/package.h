/* The files that belong to an IODD: those of a zip, of a folder, or beside an XML file. They are
 * reached only through this list, never by a path that a description makes up. */
#ifndef IOLAB_HOST_IODD_PACKAGE_H
#define IOLAB_HOST_IODD_PACKAGE_H

#include <stdint.h>

#include "host/xml/xml.h"

#define IOL_PACKAGE_MAX_SIZE IOL_XML_MAX_SIZE /* of one file, and of all XML that is searched */
#define IOL_PACKAGE_MAX_FILES 2000

typedef struct iol_package_file {
    struct iol_package_file *next;
    const char *path; /* in a zip, "ZIP/NAME" */
    const char *name; /* the end of the path, without folders */
    uint64_t zip_index;
    bool is_link;
} iol_package_file;

typedef struct iol_package {
    iol_arena arena;
    const char *path;
    iol_package_file *files;
    size_t file_count;
    char *zip;
    size_t zip_size;

    const iol_package_file *main;
    char *main_content;
    size_t main_size;
} iol_package;

/* These choose the main file, and parse it into `xml`. Close the package even if they fail.
 * With NULL for `xml` nothing is parsed, and a zip or a folder is left without a main file. */
bool iol_package_open(iol_package *package, const char *path, iol_xml *xml, iol_error *error);
bool iol_package_open_memory(iol_package *package, const char *name, const void *content,
                             size_t size, iol_xml *xml, iol_error *error);
void iol_package_close(iol_package *package);

/* Makes that file the main one, and reads it. */
bool iol_package_select(iol_package *package, const iol_package_file *file, iol_error *error);

/* The picture of that name beside the main file, in any letter case, or NULL. */
const iol_package_file *iol_package_picture(const iol_package *package, const char *name);

/* Whether the file is MAIN-xx.xml, or GSDML's [xx/]MAIN-Text-xx.xml; if so, `language` is "xx". */
bool iol_package_language(const iol_package *package, const iol_package_file *file,
                          char language[3]);

/* For the caller to free. */
char *iol_package_read(const iol_package *package, const iol_package_file *file, size_t *size,
                       iol_error *error);

/* The description in a package that has no main file yet: the newest, if all are of one device. */
bool iol_package_choose(iol_package *package, iol_xml *xml, iol_error *error);

bool iol_package_has_suffix(const char *name, const char *suffix);

/* Whether it is named like a description of any format. */
bool iol_package_is_xml(const char *name);

#endif
