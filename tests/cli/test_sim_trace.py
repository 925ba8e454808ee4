"""The traces of `iolab sim`, as other people's tools read them."""

import re
import shutil
import subprocess
import unittest

from harness import CliTest, main

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
# Storing a download makes the device raise an event.
RUN = ["--read", "16", "--read", "999", "--write", "24=cell", "--write", "2=0x03",
       "--write", "2=0x05", "--pd-in", "Level=50", "--duration", "300ms"]


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


class SimTrace(CliTest):
    def trace(self, name):
        path = self.scratch / name
        self.iolab("sim", TANK, *RUN, "--trace", path, status=1)
        return path

    def sequences(self):
        lines = [line for line in self.trace("a.txt").read_text().splitlines() if line[0] != "#"]
        return [re.fullmatch(r"(\d+\.\d+)((?: [0-9A-F]{2})+) -((?: [0-9A-F]{2})*)", line).groups()
                for line in lines]

    def test_text_has_one_m_sequence_a_line(self):
        sequences = [(master, device) for _, master, device in self.sequences()]
        self.assertEqual(sequences[:2], [(" A2 00", ""), (" A2 00", " 32 3C")])

    def test_bad_usage_leaves_an_older_trace(self):
        path = self.file("old.txt", "old")
        self.refusal("sim", TANK, "--read", "no such name", "--trace", path)
        self.assertEqual(path.read_text(), "old")
        self.assertIn(".txt, .vcd or .pcapng", self.refusal("sim", TANK, "--trace", "a.csv"))
        self.refusal("sim", TANK, "--trace", self.scratch / "none" / "a.txt", status=3)

    @unittest.skipUnless(shutil.which("sigrok-cli"), "needs sigrok-cli")
    def test_sigrok_decodes_the_vcd(self):
        text = output_of("sigrok-cli", "-i", self.trace("a.vcd"), "-I", "vcd:downsample=10", "-P",
                         "uart:rx=CQ:baudrate=38400:parity=even:invert_rx=yes",
                         "-A", "uart=rx-data:rx-parity-err:rx-warnings")
        heard = text.replace("uart-1: ", "").splitlines()
        # The wake-up and the COM3 probe are garbage at COM2.
        sent = "".join(master + device for _, master, device in self.sequences()[1:]).split()
        self.assertGreater(len(sent), 500)
        self.assertEqual(heard[heard.index("A2"):], sent)

    @unittest.skipUnless(shutil.which("tshark"), "needs tshark")
    def test_tshark_dissects_the_pcapng(self):
        names = ["frame.time_epoch", "_ws.col.Info", "_ws.expert.message", "iolink.master",
                 "iolink.device", "iolink.pd_in", "iolink.pd_out", "iolink.isdu.index"]
        path = self.trace("a.pcapng")
        # The only read of FunctionID2, with its reply changed.
        path.write_bytes(path.read_bytes().replace(b"\xAD\x00\x00\x2D", b"\xAD\x00\x01\x2D"))
        text = output_of("tshark", "-r", path, "-X", "lua_script:share/wireshark/iolink.lua",
                         "-T", "fields", *[f"-e{name}" for name in names])
        rows = [line.split("\t") for line in text.splitlines()]
        times, infos, problems, masters, _, inputs, outputs, indices = (
            [cell for cell in column if cell] for column in zip(*rows))

        self.assertEqual(problems, ["no reply", "wrong checksum"])
        self.assertEqual(list(zip(times[2:], masters)),
                         [(time, bytes.fromhex(master).hex()) for time, master, _ in self.sequences()])
        self.assertEqual(indices, ["16", "999", "24", "2", "2"])
        self.assertEqual({len(octets) // 2 for octets in inputs}, {6})
        self.assertEqual({len(octets) // 2 for octets in outputs}, {2})
        for info in ["wake-up of 80.0 us", "read MinCycleTime = 0x32", "DeviceOperate", "ISDU busy",
                     "read response: 69 6F 6C 61 62", "read refused: 0x8011 no such index",
                     "write request, index 24: 63 65 6C 6C", "ISDU read IDLE",
                     "event 0xFF91 Data Storage upload request, single"]:
            self.assertIn(info, infos)


main()
