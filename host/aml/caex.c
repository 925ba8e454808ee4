/* An outline as CAEX: children in the schema's order, with distinct names, IDs and data types. */
#include "host/aml/document.h"
#include "host/aml/names.h"
#include "host/aml/text.h"

#define WRITER "iolab"
#define WRITER_ID "6f1f4c0e-5d0b-4a53-9b8e-10ab5c7e2a61"
#define DIGITS "0123456789"
#define SCHEMA_INSTANCE "http://www.w3.org/2001/XMLSchema-instance"
#define TYPE_SIZE 40
#define TIME_SIZE 32

typedef struct writer {
    const iol_aml_document *document;
    const char *const *links;
    iol_aml_text text;
    size_t depth;
    uint64_t id_state;
} writer;

/* ---- Tags ---- */

static void put(writer *out, const char *markup) {
    iol_aml_put(&out->text, markup);
}

static void put_property(writer *out, const char *name, const char *value) {
    iol_aml_put_property(&out->text, name, value);
}

static void start_line(writer *out, const char *markup) {
    static const char tabs[] = "\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t";
    iol_aml_put_part(&out->text, tabs, out->depth < sizeof tabs ? out->depth : sizeof tabs - 1);
    put(out, markup);
}

static void start_tag(writer *out, const char *tag) {
    start_line(out, "<");
    put(out, tag);
}

static void enter(writer *out) {
    put(out, ">\n");
    out->depth++;
}

static void leave(writer *out, const char *tag) {
    out->depth--;
    start_line(out, "</");
    put(out, tag);
    put(out, ">\n");
}

static void put_leaf(writer *out, const char *tag, const char *value) {
    start_tag(out, tag);
    put(out, ">");
    iol_aml_put_escaped(&out->text, value, strlen(value));
    put(out, "</");
    put(out, tag);
    put(out, ">\n");
}

static void put_reference(writer *out, const char *tag, const char *property, const char *path) {
    if (path[0] != '\0') {
        start_tag(out, tag);
        put_property(out, property, path);
        put(out, "/>\n");
    }
}

/* SplitMix64, which repeats no value. */
static uint64_t next_bits(writer *out) {
    uint64_t bits = out->id_state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31);
}

/* The ID is a UUID of version 8, which RFC 9562 leaves to its maker. */
static void start_object(writer *out, const char *tag, const char *name) {
    char id[] = "xxxxxxxx-xxxx-8xxx-8xxx-xxxxxxxxxxxx";
    uint64_t bits = 0;
    for (size_t i = 0, digits = 0; id[i] != '\0'; i++) {
        if (id[i] == 'x') {
            bits = digits++ % (2 * sizeof bits) == 0 ? next_bits(out) : bits >> 4;
            id[i] = (DIGITS "abcdef")[bits & 0xF];
        }
    }
    start_tag(out, tag);
    put_property(out, "Name", name);
    put_property(out, "ID", id);
}

/* ---- Data types ---- */

static const char *after_sign(const char *at) {
    return at + (*at == '+' || *at == '-');
}

static bool is_word(const char *value, size_t length, const char *word) {
    return length == strlen(word) && memcmp(value, word, length) == 0;
}

static bool is_integer(const char *value, const char *end) {
    const char *digits = after_sign(value);
    return digits < end && digits + strspn(digits, DIGITS) == end;
}

static bool is_double(const char *value, const char *end) {
    const char *at = after_sign(value);
    size_t whole = strspn(at, DIGITS);
    size_t fraction = at[whole] == '.' ? strspn(at + whole + 1, DIGITS) : 0;
    at += whole + (at[whole] == '.') + fraction;
    return whole + fraction > 0 &&
           (at == end || ((*at == 'e' || *at == 'E') && is_integer(at + 1, end)));
}

static bool fits(const char *type, const char *value) {
    size_t length = iol_aml_trim(&value);
    if (strcmp(type, "xs:integer") == 0) {
        return is_integer(value, value + length);
    }
    if (strcmp(type, "xs:boolean") == 0) {
        return is_word(value, length, "true") || is_word(value, length, "false") ||
               is_word(value, length, "1") || is_word(value, length, "0");
    }
    return strcmp(type, "xs:double") != 0 || is_double(value, value + length);
}

/* The first in a list of types that the value fits, or NULL. */
static const char *choose_type(const char *types, const char *value, char type[TYPE_SIZE]) {
    for (size_t length = 0; types && *types != '\0'; types += length + (types[length] == ' ')) {
        length = strcspn(types, " ");
        if (length > 0 && length < TYPE_SIZE) {
            memcpy(type, types, length);
            type[length] = '\0';
            if (fits(type, value)) {
                return type;
            }
        }
    }
    return NULL;
}

/* ---- Attributes ---- */

