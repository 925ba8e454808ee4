#include "host/control/url.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <iolab/control.h>

#include "host/base/parse.h"

#define NS_PER_MS 1000000

static bool parse_count(const char *text, uint64_t max, uint64_t *value, iol_error *error) {
    return iol_parse_unsigned(text, max, value, error) &&
           (*value > 0 || iol_fail_input(error, "it cannot be 0"));
}

static bool parse_setting(char *setting, iol_url *url, iol_error *error) {
    const char *name = strsep(&setting, "=");
    const char *text = setting ? setting : "";
    uint64_t value = 0;
    bool is_good = false;
    if (strcmp(name, "crc") == 0) {
        is_good = parse_count(text, UINT16_MAX, &value, error);
        url->polynomial = (uint16_t)value;
    } else if (strcmp(name, "baud") == 0 && url->transport == IOL_TRANSPORT_SERIAL) {
        is_good = parse_count(text, INT32_MAX, &value, error);
        url->baud = (uint32_t)value;
    } else if (strcmp(name, "devices") == 0 && url->transport == IOL_TRANSPORT_SIM) {
        is_good = parse_count(text, IOL_CONTROL_MAX_ID, &value, error);
        url->devices = (uint8_t)value;
    } else if (strcmp(name, "timeout") == 0) {
        is_good = iol_parse_duration(text, &value, error) &&
                  ((value >= NS_PER_MS && value / NS_PER_MS <= UINT32_MAX) ||
                   iol_fail_input(error, "it must be from 1ms to 49d"));
        url->timeout_ms = (uint32_t)(value / NS_PER_MS);
    } else {
        iol_fail_input(error,
                       "no such setting; there are crc, timeout, baud (serial) and devices (sim)");
    }
    return is_good || iol_fail_in(error, "%s", name);
}

/* What follows "scheme:" or "scheme://", or NULL. */
static const char *after_scheme(const char *text, const char *scheme) {
    size_t length = strlen(scheme);
    if (strncasecmp(text, scheme, length) != 0 || text[length] != ':') {
        return NULL;
    }
    text += length + 1;
    return strncmp(text, "//", 2) == 0 ? text + 2 : text;
}

static bool parse_place(const char *text, iol_url *url, iol_error *error) {
    const char *place = NULL;
    if ((place = strcmp(text, "sim") == 0 ? "" : after_scheme(text, "sim"))) {
        url->transport = IOL_TRANSPORT_SIM;
        return *place == '\0' || iol_fail_input(error, "write sim: or sim:?devices=N");
    }
    if ((place = after_scheme(text, "tcp"))) {
        url->transport = IOL_TRANSPORT_TCP;
    } else if ((place = after_scheme(text, "serial"))) {
        url->transport = IOL_TRANSPORT_SERIAL;
    } else if (text[strcspn(text, ":/")] != ':') {
        url->transport = IOL_TRANSPORT_SERIAL;
        place = text;
    }
    if (!place || *place == '\0') {
        return iol_fail_input(error, "write a serial port's path, tcp://HOST:PORT or sim:");
    }
    snprintf(url->place, sizeof url->place, "%s", place);
    return true;
}

bool iol_url_parse(const char *text, iol_url *url, iol_error *error) {
    *url = (iol_url){.devices = 1};
    char copy[sizeof url->place];
    if (strlen(text) >= sizeof copy) {
        return iol_fail_input(error, "a URL has at most %zu characters", sizeof copy - 1);
    }
    memcpy(copy, text, strlen(text) + 1);
    char *rest = copy;
    bool is_good = parse_place(strsep(&rest, "?"), url, error);
    while (is_good && rest) {
        is_good = parse_setting(strsep(&rest, "&"), url, error);
    }
    return is_good || iol_fail_in(error, "'%s'", text);
}
