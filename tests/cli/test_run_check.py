"""What iolab run says of scripts without running them: --check, --list, --schema, --compile."""

import binascii
import re
import subprocess
from pathlib import Path

from harness import CliTest, main

# Each with what --check must say, and the name that it must suggest.
MISTAKES = [
    ('<SetLaod1L Current="5"/>', "no command 'SetLaod1L'", "SetLoad1L"),
    ('<Wiat Time="1s"/>', "no command", "Wait"),
    ("<Frobnicate/>", "no command", None),
    ("<SetStatus/>", "cannot be written", "GetStatus"),
    ('<SetLoad1L Curent="5"/>', "no attribute 'Curent'", "Current"),
    ('<SetDeviceParameter Baud="COM3"/>', "no attribute", "Baudrate"),
    ('<SetLoad1L Current="8001"/>', "0 to 8000 mA", None),
    ('<SetLoadCQ Current="1001"/>', "0 to 1000 mA", None),
    ('<SetDeviceParameter Baudrate="COM4"/>', "COM1, COM2 or COM3", None),
    ('<SetDeviceParameter VendorID="0x10000"/>', "0xFFFF", None),
    ('<ExpectPort State="OPERAT"/>', "not 'OPERAT'", "OPERATE"),
    ('<GetLoad1L Current="5"/>', "no value in a read", "ExpectLoad1L"),
    ('<WriteIndex Index="64" Value="1.5"/>', "a whole number", "Real"),
    ('<ExpectValue Index="64" Value="tank 4"/>', "a whole number", "Text"),
    ('<Wait Time="1day"/>', "not '1day'", None),
    ('<Wait Time="500"/>', "not '500'", None),
    ("<Wait/>", "needs Time", None),
    ('<SetInputData Data="xyz"/>', "hex", None),
    ('<Plug Device="128"/>', "1 to 127", None),
    ('<ExpectPort Retries="1..x"/>', "LOW..HIGH", None),
]

# These are beyond a schema.
SUBTLE_MISTAKES = [
    ('<Repeat CommandIndex="999" Counter="1"/>', "no command 999"),
    ('<Repeat Counter="3"><Plug/></Repeat>', "takes Times or For"),
    ('<SetLoad1L Current="1" current="2"/>', "given twice"),
    ('<ExpectPort Within="1s"/>', "nothing to expect"),
    ('<MasterWrite Index="64" Value="256" Length="1"/>', "does not fit"),
    ('<ConfigurePort VendorID="1"/>', "without Validation"),
    ('<LoadIODD File="none.zip"/>', "none.zip"),
    ("<Test><Test><Plug/></Test></Test>", "inside another"),
    ("<Plug><Plug/></Plug>", "cannot hold"),
    ('SetLoad1L Current="5"/>', "is no command"),
]

SHORT_SPELLINGS = """
<SetDeviceParameter IOLinkVersion="1.1" Baudrate="COM3" VendorID="0x0378" PDinLength="2"/>
<CreateIndex index="64" type="UIntegerT"/>  <CreateSubIndex index="65" subindex="1" type="BooleanT"/>
<SetLoad1L current="500"/>  <GetLoad1L/>  <DisableLoad1L/>  <SetDILoad/>  <ResetConfiguration/>
<Wait Time="500ms"/>
<Repeat CommandIndex="0" Counter="1"/>
"""


