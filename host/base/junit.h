/* Test results as JUnit XML, which CI servers read. */
#ifndef IOLAB_HOST_BASE_JUNIT_H
#define IOLAB_HOST_BASE_JUNIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <iolab/error.h>

typedef enum iol_junit_outcome {
    IOL_JUNIT_PASSED,
    IOL_JUNIT_FAILED,
    IOL_JUNIT_ERROR, /* the test itself could not go on */
    IOL_JUNIT_SKIPPED,
} iol_junit_outcome;

typedef struct iol_junit_case {
    const char *group; /* the "classname" that CI servers sort by; NULL for the suite's name */
    const char *name;
    iol_junit_outcome outcome;
    uint64_t duration_ns;
    /* These may be NULL. The first two count only where it did not pass. */
    const char *message; /* one line */
    const char *details;
    const char *output;
} iol_junit_case;

/* The file appears whole or not at all. */
bool iol_junit_save(const char *path, const char *suite, const iol_junit_case *cases, size_t count,
                    iol_error *error);

#endif
