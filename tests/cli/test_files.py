"""What holds for every file that the command reads or writes."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

from harness import IOLAB, CliTest, main

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
SCRIPT = "examples/scripts/01-first-steps.xml"


def disk_of(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


class Writing(CliTest):
    def contents(self):
        return {path.name: path.read_text() for path in self.scratch.iterdir()}

    def test_a_full_disk_leaves_what_was_there(self):
        commands = {
            "a.txt": ("sim", TANK, "--trace"),
            "a.xml": ("run", SCRIPT, "--junit"),
            "b.xml": ("tester", "save", "-d", "sim:", "device", "-o"),
            "a.log": ("backplane", "sim", "--modules", "1", "--candump"),
            "a.aml": ("aml", TANK, "-o"),
            "a.amlx": ("aml", TANK, "-o"),
        }
        for name, command in commands.items():
            message = self.refusal(*command, self.file(name, "old"), status=3, **disk_of(200))
            self.assertIn("File too large", message)
        self.assertEqual(self.contents(), dict.fromkeys(commands, "old"))

    def test_a_header_and_its_source_are_replaced_together(self):
        command = ("iodd", "gen-c", "examples/iolab-Switch-20261220-IODD1.1.xml", "-o", self.scratch / "a")
        self.iolab(*command)
        sizes = [len(text) for text in self.contents().values()]
        self.file("a.h", "old")
        self.file("a.c", "old")
        self.refusal(*command, status=3, **disk_of(max(sizes) - 1))
        self.assertEqual(self.contents(), {"a.h": "old", "a.c": "old"})

    def test_a_signal_leaves_no_draft(self):
        try:
            os.close(os.open(self.scratch, os.O_TMPFILE | os.O_WRONLY))
        except OSError:
            self.skipTest("this file system has no files without a name")
        trace = self.file("a.txt", "old")
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE, signal.SIGKILL):
            with subprocess.Popen([IOLAB, "sim", TANK, "--trace", trace, "--duration", "48h"],
                                  stdout=subprocess.DEVNULL,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as sim:
                while sim.poll() is None and "wchar: 0\n" in Path(f"/proc/{sim.pid}/io").read_text():
                    time.sleep(0.005)
                sim.send_signal(number)
            self.assertEqual((sim.returncode, self.contents()), (-number, {"a.txt": "old"}))

    def test_an_output_does_not_replace_an_input(self):
        text = Path(SCRIPT).read_text()
        script = self.file("a.xml", text)
        self.assertIn("would overwrite", self.refusal("run", script, "--junit", f"{self.scratch}/./a.xml"))
        values = self.file("a.txt", "time,Level\n0,1\n")
        self.assertIn("would overwrite", self.refusal("sim", TANK, "--pd-in-csv", values, "--trace", values))
        self.assertEqual(self.contents(), {"a.xml": text, "a.txt": "time,Level\n0,1\n"})

    def test_standard_output_as_a_file_is_added_to(self):
        log = self.file("log", "earlier\n")
        with log.open("a") as stream:
            self.iolab("run", SCRIPT, "--quiet", "--junit", "/dev/stdout", stdout=stream)
        self.assertRegex(log.read_text(), r"(?s)^earlier\n<\?xml.*</testsuites>\n\d+ passed")

    def test_a_closed_standard_output_does_not_end_up_in_a_file(self):
        trace = self.scratch / "a.txt"
        message = self.refusal("run", SCRIPT, "--trace", trace, status=3, preexec_fn=lambda: os.close(1))
        self.assertIn("cannot write the output", message)
        self.assertNotIn("Master Time", trace.read_text())

    def test_the_longest_name_can_be_written(self):
        trace = self.scratch / ("a" * 251 + ".txt")
        self.iolab("sim", TANK, "--trace", trace)
        self.assertIn("# iolab trace", trace.read_text())

    def test_a_script_cannot_drive_the_terminal(self):
        script = self.file("a.xml", '<Script><Log Text="a&#x9b;2J"/></Script>')
        self.assertRegex(self.iolab("run", script).stdout, "a +2J")

    def test_equal_names_in_generated_c_are_numbered(self):
        values = "".join(f'<SingleValue value="{i}"><Name textId="{name}"/></SingleValue>'
                         for i, name in enumerate(("A", "B", "A", "A")))
        text = Path(TANK).read_text().replace(
            "</VariableCollection>",
            '<Variable id="V_X" index="300" accessRights="rw"><Datatype xsi:type="UIntegerT" '
            f'bitLength="8">{values}</Datatype><Name textId="A"/></Variable></VariableCollection>',
        ).replace("</PrimaryLanguage>",
                  '<Text id="A" value="Spare"/><Text id="B" value="Spare 2"/></PrimaryLanguage>')
        self.iolab("iodd", "gen-c", self.file("a.xml", text), "-o", self.scratch / "a")
        self.assertRegex((self.scratch / "a.h").read_text(), r"(?s)_SPARE 0.*_SPARE_2 1.*_SPARE_3 2.*_SPARE_4 3")


class Reading(CliTest):
    def play(self, content):
        return ("sim", TANK, "--pd-in-csv", self.file("in.csv", content), "--duration", "2s", "--watch", "1s")

    def test_the_units_and_separators_of_a_stimulus(self):
        expected = self.json(*self.play("time,Level\n0,10\n1.5,20\n"))["samples"]
        for content in ("Time [ ns ],Level [cm]\n0,10\n1500000000,20\n",
                        "time (\u03bcs),Level (north)\n0,10\n1500000,20\n",
                        "timeMillis,Level\n0,10\n1500,20\n",
                        "sep=|\ntime|Level\n0|10\n1,5|20\n",
                        '#####,,\n#TODO\ntime,Level\n0,10\n"1,5",20\n'):
            self.assertEqual(self.json(*self.play(content))["samples"], expected, content)

    def test_a_stimulus_that_could_be_misread_is_refused(self):
        for content, cause in {"time [ticks],Level\n0,1\n": "is not ns, us",
                               "time,Level [mm]\n0,1\n": "Level is in cm, not in mm",
                               'time [ms],Level\n"1,500",1\n': "thousands",
                               "time [ms];Level\n0;10,5\n1.500;20\n": "thousands",
                               "time;Level\n0;1\n#NV;2\n": 'in.csv:3: "#NV" is not a time',
                               "time,Level\n0,1\n#####,2\n": "in.csv:3"}.items():
            self.assertIn(cause, self.refusal(*self.play(content)))

    def test_a_spreadsheet_error_in_a_capture_is_no_comment(self):
        for cells in ("0xA2", "0x00"), ("0", "1"):
            rows = [f"{i / 1000:.6f},{cells[i % 2]}" for i in range(1, 40)]
            for at, bad in (0, f"#VALUE!,{cells[0]}"), (0, "#N/A,#N/A"), (20, f"#DIV/0!,{cells[0]}"):
                text = "\n".join(["Time [s],Value", *rows[:at], bad, *rows[at:]])
                self.assertIn(f'a.csv:{at + 2}: "#', self.refusal("trace", "decode", self.file("a.csv", text)))

    def test_text_without_content_has_a_limit_too(self):
        blank = self.file("blank", (" " * 65535 + "\n") * 513)
        self.assertIn("limit of 32 MB", self.refusal("ecat-diag", blank))
        self.assertIn("limit of 16 MB", self.refusal("serve", "--listen", "127.0.0.1:0", "--state",
                                                     self.scratch, "--bench", blank))

    def test_xml_that_would_take_minutes_is_refused(self):
        names = "".join(f"<a{i}/>" for i in range(100001))
        declarations = "".join(f'<!ATTLIST a b{i} CDATA "x">' for i in range(1001))
        for text, cause in ((f"<a>{names}</a>", "more different names"),
                            (f"<!DOCTYPE a [{declarations}]><a/>", "declares more attributes")):
            self.assertIn(cause, self.refusal("iodd", "info", self.file("a.xml", text)))


main()
