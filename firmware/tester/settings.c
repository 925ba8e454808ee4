#include "firmware/tester/settings.h"

#include <string.h>

#include "firmware/board.h"

#define FORMAT_VERSION 1
#define MAX_SCRIPT 3072

static struct settings {
    uint16_t version;
    uint16_t script_length;
    iol_nameplate nameplate;
    uint8_t script[MAX_SCRIPT];
} settings, copy;

static iol_flash_store store;

void settings_load(iol_nameplate *nameplate) {
    iol_flash_store_init(&store, board_flash(sizeof settings), &copy, sizeof copy);
    if (iol_flash_store_load(&store, &settings, sizeof settings) &&
        settings.version == FORMAT_VERSION) {
        *nameplate = settings.nameplate;
    } else {
        settings.version = FORMAT_VERSION;
        settings.script_length = 0;
        settings.nameplate = *nameplate;
    }
}

const uint8_t *settings_script(size_t *length) {
    *length = settings.script_length;
    return settings.script;
}

bool settings_keep_script(void *user, const uint8_t *script, size_t length) {
    (void)user;
    if (length > sizeof settings.script) {
        return false;
    }
    memcpy(settings.script, script, length);
    settings.script_length = (uint16_t)length;
    iol_flash_store_save(&store, &settings, sizeof settings);
    return true;
}

bool settings_process(const iol_nameplate *nameplate) {
    if (memcmp(nameplate, &settings.nameplate, sizeof *nameplate) != 0) {
        settings.nameplate = *nameplate;
        iol_flash_store_save(&store, &settings, sizeof settings);
    }
    return iol_flash_store_process(&store) == IOL_FLASH_WRITING;
}