static void put_children(writer *out, const xmlNode *parent);

static const char *take_name(writer *out, iol_aml_names *names, const char *wish) {
    const char *name = iol_aml_names_take(names, wish);
    out->text.failed |= !name;
    return name ? name : "";
}

/* Leaves the element open. */
static void start_attribute(writer *out, const char *name, const char *types, const char *unit,
                            const char *value) {
    char room[TYPE_SIZE];
    const char *type = choose_type(types, value, room);
    size_t length = type ? iol_aml_trim(&value) : strlen(value);
    start_line(out, "<Attribute");
    put_property(out, "Name", name);
    put_property(out, "AttributeDataType", type ? type : "xs:string");
    if (unit[0] != '\0') {
        put_property(out, "Unit", unit);
    }
    put(out, "><Value>");
    iol_aml_put_escaped(&out->text, value, length);
    put(out, "</Value>");
}

static void put_plain_attribute(writer *out, const char *name, const char *types,
                                const char *value) {
    start_attribute(out, name, types, "", value);
    put(out, "</Attribute>\n");
}

static const char *declared_types(const writer *out, const char *name) {
    return xmlHashLookup(out->document->rules->types, BAD_CAST name);
}

static void put_attribute(writer *out, iol_aml_names *names, const xmlNode *node) {
    const char *name = iol_aml_property(node, "name");
    const char *types = iol_aml_property(node, "type");
    const char *semantic = iol_aml_property(node, "semantic");
    start_attribute(out, take_name(out, names, name),
                    types[0] != '\0' ? types : declared_types(out, name),
                    iol_aml_property(node, "unit"), iol_aml_property(node, "value"));
    if (!node->children && semantic[0] == '\0') {
        put(out, "</Attribute>\n");
        return;
    }
    put(out, "\n");
    out->depth++;
    put_reference(out, "RefSemantic", "CorrespondingAttributePath", semantic);
    put_children(out, node);
    leave(out, "Attribute");
}

static void put_attributes(writer *out, iol_aml_names *names, const xmlNode *node) {
    for (const xmlAttr *at = iol_aml_owner_of(out->document, node)->properties; at; at = at->next) {
        const char *name = (const char *)at->name;
        if (at->ns && xmlStrEqual(at->ns->href, BAD_CAST SCHEMA_INSTANCE) &&
            strcmp(name, "type") == 0) {
            name = "xsi:type";
        }
        put_plain_attribute(out, take_name(out, names, name), declared_types(out, name),
                            iol_aml_value_of(at));
    }
}

/* ---- Interfaces and elements ---- */

static void put_interface(writer *out, iol_aml_names *names, const xmlNode *node) {
    start_object(out, "ExternalInterface", take_name(out, names, iol_aml_property(node, "name")));
    put_property(out, "RefBaseClassPath", iol_aml_property(node, "class"));
    enter(out);
    put_children(out, node);
    leave(out, "ExternalInterface");
}

static void put_file(writer *out, iol_aml_names *names, const xmlNode *node) {
    const char *href = iol_aml_property(node, "href");
    const iol_aml_attachment *file = iol_aml_attachment_named(out->document, href);
    if (href[0] == '\0' || !file) {
        return;
    }
    start_object(out, "ExternalInterface", take_name(out, names, iol_aml_property(node, "name")));
    put_property(out, "RefBaseClassPath", IOL_AML_FILE_CLASS);
    enter(out);
    put_plain_attribute(out, "refURI", "xs:anyURI",
                        out->links ? out->links[file->number] : file->stored_name);
    put_plain_attribute(out, "MIMEType", NULL, iol_aml_media_type(file->stored_name));
    leave(out, "ExternalInterface");
}

static void put_unit(writer *out, iol_aml_names *names, const xmlNode *node) {
    const char *tag =
        iol_aml_kind_of(node) == IOL_AML_DEVICE ? "SystemUnitClass" : "InternalElement";
    start_object(out, tag, take_name(out, names, iol_aml_property(node, "name")));
    enter(out);
    put_children(out, node);
    put_reference(out, "SupportedRoleClass", "RefRoleClassPath", iol_aml_property(node, "role"));
    leave(out, tag);
}

static size_t count_names(const writer *out, const xmlNode *parent) {
    size_t count = 0;
    for (const xmlNode *node = parent->children; node; node = node->next) {
        bool many = iol_aml_kind_of(node) == IOL_AML_ATTRIBUTES;
        for (const xmlAttr *at = many ? iol_aml_owner_of(out->document, node)->properties : NULL;
             at; at = at->next) {
            count++;
        }
        count += !many;
    }
    return count;
}

