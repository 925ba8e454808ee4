"""The bench functions at /api."""

import io
import zipfile
from pathlib import Path

from gateway import API, DEVICE, PORT, GatewayTest, wait_for
from harness import main
from iodd_files import TANK

PICTURE = Path("examples/iolab-TankSensor-pic.png")


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


class Plugging(GatewayTest):
    def test_the_openapi_file_has_every_route_and_no_other(self):
        gateway = self.serve()
        routes = {(each["method"], each["path"]) for each in gateway.get("/api/routes")}
        self.assertEqual({key for key in routes if key[1].startswith("/api")}, set(API.operations))
        self.assertEqual(gateway.get("/api/openapi.yaml"), Path("host/gateway/openapi.yaml").read_bytes())

    def test_a_zip_goes_live_with_its_picture_and_languages(self):
        gateway = self.serve()
        upload = zipped({TANK.name: TANK.read_bytes(), PICTURE.name: PICTURE.read_bytes()})
        port = gateway.put(PORT + "/iodd?name=tank.zip", upload)
        self.assertEqual((port["kind"], port["iodd"]["picture"]), ("simulated", PICTURE.name))
        gateway.await_status()
        self.assertEqual(gateway.get("/api/bench")["masters"][0]["ports"][0]["link"]["bitrate"], "COM2")
        picture = gateway.request("GET", f"{PORT}/pictures/{PICTURE.name}")
        self.assertEqual((picture.getheader("Content-Type"), picture.value), ("image/png", PICTURE.read_bytes()))
        self.refused(404, 301, "GET", f"{PORT}/pictures/{TANK.name}")
        self.assertEqual(gateway.get(PORT + "/iodd")["language"], "en")
        self.assertEqual(gateway.get(PORT + "/iodd?language=de")["language"], "de")
        self.assertIn("oops.xml", self.refused(400, 603, "PUT", PORT + "/iodd?name=oops.xml", b"oops")["message"])
        self.assertEqual(gateway.get(PORT)["state"], "OPERATE")
        gateway.call("DELETE", PORT + "/device")
        gateway.await_status("COMMUNICATION_LOST")
        self.assertIsNone(gateway.get(PORT)["iodd"])

    def test_names_in_an_upload_never_reach_the_file_system(self):
        gateway = self.serve(cwd=self.scratch)
        escaped = self.scratch / "escaped.png"
        gateway.put(PORT + "/iodd", zipped({"../" + TANK.name: TANK.read_bytes(), str(escaped): b"x"}))
        self.assertEqual([path.name for path in self.scratch.iterdir()], ["state"])
        gateway.put(f"{PORT}/iodd?name={TANK.resolve()}", TANK.read_bytes())
        self.refused(404, 301, "GET", f"{PORT}/pictures/{PICTURE.name}")

    def test_a_test_device_is_plugged_by_request_but_no_file_is(self):
        gateway = self.serve()
        gateway.put(PORT + "/device", {"kind": "tester", "commands": ["DeviceParameter VendorID=7"]})
        gateway.await_status()
        self.assertEqual(gateway.get(DEVICE + "/identification")["vendorId"], 7)
        length = gateway.get(PORT)["link"]["inputLength"]
        gateway.put(PORT + "/inputs", {"raw": "5a" * length, "valid": True})
        wait_for(lambda: gateway.get(PORT + "/processdata")["in"]["raw"] == "5a" * length)
        gateway.post(PORT + "/events", {"code": 0x5000, "type": "error"})
        self.assertEqual(wait_for(lambda: gateway.get(PORT)["diagnoses"])[0]["type"], "error")
        self.assertEqual(gateway.get(PORT + "/parameters/0.9")["raw"], "07")
        self.refused(403, 150, "PUT", PORT + "/device", {"kind": "serial", "path": str(self.scratch)})
        self.refused(403, 150, "PUT", PORT + "/device", {"kind": "tester", "iodd": str(TANK)})
        self.refused(400, 202, "PUT", PORT + "/device", {"kind": "toaster"})
        self.refused(400, 202, "PUT", PORT + "/device", {"kind": "tester", "commands": ["Fly"]})
        self.assertEqual(gateway.get(PORT + "/processdata")["in"]["raw"], "5a" * length)


