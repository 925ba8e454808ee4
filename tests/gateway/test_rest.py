"""The IO-Link Community's interface at /iolink/v1."""

import base64
import re
from concurrent.futures import ThreadPoolExecutor

from gateway import DEVICE, PORT, REST, GatewayTest, wait_for
from harness import main
from iodd_files import SWITCH, TANK, TANK_TEXT, changed

MASTER = REST + "/masters/1"
CONFIGURATION = MASTER + "/ports/1/configuration"
STORAGE = MASTER + "/ports/1/datastorage"
BLOCK = DEVICE + "/blockparameterization"
OUTPUTS = DEVICE + "/processdata/value"
SWITCH_DEVICE = REST + "/devices/master1port2"
TANK_IDS = {"vendorId": 65535, "deviceId": 4097}
TANK_QUERY = "?vendorId=65535&deviceId=4097&revision=1.1"
NO_DATA = {"ioLink": {"valid": False, "value": []}}
BACKUP = TANK_IDS | {
    "mode": "IOLINK_MANUAL",
    "validationAndBackup": "TYPE_COMPATIBLE_DEVICE_V1.1_BACKUP_AND_RESTORE",
}


def unstamped(text):
    """An edited IODD, whose stamp claims nothing."""
    return re.sub(r'<Stamp crc="\d+"', '<Stamp crc="0"', text).encode()


def value(parameter, item=None, by_iodd=False):
    middle = "" if item is None else f"/subindices/{item}"
    return f"{DEVICE}/parameters/{parameter}{middle}/value" + ("?format=iodd" if by_iodd else "")


class WithDevices(GatewayTest):
    def setUp(self):
        super().setUp()
        self.serve(TANK, SWITCH).await_status()
        self.gateway.await_status(port=2)
        self.get, self.post = self.gateway.get, self.gateway.post


