#include "tests/support/allocations.h"

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

static long allocations_left = -1;

void *failing_calloc(size_t count, size_t size) {
    return allocations_left-- == 0 ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size) {
    return allocations_left-- == 0 ? NULL : real_realloc(memory, size);
}

long fail_each_allocation(bool (*job)(iol_error *error)) {
    for (long allowed = 0;; allowed++) {
        iol_error error = {0};
        allocations_left = allowed;
        bool done = job(&error);
        bool one_failed = allocations_left < 0;
        allocations_left = -1;
        assert_int_equal(done, !one_failed);
        if (done) {
            return allowed;
        }
        assert_int_equal(error.kind, IOL_ERROR_SYSTEM);
    }
}
