/* What the fuzz targets share. A target is a function of one input, and has found a fault if it
 * does not return. libFuzzer calls it, or in an ordinary build, replay.c. */
#ifndef IOLAB_TESTS_FUZZ_H
#define IOLAB_TESTS_FUZZ_H

#include <jansson.h>

#include <iolab/iodd.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What is left of the input. */
typedef struct fuzz_input {
    const uint8_t *data;
    size_t size;
} fuzz_input;

/* Each target defines this. */
void fuzz(fuzz_input *input);

#define fuzz_check(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

/* Past its end, the input has zeros. */
uint8_t fuzz_octet(fuzz_input *input);
uint16_t fuzz_word(fuzz_input *input);
void fuzz_fill(fuzz_input *input, void *octets, size_t length);

/* An octet that says how many follow, and those. Returns how many. */
size_t fuzz_counted(fuzz_input *input, uint8_t *octets, size_t capacity);

/* Takes the word if the input begins with it. */
bool fuzz_begins(fuzz_input *input, const char *word);

/* Takes all up to the separator, and that too. */
fuzz_input fuzz_until(fuzz_input *input, const char *separator);

/* The same as a string, for the caller to free. */
char *fuzz_text(fuzz_input *input, const char *separator);

/* Writes a file into the target's folder, which is the working folder. Returns `name`. */
const char *fuzz_file(const char *name, fuzz_input content);

/* Copies a file of the project there. */
void fuzz_copy(const char *path, const char *name);

/* Removes a file or a whole folder there. */
void fuzz_remove(const char *name);

/* The example sensor. It is never freed. */
const iol_iodd *fuzz_sensor(void);

/* What has failed must have said why. Returns `succeeded`. */
bool fuzz_explained(bool succeeded, const iol_error *error);

/* Checks that it is there and can be written out, and releases it. */
void fuzz_json(json_t *value);

#endif
