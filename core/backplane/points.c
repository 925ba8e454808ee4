/* A link's points and settings. */
#include "core/backplane/controller.h"

#define DEBOUNCE_MS 10
#define MAX_DEBOUNCE_MS 10000
#define OCTET_BITS 8

static const iol_bp_setting common_settings[IOL_BP_COMMON_SETTINGS] = {
    [IOL_BP_CYCLE_MS] = {NULL, "cycle_ms", 100, 5, 10000},
    [IOL_BP_WATCHDOG_MS] = {NULL, "watchdog_ms", 450, 10, 60000},
};

static int32_t max_of(const iol_bp_point *point) {
    return point->bits <= 1 ? 1 : (int32_t)((UINT32_C(1) << (point->bits - 1)) - 1);
}

static int32_t min_of(const iol_bp_point *point) {
    return point->bits == 1 ? 0 : -max_of(point) - 1;
}

iol_bp_setting iol_bp_point_range(const iol_bp_point *point) {
    return (iol_bp_setting){.min = min_of(point), .max = max_of(point)};
}

unsigned iol_bp_setting_count(const iol_bp_type *type) {
    return (unsigned)IOL_BP_COMMON_SETTINGS + type->point_count + type->setting_count;
}

iol_bp_setting iol_bp_setting_at(const iol_bp_type *type, unsigned index) {
    if (index < IOL_BP_COMMON_SETTINGS) {
        return common_settings[index];
    }
    index -= IOL_BP_COMMON_SETTINGS;
    if (index >= type->point_count) {
        return type->settings[index - type->point_count];
    }
    const iol_bp_point *point = &type->points[index];
    if (point->is_output) {
        return (iol_bp_setting){point->name, "safe", 0, min_of(point), max_of(point)};
    }
    return point->bits == 1
               ? (iol_bp_setting){point->name, "debounce_ms", DEBOUNCE_MS, 0, MAX_DEBOUNCE_MS}
               : (iol_bp_setting){point->name, "deadband", 0, 0, max_of(point)};
}

bool iol_bp_link_store_setting(iol_bp_link *link, unsigned index, int32_t value) {
    if (index >= iol_bp_setting_count(link->type)) {
        return false;
    }
    iol_bp_setting setting = iol_bp_setting_at(link->type, index);
    if (value < setting.min || value > setting.max) {
        return false;
    }
    link->settings[index] = value;
    return true;
}

bool iol_bp_link_configure(iol_bp_link *link, unsigned setting, int32_t value) {
    if (!iol_bp_link_store_setting(link, setting, value)) {
        return false;
    }
    link->unsent_settings |= UINT32_C(1) << setting;
    iol_bp_points_changed(link); /* A new cycle time counts from now. */
    return true;
}

bool iol_bp_link_set_output(iol_bp_link *link, unsigned point, int32_t value) {
    const iol_bp_point *output =
        point < link->type->point_count ? &link->type->points[point] : NULL;
    if (!output || !output->is_output || value < min_of(output) || value > max_of(output)) {
        return false;
    }
    if (link->values[point] != value) {
        link->values[point] = value;
        iol_bp_points_changed(link);
    }
    return true;
}

void iol_bp_module_set_pin(iol_bp_module *module, unsigned point, int32_t value, uint32_t now_us) {
    if (point >= module->link.type->point_count) {
        return;
    }
    const iol_bp_point *input = &module->link.type->points[point];
    value = value < min_of(input) ? min_of(input) : value > max_of(input) ? max_of(input) : value;
    if (module->pins[point] != value) {
        module->pins[point] = value;
        module->pin_changed_us[point] = now_us;
    }
}

void iol_bp_points_make_safe(iol_bp_link *link) {
    for (unsigned i = 0; i < link->type->point_count; i++) {
        if (link->type->points[i].is_output) {
            link->values[i] = iol_bp_point_setting(link, i);
        }
    }
}

static uint8_t image_length(const iol_bp_type *type, bool outputs) {
    unsigned bits = 0;
    for (unsigned i = 0; i < type->point_count; i++) {
        bits += type->points[i].is_output == outputs ? type->points[i].bits : 0U;
    }
    return (uint8_t)((bits + OCTET_BITS - 1) / OCTET_BITS);
}

void iol_bp_points_write(const iol_bp_link *link, iol_can_frame *frame) {
    const iol_bp_type *type = link->type;
    bool outputs = !link->is_module;
    unsigned at = 0;
    for (unsigned i = 0; i < type->point_count; i++) {
        unsigned bits = type->points[i].is_output == outputs ? type->points[i].bits : 0U;
        for (unsigned bit = 0; bit < bits; bit++, at++) {
            uint32_t level = (uint32_t)link->values[i] >> bit & 1U;
            frame->data[at / OCTET_BITS] |= (uint8_t)(level << at % OCTET_BITS);
        }
    }
    frame->length = image_length(type, outputs);
}

bool iol_bp_points_read(iol_bp_link *link, const iol_can_frame *frame) {
    const iol_bp_type *type = link->type;
    bool outputs = link->is_module;
    if (frame->length != image_length(type, outputs)) {
        return false;
    }
    unsigned at = 0;
    for (unsigned i = 0; i < type->point_count; i++) {
        const iol_bp_point *point = &type->points[i];
        if (point->is_output != outputs) {
            continue;
        }
        uint32_t raw = 0;
        for (unsigned bit = 0; bit < point->bits; bit++, at++) {
            raw |= ((uint32_t)frame->data[at / OCTET_BITS] >> at % OCTET_BITS & 1U) << bit;
        }
        int32_t magnitude = (int32_t)raw & max_of(point);
        link->values[i] = (int32_t)raw > max_of(point) ? min_of(point) + magnitude : magnitude;
    }
    return true;
}
