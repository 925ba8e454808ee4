/* The generated header: constants, the image, the stack's configuration, and accessors. */
#include <inttypes.h>

#include "core/link/page.h"
#include "host/generate/writer.h"

#define MAX_NAME_REMARK 60

/* Reserved first, so that no name from the description takes one. */
static const char *const fixed_macros[] = {"H", "DEVICE_CONFIG", "PARAMETERS_CONFIG"};

static void write_identity(iol_c_writer *w) {
    const iol_identity *identity = &w->device.identity;
    iol_c_define(w, "vendor_id", iol_c_format(w, "%u", identity->vendor_id));
    iol_c_define(w, "device_id", iol_c_format(w, "%" PRIu32, identity->device_id));
    iol_c_define(w, "in_length", iol_c_format(w, "%u", iol_pd_octets(identity->pd_in)));
    iol_c_define(w, "out_length", iol_c_format(w, "%u", iol_pd_octets(identity->pd_out)));
}

static void write_codes(iol_c_writer *w, const char *kind, const iol_iodd_code *codes,
                        size_t count) {
    static const char *const types[] = {"", "a notification", "a warning", "an error"};
    fputs(count > 0 ? "\n" : "", w->out);
    for (size_t i = 0; i < count; i++) {
        const char *code = iol_c_format(w, "0x%04X", codes[i].code);
        const char *type = types[(codes[i].type & IOL_EVENT_TYPE_MASK) / IOL_EVENT_NOTIFICATION];
        iol_c_define(w, iol_c_format(w, "%s_%s", kind, iol_c_word(w, codes[i].name, code)),
                     *type ? iol_c_format(w, "%s /* %s */", code, type) : code);
    }
}

static void write_image(iol_c_writer *w) {
    fprintf(w->out,
            "\n/* All values, as they travel on the wire. */\n"
            "typedef struct %s_image {\n    iol_image_header header;\n",
            w->prefix);
    for (size_t i = 0; i < w->parameters.count; i++) {
        fprintf(w->out, "    uint8_t v_%s[%u];\n", w->stems[i], w->parameters.table[i].length);
    }
    fprintf(w->out, "} %1$s_image;\n\nextern const %1$s_image %1$s_defaults;\n", w->prefix);
    if (w->parameters.count > 0) {
        fprintf(w->out, "extern const iol_parameter %s_table[%u];\n", w->prefix,
                w->parameters.count);
    }
    if (w->device.compatible_count > 0) {
        fprintf(w->out, "extern const iol_identity %s_compatible[%u];\n", w->prefix,
                w->device.compatible_count);
    }
}

static void write_member(iol_c_writer *w, const char *name, const char *value) {
    fprintf(w->out, ", \\\n    .%s = %s", name, value);
}

static void write_device_config(iol_c_writer *w) {
    const iol_device_config *device = &w->device;
    fprintf(w->out,
            "\n/* Members for the initializers of an iol_device_config and an "
            "iol_parameters_config.\n * The arguments point to images. Put your hooks after "
            "them. */\n#define %s_DEVICE_CONFIG(in_force) \\\n    .identity = ",
            w->upper_prefix);
    iol_c_write_identity(w, &device->identity, " \\\n                 ");
    write_member(w, "rate", iol_c_format(w, "IOL_%s", iol_rate_name(device->rate)));
    if (device->compatible_count > 0) {
        write_member(w, "compatible", iol_c_format(w, "%s_compatible", w->prefix));
        write_member(w, "compatible_count", iol_c_format(w, "%u", device->compatible_count));
    }
    if (device->compatible_with_1_0) {
        write_member(w, "compatible_with_1_0", "true");
    }
    for (size_t i = 0; device->page_2 && i < w->parameters.count; i++) {
        if (w->parameters.table[i].index == IOL_INDEX_PAGE_2) {
            write_member(w, "page_2", iol_c_format(w, "(in_force)->v_%s", w->stems[i]));
            write_member(w, "page_2_writable", iol_c_format(w, "0x%04X", device->page_2_writable));
        }
    }
}

