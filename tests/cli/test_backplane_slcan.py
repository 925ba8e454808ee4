"""SLCAN over ptys, and candump logs, with python-can at the other end."""

from backplane import RackTest, skip
from cable import Cable
from harness import main

try:
    import can
    import serial  # noqa: F401 (python-can's slcan needs it)
except ImportError:
    skip("python-can or pyserial is not installed")


class Slcan(RackTest):
    def cable(self):
        cable = Cable()
        self.addCleanup(cable.close)
        return cable.paths

    def test_a_module_on_python_can(self):
        ours, theirs = self.cable()
        bus = can.Bus(interface="slcan", channel=theirs, bitrate=1000000, sleep_after_open=0)
        self.addCleanup(bus.shutdown)
        self.check_python_module(bus, f"slcan:{ours}@115200")

    def test_outputs_are_safe_when_the_controller_is_killed(self):
        left, right = self.cable()
        self.start("--bus", f"slcan:{left}", "--no-controller", "--modules", "motor", folder="far")
        controller = self.start("--bus", f"slcan:{right}")
        self.await_good("MOTOR1")
        self.ask("set", "MOTOR1.OUT1.safe=1", "MOTOR1.RUN=1")
        self.await_value("field", "1.RUN", 1, "far")
        self.await_value("field", "1.OUT1.safe", 1, "far")
        self.await_value("field", "1.OUT1", 0, "far")
        controller.kill()
        controller.wait()
        self.await_value("field", "1.RUN", 0, "far")
        self.await_value("field", "1.OUT1", 1, "far")

    def test_an_adapter_is_set_up_and_its_chatter_passed_over(self):
        adapter, path = self.pty()
        log = self.scratch / "bus.log"
        rack = self.start("--bus", f"slcan:{path}", "--candump", log)
        heard = b""
        while b"t781" not in heard:
            heard += adapter.read(100)
        self.assertRegex(heard, b"^\rC\rS8\rO\rt781")
        adapter.write(b"z\r\aV1013\rT000001231AA\rr1230\rt8000\rt1239\rt1232AA\r" + b"t" * 999 + b"\r")
        adapter.write(b"\at1231aB\rz\rt4562010255FF\r\n")
        self.until(lambda: " 456#" in log.read_text())
        frames = [line.split()[2] for line in log.read_text().splitlines()]
        self.assertEqual([f for f in frames if f != "781#"], ["123#AB", "456#0102"])

        adapter.close()
        self.assertEqual(rack.wait(timeout=30), 3)

    def test_python_can_reads_the_log(self):
        log = self.scratch / "bus.log"
        report = self.json("backplane", "sim", "--modules", "1", "--candump", log)
        with can.CanutilsLogReader(log) as reader:
            frames = list(reader)
        self.assertEqual(len(frames), report["bus"]["frames"])
        self.assertEqual((frames[0].arbitration_id, frames[0].dlc), (0x781, 0))
        self.assertEqual(frames[1].data.hex(" "), "01 00 00 00 01 00")
        self.assertFalse(any(frame.is_extended_id for frame in frames))
        self.assertAlmostEqual(frames[-1].timestamp, 2, delta=0.1)


main()
