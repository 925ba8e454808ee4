"""The gateway's rack: its modules, its IO-Link ports, a real bus, and the baggage line."""

import os
import subprocess

from cable import Cable
from gateway import REST, wait_for
from harness import IOLAB, main
from iodd_files import SWITCH
from rack import EXAMPLE, MODULES, GatewayRackTest
from test_rest import BACKUP

TANK = REST + "/devices/tank"
HEIGHT = TANK + "/parameters/Tank_Height/value"
PORT = "/api/masters/101/ports/"


class Modules(GatewayRackTest):
    def test_named_io_in_and_out(self):
        gateway = self.serve(*EXAMPLE)
        self.assertEqual({each["status"] for each in self.modules().values()}, {"good"})
        self.change("doors", "points/out3", value=True)
        self.await_terminal("DOORS", "OUT3", 1)
        self.change("VALVES", "terminals/IN2", value=-300)
        wait_for(lambda: gateway.get(MODULES + "/VALVES/points/IN2") == {"value": -300, "status": "good"})

        def blinks_when_asked():
            was_blinking = self.module("BELT")["simulated"]["blinking"]
            gateway.post(MODULES + "/BELT/blink")
            return was_blinking

        self.assertFalse(blinks_when_asked())
        wait_for(blinks_when_asked)
        self.assertTrue(all(os.path.exists(path) for path in self.module("BARCODE")["channels"]))
        self.assertEqual(len(self.module("BARCODE")["channels"]), 2)

        self.refused(404, 301, "GET", MODULES + "/NOBODY")
        self.refused(404, 301, "GET", MODULES + "/DOORS/points/OUT9")
        self.refused(400, 702, "PUT", MODULES + "/DOORS/points/IN1", {"value": 1})
        self.refused(400, 205, "PUT", MODULES + "/DOORS/points/OUT1", {"value": 2})
        self.refused(400, 203, "PUT", MODULES + "/DOORS/points/OUT1", {"value": "on"})
        self.refused(400, 202, "PUT", MODULES + "/DOORS/name", {"name": "belt"})
        self.refused(400, 202, "PUT", MODULES + "/DOORS/settings/cycle_ms", {"value": 0})
        self.refused(400, 702, "DELETE", MODULES + "/DOORS")
        self.refused(400, 202, "POST", MODULES, {"type": "toaster"})

    def test_places_last_through_forgetting_renaming_replacement_and_a_crash(self):
        gateway = self.serve(*EXAMPLE)
        places = {name: each["place"] for name, each in self.modules().items()}
        self.change("DOORS", "plugged", plugged=False)
        self.change("VALVES", "settings/OUT1.safe", value=9)
        self.change("VALVES", "name", name="DAMPERS")
        self.replace("DAMPERS")
        self.await_module("DOORS", status="removed")
        gateway.call("DELETE", MODULES + "/DOORS")
        serial = self.module("DAMPERS")["serial"]
        gateway.kill()

        gateway = self.serve(*EXAMPLE)
        places["DAMPERS"] = places.pop("VALVES")
        vacant = places.pop("DOORS")
        self.assertEqual({name: each["place"] for name, each in self.modules().items()}, places)
        self.assertEqual(self.module("DAMPERS")["serial"], serial)
        self.await_terminal("DAMPERS", "OUT1", 9)
        gateway.post(MODULES, {"type": "ethernet"})
        self.await_module("ETHERNET1", place=vacant, status="good")
        self.assertIn("fault: DOORS has fallen silent", next(self.scratch.glob("state/rack/*.log")).read_text())

    def test_an_edit_of_the_bench_file_moves_no_module(self):
        def places(*modules):
            self.serve(*self.bench(rack={"modules": [{"type": "digital"} | each for each in modules]}))
            found = {name: (each["place"], each["serial"], each["status"]) for name, each in self.modules().items()}
            self.gateway.stop()
            return found

        before = places({"name": "A"}, {}, {"name": "B"})
        after = places({"name": "C"}, {"name": "B"}, {"name": "A"}, {})
        self.assertEqual(after.pop("C")[0], 3)
        self.assertEqual(after, before)

    def test_what_is_wrong_with_the_settings_is_named(self):
        def message(**rack):
            return self.not_served(*self.bench(rack=rack))

        self.assertIn('module 2: "fan" is no module type', message(modules=[{"type": "motor"}, {"type": "fan"}]))
        self.assertIn("twice", message(modules=[{"type": "motor", "name": "A"}, {"type": "digital", "name": "a"}]))
        self.assertIn("master 101", message(masters=[{"ports": [{"port": 5}]}]))
        lost = [{"ports": [{"port": 1, "device": {"iodd": "lost.xml"}}]}]
        self.assertIn("lost.xml", message(modules=[{"type": "iolink"}], masters=lost))
        self.assertIn("socketcan:", self.not_served("--rack", "can0"))
        self.assertIn("baggage", self.not_served("--rack", "slcan:x", "--baggage"))
        self.serve()
        self.refused(404, 103, "GET", "/api/rack")


