#include "host/gateway/library.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/gateway/port.h"
#include "host/iodd/model.h"
#include "host/iodd/stamp.h"

#define KIND "iodd"
#define KEY_SIZE 32

static iol_description *finish(iol_description *description, bool has_memory, iol_error *error) {
    if (has_memory) {
        description->iodd = iol_description_translate(description, NULL, error);
    } else {
        iol_fail_memory(error);
    }
    if (!has_memory || !description->iodd) {
        iol_description_release(description);
        return NULL;
    }
    return description;
}

static iol_description *begin(const char *name) {
    iol_description *description = calloc(1, sizeof *description);
    if (!description || !(description->name = strdup(name))) {
        free(description);
        return NULL;
    }
    atomic_init(&description->holders, 1);
    return description;
}

iol_description *iol_description_load(const char *path, iol_error *error) {
    iol_description *description = begin(path);
    return finish(description, description != NULL, error);
}

iol_description *iol_description_of(const char *name, const void *content, size_t size,
                                    iol_error *error) {
    iol_description *description = begin(name);
    bool has_memory = description && (description->content = malloc(size + 1));
    if (has_memory) {
        memcpy(description->content, content, size);
        description->size = size;
    }
    return finish(description, has_memory, error);
}

iol_iodd *iol_description_translate(const iol_description *description, const char *language,
                                    iol_error *error) {
    if (!description->content) {
        return iol_iodd_load(description->name, language, error);
    }
    return iol_iodd_load_memory(description->name, description->content, description->size,
                                language, error);
}

const char *iol_description_main(const iol_description *description, size_t *size) {
    const iol_package *package = &((const iol_iodd_model *)description->iodd)->package;
    *size = package->main_size;
    return package->main_content;
}

bool iol_description_is_as_stamped(const iol_description *description) {
    size_t size = 0;
    const char *content = iol_description_main(description, &size);
    iol_xml xml = {0};
    const char *text = iol_xml_parse(&xml, description->name, content, size, NULL)
                           ? iol_xml_attribute(iol_xml_child(xml.root, "Stamp"), "crc")
                           : NULL;
    uint64_t stated = 0;
    uint32_t actual = 0;
    bool is_stamped = text && iol_parse_unsigned(text, UINT32_MAX, &stated, NULL) && stated != 0 &&
                      iol_iodd_stamp(content, size, NULL, &actual);
    iol_xml_free(&xml);
    return !is_stamped || iol_iodd_stamp_matches(content, size, NULL, (uint32_t)stated);
}

bool iol_description_is_in(const void *content, size_t size) {
    iol_package package = {0};
    iol_xml xml = {0};
    iol_error ignored;
    bool is_iodd = iol_package_open_memory(&package, "upload", content, size, &xml, &ignored) &&
                   iol_xml_is(xml.root, "IODevice");
    iol_xml_free(&xml);
    iol_package_close(&package);
    return is_iodd;
}

iol_description *iol_description_hold(iol_description *description) {
    if (description) {
        atomic_fetch_add(&description->holders, 1);
    }
    return description;
}

void iol_description_release(iol_description *description) {
    if (description && atomic_fetch_sub(&description->holders, 1) == 1) {
        iol_iodd_free(description->iodd);
        free(description->content);
        free(description->name);
        free(description);
    }
}

bool iol_identity_is_same(const iol_identity *a, const iol_identity *b) {
    return a->vendor_id == b->vendor_id && a->device_id == b->device_id &&
           a->revision == b->revision;
}

static bool describes(const iol_iodd *iodd, const iol_identity *identity) {
    bool has_id = iodd->identity.device_id == identity->device_id;
    for (size_t i = 0; i < iodd->additional_device_id_count; i++) {
        has_id |= iodd->additional_device_ids[i] == identity->device_id;
    }
    return has_id && iodd->identity.vendor_id == identity->vendor_id;
}

