/* ID, name and description. Bit 7 is set on all but a text's last character; an empty text is 00.
 */

#include "core/control/coding.h"

enum {
    MORE = 0x80,
    CHARACTER = 0x7F
};

static size_t put_text(const char *text, size_t limit, uint8_t *octets) {
    size_t length = 0;
    for (; length < limit && text[length] != '\0'; length++) {
        octets[length] = (uint8_t)text[length] | MORE;
    }
    if (length == 0) {
        octets[length++] = 0;
    }
    octets[length - 1] &= CHARACTER;
    return length;
}

size_t iol_nameplate_encode(const iol_nameplate *nameplate, uint8_t *payload) {
    size_t at = 0;
    payload[at++] = nameplate->id;
    at += put_text(nameplate->name, IOL_CONTROL_MAX_NAME, payload + at);
    return at + put_text(nameplate->description, IOL_CONTROL_MAX_DESCRIPTION, payload + at);
}

/* Moves `*at` past the text. False if that is too long or has no end. */
static bool take_text(const uint8_t *payload, size_t length, size_t *at, char *text, size_t limit) {
    size_t start = *at;
    bool more = start < length;
    while (more && *at < length) {
        more = payload[(*at)++] & MORE;
    }
    size_t count = *at - start;
    if (more || count > limit) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        text[i] = (char)(payload[start + i] & CHARACTER);
        text[i + 1] = '\0';
    }
    return true;
}

iol_nameplate_field iol_nameplate_decode(iol_nameplate *nameplate, const uint8_t *payload,
                                         size_t length) {
    if (length == 0) {
        return IOL_NAMEPLATE_ID;
    }
    size_t at = 1;
    bool has_name = take_text(payload, length, &at, nameplate->name, IOL_CONTROL_MAX_NAME);
    bool has_description =
        take_text(payload, length, &at, nameplate->description, IOL_CONTROL_MAX_DESCRIPTION);
    if (payload[0] == IOL_CONTROL_BROADCAST || payload[0] > IOL_CONTROL_MAX_ID) {
        return IOL_NAMEPLATE_ID;
    }
    nameplate->id = payload[0];
    if (!has_name) {
        return IOL_NAMEPLATE_NAME;
    }
    return has_description ? IOL_NAMEPLATE_GOOD : IOL_NAMEPLATE_DESCRIPTION;
}