class IoLink(GatewayRackTest):
    def test_a_port_has_data_parameters_and_events(self):
        gateway = self.serve(*EXAMPLE)
        gateway.await_status(master=101)
        gateway.put(PORT + "1/inputs", {"raw": "03e800d70000"})
        inputs = {"ioLink": {"valid": True, "value": [3, 232, 0, 215, 0, 0]}}
        wait_for(lambda: gateway.get(TANK + "/processdata/getdata/value") == inputs)
        gateway.post(HEIGHT, {"value": 120.5})
        self.assertEqual(gateway.get(HEIGHT + "?format=iodd"), {"value": 120.5})
        gateway.post(PORT + "1/events", {"code": 0x4210, "type": "notification"})
        wait_for(lambda: 0x4210 in [each["message"]["code"] for each in gateway.get(TANK + "/events")])

    def test_a_new_module_gets_the_ports_devices_and_configuration(self):
        gateway = self.serve(*EXAMPLE)
        gateway.put(PORT + "2/iodd", SWITCH.read_bytes())
        gateway.post(REST + "/masters/101/ports/3/configuration", {"mode": "DIGITAL_INPUT"})
        gateway.await_status(master=101, port=2)
        self.change("SENSORS", "plugged", plugged=False)
        gateway.await_status("NOT_AVAILABLE", master=101)
        self.refused(400, 702, "POST", REST + "/masters/101/ports/1/configuration", {"iqConfiguration": "DIGITAL_INPUT"})
        self.assertGreaterEqual(gateway.request("GET", HEIGHT).status, 400)
        self.replace("SENSORS")
        for restarted in (False, True):
            if restarted:
                gateway.stop()
                gateway = self.serve(*EXAMPLE)
            gateway.await_status(master=101)
            gateway.await_status(master=101, port=2)
            gateway.await_status("DIGITAL_INPUT_C/Q", master=101, port=3)

    def test_a_data_storage_set_restores_the_device_after_a_restart(self):
        gateway = self.serve(*EXAMPLE)
        gateway.await_status(master=101)
        gateway.post(HEIGHT, {"value": 77.5})
        gateway.post(REST + "/masters/101/ports/1/configuration", BACKUP)
        wait_for(lambda: gateway.get(REST + "/masters/101/ports/1/datastorage")["content"])
        gateway.stop()
        gateway = self.serve(*EXAMPLE)
        gateway.await_status(master=101)
        self.assertEqual(gateway.get(HEIGHT + "?format=iodd"), {"value": 77.5})

    def test_a_forgotten_module_leaves_its_master_to_the_next(self):
        gateway = self.serve(*EXAMPLE)
        self.change("SENSORS", "plugged", plugged=False)
        self.await_module("SENSORS", status="removed")
        gateway.call("DELETE", MODULES + "/SENSORS")
        gateway.post(REST + "/masters/101/ports/3/configuration", {"mode": "DEACTIVATED"})
        gateway.post(MODULES, {"type": "iolink"})
        self.await_module("IOLINK1", master=101)
        gateway.await_status(master=101)
        gateway.await_status("DEACTIVATED", master=101, port=3)


class RealBus(GatewayRackTest):
    def connect(self):
        cable = Cable(links=(self.scratch / "near", self.scratch / "far"))
        self.addCleanup(cable.close)
        command = [IOLAB, "backplane", "run", "--no-controller", "--modules", "iolink", "--device", SWITCH]
        command += ["--state", self.scratch / "field", "--bus", f"slcan:{self.scratch}/far"]
        field = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(field.wait)
        self.addCleanup(field.terminate)
        return cable, field

    def test_modules_behind_an_slcan_adapter_that_is_pulled_and_returns(self):
        cable, field = self.connect()
        gateway = self.serve("--rack", f"slcan:{self.scratch}/near")
        self.await_module("IOLINK1", status="good", master=101, simulated=None)
        gateway.await_status(master=101)
        self.refused(400, 702, "PUT", MODULES + "/IOLINK1/plugged", {"plugged": False})
        cable.close()
        field.wait()
        self.await_log("the bus is lost")
        gateway.await_status("NOT_AVAILABLE", master=101)
        self.connect()
        self.await_log("the bus is back")
        gateway.await_status(master=101)


class Baggage(GatewayRackTest):
    def line(self):
        return self.gateway.get("/api/rack")["baggage"]

    def moving(self):
        return [each["moving"] for each in self.line()["sections"]]

    def test_the_line_stops_for_a_station_and_keeps_its_wiring_over_a_restart(self):
        gateway = self.serve("--baggage")
        wait_for(lambda: all(self.moving()) and self.line()["bags"])
        self.refused(400, 104, "PUT", MODULES + "/MOTOR1/points/RUN", {"value": 0})
        self.refused(400, 104, "PUT", MODULES + "/MOTOR1/terminals/IN1", {"value": 1})
        self.change("MOTOR2", "plugged", plugged=False)
        wait_for(lambda: not any(self.moving()))
        self.assertEqual(self.line()["program"], "stopped")
        self.change("MOTOR1", "plugged", plugged=False)
        self.refused(400, 702, "POST", MODULES + "/MOTOR2/replacement")
        self.replace("MOTOR1")
        gateway.post(MODULES, {"type": "motor"})
        wait_for(lambda: all(self.moving()))
        gateway.stop()

        self.serve("--baggage")
        wait_for(lambda: all(self.moving()))
        names = {each["place"]: name for name, each in self.modules().items()}
        self.assertEqual([names[each["place"]] for each in self.line()["sections"]], ["MOTOR1", "MOTOR2", "MOTOR3"])
        self.change("MOTOR3", "name", name="SPARE")
        wait_for(lambda: not any(self.moving()), "the motor that the program has lost to stop too")


main()
