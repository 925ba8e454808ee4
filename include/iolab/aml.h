/* Device descriptions (IODD, GSDML, CSP+, and any XML format that has rules) as AutomationML.
 *
 *     iol_aml_converter *converter = iol_aml_new(NULL, &error);
 *     iol_aml_document *document = iol_aml_convert(converter, "sensor.zip", &error);
 *     bool saved = document && iol_aml_save(document, "sensor.amlx", &error);
 *     iol_aml_free_document(document);
 *     iol_aml_free(converter);
 *
 * The same input gives the same octets. A converter is for one thread at a time. Rules and schemas
 * of your own are also for one thread at a time: libxml2 and libxslt load them through settings of
 * the whole process. */
#ifndef IOLAB_AML_H
#define IOLAB_AML_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <iolab/error.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iol_aml_caex {
    IOL_AML_CAEX_3_0 = 0, /* the default, also once there are later versions */
    IOL_AML_CAEX_2_15 = 1,
} iol_aml_caex;

typedef enum iol_aml_level {
    IOL_AML_INFO = 0,    /* what is being done */
    IOL_AML_WARNING = 1, /* a flaw that was worked around */
    IOL_AML_ERROR = 2,   /* one more cause of a failure, whose first is in the iol_error */
} iol_aml_level;

/* The message is "FILE:LINE: cause" where there is a file and a line. It lasts for the call.
 * Pass over a level that you do not know. */
typedef void iol_aml_log(void *user, iol_aml_level level, const char *message);

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_aml_options {
    iol_aml_caex caex;
    bool skip_checks;    /* convert whatever is well-formed, and use no schema */
    const char *schemas; /* an XSD file, or a folder in which to find the one that fits */
    /* The time of writing, in seconds since 1970. Without one, the description's own date is used,
     * or else 1980-01-01; never the clock. */
    bool has_time;
    int64_t time_s;
    iol_aml_log *log;
    void *user;
} iol_aml_options;

typedef struct iol_aml_converter iol_aml_converter;

/* The options are copied; NULL stands for the defaults. Fails for a version of CAEX that this
 * release does not write. */
iol_aml_converter *iol_aml_new(const iol_aml_options *options, iol_error *error);
void iol_aml_free(iol_aml_converter *converter);

/* Adds a format, or replaces one, from an XSLT file. Rules reach no other file and no network. */
bool iol_aml_add_rules(iol_aml_converter *converter, const char *path, iol_error *error);

/* Has the description and the files that go with it. Free it before its converter. */
typedef struct iol_aml_document iol_aml_document;

/* `path` is a description, a vendor's zip, "ZIP/NAME", or a folder with one description; the
 * content tells the format. Of several IODDs of one device the newest is taken. */
iol_aml_document *iol_aml_convert(iol_aml_converter *converter, const char *path, iol_error *error);

/* The same for XML or a zip in memory. `name` is its file name. */
iol_aml_document *iol_aml_convert_memory(iol_aml_converter *converter, const char *name,
                                         const void *content, size_t size, iol_error *error);

void iol_aml_free_document(iol_aml_document *document);

/* "IODD", "GSDML", "CSP+", or the name that the rules give. */
const char *iol_aml_format(const iol_aml_document *document);

/* A file name for it, without a suffix: only letters, digits and "+-._". */
const char *iol_aml_name(const iol_aml_document *document);

/* The AML as UTF-8 with a NUL after it, and the AMLX package; both for the caller to free(). */
char *iol_aml_to_string(const iol_aml_document *document, size_t *size, iol_error *error);
void *iol_aml_to_package(const iol_aml_document *document, size_t *size, iol_error *error);

/* Writes a package if `path` ends in ".amlx". Otherwise it writes AML, and beside it the files that
 * it links to; these replace nothing, but take another name where theirs has other content. Each
 * file appears whole or not at all. */
bool iol_aml_save(const iol_aml_document *document, const char *path, iol_error *error);

#ifdef __cplusplus
}
#endif
#endif
