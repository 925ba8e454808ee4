/* Stands in for libFuzzer: gives a target each file that is named, by its absolute path. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "tests/fuzz/fuzz.h"

int main(int argc, char **argv) {
    LLVMFuzzerInitialize(&argc, &argv);
    for (int i = 1; i < argc; i++) {
        fprintf(stderr, "%s\n", argv[i]);
        struct stat status;
        FILE *file = fopen(argv[i], "rb");
        fuzz_check(file && fstat(fileno(file), &status) == 0 && status.st_size > 0);
        size_t size = (size_t)status.st_size;
        uint8_t *data = malloc(size);
        fuzz_check(data && fread(data, 1, size, file) == size && fclose(file) == 0);
        LLVMFuzzerTestOneInput(data, size);
        free(data);
    }
    return 0;
}
