#include "host/iodd/loader.h"

#include <stdalign.h>
#include <string.h>
#include <strings.h>

#include "host/base/parse.h"
#include "host/iodd/literal.h"

typedef enum gravity {
    WORKED_AROUND,
    FAULTY,
    LOST,
    REFUSED
} gravity;

IOL_PRINTF(5, 0)
static void note(iol_loader *loader, gravity level, const xmlNode *node, const char *rule,
                 const char *format, va_list values) {
    if (loader->failed) {
        return;
    }
    char message[IOL_ERROR_MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, values);
    bool translated = node && node->doc == loader->language_xml.document;
    const iol_xml *xml = translated ? &loader->language_xml : &loader->xml;
    if (level == REFUSED || (level == LOST && !loader->checking)) {
        iol_xml_fail(xml, node ? node : xml->root, loader->error, "%s", message);
        loader->failed = true;
        return;
    }
    iol_iodd_severity severity = level == WORKED_AROUND ? IOL_IODD_WARNING : IOL_IODD_ERROR;
    iol_iodd_add_finding(
        loader->model, (iol_iodd_finding){severity, rule, xml->file, iol_xml_line(node), message});
}

void iol_load_warn(iol_loader *loader, const xmlNode *node, const char *rule, const char *format,
                   ...) {
    va_list values;
    va_start(values, format);
    note(loader, WORKED_AROUND, node, rule, format, values);
    va_end(values);
}

void iol_load_fault(iol_loader *loader, const xmlNode *node, const char *rule, const char *format,
                    ...) {
    va_list values;
    va_start(values, format);
    note(loader, FAULTY, node, rule, format, values);
    va_end(values);
}

void iol_load_lose(iol_loader *loader, const xmlNode *node, const char *rule, const char *format,
                   ...) {
    va_list values;
    va_start(values, format);
    note(loader, LOST, node, rule, format, values);
    va_end(values);
}

void iol_load_refuse(iol_loader *loader, const xmlNode *node, const char *format, ...) {
    va_list values;
    va_start(values, format);
    note(loader, REFUSED, node, "", format, values);
    va_end(values);
}

static void run_out_of_memory(iol_loader *loader) {
    if (!loader->failed) {
        iol_fail_memory(loader->error);
        loader->failed = true;
    }
}

/* The limit is on the model, because a small file can refer to a large thing many times. */
void *iol_load_alloc(iol_loader *loader, size_t count, size_t size) {
    loader->model_size += count * size + alignof(max_align_t);
    if (loader->model_size > IOL_LOAD_MAX_MODEL_SIZE) {
        iol_load_refuse(loader, NULL, "its references expand past the limit of %zu MB",
                        IOL_LOAD_MAX_MODEL_SIZE / IOL_MEGABYTE);
    }
    void *memory = loader->failed ? NULL : iol_arena_alloc(&loader->model->arena, count, size);
    if (!memory) {
        run_out_of_memory(loader);
    }
    return memory;
}

const char *iol_load_copy(iol_loader *loader, const char *text) {
    size_t size = text && !loader->failed ? strlen(text) + 1 : 0;
    char *copy = size > 1 ? iol_load_alloc(loader, size, 1) : NULL;
    return copy ? memcpy(copy, text, size) : "";
}