class GatewayAndMasters(WithDevices):
    def test_the_gateway_tells_of_itself_and_leaves_the_network_alone(self):
        self.assertEqual(self.get(REST + "/gateway/identification")["vendorName"], "iolab")
        self.assertTrue(self.get(REST + "/gateway/capabilities")["ioddSupported"])
        network = self.get(REST + "/gateway/configuration")
        self.assertEqual(network["ethIpv4"][0]["ipAddress"], "127.0.0.1")
        self.refused(404, 103, "POST", REST + "/gateway/configuration", network)

    def test_masters_ports_and_devices_are_listed(self):
        self.assertEqual(self.get(REST + "/masters"), [{"masterNumber": 1}])
        self.assertEqual(self.get(MASTER + "/capabilities")["numberOfPorts"], 8)
        self.assertEqual(self.get(MASTER + "/ports/8/capabilities")["maxPowerSupply"]["unit"], "A")
        self.assertEqual(
            [port["statusInfo"] for port in self.get(MASTER + "/ports")[1:3]],
            ["DEVICE_ONLINE", "COMMUNICATION_LOST"],
        )
        self.assertEqual(
            self.get(REST + "/devices")[1],
            {"deviceAlias": "master1port2", "masterNumber": 1, "portNumber": 2},
        )
        self.assertEqual(
            self.get(MASTER + "/ports/1/status"),
            {
                "statusInfo": "DEVICE_ONLINE",
                "ioLinkRevision": "1.1",
                "transmissionRate": "COM2",
                "masterCycleTime": {"value": 5, "unit": "ms"},
            },
        )

    def test_what_is_not_there_has_its_code(self):
        self.refused(404, 301, "GET", REST + "/nothing")
        self.refused(404, 103, "DELETE", REST + "/masters")
        for number in ("0", "2", "one", "99999999999999999999"):
            self.refused(404, 302, "GET", f"{REST}/masters/{number}/ports")
        self.refused(404, 303, "GET", MASTER + "/ports/9/status")
        self.refused(404, 304, "GET", REST + "/devices/nobody/identification")
        self.refused(404, 308, "GET", REST + "/devices/master1port3/identification")
        self.refused(400, 305, "GET", OUTPUTS + "?colour=red")
        self.refused(400, 306, "GET", OUTPUTS + "?format=xml")

    def test_a_masters_tags_are_merged(self):
        self.post(MASTER + "/identification", {"locationTag": "Halle 3 – Süd"})
        self.post(MASTER + "/identification", {"functionTag": "<b>'\""})
        found = self.get(MASTER + "/identification")
        self.assertEqual((found["locationTag"], found["functionTag"]), ("Halle 3 – Süd", "<b>'\""))
        self.refused(400, 206, "POST", MASTER + "/identification", {"locationTag": "x" * 233})

    def test_a_bad_configuration_changes_nothing(self):
        before = self.get(CONFIGURATION)
        for code, body in [
            (208, b""),
            (201, b'{"mode": '),
            (202, {"mood": "DEACTIVATED"}),
            (202, {"deviceAlias": "a/b"}),
            (202, {"deviceAlias": "a\0b"}),
            (203, [1]),
            (203, {"mode": 1}),
            (204, {"mode": "FAST"}),
            (205, {"deviceAlias": "new", "cycleTime": {"value": 133, "unit": "ms"}}),
            (205, BACKUP | {"deviceId": 1 << 24}),
            (207, {"deviceAlias": "master1port2"}),
            (701, {"mode": "IOLINK_MANUAL"}),
            (701, {"mode": "IOLINK_MANUAL", "validationAndBackup": BACKUP["validationAndBackup"]}),
            (702, {"iqConfiguration": "POWER_2"}),
            (703, BACKUP | {"mode": "IOLINK_AUTOSTART"}),
        ]:
            self.refused(400, code, "POST", CONFIGURATION, body)
        self.assertEqual(self.get(CONFIGURATION), before)

    def test_a_configuration_takes_effect_and_can_be_posted_back(self):
        cycle = {"value": 10.4, "unit": "ms"}
        self.post(CONFIGURATION, BACKUP | {"cycleTime": cycle, "deviceAlias": "Tank_ö"})
        self.gateway.await_status()
        self.assertEqual(self.get(MASTER + "/ports/1/status")["masterCycleTime"], cycle)
        self.assertEqual(self.get(REST + "/devices/Tank_%C3%B6/identification")["deviceId"], 4097)
        self.refused(404, 304, "GET", DEVICE + "/identification")
        self.refused(400, 207, "POST", MASTER + "/ports/2/configuration", {"deviceAlias": "Tank_ö"})
        self.post(CONFIGURATION, self.get(CONFIGURATION))
        self.assertEqual(self.get(PORT)["state"], "OPERATE")
        self.post(CONFIGURATION, {"deviceId": 7})
        self.gateway.await_status("INCORRECT_DEVICE")
        data = REST + "/devices/Tank_%C3%B6/processdata/value"
        self.assertEqual(self.get(data), {"getData": NO_DATA, "setData": NO_DATA})
        self.refused(404, 308, "POST", data, {"ioLink": {"valid": True, "value": [0, 0]}})
        self.post(CONFIGURATION, {"mode": "DEACTIVATED", "deviceAlias": "master1port1"})
        self.gateway.await_status("DEACTIVATED")
        self.refused(400, 307, "GET", value(16))

    def test_data_storage_is_uploaded_and_a_posted_set_reaches_the_device(self):
        header = TANK_IDS | {"ioLinkRevision": "1.1"}
        self.assertEqual(self.get(STORAGE), {"header": {}, "content": ""})
        self.refused(400, 401, "POST", STORAGE, {"header": header, "content": ""})
        self.post(CONFIGURATION, BACKUP)
        objects = base64.b64decode(wait_for(lambda: self.get(STORAGE)["content"]))
        self.assertEqual(self.get(STORAGE)["header"], header)
        height = bytes([0, 65, 0, 2]) + (1500).to_bytes(2, "big")
        self.assertIn(height, objects)
        content = base64.b64encode(objects.replace(height, height[:4] + b"\x03\xe8")).decode()
        for code, body in [
            (401, {"header": header | {"deviceId": 5}, "content": content}),
            (202, {"header": header, "content": "AEEA"}),
            (202, {"header": header, "content": "no base64"}),
            (206, {"header": header, "content": "A" * 4000}),
            (701, {"header": {}, "content": content}),
        ]:
            self.refused(400, code, "POST", STORAGE, body)
        self.post(STORAGE, {"header": header, "content": content})
        self.gateway.await_status()
        self.assertEqual(self.get(value(65, by_iodd=True)), {"value": 100})
        self.post(CONFIGURATION, {"mode": "IOLINK_AUTOSTART"})
        self.assertEqual(self.get(STORAGE)["content"], "")

    def test_reboot_keeps_the_configuration_and_reset_does_not(self):
        self.post(CONFIGURATION, {"deviceAlias": "tank"})
        self.post(REST + "/devices/tank/processdata/value", {"ioLink": {"valid": True, "value": [0, 1]}})
        self.post(REST + "/gateway/reboot")
        self.gateway.await_status()
        self.assertEqual(
            self.get(REST + "/devices/tank/processdata/setdata/value"),
            {"ioLink": {"valid": False, "value": [0, 0]}},
        )
        self.gateway.call("DELETE", PORT + "/device")
        self.post(REST + "/gateway/reset")
        self.gateway.await_status()
        self.assertEqual(self.get(CONFIGURATION)["deviceAlias"], "master1port1")
        texts = [each["message"]["text"] for each in self.get(REST + "/gateway/events?origin=GATEWAY")]
        self.assertIn("the gateway is being reset", texts)

    def test_events_are_filtered(self):
        self.post(PORT + "/events", {"code": 0x1801, "type": "warning"})
        self.post(PORT + "/events", {"code": 0x1802, "type": "notification"})
        wait_for(lambda: len(self.get(DEVICE + "/events")) == 2)
        (first,) = self.get(DEVICE + "/events?top=1")
        self.assertEqual(first["severity"], "WARNING")
        self.assertEqual(
            first["message"], {"code": 0x1801, "mode": "APPEARS", "text": "Tank nearly overflows"}
        )
        events = REST + "/gateway/events"
        (last,) = self.get(events + "?origin=DEVICES&deviceAlias=master1port1&bottom=1")
        self.assertEqual((last["severity"], last["message"]["mode"]), ("NOTICE", "SINGLESHOT"))
        self.assertEqual(self.get(SWITCH_DEVICE + "/events"), [])
        origins = [e["origin"] for e in self.get(events + "?origin=PORTS&masterNumber=1&portNumber=2")]
        self.assertEqual(origins, [{"masterNumber": 1, "portNumber": 2}] * max(len(origins), 1))
        self.assertEqual(self.get(events + "?origin=MASTERS")[0]["origin"], {"masterNumber": 1})
        self.refused(400, 305, "GET", events + "?top=1&bottom=1")
        self.refused(400, 305, "GET", events + "?portNumber=1")
        self.refused(400, 306, "GET", events + "?origin=MOON")


