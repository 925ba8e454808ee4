"""iolab iodd info, decode, encode and check, on the example and on flawed copies of it."""

import re

from harness import CliTest, main
from iodd_files import TANK, TANK_TEXT, changed, line_of


class Info(CliTest):
    def test_identity_and_link(self):
        info = self.json("iodd", "info", TANK)
        expected = {
            "vendorId": 65535, "deviceId": 4097, "additionalDeviceIds": [4096], "bitrate": "COM2",
            "minCycleTimeUs": 5000, "mSequenceType": "TYPE_2_V", "dataStorage": True,
            "accessLocks": 3, "languages": ["en", "de"], "findings": [],
        }
        self.assertEqual({key: info[key] for key in expected}, expected)
        self.assertEqual(info["variants"][0]["wires"][3]["function"], "C/Q")

    def test_text(self):
        text = self.iolab("iodd", "info", TANK, "--lang", "de_DE").stdout
        self.assertRegex(text, r"65 +Tankhöhe +rw +UIntegerT 16 +150.0 cm \[10.0 to 200.0 cm\]")

    def test_a_missing_language_warns(self):
        done = self.iolab("iodd", "info", TANK, "--lang", "fr")
        self.assertIn('no language "fr" (only en, de)', done.stderr)
        self.assertIn("Tank Height", done.stdout)

    def test_flawed_link_settings_are_worked_around(self):
        cases = [
            ('minCycleTime="5000"', 'minCycleTime="22"', "minCycleTimeUs", 4700),
            ('minCycleTime="5000"', 'minCycleTime="6500"', "minCycleTimeUs", 6800),
            ('minCycleTime="5000"', 'minCycleTime="999999"', "minCycleTimeUs", 132800),
            ('Capability="43"', 'Capability="35"', "mSequenceCapability", 43),
            ('Capability="43"', 'Capability="42"', "mSequenceCapability", 43),
        ]
        for old, new, key, value in cases:
            with self.subTest(new):
                info = self.json("iodd", "info", self.file("a.xml", changed(old, new)))
                self.assertEqual(info[key], value)
                self.assertEqual([f["severity"] for f in info["findings"]], ["warning"])


class Values(CliTest):
    def values(self, *arguments):
        found = self.json("iodd", "decode", TANK, *arguments)["values"]
        return [(v["subindex"], v["name"], v["raw"], v["value"], v["unit"]) for v in found]

    def encode(self, *arguments):
        return self.iolab("iodd", "encode", TANK, *arguments).stdout.strip()

    def test_process_data(self):
        self.assertEqual(
            self.values("--pd-in", "02:ee ff9b 0x0002"),
            [(1, "Level", 750, 75.0, "cm"), (2, "Temperature", -101, -10.1, "°C"),
             (3, "Full", 1, True, ""), (4, "Empty", 0, False, "")],
        )
        self.assertEqual(self.encode("--pd-out", "Valve Opening=40 %", "pump=on"), "1901")
        self.assertEqual(self.encode("--pd-in", "75,-10.1,true,false"), "02eeff9b0002")

    def test_the_unit_follows_a_parameter(self):
        inches = ("--set", "Level Unit=in")
        self.assertEqual(self.values("--index", "80.2", "03", "e8", *inches),
                         [(2, "Low", 1000, 39.37, "in")])
        self.assertEqual(self.values("--pd-in", "03e800000000", *inches)[0][3:], (39.37, "in"))
        self.assertEqual(self.encode("--index", "Level Offset=-1 in", *inches), "ffe7")

    def test_a_value_outside_its_range_needs_force(self):
        message = self.refusal("iodd", "encode", TANK, "--index", "80", "10,201")
        self.assertIn("Low: value above the limit (0x8031); allowed: 0.0 to 200.0 cm", message)
        self.assertEqual(self.encode("--index", "80", "10,201", "--force"), "006407da")
        forced = self.json("iodd", "encode", TANK, "--index", "24", "x" * 33, "--force")
        self.assertEqual(forced["raw"], "78" * 33)

    def test_bad_usage(self):
        for arguments, cause in [
            ([], "give one of"),
            (["--index", "65"], "needs the data"),
            (["--index", "99", "00"], "has no index 99"),
            (["--pd-in", "00", "--pd-out", "00"], "only one of"),
            (["--pd-in", "00"], "has 6 octets, not 1"),
            (["--pd-in", "zz"], "not hex"),
        ]:
            self.assertIn(cause, self.refusal("iodd", "decode", TANK, *arguments))


class Check(CliTest):
    def findings(self, text, status):
        found = self.json("iodd", "check", self.file("a.xml", text), status=status)["findings"]
        return [f for f in found if f["rule"] != "picture"]

    def test_the_example_is_clean(self):
        self.assertIn("0 errors, 0 warnings", self.iolab("iodd", "check", TANK, "--strict").stdout)

    def test_each_flaw_is_found_at_its_line(self):
        cases = [
            ('datatypeId="D_Level"', 'datatypeId="D_None"', "reference", 1),
            ('textId="TN_Medium"', 'textId="TN_None"', "reference", 1),
            ('variableId="V_Density"', 'variableId="V_None"', "reference", 1),
            ('menuId="M_Output"', 'menuId="M_None"', "reference", 1),
            ('"V_SwitchPoints" subindex="2"', '"V_SwitchPoints" subindex="3"', "reference", 1),
            ('subindex="2" bitOffset="12"', 'subindex="2" bitOffset="14"', "overlap", 1),
            ('subindex="1" bitOffset="15"', 'subindex="1" bitOffset="16"', "length", 1),
            ('"PO_Tank" bitLength="16"', '"PO_Tank" bitLength="8"', "length", 1),
            ('index="66"', 'index="65"', "duplicate", 1),
            ('index="66"', 'index="x"', "attribute", 1),
            ('xsi:type="TimeT"', 'xsi:type="DateT"', "type", 1),
            ('lowerValue="100"', 'lowerValue="3000"', "range", 1),
            ('defaultValue="1500"', 'defaultValue="5"', "default", 0),
            ('defaultValue="1500"', 'defaultValue="70000"', "default", 0),
            ('minCycleTime="5000"', 'minCycleTime="2300"', "cycle-time", 0),
        ]
        for old, new, rule, status in cases:
            with self.subTest(new):
                found = self.findings(changed(old, new), status)
                self.assertIn((rule, line_of(old)), [(f["rule"], f["line"]) for f in found])

    def test_the_stamp_notices_edits_but_not_line_ends(self):
        self.assertEqual(self.findings("\ufeff" + TANK_TEXT.replace("\n", "\r\n"), 0), [])
        edited = changed("Tank Height", "Tank Depth")
        (finding,) = self.findings(edited, 0)
        self.assertEqual(finding["rule"], "stamp")
        right = re.search(r"content gives (\d+)", finding["message"])[1]
        self.assertEqual(self.findings(re.sub(r'crc="\d+"', f'crc="{right}"', edited), 0), [])

    def test_strict_fails_on_a_warning(self):
        done = self.iolab("iodd", "check", self.file("a.xml", TANK_TEXT), "--strict", status=1)
        self.assertIn('warning: the picture "iolab-logo.png" is missing', done.stdout)

    def test_missing_schemas_are_an_error(self):
        message = self.refusal("iodd", "check", TANK, "--schemas", self.scratch)
        self.assertIn("IODD1.1.xsd: No such file", message)


main()
