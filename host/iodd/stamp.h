/* The CRC with which the IO-Link community's checker seals a file. */
#ifndef IOLAB_HOST_IODD_STAMP_H
#define IOLAB_HOST_IODD_STAMP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The CRC that the file should state. `main_crc` is NULL, or for a language file that which its
 * main file states. False if there is no place for a stamp. */
bool iol_iodd_stamp(const char *content, size_t size, const uint32_t *main_crc, uint32_t *crc);

/* Also true if it was so before version control or an editor changed the line ends or the
 * byte-order mark, which most files in circulation have been through. */
bool iol_iodd_stamp_matches(const char *content, size_t size, const uint32_t *main_crc,
                            uint32_t stated);

#endif
