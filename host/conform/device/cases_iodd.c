/* Clause 8.3: the device is what its IODD says. */
#include <string.h>

#include "host/conform/device/cases.h"
#include "host/iodd/packing.h"

static void expect_page(iol_dtu *dtu, const char *name, uint8_t address, uint8_t length,
                        uint32_t expected) {
    iol_expect_code(dtu->trial, name, iol_dtu_get_page(dtu, address, length), expected);
}

static void identification(iol_dtu *dtu) {
    const iol_iodd *iodd = dtu->iodd;
    iol_dtu_to_operate(dtu);
    expect_page(dtu, "VendorID", IOL_PAGE_VENDOR_ID, 2, iodd->identity.vendor_id);
    expect_page(dtu, "DeviceID", IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH,
                iodd->identity.device_id);
    if (!iol_dtu_has_isdu(dtu) || !iol_iodd_variable_at(iodd, IOL_INDEX_PRODUCT_ID)) {
        return;
    }
    iol_iodd_data data = iol_dtu_read(dtu, IOL_INDEX_PRODUCT_ID, 0);
    const char *product = iol_trial_text(dtu->trial, "%.*s", (int)data.length, data.octets);
    bool listed = false;
    for (size_t i = 0; i < iodd->variant_count; i++) {
        listed |= strcmp(iodd->variants[i].product_id, product) == 0;
    }
    iol_expect(dtu->trial, listed, "the ProductID of one of the IODD's variants", "\"%s\"",
               product);
}

static void communication(iol_dtu *dtu) {
    const iol_identity *identity = &dtu->iodd->identity;
    iol_dtu_to_operate(dtu);
    expect_page(dtu, "MinCycleTime", IOL_PAGE_MIN_CYCLE_TIME, 1, identity->min_cycle_time);
    expect_page(dtu, "RevisionID", IOL_PAGE_REVISION, 1, identity->revision);
    iol_expect_code(dtu->trial, "the SIO bit of ProcessDataIn",
                    iol_dtu_get_page(dtu, IOL_PAGE_PD_IN, 1) & IOL_PD_SIO,
                    identity->pd_in & IOL_PD_SIO);
}

/* Runs the check on each variable; it says whether that was one of its kind. */
static void for_each_variable(iol_dtu *dtu,
                              bool (*check)(iol_dtu *dtu, const iol_iodd_variable *variable)) {
    bool any = false;
    iol_dtu_need_isdu(dtu);
    iol_dtu_to_operate(dtu);
    for (size_t i = 0; i < dtu->iodd->variable_count; i++) {
        const iol_iodd_variable *variable = &dtu->iodd->variables[i];
        any |= variable->index > IOL_INDEX_DATA_STORAGE && check(dtu, variable);
    }
    iol_skip_unless(dtu->trial, any, "the IODD has no parameter of that kind");
}

/* True for success. A device may be unable to serve now, and may dislike a value. */
static bool tolerate(iol_dtu *dtu, bool write, uint16_t index, uint8_t subindex, uint16_t error) {
    bool not_now = error >= IOL_ISDU_NOT_NOW && error <= IOL_ISDU_NOT_NOW_DEVICE_CONTROL;
    bool disliked = write && error >= IOL_ISDU_OUT_OF_RANGE && error <= IOL_ISDU_BELOW_LIMIT;
    if (!not_now && !disliked) {
        iol_expect_isdu_error(dtu->trial, iol_dtu_access_name(dtu, write, index, subindex), error,
                              IOL_ISDU_OK);
    }
    return error == IOL_ISDU_OK;
}

static void expect_no_subindex_access(iol_dtu *dtu, bool write, uint16_t index, uint8_t subindex,
                                      uint16_t error) {
    iol_expect(dtu->trial, error == IOL_ISDU_NO_SUBINDEX || error == IOL_ISDU_ACCESS_DENIED,
               iol_trial_text(dtu->trial, "%s: 0x8012 or 0x8023",
                              iol_dtu_access_name(dtu, write, index, subindex)),
               "%s", iol_trial_isdu_error(dtu->trial, error));
}