class CheckTest(CliTest):
    def mistakes(self, text, *options):
        path = self.file("s.xml", text)
        return self.json("run", path, "--check", *options, status=1)["mistakes"]

    def is_valid(self, path):
        schema = self.scratch / "script.xsd"
        if not schema.exists():
            schema.write_text(self.iolab("run", "--schema").stdout)
        done = subprocess.run(["xmllint", "--noout", "--schema", schema, path], capture_output=True)
        self.assertIn(done.returncode, (0, 3), done.stderr)
        return done.returncode == 0

    def test_all_mistakes_are_found_in_one_go(self):
        rows = MISTAKES + [(text, cause, None) for text, cause in SUBTLE_MISTAKES]
        found = self.mistakes("\n".join(text for text, _, _ in rows))
        self.assertEqual([mistake["line"] for mistake in found], list(range(1, len(rows) + 1)))
        for mistake, (text, cause, suggestion) in zip(found, rows):
            with self.subTest(text=text):
                self.assertIn(cause, mistake["message"])
                self.assertEqual(mistake.get("suggestion"), suggestion)

    def test_an_element_may_have_several_and_is_found_by_its_first_line(self):
        path = self.file("s.xml", '\n<SetDeviceParameter\n Baudrate="9"\n VendorId="x" Vendor="1"/>')
        lines = self.iolab("run", path, "--check", status=1).stdout.splitlines()
        self.assertEqual([line.split(": ")[0] for line in lines[:3]], [f"{path}:2"] * 3)
        self.assertEqual(lines[3], "1 command, 3 mistakes")

    def test_a_real_device_has_no_master_of_ours(self):
        text = '<GetStatus/>\n<MasterRead Index="1"/>\n<ExpectStatus Supply="true"/>'
        [mistake] = self.mistakes(text, "--device", self.scratch / "never-opened")
        self.assertEqual(mistake["line"], 2)
        self.assertIn("MasterRead needs the simulated master", mistake["message"])

    def test_the_schema_takes_good_scripts(self):
        for path in Path("examples/scripts").glob("*.xml"):
            text = path.read_text()
            if "<Script>" not in text:
                path = self.file("rooted.xml", f"<Script>{text}</Script>")
            self.assertTrue(self.is_valid(path), path)

    def test_short_spellings_run_and_validate(self):
        self.assertEqual(self.json("run", self.file("s.xml", SHORT_SPELLINGS))["passed"], 8)
        self.assertTrue(self.is_valid(self.file("s.xml", f"<Script>{SHORT_SPELLINGS}</Script>")))

    def test_the_schema_refuses_bad_scripts(self):
        for text, _, _ in MISTAKES:
            self.assertFalse(self.is_valid(self.file("s.xml", f"<Script>{text}</Script>")), text)

    def test_every_template_is_right_in_every_spelling(self):
        elements = self.json("run", "--list")["elements"]
        self.assertGreater(len(elements), 100)
        lines = [
            element["template"].replace(element["name"], name)
            for element in elements
            for name in [element["name"], *element["aliases"]]
        ]
        self.file("sensor.zip", next(Path("examples").glob("*IODD1.1.xml")).read_bytes())
        path = self.file("s.xml", "<Script>\n" + "\n".join(lines) + "\n</Script>")
        self.iolab("run", path, "--check")
        self.assertTrue(self.is_valid(path))
        self.assertIn("0 to 8000 mA", self.iolab("run", "--list", "load1l").stdout)

    def test_the_scripts_of_the_manual_pass(self):
        scripts = re.findall(r"```xml\n(.*?)```", Path("docs/scripts.md").read_text(), re.DOTALL)
        self.assertGreater(len(scripts), 1)
        for text in scripts:
            self.iolab("run", self.file("s.xml", text))

    def test_compiled_packets(self):
        def packet(descriptor, payload):
            body = bytes([0x80, 0, descriptor, len(payload)]) + payload
            return b"\xaa\xf2" + body + binascii.crc_hqx(body, 0).to_bytes(2, "big") + b"\xf0\x0f"

        stored = self.scratch / "s.bin"
        script = self.file("s.xml", '<SetLoad1L current="500"/><Wait Time="1ms"/>')
        self.iolab("run", script, "--compile", stored)
        load = packet(0x27, bytes([1, 19, 0x83, 0x74]))
        wait = packet(0x20, bytes([1, 91, 0x87, 0x68]))
        self.assertEqual(stored.read_bytes(), b"\x01" + load + wait)


main()
