"""iolab master --port and iolab sim --port, against each other over ptys."""

import json
import signal
import subprocess
import zlib

from cable import Cable
from harness import IOLAB, CliTest, main

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
SWITCH = "examples/iolab-Switch-20261220-IODD1.1.xml"
PATIENT = ("--latency", "2s", "--timeout", "60s", "--cycle-time", "1ms")
PATIENCE = 60
MASTER, DEVICE = 0, 1


def values(report):
    return {result["index"]: result.get("value") for result in report["results"]}


class MasterTest(CliTest):
    def start(self, *arguments):
        process = subprocess.Popen([IOLAB, *map(str, arguments)], stdout=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def cable(self, *echoes):
        cable = Cable(echoes)
        self.addCleanup(cable.close)
        return cable

    def offer(self, iodd, *options, cable=None):
        where = ("--port", cable.paths[DEVICE]) if cable else ("--pty",)
        self.device = self.start("sim", iodd, *where, "--latency", "1500ms", *options)
        path = self.device.stdout.readline().strip()
        self.port = cable.paths[MASTER] if cable else path

    def master(self, *arguments, **options):
        return self.json("master", "--port", self.port, *PATIENT, *arguments, **options)

    def refused(self, *arguments, **options):
        return self.refusal("master", "--port", self.port, *PATIENT, *arguments, **options)

    def test_it_works_whichever_end_has_an_echo(self):
        for echoes in (False, False), (True, False), (False, True), (True, True):
            with self.subTest(echoes):
                cable = self.cable(*echoes)
                self.offer(TANK, "--pd-in", "Level=87.5", cable=cable)
                report = self.master(TANK, "--write", "24=cell-7", "--read", "24")
                self.assertEqual((report["state"], report["bitrate"]), ("OPERATE", "COM2"))
                self.assertEqual(report["results"][1]["value"], "cell-7")
                self.assertEqual(report["processDataIn"]["values"][0]["value"], 87.5)
                self.assertFalse(report["processDataOut"]["valid"], "nobody has set them")
                self.assertEqual(cable.sent[MASTER][:3].hex(), "00a200", "wake-up, then a probe")
                self.assertIn(b"\x5a", cable.sent[MASTER][-3:], "Fallback comes last")
                self.device.terminate()
                self.assertEqual(self.device.wait(PATIENCE), 0)

    def test_without_an_iodd_it_knows_the_standards_parameters(self):
        self.offer(TANK)
        report = self.master()
        self.assertEqual((report["vendorId"], report["deviceId"]), (65535, 4097))
        self.assertEqual(report["deviceName"], "Tank Sensor TS-200")
        self.assertEqual(values(report)[19], "TS-200")
        report = self.master("--write", "65=03e8", "--read", "65", "--read", "999", status=1)
        self.assertEqual([r.get("error", r.get("raw")) for r in report["results"]], ["03e8", "03e8", "0x8011"])

    def test_units_follow_the_devices_setting(self):
        self.offer(TANK)
        report = self.master(TANK, "--read", "65", "--write", "LevelUnit=1", "--read", "65")
        self.assertEqual([report["results"][i]["unit"] for i in (0, 2)], ["cm", "in"])

    def test_a_write_of_some_items_keeps_the_devices_others(self):
        self.offer(TANK)
        report = self.master(TANK, "--write", "80=100,30", "--write", "80=High=110", "--read", "80",
                             "--write", "12=hex:0002", "--write", "12.1=true", "--read", "12")
        self.assertEqual((values(report)[80], report["results"][-1]["raw"]), ([110, 30], "0003"))

    def test_outputs_reach_the_device(self):
        self.offer(TANK)
        report = self.master(TANK, "--pd-out", "Valve Opening=40", "--read", "41")
        self.assertTrue(report["processDataOut"]["valid"])
        self.assertIn(40, report["results"][0]["value"])

    def test_a_backup_brings_a_spare_to_the_same_settings(self):
        path = self.scratch / "tank.json"
        self.offer(TANK)
        count = self.master("--write", "24=cell-7", "--backup", path)["backedUp"]
        stored = json.loads(path.read_text())
        self.assertEqual((stored["version"], len(stored["parameters"])), (1, count))
        # The standard's form of the set, from table G.1 and G.2.
        octets = bytes.fromhex(stored["checksum"] + "ffff" + "00001001" + "0000")
        for each in stored["parameters"]:
            data = bytes.fromhex(each["data"])
            octets += each["index"].to_bytes(2, "big") + bytes([each["subindex"], len(data)]) + data
        self.assertEqual(stored["crc32"], zlib.crc32(octets))

        self.offer(TANK)
        resaved = self.file("utf16.json", path.read_text().replace("\n", "\r\n").encode("utf-16"))
        self.assertEqual(values(self.master(TANK, "--restore", resaved, "--read", "24"))[24], "cell-7")

        self.offer(SWITCH)
        self.assertIn("the backup is of 65535 and 4097", self.refused("--restore", path))
        before = path.read_text()
        self.assertIn("no Data Storage", self.refused("--backup", path, status=1))
        self.assertEqual(path.read_text(), before)

        self.port = self.scratch / "never opened"
        for text, cause in [
            (before[: len(before) // 2], "not a whole backup"),
            (before.replace(b"cell-7".hex(), b"cell-8".hex()), "damaged or edited"),
            (before.replace('"version": 1', '"version": 2'), "not the integer 1"),
            (before.replace('"index": 24', '"index": 65560'), "out of range"),
            ("{}", "not a backup"),
            ("\n" * 2**20 + before, "limit of 1 MB"),
        ]:
            self.assertIn(cause, self.refused("--restore", self.file("bad.json", text)))

    def test_a_locked_device_gives_no_backup(self):
        self.offer(TANK)
        path = self.scratch / "tank.json"
        self.assertIn("locked", self.refused("--write", "12=hex:0002", "--backup", path, status=1))
        self.assertFalse(path.exists())

    def test_nothing_is_written_with_a_wrong_iodd_or_name(self):
        self.offer(TANK)
        self.assertIn("the IODD is for 65535 and 4355", self.refused(SWITCH, "--write", "24=x"))
        self.assertIn("no parameter", self.refused(TANK, "--write", "24=x", "--read", "Colour"))
        self.assertEqual(values(self.master("--read", "24"))[24], "***")

    def test_it_goes_on_after_a_reset_command(self):
        self.offer(TANK)
        report = self.master(TANK, "--write", "24=x", "--write", "2=131", "--read", "24")
        self.assertEqual(values(report)[24], "***")

    def test_watching_lasts_until_ctrl_c(self):
        self.offer(SWITCH, "--pd-in", "true")
        master = self.start("master", "--port", self.port, SWITCH, *PATIENT, "--watch", "20ms")
        samples = (line for line in master.stdout if " s  Object Near" in line and "invalid" not in line)
        self.assertIn("true", next(samples) and next(samples))
        master.send_signal(signal.SIGINT)
        self.assertIn("OPERATE after", master.stdout.read())
        self.assertEqual(master.wait(PATIENCE), 0)

    def test_an_echo_alone_is_no_device(self):
        cable = self.cable(True, False)
        cable.is_cut = True
        options = ("--echo", "yes", "--timeout", "300ms", "--rate", "COM1", "--latency", "1s")
        self.assertIn("no device answers at COM1", self.refusal("master", "-p", cable.paths[MASTER], *options, status=3))

    def test_bad_usage(self):
        self.assertIn("--port", self.refusal("master"))
        self.assertIn("not a serial port", self.refusal("master", "-p", self.file("plain", ""), status=3))
        self.assertIn("yes or no", self.refusal("master", "-p", "absent", "--echo", "maybe"))
        self.assertIn("--read", self.refusal("sim", TANK, "--pty", "--read", "all"))
        self.assertIn("needs --port", self.refusal("sim", TANK, "--rts", "on"))


main()
