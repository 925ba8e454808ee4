/* Lets each of the library's own allocations fail in turn. Link the test with `test_allocations`,
 * which sends calloc() and realloc() through here. */
#ifndef IOLAB_TESTS_SUPPORT_ALLOCATIONS_H
#define IOLAB_TESTS_SUPPORT_ALLOCATIONS_H

#include <iolab/error.h>

#include "tests/support/support.h"

/* Runs the job until none of its allocations fails, and returns how many it then makes. A run in
 * which one fails must fail with IOL_ERROR_SYSTEM. */
long fail_each_allocation(bool (*job)(iol_error *error));

#endif