static void put_children(writer *out, const xmlNode *parent) {
    enum place {
        NOWHERE,
        ATTRIBUTES,
        INTERFACES,
        UNITS
    };
    static const struct {
        enum place place;
        void (*put)(writer *out, iol_aml_names *names, const xmlNode *node);
    } ways[IOL_AML_UNKNOWN + 1] = {
        [IOL_AML_ATTRIBUTE] = {ATTRIBUTES, put_attribute},
        [IOL_AML_ATTRIBUTES] = {ATTRIBUTES, put_attributes},
        [IOL_AML_INTERFACE] = {INTERFACES, put_interface},
        [IOL_AML_FILE] = {INTERFACES, put_file},
        [IOL_AML_ELEMENT] = {UNITS, put_unit},
        [IOL_AML_DEVICE] = {UNITS, put_unit},
    };
    iol_aml_names names;
    out->text.failed |= !iol_aml_names_open(&names, count_names(out, parent));
    for (enum place place = ATTRIBUTES; place <= UNITS; place++) {
        for (const xmlNode *node = parent->children; node && !out->text.failed; node = node->next) {
            iol_aml_kind kind = iol_aml_kind_of(node);
            if (ways[kind].place == place) {
                ways[kind].put(out, &names, node);
            }
        }
    }
    iol_aml_names_close(&names);
}

/* ---- The file ---- */

/* A class derives from the one that it is in. */
static void put_classes(writer *out, const iol_aml_class *parent, const char *tag,
                        const char *inner_tag) {
    for (const iol_aml_class *at = parent->first_child; at; at = at->next) {
        start_tag(out, tag);
        put_property(out, "Name", at->name);
        if (parent->path && strchr(parent->path, '/')) {
            put_property(out, "RefBaseClassPath", parent->path);
        }
        if (at->first_child) {
            enter(out);
            put_classes(out, at, inner_tag, inner_tag);
            leave(out, tag);
        } else {
            put(out, "/>\n");
        }
    }
}

static void put_header_2_15(writer *out, const char *time) {
    put(out, " SchemaVersion=\"2.15\"");
    enter(out);
    start_line(out, "<AdditionalInformation");
    enter(out);
    start_line(out, "<WriterHeader");
    enter(out);
    put_leaf(out, "WriterName", WRITER);
    put_leaf(out, "WriterID", WRITER_ID);
    put_leaf(out, "WriterVendor", WRITER);
    put_leaf(out, "WriterVendorURL", "");
    put_leaf(out, "WriterVersion", IOLAB_VERSION);
    put_leaf(out, "WriterRelease", IOLAB_VERSION);
    put_leaf(out, "LastWritingDateTime", time);
    put_leaf(out, "WriterProjectTitle", out->document->name);
    put_leaf(out, "WriterProjectID", out->document->name);
    leave(out, "WriterHeader");
    leave(out, "AdditionalInformation");
    start_line(out, "<AdditionalInformation AutomationMLVersion=\"2.0\"/>\n");
}

static void put_header_3_0(writer *out, const char *time) {
    put(out, " SchemaVersion=\"3.0\" xmlns=\"http://www.dke.de/CAEX\"");
    enter(out);
    put_leaf(out, "SuperiorStandardVersion", "AutomationML 2.10");
    start_line(out, "<SourceDocumentInformation");
    put_property(out, "OriginName", WRITER);
    put_property(out, "OriginID", WRITER_ID);
    put_property(out, "OriginVersion", IOLAB_VERSION);
    put_property(out, "LastWritingDateTime", time);
    put_property(out, "OriginProjectTitle", out->document->name);
    put(out, "/>\n");
}

char *iol_aml_write_caex(const iol_aml_document *document, const char *const *links, size_t *size,
                         iol_error *error) {
    writer out = {.document = document, .links = links, .id_state = document->fingerprint};
    char time[TIME_SIZE];
    strftime(time, sizeof time, "%Y-%m-%dT%H:%M:%SZ", &document->written);
    put(&out, IOL_AML_DECLARATION "<CAEXFile FileName=\"");
    put(&out, document->name);
    put(&out, ".aml\"");
    (document->options->caex == IOL_AML_CAEX_2_15 ? put_header_2_15 : put_header_3_0)(&out, time);
    put_classes(&out, &document->interface_libraries, "InterfaceClassLib", "InterfaceClass");
    put_classes(&out, &document->role_libraries, "RoleClassLib", "RoleClass");
    start_line(&out, "<SystemUnitClassLib Name=\"ComponentSystemUnitClassLib\"");
    enter(&out);
    put_children(&out, xmlDocGetRootElement(document->outline));
    leave(&out, "SystemUnitClassLib");
    leave(&out, "CAEXFile");
    return iol_aml_text_finish(&out.text, size, error);
}

char *iol_aml_to_string(const iol_aml_document *document, size_t *size, iol_error *error) {
    return iol_aml_write_caex(document, NULL, size, error);
}