class Devices(WithDevices):
    def test_identification_and_capabilities(self):
        self.post(DEVICE + "/identification", {"applicationSpecificTag": "cell-7", "locationTag": ""})
        found = self.get(DEVICE + "/identification")
        self.assertEqual(found["productName"], "Tank Sensor TS-200")
        self.assertEqual((found["applicationSpecificTag"], found["locationTag"]), ("cell-7", ""))
        self.assertEqual(self.get(DEVICE + "/capabilities")["minimumCycleTime"]["value"], 5)
        self.assertEqual(
            self.get(SWITCH_DEVICE + "/identification"),
            {"vendorId": 65535, "deviceId": 4355, "ioLinkRevision": "1.1"},
        )
        self.refused(404, 310, "POST", SWITCH_DEVICE + "/identification", {"functionTag": "x"})

    def test_a_tag_that_is_refused_leaves_the_others_as_they_were(self):
        before = self.get(DEVICE + "/identification")
        tags = {"applicationSpecificTag": "cell-7", "locationTag": "x" * 33}
        self.assertIn("locationTag", self.refused(400, 206, "POST", DEVICE + "/identification", tags)["message"])
        self.assertEqual(self.get(DEVICE + "/identification"), before)

    def test_inputs_in_both_formats(self):
        self.gateway.put(PORT + "/inputs", {"raw": "04d2 ff9c 0002"})
        path = DEVICE + "/processdata/getdata/value"
        wait_for(lambda: self.get(path)["ioLink"] == {"valid": True, "value": [4, 210, 255, 156, 0, 2]})
        self.assertEqual(
            self.get(OUTPUTS + "?format=iodd")["getData"]["ioLink"]["value"],
            {
                "Level": {"value": 123.4},
                "Temperature": {"value": -10},
                "Full": {"value": True},
                "Empty": {"value": False},
            },
        )
        off = {"getData": {"ioLink": {"valid": True, "value": {"value": False}}}}
        wait_for(lambda: self.get(SWITCH_DEVICE + "/processdata/value?format=iodd") == off)

    def test_outputs_reach_the_device(self):
        self.post(OUTPUTS, {"ioLink": {"valid": True, "value": [0, 1]}})
        self.post(OUTPUTS, {"ioLink": {"valid": True, "value": {"Valve_Opening": {"value": 50}}}})
        wait_for(lambda: self.get(value(41)) == [0x1F, 0x41])
        found = self.get(DEVICE + "/processdata/setdata/value?format=iodd")["ioLink"]
        self.assertEqual(found["value"], {"Valve_Opening": {"value": 50}, "Pump": {"value": True}})
        for code, content in [(701, [1]), (206, [1, 2, 3]), (205, [256, 0]), (203, [0.5, 0])]:
            self.refused(400, code, "POST", OUTPUTS, {"ioLink": {"valid": True, "value": content}})
        self.refused(400, 306, "POST", OUTPUTS + "?format=xml", {"ioLink": {"valid": True, "value": [0, 0]}})
        self.refused(400, 501, "POST", OUTPUTS, {"iqValue": True})
        self.refused(400, 502, "POST", OUTPUTS, {"cqValue": True})
        empty = {"ioLink": {"valid": True, "value": []}}
        self.refused(400, 503, "POST", SWITCH_DEVICE + "/processdata/value", empty)

    def test_digital_modes(self):
        self.post(MASTER + "/ports/3/configuration", {"mode": "DIGITAL_OUTPUT"})
        self.post(REST + "/devices/master1port3/processdata/value", {"cqValue": True})
        self.assertEqual(
            self.get(REST + "/devices/master1port3/processdata/value"), {"setData": {"cqValue": True}}
        )
        self.post(CONFIGURATION, {"mode": "DIGITAL_INPUT"})
        self.assertEqual(self.get(MASTER + "/ports/1/status"), {"statusInfo": "DIGITAL_INPUT_C/Q"})
        for level in (True, False):
            self.gateway.put(PORT + "/inputs", {"values": {"Empty": str(level).lower()}})
            wait_for(lambda: self.get(OUTPUTS) == {"getData": {"cqValue": level}})

    def test_the_iq_line_as_an_output_beside_io_link(self):
        self.post(CONFIGURATION, {"iqConfiguration": "DIGITAL_OUTPUT"})
        self.assertEqual(self.get(PORT)["state"], "OPERATE")
        both = {"ioLink": {"valid": True, "value": [0, 1]}, "iqValue": True}
        self.post(OUTPUTS, both)
        self.refused(400, 701, "POST", OUTPUTS, {"ioLink": {"valid": True, "value": []}, "iqValue": False})
        self.assertEqual(self.get(OUTPUTS)["setData"], both)
        self.assertNotIn("iqValue", self.get(OUTPUTS)["getData"])
        for mode in "DIGITAL_INPUT", "DIGITAL_OUTPUT":
            self.post(CONFIGURATION, {"iqConfiguration": mode})
        self.assertEqual(self.get(OUTPUTS)["setData"], both | {"iqValue": False})

        self.post(MASTER + "/ports/2/configuration", {"iqConfiguration": "DIGITAL_OUTPUT"})
        self.post(SWITCH_DEVICE + "/processdata/value", {"iqValue": True})
        self.assertEqual(self.get(SWITCH_DEVICE + "/processdata/setdata/value"), {"iqValue": True})
        self.post(REST + "/gateway/reboot")
        self.assertFalse(self.get(SWITCH_DEVICE + "/processdata/setdata/value")["iqValue"])

    def test_the_iq_line_as_an_input_needs_no_device_and_its_mode_is_kept(self):
        configuration, inputs = MASTER + "/ports/3/configuration", REST + "/devices/master1port3/processdata/value"
        self.post(configuration, {"iqConfiguration": "DIGITAL_INPUT"})
        self.gateway.put("/api/masters/1/ports/3/iq", {"level": True})
        self.assertEqual(self.get(inputs), {"getData": NO_DATA | {"iqValue": True}, "setData": NO_DATA})
        self.assertTrue(self.get("/api/masters/1/ports/3/processdata")["iq"])
        self.refused(400, 501, "POST", inputs, {"iqValue": True})
        self.post(configuration, {"mode": "DEACTIVATED"})
        self.gateway.kill()
        self.assertEqual(self.serve().get(inputs), {"getData": {"iqValue": False}})

    def test_parameters_by_number_and_name_in_both_formats(self):
        self.assertIn({"index": 65, "parameterName": "Tank_Height"}, self.get(DEVICE + "/parameters"))
        for parameter in (80, "Switch_Points"):
            items = self.get(f"{DEVICE}/parameters/{parameter}/subindices")
            self.assertEqual(items[1], {"subIndex": 2, "subParameterName": "Low"})
        self.post(value("Tank_Height"), {"value": 123.4})
        self.assertEqual(self.get(value(65)), [4, 210])
        self.post(value(65), [3, 232])
        self.assertEqual(self.get(value("Tank_Height", by_iodd=True)), {"value": 100})
        self.post(value(80), {"High": {"value": 90}, "Low": {"value": 10}})
        self.post(value("Switch_Points", "Low"), {"value": 15.5})
        self.post(value(80, 1), [3, 32])
        self.assertEqual(
            self.get(value(80, by_iodd=True)), {"High": {"value": 80}, "Low": {"value": 15.5}}
        )
        self.assertEqual(self.get(value(80, 2)), [0, 155])
        self.assertEqual(self.get(value("Switch_Points", "High", by_iodd=True)), {"value": 80})
        self.post(value(82, "element_2"), {"value": 7})
        self.assertEqual(self.get(value(82, by_iodd=True))["element_2"], {"value": 7})
        self.post(value(257), {"value": "hex:41 ü"})
        self.assertEqual(bytes(self.get(value(257))).decode(), "hex:41 ü")
        self.assertEqual(self.get(value(69, by_iodd=True)), {"value": 0.998})

    def test_an_item_without_subindex_access_keeps_its_neighbours(self):
        self.post(value(81, "Logic"), {"value": True})
        self.assertEqual(
            self.get(value(81, by_iodd=True)),
            {"Logic": {"value": True}, "Driver": {"value": 2}, "Delay": {"value": 0.5}},
        )
        self.assertEqual(self.get(value(81, 3, by_iodd=True)), {"value": 0.5})
        self.assertEqual(self.refused(400, 311, "GET", value(81, 3))["iolinkError"]["code"], 0x8012)

    def test_units_follow_the_parameter_they_depend_on(self):
        self.gateway.put(PORT + "/inputs", {"raw": "03e8 0000 0000"})

        def level():
            return self.get(OUTPUTS + "?format=iodd")["getData"]["ioLink"]["value"]["Level"]["value"]

        wait_for(lambda: level() == 100)
        self.post(value("Level_Unit"), {"value": 1})
        self.assertAlmostEqual(level(), 39.37, places=1)
        self.post(value(2), [130])
        self.gateway.await_status()
        wait_for(lambda: self.get(PORT)["conditions"][0]["values"][0]["raw"] == 0)

    def test_refusals_of_parameters(self):
        for isdu_error, method, path, body in [
            (0x8011, "GET", value(999), None),
            (0x8023, "POST", value(16), [65]),
            (0x8031, "POST", value(65), {"value": 500}),
            (0x8033, "POST", value(65), [1, 2, 3]),
        ]:
            self.assertEqual(self.refused(400, 311, method, path, body)["iolinkError"]["code"], isdu_error)
        for path in (value("Nothing"), value(999, by_iodd=True), value(80, "Middle"), value(70000)):
            self.refused(404, 309, "GET", path)
        self.refused(404, 310, "GET", SWITCH_DEVICE + "/parameters/16/value")
        self.refused(400, 203, "POST", value(65), {"value": "tall"})
        self.refused(400, 203, "POST", value(24), {"value": 5})
        self.refused(400, 205, "POST", value(65), {"value": 1e9})
        self.refused(400, 206, "POST", value(24), [65] * 233)
        self.refused(400, 701, "POST", value(80), {"High": {"value": 90}})

    def test_a_block_is_taken_whole_or_not_at_all(self):
        def write(height):
            entries = [
                {"identifier": {"index": 24}, "content": list(str(height).encode())},
                {"identifier": {"parameterName": "Tank_Height"}, "content": {"value": height}},
            ]
            answer = self.post(BLOCK, {"direction": "WRITE", "parameters": entries})
            return [each["result"]["parameterExchangeResult"] for each in answer]

        def read(_=None):
            entries = [{"identifier": {"index": 24}}, {"identifier": {"index": 65}}]
            answer = self.post(BLOCK + "?format=iodd", {"direction": "READ", "parameters": entries})
            return [each["result"]["content"]["value"] for each in answer]

        self.assertEqual(write(50), ["WRITE_SUCCESS"] * 2)
        self.assertEqual(write(500), ["ERROR"] * 2)
        self.assertEqual(read(), ["50", 50])
        with ThreadPoolExecutor(4) as pool:
            jobs = [pool.submit(job, 60 + i) for i in range(2) for job in (write, read)]
        for tag, height in (job.result() for job in jobs[1::2]):
            self.assertEqual(float(tag), height)
        (missing,) = self.post(BLOCK, {"direction": "READ", "parameters": [{"identifier": {"index": 999}}]})
        self.assertEqual(missing["result"]["iolinkError"]["code"], 0x8011)
        self.refused(400, 701, "POST", BLOCK, {"direction": "WRITE", "parameters": [{"identifier": {"index": 24}}]})