class Device(GatewayTest):
    def setUp(self):
        super().setUp()
        self.serve(TANK).await_status()

    def test_parameters_are_typed_as_text(self):
        gateway, parameters = self.gateway, PORT + "/parameters/"
        self.assertEqual(gateway.put(parameters + "Tank%20Height", {"value": "99.5 cm"})["raw"], "03e3")
        (read,) = gateway.get(parameters + "65")["values"]
        self.assertEqual((read["text"], read["unit"]), ("99.5", "cm"))
        gateway.put(parameters + "Medium", {"value": "Oil"})
        self.assertEqual(gateway.get(parameters + "67")["raw"], "01")
        gateway.put(parameters + "80.2", {"raw": "00 64"})
        gateway.put(parameters + "80", {"value": "High=90"})
        self.assertEqual(gateway.get(parameters + "80")["raw"], "03840064")
        self.refused(400, 311, "PUT", parameters + "65", {"value": "500"})
        self.refused(404, 309, "GET", parameters + "Colour")

    def test_a_check_says_what_is_allowed_and_writes_nothing(self):
        def complaint(parameter, text, code=311):
            return self.refused(400, code, "POST", f"{PORT}/parameters/{parameter}/check", {"value": text})["message"]

        self.assertEqual(self.gateway.post(PORT + "/parameters/65/check", {"value": "20"})["raw"], "00c8")
        self.assertEqual(complaint(65, "500"), "value above the limit; allowed: 10.0 to 200.0 cm")
        self.assertEqual(complaint(24, "x" * 33), "value too long; allowed: up to 32 octets")
        self.assertEqual(complaint(16, "me"), "access denied")
        self.assertIn("tall", complaint(65, "tall", 202))
        self.assertEqual(self.gateway.get(PORT + "/parameters/65")["raw"], "05dc")

    def test_inputs_follow_a_signal_and_outputs_are_set_by_item(self):
        gateway, seen = self.gateway, set()
        gateway.put(PORT + "/inputs", {"values": {"Level": "sine:50:60:100ms"}})

        def has_swung():
            seen.add(gateway.get(PORT + "/processdata")["in"]["values"][0]["value"])
            return any(50 <= level < 52 for level in seen) and max(seen) > 58

        wait_for(has_swung)
        self.assertLessEqual(max(seen), 60)
        gateway.put(PORT + "/inputs", {"valid": False})
        wait_for(lambda: not gateway.get(PORT + "/processdata")["in"]["valid"])
        gateway.put(PORT + "/outputs", {"values": {"Pump": True, "1": 0.2}})
        wait_for(lambda: gateway.get(PORT + "/parameters/41")["raw"] == "0021")
        self.refused(400, 202, "PUT", PORT + "/outputs", {"raw": "00"})
        self.refused(400, 702, "PUT", "/api/masters/1/ports/2/inputs", {"raw": "00"})

    def test_power_and_the_log(self):
        gateway = self.gateway
        last = gateway.get("/api/log")[-1]["id"]
        gateway.post(PORT + "/power", {"on": False})
        wait_for(lambda: gateway.get(PORT)["state"] == "POWER_OFF")
        news = f"/api/log?after={last}"
        wait_for(lambda: any("POWER_OFF" in entry["message"]["text"] for entry in gateway.get(news)))
        self.assertEqual(gateway.get(news)[0]["id"], last + 1)
        gateway.post(PORT + "/power", {"on": True})
        gateway.await_status()
        self.assertGreater(gateway.get("/api/clock")["simulatedMs"], 0)


main()
