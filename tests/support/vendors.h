/* The real descriptions, for programs that have called need_data(). */
#ifndef IOLAB_TESTS_SUPPORT_VENDORS_H
#define IOLAB_TESTS_SUPPORT_VENDORS_H

#include <iolab/iodd.h>

/* Loads each of the vendors' IODDs and of the community's examples. */
void for_each_vendor_iodd(void (*check)(void *user, const iol_iodd *iodd), void *user);

#endif
