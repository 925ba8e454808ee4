"""Named I/O with mbpoll, and through a real mosquitto."""

import re
import subprocess

from broker import BrokerTest
from gateway import wait_for
from harness import main
from plc import PlcTest, writing
from rack import EXAMPLE, MODULES, GatewayRackTest

STATUS, INPUTS, OUTPUTS, BLOCK = 52000, 53000, 58000, 25
NONE, GOOD, SILENT, REMOVED = range(4)
OUTPUTS_VALID = 0x200
DOORS, VALVES = 0, 1  # their places


class Modbus(PlcTest, GatewayRackTest):
    def test_the_printed_map_names_the_registers_of_inputs_and_status(self):
        gateway = self.start(*EXAMPLE, "--modbus-map")
        printed = {}
        while "BARCODE" not in printed:
            if found := re.fullmatch(r" +(\d+) +(status|read|write) +(\S+)\n", gateway.process.stdout.readline()):
                printed[found[3]] = int(found[1])
        self.assertEqual(printed["VALVES"], STATUS + VALVES)
        self.assertEqual(printed["VALVES.IN2"], INPUTS + BLOCK * VALVES + 2)
        self.assertEqual(printed["BELT.RUN"], self.module("BELT")["points"][-1]["register"])

        self.change("VALVES", "terminals/IN2", value=-2)
        wait_for(lambda: self.read(INPUTS + BLOCK * VALVES, 3) == [GOOD, 0, 0xFFFE])
        self.assertEqual(self.read(STATUS, 6, table=3), [GOOD] * 5 + [NONE])
        self.change("VALVES", "plugged", plugged=False)
        wait_for(lambda: self.read(printed["VALVES"]) == [REMOVED])
        self.replace("VALVES")
        wait_for(lambda: self.read(INPUTS + BLOCK * VALVES, 3) == [GOOD, 0, 0xFFFE])

    def test_the_ports_of_a_master_module_follow_the_others(self):
        gateway = self.start(*EXAMPLE, "--modbus-watchdog", "off")
        gateway.await_status(master=101)
        gateway.put("/api/masters/101/ports/1/inputs", {"raw": "03e800d70000"})
        self.assertEqual(self.read(42000 + 10 * 8, 2), [101, 1])
        wait_for(lambda: self.read(2000 + 20 * 8 + 2) == [1000])
        self.write(22000 + 20 * 8, 1, 0, 0x0102)
        outputs = "/iolink/v1/devices/tank/processdata/setdata/value"
        wait_for(lambda: self.read(1000 + 8)[0] & OUTPUTS_VALID)
        self.assertEqual(gateway.get(outputs)["ioLink"], {"valid": True, "value": [1, 2]})

    def test_outputs_are_held_and_refusals_change_nothing(self):
        self.start(*EXAMPLE, "--modbus-watchdog", "60s")
        self.write(OUTPUTS + BLOCK * VALVES + 1, 0xFF00, 7)
        self.await_terminal("VALVES", "OUT1", -256)
        self.refused(400, 104, "PUT", MODULES + "/VALVES/points/OUT1", {"value": 0})
        plc = self.plc()
        self.assertEqual(plc.ask(writing(OUTPUTS + 1, 1, 2)), b"\x90\x04")
        self.assertEqual(plc.ask(writing(OUTPUTS + BLOCK * 9 + 1, 1)), b"\x90\x04")
        self.assertEqual(plc.ask(writing(INPUTS + 1, 1)), b"\x90\x02")
        self.assertEqual(self.read(OUTPUTS, 3), [GOOD, 0, 0])

    def test_outputs_take_their_safe_values_when_the_writer_falls_silent(self):
        self.start(*EXAMPLE, "--modbus-watchdog", "1s")
        self.change("DOORS", "settings/OUT2.safe", value=1)
        plc = self.plc()
        wait_for(lambda: plc.ask(writing(OUTPUTS + 1, 1, 0)) and self.terminal("DOORS", "OUT1") == 1)
        self.await_module("DOORS", holder=None)
        self.await_terminal("DOORS", "OUT2", 1)
        self.await_terminal("DOORS", "OUT1", 0)
        self.await_log("the outputs of DOORS are safe")

    def test_a_plc_drives_the_baggage_plant(self):
        gateway = self.start(*self.bench(rack={"baggage": "plant"}), "--modbus-watchdog", "off")
        self.write(OUTPUTS + 1, 1, 0, 0, 0, 0, 0, 0, 0, 1)  # feed bags, and run the first belt
        # Bags only pass the entry eye, but then they queue at the exit's.
        wait_for(lambda: any(self.read(INPUTS + 1, 2)), "a bag at an eye")
        self.assertEqual(gateway.get("/api/rack")["baggage"]["program"], "none")


