/* A device's Data Storage set: from the device to a file, and back. */
#ifndef IOLAB_HOST_PORT_BACKUP_H
#define IOLAB_HOST_PORT_BACKUP_H

#include <iolab/iodd.h>

#include "host/port/master.h"

/* These restart the communication. The outputs are invalid meanwhile. */
bool iol_port_back_up(iol_port_master *master, iol_backup *backup, iol_error *error);
bool iol_port_restore(iol_port_master *master, const iol_backup *backup, iol_error *error);

/* Writes it whole or not at all. The IODD gives names, for people. */
bool iol_backup_file_write(const char *path, const iol_backup *backup, const iol_iodd *iodd,
                           iol_error *error);

/* Refuses a file that is cut short or changed. */
bool iol_backup_file_read(const char *path, iol_backup *backup, iol_error *error);

/* Of a set that is whole. */
size_t iol_backup_count(const iol_backup *backup);
iol_identity iol_backup_identity(const iol_backup *backup);

#endif