/* `type` is NULL for a whole record or array. */
static void expect_readable(iol_dtu *dtu, const iol_iodd_variable *variable, uint8_t subindex,
                            const iol_iodd_type *type) {
    const char *what = iol_dtu_access_name(dtu, false, variable->index, subindex);
    iol_dtu_response response = iol_dtu_try_read(dtu, variable->index, subindex);
    if (!tolerate(dtu, false, variable->index, subindex, response.error)) {
        return;
    }
    bool is_text = type && type->kind == IOL_IODD_STRING;
    bool may_be_shorter = is_text || (variable->standard && variable->kind == IOL_IODD_ARRAY);
    size_t length = subindex != 0 ? iol_iodd_length_alone(type) : variable->length;
    iol_dtu_expect_length(dtu, variable->index, subindex, &response.data,
                          may_be_shorter ? 0 : length, length);
    if (is_text) {
        iol_dtu_expect_text(dtu, what, &response.data, type->ascii);
    }
}

static bool check_reading(iol_dtu *dtu, const iol_iodd_variable *variable) {
    if (!(variable->access & IOL_IODD_READ)) {
        return false;
    }
    expect_readable(dtu, variable, 0, variable->packed ? NULL : &variable->items->type);
    for (size_t i = 0; variable->kind == IOL_IODD_RECORD && i < variable->item_count; i++) {
        const iol_iodd_item *item = &variable->items[i];
        if (variable->subindex_access && item->access & IOL_IODD_READ) {
            expect_readable(dtu, variable, item->subindex, &item->type);
        } else {
            expect_no_subindex_access(dtu, false, variable->index, item->subindex,
                                      iol_dtu_try_read(dtu, variable->index, item->subindex).error);
        }
    }
    return true;
}

static void reading(iol_dtu *dtu) {
    for_each_variable(dtu, check_reading);
}

/* One below the largest of a range or, without one, the first single value. */
static iol_iodd_number number_to_write(const iol_iodd_type *type) {
    iol_iodd_range range = type->range_count > 0 ? type->ranges[0] : iol_iodd_limits(type);
    for (size_t i = 1; range.single && i < type->range_count; i++) {
        range = type->ranges[i].single ? range : type->ranges[i];
    }
    iol_iodd_number number = range.upper;
    if (type->kind == IOL_IODD_FLOAT32) {
        number.f -= 1;
    } else {
        number.u -= 1;
    }
    bool has_room = iol_iodd_is_less(type->kind, range.lower, range.upper) &&
                    !iol_iodd_is_less(type->kind, number, range.lower);
    return has_room ? number : range.upper;
}

static iol_iodd_data value_to_write(const iol_iodd_variable *variable, const iol_iodd_item *item,
                                    const iol_iodd_data *whole) {
    const iol_iodd_type *type = &item->type;
    iol_iodd_data value = iol_value_get_item(variable, item, whole);
    if (type->kind == IOL_IODD_STRING) {
        value = iol_value_filled(' ', iol_iodd_length_alone(type));
    } else if (type->kind == IOL_IODD_BOOLEAN) {
        iol_iodd_write_alone(type, (iol_iodd_number){.u = true}, &value);
    } else if (iol_iodd_is_number(type->kind)) {
        iol_iodd_write_alone(type, number_to_write(type), &value);
    } else if (type->kind != IOL_IODD_OCTET_STRING) {
        const char *text = type->kind == IOL_IODD_TIME ? "2011-04-18T12:00:00" : "1s";
        iol_iodd_encode(variable, item->subindex, text, NULL, &value, NULL);
    }
    return value;
}

static void write_items(iol_dtu *dtu, const iol_iodd_variable *variable,
                        const iol_iodd_data *whole) {
    for (const iol_iodd_item *at = variable->items; at < variable->items + variable->item_count;
         at++) {
        iol_iodd_data value = iol_value_get_item(variable, at, whole);
        uint16_t error = iol_dtu_try_write(dtu, variable->index, at->subindex, &value);
        if (variable->subindex_access && at->access & IOL_IODD_WRITE) {
            tolerate(dtu, true, variable->index, at->subindex, error);
        } else {
            expect_no_subindex_access(dtu, true, variable->index, at->subindex, error);
        }
    }
}

