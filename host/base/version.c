#include <iolab/version.h>

const char *iol_version(void) {
    return IOL_VERSION_STRING;
}