static void write_parameters_config(iol_c_writer *w) {
    const iol_parameters_config *config = &w->parameters;
    fprintf(w->out, "\n\n#define %s_PARAMETERS_CONFIG(in_force, spare) \\\n    .table = %s",
            w->upper_prefix, config->count > 0 ? iol_c_format(w, "%s_table", w->prefix) : "NULL");
    write_member(w, "count", iol_c_format(w, "%u", config->count));
    write_member(w, "image_size", iol_c_format(w, "sizeof(%s_image)", w->prefix));
    write_member(w, "defaults", iol_c_format(w, "&%s_defaults", w->prefix));
    write_member(w, "values", "(in_force)");
    write_member(w, "staged", "(spare)");
    write_member(w, "block_parameterization", config->block_parameterization ? "true" : "false");
    write_member(w, "data_storage", config->data_storage ? "true" : "false");
    write_member(w, "further_list_index", iol_c_format(w, "%u", config->further_list_index));
    fputs("\n", w->out);
}

/* The manager keeps these up to date only for the master, and page 2 is plain octets unless an
 * overlay describes it. */
static bool has_accessors(const iol_iodd_variable *variable) {
    uint16_t index = variable->index;
    return index != IOL_INDEX_DEVICE_STATUS && index != IOL_INDEX_DETAILED_STATUS &&
           index != IOL_INDEX_PD_IN && index != IOL_INDEX_PD_OUT &&
           (index != IOL_INDEX_PAGE_2 || !variable->standard);
}

static void write_parameter(iol_c_writer *w, const iol_parameter *parameter, const char *stem) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(w->iodd, parameter->index);
    fprintf(w->out, "\n/* ---- %s ---- */\n\n",
            variable ? iol_c_remark(w, variable->name, MAX_NAME_REMARK) : stem);
    iol_c_define(w, iol_c_format(w, "index_%s", stem), iol_c_format(w, "%u", parameter->index));
    if (variable && has_accessors(variable)) {
        const iol_c_place place = {stem, iol_c_format(w, "%s_image *image", w->prefix),
                                   iol_c_format(w, "image->v_%s", stem)};
        iol_c_write_accessors(w, variable, &place);
    }
}

static void write_process_data(iol_c_writer *w, const iol_iodd_variable *data, const char *way) {
    const char *octets = iol_c_format(w, "%sputs", way);
    for (size_t i = 0; data && i < data->layout_count; i++) {
        const iol_iodd_variable *layout = &data->layouts[i];
        iol_c_place place = {way, iol_c_format(w, "uint8_t *%s", octets), octets};
        fprintf(w->out, "\n/* ---- The %s: %s ---- */\n", octets,
                iol_c_remark(w, layout->name, MAX_NAME_REMARK));
        if (data->layout_count > 1) {
            place.stem = iol_c_format(w, "%s_%s", way, iol_c_word(w, layout->id, "layout"));
        }
        if (layout->condition.variable) {
            fprintf(w->out, "/* While index %u, subindex %u is %u. */\n",
                    layout->condition.variable->index, layout->condition.item->subindex,
                    layout->condition.value);
        }
        iol_c_write_accessors(w, layout, &place);
    }
}

void iol_c_write_header(iol_c_writer *w) {
    for (size_t i = 0; i < IOL_COUNT(fixed_macros); i++) {
        iol_c_unique(w, "macro", fixed_macros[i]);
    }
    fprintf(w->out,
            "#ifndef %1$s_H\n#define %1$s_H\n\n"
            "#include <iolab/bits.h>\n#include <iolab/parameters.h>\n\n"
            "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n",
            w->upper_prefix);
    write_identity(w);
    write_codes(w, "event", w->iodd->events, w->iodd->event_count);
    write_codes(w, "error", w->iodd->errors, w->iodd->error_count);
    write_image(w);
    write_device_config(w);
    write_parameters_config(w);
    write_process_data(w, w->iodd->pd_in, "in");
    write_process_data(w, w->iodd->pd_out, "out");
    for (size_t i = 0; i < w->parameters.count; i++) {
        write_parameter(w, &w->parameters.table[i], w->stems[i]);
    }
    fputs("\n#ifdef __cplusplus\n}\n#endif\n#endif\n", w->out);
}