static bool check_writing(iol_dtu *dtu, const iol_iodd_variable *variable) {
    uint16_t index = variable->index;
    if (!iol_value_is_setting(dtu->iodd, variable)) {
        return false;
    }
    iol_dtu_response before = iol_dtu_try_read(dtu, index, 0);
    if (!tolerate(dtu, false, index, 0, before.error)) {
        return true;
    }
    iol_iodd_data whole = before.data;
    for (const iol_iodd_item *at = variable->items; at < variable->items + variable->item_count;
         at++) {
        if (at->access & IOL_IODD_WRITE) {
            iol_iodd_data value = value_to_write(variable, at, &whole);
            iol_value_set_item(variable, at, &value, &whole);
        }
    }
    tolerate(dtu, true, index, 0, iol_dtu_try_write(dtu, index, 0, &whole));
    if (variable->kind == IOL_IODD_RECORD) {
        write_items(dtu, variable, &whole);
    }
    /* At once, so that no lock or limit stands in the way of the next. */
    tolerate(dtu, true, index, 0, iol_dtu_try_write(dtu, index, 0, &before.data));
    return true;
}

static void writing(iol_dtu *dtu) {
    for_each_variable(dtu, check_writing);
}

static void expect_both_views(iol_dtu *dtu, const iol_iodd_variable *variable,
                              const iol_iodd_item *item, const iol_iodd_data *value) {
    iol_iodd_data whole = iol_dtu_read(dtu, variable->index, 0);
    iol_iodd_data part = iol_value_get_item(variable, item, &whole);
    iol_expect_octets(
        dtu->trial,
        iol_trial_text(dtu->trial, "item %u within index %u", item->subindex, variable->index),
        part.octets, iol_value_significant_length(variable, item->subindex, &part), value->octets,
        iol_value_significant_length(variable, item->subindex, value));
    iol_dtu_expect_value(dtu, variable->index, item->subindex, value);
}

static bool check_consistency(iol_dtu *dtu, const iol_iodd_variable *variable) {
    uint16_t index = variable->index;
    if (!iol_value_is_setting(dtu->iodd, variable) || variable->dynamic ||
        !variable->subindex_access) {
        return false;
    }
    iol_iodd_data whole = iol_dtu_read(dtu, index, 0);
    for (const iol_iodd_item *at = variable->items; at < variable->items + variable->item_count;
         at++) {
        if (at->access != IOL_IODD_READ_WRITE) {
            continue;
        }
        iol_iodd_data value = iol_value_get_item(variable, at, &whole);
        iol_dtu_write(dtu, index, 0, &whole);
        expect_both_views(dtu, variable, at, &value);
        if (!iol_value_change_item(variable, at, &value)) {
            continue;
        }
        /* The IODD does not tell how the items depend on each other. */
        uint16_t error = iol_dtu_try_write(dtu, index, at->subindex, &value);
        if (error != IOL_ISDU_INVALID_SET && tolerate(dtu, true, index, at->subindex, error)) {
            expect_both_views(dtu, variable, at, &value);
        } else {
            iol_trial_remark(dtu->trial, "warning: no other value found for index %u.%u", index,
                             at->subindex);
        }
    }
    iol_dtu_write(dtu, index, 0, &whole);
    return true;
}

static void consistency(iol_dtu *dtu) {
    for_each_variable(dtu, check_consistency);
}

static const iol_case cases[] = {
    {149, "8.3.1", "The IDs are the IODD's", .device = identification},
    {150, "8.3.2", "The communication parameters are the IODD's", .device = communication},
    {151, "8.3.3", "Every readable parameter can be read", .device = reading},
    {152, "8.3.4", "Every writable parameter can be written", .device = writing},
    {157, "8.3.5", "Index and subindices show the same values", .device = consistency},
};
const iol_section iol_device_cases_iodd = IOL_SECTION("IODD parameters", cases);
