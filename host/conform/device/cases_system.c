/* Clause 8.4: the locks, resets and DeviceIDs that the IODD announces. */
#include <string.h>

#include "host/conform/device/cases.h"

#define POWER_OFF_NS (5 * IOL_SECOND)
#define DEVICE_ID_MASK 0xFFFFFF

static void expect_device_id(iol_dtu *dtu, uint32_t device_id) {
    iol_expect_code(dtu->trial, "DeviceID",
                    iol_dtu_get_page(dtu, IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH), device_id);
}

static void expect_ids_as_in_iodd(iol_dtu *dtu) {
    iol_expect_code(dtu->trial, "RevisionID", iol_dtu_get_page(dtu, IOL_PAGE_REVISION, 1),
                    dtu->iodd->identity.revision);
    expect_device_id(dtu, dtu->iodd->identity.device_id);
}

static void expect_startups(iol_dtu *dtu, unsigned startups, unsigned least, unsigned most) {
    iol_expect_within(dtu->trial, "new startups", startups, least, most, "");
}

/* 0 for a device without one. */
static uint32_t device_status(iol_dtu *dtu) {
    return iol_iodd_variable_at(dtu->iodd, IOL_INDEX_DEVICE_STATUS)
               ? iol_dtu_read_number(dtu, IOL_INDEX_DEVICE_STATUS, 0, 1)
               : 0;
}

static void expect_status_explained(iol_dtu *dtu) {
    uint32_t status = device_status(dtu);
    iol_expect(dtu->trial, status == 0 || iol_dtu_find_event(dtu, 0, IOL_EVENT_APPEARS),
               "DeviceStatus 0, or an event that appears", "DeviceStatus %u, and none", status);
}

/* Reads it, and gives the first item that is not at the default that the IODD states, or NULL. */
static const iol_iodd_item *item_off_default(iol_dtu *dtu, const iol_iodd_variable *variable) {
    iol_iodd_data found = iol_dtu_read(dtu, variable->index, 0);
    iol_iodd_data initial = iol_value_default(variable);
    for (const iol_iodd_item *at = variable->items; at < variable->items + variable->item_count;
         at++) {
        iol_iodd_data one = iol_value_get_item(variable, at, &found);
        iol_iodd_data other = iol_value_get_item(variable, at, &initial);
        size_t length = iol_value_significant_length(variable, at->subindex, &one);
        if (at->has_default && at->access == IOL_IODD_READ_WRITE &&
            !at->excluded_from_data_storage &&
            (length != iol_value_significant_length(variable, at->subindex, &other) ||
             memcmp(one.octets, other.octets, length) != 0)) {
            return at;
        }
    }
    return NULL;
}

static void expect_as_delivered(iol_dtu *dtu) {
    const iol_iodd *iodd = dtu->iodd;
    if (iodd->identity.revision != IOL_REVISION_1_0) {
        iol_dtu_expect_upload_flag(dtu, false);
    }
    expect_ids_as_in_iodd(dtu);
    expect_status_explained(dtu);
    for (const iol_iodd_variable *at = iodd->variables; at < iodd->variables + iodd->variable_count;
         at++) {
        const iol_iodd_item *item =
            iol_value_is_backed_up(iodd, at) ? item_off_default(dtu, at) : NULL;
        iol_expect(
            dtu->trial, !item,
            iol_trial_text(dtu->trial, "index %u (%s) at its default", at->index, item->name),
            "another value");
    }
}

/* Returns the parameters, of which one is not at its default if one can be changed. */
static iol_dtu_set begin_for(iol_dtu *dtu, uint8_t command) {
    iol_dtu_need_command(dtu, command);
    iol_dtu_to_operate(dtu);
    iol_dtu_set set = iol_dtu_read_set(dtu);
    const iol_iodd_variable *safest = iol_value_safest(dtu->iodd);
    if (safest) {
        set.objects->data = iol_value_default(safest);
        iol_value_change(safest, &set.objects->data);
        iol_dtu_write_objects(dtu, set.objects, 1);
    }
    iol_dtu_settle(dtu);
    return set;
}

static void access_lock(iol_dtu *dtu) {
    iol_dtu_need_index(dtu, IOL_INDEX_ACCESS_LOCKS);
    iol_skip_unless(dtu->trial, dtu->iodd->access_locks & IOL_LOCK_PARAMETERS,
                    "the device has no lock on parameters");
    iol_dtu_to_operate(dtu);
    iol_dtu_set set = iol_dtu_read_set(dtu);
    iol_skip_unless(dtu->trial, set.count > 0, "the IODD has no parameter to lock");
    iol_dtu_write(dtu, IOL_INDEX_ACCESS_LOCKS, 0, IOL_OCTETS(0, IOL_LOCK_PARAMETERS));
    for (const iol_dtu_object *at = set.objects; at < set.objects + set.count; at++) {
        iol_dtu_expect_write(dtu, at->index, 0, &at->data, IOL_ISDU_ACCESS_DENIED);
    }
    iol_dtu_write(dtu, IOL_INDEX_ACCESS_LOCKS, 0, IOL_OCTETS(0, 0));
}

static void device_reset(iol_dtu *dtu) {
    iol_dtu_set set = begin_for(dtu, IOL_COMMAND_DEVICE_RESET);
    expect_startups(dtu, iol_dtu_reset(dtu, IOL_COMMAND_DEVICE_RESET), 1, 1);
    expect_ids_as_in_iodd(dtu);
    expect_status_explained(dtu);
    iol_dtu_expect_objects(dtu, set.objects, set.count);
}

