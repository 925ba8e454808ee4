/* What the test device keeps in flash: its nameplate, and the script that it starts with. */
#ifndef IOLAB_FIRMWARE_TESTER_SETTINGS_H
#define IOLAB_FIRMWARE_TESTER_SETTINGS_H

#include <iolab/control.h>

/* Leaves the nameplate as it is if none is stored. */
void settings_load(iol_nameplate *nameplate);

const uint8_t *settings_script(size_t *length);

/* The `keep_script` of the engine. */
bool settings_keep_script(void *user, const uint8_t *script, size_t length);

/* Stores what has changed, step by step. True while there is more to do. */
bool settings_process(const iol_nameplate *nameplate);

#endif