class Mqtt(BrokerTest, GatewayRackTest):
    def start(self, *arguments):
        self.mosquitto = self.broker()
        self.heard = self.subscribe(self.mosquitto)
        self.publish("DOORS/OUT8", "1", "-r")
        self.serve(*EXAMPLE, "--mqtt", self.mosquitto.address, "--mqtt-id", "a", *arguments)
        self.heard.expect("a/rack/DOORS/status", "good")

    def publish(self, point, payload, *options):
        command = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.mosquitto.port), "-q", "1"]
        subprocess.run([*command, "-t", f"a/rack/{point}/set", "-m", payload, *options], check=True)

    def retained(self):
        command = ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(self.mosquitto.port), "-F", "%t"]
        command += ["-t", "a/rack/+/status", "-t", "a/connection", "-C", "6"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    def test_points_are_published_with_their_status(self):
        self.start()
        self.publish("DOORS/OUT1", "1")
        self.change("VALVES", "terminals/IN1", value=-5)
        self.heard.expect("a/rack/VALVES/IN1", {"value": -5, "status": "good"})
        self.change("VALVES", "plugged", plugged=False)
        self.heard.expect("a/rack/VALVES/IN1", {"value": -5, "status": "removed"})
        self.assertEqual(self.terminal("DOORS", "OUT1"), 0, "outputs were not asked for")
        wait_for(lambda: any(each.get("getData", {}).get("ioLink", {}).get("valid") for each in self.heard.payloads("a/tank/processData")))

        self.change("DOORS", "name", name="GATES")
        self.heard.expect("a/rack/GATES/status", "good")
        self.assertNotIn("DOORS", self.retained())

    def test_outputs_are_set_but_not_by_what_was_retained(self):
        self.start("--mqtt-outputs", "--mqtt-watchdog", "60s")
        self.await_log("OUT8/set is refused: it was retained")
        for point, payload in [("DOORS/OUT2", "2"), ("DOORS/OUT3", "on"), ("DOORS/IN1", "1"), ("X/Y", "1")]:
            self.publish(point, payload)
        self.publish("DOORS/OUT1", "TRUE")
        self.publish("VALVES/OUT4", '{"value": -40}')
        self.await_terminal("VALVES", "OUT4", -40)
        self.heard.expect("a/rack/VALVES/OUT4", {"value": -40, "status": "good"})
        self.assertEqual([each["name"] for each in self.module("DOORS")["points"] if each["value"]], ["OUT1"])
        self.refused(400, 104, "PUT", MODULES + "/DOORS/points/OUT1", {"value": 0})

    def test_each_output_goes_safe_by_itself_and_all_without_the_broker(self):
        self.start("--mqtt-outputs", "--mqtt-watchdog", "1s")

        def are_high_alone(*points):
            for point in points:
                self.publish("BELT/" + point, "1")
            return all(self.terminal("BELT", each) == (each in points) for each in ("OUT1", "RUN"))

        wait_for(lambda: are_high_alone("OUT1", "RUN"))
        wait_for(lambda: are_high_alone("RUN"))
        self.mosquitto.stop()
        self.await_terminal("BELT", "RUN", 0)
        self.await_log("BELT.RUN is safe")


main()