static void application_reset(iol_dtu *dtu) {
    bool backs_up = dtu->iodd->data_storage;
    iol_dtu_need_1_1(dtu);
    iol_dtu_set set = begin_for(dtu, IOL_COMMAND_APPLICATION_RESET);
    expect_startups(dtu, iol_dtu_reset(dtu, IOL_COMMAND_APPLICATION_RESET), 0, 0);
    if (backs_up) {
        iol_dtu_await_event(dtu, IOL_EVENT_UPLOAD_REQUEST, IOL_DTU_PATIENCE_NS);
    }
    iol_dtu_expect_upload_flag(dtu, backs_up);
    expect_ids_as_in_iodd(dtu);
    for (const iol_dtu_object *at = set.objects; at < set.objects + set.count; at++) {
        if (at->index >= IOL_INDEX_APPLICATION_TAG && at->index <= IOL_INDEX_LOCATION_TAG) {
            iol_dtu_expect_objects(dtu, at, 1);
        } else if (item_off_default(dtu, iol_dtu_need_index(dtu, at->index))) {
            iol_trial_remark(dtu->trial, "warning: index %u is not at its default", at->index);
        }
    }
    if (backs_up) {
        iol_dtu_ds_command(dtu, IOL_DS_DOWNLOAD_END);
    }
}

static void factory_settings(iol_dtu *dtu) {
    begin_for(dtu, IOL_COMMAND_FACTORY_SETTINGS);
    uint32_t status = device_status(dtu);
    iol_dtu_store_set(dtu, (iol_dtu_set){0});
    iol_dtu_settle(dtu);
    unsigned startups = iol_dtu_reset(dtu, IOL_COMMAND_FACTORY_SETTINGS);
    expect_startups(dtu, startups, 0, 1);
    iol_expect(dtu->trial,
               status == 0 || startups > 0 || iol_dtu_find_event(dtu, 0, IOL_EVENT_DISAPPEARS),
               "an event that disappears, since DeviceStatus was not 0", "none");
    expect_as_delivered(dtu);
}

static void back_to_box(iol_dtu *dtu) {
    iol_dtu_need_power_switch(dtu);
    iol_dtu_store_set(dtu, begin_for(dtu, IOL_COMMAND_BACK_TO_BOX));
    iol_dtu_settle(dtu);
    iol_dtu_system_command(dtu, IOL_COMMAND_BACK_TO_BOX);
    iol_expect(dtu->trial, !iol_dtu_try_collect(dtu, IOL_DTU_PATIENCE_NS),
               "the end of communication", "it goes on");
    iol_expect(dtu->trial, !iol_dtu_try_wake_up(dtu), "silence until the power is cut",
               "a wake-up is answered");
    iol_dtu_power_cycle(dtu, POWER_OFF_NS);
    iol_dtu_to_operate(dtu);
    iol_dtu_collect(dtu, IOL_DTU_PATIENCE_NS);
    expect_as_delivered(dtu);
}

static void ask_for_device_id(iol_dtu *dtu, uint32_t asked, uint32_t expected) {
    iol_dtu_ask_for_identity(dtu, dtu->iodd->identity.revision, asked);
    expect_device_id(dtu, expected);
}

static void overwrite_device_id(iol_dtu *dtu, uint32_t asked, uint32_t expected) {
    iol_dtu_need_1_1(dtu);
    iol_dtu_need_power_switch(dtu);
    iol_dtu_to_startup(dtu);
    iol_dtu_identify(dtu);
    expect_device_id(dtu, dtu->iodd->identity.device_id);
    ask_for_device_id(dtu, asked, expected);
    iol_dtu_pause(dtu, IOL_SECOND);
    iol_dtu_power_cycle(dtu, IOL_SECOND);
    iol_dtu_to_startup(dtu);
    iol_dtu_identify(dtu);
    expect_device_id(dtu, expected);
}

static void compatible_device_id(iol_dtu *dtu) {
    const iol_iodd *iodd = dtu->iodd;
    iol_skip_unless(dtu->trial, iodd->additional_device_id_count > 0,
                    "the IODD has no additional DeviceID");
    overwrite_device_id(dtu, iodd->additional_device_ids[0], iodd->additional_device_ids[0]);
    ask_for_device_id(dtu, iodd->identity.device_id, iodd->identity.device_id);
}

static bool is_compatible(const iol_iodd *iodd, uint32_t device_id) {
    bool found = device_id == iodd->identity.device_id;
    for (size_t i = 0; i < iodd->additional_device_id_count; i++) {
        found |= iodd->additional_device_ids[i] == device_id;
    }
    return found;
}

static void incompatible_device_id(iol_dtu *dtu) {
    uint32_t other = DEVICE_ID_MASK;
    while (is_compatible(dtu->iodd, other)) {
        other--;
    }
    overwrite_device_id(dtu, other, dtu->iodd->identity.device_id);
}

static const iol_case cases[] = {
    {156, "8.4.2", "The access lock keeps out writes", .device = access_lock},
    {316, "8.4.3", "Device reset restarts, and keeps the parameters", .device = device_reset},
    {317, "8.4.4", "Application reset keeps communication and tags", .device = application_reset},
    {155, "8.4.5", "Factory settings are restored", .device = factory_settings},
    {318, "8.4.6", "Back-to-box is silent until the power is cut", .device = back_to_box},
    {314, "8.4.7", "A compatible DeviceID is taken on for good", .device = compatible_device_id},
    {315, "8.4.8", "An incompatible DeviceID is not taken on", .device = incompatible_device_id},
};
const iol_section iol_device_cases_system = IOL_SECTION("IODD functions", cases);
