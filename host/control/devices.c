/* What every device on a chain can be asked, whatever its functions: its nameplate and its clock.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <iolab/client.h>

#include "core/control/coding.h"
#include "host/base/error.h"

bool iol_client_identify(iol_client *client, uint8_t device, iol_nameplate *nameplate,
                         iol_error *error) {
    iol_answer answer;
    iol_packet request = {.device = device, .pid = IOL_PID_COMMUNICATION};
    bool is_done = iol_client_request(client, &request, 0, &answer, error);
    *nameplate = (iol_nameplate){.id = device};
    if (is_done) {
        iol_nameplate_decode(nameplate, answer.payload, answer.length);
    }
    iol_answer_free(&answer);
    return is_done;
}

static bool replace_text(char *field, size_t limit, const char *text, const char *what,
                         iol_error *error) {
    if (!text) {
        return true;
    }
    for (const char *character = text; *character; character++) {
        if (*character < ' ' || *character > '~') {
            return iol_fail_input(error, "a device's %s takes only printable ASCII", what);
        }
    }
    if (strlen(text) > limit) {
        return iol_fail_input(error, "a device's %s has at most %zu characters, not %zu", what,
                              limit, strlen(text));
    }
    snprintf(field, limit + 1, "%s", text);
    return true;
}

static bool check_free(iol_client *client, uint8_t id, iol_error *error) {
    if (id > IOL_CONTROL_MAX_ID) {
        return iol_fail_input(error, "a device's ID is 1 to %d", IOL_CONTROL_MAX_ID);
    }
    iol_nameplate *devices = calloc(IOL_CONTROL_MAX_ID, sizeof *devices);
    size_t count = 0;
    bool is_free =
        devices ? iol_client_list(client, devices, &count, error) : iol_fail_memory(error);
    for (size_t i = 0; is_free && i < count; i++) {
        if (devices[i].id == id) {
            is_free =
                iol_fail(error, IOL_ERROR_REFUSED, "ID %u is taken by '%s'", id, devices[i].name);
        }
    }
    free(devices);
    return is_free;
}

bool iol_client_rename(iol_client *client, uint8_t device, uint8_t id, const char *name,
                       const char *description, iol_error *error) {
    iol_nameplate nameplate;
    if (!iol_client_identify(client, device, &nameplate, error) ||
        !replace_text(nameplate.name, IOL_CONTROL_MAX_NAME, name, "name", error) ||
        !replace_text(nameplate.description, IOL_CONTROL_MAX_DESCRIPTION, description,
                      "description", error) ||
        (id != 0 && id != device && !check_free(client, id, error))) {
        return false;
    }
    nameplate.id = id ? id : device;
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
    iol_packet request = {
        .device = device,
        .pid = IOL_PID_COMMUNICATION,
        .write = true,
        .payload = payload,
        .length = iol_nameplate_encode(&nameplate, payload),
    };
    return iol_client_request(client, &request, 0, NULL, error);
}

bool iol_client_reset(iol_client *client, uint8_t device, iol_error *error) {
    iol_packet request = {.device = device, .pid = IOL_PID_RESET, .write = true};
    return iol_client_request(client, &request, 0, NULL, error);
}

bool iol_client_synchronize(iol_client *client, uint8_t device, iol_error *error) {
    iol_packet request = {.device = device, .pid = IOL_PID_SYNCHRONIZE, .write = true};
    return iol_client_request(client, &request, 0, NULL, error);
}

bool iol_client_read_clock(iol_client *client, uint8_t device, uint64_t *clock_ms,
                           iol_error *error) {
    iol_answer answer;
    iol_packet request = {.device = device, .pid = IOL_PID_SYNCHRONIZE};
    bool is_done = iol_client_request(client, &request, 0, &answer, error);
    *clock_ms = answer.timestamp_ms;
    iol_answer_free(&answer);
    return is_done;
}
