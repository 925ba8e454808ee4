"""iolab run, on the simulator."""

import json
import re
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from harness import IOLAB, CliTest, main

EXAMPLES = Path("examples/scripts")
UP = '<ExpectPort State="OPERATE" Within="1s"/>\n'


class RunTest(CliTest):
    def log(self, text, *options, status=0):
        return self.iolab("run", self.file("s.xml", text), *options, status=status).stdout

    def logged(self, text, **options):
        """What the script's Log commands wrote."""
        return "".join(re.findall(r"line \d+: (\w)$", self.log(text, **options), re.MULTILINE))

    def test_every_example_passes_directly_and_through_the_control_protocol(self):
        paths = sorted(EXAMPLES.glob("*.xml"))
        self.assertGreaterEqual(len(paths), 8)
        for path in paths:
            for options in ([], ["--device", "sim:?devices=3"]):
                with self.subTest(path=path, options=options):
                    if options and "weekend" in path.name:
                        continue
                    report = self.json("run", path, "--duration", "11min", *options)
                    self.assertEqual((report["failed"], report["skipped"]), (0, 0))
                    self.assertGreater(report["passed"], 2)

    def test_the_examples_can_fail(self):
        for name, old, new in [
            ("02-retries", 'Count="2"', 'Count="3"'),
            ("02-retries", 'Count="3"', 'Count="2"'),
            ("03-overload", 'Current="3200"', 'Current="500"'),
            ("03-overload", 'Current="400"', 'Current="501"'),
        ]:
            with self.subTest(new=new):
                self.log((EXAMPLES / f"{name}.xml").read_text().replace(old, new), status=1)

    def test_each_expectation_fails_and_says_what_it_saw(self):
        ready = UP + '<CreateIndex Index="64" Type="IntegerT" Length="2" Value="-2"/>'
        ready += '<SetInputData Data="5A" Valid="true"/><Wait Time="50ms"/>'
        for line, seen in [
            ('<ExpectPort State="DI" Within="20ms"/>', "saw State=OPERATE, after 20ms"),
            ('<ExpectPort Retries="1.."/>', "saw Retries=0"),
            ('<Unplug/><ExpectPort State="OPERATE" For="1s"/>', "saw State=NO_DEVICE"),
            ('<ExpectValue Index="64" Value="-1"/>', "saw Value=-2"),
            ('<ExpectValue Index="64" Data="FF"/>', "saw Data=fffe"),
            ('<ExpectValue Index="64" Error="0x8011"/>', "read fffe"),
            ('<ExpectValue Index="65" Text=""/>', "error 0x8011"),
            ('<ISDUBusy Time="1s"/><ExpectValue Index="64" Value="-2" Within="0.5s"/>', "after 1."),
            ('<MasterWrite Index="64" Data="01"/>', "error 0x8034"),
            ('<ExpectProcessData Data="4A" Mask="10"/>', "saw Data=5a"),
            ('<SetInputData Valid="false"/><ExpectProcessData Data="5A" For="1s"/>', "not valid"),
            ('<ExpectEvent Code="0x1807" Within="1s"/>', "no such event, after 1s"),
            ('<Event Code="7"/>' + '<ExpectEvent Code="7" Within="1s"/>' * 2, "no such event"),
            ('<Event Code="7"/><ExpectNoEvent For="1s"/>', "device notification 0x0007"),
            ('<ExpectLoad1L Current="1"/>', "saw Current=0 mA"),
            ('<WaitForInput Pin="1" Level="high" Timeout="1s"/>', "did not come"),
        ]:
            with self.subTest(line=line):
                failures = re.findall("FAILED.*", self.log(ready + line, status=1))
                self.assertEqual(len(failures), 1, failures)
                self.assertIn(seen, failures[0])
        self.log(ready + '<ExpectProcessData Data="1F" Mask="10"/>')
        self.log(ready + '<ExpectValue Index="64" Value="-5..5" For="50ms"/>')
        self.log('<SetOutputPin Pin="1" Level="1"/><WaitForInput Pin="1" Level="high"/>')

    def test_port_modes_and_power(self):
        self.log(
            '<ConfigurePort Mode="DO"/><MasterOutputs Data="01"/>'
            '<ExpectOutputData Level="high" Within="1s"/>'
            '<ConfigurePort Mode="DI"/><SetDILoad/><ExpectProcessData Value="1" Within="1s"/>'
            '<DisableDILoad/><ConfigurePort CycleTime="8ms"/>'
            '<ExpectPort State="OPERATE" CycleTime="8ms" Within="2s"/>'
            '<MasterPower Time="600ms"/><ExpectPort State="POWER_OFF" Within="5ms" For="590ms"/>'
            + UP
        )

    def test_any_root_or_none_and_any_letter_case(self):
        body = '<setload1l CURRENT="500"/>\n<READLOAD1L/>'
        for text in [
            body,
            f'<?xml version="1.0"?>\r\n<!-- a -->\r\n{body}',
            f'<Anything xmlns="urn:x" by="me">{body}</Anything>',
            f"<Test>{body}</Test>",
            f"<Status>{body}</Status>",
            f"<Test><Test>{body}</Test></Test>",
            body.encode("utf-16"),
        ]:
            with self.subTest(text=text):
                self.assertIn("received Current=500 mA", self.log(text))

    def test_the_log_says_when_and_by_whose_clock(self):
        log = self.log('<ConfigurePort Mode="Deactivated"/><Wait Time="25h"/><Wait Time="32min"/>'
                       '<Wait Time="2sec"/><Wait Time="179ms"/>\n<GetLoad1L/>')
        self.assertIn("At 01d:01h:32m:02s:000ms (Master Time), line 1: waiting for 179ms", log)
        self.assertIn("At 01d:01h:32m:02s:179ms (Device Time), line 2: GetLoad1L: received", log)

    def test_repeat(self):
        a, b, c = (f'<Log Text="{letter}"/>' for letter in "abc")
        for text, expected in [
            (a + b + '<Repeat CommandIndex="1" Counter="2"/>' + c, "abbbc"),
            (a + '<Repeat CommandIndex="0" Counter="0"/>' + c, "ac"),
            (a + '<Repeat CommandIndex="3" Counter="1"/>' + b + c
             + '<Repeat CommandIndex="0" Counter="1"/>', "acabc"),
            (a + b + '<Repeat CommandIndex="1" Counter="1"/>'
             + '<Repeat CommandIndex="0" Counter="1"/>', "abbabb"),
            (f'<Repeat Times="2">{a}<Repeat Times="3">{b}</Repeat></Repeat>', "abbbabbb"),
            (f'<Repeat For="3s">{a}<Wait Time="1s"/></Repeat>{c}', "aaac"),
            (f'<Test Name="t">{a}{b}</Test><Repeat CommandIndex="1" Counter="1"/>', "abb"),
        ]:
            with self.subTest(text=text):
                self.assertEqual(self.logged(text), expected)

    def test_a_bad_line_is_logged_once_and_the_run_goes_on(self):
        text = (
            '<Wait Time="1day"/>\n<SetLoad2L current="123456"/>\n<GetIndex Index="77"/>\n'
            '<Log Text="a"/><Repeat CommandIndex="0" Counter="2"/>\n'
            '<Repeat CommandIndex="7" Counter="1"/><NeverReached/><GetLoad1L/>'
        )
        log = self.log(text, status=1)
        for cause in ["'1day'", "'123456'", "names what does not exist", "'NeverReached'"]:
            self.assertEqual(log.count(cause), 1, cause)
        self.assertEqual(self.logged(text, status=1), "aaa")
        report = self.json("run", self.scratch / "s.xml", status=1)
        self.assertEqual((report["passed"], report["failed"]), (1, 4))

    def test_the_seed_fixes_the_log(self):
        text = UP + '<SkipAnswers OneIn="300" Count="3"/><Wait Time="20s"/>'
        first = self.log(text, "--seed", 1)
        self.assertIn("0x1800", first)
        self.assertEqual(first, self.log(text, "--seed", 1))
        self.assertNotEqual(first, self.log(text, "--seed", 2))

    def test_junit(self):
        report = self.scratch / "report.xml"
        self.log(
            f'<Test Name="a &lt;b&gt; &amp; ü">{UP}</Test>\n'
            '<Repeat Times="3"><ExpectPort State="DI" Name="no"/></Repeat>'
            '<Wait Time="1h"/><GetStatus/>',
            "--junit", report, "--duration", "2s", status=1,
        )
        cases = ElementTree.parse(report).findall(".//testcase")
        self.assertEqual(
            [(case.get("name"), [child.tag for child in case]) for case in cases],
            [("a <b> & ü", []), ("no", ["failure"]), ("line 3: GetStatus", ["skipped"])],
        )
        self.assertIn("saw State=OPERATE", cases[1][0].get("message"))
        self.assertIn("failures: 3", cases[1][0].text)

    def test_a_report_that_cannot_be_written_is_found_out_first(self):
        done = self.iolab(
            "run", EXAMPLES / "02-retries.xml", "--junit", self.scratch / "no/r.xml", status=3
        )
        self.assertEqual(done.stdout, "")

    def test_the_trace_has_the_corrupt_answers(self):
        trace = self.scratch / "wire.txt"
        self.log(UP + '<WrongChecksum Count="2"/><Wait Time="100ms"/>', "--trace", trace)
        done = subprocess.run([IOLAB, "trace", "decode", trace, "--json"], capture_output=True)
        self.assertEqual(json.loads(done.stdout)["checksumErrors"], 2)

    def test_ctrl_c_ends_with_the_report_so_far(self):
        report = self.scratch / "report.xml"
        for endless in ['<Wait Time="9000h"/>', '<Repeat CommandIndex="2" Counter="-1"/>']:
            script = self.file("s.xml", f'{UP}<Log Text="here"/>{endless}<GetStatus/>')
            command = [IOLAB, "run", script, "--junit", report]
            with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
                next(line for line in process.stdout if "here" in line)
                process.send_signal(signal.SIGINT)
                rest = process.stdout.read()
            self.assertEqual(process.returncode, 1)
            self.assertIn("1 passed, 0 failed, 1 not run; stopped", rest)
            self.assertEqual(len(ElementTree.parse(report).findall(".//skipped")), 1)
            report.unlink()

    def test_what_is_no_script(self):
        for text, cause in [
            ("", "empty"),
            ("<Script/>", "no commands"),
            ('<Plug/>\n<Wait Time="1s">\n', "inside <Wait> of line 2"),
            ("<Plug/>" * 65537, "limit of 65536"),
        ]:
            self.assertIn(cause, self.refusal("run", self.file("s.xml", text)))
        self.assertIn("--store needs --device", self.refusal("run", "s.xml", "--store"))


main()
