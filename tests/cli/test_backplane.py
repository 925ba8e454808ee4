import os
import random
import select
import subprocess
import termios

from backplane import PATIENCE_S, RackTest
from harness import IOLAB, main

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"


class Simulated(RackTest):
    def sim(self, *arguments):
        return self.json("backplane", "sim", *arguments)

    def test_a_full_rack_is_addressed_and_named_within_2_s(self):
        for faults in [], ["--poll", "100ms"], ["--lose", "1", "--double", "1"]:
            modules = self.sim("--modules", 127, "--duration", "2s", *faults)["modules"]
            self.assertEqual({m["mac"] for m in modules}, set(range(1, 128)))
            self.assertEqual(len({m["name"] for m in modules}), 127)
            self.assertEqual({m["status"] for m in modules}, {"good"})

    def test_names_last_from_run_to_run(self):
        state = ["--state", self.scratch, "--duration", "3s"]
        self.sim("--modules", "motor=2", *state)
        modules = self.sim("--modules", "motor=2", "--first-serial", 2, *state)["modules"]
        self.assertEqual({m["name"]: m["serial"] for m in modules}, {"MOTOR1": 3, "MOTOR2": 2})

    def test_the_baggage_line_delivers_on_a_lossy_bus(self):
        baggage = self.sim("--baggage", "--duration", "5min", "--lose", 1)["baggage"]
        self.assertGreater(baggage["delivered"], 80)
        self.assertEqual(baggage["crashes"], 0)

    def test_a_full_rack_starts_without_a_fault(self):
        done = self.iolab("backplane", "sim", "--modules", 127, "--duration", "2s")
        self.assertEqual((done.stderr, done.stdout.count(" good")), ("", 127))

    def test_bad_input_is_named(self):
        for arguments, cause in [
            (["sim", "--modules", "128"], "127"),
            (["sim", "--modules", "100,motor=28"], "a rack holds 127 modules"),
            (["sim", "--modules", "pump"], "there are digital, motor"),
            (["sim", "--poll", "0s"], "100 ms to 10 min"),
            (["sim", "--lose", "101"], "--lose must be 0 to 100"),
            (["run", "--state", self.scratch, "--bus", "can0"], "socketcan:INTERFACE"),
        ]:
            self.assertIn(cause, self.refusal("backplane", *arguments))
        self.assertIn("no rack is running", self.ask("list", status=3).stderr)
        full = self.refusal("backplane", "sim", "--candump", "/dev/full", status=3)
        self.assertIn("cannot write /dev/full", full)