class Iodds(GatewayTest):
    def test_an_upload_describes_a_device_that_came_without(self):
        device = {"kind": "tester", "commands": ["DeviceParameter VendorID=65535 DeviceID=4097"]}
        gateway = self.serve(*self.bench({"port": 1, "device": device}))
        gateway.await_status()
        self.refused(400, 601, "GET", DEVICE + "/parameters")
        self.refused(400, 601, "GET", OUTPUTS + "?format=iodd")
        gateway.post(REST + "/iodds/file", unstamped(changed('version="V1.0"', 'version="V0.9"')))
        gateway.post(REST + "/iodds/file", TANK.read_bytes())
        listed = TANK_IDS | {"version": "V1.0", "releaseDate": "2026-12-20", "ioLinkRevision": "1.1"}
        self.assertEqual(gateway.get(REST + "/iodds"), [listed])
        self.assertEqual(gateway.get(REST + "/iodds?vendorId=1"), [])
        self.assertEqual(gateway.get(REST + "/iodds/file" + TANK_QUERY), TANK.read_bytes())
        self.assertIn({"index": 65, "parameterName": "Tank_Height"}, gateway.get(DEVICE + "/parameters"))
        gateway.call("DELETE", REST + "/iodds" + TANK_QUERY)
        self.refused(400, 601, "GET", DEVICE + "/parameters")
        self.refused(404, 301, "DELETE", REST + "/iodds" + TANK_QUERY)

    def test_refusals(self):
        self.serve(TANK)
        self.refused(400, 208, "POST", REST + "/iodds/file", b"")
        for content in (b"hello", b"<html/>", TANK.read_bytes()[:5000], b"PK\x03\x04 cut"):
            self.refused(400, 603, "POST", REST + "/iodds/file", content)
        form = {"Content-Type": "multipart/form-data; boundary=x"}
        self.assertIn("not a form", self.refused(400, 603, "POST", REST + "/iodds/file", b"--x--", headers=form)["message"])
        faulty = changed('vendorId="65535"', 'vendorId="many"').encode()
        self.assertIn("many", self.refused(400, 605, "POST", REST + "/iodds/file", faulty)["message"])
        self.refused(400, 305, "GET", REST + "/iodds/file?vendorId=65535")
        self.refused(400, 305, "DELETE", REST + "/iodds")
        self.refused(400, 306, "GET", REST + "/iodds?revision=2.0")
        self.refused(400, 104, "DELETE", REST + "/iodds" + TANK_QUERY)

    def test_a_wrong_stamp_is_refused_on_request(self):
        gateway = self.serve()
        checked = REST + "/iodds/file?stamp=check"
        edited = changed('version="V1.0"', 'version="V0.9"').encode()
        self.assertIn("stamped", self.refused(400, 604, "POST", checked, edited)["message"])
        self.refused(400, 306, "POST", REST + "/iodds/file?stamp=no", edited)
        self.assertEqual(gateway.get(REST + "/iodds"), [])
        gateway.post(REST + "/iodds/file", edited)
        self.assertEqual(gateway.get(REST + "/iodds/file" + TANK_QUERY), edited)
        self.assertIn("changed after it was stamped", str(gateway.get("/api/log")))
        gateway.post(checked, TANK_TEXT.replace("\n", "\r\n").encode("utf-8-sig"))

    def test_names_that_are_the_same_get_their_index(self):
        text = TANK_TEXT.replace('value="Level Offset"', 'value="Tank-Height"')
        gateway = self.serve(self.file("twins.xml", text.replace('value="Medium"', 'value="2 Öle"')))
        gateway.await_status()
        names = {each["index"]: each["parameterName"] for each in gateway.get(DEVICE + "/parameters")}
        self.assertEqual([names[i] for i in (65, 66, 67)], ["Tank_Height_65", "Tank_Height_66", "_2__le"])
        self.refused(404, 312, "GET", value("Tank_Height"))
        self.assertEqual(gateway.get(value("Tank_Height_65", by_iodd=True)), {"value": 150})


if __name__ == "__main__":
    main()
