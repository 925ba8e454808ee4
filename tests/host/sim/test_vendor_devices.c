/* Every real IODD as a virtual device, against what the description says of it. */
#include <string.h>

#include <iolab/virtual_device.h>

#include "tests/support/rig.h"
#include "tests/support/vendors.h"

#define WRITES_PER_ITEM 6

static iol_virtual_device *plug_fresh(rig *r, const iol_iodd *iodd) {
    iol_virtual_device *device = iol_virtual_device_create(iodd, NULL);
    require(device);
    iol_wire_plug_device(r->wire, iol_virtual_device_firmware(device));
    assert_true(iol_sim_port_await(r->port, IOL_PORT_OPERATE, 10 * LONG_ENOUGH));
    return device;
}

static void pull(rig *r, iol_virtual_device *device) {
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    iol_virtual_device_destroy(device);
    rig_await(r, IOL_PORT_NO_DEVICE);
}

static bool is_plain_setting(const iol_iodd *iodd, const iol_iodd_variable *variable) {
    return variable->access == IOL_IODD_READ_WRITE && variable->index > IOL_INDEX_ACCESS_LOCKS &&
           variable->index != iodd->test.event_index;
}

/* Writes values near the default, and far from it. The stack's checks and the IODD library's were
 * written apart, and must agree. */
static void write_at_random(rig *r, const iol_iodd_variable *variable, const iol_iodd_item *item) {
    uint8_t subindex = variable->subindex_access && iol_sim_random(r->sim, 2) ? item->subindex : 0;
    iol_request request = {.index = variable->index, .subindex = subindex};
    if (subindex && item->access != IOL_IODD_READ_WRITE) {
        return;
    }
    assert_int_equal(iol_sim_port_transfer(r->port, &request), 0);
    request.write = true;
    if (request.length > 0) {
        uint32_t place = iol_sim_random(r->sim, 2) ? request.length - 1U
                                                   : iol_sim_random(r->sim, request.length);
        request.data[place] ^= (uint8_t)(1U << iol_sim_random(r->sim, 8));
    }
    if (iol_sim_random(r->sim, 8) == 0) {
        request.length = (uint8_t)iol_sim_random(r->sim, 6);
    }
    uint16_t expected = iol_iodd_validate(variable, subindex, request.data, request.length);
    uint16_t error = iol_sim_port_transfer(r->port, &request);
    if (error != expected) {
        fail_msg("%s.%u: 0x%04X, not 0x%04X", variable->id, subindex, error, expected);
    }
}

static void change_settings(rig *r, const iol_iodd *iodd) {
    for (size_t i = 0; i < iodd->variable_count; i++) {
        const iol_iodd_variable *variable = &iodd->variables[i];
        size_t writes =
            is_plain_setting(iodd, variable) ? WRITES_PER_ITEM * variable->item_count : 0;
        for (size_t n = 0; n < writes; n++) {
            write_at_random(r, variable, &variable->items[n % variable->item_count]);
        }
    }
}

static void check_writes(void *user, const iol_iodd *iodd) {
    rig *r = user;
    iol_virtual_device *device = plug_fresh(r, iodd);
    change_settings(r, iodd);
    pull(r, device);
}

RIG_TEST(writes_are_judged_as_the_description_says) {
    for_each_vendor_iodd(check_writes, r);
}

static unsigned restored_changes;

static void check_replacement(void *user, const iol_iodd *iodd) {
    rig *r = user;
    if (!iodd->data_storage) {
        return;
    }
    rig_configure(r, (iol_port_config){IOL_MODE_MANUAL, IOL_BACKUP_AND_RESTORE,
                                       .device_id = iodd->identity.device_id,
                                       .vendor_id = iodd->identity.vendor_id});
    iol_virtual_device *old = plug_fresh(r, iodd);
    change_settings(r, iodd);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    iol_sim_run(r->sim, 4 * LONG_ENOUGH);
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    rig_await(r, IOL_PORT_NO_DEVICE);

    iol_virtual_device *fresh = plug_fresh(r, iodd);
    for (size_t i = 0; i < iodd->variable_count; i++) {
        const iol_iodd_variable *variable = &iodd->variables[i];
        if (!is_plain_setting(iodd, variable)) {
            continue;
        }
        iol_request before = {.index = variable->index};
        iol_request after;
        assert_int_equal(iol_parameters_read(iol_virtual_device_parameters(old), &before), 0);
        assert_int_equal(rig_read(r, variable->index, 0, &after), 0);
        const uint8_t *expected =
            variable->excluded_from_data_storage ? variable->default_octets : before.data;
        if (memcmp(after.data, expected, variable->length) != 0) {
            fail_msg("%s: %s was not restored", iodd->file, variable->id);
        }
        restored_changes += memcmp(after.data, variable->default_octets, after.length) != 0;
    }
    iol_virtual_device_destroy(old);
    pull(r, fresh);
}

RIG_TEST(a_factory_fresh_replacement_gets_the_old_settings) {
    for_each_vendor_iodd(check_replacement, r);
    assert_true(restored_changes > 300);
}

int main(void) {
    need_data();
    const struct CMUnitTest tests[] = {
        rig_test(writes_are_judged_as_the_description_says),
        rig_test(a_factory_fresh_replacement_gets_the_old_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
