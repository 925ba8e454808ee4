/* Fuzzed input names files, serial ports and hosts. So the targets are linked with a copy of the
 * library in which each call of NAME that could reach one is a call of fenced_NAME. These let it
 * have the files of one folder, and nothing else. CMake takes the names from here. */
#ifndef IOLAB_TESTS_FUZZ_FENCE_H
#define IOLAB_TESTS_FUZZ_FENCE_H

#include <dirent.h>
#include <stdio.h>
#include <sys/stat.h>

/* `folder` is the working folder, and stays in place. Ends the program if the fence does not hold.
 */
void fence_raise(const char *folder);

FILE *fenced_fopen(const char *path, const char *mode);
int fenced_open(const char *path, int flags, ...);
DIR *fenced_opendir(const char *path);
int fenced_stat(const char *path, struct stat *status);
int fenced_lstat(const char *path, struct stat *status);
int fenced_access(const char *path, int mode);
int fenced_mkdir(const char *path, mode_t mode);
int fenced_unlink(const char *path);
char *fenced_realpath(const char *path, char *resolved);

/* These fail whatever their arguments are. */
int fenced_socket(void);
int fenced_getaddrinfo(void);
int fenced_symlink(void);
int fenced_posix_openpt(void);
int fenced_sp_list_ports(void);
int fenced_sp_get_port_by_name(void);
int fenced_mosquitto_connect(void);
int fenced_curl_easy_perform(void);
void *fenced_dlopen(void);

#endif