const char *iol_load_format(iol_loader *loader, const char *format, ...) {
    va_list values;
    va_start(values, format);
    size_t size = loader->failed ? 0 : (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    char *text = iol_load_alloc(loader, size, 1);
    if (!text) {
        return "";
    }
    va_start(values, format);
    vsnprintf(text, size, format, values);
    va_end(values);
    return text;
}

const char *iol_load_string(iol_loader *loader, const xmlNode *node, const char *attribute) {
    return iol_load_copy(loader, iol_xml_attribute(node, attribute));
}

bool iol_load_number(iol_loader *loader, const xmlNode *node, const char *attribute, uint32_t min,
                     uint32_t max, uint32_t *value) {
    const char *text = iol_xml_attribute(node, attribute);
    int64_t number = 0;
    iol_error cause;
    if (!text) {
        iol_load_lose(loader, node, "attribute", "<%s> has no %s", iol_xml_name(node), attribute);
        return false;
    }
    if (!iol_parse_signed(text, min, max, &number, &cause)) {
        iol_load_lose(loader, node, "attribute", "%s of <%s>: %s", attribute, iol_xml_name(node),
                      cause.message);
        return false;
    }
    *value = (uint32_t)number;
    return true;
}

uint32_t iol_load_number_or(iol_loader *loader, const xmlNode *node, const char *attribute,
                            uint32_t max, uint32_t fallback) {
    const char *text = iol_xml_attribute(node, attribute);
    uint64_t number = fallback;
    iol_error cause;
    if (text && !iol_parse_unsigned(text, max, &number, &cause)) {
        iol_load_warn(loader, node, "attribute", "%s is ignored: %s", attribute, cause.message);
    }
    return (uint32_t)number;
}

bool iol_load_flag(iol_loader *loader, const xmlNode *node, const char *attribute, bool fallback) {
    const char *text = iol_xml_attribute(node, attribute);
    bool flag = fallback;
    iol_error cause;
    if (text && !iol_iodd_parse_boolean(text, &flag, &cause)) {
        iol_load_warn(loader, node, "attribute", "%s is ignored: %s", attribute, cause.message);
    }
    return flag;
}

iol_iodd_access iol_load_access(iol_loader *loader, const xmlNode *node, const char *attribute) {
    const char *text = iol_xml_attribute(node, attribute);
    for (iol_iodd_access access = IOL_IODD_READ; text && access <= IOL_IODD_READ_WRITE; access++) {
        if (strcasecmp(text, iol_iodd_access_name(access)) == 0) {
            return access;
        }
    }
    if (text) {
        iol_load_fault(loader, node, "attribute", "%s \"%s\" is not ro, wo or rw", attribute, text);
    }
    return IOL_IODD_READ_WRITE;
}

iol_load_symbol *iol_load_lookup(const iol_loader *loader, iol_load_table table, const char *id) {
    return id ? xmlHashLookup(loader->tables[table], (const xmlChar *)id) : NULL;
}

iol_load_symbol *iol_load_define(iol_loader *loader, iol_load_table table, const xmlNode *node,
                                 void *object) {
    const char *id = iol_xml_attribute(node, "id");
    if (!id) {
        iol_load_fault(loader, node, "attribute", "<%s> has no id", iol_xml_name(node));
        return NULL;
    }
    const iol_load_symbol *first = iol_load_lookup(loader, table, id);
    if (first) {
        iol_load_fault(loader, node, "duplicate", "the id \"%s\" is already used in line %u", id,
                       iol_xml_line(first->node));
        return NULL;
    }
    iol_load_symbol *symbol = iol_arena_alloc(&loader->scratch, 1, sizeof *symbol);
    if (!symbol || xmlHashAddEntry(loader->tables[table], (const xmlChar *)id, symbol) != 0) {
        run_out_of_memory(loader);
        return NULL;
    }
    *symbol = (iol_load_symbol){.node = node, .object = object};
    return symbol;
}

iol_load_symbol *iol_load_follow(iol_loader *loader, iol_load_table table, const xmlNode *node,
                                 const char *attribute) {
    const char *id = iol_xml_attribute(node, attribute);
    iol_load_symbol *symbol = iol_load_lookup(loader, table, id);
    if (!symbol) {
        (table == IOL_LOAD_DATATYPES ? iol_load_lose : iol_load_fault)(
            loader, node, "reference", "%s \"%s\" is not defined", attribute, id ? id : "");
    }
    return symbol;
}

typedef struct reference_walk {
    iol_loader *loader;
    iol_load_table table;
    const char *attribute;
} reference_walk;

static unsigned measure(const reference_walk *walk, iol_load_symbol *symbol, const xmlNode *from,
                        unsigned depth);

static unsigned highest_below(const reference_walk *walk, const xmlNode *node, unsigned depth) {
    const char *id = iol_xml_attribute(node, walk->attribute);
    unsigned highest = measure(walk, iol_load_lookup(walk->loader, walk->table, id), node, depth);
    IOL_XML_EACH (child, node, NULL) {
        unsigned height = highest_below(walk, child, depth);
        highest = height > highest ? height : highest;
    }
    return highest;
}

static unsigned measure(const reference_walk *walk, iol_load_symbol *symbol, const xmlNode *from,
                        unsigned depth) {
    if (!symbol || walk->loader->failed) {
        return 0;
    }
    if (symbol->visiting) {
        iol_load_refuse(walk->loader, from, "reference cycle: %s \"%s\" contains itself",
                        iol_xml_name(symbol->node), iol_xml_attribute(symbol->node, "id"));
    } else if (depth + (symbol->height ? symbol->height : 1) > IOL_LOAD_MAX_NESTING) {
        iol_load_refuse(walk->loader, from, "references nest deeper than the limit of %d",
                        IOL_LOAD_MAX_NESTING);
    } else if (symbol->height == 0) {
        symbol->visiting = true;
        symbol->height = 1 + highest_below(walk, symbol->node, depth + 1);
        symbol->visiting = false;
    }
    return symbol->height;
}

void iol_load_refuse_cycles(iol_loader *loader, iol_load_table table, const xmlNode *collection,
                            const char *attribute) {
    reference_walk walk = {loader, table, attribute};
    IOL_XML_EACH (node, collection, NULL) {
        measure(&walk, iol_load_lookup(loader, table, iol_xml_attribute(node, "id")), node, 0);
    }
}
