/* Virtual devices made from small descriptions of our own. */
#include <iolab/virtual_device.h>

#include "tests/support/rig.h"

static const char overlay_iodd[] =
    "<IODevice xmlns='http://www.io-link.com/IODD/2010/10'"
    " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'><ProfileBody>"
    "<DeviceIdentity vendorId='0xFDE8' deviceId='0x2BD2'/><DeviceFunction>"
    "<Features blockParameter='true' dataStorage='true'/><VariableCollection>"
    "<StdVariableRef id='V_SystemCommand'/>"
    "<DirectParameterOverlay id='V_Page' accessRights='rw'>"
    "<Datatype xsi:type='RecordT' bitLength='128'><RecordItem subindex='1' bitOffset='120'>"
    "<SimpleDatatype xsi:type='UIntegerT' bitLength='8'/></RecordItem></Datatype>"
    "</DirectParameterOverlay></VariableCollection></DeviceFunction></ProfileBody>"
    "<CommNetworkProfile iolinkRevision='V1.1'><TransportLayers>"
    "<PhysicalLayer bitrate='COM2' minCycleTime='3000' mSequenceCapability='1'/>"
    "</TransportLayers></CommNetworkProfile></IODevice>";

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

RIG_TEST(data_storage_restores_an_overlay_of_page_2) {
    iol_iodd *iodd =
        iol_iodd_load(scratch_file("a.xml", overlay_iodd, sizeof overlay_iodd - 1), NULL, NULL);
    require(iodd);
    rig_configure(r, rig_manual(IOL_BACKUP_AND_RESTORE));
    iol_virtual_device *device = plug_fresh(r, iodd);
    assert_int_equal(rig_write(r, IOL_INDEX_PAGE_2, 1, "77"), 0);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    iol_sim_run(r->sim, LONG_ENOUGH);
    pull(r, device);

    device = plug_fresh(r, iodd);
    assert_reads(r, IOL_INDEX_PAGE_2, 1, "77");
    pull(r, device);
    iol_iodd_free(iodd);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(data_storage_restores_an_overlay_of_page_2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
