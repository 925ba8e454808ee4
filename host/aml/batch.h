/* Every description below a folder. */
#ifndef IOLAB_HOST_AML_BATCH_H
#define IOLAB_HOST_AML_BATCH_H

#include <iolab/aml.h>

typedef struct iol_aml_step {
    size_t file_number; /* from 1; the descriptions in a zip share one */
    size_t file_count;
    const char *source;
    const char *target;     /* NULL if it failed, or is no description */
    const iol_error *error; /* NULL unless it failed */
} iol_aml_step;

/* Returns false to stop. */
typedef bool iol_aml_progress(void *user, const iol_aml_step *step);

/* Converts each description in a folder, its subfolders and their zips, or in one file, into the
 * same tree below `target_folder`. `suffix` is ".aml" or ".amlx". A bad file is told to `progress`
 * and does not stop the rest; this fails only if `path` cannot be listed. */
bool iol_aml_convert_all(iol_aml_converter *converter, const char *path, const char *target_folder,
                         const char *suffix, iol_aml_progress *progress, void *user,
                         iol_error *error);

#endif
