#include "host/ecat/esi.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/parse.h"
#include "host/xml/xml.h"

#define BECKHOFF 2
#define ENGLISH 1033
#define PRIMARY_LANGUAGE_MASK 0x3FF
#define SPACES " \t\r\n"
#define NUMBER_SIZE 32
#define LIST_SIZE 700

typedef enum language_fit {
    ANY_LANGUAGE,
    IN_ENGLISH,
    OTHER_REGION,
    EXACT_LANGUAGE,
} language_fit;

typedef struct entry {
    iol_esi_text text;
    uint32_t product_code;
    uint16_t id;
    language_fit fit;
    struct entry *next;
} entry;

struct iol_esi {
    iol_xml xml;
    uint32_t vendor_id;
    entry *entries; /* the last of the file first */
    bool has_language;
};

typedef struct loading {
    iol_esi *esi;
    const iol_esi_choice *choice;
    uint32_t language;
    uint32_t revision;
    bool found_device;
    bool found_revision;
    const char *text_file; /* that a chosen device refers to */
    iol_error *error;
} loading;

/* ESI files write hexadecimal as #x1F. */
static bool parse_number(const char *text, uint32_t *number) {
    char plain[NUMBER_SIZE];
    if (!text || strlen(text) >= sizeof plain) {
        return false;
    }
    snprintf(plain, sizeof plain, "%s", text);
    if (plain[0] == '#' && (plain[1] == 'x' || plain[1] == 'X')) {
        plain[0] = '0';
    }
    int64_t value = 0;
    if (!iol_parse_signed(plain, INT32_MIN, UINT32_MAX, &value, NULL)) {
        return false;
    }
    *number = (uint32_t)value;
    return true;
}

static uint32_t number_or(const char *text, uint32_t fallback) {
    uint32_t number = 0;
    return parse_number(text, &number) ? number : fallback;
}

static bool parse_language(const char *text, uint32_t *id, iol_error *error) {
    static const struct {
        const char *code;
        uint16_t id;
    } languages[] = {{"cs", 1029}, {"da", 1030}, {"de", 1031}, {"en", 1033}, {"es", 1034},
                     {"fi", 1035}, {"fr", 1036}, {"hu", 1038}, {"it", 1040}, {"ja", 1041},
                     {"ko", 1042}, {"nl", 1043}, {"pl", 1045}, {"pt", 1046}, {"ru", 1049},
                     {"sv", 1053}, {"tr", 1055}, {"zh", 2052}};
    for (size_t i = 0; i < IOL_COUNT(languages); i++) {
        if (strcspn(text, "-_") == 2 && strncasecmp(text, languages[i].code, 2) == 0) {
            *id = languages[i].id;
            return true;
        }
    }
    return parse_number(text, id) ||
           iol_fail_input(error, "unknown language \"%s\": give a code such as de, or an LcId",
                          text);
}

static language_fit fit_of(const xmlNode *text, uint32_t wanted) {
    uint32_t language = number_or(iol_xml_attribute(text, "LcId"), ENGLISH);
    if (language == wanted) {
        return EXACT_LANGUAGE;
    }
    if (((language ^ wanted) & PRIMARY_LANGUAGE_MASK) == 0) {
        return OTHER_REGION;
    }
    return ((language ^ ENGLISH) & PRIMARY_LANGUAGE_MASK) == 0 ? IN_ENGLISH : ANY_LANGUAGE;
}

