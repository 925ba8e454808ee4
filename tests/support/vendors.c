#include "tests/support/vendors.h"

#include <glob.h>

#include "tests/support/support.h"

#define FEWEST_DESCRIPTIONS 51

void for_each_vendor_iodd(void (*check)(void *user, const iol_iodd *iodd), void *user) {
    glob_t found;
    require(glob(data_path("iodd/community/*IODD1.1.xml"), 0, NULL, &found) == 0);
    require(glob(data_path("iodd/vendor/*"), GLOB_APPEND, NULL, &found) == 0);
    assert_true(found.gl_pathc >= FEWEST_DESCRIPTIONS);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        iol_error error;
        iol_iodd *iodd = iol_iodd_load(found.gl_pathv[i], NULL, &error);
        if (!iodd) {
            fail_msg("%s", error.message);
        }
        check(user, iodd);
        iol_iodd_free(iodd);
    }
    globfree(&found);
}
