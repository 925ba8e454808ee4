"""iolab aml: files as people save them, and files that are wrong."""

import re
import resource
import signal
import zipfile

from aml_files import CSPP, GSDML, IODD, AmlTest, device, links, value
from harness import main

SCHEMA = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
    targetNamespace="http://cc-link.org/cspplus/ver{}/"><xs:element name="profile">{}</xs:element></xs:schema>"""
NEEDS_VERSION = """<xs:complexType><xs:sequence><xs:any processContents="skip" maxOccurs="9"/></xs:sequence>
    <xs:attribute name="version" use="required"/></xs:complexType>"""


class Forms(AmlTest):
    def test_the_content_tells_the_format(self):
        root = self.convert(self.file("my rack (ä).cspp", GSDML.read_bytes()))
        self.assertEqual(value(device(root), "GSDML/GSDML/refURI"), "my_rack_____.cspp")
        self.convert(self.file("download", CSPP.read_bytes()))
        self.assertIn("download.xml", self.parts)

    def test_encodings_alone_and_zipped(self):
        name = "バルブ① ~\\"
        for declared, codec in (("UTF-16", "utf-16"), ("Shift_JIS", "cp932"), ("utf-8", "utf-8-sig")):
            text = CSPP.read_text().replace("utf-8", declared).replace("Valve island", name)
            plain = self.file("valve.cspp", text.encode(codec))
            with zipfile.ZipFile(self.scratch / "valve.cspp.zip", "w") as package:
                package.write(plain, "profile/valve.cspp")
                package.writestr("profile/valve.ico", b"icon")
            for source in (plain, package.filename):
                self.assertEqual(device(self.convert(source)).get("Name"), name)
            self.assertEqual(self.parts["valve.ico"], b"icon")

    def test_what_no_rule_knows_is_kept(self):
        text = GSDML.read_text().replace("<ValueList>", '<Future Speed="10G"><Note>soon</Note></Future><ValueList>')
        rack = device(self.convert(self.file("rack.xml", text)))
        self.assertEqual((value(rack, "Future/Speed"), value(rack, "Future/Note")), ("10G", "soon"))


class Flaws(AmlTest):
    def refused(self, name, text, *options):
        """The message, once it is sure that what was there stays."""
        source = self.file("in/" + name, text)
        for suffix in (".aml", ".amlx"):
            target = self.file("out/old" + suffix, "old")
            message = self.refusal("aml", source, "-o", target, *options)
        self.assertEqual([path.read_text() for path in target.parent.iterdir()], ["old", "old"])
        return message

    def test_file_line_and_cause(self):
        gsdml, cspp = GSDML.read_text(), CSPP.read_text()
        for name, text, expected in (
            ("a.xml", "", "a.xml:1: the file is empty"),
            ("a.xml", gsdml[:900], "the file is cut off"),
            ("a.xml", "\n<html/>", "a.xml:2: not IODD, GSDML or CSP+"),
            ("a.xml", "<ExternalTextDocument/>", "a.xml:1: this is a language file"),
            ("a.xml", gsdml.replace('VendorID="0xFFFF"', ""), "a.xml:5: DeviceIdentity needs a VendorID"),
            ("a.xml", gsdml.replace('ModuleIdentNumber="0x00000010"', ""), "a.xml:30: ModuleItem has no ident"),
            ("a.cspp", cspp.replace(' label="RY0"', ""), "a.cspp:24: commIfOutputMember has no label"),
            ("a.xml", "<IODevice>\n<ProfileBody/></IODevice>", "a.xml:2: there is no <DeviceFunction>"),
            ("a.zip", b"PK\3\4 and no more", "a.zip: cannot unpack"),
        ):
            with self.subTest(expected):
                self.assertIn(expected, self.refused(name, text))

    def test_novalidate_converts_what_is_well_formed(self):
        for source, lost in ((GSDML, 'VendorID="0xFFFF"'), (CSPP, ' label="RY0"'), (IODD, ' index="64"')):
            text = source.read_text().replace(lost, "")
            self.refused("a.xml", text)
            self.convert(self.scratch / "in/a.xml", "--novalidate")

    def test_schemas_are_found_by_what_they_declare(self):
        schemas = self.file("xsd/cspp/one.xsd", SCHEMA.format(1, "")).parents[1]
        self.convert(CSPP, "--schemas", schemas)
        self.assertIn("not validated", self.messages)
        strict = self.file("xsd/cspp/a.xsd", SCHEMA.format(2, NEEDS_VERSION))
        for given in (schemas, strict):
            message = self.refused("a.cspp", CSPP.read_text(), "--schemas", given)
            self.assertRegex(message, "a.cspp:3: against the schema: .*'version' is required")
        self.convert(CSPP, "--schemas", schemas, "--novalidate")
        self.assertIn("No such file", self.refusal("aml", CSPP, "-s", "--schemas", schemas / "none"))

    def test_of_several_versions_of_a_schema_the_named_one_is_taken(self):
        self.file("xsd/Profile-V1.xsd", SCHEMA.format(2, ""))
        newest = self.file("xsd/Profile-V2.xsd", SCHEMA.format(2, NEEDS_VERSION))
        location = r'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="urn:a ..\\xsd\\profile-v1.xsd"'
        text = re.sub(r"<(\w+:)?profile ", rf"\g<0>{location} ", CSPP.read_text())
        self.convert(self.file("a.cspp", text), "--schemas", newest.parent)
        self.assertIn("is written for profile-v1.xsd", self.refused("a.cspp", text, "--schemas", newest))

    def test_a_reference_to_nothing_is_a_warning(self):
        text = GSDML.read_text().replace('<Name TextId="T_Head"/>', '<Name TextId="T_Gone"/>')
        self.assertEqual(device(self.convert(self.file("a.xml", text))).get("Name"), "T_Gone")
        self.assertEqual(self.messages.count('a.xml:13: there is no text "T_Gone"'), 1)

    def test_a_picture_is_taken_from_the_descriptions_folder_only(self):
        outside = self.file("outside.ico", b"private")
        self.file("in/notes.txt", b"private")
        (self.scratch / "in/link.ico").symlink_to(outside)
        for name in ("absent.ico", "../outside.ico", "..\\outside.ico", str(outside), "link.ico", "notes.txt"):
            root = self.convert(self.file("in/a.cspp", CSPP.read_text().replace("valve.ico", name)))
            self.assertIn(f'a.cspp:18: there is no picture "{name}"', self.messages)
            self.assertEqual(links(root), {"a.cspp"})
            self.assertNotIn(b"private", self.parts.values())
            self.assertEqual(value(device(root), "deviceIcon/FileName"), name)

    def test_references_cannot_multiply_without_bound(self):
        values = "".join(f'<SingleValue value="{number}"/>' for number in range(2000))
        text = f"""<IODevice><ProfileBody><DeviceFunction><DatatypeCollection><Datatype id="D">{values}</Datatype>
            </DatatypeCollection><VariableCollection>{'<Variable><DatatypeRef datatypeId="D"/></Variable>' * 2000}
            </VariableCollection></DeviceFunction></ProfileBody></IODevice>"""
        self.assertIn("more than the limit", self.refusal("aml", self.file("a.xml", text), "-s", "-n"))

    def test_a_write_that_fails_leaves_nothing(self):
        def limit_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

        for name in ("a.aml", "a.amlx"):
            message = self.refusal("aml", CSPP, "-o", self.scratch / name, status=3, preexec_fn=limit_files)
            self.assertIn("cannot write", message)
        self.assertEqual(list(self.scratch.iterdir()), [])


main()