static bool add_message(loading *state, const xmlNode *message, entry found) {
    iol_esi *esi = state->esi;
    const char *id_text = iol_xml_text(iol_xml_child(message, "TextId"));
    uint32_t id = 0;
    if (!parse_number(id_text, &id)) {
        return iol_xml_fail(&esi->xml, message, state->error, "TextId \"%s\" is not a number",
                            id_text);
    }
    IOL_XML_EACH (text, message, "MessageText") {
        language_fit fit = fit_of(text, state->language);
        if (*iol_xml_text(text) != '\0' && (!found.text.pattern || fit > found.fit)) {
            found.text.pattern = iol_xml_text(text);
            found.fit = fit;
        }
    }
    if (!found.text.pattern || id > UINT16_MAX) {
        return true; /* of no use to any message */
    }
    entry *added = iol_arena_alloc(&esi->xml.arena, 1, sizeof *added);
    if (!added) {
        return iol_fail_memory(state->error);
    }
    found.id = (uint16_t)id;
    found.next = esi->entries;
    *added = found;
    esi->entries = added;
    esi->has_language |= found.fit >= OTHER_REGION;
    return true;
}

static entry identity_of(const xmlNode *owner) {
    const xmlNode *type = iol_xml_child(owner, "Type");
    return (entry){
        .text.device = iol_xml_text(type),
        .text.revision = number_or(iol_xml_attribute(type, "RevisionNo"), 0),
        .product_code = number_or(iol_xml_attribute(type, "ProductCode"), 0),
    };
}

static bool is_named(const entry *device, const char *name) {
    uint32_t product_code = 0;
    return !name || strcasecmp(name, device->text.device) == 0 ||
           (parse_number(name, &product_code) && product_code == device->product_code);
}

static bool choose(loading *state, const entry *device) {
    if (!is_named(device, state->choice->device)) {
        return false;
    }
    state->found_device = true;
    bool chosen = !state->choice->revision || state->revision == device->text.revision;
    state->found_revision |= chosen;
    return chosen;
}

/* Modules can sit in any device of the file, so their texts always count. */
static bool collect(loading *state, const xmlNode *node, entry owner) {
    if (iol_xml_is(node, "DiagMessage")) {
        return add_message(state, node, owner);
    }
    if (iol_xml_is(node, "DiagFile")) {
        state->text_file = iol_xml_text(node);
    } else if (iol_xml_is(node, "Module")) {
        owner = identity_of(node);
    } else if (iol_xml_is(node, "Device")) {
        owner = identity_of(node);
        if (!choose(state, &owner)) {
            return true;
        }
    }
    IOL_XML_EACH (child, node, NULL) {
        if (!collect(state, child, owner)) {
            return false;
        }
    }
    return true;
}

/* The revisions of the device `name`, or without one the names of all. */
static const char *list_devices(const iol_xml *xml, const char *name, char list[LIST_SIZE]) {
    const xmlNode *devices = iol_xml_child(iol_xml_child(xml->root, "Descriptions"), "Devices");
    const char *previous = "";
    size_t length = 0;
    snprintf(list, LIST_SIZE, "none");
    IOL_XML_EACH (node, devices, "Device") {
        entry device = identity_of(node);
        if (length >= LIST_SIZE || !is_named(&device, name) ||
            (!name && strcmp(previous, device.text.device) == 0)) {
            continue;
        }
        char revision[NUMBER_SIZE];
        snprintf(revision, sizeof revision, "0x%08X", device.text.revision);
        length += (size_t)snprintf(list + length, LIST_SIZE - length, "%s%s", length ? ", " : "",
                                   name ? revision : device.text.device);
        previous = device.text.device;
    }
    if (length >= LIST_SIZE) {
        memcpy(list + LIST_SIZE - sizeof "...", "...", sizeof "...");
    }
    return list;
}

static bool check_outcome(const loading *state) {
    const iol_xml *xml = &state->esi->xml;
    const iol_esi_choice *choice = state->choice;
    char list[LIST_SIZE];
    if (choice->device && !state->found_device) {
        return iol_fail_input(state->error, "%s: no device \"%s\"; it has %s", xml->file,
                              choice->device, list_devices(xml, NULL, list));
    }
    if (choice->revision && !state->found_revision) {
        return iol_fail_input(state->error, "%s: no revision %s%s%s", xml->file, choice->revision,
                              choice->device ? "; the device has " : "",
                              choice->device ? list_devices(xml, choice->device, list) : "");
    }
    if (!state->esi->entries && state->text_file) {
        return iol_fail_input(state->error, "%s: the texts are in \"%s\"; give that file instead",
                              xml->file, state->text_file);
    }
    return true;
}

