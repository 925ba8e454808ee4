#include "host/ecat/reading.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "host/base/error.h"
#include "host/ecat/values.h"
#include "host/iodd/describe.h"

#define NS_PER_SECOND 1000000000U
#define BECKHOFF_EVENT_TEXT 1

static const iol_ecat_event_layout beckhoff_layout = {.port = 0, .qualifier = 1, .code = 2};

static const char *pattern_of(const iol_esi *esi, uint16_t text_id, uint16_t code) {
    iol_esi_text found[IOL_ESI_MAX_WORDINGS];
    return esi && iol_esi_find(esi, text_id, code, found) > 0 ? found[0].pattern : NULL;
}

/* Other slaves have a text 1 too. Without an ESI file, only the qualifier can tell. */
static bool is_beckhoff_event(const iol_ecat_reading *reading, const iol_esi *esi) {
    const iol_ecat_message *message = &reading->message;
    if (message->text_id != BECKHOFF_EVENT_TEXT) {
        return false;
    }
    const char *pattern = pattern_of(esi, message->text_id, message->code);
    if (pattern) {
        return strcasestr(pattern, "IO-Link") && strcasestr(pattern, "qualifier");
    }
    uint8_t qualifier = reading->event.qualifier;
    return (qualifier & IOL_EVENT_MODE_MASK) && (qualifier & IOL_EVENT_TYPE_MASK);
}

/* The ESI file's own words for a parameter that is a text ID, or NULL. */
static const char *text_of(const iol_ecat_reading *reading, const iol_ecat_parameter *parameter,
                           const iol_esi *esi) {
    return parameter->kind == IOL_ECAT_TEXT_ID
               ? pattern_of(esi, (uint16_t)iol_ecat_unsigned(parameter), reading->message.code)
               : NULL;
}

static bool read_event(iol_ecat_reading *reading, const iol_ecat_sources *sources) {
    iol_ecat_event_layout layout = sources->layout ? *sources->layout : beckhoff_layout;
    reading->has_event =
        iol_ecat_decode_event(&reading->message, layout, &reading->port, &reading->event) &&
        (sources->layout || is_beckhoff_event(reading, sources->esi));
    if (!reading->has_event) {
        return true;
    }
    const char *name = sources->iodd ? iol_iodd_event_name(sources->iodd, reading->event)
                                     : iol_event_name(reading->event);
    reading->event_name = name;
    if (text_of(reading, &reading->parameters[layout.code].parameter, sources->esi)) {
        return true;
    }
    size_t size = sizeof "0x0000 ()" + (name ? strlen(name) : 0);
    char *words = iol_arena_alloc(&reading->arena, size, 1);
    if (words && name) {
        snprintf(words, size, "0x%04X (%s)", reading->event.code, name);
    } else if (words) {
        snprintf(words, size, "0x%04X", reading->event.code);
    }
    reading->parameters[layout.code].words = words;
    return words != NULL;
}

static bool read_parameters(iol_ecat_reading *reading, const iol_esi *esi) {
    iol_ecat_parameter parameter;
    while ((reading->rest = iol_ecat_parameter_at(&reading->message, reading->parameter_count,
                                                  &parameter)) == IOL_ECAT_FOUND) {
        const char *words = text_of(reading, &parameter, esi);
        words = words ? iol_ecat_fill(words, NULL, 0, &reading->arena)
                      : iol_ecat_format_parameter(&parameter, &reading->arena);
        if (!words) {
            return false;
        }
        reading->parameters[reading->parameter_count++] = (iol_ecat_argument){parameter, words};
    }
    return true;
}

static bool read_texts(iol_ecat_reading *reading, const iol_esi *esi) {
    const iol_ecat_message *message = &reading->message;
    if (!esi || message->text_id == IOL_ECAT_NO_TEXT) {
        return true;
    }
    iol_esi_text found[IOL_ESI_MAX_WORDINGS];
    reading->wording_count = iol_esi_find(esi, message->text_id, message->code, found);
    for (size_t i = 0; i < reading->wording_count; i++) {
        const char *text = iol_ecat_fill(found[i].pattern, reading->parameters,
                                         reading->parameter_count, &reading->arena);
        if (!text) {
            return false;
        }
        reading->wordings[i] = (iol_ecat_wording){text, found[i].device, found[i].revision};
    }
    return true;
}

static void read_time(iol_ecat_reading *reading) {
    uint64_t time_ns = reading->message.time_ns;
    if (time_ns == IOL_ECAT_NO_TIME) {
        return;
    }
    if (reading->message.local_time) {
        snprintf(reading->time, sizeof reading->time, "%" PRIu64 ".%09" PRIu64 " s",
                 time_ns / NS_PER_SECOND, time_ns % NS_PER_SECOND);
    } else {
        iol_ecat_format_time(time_ns, reading->time);
    }
}

bool iol_ecat_read(const iol_ecat_slot *slot, const iol_ecat_sources *sources,
                   iol_ecat_reading *reading, iol_error *error) {
    *reading = (iol_ecat_reading){.slot = *slot};
    if (!iol_ecat_decode(slot->octets, slot->length, &reading->message)) {
        return iol_fail_input(error, "the message is too short");
    }
    read_time(reading);
    return (read_parameters(reading, sources->esi) && read_event(reading, sources) &&
            read_texts(reading, sources->esi)) ||
           iol_fail_memory(error);
}

void iol_ecat_reading_free(iol_ecat_reading *reading) {
    iol_arena_free(&reading->arena);
}

/* False unless the list has the word. */
static bool find_position(const char *list, const char *word, uint8_t *position) {
    for (*position = 0; *position < UINT8_MAX; ++*position) {
        list += strspn(list, " ");
        size_t length = strcspn(list, ", ");
        if (length == strlen(word) && strncasecmp(list, word, length) == 0) {
            return true;
        }
        list = strchr(list, ',');
        if (!list) {
            break;
        }
        list++;
    }
    return false;
}

bool iol_ecat_parse_layout(const char *text, iol_ecat_event_layout *layout, iol_error *error) {
    return (find_position(text, "port", &layout->port) &&
            find_position(text, "qualifier", &layout->qualifier) &&
            find_position(text, "code", &layout->code)) ||
           iol_fail_input(error, "\"%s\" is not an order such as port,code,qualifier", text);
}

const char *iol_ecat_event_mode(iol_event event) {
    static const char *const names[] = {"reserved", "single shot", "disappears", "appears"};
    return names[(event.qualifier & IOL_EVENT_MODE_MASK) / IOL_EVENT_SINGLE];
}

const char *iol_ecat_event_type(iol_event event) {
    const char *name = iol_iodd_event_type_name(event.qualifier);
    return *name != '\0' ? name : "reserved";
}

const char *iol_ecat_event_source(iol_event event) {
    return event.qualifier & IOL_EVENT_FROM_MASTER ? "master" : "device";
}
