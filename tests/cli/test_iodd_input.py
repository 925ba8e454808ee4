"""IODDs however they were saved or packed, and files that are no IODDs."""

import re
import zipfile

from harness import CliTest, main
from iodd_files import TANK, TANK_TEXT, changed, line_of

FRENCH = """<ExternalTextDocument><Language xml:lang="fr">
<Text id="T_DeviceName" value="Capteur de réservoir"/></Language></ExternalTextDocument>"""


class InputTest(CliTest):
    def info(self, path, *options):
        return self.json("iodd", "info", path, *options)

    def cause(self, path):
        return self.refusal("iodd", "info", path)

    def zip(self, members):
        path = self.scratch / "vendor.zip"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return path


class SavedForms(InputTest):
    def test_all_give_the_same_model(self):
        declaration, body = TANK_TEXT.split("\n", 1)
        prefixed = re.sub(r'(</?|xsi:type=")(?=[A-Z])', r"\1io:", TANK_TEXT)
        padded = re.sub(r'( (?!xmlns)[\w:]+=")([^"]+)"', r'\1 \2 "', body)
        forms = {
            "BOM and CRLF": TANK_TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
            "UTF-16": changed("UTF-8", "UTF-16").encode("utf-16"),
            "UTF-16, declared wrongly": ("\ufeff" + TANK_TEXT).encode("utf-16-be"),
            "Latin-1": changed("UTF-8", "ISO-8859-1").encode("latin-1"),
            "prefixes": changed("xmlns=", "xmlns:io=", prefixed),
            "spaces": f"{declaration}\n{padded}",
        }
        clean = self.info(TANK, "--lang", "de")
        for name, content in forms.items():
            with self.subTest(name):
                self.assertEqual(self.info(self.file("a.xml", content), "--lang", "de"), clean)


class Packages(InputTest):
    def test_zip_and_folder_with_a_language_file(self):
        members = {"sub/tank.XML": TANK_TEXT, "sub/Tank-FR.xml": FRENCH, "sub/notes.xml": "<",
                   "__MACOSX/sub/._tank-IODD1.1.xml": "junk"}
        files = [self.file(f"folder/{name}", content) for name, content in members.items()]
        for path in self.zip(members), self.scratch / "folder", files[0]:
            info = self.info(path, "--lang", "fr")
            self.assertEqual(info["languages"], ["en", "de", "fr"])
            self.assertEqual(info["deviceName"], "Capteur de réservoir")
            self.assertEqual(info["deviceFamily"], "Examples")

    def test_the_newest_of_one_device_is_taken(self):
        legacy = changed("2026-12-20", "2027-01-01").replace("2010/10", "2009/11")
        older = changed("2026-12-20", "2025-01-01")
        info = self.info(self.zip({"a.xml": older, "b.xml": TANK_TEXT, "c.xml": legacy}))
        self.assertEqual((info["ioddVersion"], info["releaseDate"]), ("1.1", "2026-12-20"))

    def test_several_devices_are_listed_and_one_can_be_picked(self):
        path = self.zip({"a.xml": TANK_TEXT, "in/b.xml": changed('"4097"', '"7"')})
        self.assertRegex(self.cause(path), r"several devices.*\n  a.xml\n  in/b.xml")
        self.assertEqual(self.info(path / "in/b.xml")["deviceId"], 7)
        self.assertIn("no such file in the zip", self.cause(path / "c.xml"))

    def test_broken_packages(self):
        broken = self.zip({"old.xml": TANK_TEXT, "a-IODD1.1.xml": TANK_TEXT[:500]})
        self.assertRegex(self.cause(broken), r"vendor.zip/a-IODD1.1.xml:\d+: the file is cut off")
        self.assertIn("holds no IODD", self.cause(self.zip({"readme.txt": "hello"})))
        self.assertIn("a zip that may: in.zip", self.cause(self.zip({"in.zip": "PK"})))
        whole = self.zip({"a.xml": TANK_TEXT}).read_bytes()
        self.assertIn("cut off", self.cause(self.file("cut.zip", whole[:-30])))
        damaged = whole[:2000] + bytes([whole[2000] ^ 1]) + whole[2001:]
        self.assertIn("damaged", self.cause(self.file("bad.zip", damaged)))

    def test_limits(self):
        self.assertIn("limit of 64 MB", self.cause(self.zip({"a.xml": bytes(65 << 20)})))
        self.assertIn("limit of 2000", self.cause(self.zip({f"{n}.xml": "" for n in range(2001)})))


class BrokenFiles(InputTest):
    def test_file_line_and_cause(self):
        cases = [
            ('datatypeId="D_Level"', 'datatypeId="D_None"', '"D_None" is not defined'),
            ('deviceId="4097"', 'deviceId="16777216"', "outside 0 to 16777215"),
            ('vendorId="65535"', "", "has no vendorId"),
            ('bitrate="COM2"', 'bitrate="COM9"', "not COM1, COM2 or COM3"),
            ('count="4"', 'count="200"', "longer than 232 octets"),
            ("</Features>", "</Feature>", "not well-formed"),
            ('"IOLinkCommN', '"IOLinkWirelessCommN', "Wireless devices are not supported"),
        ]
        for old, new, cause in cases:
            message = self.cause(self.file("a.xml", changed(old, new)))
            self.assertRegex(message, f"a.xml:{line_of(old)}: .*{cause}")

    def test_other_kinds_of_file(self):
        self.assertIn("a.xml:1: not an IODD", self.cause(self.file("a.xml", "<html/>")))
        self.assertIn("language file", self.cause(self.file("a.xml", FRENCH)))
        self.assertIn("png:1: not XML", self.cause("examples/iolab-logo.png"))
        self.assertIn("No such file", self.cause(self.scratch / "none.xml"))

    def test_cycles(self):
        loop = """<Datatype id="D_Loop" xsi:type="ArrayT" count="2">
            <DatatypeRef datatypeId="D_Loop"/></Datatype></DatatypeCollection>"""
        for text in (changed("</DatatypeCollection>", loop),
                     changed('<VariableRef variableId="V_Density"',
                             '<MenuRef menuId="M_ParametersSpecialist"')):
            path = self.file("a.xml", text)
            for command in "info", "check":
                self.assertRegex(self.refusal("iodd", command, path), r"xml:\d+: reference cycle")

    def test_menus_that_explode_or_go_too_deep(self):
        for levels, cause in (28, "menus unfold"), (40, "nest deeper"):
            menus = "".join(
                f'<Menu id="M{n}">' + f'<MenuRef menuId="M{n + 1}"/>' * 3 + "</Menu>"
                for n in range(levels)
            )
            text = changed("</MenuCollection>", f'{menus}<Menu id="M{levels}"/></MenuCollection>')
            text = changed('menuId="M_Output"', 'menuId="M0"', text)
            self.assertIn(cause, self.cause(self.file("a.xml", text)))


main()