static bool load(loading *state, const char *path) {
    const iol_esi_choice *choice = state->choice;
    iol_xml *xml = &state->esi->xml;
    if (choice->language && !parse_language(choice->language, &state->language, state->error)) {
        return false;
    }
    if (choice->revision && !parse_number(choice->revision, &state->revision)) {
        return iol_fail_input(state->error, "the revision \"%s\" is not a number",
                              choice->revision);
    }
    if (!iol_xml_read(xml, path, state->error)) {
        return false;
    }
    if (!iol_xml_is(xml->root, "EtherCATInfo") && !iol_xml_is(xml->root, "EtherCATModule") &&
        !iol_xml_is(xml->root, "EtherCATDiag")) {
        return iol_xml_fail(xml, xml->root, state->error,
                            "not an ESI file: it starts with <%s>, not <EtherCATInfo>",
                            iol_xml_name(xml->root));
    }
    const xmlNode *vendor_id = iol_xml_child(iol_xml_child(xml->root, "Vendor"), "Id");
    state->esi->vendor_id = number_or(iol_xml_text(vendor_id), 0);
    return collect(state, xml->root, (entry){.text.device = ""}) && check_outcome(state);
}

iol_esi *iol_esi_load(const char *path, const iol_esi_choice *choice, iol_error *error) {
    iol_esi *esi = calloc(1, sizeof *esi);
    if (!esi) {
        iol_fail_memory(error);
        return NULL;
    }
    loading state = {.esi = esi, .choice = choice, .language = ENGLISH, .error = error};
    if (!load(&state, path)) {
        iol_esi_free(esi);
        return NULL;
    }
    return esi;
}

void iol_esi_free(iol_esi *esi) {
    if (esi) {
        iol_xml_free(&esi->xml);
        free(esi);
    }
}

bool iol_esi_has_language(const iol_esi *esi) {
    return esi->has_language;
}

/* Beckhoff's slaves send their type number, the high word of the product code, as the code. */
static bool is_sender(const iol_esi *esi, const entry *candidate, uint16_t code) {
    return esi->vendor_id == BECKHOFF && code != 0 && candidate->product_code >> 16 == code;
}

static bool differ_only_in_spaces(const char *one, const char *other) {
    for (;; one++, other++) {
        one += strspn(one, SPACES);
        other += strspn(other, SPACES);
        if (*one != *other || *one == '\0') {
            return *one == *other;
        }
    }
}

static bool is_listed(const entry *candidate, const iol_esi_text *wordings, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (differ_only_in_spaces(candidate->text.pattern, wordings[i].pattern)) {
            return true;
        }
    }
    return false;
}

static unsigned rank_of(const iol_esi *esi, const entry *candidate, uint16_t code) {
    return (is_sender(esi, candidate, code) ? EXACT_LANGUAGE + 1U : 0U) + candidate->fit;
}

size_t iol_esi_find(const iol_esi *esi, uint16_t text_id, uint16_t code,
                    iol_esi_text wordings[IOL_ESI_MAX_WORDINGS]) {
    unsigned best_rank = 0;
    for (const entry *at = esi->entries; at; at = at->next) {
        if (at->id == text_id && rank_of(esi, at, code) > best_rank) {
            best_rank = rank_of(esi, at, code);
        }
    }
    size_t count = 0;
    while (count < IOL_ESI_MAX_WORDINGS) {
        const entry *newest = NULL;
        for (const entry *at = esi->entries; at; at = at->next) {
            if (at->id == text_id && rank_of(esi, at, code) == best_rank &&
                (!newest || at->text.revision > newest->text.revision) &&
                !is_listed(at, wordings, count)) {
                newest = at;
            }
        }
        if (!newest) {
            break;
        }
        wordings[count++] = newest->text;
    }
    return count;
}
