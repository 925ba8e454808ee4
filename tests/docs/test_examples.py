"""The commands of the README, the manual's transcripts and each --help, run as they are written.

They run in a folder of their own, which has the files that they name. Simulated equipment on ptys
stands in for serial ports, and servers take free ports."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from gateway import TIMEOUT_S, wait_for
from harness import IOLAB, CliTest, main

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
FREE_PORT = "127.0.0.1:0"
RUNS_UNTIL_STOPPED = re.compile(r"iolab (serve|tester serve|backplane run|bridge --)|--every")
# These would touch the machine's own ports or network, or need files that belong to others.
CANNOT_RUN = re.compile(r"tester scan$|socketcan|--rest|--schemas|--esi|\.so\b|\.sr\b")


class ExampleTest(CliTest):
    def setUp(self):
        super().setUp()
        shutil.copytree("examples", self.scratch / "examples")
        (self.scratch / "build").mkdir()
        (self.scratch / "build/iolab").symlink_to(IOLAB)
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith("IOLAB_")
        } | {
            "PATH": f"{self.scratch / 'build'}:{os.environ['PATH']}",
            "XDG_STATE_HOME": str(self.scratch / "state"),
        }

    def spawn(self, line):
        return subprocess.Popen(
            ["bash", "-c", f"exec {line}"], cwd=self.scratch, env=self.environment,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8",
        )

    def finish(self, process, statuses=(0,)):
        try:
            output, messages = process.communicate(timeout=TIMEOUT_S)
        finally:
            process.kill()
        self.assertIn(process.returncode, statuses, f"{process.args[-1]}\n{output}{messages}")
        self.assertNotRegex(messages, "Sanitizer|runtime error:")
        return output

    def start(self, line):
        """The running process, and its first line."""
        process = self.spawn(line)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process, process.stdout.readline() or self.fail(process.communicate()[1])

    def shell(self, line):
        line = shlex.join(shlex.split(line, comments=True)) if "#" in line else line.rstrip(" &")
        if not RUNS_UNTIL_STOPPED.search(line):
            return self.finish(self.spawn(line))
        if "serve" in line and "--pty" not in line:
            line += f" --listen {FREE_PORT}"
        process, first = self.start(re.sub(r"--listen \S+", f"--listen {FREE_PORT}", line))
        process.terminate()
        self.finish(process, statuses=(0, -15) if "--every" in line else (0,))
        return first


class Readme(ExampleTest):
    def test_its_commands_do_what_it_says(self):
        text = Path("README.md").read_text(encoding="utf-8")
        lines = "".join(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S)).splitlines()
        outputs = {}
        for line in lines:
            program, command = line.split()[:2]
            if program == "make":  # CI runs these, and this test through them.
                self.assertRegex(Path("Makefile").read_text(), rf"(?m)^{command}:")
            else:
                outputs[command] = self.shell(line)
        self.assertIn("cell-7", outputs["sim"])
        self.assertIn("cell-7", outputs["trace"])
        self.assertIn("WrongChecksum", outputs["run"])
        self.assertIn("141 passed", outputs["conform"])
        self.assertIn("http://127.0.0.1:", outputs["serve"])
        address = re.search(r"http://([\d.:]+)/", text)[1]
        self.assertIn(f"({address})", self.iolab("serve", "--help").stdout)


class Manual(ExampleTest):
    def test_transcripts_show_what_is_printed(self):
        text = "".join(page.read_text(encoding="utf-8") for page in sorted(Path("docs").glob("*.md")))
        transcripts = "".join(re.findall(r"^```console\n(.*?)^```", text, re.M | re.S))
        exchanges = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", transcripts, re.M)
        self.assertTrue(exchanges)
        for line, shown in exchanges:
            with self.subTest(line):
                if re.match(r"\w+=", line):
                    self.environment.update([line.split("=")])
                elif not CANNOT_RUN.search(line):
                    self.assertEqual(self.shell(line), shown)


class Help(ExampleTest):
    def setUp(self):
        super().setUp()
        self.stand_ins = {}
        for name in ("sensor-IODD1.1.xml", "tank-IODD1.1.xml", "descriptions/tank.xml"):
            self.file(name, Path(TANK).read_bytes())
        for name in ("sensor", "sensor-IODD1.1"):
            shutil.make_archive(self.scratch / name, "zip", self.scratch / "descriptions")

    def stand_in(self, name, line):
        self.stand_ins[name] = re.search(r"tcp://\S+|/dev/\S+", self.start(line)[1])[0]

    def run_examples(self, *path, leave_out=None):
        """Of the command and all below it. Each must have one that can run here."""
        for command, text in self.helps(*path):
            lines = [line.strip() for line in text.partition("\nExample:\n")[2].splitlines()]
            lines = [line for line in lines if not CANNOT_RUN.search(line)]
            lines = [line for line in lines if not (leave_out and re.search(leave_out, line))]
            with self.subTest(command):
                self.assertTrue(lines, "no example can run without equipment")
                for line in lines:
                    self.run_example(line)

    def run_example(self, line):
        for name, stand_in in self.stand_ins.items():
            line = line.replace(name, stand_in)
        self.assertNotIn("/dev/tty", line)
        if line.startswith("export "):
            self.environment.update([line.split()[1].split("=")])
        else:
            self.shell(line)

    def test_every_command_has_a_test_here(self):
        for path, _ in self.helps():
            self.assertTrue(not path or hasattr(self, "test_" + path[0].replace("-", "_")), path)

    def test_iolab(self):
        self.run_example(self.iolab("--help").stdout.splitlines()[-1])

    def test_aml(self):
        self.run_examples("aml")

    def test_backplane(self):
        self.start(f"iolab backplane run --modules digital,analogue,serial,iolink,motor=4 --device {TANK}")
        wait_for(lambda: "MOTOR4" in self.shell("iolab backplane list"))
        self.shell("iolab backplane pull MOTOR4")
        wait_for(lambda: '"removed"' in self.shell("iolab backplane list --json"))
        self.stand_ins["backplane run"] = "backplane run --state another"
        self.run_examples("backplane")

    def test_bridge(self):
        self.stand_ins["/dev/ttyUSB0"] = self.pty()[1]
        self.run_examples("bridge", leave_out="echo --port")

    def test_conform(self):
        self.run_examples("conform", leave_out="--port")

    def test_ecat_diag(self):
        self.run_examples("ecat-diag")

    def test_iodd(self):
        (self.scratch / "src").mkdir()
        self.run_examples("iodd")

    def test_master(self):
        self.stand_in("/dev/ttyUSB0", f"iolab sim {TANK} --pty --latency 1s")
        self.stand_ins["iolab master"] = "iolab master --latency 2s --duration 100ms"
        self.run_examples("master")

    def test_run(self):
        self.file("loads.xml", '<SetLoad1L Current="400"/>')
        self.stand_in("/dev/ttyACM0", "iolab tester serve --pty")
        self.run_examples("run")

    def test_serve(self):
        self.file("bench.json", '{"version": 1}')
        self.run_examples("serve")

    def test_sim(self):
        self.run_examples("sim")

    def test_tester(self):
        self.stand_in("/dev/ttyACM0", "iolab tester serve --devices 3 --pty")
        self.stand_in("tcp://127.0.0.1:6131", f"iolab tester serve --devices 3 --listen {FREE_PORT}")
        self.run_example("iolab tester save -d /dev/ttyACM0 list -o list.xml")
        self.run_example("iolab tester set -d /dev/ttyACM0 Index Index=64 Type=StringT Text=mine")
        self.run_examples("tester")

    def test_trace(self):
        for name in ("capture.txt", "capture.vcd"):
            self.shell(f"iolab sim {TANK} --read all --trace {name}")
        self.stand_ins["capture.csv"] = "capture.txt"
        self.run_examples("trace")


main()