class Live(RackTest):
    def test_io_by_name(self):
        self.start("--device", TANK)
        self.await_good("DIGITAL1", "MOTOR1", "ANALOGUE1", "IOLINK1")
        self.ask("set", "motor1.run=on", "ANALOGUE1.OUT2=-7")
        self.ask("field", "DIGITAL1.IN3=1")
        self.await_value("field", "MOTOR1.RUN", 1)
        self.await_value("field", "ANALOGUE1.OUT2", -7)
        self.await_value("get", "DIGITAL1.IN3", 1)

        self.ask("blink", "MOTOR1", "1min")
        self.until(lambda: [m["type"] for m in self.report()["simulated"] if m["blinking"]] == ["motor"])

        self.until(lambda: self.report()["modules"][5]["ports"][0]["valid"])
        self.assertEqual(self.ask("isdu", "IOLINK1.PORT1", 16).stdout, b"iolab".hex() + "\n")
        self.assertIn("0x8011", self.ask("isdu", "IOLINK1.PORT1", 999, status=1).stderr)

        for arguments, cause in [
            (["set", "DIGITAL1.IN1=1"], "is an input"),
            (["set", "MOTOR1.RUN=2"], "must be 0 to 1"),
            (["set", "MOTOR1.cycle_ms=400"], "at least twice"),
            (["get", "MOTOR1.WALK"], 'no point or setting "WALK"'),
            (["get", "PUMP1"], 'no module is named "PUMP1"'),
            (["rename", "MOTOR1", "digital1"], "is taken"),
            (["rename", "MOTOR1", "../x"], "is no name"),
        ]:
            self.assertIn(cause, self.ask(*arguments, status=2).stderr)
        self.assertIn("another rack", self.ask("run", status=3).stderr)

        self.ask("pull", "DIGITAL1")
        self.await_value("get", "DIGITAL1.IN3", "1 (removed)")
        self.ask("get", "DIGITAL1.IN3", status=1)
        log = (self.scratch / "rack/rack.log").read_text()
        self.assertRegex(log, r"(?m)^\d{4}-\d\d-\d\dT[\d:.]+Z fault: DIGITAL1 .* is removed$")
        self.ask("forget", "DIGITAL1")
        self.assertEqual(self.report()["former"], [])

    def test_the_registry_survives_kill_9_amid_changes(self):
        chance = random.Random(1)
        name = "DIGITAL1"
        for attempt in range(6):
            rack = self.start("--modules", "20")
            self.until(lambda: len(self.report()["modules"]) == 20)
            self.assertEqual(self.report()["modules"][0]["name"], name)
            self.ask("rename", name, f"KEPT{attempt}")
            name = f"KEPT{attempt}"
            changes = [f"DIGITAL2.IN1.debounce_ms={n}" for n in range(1000)]
            command = [IOLAB, "backplane", "set", "--state", self.scratch / "rack", *changes]
            registry = self.scratch / "rack/registry.json"
            with subprocess.Popen(command, stderr=subprocess.DEVNULL) as writer:
                for _ in range(chance.randint(1, 9)):
                    before = registry.read_bytes()
                    while registry.read_bytes() == before and writer.poll() is None:
                        pass
                rack.kill()
                rack.wait()

    def open_port(self, name):
        descriptor = os.open(self.scratch / "rack/ports" / name, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        self.addCleanup(os.close, descriptor)
        return descriptor

    def carry(self, source, target, data):
        arrived, unsent = b"", data
        while len(arrived) < len(data):
            readable, writable, _ = select.select([target], [source] if unsent else [], [], PATIENCE_S)
            self.assertTrue(readable or writable, "the octets stopped")
            if writable:
                unsent = unsent[os.write(source, unsent) :]
            if readable:
                arrived += os.read(target, 4096)
        self.assertEqual(arrived, data)

    def test_a_serial_port_is_a_pty_that_outlives_its_module(self):
        self.start("--modules", "serial", "--lose", "1", "--poll", "150ms")
        self.await_good("SERIAL1")
        self.ask("rename", "SERIAL1", "BARCODE1")
        self.until((self.scratch / "rack/ports/BARCODE1.PORT2").exists)
        near, far = self.open_port("BARCODE1.PORT2"), self.open_port("1.PORT2")
        mode = termios.tcgetattr(near)
        self.assertEqual(mode[5], termios.B115200)
        mode[2] |= termios.CSTOPB
        mode[4] = mode[5] = termios.B230400
        termios.tcsetattr(near, termios.TCSANOW, mode)
        self.await_value("field", "BARCODE1.PORT2.rate", 230400)
        self.await_value("field", "BARCODE1.PORT2.stop_bits", 2)
        data = random.Random(1).randbytes(10000)
        self.carry(near, far, data)
        self.carry(far, near, data)

        self.ask("pull", "BARCODE1")
        self.ask("plug", "serial")
        self.await_value("field", "2.PORT2.rate", 230400)
        self.carry(near, self.open_port("2.PORT2"), b"still here")

    def test_the_baggage_line_waits_for_a_new_station(self):
        self.start("--baggage", "--poll", "150ms")
        self.await_value("field", "MOTOR1.RUN", 1)
        self.ask("pull", "MOTOR2")
        self.until(lambda: not self.report()["baggage"]["running"])
        self.await_value("field", "MOTOR1.RUN", 0)
        self.ask("plug", "motor")
        self.await_value("field", "4.RUN", 1)
        self.assertEqual(self.report()["modules"][1]["serial"], 4)


main()
