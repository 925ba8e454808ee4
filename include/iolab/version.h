/* The release, and what these headers promise from one to the next.
 *
 * A program that compiles against a release compiles against each later one, and does the same.
 * Functions, members and constants are added, but not removed, renamed or renumbered. So:
 *
 * - Any struct may grow at its end. Fill yours with designated initializers, or zero it first: 0 is
 *   the default of each new member.
 * - Any enum may get further values. Give each switch a default.
 * - Members called private, the sizes of structs, and the counts that end an enum may change.
 *
 * A compiled program runs with each later shared library of the same soname. A release that changes
 * the size of a struct which programs allocate or index has a new one. */
#ifndef IOLAB_VERSION_H
#define IOLAB_VERSION_H

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_VERSION_MAJOR 0
#define IOL_VERSION_MINOR 1
#define IOL_VERSION_PATCH 0
#define IOL_VERSION_STRING "0.1.0"

/* For #if IOL_VERSION >= IOL_VERSION_OF(0, 1, 0). */
#define IOL_VERSION_OF(major, minor, patch) (1000000L * (major) + 1000L * (minor) + (patch))
#define IOL_VERSION IOL_VERSION_OF(IOL_VERSION_MAJOR, IOL_VERSION_MINOR, IOL_VERSION_PATCH)

/* The IOL_VERSION_STRING of the library that is running. Not in the core alone. */
const char *iol_version(void);

#ifdef __cplusplus
}
#endif
#endif
