/* Virtual devices made from small descriptions of our own. */
#include <string.h>

#include <iolab/virtual_device.h>

#include "tests/support/rig.h"

#define DESCRIPTION(variables)                                                                     \
    "<IODevice xmlns='http://www.io-link.com/IODD/2010/10'"                                        \
    " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'><ProfileBody>"                         \
    "<DeviceIdentity vendorId='0xFDE8' deviceId='0x2BD2'/><DeviceFunction>"                        \
    "<Features blockParameter='true' dataStorage='true'/><VariableCollection>"                     \
    "<StdVariableRef id='V_SystemCommand'/>" variables                                             \
    "</VariableCollection></DeviceFunction></ProfileBody>"                                         \
    "<CommNetworkProfile iolinkRevision='V1.1'><TransportLayers>"                                  \
    "<PhysicalLayer bitrate='COM2' minCycleTime='3000' mSequenceCapability='1'/>"                  \
    "</TransportLayers></CommNetworkProfile></IODevice>"

#define OCTET "<SimpleDatatype xsi:type='UIntegerT' bitLength='8'/>"

/* A record whose first item is excluded from Data Storage. */
#define PAIR(index, second_rights)                                                                 \
    "<Variable id='V" index "' index='" index "' accessRights='rw'>"                               \
    "<Datatype xsi:type='RecordT' bitLength='16'>"                                                 \
    "<RecordItem subindex='1' bitOffset='8'>" OCTET "</RecordItem>"                                \
    "<RecordItem subindex='2' bitOffset='0' accessRightRestriction='" second_rights "'>" OCTET     \
    "</RecordItem></Datatype>"                                                                     \
    "<RecordItemInfo subindex='1' excludedFromDataStorage='true'/></Variable>"

static iol_iodd *load(const char *text) {
    iol_iodd *iodd = iol_iodd_load_memory("a.xml", text, strlen(text), NULL, NULL);
    require(iodd);
    return iodd;
}

static iol_virtual_device *plug_fresh(rig *r, const iol_iodd *iodd) {
    iol_virtual_device *device = iol_virtual_device_create(iodd, NULL);
    require(device);
    iol_wire_plug_device(r->wire, iol_virtual_device_firmware(device));
    rig_await(r, IOL_PORT_OPERATE);
    return device;
}

static void pull(rig *r, iol_virtual_device *device) {
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    iol_virtual_device_destroy(device);
    rig_await(r, IOL_PORT_NO_DEVICE);
}

static iol_virtual_device *store_and_replace(rig *r, iol_virtual_device *old,
                                             const iol_iodd *iodd) {
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    iol_sim_run(r->sim, LONG_ENOUGH);
    pull(r, old);
    return plug_fresh(r, iodd);
}

RIG_TEST(data_storage_restores_an_overlay_of_page_2) {
    iol_iodd *iodd = load(DESCRIPTION(
        "<DirectParameterOverlay id='V_Page' accessRights='rw'>"
        "<Datatype xsi:type='RecordT' bitLength='128'><RecordItem subindex='1' bitOffset='120'>" OCTET
        "</RecordItem></Datatype></DirectParameterOverlay>"));
    rig_configure(r, rig_manual(IOL_BACKUP_AND_RESTORE));
    iol_virtual_device *device = plug_fresh(r, iodd);
    assert_int_equal(rig_write(r, IOL_INDEX_PAGE_2, 1, "77"), 0);
    device = store_and_replace(r, device, iodd);
    assert_reads(r, IOL_INDEX_PAGE_2, 1, "77");
    pull(r, device);
    iol_iodd_free(iodd);
}

RIG_TEST(data_storage_leaves_out_a_record_whose_settings_are_all_excluded) {
    iol_iodd *iodd = load(DESCRIPTION(PAIR("64", "ro") PAIR("65", "rw")));
    rig_configure(r, rig_manual(IOL_BACKUP_AND_RESTORE));
    iol_virtual_device *device = plug_fresh(r, iodd);
    assert_int_equal(rig_write(r, 64, 1, "11"), 0);
    assert_int_equal(rig_write(r, 65, 2, "22"), 0);
    device = store_and_replace(r, device, iodd);
    assert_reads(r, 64, 1, "00");
    assert_reads(r, 65, 2, "22");
    pull(r, device);
    iol_iodd_free(iodd);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(data_storage_restores_an_overlay_of_page_2),
        rig_test(data_storage_leaves_out_a_record_whose_settings_are_all_excluded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