iol_description *iol_library_find(const iol_gateway *gateway, const iol_identity *identity) {
    iol_description *near = NULL;
    for (iol_description *each = gateway->descriptions; each; each = each->next) {
        if (iol_identity_is_same(&each->iodd->identity, identity)) {
            return each;
        }
        near = !near && describes(each->iodd, identity) ? each : near;
    }
    return near;
}

/* The newest comes first, and so hides one of the bench file for the same device. */
static void put_first(iol_gateway *gateway, iol_description *description) {
    description->next = gateway->descriptions;
    gateway->descriptions = description;
}

static void drop_upload(iol_gateway *gateway, const iol_identity *identity) {
    for (iol_description **link = &gateway->descriptions; *link; link = &(*link)->next) {
        iol_description *each = *link;
        if (each->content && iol_identity_is_same(&each->iodd->identity, identity)) {
            *link = each->next;
            iol_description_release(each);
            return;
        }
    }
}

static bool open_named(iol_gateway *gateway, const char *name, iol_error *error) {
    char *path = iol_gateway_path(gateway, name, error);
    iol_description *description = path ? iol_description_load(path, error) : NULL;
    free(path);
    if (!description) {
        return iol_fail_in(error, "%s: iodds", gateway->options.bench_file);
    }
    put_first(gateway, description);
    return true;
}

/* One that can no longer be read stays in the store, and does not keep the bench from starting. */
static bool open_stored(iol_gateway *gateway, const char *key, iol_error *error) {
    char *content = NULL;
    size_t size = 0;
    if (!iol_store_read(gateway->store, KIND, key, &content, &size, error)) {
        return false;
    }
    iol_description *description = iol_description_of(key, content, size, error);
    free(content);
    if (description) {
        put_first(gateway, description);
    } else {
        iol_log_write(gateway, NULL, IOL_LOG_WARNING, "stored IODD %s", error->message);
    }
    return true;
}

bool iol_library_open(iol_gateway *gateway, iol_error *error) {
    const json_t *named = json_object_get(gateway->bench, "iodds");
    for (size_t i = 0; i < json_array_size(named); i++) {
        if (!open_named(gateway, json_string_value(json_array_get(named, i)), error)) {
            return false;
        }
    }
    json_t *stored = iol_store_list(gateway->store, KIND, error);
    bool ok = stored != NULL;
    for (size_t i = 0; ok && i < json_array_size(stored); i++) {
        const json_t *key = json_object_get(json_array_get(stored, i), "name");
        ok = open_stored(gateway, json_string_value(key), error);
    }
    json_decref(stored);
    return ok;
}

void iol_library_close(iol_gateway *gateway) {
    while (gateway->descriptions) {
        iol_description *first = gateway->descriptions;
        gateway->descriptions = first->next;
        iol_description_release(first);
    }
}

/* With NULL, that device has no upload any more. */
static bool replace(iol_gateway *gateway, iol_identity identity, iol_description *upload,
                    iol_error *error) {
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%u-%u-%02x", identity.vendor_id, identity.device_id,
             identity.revision);
    iol_document document = {KIND, key, upload ? upload->content : NULL, upload ? upload->size : 0};
    if (!iol_gateway_write(gateway, &document, 1, error)) {
        return false;
    }
    drop_upload(gateway, &identity);
    if (upload) {
        put_first(gateway, iol_description_hold(upload));
    }
    iol_log_write(gateway, NULL, IOL_LOG_INFO, "the IODD for VendorID %u, DeviceID %u was %s",
                  identity.vendor_id, identity.device_id, upload ? "stored" : "removed");
    for (iol_gateway_port *port = gateway->ports; port; port = port->next) {
        iol_port_sample(port);
    }
    return true;
}

bool iol_library_add(iol_gateway *gateway, iol_description *upload, iol_error *error) {
    return replace(gateway, upload->iodd->identity, upload, error);
}

bool iol_library_remove(iol_gateway *gateway, iol_description *upload, iol_error *error) {
    return replace(gateway, upload->iodd->identity, NULL, error);
}
