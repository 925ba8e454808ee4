/* A real device cannot be made anew for each case, so it is put back as it was found. */
#ifndef IOLAB_HOST_CONFORM_DEVICE_RESTORE_H
#define IOLAB_HOST_CONFORM_DEVICE_RESTORE_H

#include "host/conform/device/dtu.h"

/* `found` has an entry for each variable of the IODD. Aborts the run, before anything is written,
 * if no device answers or it is not the IODD's. */
void iol_dtu_note_settings(iol_dtu *dtu, iol_dtu_response *found);

/* Undoes what the case has written, and leaves the device in STARTUP. */
void iol_dtu_restore(iol_dtu *dtu, const iol_dtu_response *found);

#endif
